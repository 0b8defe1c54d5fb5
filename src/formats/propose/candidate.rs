//! A reading in the making, with what speaks for and against it.

use std::sync::Arc;

use super::evidence::{ItemVotes, VoteAgreement, distinct, joint_codes, within_files};
use super::sample::{Code, Field, TableSample};
use crate::corpus::Role;
use crate::formats::base::purpose::Purpose;
use crate::formats::base::role_words::role_by_name;
use crate::formats::reading::options::ImportOptions;
use crate::formats::reading::{Column, Holds, Offsets, Platform, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::Likeness;

/// What is known besides the table.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub options: &'a ImportOptions,
    pub purpose: Purpose,
    /// There is work in other files, which have other columns or another format.
    pub has_other_files: bool,
}

impl Situation<'_> {
    /// What the user has said of a column, or else what `heading` says. `None` for an annotator.
    pub fn role_of(&self, column: &Column, heading: &str) -> Option<Role> {
        let given = self.options.roles.get(&column.path()).copied();
        given.or_else(|| role_by_name(heading)).filter(|&role| role != Role::Annotator)
    }

    pub fn role_of_field(&self, field: &Field) -> Option<Role> {
        self.role_of(&field.column, &field.heading)
    }

    pub fn is_called_annotator(&self, column: &Column) -> bool {
        self.options.roles.get(&column.path()) == Some(&Role::Annotator)
    }

    /// Whether all that is to be compared must be in this one table.
    pub fn has_only(&self, sample: &TableSample) -> bool {
        self.is_for_adjudication() && !self.has_other_files && !sample.has_several_files()
    }

    pub fn is_for_adjudication(&self) -> bool {
        self.purpose == Purpose::Adjudication
    }
}

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Reason {
    pub points: f64,
    pub words: String,
}

/// Where the votes lie.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// All that is in a file is one annotator's.
    Files,
    Columns,
    Rows,
    UnnamedRows,
    Lists,
    Counts,
    Form,
}

impl Shape {
    pub fn name(self) -> &'static str {
        match self {
            Self::Files => "files",
            Self::Columns => "columns",
            Self::Rows => "rows",
            Self::UnnamedRows => "unnamed-rows",
            Self::Lists => "lists",
            Self::Counts => "counts",
            Self::Form => "form",
        }
    }
}

/// The votes on one layer, as a candidate reads them.
#[derive(Clone)]
pub struct Poll {
    pub layer: String,
    pub votes: Arc<ItemVotes>,
    pub agreement: VoteAgreement,
}

#[derive(Clone)]
pub struct DraftReading {
    pub rows: RowMeaning,
    pub shape: Shape,
    pub offsets: Offsets,
    /// One for each field of the sample.
    pub columns: Vec<Column>,
    pub reasons: Vec<Reason>,
    /// For each row of the sample, the item that it is about.
    pub items: Vec<Code>,
    /// Only a row for each answer, in which the items repeat, would show that they are items.
    pub needs_repeats: bool,
    pub polls: Vec<Poll>,
    /// False if it leaves one set of labels and nobody else's.
    pub compares: bool,
    /// Its votes agree no better than chance.
    pub is_doubted: bool,
}

impl DraftReading {
    /// No column has a meaning yet, and each row is an item.
    pub fn new(sample: &TableSample, rows: RowMeaning) -> Self {
        Self {
            rows,
            shape: Shape::Files,
            offsets: Offsets::Characters,
            columns: sample.fields.iter().map(|field| field.column.clone()).collect(),
            reasons: Vec::new(),
            items: (1..=sample.rows() as Code).collect(),
            needs_repeats: false,
            polls: Vec::new(),
            compares: true,
            is_doubted: false,
        }
    }

    pub fn with_shape(&self, shape: Shape) -> Self {
        Self { shape, ..self.clone() }
    }

    pub fn points(&self) -> f64 {
        self.reasons.iter().map(|reason| reason.points).sum()
    }

    pub fn weigh(&mut self, points: f64, words: impl Into<String>) {
        if points != 0.0 {
            self.reasons.push(Reason { points, words: words.into() });
        }
    }

    pub fn add_poll(&mut self, layer: &str, votes: ItemVotes) {
        let agreement = votes.agreement();
        self.polls.push(Poll { layer: layer.to_owned(), votes: Arc::new(votes), agreement });
    }

    /// Whether choosing between the two would change nothing that is measured.
    pub fn has_the_figures_of(&self, other: &Self) -> bool {
        let is_in = |poll: &Poll, all: &Self| {
            all.polls.iter().any(|it| it.agreement.equals(poll.agreement))
        };
        self.compares == other.compares
            && self.polls.iter().all(|poll| is_in(poll, other))
            && other.polls.iter().all(|poll| is_in(poll, self))
    }

    /// Counts against a shape that has one row for each item, if most items have several.
    pub fn weigh_repeats(&mut self, sample: &TableSample) {
        let items = distinct(&within_files(sample, &self.items));
        // A few texts come twice in many a corpus, but an id is there to be unique.
        if items * 3 <= sample.rows() * 2
            || !self.has(Holds::Text) && items * 5 <= sample.rows() * 4
        {
            self.weigh(-3.0, "it does not explain why items come in several rows");
            if self.free().iter().any(|&at| sample[at].is_headed_as(Holds::Annotator)) {
                self.weigh(-5.0, "it ignores a column that is headed as the annotator");
            }
        }
    }

    /// The better half of the questions speaks for all, since a rare label agrees badly.
    pub fn weigh_agreement(&mut self) {
        let mut agreements: Vec<VoteAgreement> =
            self.polls.iter().map(|poll| poll.agreement).collect();
        agreements.sort_by(|a, b| b.points().total_cmp(&a.points()));
        agreements.truncate(agreements.len().div_ceil(2));
        let Some(best) = agreements.first() else { return };
        let points = agreements.iter().map(|it| it.points()).sum::<f64>() / agreements.len() as f64;
        self.is_doubted = best.is_no_better_than_chance();
        let words = match best.alpha {
            Some(alpha) if self.is_doubted => {
                format!("the votes agree no better than chance (α about {alpha:.2})")
            }
            Some(alpha) if best.is_beyond_chance() => {
                format!("the votes agree beyond chance (α about {alpha:.2})")
            }
            _ if best.items == 0 => "no item has two votes".to_owned(),
            _ => "the votes are too few to show agreement".to_owned(),
        };
        self.weigh(points, words);
    }

    pub fn votes_in(&self, sample: &TableSample, columns: &[usize]) -> ItemVotes {
        ItemVotes::of(&columns.iter().map(|&at| &sample[at]).collect::<Vec<_>>(), &self.items)
    }

    pub fn give(&mut self, at: usize, holds: Holds) {
        self.columns[at].holds = holds;
    }

    pub fn columns_where(&self, test: impl Fn(&Column) -> bool) -> Vec<usize> {
        (0..self.columns.len()).filter(|&at| test(&self.columns[at])).collect()
    }

    pub fn holding(&self, holds: Holds) -> Vec<usize> {
        self.columns_where(|column| column.holds == holds)
    }

    pub fn with_votes(&self) -> Vec<usize> {
        self.columns_where(|column| column.holds.has_votes())
    }

    /// One code for each row, which is equal where all columns of these kinds are.
    pub fn codes_in(&self, sample: &TableSample, kinds: &[Holds]) -> Vec<Code> {
        let columns = kinds.iter().flat_map(|&holds| self.holding(holds));
        joint_codes(&columns.map(|at| &*sample[at].codes).collect::<Vec<_>>(), sample.rows())
    }

    pub fn has(&self, holds: Holds) -> bool {
        self.columns.iter().any(|column| column.holds == holds)
    }

    /// The columns that have no meaning yet, and of which nothing has been said.
    pub fn free(&self) -> Vec<usize> {
        self.columns_where(|column| column.holds == Holds::Ignore && column.why.is_empty())
    }

    pub fn leave_out(&mut self, at: usize, why: &str) {
        let Column { name, inside, .. } = std::mem::take(&mut self.columns[at]);
        self.columns[at] = Column { name, inside, why: why.to_owned(), ..Column::default() };
    }

    /// The free columns whose values could be labels.
    pub fn possible_answers(&self, sample: &TableSample) -> Vec<usize> {
        let is_possible = |&at: &usize| {
            let field = &sample[at];
            let is_platforms =
                sample.is_platforms_own(field) || Platform::was_shown(&field.column.name);
            let is_about_an_answer = headings::is_about_an_answer(&field.heading)
                && !headings::has_annotator_word(&field.heading)
                || headings::names_comments(&field.heading);
            let lacks_heading = sample.has_header && field.heading.is_empty();
            field.likeness > Likeness::None
                && !is_platforms
                && !is_about_an_answer
                && !lacks_heading
        };
        self.free().into_iter().filter(is_possible).collect()
    }

    /// In a table of tokens, the layer without a name is that of tags.
    pub fn give_labels(&mut self, at: usize, layer: &str, by: &str) {
        let column = &mut self.columns[at];
        column.holds =
            if self.rows.have_tags() && layer.is_empty() { Holds::Tag } else { Holds::Label };
        (column.layer, column.by) = (layer.to_owned(), by.to_owned());
    }

    /// Makes a column the labels of a source that is no annotator.
    pub fn give_role(&mut self, at: usize, role: Role, layer: &str, why: &str) {
        self.give_labels(at, layer, &self.columns[at].path());
        (self.columns[at].role, self.columns[at].why) = (role, why.to_owned());
    }

    /// Whether something says where one sentence of tokens ends and the next starts.
    pub fn has_sentences(&self, sample: &TableSample) -> bool {
        sample.has_empty_rows || self.has(Holds::Sentence) || self.has(Holds::Position)
    }
}
