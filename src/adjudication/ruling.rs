//! What the adjudicator has said at a site, and changes to that.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::choice::Choice;
use super::site::Site;
use crate::corpus::Label;
use crate::corpus::features::{FeatureName, FeatureValue};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Single,
    Group,
    Vote,
    Model,
}

impl Method {
    pub fn is_by_person(self) -> bool {
        matches!(self, Self::Single | Self::Group)
    }
}

/// Who decided, when and how.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Stamp {
    pub by: Arc<str>,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub method: Method,
}

impl Stamp {
    pub fn describe(&self) -> String {
        let how = match self.method {
            Method::Single => "singly",
            Method::Group => "with its group",
            Method::Vote => "by majority vote",
            Method::Model => "by model",
        };
        format!("{how}, by {}, {}", self.by, crate::words::time(self.at))
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Ruling {
    pub choice: Option<Choice>,
    /// Features decided one at a time. They become `choice` once no disputed one is left.
    pub single_features: BTreeMap<FeatureName, FeatureValue>,
    pub debatable: bool,
    pub acceptable: Vec<Label>,
    pub note: String,
    /// It wants another look, mostly because the annotators' candidates have changed since.
    pub stale: bool,
    pub stamp: Stamp,
    /// What a model last decided here. It outlasts a person's decision, so that an audit can compare them.
    pub model_choice: Option<Choice>,
}

impl Ruling {
    /// Whether anything is decided, be it only a part of the value.
    pub fn has_decision(&self) -> bool {
        self.choice.is_some() || !self.single_features.is_empty()
    }

    pub fn is_by_model(&self) -> bool {
        self.choice.is_some() && self.stamp.method == Method::Model
    }

    /// Whether `choice` is marked as right too. An arc must also have the decided head.
    pub fn accepts(&self, choice: Choice) -> bool {
        let has_other_head =
            self.choice.and_then(Choice::head).is_some_and(|head| Some(head) != choice.head());
        !has_other_head && choice.label().is_some_and(|label| self.acceptable.contains(&label))
    }

    pub fn has_remark(&self) -> bool {
        self.debatable || !self.note.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_decision() && !self.has_remark() && self.model_choice.is_none()
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Change {
    pub site: Site,
    pub before: Option<Ruling>,
    pub after: Option<Ruling>,
}

/// Changes that are stored, and undone, together.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Edit {
    pub changes: Vec<Change>,
}

impl Edit {
    pub fn reversed(&self) -> Self {
        let reverse = |change: &Change| Change {
            site: change.site,
            before: change.after.clone(),
            after: change.before.clone(),
        };
        Self { changes: self.changes.iter().map(reverse).collect() }
    }

    pub fn sites(&self) -> impl Iterator<Item = Site> {
        self.changes.iter().map(|change| change.site)
    }
}
