//! Where one person has several rows for what seems one item, a further column says what each is about.

use super::candidate::DraftReading;
use super::evidence::{depends_on, distinct, joint_codes, overlap};
use super::item_ids::is_headed_as_id;
use super::sample::{Code, TableSample};
use crate::formats::reading::{Holds, Platform, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::{Nature, VALUES_BEYOND_CHANCE};

const MOST_QUESTIONS: usize = 30;
const WORDS_FOR_QUESTIONS: &str =
    "question criterion dimension aspect attribute metric variable task layer category";

/// The share of the rows that are not their source's first on their item.
pub fn share_of_repeats(items: &[Code], sources: &[Code]) -> f64 {
    1.0 - distinct(&joint_codes(&[items, sources], items.len())) as f64 / items.len() as f64
}

/// `sources` says whose each row is. The candidate's items are then told apart by that column too.
pub fn complete(sample: &TableSample, candidate: &mut DraftReading, sources: &[Code]) {
    let (rows, known) = (sample.rows(), &candidate.items);
    let repeats = share_of_repeats(known, sources);
    if candidate.rows != RowMeaning::Texts || repeats <= 0.02 || rows < VALUES_BEYOND_CHANCE {
        return;
    }
    let (known_count, known_overlap) = (distinct(known), overlap(known, sources));
    let gain = |at: usize| {
        let field = &sample[at];
        if field.values.filled.len() < rows
            || headings::names_answers(&field.heading)
            || Platform::was_answered(&field.column.name)
        {
            return None;
        }
        let items = joint_codes(&[known, &field.codes], rows);
        let repeats_left = share_of_repeats(&items, sources);
        // Those who answer twice mostly answer alike, so no answer tells nearly all their repeats apart.
        let ends_the_repeats =
            repeats_left * 10.0 <= repeats && distinct(&items) * 5 <= known_count * 6;
        let may_be_key = field.nature == Nature::Prose
            || is_headed_as_id(sample, field)
            || repeats > 0.4
            || ends_the_repeats;
        let keeps_overlap = known_overlap > 0.0 && overlap(&items, sources) >= known_overlap * 0.9;
        (may_be_key && keeps_overlap && repeats_left * 2.0 <= repeats).then_some((
            at,
            repeats_left,
            items,
        ))
    };
    let Some((at, _, items)) =
        candidate.free().into_iter().filter_map(gain).min_by(|a, b| a.1.total_cmp(&b.1))
    else {
        return;
    };
    let field = &sample[at];
    let asks = headings::has_word_among(&field.heading, WORDS_FOR_QUESTIONS);
    let holds = if field.values.distinct <= MOST_QUESTIONS && asks {
        Holds::LayerName
    } else if field.nature == Nature::Prose {
        Holds::Text
    } else if !candidate.has(Holds::Id) && depends_on(known, &field.codes) {
        Holds::Id
    } else {
        Holds::Document
    };
    candidate.give(at, holds);
    candidate.items = items;
}
