//! Rulings as they are stored: JSON, with layers and labels by name.

use std::collections::BTreeMap;

use itertools::Itertools;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize};

use super::signed::{A_DECISION, StoredFlag, StoredMethod, StoredNote, StoredSignedSpan};
use crate::adjudication::{
    Adjudication, Anchor, Change, Choice, Decision, Edit, Ruling, Site, Stamp,
};
use crate::corpus::features::{FeatureName, FeatureValue};
use crate::corpus::{Head, LayerKind, SentenceId, Span, TokenRange};
use crate::project::error::{Result, StoreError};
use crate::project::file::{from_json, to_json};
use crate::project::rows;
use crate::project::tables::RULINGS;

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
        let layer = state.layers()[site.layer].name.to_string();
        Self { sentence: site.sentence.0, layer, anchor }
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

/// What a model chose. A [`StoredRuling`] has the same fields for its own choice.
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
    fn of(state: &Adjudication, site: Site, choice: &Choice) -> Self {
        let name = |label| state.labels(site.layer).name(label).to_owned();
        let stored_span = |span: &Span| StoredSpan {
            start: span.tokens.start,
            end: span.tokens.end,
            label: name(span.label),
        };
        let (label, head) = (choice.label().map(name), choice.head().map(|head| head.0));
        let (tokenisation, spans) = match choice {
            Choice::Tokenisation(version) => (Some(*version), None),
            Choice::Spans(set) => (None, Some(set.spans().iter().map(stored_span).collect())),
            Choice::Label(_) | Choice::Arc { .. } => (None, None),
        };
        Self { label, head, tokenisation, spans }
    }

    fn restore(self, state: &mut Adjudication, site: Site) -> Result<Option<Choice>> {
        let Self { label, head, tokenisation, spans } = self;
        let sentence = state.corpus.sentence(site.sentence);
        if head.is_some_and(|head| usize::from(head) > sentence.len())
            || tokenisation.is_some_and(|it| usize::from(it) >= sentence.tokenisations.len())
        {
            return Err(StoreError::unreadable(A_DECISION));
        }
        let label = label.map(|name| state.intern(site.layer, &name)).transpose()?;
        Ok(match state.layers()[site.layer].kind {
            LayerKind::Tag
            | LayerKind::Text
            | LayerKind::Features
            | LayerKind::Attribute
            | LayerKind::Label
            | LayerKind::SeveralLabels => label.map(Choice::Label),
            LayerKind::Span => {
                spans.map(|it| StoredSpan::restore_all(it, state, site)).transpose()?
            }
            LayerKind::Arc if label.is_none() && head.is_none() => None,
            LayerKind::Arc => Some(Choice::Arc { head: head.map(Head), relation: label }),
            LayerKind::Tokenisation => tokenisation.map(Choice::Tokenisation),
        })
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
    /// Who decided each span, unless that is `by`.
    #[serde(skip_serializing_if = "is_default")]
    pub span_authors: Vec<StoredSignedSpan>,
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
        let stored_choice = |choice| StoredChoice::of(state, site, choice);
        let stored_flag = |flag| StoredFlag::of(state, site, flag);
        let stored_decision = |decision: &Decision| Self::of(state, site, &decision.clone().into());
        let StoredChoice { label, head, tokenisation, spans } =
            ruling.choice.as_ref().map(stored_choice).unwrap_or_default();
        Self {
            label,
            head,
            tokenisation,
            spans,
            single_features: ruling.single_features.iter().map(feature).collect(),
            debatable: ruling.debatable,
            acceptable: ruling.acceptable.iter().copied().map(name).collect(),
            note: ruling.note.clone(),
            stale: ruling.stale,
            notes: ruling.signed_notes.iter().map(StoredNote::of).collect(),
            flags: ruling.signed_flags.iter().map(stored_flag).collect(),
            span_authors: ruling
                .signed_spans
                .iter()
                .map(|it| StoredSignedSpan::of(state, site, it))
                .collect(),
            merged: ruling.merged_decisions.iter().map(stored_decision).collect(),
            conflict: ruling.in_conflict,
            by: ruling.stamp.by.to_string(),
            at: ruling.stamp.at,
            method: StoredMethod::of(ruling.stamp.method),
            model: ruling.model_choice.as_ref().map(stored_choice),
        }
    }

    /// `state` gains the labels that only the adjudicator has used.
    pub fn restore(self, state: &mut Adjudication, site: Site) -> Result<Ruling> {
        let Self { label, head, tokenisation, spans, .. } = self;
        let choice = StoredChoice { label, head, tokenisation, spans }.restore(state, site)?;
        let feature = |(name, value): (String, Option<String>)| {
            let value = value.map_or(FeatureValue::Absent, |it| FeatureValue::Given(it.into()));
            (FeatureName(name.into()), value)
        };
        let acceptable =
            self.acceptable.iter().map(|name| state.intern(site.layer, name)).try_collect()?;
        let signed_spans =
            self.span_authors.into_iter().map(|it| it.restore(state, site)).try_collect()?;
        let model_choice = self.model.map(|it| it.restore(state, site)).transpose()?.flatten();
        let signed_flags =
            self.flags.into_iter().map(|it| it.restore(state, site)).try_collect()?;
        let merged = self.merged.into_iter().map(|ruling| ruling.restore(state, site));
        let merged_decisions = merged.map_ok(|ruling| ruling.decision()).try_collect()?;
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
            stamp: Stamp { by: self.by.into(), at: self.at, method: self.method.restore() },
            signed_spans,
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

const AT_SITE: &str = "sentence = ?1 AND layer = ?2 AND anchor = ?3";

pub fn write(
    connection: &Connection,
    site: &StoredSite,
    ruling: Option<&StoredRuling>,
) -> Result<()> {
    let anchor = to_json(&site.anchor)?;
    rows::delete(connection, RULINGS, AT_SITE, (site.sentence, &site.layer, &anchor))?;
    let Some(ruling) = ruling else { return Ok(()) };
    let (sentence, json) = (ValueRef::Integer(site.sentence.into()), to_json(ruling)?);
    let [layer, anchor, json] = [&*site.layer, &anchor, &json].map(ValueRef::from);
    rows::insert(connection, RULINGS, &[sentence, layer, anchor, json])
}

pub fn replace_all(connection: &Connection, state: &Adjudication) -> Result<()> {
    rows::clear(connection, RULINGS)?;
    for (site, ruling) in state.rulings().iter() {
        let stored = StoredRuling::of(state, site, ruling);
        write(connection, &StoredSite::of(state, site), Some(&stored))?;
    }
    Ok(())
}

pub fn read_one(connection: &Connection, site: &StoredSite) -> Result<Option<StoredRuling>> {
    let key = (site.sentence, &site.layer, to_json(&site.anchor)?);
    let mut ruling = None;
    rows::read_some(connection, RULINGS, AT_SITE, key, |row| {
        ruling = change_of(row)?.after;
        Ok(())
    })?;
    Ok(ruling)
}

/// As the changes that lead to them from no rulings at all.
pub fn read_all(connection: &Connection) -> Result<Vec<StoredChange>> {
    let mut changes = Vec::new();
    rows::read_all(connection, RULINGS, |row| {
        changes.push(change_of(row)?);
        Ok(())
    })?;
    Ok(changes)
}

pub fn change_of(row: &Row) -> Result<StoredChange> {
    let anchor = from_json(&row.get::<_, String>(2)?, A_DECISION)?;
    let site = StoredSite { sentence: row.get(0)?, layer: row.get(1)?, anchor };
    let ruling = from_json(&row.get::<_, String>(3)?, A_DECISION)?;
    Ok(StoredChange { site, before: None, after: Some(ruling) })
}
