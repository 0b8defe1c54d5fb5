//! The results of the downstream tasks, over all seeds.

use super::inputs::short_names;
use super::stats::{SpanCounts, SpanScores, mean};
use super::system::compared_with;
use super::{DownstreamRow, Experiment, Gap, Run, SpanTask};

/// The row for the test file's own tags.
const GIVEN_TAGS: &str = "given tags";

fn f1_by_seed(by_seed: &[&SpanScores]) -> Vec<f64> {
    by_seed.iter().map(|scores| scores.overall.f1().unwrap_or(0.0)).collect()
}

/// By task, then by system.
pub(super) fn downstream_rows(experiment: &Experiment, runs: &[Run]) -> Vec<DownstreamRow> {
    let tests: Vec<_> = experiment.plan.downstream().iter().map(|task| task.test.clone()).collect();
    let mut rows = Vec::new();
    for (at, (data, test)) in experiment.downstream.iter().zip(short_names(&tests)).enumerate() {
        let of = |system: usize| -> Vec<_> {
            let own = runs.iter().filter(|run| run.id.system == system);
            own.map(|run| &run.downstream[at]).collect()
        };
        rows.extend(
            data.on_given_tags.iter().map(|it| row(data.plan.task, &test, GIVEN_TAGS, &[it], None)),
        );
        for (system, named) in experiment.plan.systems.iter().enumerate() {
            let against =
                compared_with(&experiment.plan.systems, system).map(|other| f1_by_seed(&of(other)));
            let change = against.map(|other| Gap::between(&f1_by_seed(&of(system)), &other));
            rows.push(row(data.plan.task, &test, &named.name, &of(system), change));
        }
    }
    rows
}

fn row(
    task: SpanTask,
    test: &str,
    system: &str,
    by_seed: &[&SpanScores],
    change: Option<Gap>,
) -> DownstreamRow {
    let overall = |measure: fn(SpanCounts) -> Option<f64>| {
        mean(by_seed.iter().map(|scores| measure(scores.overall).unwrap_or(0.0)))
    };
    let mut types: Vec<_> = by_seed[0].by_type.iter().filter(|(_, it)| it.gold > 0).collect();
    types.sort_by_key(|(_, counts)| std::cmp::Reverse(counts.gold));
    let f1_of = |name: &String| mean(by_seed.iter().filter_map(|it| it.by_type.get(name)?.f1()));
    DownstreamRow {
        task,
        test: test.to_owned(),
        system: system.to_owned(),
        precision: overall(SpanCounts::precision),
        recall: overall(SpanCounts::recall),
        f1: overall(SpanCounts::f1),
        change,
        by_type: types.into_iter().map(|(name, _)| (name.clone(), f1_of(name))).collect(),
    }
}
