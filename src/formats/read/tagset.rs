//! A tagset with its descriptions, from a table, a workbook or JSON.
//!
//! Labels such as `,` and `"`, and descriptions full of commas, defeat a guess at the separator. So
//! the file is read in every way, and the reading counts that finds most of the labels in use.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::workbook;
use crate::corpus::MAX_LABELS;
use crate::formats::base::decode::decode;
use crate::formats::base::error::{ImportError, Result, Warning, quoted};
use crate::formats::base::file_names::extension;
use crate::formats::base::source::Source;
use crate::formats::base::words::normal;
use crate::formats::files::bundle::is_zip;
use crate::formats::reading::options::FileOptions;
use crate::formats::records::Grid;
use crate::formats::records::json::plain_value;
use crate::words::listed;

/// The file is read many times over, and the largest tagsets are far smaller than this.
const MOST_BYTES: usize = 8 << 20;
const SEPARATORS: [char; 7] = ['\t', ';', ',', '|', ':', '=', ' '];
/// The label may come after a number, or after its description.
const COLUMNS_TRIED: usize = 3;
/// In JSON the first of these that an entry has is its label.
const LABEL_HEADINGS: [&str; 12] = [
    "label", "tag", "tag_name", "value", "code", "name", "text", "relation", "deprel", "pos",
    "upos", "id",
];
const DESCRIPTION_HEADINGS: [&str; 8] = [
    "description",
    "tag_description",
    "definition",
    "meaning",
    "explanation",
    "desc",
    "gloss",
    "hint",
];

#[derive(Debug, Clone, PartialEq)]
pub struct TagsetFile {
    /// Each label with its description, in the order of the file.
    pub entries: Vec<(String, String)>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone)]
struct Entry {
    /// JSON has no lines to name.
    line: Option<usize>,
    label: String,
    description: String,
}

/// A line's number and its cells.
type Row = (usize, Vec<String>);

/// `in_use` are the annotators' labels.
pub fn read_tagset(source: &Source, in_use: &BTreeSet<String>) -> Result<TagsetFile> {
    if source.bytes.len() > MOST_BYTES {
        return Err(ImportError::in_file(&source.name, "this is too large to be a tagset"));
    }
    let mut warnings = Vec::new();
    let readings = if is_zip(source) {
        readings_of_workbook(source)?
    } else {
        readings_of_text(source, &mut warnings)?
    };
    let merit = |entries: &Vec<Entry>| {
        let found: BTreeSet<&str> =
            entries.iter().map(|it| it.label.as_str()).filter(|it| is_in_use(in_use, it)).collect();
        let incomplete =
            entries.iter().filter(|it| it.label.is_empty() || it.description.is_empty());
        (Reverse(found.len()), incomplete.count())
    };
    let mut entries = readings.into_iter().min_by_key(merit).unwrap_or_default();
    if let [first, ..] = &entries[..]
        && is_heading(first, in_use)
    {
        entries.remove(0);
    }
    if let [first, _, ..] = &entries[..]
        && first.line.is_some()
        && !is_in_use(in_use, &first.label)
    {
        let message = format!(
            "{} in the first row was read as a label, and not as a heading",
            quoted(&first.label)
        );
        warnings.push(Warning::in_file(&source.name, message));
    }
    let entries = checked(source, entries)?;
    let undescribed = listed(entries.iter().filter(|it| it.1.is_empty()).map(|it| quoted(&it.0)));
    if !undescribed.is_empty() {
        warnings.push(Warning::in_file(
            &source.name,
            format!("no description was found for {undescribed}"),
        ));
    }
    Ok(TagsetFile { entries, warnings })
}

/// Also as the type of a subtype, the name of a feature, or the tag that begins a span.
fn is_in_use(in_use: &BTreeSet<String>, label: &str) -> bool {
    let begins_one = |start: String| {
        in_use.range(start.clone()..).next().is_some_and(|it| it.starts_with(&start))
    };
    in_use.contains(label.strip_prefix("B-").unwrap_or(label))
        || in_use.contains(label)
        || !label.is_empty() && (begins_one(format!("{label}:")) || begins_one(format!("{label}=")))
}

fn is_heading(entry: &Entry, in_use: &BTreeSet<String>) -> bool {
    let is_among = |text: &str, headings: &[&str]| {
        let text = text.to_lowercase();
        let mut words = text.split(|character: char| !character.is_alphanumeric());
        words.next().is_some_and(|word| headings.contains(&word.trim_end_matches('s')))
    };
    // POS is a heading in one file, and the possessive ending in another.
    let has_label_heading = is_among(&entry.label, &LABEL_HEADINGS) && entry.label != "POS";
    entry.line.is_some()
        && !in_use.contains(&entry.label)
        && (has_label_heading || is_among(&entry.description, &DESCRIPTION_HEADINGS))
}

fn checked(source: &Source, entries: Vec<Entry>) -> Result<Vec<(String, String)>> {
    let (mut seen, mut kept) = (BTreeMap::new(), Vec::new());
    for Entry { line, label, description } in entries {
        let refuse = |cause: String| {
            Err(ImportError::Refused(Warning { line, ..Warning::in_file(&source.name, cause) }))
        };
        if label.is_empty() {
            return refuse(format!("the description {} has no label", quoted(&description)));
        }
        match seen.insert(label.clone(), description.clone()) {
            Some(earlier) if earlier == description => {}
            Some(_) => {
                return refuse(format!(
                    "{} has two descriptions; a tagset has one row for each label",
                    quoted(&label)
                ));
            }
            None if kept.len() == MAX_LABELS => {
                return refuse(format!("more than {MAX_LABELS} labels"));
            }
            None => kept.push((label, description)),
        }
    }
    if kept.is_empty() {
        return Err(ImportError::in_file(
            &source.name,
            "no label was found; a tagset has two columns, a label and its description",
        ));
    }
    Ok(kept)
}

fn readings_of_workbook(source: &Source) -> Result<Vec<Vec<Entry>>> {
    let mut readings = Vec::new();
    for (_, sheet) in workbook::visible_sheets(source, &FileOptions::default())? {
        let Grid::Rows(rows) = &sheet.grid else { continue };
        let rows =
            rows.iter().map(|row| (row.line, row.cells.iter().map(|it| it.to_string()).collect()));
        readings.extend(readings_of_rows(&rows.collect::<Vec<Row>>(), "; "));
    }
    Ok(readings)
}

fn readings_of_text(source: &Source, warnings: &mut Vec<Warning>) -> Result<Vec<Vec<Entry>>> {
    let decoded = decode(source, None)?;
    if decoded.guessed {
        warnings.push(Warning::in_file(
            &source.name,
            format!("not UTF-8, so it was read as {}", decoded.encoding),
        ));
    }
    let text = &*decoded.text;
    match serde_json::from_str::<Value>(text) {
        Ok(json) => return Ok(readings_of_json(&json)),
        Err(error) if extension(&source.name) == "json" => {
            return Err(ImportError::at(
                &source.name,
                error.line(),
                format!("this is not valid JSON: {error}"),
            ));
        }
        Err(_) => {}
    }
    let mut readings = Vec::new();
    for separator in SEPARATORS {
        let joiner = match separator {
            '\t' | '|' => "; ".to_owned(),
            ' ' => " ".to_owned(),
            other => format!("{other} "),
        };
        if matches!(separator, '\t' | ';' | ',') {
            readings.extend(
                quoted_rows(text, separator)
                    .iter()
                    .flat_map(|rows| readings_of_rows(rows, &joiner)),
            );
        }
        readings.extend(readings_of_rows(&plain_rows(text, separator), &joiner));
    }
    Ok(readings)
}

/// `None` if a stray quotation mark has joined lines into one label.
fn quoted_rows(text: &str, separator: char) -> Option<Vec<Row>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator as u8).has_headers(false).flexible(true);
    let mut rows = Vec::new();
    for record in builder.from_reader(text.as_bytes()).records() {
        let record = record.ok()?;
        if record.get(0)?.contains('\n') {
            return None;
        }
        if !record.get(0)?.starts_with("# ") {
            rows.push((
                record.position()?.line() as usize,
                record.iter().map(str::to_owned).collect(),
            ));
        }
    }
    Some(rows)
}

fn plain_rows(text: &str, separator: char) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let mut line = line.trim_matches(' ');
        if separator == '|' {
            // A table in Markdown has bars at its edges, and a rule under its headings.
            if line.chars().all(|character| "|-: ".contains(character)) {
                continue;
            }
            line = line.trim_matches('|');
        }
        if line.starts_with("# ") && separator != ' ' {
            continue;
        }
        // The label may itself be the separator.
        let first_length =
            if separator == '\t' { 0 } else { line.chars().next().map_or(0, char::len_utf8) };
        let mut cells: Vec<String> =
            line[first_length..].split(separator).map(str::to_owned).collect();
        cells[0].insert_str(0, &line[..first_length]);
        rows.push((number, cells));
    }
    rows
}

/// One for each column that could hold the labels. All other cells make the description.
fn readings_of_rows(rows: &[Row], joiner: &str) -> Vec<Vec<Entry>> {
    let width = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
    let reading = |label_column: usize| {
        let entry = |(line, cells): &Row| {
            let mut cells: Vec<_> = cells.iter().map(|cell| normal(cell)).collect();
            let label = cells.get_mut(label_column).map(std::mem::take).unwrap_or_default();
            let is_row_number = label_column > 0 && cells[0].parse::<u32>().is_ok();
            let others =
                cells.iter().skip(usize::from(is_row_number)).filter(|cell| !cell.is_empty());
            let description = others.map(|cell| cell.as_str()).collect::<Vec<_>>().join(joiner);
            Entry { line: Some(*line), label: label.into(), description }
        };
        rows.iter()
            .map(entry)
            .filter(|it| !it.label.is_empty() || !it.description.is_empty())
            .collect()
    };
    (0..width.min(COLUMNS_TRIED)).map(reading).collect()
}

/// The tagset may be the whole document, or stand under any of its keys.
fn readings_of_json(json: &Value) -> Vec<Vec<Entry>> {
    let nested = json.as_object().into_iter().flat_map(|object| object.values());
    let mut readings = Vec::new();
    for value in [json].into_iter().chain(nested) {
        match value {
            Value::Object(object) => readings
                .push(object.iter().map(|(label, about)| json_entry(label, about)).collect()),
            Value::Array(items) => {
                let by_heading =
                    |heading: &str| items.iter().map(|item| json_item(item, heading)).collect();
                readings.extend(LABEL_HEADINGS.map(by_heading));
            }
            _ => {}
        }
    }
    readings
}

fn json_item(item: &Value, label_heading: &str) -> Entry {
    match item {
        Value::Object(_) => json_entry(&text_of(field(item, label_heading)), item),
        Value::Array(pair) => {
            json_entry(&text_of(pair.first()), pair.get(1).unwrap_or(&Value::Null))
        }
        label => json_entry(&text_of(Some(label)), &Value::Null),
    }
}

fn json_entry(label: &str, about: &Value) -> Entry {
    let description =
        DESCRIPTION_HEADINGS.iter().find_map(|heading| field(about, heading)).unwrap_or(about);
    Entry {
        line: None,
        label: normal(label).into(),
        description: normal(&text_of(Some(description))).into(),
    }
}

fn field<'a>(object: &'a Value, name: &str) -> Option<&'a Value> {
    object
        .as_object()?
        .iter()
        .find(|(key, _)| key.eq_ignore_ascii_case(name))
        .map(|(_, value)| value)
}

fn text_of(value: Option<&Value>) -> String {
    value.and_then(plain_value).unwrap_or_default().into_owned()
}
