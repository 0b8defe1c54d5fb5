//! Modal dialogs, one at a time.

mod adviser;
mod answer;
mod file_chooser;
mod go_to;
mod guideline;
mod help;
mod import;
mod import_annotators;
mod import_layers;
mod import_notes;
mod import_table;
mod keep_rule;
mod label_map;
mod label_order;
mod layers;
mod leave;
mod release;
mod roles;
mod rule_proposals;
mod stack;
mod vote;

mod update;

pub use adviser::AdviserDialog;
pub use file_chooser::FileChooser;
pub use guideline::GuidelineDialog;
pub use import::ImportDialog;
pub use label_map::LabelMapDialog;
pub use label_order::LabelOrderDialog;
pub use layers::LayersDialog;
pub use leave::LeaveDialog;
pub use release::ReleaseDialog;
pub use roles::RolesDialog;
pub use stack::{Dialog, DialogContext, Dialogs, show_waiting};
pub use update::UpdateDialog;
pub use vote::VoteDialog;
