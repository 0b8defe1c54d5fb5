//! A plan's files, loaded by whoever knows where they are.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;

use super::checked_plan::AgreementSource;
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

    /// The work of two or more annotators, aligned.
    fn agreement(&mut self, names: &[String]) -> Result<Agreement>;

    /// A hierarchy, or Brown clusters.
    fn text(&mut self, name: &str) -> Result<String>;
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
}

impl DataSet {
    fn load(plan: &CheckedPlan, file: &str, loader: &mut impl Loader) -> Result<Self> {
        let corpus = loader.labelled(file)?;
        let tags = tag_layer(plan, &corpus);
        let mut tokens =
            corpus.sentences.iter().flat_map(|it| (0..it.len()).map(|token| (it.gold(), token)));
        match plan.task() {
            Task::Tagger => {
                ensure!(
                    tokens.any(|(gold, token)| gold.label(token, tags).is_some()),
                    "{file}: no token has a tag"
                )
            }
            Task::Parser => {
                let has_arc = tokens.any(|(gold, token)| {
                    gold.head(token).is_some() && gold.label(token, LayerId::ARC).is_some()
                });
                ensure!(has_arc, "{file}: no token has a head and a relation");
            }
        }
        Ok(Self { name: file.to_owned(), corpus, tags })
    }

    /// The layer whose labels are predicted.
    pub fn target(&self, task: Task) -> LayerId {
        if task == Task::Parser { LayerId::ARC } else { self.tags }
    }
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
        let mut load_all = |files: &[String]| -> Result<Vec<_>> {
            files.iter().map(|file| DataSet::load(plan, file, loader)).collect()
        };
        let (train, mut tests) = (load_all(&plan.training_files)?, load_all(plan.test_files())?);
        let has_columns = |it: &Sentence| it.result.is_none() && it.annotations.len() > 1;
        let warnings = (train.iter().chain(&tests))
            .filter(|set| set.corpus.sentences.iter().any(has_columns))
            .map(|set| format!("{}: of several columns of labels, the first is used", set.name))
            .collect();
        let train = joined(train)?;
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
fn joined(mut sets: Vec<DataSet>) -> Result<DataSet> {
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
    Ok(DataSet { name, corpus: Arc::new(all), tags })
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
