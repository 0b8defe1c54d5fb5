//! The systems that an experiment compares, and which is compared with which.

use serde::{Deserialize, Serialize};

use super::Loss;
use crate::learn::tagger::Regularizer;

/// A loss with a regularizer: one line of a plot.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct System {
    /// The loss, and the regularizer too when a plan has several.
    pub name: String,
    pub loss: Loss,
    pub regularizer: Regularizer,
}

/// The system that has `loss` and the regularizer of `system`.
fn with_other_loss(systems: &[System], system: usize, loss: Loss) -> Option<usize> {
    let regularizer = systems[system].regularizer;
    systems.iter().position(|other| other.loss == loss && other.regularizer == regularizer)
}

/// Only the first weighted loss has a shuffled control.
pub(super) fn control_of(
    systems: &[System],
    system: usize,
    first_weighted: Option<Loss>,
) -> Option<usize> {
    if first_weighted != Some(systems[system].loss) {
        return None;
    }
    with_other_loss(systems, system, Loss::Shuffled)
}

/// A weighted loss is compared with the baseline of its own regularizer, and that baseline with
/// the first one, which is compared with nothing.
pub(super) fn compared_with(systems: &[System], system: usize) -> Option<usize> {
    if system == 0 {
        return None;
    }
    if systems[system].loss == Loss::Baseline {
        return Some(0);
    }
    with_other_loss(systems, system, Loss::Baseline)
}
