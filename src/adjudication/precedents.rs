//! Other places where a case's words were agreed on or decided, as evidence for the adjudicator.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use compact_str::CompactString;
use rustc_hash::FxHashSet;

use super::candidates::{candidate_labels, candidates};
use super::choice::Choice;
use super::site::Site;
use super::state::Adjudication;
use crate::control::{Cancelled, Control};
use crate::corpus::{Label, Sentence, TokenRange};

/// Nobody reads more examples of one label.
const MOST_SITES_PER_LABEL: usize = 8;
/// Shorter words are mostly grammar, and say little of what a text is about.
const FEWEST_LETTERS_OF_TELLING_WORD: usize = 4;
/// Of a corpus's texts, only so many of the most alike count as precedents.
const MOST_TEXTS_ALIKE: usize = 20;

/// The places that came out one way.
#[derive(Debug, Clone, PartialEq)]
pub struct Precedents {
    pub label: String,
    /// How often the case's words came out so. With none, the sites show the label on other words.
    pub times: usize,
    /// A few of them, the most like the case first.
    pub sites: Vec<Site>,
}

/// The labels of the case's candidates come first, then the others by frequency.
pub fn of(
    state: &Adjudication,
    site: Site,
    control: &Control,
) -> Result<Vec<Precedents>, Cancelled> {
    let alike = if state.layers()[site.layer].kind.labels_whole_text() {
        texts_alike(state, site, control)?
    } else {
        places_of_same_words(state, site, control)?
    };
    let mut by_label = BTreeMap::<String, Vec<(Reverse<usize>, Site)>>::new();
    for (other, likeness) in alike {
        let Some(choice) = settled_choice(state, other) else { continue };
        let likeness = likeness + usize::from(state.choice(other).is_some());
        let name = name_of(state, other, &choice);
        by_label.entry(name).or_default().push((Reverse(likeness), other));
    }
    let offered: Vec<String> =
        candidates(&state.corpus, site).iter().map(|it| name_of(state, site, &it.choice)).collect();
    let mut all = Vec::new();
    for (label, mut ranked) in by_label {
        ranked.sort_unstable();

        let sites = ranked.iter().take(MOST_SITES_PER_LABEL).map(|&(_, other)| other).collect();
        all.push(Precedents { label, times: ranked.len(), sites });
    }
    all.sort_by_key(|it| (!offered.contains(&it.label), Reverse(it.times)));
    for label in candidate_labels(&state.corpus, site) {
        let name = state.labels(site.layer).name(label);
        if state.layers()[site.layer].kind.has_closed_label_set()
            && all.iter().all(|it| it.label != name)
        {
            let sites = other_words_with(state, site, label, control)?;
            if !sites.is_empty() {
                all.push(Precedents { label: name.to_owned(), times: 0, sites });
            }
        }
    }
    Ok(all)
}

/// Settled places that have `label`, those that share most with the case's words first.
fn other_words_with(
    state: &Adjudication,
    site: Site,
    label: Label,
    control: &Control,
) -> Result<Vec<Site>, Cancelled> {
    let (own, tokens) = (state.corpus.sentence(site.sentence), state.shown_tokens(site));
    let mut best: Vec<(Reverse<usize>, Site)> = Vec::new();
    for (id, sentence) in state.corpus.iter() {
        control.check()?;
        let Some(first) = sentence.annotations.first() else { continue };
        let spans = first.labels.spans(site.layer).into_iter().flat_map(|column| column.spans());
        let of_spans = spans.filter(|span| span.label == label).map(|span| span.tokens);
        let of_tokens =
            first.labels.labels(site.layer).enumerate().filter(|&(_, given)| given == Some(label));
        for found in of_spans.chain(of_tokens.map(|(token, _)| TokenRange::of_token(token))) {
            let likeness = Reverse(likeness((own, tokens), (sentence, found)));
            if best.len() == MOST_SITES_PER_LABEL
                && best.last().is_some_and(|worst| worst.0 <= likeness)
            {
                continue;
            }
            let other =
                state.kind(site.layer).site_on(&state.sentence_state(id), found, site.layer);
            let has_label =
                settled_choice(state, other).is_some_and(|it| it.labels().any(|own| own == label));
            if other != site && has_label && best.iter().all(|&(_, known)| known != other) {
                best.insert(best.partition_point(|known| known.0 <= likeness), (likeness, other));
                best.truncate(MOST_SITES_PER_LABEL);
            }
        }
    }
    Ok(best.into_iter().map(|(_, other)| other).collect())
}

/// Counts the neighbours and the first word that two places share, and the letters that end both.
fn likeness(
    (one, own): (&Sentence, TokenRange),
    (other, theirs): (&Sentence, TokenRange),
) -> usize {
    const MOST_LETTERS: usize = 4;
    let firsts = (one.forms[own.first()].as_str(), other.forms[theirs.first()].as_str());
    let words = neighbours(one, own).into_iter().zip(neighbours(other, theirs)).chain([firsts]);
    let endings = one.forms[own.last()].chars().rev().zip(other.forms[theirs.last()].chars().rev());
    2 * words.filter(|&(a, b)| is_same_word(a, b)).count()
        + endings.take(MOST_LETTERS).take_while(|(a, b)| a == b).count()
}

/// Values with parts are told apart in full, since another place has other rivals.
fn name_of(state: &Adjudication, site: Site, choice: &Choice) -> String {
    if state.layers()[site.layer].kind.parts().is_some() {
        state.describe(site, choice)
    } else {
        state.short_name(site, choice)
    }
}

/// What annotators agreed on or a person decided. A vote is no evidence for another vote.
fn settled_choice(state: &Adjudication, site: Site) -> Option<Choice> {
    let is_settled = match state.ruling(site) {
        Some(ruling) if ruling.choice.is_some() => {
            ruling.stamp.method.is_by_person() && !ruling.stale
        }
        _ => {
            let (sentence, kind) = (state.corpus.sentence(site.sentence), state.kind(site.layer));
            let mut votes =
                sentence.annotations.iter().filter_map(|own| kind.vote(sentence, own, site));
            state.cases.get(site).is_none() && votes.nth(1).is_some()
        }
    };
    if is_settled { state.standing(site).whole() } else { None }
}

fn is_same_word(one: &str, other: &str) -> bool {
    if one.is_ascii() && other.is_ascii() {
        return one.eq_ignore_ascii_case(other);
    }
    one.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

/// Each with a measure of how alike its neighbours are.
fn places_of_same_words(
    state: &Adjudication,
    site: Site,
    control: &Control,
) -> Result<Vec<(Site, usize)>, Cancelled> {
    let (own, tokens) = (state.corpus.sentence(site.sentence), state.shown_tokens(site));
    let words = &own.forms[tokens.indices()];
    let mut places = Vec::new();
    for (id, sentence) in state.corpus.iter() {
        control.check()?;
        for (start, window) in sentence.forms.windows(words.len()).enumerate() {
            if !window.iter().zip(words).all(|(one, other)| is_same_word(one, other)) {
                continue;
            }
            let found = TokenRange::new(start..start + words.len());
            let other =
                state.kind(site.layer).site_on(&state.sentence_state(id), found, site.layer);
            if other != site && places.last().is_none_or(|&(last, _)| last != other) {
                places.push((other, likeness((own, tokens), (sentence, found))));
            }
        }
    }
    Ok(places)
}

/// Empty at the edges of the sentence.
fn neighbours(sentence: &Sentence, tokens: TokenRange) -> [&str; 2] {
    [tokens.first().checked_sub(1), Some(tokens.last() + 1)]
        .map(|at| at.and_then(|at| sentence.forms.get(at)).map_or("", CompactString::as_str))
}

/// Settled texts, each with how many telling words it shares with the case's.
fn texts_alike(
    state: &Adjudication,
    site: Site,
    control: &Control,
) -> Result<Vec<(Site, usize)>, Cancelled> {
    let telling_words = |sentence: &Sentence| -> FxHashSet<CompactString> {
        let is_long =
            |form: &&CompactString| form.chars().count() >= FEWEST_LETTERS_OF_TELLING_WORD;
        sentence.forms.iter().filter(is_long).map(CompactString::to_lowercase).collect()
    };
    let own = telling_words(state.corpus.sentence(site.sentence));
    let mut texts = Vec::new();
    for (id, sentence) in state.corpus.iter() {
        control.check()?;
        let (other, shared) =
            (Site { sentence: id, ..site }, telling_words(sentence).intersection(&own).count());
        if other != site && shared > 0 && settled_choice(state, other).is_some() {
            texts.push((other, 2 * shared));
        }
    }
    texts.sort_by_key(|&(_, likeness)| Reverse(likeness));
    texts.truncate(MOST_TEXTS_ALIKE);
    Ok(texts)
}
