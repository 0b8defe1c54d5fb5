//! What a model of the crowd believes, on every layer.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::fitting::{CrowdModel, Fitting};
use super::layer_estimates::{LayerEstimates, probability_of};
use crate::adjudication::{Adjudication, Choice, Intent, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::LayerId;
use crate::crowd::{MIN_CHECKS, dawid_skene};
use crate::words::count;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Confidence {
    pub probability: f32,
    /// Against the decisions that people have made.
    pub is_calibrated: bool,
}

impl Confidence {
    /// Rounded down, so that nothing reads as certain or as over a threshold that it is under.
    pub fn in_percent(self) -> String {
        format!("{}%", ((100.0 * self.probability) as u32).min(99))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Estimate {
    pub choice: Choice,
    pub confidence: Confidence,
}

#[derive(Debug)]
pub struct Estimates {
    /// What they were fitted to. The labels in their choices are those of this state.
    pub state: Adjudication,
    layers: BTreeMap<LayerId, LayerEstimates>,
}

impl Estimates {
    /// For every layer that is switched on.
    pub fn fit(
        state: &Adjudication,
        model: CrowdModel,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        Self::fit_layers(state, &state.cases.layers, model, control)
    }

    /// Decisions by people are known answers. Those by a rule, a vote or a model are ignored.
    pub fn fit_layers(
        state: &Adjudication,
        layers: &[LayerId],
        model: CrowdModel,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        control.begin((layers.len() * dawid_skene::ITERATIONS) as u64);
        let mut fitting =
            Fitting { state: state.clone(), model, lexicon: OnceLock::new(), control };
        let mut by_layer = BTreeMap::new();
        for &layer in layers {
            let mut estimates = fitting.layer(layer)?;
            estimates.calibrate(state);
            by_layer.insert(layer, estimates);
        }
        Ok(Self { state: fitting.state, layers: by_layer })
    }

    /// The answers at `site` with their uncalibrated probabilities, the best first. Where a
    /// person has decided, they are what the model would say without that decision.
    pub fn answers(&self, site: Site) -> &[(Choice, f32)] {
        self.layers.get(&site.layer).map_or(&[], |layer| layer.at(site))
    }

    /// Every site of `layer` that has a vote, in reading order, with its [`Self::answers`].
    pub fn sites(&self, layer: LayerId) -> impl Iterator<Item = (Site, &[(Choice, f32)])> {
        self.layers.get(&layer).into_iter().flat_map(LayerEstimates::iter)
    }

    pub fn suggestion(&self, site: Site) -> Option<Estimate> {
        Some(self.suggestion_of(site, self.answers(site).first()?.0.clone()))
    }

    pub(super) fn suggestion_of(&self, site: Site, choice: Choice) -> Estimate {
        let own = probability_of(&choice, self.answers(site));
        let confidence = match self.layers.get(&site.layer).and_then(|layer| layer.calibration) {
            Some(calibration) if self.state.cases.get(site).is_some() => {
                Confidence { probability: calibration.apply(own), is_calibrated: true }
            }
            _ => Confidence { probability: own, is_calibrated: false },
        };
        Estimate { choice, confidence }
    }

    /// The probability that what stands at `site` is wrong, or if nothing stands, the likeliest answer.
    pub fn expected_error(&self, site: Site) -> f32 {
        let answers = self.answers(site);
        let Some((likeliest, _)) = answers.first() else { return 0.0 };
        let standing = self.state.standing(site).whole();
        (1.0 - probability_of(standing.as_ref().unwrap_or(likeliest), answers)).max(0.0)
    }

    /// What a person has decided goes last.
    pub fn sort_least_certain_first(&self, state: &Adjudication, sites: &mut [Site]) {
        sites.sort_by_cached_key(|&site| {
            let certainty = 1.0 - self.expected_error(site);
            (state.persons_decision(site).is_some(), (certainty * 1e6) as u32)
        });
    }

    /// How to make `choices` in the same project, even one that was opened anew. Labels that no
    /// annotator has used go by name, since their numbers may differ there.
    pub fn intents_to_choose(
        &self,
        choices: impl IntoIterator<Item = (Site, Choice)>,
    ) -> Vec<Intent> {
        crate::adjudication::intents_to_choose(&self.state, choices)
    }

    /// How many decisions by people the layer's confidence is calibrated against, if it is.
    pub fn calibrated_against(&self, layer: LayerId) -> Option<usize> {
        let estimates = self.layers.get(&layer)?;
        estimates.calibration.map(|_| estimates.check_count)
    }

    /// All that a user must know before they rely on the confidence, a sentence each.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.state.corpus.sentences.iter().all(|sentence| sentence.annotations.len() <= 2) {
            caveats.push(
                "With two annotators the votes cannot tell who is right: the model goes by your decisions and, in its full form, by the words."
                    .to_owned(),
            );
        }
        let (mut calibrated, mut uncalibrated) = (Vec::new(), Vec::new());
        for (&layer, estimates) in &self.layers {
            if self.state.cases.all.iter().any(|case| case.site.layer == layer) {
                let name = &self.state.layers()[layer].name;
                let checks = format!("{} on {name}", count(estimates.check_count, "decision"));
                match estimates.calibration {
                    Some(_) => calibrated.push(checks),
                    None => uncalibrated.push(checks),
                }
            }
        }
        if !calibrated.is_empty() {
            caveats.push(format!("Confidence is calibrated against {}.", calibrated.join(", ")));
        }
        if !uncalibrated.is_empty() {
            caveats.push(format!(
                "Confidence is not calibrated, and may be too high. It is calibrated once a person has decided {MIN_CHECKS} cases of a layer; so far {}.",
                uncalibrated.join(", ")
            ));
        }
        caveats
    }
}
