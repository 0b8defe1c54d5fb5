//! Everything in a corpus that needs an adjudicator: disagreements and faulty trees.

use super::candidates::{Consensus, split_token};
use super::groups::{Group, GroupId, group};
use super::{Aspect, Site};
use crate::corpus::{Corpus, Layer, Sentence, SentenceId, tree};

/// Several roots are a treebank's convention, not a fault, in more than this share of its trees.
const FOREST_SHARE: f64 = 0.1;
const MIN_FORESTS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Cycle,
    MissingHead,
    ExtraRoot,
}

impl Fault {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Cycle => "on a cycle",
            Self::MissingHead => "without a head",
            Self::ExtraRoot => "one of several roots",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Case {
    pub site: Site,
    pub disputed: bool,
    /// In some annotator's tree.
    pub fault: Option<Fault>,
    pub group: Option<GroupId>,
}

#[derive(Debug, Default)]
pub struct Cases {
    /// In reading order.
    pub all: Vec<Case>,
    /// Largest first.
    pub groups: Vec<Group>,
    /// The aspects that the corpus has, the main one first.
    pub aspects: Vec<Aspect>,
    pub several_roots_are_usual: bool,
}

impl Cases {
    pub fn find(corpus: &Corpus) -> Self {
        let has = |layer| match layer {
            Layer::Arc => corpus.has_trees(),
            _ => !corpus.vocabulary[layer].is_empty(),
        };
        let layers =
            [Layer::Arc, Layer::Tag, Layer::FineTag].into_iter().filter(|&layer| has(layer));
        let mut cases = Self { aspects: layers.map(Aspect::from).collect(), ..Self::default() };
        let trees =
            || corpus.sentences.iter().flat_map(|s| &s.annotations).filter(|a| a.has_arcs());
        let forests = trees().filter(|own| tree::roots(&own.labels).len() > 1).count();
        cases.several_roots_are_usual =
            forests >= MIN_FORESTS && forests as f64 > FOREST_SHARE * trees().count() as f64;
        for (id, sentence) in corpus.iter() {
            cases.add_sentence(id, sentence);
        }
        cases.all.sort_by_key(|case| case.site);
        if cases.all.iter().any(|case| case.site.aspect == Aspect::Split) {
            cases.aspects.push(Aspect::Split);
        }
        cases.groups = group(corpus, &mut cases.all);
        cases
    }

    fn add_sentence(&mut self, id: SentenceId, sentence: &Sentence) {
        let mut add =
            |site, disputed, fault| self.all.push(Case { site, disputed, fault, group: None });
        if let Some(token) = split_token(sentence) {
            add(Site::new(id, token, Aspect::Split), true, None);
        }
        let faults = faults(sentence, self.several_roots_are_usual);
        for layer in self.aspects.iter().filter_map(|aspect| aspect.layer()) {
            for token in 0..sentence.len() {
                let disputed = is_disputed(sentence, token, layer);
                let fault = faults.iter().find(|found| layer == Layer::Arc && found.0 == token);
                if disputed || fault.is_some() {
                    add(Site::new(id, token, layer), disputed, fault.map(|found| found.1));
                }
            }
        }
    }

    pub fn get(&self, site: Site) -> Option<&Case> {
        self.all.binary_search_by_key(&site, |case| case.site).ok().map(|at| &self.all[at])
    }

    pub fn in_sentence(&self, sentence: SentenceId) -> &[Case] {
        let from = &self.all[self.all.partition_point(|case| case.site.sentence() < sentence)..];
        &from[..from.partition_point(|case| case.site.sentence() == sentence)]
    }

    pub fn group_of(&self, site: Site) -> Option<&Group> {
        Some(&self.groups[self.get(site)?.group?.index()])
    }
}

fn is_disputed(sentence: &Sentence, token: usize, layer: Layer) -> bool {
    let said = sentence.annotations.iter().map(|own| own.labels[token][layer]);
    Consensus::of(said) == Consensus::Disputed
        || layer == Layer::Arc && head_is_disputed(sentence, token)
}

fn head_is_disputed(sentence: &Sentence, token: usize) -> bool {
    Consensus::of(sentence.annotations.iter().map(|own| own.labels[token].head))
        == Consensus::Disputed
}

fn faults(sentence: &Sentence, several_roots_are_usual: bool) -> Vec<(usize, Fault)> {
    let mut found = Vec::new();
    for own in sentence.annotations.iter().filter(|own| own.has_arcs()) {
        // One case per fault is enough: a token whose head is disputed, if there is one.
        let mut add = |tokens: Vec<usize>, fault| {
            let disputed = tokens.iter().find(|&&token| head_is_disputed(sentence, token));
            found.extend(disputed.or(tokens.last()).map(|&token| (token, fault)));
        };
        for cycle in tree::cycles(&own.labels) {
            add(cycle, Fault::Cycle);
        }
        let roots = tree::roots(&own.labels);
        if roots.len() > 1 && !several_roots_are_usual {
            add(roots, Fault::ExtraRoot);
        }
        let headless = (0..sentence.len())
            .filter(|&t| own.labels[t].head.is_none() && sentence.has_token(own.annotator, t));
        found.extend(headless.map(|token| (token, Fault::MissingHead)));
    }
    found
}
