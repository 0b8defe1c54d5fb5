//! Columns that name who gave the labels in other columns: `worker_1`, `label_1`, `worker_2`, `label_2`.

use super::candidate::DraftReading;
use super::clusters::family_among;
use super::evidence::match_rate;
use super::sample::TableSample;
use crate::formats::reading::{Column, Holds};
use crate::formats::records::headings;
use crate::formats::records::nature::VALUES_BEYOND_CHANCE;

/// Columns such as `annotator_1` and `annotator_2` that name people, and so never agree.
pub fn name_slots(sample: &TableSample, frame: &DraftReading) -> Vec<usize> {
    let mut free = frame.free();
    free.retain(|&at| {
        sample[at].nature.could_be_names() && !headings::names_answers(&sample[at].heading)
    });
    loop {
        let family = family_among(sample, &free);
        let Some(&first) = family.first() else { return family };
        let never_agree = family.windows(2).all(|pair| {
            match_rate(&sample[pair[0]], &sample[pair[1]]).is_none_or(|rate| rate < 0.01)
        });
        let recur = sample[first].values.distinct * 2 <= sample.rows();
        if never_agree
            && (recur && sample.rows() >= VALUES_BEYOND_CHANCE
                || headings::has_annotator_word(&sample[first].heading))
            && frame.possible_answers(sample).iter().filter(|at| !family.contains(at)).count()
                >= family.len()
        {
            return family;
        }
        free.retain(|at| !family.contains(at));
    }
}

pub fn use_name_slots(candidate: &mut DraftReading, names: &[usize]) {
    let votes_on = |layer: &str| {
        candidate.columns.iter().filter(|it| it.has_annotators_votes() && it.layer == layer).count()
    };
    if names.is_empty() || candidate.polls.iter().any(|poll| votes_on(&poll.layer) != names.len()) {
        return;
    }
    for at in candidate.columns_where(Column::has_annotators_votes) {
        candidate.columns[at].by.clear();
    }
    names.iter().for_each(|&at| candidate.give(at, Holds::Annotator));
    candidate.weigh(4.0, "other columns name who gave each label");
}
