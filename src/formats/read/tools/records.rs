//! Walking the records of a tool's JSON, whose numbers must stay numbers for an export.

use serde_json::{Map, Value};

use crate::formats::base::error::Result;
use crate::formats::part::Builder;
use crate::formats::read::collector::GivenAnswers;
use crate::formats::records::answer::Answer;
use crate::formats::records::json::each_record;

pub type RecordFields = Map<String, Value>;

/// Whether a list under this key is the file's records, as in `{"examples": [...]}`.
pub fn may_wrap_records(key: &str) -> bool {
    ["data", "examples", "records", "items", "rows", "documents", "texts", "tweets", "sentences"]
        .contains(&key)
}

/// Keeps the builder's line up to date.
pub fn each_object(
    text: &str,
    builder: &mut Builder,
    mut visit: impl FnMut(RecordFields, &mut Builder) -> Result<()>,
) -> Result<()> {
    let file = builder.part.file.clone();
    each_record(&file, text, |line, mut record: Value| {
        builder.line = line;
        let mut fields = record.as_object_mut().into_iter().flatten();
        let wrapped = fields.find(|(key, value)| {
            may_wrap_records(key) && value.get(0).is_some_and(Value::is_object)
        });
        let items = match wrapped {
            Some((_, Value::Array(items))) => std::mem::take(items),
            _ => vec![record],
        };
        for item in items {
            let Value::Object(fields) = item else {
                return Err(builder.error("this record is not an object, as the others are"));
            };
            visit(fields, builder)?;
        }
        Ok(true)
    })
}

pub fn add_answer(
    work: &mut GivenAnswers,
    layer: &str,
    answer: Answer,
    builder: &Builder,
) -> Result<()> {
    if work.add(layer, answer) {
        return Ok(());
    }
    Err(builder.error("spans and labels of the whole text stand under one name"))
}
