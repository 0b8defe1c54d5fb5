//! Whose work each file is.
//!
//! Names alone cannot tell `anna/one.tsv` from `one/anna.tsv`. Content can: one annotator does not
//! hand in the same text twice, so files that share their text are different annotators'.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{ImportError, Result};
use super::limits::MAX_ANNOTATORS;
use super::part::Part;
use super::source::stem;
use crate::corpus::AnnotatorId;

const JOINERS: [char; 4] = ['-', '_', '.', ' '];

/// Returns the annotators' names and, for each part, the ids of its annotators among them.
/// Where an annotator has several files, each sentence is told its document.
pub fn assign(parts: &mut [Part]) -> Result<(Vec<String>, Vec<Vec<AnnotatorId>>)> {
    let texts: Vec<FxHashSet<u64>> =
        parts.iter().map(|part| part.drafts.iter().map(|draft| draft.text).collect()).collect();
    let owners = owners(parts, &texts);
    let mut known: Vec<(String, FxHashSet<u64>)> = Vec::new();
    let mut ids = Vec::new();
    for ((part, texts), owner) in parts.iter().zip(&texts).zip(&owners) {
        let mut own: Vec<AnnotatorId> = Vec::new();
        for (nth, name) in (1..).zip(&part.annotators) {
            let name = match name {
                Some(name) => name.clone(),
                None if part.annotators.len() == 1 => owner.name.clone(),
                None => format!("annotator {nth}"),
            };
            let is_free = |at: usize| {
                known[at].0 == name
                    && !own.contains(&AnnotatorId(at as u16))
                    && !mostly_in(texts, &known[at].1)
            };
            let at = (0..known.len()).find(|&at| is_free(at)).unwrap_or(known.len());
            if at == MAX_ANNOTATORS {
                let cause = format!("more than {MAX_ANNOTATORS} annotators");
                return Err(ImportError::in_file(&part.file, cause));
            } else if at == known.len() {
                known.push((name, FxHashSet::default()));
            }
            if parts.len() > 1 {
                known[at].1.extend(texts);
            }
            own.push(AnnotatorId(at as u16));
        }
        ids.push(own);
    }
    if ids.iter().map(Vec::len).sum::<usize>() > known.len() {
        for (part, owner) in parts.iter_mut().zip(&owners) {
            for draft in &mut part.drafts {
                draft.sentence.document.get_or_insert_with(|| owner.document.as_str().into());
            }
        }
    }
    Ok((unique(known.into_iter().map(|(name, _)| name)), ids))
}

/// Numbers the second and later bearers of a name.
pub fn unique(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let free = |name: String| {
        let numbered = (2..).map(|nth| format!("{name} ({nth})"));
        let mut choices = std::iter::once(name.clone()).chain(numbered);
        choices.find(|choice| taken.insert(choice.clone())).unwrap_or_default()
    };
    names.into_iter().map(free).collect()
}

fn mostly_in(texts: &FxHashSet<u64>, others: &FxHashSet<u64>) -> bool {
    texts.intersection(others).count() * 2 > texts.len().min(others.len())
}

#[derive(Clone, Default)]
struct Owner {
    name: String,
    document: String,
}

/// What the paths say, for the parts that do not name their annotators themselves.
fn owners(parts: &[Part], texts: &[FxHashSet<u64>]) -> Vec<Owner> {
    let paths: Vec<Vec<&str>> = parts.iter().map(|part| part.file.split('/').collect()).collect();
    if let Some(owners) =
        [true, false].into_iter().find_map(|last| named_in_stems(&paths, texts, last))
    {
        return owners;
    }
    let mut groups = Vec::new();
    split((0..parts.len()).collect(), &paths, texts, &mut groups);
    let mut uses: FxHashMap<&str, FxHashSet<usize>> = FxHashMap::default();
    for (nth, group) in groups.iter().enumerate() {
        for name in group.files.iter().flat_map(|&file| &paths[file]) {
            uses.entry(name).or_default().insert(nth);
        }
    }
    let is_loose = |group: &&Group| group.depth + 1 == paths[group.files[0]].len();
    let loose: FxHashSet<_> =
        groups.iter().filter(is_loose).map(|it| stem(&parts[it.files[0]].file)).collect();
    let file_name = |group: &Group| paths[group.files[0]].last().copied().unwrap_or("");
    // A file alone in its folder is named for the annotator, unless the other folders are.
    let has_folders = groups.iter().any(|it| {
        !is_loose(&it)
            && (it.files.len() > 1
                || uses[file_name(it)].len() > 1 && !loose.contains(stem(file_name(it))))
    });
    let mut owners = vec![Owner::default(); parts.len()];
    for Group { files, depth } in groups {
        let path = &paths[files[0]];
        let shared = shared_depth(&files, &paths);
        let is_own = |name: &&&str| uses[**name].len() == 1;
        let folders = path.get(depth..shared).unwrap_or_default();
        let folder = folders.iter().rfind(is_own).or(folders.first());

        for &file in &files {
            let own_stem = stem(&parts[file].file);
            owners[file] = match folder {
                Some(folder) if has_folders && !(files.len() == 1 && loose.contains(own_stem)) => {
                    let name = folder.trim_end_matches(".zip").trim_end_matches(".xlsx");
                    let below = paths[file][shared..paths[file].len() - 1].iter();
                    let document = below.copied().chain([without(own_stem, name)]);
                    Owner {
                        name: name.to_owned(),
                        document: document.collect::<Vec<_>>().join("/"),
                    }
                }
                _ if parts[file].annotators.len() > 1 => {
                    Owner { name: own_stem.to_owned(), document: own_stem.to_owned() }
                }
                _ => {
                    let folder = path.iter().rev().nth(1).unwrap_or(&own_stem);
                    Owner { name: own_stem.to_owned(), document: (*folder).to_owned() }
                }
            };
        }
    }
    owners
}

/// For one folder of `DOCUMENT-NAME` files, or with `last` false of `NAME-DOCUMENT` files.
fn named_in_stems(paths: &[Vec<&str>], texts: &[FxHashSet<u64>], last: bool) -> Option<Vec<Owner>> {
    let mut seen: FxHashMap<&str, FxHashSet<u64>> = FxHashMap::default();
    let mut owners = Vec::new();
    for (path, texts) in paths.iter().zip(texts) {
        let (file, folder) = path.split_last()?;
        let (name, document) = match last {
            true => stem(file).rsplit_once(JOINERS).map(|(document, name)| (name, document))?,
            false => stem(file).split_once(JOINERS)?,
        };
        let seen = seen.entry(name).or_default();
        let repeats =
            mostly_in(texts, seen) || texts.intersection(seen).count() * 10 > texts.len() + 10;
        if repeats || folder != paths[0].split_last()?.1 {
            return None;
        }
        seen.extend(texts);
        owners.push(Owner { name: name.to_owned(), document: document.to_owned() });
    }
    let documents: FxHashSet<_> = owners.iter().map(|owner| &owner.document).collect();
    let recur = |distinct: usize| (2..paths.len()).contains(&distinct);
    (recur(seen.len()) && recur(documents.len())).then_some(owners)
}

/// `report-anna` in Anna's folder is the document `report`.
fn without<'a>(stem: &'a str, name: &str) -> &'a str {
    let before = stem.strip_suffix(name).and_then(|rest| rest.strip_suffix(JOINERS));
    let after = || stem.strip_prefix(name)?.strip_prefix(JOINERS);
    before.or_else(after).unwrap_or(stem)
}

/// Files with no text in common, which share the path component at `depth` and no other file does.
struct Group {
    files: Vec<usize>,
    depth: usize,
}

/// How many folders the paths start with in common.
fn shared_depth(files: &[usize], paths: &[Vec<&str>]) -> usize {
    let first = &paths[files[0]];
    let shared = |&depth: &usize| {
        files
            .iter()
            .all(|&file| depth + 1 < paths[file].len() && paths[file][depth] == first[depth])
    };
    (0..first.len()).take_while(shared).count()
}

fn split(files: Vec<usize>, paths: &[Vec<&str>], texts: &[FxHashSet<u64>], into: &mut Vec<Group>) {
    if files.is_empty() {
        return;
    }
    let depth = shared_depth(&files, paths);
    let mut branches: Vec<Vec<usize>> = Vec::new();
    let mut by_folder = FxHashMap::default();
    for file in files {
        let at = match depth + 1 < paths[file].len() {
            true => *by_folder.entry(paths[file][depth]).or_insert(branches.len()),
            false => branches.len(),
        };
        branches.resize(branches.len().max(at + 1), Vec::new());
        branches[at].push(file);
    }
    for files in branches {
        let mut seen = FxHashSet::default();
        let repeats = files.iter().filter(|&&file| {
            let repeats = mostly_in(&texts[file], &seen);
            seen.extend(&texts[file]);
            repeats
        });
        // A corpus may well hold the odd document twice.
        if files.len() > 1 && repeats.count() * 4 > files.len() {
            split(files, paths, texts, into);
        } else {
            into.push(Group { files, depth });
        }
    }
}
