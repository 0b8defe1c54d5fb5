//! The files of the plan that the window shows.

use std::path::{Path, PathBuf};

use anyhow::Result;
use itertools::chain;

use crate::app::file_purpose::{DownstreamFile, PlanSlot};
use crate::app::project_data::ProjectData;
use crate::experiment::{Loss, Plan, Protocol, Task};
use crate::operations::open::Input;
use crate::operations::train::{self, Train};
use crate::project::Project;
use crate::sample::{self, Sample};

/// A plan names the open project by its path, so that the command line can run it too.
pub fn training_beside(data: Option<&ProjectData>) -> Train {
    Train { open_project: data.map(|data| Input::of_project(&data.project)), ..Train::default() }
}

pub fn name_of(path: &Path) -> String {
    match path.to_str().filter(|name| sample::source(name).is_some()) {
        Some(built_in) => built_in.to_owned(),
        None => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).display().to_string(),
    }
}

pub fn file_name(name: &str) -> String {
    let own = Path::new(name).file_name().map_or(name.into(), |own| own.to_string_lossy());
    if name.starts_with(sample::PREFIX) {
        format!("{own} (model-labelled sample)")
    } else {
        own.into_owned()
    }
}

pub fn sample_of(task: Task) -> Sample {
    match task {
        Task::Tagger => Sample::Tweets,
        Task::Parser => Sample::Trees,
        Task::Spans | Task::Classifier => Sample::Entities,
    }
}

pub fn sample_plan(task: Task) -> Plan {
    let files = |parts: &[&str]| parts.iter().map(|part| sample_of(task).file(part)).collect();
    Plan {
        train: files(&["train"]),
        test: files(&["test"]),
        agreement: files(&["pass-a", "pass-b"]),
        ..Plan::new(task)
    }
}

/// One that runs as it is: folds of the project, learnt from its votes while cases are open.
/// A sample with every case decided has training files of its own.
pub fn first_plan(task: Task, project: Option<&Project>) -> Plan {
    let fits = |project: &&Project| task.can_learn_from(&project.state().corpus);
    let Some(project) = project.filter(fits) else { return sample_plan(task) };
    let (own, of_sample) = (vec![name_of(project.path())], sample_plan(task));
    let has_open_cases = project.state().open_count() > 0;
    if project.origin().names == of_sample.agreement && !has_open_cases {
        return Plan { agreement: own, ..of_sample };
    }
    let mut plan = Plan::new(task);
    let corpus = &project.state().corpus;
    if let [first, _, ..] = task.named_layers_in(corpus)[..] {
        plan.layer_name = Some(corpus.layers[first].name.to_string());
    }
    if has_open_cases {
        plan.learn_open_cases();
    }
    Plan {
        train: own.clone(),
        agreement: own,
        protocol: Protocol::CrossValidation,
        bootstrap: false,
        seeds: plan.seeds.min(10),
        ..plan
    }
}

/// Names relative to the plan's folder are made absolute.
pub fn read_plan(path: &Path) -> Result<Plan> {
    let mut plan = train::read_plan(path)?;
    for name in file_names(&mut plan) {
        if let Some(beside) =
            path.parent().map(|folder| folder.join(&*name)).filter(|beside| beside.exists())
        {
            *name = name_of(&beside);
        }
    }
    Ok(plan)
}

/// A list keeps the files that it has.
pub fn add_files(
    plan: &mut Plan,
    slot: PlanSlot,
    paths: &[PathBuf],
    offered_training_data: &mut Vec<String>,
) {
    let names: Vec<_> = paths.iter().map(|path| name_of(path)).collect();
    let first = names.first().cloned().unwrap_or_default();
    let extend = |list: &mut Vec<String>| {
        list.retain(|name| !names.contains(name));
        list.extend(names.clone());
    };
    match slot {
        PlanSlot::Train
            if plan.train.is_empty() && !std::mem::take(offered_training_data).is_empty() =>
        {
            // `votes` was offered for the project's open cases, and these files may have none.
            if plan.first_weighted() == Some(Loss::Votes) {
                plan.set_losses(Plan::new(plan.task).losses);
            }
            (plan.train, plan.layer_name, plan.majority) = (names, None, false);
        }
        PlanSlot::Train => extend(&mut plan.train),
        PlanSlot::Test => {
            extend(&mut plan.test);
            if plan.protocol == Protocol::CrossValidation {
                (plan.protocol, plan.seeds) =
                    (Protocol::TestSets, Plan::with_learner(plan.task, plan.learner).seeds);
            }
        }
        PlanSlot::Agreement => plan.agreement = names,
        PlanSlot::Hierarchy => plan.hierarchy = Some(first),
        PlanSlot::Downstream(at, file) => match (plan.downstream.get_mut(at), file) {
            (Some(task), DownstreamFile::Train) => task.train = first,
            (Some(task), DownstreamFile::Test) => task.test = first,
            (Some(task), DownstreamFile::Clusters) => task.clusters = Some(first),
            (None, _) => {}
        },
    }
}

/// Every name in the plan that can stand for a file.
pub fn file_names(plan: &mut Plan) -> impl Iterator<Item = &mut String> {
    let Plan { train, test, agreement, hierarchy, downstream, .. } = plan;
    let of_tasks = downstream
        .iter_mut()
        .flat_map(|task| chain!([&mut task.train, &mut task.test], &mut task.clusters));
    chain!(train, test, agreement, hierarchy, of_tasks)
}
