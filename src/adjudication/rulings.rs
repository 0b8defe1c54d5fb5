//! All the rulings on a corpus, in a map that is cheap to copy.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::choice::Choice;
use super::ruling::Ruling;
use super::site::Site;
use crate::corpus::{LayerId, SentenceId};

/// Rulings are shared between clones in runs of this many sentences, so that a snapshot for a
/// background job, and the next decision after it, cost next to nothing.
const SENTENCES_PER_RUN: usize = 128;

#[derive(Debug, Clone)]
pub struct Rulings {
    runs: Vec<Arc<BTreeMap<Site, Ruling>>>,
}

impl Rulings {
    pub fn none(sentence_count: usize) -> Self {
        Self { runs: vec![Arc::default(); sentence_count.div_ceil(SENTENCES_PER_RUN)] }
    }

    pub fn get(&self, site: Site) -> Option<&Ruling> {
        self.runs[run_of(site.sentence)].get(&site)
    }

    pub fn choice(&self, site: Site) -> Option<Choice> {
        self.get(site)?.choice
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
