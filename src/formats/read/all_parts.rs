//! Reads every file of an import, and sorts annotators' work from what they were given.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::members_to_parts::read_parts;
use super::{Opened, arborator, open};
use crate::control::Control;
use crate::formats::base::error::{ImportError, Result, Warning};
use crate::formats::base::file_names::extension;
use crate::formats::base::purpose::Purpose;
use crate::formats::base::source::Source;
use crate::formats::files::bundle;
use crate::formats::files::lines_on_disk::FileOnDisk;
use crate::formats::files::member::{Member, MemberKind};
use crate::formats::part::Part;
use crate::formats::reading::Reading;
use crate::formats::reading::options::ImportOptions;

/// From this size on, it is worth some work not to hold a file in memory.
const LARGE_FILE_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct AllParts {
    pub work: Vec<Part>,
    /// What the annotators were given to correct.
    pub originals: Vec<Part>,
    /// By the names of their documents.
    pub unfinished_curations: FxHashSet<String>,
    pub readings: Vec<Reading>,
}

/// It takes the sources, so that the memory of a large one can be freed as soon as it is read.
pub fn read_all(
    sources: Vec<Source>,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<AllParts> {
    let mut members = bundle::members(&sources, options, warnings)?;
    drop(sources);
    control.begin(members.len() as u64 + 1);
    let read = |(place, member): (usize, &mut Member)| {
        let mut opened = open(member, options, Purpose::Adjudication, control)?;
        // The first file is most often the first annotator's, whose lines are all needed.
        if place > 0
            && is_large_conll(member)
            && let Opened::Part(part) = &mut opened
        {
            leave_lines_on_disk(&mut member.source, part);
        }
        control.advance(1);
        Ok(opened)
    };
    // Gathered first, so that the error is that of the first bad file whichever thread is faster.
    let outcomes: Vec<Result<_>> = if members.iter().all(is_large_conll) {
        // Each of these keeps all cores busy, and is freed before the next needs the room. The one
        // that stays in memory comes last.
        let mut outcomes: Vec<_> = members.iter_mut().enumerate().rev().map(read).collect();
        outcomes.reverse();
        outcomes
    } else {
        members.par_iter_mut().enumerate().map(read).collect()
    };
    let (outcomes, settlements) =
        read_parts(&members, outcomes, options, Purpose::Adjudication, control)?;
    let mut parts = AllParts {
        readings: settlements.into_iter().map(|it| it.reading).collect(),
        ..AllParts::default()
    };
    for (member, mut outcome) in members.iter().zip(outcomes) {
        outcome.iter_mut().flatten().for_each(|part| add_what_its_place_says(member, part));
        match outcome {
            Ok(own) if member.is_work() => parts.work.extend(own),
            Ok(own) if member.kind == MemberKind::Curation => {
                parts.work.extend(own);
                if member.is_unfinished {
                    parts.unfinished_curations.extend(member.document.clone());
                }
            }
            Ok(own) => parts.originals.extend(own),
            // Nobody asked for this file, so it must not stand in the way of the annotators' own.
            Err(ImportError::Refused(refusal)) if member.kind == MemberKind::FoundPreAnnotation => {
                let message =
                    "this pre-annotation cannot be read, so untouched work goes unnoticed";
                warnings.push(Warning { message: message.into(), remedies: Vec::new(), ..refusal });
            }
            Err(error) => return Err(error),
        }
    }
    parts.originals.extend(arborator::split_by_user(&mut parts.work)?);
    Ok(parts)
}

fn is_large_conll(member: &Member) -> bool {
    member.source.bytes.len() >= LARGE_FILE_BYTES
        && extension(&member.source.name).starts_with("conll")
}

/// Empties `source`, if its part can do without it.
fn leave_lines_on_disk(source: &mut Source, part: &mut Part) {
    if part.drafts.first().is_none_or(|draft| draft.sentence.source.is_none()) {
        return;
    }
    let Some(file) = FileOnDisk::with_bytes_of(source) else { return };
    // The lines of a sentence with an adjudicator's remarks may be rewritten before alignment.
    for draft in part.drafts.iter_mut().filter(|draft| draft.sentence.remarks.is_empty()) {
        if let Some(lines) = &draft.sentence.source
            && let Some(on_disk) = file.locate(lines, source)
        {
            draft.lines_on_disk = Some(on_disk);
            draft.sentence.source = None;
        }
    }
    source.bytes = Default::default();
}

fn add_what_its_place_says(member: &Member, part: &mut Part) {
    let user = match &member.kind {
        MemberKind::WorkOf(user) => Some(user.as_str()),
        MemberKind::Curation => Some(crate::formats::files::curated_files::CURATOR),
        MemberKind::Work | MemberKind::GivenPreAnnotation | MemberKind::FoundPreAnnotation => None,
    };
    if let Some(standoff) = &mut part.standoff {
        standoff.is_unfinished = member.is_unfinished;
    }
    if let (Some(user), [annotator]) = (user, &mut part.annotators[..]) {
        *annotator = Some(user.to_owned());
        part.is_named_by_tool = true;
    }
    if let Some(document) = &member.document {
        part.drafts.iter_mut().for_each(|it| it.sentence.document = Some(document.as_str().into()));
        part.texts.iter_mut().for_each(|it| it.content.document = Some(document.clone()));
    }
}
