//! Free text for each token, such as a lemma.

use unicode_normalization::UnicodeNormalization;

use super::kind::Kind;
use crate::adjudication::choice::InvalidChoice;
use crate::corpus::LabelSet;

pub struct Texts;

impl Kind for Texts {
    /// Case and inner spaces count, since “Bill” and “bill” are different lemmas.
    fn spelling(&self, _: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        let typed = typed.trim();
        if typed.is_empty() || typed.contains(char::is_control) {
            return Err(InvalidChoice::Text(typed.to_owned()));
        }
        // Files are read into NFC, so an accent that was typed apart must be joined to match them.
        Ok(typed.nfc().collect())
    }
}
