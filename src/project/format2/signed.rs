//! Notes, flags and spans with their authors, as they are stored.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::adjudication::{Adjudication, Flag, Method, Note, Signature, SignedSpan, Site, Stamp};
use crate::corpus::TokenRange;
use crate::project::error::{Result, StoreError};

pub const A_DECISION: &str = "a decision";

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

impl StoredMethod {
    pub fn of(method: Method) -> Self {
        match method {
            Method::Single => Self::Single,
            Method::Group => Self::Group,
            Method::Vote => Self::Vote,
            Method::Model => Self::Model,
            Method::Rule => Self::Rule,
        }
    }

    pub fn restore(self) -> Method {
        match self {
            Self::Single => Method::Single,
            Self::Group => Method::Group,
            Self::Vote => Method::Vote,
            Self::Model => Method::Model,
            Self::Rule => Method::Rule,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredNote {
    text: String,
    by: String,
    at: i64,
}

impl StoredNote {
    pub fn of(note: &Note) -> Self {
        Self { text: note.text.clone(), by: note.signature.by.to_string(), at: note.signature.at }
    }

    pub fn restore(self) -> Note {
        Note { signature: Signature { at: self.at, by: self.by.into() }, text: self.text }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredFlag {
    acceptable: Vec<String>,
    by: String,
    at: i64,
}

impl StoredFlag {
    pub fn of(state: &Adjudication, site: Site, flag: &Flag) -> Self {
        let name = |&label| state.labels(site.layer).name(label).to_owned();
        let acceptable = flag.acceptable.iter().map(name).collect();
        Self { acceptable, by: flag.signature.by.to_string(), at: flag.signature.at }
    }

    pub fn restore(self, state: &mut Adjudication, site: Site) -> Result<Flag> {
        let acceptable =
            self.acceptable.iter().map(|name| state.intern(site.layer, name)).try_collect()?;
        Ok(Flag { signature: Signature { at: self.at, by: self.by.into() }, acceptable })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredSignedSpan {
    start: u16,
    end: u16,
    label: Option<String>,
    by: String,
    at: i64,
    method: StoredMethod,
}

impl StoredSignedSpan {
    pub fn of(
        state: &Adjudication,
        site: Site,
        SignedSpan { tokens, label, stamp }: &SignedSpan,
    ) -> Self {
        Self {
            start: tokens.start,
            end: tokens.end,
            label: label.map(|label| state.labels(site.layer).name(label).to_owned()),
            by: stamp.by.to_string(),
            at: stamp.at,
            method: StoredMethod::of(stamp.method),
        }
    }

    pub fn restore(self, state: &mut Adjudication, site: Site) -> Result<SignedSpan> {
        let tokens = TokenRange { start: self.start, end: self.end };
        if !tokens.fits(state.corpus.sentence(site.sentence).len()) {
            return Err(StoreError::unreadable(A_DECISION));
        }
        let label = self.label.map(|name| state.intern(site.layer, &name)).transpose()?;
        let stamp = Stamp { by: self.by.into(), at: self.at, method: self.method.restore() };
        Ok(SignedSpan { tokens, label, stamp })
    }
}
