//! Label Studio's JSON: a task for each text, with the result as its one annotation.

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use super::json_parts::{remarks, without_empty_lists};
use super::text::{
    OffsetConverter, Text, TextSpan, TextValue, Whose, labels_whole_text, layers_of_texts,
};
use crate::corpus::attributes::UNSET;
use crate::corpus::{Corpus, LayerId};
use crate::formats::notation::rich_text::Dialogue;
use crate::formats::records::source_record::{
    FormControl, OWN_KEY, PATH_SEPARATOR, RichField, SourceRecord, Tool, id_as_json,
};

/// The part of the project's form that a layer belongs to.
struct Field {
    layer: LayerId,
    from_name: String,
    control: FormControl,
}

/// What the offsets of a task's spans count in.
enum Frame {
    Text,
    Page,
    Dialogue(Dialogue),
}

pub fn write(corpus: &Corpus) -> anyhow::Result<Vec<u8>> {
    let texts = Text::all_in(corpus);
    let records: Vec<SourceRecord> = texts.iter().map(Text::record).collect();
    let form = form(corpus, &records);
    let mut out = b"[".to_vec();
    for (nth, (text, record)) in texts.iter().zip(records).enumerate() {
        out.extend(if nth == 0 { "\n" } else { ",\n" }.bytes());
        serde_json::to_writer(&mut out, &task(corpus, text, record, &form))?;
    }
    out.extend(b"\n]\n");
    Ok(out)
}

fn form(corpus: &Corpus, records: &[SourceRecord]) -> Vec<Field> {
    let known: BTreeMap<&String, &FormControl> =
        records.iter().flat_map(|record| &record.controls).collect();
    let field = |layer: LayerId| {
        let name = corpus.layers[layer].name.as_str();
        // A layer gets a number behind its name if a standard layer has that.
        let is_source = |known: &str| {
            name.strip_prefix(known).is_some_and(|end| end.chars().all(|it| !it.is_alphabetic()))
        };
        let source =
            known.iter().filter(|(known, _)| is_source(known)).max_by_key(|(known, _)| known.len());
        let is_choice =
            labels_whole_text(corpus, layer) || corpus.layers[layer].attribute_of.is_some();
        let kind = if is_choice { "choices" } else { "labels" };
        let usual = FormControl { kind: kind.to_owned(), to_name: "text".to_owned() };
        let (from_name, control) =
            source.map_or((name, &usual), |(name, &control)| (name, control));
        Field { layer, from_name: from_name.to_owned(), control: control.clone() }
    };
    layers_of_texts(corpus).into_iter().map(field).collect()
}

fn task(corpus: &Corpus, text: &Text, record: SourceRecord, form: &[Field]) -> Value {
    let offsets = OffsetConverter::in_code_points(&text.text);
    let id = record.id.unwrap_or_else(|| id_as_json(&text.id));
    let frame = match &record.made_of {
        Some(RichField::Html(_)) => Frame::Page,
        Some(RichField::Dialogue(key)) => {
            record.fields.get(key).and_then(Dialogue::of).map_or(Frame::Text, Frame::Dialogue)
        }
        None => Frame::Text,
    };
    let mut data = record.fields;
    if record.tool != Some(Tool::LabelStudio) {
        // Label Studio numbers the tasks that it imports anew, but keeps their data.
        data.insert("id".to_owned(), id.clone());
        data.insert("text".to_owned(), text.text.as_str().into());
    } else if let Some(key) = record.text_key {
        data.insert(key, text.text.as_str().into());
    }
    let (mut results, mut undecided, mut unlabelled) = (Vec::new(), Vec::new(), Vec::new());
    let mut with_no_labels = Vec::new();
    for field in form {
        let mut standing = text.standing(Whose::Result, field.layer);
        if let TextValue::Spans(values) = &mut standing
            && corpus.layers[field.layer].attribute_of.is_some()
        {
            values.retain(|value| value.label != Some(UNSET));
        }
        if standing.is_partly_undecided() {
            undecided.push(Value::from(field.from_name.as_str()));
        }
        match standing {
            TextValue::Spans(spans) => {
                results.extend(span_results(field, &text.text, &spans, &offsets, &frame))
            }
            // Label Studio has no result for a question where nothing was ticked.
            TextValue::Labels(labels) if labels.is_empty() => {
                with_no_labels.push(Value::from(field.from_name.as_str()))
            }
            TextValue::Labels(labels) => results.push(result(
                field,
                &format!("layer{}", field.layer.index()),
                &labels,
                Map::new(),
            )),
            TextValue::NotDone => unlabelled.push(Value::from(field.from_name.as_str())),
            TextValue::Undecided => {}
        }
    }
    let own = without_empty_lists([
        ("undecided", undecided),
        ("unlabelled", unlabelled),
        ("no_labels", with_no_labels),
        ("remarks", remarks(corpus, text, &offsets)),
    ]);
    if !own.is_empty() {
        data.insert(OWN_KEY.to_owned(), own.into());
    }
    json!({"id": id, "data": data, "annotations": [{"result": results, "was_cancelled": false}]})
}

fn span_results(
    field: &Field,
    text: &str,
    spans: &[TextSpan],
    offsets: &OffsetConverter,
    frame: &Frame,
) -> Vec<Value> {
    let mut results = Vec::new();
    for stacked in spans.chunk_by(|one, next| one.bytes == next.bytes) {
        let [start, end] = offsets.of(&stacked[0].bytes);
        for (nth, span) in stacked.iter().enumerate() {
            let mut place = match frame {
                Frame::Text => json!({"start": start, "end": end}),
                // The empty path is that of the whole page.
                Frame::Page => json!({
                    "start": "", "end": "", "startOffset": start, "endOffset": end,
                    "globalOffsets": {"start": start, "end": end},
                }),
                Frame::Dialogue(dialogue) => {
                    let (first, start) = dialogue.place_of(span.bytes.start);
                    let (last, end) = dialogue.place_of(span.bytes.end);
                    let (first, last) = (first.to_string(), last.to_string());
                    json!({"start": first, "end": last, "startOffset": start, "endOffset": end})
                }
            };
            place["text"] = text[span.bytes.clone()].into();
            let place = place.as_object_mut().map(std::mem::take).unwrap_or_default();
            // A choice about a span belongs to it by having its id.
            let id = format!("span{start}-{end}-{nth}");
            results.push(result(field, &id, &[span.label_or_mark().to_owned()], place));
        }
    }
    results
}

fn result(field: &Field, id: &str, labels: &[String], mut value: Map<String, Value>) -> Value {
    let number = if let [only] = labels { only.parse::<serde_json::Number>().ok() } else { None };
    let path = |label: &String| label.split(PATH_SEPARATOR).collect::<Value>();
    let (kind, answer) = match (field.control.kind.as_str(), number) {
        (kind @ ("rating" | "number"), Some(number)) => (kind, Value::from(number)),
        ("taxonomy", _) => ("taxonomy", labels.iter().map(path).collect()),
        ("pairwise", _) if labels.len() == 1 => ("pairwise", labels[0].as_str().into()),
        (kind @ ("hypertextlabels" | "paragraphlabels"), _) => (kind, labels.into()),
        (kind, _) if kind == "choices" || value.is_empty() => ("choices", labels.into()),
        _ => ("labels", labels.into()),
    };
    value.insert(if kind == "pairwise" { "selected" } else { kind }.to_owned(), answer);
    json!({"id": id, "from_name": field.from_name, "to_name": field.control.to_name, "type": kind, "value": value})
}
