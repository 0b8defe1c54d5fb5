//! Every annotator's figures on one layer.

use super::profile::{Mistake, Profile};
use super::{of_labels, of_spans};
use crate::adjudication::Adjudication;
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, LayerKind};
use crate::merging::{Estimates, Model};

const TYPICAL_MISTAKES: usize = 3;

/// How far the estimated accuracies can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EstimateBasis {
    ThreeOrMore,
    /// Where two differ, nothing in their votes tells who is right.
    TwoAnnotators,
    /// No item has labels from two annotators.
    Nothing,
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
        let estimates = Estimates::fit_layers(state, &[layer], Model::Full, control)?;
        if state.layers()[layer].kind == LayerKind::Span {
            of_spans::count(state, layer, &estimates, &mut annotators, control)?;
        } else {
            of_labels::count(state, layer, &estimates, &mut annotators, control)?;
        }
        let estimated = annotators.iter().filter(|own| !own.is_excluded && own.estimated.items > 0);
        let basis = match estimated.count() {
            0 => EstimateBasis::Nothing,
            1 | 2 => EstimateBasis::TwoAnnotators,
            _ => EstimateBasis::ThreeOrMore,
        };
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
