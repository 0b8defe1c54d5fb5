//! One way to read a table, as it is put to the user.

use serde::Serialize;

use super::candidate::{DraftReading, Reason, Shape};
use crate::corpus::Role;
use crate::formats::base::error::quoted;
use crate::formats::reading::{Column, Holds, Reading, RowMeaning};
use crate::words::{count, listed};

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ProposedReading {
    /// What `--read-as` takes.
    pub name: String,
    pub words: String,
    pub score: f64,
    pub reasons: Vec<Reason>,
    pub reading: Reading,
}

/// Such as `each row is a text, known by “id”, and “anna”, “ben” are an annotator each`.
pub fn in_words(candidate: &DraftReading) -> String {
    let named = |test: &dyn Fn(&Column) -> bool| {
        let name = |column: &Column| {
            if column.name.parse::<usize>().is_ok() && column.inside.is_empty() {
                format!("column {}", column.name)
            } else {
                quoted(&column.path())
            }
        };
        listed(candidate.columns.iter().filter(|it| test(it)).map(name))
    };
    let holding = |holds: Holds| named(&|column| column.holds == holds);
    let votes = named(&Column::has_annotators_votes);
    let is_wordless = candidate.rows == RowMeaning::Texts && !candidate.has(Holds::Text);
    let mut words =
        format!("each row is {}", if is_wordless { "an item" } else { candidate.rows.in_words() });
    match (named(&|it| matches!(it.holds, Holds::Token | Holds::Text)), holding(Holds::Id)) {
        (text, _) if !text.is_empty() => words += &format!(" ({text})"),
        (_, id) if !id.is_empty() => words += &format!(", known by {id}"),
        _ => {}
    }
    words += &match candidate.shape {
        _ if votes.is_empty() => ", and no column holds labels".to_owned(),
        Shape::Files => format!(", and the file has one annotator's labels ({votes})"),
        Shape::Columns if candidate.polls.len() > 1 => {
            let layers = listed(
                candidate
                    .polls
                    .iter()
                    .map(|poll| if poll.layer.is_empty() { "tag" } else { &poll.layer }),
            );
            format!(
                ", with a column for each annotator on each of {} ({layers})",
                count(candidate.polls.len(), "question")
            )
        }
        Shape::Columns => format!(", with a column for each annotator ({votes})"),
        Shape::Rows => {
            format!(", with the labels ({votes}) of the annotator in {}", holding(Holds::Annotator))
        }
        Shape::UnnamedRows => format!(", and the rows of one item are different raters' ({votes})"),
        Shape::Lists => format!(", with a list of votes ({votes})"),
        Shape::Counts => format!(", with a count of votes for each class ({votes})"),
        Shape::Form => format!(", with a column for each text ({votes})"),
    };
    if candidate.rows != RowMeaning::Raters
        && candidate.columns.iter().any(|column| !column.item.is_empty())
    {
        words += "; columns with the same number are an item of their own";
    }
    if candidate.has(Holds::Fallback) {
        words += &format!("; the tags in {} fill its gaps", holding(Holds::Fallback));
    }
    for role in [Role::Gold, Role::Model, Role::Result] {
        let columns = named(&|column| column.role == role);
        if !columns.is_empty() {
            words += &format!("; {}: {columns}", role.name());
        }
    }
    words
}
