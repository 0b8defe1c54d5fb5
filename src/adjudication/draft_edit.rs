//! An edit that is being put together, ruling by ruling.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::candidate_labels;
use super::choice::{Choice, InvalidChoice};
use super::kinds::features::BundleComparison;
use super::ruling::{Change, Edit, Method, Ruling, SignedSpan, Stamp};
use super::site::Site;
use super::span_edits::TypedSpan;
use super::span_set::SpanSet;
use super::state::Adjudication;
use super::team;
use super::{signed, span_authors};
use crate::corpus::features::{FeatureBundle, FeatureName, FeatureValue};
use crate::corpus::{Label, Span, TooManyLabels, ValueParts};

pub struct DraftEdit<'a> {
    /// It gains the labels that are new, and nothing else.
    pub state: &'a mut Adjudication,
    rulings: BTreeMap<Site, Ruling>,
    /// The sites whose label this very edit has chosen.
    labelled: BTreeSet<Site>,
    /// The sites at which this very edit has chosen anything, even what stood there already.
    chosen: BTreeSet<Site>,
}

impl<'a> DraftEdit<'a> {
    pub fn new(state: &'a mut Adjudication) -> Self {
        Self { state, rulings: BTreeMap::new(), labelled: BTreeSet::new(), chosen: BTreeSet::new() }
    }

    fn ruling(&mut self, site: Site) -> &mut Ruling {
        self.rulings
            .entry(site)
            .or_insert_with(|| self.state.ruling(site).cloned().unwrap_or_default())
    }

    pub fn choose(&mut self, site: Site, choice: Choice) {
        let kind = self.state.kind(site.layer);
        self.chosen.insert(site);
        if choice.label().is_some() {
            self.labelled.insert(site);
        }
        let sentence = self.state.sentence_state(site.sentence);
        for (other, kept) in kind.displaced_by(&sentence, site, &choice) {
            self.ruling(other).choice = kept;
        }
        let mut earlier = self.ruling(site).choice.take();
        if !self.labelled.contains(&site) {
            earlier
                .take_if(|earlier| kind.outdates(&self.state.cases.conventions, earlier, &choice));
        }
        self.reopen(site);
        self.ruling(site).choice = Some(match earlier {
            Some(earlier) => kind.combine(earlier, choice),
            None => choice,
        });
    }

    pub fn choose_typed(&mut self, site: Site, typed: &str) -> Result<(), InvalidChoice> {
        let kind = self.state.kind(site.layer);
        let name = kind.spelling(self.state.labels(site.layer), typed)?;
        let label = self.state.intern(site.layer, &name)?;
        let sentence = self.state.sentence_state(site.sentence);
        self.choose(site, kind.choice_with_label(&sentence, site, label));
        Ok(())
    }

    pub fn choose_spans(&mut self, site: Site, typed: &[TypedSpan]) -> Result<(), InvalidChoice> {
        let kind = self.state.kind(site.layer);
        let mut spans = Vec::new();
        for TypedSpan { tokens, label } in typed {
            let name = kind.spelling(self.state.labels(site.layer), label)?;
            spans.push(Span { tokens: *tokens, label: self.state.intern(site.layer, &name)? });
        }
        let spans = SpanSet::new(spans);
        kind.check_spans(&self.state.sentence_state(site.sentence), site, &spans)?;
        self.choose(site, Choice::Spans(spans));
        Ok(())
    }

    /// Changes the decided bundle if there is one. Else the case stays open until every disputed
    /// feature is decided.
    pub fn choose_features(
        &mut self,
        site: Site,
        features: &[(FeatureName, FeatureValue)],
    ) -> Result<(), InvalidChoice> {
        if self.state.layers()[site.layer].kind.parts() != Some(ValueParts::Features) {
            return Err(InvalidChoice::NoFeatures);
        }
        let decided_bundle = self.ruling(site).choice.as_ref().and_then(Choice::label);
        let bundle = if let Some(label) = decided_bundle {
            let bundle = FeatureBundle::parse(self.state.labels(site.layer).name(label));
            Some(bundle.with(features.iter().cloned()))
        } else {
            let sentence = self.state.corpus.sentence(site.sentence);
            let comparison = BundleComparison::at(sentence, self.state.labels(site.layer), site);
            self.ruling(site).in_conflict = false;
            let decided = &mut self.ruling(site).single_features;
            decided.extend(features.iter().cloned());
            comparison.completed_by(decided)
        };
        if let Some(bundle) = bundle {
            let label = self.state.intern(site.layer, &bundle.to_string())?;
            self.choose(site, Choice::Label(label));
        }
        Ok(())
    }

    pub fn reopen(&mut self, site: Site) {
        let ruling = self.ruling(site);
        ruling.choice = None;
        ruling.single_features.clear();
        ruling.stale = false;
        ruling.in_conflict = false;
    }

    /// A new flag takes all the annotators' labels to be acceptable.
    pub fn set_debatable(&mut self, site: Site, debatable: bool) {
        let acceptable =
            if debatable { candidate_labels(&self.state.corpus, site) } else { Vec::new() };
        let ruling = self.ruling(site);
        if ruling.debatable != debatable {
            ruling.debatable = debatable;
            ruling.acceptable = acceptable;
        }
    }

    pub fn toggle_acceptable(&mut self, site: Site, label: Label) {
        let ruling = self.ruling(site);
        ruling.debatable = true;
        if ruling.acceptable.contains(&label) {
            ruling.acceptable.retain(|&other| other != label);
        } else {
            ruling.acceptable.push(label);
        }
    }

    pub fn set_note(&mut self, site: Site, note: &str) {
        note.trim().clone_into(&mut self.ruling(site).note);
    }

    /// The changes in reading order, without those that change nothing.
    pub fn finish(mut self, stamp: &Stamp) -> Result<Edit, TooManyLabels> {
        // Only a person ends a conflict.
        if !stamp.method.is_by_person() {
            self.rulings.retain(|&site, _| !self.state.is_in_conflict(site));
        }
        let edited: BTreeSet<Site> = self.rulings.keys().copied().collect();
        for (&site, ruling) in &mut self.rulings {
            let before = self.state.ruling(site);
            let is_confirmed_by_person = self.chosen.contains(&site)
                && stamp.method.is_by_person()
                && !ruling.stamp.method.is_by_person();
            // A later flag or note does not make its author the one who decided.
            if is_confirmed_by_person
                || before.is_none_or(|before| decides_otherwise(before, ruling))
            {
                ruling.stamp = stamp.clone();
                ruling.merged_decisions.clear();
                let earlier = earlier_spans(self.state, site, &edited, self.chosen.contains(&site));
                span_authors::sign(ruling, earlier);
            }
            if stamp.method == Method::Model {
                ruling.model_choice = ruling.choice.clone();
            }
            sign_remarks(ruling, before, stamp);
        }
        team::end_conflicts_of_spans(self.state, &mut self.rulings)?;
        let mut changes = Vec::new();
        for (site, ruling) in self.rulings {
            let before = self.state.ruling(site);
            let after = if ruling.is_empty() { None } else { Some(ruling) };
            if before != after.as_ref() {
                changes.push(Change { site, before: before.cloned(), after });
            }
        }
        Ok(Edit { changes })
    }
}

/// The spans that keep their authors if they still stand at `site`: its own, and those of the
/// `edited` sites inside it. Whoever chooses a span of a vote or a model makes it their own.
fn earlier_spans(
    state: &Adjudication,
    site: Site,
    edited: &BTreeSet<Site>,
    is_chosen: bool,
) -> Vec<SignedSpan> {
    let mut earlier = Vec::new();
    if state.layers()[site.layer].kind.lies_on_spans() {
        for (other, ruling) in state.rulings().in_sentence(site.sentence) {
            if other.layer == site.layer
                && site.tokens().contains(other.tokens())
                && edited.contains(&other)
            {
                earlier.extend(span_authors::of_ruling(other, ruling));
            }
        }
    }
    earlier.retain(|signed| !is_chosen || signed.stamp.method.is_by_person());
    earlier
}

/// What is new in the flag and the note becomes the editor's, and the rest keeps its authors.
fn sign_remarks(ruling: &mut Ruling, before: Option<&Ruling>, editor: &Stamp) {
    let mut flags = before.map(Ruling::flags).unwrap_or_default();
    let mut notes = before.map(Ruling::notes).unwrap_or_default();
    if ruling.debatable {
        flags = signed::flags_after_editing(&flags, &ruling.acceptable, &editor.signature());
    } else {
        flags.clear();
    }
    if signed::text_of(&notes) != ruling.note {
        notes = signed::notes_after_editing(&notes, &ruling.note, &editor.signature());
    }
    ruling.set_remarks(flags, notes);
}

fn decides_otherwise(before: &Ruling, after: &Ruling) -> bool {
    before.in_conflict != after.in_conflict
        || before.choice != after.choice
        || before.single_features != after.single_features
        || before.stale != after.stale
}
