//! Adjudica shows where annotators disagree, lets them adjudicate, and trains taggers and parsers
//! whose loss is weighted by their agreement.
//!
//! The interface for other programs is the command line and its JSON. This library offers only
//! [`main`], which runs it.

// Much of the library is there for the window.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

mod adjudication;
mod adviser;
mod agreement;
#[cfg(feature = "gui")]
mod app;
mod cli;
mod control;
mod corpus;
mod crowd;
mod encoder;
mod estimation;
mod experiment;
mod formats;
mod json;
mod learn;
mod operations;
mod profiles;
mod project;
mod report;
mod sample;
mod search;

mod table;
mod teaching;
mod words;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use app::bench;
pub use cli::main;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use formats::fuzz_file;
