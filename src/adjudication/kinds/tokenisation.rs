//! How a text is split into tokens and into sentences. It has one site, on the whole sentence.

use compact_str::CompactString;

use super::kind::Kind;
use super::sentence_state::SentenceState;
use crate::adjudication::case::Case;
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::site::Site;
use crate::corpus::{
    Annotation, Corpus, LabelSet, LayerId, Sentence, SentenceId, TokenRange, Tokenisation,
};
use crate::words::count;

/// Enough words on either side of a cut to see where it is, and few enough for a list.
const WORDS_AROUND_CUT: usize = 3;

pub struct Tokenisations;

impl Kind for Tokenisations {
    fn spelling(&self, _: &LabelSet, _: &str) -> Result<String, InvalidChoice> {
        Err(InvalidChoice::NoLabels)
    }

    fn sites_in(&self, sentence: &Sentence, id: SentenceId, layer: LayerId) -> Vec<Site> {
        let site = Site::on_sentence(id, layer);
        if sentence.tokenisations.is_empty() { Vec::new() } else { vec![site] }
    }

    fn site_on(&self, state: &SentenceState, _: TokenRange, layer: LayerId) -> Site {
        Site::on_sentence(state.id, layer)
    }

    fn site_for_token(&self, state: &SentenceState, _: usize, layer: LayerId) -> Option<Site> {
        self.sites_in(state.sentence, state.id, layer).pop()
    }

    fn shown_token(&self, sentence: &Sentence, _: Site) -> usize {
        (0..sentence.len()).find(|&token| sentence.versions_differ_at(token)).unwrap_or(0)
    }

    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let disputed = corpus.iter().filter(|(_, sentence)| sentence.has_rival_versions());
        disputed.map(|(id, _)| Case::dispute(Site::on_sentence(id, layer))).collect()
    }

    fn vote(&self, sentence: &Sentence, annotation: &Annotation, _: Site) -> Option<Choice> {
        let mut versions = sentence.tokenisations.iter();
        let own = versions.position(|version| version.is_by(annotation.annotator))?;
        Some(Choice::Tokenisation(own as u16))
    }

    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        let mut versions = state.sentence.tokenisations.iter();
        let picked = versions.position(|version| Some(version) == state.picked);
        let only_one_offered = picked.map(|version| Choice::Tokenisation(version as u16));
        state.rulings.choice(site).or(only_one_offered).map_or(Standing::Nothing, Standing::Whole)
    }

    fn when_undecided(&self) -> Option<(&'static str, &'static str)> {
        Some((
            "sentence",
            "with no tokenisation picked: written in the first annotator's, with _ on the tokens that differ",
        ))
    }

    fn describe(&self, sentence: &Sentence, _: &LabelSet, choice: &Choice) -> String {
        let Choice::Tokenisation(version) = *choice else { return String::new() };
        let version = &sentence.tokenisations[usize::from(version)];
        if sentence.is_cut_differently() {
            describe_cut(sentence, version)
        } else {
            describe_own_tokens(sentence, version)
        }
    }

    fn group_subject(&self, _: &Corpus, _: Site) -> Option<CompactString> {
        None
    }
}

fn describe_own_tokens(sentence: &Sentence, version: &Tokenisation) -> String {
    let tokens = version.tokens.iter().map(|&token| usize::from(token));
    let own_tokens = tokens.filter(|&token| sentence.is_split_differently(token));
    let own_forms: Vec<&str> = own_tokens.map(|token| sentence.forms[token].as_str()).collect();
    if own_forms.is_empty() { "(no token)".into() } else { own_forms.join(" | ") }
}

/// `[… at home .] [She left early …] (2 sentences)`, with the words around each disputed place.
fn describe_cut(sentence: &Sentence, version: &Tokenisation) -> String {
    let differing: Vec<usize> =
        (0..sentence.len()).filter(|&token| sentence.versions_differ_at(token)).collect();
    let is_shown = |token: usize| {
        let nearest = differing.partition_point(|&at| at + WORDS_AROUND_CUT <= token);
        differing.get(nearest).is_some_and(|&at| at <= token + WORDS_AROUND_CUT)
    };
    let describe_sentence = |tokens: &[u16]| {
        let mut words = Vec::new();
        for token in tokens.iter().map(|&token| usize::from(token)) {
            if is_shown(token) {
                words.push(sentence.forms[token].as_str());
            } else if words.last() != Some(&"…") {
                words.push("…");
            }
        }
        format!("[{}]", words.join(" "))
    };
    let sentences: Vec<String> = version.sentences().map(describe_sentence).collect();
    // The count comes last, since a key's number stands before a candidate.
    format!("{} ({})", sentences.join(" "), count(sentences.len(), "sentence"))
}
