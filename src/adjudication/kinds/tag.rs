//! One label of a closed set for each token: UPOS, XPOS or any further column of tags.

use super::kind::Kind;
use crate::adjudication::choice::InvalidChoice;
use crate::corpus::LabelSet;

pub struct Tags;

impl Kind for Tags {
    /// A known label in any case if only one fits, or else a new one.
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        let typed = typed.trim();
        let alike: Vec<_> =
            labels.names().iter().filter(|name| name.eq_ignore_ascii_case(typed)).collect();
        if let [only] = alike[..] {
            return Ok(only.clone());
        }
        let has_gaps = typed.contains(|c: char| c.is_whitespace() || c.is_control());
        if labels.get(typed).is_none() && (typed.is_empty() || typed == "_" || has_gaps) {
            return Err(InvalidChoice::Label(typed.to_owned()));
        }
        Ok(typed.to_owned())
    }
}
