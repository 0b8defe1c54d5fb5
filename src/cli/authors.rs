//! Who said what at a site, as `cases --json` lists it.

use serde::Serialize;

use super::values;
use crate::adjudication::team::conflicts;
use crate::adjudication::{Adjudication, Decision, Flag, Note, Site};

#[derive(Serialize)]
struct ListedDecision {
    value: String,
    by: String,
    at: i64,
    by_person: bool,
}

#[derive(Serialize)]
struct ListedFlag {
    acceptable: Vec<String>,
    by: String,
    at: i64,
}

#[derive(Serialize)]
struct ListedNote {
    text: String,
    by: String,
    at: i64,
}

#[derive(Default, Serialize)]
pub struct Authors {
    decisions: Vec<ListedDecision>,
    conflict: Vec<ListedDecision>,
    flags: Vec<ListedFlag>,
    notes: Vec<ListedNote>,
}

impl Authors {
    pub fn at(state: &Adjudication, site: Site) -> Self {
        let Some(ruling) = state.ruling(site) else { return Self::default() };
        let decision = |decision: &Decision| ListedDecision {
            value: match &decision.choice {
                Some(choice) => values::text_of(state, site, choice),
                None => conflicts::describe_value(state, site, decision),
            },
            by: decision.stamp.by.to_string(),
            at: decision.stamp.at,
            by_person: decision.stamp.method.is_by_person(),
        };
        let flag = |Flag { signature, acceptable }| ListedFlag {
            acceptable: acceptable
                .iter()
                .map(|&it| state.labels(site.layer).name(it).to_owned())
                .collect(),
            by: signature.by.to_string(),
            at: signature.at,
        };
        let note = |Note { signature, text }| ListedNote {
            text,
            by: signature.by.to_string(),
            at: signature.at,
        };
        Self {
            decisions: ruling.decisions().iter().map(decision).collect(),
            conflict: conflicts::rivals(state, site).iter().map(decision).collect(),
            flags: ruling.flags().into_iter().map(flag).collect(),
            notes: ruling.notes().into_iter().map(note).collect(),
        }
    }
}
