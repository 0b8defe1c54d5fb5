//! Rulings as a project stores them: JSON, with labels by name.

use anyhow::{Context, Result, ensure};
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::adjudication::{
    Adjudication, Aspect, Change, Choice, Edit, Method, Ruling, Site, Stamp,
};
use crate::corpus::{Head, SentenceId};

const DAMAGED: &str = "the project is damaged: a decision cannot be read";

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredRuling {
    #[serde(skip_serializing_if = "is_default")]
    label: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    head: Option<Head>,
    #[serde(skip_serializing_if = "is_default")]
    tokenisation: Option<u16>,
    #[serde(skip_serializing_if = "is_default")]
    debatable: bool,
    #[serde(skip_serializing_if = "is_default")]
    acceptable: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    note: String,
    #[serde(skip_serializing_if = "is_default")]
    stale: bool,
    by: String,
    at: i64,
    method: Method,
}

#[derive(Serialize, Deserialize)]
struct StoredChange {
    site: Site,
    before: Option<StoredRuling>,
    after: Option<StoredRuling>,
}

impl StoredRuling {
    pub fn of(state: &Adjudication, site: Site, ruling: &Ruling) -> Self {
        let name = |label| state.label_name(site, Some(label)).to_owned();
        Self {
            label: ruling.choice.and_then(Choice::label).map(name),
            head: ruling.choice.and_then(Choice::head),
            tokenisation: match ruling.choice {
                Some(Choice::Split(version)) => Some(version),
                _ => None,
            },
            debatable: ruling.debatable,
            acceptable: ruling.acceptable.iter().copied().map(name).collect(),
            note: ruling.note.clone(),
            stale: ruling.stale,
            by: ruling.stamp.by.to_string(),
            at: ruling.stamp.at,
            method: ruling.stamp.method,
        }
    }

    fn restore(self, state: &mut Adjudication, site: Site) -> Result<Ruling> {
        let sentence = state.corpus.sentence(site.sentence());
        ensure!(self.head.is_none_or(|head| usize::from(head.0) <= sentence.len()), DAMAGED);
        ensure!(
            self.tokenisation.is_none_or(|v| usize::from(v) < sentence.tokenisations.len()),
            DAMAGED
        );
        let mut intern = |name: &String| -> Result<_> {
            Ok(state.intern(site.aspect.layer().context(DAMAGED)?, name)?)
        };
        let label = self.label.as_ref().map(&mut intern).transpose()?;
        let choice = match site.aspect {
            Aspect::Split => self.tokenisation.map(Choice::Split),
            Aspect::Arc => (label.is_some() || self.head.is_some())
                .then_some(Choice::Arc { head: self.head, relation: label }),
            Aspect::Tag | Aspect::FineTag => label.map(Choice::Tag),
        };
        Ok(Ruling {
            choice,
            debatable: self.debatable,
            acceptable: self.acceptable.iter().map(intern).collect::<Result<_>>()?,
            note: self.note,
            stale: self.stale,
            stamp: Stamp { by: self.by.into(), at: self.at, method: self.method },
        })
    }
}

fn restore(state: &mut Adjudication, stored: StoredChange) -> Result<Change> {
    let site = stored.site;
    ensure!(state.contains(site), DAMAGED);
    let mut restore =
        |ruling: Option<StoredRuling>| ruling.map(|r| r.restore(state, site)).transpose();
    Ok(Change { site, before: restore(stored.before)?, after: restore(stored.after)? })
}

pub fn edit_to_json(state: &Adjudication, edit: &Edit) -> Result<String> {
    let stored = edit.0.iter().map(|change| {
        let store = |ruling: &Ruling| StoredRuling::of(state, change.site, ruling);
        let (before, after) = (change.before.as_ref().map(store), change.after.as_ref().map(store));
        StoredChange { site: change.site, before, after }
    });
    Ok(serde_json::to_string(&stored.collect::<Vec<_>>())?)
}

pub fn edit_from_json(state: &mut Adjudication, json: &str) -> Result<Edit> {
    let stored: Vec<StoredChange> = serde_json::from_str(json).context(DAMAGED)?;
    Ok(Edit(stored.into_iter().map(|change| restore(state, change)).collect::<Result<_>>()?))
}

pub fn write<'a>(
    connection: &Connection,
    state: &Adjudication,
    rulings: impl Iterator<Item = (Site, Option<&'a Ruling>)>,
) -> Result<()> {
    let mut replace = connection.prepare_cached("REPLACE INTO rulings VALUES (?1, ?2, ?3, ?4)")?;
    let mut delete = connection
        .prepare_cached("DELETE FROM rulings WHERE sentence = ?1 AND token = ?2 AND aspect = ?3")?;
    for (site, ruling) in rulings {
        let (sentence, token) = (site.sentence().0, site.token.position);
        let aspect = serde_json::to_value(site.aspect)?;
        match ruling {
            Some(ruling) => {
                let json = serde_json::to_string(&StoredRuling::of(state, site, ruling))?;
                replace.execute((sentence, token, aspect.as_str(), json))?
            }
            None => delete.execute((sentence, token, aspect.as_str()))?,
        };
    }
    Ok(())
}

pub fn read_into(connection: &Connection, state: &mut Adjudication) -> Result<()> {
    let mut edit = Edit::default();
    let mut query = connection.prepare("SELECT sentence, token, aspect, json FROM rulings")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let aspect: Aspect =
            serde_json::from_value(row.get::<_, String>(2)?.into()).context(DAMAGED)?;
        let site = Site::new(SentenceId(row.get(0)?), row.get::<_, u16>(1)?.into(), aspect);
        let after = Some(serde_json::from_str(row.get_ref(3)?.as_str()?).context(DAMAGED)?);
        edit.0.push(restore(state, StoredChange { site, before: None, after })?);
    }
    state.apply(&edit);
    Ok(())
}
