//! Votes that lie in cells with the tags of a whole sentence.

use super::candidate::{DraftReading, Shape, Situation};
use super::evidence::share_labels;
use super::sample::{Field, TableSample};
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;
use crate::formats::records::sentence_cells::{Notation, holds_lists, lists_tags_of};

/// The columns whose cells are a whole sentence's tags, and the reading that they make.
pub fn with_sentences(sample: &TableSample) -> Option<(DraftReading, Vec<usize>)> {
    if sample.fields.iter().any(|field| field.nature == Nature::Spans) {
        return None;
    }
    let mut candidate = DraftReading::new(sample, RowMeaning::Sentences);
    let is_long = sample.headed(|it| headings::holds(it) == Some(Holds::Annotator)).is_some();
    let is_tagged = |&at: &usize| {
        (is_long || !sample[at].values.groups()) && Notation::of(&sample[at].values).is_some()
    };
    let mut tags: Vec<usize> = sample.places().filter(is_tagged).collect();
    // Beside a column of tokens or of tags, such cells are a token's own analysis.
    let is_about_tokens = |field: &Field| {
        field.values.has_common_tags() && field.values.mostly(|value| value.len() > 1)
            || field.is_headed_as(Holds::Token) && field.nature == Nature::Short
    };
    if tags.is_empty() || sample.fields.iter().any(is_about_tokens) {
        let is_words = |&at: &usize| {
            holds_lists(&sample[at].values)
                && sample[at].nature != Nature::Lists
                && sample
                    .fields
                    .iter()
                    .filter(|other| sample[at].values.occurs_in(&other.values))
                    .count()
                    < 3
        };
        let lists: Vec<usize> = sample.places().filter(is_words).collect();
        let named = lists.iter().find(|&&at| headings::names_tokens(&sample[at].heading));
        let &words = named.or(lists.first())?;
        let is_tags = |&at: &usize| {
            let field = &sample[at];
            at != words
                && !headings::is_about_an_answer(&field.heading)
                && !headings::names_text(&field.heading)
                && matches!(headings::holds(&field.heading), None | Some(Holds::Tag))
                && lists_tags_of(&field.values, &sample[words].values)
        };
        tags = sample.places().filter(is_tags).collect();
        candidate.give(words, Holds::Token);
    }
    if tags.is_empty() {
        return None;
    }
    for holds in [Holds::Document, Holds::Sentence] {
        let is_named =
            |&at: &usize| sample[at].is_headed_as(holds) && !sample[at].values.holds_sentences();
        if let Some(at) = candidate.free().into_iter().find(|at| !tags.contains(at) && is_named(at))
        {
            candidate.give(at, holds);
        }
    }
    candidate.weigh(20.0, "a cell has a tag for each word of a sentence");
    Some((candidate, tags))
}

/// `tags` are the columns of tags, and `candidate` knows where the words are.
pub fn take_tags(sample: &TableSample, candidate: &mut DraftReading, tags: &[usize]) {
    let is_names = |&at: &usize| {
        !tags.contains(&at)
            && (sample[at].is_headed_as(Holds::Annotator)
                || headings::is_among(&sample[at].heading, "user userid username"))
    };
    if !candidate.has(Holds::Annotator)
        && tags.len() == 1
        && let Some(at) = candidate.free().into_iter().find(is_names)
    {
        candidate.give(at, Holds::Annotator);
    }
    candidate.shape = match tags.len() {
        _ if candidate.has(Holds::Annotator) => Shape::Rows,
        1 => Shape::Files,
        _ => Shape::Columns,
    };
    for &at in tags {
        let owner = headings::owner(&sample[at].heading).filter(|_| tags.len() > 1);
        let is_further = candidate.has(Holds::Token)
            && sample.has_header
            && owner.is_none()
            && at != tags[0]
            && !share_labels(&sample[at], &sample[tags[0]])
            && sample[at].heading != sample[tags[0]].heading;
        candidate.give_labels(
            at,
            if is_further { &sample[at].heading } else { "" },
            &owner.unwrap_or_default(),
        );
        if !candidate.has(Holds::Token) {
            candidate.columns[at].split_at =
                Notation::of(&sample[at].values).map(Notation::marks).unwrap_or_default();
        }
    }
}

/// Beside a single annotator, gold or a model stays the second.
pub fn give_roles(sample: &TableSample, candidate: &mut DraftReading, situation: Situation) {
    let tags = candidate.holding(Holds::Tag);
    let role_of = |&at: &usize| Some((at, situation.role_of_field(&sample[at])?));
    let others: Vec<_> = tags.iter().filter_map(role_of).collect();
    if tags.len() - others.len() > 1 {
        for (at, role) in others {
            candidate.give_role(at, role, "", "its heading says so");
        }
    }
}
