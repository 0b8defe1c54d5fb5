//! Gathers a file's answers, and settles what only the whole file can show.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::formats::base::error::{ImportError, Result, quoted};
use crate::formats::base::limits::check_text_size;
use crate::formats::part::Builder;
use crate::formats::part::annotated_text::{
    AnnotatedText, LayerOfText, OffsetSpan, SpanAttribute, TextValues,
};
use crate::formats::records::answer::Answer;
use crate::formats::records::offsets::{GivenSpan, OffsetUnit};
use crate::formats::records::source_record::UNDECIDED;

/// A text may be edited after it was annotated. More than one in this many shows another cause.
const TEXTS_PER_MISFIT: usize = 10;
const NO_LABEL: &str = "no label was chosen for a text, which is no vote";

/// One annotator's answers about one text, as the file gives them.
#[derive(Debug, Clone, Default)]
pub struct GivenAnswers {
    pub line: usize,
    pub annotator: Option<String>,
    pub id: Option<String>,
    pub document: Option<String>,
    pub text: String,
    /// By the name of their layer.
    pub answers: Vec<(String, Answer)>,
    pub record: Option<String>,
    pub comments: Vec<String>,
    /// The tool leaves out a layer on which nothing was marked, so its absence is an empty answer.
    pub omits_empty_answers: bool,
    /// The layers that are left out for another reason than that.
    pub not_done: Vec<String>,
    /// An empty list was written on purpose, so on a layer of labels it says that none applies.
    pub means_empty_lists: bool,
    /// It is a part of the annotator's work on the text, and does not replace an earlier part.
    pub is_partial: bool,
    /// The layers among its answers whose labels are about the spans of another, each with the name
    /// of that other if the file gives it.
    pub attribute_layers: BTreeMap<String, Option<String>>,
}

impl GivenAnswers {
    /// Adds to what it says on `layer`. False if it has another kind of answer there.
    pub fn add(&mut self, layer: &str, answer: Answer) -> bool {
        let Some((_, known)) = self.answers.iter_mut().find(|(name, _)| name == layer) else {
            // A large file has very many of these lists, and most stay short.
            self.answers.reserve_exact(1);
            self.answers.push((layer.to_owned(), answer));
            return true;
        };
        match std::mem::replace(known, Answer::Empty).joined_with(answer) {
            Some(joined) => *known = joined,
            None => return false,
        }
        true
    }

    pub fn has_spans(&self) -> bool {
        self.span_lists().next().is_some()
    }

    fn span_lists(&self) -> impl Iterator<Item = (&str, &[GivenSpan])> {
        self.answers.iter().filter_map(|(_, answer)| match answer {
            Answer::Spans(spans) => Some((self.text.as_str(), spans.as_slice())),
            _ => None,
        })
    }
}

/// One text of several named parts, such as a premise and a hypothesis.
pub fn joined_text(parts: &[(&str, &str)]) -> String {
    if let [(_, only)] = parts {
        return (*only).to_owned();
    }
    let filled = parts.iter().filter(|(_, text)| !text.trim().is_empty());
    let line = |&(name, text): &(&str, &str)| {
        if name.is_empty() { text.to_owned() } else { format!("{name}: {text}") }
    };
    filled.map(line).join("\n")
}

/// What the answers on one layer are, in the whole file.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Shape {
    OneLabel,
    SeveralLabels,
    Spans,
}

pub struct Collector {
    /// The unit that the file's tool counts in.
    pub unit: OffsetUnit,
    all: Vec<GivenAnswers>,
}

impl Collector {
    pub fn new(unit: OffsetUnit) -> Self {
        Self { unit, all: Vec::new() }
    }

    pub fn push(&mut self, mut work: GivenAnswers) {
        for (_, answer) in &mut work.answers {
            if let Answer::Spans(spans) = answer {
                spans.shrink_to_fit();
            }
        }
        self.all.push(work);
    }

    pub fn all(&self) -> &[GivenAnswers] {
        &self.all
    }

    /// Everyone who runs their own copy of a tool is its user 1, so the file's name says more.
    pub fn forget_an_only_number(&mut self) {
        let mut names = self.all.iter().filter_map(|work| work.annotator.as_deref());
        if names.all_equal_value().is_ok_and(|only| only.parse::<u64>().is_ok()) {
            self.all.iter_mut().for_each(|work| work.annotator = None);
        }
    }

    pub fn finish(mut self, builder: &mut Builder) -> Result<()> {
        // Counting offsets takes many times the room of a text.
        for work in &self.all {
            check_text_size("the text", work.text.len(), &builder.part.file, work.line)?;
        }
        self.fill_in_texts();
        self.join_parts();
        if self.unit.is_disproved_by(self.all.iter().flat_map(GivenAnswers::span_lists)) {
            self.unit = self.unit.other();
            builder.warn(match self.unit {
                OffsetUnit::CodePoints => "its offsets were taken to count an emoji as one character, since only then do the spans fit the words",
                OffsetUnit::Utf16 => "its offsets were taken to count an emoji as two characters, since only then do the spans fit the words",
            });
        }
        let shapes = self.shapes(builder)?;
        let with_spans = self.all.iter().filter(|work| work.has_spans()).count();
        let mut misfits = Vec::new();
        let mut has_pushed = false;
        builder.part.texts.reserve(self.all.len());
        for mut work in self.all {
            builder.line = work.line;
            let Some(mut layers) = layers_of(&mut work, &shapes, self.unit, builder) else {
                misfits.push(work.line);
                builder.oddity("a span's offsets do not fit the text, so that text was left out");
                continue;
            };
            make_attributes(&mut layers, &work.attribute_layers, builder);
            // In an export, a text on which nothing is decided yet may still have flags and notes.
            let is_export = builder.options.review || !builder.part.remarks_on_texts.is_empty();
            if layers.is_empty() && builder.needs_labels() && !is_export {
                continue;
            }
            let GivenAnswers { line, annotator, id, document, text, record, comments, .. } = work;
            if id.is_none() && text.trim().is_empty() {
                builder.oddity("an item has neither a text nor an id, and was left out");
                continue;
            }
            builder.push_text(AnnotatedText {
                line,
                annotator,
                id,
                document,
                text,
                layers,
                comments: comments.into_iter().map(|comment| (None, comment)).collect(),
                record,
            })?;
            has_pushed = true;
        }
        if misfits.len() * TEXTS_PER_MISFIT > with_spans {
            let cause = "a span's offsets do not fit the text; was the text changed after it was annotated?";
            return Err(ImportError::at(&builder.part.file, misfits[0], cause));
        }
        if !has_pushed {
            builder.warn("it has no labels, and was left out");
        }
        Ok(())
    }

    /// A table may give a text only in the first of its rows.
    fn fill_in_texts(&mut self) {
        if self.all.iter().all(|work| !work.text.is_empty()) {
            return;
        }
        let mut texts = FxHashMap::default();
        for work in self.all.iter().filter(|work| work.id.is_some() && !work.text.is_empty()) {
            texts
                .entry((work.document.clone(), work.id.clone()))
                .or_insert_with(|| work.text.clone());
        }
        for work in self.all.iter_mut().filter(|work| work.text.is_empty()) {
            if let Some(text) = texts.get(&(work.document.clone(), work.id.clone())) {
                work.text.clone_from(text);
            }
        }
    }

    fn join_parts(&mut self) {
        let mut first_places = FxHashMap::default();
        let mut repeats = Vec::new();
        for (at, work) in self.all.iter().enumerate() {
            if work.is_partial {
                // Only offsets need the very same text.
                let is_known_by_id = work.id.is_some() && !work.has_spans();
                let key = (
                    &work.annotator,
                    &work.document,
                    &work.id,
                    (!is_known_by_id).then_some(&work.text),
                );
                let first = *first_places.entry(key).or_insert(at);
                if first != at {
                    repeats.push((first, at));
                }
            }
        }
        if repeats.is_empty() {
            return;
        }
        let mut is_joined = vec![false; self.all.len()];
        for (first, at) in repeats {
            let (later, earlier) = (std::mem::take(&mut self.all[at]), &mut self.all[first]);
            is_joined[at] = true;
            for (layer, answer) in later.answers {
                earlier.add(&layer, answer);
            }
        }
        let mut is_joined = is_joined.into_iter();
        self.all.retain(|_| is_joined.next() == Some(false));
    }

    fn shapes(&self, builder: &Builder) -> Result<BTreeMap<String, Shape>> {
        let mut shapes = BTreeMap::new();
        for work in &self.all {
            for (layer, answer) in &work.answers {
                let shape = match answer {
                    Answer::Spans(_) => Shape::Spans,
                    Answer::Labels(labels) if labels.len() == 1 => Shape::OneLabel,
                    Answer::Labels(_) => Shape::SeveralLabels,
                    Answer::Empty => continue,
                };
                let known = shapes.entry(layer.clone()).or_insert(shape);
                if (*known == Shape::Spans) != (shape == Shape::Spans) {
                    let cause = format!(
                        "{} holds spans for some texts, and labels for others",
                        quoted(layer)
                    );
                    return Err(ImportError::at(&builder.part.file, work.line, cause));
                }
                *known = shape.max(*known);
            }
        }
        let deliberate =
            self.all.iter().filter(|work| work.means_empty_lists).flat_map(|work| &work.answers);
        for (layer, _) in deliberate.filter(|(_, answer)| *answer == Answer::Empty) {
            if let Some(shape) = shapes.get_mut(layer) {
                *shape = Shape::SeveralLabels.max(*shape);
            }
        }
        Ok(shapes)
    }
}

/// `None` if its spans do not fit its text.
fn layers_of(
    work: &mut GivenAnswers,
    shapes: &BTreeMap<String, Shape>,
    unit: OffsetUnit,
    builder: &mut Builder,
) -> Option<Vec<LayerOfText>> {
    if work.omits_empty_answers {
        for layer in shapes.keys() {
            if !work.not_done.contains(layer) {
                work.add(layer, Answer::Empty);
            }
        }
    }
    let is_unanswered =
        |(name, answer): &(String, Answer)| *answer == Answer::Empty && !shapes.contains_key(name);
    if !work.answers.is_empty() && work.answers.iter().all(is_unanswered) {
        builder.oddity(NO_LABEL);
    }
    let mut layers = Vec::with_capacity(work.answers.len());
    for (name, answer) in std::mem::take(&mut work.answers) {
        let values = match (answer, shapes.get(&name)) {
            (Answer::Labels(labels), _) if labels == [UNDECIDED] => {
                builder.oddity("a label is marked as undecided, and was read as missing");
                continue;
            }
            (Answer::Labels(labels), _) => TextValues::Labels(labels),
            (Answer::Spans(spans), _) => {
                TextValues::Spans(placed(&work.text, spans, unit, builder)?)
            }
            (Answer::Empty, Some(Shape::Spans)) => TextValues::Spans(Vec::new()),
            (Answer::Empty, Some(Shape::SeveralLabels)) => TextValues::Labels(Vec::new()),
            (Answer::Empty, Some(Shape::OneLabel)) => {
                builder.oddity(NO_LABEL);
                continue;
            }
            (Answer::Empty, None) => continue,
        };
        layers.push(LayerOfText { name, values });
    }
    Some(layers)
}

/// Gives each label of the `attribute_layers` to the span that has the same characters.
fn make_attributes(
    layers: &mut Vec<LayerOfText>,
    attribute_layers: &BTreeMap<String, Option<String>>,
    builder: &mut Builder,
) {
    let is_attribute = |layer: &LayerOfText| {
        matches!(layer.values, TextValues::Spans(_)) && attribute_layers.contains_key(&layer.name)
    };
    let has_own_spans =
        |layer: &LayerOfText| matches!(layer.values, TextValues::Spans(_)) && !is_attribute(layer);
    if attribute_layers.is_empty() || !layers.iter().any(has_own_spans) {
        return;
    }
    let taken: Vec<_> = layers.extract_if(.., |layer| is_attribute(layer)).collect();
    for LayerOfText { name, values } in taken {
        let TextValues::Spans(values) = values else { continue };
        let span_layer = attribute_layers[&name].as_ref();
        for OffsetSpan { bytes, label, .. } in values {
            let owners = layers.iter_mut().filter(|it| span_layer.is_none_or(|of| it.name == *of));
            let mut spans = owners.flat_map(|layer| match &mut layer.values {
                TextValues::Spans(spans) => &mut spans[..],
                TextValues::Labels(_) => &mut [],
            });
            match spans.find(|span| span.bytes == bytes) {
                Some(span) => {
                    span.attributes.push(SpanAttribute { name: name.clone(), value: label })
                }
                None => builder.unread(&format!("values of {name} on no labelled span"), 1),
            }
        }
    }
}

fn placed(
    text: &str,
    mut spans: Vec<GivenSpan>,
    unit: OffsetUnit,
    builder: &mut Builder,
) -> Option<Vec<OffsetSpan>> {
    for _ in spans.extract_if(.., |span| span.label.is_none()) {
        builder.oddity("a span has no label, and was left out");
    }
    let mut bytes = unit.bytes(text, &spans);
    // Only their own text can vouch for spans in another unit than the rest of the file.
    if bytes.is_none() && spans.iter().any(|span| span.quote.is_some()) {
        bytes = unit.other().bytes(text, &spans);
    }
    let span = |(bytes, given): (_, GivenSpan)| OffsetSpan {
        bytes,
        label: given.label.unwrap_or_default(),
        attributes: Vec::new(),
    };
    Some(bytes?.into_iter().zip(spans).map(span).collect())
}
