//! A project's guideline, and changes to it.

use std::collections::BTreeMap;

use super::built_in;
use super::rule::{Rule, RuleScope};
use super::tagset::Tagset;
use crate::corpus::Layer;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Guideline {
    /// By the name of the layer. An empty one keeps the built-in ones away.
    pub tagsets: BTreeMap<String, Tagset>,
    /// Oldest first. People know a rule by its place here, from 1.
    pub rules: Vec<Rule>,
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
    DeleteRule(RuleScope),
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

    /// What this guideline says and `other` does not, in words.
    pub fn beyond(&self, other: &Self) -> Vec<String> {
        let tagsets = self
            .tagsets
            .iter()
            .filter(|&(layer, it)| !it.labels().is_empty() && other.tagsets.get(layer) != Some(it));
        let is_known = |rule: &Rule| {
            other.rules.iter().any(|it| it.scope == rule.scope && it.verdict == rule.verdict)
        };
        let rules = self.rules.iter().filter(|rule| !is_known(rule));
        let tagsets = tagsets
            .map(|(layer, tagset)| format!("the tagset {} of the layer {layer}", tagset.name));
        tagsets.chain(rules.map(|rule| format!("the rule “{}”", rule.title()))).collect()
    }

    pub fn apply(&mut self, change: &GuidelineChange) {
        match change {
            GuidelineChange::SetTagset { layer, tagset: Some(tagset) } => {
                self.tagsets.insert(layer.clone(), tagset.clone());
            }
            GuidelineChange::SetTagset { layer, tagset: None } => {
                self.tagsets.remove(layer);
            }
            GuidelineChange::KeepRule(rule) => match self.place_of_rule(&rule.scope) {
                Some(place) => self.rules[place] = (**rule).clone(),
                None => self.rules.push((**rule).clone()),
            },
            GuidelineChange::DeleteRule(scope) => self.rules.retain(|rule| rule.scope != *scope),
        }
    }
}

impl GuidelineChange {
    /// With all that its user would have to type again.
    pub fn describe(&self) -> String {
        match self {
            Self::SetTagset { layer, .. } => format!("the tagset of the layer {layer}"),
            Self::KeepRule(rule) => {
                format!("the rule “{}” (reason: {})", rule.title(), rule.reason)
            }
            Self::DeleteRule(scope) => format!("deleting the rule on “{}”", scope.title()),
        }
    }
}
