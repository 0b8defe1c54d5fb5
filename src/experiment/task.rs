//! What a model predicts: tags, trees, spans, or a label for the whole text.

use serde::{Deserialize, Serialize};

use super::Metric;
use crate::corpus::{Corpus, LayerId};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    #[default]
    Tagger,
    Parser,
    Spans,
    Classifier,
}

impl Task {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tagger => "tagger",
            Self::Parser => "parser",
            Self::Spans => "span tagger",
            Self::Classifier => "classifier",
        }
    }

    pub fn metric(self) -> Metric {
        match self {
            Self::Tagger | Self::Classifier => Metric::Accuracy,
            Self::Parser => Metric::Las,
            Self::Spans => Metric::SpanF1,
        }
    }

    /// What gets one label, in the plural.
    pub fn items(self) -> &'static str {
        if self == Self::Classifier { "texts" } else { "tokens" }
    }

    /// Whether it learns a layer that is found by its name, and not a column of CoNLL-U.
    pub fn learns_named_layer(self) -> bool {
        matches!(self, Self::Spans | Self::Classifier)
    }

    /// The named layers of `corpus` that it could learn.
    pub fn named_layers_in(self, corpus: &Corpus) -> Vec<LayerId> {
        let suits = |&layer: &LayerId| match self {
            Self::Spans => corpus.span_layers().any(|own| own == layer),
            Self::Classifier => corpus.layers[layer].kind.labels_whole_text(),
            Self::Tagger | Self::Parser => false,
        };
        corpus.layers.with_labels().filter(suits).collect()
    }

    pub fn can_learn_from(self, corpus: &Corpus) -> bool {
        match self {
            Self::Tagger => corpus.tag_layer().is_some(),
            Self::Parser => corpus.has_trees(),
            Self::Spans | Self::Classifier => !self.named_layers_in(corpus).is_empty(),
        }
    }

    /// The first that `corpus` has labels for: trees, tags, spans, then whole texts.
    pub fn suited_to(corpus: &Corpus) -> Self {
        let mut tasks = [Self::Parser, Self::Tagger, Self::Spans, Self::Classifier].into_iter();
        tasks.find(|task| task.can_learn_from(corpus)).unwrap_or_default()
    }
}
