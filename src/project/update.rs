//! Updates a project in place when a file is corrected or one more annotator joins.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::Changed;
use super::exclusion::MIN_ANNOTATORS;
use super::format2::history::{self, Action};
use super::format2::rulings::{StoredRuling, StoredSite};
use super::given_decisions::GivenDecisions;
use super::layers::is_beyond_format_1;
use super::origin::{Files, Origin};
use super::placement::{Hints, Placement};
use super::read_again::{keeping_tags_of, superseded_exports};
use super::upgrade::WriteTransaction;
use super::{contents, file, label_maps, label_order, lineage};
use crate::adjudication::carry_over::{CarriedOver, carry_over, needed_cuts};
use crate::adjudication::{Adjudication, Site, SwitchedOff, described_labels, rules};
use crate::control::Control;
use crate::corpus::{Corpus, LayerId};
use crate::formats::{ImportOptions, Reading, Source};
use crate::search::kept;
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

/// The update was refused. It holds the decisions in words.
#[derive(Debug, thiserror::Error)]
#[error("it would drop {0}")]
pub struct WouldDropDecisions(pub(super) String);

impl Update {
    /// What [`Self::apply`] would do with the files, in sentences.
    pub fn preview(&self, project: &Path, control: &Control) -> Result<Vec<String>> {
        let connection = file::connect_to_known_project(project)?;
        let (origin, stored) =
            (contents::read_origin(&connection)?, file::read_sources(&connection)?);
        Ok(self.placement(&origin, &stored, control)?.summary)
    }

    fn placement(
        &self,
        origin: &Origin,
        stored: &[Source],
        control: &Control,
    ) -> Result<Placement> {
        let options = self.options_after(&origin.options_to_read_again());
        let superseded = superseded_exports(stored, &self.files.sources, &options, control)?;
        let hints = Hints { options, superseded };
        Placement::of(&origin.names, &self.files.sources, &self.retired, &hints)
    }

    /// The stored options with the given ones laid over them, but for those of single files.
    fn options_after(&self, stored: &ImportOptions) -> ImportOptions {
        let given = &self.options;
        let more = given.pre_annotation.iter().filter(|it| !stored.pre_annotation.contains(it));
        ImportOptions {
            annotator_names: given.annotator_names.clone(),
            readings: [&given.readings[..], &stored.readings].concat(),
            read_as: given.read_as.clone(),
            // Those given earlier go with their sources, whose names may change.
            roles: given.roles.clone(),
            gold_as_decisions: given.gold_as_decisions || stored.gold_as_decisions,
            map: given.map.clone().or(stored.map.clone()),
            missing: given.missing.clone().or(stored.missing.clone()),
            placeholders: given.placeholders || stored.placeholders,
            annotators_from: given.annotators_from.or(stored.annotators_from),
            pre_annotation: stored.pre_annotation.iter().chain(more).cloned().collect(),
            leave_out_untouched: given.leave_out_untouched || stored.leave_out_untouched,
            spans_as_tags: given.spans_as_tags || stored.spans_as_tags,
            bio_as_tags: given.bio_as_tags || stored.bio_as_tags,
            curation_as_decisions: given.curation_as_decisions || stored.curation_as_decisions,
            ..stored.clone()
        }
    }

    /// On an error the project is as it was.
    pub fn apply(&self, project: &Path, control: &Control) -> Result<Changed> {
        let mut connection = file::connect(project)?;
        let mut transaction = WriteTransaction::begin(&mut connection)?;
        let changed = self.apply_in(&mut transaction, project, &[], control)?;
        Ok(Changed { backup: transaction.commit()?, ..changed })
    }

    /// The new corpus can hold the rulings of the other `copies` too.
    pub(super) fn apply_in(
        &self,
        transaction: &mut WriteTransaction,
        project: &Path,
        copies: &[&Adjudication],
        control: &Control,
    ) -> Result<Changed> {
        let mut old = contents::read_state(transaction.for_reading(), control)?;
        let old_lineage = lineage::read(transaction.for_reading(), &mut old, control)?;
        let old_origin = contents::read_origin(transaction.for_reading())?;
        let stored = Files {
            sources: file::read_sources(transaction.for_reading())?,
            paths: old_origin.paths.clone(),
            skipped: self.files.skipped.clone(),
        };
        let placement = self.placement(&old_origin, &stored.sources, control)?;
        let (files, options) =
            combine(stored.clone(), &old_origin.options_to_read_again(), self, &placement);
        let mut options = keeping_tags_of(&old.corpus, options);
        let known = stored.known_sources(&old_origin, &old.whole_corpus, control)?;
        let (mut corpus, mut origin) = files.import_again(&options, &known, control)?;
        options.cuts = needed_cuts(&[&[&old], copies].concat(), &corpus).into();
        if !options.cuts.is_empty() {
            (corpus, origin) = files.import_again(&options, &known, control)?;
        }
        record_names_and_roles(&mut origin);
        label_order::carry_over(old.whole_corpus.unmapped(), &mut corpus);
        let maps = label_maps::with_new_names(old.corpus.label_maps(), &known, &origin.sources);
        let mut corpus = corpus.with_label_maps(maps);
        let switched_off = layers_to_leave_off(&old, &old_origin, &corpus);
        let given = GivenDecisions::take_from(&mut corpus, &origin);
        let excluded = annotators_to_leave_excluded(&old, &corpus);
        let mut new =
            Adjudication::without_layers_and_annotators(Arc::new(corpus), switched_off, &excluded);
        new.set_guideline(old.guideline().clone());
        let mut carried = carry_over(&old, &mut new)?;
        // A correction may overtake a pick, but another role says nothing against it.
        if self.files.sources.is_empty() && !self.options.roles.is_empty() {
            let picks = std::mem::take(&mut carried.overtaken_picks).into_iter();
            carried.lost.extend(picks.map(|id| Site::on_sentence(id, LayerId::TOKENISATION)));
        }
        if !carried.lost.is_empty() && !self.may_drop_decisions {
            return Err(WouldDropDecisions(describe_lost(&old, &carried)).into());
        }
        given.apply_to(&mut new);
        let connection = transaction.for_writing(project)?;
        file::write_sources(connection, files.sources.clone(), control)?;
        contents::write_origin(connection, &origin)?;
        contents::write_state(connection, &new, control)?;
        let dropped_rulings = lost_as_json(&old, &carried);
        history::append(connection, Action::Update { dropped_rulings })?;
        if let Some(step) = lineage::step_after_update(old_lineage, &old, &new) {
            history::append(connection, step)?;
        }
        Ok(Changed {
            summary: [
                placement.summary,
                describe(&old, &new, &carried),
                kept::offers(&new, control)?,
            ]
            .concat(),
            warnings: described_labels::warnings(&new),
            rule_proposals: rules::describe_proposals(&rules::proposals(&new)),
            import_warnings: origin.warnings(),
            backup: None,
            conflicts: 0,
        })
    }
}

/// Those that were off, and those that a project from format 1 has not been asked to add.
fn layers_to_leave_off(old: &Adjudication, old_origin: &Origin, new: &Corpus) -> SwitchedOff {
    let names = old.cases.switched_off.iter().map(|&layer| &old.layers()[layer].name);
    let mut switched_off: SwitchedOff = names.filter_map(|it| new.layers.with_name(it)).collect();
    if !old_origin.has_every_layer {
        switched_off.extend(new.layers.with_labels().filter(|&layer| is_beyond_format_1(layer)));
    }
    switched_off
}

/// Those who were excluded and are still there, unless too few others are.
fn annotators_to_leave_excluded(old: &Adjudication, new: &Corpus) -> Vec<String> {
    let mut excluded = old.corpus.excluded_annotators.clone();
    excluded.retain(|name| new.annotators.contains(name));
    if new.annotators.len() - excluded.len() < MIN_ANNOTATORS {
        excluded.clear();
    }
    excluded
}

/// The stored files with the new ones in their places, and the options for reading them all.
fn combine(
    mut files: Files,
    stored: &ImportOptions,
    update: &Update,
    placement: &Placement,
) -> (Files, ImportOptions) {
    let given = &update.options;
    let mut options = update.options_after(stored);
    for (source, (at, name)) in update.files.sources.iter().zip(&placement.places) {
        if given.every_file != Default::default() {
            options.files.insert(name.clone(), given.every_file.clone());
        }
        if given.read_as.is_some() || given.every_file != Default::default() {
            let is_for_it = |reading: &Reading| reading.names_file(name);
            options.earlier_readings.retain(|reading| !is_for_it(reading));
            options
                .readings
                .retain(|reading| !is_for_it(reading) || given.readings.contains(reading));
        }
        let source = Source { name: name.clone(), bytes: source.bytes.clone() };
        match *at {
            Some(at) => files.sources[at] = source,
            None => files.sources.push(source),
        }
    }
    let stays = |(at, _): &(usize, Source)| placement.removed.binary_search(at).is_err();
    files.sources = files.sources.into_iter().enumerate().filter(stays).map(|it| it.1).collect();
    files.paths.extend_from_slice(&update.files.paths);
    (files, options)
}

/// The options must give the same sources by themselves, when the files are read again.
fn record_names_and_roles(Origin { options, sources, .. }: &mut Origin) {
    if sources.iter().any(|source| source.name != source.found_name) {
        options.annotator_names = sources.iter().map(|source| source.name.clone()).collect();
    }
    let given = sources.iter().filter_map(|it| Some((it.name.clone(), it.given_role?)));
    options.roles = given.collect();
}

/// A ruling whose token is gone stays in the history, with its sentence spelt out.
fn lost_as_json(old: &Adjudication, carried: &CarriedOver) -> String {
    let lost = carried.lost.iter().map(|&site| {
        serde_json::json!({
            "text": old.corpus.sentence(site.sentence).text(),
            "site": StoredSite::of(old, site),
            "ruling": old.ruling(site).map(|ruling| StoredRuling::of(old, site, ruling)),
        })
    });
    serde_json::Value::from_iter(lost).to_string()
}

fn describe_lost(old: &Adjudication, carried: &CarriedOver) -> String {
    let describe = |&site: &Site| {
        let (word, sentence) = (old.words_at(site), site.sentence.number());
        match old.ruling(site) {
            Some(ruling) if site.is_tokenisation() && ruling.has_remark() => {
                let remark = if ruling.debatable { "flag" } else { "note" };
                format!("the {remark} on how “{word}” is split in sentence {sentence}")
            }
            _ => old.describe_place(site),
        }
    };
    let places = listed(carried.lost.iter().map(describe));
    format!("{} on tokens that are gone: {places}", count(carried.lost.len(), "decision"))
}

fn describe(old: &Adjudication, new: &Adjudication, carried: &CarriedOver) -> Vec<String> {
    let [before, now] = [old, new].map(|state| {
        let sentences = count(state.corpus.sentences.len(), "sentence");
        format!("{sentences} by {}", listed(&state.whole_corpus.annotators))
    });
    let mut lines = Vec::new();
    if before != now {
        lines.push(format!("The project had {before}, and now has {now}."));
    }
    if old.corpus.other_sources() != new.corpus.other_sources() {
        lines.push(match &new.corpus.other_sources()[..] {
            [] => "Every source is now an annotator.".to_owned(),
            others => format!("Not counted as annotators: {}.", listed(others)),
        });
    }
    let kept = count(carried.kept, "decision");
    lines.push(format!("{kept} kept, {} marked for another look.", carried.stale));
    if !carried.lost.is_empty() {
        lines.push(format!("Now only in the project's history: {}.", describe_lost(old, carried)));
    }
    lines.extend(carried.describe_partial_losses(old));
    let (were_excluded, excluded) =
        (&old.corpus.excluded_annotators, &new.corpus.excluded_annotators);
    if !excluded.is_empty() {
        lines.push(format!("Still excluded: {}.", listed(excluded)));
    }
    let no_longer = listed(were_excluded.iter().filter(|name| !excluded.contains(name)));
    if !no_longer.is_empty() {
        lines.push(format!(
            "No longer excluded, since the name is gone or too few others are left: {no_longer}."
        ));
    }
    let off = listed(new.cases.switched_off.iter().map(|&layer| &new.layers()[layer].name));
    if !off.is_empty() {
        lines.push(format!("Switched off, and so without cases: {off}."));
    }
    lines
}
