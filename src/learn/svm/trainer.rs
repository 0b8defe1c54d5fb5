//! The SVM's training data, and one run of training.

use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use super::features::{RIGHT_TAG_FEATURES, Window, left_tag_keys, right_tag_keys, word_keys};
use super::model::Model;
use super::solver::Solver;
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Label, LayerId};
use crate::learn::Cost;
use crate::learn::hashed::hash::hash_text;
use crate::learn::hashed::linear::{DataError, TrainingTokens};

/// Every token's features, with the gold tags as its context.
#[derive(Debug)]
pub struct Data(TrainingTokens);

impl Data {
    /// Learns the labels of `layer`. Sentence indices count through `corpora` in order.
    pub fn new(corpora: &[&Corpus], layer: LayerId) -> Result<Self, DataError> {
        let mut examples = TrainingTokens::new();
        let mut keys = Vec::new();
        for corpus in corpora {
            for (sentence, tags) in corpus.sentences.iter().zip(examples.adopt(corpus, layer)?) {
                let word_hashes = Vec::from_iter(sentence.forms.iter().map(|form| hash_text(form)));
                for (token, form) in sentence.forms.iter().enumerate() {
                    let window = Window { word_hashes: &word_hashes, tags: &tags, token };
                    keys.clear();
                    word_keys(form, &window, &mut keys);
                    keys.extend(left_tag_keys(&window));
                    keys.extend(right_tag_keys(&window));
                    examples.push_token(&keys, tags[token]);
                }
                examples.end_sentence();
            }
        }
        Ok(Self(examples.checked()?))
    }

    pub fn tags(&self) -> &[String] {
        self.0.labels.names()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// How often the caller is to call [`Trainer::epoch`].
    pub epochs: usize,
    /// The price of slack: higher fits the training data more closely.
    pub c: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { epochs: 13, c: 0.05 }
    }
}

#[derive(Debug, Clone)]
pub struct Trainer {
    data: Arc<Data>,
    /// Gold by predicted, 0 on the diagonal.
    loss: Vec<f32>,
    /// Each example's number, token and gold tag. A repeated sentence gives examples of its own.
    order: Vec<(usize, usize, Label)>,
    rng: Pcg64Mcg,
    passes: [Solver; 2],
}

impl Trainer {
    /// `sentences` picks training sentences by index, repeats allowed; `None` is all.
    pub fn new(
        data: Arc<Data>,
        settings: &Settings,
        cost: &Cost,
        seed: u64,
        sentences: Option<&[usize]>,
    ) -> Self {
        let (examples, tags) = (&data.0, data.tags().len());
        let mut loss = cost.table(data.tags());
        loss.iter_mut().step_by(tags + 1).for_each(|diagonal| *diagonal = 0.0);
        let tokens = examples.sentences(sentences).into_iter().flatten();
        let (tokens, gold): (Vec<_>, Vec<_>) =
            tokens.filter_map(|token| Some((token, examples.gold[token]?))).unzip();
        let rows = examples.index.keys().len() + 1;
        let passes = [(); 2].map(|()| Solver::new(rows, tags, &gold, settings.c));
        let order = (0..tokens.len()).map(|example| (example, tokens[example], gold[example]));
        Self { loss, order: order.collect(), rng: Pcg64Mcg::seed_from_u64(seed), passes, data }
    }

    /// Visits every training token once. Checks `control` but leaves its progress to the caller.
    pub fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        self.order.shuffle(&mut self.rng);
        let tags = self.data.tags().len();
        for &(example, token, gold) in &self.order {
            control.check()?;
            let (features, loss) = (self.data.0.features(token), &self.loss[gold.index() * tags..]);
            let without_right_tags = &features[..features.len() - RIGHT_TAG_FEATURES];
            for (pass, features) in self.passes.iter_mut().zip([without_right_tags, features]) {
                pass.visit(example, features, gold, &loss[..tags]);
            }
        }
        Ok(())
    }

    pub fn model(&self) -> Model {
        Model {
            tags: self.data.tags().to_vec(),
            index: self.data.0.index.clone(),
            passes: self.passes.each_ref().map(|pass| pass.weights.clone()),
        }
    }
}
