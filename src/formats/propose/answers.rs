//! Which columns are answers, where a whole row is one annotator's.

use super::candidate::{DraftReading, Situation};
use super::evidence::{match_rate, share_labels};
use super::facts::{Sources, set_facts_aside};
use super::families::stem;
use super::sample::{Field, TableSample};
use crate::formats::reading::{Holds, Platform, RowMeaning};
use crate::formats::records::cells::items_in;
use crate::formats::records::headings;
use crate::formats::records::nature::{Likeness, Nature, VALUES_BEYOND_CHANCE};

/// Makes each column of answers a layer. False if there is none.
pub fn take_own_layers(
    sample: &TableSample,
    candidate: &mut DraftReading,
    sources: Sources,
    situation: Situation,
) -> bool {
    let mut answers = candidate.possible_answers(sample);
    prefer(sample, &mut answers, |at| Platform::was_answered(&sample[at].column.name));
    set_values_of_spans_aside(sample, candidate, &mut answers);
    if candidate.rows == RowMeaning::Tokens {
        set_earlier_labels_aside(sample, candidate, &mut answers);
    }
    prefer(sample, &mut answers, |at| {
        let field = &sample[at];
        situation.role_of_field(field).is_none() && !headings::is_earlier_state(&field.heading)
    });
    let first_text = candidate.holding(Holds::Text).first().copied();
    if sources.have_overlap {
        prefer(sample, &mut answers, |at| {
            is_believed(sample, at, first_text)
                || candidate.votes_in(sample, &[at]).agreement().is_beyond_chance()
        });
        set_facts_aside(sample, candidate, sources, &mut answers);
    } else {
        prefer(sample, &mut answers, |at| is_believed(sample, at, first_text));
        // People add their labels to the right of the text, and Label Studio sorts its columns.
        let first_text = first_text.filter(|_| sample.platform.is_none());
        prefer(sample, &mut answers, |at| sample[at].is_vouched_for() || Some(at) > first_text);
    }
    if candidate.rows == RowMeaning::Tokens {
        take_tags(sample, candidate, &answers, sources);
    } else {
        answers.retain(|&at| !sample[at].values.filled.is_empty());
        add_like_scales(sample, candidate, &mut answers);
        take_each_as_a_layer(sample, candidate, &answers);
    }
    !candidate.with_votes().is_empty()
}

/// Keeps the answers that pass `test`, unless none with any value does.
fn prefer(sample: &TableSample, answers: &mut Vec<usize>, test: impl Fn(usize) -> bool) {
    if answers.iter().any(|&at| test(at) && !sample[at].values.filled.is_empty()) {
        answers.retain(|&at| test(at));
    }
}

fn is_believed(sample: &TableSample, at: usize, first_text: Option<usize>) -> bool {
    let field = &sample[at];
    // A few ratings may rise from row to row by chance, as a counter does.
    let may_be_ratings = first_text.is_some_and(|text| at > text)
        && (2..VALUES_BEYOND_CHANCE).contains(&field.values.distinct)
        && field.nature == Nature::Short
        && sample.rows() < 2 * VALUES_BEYOND_CHANCE
        && !headings::is_counter(&field.heading);
    field.likeness == Likeness::Good || field.is_vouched_for() || may_be_ratings
}

/// A long scale may look like ids, but not beside the same scale under a like heading.
fn add_like_scales(sample: &TableSample, candidate: &DraftReading, answers: &mut Vec<usize>) {
    let are_alike = |one: &Field, other: &Field| {
        stem(&one.heading) == stem(&other.heading) && share_labels(one, other)
    };
    let mut further = candidate.free();
    further.retain(|at| sample.has_header && !answers.contains(at));
    further.retain(|&at| answers.iter().any(|&known| are_alike(&sample[at], &sample[known])));
    answers.extend(further);
    answers.sort_unstable();
}

pub fn take_each_as_a_layer(sample: &TableSample, candidate: &mut DraftReading, answers: &[usize]) {
    // A span's row has one label.
    let named =
        answers.iter().position(|&at| headings::names_answers(&sample[at].heading)).unwrap_or(0);
    let answers = if candidate.has(Holds::Start) {
        answers.get(named..=named).unwrap_or_default()
    } else {
        answers
    };
    for &at in answers {
        let (field, heading) = (&sample[at], Platform::without_marks(&sample[at].heading));
        let is_truth =
            |cell: &&str| cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false");
        // Mechanical Turk gives each radio button and checkbox a column: `Answer.sentiment.good`.
        let tick = heading.rsplit_once('.').filter(|(_, label)| {
            Platform::was_answered(&field.heading)
                && *label != "on"
                && field.values.filled.iter().all(is_truth)
        });
        let layer = match heading {
            "" if answers.len() > 1 => format!("column {}", at + 1),
            _ if candidate.has(Holds::Start) => String::new(),
            heading => tick.map_or(heading, |(layer, _)| layer).to_owned(),
        };
        let namesakes = answers
            .iter()
            .filter(|&&other| other < at && sample[other].heading == field.heading)
            .count();
        let layer = if namesakes > 0 && !heading.is_empty() {
            format!("{layer} ({})", namesakes + 1)
        } else {
            layer
        };
        candidate.give_labels(at, &layer, "");
        if let Some((_, label)) = tick {
            (candidate.columns[at].holds, candidate.columns[at].label) =
                (Holds::Tick, label.to_owned());
        }
        candidate.add_poll(&layer, candidate.votes_in(sample, &[at]));
    }
}

/// The column that is most like a tag is the tag, and the others are further layers.
fn take_tags(
    sample: &TableSample,
    candidate: &mut DraftReading,
    answers: &[usize],
    sources: Sources,
) {
    let doubts = |&at: &usize| {
        let (heading, values) = (sample[at].heading.as_str(), &sample[at].values);
        // Most single letters are tags of some tagset, so they prove nothing.
        let has_known_tags =
            sample.has_header && values.has_common_tags() && values.mostly(|tag| tag.len() > 1);
        let is_corrected = has_known_tags && headings::is_correction(heading);
        let is_headed_as_tag =
            headings::holds(heading) == Some(Holds::Tag) && headings::owner(heading).is_none();
        let is_of_the_sentence =
            values.distinct > 1 && values.seldom_changes() && !values.filled.contains(&"O");
        // The weightiest doubt comes first.
        [
            values.filled.is_empty(),
            !is_corrected,
            !is_headed_as_tag,
            is_of_the_sentence,
            !has_known_tags,
        ]
    };
    let has_other_kinds = !candidate.with_votes().is_empty();
    let tags = answers
        .iter()
        .copied()
        .min_by_key(doubts)
        .filter(|&at| !has_other_kinds || sample[at].nature != Nature::Empty);
    let Some(tags) = tags else {
        for at in candidate.with_votes() {
            candidate.add_poll("", candidate.votes_in(sample, &[at]));
        }
        return;
    };
    candidate.give_labels(tags, "", "");
    candidate.add_poll("", candidate.votes_in(sample, &[tags]));
    let further =
        answers.iter().copied().filter(|&at| at != tags && sample[at].nature != Nature::Empty);
    for (number, at) in (2..).zip(further) {
        let layer =
            if sample.has_header { sample[at].heading.clone() } else { format!("tag{number}") };
        if !sources.are_files
            && match_rate(&sample[tags], &sample[at]).is_some_and(|rate| rate > 0.5)
        {
            candidate.leave_out(at, "mostly the same as the tags");
        } else {
            candidate.give_labels(at, &layer, "");
        }
    }
}

/// Label Studio's tables list what was chosen for each span, and not for which.
fn set_values_of_spans_aside(
    sample: &TableSample,
    candidate: &mut DraftReading,
    answers: &mut Vec<usize>,
) {
    let spans = sample.fields.iter().find(|field| {
        field.nature == Nature::Spans && sample.platform == Some(Platform::LabelStudio)
    });
    let Some(spans) = spans else { return };
    let follows_spans = |at: &mut usize| {
        let lengths = || {
            sample[*at]
                .values
                .cells
                .iter()
                .zip(&spans.values.cells)
                .map(|(own, spans)| (items_in(own, "").len(), items_in(spans, "").len()))
        };
        sample[*at].nature != Nature::Spans
            && lengths().all(|(own, spans)| own <= spans)
            && lengths().any(|(own, spans)| own > 1 && own == spans)
    };
    for at in answers.extract_if(.., follows_spans) {
        candidate.leave_out(at, "a value for each span; Label Studio's full JSON says for which");
    }
}

/// Beside a column of corrections, the labels that the annotator started from are not theirs.
fn set_earlier_labels_aside(
    sample: &TableSample,
    candidate: &mut DraftReading,
    answers: &mut Vec<usize>,
) {
    let heading = |at: usize| sample[at].heading.as_str();
    let has_correction = answers.iter().any(|&at| headings::is_correction(heading(at)));
    let is_earlier = |&at: &usize| {
        headings::is_earlier_state(heading(at))
            || has_correction && headings::owner(heading(at)).is_none()
    };
    let (earlier, own): (Vec<usize>, Vec<usize>) = answers.iter().partition(|at| is_earlier(at));
    let (Some(&start), &[own]) = (earlier.last(), own.as_slice()) else { return };
    // A column headed `corrected` may hold spellings.
    if !sample[own].values.filled.is_empty()
        && !share_labels(&sample[own], &sample[start])
        && !sample[own].values.has_common_tags()
    {
        return;
    }
    earlier.iter().for_each(|&at| candidate.leave_out(at, "automatic or earlier labels"));
    let is_sparse = sample[own].values.filled.len() * 2 < sample[start].values.filled.len();
    if has_correction
        && is_sparse
        && match_rate(&sample[own], &sample[start]).is_none_or(|rate| rate <= 0.5)
    {
        candidate.give(start, Holds::Fallback);
    }
    candidate.weigh(2.0, "one column corrects another");
    *answers = vec![own];
}
