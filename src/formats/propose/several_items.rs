//! Rows that hold several items, as a crowd's task does: `text_1`, `label_1`, `text_2`, `label_2`.

use std::collections::{BTreeMap, BTreeSet};

use super::candidate::{DraftReading, Shape};
use super::evidence::{ItemVotes, joint_codes};
use super::sample::TableSample;
use crate::formats::reading::{Holds, Platform};
use crate::formats::records::headings::words_of;

/// Two or three texts with a rating each are as often the parts of one item.
const FEWEST_SURE_ITEMS: usize = 4;

/// The first number in a heading, and the other words.
fn number_and_rest(heading: &str) -> Option<(&str, String)> {
    let mut words = words_of(Platform::without_marks(heading));
    let at = words.iter().position(|word| word.parse::<u32>().is_ok())?;
    Some((words.remove(at), words.join("_")))
}

/// `whole` takes a row for one item with many texts and questions. `None` unless their numbers match.
pub fn split(sample: &TableSample, whole: &DraftReading) -> Option<DraftReading> {
    if !matches!(whole.shape, Shape::Rows | Shape::UnnamedRows | Shape::Files)
        || whole.rows.have_tags()
        || !whole.compares
    {
        return None;
    }
    let numbered = |holds: Holds| -> Vec<(usize, &str, String)> {
        let with_number = |at: usize| {
            number_and_rest(&sample[at].heading).map(|(number, rest)| (at, number, rest))
        };
        whole.holding(holds).into_iter().filter_map(with_number).collect()
    };
    let (texts, mut answers) = (numbered(Holds::Text), numbered(Holds::Label));
    let items: BTreeSet<&str> = texts.iter().map(|(_, number, _)| *number).collect();
    let answered: BTreeSet<&str> = answers.iter().map(|(_, number, _)| *number).collect();
    if items.len() < 2 || !items.is_subset(&answered) {
        return None;
    }
    // A question that only one item has is about the task, such as a worker's trial run.
    let all = answers.clone();
    answers.retain(|(_, number, layer)| {
        items.contains(number) && all.iter().filter(|other| other.2 == *layer).count() > 1
    });

    let mut candidate = whole.clone();
    for at in whole.holding(Holds::Label) {
        candidate.leave_out(at, "about none of the row's items");
    }
    whole
        .holding(Holds::Id)
        .into_iter()
        .for_each(|at| candidate.leave_out(at, "the id of a row with several items"));
    for (at, number, _) in &texts {
        candidate.columns[*at].item = (*number).to_owned();
    }
    let mut polls: BTreeMap<&str, ItemVotes> = BTreeMap::new();
    let rows = joint_codes(&[&whole.items], sample.rows());
    for (at, number, layer) in &answers {
        candidate.give_labels(*at, layer, "");
        let column = &mut candidate.columns[*at];
        (column.item, column.why) = ((*number).to_owned(), String::new());
        let (own, votes) = (ItemVotes::of(&[&sample[*at]], &rows), polls.entry(layer).or_default());
        votes.labels.extend(own.labels);
        votes.numbers.extend(own.numbers);
    }
    candidate.polls.clear();
    polls.into_iter().for_each(|(layer, votes)| candidate.add_poll(layer, votes));
    let points = if items.len() >= FEWEST_SURE_ITEMS { 2.0 } else { -1.5 };
    candidate.weigh(
        points,
        format!("texts and answers are numbered alike, as {} items would be", items.len()),
    );
    (!answers.is_empty()).then_some(candidate)
}
