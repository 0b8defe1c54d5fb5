//! What formats 2 to 4 hold, in types of its own.
//!
//! Everything is found by name: layers, the parts of the corpus and the fields of a ruling. So a
//! further layer or field is a further name, and needs no new format.

pub mod adviser;
mod comments;
pub mod corpus;
pub mod guideline;
pub mod history;
pub mod lineage;
pub mod rulings;
pub mod runs;
pub mod setup;
pub mod signed;
mod spans;
