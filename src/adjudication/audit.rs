//! How often a model's decisions are wrong, from a random sample that a person has checked.
//!
//! The decisions have one fixed random order, and the sample is the longest start of it that is
//! checked. So nothing needs marking, and a user who corrects errors elsewhere does not bias it.

use super::choice::Choice;
use super::ruling::{Method, Ruling};
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::LayerId;
use crate::words::{count, percent};

/// The normal quantile for a 95% interval.
const Z: f64 = 1.959_964;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Audit {
    /// The model's decisions, without those that were since decided with a group, by a rule or by majority.
    pub decisions: usize,
    pub sample_size: usize,
    pub errors_in_sample: usize,
    /// In the sample or not.
    pub errors_found: usize,
    /// In the order in which to check them.
    pub unchecked: Vec<Site>,
}

impl Audit {
    /// On one layer, or on all that are switched on.
    pub fn of(state: &Adjudication, layer: Option<LayerId>) -> Self {
        let sites = order(state, layer);
        let mut audit = Self { decisions: sites.len(), ..Self::default() };
        for site in sites {
            let (Some(decision), Some(ruling)) = (state.persons_decision(site), state.ruling(site))
            else {
                audit.unchecked.push(site);
                continue;
            };
            let is_wrong =
                |choice: &Choice| *choice != decision && !ruling.accepts(choice, &decision);
            let was_wrong = ruling.model_choice.as_ref().is_some_and(is_wrong);
            audit.errors_found += usize::from(was_wrong);
            if audit.unchecked.is_empty() {
                audit.sample_size += 1;
                audit.errors_in_sample += usize::from(was_wrong);
            }
        }
        audit
    }

    pub fn error_rate(&self) -> Option<f64> {
        (self.sample_size > 0).then(|| self.errors_in_sample as f64 / self.sample_size as f64)
    }

    /// Wilson's 95% interval. Once everything is checked, the rate is exact.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let (rate, size) = (self.error_rate()?, self.sample_size as f64);
        if self.unchecked.is_empty() {
            return Some([rate, rate]);
        }
        let centre = rate + Z * Z / (2.0 * size);
        let reach = Z * (rate * (1.0 - rate) / size + Z * Z / (4.0 * size * size)).sqrt();
        let ends = [centre - reach, centre + reach];
        Some(ends.map(|end| (end / (1.0 + Z * Z / size)).clamp(0.0, 1.0)))
    }

    /// The interval as a number of wrong decisions among those that are unchecked.
    pub fn errors_left(&self) -> Option<[usize; 2]> {
        let left = |rate: f64| {
            let in_all = (rate * self.decisions as f64).round() as usize;
            in_all.saturating_sub(self.errors_found).min(self.unchecked.len())
        };
        Some(self.interval()?.map(left))
    }

    pub fn describe(&self) -> String {
        if self.decisions == 0 {
            return "There is no decision by a model to check.".into();
        }
        let (Some([low, high]), Some([fewest, most])) = (self.interval(), self.errors_left())
        else {
            let decisions = count(self.decisions, "decision");
            return format!(
                "The model made {decisions}. None of the random sample is checked yet."
            );
        };
        let (errors, size) = (self.errors_in_sample, self.sample_size);
        let found = format!("{errors} of {size} wrong: {}", percent(errors, size));
        if self.unchecked.is_empty() {
            return format!("{found}. Every decision of the model is checked.");
        }
        format!(
            "{found} (95% interval {:.1}% to {:.1}%). Of the {} unchecked, {fewest} to {most} are likely wrong.",
            100.0 * low,
            100.0 * high,
            self.unchecked.len()
        )
    }
}

/// The sites that an audit draws from, checked or not, in their fixed random order.
pub fn order(state: &Adjudication, layer: Option<LayerId>) -> Vec<Site> {
    let mut sites = Vec::new();
    for (site, ruling) in state.rulings().iter() {
        let is_on_the_layer =
            layer.map_or(state.cases.layers.contains(&site.layer), |layer| layer == site.layer);
        if is_on_the_layer && can_be_audited(ruling) {
            sites.push(site);
        }
    }
    sort(&mut sites);
    sites
}

pub fn sort(sites: &mut [Site]) {
    sites.sort_by_cached_key(|&site| random_order_key(site));
}

/// A decision for a whole group is no close look at any one member.
fn can_be_audited(ruling: &Ruling) -> bool {
    let was_decided_in_bulk = ruling.has_decision()
        && matches!(ruling.stamp.method, Method::Group | Method::Vote | Method::Rule);
    ruling.model_choice.is_some() && !was_decided_in_bulk
}

/// SplitMix64's mixing, written out so that the order stays the same in every release.
pub fn random_order_key(site: Site) -> u64 {
    let place = u64::from(site.sentence.0) << 32
        | (site.first_token() as u64) << 8
        | site.layer.index() as u64;
    let mut mixed = place.wrapping_add(0x9E37_79B9_7F4A_7C15);
    mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}
