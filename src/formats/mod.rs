//! Bytes to corpus and back.
//!
//! `bundle` finds the files to read, `read` turns one into a `Part`, `annotators` says whose work
//! each part is, `pre_annotation` how much of it was left untouched, `align` joins the parts, and
//! `write` goes the other way. Only `source` and `save` touch the disk.

mod align;
#[allow(dead_code, reason = "the readers of running text are yet to use it")]
mod annotated_text;
mod annotators;
mod arborator;
mod bundle;
mod checks;
mod clutter;
mod columns_as_layers;
mod custom_layers;
mod decode;
mod error;
mod file_names;
mod file_preview;
mod formula_guard;
mod further_layers;
#[cfg(fuzzing)]
mod fuzzing;
mod import;
mod inception;
mod limits;
mod listing;
mod member;
mod options;
mod own_column;
mod part;
mod pre_annotation;
mod preview;
mod read;
mod readings;
mod relabel;
mod remarks;
pub mod save;
mod source;
mod source_record;
mod tag_map;
#[cfg(test)]
mod tests;
mod text_draft;
mod texts;
mod unlabelled;
mod warnings;
mod words;
mod write;

pub use bundle::is_archive;
pub use error::{ImportError, Setting, Warning};
pub use file_preview::Preview;
#[cfg(fuzzing)]
pub use fuzzing::fuzz_file;
pub use import::{import, import_noting_skipped, read_labelled, read_text};
#[cfg(test)]
pub use listing::load;
pub use listing::load_noting_skipped;
pub use options::{FileOptions, ImportOptions, Role};
pub use preview::preview;
pub use readings::{AnnotatorsFrom, Readings, reading_that_gave};
pub use save::save;
pub use source::Source;
pub use tag_map::TagMap;
pub use words::placeholder;
pub use write::{
    FileOfSentences, Format, brat_files, file_for_each_document, file_stems, notes_on_export,
    prepare_treebank, write, write_table,
};
