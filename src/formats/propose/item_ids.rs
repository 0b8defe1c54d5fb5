//! The column by which items are known, beside their texts.

use itertools::Itertools;

use super::candidate::DraftReading;
use super::evidence::{depends_on, distinct, joint_codes, share_labels, within_files};
use super::sample::{Code, Field, TableSample};
use crate::formats::reading::{Holds, Platform};
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;

const WORDS_ABOUT_AN_ANSWER: &str = "annotation assignment judgment label user author type";

/// Whether the heading, or a platform's signature, says that the column tells items apart.
pub fn is_headed_as_id(sample: &TableSample, field: &Field) -> bool {
    let heading = Platform::without_marks(&field.heading);
    let is_id = headings::is_identifier(heading)
        || headings::is_counter(heading)
        || headings::is_among(heading, "key unit instance example tweetid textid");
    sample.platform.is_some_and(|platform| platform.heads_items(&field.heading))
        || is_id
            && !headings::has_annotator_word(heading)
            && !headings::has_word_among(heading, WORDS_ABOUT_AN_ANSWER)
            && heading != "HITTypeId"
            && heading != "AssignmentId"
}

pub fn id_beside_texts(
    sample: &TableSample,
    candidate: &DraftReading,
    texts: &[Code],
    first_text: usize,
) -> Option<usize> {
    let rows = sample.rows();
    let has_text = |row: &usize| sample[first_text].codes[*row] != 0;
    let texts_repeat = (0..rows).all(|row| has_text(&row))
        && distinct(&within_files(sample, texts)) * 5 < rows * 4;
    let tells_items_apart = |&at: &usize| {
        let field = &sample[at];
        let is_first_of_headless = !sample.has_header
            && at == 0
            && field.values.distinct > 2
            && field.nature != Nature::Measurements
            && !sample.places().any(|other| other != at && share_labels(field, &sample[other]));
        let own: Vec<Code> = within_files(sample, &field.codes);
        let pairs = (0..rows).filter(has_text).map(|row| (own[row], texts[row]));
        // Spreadsheets round the long ids of tweets, and then several texts share one.
        let has_one_text_each = pairs.unique().count() * 10 <= distinct(&own) * 11;
        // Where a text has a row for each answer, a number for each row is no item's.
        let counts_answers =
            texts_repeat && distinct(&own) == rows && has_raters(sample, texts, at);
        (is_headed_as_id(sample, field) || is_first_of_headless)
            && field.values.is_filled()
            && has_one_text_each
            && !counts_answers
            && field.nature != Nature::Lists
    };
    let preference = |&at: &usize| {
        let (field, platform) = (&sample[at], sample.platform);
        let is_platforms_item = platform.is_some_and(|it| it.heads_items(&field.heading));
        let is_platforms_own = platform.is_some_and(|it| it.keeps_for_itself(&field.heading));
        let is_sure = is_platforms_item
            && matches!(platform, Some(Platform::CrowdFlower | Platform::LabelStudio));
        (
            is_sure,
            !is_platforms_own,
            is_platforms_item,
            field.heading.eq_ignore_ascii_case("id"),
            field.values.distinct,
        )
    };
    candidate.free().into_iter().filter(tells_items_apart).rev().max_by_key(preference)
}

/// An id that several texts share, such as a conversation's, tells a text's few repeats apart.
pub fn document_beside_texts(
    sample: &TableSample,
    candidate: &DraftReading,
    texts: &[Code],
) -> Option<usize> {
    let (rows, text_count) = (sample.rows(), distinct(texts));
    let parts_few_repeats = |&at: &usize| {
        let items = distinct(&joint_codes(&[texts, &sample[at].codes], rows));
        is_headed_as_id(sample, &sample[at])
            && may_be_text(sample, &sample[at])
            && items > text_count
            && (items - text_count) * 20 <= rows - text_count
    };
    candidate
        .free()
        .into_iter()
        .find(parts_few_repeats)
        .filter(|_| !candidate.has(Holds::Document) && text_count * 3 <= rows * 2)
}

/// Whether some column could name who gave each of a text's rows.
fn has_raters(sample: &TableSample, texts: &[Code], id: usize) -> bool {
    let tells_rows_apart = |at: usize| {
        let field = &sample[at];
        let is_named = field.is_headed_as(Holds::Annotator);
        at != id
            && (is_named
                || field.values.distinct * 3 <= sample.rows() * 2
                    && distinct(&joint_codes(&[texts, &field.codes], sample.rows())) * 20
                        >= sample.rows() * 19)
    };
    sample.places().any(tells_rows_apart)
        || distinct(texts) * 5 <= sample.rows() * 2 && !depends_on(&sample[id].codes, texts)
}

pub fn may_be_text(sample: &TableSample, field: &Field) -> bool {
    !sample.is_platforms_own(field) && !Platform::was_answered(&field.column.name)
}
