//! Coefficients, confusion matrices and factorizations. Pure functions.

mod confusion;
mod factorization;
mod scheme;

pub use confusion::Confusion;
pub use factorization::{ArcFacts, Factorization, ROOT_POS, Side};
pub use scheme::{Category, Scheme, Vote, Votes, has_comparable_arc, pairs};
