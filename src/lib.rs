//! Adjudica.
#![allow(dead_code, unused_imports)]

mod agreement;
mod cli;
mod control;
mod corpus;
mod experiment;
mod formats;
mod learn;
mod table;

pub use cli::main;
