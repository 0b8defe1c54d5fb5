//! A project's guideline, and changes to it.

use std::collections::{BTreeMap, BTreeSet};

use super::built_in;
use super::kept_change::{KeptChange, title_of};
use super::rule::{Rule, RuleScope};
use super::tagset::Tagset;
use crate::corpus::Layer;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Guideline {
    /// By the name of the layer. An empty one keeps the built-in ones away.
    pub tagsets: BTreeMap<String, Tagset>,
    /// Oldest first. People know a rule by its place here, from 1.
    pub rules: Vec<Rule>,
    /// Oldest first, and numbered in the same way.
    pub kept_changes: Vec<KeptChange>,
}

/// A change names only what it touches, so that two programs' changes both hold.
#[derive(Debug, Clone, PartialEq)]
pub enum GuidelineChange {
    /// `None` goes back to whichever built-in tagset fits.
    SetTagset {
        layer: String,
        tagset: Option<Tagset>,
    },
    /// It takes the place of a rule with the same scope.
    KeepRule(Box<Rule>),
    /// As [`Self::KeepRule`], but a new rule comes at this place in the list, as it must for an undo.
    PutRule(usize, Box<Rule>),
    DeleteRule(RuleScope),
    /// It replaces one with the same title, and else comes at this place in the list.
    KeepChange(usize, Box<KeptChange>),
    /// By its title.
    ForgetChange(String),
}

impl Guideline {
    /// The one that was loaded, or else a built-in one that fits the annotators' labels.
    pub fn tagset_of(&self, layer: &Layer) -> Option<&Tagset> {
        match self.tagsets.get(layer.name.as_str()) {
            Some(tagset) if tagset.labels().is_empty() => None,
            Some(tagset) => Some(tagset),
            None => built_in::fitting(layer),
        }
    }

    pub fn place_of_rule(&self, scope: &RuleScope) -> Option<usize> {
        self.rules.iter().position(|rule| rule.scope == *scope)
    }

    pub fn kept_change(&self, request: &str, assignments: &[String]) -> Option<&KeptChange> {
        Some(&self.kept_changes[self.place_of_change(&title_of(request, assignments))?])
    }

    pub fn place_of_change(&self, title: &str) -> Option<usize> {
        self.kept_changes.iter().position(|kept| kept.title() == title)
    }

    /// What this guideline says and `other` does not, in words.
    pub fn beyond(&self, other: &Self) -> Vec<String> {
        let mut news = Vec::new();
        for (layer, tagset) in &self.tagsets {
            if !tagset.labels().is_empty() && other.tagsets.get(layer) != Some(tagset) {
                news.push(format!("the tagset {} of the layer {layer}", tagset.name));
            }
        }
        let is_known = |rule: &Rule| {
            other.rules.iter().any(|it| it.scope == rule.scope && it.verdict == rule.verdict)
        };
        let rules = self.rules.iter().filter(|rule| !is_known(rule));
        news.extend(rules.map(|rule| format!("the rule “{}”", rule.title())));
        let titles = self.kept_changes.iter().map(KeptChange::title);
        let new_titles = titles.filter(|title| other.place_of_change(title).is_none());
        news.extend(new_titles.map(|title| format!("the kept change “{title}”")));
        news
    }

    /// What would make this guideline `other`.
    pub fn changes_to(&self, other: &Self) -> Vec<GuidelineChange> {
        let layers: BTreeSet<&String> = self.tagsets.keys().chain(other.tagsets.keys()).collect();
        let mut changes = Vec::new();
        for layer in layers.into_iter().filter(|&it| self.tagsets.get(it) != other.tagsets.get(it))
        {
            let tagset = other.tagsets.get(layer).cloned();
            changes.push(GuidelineChange::SetTagset { layer: layer.clone(), tagset });
        }
        for rule in self.rules.iter().filter(|rule| other.place_of_rule(&rule.scope).is_none()) {
            changes.push(GuidelineChange::DeleteRule(rule.scope.clone()));
        }
        for (place, rule) in other.rules.iter().enumerate().filter(|it| !self.rules.contains(it.1))
        {
            changes.push(GuidelineChange::PutRule(place, Box::new(rule.clone())));
        }
        let titles = self.kept_changes.iter().map(KeptChange::title);
        let gone = titles.filter(|title| other.place_of_change(title).is_none());
        changes.extend(gone.map(GuidelineChange::ForgetChange));
        for (place, kept) in other.kept_changes.iter().enumerate() {
            if !self.kept_changes.contains(kept) {
                changes.push(GuidelineChange::KeepChange(place, kept.clone().into()));
            }
        }
        changes
    }

    fn put_rule(&mut self, place_if_new: usize, rule: &Rule) {
        match self.place_of_rule(&rule.scope) {
            Some(place) => self.rules[place] = rule.clone(),
            None => self.rules.insert(place_if_new.min(self.rules.len()), rule.clone()),
        }
    }

    pub fn apply(&mut self, change: &GuidelineChange) {
        match change {
            GuidelineChange::SetTagset { layer, tagset: Some(tagset) } => {
                self.tagsets.insert(layer.clone(), tagset.clone());
            }
            GuidelineChange::SetTagset { layer, tagset: None } => {
                self.tagsets.remove(layer);
            }
            GuidelineChange::KeepRule(rule) => self.put_rule(self.rules.len(), rule),
            GuidelineChange::PutRule(place, rule) => self.put_rule(*place, rule),
            GuidelineChange::DeleteRule(scope) => self.rules.retain(|rule| rule.scope != *scope),
            GuidelineChange::KeepChange(place, kept) => match self.place_of_change(&kept.title()) {
                Some(place) => self.kept_changes[place] = (**kept).clone(),
                None => {
                    self.kept_changes.insert(self.kept_changes.len().min(*place), (**kept).clone())
                }
            },
            GuidelineChange::ForgetChange(title) => {
                self.kept_changes.retain(|it| it.title() != *title)
            }
        }
    }
}

impl GuidelineChange {
    /// With all that its user would have to type again.
    pub fn describe(&self) -> String {
        match self {
            Self::SetTagset { layer, .. } => format!("the tagset of the layer {layer}"),
            Self::KeepRule(rule) | Self::PutRule(_, rule) => {
                format!("the rule “{}” (reason: {})", rule.title(), rule.reason)
            }
            Self::DeleteRule(scope) => format!("deleting the rule on “{}”", scope.title()),
            Self::KeepChange(_, kept) => {
                format!("the kept change “{}” (reason: {})", kept.title(), kept.reason)
            }
            Self::ForgetChange(title) => format!("deleting the kept change “{title}”"),
        }
    }
}
