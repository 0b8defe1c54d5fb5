//! Notes and flags with their authors, as they are stored.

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
        let names =
            flag.acceptable.iter().map(|&label| state.labels(site.layer).name(label).to_owned());
        Self {
            acceptable: names.collect(),
            by: flag.signature.by.to_string(),
            at: flag.signature.at,
        }
    }

    pub fn restore(self, state: &mut Adjudication, site: Site) -> Result<Flag> {
        let mut acceptable = Vec::new();
        for name in &self.acceptable {
            acceptable.push(state.intern(site.layer, name)?);
        }
        Ok(Flag { signature: Signature { at: self.at, by: self.by.into() }, acceptable })
    }
}
