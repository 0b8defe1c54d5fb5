//! Conflicts on layers of spans, where decisions at different sites can contradict each other.

use std::collections::{BTreeMap, BTreeSet};

use super::settle::settle;
use crate::adjudication::{Adjudication, Choice, Decision, Ruling, Site};
use crate::corpus::{LayerKind, Span, TooManyLabels};

pub(super) fn is_on_spans(state: &Adjudication, site: Site) -> bool {
    state.layers()[site.layer].kind == LayerKind::Span
}

/// Whether the two have different spans on the same words, on a layer that allows no such thing.
pub(super) fn spans_clash(
    state: &Adjudication,
    site: Site,
    one: &Decision,
    other: &Decision,
) -> bool {
    one.choice.iter().flat_map(Choice::spans).any(|span| clashes_with(state, site, span, other))
}

fn clashes_with(state: &Adjudication, site: Site, span: &Span, decision: &Decision) -> bool {
    let mut others = decision.choice.iter().flat_map(Choice::spans);
    !state.cases.conventions.spans_may_overlap(site.layer)
        && others.any(|other| other != span && other.tokens.overlaps(span.tokens))
}

/// A decision on spans ends a conflict on its other side too: the spans there that it overlaps give
/// way, and the rest stand again. `edited` has the rulings of an edit, and gains those that follow.
pub fn end_conflicts_of_spans(
    state: &mut Adjudication,
    edited: &mut BTreeMap<Site, Ruling>,
) -> Result<(), TooManyLabels> {
    let mut places = BTreeSet::new();
    for (site, ruling) in edited.iter() {
        let is_decided_anew =
            state.ruling(*site).map(Ruling::decisions).unwrap_or_default() != ruling.decisions();
        if is_on_spans(state, *site) && is_decided_anew {
            places.insert((site.sentence, site.layer));
        }
    }
    for (sentence, layer) in places {
        let mut all: BTreeMap<Site, &Ruling> = state.rulings().in_sentence(sentence).collect();
        let from_sentence = edited.range(Site::on_sentence(sentence, layer)..);
        let in_sentence = from_sentence.take_while(|(site, _)| site.sentence == sentence);
        all.extend(in_sentence.map(|(&site, it)| (site, it)));
        all.retain(|site, _| site.layer == layer);
        if all.values().all(|ruling| ruling.choice.is_some() || ruling.merged_decisions.is_empty())
        {
            continue;
        }
        let mut standing: Vec<Decision> = all.values().map(|ruling| ruling.decision()).collect();
        standing.retain(|decision| decision.stamp.method.is_by_person());
        let mut all: BTreeMap<Site, Ruling> =
            all.into_iter().map(|(site, it)| (site, it.clone())).collect();
        for (&site, ruling) in all.iter_mut().filter(|(_, ruling)| ruling.in_conflict) {
            for decision in &mut ruling.merged_decisions {
                if let Some(Choice::Spans(spans)) = &decision.choice {
                    let gives_way =
                        |span: &Span| standing.iter().any(|it| clashes_with(state, site, span, it));
                    decision.choice = Some(Choice::Spans(spans.without(gives_way)));
                }
            }
        }
        settle_spans(state, &mut all)?;
        edited.append(&mut all);
    }
    Ok(())
}

/// Settles the `rulings` of one sentence on its layers of spans, where decisions at different sites
/// can contradict each other too.
pub fn settle_spans(
    state: &mut Adjudication,
    rulings: &mut BTreeMap<Site, Ruling>,
) -> Result<(), TooManyLabels> {
    let mut counting: Vec<(Site, Decision)> = Vec::new();
    for (&site, ruling) in rulings.iter_mut() {
        if is_on_spans(state, site) {
            let decisions = ruling.decisions();
            let own = Decision::those_that_count(&decisions);
            counting.extend(own.into_iter().map(|it| (site, it.clone())));
            settle(state, site, ruling, decisions)?;
        }
    }
    let clash = |(site, one): &(Site, Decision), (other_site, other): &(Site, Decision)| {
        site != other_site
            && site.layer == other_site.layer
            && spans_clash(state, *site, one, other)
    };
    let is_by_person = |(_, decision): &(Site, Decision)| decision.stamp.method.is_by_person();
    let is_outranked = |own: &(Site, Decision)| {
        !is_by_person(own) && counting.iter().any(|other| is_by_person(other) && clash(own, other))
    };
    let (outranked, in_force): (Vec<_>, Vec<_>) =
        counting.iter().partition(|own| is_outranked(own));
    let clashing = in_force.iter().filter(|own| in_force.iter().any(|other| clash(own, other)));
    let withheld = outranked.iter().map(|it| (it.0, false)).chain(clashing.map(|it| (it.0, true)));
    for (site, is_conflict) in withheld {
        if let Some(ruling) = rulings.get_mut(&site) {
            ruling.set_decisions(None, ruling.decisions());
            ruling.in_conflict = is_conflict;
        }
    }
    Ok(())
}
