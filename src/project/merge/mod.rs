//! Takes other copies' decisions, flags and notes into a project, as one step that can be undone.

mod comparison;
mod other_copy;
mod other_export;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Changed;
use super::error::InProject;
use super::format2::history::{self, Action};
use super::format2::lineage::events_of;
use super::format2::setup::StoredSetup;
use super::format2::{guideline, rulings};
use super::update::Update;
use super::upgrade::WriteTransaction;
use super::{contents, file, lineage};
use crate::adjudication::carry_over::needed_cuts;
use crate::adjudication::team::{self, MergeCounts};
use crate::adjudication::{UndoableSetup, problems};
use crate::control::Control;
use crate::words::{count, listed};
use other_copy::OtherCopy;

/// The `others` are only read. On an error the project is as it was.
pub fn merge(project: &Path, others: &[PathBuf], control: &Control) -> Result<Changed> {
    let mut connection = file::connect(project)?;
    let mut copies = Vec::new();
    for other in others {
        let is_itself = std::fs::canonicalize(other).ok() == std::fs::canonicalize(project).ok();
        ensure!(!is_itself, "{} is this very project; choose a colleague's copy", other.display());
        let copy = file::is_project(other).then(|| OtherCopy::read(other, control));
        copies.push(copy.transpose().with_context(|| InProject(other.clone()))?);
    }

    let mut transaction = WriteTransaction::begin(&mut connection)?;
    let mut state = contents::read_state(transaction.for_reading(), control)?;
    let updates = history::update_count(transaction.for_reading())?;
    let (mut work, mut warnings) = (Vec::new(), Vec::new());
    let other_states: Vec<_> = copies.iter().flatten().map(OtherCopy::state).collect();
    let lacks_cuts = !needed_cuts(&other_states, &state.whole_corpus).is_empty();
    if lacks_cuts {
        Update::default().apply_in(&mut transaction, project, &other_states, control)?;
        state = contents::read_state(transaction.for_reading(), control)?;
        warnings.push("a span was decided with an edge that no annotator has any more, so the text was cut there as in an update, and Undo reaches back no further than this merge".to_owned());
    }
    let own_lineage = lineage::read(transaction.for_reading(), &mut state, control)?;
    let earlier_guideline = state.guideline().clone();
    for (copy, path) in copies.into_iter().zip(others) {
        let mut own_warnings = Vec::new();
        let fitted = match copy {
            Some(copy) => copy.fitted_to(&mut state, updates, &mut own_warnings),
            None => other_export::read(path, &mut state, &mut own_warnings, control),
        };
        work.push(fitted.with_context(|| path.display().to_string())?);
        warnings.extend(own_warnings.iter().map(|line| format!("{}: {line}", path.display())));
    }
    let joined = team::join(&mut state, &own_lineage, &work)?;
    control.check()?;

    let changes = rulings::changes_of(&state, &joined.edit);
    let events = events_of(&state, &joined.learnt);
    let mut backup = None;
    let has_new_guideline = *state.guideline() != earlier_guideline;
    if !changes.is_empty() || !events.is_empty() || has_new_guideline || lacks_cuts {
        let connection = transaction.for_writing(project)?;
        if has_new_guideline {
            guideline::write(connection, state.guideline())?;
        }
        for change in &changes {
            rulings::write(connection, &change.site, change.after.as_ref())?;
        }
        let setup =
            StoredSetup::of(&UndoableSetup::of_guideline(&earlier_guideline, state.guideline()));
        history::append(connection, Action::Merge(history::Merge { changes, events, setup }))?;
        backup = transaction.commit()?;
    }
    state.apply(&joined.edit);

    let mut summary = Vec::new();
    if !joined.edit.changes.is_empty() {
        summary = describe(joined.counts);
        summary.extend(problems::describe_faulty(&state, &joined.edit));
    }
    if has_new_guideline {
        let mut gains = state.guideline().beyond(&earlier_guideline);
        if gains.is_empty() {
            gains.push("further reasons or exceptions".to_owned());
        }
        summary.push(format!("The guideline gains {}.", listed(gains)));
    }
    if summary.is_empty() {
        summary.push("Nothing new: this project has all of that work already.".to_owned());
    }
    summary.push(format!("{} still open.", count(state.open_count(), "case")));
    let conflicts = team::conflicts::sites(&state).count();
    Ok(Changed { warnings, conflicts, ..Changed::saying(summary, backup) })
}

fn describe(counts: MergeCounts) -> Vec<String> {
    let mut lines = vec![format!(
        "Saved. Took in {}, {} and {}.",
        count(counts.decisions, "decision"),
        count(counts.flags, "flag"),
        count(counts.notes, "note")
    )];
    if counts.withdrawn > 0 {
        let withdrawn = count(counts.withdrawn, "earlier ruling");
        lines.push(format!("{withdrawn} gave way to a later change in the other copy."));
    }
    if counts.settled_conflicts > 0 {
        lines.push(format!("That settles {}.", count(counts.settled_conflicts, "conflict")));
    }
    if counts.new_conflicts > 0 {
        let conflicts = count(counts.new_conflicts, "new conflict");
        lines.push(format!("{conflicts}, where the copies were decided differently."));
    }
    lines
}
