//! What the adjudicator has said at a site, and changes to that.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::choice::Choice;
use super::signed::{self, Flag, Note, Signature};
use super::site::Site;

use crate::corpus::features::{FeatureName, FeatureValue};
use crate::corpus::{Label, TokenRange};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Method {
    #[default]
    Single,
    Group,
    Vote,
    Model,
    /// By a rule of the guideline or a change to all hits, on the adjudicator's word.
    Rule,
}

impl Method {
    pub fn is_by_person(self) -> bool {
        matches!(self, Self::Single | Self::Group)
    }
}

/// Who decided, when and how.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub by: Arc<str>,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub method: Method,
}

impl Stamp {
    /// What comes from an export has no time, and the file's name for its author.
    pub fn has_time(&self) -> bool {
        self.at != 0
    }

    pub fn signature(&self) -> Signature {
        Signature { at: self.at, by: Arc::clone(&self.by) }
    }

    /// A person is not the author of a vote that they have run.
    pub fn has_author_of(&self, other: &Self) -> bool {
        self.by == other.by && self.method.is_by_person() == other.method.is_by_person()
    }

    pub fn describe(&self) -> String {
        let how = match self.method {
            Method::Single => "singly",
            Method::Group => "with its group",
            Method::Vote => "by majority vote",
            Method::Model => "by model",
            Method::Rule => "by a rule",
        };
        if !self.has_time() {
            return format!("from {}", self.by);
        }
        format!("{how}, by {}, {}", self.by, crate::words::time(self.at))
    }
}

/// One span with who decided it.
#[derive(Debug, Clone, PartialEq)]
pub struct SignedSpan {
    pub tokens: TokenRange,
    /// `None` is the decision that there is no span on the tokens.
    pub label: Option<Label>,
    pub stamp: Stamp,
}

/// What one adjudicator decided at a site, in whole or in part.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Decision {
    pub choice: Option<Choice>,
    pub single_features: BTreeMap<FeatureName, FeatureValue>,
    pub stale: bool,
    pub stamp: Stamp,
    /// Who decided which of its spans. Empty if the `stamp` tells.
    pub signed_spans: Vec<SignedSpan>,
}

impl Decision {
    pub fn has_value_of(&self, other: &Self) -> bool {
        self.choice == other.choice && self.single_features == other.single_features
    }

    /// People's decisions, or else those of votes and models.
    pub fn those_that_count(decisions: &[Self]) -> Vec<&Self> {
        let has_persons = decisions.iter().any(|it| it.stamp.method.is_by_person());
        decisions.iter().filter(|it| it.stamp.method.is_by_person() == has_persons).collect()
    }
}

impl From<Decision> for Ruling {
    fn from(Decision { choice, single_features, stale, stamp, signed_spans }: Decision) -> Self {
        Self { choice, single_features, stale, stamp, signed_spans, ..Self::default() }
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
    /// As in a [`Decision`]; read it through `span_authors`.
    pub signed_spans: Vec<SignedSpan>,
    /// What a model last decided here. It outlasts a person's decision, so that an audit can compare them.
    pub model_choice: Option<Choice>,
    /// Who said what of `note`. Empty if the `stamp` tells; read it through [`Self::notes`].
    pub signed_notes: Vec<Note>,
    /// The same for `debatable` and `acceptable`; read it through [`Self::flags`].
    pub signed_flags: Vec<Flag>,
    /// All that merging has brought together here, oldest first. Empty if that is just what stands.
    pub merged_decisions: Vec<Decision>,
    /// The merged decisions contradict each other, or spans next to them. Nothing stands.
    pub in_conflict: bool,
}

impl Ruling {
    pub fn of_choice(choice: Choice, stamp: &Stamp) -> Self {
        Self { choice: Some(choice), stamp: stamp.clone(), ..Self::default() }
    }

    /// Whether anything is decided, be it only a part of the value, or in ways that conflict.
    pub fn has_decision(&self) -> bool {
        self.choice.is_some() || !self.single_features.is_empty() || self.in_conflict
    }

    /// The decision that stands, which may combine several.
    pub fn decision(&self) -> Decision {
        Decision {
            choice: self.choice.clone(),
            single_features: self.single_features.clone(),
            stale: self.stale,
            stamp: self.stamp.clone(),
            signed_spans: self.signed_spans.clone(),
        }
    }

    /// Each adjudicator's, whether it stands or not.
    pub fn decisions(&self) -> Vec<Decision> {
        if self.merged_decisions.is_empty() && self.has_decision() {
            return vec![self.decision()];
        }
        self.merged_decisions.clone()
    }

    /// It leaves no conflict. Flags and notes keep their authors.
    pub fn set_decisions(&mut self, standing: Option<Decision>, all: Vec<Decision>) {
        let (flags, notes) = (self.flags(), self.notes());
        self.merged_decisions = if standing.as_slice() == all { Vec::new() } else { all };
        let Decision { choice, single_features, stale, stamp, signed_spans } =
            standing.unwrap_or(Decision { stamp: self.stamp.clone(), ..Decision::default() });
        (self.choice, self.single_features, self.stale, self.stamp) =
            (choice, single_features, stale, stamp);
        self.signed_spans = signed_spans;
        self.in_conflict = false;
        self.set_remarks(flags, notes);
    }

    pub fn notes(&self) -> Vec<Note> {
        if signed::text_of(&self.signed_notes) == self.note {
            return self.signed_notes.clone();
        }
        if self.note.is_empty() {
            return Vec::new();
        }
        vec![Note { signature: self.stamp.signature(), text: self.note.clone() }]
    }

    pub fn flags(&self) -> Vec<Flag> {
        if !self.debatable {
            return Vec::new();
        }
        if self.signed_flags.is_empty() {
            let signature = self.stamp.signature();
            return vec![Flag { signature, acceptable: self.acceptable.clone() }];
        }
        self.signed_flags.clone()
    }

    /// Their names, in words.
    pub fn flag_authors(&self) -> String {
        let authors = self.flags().into_iter().map(|flag| flag.signature.by);
        crate::words::listed(authors.sorted().dedup())
    }

    pub fn set_remarks(&mut self, flags: Vec<Flag>, notes: Vec<Note>) {
        self.note = signed::text_of(&notes);
        self.debatable = !flags.is_empty();
        self.acceptable =
            flags.iter().flat_map(|flag| &flag.acceptable).copied().unique().collect();
        let stamped = self.stamp.signature();
        let stamp_tells_notes = matches!(&notes[..], [only] if only.signature == stamped);
        let stamp_tells_flags = matches!(&flags[..], [only] if only.signature == stamped);
        self.signed_notes = if stamp_tells_notes { Vec::new() } else { notes };
        self.signed_flags = if stamp_tells_flags { Vec::new() } else { flags };
    }

    pub fn is_by_person(&self) -> bool {
        self.has_decision() && self.stamp.method.is_by_person()
    }

    pub fn is_by_model(&self) -> bool {
        self.choice.is_some() && self.stamp.method == Method::Model
    }

    /// Whether `choice` is marked as right too. A flag accepts labels, so heads and the edges of
    /// spans must still be as in `decision`.
    pub fn accepts(&self, choice: &Choice, decision: &Choice) -> bool {
        let edges =
            |choice: &Choice| -> Vec<_> { choice.spans().iter().map(|span| span.tokens).collect() };
        choice.head() == decision.head()
            && edges(choice) == edges(decision)
            && choice.labels().next().is_some()
            && choice.labels().all(|label| self.acceptable.contains(&label))
    }

    pub fn has_remark(&self) -> bool {
        self.debatable || !self.note.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.has_decision()
            && !self.has_remark()
            && self.model_choice.is_none()
            && self.merged_decisions.is_empty()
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
    /// Nothing is recorded as `before`. So if a site has a ruling, the edit can be applied, but
    /// neither stored nor undone.
    pub fn setting(rulings: impl IntoIterator<Item = (Site, impl Into<Option<Ruling>>)>) -> Self {
        let changes =
            rulings.into_iter().map(|(site, it)| Change { site, before: None, after: it.into() });
        Self { changes: changes.collect() }
    }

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
