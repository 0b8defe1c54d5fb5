//! A run's tallies as points on the curves.

use super::curves::Pairing;
use super::scoring::ScoreTally;
use super::system::compared_with;
use super::{Experiment, Metric, Point, RunId};

/// `tallies` has one for the training data, and then one for each test.
pub(super) fn points(
    experiment: &Experiment,
    id: RunId,
    x: u32,
    tallies: &[ScoreTally],
) -> Vec<Point> {
    let plan = &experiment.plan;
    let training_name = experiment.inputs.train.name.as_str();
    let names = std::iter::once(training_name).chain(experiment.test_names());
    let mut metrics = vec![experiment.metric()];
    if experiment.metric() == Metric::Las {
        metrics.push(Metric::Uas);
    }
    metrics.extend([Metric::Agreement, Metric::WeightedError]);
    let runs_per_seed = if plan.is_cross_validation() { plan.splits_per_seed() } else { 1 };
    let against = compared_with(&plan.systems, id.system);
    let mut points = Vec::new();
    for (set, (name, tally)) in names.zip(tallies).enumerate() {
        for &metric in &metrics {
            let weight = tally.weight(metric);
            // An empty fold still counts towards its seed being complete.
            if weight == 0.0 && runs_per_seed == 1 {
                continue;
            }
            points.push(Point {
                system: plan.systems[id.system].name.clone(),
                data: name.to_owned(),
                metric,
                x,
                score: tally.score_by(metric),
                rank: (set, id.system),
                pairing: Pairing { repeat: id.repeat, against, runs_per_seed, weight },
            });
        }
    }
    points
}
