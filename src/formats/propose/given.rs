//! The reading that follows from a list of what each column holds, as `--columns` gives it.

use super::answers::take_each_as_a_layer;
use super::candidate::{DraftReading, Shape};
use super::clusters::{clusters, headed, question_in};
use super::families::{Question, grids};
use super::questions::take_questions;
use super::sample::TableSample;
use super::{in_sentences, owners};
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;
use crate::formats::records::sentence_cells::{Notation, lists_tags_of};

pub fn candidate(sample: &TableSample, given: &[Holds]) -> DraftReading {
    let has_spans = given
        .iter()
        .zip(&sample.fields)
        .any(|(holds, field)| holds.is_one_answer() && field.nature == Nature::Spans);
    let has_votes_without_words = !given.contains(&Holds::Token)
        && given.iter().any(|holds| matches!(holds, Holds::Votes | Holds::Count));
    let has_texts =
        has_spans || has_votes_without_words || given.iter().any(|holds| holds.is_for_texts());
    let mut candidate =
        DraftReading::new(sample, if has_texts { RowMeaning::Texts } else { RowMeaning::Tokens });
    for (at, &holds) in given.iter().enumerate() {
        let (field, column) = (&sample[at], &mut candidate.columns[at]);
        column.holds = match holds {
            Holds::Token if has_texts => Holds::Text,
            Holds::Sentence if has_texts => Holds::Id,
            holds => holds,
        };
        match column.holds {
            Holds::Count | Holds::Tick => column.label = column.path(),
            Holds::Text if field.nature == Nature::WordLists => column.split_at = " ".into(),
            Holds::Votes | Holds::Voters => {
                column.split_at = field.lists.as_ref().map_or(",", |lists| lists.mark).into()
            }
            Holds::Ignore if !headings::names_comments(&field.heading) || has_texts => {
                column.why = "left out on request".into()
            }
            _ => {}
        }
    }
    candidate.shape = if candidate.has(Holds::Annotator) { Shape::Rows } else { Shape::Columns };
    if has_texts {
        share_out_labels_on_texts(sample, &mut candidate, given);
    } else {
        share_out_labels_on_tokens(sample, &mut candidate);
    }
    candidate
}

fn share_out_labels_on_texts(sample: &TableSample, candidate: &mut DraftReading, given: &[Holds]) {
    let is_answer =
        |&at: &usize| matches!(given[at], Holds::Label | Holds::Labels | Holds::Tag | Holds::Layer);
    let answers: Vec<usize> = (0..given.len()).filter(is_answer).collect();
    let names = candidate.holding(Holds::Annotator).len();
    let questions = if names == 1 || answers.len() < 2 || given.contains(&Holds::Layer) {
        Vec::new()
    } else {
        questions_among(sample, candidate, &answers)
    };
    if questions.is_empty() {
        take_each_as_a_layer(sample, candidate, &answers);
    } else {
        take_questions(sample, candidate, &questions);
    }
    for at in answers {
        if candidate.columns[at].layer.is_empty()
            && candidate.columns[at].by.is_empty()
            && !questions.is_empty()
        {
            candidate.leave_out(at, "other values than the annotators' labels");
        } else if matches!(given[at], Holds::Labels | Holds::Tag) {
            candidate.give(at, given[at]);
        }
        if names > 1 {
            candidate.columns[at].by.clear();
        }
    }
}

fn questions_among(
    sample: &TableSample,
    candidate: &DraftReading,
    answers: &[usize],
) -> Vec<Question> {
    if answers.iter().all(|&at| candidate.columns[at].holds == Holds::Tag) {
        return vec![question_in(sample, answers)];
    }
    let is_whole = |questions: &Vec<Question>| {
        questions.iter().map(|it| it.columns.len()).sum::<usize>() == answers.len()
    };
    let points = |questions: &Vec<Question>| {
        let own = questions
            .iter()
            .map(|it| candidate.votes_in(sample, &it.places()).agreement().points());
        own.sum::<f64>() / questions.len() as f64
    };
    let whole_grids =
        grids(&headed(sample, answers)).into_iter().map(|grid| grid.questions).filter(is_whole);
    if let Some(grid) = whole_grids.max_by(|a, b| points(a).total_cmp(&points(b))) {
        return grid;
    }
    let mut by_labels = clusters(sample, answers);
    by_labels.sort_unstable();
    by_labels.iter().map(|cluster| question_in(sample, cluster)).collect()
}

fn share_out_labels_on_tokens(sample: &TableSample, candidate: &mut DraftReading) {
    let (tags, token) =
        (candidate.holding(Holds::Tag), candidate.holding(Holds::Token).first().copied());
    let has_sentences = |&at: &usize| match token {
        Some(token) => lists_tags_of(&sample[at].values, &sample[token].values),
        None => Notation::of(&sample[at].values).is_some(),
    };
    if tags.iter().any(has_sentences) {
        candidate.rows = RowMeaning::Sentences;
        return in_sentences::take_tags(sample, candidate, &tags);
    }
    if token.is_none() {
        candidate.rows = RowMeaning::Items;
    }
    owners::share_out(sample, candidate);
    let owners: Vec<String> = if tags.len() > 1 {
        tags.iter().map(|&at| candidate.columns[at].by.clone()).collect()
    } else {
        vec![String::new()]
    };
    let further = candidate.holding(Holds::Label);
    let layer_of = |nth: usize, heading: &str| match owners
        .iter()
        .find_map(|owner| headings::without_owner(heading, owner).filter(|_| !owner.is_empty()))
    {
        Some(name) => name,
        None if heading.is_empty() => format!("tag{}", nth / owners.len() + 2),
        None => heading.to_owned(),
    };
    let layers: Vec<String> =
        further.iter().enumerate().map(|(nth, &at)| layer_of(nth, &sample[at].heading)).collect();
    for (nth, (&at, layer)) in further.iter().zip(&layers).enumerate() {
        if layers.iter().filter(|own| *own == layer).count() == owners.len() {
            candidate.give_labels(
                at,
                layer,
                &owners[layers[..nth].iter().filter(|own| *own == layer).count()],
            );
        } else {
            candidate.leave_out(at, "there is not one such column for each annotator");
        }
    }
}
