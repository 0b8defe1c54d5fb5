//! All that needs the feature `encoders`.

mod arithmetic;
mod cache;
mod config;
mod encode;
mod files;
mod hub;
mod network;
mod pieces;
mod tensors;
#[cfg(test)]
mod tests;

pub use encode::word_vectors;
#[cfg(test)]
pub use tests::tiny_model;
