//! Arborator-Grew's files in which `# user_id` lines say whose each tree is.

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::corpus::AnnotatorId;
use crate::formats::base::error::{ImportError, Result};
use crate::formats::base::file_names::{file_name, folder, stem};
use crate::formats::base::limits::MAX_ANNOTATORS;
use crate::formats::files::arborator_folders::{BASE_TREE, NOT_USERS};
use crate::formats::part::Part;
use crate::words::{count, listed};

/// Without sentence ids, a file is taken to hold several users' copies if one in this many of its
/// sentences is a copy. Any text has the odd "Thanks!" twice.
const SENTENCES_PER_COPY: usize = 4;

/// Makes annotators of the users, in the files where the ids say whose work a tree is. In other
/// files they only say who touched it last. Returns the trees that the users started from.
pub fn split_by_user(parts: &mut [Part]) -> Result<Vec<Part>> {
    let has_copies: Vec<bool> = parts.iter().map(has_several_users_copies).collect();
    let (mut users, mut folders) = (FxHashSet::default(), FxHashSet::default());
    for (part, _) in parts.iter().zip(&has_copies).filter(|(_, has_copies)| **has_copies) {
        users.extend(part.user_ids.iter().flatten().cloned());
        folders.insert(folder(&part.file).to_owned());
    }
    if folders.is_empty() {
        return Ok(Vec::new());
    }
    let texts_in = |part: &Part| part.drafts.iter().map(|it| it.text).collect::<FxHashSet<_>>();
    let holders = parts.iter().flat_map(texts_in).counts_with_hasher(FxBuildHasher);
    let mut base_trees = Vec::new();
    for (part, has_copies) in parts.iter_mut().zip(has_copies) {
        // An export also has samples that one user or none has begun. No other file has their
        // text, which tells them from an annotator's own file.
        let shared = part.drafts.iter().filter(|draft| holders[&draft.text] > 1).count();
        let is_named_after_user = [stem(&part.file), file_name(folder(&part.file))]
            .iter()
            .any(|name| users.contains(*name));
        let has_ids = part.user_ids.iter().any(Option::is_some);
        let is_sample = !part.user_ids.is_empty()
            && !part.is_named_by_tool
            && folders.contains(folder(&part.file))
            && !is_named_after_user
            && (has_ids || shared * 2 < part.drafts.len());
        if has_copies || is_sample {
            base_trees.push(split(part)?);
        }
    }
    Ok(base_trees)
}

fn has_several_users_copies(part: &Part) -> bool {
    let with_user = part.user_ids.iter().flatten().count();
    if with_user == 0 || part.is_named_by_tool {
        return false;
    }
    let mut first_users = FxHashMap::default();
    let mut copies = 0;
    let mut without_user = FxHashSet::default();
    for (draft, user) in part.drafts.iter().zip(&part.user_ids) {
        let sentence = (&draft.sentence.id, draft.text);
        if user.is_none() {
            without_user.insert(sentence);
        } else if *first_users.entry(sentence).or_insert(user) != user {
            if draft.sentence.id.is_some() {
                return true;
            }
            copies += 1;
        }
    }
    // One user's trees may stand beside the imported ones, which have no id.
    let corrected = first_users.keys().filter(|it| it.0.is_some() && without_user.contains(it));
    copies * SENTENCES_PER_COPY >= part.drafts.len() || corrected.count() * 2 > with_user
}

/// Leaves only the users' trees in the part, and returns the base trees.
fn split(part: &mut Part) -> Result<Part> {
    let mut base = Part { file: part.file.clone(), annotators: vec![None], ..Part::default() };
    let mut annotators: FxHashMap<CompactString, AnnotatorId> = FxHashMap::default();
    let (mut without_user, mut not_users) = (0, Vec::new());
    part.annotators.clear();
    part.interleaved = true;
    let users = std::mem::take(&mut part.user_ids);
    for (mut draft, user) in std::mem::take(&mut part.drafts).into_iter().zip(users) {
        match user {
            Some(user) if NOT_USERS.contains(&user.as_str()) => not_users.push(user),
            Some(user) if user != BASE_TREE => {
                let annotator = *annotators.entry(user).or_insert_with_key(|user| {
                    part.annotators.push(Some(user.to_string()));
                    AnnotatorId(part.annotators.len() as u16 - 1)
                });
                if part.annotators.len() > MAX_ANNOTATORS {
                    let cause = format!("more than {MAX_ANNOTATORS} annotators");
                    return Err(ImportError::in_file(&part.file, cause));
                }
                draft.sentence.annotations[0].annotator = annotator;
                part.drafts.push(draft);
            }
            _ => {
                without_user += usize::from(user.is_none());
                base.drafts.push(draft);
            }
        }
    }
    if without_user > 0 {
        let trees = count(without_user, "tree");
        part.warn(format!("taken for the pre-annotation, for lack of a user_id: {trees}"));
    }
    if !not_users.is_empty() {
        let names = listed(not_users.into_iter().sorted_unstable().dedup());
        part.warn(format!("left out as Arborator-Grew's own trees, not annotators': {names}"));
    }
    if !base.drafts.is_empty() {
        base.layers = part.layers.clone();
    }
    Ok(base)
}
