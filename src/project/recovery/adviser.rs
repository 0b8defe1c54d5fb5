//! Recovers the adviser's reference and encoder. A reference is kept only if it is whole.

use rusqlite::Connection;

use super::findings::Findings;
use super::salvage::Salvaged;
use crate::control::Control;
use crate::project::error::{Result, StoreError};
use crate::project::format2::adviser::{self, StoredAdviser};

/// The project's own sentences must be back already, so that any row that is missing is the adviser's.
pub fn keep_if_whole(
    new: &Connection,
    corpus: &Salvaged,
    findings: &mut Findings,
    control: &Control,
) -> Result<()> {
    let stored = adviser::read_stored(new)?;
    if stored == StoredAdviser::default() {
        if corpus.missing_from(new)?.is_some_and(|rows| rows > 0) {
            findings.lost.push("the adviser's reference and encoder, if it had any".into());
        }
        return adviser::write_runs(new, &[]);
    }
    match adviser::read(new, control) {
        Err(StoreError::Damaged(_)) => {}
        other => return other.map(drop),
    }
    let names = stored.reference.iter().map(|it| format!("the adviser's reference, {}", it.name));
    findings.lost.extend(names);
    adviser::write_runs(new, &[])?;
    adviser::write(new, &StoredAdviser { reference: None, ..stored })
}
