//! The flags that say how input files are to be read.

#[derive(Debug, Clone, Default, clap::Args)]
pub struct ImportFlags {}
