//! JSON whose labels are on running text: the exports of annotation tools, and files like them.

mod doccano;
mod label_studio;
mod lewidi;
mod prodigy;
mod records;

use super::json::survey::{SURVEYED_RECORDS, has_spans, has_token_labels, token_list};
use super::json::value::{Json, each_record};
use super::table::{Grid, Row, is_sentence, text_headings};
use crate::formats::error::{ImportError, Result};
use crate::formats::limits::{MAX_CELLS, MAX_COLUMNS};
use crate::formats::part::Builder;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dialect {
    LabelStudio,
    Prodigy,
    Lewidi,
    /// Also any other records with a text, and lists of spans or labels.
    Doccano,
}

pub enum Recognised {
    Records(Dialect),
    /// No key says which values are labels, so they are judged as a table's columns are.
    Table(Grid<'static>),
}

impl Dialect {
    pub fn name(self) -> &'static str {
        match self {
            Self::LabelStudio => "Label Studio JSON",
            Self::Prodigy => "Prodigy JSON Lines",
            Self::Lewidi => "LeWiDi JSON",
            Self::Doccano => "JSON with labelled texts, as from doccano",
        }
    }

    pub fn read(self, text: &str, builder: &mut Builder) -> Result<()> {
        match self {
            Self::LabelStudio => label_studio::read(text, builder),
            Self::Prodigy => prodigy::read(text, builder),
            Self::Lewidi => lewidi::read(text, builder),
            Self::Doccano => doccano::read(text, builder),
        }
    }
}

/// `None` for labels on tokens, and for what is not JSON at all.
pub fn recognise(file: &str, text: &str) -> Result<Option<Recognised>> {
    let mut first_records = Vec::new();
    // The reader says what is wrong with a damaged file.
    let _ = each_item(file, text, |_, record| {
        first_records.push(record);
        Ok(first_records.len() < SURVEYED_RECORDS)
    });
    let any = |test: fn(&Json) -> bool| first_records.iter().any(test);
    let most = |test: fn(&Json) -> bool| {
        first_records.iter().filter(|record| test(record)).count() * 2 >= first_records.len().max(1)
    };
    let dialect = if any(label_studio::is_task) {
        Dialect::LabelStudio
    } else if any(prodigy::is_task) {
        Dialect::Prodigy
    } else if any(lewidi::is_dataset) {
        Dialect::Lewidi
    } else if any(label_studio::is_flattened_task) {
        return Ok(Some(Recognised::Table(as_table(file, text)?)));
    } else if most(has_token_labels) && !any(doccano::is_own_export) || !any(has_text) {
        return Ok(None);
    } else if any(has_spans) || any(doccano::is_own_export) {
        Dialect::Doccano
    } else if !any(is_about_a_whole_text) {
        return Ok(None);
    } else if any(doccano::has_list_of_labels) {
        Dialect::Doccano
    } else {
        return Ok(Some(Recognised::Table(as_table(file, text)?)));
    };
    Ok(Some(Recognised::Records(dialect)))
}

/// As `each_record`, but looks inside a wrapper such as `{"examples": [...]}`.
fn each_item(
    file: &str,
    text: &str,
    mut visit: impl FnMut(usize, Json) -> Result<bool>,
) -> Result<()> {
    each_record(file, text, |line, record: Json| {
        let is_list_of_texts = |(key, value): &&(String, Json)| {
            records::may_wrap_records(key) && value.items().first().is_some_and(has_text)
        };
        let Some((_, wrapped)) = record.fields().iter().find(is_list_of_texts) else {
            return visit(line, record);
        };
        for item in wrapped.items() {
            if !visit(line, item.clone())? {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

fn texts_in(record: &Json) -> impl Iterator<Item = &str> {
    let named = record.fields().iter().filter(|(key, _)| text_headings::names_text(key));
    named.filter_map(|(_, value)| value.text())
}

fn has_text(record: &Json) -> bool {
    texts_in(record).next().is_some()
}

/// A list of tokens shows that the labels were meant for them, and their reader says what is amiss.
fn is_about_a_whole_text(record: &Json) -> bool {
    token_list(record).is_none() && texts_in(record).any(is_sentence)
}

/// A list or an object stays JSON in its cell.
fn as_table(file: &str, text: &str) -> Result<Grid<'static>> {
    let mut keys: Vec<String> = Vec::new();
    let mut rows = vec![Row { line: 0, cells: Vec::new() }];
    each_item(file, text, |line, record| {
        let mut cells = vec!["".into(); keys.len()];
        for (key, value) in record.fields() {
            let at = keys.iter().position(|known| known == key).unwrap_or(keys.len());
            if at == keys.len() {
                keys.push(key.clone());
                cells.push("".into());
            }
            cells[at] =
                value.text().map_or_else(|| value.to_value().to_string(), String::from).into();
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
    Ok(Grid::Cells(rows))
}
