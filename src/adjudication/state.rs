//! A corpus, its cases and the rulings so far: what is decided and what is still open.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::adviser_setup::AdviserSetup;
use super::case::Case;
use super::cases::{Cases, SwitchedOff};
use super::choice::{Choice, Standing};
use super::guideline::{Guideline, Tagset};
use super::kinds::{self, Kind, SentenceState};
use super::ruling::{Edit, Ruling};
use super::rulings::Rulings;
use super::setup::SetupChange;
use super::site::{Anchor, Site};
use crate::corpus::{
    Corpus, Label, LabelSet, LayerId, Layers, SentenceId, TokenRange, TooManyLabels, Unit,
    mapped_value,
};

/// So many words tell a text from others, and still fit in a line of a list.
const MOST_TOKENS_QUOTED: usize = 8;

/// A clone copies pointers only, so background jobs work on snapshots.
#[derive(Debug, Clone)]
pub struct Adjudication {
    /// Without the excluded annotators.
    pub corpus: Arc<Corpus>,
    /// With them: this is what a project stores and updates.
    pub whole_corpus: Arc<Corpus>,
    pub cases: Arc<Cases>,
    /// The corpus's layers with the labels that only the adjudicator has used, once there are any.
    extended_layers: Option<Arc<Layers>>,

    rulings: Rulings,
    /// Of `cases` only.
    open_count: usize,
    /// Sites that were no cases, but that a decision has left without a whole value, or a merge in conflict.
    unfinished: Arc<BTreeSet<Site>>,
    open_by_group: Arc<Vec<u32>>,
    guideline: Arc<Guideline>,
    adviser_setup: AdviserSetup,
    revision: u64,
}

impl Adjudication {
    pub fn new(corpus: Arc<Corpus>) -> Self {
        Self::without_layers(corpus, SwitchedOff::new())
    }

    pub fn without_layers(corpus: Arc<Corpus>, switched_off: SwitchedOff) -> Self {
        Self::without_layers_and_annotators(corpus, switched_off, &[])
    }

    pub fn without_layers_and_annotators(
        whole_corpus: Arc<Corpus>,
        switched_off: SwitchedOff,
        excluded: &[String],
    ) -> Self {
        let corpus = if excluded.is_empty() {
            Arc::clone(&whole_corpus)
        } else {
            Arc::new(whole_corpus.without_annotators(excluded))
        };
        let cases = Cases::find(&corpus, switched_off);
        let group_sizes = cases.groups.iter().map(|it| it.members.len() as u32).collect();
        Self {
            extended_layers: None,

            rulings: Rulings::none(corpus.sentences.len()),
            open_count: cases.all.len(),
            unfinished: Arc::default(),
            open_by_group: Arc::new(group_sizes),
            guideline: Arc::default(),
            adviser_setup: AdviserSetup::default(),
            revision: 0,
            cases: Arc::new(cases),
            whole_corpus,
            corpus,
        }
    }

    /// As it was before anything was decided, but with the same labels.
    pub fn without_rulings(&self) -> Self {
        let mut blank = self.clone();
        blank.apply(&Edit::setting(self.rulings.iter().map(|(site, _)| (site, None))));
        blank
    }

    pub fn layers(&self) -> &Layers {
        self.extended_layers.as_deref().unwrap_or(&self.corpus.layers)
    }

    pub fn labels(&self, layer: LayerId) -> &LabelSet {
        &self.layers()[layer].labels
    }

    pub fn kind(&self, layer: LayerId) -> &'static dyn Kind {
        kinds::of(&self.corpus, layer)
    }

    pub fn intern(&mut self, layer: LayerId, name: &str) -> Result<Label, TooManyLabels> {
        if let Some(label) = self.labels(layer).get(name) {
            return Ok(label);
        }
        let layers =
            self.extended_layers.get_or_insert_with(|| Arc::new(self.corpus.layers.clone()));
        let own = &mut Arc::make_mut(layers)[layer];
        let label = own.intern(name)?;
        // A label that the maps have taken from everyone comes back here, with a decision.
        let mapped = mapped_value(self.corpus.label_maps(), own, None, name);
        if mapped != name {
            self.rulings.map_label(layer, label, own.intern(&mapped)?);
        }
        Ok(label)
    }

    /// The whole corpus with gold, models and results as its last annotators.
    pub fn everyone(&self) -> Corpus {
        self.whole_corpus.with_others_as_annotators(self.layers())
    }

    /// Gives the state the labels that only gold, models and results have, and returns everyone's work.
    pub(super) fn learn_labels_of_others(&mut self) -> Corpus {
        let everyone = self.everyone();
        self.extended_layers = Some(Arc::new(everyone.layers.clone()));
        everyone
    }

    pub fn guideline(&self) -> &Guideline {
        &self.guideline
    }

    pub fn set_guideline(&mut self, guideline: Guideline) {
        if guideline != *self.guideline {
            self.guideline = Arc::new(guideline);
            self.revision += 1;
        }
    }

    pub fn adviser_setup(&self) -> &AdviserSetup {
        &self.adviser_setup
    }

    pub fn set_adviser_setup(&mut self, setup: AdviserSetup) {
        self.adviser_setup = setup;
        self.revision += 1;
    }

    /// Where it changes who is excluded, all cases are found anew, which takes a while.
    pub fn apply_setup(&mut self, change: &SetupChange) {
        if let Some(excluded) = &change.excluded {
            let (corpus, switched_off) =
                (Arc::clone(&self.whole_corpus), self.cases.switched_off.clone());
            let all_rulings =
                Edit::setting(self.rulings.iter().map(|(site, it)| (site, it.clone())));
            *self = Self {
                extended_layers: self.extended_layers.take(),
                rulings: self.rulings.emptied(),
                guideline: Arc::clone(&self.guideline),
                adviser_setup: self.adviser_setup.clone(),
                revision: self.revision,
                ..Self::without_layers_and_annotators(corpus, switched_off, excluded)
            };
            self.apply(&all_rulings);
        }
        if !change.guideline.is_empty() {
            self.set_guideline(change.applied_to(self.guideline().clone()));
        }
    }

    pub fn tagset(&self, layer: LayerId) -> Option<&Tagset> {
        self.guideline.tagset_of(&self.corpus.layers[layer])
    }

    /// Grows with every edit and every change to the guideline, so that what is derived knows when it is old.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The site of `layer` that stands for a token, if the corpus has that token and such a site.
    pub fn site_for_token(&self, id: SentenceId, token: usize, layer: LayerId) -> Option<Site> {
        let sentence = self.corpus.sentences.get(id.index())?;
        if token >= sentence.len() {
            return None;
        }
        self.kind(layer).site_for_token(&self.sentence_state(id), token, layer)
    }

    /// Whether `site`, which came from a file, is one of this corpus.
    pub fn contains(&self, site: Site) -> bool {
        let Some(sentence) = self.corpus.sentences.get(site.sentence.index()) else { return false };
        let kind = self.layers()[site.layer].kind;
        match site.anchor {
            Anchor::Sentence => kind.unit() == Unit::Text,
            Anchor::Token(token) => kind.labels_each_token() && usize::from(token) < sentence.len(),
            Anchor::Tokens(range) => kind.lies_on_spans() && range.fits(sentence.len()),
        }
    }

    pub fn rulings(&self) -> &Rulings {
        &self.rulings
    }

    pub fn ruling(&self, site: Site) -> Option<&Ruling> {
        self.rulings.get(site)
    }

    pub fn choice(&self, site: Site) -> Option<Choice> {
        self.rulings.choice(site)
    }

    /// What stands at `site`, if a person has decided it and it wants no other look.
    pub fn persons_decision(&self, site: Site) -> Option<Choice> {
        let ruling = self.ruling(site)?;
        if ruling.choice.is_none() || ruling.stale || !ruling.stamp.method.is_by_person() {
            return None;
        }
        self.standing(site).whole()
    }

    /// Whether anything is decided at `site`, be it only a part of the value.
    pub fn has_decision(&self, site: Site) -> bool {
        self.ruling(site).is_some_and(Ruling::has_decision)
    }

    /// Whether a vote, a model or a rule may decide `site`.
    pub fn is_open_and_untouched(&self, site: Site) -> bool {
        !self.is_touched(site, Ruling::has_decision) && self.is_open(site)
    }

    /// Whether nobody but a model has decided any of `site`, be it a case or not.
    pub fn is_left_to_a_model(&self, site: Site) -> bool {
        !self.is_touched(site, |ruling| ruling.has_decision() && !ruling.is_by_model())
            && self.keeps(&self.sentence_state(site.sentence), site)
    }

    /// Cases of spans change when annotators come or go, so a ruling may be on a part of this one.
    fn is_touched(&self, site: Site, counts: fn(&Ruling) -> bool) -> bool {
        let overlaps_it = |(other, ruling): (Site, &Ruling)| {
            other.layer == site.layer && other.tokens().overlaps(site.tokens()) && counts(ruling)
        };
        let layer = &self.layers()[site.layer];
        if layer.kind.lies_on_spans() && layer.attribute_of.is_none() {
            return self.rulings.in_sentence(site.sentence).any(overlaps_it);
        }
        self.ruling(site).is_some_and(counts)
    }

    pub fn is_decided_by_model(&self, site: Site) -> bool {
        self.ruling(site).is_some_and(Ruling::is_by_model)
    }

    /// Whether merged copies were decided differently here, and nobody has decided since.
    pub fn is_in_conflict(&self, site: Site) -> bool {
        self.ruling(site).is_some_and(|ruling| ruling.in_conflict)
    }

    pub fn is_debatable(&self, site: Site) -> bool {
        self.ruling(site).is_some_and(|ruling| ruling.debatable)
    }

    /// The labels that a flag at `site` accepts: those that were `marked`, and those that stand,
    /// which may have been decided after the flag was set.
    pub fn acceptable_labels(&self, site: Site, marked: &[Label]) -> Vec<Label> {
        let standing = self.standing(site).whole().filter(|_| self.is_debatable(site));
        marked.iter().copied().chain(standing.iter().flat_map(Choice::labels)).unique().collect()
    }

    pub fn sentence_state(&self, id: SentenceId) -> SentenceState<'_> {
        SentenceState::new(
            id,
            self.corpus.sentence(id),
            &self.rulings,
            self.cases.in_sentence(id),
            &self.cases.conventions,
            &self.cases.switched_off,
        )
    }

    pub fn standing(&self, site: Site) -> Standing {
        self.standing_in(&self.sentence_state(site.sentence), site)
    }

    /// Whether what `site` is about may still be in the result.
    pub fn keeps(&self, state: &SentenceState, site: Site) -> bool {
        state.keeps(site) && !self.kind(site.layer).is_void(state, site)
    }

    /// As [`Self::standing`], for many sites of one sentence.
    pub fn standing_in(&self, state: &SentenceState, site: Site) -> Standing {
        if !self.keeps(state, site) || self.is_in_conflict(site) {
            return Standing::Nothing;
        }
        let kind = self.kind(site.layer);
        if !self.cases.switched_off.contains(&site.layer) {
            return kind.standing(state, site);
        }
        // Switching a layer off loses no decision that was made while it was on.
        match (self.vote_taken_while_off(state, site), self.choice(site)) {
            (Some(vote), Some(decision)) => Standing::Whole(kind.combine(vote, decision)),
            (Some(only), None) | (None, Some(only)) => Standing::Whole(only),
            (None, None) => Standing::Nothing,
        }
    }

    /// The first annotator's, unless another's tokenisation was picked: the export has their lines.
    pub fn vote_taken_while_off(&self, state: &SentenceState, site: Site) -> Option<Choice> {
        let of_picked = state
            .picked
            .and_then(|version| state.sentence.annotation_by(*version.annotators.first()?));
        let mut annotations = of_picked.into_iter().chain(&state.sentence.annotations);
        annotations.find_map(|own| self.kind(site.layer).vote(state.sentence, own, site))
    }

    pub fn open_count(&self) -> usize {
        self.open_count + self.unfinished.len()
    }

    /// Open or decided. It grows when a decision opens a case, as moving the root does.
    pub fn case_count(&self) -> usize {
        self.cases.all.len() + self.unfinished.len()
    }

    /// The sites that [`Self::case_count`] counts, in no order.
    pub fn case_sites(&self) -> impl Iterator<Item = Site> + Clone {
        self.cases.all.iter().map(|case| case.site).chain(self.unfinished.iter().copied())
    }

    /// The open cases of attributes that a decision on their span has brought about.
    pub fn opened_attributes(&self) -> impl Iterator<Item = Site> {
        let is_attribute = |site: &Site| self.layers()[site.layer].attribute_of.is_some();
        self.unfinished.iter().copied().filter(is_attribute)
    }

    /// How many members of each group are open, by the group's index.
    pub fn open_by_group(&self) -> &[u32] {
        &self.open_by_group
    }

    /// Whether `site` still waits for the adjudicator.
    pub fn is_open(&self, site: Site) -> bool {
        let state = self.sentence_state(site.sentence);
        if let Some(case) = state.case(site) {
            return self.case_is_open(&state, case);
        }
        self.unfinished.contains(&site) || self.ruling(site).is_some_and(|ruling| ruling.stale)
    }

    fn case_is_open(&self, state: &SentenceState, case: &Case) -> bool {
        let ruling = self.ruling(case.site);
        if ruling.is_some_and(|ruling| ruling.stale) {
            return true;
        }
        if !self.keeps(state, case.site) {
            return false;
        }
        // The annotators may agree on a faulty value, so a fault needs a decision in any case.
        if case.fault.is_some() && ruling.is_none_or(|ruling| ruling.choice.is_none()) {
            return true;
        }
        self.standing_in(state, case.site).whole().is_none()
    }

    /// The sites of `edit` must be in the corpus.
    pub fn apply(&mut self, edit: &Edit) {
        // A decision can close other cases of its sentence, as picking a tokenisation does.
        let sentences: BTreeSet<SentenceId> = edit.sites().map(|site| site.sentence).collect();
        let were_open = self.open_cases_in(&sentences);
        for change in &edit.changes {
            self.rulings.set(change.site, change.after.clone());
        }
        let are_open = self.open_cases_in(&sentences);
        self.open_count = self.open_count + are_open.len() - were_open.len();
        let open_by_group = Arc::make_mut(&mut self.open_by_group);
        for group in are_open.iter().filter_map(|case| case.group) {
            open_by_group[group.index()] += 1;
        }
        for group in were_open.iter().filter_map(|case| case.group) {
            open_by_group[group.index()] -= 1;
        }
        self.find_unfinished_in(&sentences);
        self.revision += 1;
    }

    fn find_unfinished_in(&mut self, sentences: &BTreeSet<SentenceId>) {
        let mut unfinished = (*self.unfinished).clone();
        unfinished.retain(|site| !sentences.contains(&site.sentence));
        for &id in sentences {
            let state = self.sentence_state(id);
            let rulings = self.rulings.in_sentence(id);
            let decided = rulings.filter(|(_, it)| it.choice.is_some() || it.in_conflict);
            let disputes = |&layer| self.kind(layer).disputes_from_decisions(&state, layer);
            let disputed = self.cases.layers.iter().flat_map(disputes);
            for site in decided.map(|(site, _)| site).chain(disputed) {
                if state.case(site).is_none()
                    && self.keeps(&state, site)
                    && self.standing_in(&state, site).whole().is_none()
                {
                    unfinished.insert(site);
                }
            }
        }
        self.unfinished = Arc::new(unfinished);
    }

    fn open_cases_in(&self, sentences: &BTreeSet<SentenceId>) -> Vec<Case> {
        let mut open = Vec::new();
        for &id in sentences {
            let state = self.sentence_state(id);
            open.extend(state.cases.iter().filter(|case| self.case_is_open(&state, case)));
        }
        open
    }

    /// The index of the token that people are pointed to for `site`.
    pub fn shown_token(&self, site: Site) -> usize {
        self.kind(site.layer).shown_token(self.corpus.sentence(site.sentence), site)
    }

    pub fn word_at(&self, site: Site) -> &str {
        &self.corpus.sentence(site.sentence).forms[self.shown_token(site)]
    }

    /// The tokens that `site` is about: a word, a cluster of spans or the whole text.
    pub fn shown_tokens(&self, site: Site) -> TokenRange {
        match site.anchor {
            Anchor::Sentence if !site.is_tokenisation() => {
                self.corpus.sentence(site.sentence).all_tokens()
            }
            Anchor::Tokens(range) => range,
            Anchor::Sentence | Anchor::Token(_) => TokenRange::of_token(self.shown_token(site)),
        }
    }

    /// The words of [`Self::shown_tokens`], or the first few if they are many.
    pub fn words_at(&self, site: Site) -> String {
        let (tokens, sentence) = (self.shown_tokens(site), self.corpus.sentence(site.sentence));
        if tokens.indices().len() <= MOST_TOKENS_QUOTED {
            return sentence.words(tokens);
        }
        sentence.words(TokenRange::new(tokens.first()..tokens.first() + MOST_TOKENS_QUOTED)) + "…"
    }

    /// `“up” in sentence 3`.
    pub fn describe_place(&self, site: Site) -> String {
        format!("“{}” in sentence {}", self.words_at(site), site.sentence.number())
    }

    /// A choice as people read it: `NOUN`, `obj of “saw” (2)`, or a tokenisation's own tokens.
    pub fn describe(&self, site: Site, choice: &Choice) -> String {
        let sentence = self.corpus.sentence(site.sentence);
        self.kind(site.layer).describe(sentence, self.labels(site.layer), choice)
    }

    /// A choice where there is little room, as in a list.
    pub fn short_name(&self, site: Site, choice: &Choice) -> String {
        let sentence = self.corpus.sentence(site.sentence);
        self.kind(site.layer).short_name(sentence, self.labels(site.layer), site, choice)
    }
}
