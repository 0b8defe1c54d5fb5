//! What a copy knows of how its statements came and went, from its own history and from merges.

use std::collections::{BTreeMap, BTreeSet};

use super::statements::{Fingerprint, statements_in};
use crate::adjudication::ruling::Change;
use crate::adjudication::site::Site;
use crate::adjudication::state::Adjudication;
use crate::corpus::SentenceId;

/// Tells the few events of one site apart. A step from before two copies parted has one id in both.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EventId(pub u32);

/// What one step of a history did at one site.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct LineageEvent {
    pub added: Vec<Fingerprint>,
    /// Each with the event that had added it, or `None` if that is unknown. The same statement
    /// can be made twice within a second, and only the one that was seen is removed.
    pub removed: Vec<(Fingerprint, Option<EventId>)>,
    /// How often it was undone or redone. The copy with the higher count knows better.
    pub reversals: u32,
}

impl LineageEvent {
    fn is_in_force(&self) -> bool {
        self.reversals.is_multiple_of(2)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Lineage(BTreeMap<Site, BTreeMap<EventId, LineageEvent>>);

impl Lineage {
    /// Changes must be recorded in the order of the history. `step` is the same in every copy that
    /// has the step, such as its number and time.
    pub fn record(&mut self, state: &Adjudication, step: &str, change: &Change, reversals: u32) {
        let [before, after] = [&change.before, &change.after]
            .map(|it| statements_in(state, change.site, it.as_ref()));
        let mut event = LineageEvent { reversals, ..LineageEvent::default() };
        let mut id = crc32fast::Hasher::new();
        id.update(step.as_bytes());
        for &fingerprint in after.keys().filter(|it| !before.contains_key(it)) {
            id.update(format!("+{}", fingerprint.0).as_bytes());
            event.added.push(fingerprint);
        }
        for &fingerprint in before.keys().filter(|it| !after.contains_key(it)) {
            id.update(format!("-{}", fingerprint.0).as_bytes());
            let adding = self.events_adding(change.site, fingerprint);
            if adding.is_empty() {
                event.removed.push((fingerprint, None));
            }
            event.removed.extend(adding.iter().map(|&(id, _)| (fingerprint, Some(id))));
        }
        self.learn(change.site, EventId(id.finalize()), event);
    }

    /// Returns whether it was news.
    pub fn learn(&mut self, site: Site, id: EventId, event: LineageEvent) -> bool {
        let events = self.0.entry(site).or_default();
        let is_news = events.get(&id).is_none_or(|known| known.reversals < event.reversals);
        if is_news {
            events.insert(id, event);
        }
        is_news
    }

    pub fn events(&self) -> impl Iterator<Item = (Site, EventId, &LineageEvent)> {
        let by_site = self.0.iter();
        by_site.flat_map(|(&site, events)| events.iter().map(move |(&id, event)| (site, id, event)))
    }

    fn events_adding(&self, site: Site, statement: Fingerprint) -> Vec<(EventId, &LineageEvent)> {
        let events = self.0.get(&site).into_iter().flatten();
        let adding = events.filter(|(_, event)| event.added.contains(&statement));
        adding.map(|(&id, event)| (id, event)).collect()
    }

    /// Whether the statement was undone, replaced or taken back, as often as it was made.
    pub(super) fn has_withdrawn(&self, site: Site, statement: Fingerprint) -> bool {
        let events = self.0.get(&site).into_iter().flat_map(BTreeMap::values);
        let removed: BTreeSet<_> =
            events.filter(|it| it.is_in_force()).flat_map(|it| &it.removed).collect();
        if removed.contains(&(statement, None)) {
            return true;
        }
        let adding = self.events_adding(site, statement);
        let is_void = |&(id, event): &(EventId, &LineageEvent)| {
            !event.is_in_force() || removed.contains(&(statement, Some(id)))
        };
        !adding.is_empty() && adding.iter().all(is_void)
    }

    /// Leaves out the sites where nothing was ever withdrawn, which a merge can do without.
    pub fn keep_only_withdrawals(&mut self) {
        self.0.retain(|_, events| {
            events.values().any(|it| !it.removed.is_empty() || it.reversals > 0)
        });
    }

    /// The lineage in `new`, for the sentences of `old` that have a `successor` with the same tokens.
    pub fn moved(
        self,
        old: &Adjudication,
        new: &Adjudication,
        successor: impl Fn(SentenceId) -> Option<SentenceId>,
    ) -> Self {
        let mut moved = BTreeMap::new();
        for (site, events) in self.0 {
            let layer = new.layers().with_name(&old.layers()[site.layer].name);
            if let (Some(sentence), Some(layer)) = (successor(site.sentence), layer)
                && new.contains(Site { sentence, layer, ..site })
            {
                moved.insert(Site { sentence, layer, ..site }, events);
            }
        }
        Self(moved)
    }
}
