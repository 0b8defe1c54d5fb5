//! Gives each question's columns their layer and their annotators.

use super::candidate::DraftReading;
use super::families::Question;
use super::sample::TableSample;
use crate::formats::reading::Holds;
use crate::formats::records::headings;

pub fn take_questions(sample: &TableSample, candidate: &mut DraftReading, questions: &[Question]) {
    let is_like_tags = |question: &Question| {
        let first = &sample[question.columns[0].0];
        headings::holds(&question.layer) == Some(Holds::Tag) || first.values.has_common_tags()
    };
    let tags =
        candidate.rows.have_tags().then(|| questions.iter().position(is_like_tags).unwrap_or(0));
    for (nth, question) in questions.iter().enumerate() {
        let layer = match question.layer.as_str() {
            _ if Some(nth) == tags => String::new(),
            "" if tags.is_some() => format!("tag{}", nth + 1),
            "" if nth > 0 => format!("label{}", nth + 1),
            layer => layer.to_owned(),
        };
        for (at, owner) in &question.columns {
            let own = if tags.is_some() && questions.len() == 1 {
                headings::owner(&sample[*at].heading)
            } else {
                None
            };
            let is_left_to_file =
                tags.is_some() && own.is_none() && (questions.len() == 1 || !sample.has_header);
            candidate.give_labels(
                *at,
                &layer,
                if is_left_to_file { "" } else { own.as_ref().unwrap_or(owner) },
            );
        }
        candidate.add_poll(&layer, candidate.votes_in(sample, &question.places()));
    }
}
