//! What stands where several decisions meet: one of them, all of them combined, or a conflict.

use std::collections::BTreeMap;

use crate::adjudication::choice::Choice;
use crate::adjudication::kinds::features::BundleComparison;
use crate::adjudication::ruling::{Decision, Ruling};
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::corpus::TooManyLabels;
use crate::corpus::features::{FeatureBundle, FeatureName, FeatureValue};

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
        // Two adjudicators may between them have decided every disputed feature.
        if let Some(bundle) = completed_bundle(state, site, &standing.single_features)? {
            standing.choice = Some(bundle);
            standing.single_features.clear();
        }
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
    earlier.choice = match (earlier.choice, later.choice.clone()) {
        (Some(one), Some(other)) if one != other => {
            Some(state.kind(site.layer).reconciled(&state.cases.conventions, &one, &other)?)
        }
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

/// The whole bundle, if the features that were `decided` singly leave none in dispute.
pub fn completed_bundle(
    state: &mut Adjudication,
    site: Site,
    decided: &BTreeMap<FeatureName, FeatureValue>,
) -> Result<Option<Choice>, TooManyLabels> {
    if decided.is_empty() {
        return Ok(None);
    }
    let comparison =
        BundleComparison::at(state.corpus.sentence(site.sentence), state.labels(site.layer), site);
    let Some(bundle) = comparison.completed_by(decided) else { return Ok(None) };
    Ok(Some(Choice::Label(state.intern(site.layer, &bundle.to_string())?)))
}
