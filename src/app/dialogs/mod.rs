//! Modal dialogs, one at a time.

mod answer;
mod file_chooser;
mod guideline;
mod help;
mod import;
mod import_annotators;
mod import_layers;
mod keep_rule;
mod label_order;
mod layers;
mod leave;
mod merge;
mod project;
mod rule_proposals;
mod stack;
mod update;

pub use file_chooser::FileChooser;
pub use guideline::GuidelineDialog;
pub use import::ImportDialog;
pub use label_order::LabelOrderDialog;
pub use layers::LayersDialog;
pub use leave::LeaveDialog;
pub use stack::{Dialog, DialogContext, Dialogs, show_waiting};
pub use update::UpdateDialog;
