//! In which order to ask, so that each decision mends as much as it can.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::adjudication::{Adjudication, Site};
use crate::corpus::LayerId;
use crate::estimation::Estimates;

/// Until a layer is calibrated, one question in so many is from its random sample.
const QUESTIONS_PER_CHECK: usize = 5;
/// Where nobody disagrees, it takes this much doubt to ask.
const LEAST_DOUBT_AMONG_AGREED: f32 = 0.15;
/// A second question on the same word waits, since the first answer may settle it.
const DISCOUNT_WHILE_UNANSWERED: f32 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Learning,
    /// It was drawn at random, to check the confidence.
    Calibration,
}

/// Places of which one decision says much.
#[derive(Default)]
struct Family {
    times_decided: usize,
    /// With the chance that the best answer is wrong.
    undecided: Vec<(Site, f32)>,
}

pub fn order(
    estimates: &Estimates,
    state: &Adjudication,
    layers: &[LayerId],
) -> Vec<(Site, Purpose)> {
    let (mut ranked, mut decision_count) = (Vec::new(), 0);
    for Family { times_decided, mut undecided } in families(estimates, state, layers) {
        decision_count += times_decided;
        let expected_errors = undecided.iter().map(|&(_, doubt)| doubt).sum::<f32>();
        let is_a_case = |site| state.cases.get(site).is_some() || state.is_open(site);
        undecided.retain(|&(site, doubt)| doubt >= LEAST_DOUBT_AMONG_AGREED || is_a_case(site));
        undecided.sort_by(|(_, one), (_, other)| other.total_cmp(one));
        for (earlier, (site, doubt)) in undecided.into_iter().enumerate() {
            let delay = 1.0 + DISCOUNT_WHILE_UNANSWERED * earlier as f32;
            ranked.push((
                site,
                doubt * (expected_errors / (1 + times_decided) as f32).sqrt() / delay,
            ));
        }
    }
    ranked.sort_by(|one, other| other.1.total_cmp(&one.1).then(one.0.cmp(&other.0)));

    let mut samples = FxHashMap::default();
    for &layer in layers.iter().filter(|&&layer| estimates.calibrated_against(layer).is_none()) {
        samples.insert(layer, estimates.random_sample(state, layer).unchecked.into_iter());
    }
    let (mut order, mut listed) = (Vec::new(), FxHashSet::default());
    for (site, _) in ranked {
        if (decision_count + order.len() + 1) % QUESTIONS_PER_CHECK == 0
            && let Some(sample) = samples.get_mut(&site.layer)
            && let Some(drawn) = sample.find(|&drawn| listed.insert(drawn))
        {
            order.push((drawn, Purpose::Calibration));
        }
        if listed.insert(site) {
            order.push((site, Purpose::Learning));
        }
    }
    order
}

/// A family has the same words, or on a layer where those matter little, the same disagreement.
fn families(estimates: &Estimates, state: &Adjudication, layers: &[LayerId]) -> Vec<Family> {
    let mut families = FxHashMap::<_, Family>::default();
    for &layer in layers {
        for (site, answers) in estimates.sites(layer) {
            let is_decided = state.persons_decision(site).is_some();
            if !is_decided && !state.is_open(site) && !state.is_left_to_a_model(site) {
                continue;
            }
            let mut group = None;
            if !state.kind(layer).groups_by_words() {
                group = state.cases.get(site).and_then(|case| case.group);
            }
            let words = if group.is_none() {
                CompactString::from_str_to_lowercase(&state.words_at(site))
            } else {
                CompactString::default()
            };
            let family = families.entry((layer, group, words)).or_default();
            if is_decided {
                family.times_decided += 1;
            } else {
                family.undecided.push((
                    site,
                    1.0 - answers.first().map_or(0.0, |&(_, probability)| probability),
                ));
            }
        }
    }
    families.into_values().collect()
}
