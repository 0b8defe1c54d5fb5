//! Where a case is, as JSON output has it.

use serde::Serialize;

use crate::adjudication::{Adjudication, Anchor, Site};

/// Sentences and tokens count from 1, as in `decide`.
#[derive(Serialize)]
pub struct Place {
    pub sentence: u32,
    pub token: usize,
    /// For a case of spans, its last token.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_token: Option<usize>,
}

impl Place {
    pub fn of(state: &Adjudication, site: Site) -> Self {
        let last_token = match site.anchor {
            Anchor::Tokens(range) => Some(range.last() + 1),
            Anchor::Sentence | Anchor::Token(_) => None,
        };
        Self { sentence: site.sentence.number(), token: state.shown_token(site) + 1, last_token }
    }
}
