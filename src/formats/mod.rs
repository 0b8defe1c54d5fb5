//! Bytes to corpus and back.
//!
//! `read` turns one file into a `Part`, `annotators` says whose work each part is, `align` joins
//! the parts, and `write` goes the other way. Only `source` and `save` touch the disk.

mod align;
mod annotators;
mod bundle;
mod checks;
mod decode;
mod error;
mod file_preview;
mod formula_guard;
mod further_layers;
mod import;
mod limits;
mod options;
mod part;
mod preview;
mod read;
mod relabel;
mod remarks;
pub mod save;
mod source;
mod tag_map;
#[cfg(test)]
mod tests;
mod words;
mod write;

pub use error::{ImportError, Setting, Warning};
pub use file_preview::Preview;
pub use import::{import, read_labelled, read_text};
pub use options::{FileOptions, ImportOptions, Role};
pub use preview::preview;
pub use save::save;
pub use source::{Source, load};
pub use tag_map::TagMap;
pub use words::placeholder;
pub use write::{
    FileOfSentences, Format, file_for_each_document, prepare_treebank, write, write_table,
};
