//! One corpus to train or test on, and several joined into one.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::span_scoring::MarkedSpans;
use super::votes::{VoteShares, let_consensus_stand, take_most_voted_tags};
use super::{CheckedPlan, Task};
use crate::corpus::{Corpus, Label, LayerId, Remark, Sentence, TokenLabels};

/// Learners use no other layers.
pub(super) const LEARNT_LAYERS: [LayerId; 3] = [LayerId::TAG, LayerId::XPOS, LayerId::ARC];

/// One or several of a plan's inputs, read as one corpus.
#[derive(Debug, Clone)]
pub struct Annotated {
    pub name: String,
    pub corpus: Arc<Corpus>,
}

/// Labelled sentences, with the layer that is learnt from them or scored on them.
#[derive(Debug, Clone)]
pub(super) struct DataSet {
    pub name: String,
    pub corpus: Arc<Corpus>,
    /// The layer of its tags, also when it is trees that are learnt.
    pub tags: LayerId,
    pub votes: Arc<VoteShares>,
}

impl DataSet {
    pub fn new(plan: &CheckedPlan, Annotated { name, mut corpus }: Annotated) -> Result<Self> {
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
        let lack = match plan.task() {
            Task::Tagger => "no token has a tag",
            Task::Parser => "no token has a head and a relation",
            Task::Spans => "nothing is known to be in a span or outside one",
            Task::Classifier => "no text has a label that stands",
        };
        ensure!((0..shares.token_count()).any(is_learnt), "{}: {lack}", set.name);
        Ok(set)
    }

    pub fn has_unmerged_annotators(&self) -> bool {
        self.corpus.sentences.iter().any(|it| it.result.is_none() && it.annotations.len() > 1)
    }

    /// Says what of its annotators' work a plan without the loss `votes` does not learn.
    pub fn pointer_to_votes(&self, task: Task) -> Option<String> {
        let item = if task == Task::Classifier { "text" } else { "sentence" };
        let name = &self.name;
        if self.has_unmerged_annotators() && self.votes.has_several_annotators() {
            return Some(format!(
                "{name}: only each {item}'s first annotator is learnt from; \
                 the loss votes learns from all of them"
            ));
        }
        match self.votes.open_count() {
            0 => None,
            open if task == Task::Spans => Some(format!(
                "{name}: the tokens of disputed spans are skipped ({open}); \
                 the setting majority or the loss votes learns from them"
            )),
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

fn votes_of(sets: &[DataSet], task: Task) -> Result<VoteShares> {
    let mut votes = VoteShares::default();
    for set in sets {
        votes.add(&set.corpus, set.target(task)).with_context(|| set.name.clone())?;
        if task == Task::Spans {
            let sentences = set.corpus.sentences.iter();
            votes.spans.extend(sentences.map(|sentence| MarkedSpans::of(sentence, &set.corpus)));
        }
    }
    Ok(votes)
}

/// The plan's layer, or else the one that the corpus has.
pub(super) fn tag_layer(plan: &CheckedPlan, corpus: &Corpus) -> LayerId {
    match plan.tagging().and_then(|tagging| tagging.column) {
        Some(wanted) if !corpus.labels(wanted.layer()).is_empty() => wanted.layer(),
        _ => corpus.tag_layer().unwrap_or(LayerId::TAG),
    }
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
pub(super) fn joined(mut sets: Vec<DataSet>, task: Task) -> Result<DataSet> {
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
