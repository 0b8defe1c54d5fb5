//! Every headline figure of a corpus: what `agree --json` prints.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Attachment, Breakdown, CategoryAgreement, Factorization, Scheme, TreeAlpha};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Layer};

#[derive(Debug, Clone, Serialize)]
pub struct Summary {
    pub annotators: Vec<String>,
    /// Those that two or more annotators have.
    pub sentences: usize,
    pub left_out: LeftOut,
    pub tags: Option<CategoryAgreement>,
    /// XPOS, where the corpus has UPOS too.
    pub fine_tags: Option<CategoryAgreement>,
    pub trees: Option<TreeAgreement>,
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
    /// Those that only one annotator has.
    pub sentences: usize,
    /// In the other sentences: tokens that fewer than two annotators labelled, or split alike.
    pub tokens: usize,
}

impl LeftOut {
    pub fn of(corpus: &Corpus) -> Self {
        let mut left_out = Self::default();
        for sentence in &corpus.sentences {
            if sentence.annotations.len() < 2 {
                left_out.sentences += 1;
            } else {
                left_out.tokens +=
                    (0..sentence.len()).filter(|&t| !sentence.is_compared(t)).count();
            }
        }
        left_out
    }
}

impl Summary {
    pub fn of(corpus: &Corpus, control: &Control) -> Result<Self, Cancelled> {
        let agreement = |scheme| Breakdown::of(corpus, scheme, &[]).agreement;
        let has = |layer| !corpus.vocabulary[layer].is_empty();
        let trees = corpus.has_trees().then(|| {
            Ok(TreeAgreement {
                attachment: Attachment::of(corpus),
                alpha: TreeAlpha::of(corpus, control)?,
                f1: agreement(Scheme::Arcs(Factorization::Label)).f1,
            })
        });
        let left_out = LeftOut::of(corpus);
        Ok(Self {
            annotators: corpus.annotators.clone(),
            sentences: corpus.sentences.len() - left_out.sentences,
            left_out,
            tags: corpus.tag_layer().map(|layer| agreement(Scheme::Tags(layer))),
            fine_tags: (has(Layer::Tag) && has(Layer::FineTag))
                .then(|| agreement(Scheme::Tags(Layer::FineTag))),
            trees: trees.transpose()?,
        })
    }
}
