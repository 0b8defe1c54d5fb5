//! What a whole table means.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::column::{Column, places_by_name};
use super::holds::Holds;
use super::platform::Platform;
use crate::corpus::Role;

/// What one row is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowMeaning {
    Tokens,
    /// A cell lists the words, or the tags, or has both as in `the/DET dog/NOUN`.
    Sentences,
    /// Items without words, which have one tag each and are shown by their ids or numbers.
    Items,
    #[default]
    Texts,
    /// As `Texts`, and the nth row about a text has the answers of its nth rater, who has no name.
    Answers,
    /// As in a form's responses, where each column is about another text.
    Raters,
}

impl RowMeaning {
    pub fn have_tags(self) -> bool {
        matches!(self, Self::Tokens | Self::Sentences | Self::Items)
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Tokens => "a word",
            Self::Sentences => "a tagged sentence",
            Self::Items => "an item without words",
            Self::Texts => "a text",
            Self::Answers => "an unnamed rater's answer",
            Self::Raters => "a rater",
        }
    }
}

/// What the start and the end of a span count.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Offsets {
    #[default]
    Characters,
    /// Characters, with most emoji counted twice.
    Utf16,
    /// The first token and the last, from 0.
    Tokens,
    /// The first token and the one after the last, from 0.
    TokensExclusive,
}

/// Projects store it as JSON: add fields with defaults, and rename none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reading {
    /// The files or sheets that it is for. It also serves any other that has these columns.
    pub files: Vec<String>,
    /// `None` for a workbook and for JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separator: Option<char>,
    /// How many rows above the table are skipped. Empty rows do not count.
    pub title_rows: usize,
    pub header_rows: usize,
    pub rows: RowMeaning,
    #[serde(skip_serializing_if = "is_default")]
    pub offsets: Offsets,
    /// What stands for "no label" in this table, unless the user has said that for all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing: Option<Vec<String>>,
    /// The platform that wrote it, whose rules for its rows then hold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub platform: Option<Platform>,
    /// The table's own in their order, and then those that lie inside its cells.
    #[serde(rename = "column")]
    pub columns: Vec<Column>,
}

fn is_default(offsets: &Offsets) -> bool {
    *offsets == Offsets::default()
}

impl Reading {
    pub fn holding(&self, holds: Holds) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| self.columns[at].holds == holds).collect()
    }

    pub fn first_holding(&self, holds: Holds) -> Option<usize> {
        self.columns.iter().position(|column| column.holds == holds)
    }

    pub fn has(&self, holds: Holds) -> bool {
        self.first_holding(holds).is_some()
    }

    pub fn first_named(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    /// How many cells a row of the table has.
    pub fn width(&self) -> usize {
        self.columns.iter().filter(|column| column.inside.is_empty()).count()
    }

    /// Empty in a table without a header.
    pub fn heading(&self, column: usize) -> &str {
        if self.header_rows == 0 { "" } else { &self.columns[column].name }
    }

    /// A reading that was written down elsewhere may lack the file's folders.
    pub fn names_file(&self, path: &str) -> bool {
        let is_end_of = |long: &str, short: &str| {
            long.strip_suffix(short).is_some_and(|start| start.is_empty() || start.ends_with('/'))
        };
        self.files.iter().any(|own| is_end_of(path, own) || is_end_of(own, path))
    }

    /// Whether it was made for a table with just these columns, in any order.
    pub fn is_for(&self, names: &[String]) -> bool {
        let own = self.columns.iter().filter(|column| column.inside.is_empty());
        own.map(|column| &column.name).sorted_unstable().eq(names.iter().sorted_unstable())
    }

    /// The same for a table whose columns have these names, and the columns that it reads and the
    /// table lacks. What it does not mention is not read.
    pub fn fitted_to(&self, names: &[String]) -> (Self, Vec<String>) {
        let (outer, inner): (Vec<&Column>, Vec<&Column>) =
            self.columns.iter().partition(|column| column.inside.is_empty());
        let outer_names = || outer.iter().map(|column| &column.name);
        let mut columns = Vec::new();
        for (name, place) in names.iter().zip(places_by_name(names, outer_names())) {
            columns.push(place.map_or_else(|| Column::named(name), |at| outer[at].clone()));
        }
        let (present, mut lacking): (Vec<&Column>, Vec<&Column>) =
            inner.iter().partition(|column| names.contains(&column.name));
        columns.extend(present.into_iter().cloned());
        let found = outer.iter().zip(places_by_name(outer_names(), names));
        lacking.extend(found.filter(|(_, place)| place.is_none()).map(|(&column, _)| column));
        lacking.retain(|column| !matches!(column.holds, Holds::Ignore | Holds::Keep));
        let lacking = lacking.into_iter().map(Column::path).sorted_unstable().collect();
        (Self { files: Vec::new(), missing: self.missing.clone(), columns, ..*self }, lacking)
    }

    /// Whether other columns lie inside its cells, and stand for it.
    pub fn is_opened(&self, at: usize) -> bool {
        let own = &self.columns[at];
        own.inside.is_empty()
            && self
                .columns
                .iter()
                .rev()
                .take_while(|it| !it.inside.is_empty())
                .any(|it| it.name == own.name)
    }

    /// What an annotator's plain column of labels holds, with such rows.
    pub fn holds_labels(&self) -> Holds {
        if self.rows.have_tags() { Holds::Tag } else { Holds::Label }
    }

    /// What a column could be set to, the commonest first. `Token` and `Text` lead from one kind of table to the other.
    pub fn meanings_offered(&self, at: usize) -> Vec<(Holds, Role)> {
        use Holds::*;
        let by_role = [Role::Annotator, Role::Gold, Role::Model, Role::Result]
            .map(|role| (self.holds_labels(), role));
        let others: &[Holds] = if self.rows.have_tags() {
            &[
                Ignore, Token, Annotator, Sentence, Position, Document, FineTag, Head, Relation,
                Lemma, Features, Label, Comment, Text,
            ]
        } else {
            &[
                Ignore, Text, Id, Annotator, Votes, Voters, Count, Tick, Document, Start, End,
                LayerName, Keep, Token,
            ]
        };
        let mut offered = by_role.to_vec();
        offered.extend(others.iter().map(|&holds| (holds, Role::Annotator)));
        let own = (self.columns[at].holds, self.columns[at].role);
        if !offered.contains(&own) {
            offered.push(own);
        }
        offered
    }

    /// Changes what a column holds, and whatever must follow from that.
    pub fn set(&mut self, at: usize, holds: Holds, role: Role) {
        let own = &self.columns[at];
        let mut new =
            Column { name: own.name.clone(), inside: own.inside.clone(), ..Column::default() };
        let others = self.columns.iter().enumerate().filter(|(other, _)| *other != at);
        let others: Vec<&Column> = others.map(|(_, column)| column).collect();
        let rows_name_annotators = others.iter().any(|other| other.holds == Holds::Annotator);
        let like = others.iter().find(|other| other.holds == holds);
        let usual_layer = like.map_or(String::new(), |other| other.layer.clone());
        let files_name_annotators = like.is_some_and(|other| other.by.is_empty());
        let has_owner = role != Role::Annotator || !rows_name_annotators && !files_name_annotators;
        (new.holds, new.role) = (holds, role);
        match holds {
            Holds::Label if self.rows == RowMeaning::Raters => {
                (new.layer, new.item) = (usual_layer, new.path())
            }
            Holds::Count | Holds::Tick => (new.layer, new.label) = (usual_layer, new.path()),
            Holds::Layer => (new.holds, new.layer) = (Holds::Label, new.path()),
            Holds::Votes => new.layer = new.path(),
            _ if own.holds == holds && !own.item.is_empty() => new = Column { role, ..own.clone() },
            _ if own.holds == holds && !own.by.is_empty() => {
                new = Column { role, why: String::new(), ..own.clone() }
            }
            _ if holds.is_one_answer() && has_owner => {
                (new.layer, new.by) = (usual_layer, new.path())
            }
            Holds::Label | Holds::Labels => new.layer = new.path(),
            _ => {}
        }
        self.columns[at] = new;
        match holds {
            Holds::Token if self.rows != RowMeaning::Sentences => self.set_rows(RowMeaning::Tokens),
            Holds::Text if self.rows.have_tags() => self.set_rows(RowMeaning::Texts),
            Holds::Annotator => self.let_rows_name_annotators(),
            _ => {}
        }
    }

    /// Changes what a row is, and each column into its counterpart for such rows.
    pub fn set_rows(&mut self, rows: RowMeaning) {
        let had_tags = std::mem::replace(&mut self.rows, rows).have_tags();
        let first_layer =
            self.columns.iter().find(|it| it.holds.has_votes()).map(|it| it.layer.clone());
        for column in &mut self.columns {
            let is_on_first_layer = Some(&column.layer) == first_layer.as_ref();
            column.holds = match (rows.have_tags(), column.holds) {
                (true, Holds::Label) if !had_tags && is_on_first_layer => Holds::Tag,
                (true, Holds::Id) if rows == RowMeaning::Items => Holds::Id,
                (true, Holds::Id) => Holds::Sentence,
                (true, holds) if holds.is_for_texts() => Holds::Ignore,
                (false, Holds::Tag) => Holds::Label,
                (false, Holds::Token) => Holds::Text,
                (false, Holds::Sentence) => Holds::Id,
                (false, holds) if holds.is_for_tokens() => Holds::Ignore,
                (_, holds) => holds,
            };
            if column.holds == Holds::Tag {
                column.layer.clear();
            }
            if rows == RowMeaning::Raters && column.holds == Holds::Label && column.item.is_empty()
            {
                (column.item, column.by) = (column.path(), String::new());
            }
        }
        if rows == RowMeaning::Answers {
            self.let_rows_name_annotators();
        }
    }

    /// Columns that were each an annotator's become a question each.
    fn let_rows_name_annotators(&mut self) {
        let has_a_name_for_each = self.holding(Holds::Annotator).len() > 1;
        let names: Vec<String> = self.columns.iter().map(Column::path).collect();
        let first_layer =
            self.columns.iter().find(|it| it.has_annotators_votes()).map(|it| it.layer.clone());
        for (column, name) in self.columns.iter_mut().zip(names) {
            if !column.has_annotators_votes() {
                continue;
            }
            if has_a_name_for_each && column.layer == name {
                column.layer = first_layer.clone().unwrap_or_default();
            } else if !has_a_name_for_each && !column.by.is_empty() && column.holds == Holds::Label
            {
                column.layer = name;
            }
            column.by.clear();
        }
    }
}
