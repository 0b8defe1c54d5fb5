//! The adjudicator's actions, each as an edit that has yet to be stored and applied.

use super::{
    Adjudication, Aspect, Change, Choice, Edit, Group, Ruling, Site, Stamp, candidates, options,
};
use crate::corpus::{AnnotatorId, Head, Label, Layer, SentenceId, TooManyLabels};

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum InvalidChoice {
    #[error("“{0}” cannot be a label: a label is not empty or “_”, and has no spaces")]
    Label(String),
    #[error("head {head} is out of range: the sentence has {tokens} tokens, and 0 is the root")]
    HeadOutOfRange { head: usize, tokens: usize },
    #[error("a word cannot be its own head")]
    OwnHead,
    #[error("that word is not in the tokenisation that was picked")]
    HeadNotPicked,
    #[error(transparent)]
    TooMany(#[from] TooManyLabels),
}

impl Adjudication {
    /// The label typed as `name`: a known one, in any case if only one fits, or else a new one.
    pub fn typed_label(&mut self, layer: Layer, name: &str) -> Result<Label, InvalidChoice> {
        let (name, labels) = (name.trim(), &self.vocabulary()[layer]);
        let alike: Vec<_> =
            labels.names().iter().filter(|own| own.eq_ignore_ascii_case(name)).collect();
        if let Some(known) = labels.get(if let [only] = alike[..] { only } else { name }) {
            return Ok(known);
        }
        if name.is_empty()
            || name == "_"
            || name.contains(|c: char| c.is_whitespace() || c.is_control())
        {
            return Err(InvalidChoice::Label(name.to_owned()));
        }
        Ok(self.intern(layer, name)?)
    }

    /// The labels that `typed` could mean: itself, then those it begins, then those it is in.
    pub fn completions(&self, layer: Layer, typed: &str) -> Vec<&str> {
        let (typed, lower) = (typed.trim(), typed.trim().to_lowercase());
        let mut found: Vec<_> = (self.vocabulary()[layer].names().iter())
            .filter_map(|name| {
                let own = name.to_lowercase();
                Some((name != typed, own != lower, own.find(&lower)? > 0, name.as_str()))
            })
            .collect();
        found.sort_unstable();
        found.into_iter().map(|ranked| ranked.3).collect()
    }

    /// The best of the labels that begin with `typed`, in any case.
    pub fn label_starting(&self, layer: Layer, typed: &str) -> Option<&str> {
        let best = self.completions(layer, typed).into_iter().next();
        best.filter(|label| label.to_lowercase().starts_with(&typed.to_lowercase()))
    }

    /// Head number `head` for the token at `site`, 0 being the root.
    pub fn checked_head(&self, site: Site, head: usize) -> Result<Head, InvalidChoice> {
        let tokens = self.corpus.sentence(site.sentence()).len();
        if head > tokens {
            Err(InvalidChoice::HeadOutOfRange { head, tokens })
        } else if head == site.token.index() + 1 {
            Err(InvalidChoice::OwnHead)
        } else if head > 0 && self.picked_version(site.sentence()).is_some_and(|v| !v.has(head - 1))
        {
            Err(InvalidChoice::HeadNotPicked)
        } else {
            Ok(Head(head as u16))
        }
    }

    /// One change per site, leaving out those that change nothing.
    pub fn amend<T>(
        &self,
        sites: impl IntoIterator<Item = (Site, T)>,
        stamp: &Stamp,
        mut amend: impl FnMut(&mut Ruling, T),
    ) -> Edit {
        let changes = sites.into_iter().filter_map(|(site, with)| {
            let before = self.ruling(site).cloned();
            let mut ruling = before.clone().unwrap_or_default();
            let decided = (ruling.choice, ruling.stale);
            amend(&mut ruling, with);
            // A later flag or note does not make its author the one who decided.
            if before.is_none() || decided != (ruling.choice, ruling.stale) {
                ruling.stamp = stamp.clone();
            }
            let after = Some(ruling).filter(|ruling| !ruling.is_empty());
            (before != after).then_some(Change { site, before, after })
        });
        Edit(changes.collect())
    }

    pub fn decide(&self, choices: impl IntoIterator<Item = (Site, Choice)>, stamp: &Stamp) -> Edit {
        self.amend(choices, stamp, Ruling::decide)
    }

    pub fn reopen(&self, site: Site, stamp: &Stamp) -> Edit {
        self.amend([(site, ())], stamp, |ruling, ()| (ruling.choice, ruling.stale) = (None, false))
    }

    /// The labels that a new flag takes to be acceptable: all that the annotators chose.
    pub fn candidate_labels(&self, site: Site) -> Vec<Label> {
        let mut labels: Vec<_> =
            candidates(&self.corpus, site).iter().filter_map(|c| c.choice.label()).collect();
        labels.sort_unstable();
        labels.dedup();
        labels
    }

    pub fn set_debatable(&self, sites: &[Site], debatable: bool, stamp: &Stamp) -> Edit {
        let with_labels = sites.iter().map(|&site| (site, self.candidate_labels(site)));
        self.amend(with_labels, stamp, |ruling, labels| ruling.flag(debatable, labels))
    }

    pub fn toggle_acceptable(&self, site: Site, label: Label, stamp: &Stamp) -> Edit {
        self.amend([(site, ())], stamp, |ruling, ()| {
            ruling.debatable = true;
            match ruling.acceptable.iter().position(|&own| own == label) {
                Some(at) => drop(ruling.acceptable.remove(at)),
                None => ruling.acceptable.push(label),
            }
        })
    }

    pub fn set_note(&self, site: Site, note: &str, stamp: &Stamp) -> Edit {
        self.amend([(site, ())], stamp, |ruling, ()| ruling.note = note.trim().to_owned())
    }

    /// `annotator`'s arcs, wherever the sentence has a case or differs from them.
    pub fn whole_tree(&self, id: SentenceId, annotator: AnnotatorId) -> Vec<(Site, Choice)> {
        let annotations = &self.corpus.sentence(id).annotations;
        let own = annotations.iter().filter(|own| own.annotator == annotator);
        (own.flat_map(|own| own.labels.iter().enumerate()))
            .filter_map(|(token, &labels)| {
                let site = Site::new(id, token, Aspect::Arc);
                let choice = Choice::of(labels, Layer::Arc)?;
                (self.cases.get(site).is_some() || self.choice(site).is_some())
                    .then_some((site, choice))
            })
            .collect()
    }

    /// The open members of `group` that `is_exception` does not hold back.
    pub fn open_members(&self, group: &Group, is_exception: impl Fn(Site) -> bool) -> Vec<Site> {
        let members = group.members.iter().copied();
        members.filter(|&site| self.is_open(site) && !is_exception(site)).collect()
    }

    /// For each of a group's `members`, its own form of the group's `option`.
    pub fn group_option(&self, members: &[Site], option: usize) -> Vec<(Site, Choice)> {
        let own = |&site: &Site| Some((site, options(&self.corpus, site).get(option)?.1));
        members.iter().filter_map(own).collect()
    }

    /// The undecided disagreements on which more than half of the annotators made one choice.
    pub fn majorities(&self) -> Vec<(Site, Choice)> {
        let disputed = self.cases.all.iter().filter(|case| case.disputed).map(|case| case.site);
        disputed
            .filter(|&site| self.choice(site).is_none() && self.is_open(site))
            .filter_map(|site| Some((site, self.majority(site)?)))
            .collect()
    }

    pub(super) fn majority(&self, site: Site) -> Option<Choice> {
        let candidates = candidates(&self.corpus, site);
        let votes: usize = candidates.iter().map(|candidate| candidate.annotators.len()).sum();
        Some(candidates.iter().find(|candidate| 2 * candidate.annotators.len() > votes)?.choice)
    }
}

impl Ruling {
    /// The half of an arc that `choice` leaves out stays as it was decided.
    pub fn decide(&mut self, mut choice: Choice) {
        if let (Choice::Arc { head, relation }, Some(old)) = (&mut choice, self.choice) {
            (*head, *relation) = (head.or(old.head()), relation.or(old.label()));
        }
        (self.choice, self.stale) = (Some(choice), false);
    }

    pub fn flag(&mut self, debatable: bool, acceptable: Vec<Label>) {
        if debatable != self.debatable {
            self.debatable = debatable;
            self.acceptable = if debatable { acceptable } else { Vec::new() };
        }
    }
}

impl Choice {
    /// `label` as a choice on `layer`: for an arc, the relation alone.
    pub fn of_label(layer: Layer, label: Label) -> Self {
        match layer {
            Layer::Arc => Self::Arc { head: None, relation: Some(label) },
            _ => Self::Tag(label),
        }
    }

    pub fn of_head(head: Head) -> Self {
        Self::Arc { head: Some(head), relation: None }
    }
}
