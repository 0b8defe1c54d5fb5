//! Reads a colleague's copy, and puts its work in the terms of the project that takes it in.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::comparison::{first_difference, have_same_tokens, have_texts_in_common};
use crate::adjudication::carry_over::carry_over;
use crate::adjudication::team::{Lineage, WorkOfCopy, join_guidelines};
use crate::adjudication::{Adjudication, SwitchedOff};
use crate::control::Control;
use crate::project::format2::history;
use crate::project::format2::rulings::{StoredRuling, StoredSite};
use crate::project::{contents, file, lineage};
use crate::words::{count, listed};

pub struct OtherCopy {
    state: Adjudication,
    lineage: Lineage,
    /// How often it was updated with corrected or further files.
    updates: usize,
}

impl OtherCopy {
    pub fn read(path: &Path, control: &Control) -> Result<Self> {
        let mut connection = file::connect(path)?;
        let snapshot = connection.transaction()?;
        let mut state = contents::read_state(&snapshot, control)?;
        let lineage = lineage::read(&snapshot, &mut state, control)?;
        Ok(Self { state, lineage, updates: history::update_count(&snapshot)? })
    }

    pub fn state(&self) -> &Adjudication {
        &self.state
    }

    /// `own` gains the labels that only this copy has used, and its rules and tagsets.
    pub fn fitted_to(
        mut self,
        own: &mut Adjudication,
        own_updates: usize,
        warnings: &mut Vec<String>,
    ) -> Result<WorkOfCopy> {
        let difference =
            first_difference(own.whole_corpus.unmapped(), self.state.whole_corpus.unmapped());
        ensure!(
            difference.is_none()
                || have_texts_in_common(&own.whole_corpus, &self.state.whole_corpus),
            "it is a project on other texts: most of its sentences are not in this one"
        );
        self.check_layers(own)?;
        if self.state.corpus.excluded_annotators != own.corpus.excluded_annotators {
            warnings.push("it excludes other annotators than this project does, so it was decided on other candidates".into());
        }
        if self.state.corpus.label_maps() != own.corpus.label_maps() {
            warnings.push("it has other label maps than this project, which keeps its own, so it was decided on other candidates".into());
        }
        let mut guideline = own.guideline().clone();
        warnings.extend(join_guidelines(&mut guideline, self.state.guideline()));
        own.set_guideline(guideline);
        if let Some(sentence) = difference {
            let place = format!("first in sentence {}", sentence.number());
            // Decisions only move towards the corrected files, as they do in an update.
            if self.updates > own_updates {
                bail!(
                    "it was updated with files that this project lacks (they differ {place}). Merge this project into that one, or first update this one with the same files"
                );
            }
            ensure!(
                self.updates < own_updates,
                "its annotators' files differ from this project's, {place}. First update one of the two with the other's files"
            );
            let stale;
            (self, stale) = self.carried_to(own, warnings)?;
            warnings.push(format!(
                "it lacks this project's corrected files, so its decisions were carried over as in an update, {stale} marked for another look"
            ));
        } else if !have_same_tokens(&own.whole_corpus, &self.state.whole_corpus) {
            self = self.carried_to(own, warnings)?.0;
        }
        let lineage = self.lineage.moved(&self.state, own, Some);
        let mut work = WorkOfCopy { lineage, ..WorkOfCopy::default() };
        for (site, ruling) in self.state.rulings().iter() {
            let stored = StoredRuling::of(&self.state, site, ruling);
            let site = StoredSite::of(&self.state, site).restore(own)?;
            work.rulings.insert(site, stored.restore(own, site)?);
        }
        Ok(work)
    }

    fn check_layers(&self, own: &Adjudication) -> Result<()> {
        let ruled_on = self.state.rulings().iter().map(|(site, _)| site.layer);
        let mut layers = ruled_on.sorted_unstable().dedup().collect_vec();
        let (own_in_use, in_use) = (own.corpus.layers_in_use(), self.state.corpus.layers_in_use());
        layers.retain(|layer| {
            let theirs = &self.state.layers()[*layer];
            let Some(same) = own.layers().with_name(&theirs.name) else { return true };
            own.layers()[same].kind != theirs.kind
                || in_use.contains(layer) && !own_in_use.contains(&same)
        });
        ensure!(
            layers.is_empty(),
            "it has rulings on layers that this project lacks or reads differently ({}). Merge this project into that one, or first add the layers here",
            listed(layers.iter().map(|&layer| &self.state.layers()[layer].name))
        );
        Ok(())
    }

    /// This copy as it would be after the updates that `own` has had, and how many of its decisions then want another look.
    fn carried_to(self, own: &Adjudication, warnings: &mut Vec<String>) -> Result<(Self, usize)> {
        let mut state = Adjudication::without_layers_and_annotators(
            Arc::clone(&own.whole_corpus),
            SwitchedOff::new(),
            &self.state.corpus.excluded_annotators,
        );
        let carried = carry_over(&self.state, &mut state)?;
        let place = |&site| self.state.describe_place(site);
        ensure!(
            carried.lost.is_empty(),
            "it has {} on tokens that this project's corrected files lack: {}. First update it with the same files",
            count(carried.lost.len(), "decision"),
            listed(carried.lost.iter().map(place))
        );
        warnings.extend(carried.describe_partial_losses(&self.state));
        let lineage = lineage::carried(self.lineage, &self.state, &state);
        Ok((Self { lineage, state, ..self }, carried.stale))
    }
}
