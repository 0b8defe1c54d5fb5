//! Readings as a file that people can edit: TOML, with comments that explain it.

use serde::{Deserialize, Serialize};

use super::holds::Holds;
use super::table::Reading;
use crate::formats::base::decode::decode;
use crate::formats::base::error::{ImportError, Result};
use crate::formats::base::limits::check_text_size;
use crate::formats::base::source::Source;

const INTRODUCTION: &str = "\
# How Adjudica reads tables. Edit it, and give it to any command with --reading.
#
# Each [[table]] serves the files that it names, and any other file with the same columns.
#   rows      what a row is: tokens, sentences, items, texts, answers (of unnamed raters) or raters
#   offsets   what spans count: characters, utf16, tokens or tokens_exclusive
#   missing   the words that mean no label
#
# Each [[table.column]] has its heading as its name, or its number where there is no header.
#   layer     the question that its labels answer
#   by        whose labels they are, unless another column or the file's name says that
#   role      annotator, model, gold or result
#   label     the class that a count or a tick is for
#   item      which of several items in a row it belongs to; where a row is a rater, its text
#   split_at  what stands between several labels or votes in one cell
#   inside    the way into a cell of JSON: keys, [] for each item, * for each value, (keys)
#   why       why it was read so, which changes nothing
#   holds     one of these:
";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    table: Vec<Reading>,
}

pub fn to_text(readings: &[Reading]) -> std::result::Result<String, toml::ser::Error> {
    let mut text = INTRODUCTION.to_owned();
    for holds in Holds::all() {
        text += &format!("#     {:<11} {}\n", holds.name(), holds.in_words().to_lowercase());
    }
    Ok(text + "\n" + &toml::to_string(&File { table: readings.to_vec() })?)
}

pub fn read_readings(source: &Source) -> Result<Vec<Reading>> {
    let (name, text) = (&source.name, decode(source, None)?.text);
    check_text_size("the file", text.len(), name, 1)?;
    let file: File = toml::from_str(&text).map_err(|error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        ImportError::at(name, before.matches('\n').count() + 1, error.message())
    })?;
    Ok(file.table)
}
