//! Label Studio's full JSON: tasks, each with its data and its annotations.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::exported_remarks::add_remarks;
use super::label_studio_text::{SpansInFile, TaskText, is_span};
use super::records::{RecordFields, add_answer, each_object};
use crate::corpus::Role;
use crate::formats::base::error::Result;
use crate::formats::part::Builder;
use crate::formats::read::collector::{Collector, GivenAnswers};
use crate::formats::records::answer::{Answer, scalar};
use crate::formats::records::json::{Json, items};
use crate::formats::records::offsets::OffsetUnit;
use crate::formats::records::source_record::{FormControl, OWN_KEY, SourceRecord, Tool};

/// Before version 1.0, annotations were called completions.
const ANNOTATION_KEYS: [&str; 2] = ["annotations", "completions"];
const GROUND_TRUTH: &str = "ground truth";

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
    let (mut all, in_file) = (Vec::new(), SpansInFile::of(text));
    let mut is_one_annotation = false;
    each_object(text, builder, |mut record, builder| {
        if let Some(Value::Object(mut task)) = record.remove("task") {
            is_one_annotation = true;
            task.insert(ANNOTATION_KEYS[0].to_owned(), vec![Value::Object(record)].into());
            record = task;
        }
        all.extend(read_task(&record, in_file, builder)?);
        Ok(())
    })?;
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    let has_gold = collect(all, &mut collector, builder);
    if !is_one_annotation && !has_gold {
        collector.forget_an_only_number();
    }
    collector.finish(builder)
}

struct Vote {
    work: GivenAnswers,
    is_ground_truth: bool,
}

/// Returns whether there is a gold source. An annotator's work that a reviewer has marked as ground
/// truth is still their vote, so only someone who did nothing else is no annotator.
fn collect(all: Vec<Vote>, collector: &mut Collector, builder: &mut Builder) -> bool {
    let users_where = |is_ground_truth: bool| -> FxHashSet<String> {
        let own = all.iter().filter(|vote| vote.is_ground_truth == is_ground_truth);
        own.filter_map(|vote| vote.work.annotator.clone()).collect()
    };
    let (annotators, with_ground_truth) = (users_where(false), users_where(true));
    let has_gold = !annotators.is_empty()
        && !with_ground_truth.is_empty()
        && annotators.union(&with_ground_truth).count() > 1;
    if has_gold {
        builder.part.roles.insert(GROUND_TRUTH.to_owned(), Role::Gold);
        builder.warn(format!(
            "the annotations marked as ground truth were read as the gold source “{GROUND_TRUTH}”; \
             someone who has no others is no annotator"
        ));
    } else if !with_ground_truth.is_empty() {
        builder.warn(
            "it has annotations marked as ground truth, and nobody else's beside them, so they \
             count as votes; if they are the answer key, give their source the role gold",
        );
    }
    for Vote { work, is_ground_truth } in all {
        if has_gold && is_ground_truth {
            collector
                .push(GivenAnswers { annotator: Some(GROUND_TRUTH.to_owned()), ..work.clone() });
            if !work.annotator.as_ref().is_some_and(|name| annotators.contains(name)) {
                continue;
            }
        }
        collector.push(work);
    }
    has_gold
}

fn read_task(
    task: &RecordFields,
    in_file: SpansInFile,
    builder: &mut Builder,
) -> Result<Vec<Vote>> {
    let Some(data) = task.get("data").and_then(Value::as_object) else {
        return Err(builder.error("this task has no \"data\""));
    };
    let annotations = items(ANNOTATION_KEYS.iter().find_map(|key| task.get(*key)));
    if annotations.is_empty() && builder.needs_labels() {
        builder.oddity("a task has no submitted annotation, and was left out; predictions and drafts are no votes");
    }
    for key in ["predictions", "drafts", "comments"] {
        builder.unread(key, items(task.get(key)).len());
    }
    let results: Vec<&Value> =
        annotations.iter().flat_map(|annotation| items(annotation.get("result"))).collect();
    let first_span = results.iter().copied().find(|result| is_span(result));

    let mut record = SourceRecord {
        tool: Some(Tool::LabelStudio),
        id: task.get("id").cloned(),
        fields: data.clone(),
        ..SourceRecord::default()
    };
    let own = record.fields.remove(OWN_KEY).unwrap_or_default();
    let not_done = ["undecided", "unlabelled"]
        .iter()
        .flat_map(|key| items(own.get(*key)))
        .filter_map(scalar)
        .collect();
    let text = TaskText::take_from(&mut record, &results, in_file);
    let blank = GivenAnswers {
        line: builder.line,
        id: task.get("id").and_then(scalar),
        text: text.as_str().to_owned(),
        not_done,
        ..GivenAnswers::default()
    };
    add_remarks(own.get("remarks"), &blank, OffsetUnit::CodePoints, builder);

    let with_no_labels = || items(own.get("no_labels")).iter().filter_map(scalar);
    // A task has one ground truth at most, but an import into Label Studio may mark all its annotations.
    let is_marked = |annotation: &Value| annotation["ground_truth"] == true;
    let has_ground_truth = annotations.iter().filter(|it| is_marked(it)).count() == 1;
    let mut votes = Vec::new();
    for annotation in annotations {
        builder.unread("reviews", items(annotation.get("reviews")).len());
        if annotation["was_cancelled"] == true || annotation["skipped"] == true {
            builder.oddity("a skipped or cancelled annotation is no vote, and was left out");
        } else if annotation["last_action"] == "rejected" {
            builder.oddity("an annotation that its reviewer rejected is no vote, and was left out");
        } else {
            let annotator = annotator(&annotation["completed_by"]);
            let mut work = GivenAnswers { annotator, omits_empty_answers: true, ..blank.clone() };
            for result in items(annotation.get("result")) {
                read_result(result, first_span, &text, &mut work, &mut record, builder)?;
            }
            for layer in with_no_labels() {
                work.add(&layer, Answer::Labels(Vec::new()));
            }
            votes.push(Vote { work, is_ground_truth: has_ground_truth && is_marked(annotation) });
        }
    }
    if votes.is_empty() {
        votes.push(Vote { work: blank, is_ground_truth: false });
    }
    for vote in &mut votes {
        vote.work.record = record.to_json();
    }
    Ok(votes)
}

fn read_result(
    result: &Value,
    first_span: Option<&Value>,
    text: &TaskText,
    work: &mut GivenAnswers,
    record: &mut SourceRecord,
    builder: &mut Builder,
) -> Result<()> {
    let name = |key: &str, default: &str| result[key].as_str().unwrap_or(default).to_owned();
    let (layer, kind) = (name("from_name", "label"), name("type", "labels"));
    builder.unread("notes on spans", items(result["meta"].get("text")).len());
    let is_in_second_text =
        || first_span.is_some_and(|first| first["to_name"] != result["to_name"]) && is_span(result);
    let answer = match kind.as_str() {
        "relation" => Err("relations".to_owned()),
        "textarea" => Err("answers in free text".to_owned()),
        _ if is_in_second_text() => Err("spans in a task's second text".to_owned()),
        _ => text.answer(&result["value"]).ok_or_else(|| match is_span(result) {
            true => "spans that fit no place in their text".to_owned(),
            false => format!("answers of the type {kind}"),
        }),
    };
    // A region's own label has a type such as `labels`, and these are questions about a region.
    if matches!(answer, Ok(Answer::Spans(_)))
        && matches!(kind.as_str(), "choices" | "rating" | "number" | "taxonomy")
    {
        work.attribute_layers.insert(layer.clone(), None);
    }
    match answer {
        Ok(answer) => add_answer(work, &layer, answer, builder)?,
        Err(what) => {
            builder.unread(&what, 1);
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
