//! Every annotator's figures on one layer.

use std::collections::BTreeSet;

use super::profile::{Mistake, Profile};
use super::{of_labels, of_spans};
use crate::adjudication::Adjudication;
use crate::control::{Cancelled, Control};
use crate::corpus::{Annotation, LayerId, LayerKind};
use crate::estimation::{CrowdModel, Estimates};

const TYPICAL_MISTAKES: usize = 3;

/// Whether accuracies can be estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EstimateBasis {
    ThreeOrMore,
    /// Where two differ, nothing in their votes tells who is right, so there is no estimate.
    TwoAnnotators,
    /// No item has labels from two annotators.
    Nothing,
}

impl EstimateBasis {
    fn of(state: &Adjudication, layer: LayerId) -> Self {
        let mut compared = BTreeSet::new();
        for sentence in &state.corpus.sentences {
            let annotators = sentence.annotations.iter().filter(|own| has_done_layer(own, layer));
            if annotators.clone().count() > 1 {
                compared.extend(annotators.map(|own| own.annotator));
            }
            if compared.len() > 2 {
                return Self::ThreeOrMore;
            }
        }
        if compared.is_empty() { Self::Nothing } else { Self::TwoAnnotators }
    }
}

fn has_done_layer(own: &Annotation, layer: LayerId) -> bool {
    layer == LayerId::TOKENISATION
        || layer == LayerId::ARC && own.labels.has_heads()
        || own.labels.spans(layer).is_some()
        || own.labels.labels(layer).any(|label| label.is_some())
}

#[derive(Debug, Clone)]
pub struct Profiles {
    pub layer: LayerId,
    pub basis: EstimateBasis,
    /// In the order of the corpus, the excluded too.
    pub annotators: Vec<Profile>,
}

impl Profiles {
    pub fn of(state: &Adjudication, layer: LayerId, control: &Control) -> Result<Self, Cancelled> {
        let blank = |name: &String| Profile {
            name: name.clone(),
            is_excluded: state.corpus.excluded_annotators.contains(name),
            ..Profile::default()
        };
        let mut annotators: Vec<Profile> =
            state.whole_corpus.annotators.iter().map(blank).collect();
        let basis = EstimateBasis::of(state, layer);
        let layers_to_estimate =
            if basis == EstimateBasis::ThreeOrMore { vec![layer] } else { Vec::new() };
        let estimates = Estimates::of_votes(state, &layers_to_estimate, CrowdModel::Full, control)?;
        if state.layers()[layer].kind == LayerKind::Span {
            of_spans::count(state, layer, &estimates, &mut annotators, control)?;
        } else {
            of_labels::count(state, layer, &estimates, &mut annotators, control)?;
        }

        Ok(Self { layer, basis, annotators })
    }

    /// Against the estimate where that can tell who is right, and else against the others.
    pub fn typical_mistakes(&self, profile: &Profile) -> Vec<(Mistake, usize)> {
        match self.basis {
            EstimateBasis::ThreeOrMore => profile.mistakes_by_estimate.commonest(TYPICAL_MISTAKES),
            EstimateBasis::TwoAnnotators | EstimateBasis::Nothing => {
                profile.mistakes_by_others.commonest(TYPICAL_MISTAKES)
            }
        }
    }
}
