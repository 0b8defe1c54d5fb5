//! One ruling on its way to the new corpus, where it may want another look.

use std::collections::BTreeSet;

use super::continuations::Continuation;
use super::picks::same_version;
use crate::adjudication::candidates::candidates;
use crate::adjudication::choice::Choice;
use crate::adjudication::ruling::{Method, Ruling, SignedSpan};
use crate::adjudication::site::{Anchor, Site};

use crate::adjudication::state::Adjudication;
use crate::adjudication::{majority, team};
use crate::corpus::{Head, Label, SentenceId, Span, TokenRange, TooManyLabels};

pub struct Move<'a> {
    old: &'a Adjudication,
    from: Site,
    pub to: SentenceId,
    continuation: &'a Continuation,
}

impl<'a> Move<'a> {
    /// `None` if the words of the site are gone.
    pub fn of(old: &'a Adjudication, from: Site, continuation: &'a Continuation) -> Option<Self> {
        let to = match from.anchor {
            Anchor::Sentence => continuation.successor.id,
            Anchor::Token(_) | Anchor::Tokens(_) => {
                continuation.place_of(from.tokens())?.first.sentence
            }
        };
        Some(Self { old, from, to, continuation })
    }

    pub fn ruling_in(
        &self,
        new: &mut Adjudication,
        ruling: &Ruling,
    ) -> Result<Option<(Site, Ruling)>, TooManyLabels> {
        let Some(site) = self.site_in(new) else { return Ok(None) };
        let mut moved = ruling.clone();
        let of_flags = moved.signed_flags.iter_mut().flat_map(|flag| &mut flag.acceptable);
        let of_spans = moved.signed_spans.iter_mut().flat_map(|signed| &mut signed.label);
        for label in moved.acceptable.iter_mut().chain(of_flags).chain(of_spans) {
            *label = new.intern(site.layer, self.old.labels(self.from.layer).name(*label))?;
        }
        let at_new_place = |signed: SignedSpan| {
            let place = self.continuation.place_of(signed.tokens)?;
            Some(SignedSpan { tokens: place.tokens_around(self.to)?, ..signed })
        };
        moved.signed_spans = moved.signed_spans.into_iter().filter_map(at_new_place).collect();
        moved.choice = self.same_choice(new, site, ruling.choice.clone())?;
        moved.model_choice = self.same_choice(new, site, ruling.model_choice.clone())?;
        // A tokenisation or a span that is gone cannot be kept, so the case is open again.
        if ruling.choice.is_some() && moved.choice.is_none() {
            return Ok(None);
        }
        // The features that were still in dispute may be so no longer.
        if let Some(bundle) = team::completed_bundle(new, site, &moved.single_features)? {
            moved.choice = Some(bundle);
            moved.single_features.clear();
        }
        for decision in &mut moved.merged_decisions {
            let Some((_, carried)) = self.ruling_in(new, &decision.clone().into())? else {
                return Ok(None);
            };
            *decision = carried.decision();
        }
        // A conflict is open as it is.
        if ruling.has_decision()
            && !ruling.in_conflict
            && self.wants_another_look(new, site, ruling, &moved)
        {
            moved.stale = true;
        }
        Ok(Some((site, moved)))
    }

    /// Whether a decided head is gone, or the first or last word of a decided span.
    pub fn loses_a_part_of(&self, ruling: &Ruling) -> bool {
        let is_gone = |token| self.continuation.place_of(TokenRange::of_token(token)).is_none();
        let loses_a_part = |choice: &Choice| {
            choice.head().is_some_and(|head| self.same_head(head).is_none())
                || choice
                    .spans()
                    .iter()
                    .any(|it| is_gone(it.tokens.first()) || is_gone(it.tokens.last()))
        };
        ruling.decisions().iter().flat_map(|decision| &decision.choice).any(loses_a_part)
    }

    fn same_choice(
        &self,
        new: &mut Adjudication,
        site: Site,
        choice: Option<Choice>,
    ) -> Result<Option<Choice>, TooManyLabels> {
        let mut same_label =
            |label: Label| new.intern(site.layer, self.old.labels(self.from.layer).name(label));
        Ok(match choice {
            Some(Choice::Spans(set)) => {
                let mut spans = Vec::new();
                for span in set.spans() {
                    let Some(tokens) = self.same_range(span.tokens) else { return Ok(None) };
                    spans.push(Span { tokens, label: same_label(span.label)? });
                }
                Some(Choice::of_spans(spans))
            }
            None => None,
            Some(Choice::Label(label)) => Some(Choice::Label(same_label(label)?)),
            Some(Choice::Arc { head, relation }) => Some(Choice::Arc {
                head: head.and_then(|head| self.same_head(head)),
                relation: relation.map(same_label).transpose()?,
            }),
            Some(Choice::Tokenisation(picked)) => {
                let corpora = [&*self.old.whole_corpus, &*new.whole_corpus];
                let sentences = [self.from.sentence, self.to];
                let same = same_version(corpora, sentences, picked.into(), self.continuation);
                same.map(|same| Choice::Tokenisation(same as u16))
            }
        })
    }

    fn site_in(&self, new: &Adjudication) -> Option<Site> {
        let old_layer = &self.old.layers()[self.from.layer];
        let layer = new.layers().with_name(&old_layer.name)?;
        let (kind, id) = (new.layers()[layer].kind, self.to);
        match self.from.anchor {
            Anchor::Tokens(_) if kind != old_layer.kind => None,
            Anchor::Tokens(range) => {
                // An attribute belongs to just one span, whereas a case of spans may grow.
                let range = match old_layer.attribute_of {
                    Some(_) => self.same_range(range)?,
                    None => self.continuation.place_of(range)?.tokens_around(id)?,
                };
                Some(new.kind(layer).site_on(&new.sentence_state(id), range, layer))
            }
            Anchor::Sentence | Anchor::Token(_) if kind.lies_on_spans() => None,
            Anchor::Sentence => new.site_for_token(id, 0, layer),
            Anchor::Token(token) => {
                new.site_for_token(id, self.continuation.token_in(id, token.into())?, layer)
            }
        }
    }

    fn same_range(&self, range: TokenRange) -> Option<TokenRange> {
        self.continuation.place_of(range)?.exact_tokens(self.to)
    }

    fn same_head(&self, head: Head) -> Option<Head> {
        head.moved(|token| self.continuation.token_in(self.to, token))
    }

    fn wants_another_look(
        &self,
        new: &Adjudication,
        site: Site,
        ruling: &Ruling,
        moved: &Ruling,
    ) -> bool {
        let candidates_changed =
            offers(self.old, self.from, |head| self.same_head(head)) != offers(new, site, Some);
        let decided = moved.choice.clone().map(|it| new.rulings().mapped_choice(site.layer, it));
        let majority_is_gone =
            ruling.stamp.method == Method::Vote && majority::known_at(new, site) != decided;
        let word_changed = words_of(self.old, self.from, ruling) != words_of(new, site, moved);
        !self.continuation.successor.is_sure
            || candidates_changed
            || majority_is_gone
            || word_changed
            || self.loses_a_part_of(ruling)
    }
}

/// Those of the site, and of each decided span, which may reach beyond it.
fn words_of(state: &Adjudication, site: Site, ruling: &Ruling) -> Vec<String> {
    let spans = ruling.choice.iter().flat_map(Choice::spans).map(|span| span.tokens);
    let sentence = state.corpus.sentence(site.sentence);
    [state.shown_tokens(site)].into_iter().chain(spans).map(|it| sentence.words(it)).collect()
}

/// The candidates at `site` in terms that hold across corpora: a name, and a head in the new sentence.
fn offers(
    state: &Adjudication,
    site: Site,
    head_now: impl Fn(Head) -> Option<Head>,
) -> BTreeSet<(String, Option<Option<Head>>)> {
    let offer = |choice: Choice| {
        let name = match choice.label() {
            Some(label) => state.labels(site.layer).name(label).to_owned(),
            None => state.short_name(site, &choice),
        };
        (name, choice.head().map(&head_now))
    };
    candidates(&state.corpus, site).into_iter().map(|candidate| offer(candidate.choice)).collect()
}
