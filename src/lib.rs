//! Adjudica.
#![allow(dead_code, unused_imports)]

mod adjudication;
mod agreement;
mod cli;
mod control;
mod corpus;
mod experiment;
mod formats;
mod learn;
mod project;
mod report;
mod sample;
mod table;
mod words;

pub use cli::main;
