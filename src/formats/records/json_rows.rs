//! The records of a JSON file as the rows of a table, however the file wraps them.

use rustc_hash::FxHashMap;

use super::json::{Fields, Json, each_record};
use super::rows::Row;
use super::values::is_sentence;
use crate::formats::base::error::{ImportError, Result};
use crate::formats::base::limits::{MAX_CELLS, MAX_COLUMNS, check_text_size};

/// The heading under which the keys of a map of records go.
const KEY_HEADING: &str = "key";

/// A long text may be copied into the rows of very many items.
const MOST_BYTES_OF_COPIES: usize = 200_000_000;

/// The keys come first, as a header. A list or an object stays JSON in its cell.
pub fn rows_of(file: &str, text: &str) -> Result<Vec<Row<'static>>> {
    let mut places: FxHashMap<String, usize> = FxHashMap::default();
    let mut rows = vec![Row { line: 0, cells: Vec::new() }];
    let mut room = MOST_BYTES_OF_COPIES + 2 * text.len();
    let mut add_row = |line: usize, fields: &mut dyn Iterator<Item = &(String, Json)>| {
        let too_large = || {
            ImportError::at(
                file,
                line,
                format!("more than {MAX_COLUMNS} keys or {MAX_CELLS} values"),
            )
        };
        let mut cells = vec!["".into(); places.len()];
        for (key, value) in fields {
            let next = places.len();
            let at = *places.entry(key.clone()).or_insert_with_key(|key| {
                rows[0].cells.push(key.clone().into());
                next
            });
            cells.resize(places.len(), "".into());
            let cell = value.to_cell();
            check_text_size("a value", cell.len(), file, line)?;
            room = room.saturating_sub(cell.len());
            cells[at] = cell.into();
            if room == 0 || places.len() > MAX_COLUMNS {
                return Err(too_large());
            }
        }
        // A record without keys gets its empty cells too.
        if places.len().max(1) * rows.len() > MAX_CELLS {
            return Err(too_large());
        }
        rows.push(Row { line, cells });
        Ok(())
    };
    let mut keys_of_items = None;
    each_unwrapped(file, text, |line, record| {
        let keys = keys_of_items.get_or_insert_with(|| way_to_items(&record));
        each_item(fields_of(record), keys, &[], &mut |fields| add_row(line, fields))?;
        Ok(true)
    })?;
    rows.iter_mut().for_each(|row| row.cells.resize(places.len(), "".into()));
    Ok(rows)
}

/// The keys of the lists in which a record has its items, as an article has its rated sentences.
fn way_to_items(record: &Json) -> Vec<String> {
    let is_item = |item: &Json| {
        let values = || item.fields().iter().map(|(_, value)| value);
        values().any(|value| value.text().is_some_and(is_sentence))
            && values().any(|value| value.items().len() > 1)
    };
    for (key, value) in record.fields() {
        let Some(first) = value.items().first() else { continue };
        let further = way_to_items(first);
        if is_item(first) || !further.is_empty() {
            return [vec![key.clone()], further].concat();
        }
    }
    Vec::new()
}

type AddRow<'a> = dyn FnMut(&mut dyn Iterator<Item = &(String, Json)>) -> Result<()> + 'a;

/// An item's row has the fields of the records around it too.
fn each_item(
    mut fields: Fields,
    keys: &[String],
    outer: &[&Fields],
    add_row: &mut AddRow,
) -> Result<()> {
    let has_items =
        |(key, value): &(String, Json)| Some(key) == keys.first() && !value.items().is_empty();
    let Some(at) = fields.iter().position(has_items) else {
        return add_row(&mut outer.iter().copied().flatten().chain(&fields));
    };
    let (list_key, items) = fields.remove(at);
    let outer = [outer, &[&fields]].concat();
    for item in items.items() {
        let mut own = fields_of(item.clone());
        for (key, _) in &mut own {
            if keys.get(1) != Some(key)
                && outer.iter().copied().flatten().any(|(known, _)| known == key)
            {
                *key = format!("{list_key}.{key}");
            }
        }
        each_item(own, &keys[1..], &outer, add_row)?;
    }
    Ok(())
}

fn fields_of(record: Json) -> Fields {
    match record {
        Json::Object(fields) => fields,
        Json::List(items) => (1..).map(|number: usize| number.to_string()).zip(items).collect(),
        value => vec![("value".to_owned(), value)],
    }
}

/// As `each_record`, but a file that is one object is opened until its records show.
pub fn each_unwrapped(
    file: &str,
    text: &str,
    mut visit: impl FnMut(usize, Json) -> Result<bool>,
) -> Result<()> {
    let (mut first, mut has_several) = (None, !text.trim_start().starts_with('{'));
    let mut goes_on = true;
    each_record(file, text, |line, record: Json| {
        if !has_several && first.is_none() {
            first = Some((line, record));
            return Ok(true);
        }
        has_several = true;
        if let Some((line, first)) = first.take() {
            goes_on = visit(line, first)?;
        }
        Ok(goes_on && visit(line, record)?)
    })?;
    let Some((line, only)) = first else { return Ok(()) };
    for record in records_in(only) {
        if !visit(line, record)? {
            break;
        }
    }
    Ok(())
}

fn records_in(wrapper: Json) -> Vec<Json> {
    let Json::Object(mut fields) = wrapper else { return vec![wrapper] };
    if let Some(records) = transposed(&fields) {
        return records;
    }
    if is_map_of_records(&fields) {
        let with_key = |(key, record): (String, Json)| {
            let mut own = match record {
                Json::Object(own) => own,
                votes => vec![("votes".to_owned(), votes)],
            };
            if !own.iter().any(|(name, value)| value.text() == Some(&key) || name == KEY_HEADING) {
                own.insert(0, (KEY_HEADING.to_owned(), Json::Text(key)));
            }
            Json::Object(own)
        };
        return fields.into_iter().map(with_key).collect();
    }
    // A record with a text of its own is no wrapper, whatever lists it has.
    let has_text = fields.iter().any(|(key, _)| {
        super::headings::names_text(key) && !key.starts_with("comment")
            || super::headings::names_tokens(key)
    });
    let record_count = |value: &Json| match value {
        Json::List(items) => items.iter().filter(|item| item.text().is_none()).count(),
        Json::Object(inner) if is_map_of_records(inner) => inner.len(),
        _ => 0,
    };
    let most = fields.iter().map(|(_, value)| record_count(value)).max().unwrap_or(0);
    if most == 0 || has_text {
        return vec![Json::Object(fields)];
    }
    // Lists of like records, such as those for training and for testing, are all taken.
    let keys_of_first = |value: &Json| -> Vec<String> {
        let first = value.items().first().or(value.fields().first().map(|(_, first)| first));
        first.map_or(&[][..], Json::fields).iter().map(|(key, _)| key.clone()).collect()
    };
    let largest = fields.iter().find(|(_, value)| record_count(value) == most);
    let keys = largest.map(|(_, value)| keys_of_first(value)).unwrap_or_default();
    fields.retain(|(_, value)| record_count(value) > 0 && keys_of_first(value) == keys);
    let records = |(_, value): (String, Json)| match value {
        Json::List(items) => items,
        map => records_in(map),
    };
    fields.into_iter().flat_map(records).collect()
}

/// Whether each key is the id of a record, or of a list of votes.
fn is_map_of_records(fields: &[(String, Json)]) -> bool {
    let Some((_, first)) = fields.first() else { return false };
    let shares_a_key =
        |value: &Json| first.fields().iter().any(|(key, _)| value.get(key).is_some());
    let is_list_of_values = |value: &Json| {
        matches!(value, Json::List(_)) && value.items().iter().all(|it| it.text().is_some())
    };
    let is_short_list =
        |value: &Json| matches!(value, Json::List(items) if items.len() < fields.len());
    fields.len() > 1
        && fields.iter().all(|(_, value)| matches!(value, Json::Object(_)))
        && (fields.len() > 10 || fields.iter().all(|(_, value)| shares_a_key(value)))
        || fields.len() > 10
            && fields.iter().all(|(_, value)| is_list_of_values(value) || is_short_list(value))
}

/// A data frame writes an object of columns, each a map from the row's number to its value.
fn transposed(columns: &[(String, Json)]) -> Option<Vec<Json>> {
    let row_count = columns.first()?.1.fields().len();
    let is_column = |(_, column): &(String, Json)| {
        let is_numbered = |(key, _): &(String, Json)| key.parse::<u64>().is_ok();
        column.fields().len() == row_count && column.fields().iter().all(is_numbered)
    };
    if row_count <= columns.len() || !columns.iter().all(is_column) {
        return None;
    }
    let row = |at: usize| {
        let cell = |(name, column): &(String, Json)| (name.clone(), column.fields()[at].1.clone());
        Json::Object(columns.iter().map(cell).collect())
    };
    Some((0..row_count).map(row).collect())
}
