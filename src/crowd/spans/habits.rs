//! How each annotator marks spans: whether they say O, B or I, and which labels they give.

use super::stretches::{BioState, SpanBallots};
use crate::crowd::confusions::add;
use crate::crowd::probabilities::normalise;

/// This many imagined tokens pull each row of an annotator's prefixes towards the crowd's.
const PREFIXES_FOR_THE_CROWD: f32 = 5.0;
/// This many imagined spans do so for each row of their labels.
const LABELS_FOR_THE_CROWD: f32 = 3.0;
/// A span's label is chosen once, so its later tokens repeat that choice more than they add to it.
const WEIGHT_OF_A_REPEATED_LABEL: f32 = 0.5;
const MIN_PROBABILITY: f32 = 1e-6;
const PREFIXES: usize = 3;

/// One annotator's tag on one token.
#[derive(Debug, Clone, Copy)]
pub struct Said {
    pub annotator: usize,
    pub state: BioState,
}

/// Expected counts.
pub struct Tally {
    label_count: usize,
    /// By annotator, true prefix and the prefix said. Labels share it, so that it fills quickly.
    prefixes: Vec<f32>,
    /// By annotator, true label or none, and the label said.
    labels: Vec<f32>,
}

/// Logarithms of probabilities, in the places of the counts.
pub struct Habits(Tally);

impl Tally {
    pub fn new(ballots: &SpanBallots) -> Self {
        let (annotators, label_count) = (ballots.unmarked_tokens_seen.len(), ballots.label_count);
        let mut tally = Self {
            label_count,
            prefixes: vec![0.0; annotators * PREFIXES * PREFIXES],
            labels: vec![0.0; annotators * (label_count + 1) * label_count],
        };
        for (annotator, &seen) in ballots.unmarked_tokens_seen.iter().enumerate() {
            tally.add(Said { annotator, state: BioState::Outside }, BioState::Outside, seen as f32);
        }
        tally
    }

    fn label_index(&self, said: Said, truth: BioState) -> Option<usize> {
        let row =
            said.annotator * (self.label_count + 1) + truth.label().unwrap_or(self.label_count);
        Some(row * self.label_count + said.state.label()?)
    }

    pub fn add(&mut self, said: Said, truth: BioState, probability: f32) {
        self.prefixes[prefix_index(said, truth)] += probability;
        if let (BioState::Begin(_), Some(index)) = (said.state, self.label_index(said, truth)) {
            self.labels[index] += probability;
        }
    }

    pub fn into_habits(mut self) -> Habits {
        estimate(&mut self.prefixes, (PREFIXES, PREFIXES), PREFIXES_FOR_THE_CROWD);
        estimate(&mut self.labels, (self.label_count + 1, self.label_count), LABELS_FOR_THE_CROWD);
        Habits(self)
    }
}

fn prefix_index(said: Said, truth: BioState) -> usize {
    (said.annotator * PREFIXES + truth.prefix()) * PREFIXES + said.state.prefix()
}

/// Turns each annotator's table of counts into logarithms of probabilities, row by row.
fn estimate(tables: &mut [f32], (rows, columns): (usize, usize), imagined_votes: f32) {
    // Until the counts say otherwise, people are taken to say what is true.
    let mut crowd = vec![1.0 / columns as f32; rows * columns];
    (0..columns).for_each(|column| crowd[column * columns + column] += 2.0);
    tables.chunks_exact(rows * columns).for_each(|own| add(&mut crowd, own));
    crowd.chunks_exact_mut(columns).for_each(normalise);
    for (own, usual) in tables.chunks_exact_mut(columns).zip(crowd.chunks_exact(columns).cycle()) {
        let total = own.iter().sum::<f32>() + imagined_votes;
        for (count, usual) in own.iter_mut().zip(usual) {
            *count = ((*count + imagined_votes * usual) / total).max(MIN_PROBABILITY).ln();
        }
    }
}

impl Habits {
    pub fn log_probability(&self, said: Said, truth: BioState) -> f32 {
        let of_label = self.0.label_index(said, truth).map_or(0.0, |index| self.0.labels[index]);
        let weight =
            if matches!(said.state, BioState::Begin(_)) { 1.0 } else { WEIGHT_OF_A_REPEATED_LABEL };
        self.0.prefixes[prefix_index(said, truth)] + weight * of_label
    }
}
