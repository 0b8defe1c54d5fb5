//! Hashed facts about a lemma, or any other free text for a word.

use crate::adjudication::Site;
use crate::adjudication::kinds::part_of_speech;
use crate::corpus::Corpus;
use crate::crowd::{Words, hashed};

/// The first is how it differs from the word.
pub fn of_lemma(corpus: &Corpus, site: Site, lemma: &str, words: &Words) -> Vec<u32> {
    let token = site.first_token();
    let edit = edit_between(&corpus.sentence(site.sentence).forms[token], lemma);
    let tag = part_of_speech(corpus, site.sentence, token);
    vec![hashed(edit), hashed((edit, tag)), hashed((edit, words.shape_at(token, 0))), hashed(lemma)]
}

/// Whether the first letter is kept, the ending that goes, and the ending that comes.
fn edit_between<'a>(form: &'a str, value: &'a str) -> (bool, &'a str, &'a str) {
    let (mut form_left, mut value_left) = (form.chars(), value.chars());
    let keeps_first_letter = form_left.next() == value_left.next();
    while form_left.clone().next().is_some_and(|letter| Some(letter) == value_left.clone().next()) {
        form_left.next();
        value_left.next();
    }
    (keeps_first_letter, form_left.as_str(), value_left.as_str())
}
