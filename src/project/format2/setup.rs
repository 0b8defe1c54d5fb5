//! Changes to the guideline and to who is excluded, as the history has them.

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use super::corpus;
use super::guideline::{
    self, StoredKeptChange, StoredRule, StoredTagset, restored_rule, restored_tagset, stored_rule,
    stored_tagset,
};
use crate::adjudication::guideline::{GuidelineChange, RuleScope};
use crate::adjudication::{SetupChange, UndoableSetup};
use crate::project::error::Result;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredSetting {
    Tagset(String, Option<StoredTagset>),
    /// With its place in the list, from 0. Without one it comes last.
    Rule(Option<usize>, Box<StoredRule>),
    NoRule {
        layer: String,
        subject: String,
        options: Vec<String>,
    },
    KeptChange(usize, Box<StoredKeptChange>),
    NoKeptChange(String),
    Excluded(Vec<String>),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredSetup {
    done: Vec<StoredSetting>,
    undone: Vec<StoredSetting>,
}

impl StoredSetup {
    pub fn of(setup: &UndoableSetup) -> Self {
        Self { done: stored(&setup.done), undone: stored(&setup.undone) }
    }

    pub fn restore(self) -> UndoableSetup {
        UndoableSetup { done: restored(self.done), undone: restored(self.undone) }
    }

    pub fn is_empty(&self) -> bool {
        self.done.is_empty()
    }
}

fn stored(change: &SetupChange) -> Vec<StoredSetting> {
    let setting = |change: GuidelineChange| match change {
        GuidelineChange::SetTagset { layer, tagset } => {
            StoredSetting::Tagset(layer, tagset.as_ref().map(stored_tagset))
        }
        GuidelineChange::KeepRule(rule) => StoredSetting::Rule(None, stored_rule(*rule).into()),
        GuidelineChange::PutRule(place, rule) => {
            StoredSetting::Rule(Some(place), stored_rule(*rule).into())
        }
        GuidelineChange::KeepChange(place, kept) => {
            StoredSetting::KeptChange(place, StoredKeptChange::of(*kept).into())
        }
        GuidelineChange::ForgetChange(title) => StoredSetting::NoKeptChange(title),
        GuidelineChange::DeleteRule(RuleScope { layer, subject, options }) => {
            StoredSetting::NoRule { layer, subject, options }
        }
    };
    let excluded = change.excluded.clone().map(StoredSetting::Excluded);
    change.guideline.iter().cloned().map(setting).chain(excluded).collect()
}

fn restored(settings: Vec<StoredSetting>) -> SetupChange {
    let mut change = SetupChange::default();
    for setting in settings {
        change.guideline.push(match setting {
            StoredSetting::Tagset(layer, tagset) => {
                GuidelineChange::SetTagset { layer, tagset: tagset.map(restored_tagset) }
            }
            StoredSetting::Rule(place, rule) => {
                GuidelineChange::PutRule(place.unwrap_or(usize::MAX), restored_rule(*rule).into())
            }
            StoredSetting::NoRule { layer, subject, options } => {
                GuidelineChange::DeleteRule(RuleScope { layer, subject, options })
            }
            StoredSetting::KeptChange(place, kept) => {
                GuidelineChange::KeepChange(place, kept.restore().into())
            }
            StoredSetting::NoKeptChange(title) => GuidelineChange::ForgetChange(title),
            StoredSetting::Excluded(names) => {
                change.excluded = Some(names);
                continue;
            }
        });
    }
    change
}

/// The change is made to what the file has, so that another program's changes stay.
pub fn write(connection: &Connection, change: &SetupChange) -> Result<()> {
    if !change.guideline.is_empty() {
        guideline::write(connection, &change.applied_to(guideline::read(connection)?))?;
    }
    change.excluded.as_ref().map_or(Ok(()), |names| corpus::write_excluded(connection, names))
}

/// Whether the file is still as `change` left it.
pub fn holds(connection: &Connection, change: &SetupChange) -> Result<bool> {
    if change.is_empty() {
        return Ok(true);
    }
    let (stored, excluded) = (guideline::read(connection)?, corpus::read_excluded(connection)?);
    Ok(change.applied_to(stored.clone()) == stored
        && change.excluded.as_ref().is_none_or(|it| *it == excluded))
}
