//! A run's tallies as points on the curves.

use super::scoring::Tally;
use super::{Experiment, Metric, Point, RunId};

/// `tallies` has one for the training data, and then one for each test.
pub(super) fn points(experiment: &Experiment, id: RunId, x: u32, tallies: &[Tally]) -> Vec<Point> {
    let training_name = experiment.inputs.train.name.as_str();
    let names = std::iter::once(training_name).chain(experiment.test_names());
    let mut points = Vec::new();
    for (set, (name, tally)) in names.zip(tallies).enumerate() {
        if tally.tokens == 0 {
            continue;
        }
        let point = |metric, score| Point {
            system: experiment.plan.systems[id.system].name.clone(),
            data: name.to_owned(),
            metric,
            x,
            score,
            rank: (set, id.system),
        };
        points.push(point(experiment.metric(), tally.score()));
        if experiment.metric() == Metric::Las {
            points.push(point(Metric::Uas, tally.share(tally.attached)));
        }
    }
    points
}
