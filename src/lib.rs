//! Adjudica.
#![allow(dead_code, unused_imports)]

mod adjudication;
mod agreement;
#[cfg(feature = "gui")]
mod app;
mod cli;
mod control;
mod corpus;
mod experiment;
mod formats;
mod learn;
mod project;
mod report;
mod sample;
#[cfg(feature = "gui")]
mod suggestions;
mod table;
#[cfg(feature = "gui")]
mod teaching;
mod words;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use app::bench;
pub use cli::main;
