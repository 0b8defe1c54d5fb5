//! The columns that hold gold, a model's labels, or a result that was worked out from the votes.

use rustc_hash::FxHashMap;

use super::candidate::{DraftReading, Poll, Shape, Situation};
use super::evidence::Derivation;
use super::sample::TableSample;
use crate::corpus::Role;
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;

pub fn find(sample: &TableSample, candidate: &mut DraftReading, situation: Situation) {
    // Each annotator's file would bring its own copy, and learners have no use for them.
    if candidate.shape == Shape::Files
        || candidate.rows == RowMeaning::Raters
        || !situation.is_for_adjudication()
    {
        return;
    }
    let items = match candidate.shape {
        Shape::Lists | Shape::Counts => (1..=sample.rows() as u32).collect(),
        _ => candidate.items.clone(),
    };
    let vocabularies: FxHashMap<String, _> =
        candidate.polls.iter().map(|poll| (poll.layer.clone(), poll.votes.vocabulary())).collect();
    for at in candidate.free() {
        let field = &sample[at];
        if !matches!(
            field.nature,
            Nature::Short | Nature::Prose | Nature::Measurements | Nature::Spans | Nature::Lists
        ) || field.heading.is_empty() && sample.has_header
        {
            continue;
        }
        let by_name = situation
            .role_of_field(field)
            .or(headings::is_earlier_state(&field.heading).then_some(Role::Model));
        let by_name = by_name.or(headings::is_correction(&field.heading).then_some(Role::Result));
        let derived = candidate
            .polls
            .iter()
            .find_map(|poll| Some((poll.clone(), poll.votes.derivation_of(field, &items)?)));
        let has_its_labels = |poll: &&Poll| {
            let known = field
                .codes
                .iter()
                .take(200)
                .filter(|&&code| code != 0)
                .map(|&code| vocabularies[&poll.layer].contains(&code));
            known.clone().filter(|&is_known| is_known).count() * 2 > known.count()
                || field.nature == Nature::Spans
        };
        let is_named_after = |poll: &&Poll| {
            !poll.layer.is_empty()
                && field.heading.to_lowercase().contains(&poll.layer.to_lowercase())
        };
        let alike: Vec<&Poll> = candidate.polls.iter().filter(has_its_labels).collect();
        let layer = alike
            .iter()
            .copied()
            .find(is_named_after)
            .or(alike.first().copied().filter(|_| alike.len() == 1))
            .map(|poll| poll.layer.clone());
        match (by_name, derived, layer) {
            (
                None | Some(Role::Result),
                Some((_, how @ (Derivation::Mean | Derivation::Sum))),
                _,
            ) if !candidate.rows.have_tags() => {
                candidate.give_role(at, Role::Result, "", how.in_words());
                candidate.give(at, Holds::Keep);
            }
            (Some(role), _, Some(layer)) => {
                candidate.give_role(at, role, &layer, "its heading says so")
            }
            (None, Some((poll, how @ Derivation::Majority { .. })), Some(_)) => {
                candidate.give_role(at, Role::Result, &poll.layer, how.in_words())
            }
            (None, _, Some(layer)) if headings::is_word_for_answers(&field.heading) => {
                candidate.give_role(
                    at,
                    Role::Gold,
                    &layer,
                    "it has the votes' labels, and is no annotator's",
                );
            }
            _ => {}
        }
    }
}
