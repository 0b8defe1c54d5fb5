//! From all the runs of a plan to its results.

use anyhow::{Result, ensure};

use super::downstream_rows::downstream_rows;
use super::graded_rows::add_graded_scores;
use super::points::points;
use super::scoring::{ScoreTally, TRAINING};
use super::stats::{error_reduction, holm, mean, paired_t, randomization, wilcoxon};
use super::system::{compared_with, control_of};
use super::verdict::verdicts;
use super::{
    Experiment, Gap, LiveChanges, LiveCurves, Loss, Metric, Outcome, ResultRow, Run, Task,
};

/// One system on one test set, or the mean over several.
#[derive(Debug, Clone, Default)]
struct Scores {
    /// These three have a value for each seed.
    tallies: Vec<ScoreTally>,
    score: Vec<f64>,
    /// The score at each step of a learning curve; otherwise just the score.
    steps: Vec<Vec<f64>>,
    /// Each sentence's share of the score, summed over seeds.
    by_sentence: Vec<f64>,
}

fn total<'a>(tallies: impl IntoIterator<Item = &'a ScoreTally>) -> ScoreTally {
    let mut total = ScoreTally::default();
    tallies.into_iter().for_each(|&tally| total += tally);
    total
}

impl Scores {
    /// Every test set weighs the same in the score; counts of tokens add up.
    fn mean_of(tests: &[Self]) -> Self {
        let seeds = 0..tests[0].score.len();
        let steps = |seed: usize| {
            let step = |step: usize| mean(tests.iter().map(|test| test.steps[seed][step]));
            (0..tests[0].steps[seed].len()).map(step).collect()
        };
        Self {
            tallies: seeds.clone().map(|n| total(tests.iter().map(|t| &t.tallies[n]))).collect(),
            score: seeds.clone().map(|n| mean(tests.iter().map(|test| test.score[n]))).collect(),
            steps: seeds.map(steps).collect(),
            by_sentence: tests.iter().flat_map(|test| &test.by_sentence).copied().collect(),
        }
    }

    fn serious(&self) -> Vec<f64> {
        self.tallies.iter().map(|t| (t.tokens - t.correct - t.minor) as f64).collect()
    }

    fn error_reduction(&self, other: &Self) -> Option<Gap> {
        let of_seed = |(own, other): (&Vec<f64>, &Vec<f64>)| {
            let steps = own.iter().zip(other).map(|(&own, &other)| error_reduction(own, other));
            steps.collect::<Option<Vec<_>>>().map(mean)
        };
        let by_seed: Vec<_> =
            self.steps.iter().zip(&other.steps).map(of_seed).collect::<Option<_>>()?;
        Some(Gap::between(&by_seed, &vec![0.0; by_seed.len()]))
    }
}

impl Experiment {
    /// `runs` are all of [`Experiment::runs`], in any order and made anywhere.
    pub fn outcome(&self, mut runs: Vec<Run>) -> Result<Outcome> {
        runs.sort_by_key(|run| run.id);
        runs.dedup_by_key(|run| run.id);
        let wanted = self.plan.runs();
        let whole = runs.iter().map(|run| run.id).eq(wanted.iter().copied());
        ensure!(whole, "only {} of the plan's {} runs are done", runs.len(), wanted.len());

        let names = self.test_names();
        let systems = 0..self.plan.systems.len();
        let by_system: Vec<Vec<_>> = (systems.clone())
            .map(|system| (0..names.len()).map(|test| self.scores(&runs, system, test)).collect())
            .collect();
        let mut rows = Vec::new();
        for (test, name) in names.iter().enumerate() {
            let all: Vec<_> = by_system.iter().map(|tests| tests[test].clone()).collect();
            // Cross-validation has no test sets: it scores on the training data.
            let gold = self.scorer.sets.get(test + 1).unwrap_or(&self.scorer.sets[TRAINING]);
            let lenient = !gold.acceptable.is_empty();
            rows.extend(systems.clone().map(|system| self.row(system, name, &all, lenient)));
        }
        let per_test = rows.len();
        if names.len() > 1 {
            let all: Vec<_> = by_system.iter().map(|tests| Scores::mean_of(tests)).collect();
            let means = |system: usize| -> Vec<_> {
                by_system[system].iter().map(|test| mean(test.score.iter().copied())).collect()
            };

            rows.extend(systems.map(|system| {
                ResultRow {
                    p_wilcoxon: compared_with(&self.plan.systems, system).map(|other| {
                        wilcoxon(&means(system), &means(other)).map_or(1.0, |it| it.p)
                    }),
                    ..self.row(system, "all test sets", &all, false)
                }
            }));
        }
        let tallies: Vec<Vec<_>> = by_system
            .iter()
            .map(|tests| tests.iter().map(|it| &it.tallies[..]).collect())
            .collect();
        let all_tests = Vec::from_iter(0..names.len());
        for (test, rows_of_test) in rows.chunks_mut(self.plan.systems.len()).enumerate() {
            // The rows after those of the last test set are the mean over all of them.
            let tests = all_tests.get(test..=test).unwrap_or(&all_tests);
            for (system, row) in rows_of_test.iter_mut().enumerate() {
                add_graded_scores(row, self, &tallies, system, tests);
            }
        }
        correct(&mut rows, |row| {
            let of_agreement = row.agreement.as_mut().map(|agreement| &mut agreement.p);
            std::iter::once(&mut row.p).chain(of_agreement).collect()
        });
        correct(&mut rows, |row| vec![&mut row.p_sentences]);
        correct(&mut rows, |row| vec![&mut row.p_wilcoxon]);
        let overall = rows.split_off(per_test);
        let (mut curves, mut changes) = (LiveCurves::default(), LiveChanges::default());
        for run in &runs {
            let of_run =
                run.curve.iter().flat_map(|(x, tallies)| points(self, run.id, *x, tallies));
            for point in of_run {
                changes.add(&point);
                curves.add(point);
            }
        }
        Ok(Outcome {
            plan: self.plan().clone(),
            metric: self.metric(),
            systems: self.plan.systems.clone(),
            verdicts: verdicts(self.metric(), &overall, &rows),
            results: rows,
            overall,
            curves: curves.curves(),
            change_curves: changes.curves(),
            coverage: self.coverage(),
            warnings: self.warnings().to_vec(),
            downstream: downstream_rows(self, &runs),
            confusions: self.confusions(&runs),
            histograms: self.histograms(&runs),
            differences: self.differences(&runs),
        })
    }

    fn scores(&self, runs: &[Run], system: usize, test: usize) -> Scores {
        let own: Vec<_> = runs.iter().filter(|run| run.id.system == system).collect();
        let mut scores = Scores::default();
        for runs_of_seed in own.chunks(self.plan.splits_per_seed()) {
            let counted = runs_of_seed.iter().filter(|run| self.plan.counts_towards_score(run.id));
            let tally = total(counted.clone().map(|run| &run.tests()[test]));
            scores.tallies.push(tally);
            scores.score.push(tally.score_by(self.metric()));
            if self.plan.is_learning_curve() {
                scores.steps.push(
                    runs_of_seed
                        .iter()
                        .map(|run| run.tests()[test].score_by(self.metric()))
                        .collect(),
                );
            } else {
                scores.steps.push(vec![tally.score_by(self.metric())]);
            }
            for correct in counted.map(|run| &run.by_sentence[test]) {
                scores.by_sentence.resize(correct.len(), 0.0);
                for (sum, &correct) in scores.by_sentence.iter_mut().zip(correct) {
                    *sum += f64::from(correct);
                }
            }
        }
        let tokens = scores.tallies[0].tokens.max(1) as f64;
        scores.by_sentence.iter_mut().for_each(|sum| *sum /= tokens);
        scores
    }

    /// `all` has every system's scores on this test.
    fn row(&self, system: usize, test: &str, all: &[Scores], lenient: bool) -> ResultRow {
        let (named, own) = (&self.plan.systems[system], &all[system]);
        let sum = total(&own.tallies);
        let seeds = own.score.len() as f64;
        let has_categories = self.inputs.hierarchy.is_some();
        let mut row = ResultRow {
            system: named.name.clone(),
            loss: named.loss,
            regularizer: named.regularizer,
            test: test.to_owned(),
            tokens: own.tallies[0].tokens,
            mean: mean(own.score.iter().copied()),
            scores: own.score.clone(),

            ..Default::default()
        };
        if self.plan.task() == Task::Parser {
            row.uas = Some(sum.share(sum.attached));
        }
        if self.plan.task() == Task::Spans {
            let share_of = |spans: u64| Some(sum.right_spans as f64 / spans.max(1) as f64);
            (row.precision, row.recall) = (share_of(sum.predicted_spans), share_of(sum.gold_spans));
        }
        if lenient {
            row.lenient = Some(sum.share(sum.correct + sum.acceptable));
        }
        // Neither a span nor a whole text is one word.
        if sum.unseen > 0 && !self.plan.task().learns_named_layer() {
            row.oov_rate = sum.share(sum.unseen);
            row.oov = Some(sum.unseen_correct as f64 / sum.unseen as f64);
        }
        if has_categories {
            row.serious = Some(mean(own.serious()));
            row.minor = Some(sum.minor as f64 / seeds);
        }
        let Some(against) = compared_with(&self.plan.systems, system) else { return row };
        let other = &all[against];
        let Gap { delta, interval } = Gap::between(&own.score, &other.score);
        (row.delta, row.interval) = (Some(delta), interval);
        row.against = Some(self.plan.systems[against].name.clone());
        row.error_reduction = own.error_reduction(other);
        if has_categories {
            row.serious_change = Some(Gap::between(&own.serious(), &other.serious()));
        }
        // `shuffled` is there to be compared with, and makes no claim of its own.
        if named.loss != Loss::Shuffled {
            row.p = paired_t(&own.score, &other.score).map(|test| test.p);
            let seed = self.plan.first_seed.into();
            // The test adds up each sentence's share of the score, and F1 is no such sum.
            if self.metric() != Metric::SpanF1 {
                row.p_sentences = Some(randomization(&own.by_sentence, &other.by_sentence, seed));
            }
        }
        if let Some(shuffled) = control_of(&self.plan.systems, system, self.plan.first_weighted()) {
            row.against_shuffled = Some(Gap::between(&own.score, &all[shuffled].score));
        }
        row
    }
}

/// Holm's correction over all the p values that `p` finds in the rows.
fn correct(rows: &mut [ResultRow], p: impl Fn(&mut ResultRow) -> Vec<&mut Option<f64>>) {
    let controls = rows.iter_mut().filter(|row| row.loss == Loss::Shuffled);
    controls.flat_map(&p).for_each(|p| *p = None);
    let family: Vec<_> = rows.iter_mut().flat_map(&p).flatten().collect();
    let corrected = holm(&family.iter().map(|p| **p).collect::<Vec<_>>());
    family.into_iter().zip(corrected).for_each(|(p, corrected)| *p = corrected);
}
