//! Recovers the keys of `meta` that are not about the corpus itself.

use std::collections::BTreeMap;

use rusqlite::Connection;

use super::findings::Findings;
use super::salvage::Salvaged;
use crate::project::error::Result;
use crate::project::file::write_meta_json;
use crate::project::format2::history::{self, Action, StepNumber};
use crate::project::format2::setup;
use crate::project::{rows, tables};

/// JSON by key.
pub type Settings = BTreeMap<String, String>;

/// The keys that every project has, with what is lost with each.
const LOST_WITH: [(&str, &str); 4] = [
    ("origin", "where the files were and how they were read, so the next update guesses that anew"),
    ("layers", "the order of the labels, if one was set"),
    ("label_maps", "the label maps, if there were any"),
    ("switched_off", "which layers were switched off, if any were"),
];

/// The keys that a project has only once they are set, and that its history has too.
const IN_HISTORY: [(&str, &str); 2] =
    [("guideline", "the tagsets and rules"), ("excluded_annotators", "who is excluded")];

pub fn read(new: &Connection) -> Result<Settings> {
    let mut settings = Settings::new();
    rows::read_all(new, tables::META, |row| {
        settings.insert(row.get(0)?, row.get(1)?);
        Ok(())
    })?;
    Ok(settings)
}

pub fn restore(
    new: &Connection,
    salvaged: &Salvaged,
    intact: &Settings,
    findings: &mut Findings,
) -> Result<()> {
    for key in ["label_maps", "switched_off"].into_iter().filter(|key| !intact.contains_key(*key)) {
        write_meta_json(new, key, "[]")?;
    }
    replay_history(new)?;
    for (key, _) in IN_HISTORY {
        intact.get(key).map_or(Ok(()), |json| write_meta_json(new, key, json))?;
    }
    // An update writes these two even if they are empty.
    let mut now = read(new)?;
    for (key, empty) in
        [("excluded_annotators", "[]"), ("guideline", r#"{"tagsets":{},"rules":[]}"#)]
    {
        if !now.contains_key(key) && salvaged.missing_from(new)? != Some(0) {
            write_meta_json(new, key, empty)?;
            now.insert(key.into(), empty.into());
        }
    }
    if salvaged.is_as_before(new)? {
        findings.restored.push("the settings and the guideline".into());
        return Ok(());
    }
    let lost = LOST_WITH.iter().filter(|(key, _)| !intact.contains_key(*key));
    findings.lost.extend(lost.map(|(_, what)| what.to_string()));
    for (key, what) in IN_HISTORY {
        if now.contains_key(key) && !intact.contains_key(key) {
            findings.doubts.push(format!("Check {what}: only the history could tell."));
        }
    }
    Ok(())
}

/// Makes every change to the guideline and to who is excluded again.
fn replay_history(new: &Connection) -> Result<()> {
    rows::delete(new, tables::META, "key IN (?1, ?2)", IN_HISTORY.map(|(key, _)| key))?;
    let mut setups = BTreeMap::new();
    for step in history::steps_after(new, StepNumber::default())? {
        let (number, is_undone) = match step.action {
            Action::ChangeSetup(setup) | Action::Merge(history::Merge { setup, .. }) => {
                setups.insert(step.number.0, setup.restore());
                (step.number, false)
            }
            Action::Undo(of, _) => (of, true),
            Action::Redo(of, _) => (of, false),
            Action::Edit(_) | Action::Update { .. } | Action::ChangeLayers | Action::Upgrade => {
                continue;
            }
        };
        if let Some(change) = setups.get(&number.0) {
            setup::write(new, if is_undone { &change.undone } else { &change.done })?;
        }
    }
    Ok(())
}
