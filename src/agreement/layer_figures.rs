//! The figures of each layer, in one shape: the `layers` of `agree --json`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::attachment::{Attachment, PerScore};
use super::bootstrap::Interval;
use super::coefficients::{CategoryAgreement, PerCoefficient};
use super::span_agreement::SpanAgreement;
use crate::corpus::{Corpus, LayerId};

#[derive(Debug, Clone, Serialize)]
pub struct LayerFigures {
    pub name: String,
    pub kind: &'static str,
    #[serde(flatten)]
    pub figures: Figures,
}

impl LayerFigures {
    pub fn new(corpus: &Corpus, layer: LayerId, figures: Figures) -> Self {
        let layer = &corpus.layers[layer];
        Self { name: layer.name.to_string(), kind: layer.kind.name(), figures }
    }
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

impl Figures {
    pub fn of_arcs(attachment: &Attachment) -> Self {
        let Attachment { tokens, disagreements, scores, intervals } = *attachment;
        Self::Arcs { items: tokens, disagreements, scores, intervals }
    }

    pub fn of_tokenisation(corpus: &Corpus) -> Self {
        let compared = corpus.sentences.iter().filter(|sentence| sentence.annotations.len() > 1);
        let (mut items, mut disagreements, mut agreeing_share) = (0, 0, 0.0);
        for sentence in compared {
            items += 1;
            if sentence.tokenisations.is_empty() {
                agreeing_share += 1.0;
                continue;
            }
            disagreements += 1;
            let pairs_among =
                |annotators: usize| (annotators * annotators.saturating_sub(1)) as f64;
            let versions = sentence.tokenisations.iter();
            let agreeing: f64 = versions.map(|version| pairs_among(version.annotators.len())).sum();
            agreeing_share += agreeing / pairs_among(sentence.annotations.len());
        }
        Self::Tokenisation { items, disagreements, raw: agreeing_share / items.max(1) as f64 }
    }

    /// How many things two or more annotators labelled.
    pub fn items(&self) -> usize {
        match self {
            Self::Labels(coefficients) | Self::Features { whole_bundles: coefficients, .. } => {
                coefficients.items
            }
            Self::Spans(agreement) => agreement.items,
            Self::Arcs { items, .. } | Self::Tokenisation { items, .. } => *items,
        }
    }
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

impl From<&CategoryAgreement> for Coefficients {
    fn from(agreement: &CategoryAgreement) -> Self {
        let CategoryAgreement { tokens, disagreements, scores, intervals, kappa_exact, .. } =
            *agreement;
        Self { items: tokens, disagreements, scores, intervals, kappa_exact }
    }
}
