//! One sentence of training, told in names, for the Teach view.

use super::Trainer;
use super::weights::Row;
use crate::corpus::Label;

#[derive(Debug, Clone, PartialEq)]
pub struct TaggerStep {
    /// From 1.
    pub epoch: usize,
    pub words: Vec<String>,
    /// `None` where the token has no tag, and is not learnt from.
    pub gold: Vec<Option<String>>,
    /// As decoded in training: with the margin, and with ties going against the gold tag.
    pub predicted: Vec<String>,
    pub mistakes: Vec<WrongTag>,
}

/// A wrongly tagged token. `gold` and `predicted` are the cell that γ was looked up in.
#[derive(Debug, Clone, PartialEq)]
pub struct WrongTag {
    pub token: usize,
    pub gold: String,
    pub predicted: String,
    pub gamma: f32,
    /// In the order in which they moved.
    pub moved: Vec<Moved>,
}

/// The weight of one feature for one tag.
#[derive(Debug, Clone, PartialEq)]
pub struct Moved {
    /// Such as `ends in “ing”` or `after DET`.
    pub feature: String,
    pub tag: String,
    pub before: f32,
    pub after: f32,
}

impl Trainer {
    /// Learns from the next sentence exactly as [`Trainer::epoch`] does. `None` without sentences.
    pub fn step(&mut self) -> Option<TaggerStep> {
        let mut changes = Vec::new();
        let sentence = self.learn_next(|change| changes.push(change))?;
        let name = |tag: Label| self.data.tags()[tag.index()].clone();
        let (gold, first_token) = (&self.right, self.data.encoded.tokens(sentence).start);
        let mistakes = changes.chunk_by(|a, b| a.token == b.token).filter_map(|changes| {
            let token = changes[0].token;
            let (gold, predicted) = (gold[token]?, self.predicted[token]);
            let moved = changes.iter().map(|change| Moved {
                feature: self.describe(change.row),
                tag: name(change.tag),
                before: change.before,
                after: change.after,
            });
            Some(WrongTag {
                token,
                gold: name(gold),
                predicted: name(predicted),
                gamma: self.gamma(first_token + token, gold, predicted),
                moved: moved.collect(),
            })
        });
        let forms = &self.data.corpus.sentences[sentence].forms;
        Some(TaggerStep {
            epoch: (self.steps as usize).div_ceil(self.order.len()),
            words: forms.iter().map(ToString::to_string).collect(),
            gold: gold.iter().map(|tag| tag.map(name)).collect(),
            predicted: self.predicted.iter().copied().map(name).collect(),
            mistakes: mistakes.collect(),
        })
    }

    fn describe(&self, row: Row) -> String {
        let tags = self.data.tags();
        match (row, row.index().checked_sub(Row::first_feature(tags.len()).index())) {
            (_, Some(feature)) => {
                let (template, text) = &self.data.features()[feature];
                template.describe(text)
            }
            (Row::START, _) => "first in the sentence".to_owned(),
            (Row::END, _) => "last in the sentence".to_owned(),
            _ => format!("after {}", tags[row.index() - Row::after(0).index()]),
        }
    }
}
