//! Updates a project in place when a file is corrected or one more annotator joins.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use rusqlite::TransactionBehavior;

use super::history::{self, Action};
use super::rulings::{self, StoredRuling};
use super::{Files, Project, contents, file};
use crate::adjudication::{Adjudication, CarriedOver};
use crate::control::Control;
use crate::formats::ImportOptions;
use crate::words::{count, listed};

impl Project {
    /// Each of `new` replaces the stored file of its name, or else joins them; the stored files
    /// named in `retired` leave. Returns what happened, in sentences.
    pub fn update(
        &mut self,
        new: Files,
        retired: &[String],
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Vec<String>> {
        let path = self.path.clone();
        let updated = self.try_update(new, retired, options, control).map_err(file::explain);
        updated.with_context(|| format!("{} was not updated", path.display()))
    }

    /// What [`Self::update`] would do with the files, in sentences.
    pub fn preview_update(&self, new: &Files, retired: &[String]) -> Result<Vec<String>> {
        Ok(Placement::of(&self.origin.names, new, retired)?.told)
    }

    fn try_update(
        &mut self,
        new: Files,
        retired: &[String],
        options: &ImportOptions,
        control: &Control,
    ) -> Result<Vec<String>> {
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        self.history.catch_up(&transaction, &mut self.state)?;
        let mut files = Files {
            sources: contents::read_sources(&transaction)?,
            paths: self.origin.paths.clone(),
        };
        let mut options_now = self.origin.options.clone();
        let placement = Placement::of(&self.origin.names, &new, retired)?;
        for (source, at) in new.sources.into_iter().zip(placement.replaced) {
            // The stored name stays, because annotators and documents are named after it.
            let name = at.map_or(&source.name, |at| &files.sources[at].name).clone();
            let own = options.files.get(&source.name).unwrap_or(&options.every_file);
            if *own != Default::default() {
                options_now.files.insert(name, own.clone());
            }
            match at {
                Some(at) => files.sources[at].bytes = source.bytes,
                None => files.sources.push(source),
            }
        }
        for at in placement.removed.into_iter().rev() {
            files.sources.remove(at);
            options_now.annotator_names.clear();
        }
        let mut told = placement.told;
        files.paths.extend(new.paths);
        options_now.map = options.map.clone().or(options_now.map);
        options_now.placeholders |= options.placeholders;
        let given_names = std::mem::take(&mut options_now.annotator_names);
        options_now.annotator_names.clone_from(&options.annotator_names);
        let (mut corpus, mut origin) = files.import(&options_now, control)?;
        if options.annotator_names.is_empty() && !given_names.is_empty() {
            corpus.annotators.iter_mut().zip(given_names).for_each(|(name, given)| *name = given);
            origin.options.annotator_names.clone_from(&corpus.annotators);
        }
        let mut state = Adjudication::new(Arc::new(corpus));
        let carried = state.carry_over(&self.state)?;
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
        told.extend(describe(&self.state, &carried));
        self.history.record(step, Action::Update);
        (self.state, self.origin) = (state, origin);
        Ok(told)
    }
}

/// Where new files go among the stored ones.
struct Placement {
    /// For each new file, the stored one whose place it takes.
    replaced: Vec<Option<usize>>,
    /// Ascending.
    removed: Vec<usize>,
    told: Vec<String>,
}

impl Placement {
    fn of(stored: &[String], new: &Files, retired: &[String]) -> Result<Self> {
        let namesakes = new.sources.iter().map(|source| stored_as(stored, &source.name));
        let namesakes: Vec<_> = namesakes.collect::<Result<_>>()?;
        let mut leaving = BTreeSet::new();
        for name in retired {
            let at = stored_as(stored, name)?;
            leaving.insert(
                at.with_context(|| format!("it has no file {name}, only {}", listed(stored)))?,
            );
        }
        leaving.retain(|&at| !namesakes.contains(&Some(at)));
        let replaced: Vec<_> =
            namesakes.into_iter().map(|at| at.or_else(|| leaving.pop_first())).collect();
        let arrivals = new.sources.iter().zip(&replaced).map(|(source, at)| match at {
            Some(at) => format!("{} replaces the stored {}.", source.name, stored[*at]),
            None => format!("{} is added.", source.name),
        });
        let told = arrivals
            .chain(leaving.iter().map(|&at| format!("{} is removed.", stored[at])))
            .collect();
        Ok(Self { replaced, removed: leaving.into_iter().collect(), told })
    }
}

/// The stored file that `name` is a new version of: the one that shares the longest ending with
/// it. Where each annotator has a folder, that ending must reach the folder.
fn stored_as(stored: &[String], name: &str) -> Result<Option<usize>> {
    let shared_ending = |other: &String| {
        let (a, b) = (Path::new(name).iter().rev(), Path::new(other).iter().rev());
        a.zip(b).take_while(|(a, b)| a == b).count()
    };
    let folder = |name| Path::new(name).parent().and_then(Path::file_name);
    let by_folder = stored.iter().any(|other| folder(other.as_str()) != folder(stored[0].as_str()));
    let needed = if by_folder && folder(name).is_some() { 2 } else { 1 };
    let longest = stored.iter().map(shared_ending).max().unwrap_or(0);
    let best: Vec<_> =
        (0..stored.len()).filter(|&at| shared_ending(&stored[at]) == longest).collect();
    match best[..] {
        _ if longest == 0 => Ok(None),
        [only] => Ok(Some(only)),
        _ if longest < needed => Ok(None),
        _ => bail!(
            "{name} could be any of {}: give it with its annotator's folder",
            listed(best.iter().map(|&at| &stored[at]))
        ),
    }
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

fn describe(old: &Adjudication, carried: &CarriedOver) -> Vec<String> {
    let (kept, stale) = (count(carried.kept, "decision"), carried.stale);
    let mut told = vec![format!("{kept} kept, {stale} marked for another look.")];
    if !carried.lost.is_empty() {
        let words = carried.lost.iter().map(|site| {
            format!("“{}” in sentence {}", old.corpus.form(site.token), site.sentence().0 + 1)
        });
        told.push(format!(
            "{} on tokens that are gone, now only in the project's history: {}.",
            count(carried.lost.len(), "decision"),
            listed(words)
        ));
    }
    told
}
