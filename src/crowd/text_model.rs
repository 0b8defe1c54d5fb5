//! What the words alone say of each item: softmax regression that never saw the item's own text.

use rayon::prelude::*;

use super::item_features::{FOLDS, ItemFeatures};
use super::probabilities::{normalise, softmax};
use super::regression::Regression;
use crate::control::{Cancelled, Control};

const EPOCHS_PER_REFIT: usize = 2;
/// For a model that is fitted only once.
const EPOCHS: usize = 5;
/// More items than this teach little more, and would make a large corpus slow.
const MAX_TRAINING_ITEMS: usize = 60_000;
/// So many items are enough to tell how well the regressions predict.
const MAX_TRIAL_ITEMS: usize = 2_000;
const SCALES: [f32; 6] = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0];

pub struct TextModel<'a> {
    features: &'a ItemFeatures,
    /// In a fixed order that is unlike the corpus's.
    training_items: Vec<usize>,
    /// Each learns from all folds but its own. One alone has learnt from another corpus.
    regressions: Vec<Regression>,
    /// The logarithm of each class's share of the items.
    log_shares: Vec<f32>,
    /// From 0 to 1: how far predictions move from the shares towards the regression's.
    scale: f32,
    /// From 0 to 1: the part of the uncertainty about an item that its words remove.
    pub skill: f32,
}

impl<'a> TextModel<'a> {
    pub fn new(
        features: &'a ItemFeatures,
        classes: usize,
        is_known: impl Fn(usize) -> bool,
    ) -> Self {
        let training_items = items_to_learn(features, is_known);
        let regressions = vec![Regression::new(features, &training_items, classes); FOLDS];
        Self {
            features,
            training_items,
            regressions,
            log_shares: vec![0.0; classes],
            scale: 0.0,
            skill: 0.0,
        }
    }

    /// It predicts each item from the other texts' `beliefs`, a row for each item.
    pub fn of_other_texts(features: &'a ItemFeatures, beliefs: &[f32], classes: usize) -> Self {
        let mut model = TextModel::new(features, classes, |_| false);
        model.refit(beliefs, &shares_in(beliefs, classes));
        model
    }

    /// It learns from `examples` of another corpus and their
    /// classes. The `beliefs` only tell how far what was learnt there holds here.
    pub fn of_examples(
        features: &'a ItemFeatures,
        beliefs: &[f32],
        classes: usize,
        (examples, classes_of_examples): (&ItemFeatures, &[usize]),
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let order = items_to_learn(examples, |_| false);
        let mut regression = Regression::new(examples, &order, classes);
        let (mut certain, mut gradient) = (vec![0.0; classes], vec![0.0; classes]);
        for _ in 0..EPOCHS {
            control.check()?;
            for &example in &order {
                certain.fill(0.0);
                certain[classes_of_examples[example]] = 1.0;
                regression.learn(examples, example, &certain, &mut gradient);
            }
        }
        let mut model = TextModel {
            features,
            training_items: items_to_learn(features, |_| false),
            regressions: vec![regression],
            log_shares: Vec::new(),
            scale: 0.0,
            skill: 0.0,
        };
        model.choose_scale(beliefs, &shares_in(beliefs, classes));
        Ok(model)
    }

    pub fn prediction(&self, item: usize) -> Vec<f32> {
        let mut probabilities = vec![0.0; self.log_shares.len()];
        self.predict(item, &mut probabilities);
        probabilities
    }

    /// Learns on from `beliefs`, a row for each item, in which the classes have these `shares`.
    pub fn refit(&mut self, beliefs: &[f32], shares: &[f32]) {
        let (features, training_items, classes) =
            (self.features, &self.training_items, shares.len());
        self.regressions.par_iter_mut().enumerate().for_each(|(fold, regression)| {
            let mut gradient = vec![0.0; classes];
            for _ in 0..EPOCHS_PER_REFIT {
                for &item in training_items {
                    if features.fold(item) != fold {
                        let belief = &beliefs[item * classes..][..classes];
                        regression.learn(features, item, belief, &mut gradient);
                    }
                }
            }
        });
        self.choose_scale(beliefs, shares);
    }

    fn choose_scale(&mut self, beliefs: &[f32], shares: &[f32]) {
        self.log_shares = shares.iter().map(|share| share.ln()).collect();
        // Words that say nothing of the class get a scale of 0, and so do no harm.
        let losses = SCALES.map(|scale| self.loss(scale, beliefs));
        let best = (0..losses.len()).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(0);
        self.scale = SCALES[best];
        self.skill = 1.0 - losses[best] / losses[0];
    }

    pub fn predict(&self, item: usize, probabilities: &mut [f32]) {
        self.predict_at_scale(self.scale, item, probabilities);
    }

    fn predict_at_scale(&self, scale: f32, item: usize, probabilities: &mut [f32]) {
        let regression = &self.regressions[self.features.fold(item) % self.regressions.len()];
        regression.score(self.features, item, probabilities);
        for (score, log_share) in probabilities.iter_mut().zip(&self.log_shares) {
            *score = log_share + scale * (*score - log_share);
        }
        softmax(probabilities);
    }

    /// The cross-entropy of the predictions. It is never 0.
    fn loss(&self, scale: f32, beliefs: &[f32]) -> f32 {
        let classes = self.log_shares.len();
        let (mut predicted, mut loss) = (vec![0.0; classes], 1.0);
        for &item in self.training_items.iter().take(MAX_TRIAL_ITEMS) {
            self.predict_at_scale(scale, item, &mut predicted);
            for (believed, predicted) in beliefs[item * classes..].iter().zip(&predicted) {
                loss -= believed * predicted.ln();
            }
        }
        loss
    }
}

/// In a fixed order that is unlike the corpus's. Where there are too many, the known ones are kept.
fn items_to_learn(features: &ItemFeatures, is_known: impl Fn(usize) -> bool) -> Vec<usize> {
    let scrambled = |item: usize| (item as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mut items: Vec<usize> = (0..features.len()).collect();
    items.sort_unstable_by_key(|&item| (!is_known(item), scrambled(item)));
    items.truncate(MAX_TRAINING_ITEMS);
    items.sort_unstable_by_key(|&item| scrambled(item));
    items
}

fn shares_in(beliefs: &[f32], classes: usize) -> Vec<f32> {
    let mut shares = vec![1.0; classes];
    beliefs.chunks_exact(classes).for_each(|belief| super::confusions::add(&mut shares, belief));
    normalise(&mut shares);
    shares
}
