//! What the parser, the SVM and the CRF share: features as hashes, and linear models over them.

pub mod hash;
pub mod index;
pub mod linear;
