//! Search by structure, with requests in the syntax of Grew, and changes to all hits. No I/O.

mod assignment;
mod field;
pub mod form;
mod hits;
pub mod kept;
mod lexer;
mod matching;
mod parser;
mod preview;
mod request;
#[cfg(test)]
mod tests;
mod version;

pub use field::field_names;
pub use hits::{HitGroup, Hits, Search};
pub use preview::{Obstacle, Preview, Proposal};
