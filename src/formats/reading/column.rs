//! What one column means.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::holds::Holds;
use crate::corpus::Role;

/// Projects store it as JSON: add fields with defaults, and rename none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Column {
    /// Its heading or key. In a table without a header, its number.
    pub name: String,
    /// The way into a cell that holds JSON: keys, [`Self::EACH_ITEM`], [`Self::EACH_VALUE`] and
    /// [`Self::EACH_KEY`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inside: Vec<String>,
    pub holds: Holds,
    /// The question that its votes answer. Empty for the usual layer of what it holds.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub layer: String,
    /// Whose labels it holds. Empty where another column or the file's name says that.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub by: String,
    #[serde(skip_serializing_if = "is_annotator")]
    pub role: Role,
    /// The label that a count or a tick is for.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub label: String,
    /// Where each row is a rater, the text that it is about. Otherwise, which of its row's items.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub item: String,
    /// What stands between several labels, votes or voters in one cell.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub split_at: String,
    /// Why it was taken for what it is, where that is not plain.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub why: String,
}

fn is_annotator(role: &Role) -> bool {
    *role == Role::Annotator
}

impl Column {
    pub const EACH_ITEM: &str = "[]";
    pub const EACH_VALUE: &str = "*";
    pub const EACH_KEY: &str = "(keys)";

    /// It has no meaning yet.
    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// Such as `label` or `annotators[].label`.
    pub fn path(&self) -> String {
        let mut path = self.name.clone();
        for step in &self.inside {
            if step != Self::EACH_ITEM {
                path.push('.');
            }
            path += step;
        }
        path
    }

    /// Whether it is read as what an annotator said, and not a model or the like.
    pub fn has_annotators_votes(&self) -> bool {
        self.holds.has_votes() && self.role == Role::Annotator
    }

    /// Such as `Label by anna, on stance`.
    pub fn in_words(&self) -> String {
        let mut words = self.holds.in_words().to_owned();
        if !self.label.is_empty() {
            words += &format!(" for “{}”", self.label);
        }
        if self.role != Role::Annotator {
            words += &format!(", {}", self.role.name());
        } else if !self.by.is_empty() {
            words += &format!(" by {}", self.by);
        }
        if !self.layer.is_empty() {
            words += &format!(", on “{}”", self.layer);
        }
        words
    }
}

/// For each of `wanted`, its place among `names`. The nth of a name goes with the nth of that name.
pub fn places_by_name<'a>(
    wanted: impl IntoIterator<Item = &'a String>,
    names: impl IntoIterator<Item = &'a String>,
) -> Vec<Option<usize>> {
    let mut free: FxHashMap<&String, VecDeque<usize>> = FxHashMap::default();
    for (at, name) in names.into_iter().enumerate() {
        free.entry(name).or_default().push_back(at);
    }
    wanted.into_iter().map(|name| free.get_mut(name)?.pop_front()).collect()
}
