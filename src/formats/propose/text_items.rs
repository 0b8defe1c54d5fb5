//! The ways in which the rows of a table can be about whole texts.

use itertools::Itertools;

use super::candidate::DraftReading;
use super::evidence::{distinct, joint_codes, share_labels};
use super::families::stem;
use super::item_ids::{document_beside_texts, id_beside_texts, may_be_text};
use super::sample::{Code, Field, TableSample};
use crate::formats::reading::{Holds, Platform, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::{Likeness, Nature, VALUES_BEYOND_CHANCE};
use crate::formats::records::values::{LARGEST_SMALL_TAGSET, has_digit, is_sentence, number};

pub fn with_texts(sample: &TableSample) -> Vec<DraftReading> {
    let mut all = Vec::new();
    for texts in choices_of_texts(sample) {
        let mut candidate = with_text_in(sample, &texts);
        let is_named = texts.iter().any(|&at| headings::names_text(&sample[at].heading));
        candidate.weigh(if is_named { 6.0 } else { 4.0 }, "each row is about a text");
        if sample.platform.is_some() || sample.fields.iter().any(|it| it.nature == Nature::Spans) {
            candidate.weigh(8.0, "it has a platform's columns, or spans");
        }
        let headings = sample.fields.iter().map(|field| field.heading.as_str());
        if headings.take(7).eq(["id", "text", "layer", "start", "end", "span", "label"]) {
            candidate.weigh(12.0, "it has the columns of an exported table of spans");
        }
        all.push(candidate);
    }
    all
}

pub fn with_text_in(sample: &TableSample, texts: &[usize]) -> DraftReading {
    let mut candidate = DraftReading::new(sample, RowMeaning::Texts);
    for &at in texts {
        candidate.give(at, Holds::Text);
        if sample[at].nature == Nature::WordLists {
            " ".clone_into(&mut candidate.columns[at].split_at);
        }
    }
    if let Some(at) = sample.headed(|heading| heading == "document") {
        candidate.give(at, Holds::Document);
    }
    if let [text] = texts {
        find_offsets(sample, *text, &mut candidate);
    }
    let codes: Vec<&[Code]> = texts.iter().map(|&at| &*sample[at].codes).collect();
    let texts_alone = joint_codes(&codes, sample.rows());
    if let Some(id) = id_beside_texts(sample, &candidate, &texts_alone, texts[0]) {
        candidate.give(id, Holds::Id);
    } else if let Some(document) = document_beside_texts(sample, &candidate, &texts_alone) {
        candidate.give(document, Holds::Document);
    }
    candidate.items = items_of(sample, &candidate);
    candidate
}

/// For each row, the item that it is about, as the columns' meanings say.
pub fn items_of(sample: &TableSample, candidate: &DraftReading) -> Vec<Code> {
    let joint = |kinds: &[Holds]| candidate.codes_in(sample, kinds);
    let has_all_texts =
        candidate.holding(Holds::Text).iter().any(|&at| !sample[at].codes.contains(&0));
    if candidate.has(Holds::Id) && !has_all_texts {
        return joint(&[Holds::Document, Holds::Id, Holds::Start, Holds::End]);
    }
    if !candidate.has(Holds::Text) {
        return (1..=sample.rows() as Code).collect();
    }
    let with_ids = joint(&[Holds::Text, Holds::Document, Holds::Id, Holds::Start, Holds::End]);
    let by_text = joint(&[Holds::Text, Holds::Start, Holds::End]);
    // Annotators who work in projects of their own have different ids for one text.
    let repeats = |items: &[Code]| sample.rows() - distinct(items);
    if sample.has_several_files() && repeats(&with_ids) * 2 < repeats(&by_text) {
        by_text
    } else {
        with_ids
    }
}

/// One choice, or more where a column may be a part of the text or each annotator's reasons.
pub fn choices_of_texts(sample: &TableSample) -> Vec<Vec<usize>> {
    let is_prose = |field: &Field| matches!(field.nature, Nature::Prose | Nature::WordLists);
    let is_named = |&at: &usize| {
        let (field, values) = (&sample[at], &sample[at].values);
        let phrases =
            values.filled.iter().filter(|value| value.contains(' ') || is_sentence(value)).count();
        // `comment` is as often an annotator's remark as what they judged.
        let is_remark = headings::names_comments(&field.heading)
            && (!values.is_filled() || sample.fields[..at].iter().any(is_prose));
        let has_texts =
            is_prose(field) || phrases * 3 > values.filled.len() && !values.is_numeric();
        (headings::names_text(&field.heading)
            || Platform::was_shown(&field.heading) && !sample.fields.iter().any(is_prose))
            && may_be_text(sample, field)
            && !is_remark
            && (has_texts || values.filled.is_empty() && headings::is_text(&field.heading))
    };
    let length =
        |at: usize| sample[at].values.filled.iter().map(|value| value.len()).sum::<usize>();
    let named = sample
        .places()
        .filter(is_named)
        .max_by_key(|&at| (headings::is_text(&sample[at].heading), length(at)));
    if let Some(named) = named {
        return vec![vec![named]];
    }
    let has_twin =
        |at: usize| sample.around(at).any(|other| share_labels(&sample[at], &sample[other]));
    let is_labels = |at: usize| {
        sample[at].likeness > Likeness::None
            && has_twin(at)
            && (sample[at].nature != Nature::Prose
                || sample[at].values.distinct < sample.rows()
                || sample.rows() < 4)
    };
    let is_text = |&at: &usize| {
        let field = &sample[at];
        is_prose(field)
            && may_be_text(sample, field)
            && field.values.is_filled()
            && field.likeness < Likeness::Good
            && !headings::names_comments(&field.heading)
            && !is_labels(at)
    };
    let prose: Vec<usize> = sample.places().filter(is_text).collect();
    let Some(&most_varied) = prose.iter().rev().max_by_key(|&&at| sample[at].values.distinct)
    else {
        return Vec::from_iter(pairs_of_words(sample));
    };
    let belongs = |&at: &usize| {
        let values = &sample[at].values;
        let is_sibling = prose.iter().any(|&other| {
            other != at
                && !sample[at].heading.is_empty()
                && stem(&sample[other].heading) == stem(&sample[at].heading)
        });
        let is_varied = at == most_varied
            || values.distinct > VALUES_BEYOND_CHANCE
            || values.distinct * 2 > values.filled.len();
        // What follows the annotators' columns is their reasons.
        let follows_labels = (prose[0]..at).any(is_labels);
        is_sibling
            || is_varied
                && !follows_labels
                && (at == prose[0] || values.filled.len() * 10 >= sample.rows() * 9)
    };
    let texts: Vec<usize> = prose.iter().copied().filter(belongs).collect();
    let is_repeated = |&at: &usize| sample[at].values.distinct * 3 <= sample.rows() * 2;
    let repeated: Vec<usize> = texts.iter().copied().filter(is_repeated).collect();
    // A text that comes again may be about something else each time, which a later column says.
    let is_always_there = |&at: &usize| {
        texts.contains(&at)
            || texts == repeated
                && sample[at].values.filled.len() == sample.rows()
                && sample[at].values.distinct * 2 > sample.rows()
    };
    let with_later = prose.iter().copied().filter(is_always_there).collect();
    [texts, repeated, with_later].into_iter().dedup().filter(|texts| !texts.is_empty()).collect()
}

/// Such as `word 1` and `word 2`, whose likeness was rated.
fn pairs_of_words(sample: &TableSample) -> Option<Vec<usize>> {
    // Without headings, two columns of the same words must show it.
    let is_pair = |at: usize| {
        let (values, next) = (&sample[at].values, sample.fields.get(at + 1));
        !sample.has_header
            && !sample.has_empty_rows
            && at == 0
            && sample.fields.len() > 2
            && values.distinct > LARGEST_SMALL_TAGSET
            && next.is_some_and(|next| values.occurs_in(&next.values))
    };
    let is_words = |&at: &usize| {
        let field = &sample[at];
        field.nature == Nature::Short
            && (!field.heading.is_empty() || is_pair(at))
            && field.values.distinct > 3 * VALUES_BEYOND_CHANCE
            && !field.values.mostly(has_digit)
            && super::evidence::match_rate(field, &sample[(at + 1).min(sample.fields.len() - 1)])
                .is_some_and(|rate| rate < 0.1)
            && headings::holds(&field.heading).is_none()
            && !headings::has_annotator_word(&field.heading)
    };
    let first = sample.places().find(is_words)?;
    (stem(&sample[first].heading) == stem(&sample[first + 1].heading))
        .then(|| vec![first, first + 1])
}

/// A table may have a row for each span.
fn find_offsets(sample: &TableSample, text: usize, candidate: &mut DraftReading) {
    let is_numbers = |at: &usize| {
        sample[*at].values.mostly(|it| number(it).is_some()) || sample[*at].nature == Nature::Empty
    };
    let named = |names: &str| {
        sample.headed(|heading| headings::is_among(heading, names)).filter(is_numbers)
    };
    let by_name = named("start startoffset begin startchar spanstart")
        .zip(named("end endoffset endchar spanend"));
    let marks_words = |&start: &usize| {
        let fits = |row: usize| {
            let cell = |at: usize| sample[at].values.cells[row];
            let (Ok(first), Ok(end)) =
                (cell(start).parse::<usize>(), cell(start + 1).parse::<usize>())
            else {
                return false;
            };
            let characters: Vec<char> = cell(text).chars().collect();
            let is_edge = |at: usize| {
                at == 0
                    || at == characters.len()
                    || !characters[at - 1].is_alphanumeric()
                    || !characters[at].is_alphanumeric()
            };
            first < end && end <= characters.len() && is_edge(first) && is_edge(end)
        };
        let tried = sample.rows().min(100);
        tried >= 5
            && sample[start + 1].values.distinct > 2
            && (0..tried).filter(|&row| fits(row)).count() * 10 >= tried * 9
    };
    let by_values = || {
        (0..sample.fields.len().saturating_sub(1))
            .filter(is_numbers)
            .find(marks_words)
            .map(|at| (at, at + 1))
    };
    let Some((start, end)) = by_name.or_else(by_values) else { return };
    candidate.give(start, Holds::Start);
    candidate.give(end, Holds::End);
    candidate.weigh(3.0, "two columns hold the offsets of a span");
    for (heading, holds) in [("span", Holds::Quote), ("layer", Holds::LayerName)] {
        sample.headed(|own| own == heading).into_iter().for_each(|at| candidate.give(at, holds));
    }
}
