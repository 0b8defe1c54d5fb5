//! A corpus, its cases and the rulings so far.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::cases::{Case, Cases};
use super::{Aspect, Choice, Edit, Ruling, Site};
use crate::corpus::{Corpus, Label, Layer, SentenceId, TokenId, TooManyLabels, Vocabulary};

/// Rulings are shared between clones in runs of this many sentences, so that a snapshot for a
/// background job, and the next decision after it, cost next to nothing.
const SENTENCES_PER_RUN: usize = 128;

#[derive(Debug, Clone)]
pub struct Adjudication {
    pub corpus: Arc<Corpus>,
    pub cases: Arc<Cases>,
    /// The corpus's labels, then those that only the adjudicator has used.
    vocabulary: Arc<Vocabulary>,
    rulings: Vec<Arc<BTreeMap<Site, Ruling>>>,
    open: usize,
    open_by_group: Arc<Vec<u32>>,
    revision: u64,
}

impl Adjudication {
    pub fn new(corpus: Arc<Corpus>) -> Self {
        let cases = Cases::find(&corpus);
        Self {
            vocabulary: Arc::new(corpus.vocabulary.clone()),
            rulings: vec![Arc::default(); corpus.sentences.len().div_ceil(SENTENCES_PER_RUN)],
            open: cases.all.len(),
            open_by_group: Arc::new(cases.groups.iter().map(|g| g.members.len() as u32).collect()),
            revision: 0,
            cases: Arc::new(cases),
            corpus,
        }
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    pub fn intern(&mut self, layer: Layer, name: &str) -> Result<Label, TooManyLabels> {
        match self.vocabulary[layer].get(name) {
            Some(label) => Ok(label),
            None => Arc::make_mut(&mut self.vocabulary)[layer].intern(name),
        }
    }

    /// Grows with every edit, so that what is derived from the rulings knows when it is old.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn contains(&self, site: Site) -> bool {
        let sentence = self.corpus.sentences.get(site.sentence().index());
        sentence.is_some_and(|sentence| site.token.index() < sentence.len())
    }

    pub fn ruling(&self, site: Site) -> Option<&Ruling> {
        self.rulings[site.sentence().index() / SENTENCES_PER_RUN].get(&site)
    }

    pub fn choice(&self, site: Site) -> Option<Choice> {
        self.ruling(site)?.choice
    }

    pub fn is_debatable(&self, site: Site) -> bool {
        self.ruling(site).is_some_and(|ruling| ruling.debatable)
    }

    /// In reading order.
    pub fn rulings(&self) -> impl Iterator<Item = (Site, &Ruling)> {
        self.rulings.iter().flat_map(|run| run.iter()).map(|(&site, ruling)| (site, ruling))
    }

    pub fn rulings_in(&self, id: SentenceId) -> impl Iterator<Item = (Site, &Ruling)> {
        let run =
            self.rulings[id.index() / SENTENCES_PER_RUN].range(Site::new(id, 0, Aspect::Split)..);
        run.map(|(&site, ruling)| (site, ruling)).take_while(move |(site, _)| site.sentence() == id)
    }

    /// The tokens flagged as debatable, with the layer of each flag.
    pub fn debatable(&self) -> impl Iterator<Item = (TokenId, Layer)> {
        let flagged = self.rulings().filter(|(_, ruling)| ruling.debatable);
        flagged.filter_map(|(site, _)| Some((site.token, site.aspect.layer()?)))
    }

    /// What a user who names only the token most likely means: where it has a ruling or a case.
    pub fn main_site(&self, token: TokenId) -> Site {
        let sites = || self.cases.aspects.iter().map(|&aspect| Site { token, aspect });
        let known =
            sites().find(|&site| self.ruling(site).is_some() || self.cases.get(site).is_some());
        known.or(sites().next()).unwrap_or(Site { token, aspect: Aspect::Tag })
    }

    pub fn open_count(&self) -> usize {
        self.open
    }

    /// How many members of each group are open, by the group's index.
    pub fn open_by_group(&self) -> &[u32] {
        &self.open_by_group
    }

    /// Whether `site` still waits for the adjudicator.
    pub fn is_open(&self, site: Site) -> bool {
        match self.cases.get(site) {
            Some(case) => self.case_is_open(case),
            None => self.ruling(site).is_some_and(|ruling| ruling.stale),
        }
    }

    fn case_is_open(&self, case: &Case) -> bool {
        let (site, version) = (case.site, self.picked_version(case.site.sentence()));
        let is_kept = || version.is_none_or(|version| version.has(site.token.index()));
        match self.ruling(site) {
            Some(ruling) if ruling.stale => true,
            Some(Ruling { choice: Some(Choice::Arc { .. }), .. }) => {
                is_kept() && !self.is_resolved(site)
            }
            Some(Ruling { choice: Some(_), .. }) => false,
            // Picking a tokenisation settles what was only a dispute between tokenisations.
            _ => {
                version.is_none() || is_kept() && (case.fault.is_some() || !self.is_resolved(site))
            }
        }
    }

    /// The sites of `edit` must be in the corpus.
    pub fn apply(&mut self, edit: &Edit) {
        let touched: BTreeSet<_> = edit.0.iter().map(|change| change.site.sentence()).collect();
        let cases = Arc::clone(&self.cases);
        let affected: Vec<&Case> = touched.iter().flat_map(|&id| cases.in_sentence(id)).collect();
        let were_open: Vec<bool> = affected.iter().map(|case| self.case_is_open(case)).collect();
        for change in &edit.0 {
            let run = &mut self.rulings[change.site.sentence().index() / SENTENCES_PER_RUN];
            match &change.after {
                Some(ruling) => Arc::make_mut(run).insert(change.site, ruling.clone()),
                None => Arc::make_mut(run).remove(&change.site),
            };
        }
        for (case, was_open) in affected.into_iter().zip(were_open) {
            let step = i32::from(self.case_is_open(case)) - i32::from(was_open);
            self.open = self.open.saturating_add_signed(step as isize);
            if let Some(group) = case.group {
                let count = &mut Arc::make_mut(&mut self.open_by_group)[group.index()];
                *count = count.saturating_add_signed(step);
            }
        }
        self.revision += 1;
    }

    /// A choice as people read it: `NOUN`, `obj of “saw” (2)`, or a tokenisation's own tokens.
    pub fn describe(&self, site: Site, choice: Choice) -> String {
        let sentence = self.corpus.sentence(site.sentence());
        let label = self.label_name(site, choice.label());
        match choice {
            Choice::Tag(_) => label.to_owned(),
            Choice::Arc { head: None, .. } => format!("{label}, no head"),
            Choice::Arc { head: Some(head), .. } => match head.token() {
                Some(at) => format!("{label} of “{}” ({})", sentence.forms[at], head.0),
                None => format!("{label} of the root"),
            },
            Choice::Split(version) => {
                let versions = &sentence.tokenisations;
                let own = versions[usize::from(version)].tokens.iter();
                let own = own.filter(|&&token| sentence.is_split_differently(token.into()));
                let forms: Vec<_> =
                    own.map(|&at| sentence.forms[usize::from(at)].as_str()).collect();
                if forms.is_empty() { "(no token)".into() } else { forms.join(" | ") }
            }
        }
    }

    /// `_` for a missing label.
    pub fn label_name(&self, site: Site, label: Option<Label>) -> &str {
        site.aspect
            .layer()
            .zip(label)
            .map_or("_", |(layer, label)| self.vocabulary[layer].name(label))
    }
}
