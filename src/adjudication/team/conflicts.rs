//! The rulings that contradict each other at a site, as every front shows them.

use itertools::Itertools;

use super::span_conflicts::spans_clash;
use crate::adjudication::kinds::features::item_name;
use crate::adjudication::ruling::{Decision, Ruling};
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;

/// In reading order.
pub fn sites(state: &Adjudication) -> impl Iterator<Item = Site> {
    state.rulings().iter().filter(|(_, ruling)| ruling.in_conflict).map(|(site, _)| site)
}

/// The decisions in conflict at `site`, oldest first, and then any spans next to it that overlap
/// them. It is empty if there is no conflict.
pub fn rivals(state: &Adjudication, site: Site) -> Vec<Decision> {
    let Some(ruling) = state.ruling(site) else { return Vec::new() };
    let own = rivals_within(ruling);
    let mut beside = Vec::new();
    for (other_site, other) in state.rulings().in_sentence(site.sentence) {
        if other_site != site && other_site.layer == site.layer {
            let overlaps = |it: &Decision| own.iter().any(|own| spans_clash(state, site, own, it));
            beside.extend(rivals_within(other).into_iter().filter(overlaps));
        }
    }
    [own, beside].concat()
}

fn rivals_within(ruling: &Ruling) -> Vec<Decision> {
    if !ruling.in_conflict {
        return Vec::new();
    }
    Decision::those_that_count(&ruling.merged_decisions).into_iter().cloned().collect()
}

/// What a decision says, be it only of some features.
pub fn describe_value(state: &Adjudication, site: Site, decision: &Decision) -> String {
    if let Some(choice) = &decision.choice {
        return state.describe(site, choice);
    }
    decision.single_features.iter().map(|(name, value)| item_name(name, value)).join(", ")
}

/// `PRT (anna) against ADP (ben)`, or `None` if there is no conflict.
pub fn describe(state: &Adjudication, site: Site) -> Option<String> {
    let rivals = rivals(state, site);
    if rivals.is_empty() {
        return None;
    }
    let describe = |it: &Decision| format!("{} ({})", describe_value(state, site, it), it.stamp.by);
    Some(rivals.iter().map(describe).join(" against "))
}
