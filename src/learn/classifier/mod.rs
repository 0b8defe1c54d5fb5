//! A linear classifier of whole texts: an averaged perceptron whose updates and margin scale by γ.
//!
//! It reads a corpus in which each text is a sentence of one form, with spaces between its words.

mod features;
mod model;
mod trainer;

pub use features::{Data, Encoded};
pub use model::Model;
pub use trainer::{DEFAULT_EPOCHS, DEFAULT_MARGIN, Trainer};
