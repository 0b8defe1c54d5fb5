//! A trained parser, and its scores.

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::data::Data;
use super::features::{Features, Templates};
use super::moves::Moves;
use super::projective::{Link, deprojectivize};
use super::state::State;
use super::treebank::Treebank;
use super::weights::{Scores, Weights};
use super::word::Word;
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Head, Label, LabelSet, LayerId};

/// Call [`Model::validate`] on one that was read from a file. Model files store this: changing a
/// field needs a new format version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    templates: Templates,
    tags: LabelSet,
    relations: LabelSet,
    moves: Moves,
    single_root: bool,
    weights: Weights,
}

/// The counts behind LAS, punctuation included.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ArcCounts {
    /// Tokens with a gold head and relation, and those of them given both.
    pub arcs: u32,
    pub right_arcs: u32,
}

impl ArcCounts {
    pub fn las(self) -> Option<f64> {
        (self.arcs > 0).then(|| f64::from(self.right_arcs) / f64::from(self.arcs))
    }
}

/// One sentence as parsed.
#[derive(Debug, Clone, PartialEq)]
pub struct Parse {
    /// Each token's head, and its relation among [`Model::relations`].
    pub arcs: Vec<(Head, Label)>,
}

struct Scratch {
    state: State,
    features: Features,
    scores: Scores,
}

impl Model {
    pub(super) fn new(data: &Data, weights: Weights) -> Self {
        Self {
            templates: Templates::built_in().clone(),
            tags: data.treebank.tags.clone(),
            relations: data.treebank.relations.clone(),
            moves: data.moves.clone(),
            single_root: data.single_root,
            weights,
        }
    }

    pub fn validate(&self) -> anyhow::Result<()> {
        ensure!(self.templates.is_sound(), "the parser's features are damaged");
        ensure!(self.moves.is_sound(&self.relations), "the parser's transitions are damaged");
        ensure!(self.weights.is_sound(&self.moves), "the parser's weights are damaged");
        Ok(())
    }

    pub fn relations(&self) -> &LabelSet {
        &self.relations
    }

    /// The parts of speech it was trained on. It parses text without them badly.
    pub fn tags(&self) -> &LabelSet {
        &self.tags
    }

    /// Parses the given sentences of `treebank`, or all of them.
    pub fn parse(
        &self,
        treebank: &Treebank,
        sentences: Option<&[usize]>,
        control: &Control,
    ) -> Result<Vec<Parse>, Cancelled> {
        let trees: Vec<_> = match sentences {
            Some(chosen) => chosen.iter().map(|&index| &treebank.sentences[index]).collect(),
            None => treebank.sentences.iter().collect(),
        };
        let features = Features::new(&self.templates);
        let mut scratch = Scratch { state: State::default(), features, scores: Scores::default() };
        let parses = trees.into_iter().map(|tree| {
            control.check()?;
            Ok(Parse { arcs: self.parse_words(&tree.words, &mut scratch) })
        });
        parses.collect()
    }

    /// Puts the parses in each sentence's `result`, beside the tags it had, and returns their
    /// score against the arcs it had.
    pub fn predict(&self, corpus: &mut Corpus, control: &Control) -> anyhow::Result<ArcCounts> {
        let parses = self.parse(&Treebank::new(&[corpus])?, None, control)?;
        let mut score = ArcCounts::default();
        for (sentence, parse) in corpus.sentences.iter_mut().zip(&parses) {
            let result = sentence.result_mut();
            for (token, &(head, relation)) in parse.arcs.iter().enumerate() {
                let relation = corpus.layers[LayerId::ARC].intern(self.relations.name(relation))?;
                let before = result.head(token).zip(result.label(token, LayerId::ARC));
                score.arcs += u32::from(before.is_some());
                score.right_arcs += u32::from(before == Some((head, relation)));
                result.set_head(token, Some(head));
                result.set_label(token, LayerId::ARC, Some(relation));
            }
        }
        Ok(score)
    }

    fn parse_words(&self, words: &[Word], scratch: &mut Scratch) -> Vec<(Head, Label)> {
        let Scratch { state, features, scores } = scratch;
        state.reset(words.len());
        while !state.is_final() {
            let chosen = state.forced_move(&self.moves).unwrap_or_else(|| {
                features.extract(state, words);
                self.weights.score(features, &self.moves, state.valid_kinds(), scores);
                scores.best(&self.moves, state.valid_kinds())
            });
            state.apply(self.moves.get(chosen));
            if self.single_root {
                state.put_back_extra_root();
            }
        }
        let mut links = state.links();
        deprojectivize(&mut links);
        let arc = |link: Link| Some((link.conll_head(words.len()), link.relation?.label));
        links.into_iter().filter_map(arc).collect()
    }
}
