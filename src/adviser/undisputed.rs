//! How far to trust a value that no annotator disputes.

use std::cmp::Reverse;

use super::offer::{FirstWeights, Floor, Item, Offer, Opinion};
use crate::adjudication::{Adjudication, Choice, audit};

/// On one layer. More would take too much memory, and make each refit slow.
const MOST_KEPT: usize = 100_000;
/// In log odds. At this much, a reference alone can raise a doubt, but hardly overrule.
const MOST_TRUST: f32 = 4.0;
const SHARE_OF_A_USUAL_LABEL: f32 = 0.65;
/// In log odds. A parser's own choice leads by just this much.
const LEAD_OF_THE_CONTEXT: f32 = 1.0;
const ODDS_OF_A_SUSPECTED_SLIP: f32 = 0.45;

/// People who seldom disagree are seldom wrong together, so the odds of what they agree on are
/// multiplied by the odds that they agree. Else any tagger would overrule two experts.
pub fn weigh(state: &Adjudication, items: &mut [Item], floor: Floor, weights: &FirstWeights) {
    let is_undisputed = |item: &Item| state.cases.get(item.site).is_none();
    let is_compared = |item: &Item| {
        state.corpus.sentence(item.site.sentence).is_compared(item.site.first_token())
    };
    let case_count = items.iter().filter(|item| !is_undisputed(item)).count();
    let agreed_count = items.iter().filter(|item| is_undisputed(item) && is_compared(item)).count();
    let trust = ((agreed_count + 1) as f32 / (case_count + 1) as f32).ln().clamp(0.0, MOST_TRUST);
    for item in items.iter_mut().filter(|item| is_undisputed(item)) {
        if is_compared(item)
            && let Some((agreed, others)) = item.offers.split_first_mut()
        {
            agreed.set(Opinion::MergedVotes, floor.opinion(1.0) + trust);
            for other in others {
                other.set(
                    Opinion::MergedVotes,
                    (other.opinion(Opinion::MergedVotes) - trust).max(0.0),
                );
            }
        }
        if state.layers()[item.site.layer].kind.labels_each_token() {
            suspect_a_slip(item, floor, weights);
        }
    }
}

/// Of a large corpus's undisputed items, keeps those that have the strongest other offer.
pub fn drop_the_surest(state: &Adjudication, items: &mut Vec<Item>) {
    let mut undisputed: Vec<usize> =
        (0..items.len()).filter(|&at| state.cases.get(items[at].site).is_none()).collect();
    if undisputed.len() <= MOST_KEPT {
        return;
    }
    undisputed.sort_by_cached_key(|&at| {
        let support = |offer: &Offer| Opinion::ALL.iter().map(|&it| offer.opinion(it)).sum::<f32>();
        let strongest = items[at].offers[1..]
            .iter()
            .map(|other| (10.0 * (support(other) - support(&items[at].offers[0]))) as i32)
            .max();
        (Reverse(strongest), audit::random_order_key(items[at].site))
    });
    undisputed[MOST_KEPT..].iter().for_each(|&at| items[at].offers.clear());
    items.retain(|item| !item.offers.is_empty());
    items.shrink_to_fit();
}

/// The signs of a slip are that the word mostly has another label, and that its context speaks for
/// that one too.
fn suspect_a_slip(item: &mut Item, floor: Floor, weights: &FirstWeights) {
    let Some((agreed, others)) = item.offers.split_first_mut() else { return };
    let head_of = |offer: &Offer| offer.choice.as_ref().and_then(Choice::head);
    for other in others {
        if floor.probability(other.opinion(Opinion::SameWords)) >= SHARE_OF_A_USUAL_LABEL
            && other.opinion(Opinion::Words) >= agreed.opinion(Opinion::Words) + LEAD_OF_THE_CONTEXT
            && head_of(other) == head_of(agreed)
        {
            other.raise_to_odds(ODDS_OF_A_SUSPECTED_SLIP, agreed.first_score(weights), weights);
        }
    }
}
