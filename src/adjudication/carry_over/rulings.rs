//! Moves each ruling to its site in the new corpus, and marks those that want another look.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::successors::{Continuation, Successor, continuations, ranges_in_same_text};
use crate::adjudication::candidates::candidates;
use crate::adjudication::choice::Choice;
use crate::adjudication::ruling::{Edit, Method, Ruling};
use crate::adjudication::signed::Note;
use crate::adjudication::site::{Anchor, Site};
use crate::adjudication::state::Adjudication;
use crate::adjudication::{majority, team};
use crate::corpus::{
    Corpus, Head, Label, Sentence, SentenceId, Span, TokenRange, Tokenisation, TooManyLabels,
};

#[derive(Debug, Default)]
pub struct CarriedOver {
    pub kept: usize,
    /// Of those kept, newly marked for another look.
    pub stale: usize,
    /// Sites of the old corpus that the new one lacks.
    pub lost: Vec<Site>,
    /// Old sentences whose picked tokenisation gives way to another, which all annotators now have.
    pub overtaken_picks: Vec<SentenceId>,
}

/// Gives `new`, which has no rulings yet, those of `old`.
pub fn carry_over(
    old: &Adjudication,
    new: &mut Adjudication,
) -> Result<CarriedOver, TooManyLabels> {
    let has_rulings = |id| old.rulings().in_sentence(id).next().is_some();
    let continuations = continuations(&old.whole_corpus, &new.whole_corpus, has_rulings);
    let mut report = CarriedOver::default();
    let mut moved_rulings: BTreeMap<Site, Ruling> = BTreeMap::new();
    for (from, ruling) in old.rulings().iter() {
        let has_the_site = |continuation: &&Continuation| {
            from.anchor == Anchor::Sentence
                || from.tokens().indices().any(|token| continuation.tokens[token].is_some())
        };
        let Some(&Continuation { successor, ref tokens }) =
            continuations[from.sentence.index()].iter().find(has_the_site)
        else {
            // A model's decision that was taken back is only a record, and no loss.
            if ruling.has_decision() || ruling.has_remark() {
                report.lost.push(from);
            }
            continue;
        };
        let moving = Move { old, from, successor, tokens };
        if let Some((site, moved)) = moving.ruling_in(new, ruling)? {
            report.kept += 1;
            report.stale += usize::from(moved.stale && !ruling.stale);
            // Two copies of a text that were apart can become one passage.
            let ruling = match moved_rulings.remove(&site) {
                Some(other) => joined(new, site, other, moved)?,
                None => moved,
            };
            moved_rulings.insert(site, ruling);
            continue;
        }
        // A pick between tokenisations is no loss once the annotators split the sentence alike.
        let (before, now) = (old.corpus.sentence(from.sentence), new.corpus.sentence(successor.id));
        let dispute_is_gone = from.is_tokenisation() && now.tokenisations.is_empty();
        if !dispute_is_gone || ruling.has_remark() {
            report.lost.push(from);
        } else if let Some(picked) = old.sentence_state(from.sentence).picked
            && !is_sentence_of(now, before, picked)
        {
            report.overtaken_picks.push(from.sentence);
        }
    }
    new.apply(&Edit::setting(moved_rulings));
    Ok(report)
}

/// The later decision stands. An earlier one that differs is kept in the note, for another look.
fn joined(
    state: &mut Adjudication,
    site: Site,
    one: Ruling,
    other: Ruling,
) -> Result<Ruling, TooManyLabels> {
    let rank = |ruling: &Ruling| (ruling.choice.is_some(), ruling.has_decision(), ruling.stamp.at);
    let (mut standing, earlier) =
        if rank(&one) > rank(&other) { (one, other) } else { (other, one) };
    let mut notes = [standing.notes(), earlier.notes()].concat();
    let flags = [standing.flags(), earlier.flags()].concat();
    if standing.in_conflict || earlier.in_conflict {
        let decisions = [earlier.decisions(), standing.decisions()].concat();
        standing.set_remarks(flags, notes);
        team::settle(state, site, &mut standing, decisions)?;
        standing.stale |= !standing.in_conflict;
        return Ok(standing);
    }
    // What stands is no longer just what a merge had brought together.
    standing.merged_decisions.clear();
    if let (Some(one), Some(other)) = (&standing.choice, &earlier.choice)
        && let Some(both) = state.kind(site.layer).united(one, other)
    {
        // A new annotator's long span has made one case of two, and both decisions hold.
        standing.choice = Some(both);
        standing.stale = true;
    } else if let Some(choice) = &earlier.choice
        && standing.choice != earlier.choice
    {
        let text = format!("Also decided as {}.", state.describe(site, choice));
        notes.push(Note { signature: earlier.stamp.signature(), text });
        standing.stale = true;
    }
    standing.stale |= earlier.stale || !earlier.single_features.is_empty();
    standing.set_remarks(flags, notes);
    Ok(standing)
}

/// Whether `now` has just the tokens of one of the sentences in that version of `before`.
fn is_sentence_of(now: &Sentence, before: &Sentence, version: &Tokenisation) -> bool {
    version
        .sentences()
        .any(|tokens| tokens.iter().map(|&token| &before.forms[usize::from(token)]).eq(&now.forms))
}

/// One site on its way from the old corpus to the new.
struct Move<'a> {
    old: &'a Adjudication,
    from: Site,
    successor: Successor,
    /// Each old token's index in the new sentence.
    tokens: &'a [Option<usize>],
}

impl Move<'_> {
    fn ruling_in(
        &self,
        new: &mut Adjudication,
        ruling: &Ruling,
    ) -> Result<Option<(Site, Ruling)>, TooManyLabels> {
        let Some(site) = self.site_in(new) else { return Ok(None) };
        let mut moved = ruling.clone();
        let of_flags = moved.signed_flags.iter_mut().flat_map(|flag| &mut flag.acceptable);
        for label in moved.acceptable.iter_mut().chain(of_flags) {
            *label = new.intern(site.layer, self.old.labels(self.from.layer).name(*label))?;
        }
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

    fn same_choice(
        &self,
        new: &mut Adjudication,
        site: Site,
        choice: Option<Choice>,
    ) -> Result<Option<Choice>, TooManyLabels> {
        let corpus = Arc::clone(&new.corpus);
        let mut same_label =
            |label: Label| new.intern(site.layer, self.old.labels(self.from.layer).name(label));
        Ok(match choice {
            Some(Choice::Spans(set)) => {
                let mut spans = Vec::new();
                for span in set.spans() {
                    let Some(tokens) = self.same_range(&corpus, span.tokens) else {
                        return Ok(None);
                    };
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
                let before = self.old.corpus.sentence(self.from.sentence);
                let picked = &before.tokenisations[usize::from(picked)];
                let same = same_version(before, picked, corpus.sentence(site.sentence));
                same.map(|same| Choice::Tokenisation(same as u16))
            }
        })
    }

    fn site_in(&self, new: &Adjudication) -> Option<Site> {
        let layer = new.layers().with_name(&self.old.layers()[self.from.layer].name)?;
        let kind = new.layers()[layer].kind;
        let id = self.successor.id;
        match self.from.anchor {
            Anchor::Tokens(_) if kind != self.old.layers()[self.from.layer].kind => None,
            Anchor::Tokens(range) => {
                let range = self.same_range(&new.corpus, range)?;
                Some(new.kind(layer).site_on(&new.sentence_state(id), range, layer))
            }
            Anchor::Sentence | Anchor::Token(_) if kind.lies_on_spans() => None,
            Anchor::Sentence => new.site_for_token(id, 0, layer),
            Anchor::Token(token) => new.site_for_token(id, self.tokens[usize::from(token)]?, layer),
        }
    }

    fn same_range(&self, new: &Corpus, range: TokenRange) -> Option<TokenRange> {
        let before = self.old.corpus.sentence(self.from.sentence);
        match ranges_in_same_text(before, new.sentence(self.successor.id)) {
            Some(ranges) => Some(ranges[range.first()].joined_with(ranges[range.last()])),
            None => range.moved(|token| self.tokens[token]),
        }
    }

    fn same_head(&self, head: Head) -> Option<Head> {
        head.moved(|token| self.tokens[token])
    }

    fn wants_another_look(
        &self,
        new: &Adjudication,
        site: Site,
        ruling: &Ruling,
        moved: &Ruling,
    ) -> bool {
        let has_head = |ruling: &Ruling| ruling.choice.as_ref().and_then(Choice::head).is_some();
        let candidates_changed =
            offers(self.old, self.from, |head| self.same_head(head)) != offers(new, site, Some);
        let decided = moved.choice.clone().map(|it| new.rulings().mapped_choice(site.layer, it));
        let majority_is_gone =
            ruling.stamp.method == Method::Vote && majority::at(&new.corpus, site) != decided;
        let word_changed = words_of(self.old, self.from) != words_of(new, site);
        let head_is_gone = has_head(ruling) && !has_head(moved);
        !self.successor.is_sure
            || candidates_changed
            || majority_is_gone
            || word_changed
            || head_is_gone
    }
}

fn words_of(state: &Adjudication, site: Site) -> String {
    state.corpus.sentence(site.sentence).words(state.shown_tokens(site))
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

/// The version of `now` with the tokens and sentences of `picked`, if need be in another case.
fn same_version(before: &Sentence, picked: &Tokenisation, now: &Sentence) -> Option<usize> {
    let spellings: [fn(&str) -> String; 2] = [str::to_owned, str::to_lowercase];
    spellings.into_iter().find_map(|spelt| {
        let sentences_of = |sentence: &Sentence, version: &Tokenisation| -> Vec<Vec<String>> {
            let form = |&token: &u16| spelt(&sentence.forms[usize::from(token)]);
            version.sentences().map(|tokens| tokens.iter().map(form).collect()).collect()
        };
        let wanted = sentences_of(before, picked);
        now.tokenisations.iter().position(|version| sentences_of(now, version) == wanted)
    })
}
