//! A closer look at the first seed's models: their confusions, their weights, where they differ.

use std::collections::BTreeMap;

use super::scoring::TokenAnswer;
use super::system::compared_with;
use super::weight_sizes::WeightSizes;
use super::{
    Differences, DifferingToken, Example, Experiment, Histogram, Loss, ModelConfusion, Run,
};

const MAX_EXAMPLES: usize = 50;

impl Experiment {
    pub(super) fn histograms(&self, runs: &[Run]) -> Vec<Histogram> {
        let all = runs.iter().filter_map(|run| Some((run.id.system, run.weights.as_ref()?)));
        let widest = all.clone().map(|(_, sizes)| sizes.width_exponent).max().unwrap_or(0);
        let histogram = |(system, sizes): (usize, &WeightSizes)| {
            let merged = sizes.counts.chunks(1 << (widest - sizes.width_exponent).min(16));
            let mut counts: Vec<u64> = merged.map(|bins| bins.iter().sum()).collect();
            counts.truncate(counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
            let (system, bin_width) = (self.plan.systems[system].name.clone(), 2f32.powi(widest));
            Histogram { system, mean: sizes.mean, sd: sizes.sd, bin_width, counts }
        };
        all.map(histogram).collect()
    }

    /// Data set, sentence and answers, in the same order for every system.
    fn answers_of<'a>(
        &'a self,
        runs: &'a [Run],
        system: usize,
    ) -> impl Iterator<Item = (usize, u32, &'a [TokenAnswer])> {
        let own = runs.iter().filter(move |run| run.id.system == system);
        own.flat_map(|run| &run.answers).flat_map(|(selection, answers)| {
            let sentences = self.scorer.by_sentence(selection, answers);
            sentences.map(|(sentence, answers)| (selection.set, sentence, answers))
        })
    }

    fn gold(&self, set: usize, sentence: u32) -> &[Option<TokenAnswer>] {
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
            ModelConfusion { system: self.plan.systems[system].name.clone(), cells }
        };
        (0..self.plan.systems.len()).map(confusion).collect()
    }

    pub(super) fn differences(&self, runs: &[Run]) -> Vec<Differences> {
        let claims =
            (0..self.plan.systems.len()).filter(|&it| self.plan.systems[it].loss != Loss::Shuffled);
        let pairs =
            claims.filter_map(|system| Some((system, compared_with(&self.plan.systems, system)?)));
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
            system: self.plan.systems[system].name.clone(),
            against: self.plan.systems[against].name.clone(),
            sentences: found.len(),
            fixed,
            broken,
            examples: examples.collect(),
        }
    }

    fn example(&self, set: usize, sentence: u32, tokens: &[(usize, [TokenAnswer; 3])]) -> Example {
        let data = set.checked_sub(1).map_or(&self.inputs.train, |test| &self.inputs.tests[test]);
        let words = &data.corpus.sentences[sentence as usize].forms;
        let read = |TokenAnswer(label, head): TokenAnswer| {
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
