//! The flags of `adjudica agree` for agreement along the corpus.

use std::num::NonZeroUsize;

use crate::operations::measure_along::MeasureAlong;

#[derive(Debug, clap::Args)]
pub struct AlongFlags {
    /// List the agreement by batch and by document, in place of the figures
    #[arg(long, conflicts_with = "left_out")]
    along: bool,
    /// The number of sentences in a batch [default: a round number that makes up to 25 batches]
    #[arg(long, value_name = "N", conflicts_with = "left_out")]
    batch: Option<NonZeroUsize>,
    /// Count only one label against another in the batches and documents
    #[arg(long, num_args = 2, value_names = ["LABEL", "LABEL"], action = clap::ArgAction::Set,
        allow_hyphen_values = true, conflicts_with = "left_out")]
    cell: Vec<String>,
}

impl AlongFlags {
    pub fn asks_for_tables(&self) -> bool {
        self.along || self.batch.is_some() || !self.cell.is_empty()
    }

    pub fn request(&self) -> MeasureAlong {
        MeasureAlong { batch: self.batch, cell: self.cell.clone().try_into().ok() }
    }
}
