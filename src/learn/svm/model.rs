//! A trained SVM tagger.

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::features::{Window, left_tag_keys, right_tag_keys, word_keys};
use crate::control::{Cancelled, Control};
use crate::corpus::{Label, Sentence};
use crate::learn::hashed::hash::hash_text;
use crate::learn::hashed::index::Index;
use crate::learn::hashed::linear::{Matrix, highest};

/// Call [`Model::validate`] on one that was read from a file. Model files store this: changing a
/// field or a feature needs a new format version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub(super) tags: Vec<String>,
    pub(super) index: Index,
    pub(super) passes: [Matrix; 2],
}

impl Model {
    pub fn validate(&self) -> anyhow::Result<()> {
        let fits = |pass: &Matrix| pass.has_shape(self.index.keys().len() + 1, self.tags.len());
        ensure!(self.passes.iter().all(fits) && self.index.is_sound(), "the weights are damaged");
        Ok(())
    }

    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    /// For each sentence its tags, as indices into [`Model::tags`].
    pub fn tag(
        &self,
        sentences: &[Sentence],
        control: &Control,
    ) -> Result<Vec<Vec<Label>>, Cancelled> {
        sentences.iter().map(|sentence| control.check().map(|()| self.tag_one(sentence))).collect()
    }

    /// Both passes go from left to right; the second finds the first's tags still on its right.
    fn tag_one(&self, sentence: &Sentence) -> Vec<Label> {
        let word_hashes = Vec::from_iter(sentence.forms.iter().map(|form| hash_text(form)));
        let mut tags = vec![None; word_hashes.len()];
        let mut scores = vec![0.0; self.passes[0].width()];
        let mut features = Vec::new();
        for (weights, sees_right) in self.passes.iter().zip([false, true]) {
            for (token, form) in sentence.forms.iter().enumerate() {
                let window = Window { word_hashes: &word_hashes, tags: &tags, token };
                features.clear();
                word_keys(form, &window, &mut features);
                features.extend(left_tag_keys(&window));
                if sees_right {
                    features.extend(right_tag_keys(&window));
                }
                features.iter_mut().for_each(|key| *key = self.index.get(*key));
                weights.score(&features, &mut scores);
                tags[token] = Some(Label::from_index(highest(&scores[..self.tags.len()])));
            }
        }
        tags.into_iter().flatten().collect()
    }
}
