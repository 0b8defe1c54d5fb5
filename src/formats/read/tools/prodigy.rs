//! Prodigy's JSON Lines: a task to a line, with its annotator's answer.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use super::records::{RecordFields, each_object};
use crate::formats::base::error::Result;
use crate::formats::part::Builder;
use crate::formats::read::collector::{Collector, GivenAnswers};
use crate::formats::records::answer::{Answer, scalar};
use crate::formats::records::json::{Json, items};
use crate::formats::records::offsets::OffsetUnit;
use crate::formats::records::source_record::{DEFAULT_SPAN_LAYER, SourceRecord, Tool};

const CHOICE_LAYER: &str = "choice";
/// What Prodigy adds to a task, besides the keys that start with `_`.
const OWN_KEYS: [&str; 14] = [
    "text",
    "tokens",
    "spans",
    "options",
    "accept",
    "answer",
    "config",
    "label",
    "relations",
    "versions",
    "view_id",
    "sessions",
    "flagged",
    "id",
];

pub fn is_task(record: &Json) -> bool {
    let has = |key: &str| record.get(key).is_some();
    let answer = record.get("answer").and_then(Json::text);
    matches!(answer, Some("accept" | "reject" | "ignore"))
        && ["_input_hash", "_annotator_id", "_session_id", "spans", "accept", "label"]
            .into_iter()
            .any(has)
        || has("accept") && (has("_annotator_id") || has("_session_id"))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    let mut has_rejected_spans = false;
    each_object(text, builder, |task, builder| {
        has_rejected_spans |= rejects_one_span(&task);
        let versions = items(task.get("versions"));
        if versions.is_empty() {
            let session =
                ["_annotator_id", "_session_id"].iter().find_map(|key| scalar(task.get(*key)?));
            collector.push(work_on(&task, session.as_deref(), builder)?);
            return Ok(());
        }
        builder.unread("reviewers' answers", 1);
        for version in versions.iter().filter_map(Value::as_object) {
            for session in items(version.get("sessions")) {
                collector.push(work_on(version, session.as_str(), builder)?);
            }
        }
        Ok(())
    })?;
    if collector.all().iter().flat_map(|work| &work.answers).any(|(_, answer)| is_rejection(answer))
    {
        builder.warn(
            "its tasks ask whether a label applies, so “reject” was read as a vote against it",
        );
    }
    if has_rejected_spans {
        builder.warn(
            "its tasks ask about one span each, so “reject” was read as a vote against that span; \
             a span that someone was not asked about counts as one that they did not mark",
        );
    }
    collector.finish(builder)
}

fn is_rejection(answer: &Answer) -> bool {
    matches!(answer, Answer::Labels(labels) if labels == &["reject"])
}

/// Where a task shows several spans, a rejection does not say which is wrong.
fn rejects_one_span(task: &RecordFields) -> bool {
    let says = |key: &str, word: &str| task.get(key).is_some_and(|value| value == word);
    says("answer", "reject") && says("_view_id", "ner") && items(task.get("spans")).len() == 1
}

fn work_on(
    task: &RecordFields,
    session: Option<&str>,
    builder: &mut Builder,
) -> Result<GivenAnswers> {
    let is_given =
        |(key, _): &(&String, &Value)| !key.starts_with('_') && !OWN_KEYS.contains(&key.as_str());
    let record = SourceRecord {
        tool: Some(Tool::Prodigy),
        id: task.get("id").or(task.get("_input_hash")).cloned(),
        text_key: Some("text".to_owned()),
        fields: task
            .iter()
            .filter(is_given)
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect(),
        ..SourceRecord::default()
    };
    let mut work = GivenAnswers {
        line: builder.line,
        annotator: session.and_then(without_time),
        id: record.id.as_ref().and_then(scalar),
        text: task.get("text").and_then(scalar).unwrap_or_default(),
        record: record.to_json(),
        ..GivenAnswers::default()
    };
    let view = task.get("_view_id").and_then(Value::as_str).unwrap_or("");
    let has_choice = task.contains_key("options") || task.contains_key("accept");
    // In these views, spans only draw the annotator's eye.
    let has_spans = !matches!(view, "classification" | "choice" | "text")
        && (task.contains_key("spans") || view.ends_with("_manual") || task.contains_key("tokens"));
    let asks_yes_or_no = !has_choice && !has_spans;

    match task.get("answer").and_then(Value::as_str).unwrap_or("accept") {
        answer @ ("accept" | "reject") if asks_yes_or_no => {
            let layer = task.get("label").and_then(scalar).unwrap_or_else(|| "answer".to_owned());
            work.add(&layer, Answer::Labels(vec![answer.to_owned()]));
        }
        "accept" => {
            if has_spans {
                work.add(DEFAULT_SPAN_LAYER, spans(task, &work.text, builder)?);
                // This view asks about one span at a time.
                work.is_partial = view == "ner";
            }
            if has_choice {
                work.add(CHOICE_LAYER, choices(task));
            }
        }
        "reject" if rejects_one_span(task) => {
            work.add(DEFAULT_SPAN_LAYER, Answer::Spans(Vec::new()));
            work.is_partial = true;
        }
        "reject" => builder.oddity("a rejected task is no vote, and was left out"),
        _ => builder.oddity("an ignored task is no vote, and was left out"),
    }
    builder.unread("relations", items(task.get("relations")).len());
    builder.unread("spans of audio", items(task.get("audio_spans")).len());
    builder.unread("answers in free text", task.get("user_input").and_then(scalar).iter().len());
    builder.unread("flags", task.get("flagged").is_some_and(|flag| flag == true).into());
    Ok(work)
}

/// A session that nobody named is called by the time when it began. `None` if that is all.
fn without_time(session: &str) -> Option<String> {
    static TIME: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?-u)[-_]?\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d$").expect("the pattern is valid")
    });
    let name = TIME.replace(session, "");
    if name.is_empty() { None } else { Some(name.into_owned()) }
}

fn spans(task: &RecordFields, text: &str, builder: &Builder) -> Result<Answer> {
    let tokens = items(task.get("tokens"));
    let mut all = Vec::new();
    for span in items(task.get("spans")).iter().filter(|span| span["answer"] != "reject") {
        let Some(Answer::Spans(spans)) = Answer::of(&with_what_its_tokens_say(span, tokens, text))
        else {
            return Err(builder.error("a span has no \"start\" and \"end\""));
        };
        all.extend(spans);
    }
    Ok(Answer::Spans(all))
}

/// The span with its tokens' offsets if it has none, and with their text to check offsets against.
fn with_what_its_tokens_say(span: &Value, tokens: &[Value], text: &str) -> Value {
    let index = |key: &str| usize::try_from(span[key].as_u64()?).ok();
    let covered = index("token_start")
        .zip(index("token_end"))
        .and_then(|(first, last)| tokens.get(first..=last));
    let (Some(mut fields), Some(covered @ [first, ..])) = (span.as_object().cloned(), covered)
    else {
        return span.clone();
    };
    let last = covered.last().unwrap_or(first);
    let starts_alike = *fields.entry("start").or_insert(first["start"].clone()) == first["start"];
    let ends_alike = *fields.entry("end").or_insert(last["end"].clone()) == last["end"];
    let words: Vec<&str> = covered.iter().filter_map(|token| token["text"].as_str()).collect();
    // A language model's tokens, such as `##ing`, are not the text's own.
    if starts_alike
        && ends_alike
        && !words.is_empty()
        && words.iter().all(|word| text.contains(word))
    {
        fields.entry("text").or_insert(words.concat().into());
    }
    fields.into()
}

/// An option that has a number for its id is called by its text.
fn choices(task: &RecordFields) -> Answer {
    let options = items(task.get("options"));
    let name = |id: &Value| {
        let option = options.iter().find(|option| id.is_number() && option["id"] == *id);
        option.and_then(|option| scalar(&option["text"])).or_else(|| scalar(id))
    };
    let labels: Vec<String> = items(task.get("accept")).iter().filter_map(name).collect();
    let allows_several =
        task.get("config").is_some_and(|config| config["choice_style"] == "multiple");
    if labels.is_empty() && !allows_several { Answer::Empty } else { Answer::Labels(labels) }
}
