//! One sentence with all that has been ruled on it, which is what a kind needs to judge a site.

use std::collections::BTreeSet;

use super::conventions::Conventions;
use crate::adjudication::case::Case;
use crate::adjudication::choice::Choice;
use crate::adjudication::rulings::Rulings;
use crate::adjudication::site::{Anchor, Site};
use crate::corpus::{LayerId, Sentence, SentenceId, Tokenisation};

#[derive(Clone, Copy)]
pub struct SentenceState<'a> {
    pub id: SentenceId,
    pub sentence: &'a Sentence,
    pub rulings: &'a Rulings,
    /// The cases of this sentence, in order.
    pub cases: &'a [Case],
    pub conventions: &'a Conventions,
    pub switched_off: &'a BTreeSet<LayerId>,
    /// Where annotators split the sentence differently, the version that the adjudicator took.
    pub picked: Option<&'a Tokenisation>,
}

impl<'a> SentenceState<'a> {
    pub fn new(
        id: SentenceId,
        sentence: &'a Sentence,
        rulings: &'a Rulings,
        cases: &'a [Case],
        conventions: &'a Conventions,
        switched_off: &'a BTreeSet<LayerId>,
    ) -> Self {
        let mut picked = None;
        if !sentence.tokenisations.is_empty()
            && let Some(Choice::Tokenisation(version)) =
                rulings.choice(Site::on_sentence(id, LayerId::TOKENISATION))
        {
            picked = sentence.tokenisations.get(usize::from(version));
        } else if !sentence.has_rival_versions() {
            // Excluding annotators can leave one version, which then needs no picking.
            picked = sentence.offered_versions().next();
        }
        Self { id, sentence, rulings, cases, conventions, switched_off, picked }
    }

    /// Whether the token is in the picked tokenisation. Until one is picked, every token is.
    pub fn keeps_token(&self, token: usize) -> bool {
        self.picked.is_none_or(|version| version.has(token))
    }

    pub fn keeps(&self, site: Site) -> bool {
        match site.anchor {
            Anchor::Sentence => true,
            Anchor::Token(token) => self.keeps_token(token.into()),
            Anchor::Tokens(range) => range.indices().any(|token| self.keeps_token(token)),
        }
    }

    /// Whether it is not yet known if the token will be in the result at all.
    pub fn awaits_tokenisation(&self, token: usize) -> bool {
        self.picked.is_none() && self.sentence.is_split_differently(token)
    }

    pub fn is_in_conflict(&self, site: Site) -> bool {
        self.rulings.get(site).is_some_and(|ruling| ruling.in_conflict)
    }

    pub fn case(&self, site: Site) -> Option<&'a Case> {
        let at = self.cases.binary_search_by_key(&site, |case| case.site).ok()?;
        Some(&self.cases[at])
    }
}
