//! One file to a [`Part`]: telling its format from its content, and a reader for each format.

pub mod all_parts;
mod annotator_comments;
pub mod arborator;
mod brat;
mod cas;
mod cas_json;
pub mod collector;
mod comment;
mod conll;
mod conll_dialect;
mod conll_pieces;
mod fast_text;
mod json;
pub mod layers_in_comments;
pub mod layers_in_misc;
mod lines;
pub mod members_to_parts;
mod perseus;
pub mod table;
mod tagset;
mod tools;
mod webanno;
mod webanno_spans;
mod webanno_unread;
mod workbook;
mod xmi;

pub use annotator_comments::WORDS_FOR_COMMENTS;
pub use lines::raw_lines_as_written;
pub use tagset::read_tagset;

use crate::control::Control;
use crate::formats::base::decode::{Decoded, decode};
use crate::formats::base::error::{ImportError, Result, Setting, Warning};
use crate::formats::base::file_names::{extension, stem};
use crate::formats::base::limits::{MAX_COLUMNS, check_lines, check_xml, too_many_columns};
use crate::formats::base::purpose::Purpose;
use crate::formats::base::tag_map::is_common_tag;
use crate::formats::files::bundle::is_zip;
use crate::formats::files::member::Member;
use crate::formats::part::{Builder, Part};
use crate::formats::propose::{Situation, propose};
use crate::formats::reading::options::{FileOptions, ImportOptions};
use crate::formats::reading::{Holds, Reading, RowMeaning};
use crate::formats::records;
use crate::formats::records::fast_text_lines::is_fast_text;
use crate::formats::records::{Grid, InputTable, Row, json_rows, json_size};

const GLANCED_CHARACTERS: usize = 20_000;

enum Content {
    Conll(conll_dialect::Dialect),
    Table(InputTable),
    Tagged(char),
    Raw,
    Json,
    FastText,
    LabelledTexts(tools::ToolDialect),
    WebAnno,
    Xmi,
    Perseus,
    CasJson,
}

pub enum Opened {
    /// Its format says what it holds, so it has been read.
    Part(Box<Part>),
    /// A table or the sheets of a workbook, which wait for a reading.
    Tables(Vec<InputTable>),
}

impl Opened {
    pub fn tables_mut(&mut self) -> &mut [InputTable] {
        if let Self::Tables(tables) = self { tables } else { &mut [] }
    }
}

pub fn open(
    member: &Member,
    options: &ImportOptions,
    purpose: Purpose,
    control: &Control,
) -> Result<Opened> {
    let source = &member.source;
    let mut builder = Builder::new(&source.name, options, purpose, control);
    if let Some(text) = &member.text {
        brat::read(source, text, &mut builder)?;
        return Ok(Opened::Part(Box::new(builder.finish())));
    }
    let own_options = options.for_file(&source.name);
    if is_zip(source) {
        return Ok(Opened::Tables(workbook::sheets(source, &own_options)?));
    }
    let decoded = decode(source, own_options.encoding.as_deref())?;
    let guess = guess_of_encoding(&decoded);
    builder.part.warnings.extend(guess.iter().map(|it| it.said_of(&source.name)));
    let text = &*decoded.text;
    match detect(&source.name, text, options, purpose)? {
        Content::Table(mut table) => {
            table.assumptions.splice(..0, guess);
            return Ok(Opened::Tables(vec![table]));
        }
        Content::Conll(dialect) => conll::read(source, text, dialect, &mut builder),
        Content::Tagged(joiner) => lines::read_tagged(text, joiner, &mut builder),
        Content::Json => json::read(text, &mut builder),
        Content::FastText => fast_text::read(text, &mut builder),
        Content::LabelledTexts(dialect) => dialect.read(text, &mut builder),
        Content::WebAnno => webanno::read(text, &mut builder),
        Content::Perseus => perseus::read(text, &mut builder),
        Content::Xmi => xmi::read(text, &mut builder),
        Content::CasJson => cas_json::read(text, &mut builder),
        Content::Raw if purpose == Purpose::Prediction => lines::read_raw(text, &mut builder),
        Content::Raw => Err(builder
            .error(
                "this looks like plain text; labels are expected in columns, as word/TAG or as \
                 CoNLL-U. If it has columns, their separator was not recognised",
            )
            .with_remedy(Setting::Separator)),
    }?;
    Ok(Opened::Part(Box::new(builder.finish())))
}

fn guess_of_encoding(decoded: &Decoded) -> Option<Warning> {
    let message = format!("not UTF-8, so it was read as {}", decoded.encoding);
    decoded.guessed.then(|| Warning::general(message).with_remedy(Setting::Encoding))
}

/// What a file is, without reading its labels.
pub struct Glance {
    pub format: &'static str,
    pub encoding: &'static str,
    pub start: String,
    pub assumptions: Vec<Warning>,
    /// A part is left empty.
    pub opened: Opened,
}

pub fn glance(member: &Member, options: &ImportOptions) -> Result<Glance> {
    let (source, own_options) = (&member.source, options.for_file(&member.source.name));
    if is_zip(source) {
        let opened = Opened::Tables(workbook::sheets(source, &own_options)?);
        return Ok(Glance {
            format: "table",
            encoding: "UTF-8",
            start: String::new(),
            assumptions: Vec::new(),
            opened,
        });
    }
    let decoded = decode(source, own_options.encoding.as_deref())?;
    let mut glance = Glance {
        format: "brat",
        encoding: decoded.encoding,
        start: decoded.text.chars().take(GLANCED_CHARACTERS).collect(),
        assumptions: Vec::from_iter(guess_of_encoding(&decoded)),
        opened: Opened::Part(Box::default()),
    };
    if member.text.is_some() {
        return Ok(glance);
    }
    glance.format = match detect(&source.name, &decoded.text, options, Purpose::Adjudication)? {
        Content::Conll(..) => "CoNLL",
        Content::Tagged(..) => "word/TAG lines",
        Content::Raw => "plain text",
        Content::Json => "JSON",
        Content::FastText => "fastText lines",
        Content::LabelledTexts(dialect) => dialect.name(),
        Content::WebAnno => "WebAnno TSV",
        Content::Perseus => "Perseus treebank XML",
        Content::Xmi => "UIMA CAS XMI",
        Content::CasJson => "UIMA CAS JSON",
        Content::Table(mut table) => {
            table.assumptions.splice(..0, glance.assumptions.clone());
            let format = if table.separator().is_some() { "table" } else { "JSON records" };
            glance.opened = Opened::Tables(vec![table]);
            format
        }
    };
    Ok(glance)
}

fn detect(
    name: &str,
    text: &str,
    all_options: &ImportOptions,
    purpose: Purpose,
) -> Result<Content> {
    let options = &all_options.for_file(name);
    let cut = |separator: char| {
        InputTable::new(name, Grid::of_text(text.to_owned().into(), separator), options.header)
    };
    let as_table = |separator: char| cut(separator).map(Content::Table);
    let start = text.trim_start();
    if start.is_empty() {
        return Err(ImportError::in_file(name, "the file is empty"));
    }
    let extension = extension(name);
    let (is_treebank, is_cas) = (perseus::is_treebank(start), cas_json::is_cas(start));
    let is_xmi = extension == "xmi" || ["<?xml", "<xmi:"].iter().any(|it| start.starts_with(it));
    let is_json = matches!(&*extension, "json" | "jsonl" | "ndjson") || json::looks_like_json(text);
    if is_treebank || is_xmi {
        check_xml(name, text)?;
    } else if is_cas || is_json {
        json_size::check(name, text)?;
    } else {
        check_lines(name, text)?;
    }
    if text.starts_with(webanno::MAGIC) {
        return Ok(Content::WebAnno);
    }
    if is_treebank {
        return Ok(Content::Perseus);
    }
    if is_cas {
        return Ok(Content::CasJson);
    }
    if let Some(separator) = separator_for_given_columns(name, text, options) {
        return as_table(separator);
    }
    let given = all_options.readings.iter().find(|reading| reading.names_file(name));
    if let Some(reading) = given.filter(|_| options.separator.is_none())
        && let Some(separator) = reading.separator
        && records::usual_width_with(text, separator) == Some(reading.width())
    {
        return as_table(separator);
    }
    if brat::is_brat(text) {
        let stem = stem(name);
        let cause = format!(
            "these are brat's spans, which are read from a file {stem}.ann with its text {stem}.txt beside it"
        );
        return Err(ImportError::in_file(name, cause));
    } else if is_xmi {
        return Ok(Content::Xmi);
    } else if is_json {
        return Ok(match tools::recognise(name, text, purpose) {
            tools::Recognised::Tool(dialect) if given.is_none() => Content::LabelledTexts(dialect),
            tools::Recognised::Sentences if given.is_none() => Content::Json,
            _ => Content::Table(InputTable::new(
                name,
                Grid::Rows(json_rows::rows_of(name, text)?),
                Some(true),
            )?),
        });
    }
    if is_fast_text(text) {
        return Ok(Content::FastText);
    }
    let forced = (extension == "conllu").then_some(conll_dialect::Dialect::STANDARD);
    if let Some(dialect) = conll_dialect::Dialect::detect(text).or(forced) {
        return Ok(Content::Conll(dialect));
    }
    if let Some(separator) = options.separator {
        return as_table(separator);
    }
    let separator = records::detect_separator(text);
    if let Some(joiner) = lines::detect_joiner(text)
        && extension != "csv"
        && (separator != Some('\t') || joiner == '/')
    {
        // A separator that parts whole tagged sentences, and is never a token, makes a table.
        if let Some(separator @ ('\t' | ',' | ';')) = separator
            && !text.contains(&format!("{separator}{joiner}"))
            && (separator == '\t' || text.trim().contains('\n'))
            && cut(separator).is_ok_and(|it| likeliest_reading(&it).rows == RowMeaning::Sentences)
        {
            return as_table(separator);
        }
        return Ok(Content::Tagged(joiner));
    }
    let one_to_a_line = || text.lines().all(|it| it.starts_with("# ") || !it.trim().contains(' '));
    let may_be_prose = purpose == Purpose::Prediction && extension != "csv";
    // A separator is not recognised if its header is far wider than the rows below.
    if separator.is_none() && !may_be_prose && has_endless_header(text) {
        return Err(ImportError::at(name, 1, too_many_columns()));
    }
    match separator.map(cut) {
        Some(table) if !may_be_prose || table.as_ref().is_ok_and(has_labels) => {
            table.map(Content::Table)
        }
        _ if one_to_a_line() => as_table('\t'),
        _ => Ok(Content::Raw),
    }
}

fn has_endless_header(text: &str) -> bool {
    let header = text.lines().next().unwrap_or_default();
    header.split(['\t', ',', ';', '|']).nth(MAX_COLUMNS).is_some()
}

/// Naming the columns makes a table of any file, whatever else it looks like.
///
/// One setting may serve a mixed set of files, so sound JSON, and XML or a `.conllu` file that
/// does not have those columns, stay what they are.
fn separator_for_given_columns(name: &str, text: &str, options: &FileOptions) -> Option<char> {
    let width = options.columns.as_ref()?.len();
    if json::starts_with_record(text) {
        return None;
    }
    let fitting = records::separator_for_width(text, width);
    let is_conllu = extension(name) == "conllu" && conll_dialect::Dialect::detect(text).is_some();
    let is_xmi = text.contains("xmlns:xmi=");
    if is_xmi || is_conllu && fitting.is_none() {
        return None;
    }
    Some(options.separator.or(fitting).or_else(|| records::detect_separator(text)).unwrap_or('\t'))
}

fn likeliest_reading(table: &InputTable) -> Reading {
    let options = ImportOptions::default();
    let situation =
        Situation { options: &options, purpose: Purpose::Training, has_other_files: false };
    propose(&[table], &table.names, situation).choices.swap_remove(0).reading
}

/// Whether the text would be read as a column of tokens and one of tags, from its first line on.
pub fn is_tokens_and_tags(text: &str) -> bool {
    let content = detect("", text, &ImportOptions::default(), Purpose::Training);
    let Ok(Content::Table(table)) = content else { return false };
    let reading = likeliest_reading(&table);
    let holds = reading.columns.iter().map(|column| column.holds);
    reading.rows == RowMeaning::Tokens && table.start == 0 && holds.eq([Holds::Token, Holds::Tag])
}

/// Tells columns from prose whose lines happen to have as many words or commas each.
fn has_labels(table: &InputTable) -> bool {
    if table.separator() == Some('\t') {
        return true;
    }
    let Some(column) = likeliest_reading(table).first_holding(Holds::Tag) else { return false };
    let rows: Vec<_> = table.grid.sample(500).collect();
    let cells: Vec<_> =
        rows.iter().map(|row| row.cell(column)).filter(|it| !it.is_empty()).collect();
    let distinct = cells.iter().collect::<rustc_hash::FxHashSet<_>>().len();
    let common = cells.iter().filter(|cell| cell.len() > 1 && is_common_tag(cell)).count();
    common * 2 > cells.len() || (rows.iter().any(Row::is_blank) && distinct * 5 <= cells.len())
}
