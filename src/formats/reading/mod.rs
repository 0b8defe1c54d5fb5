//! A [`Reading`] says what the rows and columns of a table mean. It is plain data, which can be
//! printed, edited, stored and given back.

mod column;
mod file;
mod holds;
pub mod options;
mod platform;
mod table;

pub use column::{Column, places_by_name};
pub use file::{read_readings, to_text};
pub use holds::Holds;
pub use platform::Platform;
pub use table::{Offsets, Reading, RowMeaning};
