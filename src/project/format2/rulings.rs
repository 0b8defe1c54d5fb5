//! Rulings as they are stored: JSON, with layers and labels by name.

use std::collections::BTreeMap;

use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};

use super::signed::{StoredFlag, StoredNote};
use crate::adjudication::{
    Adjudication, Anchor, Change, Choice, Decision, Edit, Method, Ruling, Site, Stamp,
};
use crate::corpus::features::{FeatureName, FeatureValue};
use crate::corpus::{Head, LayerKind, SentenceId, Span, TokenRange};
use crate::project::error::{Result, StoreError};
use crate::project::file::{from_json, to_json};

const A_DECISION: &str = "a decision";

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredAnchor {
    Sentence,
    Token(u16),
    /// The first token, and one past the last.
    Tokens(u16, u16),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredSpan {
    start: u16,
    end: u16,
    label: String,
}

impl StoredSpan {
    /// `None` for a choice on another kind of layer.
    fn all_of(state: &Adjudication, site: Site, choice: Option<Choice>) -> Option<Vec<Self>> {
        let Some(Choice::Spans(set)) = choice else { return None };
        let stored = |span: &Span| Self {
            start: span.tokens.start,
            end: span.tokens.end,
            label: state.labels(site.layer).name(span.label).to_owned(),
        };
        Some(set.spans().iter().map(stored).collect())
    }

    fn restore_all(stored: Vec<Self>, state: &mut Adjudication, site: Site) -> Result<Choice> {
        let mut spans = Vec::new();
        for Self { start, end, label } in stored {
            let tokens = TokenRange { start, end };
            if !tokens.fits(state.corpus.sentence(site.sentence).len()) {
                return Err(StoreError::unreadable(A_DECISION));
            }
            spans.push(Span { tokens, label: state.intern(site.layer, &label)? });
        }
        Ok(Choice::of_spans(spans))
    }
}

/// Sentences and tokens count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredSite {
    pub sentence: u32,
    pub layer: String,
    pub anchor: StoredAnchor,
}

impl StoredSite {
    pub fn of(state: &Adjudication, site: Site) -> Self {
        let anchor = match site.anchor {
            // Every release reads the label of a whole text from its first token.
            Anchor::Sentence if state.layers()[site.layer].kind.labels_whole_text() => {
                StoredAnchor::Token(0)
            }
            Anchor::Sentence => StoredAnchor::Sentence,
            Anchor::Token(token) => StoredAnchor::Token(token),
            Anchor::Tokens(range) => StoredAnchor::Tokens(range.start, range.end),
        };
        Self {
            sentence: site.sentence.0,
            layer: state.layers()[site.layer].name.to_string(),
            anchor,
        }
    }

    pub fn restore(&self, state: &Adjudication) -> Result<Site> {
        let unreadable = || StoreError::unreadable(A_DECISION);
        let layer = state.layers().with_name(&self.layer).ok_or_else(unreadable)?;
        let anchor = match self.anchor {
            StoredAnchor::Sentence => Anchor::Sentence,
            StoredAnchor::Token(0) if state.layers()[layer].kind.labels_whole_text() => {
                Anchor::Sentence
            }
            StoredAnchor::Token(token) => Anchor::Token(token),
            StoredAnchor::Tokens(start, end) => Anchor::Tokens(TokenRange { start, end }),
        };
        let site = Site { sentence: SentenceId(self.sentence), anchor, layer };
        if state.contains(site) { Ok(site) } else { Err(unreadable()) }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredMethod {
    #[default]
    Single,
    Group,
    Vote,
    Model,
    Rule,
}

/// What a model chose, in the terms of a [`StoredRuling`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredChoice {
    #[serde(skip_serializing_if = "is_default")]
    label: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    head: Option<u16>,
    #[serde(skip_serializing_if = "is_default")]
    tokenisation: Option<u16>,
    #[serde(skip_serializing_if = "is_default")]
    spans: Option<Vec<StoredSpan>>,
}

impl StoredChoice {
    fn of(state: &Adjudication, site: Site, choice: Choice) -> Self {
        let StoredRuling { label, head, tokenisation, spans, .. } =
            StoredRuling::of(state, site, &Ruling { choice: Some(choice), ..Ruling::default() });
        Self { label, head, tokenisation, spans }
    }

    fn restore(self, state: &mut Adjudication, site: Site) -> Result<Option<Choice>> {
        let Self { label, head, tokenisation, spans } = self;
        Ok(StoredRuling { label, head, tokenisation, spans, ..StoredRuling::default() }
            .restore(state, site)?
            .choice)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredRuling {
    #[serde(skip_serializing_if = "is_default")]
    pub label: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub head: Option<u16>,
    #[serde(skip_serializing_if = "is_default")]
    pub tokenisation: Option<u16>,
    /// An empty list is the decision that there is no span.
    #[serde(skip_serializing_if = "is_default")]
    pub spans: Option<Vec<StoredSpan>>,
    /// `null` is a feature that was decided to be absent.
    #[serde(skip_serializing_if = "is_default")]
    pub single_features: BTreeMap<String, Option<String>>,
    #[serde(skip_serializing_if = "is_default")]
    pub debatable: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub acceptable: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub note: String,
    #[serde(skip_serializing_if = "is_default")]
    pub stale: bool,
    /// With their authors, unless these are `by`.
    #[serde(skip_serializing_if = "is_default")]
    pub notes: Vec<StoredNote>,
    #[serde(skip_serializing_if = "is_default")]
    pub flags: Vec<StoredFlag>,
    /// Each of the decisions that merges have brought together, as a ruling without remarks.
    #[serde(skip_serializing_if = "is_default")]
    pub merged: Vec<StoredRuling>,
    #[serde(skip_serializing_if = "is_default")]
    pub conflict: bool,
    pub by: String,
    pub at: i64,
    pub method: StoredMethod,
    #[serde(skip_serializing_if = "is_default")]
    pub model: Option<StoredChoice>,
}

impl StoredRuling {
    pub fn of(state: &Adjudication, site: Site, ruling: &Ruling) -> Self {
        let name = |label| state.labels(site.layer).name(label).to_owned();
        let feature = |(name, value): (&FeatureName, &FeatureValue)| match value {
            FeatureValue::Given(value) => (name.to_string(), Some(value.to_string())),
            FeatureValue::Absent => (name.to_string(), None),
        };
        Self {
            label: ruling.choice.as_ref().and_then(Choice::label).map(name),
            head: ruling.choice.as_ref().and_then(Choice::head).map(|head| head.0),
            tokenisation: match ruling.choice {
                Some(Choice::Tokenisation(version)) => Some(version),
                _ => None,
            },
            spans: StoredSpan::all_of(state, site, ruling.choice.clone()),
            single_features: ruling.single_features.iter().map(feature).collect(),
            debatable: ruling.debatable,
            acceptable: ruling.acceptable.iter().copied().map(name).collect(),
            note: ruling.note.clone(),
            stale: ruling.stale,
            notes: ruling.signed_notes.iter().map(StoredNote::of).collect(),
            flags: ruling
                .signed_flags
                .iter()
                .map(|flag| StoredFlag::of(state, site, flag))
                .collect(),
            merged: ruling
                .merged_decisions
                .iter()
                .map(|it| Self::of(state, site, &it.clone().into()))
                .collect(),
            conflict: ruling.in_conflict,
            by: ruling.stamp.by.to_string(),
            at: ruling.stamp.at,
            method: match ruling.stamp.method {
                Method::Single => StoredMethod::Single,
                Method::Group => StoredMethod::Group,
                Method::Vote => StoredMethod::Vote,
                Method::Model => StoredMethod::Model,
                Method::Rule => StoredMethod::Rule,
            },
            model: ruling.model_choice.clone().map(|choice| StoredChoice::of(state, site, choice)),
        }
    }

    /// `state` gains the labels that only the adjudicator has used.
    pub fn restore(self, state: &mut Adjudication, site: Site) -> Result<Ruling> {
        let sentence = state.corpus.sentence(site.sentence);
        let head_exists = self.head.is_none_or(|head| usize::from(head) <= sentence.len());
        let version_exists = self
            .tokenisation
            .is_none_or(|version| usize::from(version) < sentence.tokenisations.len());
        if !head_exists || !version_exists {
            return Err(StoreError::unreadable(A_DECISION));
        }
        let label = self.label.map(|name| state.intern(site.layer, &name)).transpose()?;
        let choice = match state.layers()[site.layer].kind {
            LayerKind::Tag
            | LayerKind::Text
            | LayerKind::Features
            | LayerKind::Attribute
            | LayerKind::Label
            | LayerKind::SeveralLabels => label.map(Choice::Label),
            LayerKind::Span => {
                self.spans.map(|spans| StoredSpan::restore_all(spans, state, site)).transpose()?
            }
            LayerKind::Arc if label.is_none() && self.head.is_none() => None,
            LayerKind::Arc => Some(Choice::Arc { head: self.head.map(Head), relation: label }),
            LayerKind::Tokenisation => self.tokenisation.map(Choice::Tokenisation),
        };
        let feature = |(name, value): (String, Option<String>)| {
            (
                FeatureName(name.into()),
                value.map_or(FeatureValue::Absent, |value| FeatureValue::Given(value.into())),
            )
        };
        let mut acceptable = Vec::new();
        for name in &self.acceptable {
            acceptable.push(state.intern(site.layer, name)?);
        }
        let method = match self.method {
            StoredMethod::Single => Method::Single,
            StoredMethod::Group => Method::Group,
            StoredMethod::Vote => Method::Vote,
            StoredMethod::Model => Method::Model,
            StoredMethod::Rule => Method::Rule,
        };
        let model_choice = match self.model {
            Some(choice) => choice.restore(state, site)?,
            None => None,
        };
        let signed_flags =
            self.flags.into_iter().map(|flag| flag.restore(state, site)).collect::<Result<_>>()?;
        let mut merged_decisions: Vec<Decision> = Vec::new();
        for merged in self.merged {
            merged_decisions.push(merged.restore(state, site)?.decision());
        }
        Ok(Ruling {
            choice,
            single_features: self.single_features.into_iter().map(feature).collect(),
            debatable: self.debatable,
            acceptable,
            note: self.note,
            stale: self.stale,
            signed_notes: self.notes.into_iter().map(StoredNote::restore).collect(),
            signed_flags,
            merged_decisions,
            in_conflict: self.conflict,
            stamp: Stamp { by: self.by.into(), at: self.at, method },
            model_choice,
        })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredChange {
    pub site: StoredSite,
    pub before: Option<StoredRuling>,
    pub after: Option<StoredRuling>,
}

pub fn changes_of(state: &Adjudication, edit: &Edit) -> Vec<StoredChange> {
    let stored_change = |change: &Change| {
        let stored = |ruling: &Ruling| StoredRuling::of(state, change.site, ruling);
        StoredChange {
            site: StoredSite::of(state, change.site),
            before: change.before.as_ref().map(stored),
            after: change.after.as_ref().map(stored),
        }
    };
    edit.changes.iter().map(stored_change).collect()
}

pub fn restore_edit(state: &mut Adjudication, stored: Vec<StoredChange>) -> Result<Edit> {
    let mut edit = Edit::default();
    for StoredChange { site, before, after } in stored {
        let site = site.restore(state)?;
        let before = before.map(|ruling| ruling.restore(state, site)).transpose()?;
        let after = after.map(|ruling| ruling.restore(state, site)).transpose()?;
        edit.changes.push(Change { site, before, after });
    }
    Ok(edit)
}

pub fn write(
    connection: &Connection,
    site: &StoredSite,
    ruling: Option<&StoredRuling>,
) -> Result<()> {
    let anchor = to_json(&site.anchor)?;
    if let Some(ruling) = ruling {
        let mut replace =
            connection.prepare_cached("REPLACE INTO rulings VALUES (?1, ?2, ?3, ?4)")?;
        replace.execute((site.sentence, &site.layer, anchor, to_json(ruling)?))?;
    } else {
        let sql = "DELETE FROM rulings WHERE sentence = ?1 AND layer = ?2 AND anchor = ?3";
        connection.prepare_cached(sql)?.execute((site.sentence, &site.layer, anchor))?;
    }
    Ok(())
}

pub fn replace_all(connection: &Connection, state: &Adjudication) -> Result<()> {
    connection.execute("DELETE FROM rulings", [])?;
    for (site, ruling) in state.rulings().iter() {
        write(
            connection,
            &StoredSite::of(state, site),
            Some(&StoredRuling::of(state, site, ruling)),
        )?;
    }
    Ok(())
}

pub fn read_one(connection: &Connection, site: &StoredSite) -> Result<Option<StoredRuling>> {
    let sql = "SELECT json FROM rulings WHERE sentence = ?1 AND layer = ?2 AND anchor = ?3";
    let key = (site.sentence, &site.layer, to_json(&site.anchor)?);
    let json: Option<String> =
        connection.prepare_cached(sql)?.query_row(key, |row| row.get(0)).optional()?;
    json.map(|json| from_json(&json, A_DECISION)).transpose()
}

/// As the changes that lead to them from no rulings at all.
pub fn read_all(connection: &Connection) -> Result<Vec<StoredChange>> {
    let mut query = connection.prepare("SELECT sentence, layer, anchor, json FROM rulings")?;
    let rows = query.query_and_then([], |row| {
        let anchor = from_json(&row.get::<_, String>(2)?, A_DECISION)?;
        let site = StoredSite { sentence: row.get(0)?, layer: row.get(1)?, anchor };
        Ok(StoredChange {
            site,
            before: None,
            after: Some(from_json(&row.get::<_, String>(3)?, A_DECISION)?),
        })
    })?;
    rows.collect()
}
