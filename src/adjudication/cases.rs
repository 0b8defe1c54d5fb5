//! Everything in a corpus that needs an adjudicator, on the layers that are switched on.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::case::{Case, GroupId};
use super::groups::{self, Group};
use super::kinds;
use super::kinds::Conventions;
use super::site::Site;
use crate::corpus::{Corpus, LayerId, SentenceId};

/// Layers that have no cases. The result takes them from the first annotator.
pub type SwitchedOff = BTreeSet<LayerId>;

#[derive(Debug, Default)]
pub struct Cases {
    /// In reading order.
    pub all: Vec<Case>,
    /// Largest first.
    pub groups: Vec<Group>,
    /// The layers that are in use and switched on, the main one first.
    pub layers: Vec<LayerId>,
    pub switched_off: SwitchedOff,
    pub conventions: Conventions,
}

impl Cases {
    pub fn find(corpus: &Corpus, switched_off: SwitchedOff) -> Self {
        let mut layers = corpus.layers_in_use();
        layers.retain(|layer| !switched_off.contains(layer));
        layers.sort_by_key(|&layer| corpus.layers[layer].kind.rank());
        let of_layer = |&layer: &LayerId| {
            let mut cases = kinds::of(corpus, layer).cases(corpus, layer);
            let groups = groups::of_layer(corpus, layer, &mut cases);
            (cases, groups)
        };
        let (by_layer, conventions): (Vec<_>, _) = rayon::join(
            || layers.par_iter().with_max_len(1).map(of_layer).collect(),
            || Conventions::of(corpus),
        );

        let mut cases = Self { layers, switched_off, conventions, ..Self::default() };
        cases.all.reserve_exact(by_layer.iter().map(|(own, _)| own.len()).sum());
        cases.groups.reserve_exact(by_layer.iter().map(|(_, own)| own.len()).sum());
        for (own_cases, own_groups) in by_layer {
            let earlier_groups = cases.groups.len() as u32;
            let among_all = |id: GroupId| GroupId(earlier_groups + id.0);
            let renumbered = |case: Case| Case { group: case.group.map(among_all), ..case };
            cases.all.extend(own_cases.into_iter().map(renumbered));
            cases.groups.extend(own_groups);
        }
        cases.all.sort_by_key(|case| case.site);
        let new_ids = groups::sort_largest_first(&mut cases.groups);
        for case in &mut cases.all {
            case.group = case.group.map(|id| new_ids[id.index()]);
        }
        cases
    }

    pub fn get(&self, site: Site) -> Option<&Case> {
        self.all.binary_search_by_key(&site, |case| case.site).ok().map(|at| &self.all[at])
    }

    pub fn in_sentence(&self, sentence: SentenceId) -> &[Case] {
        let from = &self.all[self.all.partition_point(|case| case.site.sentence < sentence)..];
        &from[..from.iter().take_while(|case| case.site.sentence == sentence).count()]
    }

    pub fn group_of(&self, site: Site) -> Option<&Group> {
        Some(&self.groups[self.get(site)?.group?.index()])
    }

    /// Sorts sites by the size of their groups, the largest first and those without one last.
    pub fn group_rank(&self, site: Site) -> GroupId {
        self.get(site).and_then(|case| case.group).unwrap_or(GroupId(u32::MAX))
    }
}
