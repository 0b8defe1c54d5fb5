//! Puts the figures of each layer into one shape.

use std::collections::BTreeMap;

use super::ordered_alpha::OrderedAlpha;
use crate::corpus::{Corpus, LayerId};
use crate::json::{
    Attachment, CategoryAgreement, Coefficients, Figures, LayerFigures, PerTextCoefficient,
    TextFigures,
};

impl LayerFigures {
    pub fn new(corpus: &Corpus, layer: LayerId, figures: Figures) -> Self {
        let layer = &corpus.layers[layer];
        Self { name: layer.name.to_string(), kind: layer.kind.name(), figures }
    }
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
            if !sentence.has_rival_versions() {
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

    /// The one figure that stands for the layer, with its name.
    pub fn headline(&self) -> Option<(&'static str, f64)> {
        match self {
            Self::Labels(figures) | Self::Features { whole_bundles: figures, .. } => {
                Some(("α", figures.scores.alpha?))
            }
            Self::WholeText(figures) => Some(("α", figures.scores.nominal.alpha?)),
            Self::Spans(agreement) => Some(("span F1", agreement.scores.span_f1?)),
            Self::Arcs { scores, .. } => Some(("LAS", scores.las?)),
            Self::Tokenisation { .. } => None,
        }
    }

    /// How many things two or more annotators labelled.
    pub fn items(&self) -> usize {
        match self {
            Self::Labels(coefficients) | Self::Features { whole_bundles: coefficients, .. } => {
                coefficients.items
            }
            Self::Spans(agreement) => agreement.items,
            Self::WholeText(figures) => figures.items,
            Self::Arcs { items, .. } | Self::Tokenisation { items, .. } => *items,
        }
    }
}

impl TextFigures {
    pub fn new(agreement: &CategoryAgreement, ordered: OrderedAlpha) -> Self {
        Self {
            items: agreement.tokens,
            disagreements: agreement.disagreements,
            scores: PerTextCoefficient { nominal: agreement.scores, ordered: ordered.scores },
            intervals: PerTextCoefficient {
                nominal: agreement.intervals,
                ordered: ordered.intervals,
            },
            kappa_exact: agreement.kappa_exact,
            label_order: None,
            labels_off_scale: ordered.left_out,
            by_label: BTreeMap::new(),
        }
    }
}

impl From<&CategoryAgreement> for Coefficients {
    fn from(agreement: &CategoryAgreement) -> Self {
        let CategoryAgreement { tokens, disagreements, scores, intervals, kappa_exact, .. } =
            *agreement;
        Self { items: tokens, disagreements, scores, intervals, kappa_exact }
    }
}
