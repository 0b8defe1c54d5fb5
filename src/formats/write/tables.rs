//! TSV, CSV and xlsx: a token to a row, or the rows of a sheet of texts.

use std::borrow::Cow;

use anyhow::Context;
use rustc_hash::FxHashSet;

use super::cells::{head_cell, label_cell, one_cell};
use super::texts::{TextSheet, label_comments};
use crate::corpus::{Corpus, LayerId};
use crate::formats::notation::formula_guard::guarded;
use crate::formats::notation::remarks::{RemarkField, escape};
use crate::formats::read::is_tokens_and_tags;
use crate::formats::reading::Holds;
use crate::formats::records::uses_quotes;
use crate::table::{Cell, Table};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Plain(Holds),
    /// Lemmas, features or an extra layer, under the layer's name.
    FurtherLayer(LayerId),
    Remark(RemarkField),
}

/// The columns that a corpus needs, and the text of each cell.
struct Sheet<'a> {
    corpus: &'a Corpus,
    columns: Vec<Column>,
    /// Every sentence has an id of its own; otherwise they are numbered.
    has_ids: bool,
}

impl<'a> Sheet<'a> {
    fn new(corpus: &'a Corpus, numbered: bool) -> Self {
        let sentences = || corpus.sentences.iter();
        let has_gold =
            |layer| sentences().any(|it| it.gold().labels(layer).any(|label| label.is_some()));
        let has_arcs = has_gold(LayerId::ARC) || sentences().any(|it| it.gold().has_heads());
        let has_spans = corpus.layers.ids().any(|layer| corpus.layers[layer].bio_scheme.is_some());
        let roles = [
            (Holds::Document, numbered && sentences().all(|it| it.document.is_some())),
            (Holds::Sentence, numbered),
            (Holds::Position, numbered || has_arcs),
            (Holds::Token, true),
            (Holds::Tag, !has_spans || !corpus.labels(LayerId::TAG).is_empty()),
            (Holds::FineTag, has_gold(LayerId::XPOS)),
            (Holds::Head, has_arcs),
            (Holds::Relation, has_arcs),
        ];
        let plain = roles.into_iter().filter(|it| it.1).map(|(role, _)| Column::Plain(role));
        let remarked =
            |&layer: &LayerId| sentences().flat_map(|it| &it.remarks).any(|it| it.layer == layer);
        let remarks = corpus.layers.ids().filter(remarked).flat_map(RemarkField::of_layer);
        let main_layers = [LayerId::TAG, LayerId::XPOS, LayerId::ARC];
        let further = corpus.layers.with_labels().filter(|layer| !main_layers.contains(layer));
        // Where rows are not numbered, a label of the whole text is a comment above them.
        let further =
            further.filter(|&layer| numbered || !corpus.layers[layer].kind.labels_whole_text());
        let ids: FxHashSet<_> = sentences().filter_map(|it| it.id.as_deref()).collect();
        let columns = plain
            .chain(further.map(Column::FurtherLayer))
            .chain(remarks.map(Column::Remark))
            .collect();
        Self { corpus, columns, has_ids: ids.len() == corpus.sentences.len() }
    }

    fn headings(&self) -> impl Iterator<Item = String> {
        self.columns.iter().map(|&column| match column {
            Column::Plain(role) => role.name().to_owned(),
            Column::FurtherLayer(layer) => self.corpus.layers[layer].name.to_string(),
            Column::Remark(field) => field.heading(&self.corpus.layers),
        })
    }

    /// The place of every token.
    fn rows(&self) -> impl Iterator<Item = (usize, usize)> {
        let sentences = self.corpus.sentences.iter().enumerate();
        sentences.flat_map(|(at, sentence)| (0..sentence.len()).map(move |token| (at, token)))
    }

    fn cell(&self, (at, token): (usize, usize), column: Column) -> Cow<'a, str> {
        let (corpus, sentence) = (self.corpus, &self.corpus.sentences[at]);

        match column {
            Column::Plain(Holds::Document) => sentence.document.as_deref().unwrap_or("").into(),
            Column::Plain(Holds::Sentence) => match &sentence.id {
                Some(id) if self.has_ids => id.into(),
                _ => (at + 1).to_string().into(),
            },
            Column::Plain(Holds::Position) => (token + 1).to_string().into(),
            Column::Plain(Holds::Tag) => label_cell(corpus, sentence, token, LayerId::TAG),
            Column::Plain(Holds::FineTag) => label_cell(corpus, sentence, token, LayerId::XPOS),
            Column::Plain(Holds::Relation) => label_cell(corpus, sentence, token, LayerId::ARC),
            Column::Plain(Holds::Head) => head_cell(sentence, token),
            Column::FurtherLayer(layer) => label_cell(corpus, sentence, token, layer),
            Column::Plain(_) => one_cell(&sentence.forms[token]),
            Column::Remark(field) => {
                let remarks = sentence.remarks.iter().filter(|it| usize::from(it.token) == token);
                remarks.map(|it| field.value(it, &corpus.layers)).collect::<String>().into()
            }
        }
    }
}

/// Just tokens and tags is the form that taggers read. It gets a header or quoting only in the
/// rare case that it would be misread without.
pub fn tsv(corpus: &Corpus) -> Vec<u8> {
    let sheet = Sheet::new(corpus, false);
    let mut text = tsv_rows(&sheet, false);
    if uses_quotes(&text, '\t') {
        text = tsv_rows(&sheet, true);
    }
    if sheet.columns.len() > 2 || !is_tokens_and_tags(&text) {
        text.insert_str(0, &(sheet.headings().collect::<Vec<_>>().join("\t") + "\n"));
    }
    text.into_bytes()
}

fn tsv_rows(sheet: &Sheet, quoting: bool) -> String {
    let mut text = String::new();
    for (at, token) in sheet.rows() {
        if token == 0 {
            text += &label_comments(sheet.corpus, &sheet.corpus.sentences[at]);
        }
        let cells =
            sheet.columns.iter().map(|&column| match (column, sheet.cell((at, token), column)) {
                (Column::Remark(_), cell) => escape(&cell, "\"").into(),
                (_, cell) if quoting && cell.contains('"') => {
                    format!("\"{}\"", cell.replace('"', "\"\"")).into()
                }
                (_, cell) => cell,
            });
        text += &cells.collect::<Vec<_>>().join("\t");
        text += if token + 1 == sheet.corpus.sentences[at].len() { "\n\n" } else { "\n" };
    }
    text
}

pub fn csv(corpus: &Corpus) -> Vec<u8> {
    let sheet = &Sheet::new(corpus, true);
    let cells = |row| sheet.columns.iter().map(|&it| guarded(sheet.cell(row, it))).collect();
    csv_bytes(
        sheet.headings().map(|heading| guarded(heading.into())).collect(),
        sheet.rows().map(cells),
    )
}

/// A table of results as CSV.
pub fn write_table(table: &Table) -> Vec<u8> {
    fn field(cell: &Cell) -> Cow<'_, str> {
        match cell {
            Cell::Text(text) => guarded(text.into()),
            Cell::Number(number) => number.into(),
        }
    }
    let header = table.header.iter().map(|heading| guarded(heading.into())).collect();
    csv_bytes(header, table.rows.iter().map(|row| row.iter().map(field).collect()))
}

fn csv_bytes<'a>(
    header: Vec<Cow<'a, str>>,
    rows: impl Iterator<Item = Vec<Cow<'a, str>>>,
) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in std::iter::once(header).chain(rows) {
        writer.write_record(row.iter().map(|it| it.as_bytes())).expect("memory takes any write");
    }
    let mut bytes = writer.into_inner().expect("memory takes any write");
    // Without a byte-order mark, Excel reads UTF-8 as a code page.
    if !bytes.is_ascii() {
        bytes.splice(..0, "\u{FEFF}".bytes());
    }
    bytes
}

/// Every cell but the numbers is typed as text, so none needs a guard.
pub fn xlsx(corpus: &Corpus) -> anyhow::Result<Vec<u8>> {
    const TOO_LARGE: &str = "the corpus does not fit in a worksheet; export it as .csv";
    let sheet = Sheet::new(corpus, true);
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let as_text = rust_xlsxwriter::Format::new().set_num_format("@");
    let worksheet = workbook.add_worksheet();
    worksheet.write_row(0, 0, sheet.headings())?.set_freeze_panes(1, 0)?;
    for (line, row) in (1..).zip(sheet.rows()) {
        for (at, &column) in (0..).zip(&sheet.columns) {
            let text = sheet.cell(row, column);
            let is_count = matches!(column, Column::Plain(Holds::Position | Holds::Head))
                || (column == Column::Plain(Holds::Sentence) && !sheet.has_ids);
            match text.parse::<u32>() {
                Ok(number) if is_count => worksheet.write_number(line, at, number),
                _ => worksheet.write_string_with_format(line, at, text, &as_text),
            }
            .context(TOO_LARGE)?;
        }
    }
    Ok(workbook.save_to_buffer()?)
}

pub fn texts_as_csv(sheet: &TextSheet) -> Vec<u8> {
    fn cells(row: &[String]) -> Vec<Cow<'_, str>> {
        // A negative rating is a number, and no formula.
        let is_number = |cell: &str| {
            cell.starts_with('-')
                && cell[1..].starts_with(|it: char| it.is_ascii_digit())
                && cell.parse::<f64>().is_ok()
        };
        row.iter()
            .map(|cell| if is_number(cell) { cell.into() } else { guarded(cell.into()) })
            .collect()
    }
    csv_bytes(cells(&sheet.header), sheet.rows.iter().map(|row| cells(row)))
}

/// A text may have tabs and line breaks, so cells are quoted as data frames quote them.
pub fn texts_as_tsv(sheet: &TextSheet) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().delimiter(b'\t').from_writer(Vec::new());
    for row in std::iter::once(&sheet.header).chain(&sheet.rows) {
        writer.write_record(row).expect("memory takes any write");
    }
    writer.into_inner().expect("memory takes any write")
}

pub fn texts_as_xlsx(sheet: &TextSheet) -> anyhow::Result<Vec<u8>> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let as_text = rust_xlsxwriter::Format::new().set_num_format("@");
    let worksheet = workbook.add_worksheet();
    worksheet.write_row(0, 0, &sheet.header)?.set_freeze_panes(1, 0)?.set_column_width(1, 70)?;
    for (line, row) in (1..).zip(&sheet.rows) {
        for ((at, cell), heading) in (0..).zip(row).zip(&sheet.header) {
            match cell.parse::<u32>() {
                Ok(offset) if heading == "start" || heading == "end" => {
                    worksheet.write_number(line, at, offset)
                }
                _ => worksheet.write_string_with_format(line, at, cell, &as_text),
            }
            .context(
                "the corpus, or one of its texts, does not fit in a worksheet; export it as .csv",
            )?;
        }
    }
    Ok(workbook.save_to_buffer()?)
}
