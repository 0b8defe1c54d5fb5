//! The ways in which the rows of a table can be about items that have no text.

use super::candidate::DraftReading;
use super::item_ids::is_headed_as_id;
use super::sample::TableSample;
use super::text_items::{choices_of_texts, items_of};
use crate::formats::reading::{Holds, Platform, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;

/// Only so many columns are tried as the id, where there is no text to check it against.
const MOST_ID_COLUMNS: usize = 4;

/// Without a text, each column that may be an id gives a choice, and so does having none.
pub fn without_texts(sample: &TableSample) -> Vec<DraftReading> {
    let mut ids = Vec::new();
    for (at, field) in sample.fields.iter().enumerate() {
        if !field.nature.could_be_names()
            || field.values.filled.len() * 10 < sample.rows() * 9
            || field.is_headed_as(Holds::Annotator)
        {
            continue;
        }
        let name = field.column.path();
        let is_unique = field.values.distinct == sample.rows();
        let mut needs_repeats = false;
        let (points, reason) = if is_headed_as_id(sample, field) {
            let is_platforms = sample.platform.is_some_and(|it| it.heads_items(&field.heading));
            (if is_platforms { 3.5 } else { 2.6 }, format!("“{name}” is headed as an id"))
        } else if Platform::was_shown(&field.heading) {
            (2.0, format!("“{name}” is what the workers were shown"))
        } else if field.nature != Nature::Short
            || at == 0
                && is_unique
                && field.values.counts()
                && sample.rows() > 2
                && !sample.has_twin(at)
        {
            (1.0, format!("“{name}” holds ids"))
        } else if is_unique
            || field.values.distinct < 3
            || headings::names_answers(&field.heading)
            || sample.has_twin(at)
        {
            continue;
        } else {
            needs_repeats = true;
            (-0.5, format!("only its repeats speak for “{name}” as an id"))
        };
        ids.push((points, reason, at, needs_repeats));
    }
    ids.sort_by(|a, b| f64::total_cmp(&b.0, &a.0));
    let mut all = Vec::new();
    for (points, reason, at, needs_repeats) in ids.into_iter().take(MOST_ID_COLUMNS) {
        let mut candidate = DraftReading::new(sample, RowMeaning::Texts);
        candidate.needs_repeats = needs_repeats;
        candidate.weigh(points, reason);
        candidate.give(at, Holds::Id);
        candidate.items = items_of(sample, &candidate);
        all.push(candidate);
    }
    all.push(DraftReading::new(sample, RowMeaning::Texts));
    if !choices_of_texts(sample).is_empty() {
        all.iter_mut().for_each(|candidate| candidate.weigh(-1.5, "it leaves the texts unread"));
    }
    all
}
