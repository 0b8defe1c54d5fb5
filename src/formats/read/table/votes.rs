//! Who said what in a row, wherever the table's shape puts the votes.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::formats::base::error::{ImportError, Result, Setting, quoted};
use crate::formats::base::limits::MAX_ANNOTATORS;
use crate::formats::base::words::without_zero_fraction;
use crate::formats::part::Builder;
use crate::formats::reading::{Column, Holds, Reading, RowMeaning};
use crate::formats::records::Row;
use crate::formats::records::cells::items_in;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Voter {
    /// By their place in [`Ballot::owners`].
    Owner(usize),
    /// The row names them in this column.
    NamedIn(usize),
    Named(String),
    /// The nth of an item's raters, from 1.
    Unnamed(usize),
}

pub struct CellVote<'r> {
    pub voter: Voter,
    pub column: usize,
    pub value: Cow<'r, str>,
}

/// Where each column's votes come from.
pub struct Ballot<'a> {
    reading: &'a Reading,
    /// Those who have columns of their own. `None` where the table does not name them.
    pub owners: Vec<Option<String>>,
    /// The columns with one answer in a cell. A column that all owners share comes once for each.
    pub answers: Vec<(usize, Voter)>,
    lists: Vec<usize>,
    voters: Option<usize>,
    counts: Vec<usize>,
}

impl<'a> Ballot<'a> {
    pub fn of(reading: &'a Reading, builder: &mut Builder) -> Result<Self> {
        let mut ballot = Self {
            reading,
            owners: Vec::new(),
            answers: Vec::new(),
            lists: reading.holding(Holds::Votes),
            voters: reading.first_holding(Holds::Voters),
            counts: reading.holding(Holds::Count),
        };
        let name_columns = reading.holding(Holds::Annotator);
        let mut places: FxHashMap<(&str, usize), usize> = FxHashMap::default();
        let mut earlier: FxHashMap<_, usize> = FxHashMap::default();
        let mut shared = Vec::new();
        for (at, column) in reading.columns.iter().enumerate() {
            if !is_read(column, reading, builder) {
                continue;
            }
            // Two columns with the same owner and question are two people's.
            let count = earlier.entry((question(column, reading), &column.by)).or_default();
            let nth = std::mem::replace(count, *count + 1);
            if column.by.is_empty() && !name_columns.is_empty() {
                let Some(&names) = name_columns.get(nth) else {
                    let cause = "a table with a column of annotators takes one column of each \
                        label for each such column";
                    return Err(ImportError::in_file(&builder.part.file, cause)
                        .with_remedy(Setting::Columns));
                };
                ballot.answers.push((at, Voter::NamedIn(names)));
            } else if is_everyones(column, reading) {
                shared.push(at);
            } else {
                let owner = *places.entry((&column.by, nth)).or_insert(ballot.owners.len());
                if owner == ballot.owners.len() {
                    ballot.owners.push(Some(column.by.clone()).filter(|name| !name.is_empty()));
                }
                ballot.answers.push((at, Voter::Owner(owner)));
            }
        }
        if !shared.is_empty() {
            builder.warn("a kind of label that has one column was given to every annotator");
        }
        for at in shared {
            ballot.answers.extend((0..ballot.owners.len()).map(|owner| (at, Voter::Owner(owner))));
        }
        Ok(ballot)
    }

    /// `None` leaves the name to the file.
    pub fn name_of<'r>(&'r self, voter: &'r Voter, row: &'r Row) -> Option<Cow<'r, str>> {
        match voter {
            Voter::Owner(owner) => self.owners[*owner].as_deref().map(Cow::from),
            Voter::NamedIn(column) => Some(without_zero_fraction(row.cell(*column)).into()),
            Voter::Named(name) => Some(name.into()),
            Voter::Unnamed(number) => Some(format!("vote {number}").into()),
        }
    }

    /// An answer's cell may be empty, and is not trimmed.
    pub fn votes_in<'r>(&self, row: &'r Row, builder: &mut Builder) -> Result<Vec<CellVote<'r>>> {
        let mut votes = Vec::with_capacity(self.answers.len());
        for (column, voter) in &self.answers {
            if let Voter::NamedIn(names) = *voter
                && (row.cell(names).is_empty()
                    || self.answers.len() > 1
                        && builder.means_missing(row.cell(names))
                        && builder.means_missing(row.cell(*column)))
            {
                if row.cell(*column).is_empty() || builder.means_missing(row.cell(*column)) {
                    continue;
                }
                return Err(builder.error("the annotator is not named"));
            }
            let value = row.untrimmed_cell(*column).into();
            votes.push(CellVote { voter: voter.clone(), column: *column, value });
        }
        for &column in &self.lists {
            self.add_listed_votes(row, column, &mut votes, builder)?;
        }
        let mut counted: FxHashMap<&str, usize> = FxHashMap::default();
        for &column in &self.counts {
            let so_far = counted.entry(&self.reading.columns[column].layer).or_default();
            self.add_counted_votes(row, column, so_far, &mut votes, builder)?;
        }
        builder.part.has_unnamed_raters |=
            votes.iter().any(|it| matches!(it.voter, Voter::Unnamed(_)));
        Ok(votes)
    }

    fn items(&self, row: &Row, column: usize, builder: &Builder) -> Result<Vec<String>> {
        let cell = if builder.means_missing(row.cell(column)) { "" } else { row.cell(column) };
        if cell.starts_with('[') != cell.ends_with(']') {
            return Err(builder.error(format!("the list {} is not closed", quoted(cell))));
        }
        Ok(items_in(cell, &self.reading.columns[column].split_at))
    }

    fn add_listed_votes(
        &self,
        row: &Row,
        column: usize,
        votes: &mut Vec<CellVote>,
        builder: &Builder,
    ) -> Result<()> {
        let values = self.items(row, column, builder)?;
        let voters: Vec<Voter> = match self.voters {
            Some(names) => {
                let named = |name: String| Voter::Named(without_zero_fraction(&name).to_owned());
                self.items(row, names, builder)?.into_iter().map(named).collect()
            }
            None => (1..=values.len()).map(Voter::Unnamed).collect(),
        };
        if !values.is_empty() && voters.len() != values.len() {
            let cause =
                format!("this row has {} votes for {} annotators", values.len(), voters.len());
            return Err(builder.error(cause));
        }
        check_size(values.len(), builder)?;
        for (voter, value) in voters.into_iter().zip(values) {
            votes.push(CellVote { voter, column, value: value.into() });
        }
        Ok(())
    }

    fn add_counted_votes(
        &self,
        row: &Row,
        column: usize,
        so_far: &mut usize,
        votes: &mut Vec<CellVote>,
        builder: &Builder,
    ) -> Result<()> {
        let (cell, label) = (row.cell(column), &self.reading.columns[column].label);
        let voters: Vec<Voter> = if cell.starts_with('[') {
            self.items(row, column, builder)?.into_iter().map(Voter::Named).collect()
        } else if cell.is_empty() || builder.means_missing(cell) {
            Vec::new()
        } else {
            let count: u32 = without_zero_fraction(cell).parse().map_err(|_| {
                builder.error(format!(
                    "{} is no number of votes for {}",
                    quoted(cell),
                    quoted(label)
                ))
            })?;
            check_size(*so_far + count as usize, builder)?;
            (1..=count as usize).map(|nth| Voter::Unnamed(*so_far + nth)).collect()
        };
        *so_far += voters.len();
        votes.extend(voters.into_iter().map(|voter| CellVote {
            voter,
            column,
            value: label.clone().into(),
        }));
        Ok(())
    }
}

fn check_size(votes: usize, builder: &Builder) -> Result<()> {
    if votes > MAX_ANNOTATORS {
        return Err(builder.error(format!("an item has more than {MAX_ANNOTATORS} votes")));
    }
    Ok(())
}

/// Learners use tags and arcs, and no other layer on tokens.
fn is_read(column: &Column, reading: &Reading, builder: &Builder) -> bool {
    let is_learnt = column.holds.is_tag_or_arc() || !reading.rows.have_tags();
    column.holds.is_one_answer() && (is_learnt || builder.reads_every_layer())
}

/// What two of one person's columns cannot both answer.
fn question<'a>(column: &'a Column, reading: &Reading) -> (Option<Holds>, &'a str, &'a str) {
    match column.holds {
        _ if reading.rows == RowMeaning::Raters => (None, &column.layer, &column.name),
        Holds::Tick => (None, &column.layer, &column.label),
        Holds::Layer => (None, &column.name, ""),
        holds if reading.rows.have_tags() => (Some(holds), &column.layer, ""),
        _ => (None, &column.layer, &column.item),
    }
}

/// One column of tags beside two annotators' trees is what both were given.
fn is_everyones(column: &Column, reading: &Reading) -> bool {
    let is_repeated = |holds: Holds| {
        let own =
            reading.columns.iter().filter(|it| it.holds == holds && it.has_annotators_votes());
        holds.is_tag_or_arc() && own.count() > 1
    };
    column.by.is_empty()
        && column.holds.is_tag_or_arc()
        && !is_repeated(column.holds)
        && [Holds::Tag, Holds::FineTag, Holds::Head, Holds::Relation].into_iter().any(is_repeated)
}
