//! Each annotator and each model against the gold, on the items that both have.

use rustc_hash::FxHashMap;

use super::gold_confusion::{ConfusionSide, GoldConfusion, share};
use crate::adjudication::{Adjudication, Choice};
use crate::agreement::{NO_SPAN, OTHER_BOUNDARY};
use crate::control::{Cancelled, Control};
use crate::corpus::{
    Annotation, Label, Layer, LayerId, Role, Span, SpanColumn, ValueParts, combination,
};

const OTHER_HEAD: &str = "other head";
const NO_LABEL: &str = "no label";
/// What an arc is counted as where it has no relation.
const HEAD_ALONE: &str = "head";
const ALL_ANNOTATORS: &str = "all annotators";

#[derive(Debug, Clone, PartialEq)]
pub struct ScoredSource {
    pub name: String,
    pub role: Role,
    pub is_excluded: bool,
    /// Tokens, or on a layer of spans or of whole-text labels, texts.
    pub items: usize,
    /// The items that are just as the gold has them.
    pub correct: usize,
    pub confusion: GoldConfusion,
}

impl ScoredSource {
    pub fn accuracy(&self) -> Option<f64> {
        share(self.correct, self.items)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct GoldScores {
    pub layer: LayerId,
    /// Of several, the first that has an item counts.
    pub gold: Vec<String>,
    /// The annotators and then the models that share an item with the gold. Raters without names
    /// are not among them.
    pub sources: Vec<ScoredSource>,
    /// The votes of all who count in agreement, pooled.
    pub annotators_together: ScoredSource,
}

impl GoldScores {
    pub fn of(state: &Adjudication, layer: LayerId, control: &Control) -> Result<Self, Cancelled> {
        let (everyone, kind) = (state.everyone(), state.kind(layer));
        let (golds, own_layer) = (everyone.annotators_with(Role::Gold), &everyone.layers[layer]);
        let mut tallies = vec![Tally::default(); everyone.annotators.len()];
        for (id, sentence) in everyone.iter() {
            control.check()?;
            let of_golds: Vec<&Annotation> =
                golds.iter().filter_map(|&gold| sentence.annotation_by(gold)).collect();
            if own_layer.kind.lies_on_spans() {
                let Some(gold) = of_golds.iter().find_map(|it| it.labels.spans(layer)) else {
                    continue;
                };
                for (who, own) in sentence.span_columns(layer) {
                    if own_layer.attribute_of.is_some() {
                        tallies[who.index()].add_attributes(gold, own);
                    } else {
                        tallies[who.index()].add_spans(gold, own);
                    }
                }
                continue;
            }
            for site in kind.sites_in(sentence, id, layer) {
                let gold = of_golds.iter().find_map(|it| kind.vote(sentence, it, site));
                let Some(gold) = gold else { continue };
                for own in &sentence.annotations {
                    if let Some(said) = kind.vote(sentence, own, site) {
                        tallies[own.annotator.index()].add_value(&gold, &said);
                    }
                }
            }
        }
        let (mut sources, mut together) = (Vec::new(), Tally::default());
        for role in [Role::Annotator, Role::Model] {
            for who in everyone.annotators_with(role) {
                let (name, tally) = (everyone.annotator(who), &tallies[who.index()]);
                let is_excluded = state.corpus.excluded_annotators.iter().any(|it| it == name);
                if role == Role::Annotator && !is_excluded {
                    together.add_all(tally);
                }
                let is_unnamed = role == Role::Annotator && everyone.has_unnamed_raters;
                if tally.items > 0 && !is_unnamed {
                    sources
                        .push(ScoredSource { is_excluded, ..tally.scored(name, role, own_layer) });
                }
            }
        }
        Ok(Self {
            layer,
            gold: golds.iter().map(|&gold| everyone.annotator(gold).to_owned()).collect(),
            sources,
            annotators_together: together.scored(ALL_ANNOTATORS, Role::Annotator, own_layer),
        })
    }

    /// The annotators together come first, unless they are one.
    pub fn rows(&self) -> Vec<&ScoredSource> {
        let counted =
            self.sources.iter().filter(|it| it.role == Role::Annotator && !it.is_excluded);
        let is_shown = counted.count() != 1 && self.annotators_together.items > 0;
        is_shown.then_some(&self.annotators_together).into_iter().chain(&self.sources).collect()
    }
}

/// An [`ConfusionSide`] while its label is still a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Label(Label),
    HeadAlone,
    NoLabel(&'static str),
}

#[derive(Debug, Clone, Default)]
struct Tally {
    items: usize,
    correct: usize,
    /// By the gold's value, and then the source's.
    cells: FxHashMap<(Value, Value), usize>,
}

impl Tally {
    fn count(&mut self, gold: Value, said: Value) {
        *self.cells.entry((gold, said)).or_default() += 1;
    }

    /// An arc is right only with the gold's head, and with its relation if it has one.
    fn add_value(&mut self, gold: &Choice, said: &Choice) {
        let value_of = |choice: &Choice| choice.label().map_or(Value::HeadAlone, Value::Label);
        let expected = value_of(gold);
        let given = if expected == Value::HeadAlone { expected } else { value_of(said) };
        let has_right_head = gold.head().is_none() || gold.head() == said.head();
        self.items += 1;
        self.correct += usize::from(has_right_head && expected == given);
        if has_right_head || expected != given {
            self.count(expected, given);
        } else {
            self.count(expected, Value::NoLabel(OTHER_HEAD));
            self.count(Value::NoLabel(OTHER_HEAD), given);
        }
    }

    /// Only the spans that both drew count, as in agreement.
    fn add_attributes(&mut self, gold: &SpanColumn, own: &SpanColumn) {
        for span in gold.spans() {
            if let Some(said) = own.label_on(span.tokens) {
                self.add_value(&Choice::Label(span.label), &Choice::Label(said));
            }
        }
    }

    /// Where one of the two has skipped some words, the other's spans on them do not count.
    fn add_spans(&mut self, gold: &SpanColumn, own: &SpanColumn) {
        let comparable = |column: &SpanColumn, other: &SpanColumn| -> Vec<Span> {
            let is_comparable =
                |span: &&Span| !other.has_gap_in(span.tokens) || other.spans().contains(span);
            column.spans().iter().filter(is_comparable).copied().collect()
        };
        let (mut expected, mut given) = (comparable(gold, own), comparable(own, gold));
        self.items += 1;
        self.correct += usize::from(expected == given);
        let ways_to_match: [fn(&Span, &Span) -> bool; 2] =
            [|a, b| a == b, |a, b| a.tokens == b.tokens];
        for is_match in ways_to_match {
            expected.retain(|span| {
                let Some(at) = given.iter().position(|it| is_match(span, it)) else { return true };
                self.count(Value::Label(span.label), Value::Label(given.remove(at).label));
                false
            });
        }
        let in_place_of = |span: &Span, others: &[Span]| {
            let overlaps = others.iter().any(|other| other.tokens.overlaps(span.tokens));
            Value::NoLabel(if overlaps { OTHER_BOUNDARY } else { NO_SPAN })
        };
        for span in &expected {
            self.count(Value::Label(span.label), in_place_of(span, &given));
        }
        for span in &given {
            self.count(in_place_of(span, &expected), Value::Label(span.label));
        }
    }

    fn add_all(&mut self, other: &Self) {
        self.items += other.items;
        self.correct += other.correct;
        for (&cell, count) in &other.cells {
            *self.cells.entry(cell).or_default() += count;
        }
    }

    fn scored(&self, name: &str, role: Role, layer: &Layer) -> ScoredSource {
        let answer = |value| match value {
            Value::Label(label) => ConfusionSide::Label(layer.labels.name(label).to_owned()),
            Value::HeadAlone => ConfusionSide::Label(HEAD_ALONE.to_owned()),
            Value::NoLabel(words) => ConfusionSide::NoLabel(words),
        };
        let mut confusion = GoldConfusion::default();
        for (&(gold, said), &count) in &self.cells {
            let (gold, said) = (answer(gold), answer(said));
            if layer.kind.parts() == Some(ValueParts::Labels) {
                add_each_label(&mut confusion, gold.name(), said.name(), count);
            } else {
                confusion.add(gold, said, count);
            }
        }
        let (name, Self { items, correct, .. }) = (name.to_owned(), self);
        ScoredSource { name, role, is_excluded: false, items: *items, correct: *correct, confusion }
    }
}

/// Each of a text's several labels is found, missed or extra by itself.
fn add_each_label(confusion: &mut GoldConfusion, gold: &str, said: &str, count: usize) {
    let (expected, given) = (combination::labels_in(gold), combination::labels_in(said));
    for label in combination::all_labels_in([gold, said]) {
        let answer_of = |labels: &[String]| {
            if labels.contains(&label) {
                ConfusionSide::Label(label.clone())
            } else {
                ConfusionSide::NoLabel(NO_LABEL)
            }
        };
        confusion.add(answer_of(&expected), answer_of(&given), count);
    }
}
