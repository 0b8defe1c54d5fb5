//! JSON Lines: a text to a line, with every annotator's version beside the decision.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::json_parts::{attribute_layers, remarks, spans_as_objects};
use super::text::{OffsetConverter, Text, TextValue, Whose, layers_of_texts};
use crate::corpus::{Corpus, LayerId, LayerKind};

#[derive(Serialize)]
struct Line<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    document: Option<&'a str>,
    text: &'a str,
    annotations: Map<String, Value>,
    /// Gold, models and results.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    others: Vec<Value>,
    decision: Map<String, Value>,
    /// The layers on which something is not decided.
    undecided: Vec<&'a str>,
    remarks: Vec<Value>,
    /// What another program has no need of, under [`crate::formats::records::source_record::OWN_KEY`].
    #[serde(skip_serializing_if = "Option::is_none")]
    adjudica: Option<&'a Value>,
}

pub fn write(corpus: &Corpus) -> anyhow::Result<Vec<u8>> {
    let layers = layers_of_texts(corpus);
    let own = attribute_layers(corpus).map(|attributes| json!({"attributes": attributes}));
    let mut out = Vec::new();
    for text in Text::all_in(corpus) {
        let version = |whose| version(corpus, &text, whose, &layers);
        let (mut annotations, mut others) = (Map::new(), Vec::new());
        for id in text.annotators() {
            let (name, labels) = (corpus.annotator(id), version(Whose::Annotator(id)));
            if let Some(role) = corpus.role_as_other(id) {
                others.push(json!({"name": name, "role": role, "labels": labels}));
            } else {
                annotations.insert(name.to_owned(), labels.into());
            }
        }
        let undecided = layers
            .iter()
            .filter(|&&layer| text.standing(Whose::Result, layer).is_partly_undecided());
        let line = Line {
            id: &text.id,
            document: text.document,
            text: &text.text,
            annotations,
            others,
            decision: version(Whose::Result),
            undecided: undecided.map(|&layer| corpus.layers[layer].name.as_str()).collect(),
            remarks: remarks(corpus, &text, &OffsetConverter::in_code_points(&text.text)),
            adjudica: own.as_ref(),
        };
        serde_json::to_writer(&mut out, &line)?;
        out.push(b'\n');
    }
    Ok(out)
}

fn version(corpus: &Corpus, text: &Text, whose: Whose, layers: &[LayerId]) -> Map<String, Value> {
    let mut version = Map::new();
    for &layer in layers {
        let value = match text.standing(whose, layer) {
            TextValue::Spans(spans) => spans_as_objects(text, &spans),
            TextValue::Labels(labels) if corpus.layers[layer].kind == LayerKind::SeveralLabels => {
                labels.into()
            }
            TextValue::Labels(labels) => labels.concat().into(),
            TextValue::Undecided => Value::Null,
            TextValue::NotDone => continue,
        };
        version.insert(corpus.layers[layer].name.to_string(), value);
    }
    version
}
