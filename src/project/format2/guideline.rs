//! The guideline, as JSON under one key of `meta`. A project without that key has an empty one.

use std::collections::BTreeMap;

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::adjudication::guideline::{
    Exception, Guideline, KeptChange, Rule, RuleExample, RuleScope, RuleValue, Searched, Tagset,
};
use crate::project::error::Result;
use crate::project::file::{read_meta_or_default, write_meta};

const KEY: &str = "guideline";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredGuideline {
    tagsets: BTreeMap<String, StoredTagset>,
    rules: Vec<StoredRule>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    kept_changes: Vec<StoredKeptChange>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredKeptChange {
    request: String,
    searched: StoredSearched,
    set: Vec<String>,
    reason: String,
    by: String,
    at: i64,
    /// As a rule's.
    exceptions: Vec<(String, usize)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredSearched {
    Standing,
    Annotator(String),
    Differences,
}

impl StoredKeptChange {
    pub fn of(kept: KeptChange) -> Self {
        let KeptChange { request, searched, assignments, reason, by, at, exceptions } = kept;
        let searched = match searched {
            Searched::Standing => StoredSearched::Standing,
            Searched::Annotator(name) => StoredSearched::Annotator(name),
            Searched::Differences => StoredSearched::Differences,
        };
        let exceptions = exceptions.into_iter().map(|it| (it.sentence, it.token)).collect();
        Self { request, searched, set: assignments, reason, by, at, exceptions }
    }

    pub fn restore(self) -> KeptChange {
        let Self { request, searched, set, reason, by, at, exceptions } = self;
        let searched = match searched {
            StoredSearched::Standing => Searched::Standing,
            StoredSearched::Annotator(name) => Searched::Annotator(name),
            StoredSearched::Differences => Searched::Differences,
        };
        let exception = |(sentence, token)| Exception { sentence, token };
        let exceptions = exceptions.into_iter().map(exception).collect();
        KeptChange { request, searched, assignments: set, reason, by, at, exceptions }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredTagset {
    name: String,
    labels: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredRule {
    layer: String,
    subject: String,
    options: Vec<String>,
    verdict: StoredVerdict,
    reason: String,
    by: String,
    at: i64,
    /// The text before the words, the words, and the text after them.
    examples: Vec<[String; 3]>,
    /// The text of a sentence, and a token in it.
    exceptions: Vec<(String, usize)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredVerdict {
    Option(String),
    Label(String),
    NoSpan,
}

pub fn read(connection: &Connection) -> Result<Guideline> {
    let stored: StoredGuideline = read_meta_or_default(connection, KEY)?;
    let tagsets = stored.tagsets.into_iter().map(|(layer, it)| (layer, restored_tagset(it)));
    let rules = stored.rules.into_iter().map(restored_rule).collect();
    let kept_changes = stored.kept_changes.into_iter().map(StoredKeptChange::restore).collect();
    Ok(Guideline { tagsets: tagsets.collect(), rules, kept_changes })
}

pub fn write(connection: &Connection, guideline: &Guideline) -> Result<()> {
    let tagsets = guideline.tagsets.iter().map(|(layer, it)| (layer.clone(), stored_tagset(it)));
    let rules = guideline.rules.iter().cloned().map(stored_rule).collect();
    let kept_changes = guideline.kept_changes.iter().cloned().map(StoredKeptChange::of).collect();
    write_meta(
        connection,
        KEY,
        &StoredGuideline { tagsets: tagsets.collect(), rules, kept_changes },
    )
}

pub fn stored_tagset(tagset: &Tagset) -> StoredTagset {
    let labels = tagset.entries().map(|(label, text)| (label.to_owned(), text.to_owned()));
    StoredTagset { name: tagset.name.clone(), labels: labels.collect() }
}

pub fn restored_tagset(stored: StoredTagset) -> Tagset {
    Tagset::new(stored.name, stored.labels)
}

pub fn stored_rule(rule: Rule) -> StoredRule {
    StoredRule {
        layer: rule.scope.layer,
        subject: rule.scope.subject,
        options: rule.scope.options,
        verdict: match rule.verdict {
            RuleValue::Option(name) => StoredVerdict::Option(name),
            RuleValue::Label(name) => StoredVerdict::Label(name),
            RuleValue::NoSpan => StoredVerdict::NoSpan,
        },
        reason: rule.reason,
        by: rule.by,
        at: rule.at,
        examples: rule.examples.into_iter().map(|it| [it.before, it.words, it.after]).collect(),
        exceptions: rule.exceptions.into_iter().map(|it| (it.sentence, it.token)).collect(),
    }
}

pub fn restored_rule(stored: StoredRule) -> Rule {
    let example = |[before, words, after]: [String; 3]| RuleExample { before, words, after };
    let exception = |(sentence, token)| Exception { sentence, token };
    Rule {
        scope: RuleScope { layer: stored.layer, subject: stored.subject, options: stored.options },
        verdict: match stored.verdict {
            StoredVerdict::Option(name) => RuleValue::Option(name),
            StoredVerdict::Label(name) => RuleValue::Label(name),
            StoredVerdict::NoSpan => RuleValue::NoSpan,
        },
        reason: stored.reason,
        by: stored.by,
        at: stored.at,
        examples: stored.examples.into_iter().map(example).collect(),
        exceptions: stored.exceptions.into_iter().map(exception).collect(),
    }
}
