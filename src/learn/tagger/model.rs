//! A trained tagger, as it is saved and applied.

use anyhow::{Result, ensure};

use serde::{Deserialize, Serialize};

use super::features::{Data, Encoded, Feature, FeatureSet, key};
use super::lattice::Lattice;
use super::weights::{Row, Weights, check_size};
use crate::control::Control;
use crate::corpus::{Label, MAX_LABELS, Sentence};
use crate::learn::dense;

/// A row's weights that are not zero.
type Sparse = Vec<(Label, f32)>;

/// Model files store this: changing a field needs a new format version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    tags: Vec<String>,
    set: FeatureSet,
    /// The rows from [`Row::START`] up to the first feature.
    transitions: Vec<Sparse>,
    features: Vec<(Feature, Sparse)>,
}

impl Model {
    pub(super) fn new(data: &Data, weights: &Weights) -> Self {
        let sparse = |row: u32| -> Sparse {
            let cells = (0..).map(Label::from_index).zip(weights.row(Row(row)));
            cells.filter(|&(_, weight)| weight != 0.0).collect()
        };
        let first = Row::first_feature(data.tags().len()).0;
        let features = data.features().iter().zip((first..).map(sparse));
        let used = features.filter(|(_, row)| !row.is_empty());
        Self {
            tags: data.tags().to_vec(),
            set: data.set,
            transitions: (Row::START.0..first).map(sparse).collect(),
            features: used.map(|(feature, row)| (feature.clone(), row)).collect(),
        }
    }

    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    fn rows(&self) -> impl Iterator<Item = &Sparse> {
        self.transitions.iter().chain(self.features.iter().map(|(_, row)| row))
    }

    /// Whether a model that was read from a file is safe to use.
    pub fn check(&self) -> Result<()> {
        let tags = self.tags.len();
        ensure!((1..=MAX_LABELS).contains(&tags), "it has {tags} tags");
        let transitions = Row::first_feature(tags).index() - Row::START.index();
        ensure!(self.transitions.len() == transitions, "its transitions do not match its tags");
        let sound = |&(tag, weight): &(Label, f32)| tag.index() < tags && weight.is_finite();
        ensure!(self.rows().flatten().all(sound), "a weight is out of range");
        Ok(check_size(self.features.len(), tags)?)
    }

    /// For each sentence its tags, as indices into [`Model::tags`].
    pub fn tag(&self, sentences: &[Sentence], control: &Control) -> Result<Vec<Vec<Label>>> {
        self.tag_with(sentences, None, control)
    }

    /// As [`Model::tag`], for a model that was trained with an encoder.
    pub fn tag_with(
        &self,
        sentences: &[Sentence],
        scorer: Option<dense::Scorer>,
        control: &Control,
    ) -> Result<Vec<Vec<Label>>> {
        let first = Row::first_feature(self.tags.len());
        let mut weights = Weights::zeros(first.index() + self.features.len(), self.tags.len());
        for (row, cells) in (Row::START.0..).map(Row).zip(self.rows()) {
            for &(tag, weight) in cells {
                weights[(row, tag.index())] = weight;
            }
        }
        let keys = self.features.iter().map(|((template, text), _)| key(*template, text));
        let text = Encoded::known(sentences, self.set, &keys.zip((first.0..).map(Row)).collect());
        let mut lattice = Lattice::default();
        let tagged = (0..sentences.len()).map(|sentence| {
            control.check()?;
            let added = dense::scores(scorer, sentence);
            Ok(lattice.tag_with(&weights, &text, sentence, &added).to_vec())
        });
        tagged.collect()
    }
}
