//! Recovers the corpus by reading the stored files again, if that provably gives the same tokens.

use std::collections::BTreeMap;

use rusqlite::{Connection, Row};

use super::findings::Findings;
use super::salvage::Salvaged;
use super::settings::Settings;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::formats::Source;
use crate::project::error::{Result, StoreError};
use crate::project::file::write_meta_json;
use crate::project::format2::corpus::{self, SENTENCES, TOKENISATIONS};
use crate::project::given_decisions::GivenDecisions;
use crate::project::origin::{Files, Origin};
use crate::project::{rows, tables};

pub fn can_be_read(row: &Row) -> bool {
    corpus::part_of(row).is_ok()
}

/// Whether the annotators, layers and roles are there, without which the corpus means nothing.
pub fn has_its_settings(new: &Connection, intact: &Settings) -> bool {
    let keys = ["has_unnamed_raters", "gold_standing_in", "roles_of_others"];
    keys.iter().all(|key| intact.contains_key(*key))
        && corpus::read(new, &Control::default()).is_ok()
}

fn refusal(cause: &str) -> StoreError {
    StoreError::Other(format!(
        "its sentences or their layers are damaged, and {cause}. Decisions could land on other words. Go back to a backup or to a colleague's copy"
    ))
}

pub fn read_again(
    origin: &Origin,
    files: Option<Vec<Source>>,
    control: &Control,
) -> Result<Corpus> {
    let sources = files.ok_or_else(|| refusal("so are its copies of the annotators' files"))?;
    let files = Files { sources, ..Files::default() };
    let imported = files.import_again(&origin.options_to_read_again(), &origin.sources, control);
    control.check()?;
    let (mut corpus, origin) =
        imported.map_err(|error| refusal(&format!("its files cannot be read again ({error})")))?;
    GivenDecisions::take_from(&mut corpus, &origin);
    Ok(corpus)
}

pub fn restore(
    new: &Connection,
    salvaged: &Salvaged,
    rebuilt: &Corpus,
    intact: &Settings,
    findings: &mut Findings,
    control: &Control,
) -> Result<()> {
    let tokens_before = checksums_of_tokens(new)?;
    corpus::write(new, rebuilt, control)?;
    if salvaged.is_as_before(new)? {
        findings.restored.push("the sentences and layers, from the stored files".into());
        return intact.iter().try_for_each(|(key, json)| write_meta_json(new, key, json));
    }
    if checksums_of_tokens(new)? != tokens_before {
        return Err(refusal("reading its files again cannot be shown to give the same tokens"));
    }
    findings.doubts.push(
        "The annotators' labels were read again from the stored files. The tokens are the same, but the cases and the order of labels may differ.".into(),
    );
    intact.get("label_maps").map_or(Ok(()), |json| write_meta_json(new, "label_maps", json))
}

/// By run and part. Every run is there, even if those of its parts are not.
fn checksums_of_tokens(new: &Connection) -> Result<BTreeMap<u32, BTreeMap<String, u32>>> {
    let mut runs = BTreeMap::<u32, BTreeMap<String, u32>>::new();
    rows::read_all(new, tables::CORPUS, |row| {
        let (parts, name): (_, String) = (runs.entry(row.get(0)?).or_default(), row.get(1)?);
        if name == SENTENCES || name == TOKENISATIONS {
            parts.insert(name, row.get(2)?);
        }
        Ok(())
    })?;
    Ok(runs)
}
