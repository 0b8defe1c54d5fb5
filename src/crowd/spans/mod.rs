//! A model of a crowd that marks spans: a chain of true BIO states under each stretch of text,
//! seen through each annotator's habits.

mod chain;
mod fitting;
mod habits;
mod stretches;
mod verdict;

pub use fitting::{fit, suits};
pub use stretches::{Mark, MarkedRun, SpanBallots, Version};
pub use verdict::RunBelief;
