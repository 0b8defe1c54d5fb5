//! What files are being chosen for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::experiment::{Model, Plan};
use crate::report::Figure;
use crate::table::Table;

#[derive(Clone)]
pub enum FilePurpose {
    Open,
    AddToImport,
    PreAnnotation,
    TagMap,
    Update,
    PlanFiles(PlanSlot),
    LoadPlan,
    LoadModel,
    TextFor(Arc<Model>),
    SaveAs,
    Write(Output),
}

/// Something that is written to a file and then forgotten.
#[derive(Clone)]
pub enum Output {
    Export(ExportFiles),
    Report,
    Figure(Arc<Figure>),
    Table(Arc<Table>),
    Plan(Box<Plan>),
    Hierarchy { name: &'static str, text: &'static str },
    Model(Arc<Model>),
    Prediction { model: Arc<Model>, text: PathBuf },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExportFiles {
    One,
    /// In the format of the chosen path, and in a folder of its name.
    OneForEachDocument,
}

impl ExportFiles {
    /// The file or folder that is written when the user chooses `path`.
    pub fn target(self, path: &Path) -> PathBuf {
        match self {
            Self::One => path.to_owned(),
            Self::OneForEachDocument => path.with_extension(""),
        }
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
