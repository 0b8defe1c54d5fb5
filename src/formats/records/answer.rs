//! The spans or labels in a JSON value, in any of the shapes that tools give them.

use serde_json::{Map, Value};

use super::json::plain_value;
use super::offsets::GivenSpan;
use super::source_record::PATH_SEPARATOR;
use crate::formats::base::words::without_zero_fraction;

const START_KEYS: [&str; 6] =
    ["start", "start_offset", "startOffset", "begin", "start_char", "offset"];
const END_KEYS: [&str; 4] = ["end", "end_offset", "endOffset", "end_char"];
const LABEL_KEYS: [&str; 9] = [
    "labels",
    "label",
    "choices",
    "hypertextlabels",
    "paragraphlabels",
    "rating",
    "number",
    "selected",
    "entities",
];
/// Keys that name the label of a span, but something else in other objects.
const SPAN_LABEL_KEYS: [&str; 5] = ["type", "tag", "entity", "entity_type", "category"];

/// What one annotator said of one text on one layer.
#[derive(Debug, Clone, PartialEq)]
pub enum Answer {
    Spans(Vec<GivenSpan>),
    Labels(Vec<String>),
    /// An empty list. The rest of the file shows whether it is a vote, and on what kind of layer.
    Empty,
}

impl Answer {
    /// `None` for a value that is neither spans nor labels.
    pub fn of(value: &Value) -> Option<Self> {
        if let Some(spans) = spans_of(value) {
            return Some(Self::Spans(spans));
        }
        match value {
            Value::Array(items) => {
                items.iter().try_fold(Self::Empty, |all, item| all.joined_with(Self::of(item)?))
            }
            Value::Object(fields) => Self::of_object(fields),
            other => Some(scalar(other).map_or(Self::Empty, |label| Self::Labels(vec![label]))),
        }
    }

    fn of_object(fields: &Map<String, Value>) -> Option<Self> {
        if let Some(paths) = fields.get("taxonomy") {
            return Some(Self::Labels(paths.as_array()?.iter().filter_map(path_label).collect()));
        }
        // Label Studio's labels on an image or a paragraph are not on the whole text.
        if ["x", "points", "start"].iter().any(|key| fields.contains_key(*key)) {
            return None;
        }
        if let Some(labels) = first_of(fields, &LABEL_KEYS) {
            return Self::of(labels);
        }
        if fields.is_empty() {
            return Some(Self::Empty);
        }
        if fields.values().all(|value| is_ticked(value).is_some()) {
            let ticked = fields.iter().filter(|(_, value)| is_ticked(value) == Some(true));
            return Some(Self::Labels(ticked.map(|(label, _)| label.clone()).collect()));
        }
        // Mechanical Turk wraps an answer in the name of its question.
        match fields.values().collect::<Vec<_>>()[..] {
            [only] if only.is_object() => Self::of(only),
            _ => None,
        }
    }

    /// `None` if one is spans and the other labels.
    pub fn joined_with(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Empty, answer) | (answer, Self::Empty) => Some(answer),
            (Self::Spans(mut spans), Self::Spans(more)) => {
                spans.extend(more);
                Some(Self::Spans(spans))
            }
            (Self::Labels(mut labels), Self::Labels(more)) => {
                labels.extend(more);
                Some(Self::Labels(labels))
            }
            _ => None,
        }
    }
}

/// A text, a number or a truth value, unless it is empty.
pub fn scalar(value: &Value) -> Option<String> {
    plain_value(value).filter(|text| !text.trim().is_empty()).map(String::from)
}

fn first_of<'a>(fields: &'a Map<String, Value>, keys: &[&str]) -> Option<&'a Value> {
    keys.iter().find_map(|key| fields.get(*key))
}

fn is_ticked(value: &Value) -> Option<bool> {
    match scalar(value)?.as_str() {
        "true" | "1" | "1.0" => Some(true),
        "false" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

fn path_label(path: &Value) -> Option<String> {
    let Value::Array(steps) = path else { return scalar(path) };
    Some(steps.iter().filter_map(scalar).collect::<Vec<_>>().join(PATH_SEPARATOR))
}

fn offset(value: &Value) -> Option<usize> {
    if let Some(number) = value.as_u64() {
        return number.try_into().ok();
    }
    // Data frames turn whole numbers into decimals.
    without_zero_fraction(&scalar(value)?).parse().ok()
}

/// One span for each label that `value` has, or one without a label.
fn spans_of(value: &Value) -> Option<Vec<GivenSpan>> {
    if let Some([start, end, label @ Value::String(_)]) = value.as_array().map(Vec::as_slice) {
        // Three labels that are numbers in quotation marks are no span.
        if start.is_string() && offset(label).is_some() {
            return None;
        }
        let (start, end) = (offset(start)?, offset(end)?);
        return Some(vec![GivenSpan { start, end, label: scalar(label), quote: None }]);
    }
    let fields = value.as_object()?;
    let place = fields.get("globalOffsets").and_then(Value::as_object).unwrap_or(fields);
    // In a dialogue, `start` counts turns and `startOffset` characters.
    if place.contains_key("start") && place.contains_key("startOffset") {
        return None;
    }
    let start = offset(first_of(place, &START_KEYS)?)?;
    let end = match first_of(place, &END_KEYS) {
        Some(end) => offset(end)?,
        None => start.checked_add(offset(place.get("length")?)?)?,
    };
    let quote = fields.get("text").and_then(Value::as_str);
    let span = |label| GivenSpan { start, end, label, quote: quote.map(String::from) };

    let given = first_of(fields, &LABEL_KEYS).or_else(|| first_of(fields, &SPAN_LABEL_KEYS));
    let labels: Vec<String> = match (fields.get("taxonomy"), given) {
        (Some(Value::Array(paths)), _) => paths.iter().filter_map(path_label).collect(),
        (_, Some(Value::Array(labels))) => labels.iter().filter_map(scalar).collect(),
        (_, label) => label.and_then(scalar).into_iter().collect(),
    };
    if labels.is_empty() {
        return Some(vec![span(None)]);
    }
    Some(labels.into_iter().map(Some).map(span).collect())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_span_may_have_a_length_and_whole_offsets_may_be_decimals() {
        let span = GivenSpan { start: 4, end: 9, label: Some("LOC".into()), quote: None };
        for guise in [
            json!({"offset": 4, "length": 5, "label": "LOC"}),
            json!({"start": 4.0, "end": "9.0", "label": "LOC"}),
            json!([4.0, 9.0, "LOC"]),
        ] {
            assert_eq!(Answer::of(&guise), Some(Answer::Spans(vec![span.clone()])), "{guise}");
        }
        assert_eq!(spans_of(&json!({"start": 4.5, "end": 9, "label": "LOC"})), None);
        assert_eq!(spans_of(&json!({"offset": u64::MAX, "length": 5, "label": "LOC"})), None);
    }
}
