//! Bytes to corpus and back.
//!
//! The folders are the stages on a file's path, and each uses only those before it:
//!
//! | stage | its job |
//! |---|---|
//! | `base` | named bytes, limits and messages |
//! | `reading` | what is declared about the files |
//! | `records` | a table, a workbook or JSON as rows of named fields |
//! | `files` | from paths and archives to the files that are to be read |
//! | `part` | what a reader makes of one file |
//! | `notation` | ways of writing a value down |
//! | `propose` | which reading a table gets |
//! | `read` | one file to a part |
//! | `layers` | what kind each layer is |
//! | `annotators` | whose work each part is, and in which role |
//! | `join` | all parts to one corpus |
//! | `write` | a corpus to bytes |
//!
//! `import`, `one_annotator` and `preview` lead files through the stages.

mod annotators;
mod base;
mod files;
#[cfg(fuzzing)]
mod fuzzing;
mod import;
mod join;
mod layers;
mod notation;
mod one_annotator;
mod part;
mod preview;
mod propose;
mod read;
pub mod reading;
mod records;
#[cfg(test)]
mod tests;
mod write;

pub use base::attribution::{AnnotatorsFrom, Attributions, attribution_that_gave};
pub use base::decode::decode;
pub use base::error::{ImportError, Setting, Warning};
pub use base::label_source::LabelSource;
pub use base::source::Source;
pub use base::system_errors;
pub use base::tag_map::TagMap;
pub use base::unread::Unread;
pub use files::brat_files::{drop_repeated_texts, has_brat_extension};
pub use files::bundle::is_archive;
pub use files::curated_files::CURATOR;
#[cfg(test)]
pub use files::listing::load;
pub use files::listing::load_noting_skipped;
#[cfg(fuzzing)]
pub use fuzzing::fuzz_file;
pub use import::{Import, import, import_noting_skipped};
pub use layers::bio_columns::{has_bio_as_tags, make_span_layers};
pub use one_annotator::{read_labelled, read_labelled_files, read_text, restore_spaces};
pub use preview::Preview;
pub use preview::preview;
pub use propose::ProposedReading;
pub use propose::settle::{Basis, Settlement};
pub use read::read_tagset;
pub use reading::options::{FileOptions, ImportOptions};
pub use reading::{Holds, Reading, read_readings};
pub use write::save::{self, save};
pub use write::{
    Dataset, Disclosure, FileOfSentences, Format, brat_files, file_for_each_document, file_stems,
    give_unique_ids, has_unique_ids, note_on_guards, notes_on_export, prepare_treebank,
    restore_names_from_brat, texts_in, without_guards, write, write_table,
};
