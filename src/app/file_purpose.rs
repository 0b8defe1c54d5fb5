//! What files are being chosen for.

use std::path::PathBuf;
use std::sync::Arc;

use crate::experiment::{Model, Plan};
use crate::report::Figure;
use crate::table::Table;

#[derive(Clone)]
pub enum FilePurpose {
    Open,
    AddToImport,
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
    Export,
    Report,
    Figure(Arc<Figure>),
    Table(Arc<Table>),
    Plan(Box<Plan>),
    Hierarchy { name: &'static str, text: &'static str },
    Model(Arc<Model>),
    Prediction { model: Arc<Model>, text: PathBuf },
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
