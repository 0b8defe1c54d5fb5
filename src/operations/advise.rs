//! What is most worth deciding next, and what the adviser has made of the decisions so far.

use super::list::cases::listed_candidates;
use super::list::sites::listed_site;
use super::values;
use crate::adjudication::{Adjudication, Site};
use crate::adviser::{Advice, Purpose};
use crate::control::{Cancelled, Control};
use crate::corpus::LayerId;
use crate::estimation::Estimate;
use crate::json::{AdvisedPlace, ListedAdvice, ListedCandidate};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AdvisedList {
    MostToLearn,
    /// The cases whose suggestion the decisions have changed.
    Changed,
    /// What nobody disputes, but the adviser doubts.
    Doubted,
}

pub struct Advise {
    pub layer: Option<LayerId>,
    pub list: AdvisedList,
    pub most_listed: usize,
}

pub struct Advised {
    pub advice: Advice,
    /// Each with why it is listed, as JSON says it.
    places: Vec<(Site, &'static str)>,
    list: AdvisedList,
}

impl Advise {
    pub fn run(&self, state: &Adjudication, control: &Control) -> Result<Advised, Cancelled> {
        let layers = self.layer.map_or_else(|| state.cases.layers.clone(), |layer| vec![layer]);
        let advice = Advice::fit_layers(state, &layers, None, control)?;
        let name = |purpose| match purpose {
            Purpose::Learning => "learning",
            Purpose::Calibration => "calibration",
        };
        let mut places: Vec<_> = match self.list {
            AdvisedList::MostToLearn => advice
                .most_to_learn(state, None)
                .into_iter()
                .map(|(site, it)| (site, name(it)))
                .collect(),
            AdvisedList::Changed => {
                advice.changed.iter().map(|&(site, _)| (site, "changed")).collect()
            }
            AdvisedList::Doubted => advice.doubted.iter().map(|&site| (site, "doubted")).collect(),
        };
        places.truncate(self.most_listed);
        Ok(Advised { advice, places, list: self.list })
    }
}

impl Advised {
    /// Each listed place, with why it is listed and what the adviser would have there.
    pub fn suggestions(&self) -> impl Iterator<Item = (Site, &'static str, Estimate)> {
        let estimates = &self.advice.estimates;
        self.places.iter().filter_map(|&(site, reason)| {
            let estimate = if self.list == AdvisedList::Doubted {
                estimates.doubt(site)
            } else {
                estimates.suggestion(site)
            };
            Some((site, reason, estimate?))
        })
    }

    pub fn listed(&self) -> ListedAdvice<'_> {
        let Advice { estimates, decision_count, changed, doubted, .. } = &self.advice;
        let setup = estimates.state.adviser_setup();
        ListedAdvice {
            next: self.suggestions().map(|it| self.listed_place(it)).collect(),
            decisions: *decision_count,
            changed: changed.len(),
            doubted: doubted.len(),
            reference: setup.reference.as_ref().map(|reference| reference.name.as_str()),
            encoder: setup.encoder.as_deref(),
            notes: estimates.caveats(),
        }
    }

    fn listed_place(
        &self,
        (site, reason, estimate): (Site, &'static str, Estimate),
    ) -> AdvisedPlace<'_> {
        let state = &self.advice.estimates.state;
        let suggested = values::text_of(state, site, &estimate.choice);
        let mut candidates = listed_candidates(state, site);
        if candidates.iter().all(|candidate| candidate.value != suggested) {
            candidates.push(ListedCandidate {
                value: suggested.clone(),
                annotators: Vec::new(),
                share: 0.0,
            });
        }
        let mut listed = listed_site(state, site);
        listed.place.last_token.get_or_insert(listed.place.token);
        AdvisedPlace {
            site: listed,
            suggested,
            confidence: estimate.confidence.probability,
            calibrated: estimate.confidence.is_calibrated,
            reason,
            disputed: state.cases.get(site).is_some(),
            candidates,
        }
    }
}
