//! Decisions that came with the annotators' files: another tool's curation, one of our exports, or gold.

use std::collections::BTreeMap;

use super::choice::Choice;
use super::ruling::{Edit, Ruling, Stamp};
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::{
    Annotation, AnnotatorId, Corpus, LayerId, Remark, Role, SentenceId, TokenLabels,
};

#[derive(Debug, Default)]
pub struct Curation {
    results: Vec<(SentenceId, TokenLabels)>,
    remarks: Vec<(SentenceId, Remark)>,
}

impl Curation {
    /// An import leaves them in its sentences' results and remarks.
    pub fn take_from(corpus: &mut Corpus) -> Self {
        let mut curation = Self::default();
        for (id, sentence) in (0..).map(SentenceId).zip(&mut corpus.sentences) {
            curation.results.extend(sentence.result.take().map(|result| (id, *result)));
            curation.remarks.extend(sentence.remarks.drain(..).map(|remark| (id, remark)));
        }
        curation
    }

    pub fn add_result(&mut self, id: SentenceId, result: TokenLabels) {
        self.results.push((id, result));
    }

    pub fn add_remark(&mut self, id: SentenceId, remark: Remark) {
        self.remarks.push((id, remark));
    }

    pub fn is_empty(&self) -> bool {
        self.results.is_empty() && self.remarks.is_empty()
    }

    /// Decides each case that the curator has a value for, and whatever else the curator changed.
    /// A site that has a ruling keeps it.
    pub fn apply_to(&self, state: &mut Adjudication, stamp: &Stamp) {
        let before = state.clone();
        state.apply(&self.decisions(state, stamp));
        self.apply_remarks(state, &before, stamp);
    }

    fn decisions(&self, state: &Adjudication, stamp: &Stamp) -> Edit {
        let (mut rulings, mut layers) = (Vec::new(), state.corpus.layers_in_use());
        layers.retain(|&layer| state.layers()[layer].kind.has_labels());
        for (id, labels) in &self.results {
            // The kinds read a vote from an annotation, and do not ask whose it is.
            let curated = Annotation { annotator: AnnotatorId(0), labels: labels.clone() };
            let sentence_state = state.sentence_state(*id);
            let on_layer =
                |&layer| state.kind(layer).decisions_for(&sentence_state, layer, &curated);
            for (site, choice) in layers.iter().flat_map(on_layer) {
                // An open case has in its result what the annotators agree on, be it a half or a fault.
                let is_news = state.standing(site).whole_or_partial().as_ref() != Some(&choice);
                if is_news && state.ruling(site).is_none() {
                    rulings.push((site, Ruling::of_choice(choice, stamp)));
                }
            }
        }
        Edit::setting(rulings)
    }

    fn apply_remarks(&self, state: &mut Adjudication, before: &Adjudication, stamp: &Stamp) {
        let mut rulings = BTreeMap::new();
        for (id, remark) in &self.remarks {
            let site = state.site_for_token(*id, remark.token.into(), remark.layer);
            let Some(site) = site else { continue };
            if before.ruling(site).is_some() || !remark.debatable && remark.note.is_empty() {
                continue;
            }
            let unruled = || Ruling { stamp: stamp.clone(), ..Ruling::default() };
            let ruling = rulings
                .entry(site)
                .or_insert_with(|| state.ruling(site).cloned().unwrap_or_else(unruled));
            // A table repeats a remark on each span of its case.
            if remark.debatable && !ruling.debatable {
                (ruling.debatable, ruling.acceptable) = (true, remark.acceptable.clone());
            }
            if !ruling.note.contains(&remark.note) {
                ruling.note = format!("{}\n{}", ruling.note, remark.note).trim().to_owned();
            }
        }
        state.apply(&Edit::setting(rulings));
    }
}

/// What the gold would decide. Of several, the first that has something to say at a site counts.
/// `state` only gains the labels that are new.
pub fn gold_as_decisions(state: &mut Adjudication, stamp: &Stamp) -> Edit {
    let everyone = state.learn_labels_of_others();
    let mut decided = state.clone();
    let mut edit = Edit::default();
    for gold in everyone.annotators_with(Role::Gold) {
        let mut curation = Curation::default();
        for (id, sentence) in everyone.iter() {
            if let Some(own) = sentence.annotation_by(gold) {
                curation.add_result(id, own.labels.clone());
            }
        }
        let stamp = Stamp { by: everyone.annotator(gold).into(), ..stamp.clone() };
        // The tokenisation comes first, since it settles which tokens there are to decide.
        let picks = picks_of(gold, &everyone, &decided, &stamp);
        decided.apply(&picks);
        let decisions = curation.decisions(&decided, &stamp);
        decided.apply(&decisions);
        edit.changes.extend(picks.changes.into_iter().chain(decisions.changes));
    }
    edit
}

fn picks_of(gold: AnnotatorId, everyone: &Corpus, state: &Adjudication, stamp: &Stamp) -> Edit {
    let mut picks = Vec::new();
    for (id, sentence) in everyone.iter() {
        let site = Site::on_sentence(id, LayerId::TOKENISATION);
        if let Some(version) = sentence.tokenisations.iter().position(|it| it.is_by(gold))
            && state.ruling(site).is_none()
        {
            picks.push((site, Ruling::of_choice(Choice::Tokenisation(version as u16), stamp)));
        }
    }
    Edit::setting(picks)
}
