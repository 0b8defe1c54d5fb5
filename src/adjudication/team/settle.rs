//! What stands where several decisions meet: one of them, all of them combined, or a conflict.

use std::collections::{BTreeMap, BTreeSet};

use crate::adjudication::choice::Choice;
use crate::adjudication::kinds::features::Comparison;
use crate::adjudication::ruling::{Decision, Ruling};
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::corpus::features::FeatureBundle;
use crate::corpus::{LayerKind, Span, TooManyLabels};

/// Gives `ruling` these `decisions`, oldest first, and what follows from them. Its remarks stay.
pub fn settle(
    state: &mut Adjudication,
    site: Site,
    ruling: &mut Ruling,
    decisions: Vec<Decision>,
) -> Result<(), TooManyLabels> {
    let counting = Decision::those_that_count(&decisions);
    let mut standing = counting.first().map(|&first| first.clone());
    for &later in counting.iter().skip(1) {
        standing = standing.and_then(|earlier| combined(state, site, earlier, later));
    }
    if let Some(standing) = &mut standing
        && counting.len() > 1
    {
        // One adjudicator's second look is enough.
        let is_confirmed =
            |old: &Decision| counting.iter().any(|it| !it.stale && it.has_value_of(old));
        standing.stale = counting.iter().any(|it| it.stale && !is_confirmed(it));
        complete_features(state, site, standing)?;
    }
    let in_conflict = standing.is_none() && !counting.is_empty();
    ruling.set_decisions(standing, decisions);
    ruling.in_conflict = in_conflict;
    Ok(())
}

/// `None` if the two contradict each other.
fn combined(
    state: &Adjudication,
    site: Site,
    mut earlier: Decision,
    later: &Decision,
) -> Option<Decision> {
    earlier.choice = match (earlier.choice, later.choice) {
        (Some(one), Some(other)) if one == other => Some(one),
        (Some(one @ Choice::Arc { .. }), Some(other)) => Some(combined_arc(state, one, other)?),
        (Some(_), Some(_)) => return None,
        (one, other) => one.or(other),
    };
    for (name, value) in &later.single_features {
        if earlier.single_features.entry(name.clone()).or_insert(value.clone()) != value {
            return None;
        }
    }
    if let Some(Choice::Label(bundle)) = earlier.choice
        && !earlier.single_features.is_empty()
    {
        let bundle = FeatureBundle::parse(state.labels(site.layer).name(bundle));
        if earlier.single_features.iter().any(|(name, value)| bundle.value(name) != *value) {
            return None;
        }
        earlier.single_features.clear();
    }
    Some(earlier)
}

/// One adjudicator's head goes with another's relation, unless only a root can have that.
fn combined_arc(state: &Adjudication, one: Choice, other: Choice) -> Option<Choice> {
    let heads_differ = one.head().zip(other.head()).is_some_and(|(a, b)| a != b);
    let relations_differ = one.label().zip(other.label()).is_some_and(|(a, b)| a != b);
    if heads_differ || relations_differ {
        return None;
    }
    let (head, relation) = (one.head().or(other.head()), one.label().or(other.label()));
    let arc = Choice::Arc { head, relation };
    let is_new = arc != one && arc != other;
    if is_new
        && head
            .zip(relation)
            .is_some_and(|(head, relation)| !state.root_relations.fits(head, relation))
    {
        return None;
    }
    Some(arc)
}

/// Two adjudicators may between them have decided every disputed feature.
fn complete_features(
    state: &mut Adjudication,
    site: Site,
    decision: &mut Decision,
) -> Result<(), TooManyLabels> {
    if decision.single_features.is_empty() {
        return Ok(());
    }
    let comparison =
        Comparison::at(state.corpus.sentence(site.sentence), state.labels(site.layer), site);
    if let Some(bundle) = comparison.completed_by(&decision.single_features) {
        decision.choice = Some(Choice::Label(state.intern(site.layer, &bundle.to_string())?));
        decision.single_features.clear();
    }
    Ok(())
}

/// Whether the two have different spans on the same words, on a layer that allows no such thing.
pub(super) fn spans_clash(
    state: &Adjudication,
    site: Site,
    one: &Decision,
    other: &Decision,
) -> bool {
    one.choice
        .map(Choice::spans)
        .unwrap_or_default()
        .iter()
        .any(|span| clashes_with(state, site, span, other))
}

fn clashes_with(state: &Adjudication, site: Site, span: &Span, decision: &Decision) -> bool {
    let others = decision.choice.map(Choice::spans).unwrap_or_default();
    !state.cases.conventions.spans_may_overlap(site.layer)
        && others.iter().any(|other| other != span && other.tokens.overlaps(span.tokens))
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
        if state.layers()[site.layer].kind == LayerKind::Span && is_decided_anew {
            places.insert((site.sentence, site.layer));
        }
    }
    for (sentence, layer) in places {
        let known = state.rulings().in_sentence(sentence);
        let mut all: BTreeMap<Site, &Ruling> = known.collect();
        let from_sentence = edited.range(Site::on_sentence(sentence, layer)..);
        all.extend(
            from_sentence
                .take_while(|(site, _)| site.sentence == sentence)
                .map(|(&site, it)| (site, it)),
        );
        all.retain(|site, _| site.layer == layer);
        if !all
            .values()
            .any(|ruling| ruling.choice.is_none() && !ruling.merged_decisions.is_empty())
        {
            continue;
        }
        let mut standing: Vec<Decision> = all.values().map(|ruling| ruling.decision()).collect();
        standing.retain(|decision| decision.stamp.method.is_by_person());
        let mut all: BTreeMap<Site, Ruling> =
            all.into_iter().map(|(site, it)| (site, it.clone())).collect();
        for (&site, ruling) in all.iter_mut().filter(|(_, ruling)| ruling.in_conflict) {
            for decision in &mut ruling.merged_decisions {
                if let Some(Choice::Spans(spans)) = decision.choice {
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
        if state.layers()[site.layer].kind == LayerKind::Span {
            let decisions = ruling.decisions();
            counting.extend(
                Decision::those_that_count(&decisions).into_iter().map(|it| (site, it.clone())),
            );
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
