//! What a model of the crowd believes, on every layer.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::admissible::{is_whole_arc, keeps_what_is_decided};
use super::fitting::{CrowdModel, Fitting};
use super::layer_estimates::{LayerEstimates, probability_of};
use super::random_sample::RandomSample;
use crate::adjudication::{Adjudication, Choice, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::LayerId;
use crate::crowd::{MIN_CHECKS, dawid_skene};

/// An undisputed value is doubted once another is at least this likely.
const PROBABILITY_OF_A_DOUBT: f32 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Confidence {
    pub probability: f32,
    /// Against a random sample of the cases, as people have decided them.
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
    layers: BTreeMap<LayerId, Arc<LayerEstimates>>,
    /// What the model had to do without, a sentence each.
    warnings: Vec<String>,
}

impl Estimates {
    pub fn of_layers(
        state: Adjudication,
        layers: BTreeMap<LayerId, Arc<LayerEstimates>>,
        warnings: Vec<String>,
    ) -> Self {
        Self { state, layers, warnings }
    }

    /// By a model of the annotators alone. Decisions by people are known answers, and those by a
    /// rule, a vote or a model are ignored.
    pub fn of_votes(
        state: &Adjudication,
        layers: &[LayerId],
        model: CrowdModel,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        control.begin((layers.len() * dawid_skene::ITERATIONS) as u64);
        let (mut fitting, mut by_layer) = (Fitting::new(state, model, control), BTreeMap::new());
        for &layer in layers {
            let mut estimates = fitting.layer(layer)?.estimates;
            let checked =
                RandomSample::of(state, layer, |site| !estimates.at(site).is_empty()).checked;
            let sample: Vec<_> =
                checked.into_iter().map(|site| (site, estimates.at(site)[0].clone())).collect();
            estimates.calibrate(state, &sample);
            by_layer.insert(layer, Arc::new(estimates));
        }
        Ok(Self::of_layers(fitting.state, by_layer, Vec::new()))
    }

    /// The answers at `site` with their uncalibrated probabilities, the best first.
    pub fn answers(&self, site: Site) -> &[(Choice, f32)] {
        self.layers.get(&site.layer).map_or(&[], |layer| layer.at(site))
    }

    /// Every site of `layer` that has a vote, in reading order, with its [`Self::answers`].
    pub fn sites(&self, layer: LayerId) -> impl Iterator<Item = (Site, &[(Choice, f32)])> {
        self.layers.get(&layer).into_iter().flat_map(|layer| layer.iter())
    }

    pub fn suggestion(&self, site: Site) -> Option<Estimate> {
        let likeliest = || Some(self.answers(site).first()?.0.clone());
        Some(self.suggestion_of(site, self.best_choice(&self.state, site).or_else(likeliest)?))
    }

    /// The likeliest answer that would settle the site in `trial`, and undo no decision elsewhere.
    pub(super) fn best_choice(&self, trial: &Adjudication, site: Site) -> Option<Choice> {
        let (best, _) = self.answers(site).iter().find(|(choice, _)| match *choice {
            Choice::Tokenisation(version) => keeps_what_is_decided(trial, site, version),
            Choice::Arc { .. } => is_whole_arc(trial, site, choice),
            Choice::Label(_) | Choice::Spans(_) => true,
        })?;
        let sentence = trial.sentence_state(site.sentence);
        Some(trial.kind(site.layer).clear_of_decisions(&sentence, site, best.clone()))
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

    /// The likeliest answer other than what stands, if that is undisputed and doubted.
    pub fn doubt(&self, site: Site) -> Option<Estimate> {
        let likely = self.answers(site).iter().take_while(|(_, it)| *it >= PROBABILITY_OF_A_DOUBT);
        let mut likely = likely.map(|(choice, _)| choice).peekable();
        likely.peek()?;
        if self.state.cases.get(site).is_some() {
            return None;
        }
        let standing = self.state.standing(site).whole()?;
        let rival = likely.find(|choice| **choice != standing)?;
        if self.state.is_left_to_a_model(site) {
            Some(self.suggestion_of(site, rival.clone()))
        } else {
            None
        }
    }

    /// What to show under `site`: a case's suggestion, or else a doubt.
    pub fn hint(&self, site: Site) -> Option<Estimate> {
        if self.state.cases.get(site).is_some() { self.suggestion(site) } else { self.doubt(site) }
    }

    /// Those with a [`Self::doubt`], the strongest first.
    pub fn doubted_sites(&self) -> Vec<Site> {
        let sites = self.layers.values().flat_map(|layer| layer.iter());
        let mut doubts: Vec<_> =
            sites.filter_map(|(site, _)| Some((site, self.doubt(site)?.confidence))).collect();
        doubts.sort_by(|(_, one), (_, other)| other.probability.total_cmp(&one.probability));
        doubts.into_iter().map(|(site, _)| site).collect()
    }

    /// `state` may be later than that of the estimates.
    pub fn random_sample(&self, state: &Adjudication, layer: LayerId) -> RandomSample {
        RandomSample::of(state, layer, |site| !self.answers(site).is_empty())
    }

    /// What a person has decided goes last.
    pub fn sort_least_certain_first(&self, state: &Adjudication, sites: &mut [Site]) {
        sites.sort_by_cached_key(|&site| {
            let certainty = 1.0 - self.expected_error(site);
            (state.persons_decision(site).is_some(), (certainty * 1e6) as u32)
        });
    }

    /// The size of the sample that the layer's confidence is calibrated against, if it is.
    pub fn calibrated_against(&self, layer: LayerId) -> Option<usize> {
        let estimates = self.layers.get(&layer)?;
        estimates.calibration.map(|_| estimates.check_count)
    }

    /// All that a user must know before they rely on the confidence, a sentence each.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = self.warnings.clone();
        if self.state.corpus.sentences.iter().all(|sentence| sentence.annotations.len() <= 2) {
            caveats.push(
                "With two annotators the votes cannot tell who is right: a model has only your decisions and the words to go by."
                    .to_owned(),
            );
        }
        let (mut calibrated, mut uncalibrated) = (Vec::new(), Vec::new());
        for (&layer, estimates) in &self.layers {
            if self.state.cases.all.iter().any(|case| case.site.layer == layer) {
                let name = &self.state.layers()[layer].name;
                let checks = format!("{} on {name}", estimates.check_count);
                match estimates.calibration {
                    Some(_) => calibrated.push(checks),
                    None => uncalibrated.push(checks),
                }
            }
        }
        if !calibrated.is_empty() {
            caveats.push(format!(
                "Confidence is calibrated against random cases that you have decided: {}.",
                calibrated.join(", ")
            ));
        }
        if !uncalibrated.is_empty() {
            caveats.push(format!(
                "Confidence is not calibrated, and may be too high. That takes {MIN_CHECKS} to 400 cases of a random sample, which the order “Most to learn” and an audit both ask for. So far there are {}.",
                uncalibrated.join(", ")
            ));
        }
        caveats
    }
}
