//! Agreement along the corpus: by batch, by document, and the stretches where it changes.

mod comparisons;
mod parts;
mod scan;
mod stretches;
#[cfg(test)]
mod tests;

pub use comparisons::{Counts, Subject};
pub use parts::{Batch, Division, usual_batch_size};
pub use stretches::{Course, Stretch};
