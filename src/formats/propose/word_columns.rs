//! The columns of a table of tokens that say where a token is, or hold a standard kind of label.

use super::candidate::DraftReading;
use super::evidence::{depends_on, distinct, joint_codes};
use super::sample::TableSample;
use crate::formats::notation::remarks::RemarkField;
use crate::formats::reading::Holds;
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;

/// Finds the columns that say where a token is, and the flags and notes of an export.
pub fn with_places(
    sample: &TableSample,
    token: usize,
    mut candidate: DraftReading,
) -> DraftReading {
    for at in candidate.free() {
        let (heading, values) = (sample[at].heading.as_str(), &sample[at].values);
        // An annotator may be called Sid.
        let has_twin = || {
            sample.around(at).any(|other| {
                other > token && values.matches(&sample[other].values) && !values.never_returns()
            })
        };
        let holds_tags =
            || at > token && (values.has_common_tags() && values.distinct > 3 || has_twin());
        let has_flags =
            |layer: &str| sample.headed(|it| it == format!("{layer}_debatable")).is_some();
        let holds = match headings::holds(heading) {
            _ if RemarkField::is_heading(heading)
                || heading.strip_suffix("_note").is_some_and(has_flags) =>
            {
                Holds::Remark
            }
            Some(holds @ (Holds::Sentence | Holds::Position | Holds::Document))
                if !holds_tags() =>
            {
                holds
            }
            Some(Holds::Tag) if heading.eq_ignore_ascii_case("pos") && values.counts() => {
                Holds::Position
            }
            _ => continue,
        };
        if holds == Holds::Remark || !candidate.has(holds) {
            candidate.give(at, holds);
        }
    }
    let may_be_place = |&at: &usize| {
        let field = &sample[at];
        let is_leading = at < token
            && headings::holds(&field.heading).is_none()
            && !headings::is_about_an_answer(&field.heading);
        let is_numbering =
            field.values.never_returns() || field.values.counts() && field.values.rises();
        (is_leading || headings::is_counter(&field.heading) && field.values.is_numeric())
            && !matches!(field.nature, Nature::Times | Nature::Filler | Nature::Records)
            && (field.heading.is_empty() || is_numbering || !sample.has_twin(at))
    };
    let mut places: Vec<usize> = candidate.free().into_iter().filter(may_be_place).collect();
    if let [.., sentence, position] = places[..]
        && !candidate.has(Holds::Sentence)
        && !candidate.has(Holds::Position)
        && [sentence, position].iter().all(|&at| sample[at].values.is_numeric())
    {
        // In a table with a row for each annotator, the rows may come in any order.
        let keys = joint_codes(&[&sample[sentence].codes, &sample[position].codes], sample.rows());
        if distinct(&keys) * 3 <= sample.rows() * 2 && depends_on(&sample[token].codes, &keys) {
            candidate.give(sentence, Holds::Sentence);
            candidate.give(position, Holds::Position);
        }
    }
    let has_named_sentences = candidate.has(Holds::Sentence);
    places.retain(|&at| candidate.columns[at].holds == Holds::Ignore);
    for at in places.into_iter().rev() {
        let values = &sample[at].values;
        let groups = values.groups()
            && !values.has_common_tags()
            && (values.is_numeric() || values.distinct > 1);
        if values.counts() && !candidate.has(Holds::Position) {
            candidate.give(at, Holds::Position);
        } else if groups && !values.counts() && !candidate.has(Holds::Sentence) {
            candidate.give(at, Holds::Sentence);
        } else if groups
            && !values.counts()
            && !has_named_sentences
            && !candidate.has(Holds::Document)
        {
            candidate.give(at, Holds::Document);
        }
    }
    candidate
}

/// Finds the columns of heads, relations, lemmas and the like.
pub fn with_kinds(sample: &TableSample, token: usize, mut candidate: DraftReading) -> DraftReading {
    use Holds::{Features, FineTag, Head, Lemma, Relation};
    for at in candidate.free() {
        let (heading, values) = (sample[at].heading.as_str(), &sample[at].values);
        let is_unnamed = at > token
            && !headings::is_about_an_answer(heading)
            && !headings::is_identifier(heading);
        let next = sample.fields.get(at + 1).map(|field| &field.values);
        match headings::holds(heading) {
            Some(Lemma | Features) if values.has_common_tags() && values.distinct > 3 => {}
            Some(holds @ (FineTag | Head | Relation | Lemma | Features)) => {
                candidate.give(at, holds)
            }
            Some(Holds::Token) => candidate.leave_out(at, "more words"),
            None if values.echoes(&sample[token].values) => {
                candidate.leave_out(at, "much like the words")
            }
            None if is_unnamed && candidate.columns[at - 1].holds == Head => {
                candidate.give(at, Relation)
            }
            None if is_unnamed && values.holds_heads(next) => candidate.give(at, Head),
            _ => {}
        }
    }
    candidate
}
