//! doccano's JSON Lines. What it has no place for goes into a text's metadata.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::json_parts::{Ordered, attribute_layers, remarks, without_empty_lists};
use super::text::{
    OffsetConverter, Text, TextSpan, TextValue, Whose, labels_whole_text, layers_of_texts,
};
use crate::corpus::{Corpus, LayerId, LayerKind};
use crate::formats::records::source_record::{
    DEFAULT_SPAN_LAYER, OWN_KEY, Tool, UNDECIDED, id_as_json,
};

pub fn write(corpus: &Corpus) -> anyhow::Result<Vec<u8>> {
    let keys = keys_of_layers(corpus);
    let mut lines: Vec<Fields> =
        Text::all_in(corpus).iter().map(|text| fields(corpus, text, &keys)).collect();
    give_all_the_same_keys(&mut lines);
    let mut out = Vec::new();
    for line in &lines {
        serde_json::to_writer(&mut out, &Ordered(line))?;
        out.push(b'\n');
    }
    Ok(out)
}

type Fields = Vec<(String, Value)>;

/// doccano makes NaN of a key that a line lacks, and of `null` among numbers. Its database
/// refuses that, and then no text is imported.
fn give_all_the_same_keys(lines: &mut [Fields]) {
    let mut has_numbers: BTreeMap<String, bool> = BTreeMap::new();
    for (key, value) in lines.iter().flatten() {
        *has_numbers.entry(key.clone()).or_default() |= value.is_number();
    }
    for line in lines {
        for (key, &has_numbers) in &has_numbers {
            let blank = || if key == OWN_KEY { json!({}) } else { json!("") };
            match line.iter_mut().find(|(own, _)| own == key) {
                Some((_, value)) if value.is_null() && has_numbers => *value = blank(),
                Some(_) => {}
                None => line.push((key.clone(), blank())),
            }
        }
    }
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

fn fields(corpus: &Corpus, text: &Text, keys: &[(LayerId, String)]) -> Fields {
    let (record, offsets) = (text.record(), OffsetConverter::in_utf16(&text.text));
    let came_from_doccano = record.tool == Some(Tool::Doccano);
    let mut fields = vec![
        ("id".to_owned(), record.id.clone().unwrap_or_else(|| id_as_json(&text.id))),
        ("text".to_owned(), text.text.as_str().into()),
    ];
    // Another tool's fields might be taken for labels when the file is read.
    let mut needs_key_to_layers = !came_from_doccano && !record.fields.is_empty();
    let (mut undecided, mut unlabelled) = (Vec::new(), Vec::new());
    for (layer, key) in keys {
        let standing = text.standing(Whose::Result, *layer);
        if standing.is_partly_undecided() {
            undecided.push(Value::from(corpus.layers[*layer].name.as_str()));
        }
        needs_key_to_layers |= !is_read_back_by_its_key(corpus, *layer, key);
        let value = match standing {
            TextValue::Spans(spans) => {
                let triple = |span: &TextSpan| {
                    let [start, end] = offsets.of(&span.bytes);
                    json!([start, end, span.label_or_mark()])
                };
                spans.iter().map(triple).collect()
            }
            TextValue::Labels(labels) => {
                needs_key_to_layers |= labels.is_empty();
                labels.into()
            }
            TextValue::Undecided => json!([UNDECIDED]),
            TextValue::NotDone => {
                unlabelled.push(Value::from(key.as_str()));
                json!([])
            }
        };
        fields.push((key.clone(), value));
    }
    let is_free =
        |key: &str| key != "id" && key != "text" && keys.iter().all(|(_, taken)| taken != key);
    fields.extend(record.fields.into_iter().filter(|(key, _)| is_free(key)));

    let mut own = without_empty_lists([
        ("undecided", undecided),
        ("unlabelled", unlabelled),
        ("remarks", remarks(corpus, text, &offsets)),
    ]);
    if needs_key_to_layers {
        let about = |(layer, key): &(LayerId, String)| {
            let kind =
                if labels_whole_text(corpus, *layer) { LayerKind::Label } else { LayerKind::Span };
            (key.clone(), json!({"name": corpus.layers[*layer].name, "kind": kind.name()}))
        };
        own.insert("layers".to_owned(), keys.iter().map(about).collect::<Map<_, _>>().into());
    }
    own.extend(attribute_layers(corpus).map(|attributes| ("attributes".to_owned(), attributes)));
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
