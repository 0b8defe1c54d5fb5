//! The rules of Universal Dependencies that decisions can break, though every annotator kept them.
//!
//! One annotator's tag under another's relation is enough. An export names such sentences, so that
//! nobody first hears of them from the validator.

mod checker;
mod labels;
mod rule;
mod structure;
mod text;
mod word;

pub use checker::Checker;
pub use rule::UdRule;
