//! One label of a closed set for each token: UPOS, XPOS or any further column of tags.

use itertools::Itertools;

use super::kind::Kind;
use crate::adjudication::choice::InvalidChoice;
use crate::corpus::LabelSet;

pub struct Tags;

impl Kind for Tags {
    /// Files of tags are split at spaces, so a new tag has none.
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        let name = spelling_of_label(labels, typed)?;
        if labels.get(&name).is_none() && name.contains(char::is_whitespace) {
            return Err(InvalidChoice::Label(name));
        }
        Ok(name)
    }
}

/// A known label in any case if only one fits, or else a new one.
pub fn spelling_of_label(labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
    let typed = typed.trim();
    let in_lower_case = typed.to_lowercase();
    let alike = labels.names().iter().filter(|name| name.to_lowercase() == in_lower_case);
    if let Ok(only) = alike.exactly_one() {
        return Ok(only.clone());
    }
    if labels.get(typed).is_none()
        && (typed.is_empty() || typed == "_" || typed.contains(char::is_control))
    {
        return Err(InvalidChoice::Label(typed.to_owned()));
    }
    Ok(typed.to_owned())
}
