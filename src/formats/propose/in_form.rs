//! Votes that lie in a row for each rater and a column for each text, as a form's responses do.

use super::candidate::{DraftReading, Shape};
use super::clusters::clusters;
use super::evidence::ItemVotes;
use super::sample::TableSample;
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::nature::Nature;
use crate::formats::records::values::{is_sentence, number};

const FEWEST_ITEMS: usize = 3;

pub fn candidate(sample: &TableSample) -> Option<DraftReading> {
    let mut candidate = DraftReading::new(sample, RowMeaning::Raters).with_shape(Shape::Form);
    // A text in a heading may have any word in it, such as “time”.
    let is_asked = |&at: &usize| {
        is_sentence(&sample[at].heading)
            && matches!(sample[at].nature, Nature::Short | Nature::Prose | Nature::Measurements)
    };
    let possible = candidate.possible_answers(sample);
    let answers: Vec<usize> =
        sample.places().filter(|at| possible.contains(at) || is_asked(at)).collect();
    let mut clusters = clusters(sample, &answers);
    clusters.retain(|cluster| cluster.len() >= FEWEST_ITEMS);
    let main = clusters
        .first()
        .filter(|_| sample.has_header && sample.rows() > 1 && sample.platform.is_none())?
        .clone();
    // A grid of questions puts each text in brackets after its question.
    let parts =
        |at: usize| sample[at].heading.strip_suffix(']').and_then(|rest| rest.split_once(" ["));
    let in_brackets: Vec<usize> =
        clusters.concat().into_iter().filter(|&at| parts(at).is_some()).collect();
    let columns = if in_brackets.len() >= FEWEST_ITEMS { in_brackets } else { main };
    let mut polls: Vec<(&str, ItemVotes)> = Vec::new();
    for &at in &columns {
        let (layer, item) = parts(at).unwrap_or(("", &sample[at].heading));
        candidate.give_labels(at, layer, "");
        item.clone_into(&mut candidate.columns[at].item);
        if polls.iter().all(|(known, _)| *known != layer) {
            polls.push((layer, ItemVotes::default()));
        }
        for (_, votes) in polls.iter_mut().filter(|(known, _)| *known == layer) {
            votes.labels.push(sample[at].codes.iter().copied().filter(|&code| code != 0).collect());
            votes
                .numbers
                .push(sample[at].values.filled.iter().filter_map(|cell| number(cell)).collect());
        }
    }
    polls.into_iter().for_each(|(layer, votes)| candidate.add_poll(layer, votes));

    candidate.weigh(-2.0, "few tables have a row for each rater");
    if columns.iter().filter(|at| is_asked(at)).count() * 2 > columns.len() {
        candidate.weigh(5.0, "the headings are texts");
    }
    if columns.len() > sample.rows() {
        candidate.weigh(
            if columns.len() > 10 * sample.rows().max(5) { 7.0 } else { 2.0 },
            "it has more columns than rows",
        );
    }
    if sample[0].nature == Nature::Times {
        candidate.weigh(2.0, "each row starts with a time, as a form's response does");
    }
    let is_names = |&at: &usize| {
        sample[at].values.distinct == sample.rows() && sample[at].nature.could_be_names()
    };
    let names: Vec<usize> = candidate.free().into_iter().filter(is_names).collect();
    let headed = names.iter().find(|&&at| sample[at].is_headed_as(Holds::Annotator));
    candidate
        .weigh(if headed.is_some() { 4.0 } else { 0.0 }, "each row has another annotator's name");
    headed.or(names.first()).into_iter().for_each(|&at| candidate.give(at, Holds::Annotator));
    candidate.weigh_agreement();
    Some(candidate)
}
