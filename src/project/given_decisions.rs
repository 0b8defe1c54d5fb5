//! The decisions that come with the files of an import.

use super::clock::{curators_stamp, stamp_now};
use super::origin::Origin;
use crate::adjudication::curation::{Curation, gold_as_decisions};
use crate::adjudication::{Adjudication, Method, Stamp};
use crate::corpus::{Corpus, Role};

pub struct GivenDecisions {
    curation: Curation,
    stamp: Stamp,
    takes_gold: bool,
}

impl GivenDecisions {
    pub fn take_from(corpus: &mut Corpus, origin: &Origin) -> Self {
        let options = &origin.options;
        let is_golds = options.gold_as_decisions && !options.curation_as_decisions;
        let stamp = if is_golds {
            stamp_now(Role::Gold.name(), Method::Single)
        } else {
            curators_stamp(origin)
        };
        Self { curation: Curation::take_from(corpus), stamp, takes_gold: options.gold_as_decisions }
    }

    pub fn is_empty(&self) -> bool {
        self.curation.is_empty() && !self.takes_gold
    }

    /// A site that has a ruling keeps it.
    pub fn apply_to(&self, state: &mut Adjudication) {
        self.curation.apply_to(state, &self.stamp);
        if self.takes_gold {
            let edit = gold_as_decisions(state, &self.stamp);
            state.apply(&edit);
        }
    }
}
