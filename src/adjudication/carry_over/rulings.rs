//! Moves every ruling to its site in the new corpus, and joins those that meet there.

use std::collections::BTreeMap;

use super::continuations::continuations;
use super::moving::Move;
use crate::adjudication::ruling::{Edit, Ruling};
use crate::adjudication::signed::Note;
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::adjudication::{span_authors, team};
use crate::corpus::{Sentence, SentenceId, Tokenisation, TooManyLabels};
use crate::words::listed;

#[derive(Debug, Default)]
pub struct CarriedOver {
    pub kept: usize,
    /// Of those kept, newly marked for another look.
    pub stale: usize,
    /// Sites of the old corpus that the new one lacks.
    pub lost: Vec<Site>,
    /// Old sites that keep their ruling, but for a head or the edge of a span, whose word is gone.
    pub partly_lost: Vec<Site>,
    /// Old sentences whose picked tokenisation gives way to another, which all annotators now have.
    pub overtaken_picks: Vec<SentenceId>,
}

impl CarriedOver {
    /// What could not be kept of the rulings that were, in sentences.
    pub fn describe_partial_losses(&self, old: &Adjudication) -> Vec<String> {
        let mut lines = Vec::new();
        let places = listed(self.partly_lost.iter().map(|&site| old.describe_place(site)));
        if !places.is_empty() {
            lines.push(format!("Kept only in part, since the head or a word at the edge of the span is gone: {places}."));
        }
        let overtaken = listed(self.overtaken_picks.iter().map(|id| id.number()));
        if !overtaken.is_empty() {
            lines.push(format!(
            "All annotators now split these sentences alike, and not as was picked: {overtaken}."
        ));
        }
        lines
    }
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
        let continuation = continuations[from.sentence.index()].as_ref();
        let Some(moving) = continuation.and_then(|it| Move::of(old, from, it)) else {
            // A model's decision that was taken back is only a record, and no loss.
            if !ruling.decisions().is_empty() || ruling.has_remark() {
                report.lost.push(from);
            }
            continue;
        };
        if let Some((site, moved)) = moving.ruling_in(new, ruling)? {
            report.kept += 1;
            report.stale += usize::from(moved.stale && !ruling.stale);
            if moving.loses_a_part_of(ruling) {
                report.partly_lost.push(from);
            }
            // A long span can make one case of two, and two copies of a text can become one passage.
            let ruling = match moved_rulings.remove(&site) {
                Some(other) => joined(new, site, other, moved)?,
                None => moved,
            };
            moved_rulings.insert(site, ruling);
            continue;
        }
        // A pick between tokenisations is no loss once the annotators split the sentence alike.
        let (before, now) = (old.corpus.sentence(from.sentence), new.corpus.sentence(moving.to));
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

/// Spans stand side by side, each with its author. Of other decisions that differ, a person's
/// stands before any other and then the later. The other is kept in the note, for another look.
fn joined(
    state: &mut Adjudication,
    site: Site,
    one: Ruling,
    other: Ruling,
) -> Result<Ruling, TooManyLabels> {
    let rank =
        |it: &Ruling| (it.is_by_person(), it.choice.is_some(), it.has_decision(), it.stamp.at);
    let (mut standing, earlier) =
        if rank(&one) > rank(&other) { (one, other) } else { (other, one) };
    let mut notes = [standing.notes(), earlier.notes()].concat();
    let flags = [standing.flags(), earlier.flags()].concat();
    let decisions = [earlier.decisions(), standing.decisions()].concat();
    let united = standing.choice.as_ref().zip(earlier.choice.as_ref());
    let united = united.and_then(|(one, other)| state.kind(site.layer).united(one, other));
    let are_alike = standing.decision().has_value_of(&earlier.decision());
    if standing.in_conflict || earlier.in_conflict {
        team::settle(state, site, &mut standing, decisions)?;
        standing.stale |= !standing.in_conflict;
    } else if let Some(both) = united {
        let signed = [&standing, &earlier].map(|it| span_authors::of_ruling(site, it)).concat();
        standing.merged_decisions.clear();
        (standing.choice, standing.stale) = (Some(both), true);
        standing.signed_spans = span_authors::in_order(signed);
    } else if are_alike && earlier.has_decision() && earlier.stamp.by != standing.stamp.by {
        standing.merged_decisions = decisions;
    } else if earlier.has_decision() && !are_alike {
        let value = team::conflicts::describe_value(state, site, &earlier.decision());
        let text = format!("Also decided as {value}.");
        notes.push(Note { signature: earlier.stamp.signature(), text });
        standing.stale = true;
    }
    standing.stale |= earlier.stale;
    if !standing.in_conflict {
        for decision in &mut standing.merged_decisions {
            decision.stale = standing.stale;
        }
    }
    standing.set_remarks(flags, notes);
    Ok(standing)
}

/// Whether `now` has just the tokens of one of the sentences in that version of `before`.
fn is_sentence_of(now: &Sentence, before: &Sentence, version: &Tokenisation) -> bool {
    version
        .sentences()
        .any(|tokens| tokens.iter().map(|&token| &before.forms[usize::from(token)]).eq(&now.forms))
}
