//! Format 1, frozen: its types as they were released, and their reading into today's.
//!
//! Nothing here may follow a change elsewhere. The sentences are postcard, which has no field
//! names, so even the order of the fields counts.

use std::collections::BTreeMap;
use std::num::NonZeroU16;

use itertools::Itertools;
use rusqlite::Connection;
use serde::Deserialize;

use super::error::{Result, StoreError};
use super::file::{from_json, read_meta};
use super::format2::history::{Action, Step, StepNumber};
use super::format2::rulings::{StoredAnchor, StoredChange, StoredRuling, StoredSite};
use super::format2::runs::RunRow;
use super::format2::signed::StoredMethod;
use crate::control::Control;
use crate::corpus::{self, Corpus, LayerId, TokenLabels};

const A_DECISION: &str = "a decision";

#[derive(Deserialize)]
struct OldSentence {
    id: Option<String>,
    document: Option<String>,
    forms: Vec<compact_str::CompactString>,
    annotations: Vec<OldAnnotation>,
    tokenisations: Vec<OldTokenisation>,
    source: Option<String>,
    /// Projects never had a result or remarks in their sentences, but the fields take up bytes.
    _result: Option<Vec<Labels>>,
    _remarks: Vec<()>,
}

#[derive(Deserialize)]
struct OldAnnotation {
    annotator: u16,
    labels: Vec<Labels>,
}

/// A label is its place in the layer's list, from 1.
#[derive(Deserialize)]
struct Labels {
    tag: Option<NonZeroU16>,
    fine_tag: Option<NonZeroU16>,
    relation: Option<NonZeroU16>,
    head: Option<u16>,
}

#[derive(Deserialize)]
struct OldTokenisation {
    annotators: Vec<u16>,
    tokens: Vec<u16>,
    source: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Aspect {
    Split,
    Tag,
    FineTag,
    Arc,
}

#[derive(Clone, Copy, Deserialize)]
struct Token {
    sentence: u32,
    position: u16,
}

#[derive(Clone, Copy, Deserialize)]
struct OldSite {
    token: Token,
    aspect: Aspect,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
enum OldMethod {
    #[default]
    Single,
    Group,
    Vote,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct OldRuling {
    label: Option<String>,
    head: Option<u16>,
    tokenisation: Option<u16>,
    debatable: bool,
    acceptable: Vec<String>,
    note: String,
    stale: bool,
    by: String,
    at: i64,
    method: OldMethod,
}

#[derive(Deserialize)]
struct OldChange {
    site: OldSite,
    before: Option<OldRuling>,
    after: Option<OldRuling>,
}

/// In the order of the stored vocabulary.
const LAYERS: [LayerId; 3] = [LayerId::TAG, LayerId::XPOS, LayerId::ARC];

pub fn read_corpus(connection: &Connection, control: &Control) -> Result<Corpus> {
    let mut corpus =
        Corpus { annotators: read_meta(connection, "annotators")?, ..Corpus::default() };
    let vocabulary: [Vec<String>; 3] = read_meta(connection, "vocabulary")?;
    for (layer, names) in LAYERS.into_iter().zip(vocabulary) {
        corpus.layers[layer].labels = names.into();
    }
    let mut query = connection.prepare("SELECT crc32, postcard FROM sentences ORDER BY run")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        control.check()?;
        let bytes: Vec<u8> = row.get(1)?;
        let is_intact = row.get::<_, u32>(0)? == crc32fast::hash(&bytes);
        match postcard::from_bytes::<Vec<OldSentence>>(&bytes) {
            Ok(run) if is_intact => {
                corpus.sentences.extend(run.into_iter().map(OldSentence::into_live))
            }
            _ => return Err(StoreError::unreadable("its sentences")),
        }
    }
    Ok(corpus)
}

impl OldSentence {
    fn into_live(self) -> corpus::Sentence {
        let tokenisation = |mut version: OldTokenisation| {
            version.annotators.sort_unstable();
            corpus::Tokenisation {
                annotators: version.annotators.into_iter().map(corpus::AnnotatorId).collect(),
                tokens: version.tokens,
                source: version.source,
                sentence_starts: Vec::new(),
            }
        };
        corpus::Sentence {
            id: self.id,
            document: self.document.map(Into::into),
            forms: self.forms,
            annotations: self.annotations.into_iter().map(OldAnnotation::into_live).collect(),
            tokenisations: self.tokenisations.into_iter().map(tokenisation).collect(),
            source: self.source.map(Into::into),
            ..corpus::Sentence::default()
        }
    }
}

impl OldAnnotation {
    fn into_live(self) -> corpus::Annotation {
        let mut labels = TokenLabels::blank(self.labels.len());
        for (token, stored) in self.labels.iter().enumerate() {
            let numbers = [stored.tag, stored.fine_tag, stored.relation];
            for (layer, number) in LAYERS.into_iter().zip(numbers) {
                let index = number.map(|number| usize::from(number.get()) - 1);
                labels.set_label(token, layer, index.map(corpus::Label::from_index));
            }
            labels.set_head(token, stored.head.map(corpus::Head));
        }
        corpus::Annotation { annotator: corpus::AnnotatorId(self.annotator), labels }
    }
}

impl OldSite {
    fn in_format_2(self) -> StoredSite {
        let on_token = StoredAnchor::Token(self.token.position);
        let (layer, anchor) = match self.aspect {
            Aspect::Split => ("tokenisation", StoredAnchor::Sentence),
            Aspect::Tag => ("tag", on_token),
            Aspect::FineTag => ("xpos", on_token),
            Aspect::Arc => ("arc", on_token),
        };
        StoredSite { sentence: self.token.sentence, layer: layer.to_owned(), anchor }
    }
}

impl OldRuling {
    fn in_format_2(self) -> StoredRuling {
        let Self { label, head, tokenisation, debatable, acceptable, note, stale, by, at, method } =
            self;
        let method = match method {
            OldMethod::Single => StoredMethod::Single,
            OldMethod::Group => StoredMethod::Group,
            OldMethod::Vote => StoredMethod::Vote,
        };
        StoredRuling {
            label,
            head,
            tokenisation,
            debatable,
            acceptable,
            note,
            stale,
            by,
            at,
            method,
            ..StoredRuling::default()
        }
    }
}

/// Format 1 let a sentence's tokenisation be ruled on at several of its tokens, and heeded only
/// one. These are such rulings by sentence and token; together they make the sentence's one ruling.
#[derive(Default)]
struct TokenisationRulings(BTreeMap<(u32, u16), StoredRuling>);

impl TokenisationRulings {
    fn set(&mut self, token: Token, ruling: Option<StoredRuling>) {
        match ruling {
            Some(ruling) => self.0.insert((token.sentence, token.position), ruling),
            None => self.0.remove(&(token.sentence, token.position)),
        };
    }

    /// The latest pick counts, and wants another look if an earlier one contradicts it. Every flag
    /// and note is kept.
    fn joined(&self, sentence: u32) -> Option<StoredRuling> {
        let all: Vec<&StoredRuling> =
            self.0.range((sentence, 0)..=(sentence, u16::MAX)).map(|(_, it)| it).collect();
        let latest = all.iter().max_by_key(|ruling| (ruling.tokenisation.is_some(), ruling.at))?;
        let contradicts = |other: &StoredRuling| {
            other.tokenisation.is_some() && other.tokenisation != latest.tokenisation
        };
        let mut notes = all.iter().map(|ruling| &ruling.note).filter(|note| !note.is_empty());
        Some(StoredRuling {
            debatable: all.iter().any(|ruling| ruling.debatable),
            note: notes.join("\n"),
            stale: all.iter().any(|ruling| ruling.stale || contradicts(ruling)),
            ..(*latest).clone()
        })
    }

    /// Takes `change` back, and returns what it did to the site of format 2.
    fn take_back(&mut self, change: OldChange) -> StoredChange {
        let (site, token) = (change.site.in_format_2(), change.site.token);
        let (before, after) =
            (change.before.map(OldRuling::in_format_2), change.after.map(OldRuling::in_format_2));
        if change.site.aspect != Aspect::Split {
            return StoredChange { site, before, after };
        }
        self.set(token, after);
        let after = self.joined(token.sentence);
        self.set(token, before);
        StoredChange { site, before: self.joined(token.sentence), after }
    }
}

fn read_ruling_rows(
    connection: &Connection,
) -> Result<(Vec<(OldSite, StoredRuling)>, TokenisationRulings)> {
    let (mut rulings, mut tokenisations) = (Vec::new(), TokenisationRulings::default());
    let mut query = connection
        .prepare("SELECT sentence, token, aspect, json FROM rulings ORDER BY sentence")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let aspect = serde_json::from_value(row.get::<_, String>(2)?.into());
        let site = OldSite {
            token: Token { sentence: row.get(0)?, position: row.get(1)? },
            aspect: aspect.map_err(|_| StoreError::unreadable(A_DECISION))?,
        };
        let ruling = from_json::<OldRuling>(&row.get::<_, String>(3)?, A_DECISION)?.in_format_2();
        if site.aspect == Aspect::Split {
            tokenisations.set(site.token, Some(ruling.clone()));
        }
        rulings.push((site, ruling));
    }
    Ok((rulings, tokenisations))
}

/// As the changes that lead to them from no rulings at all.
pub fn read_rulings(connection: &Connection) -> Result<Vec<StoredChange>> {
    let (rulings, tokenisations) = read_ruling_rows(connection)?;
    let change = |(site, ruling): (OldSite, StoredRuling)| {
        let after = if site.aspect == Aspect::Split {
            tokenisations.joined(site.token.sentence)
        } else {
            Some(ruling)
        };
        StoredChange { site: site.in_format_2(), before: None, after }
    };
    Ok(rulings.into_iter().map(change).collect())
}

/// Oldest first.
pub fn steps_after(connection: &Connection, after: StepNumber) -> Result<Vec<Step>> {
    const ITS_HISTORY: &str = "its history";
    // The steps are read from the last one back, since only the last state of the rulings is stored.
    let (_, mut tokenisations) = read_ruling_rows(connection)?;
    let sql =
        "SELECT step, action, of_step, at, json FROM history WHERE step > ?1 ORDER BY step DESC";
    let mut query = connection.prepare(sql)?;
    let mut rows = query.query([after.0])?;
    let mut steps = Vec::new();
    while let Some(row) = rows.next()? {
        let (name, of_step, json): (String, Option<i64>, String) =
            (row.get(1)?, row.get(2)?, row.get(4)?);
        let mut changes = || -> Result<Vec<StoredChange>> {
            let stored: Vec<OldChange> = from_json(&json, ITS_HISTORY)?;
            Ok(stored.into_iter().map(|change| tokenisations.take_back(change)).collect())
        };
        let action = match (name.as_str(), of_step.map(StepNumber)) {
            ("edit", _) => Action::Edit(changes()?),
            ("undo", Some(of)) => Action::Undo(of, changes()?),
            ("redo", Some(of)) => Action::Redo(of, changes()?),
            ("update", _) => {
                tokenisations = TokenisationRulings::default();
                Action::Update { dropped_rulings: json }
            }
            _ => return Err(StoreError::unreadable(ITS_HISTORY)),
        };
        steps.push(Step { number: StepNumber(row.get(0)?), at: row.get(3)?, action });
    }
    steps.reverse();
    Ok(steps)
}

/// Oldest first. Format 1 has a run's number only in its name.
pub fn read_runs(connection: &Connection) -> Result<Vec<RunRow>> {
    let mut query = connection
        .prepare("SELECT id, name, at, CAST(json AS BLOB) FROM experiments ORDER BY id")?;
    let rows = query.query_and_then([], |row| {
        let (id, name): (u32, String) = (row.get(0)?, row.get(1)?);
        let number = name.strip_prefix("Run ").and_then(|number| number.parse().ok()).unwrap_or(id);
        Ok(RunRow { number, at: row.get(2)?, json: row.get(3)? })
    })?;
    rows.collect()
}

pub fn drop_tables(connection: &Connection) -> Result<()> {
    Ok(connection.execute_batch(
        "DROP TABLE meta; DROP TABLE sources; DROP TABLE sentences; DROP TABLE rulings;
         DROP TABLE history; DROP TABLE experiments;",
    )?)
}
