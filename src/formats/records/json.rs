//! JSON values whose fields keep their order, and the records of a file with their lines.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, DeserializeOwned, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::formats::base::error::{ImportError, Result};

/// Numbers and truth values are text here, and `null` is the empty text.
#[derive(Debug, Clone, PartialEq)]
pub enum Json {
    Text(String),
    List(Vec<Json>),
    Object(Fields),
}

pub type Fields = Vec<(String, Json)>;

impl Json {
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn fields(&self) -> &[(String, Self)] {
        if let Self::Object(fields) = self { fields } else { &[] }
    }

    /// A list or an object stays JSON in its cell.
    pub fn to_cell(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            nested => serde_json::to_string(nested).unwrap_or_default(),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.fields().iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(to),
            Self::List(items) => items.serialize(to),
            Self::Object(fields) => to.collect_map(fields.iter().map(|(key, value)| (key, value))),
        }
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

macro_rules! as_text {
    ($($visit:ident: $type:ty),*) => {$(
        fn $visit<E>(self, value: $type) -> std::result::Result<Json, E> {
            Ok(Json::Text(value.to_string()))
        }
    )*};
}

impl<'de> Visitor<'de> for JsonVisitor {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON value")
    }

    as_text!(visit_str: &str, visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64);

    fn visit_unit<E>(self) -> std::result::Result<Json, E> {
        Ok(Json::Text(String::new()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Json, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<std::result::Result<_, _>>().map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> std::result::Result<Json, A::Error> {
        let fields: Fields = std::iter::from_fn(|| fields.next_entry().transpose())
            .collect::<std::result::Result<_, _>>()?;
        let mut keys = rustc_hash::FxHashSet::default();
        if let Some((key, _)) = fields.iter().find(|(key, _)| !keys.insert(key)) {
            return Err(serde::de::Error::custom(format!("the key {key:?} comes twice")));
        }
        Ok(Json::Object(fields))
    }
}

/// Empty if `value` is no list.
pub fn items(value: Option<&Value>) -> &[Value] {
    value.and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

/// A text, a number or a truth value.
pub fn plain_value(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.into()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string().into()),
        Value::Null | Value::Array(_) | Value::Object(_) => None,
    }
}

pub fn is_json_lines(text: &str) -> bool {
    let first_line = text.trim().split_once('\n').map_or("", |(first, _)| first);
    serde_json::from_str::<serde::de::IgnoredAny>(first_line).is_ok()
}

/// Visits each value of JSON Lines, or each item of one JSON list, with the line it starts on.
pub fn each_record<Record: DeserializeOwned>(
    file: &str,
    text: &str,
    mut visit: impl FnMut(usize, Record) -> Result<bool>,
) -> Result<()> {
    let lines_in = |text: &str| memchr::memchr_iter(b'\n', text.as_bytes()).count();
    let is_lines = is_json_lines(text);
    let items = if is_lines { None } else { text.trim_start().strip_prefix('[') };
    let mut rest = items.unwrap_or(text);
    let (mut line, mut counted) = (1, 0);
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', ',']);
        let offset = text.len() - rest.len();
        line += lines_in(&text[counted..offset]);
        counted = offset;
        if items.is_some() && rest.trim_end() == "]" {
            return Ok(());
        }
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<Record>();
        match values.next() {
            None if items.is_none() => return Ok(()),
            None => return Err(ImportError::at(file, line, "the JSON list is not closed")),
            Some(Ok(record)) => {
                if !visit(line, record)? {
                    return Ok(());
                }
            }
            Some(Err(error)) => {
                let message = error.to_string();
                let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
                let line = if is_lines { line } else { line + error.line().saturating_sub(1) };
                return Err(ImportError::at(
                    file,
                    line,
                    format!("this is not valid JSON: {cause}"),
                ));
            }
        }
        rest = &rest[values.byte_offset()..];
    }
}
