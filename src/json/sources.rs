//! `annotators`, `roles` and `score` with `--json`.

use serde::Serialize;

use crate::corpus::Role;

#[derive(Serialize)]
pub struct ListedAnnotators<'a> {
    pub layer: &'a str,
    pub estimate_tells_who_is_right: bool,
    pub annotators: Vec<ListedAnnotator<'a>>,
}

#[derive(Serialize)]
pub struct ListedAnnotator<'a> {
    pub name: &'a str,
    pub excluded: bool,
    pub items: usize,
    pub compared: usize,
    pub agreement: Option<f64>,
    pub estimated_accuracy: Option<f64>,
    pub decided: usize,
    pub accuracy_against_decisions: Option<f64>,
    pub confusions: Vec<ListedMistake>,
}

#[derive(Serialize)]
pub struct ListedMistake {
    pub what: String,
    pub count: usize,
}

/// A source of a project's labels.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct SourceWithRole {
    pub name: String,
    pub role: Role,
    /// Gold does beside a single annotator, and an excluded annotator does not.
    pub counts_in_agreement: bool,
}

#[derive(Serialize)]
pub struct ScoredLayer<'a> {
    pub name: &'a str,
    pub kind: &'static str,
    pub gold: &'a [String],
    pub sources: Vec<ListedSource<'a>>,
    pub annotators_together: ListedSource<'a>,
}

#[derive(Serialize)]
pub struct ListedSource<'a> {
    pub name: &'a str,
    pub role: Role,
    pub excluded: bool,
    pub items: usize,
    pub accuracy: Option<f64>,
    #[serde(flatten)]
    pub micro: PrecisionAndRecall,
    pub macro_f1: Option<f64>,
    pub labels: Vec<ListedLabel>,
    pub confusions: Vec<ListedConfusion<'a>>,
}

#[derive(Serialize)]
pub struct PrecisionAndRecall {
    pub precision: Option<f64>,
    pub recall: Option<f64>,
    pub f1: Option<f64>,
}

#[derive(Serialize)]
pub struct ListedLabel {
    #[serde(flatten)]
    pub counts: LabelScore,
    #[serde(flatten)]
    pub figures: PrecisionAndRecall,
}

#[derive(Serialize)]
pub struct ListedConfusion<'a> {
    pub gold: &'a str,
    pub given: &'a str,
    pub count: usize,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct LabelScore {
    pub label: String,
    /// How often the gold has it, the source gave it, and both.
    pub gold: usize,
    pub given: usize,
    pub matched: usize,
}
