//! Recovers the stored copies of the annotators' files, from the originals where those are unchanged.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rusqlite::Connection;

use super::findings::Findings;
use super::salvage::Salvaged;
use crate::control::Control;
use crate::formats::Source;
use crate::formats::save::folder_of;
use crate::project::error::Result;
use crate::project::file::{self, SOURCE_BYTES_PER_ROW};
use crate::project::origin::Origin;
use crate::project::{contents, rows, tables};
use crate::sample;

/// Returns the origin, made anew if it is lost, and the files if all of them are there.
pub fn restore(
    new: &Connection,
    salvaged: &Salvaged,
    project: &Path,
    findings: &mut Findings,
    control: &Control,
) -> Result<(Origin, Option<Vec<Source>>)> {
    let mut by_number = file::read_sources_by_number(new)?;
    let origin = match contents::read_origin(new) {
        Ok(origin) => origin,
        Err(_) => {
            let mut origin = Origin::default();
            origin.names = by_number.values().map(|source| source.name.clone()).collect();
            origin.has_every_layer = true;
            contents::write_origin(new, &origin)?;
            origin
        }
    };
    if salvaged.is_complete {
        return Ok((origin, Some(by_number.into_values().collect())));
    }
    for number in files_with_gaps(new, origin.names.len())? {
        by_number.remove(&number);
    }
    let is_lost = |(number, _): &(u32, &String)| !by_number.contains_key(number);
    let lost: BTreeMap<u32, &String> = (0..).zip(&origin.names).filter(is_lost).collect();
    let with = |stand_in: &dyn Fn(&str) -> Source| {
        let mut all = by_number.clone();
        all.extend(lost.iter().map(|(&number, name)| (number, stand_in(name))));
        all.into_values().collect::<Vec<_>>()
    };
    let with_originals = with(&|name| Source::new(name, original(name, &origin, project)));
    file::write_sources(new, with_originals.clone(), control)?;
    if salvaged.is_as_before(new)? {
        let restored = lost.values().map(|name| format!("the copy of {name}, from the original"));
        findings.restored.extend(restored);
        return Ok((origin, Some(with_originals)));
    }
    // An empty file makes an update stop and name it. Without one, its annotator would just be gone.
    file::write_sources(new, with(&|name| Source::new(name, "")), control)?;
    findings.lost.extend(lost.values().map(|name| {
        format!(
            "the copy of {name}. Its labels are still there, but the next update needs that file"
        )
    }));
    if lost.is_empty() {
        findings.lost.push(
            "a part of the copies of the annotators' files; give all of them to the next update"
                .into(),
        );
    }
    Ok((origin, None))
}

/// Rows are numbered from 1 without gaps, from the last file to the first.
fn files_with_gaps(new: &Connection, file_count: usize) -> Result<BTreeSet<u32>> {
    let mut suspects = BTreeSet::new();
    let (mut last_part, mut last_file, mut may_go_on) = (0, file_count as u32, false);
    rows::read_all(new, tables::SOURCES, |row| {
        let (part, file): (i64, u32) = (row.get(0)?, row.get(1)?);
        let files_between = last_file.saturating_sub(file).saturating_sub(1);
        if part.saturating_sub(last_part) > i64::from(files_between) + 1 {
            suspects.insert(file);
            suspects.extend(may_go_on.then_some(last_file));
        }
        let size = row.get_ref(3)?.as_bytes().map_or(0, <[u8]>::len);
        (last_part, last_file, may_go_on) = (part, file, size == SOURCE_BYTES_PER_ROW);
        Ok(())
    })?;
    suspects.extend(may_go_on.then_some(last_file));
    Ok(suspects)
}

/// Empty if it is not found.
fn original(name: &str, origin: &Origin, project: &Path) -> Vec<u8> {
    if let Some(built_in) = sample::source(name) {
        return built_in.bytes.to_vec();
    }
    let relative: std::path::PathBuf = Path::new(name)
        .components()
        .skip_while(|it| matches!(it.as_os_str().to_str(), Some("." | "..")))
        .collect();
    let as_recorded = origin.paths.iter().filter(|path| path.ends_with(&relative)).cloned();
    let mut places = as_recorded.chain([folder_of(project).join(name)]).filter(|it| it.is_file());
    places.find_map(|path| std::fs::read(path).ok()).unwrap_or_default()
}
