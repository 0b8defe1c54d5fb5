//! Everyone's parts become the sentences of one corpus.

pub mod align;
pub mod brat_export;
pub mod checks;
pub mod curation;
pub mod others;
pub mod own_export;
pub mod texts;
