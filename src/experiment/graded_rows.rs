//! Expected agreement and γ-weighted error over all seeds, each paired with the baseline's.

use super::scoring::{ScoreTally, TRAINING};
use super::stats::{mean, paired_t};
use super::system::{compared_with, control_of};
use super::{Experiment, Gap, GradedScore, Loss, Metric, ResultRow};

/// By system, test set and seed.
pub(super) type Tallies<'a> = [Vec<&'a [ScoreTally]>];

/// Fills in the row of `system` for the mean over `tests`, if each of them has the score.
pub(super) fn add_graded_scores(
    row: &mut ResultRow,
    experiment: &Experiment,
    tallies: &Tallies,
    system: usize,
    tests: &[usize],
) {
    let plan = &experiment.plan;
    let graded = |metric: Metric| {
        if tests.iter().any(|&test| tallies[system][test][0].items(metric) == 0) {
            return None;
        }
        let by_seed = |system: usize| -> Vec<f64> {
            let score = |seed: usize| {
                mean(tests.iter().map(|&test| tallies[system][test][seed].score_by(metric)))
            };
            (0..plan.seeds).map(score).collect()
        };
        let scores = by_seed(system);
        let against = compared_with(&plan.systems, system).map(by_seed);
        let control = control_of(&plan.systems, system, plan.first_weighted()).map(by_seed);
        let mut p = None;
        // Agreement is what `votes` aims at, so only there does it make a claim to be tested.
        if let Some(against) = &against
            && metric == Metric::Agreement
            && plan.systems[system].loss == Loss::Votes
        {
            p = paired_t(&scores, against).map(|test| test.p);
        }
        Some(GradedScore {
            tokens: tests.iter().map(|&test| tallies[system][test][0].items(metric)).sum(),
            mean: mean(scores.iter().copied()),
            change: against.map(|other| Gap::between(&scores, &other)),
            against_shuffled: control.map(|other| Gap::between(&scores, &other)),
            p,
            scores,
        })
    };
    row.weighted_error = graded(Metric::WeightedError);
    row.agreement = graded(Metric::Agreement);
    if row.agreement.is_some() {
        let set_of = |test: usize| if plan.is_cross_validation() { TRAINING } else { test + 1 };
        let ceilings = tests.iter().filter_map(|&test| experiment.graded.ceilings(set_of(test)));
        let ceilings: Vec<_> = ceilings.collect();
        if ceilings.len() == tests.len() {
            row.annotator_agreement = Some(mean(ceilings.iter().map(|it| it.annotators)));
            let best: Option<Vec<_>> = ceilings.iter().map(|it| it.best_possible).collect();
            row.best_agreement = best.map(mean);
        }
    }
}
