//! A site that needs an adjudicator, and why.

use super::site::Site;

/// What is wrong with a value, whether or not the annotators agree on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Cycle,
    MissingHead,
    ExtraRoot,
    OverlappingSpans,
}

impl Fault {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Cycle => "on a cycle",
            Self::MissingHead => "without a head",
            Self::ExtraRoot => "one of several roots",
            Self::OverlappingSpans => "in two spans",
        }
    }
}

/// A group's place among all groups, the largest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupId(pub u32);

impl GroupId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Case {
    pub site: Site,
    pub disputed: bool,
    /// In some annotator's work.
    pub fault: Option<Fault>,
    pub group: Option<GroupId>,
}

impl Case {
    pub fn dispute(site: Site) -> Self {
        Self { site, disputed: true, fault: None, group: None }
    }
}
