//! How likely each answer is at each site of one layer.

use rustc_hash::FxHashMap;

use crate::adjudication::{Adjudication, Choice, Method, Site};
use crate::crowd::{Calibration, Check, RaggedRows};

/// Less likely answers are not kept.
pub const NEGLIGIBLE: f32 = 0.002;

#[derive(Debug, Default)]
pub struct LayerEstimates {
    /// In reading order.
    sites: Vec<Site>,
    answers: RaggedRows<(Choice, f32)>,
    pub calibration: Option<Calibration>,
    /// The decisions by a person that the model's answers were checked against. A group counts once.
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

    /// Only cases count, since agreed words are far easier and would flatter the model.
    pub fn calibrate(&mut self, state: &Adjudication) {
        let mut checks = Vec::new();
        let mut checks_by_group = FxHashMap::<_, Vec<usize>>::default();
        for (site, ruling) in state.rulings().iter() {
            if let Some(decision) = state.persons_decision(site)
                && state.cases.get(site).is_some()
                && let Some((likeliest, confidence)) = self.at(site).first()
            {
                if ruling.stamp.method == Method::Group {
                    let subject = state.kind(site.layer).group_subject(&state.corpus, site);
                    let members = checks_by_group.entry((subject, ruling.stamp.at)).or_default();
                    members.push(checks.len());
                }
                let was_right = *likeliest == decision || ruling.accepts(likeliest, &decision);
                checks.push(Check { confidence: *confidence, was_right, weight: 1.0 });
            }
        }
        for members in checks_by_group.values() {
            members.iter().for_each(|&index| checks[index].weight = 1.0 / members.len() as f64);
        }
        self.check_count = checks.iter().map(|check| check.weight).sum::<f64>().round() as usize;
        self.calibration = Calibration::fit(&checks);
    }
}

pub fn probability_of(choice: &Choice, answers: &[(Choice, f32)]) -> f32 {
    answers.iter().find(|(answer, _)| answer == choice).map_or(0.0, |&(_, probability)| probability)
}
