//! The events that a merge has learnt from another copy, as they are stored.

use serde::{Deserialize, Serialize};

use super::rulings::StoredSite;
use crate::adjudication::Adjudication;
use crate::adjudication::team::{EventId, Fingerprint, Lineage, LineageEvent};
use crate::project::error::Result;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredEvent {
    site: StoredSite,
    id: u32,
    added: Vec<u32>,
    removed: Vec<(u32, Option<u32>)>,
    reversals: u32,
}

pub fn events_of(state: &Adjudication, lineage: &Lineage) -> Vec<StoredEvent> {
    let stored = |(site, id, event): (_, EventId, &LineageEvent)| StoredEvent {
        site: StoredSite::of(state, site),
        id: id.0,
        added: event.added.iter().map(|statement| statement.0).collect(),
        removed: event
            .removed
            .iter()
            .map(|(statement, by)| (statement.0, by.map(|id| id.0)))
            .collect(),
        reversals: event.reversals,
    };
    lineage.events().map(stored).collect()
}

pub fn restore_into(
    lineage: &mut Lineage,
    state: &Adjudication,
    stored: Vec<StoredEvent>,
) -> Result<()> {
    for StoredEvent { site, id, added, removed, reversals } in stored {
        let added = added.into_iter().map(Fingerprint).collect();
        let removed =
            removed.into_iter().map(|(statement, by)| (Fingerprint(statement), by.map(EventId)));
        let event = LineageEvent { added, removed: removed.collect(), reversals };
        lineage.learn(site.restore(state)?, EventId(id), event);
    }
    Ok(())
}
