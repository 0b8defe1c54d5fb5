//! JSON and JSON Lines: a record for each sentence, or for each row of a table.

mod sentence;
pub mod survey;
pub mod value;

use value::{Json, each_record};

use super::table::headings::names_tokens;
use super::table::{Grid, Row};

use crate::formats::error::{ImportError, Result, quoted};
use crate::formats::limits::{MAX_CELLS, MAX_COLUMNS};
use crate::formats::part::Builder;
use crate::words::listed;

/// A token may be a bracket too, but what follows it is then no JSON.
pub fn looks_like_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !matches!(c, ' ' | '\n'));
    matches!((marks.next(), marks.next()), (Some('{'), Some('"')) | (Some('['), Some('{')))
        || text.starts_with("[[\"")
        || text.starts_with("[[[\"")
}

/// Whether the text starts with a whole list or object, with nothing else on that line.
pub fn starts_with_record(text: &str) -> bool {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<serde::de::IgnoredAny>();
    if !looks_like_json(text) || !matches!(values.next(), Some(Ok(_))) {
        return false;
    }
    text[values.byte_offset()..].lines().next().is_none_or(|rest| matches!(rest.trim(), "" | ","))
}

/// As `each_record`, but looks inside a wrapper such as `{"sentences": [...]}`.
fn each_item(
    file: &str,
    text: &str,
    mut visit: impl FnMut(usize, &Json) -> Result<bool>,
) -> Result<()> {
    each_record(file, text, |line, record: Json| {
        let has_tokens = record.fields().iter().any(|(key, _)| names_tokens(key));
        let mut lists = record.fields().iter().map(|(_, value)| value.items());
        let wrapped = lists.find(|items| items.first().is_some_and(|it| it.text().is_none()));
        let items = match wrapped {
            Some(items) if !has_tokens => items,
            _ => std::slice::from_ref(&record),
        };
        for item in items {
            if !visit(line, item)? {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

/// The records as the rows of a table, under their keys, if each is about one token.
pub fn as_table(file: &str, text: &str) -> Result<Option<Grid<'static>>> {
    let mut keys: Vec<String> = Vec::new();
    let mut rows = vec![Row { line: 0, cells: Vec::new() }];
    each_item(file, text, |line, record| {
        let fields = record.fields();
        let is_token = |(key, value): &(String, Json)| names_tokens(key) && value.text().is_some();
        if !fields.iter().any(is_token) || fields.iter().any(|(_, it)| it.text().is_none()) {
            return match rows.len() {
                1 => Ok(false),
                _ => Err(ImportError::at(
                    file,
                    line,
                    "this record is not one token, as the first is",
                )),
            };
        }
        let mut cells = vec!["".into(); keys.len()];
        for (key, value) in fields {
            let at = keys.iter().position(|known| known == key).unwrap_or(keys.len());
            if at == keys.len() {
                keys.push(key.clone());
                cells.push("".into());
            }
            cells[at] = value.text().unwrap_or("").to_owned().into();
            if keys.len() > MAX_COLUMNS || keys.len() * rows.len() > MAX_CELLS {
                let cause = format!("more than {MAX_COLUMNS} keys or {MAX_CELLS} values");
                return Err(ImportError::at(file, line, cause));
            }
        }
        rows.push(Row { line, cells });
        Ok(true)
    })?;
    rows.iter_mut().for_each(|row| row.cells.resize(keys.len(), "".into()));
    rows[0].cells = keys.into_iter().map(Into::into).collect();
    Ok((rows.len() > 1).then_some(Grid::Cells(rows)))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let file = builder.part.file.clone();

    let mut first_records = Vec::new();
    each_item(&file, text, |_, record| {
        first_records.push(record.clone());
        Ok(first_records.len() < survey::SURVEYED_RECORDS)
    })?;
    if builder.needs_labels() && survey::have_spans_without_text(&first_records) {
        let cause =
            "its spans need a \"text\" to count their offsets in; or give a BIO tag for each token";
        return Err(ImportError::in_file(&file, cause));
    }
    let other_data = survey::keys_of_other_data(&first_records);
    let named =
        other_data.iter().map(|(key, data)| format!("{} ({})", quoted(key), data.description()));
    if !other_data.is_empty() {
        builder.warn(format!("the key {} was ignored", listed(named)));
    }
    let ignored_keys: Vec<String> = other_data.into_iter().map(|(key, _)| key).collect();
    each_item(&file, text, |line, record| {
        builder.line = line;
        sentence::read(record, &ignored_keys, builder).map(|()| true)
    })
}
