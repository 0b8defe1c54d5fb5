//! The sets of groups that the view can show.

use std::sync::Arc;

use crate::adjudication::{Adjudication, Group, Intent, InvalidChoice, Site};
use crate::estimation::{ImpactGroup, ImpactGroups};

/// Every `group` here is an index into the listing's own groups.
#[derive(Clone, Default)]
pub enum Listing {
    /// Like disagreements, the largest group first.
    #[default]
    BySize,
    /// As they were at one moment, so that no group moves while the user works.
    ByAdviser(AdvisersGroups, Arc<ImpactGroups>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AdvisersGroups {
    ByImpact,
    /// The suggestions that decisions have changed.
    Changed,
}

impl Listing {
    pub fn of_adviser(&self) -> Option<AdvisersGroups> {
        match *self {
            Self::BySize => None,
            Self::ByAdviser(which, _) => Some(which),
        }
    }

    pub fn group_count(&self, state: &Adjudication) -> usize {
        match self {
            Self::BySize => state.cases.groups.len(),
            Self::ByAdviser(_, ranked) => ranked.0.len(),
        }
    }

    pub fn group<'a>(&'a self, state: &'a Adjudication, group: usize) -> &'a Group {
        self.impact(group).map_or_else(|| &state.cases.groups[group], |ranked| &ranked.group)
    }

    pub fn impact(&self, group: usize) -> Option<&ImpactGroup> {
        match self {
            Self::BySize => None,
            Self::ByAdviser(_, ranked) => ranked.0.get(group),
        }
    }

    pub fn group_of(&self, state: &Adjudication, site: Site) -> Option<usize> {
        match self {
            Self::BySize => Some(state.cases.get(site)?.group?.index()),
            Self::ByAdviser(_, ranked) => {
                ranked.0.iter().position(|ranked| ranked.group.members.binary_search(&site).is_ok())
            }
        }
    }

    /// Whether a decision on its group would still apply to `member`.
    pub fn is_waiting(&self, state: &Adjudication, member: Site) -> bool {
        match self {
            Self::BySize => state.is_open(member),
            Self::ByAdviser(..) => state.persons_decision(member).is_none(),
        }
    }

    pub fn waiting_count(&self, state: &Adjudication, group: usize) -> usize {
        match self.impact(group) {
            None => state.open_by_group()[group] as usize,
            Some(ranked) => {
                ranked.group.members.iter().filter(|&&site| self.is_waiting(state, site)).count()
            }
        }
    }

    pub fn intent_to_take(
        &self,
        group: usize,
        members: Vec<Site>,
        index: usize,
    ) -> Result<Intent, InvalidChoice> {
        match self.impact(group) {
            None => Ok(Intent::TakeGroupOption { members, index }),
            Some(ranked) => ranked.intent_to_take(members, index),
        }
    }
}
