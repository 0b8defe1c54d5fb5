//! The cases on which a model's confidence is checked.
//!
//! A layer's cases have one fixed random order, that of an audit, and the sample is the longest start
//! of it that a person has decided. So decisions on cases that were picked for being hard, or for
//! being wrong, do not bias it.

use crate::adjudication::{Adjudication, Method, Site, audit};
use crate::corpus::LayerId;

#[derive(Debug, Default)]
pub struct RandomSample {
    pub checked: Vec<Site>,
    /// In the order in which they would join it.
    pub unchecked: Vec<Site>,
}

impl RandomSample {
    /// A case that was decided in bulk has had no close look, and one that is only flagged may never
    /// be decided. Both are passed over.
    pub fn of(state: &Adjudication, layer: LayerId, has_an_answer: impl Fn(Site) -> bool) -> Self {
        let mut cases: Vec<Site> = state.cases.all.iter().map(|case| case.site).collect();
        cases.retain(|&site| site.layer == layer && has_an_answer(site));
        audit::sort(&mut cases);
        let mut sample = Self::default();
        for site in cases {
            if state.is_left_to_a_model(site) && !state.is_debatable(site) {
                sample.unchecked.push(site);
            } else if sample.unchecked.is_empty()
                && state.persons_decision(site).is_some()
                && state.ruling(site).is_some_and(|ruling| ruling.stamp.method == Method::Single)
            {
                sample.checked.push(site);
            }
        }
        sample
    }
}
