//! Votes that lie in a file for each annotator.

use super::answers::{take_each_as_a_layer, take_own_layers};
use super::candidate::{DraftReading, Shape, Situation};
use super::evidence::{
    VALUES_PER_CHANCE_MATCH, depends_on, distinct, match_rate, occurrences, overlap,
};
use super::facts::Sources;
use super::item_keys;
use super::sample::TableSample;
use super::word_items::token_items;
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;

pub fn candidate(sample: &TableSample, frame: &DraftReading, situation: Situation) -> DraftReading {
    let mut candidate = frame.with_shape(Shape::Files);
    let is_keyed =
        frame.rows == RowMeaning::Tokens || frame.has(Holds::Text) || frame.has(Holds::Id);
    if frame.rows == RowMeaning::Tokens {
        candidate.items = token_items(sample, frame, sample.files);
    } else if !is_keyed {
        candidate.items = occurrences(sample.files);
    }
    if frame.rows == RowMeaning::Texts
        && situation.is_for_adjudication()
        && !frame.has(Holds::Start)
    {
        if is_keyed && !frame.has(Holds::Id) {
            item_keys::complete(sample, &mut candidate, sample.files);
        }
        candidate.weigh_repeats(sample);
    }
    let have_overlap = overlap(&candidate.items, sample.files)
        > if frame.rows == RowMeaning::Tokens { 0.3 } else { 0.05 };
    let is_export = take_exported_layers(sample, &mut candidate, situation);
    if !is_export {
        take_own_layers(
            sample,
            &mut candidate,
            Sources { codes: sample.files, have_overlap, are_files: true },
            situation,
        );
    }
    if is_export || situation.options.review && !sample.has_several_files() {
        candidate.weigh(10.0, "it is an export, with a column for each layer");
    } else {
        weigh_columns_as_one_persons(sample, &mut candidate, situation);
    }
    if have_overlap {
        candidate.weigh(if is_keyed { 4.0 } else { 0.0 }, "the files are about the same items");
        candidate.weigh(
            if is_keyed || candidate.polls.len() < 2 { 0.0 } else { -2.0 },
            "only their order pairs the rows",
        );
        candidate.weigh_agreement();
        let is_new_in_each_row = |at: usize| {
            sample[at].values.distinct > 2
                && sample[at].values.distinct == distinct(&candidate.items)
                && !sample[at].values.has_common_tags()
        };
        let is_copied =
            |&at: &usize| is_new_in_each_row(at) && depends_on(&sample[at].codes, &candidate.items);
        if candidate.with_votes().iter().all(is_copied)
            && frame.has(Holds::Id)
            && !sample.has_header
        {
            candidate.weigh(-7.0, "no two items share a label, and the files never differ");
        }
    } else if situation.has_only(sample) {
        candidate.compares = false;
        candidate.weigh(
            if situation.options.review { 0.0 } else { -6.0 },
            "it leaves nothing to compare",
        );
    }
    if candidate.with_votes().is_empty()
        && situation.purpose != crate::formats::base::purpose::Purpose::Prediction
    {
        candidate.compares = false;
        candidate.weigh(-5.0, "no column holds labels");
    }
    candidate
}

fn weigh_columns_as_one_persons(
    sample: &TableSample,
    candidate: &mut DraftReading,
    situation: Situation,
) {
    let mut passed_over = candidate.possible_answers(sample);
    passed_over.retain(|&at| {
        sample[at].values.has_common_tags() && situation.role_of_field(&sample[at]).is_none()
    });
    let answers: Vec<usize> = sample
        .places()
        .filter(|at| {
            matches!(candidate.columns[*at].holds, Holds::Tag | Holds::Label)
                || passed_over.contains(at)
        })
        .collect();
    if answers.iter().filter(|&&at| headings::has_annotator_word(&sample[at].heading)).count() > 1 {
        candidate.weigh(-6.0, "several headings speak of annotators");
    }
    // Two questions on a text may both be answered yes or no, but two tagsets hardly ever meet.
    let meet = |pair: &[usize]| {
        match_rate(&sample[pair[0]], &sample[pair[1]])
            .is_some_and(|rate| rate * VALUES_PER_CHANCE_MATCH as f64 >= 1.0)
    };
    let has_several = |holds: Holds| candidate.holding(holds).len() > 1;
    if candidate.rows == RowMeaning::Tokens
        && (answers.windows(2).any(meet)
            || [Holds::Head, Holds::FineTag, Holds::Lemma].into_iter().any(has_several))
    {
        candidate.weigh(-9.0, "two of its columns have the same kind of label");
    }
}

/// Our own exports name their flags after their layers. False for any other table.
fn take_exported_layers(
    sample: &TableSample,
    candidate: &mut DraftReading,
    situation: Situation,
) -> bool {
    let is_reviewed = situation.options.review && !sample.has_several_files();
    let has = |name: &str| sample.headed(|heading| heading == name).is_some();
    let has_flags = |at: usize| has(&format!("{}_debatable", sample[at].heading));
    let free = candidate.free();
    if candidate.rows == RowMeaning::Tokens {
        let is_layer = |&at: &usize| {
            let heading = &sample[at].heading;
            let is_in_capitals =
                heading.contains(char::is_uppercase) && !heading.contains(char::is_lowercase);
            has_flags(at)
                || heading == "tag"
                || is_in_capitals
                    && (has("position")
                        || sample.has_several_files()
                            && sample[at].values.is_filled()
                            && !sample[at].values.has_common_tags())
        };
        let layers: Vec<usize> = free.iter().copied().filter(is_layer).collect();
        let is_flagged =
            candidate.has(Holds::Remark) && sample.headed(|it| it.ends_with("debatable")).is_some();
        let is_sure = is_flagged
            || sample.headed(|it| it.ends_with("_nested2")).is_some()
            || situation.options.expected_layers.iter().any(|layer| has(layer));
        if !has("token") || !(is_sure || has("tag") && layers.len() > 1) {
            return false;
        }
        for at in if is_sure { free } else { layers } {
            candidate.give_labels(
                at,
                if sample[at].heading == "tag" { "" } else { &sample[at].heading },
                "",
            );
        }
        return true;
    }
    let is_remark = |heading: &str| {
        let (layer, field) = heading.rsplit_once('_').unwrap_or(("span", heading));
        ["debatable", "acceptable", "note"].contains(&field) && has(layer)
    };
    let (remarks, layers): (Vec<usize>, Vec<usize>) =
        free.into_iter().partition(|&at| is_remark(&sample[at].heading));
    if !has("id")
        || !has("text")
        || !remarks.iter().any(|&at| is_reviewed || sample[at].heading.ends_with("debatable"))
    {
        return false;
    }
    remarks.into_iter().for_each(|at| candidate.give(at, Holds::Remark));
    take_each_as_a_layer(sample, candidate, &layers);
    true
}
