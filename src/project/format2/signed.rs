//! Notes and flags with their authors, as they are stored.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::adjudication::{Adjudication, Flag, Note, Signature, Site};
use crate::project::error::Result;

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
