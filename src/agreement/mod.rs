//! Coefficients, confusion matrices and factorizations. Pure functions.

mod attachment;
mod bootstrap;
mod breakdown;
mod coefficients;
mod confusion;
mod edit_distance;
mod factorization;
mod scheme;
mod summary;
#[cfg(test)]
mod tests;
mod tree_alpha;

pub use attachment::Attachment;
pub use bootstrap::Interval;
pub use breakdown::{Breakdown, Examples, Ordering, Selection};
pub use coefficients::CategoryAgreement;
pub use confusion::Confusion;
pub use factorization::{ArcFacts, Factorization, ROOT_POS, Side};
pub use scheme::{Category, Scheme, Vote, Votes, has_comparable_arc, pairs};
pub use summary::{LeftOut, Summary};
pub use tree_alpha::TreeAlpha;
