//! The guideline, as JSON under one key of `meta`. A project without that key has an empty one.

use std::collections::BTreeMap;

use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::adjudication::guideline::{
    Example, Exception, Guideline, Rule, RuleScope, Tagset, Verdict,
};
use crate::project::error::Result;
use crate::project::file::{read_meta, write_meta};

const KEY: &str = "guideline";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct StoredGuideline {
    tagsets: BTreeMap<String, StoredTagset>,
    rules: Vec<StoredRule>,
}

#[derive(Serialize, Deserialize)]
struct StoredTagset {
    name: String,
    labels: Vec<(String, String)>,
}

#[derive(Serialize, Deserialize)]
struct StoredRule {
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

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredVerdict {
    Option(String),
    Label(String),
    NoSpan,
}

pub fn read(connection: &Connection) -> Result<Guideline> {
    if !connection.prepare_cached("SELECT 1 FROM meta WHERE key = ?1")?.exists([KEY])? {
        return Ok(Guideline::default());
    }
    let stored: StoredGuideline = read_meta(connection, KEY)?;
    let tagsets =
        stored.tagsets.into_iter().map(|(layer, it)| (layer, Tagset::new(it.name, it.labels)));
    Ok(Guideline {
        tagsets: tagsets.collect(),
        rules: stored.rules.into_iter().map(restored_rule).collect(),
    })
}

pub fn write(connection: &Connection, guideline: &Guideline) -> Result<()> {
    let stored_tagset = |(layer, tagset): (&String, &Tagset)| {
        let labels =
            tagset.entries().map(|(label, text)| (label.to_owned(), text.to_owned())).collect();
        (layer.clone(), StoredTagset { name: tagset.name.clone(), labels })
    };
    let stored = StoredGuideline {
        tagsets: guideline.tagsets.iter().map(stored_tagset).collect(),
        rules: guideline.rules.iter().cloned().map(stored_rule).collect(),
    };
    write_meta(connection, KEY, &stored)
}

fn stored_rule(rule: Rule) -> StoredRule {
    let Rule {
        scope: RuleScope { layer, subject, options },
        verdict,
        reason,
        by,
        at,
        examples,
        exceptions,
    } = rule;
    let verdict = match verdict {
        Verdict::Option(name) => StoredVerdict::Option(name),
        Verdict::Label(name) => StoredVerdict::Label(name),
        Verdict::NoSpan => StoredVerdict::NoSpan,
    };
    let examples = examples.into_iter().map(|it| [it.before, it.words, it.after]).collect();
    let exceptions = exceptions.into_iter().map(|it| (it.sentence, it.token)).collect();
    StoredRule { layer, subject, options, verdict, reason, by, at, examples, exceptions }
}

fn restored_rule(stored: StoredRule) -> Rule {
    let StoredRule { layer, subject, options, verdict, reason, by, at, examples, exceptions } =
        stored;
    let verdict = match verdict {
        StoredVerdict::Option(name) => Verdict::Option(name),
        StoredVerdict::Label(name) => Verdict::Label(name),
        StoredVerdict::NoSpan => Verdict::NoSpan,
    };
    let examples = examples
        .into_iter()
        .map(|[before, words, after]| Example { before, words, after })
        .collect();
    let exceptions =
        exceptions.into_iter().map(|(sentence, token)| Exception { sentence, token }).collect();
    Rule {
        scope: RuleScope { layer, subject, options },
        verdict,
        reason,
        by,
        at,
        examples,
        exceptions,
    }
}
