//! The project file. Every decision goes to it at once, so there is no Save to forget.

mod changed;
mod clock;
mod contents;
mod creation;
mod data_folder;
mod error;
pub mod exclusion;
mod experiments;
mod file;
mod format1;
mod format2;
mod given_decisions;
pub mod label_maps;
pub mod label_order;
pub mod layers;
mod left_behind;
mod lineage;
pub mod merge;
mod open_project;
mod origin;
mod output;
mod placement;
mod read_again;
pub mod roles;
mod store;
mod store_thread;
mod tagset_files;
#[cfg(test)]
mod tests;
mod undo;
pub mod update;
mod upgrade;

pub use changed::Changed;
pub use clock::{login_name, stamp_now};
pub use data_folder::DataFolder;
pub use error::StoreError;
pub use experiments::{RunNumber, StoredRuns};
pub use file::{EXTENSION, is_project};
pub use given_decisions::GivenDecisions;
pub use left_behind::is_left_behind;
pub use open_project::{News, Project};
pub use origin::{Files, Origin};
pub use output::{save, save_into_folder, stored_inputs};
pub use store_thread::StoreHandle;
pub use tagset_files::LoadedTagset;
pub use undo::{Direction, PendingWrite};
