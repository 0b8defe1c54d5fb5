mod checks;
mod costs;
#[cfg(feature = "encoders")]
mod encoders;
mod models;
mod plans;
mod runs;
mod votes;

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result};

use super::*;
use crate::control::Control;
use crate::corpus::testing::trees;
use crate::corpus::{Corpus, LayerId, TokenId};

const TRAIN: [&str; 6] = [
    "the/DET/2/det dog/NOUN/3/subj runs/VERB/0/root",
    "a/DET/2/det cat/NOUN/3/subj eats/VERB/0/root fish/NOUN/3/obj",
    "dogs/NOUN/2/subj run/VERB/0/root",
    "the/DET/2/det run/NOUN/3/subj ends/VERB/0/root",
    "cats/NOUN/2/subj see/VERB/0/root the/DET/4/det dog/NOUN/2/obj",
    "big/ADJ/2/mod dogs/NOUN/3/subj eat/VERB/0/root",
];
const TEST: [&str; 2] = [
    "the/DET/2/det cat/NOUN/3/subj runs/VERB/0/root",
    "a/DET/3/det big/ADJ/3/mod zebra/NOUN/4/subj eats/VERB/0/root",
];
/// Two annotators who split on `stone` (NOUN or ADJ) and on `fish` (NOUN or VERB, obj or subj).
const DOUBLE: [&[&str]; 2] = [
    &["a/DET/3/det stone/NOUN/3/mod wall/NOUN/0/root", "go/VERB/0/root fish/NOUN/1/obj"],
    &["a/DET/3/det stone/ADJ/3/mod wall/NOUN/0/root", "go/VERB/0/root fish/VERB/1/subj"],
];

/// Data sets by name, as the window has them.
struct Memory {
    corpora: HashMap<&'static str, Arc<Corpus>>,
    debatable: Vec<(TokenId, LayerId)>,
}

impl Memory {
    fn new() -> Self {
        let memory = Self { corpora: HashMap::new(), debatable: Vec::new() };
        let memory = memory.with("train", trees(&[&TRAIN])).with("test", trees(&[&TEST]));
        memory.with("double", trees(&DOUBLE))
    }

    fn with(mut self, name: &'static str, corpus: Corpus) -> Self {
        self.corpora.insert(name, Arc::new(corpus));
        self
    }

    fn prepare(&mut self, plan: &Plan) -> Result<Experiment> {
        Experiment::prepare(plan, self, &Control::default())
    }

    fn finish(&mut self, plan: &Plan) -> Finished {
        let options = Options { threads: 1, keep_models: true };
        self.prepare(plan).unwrap().run(options, &Control::default(), &|_| {}).unwrap()
    }

    fn refusal(&mut self, plan: &Plan) -> String {
        format!("{:#}", self.prepare(plan).err().unwrap())
    }
}

impl Loader for Memory {
    fn labelled(&mut self, name: &str) -> Result<Arc<Corpus>> {
        self.corpora.get(name).cloned().context("no such data")
    }

    fn agreement(&mut self, names: &[String]) -> Result<AgreementSample> {
        let debatable = self.debatable.iter().copied().collect();
        Ok(AgreementSample { corpus: self.labelled(&names[0])?, debatable })
    }

    fn text(&mut self, _: &str) -> Result<String> {
        Ok("Nominal = NOUN ADJ DET\nVerbal = VERB".to_owned())
    }
}

fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(ToString::to_string).collect()
}

fn plan(task: Task) -> Plan {
    let (train, test, agreement) = (names(&["train"]), names(&["test"]), names(&["double"]));
    Plan { train, test, agreement, seeds: 3, epochs: 4, ..Plan::new(task) }
}

fn chunking(given_tags: bool) -> Downstream {
    let (train, test) = ("chunks".to_owned(), "chunks".to_owned());
    Downstream { task: SpanTask::Chunking, train, test, clusters: None, given_tags }
}

fn each_learner() -> [Plan; 3] {
    let svm = Plan { learner: Learner::Svm, ..plan(Task::Tagger) };
    [plan(Task::Tagger), plan(Task::Parser), svm]
}
