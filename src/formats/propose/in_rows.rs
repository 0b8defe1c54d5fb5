//! Votes that lie in a row for each answer, whether or not a column says whose it is.

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::answers::take_own_layers;
use super::candidate::{DraftReading, Shape, Situation};
use super::evidence::{depends_on, match_rate, occurrences, overlap, within_files};
use super::facts::Sources;
use super::item_keys;
use super::sample::{Code, TableSample};
use super::text_items::items_of;
use super::word_items::token_items;
use crate::formats::reading::{Column, Holds, RowMeaning};
use crate::formats::records::nature::{Nature, VALUES_BEYOND_CHANCE};
use crate::formats::records::values::has_digit;
use crate::formats::records::{commonest, headings};

/// People do answer an item twice now and then.
const SHARE_OF_FIRST_ANSWERS: f64 = 0.9;
/// Often only a part of a corpus is annotated twice.
const LEAST_OVERLAP: f64 = 0.15;

/// A column as the one that names the raters, and what then holds of the rows.
struct Raters {
    at: usize,
    is_headed: bool,
    sources: Vec<Code>,
    items: Vec<Code>,
    overlap: f64,
    /// The share of the rows that are their rater's first on their item.
    first_answers: f64,
}

impl Raters {
    fn in_column(sample: &TableSample, frame: &DraftReading, at: usize) -> Option<Self> {
        let (field, rows) = (&sample[at], sample.rows());
        let has_its_values = |other: usize| {
            !field.values.is_numeric()
                && match_rate(field, &sample[other]).is_some_and(|rate| {
                    rate > 0.5 && rate < 1.0 || rate == 1.0 && field.values.has_common_tags()
                })
                && !sample[other].is_headed_as(Holds::Annotator)
        };
        // Beside `expert`, a column called `annotator` may hold labels too.
        let is_headed = field.is_headed_as(Holds::Annotator)
            && !field.values.filled.is_empty()
            && !sample.around(at).any(has_its_values);
        let may_be_names =
            matches!(field.nature, Nature::Short | Nature::Ids | Nature::Addresses | Nature::Prose)
                && field.values.filled.len() * 20 >= rows * 19
                && field.values.distinct > 1
                && (field.values.distinct * 3 <= rows * 2 || names_users(&field.heading))
                && !headings::is_word_for_answers(&field.heading)
                && !headings::is_about_an_answer(&field.heading)
                && !sample.around(at).any(has_its_values);
        // A text has more words than annotators.
        let outnumbers_words = frame
            .holding(Holds::Token)
            .iter()
            .any(|&words| field.values.distinct >= sample[words].values.distinct);
        if !is_headed && (!may_be_names || outnumbers_words) {
            return None;
        }
        let sources =
            if is_headed { within_files(sample, &field.codes) } else { field.codes.clone() };
        let items = if frame.rows == RowMeaning::Tokens {
            token_items(sample, frame, &sources)
        } else {
            frame.items.clone()
        };
        let mut raters = Self { at, is_headed, sources, items, overlap: 0.0, first_answers: 0.0 };
        raters.measure(sample, frame);
        // Where only the files repeat an item, they are what tells its rows apart.
        let in_files = || within_files(sample, &raters.items);
        let may_part_rows = is_headed
            || frame.has(Holds::Start)
            || !sample.has_several_files()
            || overlap(&in_files(), &raters.sources) > 0.0;
        may_part_rows.then_some(raters)
    }

    fn measure(&mut self, sample: &TableSample, frame: &DraftReading) {
        self.overlap = overlap(&self.items, &self.sources);
        self.first_answers = 1.0 - item_keys::share_of_repeats(&self.items, &self.sources);
        if frame.has(Holds::Start) {
            // Annotators may well differ on every span of a text.
            self.overlap = overlap(&frame.codes_in(sample, &[Holds::Text]), &self.sources);
        }
    }

    fn part_the_rows(&self, frame: &DraftReading) -> bool {
        // Words come again by chance, under any column's values.
        let least = if frame.rows == RowMeaning::Tokens || frame.needs_repeats {
            0.7
        } else {
            LEAST_OVERLAP
        };
        self.first_answers >= SHARE_OF_FIRST_ANSWERS
            && self.overlap >= if self.is_headed { f64::MIN_POSITIVE } else { least }
    }
}

/// The user may be who rated a text, or who wrote it.
fn names_users(heading: &str) -> bool {
    headings::is_among(
        heading,
        "user userid username name author participant participantid subject subjectid",
    )
}

pub fn with_named_raters(
    sample: &TableSample,
    frame: &DraftReading,
    situation: Situation,
) -> Option<DraftReading> {
    let mut all: Vec<Raters> =
        frame.free().into_iter().filter_map(|at| Raters::in_column(sample, frame, at)).collect();
    for at in doubtful_places(sample, frame) {
        all.extend(Raters::in_column(sample, &without(frame, at), at));
    }
    let may_have_second_attempts = |raters: &Raters| {
        frame.rows == RowMeaning::Texts
            && raters.first_answers > 0.7
            && raters.overlap > 0.5
            && sample.rows() > 100
    };
    all.retain(|raters| {
        raters.is_headed || raters.part_the_rows(frame) || may_have_second_attempts(raters)
    });
    // A rater's age or country tells an item's rows apart too, but less well than their name.
    let preference = |raters: &Raters| {
        let field = &sample[raters.at];
        let is_named = headings::has_annotator_word(&field.heading) || names_users(&field.heading);
        let is_labels = headings::names_answers(&field.heading)
            || field.values.has_common_tags() && field.values.mostly(|it| it.len() > 1);
        (
            raters.is_headed,
            is_named,
            !is_labels,
            (raters.first_answers * 200.0) as usize,
            field.values.distinct,
        )
    };
    let mut raters = all.into_iter().rev().max_by_key(preference)?;
    let mut candidate = without(frame, raters.at).with_shape(Shape::Rows);
    candidate.give(raters.at, Holds::Annotator);
    candidate.items = std::mem::take(&mut raters.items);
    item_keys::complete(sample, &mut candidate, &raters.sources);
    raters.items.clone_from(&candidate.items);
    raters.measure(sample, &candidate);
    let name = sample[raters.at].column.path();
    if raters.is_headed {
        candidate.weigh(3.0, format!("“{name}” is headed as the annotator"));
    }
    if raters.part_the_rows(frame) {
        candidate.weigh(4.0, format!("“{name}” tells the rows of an item apart"));
    } else if frame.needs_repeats {
        return None;
    } else if raters.first_answers < SHARE_OF_FIRST_ANSWERS {
        candidate.weigh(
            -4.0 * (1.0 - raters.first_answers),
            "an annotator has several rows for one item",
        );
    }
    let sources =
        Sources { codes: &raters.sources, have_overlap: raters.overlap > 0.0, are_files: false };
    if !take_own_layers(sample, &mut candidate, sources, situation) && sample.platform.is_none() {
        return None;
    }
    candidate.weigh_agreement();
    Some(candidate)
}

/// Columns that were taken for a token's place by their values alone.
fn doubtful_places(sample: &TableSample, frame: &DraftReading) -> Vec<usize> {
    let mut places = [Holds::Sentence, Holds::Document].map(|holds| frame.holding(holds)).concat();
    // The same sentence may come twice, under two numbers.
    places.retain(|&at| {
        headings::holds(&sample[at].heading).is_none()
            && (frame.columns[at].holds == Holds::Document || !sample[at].values.mostly(has_digit))
    });
    places
}

fn without(frame: &DraftReading, at: usize) -> DraftReading {
    let mut candidate = frame.clone();
    candidate.give(at, Holds::Ignore);
    candidate
}

/// The nth row about an item is taken for its nth rater's.
pub fn with_unnamed_raters(
    sample: &TableSample,
    frame: &DraftReading,
    situation: Situation,
) -> Option<DraftReading> {
    const MOST_RATERS_OF_A_GUESSED_ITEM: usize = 50;
    if frame.rows != RowMeaning::Texts
        || frame.has(Holds::Start)
        || !situation.is_for_adjudication()
    {
        return None;
    }
    let mut candidate = frame.with_shape(Shape::UnnamedRows);
    candidate.rows = RowMeaning::Answers;
    candidate.items = items_of(sample, frame);
    let places = occurrences(&within_files(sample, &candidate.items));
    // Words and labels come again too, but some very often and some once.
    let sizes =
        candidate.items.iter().counts_with_hasher(FxBuildHasher).into_values().collect_vec();
    let usual_size = commonest(&sizes).unwrap_or(0);
    let is_regular = (2..=MOST_RATERS_OF_A_GUESSED_ITEM).contains(&usual_size)
        && sizes.len() >= VALUES_BEYOND_CHANCE
        && sizes.iter().filter(|&&size| size == usual_size).count() * 3 > sizes.len() * 2;
    let is_guessed = frame.needs_repeats || !sample.has_header && !frame.has(Holds::Text);
    if overlap(&candidate.items, &places) <= 0.5
        || is_guessed && (!is_regular || sample.has_empty_rows)
    {
        return None;
    }
    let sources = Sources { codes: &places, have_overlap: true, are_files: false };
    if !take_own_layers(sample, &mut candidate, sources, situation) {
        return None;
    }
    let answers = candidate.columns_where(Column::has_annotators_votes);
    // Rows that only repeat each other are duplicates.
    if answers.into_iter().all(|at| depends_on(&sample[at].codes, &candidate.items)) {
        return None;
    }
    candidate.weigh(
        if frame.needs_repeats { 1.0 } else { 2.0 },
        "an item comes in several rows, with different answers",
    );
    candidate.weigh_agreement();
    Some(candidate)
}
