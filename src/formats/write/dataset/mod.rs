//! The files of a release, in the flat shapes that data frames read: the gold, votes and soft labels.

mod gold;
mod record;
mod votes;

pub use gold::Dataset;
pub use record::{give_unique_ids, has_unique_ids, texts_in};
