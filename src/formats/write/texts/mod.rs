//! The formats in which a whole text is one record, with its spans as offsets.

mod brat;
mod brat_attributes;
mod doccano;
mod json_lines;
mod json_parts;
mod label_studio;
mod notes;
mod sheet;
mod text;

pub use brat::{files as brat_files, restore_names as restore_names_from_brat};
pub use doccano::write as doccano;
pub use json_lines::write as json_lines;
pub use json_parts::Ordered;
pub use label_studio::write as label_studio;
pub use notes::notes_on_export;
pub use sheet::TextSheet;
pub use text::{is_written_by_text, label_comments};
