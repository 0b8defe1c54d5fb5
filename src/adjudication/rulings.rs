//! All the rulings on a corpus, in a map that is cheap to copy.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::ruling::Ruling;
use super::site::Site;
use crate::corpus::{Label, LayerId, SentenceId, Span};

/// Rulings are shared between clones in runs of this many sentences, so that a snapshot for a
/// background job, and the next decision after it, cost next to nothing.
const SENTENCES_PER_RUN: usize = 128;

#[derive(Debug, Clone)]
pub struct Rulings {
    runs: Vec<Arc<BTreeMap<Site, Ruling>>>,
    /// What label maps make of decided labels. A ruling keeps its own, for when a map is undone.
    mapped_labels: Arc<FxHashMap<(LayerId, Label), Label>>,
}

impl Rulings {
    pub fn none(sentence_count: usize) -> Self {
        let runs = vec![Arc::default(); sentence_count.div_ceil(SENTENCES_PER_RUN)];
        Self { runs, mapped_labels: Arc::default() }
    }

    /// None, under the same label maps.
    pub(super) fn emptied(&self) -> Self {
        Self { runs: vec![Arc::default(); self.runs.len()], ..self.clone() }
    }

    pub fn get(&self, site: Site) -> Option<&Ruling> {
        self.runs[run_of(site.sentence)].get(&site)
    }

    /// As the label maps have it.
    pub fn choice(&self, site: Site) -> Option<Choice> {
        Some(self.mapped_choice(site.layer, self.get(site)?.choice.clone()?))
    }

    pub(super) fn map_label(&mut self, layer: LayerId, label: Label, into: Label) {
        Arc::make_mut(&mut self.mapped_labels).insert((layer, label), into);
    }

    pub fn mapped_label(&self, layer: LayerId, label: Label) -> Label {
        self.mapped_labels.get(&(layer, label)).copied().unwrap_or(label)
    }

    pub fn mapped_choice(&self, layer: LayerId, choice: Choice) -> Choice {
        if self.mapped_labels.is_empty() {
            return choice;
        }
        let mapped = |label| self.mapped_label(layer, label);
        match choice {
            Choice::Label(label) => Choice::Label(mapped(label)),
            Choice::Arc { head, relation } => Choice::Arc { head, relation: relation.map(mapped) },
            Choice::Spans(set) => {
                let spans = set.spans().iter().map(|it| Span { label: mapped(it.label), ..*it });
                Choice::of_spans(spans)
            }
            Choice::Tokenisation(_) => choice,
        }
    }

    pub fn set(&mut self, site: Site, ruling: Option<Ruling>) {
        let run = Arc::make_mut(&mut self.runs[run_of(site.sentence)]);
        match ruling {
            Some(ruling) => run.insert(site, ruling),
            None => run.remove(&site),
        };
    }

    /// In reading order.
    pub fn iter(&self) -> impl Iterator<Item = (Site, &Ruling)> {
        self.runs.iter().flat_map(|run| run.iter()).map(|(&site, ruling)| (site, ruling))
    }

    pub fn in_sentence(&self, id: SentenceId) -> impl Iterator<Item = (Site, &Ruling)> {
        let first_site = Site::on_sentence(id, LayerId::FIRST);
        let from_there =
            self.runs[run_of(id)].range(first_site..).map(|(&site, ruling)| (site, ruling));
        from_there.take_while(move |(site, _)| site.sentence == id)
    }
}

fn run_of(sentence: SentenceId) -> usize {
    sentence.index() / SENTENCES_PER_RUN
}
