//! doccano's JSON Lines. What it has no place for goes into a text's metadata.

use serde_json::{Map, Value, json};

use super::json_parts::{Ordered, remarks};
use super::text::{Offsets, Standing, Text, TextSpan, Whose, labels_whole_text, layers_of_texts};
use crate::corpus::{Corpus, LayerId, LayerKind};
use crate::formats::source_record::{DEFAULT_SPAN_LAYER, OWN_KEY, Tool, UNDECIDED, id_as_json};

pub fn write(corpus: &Corpus) -> anyhow::Result<Vec<u8>> {
    let keys = keys_of_layers(corpus);
    let mut out = Vec::new();
    for text in Text::all_in(corpus) {
        serde_json::to_writer(&mut out, &Ordered(&fields(corpus, &text, &keys)))?;
        out.push(b'\n');
    }
    Ok(out)
}

/// A project in doccano has spans, or categories, or one layer of each. Further layers keep their names.
fn keys_of_layers(corpus: &Corpus) -> Vec<(LayerId, String)> {
    const TAKEN: [&str; 7] = ["id", "text", "document", "label", "entities", "cats", OWN_KEY];
    let layers = layers_of_texts(corpus);
    let (of_labels, of_spans): (Vec<LayerId>, Vec<LayerId>) =
        layers.iter().partition(|&&layer| labels_whole_text(corpus, layer));
    let has_both = !of_labels.is_empty() && !of_spans.is_empty();
    let key = |layer: LayerId| {
        let name = corpus.layers[layer].name.as_str();
        match (of_spans.first() == Some(&layer), of_labels.first() == Some(&layer)) {
            (true, _) if has_both => "entities".to_owned(),
            (_, true) if has_both => "cats".to_owned(),
            (true, _) | (_, true) => "label".to_owned(),
            _ if TAKEN.contains(&name) => format!("{name}_layer"),
            _ => name.to_owned(),
        }
    };
    layers.iter().map(|&layer| (layer, key(layer))).collect()
}

fn fields(corpus: &Corpus, text: &Text, keys: &[(LayerId, String)]) -> Vec<(String, Value)> {
    let (record, offsets) = (text.record(), Offsets::in_utf16(&text.text));
    let came_from_doccano = record.tool == Some(Tool::Doccano);
    // Some versions of doccano call the text its data.
    let text_key = if came_from_doccano && record.text_key.as_deref() == Some("data") {
        "data"
    } else {
        "text"
    };
    let mut fields = vec![
        ("id".to_owned(), record.id.clone().unwrap_or_else(|| id_as_json(&text.id))),
        (text_key.to_owned(), text.text.as_str().into()),
    ];
    // Another tool's fields might be taken for labels when the file is read.
    let mut needs_key_to_layers = !came_from_doccano && !record.fields.is_empty();
    let mut undecided = Vec::new();
    for (layer, key) in keys {
        let standing = text.standing(Whose::Result, *layer);
        if standing.is_partly_undecided() {
            undecided.push(corpus.layers[*layer].name.as_str());
        }
        needs_key_to_layers |= !is_read_back_by_its_key(corpus, *layer, key);
        let value = match standing {
            Standing::Spans(spans) => {
                let triple = |span: &TextSpan| {
                    let [start, end] = offsets.of(&span.bytes);
                    json!([start, end, span.label_or_mark()])
                };
                spans.iter().map(triple).collect()
            }
            Standing::Labels(labels) => {
                needs_key_to_layers |= labels.is_empty();
                labels.into()
            }
            Standing::Undecided => json!([UNDECIDED]),
            Standing::NotDone => continue,
        };
        fields.push((key.clone(), value));
    }
    let is_free =
        |key: &str| key != "id" && key != text_key && keys.iter().all(|(_, taken)| taken != key);
    fields.extend(record.fields.into_iter().filter(|(key, _)| is_free(key)));

    let mut own = Map::new();
    if needs_key_to_layers {
        let about = |(layer, key): &(LayerId, String)| {
            let kind =
                if labels_whole_text(corpus, *layer) { LayerKind::Label } else { LayerKind::Span };
            (key.clone(), json!({"name": corpus.layers[*layer].name, "kind": kind.name()}))
        };
        own.insert("layers".to_owned(), keys.iter().map(about).collect::<Map<_, _>>().into());
    }
    for (key, values) in [
        ("undecided", undecided.into_iter().map(Value::from).collect()),
        ("remarks", remarks(corpus, text, &offsets)),
    ] {
        if !Vec::is_empty(&values) {
            own.insert(key.to_owned(), values.into());
        }
    }
    if !own.is_empty() {
        fields.push((OWN_KEY.to_owned(), own.into()));
    }
    fields
}

fn is_read_back_by_its_key(corpus: &Corpus, layer: LayerId, key: &str) -> bool {
    let name = corpus.layers[layer].name.as_str();
    if labels_whole_text(corpus, layer) {
        name == key && matches!(key, "label" | "cats")
    } else {
        name == DEFAULT_SPAN_LAYER && matches!(key, "label" | "entities")
    }
}
