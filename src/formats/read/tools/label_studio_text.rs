//! Which of a Label Studio task's data is its text, and where its spans lie in that.

use serde_json::Value;

use super::records::RecordFields;
use crate::formats::notation::rich_text::{Dialogue, text_of_page};
use crate::formats::read::collector::joined_text;
use crate::formats::records::answer::{Answer, scalar};
use crate::formats::records::headings;
use crate::formats::records::offsets::{GivenSpan, OffsetUnit};
use crate::formats::records::source_record::{RichField, SourceRecord};
use crate::formats::records::values::is_sentence;

/// A task without spans must get the same text as in another annotator's file, where it has some.
#[derive(Clone, Copy, PartialEq)]
pub enum SpansInFile {
    OnPages,
    Elsewhere,
    None,
}

impl SpansInFile {
    pub fn of(json: &str) -> Self {
        if json.contains("\"globalOffsets\"") || json.contains("\"hypertextlabels\"") {
            Self::OnPages
        } else if json.contains("\"start\"") {
            Self::Elsewhere
        } else {
            Self::None
        }
    }
}

pub enum TaskText {
    Plain(String),
    Page(String),
    Dialogue(Dialogue),
}

impl TaskText {
    /// Notes in `record` where the text came from, and takes a plain one out of its fields.
    pub fn take_from(record: &mut SourceRecord, results: &[&Value], in_file: SpansInFile) -> Self {
        let data = &record.fields;
        if results.iter().any(|result| result["type"] == "pairwise") {
            return Self::Plain(compared_texts(data));
        }
        let first_span = results.iter().copied().find(|result| is_span(result));
        let key = text_key(data, first_span, results.first().copied());
        let place = first_span.map(|result| &result["value"]);
        let to_name = first_span.or(results.first().copied()).and_then(|it| it["to_name"].as_str());
        let dialogues = data.iter().filter_map(|(key, value)| Some((key, Dialogue::of(value)?)));
        if let Some((own_key, dialogue)) =
            dialogues.max_by_key(|(key, _)| Some(key.as_str()) == to_name)
        {
            let is_prose = |key: &String| {
                Some(key.as_str()) == to_name || data[key].as_str().is_some_and(is_sentence)
            };
            let has_prose = key.as_ref().map_or(!sentences_in(data).is_empty(), is_prose);
            let is_named = Some(own_key.as_str()) == to_name;
            if place.map_or(is_named || !has_prose, is_in_turns) {
                record.made_of = Some(RichField::Dialogue(own_key.clone()));
                return Self::Dialogue(dialogue);
            }
        }
        let Some(key) = key else { return Self::Plain(joined_text(&sentences_in(data))) };
        let text = scalar(&data[&key]).unwrap_or_default();
        let is_page = match (place, in_file) {
            (Some(place), _) => place.get("globalOffsets").is_some() || is_by_path(place),
            (None, SpansInFile::OnPages) => true,
            (None, SpansInFile::Elsewhere) => false,
            (None, SpansInFile::None) => results.is_empty() && text.trim_start().starts_with('<'),
        };
        if is_page {
            record.made_of = Some(RichField::Html(key));
            return Self::Page(text_of_page(&text));
        }
        record.fields.remove(&key);
        record.text_key = Some(key);
        Self::Plain(text)
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Plain(text) | Self::Page(text) | Self::Dialogue(Dialogue { text, .. }) => text,
        }
    }

    /// What a result's `value` says, with offsets that count in this text.
    pub fn answer(&self, value: &Value) -> Option<Answer> {
        let bytes = match self {
            Self::Dialogue(dialogue) if is_in_turns(value) => bytes_in_dialogue(dialogue, value),
            Self::Page(text) => bytes_in_page(text, value),
            _ => None,
        };
        let Some([start, end]) = bytes else { return Answer::of(value) };
        let (mut placed, text) = (value.as_object()?.clone(), self.as_str());
        placed.retain(|key, _| !matches!(key.as_str(), "startOffset" | "globalOffsets"));
        placed.insert("text".to_owned(), text.get(start..end)?.into());
        placed.insert("start".to_owned(), text[..start].chars().count().into());
        placed.insert("end".to_owned(), text[..end].chars().count().into());
        Answer::of(&placed.into())
    }
}

pub fn is_span(result: &Value) -> bool {
    let value = &result["value"];
    is_in_turns(value) || is_by_path(value) || matches!(Answer::of(value), Some(Answer::Spans(_)))
}

fn number(value: &Value) -> Option<usize> {
    scalar(value)?.parse().ok()
}

/// In a dialogue, `start` counts turns and `startOffset` characters.
fn is_in_turns(value: &Value) -> bool {
    value.get("startOffset").is_some() && number(&value["start"]).is_some()
}

/// On a page, `start` is the path of an element.
fn is_by_path(value: &Value) -> bool {
    value.get("startOffset").is_some() && value["start"].is_string() && !is_in_turns(value)
}

fn bytes_in(text: &str, start: usize, end: usize, quote: Option<&str>) -> Option<[usize; 2]> {
    let span = [GivenSpan { start, end, label: None, quote: quote.map(String::from) }];
    let units = [OffsetUnit::CodePoints, OffsetUnit::Utf16];
    let bytes = units.iter().find_map(|unit| unit.bytes(text, &span))?.pop()?;
    Some([bytes.start, bytes.end])
}

fn bytes_in_dialogue(dialogue: &Dialogue, value: &Value) -> Option<[usize; 2]> {
    let (first, last) = (number(&value["start"])?, number(&value["end"])?);
    let (start, end) = (number(&value["startOffset"])?, number(&value["endOffset"])?);
    let in_turn = |turn: usize, start, end, quote| {
        let turn = dialogue.turns.get(turn)?;
        let bytes = bytes_in(&dialogue.text[turn.clone()], start, end, quote)?;
        Some(bytes.map(|byte| turn.start + byte))
    };
    if first == last {
        return in_turn(first, start, end, value["text"].as_str());
    }
    Some([in_turn(first, start, start, None)?[0], in_turn(last, end, end, None)?[0]])
}

/// A browser may count a page's spaces in another way, so words that occur once need no offsets.
fn bytes_in_page(text: &str, value: &Value) -> Option<[usize; 2]> {
    let (offsets, quote) = (&value["globalOffsets"], value["text"].as_str());
    let given = number(&offsets["start"]).zip(number(&offsets["end"]));
    if let Some(bytes) = given.and_then(|(start, end)| bytes_in(text, start, end, quote)) {
        return Some(bytes);
    }
    let quote = quote.filter(|_| is_by_path(value))?;
    let start = text.find(quote).filter(|&start| text.rfind(quote) == Some(start))?;
    Some([start, start + quote.len()])
}

/// All the task's texts. The compared ones, whose keys differ only in their ends, come last.
fn compared_texts(data: &RecordFields) -> String {
    let mut texts: Vec<(&str, &str)> = strings_in(data).collect();
    let stem = |key: &str| {
        let key = key.to_lowercase().replace("left", "1").replace("right", "1");
        key[..key.char_indices().next_back().map_or(0, |(last, _)| last)].to_owned()
    };
    let mut stems: Vec<String> = texts.iter().map(|(key, _)| stem(key)).collect();
    stems.sort();
    texts.sort_by_cached_key(|(key, _)| {
        let own = stem(key);
        stems.get(stems.partition_point(|other| *other < own) + 1) == Some(&own)
    });
    joined_text(&texts)
}

fn strings_in(data: &RecordFields) -> impl Iterator<Item = (&str, &str)> {
    data.iter().filter_map(|(key, value)| Some((key.as_str(), value.as_str()?)))
}

fn sentences_in(data: &RecordFields) -> Vec<(&str, &str)> {
    strings_in(data).filter(|(_, text)| is_sentence(text)).collect()
}

/// The form calls the text by a name that need not be its key. `None` if no key stands out.
fn text_key(
    data: &RecordFields,
    first_span: Option<&Value>,
    first_result: Option<&Value>,
) -> Option<String> {
    let spans = match first_span.and_then(|result| Answer::of(&result["value"])) {
        Some(Answer::Spans(spans)) => spans,
        _ => Vec::new(),
    };
    let to_name = first_span.or(first_result).and_then(|result| result["to_name"].as_str());
    let likelihood = |&(key, text): &(&str, &str)| {
        let fits = |unit: OffsetUnit| unit.bytes(text, &spans).is_some();
        let has_the_span = fits(OffsetUnit::CodePoints) || fits(OffsetUnit::Utf16);
        (has_the_span, Some(key) == to_name, headings::names_text(key), text.len())
    };
    let (key, text) = strings_in(data).max_by_key(likelihood)?;
    if spans.is_empty() && sentences_in(data).len() > 1 && !headings::names_text(key) {
        return None;
    }
    // The address of an image is no text, and the task's id then stands for it.
    let is_text =
        !spans.is_empty() || headings::names_text(key) || text.contains(' ') || !text.contains('/');
    if is_text { Some(key.to_owned()) } else { None }
}
