//! Hashed facts about a version of some spans.

use itertools::Itertools;

use crate::adjudication::Choice;
use crate::corpus::{Sentence, TokenRange};
use crate::crowd::{Words, hashed};

/// Of the words that only one of two versions has, so many at each end are clues.
const MAX_WORDS_ADDED: usize = 2;

/// What kind of text it is, such as a headline or a row of a table.
pub fn of_sentence(sentence: &Sentence, words: &Words) -> Vec<u32> {
    let numbers = sentence.forms.iter().filter(|form| form.chars().any(char::is_numeric)).count();
    let last = sentence.len() - 1;
    let mut facts = vec![
        hashed(("numbers", (8 * numbers).div_ceil(sentence.len()).min(4))),
        hashed(("sentence", sentence.len().ilog2(), words.shape_at(last, 0))),
    ];
    facts.extend(sentence.document.as_ref().map(hashed));
    facts
}

fn extent(choice: &Choice) -> Option<TokenRange> {
    choice.spans().iter().map(|span| span.tokens).reduce(TokenRange::joined_with)
}

/// The first is the kind of difference from the `rival`.
pub fn of_version(own: &Choice, rival: Option<&Choice>, words: &Words) -> Vec<u32> {
    let span_count = own.spans().len().min(3);
    let Some(rival) = rival else { return vec![hashed(("alone", span_count))] };
    let counts = (span_count, rival.spans().len().min(3));
    let (Some(own_extent), Some(rival_extent)) = (extent(own), extent(rival)) else {
        return vec![hashed(("against none", counts)), hashed(("has none", span_count == 0))];
    };
    let edges = [own_extent.start.cmp(&rival_extent.start), own_extent.end.cmp(&rival_extent.end)];
    let labels = |choice: &Choice| choice.labels().collect_vec();
    let mut facts = vec![
        hashed((edges, counts)),
        hashed(("start", edges[0])),
        hashed(("end", edges[1])),
        hashed((edges, labels(own))),
        hashed(("labels", labels(own), labels(rival))),
    ];
    let before = own_extent.first()..rival_extent.first();
    let after = (rival_extent.last() + 1..own_extent.last() + 1).rev();
    let added = before.take(MAX_WORDS_ADDED).map(|token| ("before", token));
    for (side, token) in added.chain(after.take(MAX_WORDS_ADDED).map(|token| ("after", token))) {
        facts.push(hashed((side, words.word_at(token, 0))));
        facts.push(hashed((side, words.shape_at(token, 0))));
        facts.push(hashed((side, words.shape_at(token, 0), own.labels().next())));
    }
    facts
}
