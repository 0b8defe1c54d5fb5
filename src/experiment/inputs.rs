//! A plan's files, loaded by whoever knows where they are.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;

use super::checked_plan::AgreementSource;
use super::votes::{Votes, let_consensus_stand, take_most_voted_tags};
use super::{CheckedPlan, Task};
use crate::corpus::{Corpus, Label, LayerId, Remark, Sentence, TokenId, TokenLabels};
use crate::learn::tagger::Hierarchy;

/// Learners use no other layers.
pub(super) const LEARNT_LAYERS: [LayerId; 3] = [LayerId::TAG, LayerId::XPOS, LayerId::ARC];

/// Turns the names in a plan into data.
pub trait Loader {
    /// One set of labels, read through [`Sentence::gold`]. A missing label is neither learnt nor
    /// scored.
    fn labelled(&mut self, name: &str) -> Result<Arc<Corpus>>;

    /// Like [`Loader::labelled`] for all of `names`, but with the work of several annotators on
    /// one text side by side. A sentence's result, if it has one, is what stands.
    fn annotated(&mut self, names: &[String]) -> Result<Vec<Annotated>> {
        let part =
            |name: &String| Ok(Annotated { name: name.clone(), corpus: self.labelled(name)? });
        names.iter().map(part).collect()
    }

    /// The work of two or more annotators, aligned.
    fn agreement(&mut self, names: &[String]) -> Result<Agreement>;

    /// A hierarchy, or Brown clusters.
    fn text(&mut self, name: &str) -> Result<String>;
}

/// One or several of a plan's inputs, read as one corpus.
#[derive(Debug, Clone)]
pub struct Annotated {
    pub name: String,
    pub corpus: Arc<Corpus>,
}

#[derive(Debug, Clone)]
pub struct Agreement {
    pub corpus: Arc<Corpus>,
    pub debatable: FxHashSet<(TokenId, LayerId)>,
}

/// Labelled sentences, with the layer that is learnt from them or scored on them.
#[derive(Debug, Clone)]
pub(super) struct DataSet {
    pub name: String,
    pub corpus: Arc<Corpus>,
    /// The layer of its tags, also when it is trees that are learnt.
    pub tags: LayerId,
    pub votes: Arc<Votes>,
}

impl DataSet {
    /// One for each file, except that the files of annotators whose votes are learnt make one.
    fn load(plan: &CheckedPlan, files: &[String], loader: &mut impl Loader) -> Result<Vec<Self>> {
        if plan.learns_votes() {
            return loader
                .annotated(files)?
                .into_iter()
                .map(|part| Self::new(plan, part))
                .collect();
        }
        let load = |name: &String| {
            Self::new(plan, Annotated { name: name.clone(), corpus: loader.labelled(name)? })
        };
        files.iter().map(load).collect()
    }

    fn new(plan: &CheckedPlan, Annotated { name, mut corpus }: Annotated) -> Result<Self> {
        let tags = tag_layer(plan, &corpus);
        if plan.learns_votes() {
            let corpus = Arc::make_mut(&mut corpus);
            for sentence in &mut corpus.sentences {
                let_consensus_stand(sentence, &LEARNT_LAYERS);
            }
            if plan.task() == Task::Parser {
                take_most_voted_tags(corpus, tags)?;
            }
        }
        let mut set = Self { name, corpus, tags, votes: Arc::default() };
        set.votes = Arc::new(votes_of(std::slice::from_ref(&set), plan.task())?);
        let shares = &set.votes.learnt;
        let is_learnt = |token: usize| {
            !shares.of(token).is_empty() && (plan.learns_votes() || !shares.is_disputed(token))
        };
        let needed = if plan.task() == Task::Parser { "a head and a relation" } else { "a tag" };
        ensure!((0..shares.token_count()).any(is_learnt), "{}: no token has {needed}", set.name);
        Ok(set)
    }

    fn has_unmerged_annotators(&self) -> bool {
        self.corpus.sentences.iter().any(|it| it.result.is_none() && it.annotations.len() > 1)
    }

    /// Says what of its annotators' work a plan without the loss `votes` does not learn.
    fn pointer_to_votes(&self) -> Option<String> {
        let name = &self.name;
        if self.has_unmerged_annotators() && self.votes.has_several_annotators() {
            return Some(format!(
                "{name}: only each sentence's first annotator is learnt from; \
                 the loss votes learns from all of them"
            ));
        }
        match self.votes.open_count() {
            0 => None,
            open => Some(format!(
                "{name}: disputed cases are skipped ({open}); the loss votes learns from them"
            )),
        }
    }

    /// The layer whose labels are predicted.
    pub fn target(&self, task: Task) -> LayerId {
        if task == Task::Parser { LayerId::ARC } else { self.tags }
    }
}

fn votes_of(sets: &[DataSet], task: Task) -> Result<Votes> {
    let mut votes = Votes::default();
    for set in sets {
        votes.add(&set.corpus, set.target(task)).with_context(|| set.name.clone())?;
    }
    Ok(votes)
}

/// Gives the training data the labels that only a minority chose, and its votes the same numbers.
fn adopt_voted_labels(train: &mut DataSet, task: Task) -> Result<()> {
    let votes = &train.votes;
    ensure!(
        votes.given.iter().any(|own| !own.is_empty())
            || votes.learnt.iter().any(|own| own.len() > 1),
        "the loss votes needs training data that several annotators have labelled, \
         and nothing in this has two votes"
    );
    let layer = train.target(task);
    let labels = &mut Arc::make_mut(&mut train.corpus).layers[layer].labels;
    train.votes = Arc::new(votes.renumbered(labels)?);
    Ok(())
}

/// The plan's layer, or else the one that the corpus has.
pub(super) fn tag_layer(plan: &CheckedPlan, corpus: &Corpus) -> LayerId {
    match plan.tagging().and_then(|tagging| tagging.column) {
        Some(wanted) if !corpus.labels(wanted.layer()).is_empty() => wanted.layer(),
        _ => corpus.tag_layer().unwrap_or(LayerId::TAG),
    }
}

#[derive(Debug, Clone)]
pub(super) struct Inputs {
    /// All training files as one.
    pub train: DataSet,
    pub tests: Vec<DataSet>,
    pub agreement: Option<Agreement>,
    pub hierarchy: Option<Hierarchy>,
    pub warnings: Vec<String>,
}

impl Inputs {
    /// The training data, then each test set.
    pub fn sets(&self) -> impl Iterator<Item = &DataSet> {
        std::iter::once(&self.train).chain(&self.tests)
    }

    pub fn load(plan: &CheckedPlan, loader: &mut impl Loader) -> Result<Self> {
        let parts = DataSet::load(plan, &plan.training_files, loader)?;
        let mut tests = Vec::new();
        for file in plan.test_files() {
            tests.extend(DataSet::load(plan, std::slice::from_ref(file), loader)?);
        }
        let mut warnings: Vec<_> = (parts.iter().chain(&tests))
            .filter(|set| set.has_unmerged_annotators())
            .map(|set| format!("{}: of several columns of labels, the first is used", set.name))
            .collect();
        if !plan.learns_votes() {
            warnings.extend(parts.iter().filter_map(DataSet::pointer_to_votes));
        }
        let mut train = joined(parts, plan.task())?;
        if plan.learns_votes() {
            adopt_voted_labels(&mut train, plan.task())?;
        }
        for (test, name) in tests.iter_mut().zip(short_names(plan.test_files())) {
            test.name = name;
        }
        let agreement = match &plan.agreement {
            AgreementSource::Files(files) => Some(loader.agreement(files)?),
            AgreementSource::BuiltIn | AgreementSource::BuiltInIfItFits => None,
        };
        let hierarchy = match plan.tagging() {
            Some(tagging) => load_hierarchy(tagging.hierarchy.as_deref(), &train, loader)?,
            None => None,
        };
        Ok(Self { train, tests, agreement, hierarchy, warnings })
    }
}

fn load_hierarchy(
    name: Option<&str>,
    train: &DataSet,
    loader: &mut impl Loader,
) -> Result<Option<Hierarchy>> {
    let Some(name) = name else {
        return Ok(Hierarchy::fitting(train.corpus.labels(train.tags).names()));
    };
    if let Some(built_in) = Hierarchy::built_in(name) {
        return Ok(Some(built_in));
    }
    Ok(Some(Hierarchy::parse(name, &loader.text(name)?)?))
}

/// Each file's name without its folder, unless another has that name too.
pub(super) fn short_names(files: &[String]) -> Vec<String> {
    let short = |file: &'_ String| Path::new(file).file_name().map(ToOwned::to_owned);
    let names = files.iter().enumerate().map(|(at, file)| {
        let namesakes = files.iter().filter(|other| short(other) == short(file)).count();
        match (short(file), files[..at].iter().filter(|&earlier| earlier == file).count()) {
            (Some(name), _) if namesakes == 1 => name.to_string_lossy().into_owned(),
            (_, 0) => file.clone(),
            (_, earlier) => format!("{file} ({})", earlier + 1),
        }
    });
    names.collect()
}

/// Which labels of a layer are the gold one somewhere. Others come from further columns, or lost
/// an adjudication, and are not to be learnt.
fn in_use(corpus: &Corpus, layer: LayerId) -> Vec<bool> {
    let mut used = vec![false; corpus.labels(layer).len()];
    for label in corpus.sentences.iter().flat_map(|it| it.gold().labels(layer)).flatten() {
        used[label.index()] = true;
    }
    used
}

/// One corpus with only the labels in use. Files may differ in the layer that holds their tags:
/// all end up in that of the first.
fn joined(mut sets: Vec<DataSet>, task: Task) -> Result<DataSet> {
    let name = "training data".to_owned();
    let first = sets.first().context("no training data is given")?;
    let tags = first.tags;
    let uses_every_label = |layer| in_use(&first.corpus, layer).into_iter().all(|used| used);
    if sets.len() == 1 && LEARNT_LAYERS.into_iter().all(uses_every_label) {
        return Ok(DataSet { name, ..sets.remove(0) });
    }
    let other = |layer| if layer == LayerId::TAG { LayerId::XPOS } else { LayerId::TAG };
    let mut all = Corpus::default();
    for set in &sets {
        let mut renumbering = Vec::new();
        for (from, to) in
            [(set.tags, tags), (other(set.tags), other(tags)), (LayerId::ARC, LayerId::ARC)]
        {
            let names = set.corpus.labels(from).names().iter().zip(in_use(&set.corpus, from));
            let labels: Result<Vec<_>, _> = names
                .map(
                    |(name, used)| {
                        if used { all.layers[to].intern(name).map(Some) } else { Ok(None) }
                    },
                )
                .collect();
            renumbering.push((from, to, labels.context(set.name.clone())?));
        }
        all.sentences.extend(set.corpus.sentences.iter().map(|it| renumbered(it, &renumbering)));
    }
    Ok(DataSet { name, corpus: Arc::new(all), tags, votes: Arc::new(votes_of(&sets, task)?) })
}

/// `renumbering` has for each layer the one that it becomes, and its labels there.
fn renumbered(
    sentence: &Sentence,
    renumbering: &[(LayerId, LayerId, Vec<Option<Label>>)],
) -> Sentence {
    let mut gold =
        TokenLabels::with_columns(sentence.len(), renumbering.iter().map(|(_, to, _)| *to));
    for token in 0..sentence.len() {
        gold.set_head(token, sentence.gold().head(token));
        for (from, to, new) in renumbering {
            let old = sentence.gold().label(token, *from);
            gold.set_label(token, *to, old.and_then(|label| new[label.index()]));
        }
    }
    let remarks = sentence.remarks.iter().filter_map(|remark| {
        let (_, to, new) = renumbering.iter().find(|(from, ..)| *from == remark.layer)?;
        let acceptable = remark.acceptable.iter().filter_map(|label| new[label.index()]);
        Some(Remark { layer: *to, acceptable: acceptable.collect(), ..remark.clone() })
    });
    let forms = sentence.forms.clone();
    Sentence {
        forms,
        result: Some(Box::new(gold)),
        remarks: remarks.collect(),
        ..Default::default()
    }
}
