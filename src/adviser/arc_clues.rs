//! Hashed facts about an arc.

use crate::adjudication::kinds::part_of_speech;
use crate::adjudication::{Choice, Site};
use crate::corpus::Corpus;
use crate::crowd::{Words, hashed};

/// The first is the kind of difference from the `rival`.
pub fn of_arc(
    corpus: &Corpus,
    site: Site,
    own: &Choice,
    rival: Option<&Choice>,
    words: &Words,
) -> Vec<u32> {
    let token = site.first_token();
    let head_of = |arc: &Choice| arc.head().and_then(|head| head.token());
    let tag_of =
        |token: Option<usize>| token.map(|token| part_of_speech(corpus, site.sentence, token));
    let distance_to = |head: Option<usize>| head.map(|head| head.abs_diff(token));
    let (head, relation, tag) = (head_of(own), own.label(), tag_of(Some(token)));
    let attachment = (tag_of(head), head.map(|head| head < token));
    let mut facts = Vec::new();
    if let Some(rival) = rival {
        let relations = (relation, rival.label());
        let nearness = distance_to(head).cmp(&distance_to(head_of(rival)));
        facts.push(hashed((tag, relations)));
        facts.push(hashed((tag, relations, nearness)));
        facts.push(hashed((tag, nearness, head.cmp(&head_of(rival)))));
        facts.push(hashed((tag, attachment, tag_of(head_of(rival)))));
    }
    facts.extend([
        hashed((tag, attachment)),
        hashed((tag, attachment, relation)),
        hashed((words.word_at(token, 0), attachment)),
        hashed((head.map(|head| words.word_at(head, 0)), relation)),
        hashed((tag, distance_to(head).map(|distance| distance.max(1).ilog2()))),
    ]);
    facts
}
