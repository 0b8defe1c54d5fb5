//! How two annotators' spans correspond.

/// What people are shown where an annotator marked nothing.
pub const NO_SPAN: &str = "no span";
