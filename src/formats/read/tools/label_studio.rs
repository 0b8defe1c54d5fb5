//! Label Studio's full JSON: tasks, each with its data and its annotations.

use serde_json::Value;

use super::records::{Fields, add_answer, each_object, items};
use crate::formats::error::Result;
use crate::formats::part::Builder;
use crate::formats::read::json::value::Json;
use crate::formats::read::table::{is_sentence, text_headings};
use crate::formats::read::texts::{Answer, Collector, OffsetUnit, Work, joined_text, scalar};
use crate::formats::source_record::{FormControl, OWN_KEY, SourceRecord, Tool};

/// Before version 1.0, annotations were called completions.
const ANNOTATION_KEYS: [&str; 2] = ["annotations", "completions"];

/// Cloud storage gets a file for each annotation, with its task inside.
pub fn is_task(record: &Json) -> bool {
    let has_data = |task: &Json| matches!(task.get("data"), Some(Json::Object(_)));
    let has_list = |key: &str| matches!(record.get(key), Some(Json::List(_)));
    has_data(record) && (ANNOTATION_KEYS.into_iter().any(has_list) || has_list("predictions"))
        || has_list("result") && record.get("task").is_some_and(has_data)
}

/// A record of JSON-MIN.
pub fn is_flattened_task(record: &Json) -> bool {
    let has_labels = |span: &Json| span.get("start").is_some() && span.get("labels").is_some();
    let has_spans = record.fields().iter().any(|(_, value)| value.items().iter().any(has_labels));
    record.get("tokens").is_none()
        && (has_spans || record.get("annotation_id").is_some() && record.get("lead_time").is_some())
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    let mut is_one_annotation = false;
    each_object(text, builder, |mut record, builder| {
        if let Some(Value::Object(mut task)) = record.remove("task") {
            is_one_annotation = true;
            task.insert(ANNOTATION_KEYS[0].to_owned(), vec![Value::Object(record)].into());
            record = task;
        }
        read_task(&record, &mut collector, builder)
    })?;
    if !is_one_annotation {
        collector.forget_an_only_number();
    }
    collector.finish(builder)
}

fn read_task(task: &Fields, collector: &mut Collector, builder: &mut Builder) -> Result<()> {
    let Some(data) = task.get("data").and_then(Value::as_object) else {
        return Err(builder.error("this task has no \"data\""));
    };
    let annotations = items(ANNOTATION_KEYS.iter().find_map(|key| task.get(*key)));
    if annotations.is_empty() && builder.needs_labels() {
        builder.oddity("a task has no submitted annotation, and was left out; predictions and drafts are no votes");
    }
    let results = || annotations.iter().flat_map(|annotation| items(annotation.get("result")));
    let first_span =
        results().find(|result| matches!(Answer::of(&result["value"]), Some(Answer::Spans(_))));

    let mut record = SourceRecord {
        tool: Some(Tool::LabelStudio),
        id: task.get("id").cloned(),
        text_key: text_key(data, first_span, results().next()),
        fields: data.clone(),
        ..SourceRecord::default()
    };
    let own = record.fields.remove(OWN_KEY).unwrap_or_default();
    let not_done = ["undecided", "unlabelled"]
        .iter()
        .flat_map(|key| items(own.get(*key)))
        .filter_map(scalar)
        .collect();
    let text = match &record.text_key {
        Some(key) => record.fields.remove(key).as_ref().and_then(scalar).unwrap_or_default(),
        None => joined_text(&sentences_in(data)),
    };
    let blank = Work {
        line: builder.line,
        id: task.get("id").and_then(scalar),
        text,
        not_done,
        ..Work::default()
    };

    let with_no_labels = || items(own.get("no_labels")).iter().filter_map(scalar);
    let mut votes = Vec::new();
    for annotation in annotations {
        if annotation["was_cancelled"] == true || annotation["skipped"] == true {
            builder.oddity("a skipped or cancelled annotation is no vote, and was left out");
        } else if annotation["last_action"] == "rejected" {
            builder.oddity("an annotation that its reviewer rejected is no vote, and was left out");
        } else {
            let annotator = annotator(&annotation["completed_by"]);
            let mut work = Work { annotator, omits_empty_answers: true, ..blank.clone() };
            for result in items(annotation.get("result")) {
                read_result(result, first_span, &mut work, &mut record, builder)?;
            }
            for layer in with_no_labels() {
                work.add(&layer, Answer::Labels(Vec::new()));
            }
            votes.push(work);
        }
    }
    if votes.is_empty() {
        votes.push(blank);
    }
    for work in votes {
        collector.push(Work { record: record.to_json(), ..work });
    }
    Ok(())
}

fn read_result(
    result: &Value,
    first_span: Option<&Value>,
    work: &mut Work,
    record: &mut SourceRecord,
    builder: &mut Builder,
) -> Result<()> {
    let name = |key: &str, default: &str| result[key].as_str().unwrap_or(default).to_owned();
    let (layer, kind) = (name("from_name", "label"), name("type", "labels"));
    let answer = match (kind.as_str(), Answer::of(&result["value"])) {
        ("relation", _) => Err("a relation between spans was not read"),
        ("textarea", _) => Err("an answer in free text was not read"),
        (_, None) => Err("an answer that is neither a span of text nor a choice was not read"),
        (_, Some(Answer::Spans(_)))
            if first_span.is_some_and(|first| first["to_name"] != result["to_name"]) =>
        {
            Err("a span in a task's second text was not read")
        }

        (_, Some(answer)) => Ok(answer),
    };
    match answer {
        Ok(answer) => add_answer(work, &layer, answer, builder)?,
        Err(oddity) => {
            builder.oddity(oddity);
            return Ok(());
        }
    }
    record.controls.entry(layer).or_insert(FormControl { kind, to_name: name("to_name", "text") });
    Ok(())
}

/// A number, or a user's details.
fn annotator(user: &Value) -> Option<String> {
    scalar(user).or_else(|| ["email", "username", "id"].iter().find_map(|key| scalar(&user[*key])))
}

fn sentences_in(data: &Fields) -> Vec<(&str, &str)> {
    let texts = data.iter().filter_map(|(key, value)| Some((key.as_str(), value.as_str()?)));
    texts.filter(|(_, text)| is_sentence(text)).collect()
}

/// The form calls the text by a name that need not be its key. `None` if no key stands out.
fn text_key(
    data: &Fields,
    first_span: Option<&Value>,
    first_result: Option<&Value>,
) -> Option<String> {
    let spans = match first_span.and_then(|result| Answer::of(&result["value"])) {
        Some(Answer::Spans(spans)) => spans,
        _ => Vec::new(),
    };
    let to_name = first_span.or(first_result).and_then(|result| result["to_name"].as_str());
    let likelihood = |&(key, text): &(&String, &str)| {
        let fits = |unit: OffsetUnit| unit.bytes(text, &spans).is_some();
        let has_the_span = fits(OffsetUnit::CodePoints) || fits(OffsetUnit::Utf16);
        (has_the_span, Some(key.as_str()) == to_name, text_headings::names_text(key), text.len())
    };
    let texts = data.iter().filter_map(|(key, value)| Some((key, value.as_str()?)));
    let (key, text) = texts.max_by_key(likelihood)?;
    if spans.is_empty() && sentences_in(data).len() > 1 && text_headings::names_part_of_text(key) {
        return None;
    }
    // The address of an image is no text, and the task's id then stands for it.
    let is_text = !spans.is_empty()
        || text_headings::names_text(key)
        || text.contains(' ')
        || !text.contains('/');
    if is_text { Some(key.clone()) } else { None }
}
