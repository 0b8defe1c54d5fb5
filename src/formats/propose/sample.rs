//! The first rows of one or several like tables, column by column, as the evidence to go by.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::base::words::without_zero_fraction;
use crate::formats::reading::{Column, Holds, Platform, places_by_name};
use crate::formats::records::answer::Answer;
use crate::formats::records::cells::parse_nested;
use crate::formats::records::json::Json;
use crate::formats::records::lists::Lists;
use crate::formats::records::nature::{FEWEST_FOR_A_PATTERN, Likeness, Nature};
use crate::formats::records::values::{Values, is_gap, number};
use crate::formats::records::{InputTable, Row, headings, nested, rows_of_totals};

/// Equal for values that are the same label, in whichever column. 0 is a gap.
pub type Code = u32;

/// The cells of a sample, which its fields borrow.
pub struct SampledCells<'t> {
    columns: Vec<(Column, Vec<Cow<'t, str>>)>,
    files: Vec<Code>,
    has_empty_rows: bool,
    is_whole: bool,
}

impl<'t> SampledCells<'t> {
    /// `names` has every column of every table. About `most_rows` are taken from all together.
    pub fn of(tables: &[&'t InputTable], names: &[String], most_rows: usize) -> Self {
        let columns = names.iter().map(|name| (Column::named(name), Vec::new())).collect();
        let mut cells = Self { columns, files: Vec::new(), has_empty_rows: false, is_whole: true };
        let rows_each = (most_rows / tables.len()).max(20);
        for (file, table) in (1..).zip(tables) {
            if cells.files.len() >= most_rows * 2 {
                cells.is_whole = false;
                break;
            }
            cells.add(table, file, rows_each, names);
        }
        let platform = Platform::of(names);
        let inner: Vec<_> =
            cells.columns.iter().flat_map(|it| inner_columns(it, platform)).collect();
        cells.columns.extend(inner);
        cells
    }

    /// Whether nearly every row has values of its own in `columns`.
    pub fn has_hardly_any_repeats(&self, columns: &[usize]) -> bool {
        let cell = |at: usize, row: usize| self.columns.get(at).map(|(_, cells)| &*cells[row]);
        let keys: FxHashSet<Vec<_>> = (0..self.files.len())
            .map(|row| columns.iter().map(|&at| cell(at, row)).collect())
            .collect();
        keys.len() * 20 >= self.files.len() * 19
    }

    fn add(&mut self, table: &'t InputTable, file: Code, count: usize, names: &[String]) {
        let mut rows = table.first_rows(count);
        let is_whole = table.grid.sample(count + table.start + 1).count() <= count + table.start;
        let lines: Vec<usize> =
            rows.iter().filter(|row| !row.is_blank()).map(|row| row.line).collect();
        let is_between =
            |row: &Row| Some(&row.line) > lines.first() && Some(&row.line) < lines.last();
        self.has_empty_rows |= rows.iter().any(|row| row.is_blank() && is_between(row));
        self.is_whole &= is_whole;
        rows.retain(|row| !row.is_blank());
        if is_whole {
            rows.truncate(rows.len() - rows_of_totals(&rows));
        }
        for ((_, cells), place) in self.columns.iter_mut().zip(places_by_name(names, &table.names))
        {
            let take = |row: &mut Row<'t>| Some(std::mem::take(row.cells.get_mut(place?)?));
            cells.extend(rows.iter_mut().map(|row| take(row).unwrap_or_default()));
        }
        self.files.resize(self.files.len() + rows.len(), file);
    }
}

fn inner_columns<'t>(
    (column, cells): &(Column, Vec<Cow<str>>),
    platform: Option<Platform>,
) -> Vec<(Column, Vec<Cow<'t, str>>)> {
    let filled = || cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty());
    let has_objects =
        |cell: &str| cell.starts_with('{') || cell.starts_with('[') && cell.contains('{');
    // A platform wraps one answer in an object, which is then no record.
    let is_answer =
        |cell: &str| parse_nested(cell).is_none_or(|value| Answer::of(&value).is_some());
    if !filled().take(200).any(has_objects)
        || platform.is_some() && filled().take(200).all(is_answer)
    {
        return Vec::new();
    }
    let parse = |cell: &Cow<str>| parse_nested(cell.trim()).unwrap_or(Json::Text(String::new()));
    let values: Vec<Json> = cells.iter().map(parse).collect();
    if values.iter().filter(|value| value.text().is_none()).count() * 2 <= filled().count() {
        return Vec::new();
    }
    let inner = |inside: nested::Path| {
        let cells = values.iter().map(|value| nested::cell_at(value, &inside).into()).collect();
        (Column { inside, ..column.clone() }, cells)
    };
    nested::paths_in(&values).into_iter().map(inner).collect()
}

pub struct Field<'a> {
    /// With its name, and no meaning yet.
    pub column: Column,
    /// What there is to go by besides its values. Empty in a table without a header.
    pub heading: String,
    pub values: Values<'a>,
    pub codes: Vec<Code>,
    /// Each cell as a number, if it is one.
    pub numbers: Vec<Option<f64>>,
    pub vocabulary: FxHashSet<Code>,
    pub nature: Nature,
    pub likeness: Likeness,
    pub lists: Option<Lists>,
    /// The words such as NA that were taken for gaps.
    pub words_for_missing: Vec<&'a str>,
}

impl Field<'_> {
    pub fn is_headed_as(&self, holds: Holds) -> bool {
        headings::holds(&self.heading) == Some(holds)
    }

    /// Whether more than its values says that it holds answers.
    pub fn is_vouched_for(&self) -> bool {
        headings::names_answers(&self.heading) || self.nature == Nature::Spans
    }
}

pub struct TableSample<'a> {
    pub fields: Vec<Field<'a>>,
    /// For each row, which table it is from.
    pub files: &'a [Code],
    pub has_header: bool,
    /// Empty rows part the data into sentences.
    pub has_empty_rows: bool,
    /// It has every row of the tables.
    pub is_whole: bool,
    pub platform: Option<Platform>,
    codes: Codes,
}

/// Gives each label its code.
#[derive(Default)]
pub struct Codes(FxHashMap<String, Code>);

impl Codes {
    pub fn of(&mut self, value: &str) -> Code {
        const LONGEST_LABEL_TO_FOLD: usize = 60;
        if is_gap(value) {
            return 0;
        }
        let mut value = Cow::from(without_zero_fraction(value));
        if value.len() <= LONGEST_LABEL_TO_FOLD && value.contains(char::is_uppercase) {
            value = value.to_lowercase().into();
        }
        if let Some(&code) = self.0.get(&*value) {
            return code;
        }
        let code = self.0.len() as Code + 1;
        self.0.insert(value.into_owned(), code);
        code
    }
}

impl<'a> TableSample<'a> {
    /// `missing` is what the user has said to stand for no label.
    pub fn of(cells: &'a SampledCells, has_header: bool, missing: Option<&[String]>) -> Self {
        let means_missing = |cell: &str| headings::means_missing(cell, missing);
        let (mut codes, mut fields) = (Codes::default(), Vec::new());
        for (column, own) in &cells.columns {
            let trimmed = || own.iter().map(|cell| cell.trim());
            let values = Values::of_cells(
                trimmed().map(|it| if means_missing(it) { "" } else { it }).collect(),
            );
            let heading = if has_header || !column.inside.is_empty() {
                heading_of(column)
            } else {
                String::new()
            };
            let is_opened = column.inside.is_empty()
                && cells
                    .columns
                    .iter()
                    .any(|(it, _)| it.name == column.name && !it.inside.is_empty());
            let lists =
                if is_opened { None } else { Lists::of(&values, &mut |item| codes.of(item)) };
            let once = without_copies(&values, &cells.files);
            let judged = once.as_ref().unwrap_or(&values);
            let nature = if is_opened {
                Nature::Records
            } else {
                Nature::of(judged, &heading, lists.as_ref())
            };
            let own_codes: Vec<Code> = values.cells.iter().map(|cell| codes.of(cell)).collect();
            fields.push(Field {
                column: column.clone(),
                likeness: nature.likeness_to_labels(judged, &heading),
                vocabulary: own_codes.iter().copied().filter(|&code| code != 0).collect(),
                words_for_missing: trimmed()
                    .filter(|cell| !cell.is_empty() && means_missing(cell))
                    .collect(),
                codes: own_codes,
                numbers: values.cells.iter().map(|cell| number(cell)).collect(),
                heading,
                values,
                nature,
                lists,
            });
        }
        let names: Vec<&str> = fields.iter().map(|field| field.column.name.as_str()).collect();
        Self {
            platform: Platform::of(&names),
            fields,
            files: &cells.files,
            has_header,
            has_empty_rows: cells.has_empty_rows,
            is_whole: cells.is_whole,
            codes,
        }
    }

    /// `None` if no cell has this value.
    pub fn code_of(&self, label: &str) -> Option<Code> {
        self.codes.0.get(&label.to_lowercase()).copied()
    }

    pub fn rows(&self) -> usize {
        self.files.len()
    }

    pub fn has_several_files(&self) -> bool {
        self.files.first() != self.files.last()
    }

    pub fn places(&self) -> std::ops::Range<usize> {
        0..self.fields.len()
    }

    /// The other columns to compare one with. All with all would take minutes in the widest tables.
    pub fn around(&self, at: usize) -> impl Iterator<Item = usize> {
        const REACH: usize = 64;
        (at.saturating_sub(REACH)..at).chain(at + 1..self.fields.len().min(at + 1 + REACH))
    }

    /// Whether another column has the same value in most of its rows.
    pub fn has_twin(&self, at: usize) -> bool {
        self.around(at).any(|other| self[at].values.matches(&self[other].values))
    }

    /// Whether the column is a platform's own record, and neither a text nor an answer.
    pub fn is_platforms_own(&self, field: &Field) -> bool {
        self.platform.is_some_and(|platform| platform.keeps_for_itself(&field.column.name))
    }

    pub fn headed(&self, test: impl Fn(&str) -> bool) -> Option<usize> {
        self.fields.iter().position(|field| test(&field.heading))
    }
}

impl<'a> std::ops::Index<usize> for TableSample<'a> {
    type Output = Field<'a>;

    fn index(&self, at: usize) -> &Field<'a> {
        &self.fields[at]
    }
}

/// Ids that every annotator's file repeats would seem to recur, as labels do. `None` without copies.
fn without_copies<'a>(values: &Values<'a>, files: &[Code]) -> Option<Values<'a>> {
    let (mut rest, mut seen, mut once) = (&values.cells[..], FxHashSet::default(), Vec::new());
    for rows in files.chunk_by(|a, b| a == b) {
        let own;
        (own, rest) = rest.split_at(rows.len());
        if own.len() < FEWEST_FOR_A_PATTERN || seen.insert(own) {
            once.extend(own);
        }
    }
    (once.len() < values.cells.len()).then(|| Values::of_cells(once))
}

/// The keys on the way into a cell, without a first one that only says that answers follow.
fn heading_of(column: &Column) -> String {
    let is_key = |(nth, step): &(usize, &String)| {
        ![Column::EACH_ITEM, Column::EACH_VALUE, Column::EACH_KEY].contains(&step.as_str())
            && (*nth, step.as_str()) != (0, "0")
    };
    let keys: Vec<&str> =
        column.inside.iter().enumerate().filter(is_key).map(|(_, key)| key.as_str()).collect();
    if keys.is_empty() {
        column.name.clone()
    } else if Platform::was_answered(&column.name) {
        format!("Answer.{}", keys.join("."))
    } else if headings::is_word_for_answers(&column.name) || column.inside[0] == Column::EACH_ITEM {
        keys.join(".")
    } else {
        format!("{}.{}", column.name, keys.join("."))
    }
}
