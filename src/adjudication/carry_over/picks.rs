//! Which of a corrected sentence's tokenisations is the one that was picked.

use itertools::Itertools;

use super::continuations::Continuation;
use crate::corpus::{Corpus, Sentence, SentenceId, Tokenisation};

/// One with the same words, or else the one that its annotators have now, if that splits the
/// disputed places as before. The corpora must have their excluded annotators.
pub fn same_version(
    [old, new]: [&Corpus; 2],
    [from, to]: [SentenceId; 2],
    picked: usize,
    continuation: &Continuation,
) -> Option<usize> {
    let (before, now) = (old.sentence(from), new.sentence(to));
    let picked = &before.tokenisations[picked];
    let spellings: [fn(&str) -> String; 2] = [str::to_owned, str::to_lowercase];
    let with_same_words = spellings.into_iter().find_map(|spelt| {
        let wanted = words(before, picked, spelt);
        now.tokenisations.iter().position(|version| words(now, version, spelt) == wanted)
    });
    let is_theirs = |version: &Tokenisation| {
        let mut pairs = picked.annotators.iter().cartesian_product(&version.annotators);
        pairs.any(|(&one, &other)| old.annotator(one) == new.annotator(other))
    };
    let new_token = |token| continuation.token_in(to, token);
    with_same_words.or_else(|| {
        let mut versions = now.tokenisations.iter();
        versions.position(|it| is_theirs(it) && splits_alike(before, picked, it, new_token))
    })
}

fn words(
    sentence: &Sentence,
    version: &Tokenisation,
    spelt: fn(&str) -> String,
) -> Vec<Vec<String>> {
    let form = |&token: &u16| spelt(&sentence.forms[usize::from(token)]);
    version.sentences().map(|tokens| tokens.iter().map(form).collect()).collect()
}

fn splits_alike(
    before: &Sentence,
    picked: &Tokenisation,
    version: &Tokenisation,
    new_token: impl Fn(usize) -> Option<usize>,
) -> bool {
    let own = picked.tokens.iter().map(|&token| usize::from(token));
    let kept = own.filter_map(|token| Some((token, new_token(token)?))).collect_vec();
    let is_as_before = |token: usize| match new_token(token) {
        None => !picked.has(token),
        // A misspelt word of another version may have become a word of this one.
        Some(new) => version.has(new) == kept.iter().any(|&(_, own)| own == new),
    };
    let is_cut_as_before = |(one, next): (&(usize, usize), &(usize, usize))| {
        picked.cuts_between(one.0, next.0) == version.cuts_between(one.1, next.1)
    };
    let is_disputed = |&token: &usize| before.tokenisations.iter().any(|it| !it.has(token));
    (0..before.len()).filter(is_disputed).all(is_as_before)
        && kept.iter().tuple_windows().all(is_cut_as_before)
}
