//! Coefficients, confusion matrices and factorizations. Pure functions.

pub mod along;
mod annotator_pairs;
mod attachment;
mod bootstrap;
mod breakdown;
mod chance;
mod coefficients;
mod confusion;
#[cfg(test)]
mod crowd_tests;
mod edit_distance;
mod factorization;
mod layer_figures;
mod ordered_alpha;
mod scheme;
mod span_agreement;
mod span_matches;
mod summary;
#[cfg(test)]
mod tests;
mod tree_alpha;
mod votes;
#[cfg(test)]
mod whole_text_tests;

pub use breakdown::{Breakdown, Examples, MOST_LABELS_IN_SIGHT, Ordering, Selection};
pub use coefficients::UNNAMED_RATERS;
pub use confusion::Confusion;
pub use factorization::{ArcFacts, Factorization, ROOT_POS, Side};
pub use ordered_alpha::OrderedAlpha;
pub use scheme::Scheme;
pub use span_agreement::{SpanBreakdown, SpanSelection};
pub use span_matches::{Counterpart, NO_SPAN, OTHER_BOUNDARY};
pub use summary::agreement_by_part;
pub use votes::{Category, CategoryVote, Votes, count_alike, pairs};
