//! Updates a project in place when a file is corrected or one more annotator joins.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rusqlite::TransactionBehavior;

use super::contents::{self, Origin};
use super::history::{self, Action};
use super::placement::Placement;
use super::rulings::{self, StoredRuling};
use super::{Files, Project, file};
use crate::adjudication::{Adjudication, CarriedOver};
use crate::control::Control;
use crate::corpus::Corpus;
use crate::formats::{ImportOptions, Source};
use crate::words::{count, listed};

#[derive(Debug, Clone, Default)]
pub struct Update {
    /// Each replaces the stored file of its name, or else joins the others.
    pub files: Files,
    /// Stored files that are to go. New files without a namesake take their places, in order.
    pub retired: Vec<String>,
    pub options: ImportOptions,
    /// Go ahead even if the tokens of some decisions are gone.
    pub may_drop_decisions: bool,
}

impl Project {
    /// Returns what happened, in sentences.
    pub fn update(&mut self, update: Update, control: &Control) -> Result<Vec<String>> {
        let path = self.path.clone();
        let updated = self.try_update(update, control).map_err(file::explain);
        updated.with_context(|| format!("{} was not updated", path.display()))
    }

    /// What [`Self::update`] would do with the files, in sentences.
    pub fn preview_update(&self, update: &Update) -> Result<Vec<String>> {
        Ok(Placement::of(&self.origin.names, &update.files.sources, &update.retired)?.told)
    }

    fn try_update(&mut self, update: Update, control: &Control) -> Result<Vec<String>> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        self.history.catch_up(&transaction, &mut self.state)?;
        let stored = Files {
            sources: contents::read_sources(&transaction)?,
            paths: self.origin.paths.clone(),
        };
        let placement = Placement::of(&self.origin.names, &update.files.sources, &update.retired)?;
        let (files, options) = combine(stored.clone(), &self.origin.options, &update, &placement);
        let (mut corpus, mut origin) = files.import(&options, control)?;
        if options.annotator_names.is_empty() && !self.origin.options.annotator_names.is_empty() {
            let unnamed =
                ImportOptions { annotator_names: Vec::new(), ..self.origin.options.clone() };
            keep_given_names(
                &stored.import(&unnamed, control)?.0,
                &self.state.corpus,
                &mut corpus,
                &mut origin,
            );
        }
        let mut state = Adjudication::new(Arc::new(corpus));
        let carried = state.carry_over(&self.state)?;
        ensure!(
            carried.lost.is_empty() || update.may_drop_decisions,
            "it would drop {}. If these are the right files, allow decisions to be dropped (--drop-decisions)",
            describe_lost(&self.state, &carried)
        );
        contents::write(&transaction, &files.sources, &state.corpus, &origin, control)?;
        transaction.execute("DELETE FROM rulings", [])?;
        rulings::write(
            &transaction,
            &state,
            state.rulings().map(|(site, ruling)| (site, Some(ruling))),
        )?;
        let step =
            history::append(&transaction, Action::Update, &lost_as_json(&self.state, &carried))?;
        transaction.commit()?;
        let told = [placement.told, describe(&self.state, &state, &carried)].concat();
        self.history.record(step, Action::Update);
        (self.state, self.origin) = (state, origin);
        Ok(told)
    }
}

/// The stored files with the new ones in their places, and the options for reading them all.
fn combine(
    mut files: Files,
    stored: &ImportOptions,
    update: &Update,
    placement: &Placement,
) -> (Files, ImportOptions) {
    let given = &update.options;
    let mut options = ImportOptions {
        annotator_names: given.annotator_names.clone(),
        map: given.map.clone().or(stored.map.clone()),
        missing: given.missing.clone().or(stored.missing.clone()),
        placeholders: given.placeholders || stored.placeholders,
        ..stored.clone()
    };
    for (source, (at, name)) in update.files.sources.iter().zip(&placement.places) {
        if given.every_file != Default::default() {
            options.files.insert(name.clone(), given.every_file.clone());
        }
        let source = Source { name: name.clone(), bytes: source.bytes.clone() };
        match *at {
            Some(at) => files.sources[at] = source,
            None => files.sources.push(source),
        }
    }
    placement.removed.iter().rev().for_each(|&at| drop(files.sources.remove(at)));
    files.paths.extend_from_slice(&update.files.paths);
    (files, options)
}

/// Names go with the annotator, not with their place in the list.
fn keep_given_names(as_found: &Corpus, as_named: &Corpus, new: &mut Corpus, origin: &mut Origin) {
    for name in &mut new.annotators {
        let known =
            as_found.annotators.iter().zip(&as_named.annotators).find(|known| known.0 == name);
        known.into_iter().for_each(|(_, given)| name.clone_from(given));
    }
    origin.options.annotator_names.clone_from(&new.annotators);
}

/// A ruling whose token is gone stays in the history, with its sentence spelt out.
fn lost_as_json(old: &Adjudication, carried: &CarriedOver) -> String {
    let lost = carried.lost.iter().map(|&site| {
        serde_json::json!({
            "text": old.corpus.sentence(site.sentence()).text(),
            "site": site,
            "ruling": old.ruling(site).map(|ruling| StoredRuling::of(old, site, ruling)),
        })
    });
    serde_json::Value::from_iter(lost).to_string()
}

fn describe_lost(old: &Adjudication, carried: &CarriedOver) -> String {
    let words = carried.lost.iter().map(|site| {
        format!("“{}” in sentence {}", old.corpus.form(site.token), site.sentence().0 + 1)
    });
    format!("{} on tokens that are gone: {}", count(carried.lost.len(), "decision"), listed(words))
}

fn describe(old: &Adjudication, new: &Adjudication, carried: &CarriedOver) -> Vec<String> {
    let [before, now] = [old, new].map(|state| {
        format!(
            "{} by {}",
            count(state.corpus.sentences.len(), "sentence"),
            listed(&state.corpus.annotators)
        )
    });
    let kept = format!(
        "{} kept, {} marked for another look.",
        count(carried.kept, "decision"),
        carried.stale
    );
    let changed = (before != now).then(|| format!("The project had {before}, and now has {now}."));
    let lost = (!carried.lost.is_empty())
        .then(|| format!("Now only in the project's history: {}.", describe_lost(old, carried)));
    [changed, Some(kept), lost].into_iter().flatten().collect()
}
