//! The decisions that a model would make, for the user to look at before they are stored.

use std::sync::Arc;

use super::estimates::{Estimate, Estimates};
use super::trees;
use crate::adjudication::{
    Adjudication, Choice, Edit, Intent, Method, Ruling, Site, Stamp, candidates, intents_to_choose,
};
use crate::corpus::LayerId;
use crate::words::count;

/// Where a model may decide.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Reach {
    #[default]
    Cases,
    /// It may also change what no annotator disputes.
    AlsoAgreed,
}

#[derive(Debug, Clone)]
pub struct ModelProposal {
    pub estimates: Arc<Estimates>,
    /// In reading order. They include those of the model's earlier decisions that still hold.
    pub decisions: Vec<(Site, Estimate)>,
    /// Earlier decisions of the model that it no longer makes.
    pub withdrawn: Vec<Site>,
    /// How many earlier decisions of the model it now makes otherwise.
    pub revised_count: usize,
    /// How many cases would be open afterwards.
    pub open_count: usize,
    /// Of those, how many are under the threshold.
    pub doubtful_count: usize,
}

impl ModelProposal {
    /// For every open case of which nobody has decided any part, and every case that a model decided.
    pub fn new(estimates: Arc<Estimates>, min_confidence: f32, reach: Reach) -> Self {
        let state = &estimates.state;
        let by_model = state.rulings().iter().filter(|(_, ruling)| ruling.is_by_model());
        let mut earlier: Vec<Site> = by_model.map(|(site, _)| site).collect();
        earlier.retain(|site| state.cases.layers.contains(&site.layer));
        if reach == Reach::Cases {
            earlier.retain(|&site| !is_a_correction_that_holds(&estimates, site));
        }
        let mut trial = state.clone();
        trial.apply(&Edit::setting(earlier.iter().map(|&site| (site, None))));
        let stamp = Stamp { method: Method::Model, ..Stamp::default() };

        let (mut decisions, mut doubtful_count) = (Vec::new(), 0);
        // The tokenisation comes first, since it says which other cases there are.
        for is_about_tokens in [true, false] {
            let mut choices = Vec::new();
            for site in state.cases.all.iter().map(|case| case.site) {
                if (site.layer == LayerId::TOKENISATION) == is_about_tokens
                    && is_for_the_model(&trial, site)
                    && let Some(choice) = estimates.best_choice(&trial, site)
                {
                    choices.push((site, choice));
                }
            }
            if reach == Reach::AlsoAgreed && !is_about_tokens {
                choices.extend(corrections(&estimates, &trial, min_confidence));
                choices.sort_by_key(|&(site, _)| site);
            }
            let choices = trees::without_faults(&estimates, &trial, choices);
            let mut sure = Vec::new();
            for (site, choice) in choices {
                // To make a tree, a correction may have been given up.
                if !trial.is_open(site) && trial.standing(site).whole().as_ref() == Some(&choice) {
                    continue;
                }
                let suggestion = estimates.suggestion_of(site, choice);
                if suggestion.confidence.probability >= min_confidence {
                    sure.push((site, Ruling::of_choice(suggestion.choice.clone(), &stamp)));
                    decisions.push((site, suggestion));
                } else {
                    doubtful_count += 1;
                }
            }
            trial.apply(&Edit::setting(sure));
        }
        decisions.sort_by_key(|&(site, _)| site);

        let (mut withdrawn, mut revised_count) = (Vec::new(), 0);
        for site in earlier {
            match trial.choice(site) {
                None => withdrawn.push(site),
                now => revised_count += usize::from(now != state.choice(site)),
            }
        }
        let open_count = trial.open_count();
        Self { estimates, decisions, withdrawn, revised_count, open_count, doubtful_count }
    }

    /// To be carried out under [`Method::Model`]. Whatever has been decided in `now` since the
    /// estimates were made stays as it is.
    pub fn intents(&self, now: &Adjudication) -> Vec<Intent> {
        let is_free = |site: Site| now.is_decided_by_model(site) || !now.has_decision(site);
        let free = self.decisions.iter().filter(|(site, _)| is_free(*site));
        let mut intents = intents_to_choose(
            &self.estimates.state,
            free.map(|(site, it)| (*site, it.choice.clone())),
        );
        let withdrawn = self.withdrawn.iter().copied().filter(|&site| is_free(site));
        intents.extend(withdrawn.map(Intent::Reopen));
        intents
    }

    /// How many of its decisions are at no case.
    pub fn corrected_count(&self) -> usize {
        self.decisions
            .iter()
            .filter(|(site, _)| self.estimates.state.cases.get(*site).is_none())
            .count()
    }

    /// What becomes of the cases that it does not newly decide, a sentence each.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.revised_count > 0 {
            let revised = count(self.revised_count, "earlier decision");
            remarks.push(format!("The model changes {revised} of its own."));
        }
        if !self.withdrawn.is_empty() {
            let withdrawn = count(self.withdrawn.len(), "earlier decision");
            remarks.push(format!("The model takes back {withdrawn} of its own."));
        }
        let corrected_count = self.corrected_count();
        if corrected_count > 0 {
            remarks.push(format!(
                "Of its decisions, {corrected_count} change what no annotator disputed."
            ));
        }
        let others = self.open_count.saturating_sub(self.doubtful_count);
        if others > 0 {
            remarks.push(format!(
                "Left to you: {} where a decision is half made or wants another look, the tokens are not settled, or no annotator's arc makes a tree.",
                count(others, "case")
            ));
        }
        remarks
    }
}

/// Where the model is sure enough of another value than the undisputed one that stands.
fn corrections(
    estimates: &Estimates,
    trial: &Adjudication,
    min_confidence: f32,
) -> Vec<(Site, Choice)> {
    let mut corrections = Vec::new();
    for (site, answers) in trial.cases.layers.iter().flat_map(|&layer| estimates.sites(layer)) {
        if let Some((best, _)) = answers.first()
            && trial.cases.get(site).is_none()
            && let Some(standing) = trial.standing(site).whole()
            && standing != *best
            && trial.is_left_to_a_model(site)
            && !trial.is_debatable(site)
            && let Some(choice) = estimates.best_choice(trial, site)
            && estimates.suggestion_of(site, choice.clone()).confidence.probability
                >= min_confidence
        {
            corrections.push((site, choice));
        }
    }
    corrections
}

/// Whether the model has changed an undisputed value here, and would do so again.
fn is_a_correction_that_holds(estimates: &Estimates, site: Site) -> bool {
    let (state, best) = (&estimates.state, estimates.answers(site).first().map(|(best, _)| best));
    state.cases.get(site).is_none()
        && !state.is_open(site)
        && state.choice(site).as_ref() == best
        && candidates(&state.corpus, site).iter().all(|voted| Some(&voted.choice) != best)
}

fn is_for_the_model(trial: &Adjudication, site: Site) -> bool {
    let sentence = trial.sentence_state(site.sentence);
    let waits_for_tokens = trial.cases.layers.contains(&LayerId::TOKENISATION)
        && site.own_tokens().next().is_some_and(|first| sentence.awaits_tokenisation(first));
    trial.is_open_and_untouched(site) && !waits_for_tokens
}
