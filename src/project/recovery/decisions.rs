//! Recovers rulings from the history, as far back as that is certain to speak of the same tokens.

use std::collections::BTreeMap;

use itertools::Itertools;
use rusqlite::Connection;

use super::findings::Findings;
use super::salvage::{Salvaged, copy_intact};
use super::scratch_copy::ScratchCopy;
use crate::adjudication::{Adjudication, Site};
use crate::control::Control;
use crate::project::clock::now;
use crate::project::error::Result;
use crate::project::format2::history::{self, Action, Step, StepNumber};
use crate::project::format2::rulings::{self, StoredSite};
use crate::project::{contents, rows, tables};
use crate::words::count;

/// Any lost step may have been an update, after which earlier steps speak of other tokens. So an
/// update takes the place of the last lost one, and neither undo nor recovery reaches past it.
pub fn close_history(new: &Connection, salvaged: &Salvaged, findings: &mut Findings) -> Result<()> {
    if salvaged.is_complete {
        return Ok(());
    }
    let mut kept = vec![0];
    rows::read_all(new, tables::HISTORY, |row| {
        kept.push(row.get::<_, i64>(0)?);
        Ok(())
    })?;
    let last_kept = history::last_step(new)?.0;
    let last = salvaged.row_count_before().unwrap_or(last_kept.saturating_add(1));
    kept.push(last.max(last_kept).saturating_add(1));
    let around_gaps =
        kept.into_iter().tuple_windows().filter(|(from, to)| to.saturating_sub(*from) > 1);
    let gaps = around_gaps.map(|(before, after)| (before + 1, after - 1)).collect_vec();
    let last_lost = gaps.last().map_or(last_kept.saturating_add(1), |&(_, last)| last);
    let action = Action::Update { dropped_rulings: "[]".into() };
    history::write(new, &Step { number: StepNumber(last_lost), at: now(), action })?;
    let in_words = |&(first, last): &(i64, i64)| {
        if first == last { format!("step {first}") } else { format!("steps {first} to {last}") }
    };
    let steps = match salvaged.row_count_before() {
        Some(_) => gaps.iter().map(in_words).join(", "),
        None => "a part".into(),
    };
    findings.lost.push(format!("{steps} of the history, so Undo stops there"));
    Ok(())
}

pub fn restore(
    new: &Connection,
    damaged: &ScratchCopy,
    findings: &mut Findings,
    control: &Control,
) -> Result<()> {
    let mut state = contents::read_state(new, control)?;
    let mut can_be_read = |row: &rusqlite::Row| {
        rulings::change_of(row).and_then(|it| rulings::restore_edit(&mut state, vec![it])).is_ok()
    };
    let salvaged = copy_intact(damaged, tables::RULINGS, new, &mut can_be_read, control)?;
    let mut latest = BTreeMap::new();
    for step in history::steps_after(new, history::last_update(new)?)? {
        if let Action::Edit(changes)
        | Action::Undo(_, changes)
        | Action::Redo(_, changes)
        | Action::Merge(history::Merge { changes, .. }) = step.action
        {
            for change in changes {
                latest.insert(change.site.restore(&state)?, change);
            }
        }
    }
    // Without a digest, only the history can show that a row has vanished.
    if salvaged.is_as_before(new)? {
        return Ok(());
    }
    let mut restored_count = 0;
    for (&site, change) in &latest {
        if change.after.is_some() && rulings::read_one(new, &change.site)?.is_none() {
            rulings::write(new, &change.site, change.after.as_ref())?;
            findings.restored.push(format!("{}, from the history", describe(&state, site)));
            restored_count += 1;
        }
    }
    let missing = salvaged.missing_from(new)?;
    let mut named = 0;
    for [sentence, layer, anchor] in &salvaged.damaged_rows {
        if let (Ok(sentence), Ok(anchor)) = (sentence.parse(), serde_json::from_str(anchor))
            && let stored = (StoredSite { sentence, layer: layer.clone(), anchor })
            && let Ok(site) = stored.restore(&state)
            && rulings::read_one(new, &stored)?.is_none()
            && missing.is_none_or(|missing| named < missing)
        {
            findings.lost.push(describe(&state, site));
            named += 1;
        }
    }
    let damaged_count = salvaged.damaged_rows.len().saturating_sub(restored_count);
    let unnamed = missing.unwrap_or(damaged_count).saturating_sub(named);
    if unnamed > 0 {
        let cases = count(unnamed, "case");
        findings
            .lost
            .push(format!("what was decided or noted in {cases} whose place cannot be read"));
    }
    if missing.is_none() && !salvaged.is_complete {
        findings.doubts.push("Further decisions may be missing.".into());
    }
    Ok(())
}

fn describe(state: &Adjudication, site: Site) -> String {
    format!(
        "what was decided or noted on {}, layer {}",
        state.describe_place(site),
        state.layers()[site.layer].name
    )
}
