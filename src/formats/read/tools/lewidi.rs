//! The JSON of the Learning with Disagreements shared tasks: one object, with an item under each id.
//!
//! The 2023 edition lists annotators and labels in two strings; the 2025 edition has an object.

use crate::formats::base::error::{Result, quoted};
use crate::formats::part::Builder;
use crate::formats::read::collector::{Collector, GivenAnswers, joined_text};
use crate::formats::records::answer::Answer;
use crate::formats::records::json::{Json, each_record};
use crate::formats::records::offsets::OffsetUnit;

const DEFAULT_LAYER: &str = "label";
const READ_KEYS: [&str; 5] = ["text", "annotation task", "annotators", "annotations", "other_info"];

pub fn is_dataset(record: &Json) -> bool {
    let is_item =
        |item: &Json| item.get("annotations").is_some() && item.get("annotators").is_some();
    record.fields().first().is_some_and(|(_, item)| is_item(item))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let file = builder.part.file.clone();
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    let mut lines = KeyLines { rest: text, line: 1 };
    each_record(&file, text, |_, dataset: Json| {
        for (id, item) in dataset.fields() {
            builder.line = lines.of(id);
            read_item(id, item, &mut collector, builder)?;
        }
        Ok(true)
    })?;
    collector.finish(builder)
}

/// Finds the lines of the items, which come in order.
struct KeyLines<'a> {
    rest: &'a str,
    line: usize,
}

impl KeyLines<'_> {
    fn of(&mut self, id: &str) -> usize {
        // A search that fails must not go through the whole file for every item.
        let near = &self.rest.as_bytes()[..self.rest.len().min(1 << 14)];
        if let Some(at) = memchr::memmem::find(near, format!("\"{id}\": {{").as_bytes()) {
            self.line += self.rest[..at].matches('\n').count();
            self.rest = &self.rest[at..];
        }
        self.line
    }
}

fn read_item(
    id: &str,
    item: &Json,
    collector: &mut Collector,
    builder: &mut Builder,
) -> Result<()> {
    let task = item.get("annotation task").and_then(Json::text).unwrap_or("");
    let layer = if task.trim().is_empty() { DEFAULT_LAYER } else { task };
    let blank = GivenAnswers {
        line: builder.line,
        id: Some(id.to_owned()),
        text: item.get("text").map(text_of).unwrap_or_default(),
        ..GivenAnswers::default()
    };
    let votes: Vec<(&str, Vec<&str>)> = match item.get("annotations") {
        Some(Json::Object(votes)) => {
            votes.iter().map(|(name, labels)| (name.as_str(), list(Some(labels)))).collect()
        }
        labels => {
            let (names, labels) = (list(item.get("annotators")), list(labels));
            if names.len() != labels.len() && !labels.is_empty() {
                let (names, labels) = (names.len(), labels.len());
                return Err(builder.error(format!(
                    "item {} has {labels} labels for {names} annotators",
                    quoted(id)
                )));
            }
            names.into_iter().zip(labels).map(|(name, label)| (name, vec![label])).collect()
        }
    };
    count_unread_fields(item, builder);
    if votes.is_empty() {
        collector.push(blank.clone());
    }
    for (name, mut labels) in votes {
        labels.retain(|label| !label.is_empty() && !builder.means_missing(label));
        let mut work = GivenAnswers { annotator: Some(name.to_owned()), ..blank.clone() };
        if !labels.is_empty() {
            work.add(layer, Answer::Labels(labels.into_iter().map(String::from).collect()));
        }
        collector.push(work);
    }
    Ok(())
}

fn count_unread_fields(item: &Json, builder: &mut Builder) {
    let further = item.get("other_info").map_or(&[][..], Json::fields);
    for (key, value) in item.fields().iter().chain(further) {
        // The fields that start with “number” only count the votes.
        let is_read = READ_KEYS.contains(&key.as_str()) && item.get(key) == Some(value);
        if !is_read && !key.starts_with("number") && value.text() != Some("") {
            builder.unread(&format!("field {key}"), 1);
        }
    }
}

/// The items of a list, or of a string with commas.
fn list(value: Option<&Json>) -> Vec<&str> {
    match value {
        Some(Json::Text(text)) if !text.trim().is_empty() => {
            text.split(',').map(str::trim).collect()
        }
        Some(Json::List(items)) => items.iter().filter_map(Json::text).collect(),
        _ => Vec::new(),
    }
}

/// A text may have named parts, and those may be JSON inside a string.
fn text_of(text: &Json) -> String {
    if let Json::Text(text) = text {
        return match serde_json::from_str(text) {
            Ok(parts @ Json::Object(_)) => text_of(&parts),
            _ => text.clone(),
        };
    }
    let parts = text.fields().iter().filter_map(|(name, part)| Some((name.as_str(), part.text()?)));
    joined_text(&parts.collect::<Vec<_>>())
}
