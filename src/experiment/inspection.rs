//! A closer look at the first seed's models: their confusions, their weights, where they differ.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::scoring::Answer;
use super::{
    Differences, DifferingToken, Example, Experiment, Histogram, Loss, ModelConfusion, Run,
};
use crate::learn::tagger::Weights;

const BINS: usize = 64;
const MAX_EXAMPLES: usize = 50;

/// A histogram whose bin width is a power of two, so that it can be widened to match another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct WeightSizes {
    mean: f32,
    sd: f32,
    width_exponent: i32,
    counts: Vec<u64>,
}

impl WeightSizes {
    pub fn of(weights: &Weights) -> Self {
        let sizes = weights.sizes();
        let largest = sizes.iter().copied().fold(0.0, f32::max);
        let fits = |&exponent: &i32| largest < BINS as f32 * 2f32.powi(exponent);
        let width_exponent = (-10..100).find(fits).unwrap_or(100);
        let per_unit = 2f32.powi(-width_exponent);
        let mut counts = vec![0; BINS];
        let (mut sum, mut squares) = (0.0, 0.0);
        for &size in &sizes {
            counts[((size * per_unit) as usize).min(BINS - 1)] += 1;
            sum += f64::from(size);
            squares += f64::from(size * size);
        }
        let count = sizes.len().max(1) as f64;
        let sd = (squares / count - (sum / count).powi(2)).max(0.0).sqrt();
        Self { mean: (sum / count) as f32, sd: sd as f32, width_exponent, counts }
    }
}

impl Experiment {
    pub(super) fn histograms(&self, runs: &[Run]) -> Vec<Histogram> {
        let all = runs.iter().filter_map(|run| Some((run.id.system, run.weights.as_ref()?)));
        let widest = all.clone().map(|(_, sizes)| sizes.width_exponent).max().unwrap_or(0);
        let histogram = |(system, sizes): (usize, &WeightSizes)| {
            let merged = sizes.counts.chunks(1 << (widest - sizes.width_exponent).min(16));
            let mut counts: Vec<u64> = merged.map(|bins| bins.iter().sum()).collect();
            counts.truncate(counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
            let (system, bin_width) = (self.systems[system].name.clone(), 2f32.powi(widest));
            Histogram { system, mean: sizes.mean, sd: sizes.sd, bin_width, counts }
        };
        all.map(histogram).collect()
    }

    /// Data set, sentence and answers, in the same order for every system.
    fn answers_of<'a>(
        &'a self,
        runs: &'a [Run],
        system: usize,
    ) -> impl Iterator<Item = (usize, u32, &'a [Answer])> {
        let own = runs.iter().filter(move |run| run.id.system == system);
        own.flat_map(|run| &run.answers).flat_map(|(selection, answers)| {
            let sentences = self.scorer.by_sentence(selection, answers);
            sentences.map(|(sentence, answers)| (selection.set, sentence, answers))
        })
    }

    fn gold(&self, set: usize, sentence: u32) -> &[Option<Answer>] {
        let gold = &self.scorer.sets[set];
        &gold.answers[gold.tokens(sentence)]
    }

    pub(super) fn confusions(&self, runs: &[Run]) -> Vec<ModelConfusion> {
        let name = |label| self.scorer.labels.name(label).to_owned();
        let confusion = |system: usize| {
            let mut counts = BTreeMap::new();
            for (set, sentence, answers) in self.answers_of(runs, system) {
                for (gold, answer) in self.gold(set, sentence).iter().zip(answers) {
                    if let Some(gold) = gold {
                        *counts.entry((gold.0, answer.0)).or_insert(0) += 1;
                    }
                }
            }
            let mut cells: Vec<_> =
                counts.into_iter().map(|((gold, said), n)| (name(gold), name(said), n)).collect();
            cells.sort_by_key(|&(_, _, count)| std::cmp::Reverse(count));
            ModelConfusion { system: self.systems[system].name.clone(), cells }
        };
        (0..self.systems.len()).map(confusion).collect()
    }

    pub(super) fn differences(&self, runs: &[Run]) -> Vec<Differences> {
        let claims = (0..self.systems.len()).filter(|&it| self.systems[it].loss != Loss::Shuffled);
        let pairs = claims.filter_map(|system| Some((system, self.against(system)?)));
        pairs.map(|(system, against)| self.differences_of(runs, system, against)).collect()
    }

    fn differences_of(&self, runs: &[Run], system: usize, against: usize) -> Differences {
        let (mut fixed, mut broken, mut found) = (0, 0, Vec::new());
        let both = self.answers_of(runs, system).zip(self.answers_of(runs, against));
        for ((set, sentence, own), (_, _, other)) in both {
            let tokens = self.gold(set, sentence).iter().zip(own.iter().zip(other)).enumerate();
            let differing: Vec<_> = tokens
                .filter(|(_, (_, (own, other)))| own != other)
                .filter_map(|(token, (&gold, (&own, &other)))| Some((token, [gold?, other, own])))
                .collect();
            fixed += differing.iter().filter(|(_, [gold, _, own])| gold == own).count();
            broken += differing.iter().filter(|(_, [gold, other, _])| gold == other).count();
            if !differing.is_empty() {
                found.push((set, sentence, differing));
            }
        }
        let shown = found.len().min(MAX_EXAMPLES);
        let examples = (0..shown).map(|n| &found[n * found.len() / shown]);
        let examples =
            examples.map(|(set, sentence, tokens)| self.example(*set, *sentence, tokens));
        Differences {
            system: self.systems[system].name.clone(),
            against: self.systems[against].name.clone(),
            sentences: found.len(),
            fixed,
            broken,
            examples: examples.collect(),
        }
    }

    fn example(&self, set: usize, sentence: u32, tokens: &[(usize, [Answer; 3])]) -> Example {
        let data = set.checked_sub(1).map_or(&self.inputs.train, |test| &self.inputs.tests[test]);
        let words = &data.corpus.sentences[sentence as usize].forms;
        let read = |Answer(label, head): Answer| {
            let label = self.scorer.labels.name(label);
            match head.map(|head| head.token()) {
                None => label.to_owned(),
                Some(None) => format!("{label} of the root"),
                Some(Some(head)) => format!("{label} of {} ({})", words[head], head + 1),
            }
        };
        let tokens = tokens.iter().map(|&(token, answers)| {
            let [gold, baseline, weighted] = answers.map(read);
            DifferingToken { token, gold, baseline, weighted }
        });
        Example {
            test: data.name.clone(),
            sentence,
            words: words.iter().map(ToString::to_string).collect(),
            tokens: tokens.collect(),
        }
    }
}
