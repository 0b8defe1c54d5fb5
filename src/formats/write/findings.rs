//! What an export to CoNLL-U has changed of itself, and what it leaves for the user to mend.

use std::collections::{BTreeMap, BTreeSet};

use super::universal::UdRule;
use crate::corpus::SentenceId;
use crate::words::{count, listed};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ExportFault {
    RepeatedId,
    JoinedToNextParagraph,
    StaleEnhancedArcs,
    NoEnhancedArcs,
    Breaks(UdRule),
}

impl ExportFault {
    /// What follows “3 sentences with”.
    fn describe(self) -> String {
        match self {
            Self::RepeatedId => "a sent_id that another has too, now made unique".into(),
            Self::JoinedToNextParagraph => {
                "SpaceAfter=No before a new document or paragraph, now left out".into()
            }
            Self::StaleEnhancedArcs => "enhanced arcs (DEPS) that say more than the basic ones, \
                and that must be brought in line with the decided arcs by hand"
                .into(),
            Self::NoEnhancedArcs => "no enhanced arcs (DEPS), though others in the file have \
                them; the UD validator wants them in all sentences or none at level 2"
                .into(),
            Self::Breaks(rule) => rule.describe(),
        }
    }
}

#[derive(Debug, Default)]
pub struct Findings(BTreeMap<ExportFault, BTreeSet<SentenceId>>);

impl Findings {
    pub fn add(&mut self, finding: ExportFault, sentence: SentenceId) {
        self.0.entry(finding).or_default().insert(sentence);
    }

    /// One for each kind of finding. `origins` has the id by which the user knows each sentence.
    pub fn warnings(&self, origins: &[SentenceId]) -> Vec<String> {
        let warning = |(finding, sentences): (&ExportFault, &BTreeSet<SentenceId>)| {
            let sentences: BTreeSet<_> = sentences.iter().map(|id| origins[id.index()]).collect();
            let numbers = listed(sentences.iter().map(|id| id.number()));
            format!("{} with {}: {numbers}", count(sentences.len(), "sentence"), finding.describe())
        };
        self.0.iter().map(warning).collect()
    }
}
