//! Frozen text encoders of the BERT family: naming one, fetching it, and a vector for each word.

#[cfg(not(feature = "encoders"))]
mod left_out;
mod name;
#[cfg(feature = "encoders")]
mod running;
mod standardisation;
mod vectors;

#[cfg(not(feature = "encoders"))]
pub use left_out::word_vectors;
pub use name::EncoderName;
#[cfg(all(test, feature = "encoders"))]
pub use running::tiny_model;
#[cfg(feature = "encoders")]
pub use running::word_vectors;
pub use standardisation::Standardisation;
pub use vectors::WordVectors;
