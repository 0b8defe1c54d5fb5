//! What the JSON formats write alike.

use serde::ser::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::text::{OffsetConverter, Text, TextSpan};
use crate::corpus::Corpus;

/// An object that keeps its keys in the order given.
pub struct Ordered<'a, T>(pub &'a [(String, T)]);

impl<T: Serialize> Serialize for Ordered<'_, T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// Offsets are in code points.
pub fn spans_as_objects(text: &Text, spans: &[TextSpan]) -> Value {
    let offsets = OffsetConverter::in_code_points(&text.text);
    let object = |span: &TextSpan| {
        let [start, end] = offsets.of(&span.bytes);
        json!({"start": start, "end": end, "label": span.label_or_mark(), "text": text.text[span.bytes.clone()]})
    };
    spans.iter().map(object).collect()
}

pub fn remarks(corpus: &Corpus, text: &Text, offsets: &OffsetConverter) -> Vec<Value> {
    let mut all = Vec::new();
    for remark in text.remarks() {
        let mut object = json!({
            "layer": corpus.layers[remark.layer].name,
            "debatable": remark.debatable,
            "acceptable": remark.acceptable,
            "note": remark.note,
        });
        if let Some(bytes) = &remark.bytes {
            let [start, end] = offsets.of(bytes);
            (object["start"], object["end"]) = (start.into(), end.into());
        }
        all.push(object);
    }
    all
}

pub fn without_empty_lists<const COUNT: usize>(
    lists: [(&str, Vec<Value>); COUNT],
) -> Map<String, Value> {
    let filled = lists.into_iter().filter(|(_, values)| !values.is_empty());
    filled.map(|(key, values)| (key.to_owned(), values.into())).collect()
}

/// The name of each attribute with that of its layer of spans. `None` if there are no attributes.
pub fn attribute_layers(corpus: &Corpus) -> Option<Value> {
    let mut names = Map::new();
    for layer in corpus.layers.with_labels().map(|layer| &corpus.layers[layer]) {
        if let Some(span_layer) = &layer.attribute_of {
            names.insert(layer.name.to_string(), span_layer.as_str().into());
        }
    }
    if names.is_empty() { None } else { Some(names.into()) }
}
