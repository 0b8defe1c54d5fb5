//! Which sentences of one corpus are in another too, though not token for token.
//!
//! Two releases of a text differ in case, tokens and placeholders, and one may lack some words or
//! be cut into other sentences. So sentences are compared by their letters alone.

use compact_str::CompactString;
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sentence::Sentence;
use super::whole::Corpus;

const PLACEHOLDERS: [&str; 8] =
    ["URL", "HTTPURL", "<url>", "@USER", "USR", "<user>", "NUMBER", "<number>"];

/// A sentence that is shorter than this counts only if it is the same.
const FEWEST_BYTES_WITH_GAPS: usize = 8;
/// A sentence that lacks words of another still has at least a third of its letters.
const MOST_TIMES_AS_LONG: usize = 3;
/// So long a stretch is seldom part of another sentence by chance.
const FEWEST_BYTES_AS_PART: usize = 32;
/// A sentence is compared only with those that have one of its rarest words.
const RAREST_WORDS: usize = 2;
const MOST_SENTENCES_WITH_A_RARE_WORD: usize = 64;

impl Corpus {
    /// For each of its sentences, whether `other` has it.
    pub fn sentences_also_in(&self, other: &Corpus) -> Vec<bool> {
        let mut forms = self.sentences.iter().chain(&other.sentences).flat_map(|it| &it.forms);
        let has_placeholders = forms.any(|form| PLACEHOLDERS.contains(&form.as_str()));
        let [own, others] = [self, other].map(|corpus| -> Vec<Spelling> {
            corpus.sentences.par_iter().map(|it| Spelling::of(it, has_placeholders)).collect()
        });
        let known: FxHashSet<&str> = others.iter().map(|it| it.letters.as_str()).collect();
        let mut is_shared: Vec<bool> = own.iter().map(|it| known.contains(&*it.letters)).collect();
        let (in_others, in_own) = rayon::join(|| parts(&own, &others), || parts(&others, &own));
        for at in in_others.iter().map(|it| it.part).chain(in_own.iter().map(|it| it.whole)) {
            is_shared[at] = true;
        }
        is_shared
    }
}

struct Spelling {
    /// In lower case, with digits, and without spaces. A sentence without any has its other signs.
    letters: String,
    words: Vec<CompactString>,
}

impl Spelling {
    fn of(sentence: &Sentence, has_placeholders: bool) -> Self {
        let version = sentence.tokenisations.first();
        let tokens = (0..sentence.len()).filter(|&token| version.is_none_or(|it| it.has(token)));
        let forms = tokens.map(|token| sentence.forms[token].as_str());
        let kept = forms.filter(|form| !has_placeholders || !may_be_replaced(form));
        let runs = kept.clone().flat_map(|form| form.split(|it: char| !it.is_alphanumeric()));
        let words: Vec<_> = runs.filter(|run| !run.is_empty()).map(without_case).collect();
        Self { letters: if words.is_empty() { kept.collect() } else { words.concat() }, words }
    }

    fn is_part_of(&self, whole: &Self) -> bool {
        let (part, whole) = (&self.letters, &whole.letters);
        if whole.len() > MOST_TIMES_AS_LONG * part.len() {
            return part.len() >= FEWEST_BYTES_AS_PART && whole.contains(part);
        }
        let mut rest = whole.chars();
        (FEWEST_BYTES_WITH_GAPS..whole.len()).contains(&part.len())
            && part.chars().all(|letter| rest.contains(&letter))
    }
}

/// By way of capitals, so that ß meets SS.
fn without_case(word: &str) -> CompactString {
    if word.is_ascii() {
        return CompactString::from_str_to_lowercase(word);
    }
    word.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// Whether it is a placeholder, or what one may stand for.
fn may_be_replaced(form: &str) -> bool {
    let starts_with =
        |start: &str| form.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
    PLACEHOLDERS.iter().any(|it| it.eq_ignore_ascii_case(form))
        || ["@", "http", "www."].into_iter().any(starts_with)
        || form.bytes().any(|byte| byte.is_ascii_digit())
}

struct PartOfWhole {
    part: usize,
    whole: usize,
}

fn parts(parts: &[Spelling], wholes: &[Spelling]) -> Vec<PartOfWhole> {
    let mut with_word = FxHashMap::<&str, Vec<usize>>::default();
    for (at, whole) in wholes.iter().enumerate() {
        for word in &whole.words {
            let places = with_word.entry(word).or_default();
            if places.last() != Some(&at) && places.len() <= MOST_SENTENCES_WITH_A_RARE_WORD {
                places.push(at);
            }
        }
    }
    let mut found = Vec::new();
    for (part, spelling) in parts.iter().enumerate() {
        let places = spelling.words.iter().filter_map(|word| with_word.get(word.as_str()));
        let rare = places.filter(|it| it.len() <= MOST_SENTENCES_WITH_A_RARE_WORD);
        for &whole in rare.k_smallest_by_key(RAREST_WORDS, |it| it.len()).flatten() {
            if spelling.is_part_of(&wholes[whole]) {
                found.push(PartOfWhole { part, whole });
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::corpus::testing::tagged;

    fn is_same(one: &str, other: &str) -> bool {
        let [one, other] = [one, other].map(|text| tagged(&[&[text]]));
        let is_shared = one.sentences_also_in(&other);
        assert_eq!(is_shared, other.sentences_also_in(&one));
        is_shared[0]
    }

    #[test]
    fn case_tokens_placeholders_lost_words_and_other_cuts_hide_no_sentence() {
        for (one, other) in [
            ("I won't go , STRASSE", "i wo n't go Straße"),
            ("@USER meet me at NUMBER URL", "@kim meet me at 6pm www.example.org"),
            ("so tired of waiting", "so \" very \" tired of waiting here"),
            (":-)", ":- )"),
            (
                "the ferry leaves the harbour before dawn",
                "we had packed all of our things on the evening before , as everybody had told us to do . The ferry leaves the harbour before dawn .",
            ),
        ] {
            assert!(is_same(one, other), "{one}");
        }
    }

    #[test]
    fn sentences_that_are_only_alike_stay() {
        for (one, other) in [
            ("the old cat sat on the mat all day", "the old dog sat on the mat all day"),
            ("room 12", "room 13"),
            ("thanks", "thanks a lot"),
            ("good morning", "she said good morning to all of those who had come early"),
            (":-)", "!!"),
        ] {
            assert!(!is_same(one, other), "{one}");
        }
    }
}
