//! Predictions against gold labels, for tags and arcs alike.

use std::ops::{AddAssign, Range};

use anyhow::{Context, Result};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::data_set::DataSet;
use super::inputs::PlanInputs;
use super::span_scoring::against_gold;
use super::{Metric, Task};
use crate::corpus::{Head, Label, LabelSet};

/// The training data among the data sets. The test sets follow it.
pub(super) const TRAINING: usize = 0;

/// A point is counted in this many parts. Every number of votes up to 16 divides it.
const PARTS: f64 = 720_720.0;

pub(super) fn in_parts(points: impl Into<f64>) -> u64 {
    (points.into() * PARTS).round() as u64
}

/// A token's tag, or its relation and head. Labels are those of [`Scorer::labels`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct TokenAnswer(pub Label, pub Option<Head>);

/// Some sentences of one data set. Its answers are one list, sentence after sentence.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Subset {
    pub set: usize,
    pub sentences: Vec<u32>,
}

/// Whole numbers, so that runs read back from a file give exactly the same results.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct ScoreTally {
    pub tokens: u64,
    pub correct: u64,
    /// With the right head, whatever the relation.
    pub attached: u64,
    /// Wrong, but with a label that the adjudicator found acceptable.
    pub acceptable: u64,
    /// Wrong, but inside the gold tag's category.
    pub minor: u64,
    /// Words that the run did not train on.
    pub unseen: u64,
    pub unseen_correct: u64,
    /// Tokens with two or more votes.
    pub voted: u64,
    /// The points that the answers got from the annotators, and how many there were, in parts.
    pub agreement: u64,
    pub possible_agreement: u64,
    pub gold_spans: u64,
    pub predicted_spans: u64,
    pub right_spans: u64,
    /// Tokens that the first weighted loss prices, and the γ of their answers, in parts.
    pub weighed: u64,
    pub weighted_errors: u64,
}

impl ScoreTally {
    pub fn share(&self, count: u64) -> f64 {
        count as f64 / self.tokens.max(1) as f64
    }

    /// What the score by `metric` is a share of. Folds are pooled in proportion to it.
    pub fn weight(&self, metric: Metric) -> f64 {
        match metric {
            Metric::Accuracy | Metric::Las | Metric::Uas => self.tokens as f64,
            Metric::SpanF1 => (self.gold_spans + self.predicted_spans) as f64,
            Metric::Agreement => self.possible_agreement as f64 / PARTS,
            Metric::WeightedError => self.weighed as f64,
        }
    }

    /// The tokens that `metric` is scored on.
    pub fn items(&self, metric: Metric) -> u64 {
        match metric {
            Metric::Accuracy | Metric::Las | Metric::Uas | Metric::SpanF1 => self.tokens,
            Metric::Agreement => self.voted,
            Metric::WeightedError => self.weighed,
        }
    }

    pub fn score_by(&self, metric: Metric) -> f64 {
        let points = match metric {
            Metric::Accuracy | Metric::Las => self.correct as f64,
            Metric::Uas => self.attached as f64,
            Metric::SpanF1 => 2.0 * self.right_spans as f64,
            Metric::Agreement => self.agreement as f64 / PARTS,
            Metric::WeightedError => self.weighted_errors as f64 / PARTS,
        };
        if points == 0.0 { 0.0 } else { points / self.weight(metric) }
    }
}

impl AddAssign for ScoreTally {
    fn add_assign(&mut self, other: Self) {
        self.tokens += other.tokens;
        self.correct += other.correct;
        self.attached += other.attached;
        self.acceptable += other.acceptable;
        self.minor += other.minor;
        self.unseen += other.unseen;
        self.unseen_correct += other.unseen_correct;
        self.voted += other.voted;
        self.agreement += other.agreement;
        self.possible_agreement += other.possible_agreement;
        self.gold_spans += other.gold_spans;
        self.predicted_spans += other.predicted_spans;
        self.right_spans += other.right_spans;
        self.weighed += other.weighed;
        self.weighted_errors += other.weighted_errors;
    }
}

/// One data set, token after token.
#[derive(Debug, Clone)]
pub(super) struct GoldAnswers {
    /// `None` is not scored.
    pub answers: Vec<Option<TokenAnswer>>,
    /// Each token's place in the training vocabulary.
    vocabulary_indices: Vec<Option<u32>>,
    pub acceptable: FxHashMap<usize, Vec<Label>>,
    starts: Vec<usize>,
}

impl GoldAnswers {
    pub fn tokens(&self, sentence: u32) -> Range<usize> {
        self.starts[sentence as usize]..self.starts[sentence as usize + 1]
    }

    pub fn sentence_count(&self) -> usize {
        self.starts.len() - 1
    }
}

#[derive(Debug, Clone)]
pub(super) struct Scorer {
    /// The training data's labels in their own order, then those that only test sets have.
    pub labels: LabelSet,
    pub sets: Vec<GoldAnswers>,
    vocabulary_size: usize,
    scores_spans: bool,
    /// Row-major over `labels`; empty without a hierarchy.
    pub same_category: Vec<bool>,
}

impl Scorer {
    pub fn new(task: Task, inputs: &PlanInputs) -> Result<Self> {
        let mut vocabulary = FxHashMap::default();
        for form in inputs.train.corpus.sentences.iter().flat_map(|sentence| &sentence.forms) {
            let next = vocabulary.len() as u32;
            vocabulary.entry(form.as_str()).or_insert(next);
        }
        let mut labels = LabelSet::default();
        let sets = (inputs.sets().map(|set| gold(task, set, &vocabulary, &mut labels)))
            .collect::<Result<_>>()?;
        let pairs = labels.names().iter().flat_map(|a| labels.names().iter().map(move |b| (a, b)));
        let same_category = match &inputs.hierarchy {
            Some(hierarchy) => pairs.map(|(a, b)| hierarchy.same_category(a, b)).collect(),
            None => Vec::new(),
        };
        Ok(Self {
            labels,
            sets,
            vocabulary_size: vocabulary.len(),
            scores_spans: task == Task::Spans,
            same_category,
        })
    }

    /// Which words of the training vocabulary these training sentences have.
    pub fn vocabulary_seen_in(&self, sentences: &[u32]) -> Vec<bool> {
        let training = &self.sets[TRAINING];
        let mut seen = vec![false; self.vocabulary_size];
        for &sentence in sentences {
            for &word in training.vocabulary_indices[training.tokens(sentence)].iter().flatten() {
                seen[word as usize] = true;
            }
        }
        seen
    }

    /// Each selected sentence with its own answers.
    pub fn by_sentence<'a>(
        &'a self,
        selection: &'a Subset,
        mut answers: &'a [TokenAnswer],
    ) -> impl Iterator<Item = (u32, &'a [TokenAnswer])> {
        selection.sentences.iter().map_while(move |&sentence| {
            Some((sentence, answers.split_off(..self.sets[selection.set].tokens(sentence).len())?))
        })
    }

    pub fn names(&self, answers: &[TokenAnswer]) -> Vec<&str> {
        answers.iter().map(|answer| self.labels.name(answer.0)).collect()
    }

    /// The total, and the correct tokens of each sentence of the set.
    pub fn score(
        &self,
        selection: &Subset,
        answers: &[TokenAnswer],
        seen: &[bool],
    ) -> (ScoreTally, Vec<u16>) {
        let set = &self.sets[selection.set];
        let mut tally = ScoreTally::default();
        let mut by_sentence = vec![0; set.sentence_count()];
        for (sentence, answers) in self.by_sentence(selection, answers) {
            if self.scores_spans {
                let gold = set.answers[set.tokens(sentence)].iter();
                let gold: Vec<_> =
                    gold.map(|gold| Some(self.labels.name(gold.as_ref()?.0))).collect();
                let matches = against_gold(&gold, &self.names(answers));
                tally.gold_spans += matches.gold as u64;
                tally.predicted_spans += matches.predicted as u64;
                tally.right_spans += matches.right as u64;
            }
            for (token, &answer) in set.tokens(sentence).zip(answers) {
                let Some(gold) = set.answers[token] else { continue };
                let correct = answer == gold;
                let unseen = set.vocabulary_indices[token].is_none_or(|word| !seen[word as usize]);
                tally.tokens += 1;
                tally.correct += u64::from(correct);
                tally.attached += u64::from(answer.1 == gold.1);
                tally.unseen += u64::from(unseen);
                tally.unseen_correct += u64::from(unseen && correct);
                by_sentence[sentence as usize] += u16::from(correct);
                if !correct {
                    let (right, said) = (gold.0, answer.0);
                    let accepted = set.acceptable.get(&token).is_some_and(|a| a.contains(&said));
                    tally.acceptable += u64::from(accepted && answer.1 == gold.1);
                    let cell = right.index() * self.labels.len() + said.index();
                    tally.minor += u64::from(self.same_category.get(cell) == Some(&true));
                }
            }
        }
        (tally, by_sentence)
    }
}

fn gold(
    task: Task,
    set: &DataSet,
    vocabulary: &FxHashMap<&str, u32>,
    labels: &mut LabelSet,
) -> Result<GoldAnswers> {
    let layer = set.target(task);
    let names = set.corpus.labels(layer).names().iter();
    let renumbered: Result<Vec<_>, _> = names.map(|name| labels.intern(name)).collect();
    let renumbered = renumbered.with_context(|| set.name.clone())?;
    let shared = |label: Label| renumbered[label.index()];
    let (mut answers, mut vocabulary_indices, mut starts) = (Vec::new(), Vec::new(), vec![0]);
    let mut acceptable = FxHashMap::default();
    for sentence in &set.corpus.sentences {
        for remark in
            sentence.remarks.iter().filter(|r| r.layer == layer && !r.acceptable.is_empty())
        {
            let token = answers.len() + usize::from(remark.token);
            acceptable.insert(token, remark.acceptable.iter().copied().map(shared).collect());
        }
        answers.extend((0..sentence.len()).map(|token| {
            let label = shared(sentence.gold().label(token, layer)?);
            Some(match task {
                Task::Tagger | Task::Spans | Task::Classifier => TokenAnswer(label, None),
                Task::Parser => TokenAnswer(label, Some(sentence.gold().head(token)?)),
            })
        }));
        vocabulary_indices
            .extend(sentence.forms.iter().map(|form| vocabulary.get(form.as_str()).copied()));
        starts.push(answers.len());
    }
    Ok(GoldAnswers { answers, vocabulary_indices, acceptable, starts })
}
