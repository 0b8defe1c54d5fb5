//! An encoder's part in an experiment, and in a model that was trained with it.

use std::sync::Arc;

use anyhow::{Result, ensure};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::control::Control;
use crate::corpus::{Corpus, Sentence};
use crate::encoder::{EncoderName, Standardisation, WordVectors, word_vectors};
use crate::learn::dense::{self, Features, Item};

fn vectors_of<'a>(
    name: &EncoderName,
    item: Item,
    text: impl IntoIterator<Item = &'a Sentence>,
    control: &Control,
) -> Result<WordVectors> {
    let words_of = |sentence: &'a Sentence| {
        let forms = sentence.forms.iter().map(|form| form.as_str());
        match item {
            Item::Word => forms.collect_vec(),
            // A classifier's whole text is one form.
            Item::Text => forms.flat_map(str::split_whitespace).collect_vec(),
        }
    };
    let words = text.into_iter().map(words_of).collect_vec();
    word_vectors(name, &words.iter().map(Vec::as_slice).collect_vec(), control)
}

/// The features of each of an experiment's data sets, standardised as those of the first.
pub(super) struct EncodedSets {
    name: EncoderName,
    pub sets: Vec<Arc<Features>>,
}

impl EncodedSets {
    pub fn new(
        name: &EncoderName,
        item: Item,
        corpora: &[Arc<Corpus>],
        control: &Control,
    ) -> Result<Self> {
        let mut sets: Vec<Arc<Features>> = Vec::new();
        for corpus in corpora {
            let vectors = vectors_of(name, item, &corpus.sentences, control)?;
            let standardisation = match sets.first() {
                Some(training) => training.standardisation.clone(),
                None => item.standardisation(&vectors),
            };
            sets.push(Arc::new(Features { vectors, standardisation, item }));
        }
        Ok(Self { name: name.clone(), sets })
    }

    pub fn training(&self) -> &Arc<Features> {
        &self.sets[0]
    }

    /// Puts the vectors of text that every run will tag in the cache, so that they are made once.
    pub fn prepare_for(&self, text: &Corpus, control: &Control) -> Result<()> {
        vectors_of(&self.name, self.training().item, &text.sentences, control).map(drop)
    }

    pub fn trained(&self, weights: dense::Weights) -> TrainedEncoder {
        let Features { vectors, standardisation, item } = &**self.training();
        TrainedEncoder {
            name: self.name.clone(),
            fingerprint: vectors.fingerprint(),
            item: *item,
            standardisation: standardisation.clone(),
            weights,
        }
    }
}

/// Model files store this: changing a field needs a new format version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct TrainedEncoder {
    pub name: EncoderName,
    fingerprint: u64,
    item: Item,
    standardisation: Standardisation,
    weights: dense::Weights,
}

impl TrainedEncoder {
    /// Whether one that was read from a file is safe to use.
    pub fn check(&self, item: Item, labels: usize) -> Result<()> {
        let fits =
            self.item == item && self.weights.has_shape(labels, self.standardisation.width());
        ensure!(fits, "its weights do not match its encoder");
        Ok(())
    }

    fn features(&self, text: &[Sentence], control: &Control) -> Result<Features> {
        // No sentence is encoded before the model is known to be the right one.
        let found = vectors_of(&self.name, self.item, [], control)?;
        ensure!(
            found.fingerprint() == self.fingerprint
                && found.width() == self.standardisation.width(),
            "the files of the encoder {} are not those that the model was trained with",
            self.name.in_full()
        );
        let vectors = vectors_of(&self.name, self.item, text, control)?;
        Ok(Features { vectors, standardisation: self.standardisation.clone(), item: self.item })
    }
}

/// Runs `label` with what a model's encoder, if it has one, adds to the scores of `text`.
pub(super) fn with_scorer<T>(
    encoder: Option<&TrainedEncoder>,
    text: &[Sentence],
    control: &Control,
    label: impl FnOnce(Option<dense::Scorer>) -> Result<T>,
) -> Result<T> {
    let Some(encoder) = encoder else { return label(None) };
    let features = &encoder.features(text, control)?;
    label(Some(dense::Scorer { weights: &encoder.weights, features }))
}
