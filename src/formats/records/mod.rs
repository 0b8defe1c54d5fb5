//! Every table, workbook and file of JSON records becomes a [`InputTable`]: rows of named fields that
//! have no meaning yet.

pub mod answer;
pub mod cells;
pub mod fast_text_lines;
mod header;
pub mod headings;
pub mod json;
pub mod json_rows;
pub mod json_size;
pub mod lists;
pub mod nature;
pub mod nested;
pub mod offsets;
mod rows;
pub mod sentence_cells;
pub mod source_record;
mod table;
mod totals;
pub mod values;

pub use rows::{
    Grid, Row, commonest, detect_separator, separator_for_width, uses_quotes, usual_width_with,
};
pub use table::{ConvertedCell, InputTable};
pub use totals::rows_of_totals;
