//! A plan's files, loaded by whoever knows where they are.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::checked_plan::AgreementSource;
use super::data_set::{Annotated, DataSet, joined};
use super::projection::{LearntLayer, cut_long_texts, project, texts_of};
use super::{CheckedPlan, Loss, Task};
use crate::corpus::{Corpus, LayerId, SentenceId, TokenId, TokenRange};
use crate::learn::tagger::Hierarchy;

/// Turns the names in a plan into data.
pub trait Loader {
    /// One set of labels, read through each sentence's gold. A missing label is neither learnt nor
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
    fn agreement(&mut self, names: &[String]) -> Result<AgreementSample>;

    /// A hierarchy, or Brown clusters.
    fn text(&mut self, name: &str) -> Result<String>;
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the loss votes needs training data that several annotators have labelled, \
     and nothing in this has two votes"
)]
pub struct NoVotes;

#[derive(Debug, Clone)]
pub struct AgreementSample {
    pub corpus: Arc<Corpus>,
    pub debatable: FxHashSet<(TokenId, LayerId)>,
}

/// Reads a plan's files so that each has the same layer as its tags.
struct Reader<'a, L> {
    plan: &'a CheckedPlan,
    loader: &'a mut L,
    /// The named layer of the first file, once that is read.
    layer: Option<LearntLayer>,
    warnings: Vec<String>,
}

impl<L: Loader> Reader<'_, L> {
    /// One for each file, except that the files of annotators whose votes are learnt make one.
    fn data_sets(&mut self, files: &[String]) -> Result<Vec<DataSet>> {
        let mut parts = Vec::new();
        if self.plan.learns_votes() {
            parts = self.loader.annotated(files)?;
        } else {
            for name in files {
                parts.push(Annotated { name: name.clone(), corpus: self.loader.labelled(name)? });
            }
        }
        let mut sets = Vec::new();
        for mut part in parts {
            if self.plan.task().learns_named_layer() {
                (part.corpus, _) = self.as_tags(&part.name, &part.corpus)?;
            }
            if self.plan.task() == Task::Spans {
                cut_long_texts(Arc::make_mut(&mut part.corpus));
            }
            sets.push(DataSet::new(self.plan, part)?);
        }
        Ok(sets)
    }

    /// Also returns the layer of `corpus` that the tags were made from.
    fn as_tags(&mut self, name: &str, corpus: &Corpus) -> Result<(Arc<Corpus>, LayerId)> {
        let of_first_file = self.layer.as_ref().map(|layer| layer.name.as_str());
        let wanted = self.plan.layer_name.as_deref().or(of_first_file);
        let projected =
            project(self.plan.task(), corpus, wanted).with_context(|| name.to_owned())?;
        let found = &projected.layer.name;
        // Later files may have their own name for the one layer that they have.
        if let (None, Some(wanted)) = (&self.layer, wanted)
            && !found.eq_ignore_ascii_case(wanted)
        {
            bail!("{name}: it has no layer {wanted}, only {found}");
        }
        for warning in projected.warnings.iter().map(|warning| format!("{name}: {warning}")) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self.layer.get_or_insert(projected.layer);
        Ok((Arc::new(projected.corpus), projected.source))
    }

    fn agreement(&mut self, files: &[String]) -> Result<AgreementSample> {
        let read = self.loader.agreement(files)?;
        if !self.plan.task().learns_named_layer() {
            return Ok(read);
        }
        let (corpus, source) = self.as_tags(&files.join(", "), &read.corpus)?;
        let flagged = read.debatable.iter().filter(|flag| flag.1 == source).map(|flag| flag.0);
        let tokens = flagged_tags(self.plan.task(), &read.corpus, source, flagged.collect());
        Ok(AgreementSample {
            corpus,
            debatable: tokens.into_iter().map(|it| (it, LayerId::TAG)).collect(),
        })
    }
}

/// Where the flags on a named layer stand once that is made tags.
fn flagged_tags(
    task: Task,
    corpus: &Corpus,
    layer: LayerId,
    flagged: FxHashSet<TokenId>,
) -> Vec<TokenId> {
    let mut tokens = Vec::new();
    if task == Task::Classifier {
        let mut first_sentence = 0;
        for (number, text) in (0..).zip(texts_of(corpus)) {
            if flagged.contains(&TokenId::new(SentenceId(first_sentence), 0)) {
                tokens.push(TokenId::new(SentenceId(number), 0));
            }
            first_sentence += text.len() as u32;
        }
        return tokens;
    }
    for flag in flagged {
        let clusters = corpus.sentence(flag.sentence).span_clusters(layer);
        let cluster = clusters.into_iter().find(|cluster| cluster.has(flag.index()));
        let positions = cluster.map_or(flag.index()..flag.index() + 1, TokenRange::indices);
        tokens.extend(positions.map(|position| TokenId::new(flag.sentence, position)));
    }
    tokens
}

/// Gives the training data the labels that only a minority chose, and its votes the same numbers.
fn adopt_voted_labels(train: &mut DataSet, plan: &CheckedPlan) -> Result<()> {
    let votes = &train.votes;
    let has_votes = votes.given.iter().any(|own| !own.is_empty())
        || votes.learnt.iter().any(|own| own.len() > 1);
    ensure!(has_votes || !plan.losses.weighted.contains(&Loss::Votes), NoVotes);
    let layer = train.target(plan.task());
    let labels = &mut Arc::make_mut(&mut train.corpus).layers[layer].labels;
    train.votes = Arc::new(votes.renumbered(labels)?);
    Ok(())
}

#[derive(Debug, Clone)]
pub(super) struct PlanInputs {
    /// All training files as one.
    pub train: DataSet,
    pub tests: Vec<DataSet>,
    pub agreement: Option<AgreementSample>,
    pub hierarchy: Option<Hierarchy>,
    /// For a task that learns a named layer.
    pub layer: Option<LearntLayer>,
    pub warnings: Vec<String>,
}

impl PlanInputs {
    /// The training data, then each test set.
    pub fn sets(&self) -> impl Iterator<Item = &DataSet> {
        std::iter::once(&self.train).chain(&self.tests)
    }

    pub fn load(plan: &CheckedPlan, loader: &mut impl Loader) -> Result<Self> {
        let mut reader = Reader { plan, loader, layer: None, warnings: Vec::new() };
        let parts = reader.data_sets(&plan.training_files)?;
        let mut tests = Vec::new();
        for file in plan.test_files() {
            tests.extend(reader.data_sets(std::slice::from_ref(file))?);
        }
        let mut warnings: Vec<_> = (parts.iter().chain(&tests))
            .filter(|set| set.has_unmerged_annotators())
            .map(|set| format!("{}: of several columns of labels, the first is used", set.name))
            .collect();
        if !plan.learns_votes() {
            warnings.extend(parts.iter().filter_map(|part| part.pointer_to_votes(plan.task())));
        }
        let mut train = joined(parts, plan.task())?;
        if plan.learns_votes() {
            adopt_voted_labels(&mut train, plan)?;
        }
        for (test, name) in tests.iter_mut().zip(short_names(plan.test_files())) {
            test.name = name;
        }
        let agreement = match &plan.agreement {
            AgreementSource::Files(files) => Some(reader.agreement(files)?),
            AgreementSource::BuiltIn | AgreementSource::BuiltInIfItFits => None,
        };
        let hierarchy = match plan.tagging() {
            // The built-in hierarchies are of parts of speech.
            Some(tagging) if tagging.hierarchy.is_none() && plan.task() != Task::Tagger => None,
            Some(tagging) => load_hierarchy(tagging.hierarchy.as_deref(), &train, reader.loader)?,
            None => None,
        };
        warnings.append(&mut reader.warnings);
        Ok(Self { train, tests, agreement, hierarchy, layer: reader.layer, warnings })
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
