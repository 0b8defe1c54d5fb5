//! Votes that lie in a column for each annotator.

use super::candidate::{DraftReading, Shape, Situation};
use super::clusters::{
    SPLIT_ITEMS_OF_A_MAJORITY, annotators_among, clusters, headings_of, question_in,
    without_majority,
};
use super::evidence::{Derivation, overlap};
use super::families::numbered_family;
use super::in_grid::in_grids;
use super::name_slots::{name_slots, use_name_slots};
use super::owners;
use super::questions::take_questions;
use super::sample::TableSample;
use crate::corpus::Role;
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::{Likeness, Nature, VALUES_BEYOND_CHANCE};
use crate::formats::records::values::has_digit;

/// Only so many sets of like columns are tried as the annotators'.
const MOST_CLUSTERS: usize = 3;

pub fn candidates(
    sample: &TableSample,
    frame: &DraftReading,
    situation: Situation,
) -> Vec<DraftReading> {
    let mut frame = frame.with_shape(Shape::Columns);
    frame.weigh_repeats(sample);
    let is_keyed =
        frame.rows == RowMeaning::Texts && (frame.has(Holds::Text) || frame.has(Holds::Id));
    if is_keyed && overlap(&frame.items, sample.files) > 0.5 {
        frame.weigh(-1.5, "it does not explain why the files have the same items");
    }
    let names = name_slots(sample, &frame);
    let mut answers = frame.possible_answers(sample);
    answers.retain(|at| !names.contains(at));
    let clusters = clusters(sample, &answers);
    let mut all: Vec<DraftReading> = in_grids(sample, &frame, &answers, situation);
    let has_grid = !all.is_empty();
    for main in clusters.iter().take(MOST_CLUSTERS) {
        all.extend(around_cluster(sample, &frame, main, &clusters, situation));
    }
    if !has_grid {
        all.extend(without_shared_labels(sample, &frame, &answers, &clusters, situation));
    }
    for candidate in &mut all {
        if has_grid && candidate.polls.len() == 1 {
            candidate.weigh(-1.0, "it ignores that the headings form a grid");
        }
        use_name_slots(candidate, &names);
        candidate.weigh_agreement();
        if sample.has_several_files()
            && candidate.polls.iter().all(|poll| poll.agreement.items == 0)
        {
            candidate.weigh(-2.0, "no file has two of these columns filled");
        }
        if candidate.rows == RowMeaning::Tokens {
            owners::share_out(sample, candidate);
        }
    }
    all
}

fn weigh_headings(sample: &TableSample, candidate: &mut DraftReading, columns: &[usize]) {
    let headings = headings_of(sample, columns);
    if headings.iter().filter(|heading| headings::has_annotator_word(heading)).count() > 1 {
        candidate.weigh(2.0, "the headings speak of annotators");
    } else if headings.iter().all(|heading| headings::names_answers(heading)) {
        candidate.weigh(1.0, "the headings speak of labels");
    }
    if numbered_family(&headings).len() == headings.len() && headings[0] != headings[1] {
        candidate.weigh(1.0, "the headings differ only in a number");
    }
    let is_believed = |&at: &usize| sample[at].likeness == Likeness::Good;
    if !columns.iter().any(is_believed) {
        candidate.weigh(-1.5, "their values are not much like labels");
    }
    let is_copy = |&at: &usize| sample[at].codes == sample[columns[0]].codes;
    if sample.rows() >= VALUES_BEYOND_CHANCE && columns.iter().all(is_copy) {
        candidate.weigh(-2.5, "the columns never differ, as copies would not");
    }
}

/// One candidate, or two if the last column may be the others' majority.
fn around_cluster(
    sample: &TableSample,
    frame: &DraftReading,
    main: &[usize],
    clusters: &[Vec<usize>],
    situation: Situation,
) -> Vec<DraftReading> {
    let mut candidate = frame.clone();
    let mut members = annotators_among(sample, &mut candidate, main, situation);
    if members.len() < 2 {
        return Vec::new();
    }
    // Someone who joined later has nothing in the first rows.
    let may_join = |&at: &usize| {
        sample[at].nature == Nature::Empty
            && at > members[0]
            && (!sample.is_whole || sample.has_header && frame.rows.have_tags())
    };
    let mut late = candidate.possible_answers(sample);
    late.retain(|at| may_join(at) && !members.contains(at));
    if members.iter().all(|&at| !has_digit(&sample[at].heading)) {
        members.extend(late);
        members.sort_unstable();
    }
    let finished = |members: &[usize], mut candidate: DraftReading| {
        let mut questions = vec![question_in(sample, members)];
        for cluster in clusters.iter().filter(|cluster| *cluster != main) {
            let own = annotators_among(sample, &mut candidate.clone(), cluster, situation);
            let mut further = question_in(sample, &own);
            let is_known = |(_, owner): &(usize, String)| {
                questions[0].columns.iter().any(|(_, known)| known == owner)
            };
            let has_new_name =
                !sample.has_header || questions.iter().all(|known| known.layer != further.layer);
            let agrees =
                || candidate.votes_in(sample, &further.places()).agreement().is_beyond_chance();
            if further.columns.iter().filter(|it| is_known(it)).count() > 1
                && has_new_name
                && (sample.has_header || cluster.len() == members.len() && agrees())
            {
                further.columns.retain(is_known);
                questions.push(further);
            }
        }
        questions.sort_by_key(|question| question.columns[0].0);
        take_questions(sample, &mut candidate, &questions);
        candidate.weigh(2.0, "several columns draw on the same labels");
        let votes = candidate.votes_in(sample, members);
        let is_their_mean =
            |at: usize| votes.derivation_of(&sample[at], &frame.items) == Some(Derivation::Mean);
        let has_mean = members.len() > 2
            && candidate
                .free()
                .into_iter()
                .any(|at| sample[at].nature == Nature::Measurements && is_their_mean(at));
        candidate
            .weigh(if has_mean { 2.0 } else { 0.0 }, "another column is the mean of these votes");
        candidate.weigh(if questions.len() > 1 { 1.0 } else { 0.0 }, "it reads several questions");
        weigh_headings(sample, &mut candidate, members);
        candidate
    };
    let mut all = vec![finished(&members, candidate.clone())];
    let majority = without_majority(sample, frame, &members)
        .filter(|(rest, _)| !situation.is_called_annotator(&sample[members[rest.len()]].column));
    if let Some((rest, split_items)) = majority {
        let (last, name) = (members[rest.len()], sample[members[rest.len()]].column.path());
        let mut without = finished(rest, candidate);
        let layer = without.columns[rest[0]].layer.clone();
        without.give_role(
            last,
            Role::Result,
            &layer,
            Derivation::Majority { split_items }.in_words(),
        );
        let points = if split_items >= SPLIT_ITEMS_OF_A_MAJORITY { 2.0 } else { 0.2 };
        without.weigh(
            points,
            format!("“{name}” is with the others' majority on all {split_items} split items"),
        );
        all.push(without);
    }
    all
}

/// Tokens whose annotators have a tree each, or tags that are too few to show that they are alike.
fn without_shared_labels(
    sample: &TableSample,
    frame: &DraftReading,
    answers: &[usize],
    clusters: &[Vec<usize>],
    situation: Situation,
) -> Option<DraftReading> {
    let mut candidate = frame.clone();
    let mut believed: Vec<usize> =
        answers.iter().copied().filter(|&at| sample[at].likeness == Likeness::Good).collect();
    let kinds = [Holds::FineTag, Holds::Head, Holds::Relation, Holds::Lemma, Holds::Features];
    let repeated =
        kinds.map(|holds| frame.holding(holds)).into_iter().find(|columns| columns.len() > 1);
    if let Some(repeated) = repeated.filter(|_| clusters.is_empty()) {
        believed.truncate(if believed.len() == repeated.len() { repeated.len() } else { 1 });
        believed.iter().for_each(|&at| candidate.give_labels(at, "", ""));
        candidate.add_poll("", frame.votes_in(sample, &repeated));
        candidate.weigh(4.0, "a kind of label has several columns");
        return Some(candidate);
    }
    let are_tags = believed.iter().all(|&at| sample[at].values.has_common_tags());
    let is_short = sample.rows() < VALUES_BEYOND_CHANCE;
    let is_one_persons = kinds.iter().any(|&holds| frame.has(holds));
    let is_wordless = !frame.has(Holds::Text) && frame.rows == RowMeaning::Texts;
    let is_known = clusters
        .first()
        .is_some_and(|cluster| cluster.len() >= believed.len() || !is_short && !are_tags);
    believed.retain(|&at| situation.role_of_field(&sample[at]).is_none());
    let is_all_there_is = situation.has_only(sample);
    let is_plausible = match frame.rows {
        RowMeaning::Tokens => is_short || are_tags || !situation.is_for_adjudication(),
        // A column of words is no annotator's.
        _ if is_wordless
            && !are_tags
            && (!sample.has_header
                || believed.iter().any(|&at| sample[at].values.has_common_tags())) =>
        {
            false
        }
        _ => is_all_there_is && clusters.is_empty() && (is_short || are_tags),
    };
    if believed.len() < 2
        || is_known
        || !is_plausible
        || is_one_persons && sample.has_header && !is_all_there_is
    {
        return None;
    }
    take_questions(sample, &mut candidate, &[question_in(sample, &believed)]);
    let may_leave_some_out = clusters.is_empty() || sample.has_header && !are_tags;
    let points = if may_leave_some_out && situation.is_for_adjudication() { -1.0 } else { 4.0 };
    candidate.weigh(points, "every column that could be labels is an annotator's");
    weigh_headings(sample, &mut candidate, &believed);
    Some(candidate)
}
