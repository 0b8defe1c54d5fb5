//! Bad usage that clap cannot see, such as a parser's loss given to a tagger.

/// It ends the program with exit status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);
