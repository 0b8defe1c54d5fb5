//! How a sentence is split into tokens. It has one site, on the whole sentence.

use compact_str::CompactString;

use super::kind::Kind;
use super::sentence_state::SentenceState;
use crate::adjudication::case::Case;
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::site::Site;
use crate::corpus::{Annotation, Corpus, LabelSet, LayerId, Sentence, SentenceId};

pub struct Tokenisations;

impl Kind for Tokenisations {
    fn spelling(&self, _: &LabelSet, _: &str) -> Result<String, InvalidChoice> {
        Err(InvalidChoice::NoLabels)
    }

    fn site_for_token(
        &self,
        sentence: &Sentence,
        id: SentenceId,
        _: usize,
        layer: LayerId,
    ) -> Option<Site> {
        if sentence.tokenisations.is_empty() { None } else { Some(Site::on_sentence(id, layer)) }
    }

    fn shown_token(&self, sentence: &Sentence, _: Site) -> usize {
        sentence.first_token_split_differently().unwrap_or(0)
    }

    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let sites =
            corpus.iter().filter_map(|(id, sentence)| self.site_for_token(sentence, id, 0, layer));
        sites.map(Case::dispute).collect()
    }

    fn vote(&self, sentence: &Sentence, annotation: &Annotation, _: Site) -> Option<Choice> {
        let mut versions = sentence.tokenisations.iter();
        let own =
            versions.position(|version| version.annotators.contains(&annotation.annotator))?;
        Some(Choice::Tokenisation(own as u16))
    }

    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        state.rulings.choice(site).map_or(Standing::Nothing, Standing::Whole)
    }

    /// The version's own tokens.
    fn describe(&self, sentence: &Sentence, _: &LabelSet, choice: Choice) -> String {
        let mut own_forms = Vec::new();
        if let Choice::Tokenisation(version) = choice {
            for &token in &sentence.tokenisations[usize::from(version)].tokens {
                if sentence.is_split_differently(token.into()) {
                    own_forms.push(sentence.forms[usize::from(token)].as_str());
                }
            }
        }
        if own_forms.is_empty() { "(no token)".into() } else { own_forms.join(" | ") }
    }

    fn short_name(
        &self,
        sentence: &Sentence,
        labels: &LabelSet,
        _: Site,
        choice: Choice,
    ) -> String {
        self.describe(sentence, labels, choice)
    }

    fn group_subject(&self, _: &Corpus, _: Site) -> Option<CompactString> {
        None
    }
}
