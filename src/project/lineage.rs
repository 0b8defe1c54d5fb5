//! Reads from a project's history which decisions, flags and notes took the place of which.

use itertools::Itertools;
use rusqlite::Connection;

use super::contents;
use super::error::Result;
use super::format2::history::{self, Action, Step, StepNumber};
use super::format2::lineage::{events_of, restore_into};
use super::format2::rulings::restore_edit;
use crate::adjudication::Adjudication;
use crate::adjudication::carry_over::match_sentences;
use crate::adjudication::team::Lineage;
use crate::control::Control;
use crate::corpus::SentenceId;

/// `state` gains the labels that only earlier rulings had.
pub fn read(
    connection: &Connection,
    state: &mut Adjudication,
    control: &Control,
) -> Result<Lineage> {
    let steps = contents::steps_after(connection, history::last_update(connection)?)?;
    let reversed_steps = steps.iter().filter_map(|step| match step.action {
        Action::Undo(of, _) | Action::Redo(of, _) => Some(of.0),
        _ => None,
    });
    let reversals = reversed_steps.counts();
    let mut lineage = Lineage::default();
    for Step { number: StepNumber(number), at, action } in steps {
        control.check()?;
        let reversals = reversals.get(&number).map_or(0, |&times| times as u32);
        match action {
            Action::Edit(changes) => {
                for change in restore_edit(state, changes)?.changes {
                    lineage.record(state, &format!("{number} {at}"), &change, reversals);
                }
            }
            // Undoing a merge says nothing against the other copy's work, so it is just forgotten.
            Action::Merge(merge) if reversals.is_multiple_of(2) => {
                restore_into(&mut lineage, state, merge.events)?
            }
            Action::Merge(_)
            | Action::Undo(..)
            | Action::Redo(..)
            | Action::Update { .. }
            | Action::ChangeSetup(_)
            | Action::ChangeLayers
            | Action::Upgrade => {}
        }
    }
    Ok(lineage)
}

/// The `lineage` of `old` in the sites of `new`. That of a sentence whose words changed is lost.
pub fn carried(lineage: Lineage, old: &Adjudication, new: &Adjudication) -> Lineage {
    let successors = match_sentences(&old.corpus, &new.corpus);
    lineage.moved(old, new, |id: SentenceId| Some(successors[id.index()]?.id))
}

/// The step to follow an update, after which the earlier steps speak of other sites. It keeps what
/// a later merge needs of them, and is `None` if that is nothing.
pub fn step_after_update(
    mut lineage: Lineage,
    old: &Adjudication,
    new: &Adjudication,
) -> Option<Action> {
    lineage.keep_only_withdrawals();
    lineage.events().next()?;
    let events = events_of(new, &carried(lineage, old, new));
    Some(Action::Merge(history::Merge { events, ..Default::default() }))
}
