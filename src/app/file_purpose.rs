//! What files are being chosen for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::corpus::LayerId;
use crate::experiment::{Plan, SavedModel};
use crate::formats::{Disclosure, Format};
use crate::operations::export::Export;
use crate::operations::release::ReleaseOptions;
use crate::operations::report::Report;
use crate::report::Figure;
use crate::table::Table;

#[derive(Clone)]
pub enum FilePurpose {
    Open,
    AddToImport,
    PreAnnotation,
    TagMap,
    Tagset(LayerId),
    Update,
    MergeCopies,
    Reference,
    ValidatorLog,
    PlanFiles(PlanSlot),
    LoadPlan,
    LoadModel,
    TextFor(Arc<SavedModel>),
    SaveAs,
    /// A new project for what is intact in this damaged one.
    Recover(PathBuf),
    Write(Output),
}

/// Something that is written to a file and then forgotten.
#[derive(Clone)]
pub enum Output {
    Export(ExportChoice),
    Release(ReleaseOptions),
    Report(Report),
    Figure(Arc<Figure>),
    Table(Arc<Table>),
    Plan(Box<Plan>),
    Hierarchy { name: &'static str, text: &'static str },
    Model(Arc<SavedModel>),
    Prediction { model: Arc<SavedModel>, text: PathBuf, keeps_labels: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ExportChoice {
    /// It counts unless the chosen path has another format's extension.
    pub format: Format,
    pub suggested: Format,
    pub by_document: bool,
    pub is_anonymous: bool,
}

impl ExportChoice {
    pub fn suggesting(format: Format) -> Self {
        Self { format, suggested: format, by_document: false, is_anonymous: false }
    }

    pub fn format_at(self, path: &Path) -> Format {
        if path.extension().is_some_and(|own| own.eq_ignore_ascii_case(self.format.extension())) {
            return self.format;
        }
        Format::of_path(path).unwrap_or(self.format)
    }

    /// What is written when the user chooses `path`.
    pub fn request(self, path: &Path) -> Export {
        let output =
            if self.writes_folder(path) { path.with_extension("") } else { path.to_owned() };
        let disclosure = if self.is_anonymous { Disclosure::default() } else { Disclosure::ALL };
        Export {
            output,
            format: Some(self.format_at(path)),
            by_document: self.by_document,
            disclosure,
        }
    }

    pub fn writes_folder(self, path: &Path) -> bool {
        self.by_document || self.format_at(path) == Format::Brat
    }
}

/// A place in the Train view's plan that takes files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PlanSlot {
    Train,
    Test,
    Agreement,
    Hierarchy,
    /// The task's place in the plan.
    Downstream(usize, DownstreamFile),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DownstreamFile {
    Train,
    Test,
    Clusters,
}
