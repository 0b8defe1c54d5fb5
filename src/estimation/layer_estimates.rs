//! How likely each answer is at each site of one layer.

use crate::adjudication::{Adjudication, Choice, Site};
use crate::crowd::{Calibration, Check, RaggedRows};

/// Less likely answers are not kept.
pub const NEGLIGIBLE: f32 = 0.002;

#[derive(Debug, Default)]
pub struct LayerEstimates {
    /// In reading order.
    sites: Vec<Site>,
    answers: RaggedRows<(Choice, f32)>,
    pub calibration: Option<Calibration>,
    /// The size of the random sample that the model's answers were checked against.
    pub check_count: usize,
}

impl LayerEstimates {
    /// Sites must come in reading order. `answers` is sorted, the likeliest first.
    pub fn push(&mut self, site: Site, answers: &mut [(Choice, f32)]) {
        answers.sort_by(|(_, one), (_, other)| other.total_cmp(one));
        self.sites.push(site);
        self.answers.push(answers.iter().cloned());
    }

    /// As [`Self::push`], for a model whose best answer need not be the single likeliest.
    pub fn push_with_best(
        &mut self,
        site: Site,
        best: (Choice, f32),
        others: &mut [(Choice, f32)],
    ) {
        others.sort_by(|(_, one), (_, other)| other.total_cmp(one));
        self.sites.push(site);
        self.answers.push([best].into_iter().chain(others.iter().cloned()));
    }

    /// The best first. There are none where nobody voted.
    pub fn at(&self, site: Site) -> &[(Choice, f32)] {
        self.sites.binary_search(&site).map_or(&[], |index| self.answers.row(index))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Site, &[(Choice, f32)])> {
        self.sites.iter().enumerate().map(|(index, &site)| (site, self.answers.row(index)))
    }

    /// `other` has later sites.
    pub fn append(&mut self, other: &Self) {
        self.sites.extend(&other.sites);
        other.iter().for_each(|(_, answers)| self.answers.push(answers.iter().cloned()));
    }

    /// `sample` has the checked cases of the layer's random sample, each with the best answer of a
    /// model that has not learnt its decision.
    pub fn calibrate(&mut self, state: &Adjudication, sample: &[(Site, (Choice, f32))]) {
        let mut checks = Vec::new();
        for (site, (best, confidence)) in sample {
            if let (Some(decision), Some(ruling)) =
                (state.persons_decision(*site), state.ruling(*site))
            {
                let was_right = *best == decision || ruling.accepts(best, &decision);
                checks.push(Check { confidence: *confidence, was_right });
            }
        }
        self.check_count = checks.len();
        self.calibration = Calibration::fit(&checks);
    }
}

pub fn probability_of(choice: &Choice, answers: &[(Choice, f32)]) -> f32 {
    answers.iter().find(|(answer, _)| answer == choice).map_or(0.0, |&(_, probability)| probability)
}
