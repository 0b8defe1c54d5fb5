//! `agree --json`. The module `agreement` computes these figures.

use std::collections::BTreeMap;

use serde::Serialize;

use super::along::ListedCourse;
use crate::corpus::{AnnotatorId, LabelMap, OtherSource};
use crate::formats::Unread;

pub type Interval = [f64; 2];

#[derive(Serialize)]
pub struct Measurement {
    #[serde(flatten)]
    pub summary: Summary,
    pub along: Vec<ListedCourse>,
    pub unread: Vec<Unread>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Summary {
    pub annotators: Vec<String>,
    /// No figure counts their work.
    pub excluded_annotators: Vec<String>,
    /// Gold, models and results.
    pub others: Vec<OtherSource>,
    /// The annotators' names only number each item's votes.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unnamed_raters: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub label_maps: Vec<LabelMap>,
    /// Those that two or more annotators have.
    pub sentences: usize,
    pub left_out: LeftOut,
    pub tags: Option<CategoryAgreement>,
    /// XPOS, where the corpus has UPOS too.
    pub fine_tags: Option<CategoryAgreement>,
    pub trees: Option<TreeAgreement>,
    /// Every layer that two annotators have.
    pub layers: Vec<LayerFigures>,
}

#[derive(Debug, Clone, Serialize)]
pub struct TreeAgreement {
    #[serde(flatten)]
    pub attachment: Attachment,
    #[serde(flatten)]
    pub alpha: TreeAlpha,
    /// By relation.
    pub f1: BTreeMap<String, f64>,
}

/// What no figure covers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct LeftOut {
    /// Those that only one annotator has, or only excluded ones.
    pub sentences: usize,
    /// In the other sentences: tokens that fewer than two annotators labelled, or split alike.
    pub tokens: usize,
}

#[derive(Debug, Clone, Serialize)]
pub struct LayerFigures {
    pub name: String,
    pub kind: &'static str,
    #[serde(flatten)]
    pub figures: Figures,
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
pub enum Figures {
    Labels(Coefficients),
    Features {
        #[serde(flatten)]
        whole_bundles: Coefficients,
        by_feature: BTreeMap<String, Coefficients>,
    },
    WholeText(Box<TextFigures>),
    Arcs {
        items: usize,
        disagreements: usize,
        #[serde(flatten)]
        scores: PerScore<Option<f64>>,
        intervals: PerScore<Option<Interval>>,
    },
    Spans(SpanAgreement),
    /// The items are sentences.
    Tokenisation {
        items: usize,
        disagreements: usize,
        raw: f64,
    },
}

/// The nominal coefficients and the ordered ones, side by side.
#[derive(Debug, Clone, Serialize)]
pub struct PerTextCoefficient<T> {
    #[serde(flatten)]
    pub nominal: PerCoefficient<T>,
    #[serde(flatten)]
    pub ordered: PerMetric<T>,
}

#[derive(Debug, Clone, Serialize)]
pub struct TextFigures {
    pub items: usize,
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerTextCoefficient<Option<f64>>,
    pub intervals: PerTextCoefficient<Option<Interval>>,
    pub kappa_exact: bool,
    pub label_order: Option<Vec<String>>,
    pub labels_off_scale: Vec<String>,
    /// Only a layer of several labels has any.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub by_label: BTreeMap<String, Coefficients>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Coefficients {
    pub items: usize,
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerCoefficient<Option<f64>>,
    pub intervals: PerCoefficient<Option<Interval>>,
    pub kappa_exact: bool,
}

/// The five coefficients, or anything known about each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct PerCoefficient<T> {
    pub raw: T,
    /// Cohen's; beyond two annotators, the mean over pairs.
    pub kappa: T,
    pub fleiss_kappa: T,
    pub alpha: T,
    pub ac1: T,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CategoryAgreement {
    pub tokens: usize,
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerCoefficient<Option<f64>>,
    pub intervals: PerCoefficient<Option<Interval>>,
    /// Why a coefficient is missing, when one is.
    pub undefined: Option<&'static str>,
    pub f1: BTreeMap<String, f64>,
    pub pairs: Vec<PairAgreement>,
    /// Whether `pairs` has every two annotators who share a token.
    pub pairs_complete: bool,
    /// False if κ is the mean over a sample of the pairs.
    pub kappa_exact: bool,
}

/// Two annotators, on the tokens that both labelled.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct PairAgreement {
    /// Indices into the list of annotators.
    pub annotators: [AnnotatorId; 2],
    pub tokens: usize,
    pub raw: Option<f64>,
    pub kappa: Option<f64>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct PerMetric<T> {
    pub alpha_ordinal: T,
    pub alpha_interval: T,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct PerScore<T> {
    pub uas: T,
    pub las: T,
    pub la: T,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Attachment {
    pub tokens: usize,
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerScore<Option<f64>>,
    pub intervals: PerScore<Option<Interval>>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct TreeAlpha {
    pub alpha: Option<f64>,
    #[serde(rename = "alpha_interval")]
    pub interval: Option<Interval>,
    #[serde(rename = "alpha_exact")]
    pub exact: bool,
    /// Those with two or more finished trees over the same tokens.
    #[serde(rename = "alpha_sentences")]
    pub sentences: usize,
    #[serde(rename = "alpha_undefined")]
    pub undefined: Option<&'static str>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct PerSpanScore<T> {
    pub span_f1: T,
    pub boundary_f1: T,
    pub overlap_f1: T,
}

/// A span counts once for each other annotator who saw its text.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct SpanAgreement {
    /// The texts that two or more annotators saw.
    pub items: usize,
    pub spans: u64,
    /// The clusters of overlapping spans in which annotators differ.
    pub disagreements: usize,
    #[serde(flatten)]
    pub scores: PerSpanScore<Option<f64>>,
    pub intervals: PerSpanScore<Option<Interval>>,
    /// These four add up to `spans`.
    pub matched: u64,
    pub other_label: u64,
    pub other_boundary: u64,
    pub missed: u64,
    /// Exact F1 by label.
    pub f1: BTreeMap<String, f64>,
}
