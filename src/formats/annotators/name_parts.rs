//! Finding an annotator's name inside a file's name, such as `per-olof` in `0104-it-per-olof`.

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub const JOINERS: [char; 4] = ['-', '_', '.', ' '];

/// A file's name, cut in two.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cut<'a> {
    pub annotator: &'a str,
    pub document: &'a str,
}

/// Where in a file's name the annotator stands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NamePosition {
    Start,
    End,
}

impl NamePosition {
    /// Each cut at a joiner, from the shortest document to the longest.
    fn cuts(self, name: &str) -> Vec<Cut<'_>> {
        let halves = name.match_indices(JOINERS).map(|(at, _)| {
            (name[..at].trim_end_matches(JOINERS), name[at..].trim_start_matches(JOINERS))
        });
        let halves = halves.filter(|(before, after)| !before.is_empty() && !after.is_empty());
        let mut cuts: Vec<Cut> = match self {
            Self::Start => {
                halves.map(|(annotator, document)| Cut { annotator, document }).collect()
            }
            Self::End => halves.map(|(document, annotator)| Cut { annotator, document }).collect(),
        };
        cuts.dedup();
        cuts.sort_by_key(|cut| cut.document.len());
        cuts
    }

    /// The names cut at the longest document that they all have.
    fn common_cut<'a>(self, names: &[&'a str]) -> Option<Vec<Cut<'a>>> {
        let cuts: Vec<Vec<Cut>> = names.iter().map(|name| self.cuts(name)).collect();
        let is_common = |&nth: &usize| {
            cuts.iter()
                .all(|own| own.get(nth).is_some_and(|it| it.document == cuts[0][nth].document))
        };
        let longest = (0..cuts.first()?.len()).take_while(is_common).last()?;
        Some(cuts.iter().map(|own| own[longest]).collect())
    }

    /// The names without the parts that they all have on this side.
    fn without_common_parts<'a>(self, names: &[&'a str]) -> Vec<&'a str> {
        let other_side = if self == Self::Start { Self::End } else { Self::Start };
        match other_side.common_cut(names) {
            Some(cuts) => cuts.iter().map(|cut| cut.annotator).collect(),
            None => names.to_vec(),
        }
    }
}

pub fn parts(name: &str) -> impl Iterator<Item = &str> {
    name.split(JOINERS).filter(|part| !part.is_empty())
}

/// `anna` and `ben` for `doc-anna` and `doc-ben`.
pub fn differing_parts<'a>(names: &[&'a str]) -> Vec<&'a str> {
    let differing =
        NamePosition::End.without_common_parts(&NamePosition::Start.without_common_parts(names));
    // `pass-a` and `annotator_1` say more than `a` and `1`.
    let is_word = |name: &&str| name.chars().filter(|it| it.is_alphabetic()).count() > 1;
    if differing.iter().all(is_word) { differing } else { names.to_vec() }
}

/// For each text whose files have a document in their names: those files, and their names cut there.
fn common_cuts<'a>(
    names: &[&'a str],
    texts: &[usize],
    side: NamePosition,
) -> Vec<(Vec<usize>, Vec<Cut<'a>>)> {
    let files_by_text = texts.iter().zip(0..).into_group_map_with_hasher(FxBuildHasher);
    let mut common_cuts = Vec::new();
    for files in files_by_text.into_values().filter(|files| files.len() > 1) {
        let own_names = files.iter().map(|&file: &usize| names[file]).collect_vec();
        common_cuts.extend(side.common_cut(&own_names).map(|cuts| (files, cuts)));
    }
    common_cuts
}

/// Whether the files of some text share a part of their names, with the annotator on `side` of it.
pub fn name_a_document(names: &[&str], texts: &[usize], side: NamePosition) -> bool {
    !common_cuts(&side.without_common_parts(names), texts, side).is_empty()
}

/// Cuts each name into annotator and document. `texts` says which text each file holds.
///
/// Joiners cannot show where to cut, since both halves may have some. The text can: what the files
/// of one text have in common is the document, and what is left is an annotator.
pub fn cut_names<'a>(
    names: &[&'a str],
    texts: &[usize],
    side: NamePosition,
) -> Vec<Option<Cut<'a>>> {
    let names = side.without_common_parts(names);
    let mut texts_by_ending: FxHashMap<&str, FxHashSet<usize>> = FxHashMap::default();
    for (name, &text) in names.iter().zip(texts) {
        for cut in side.cuts(name) {
            texts_by_ending.entry(cut.annotator).or_default().insert(text);
        }
    }
    let common_cuts = common_cuts(&names, texts, side);

    // Too much is left where two documents have one text, and too little where only `per-olof` and
    // `per-erik` have a text. So the longest name wins among those that recur with another text.
    let left_over = common_cuts.iter().flat_map(|(_, cuts)| cuts).map(|cut| cut.annotator);
    let known: FxHashSet<&str> = left_over.filter(|name| texts_by_ending[name].len() > 1).collect();
    let known_cut = |name| side.cuts(name).into_iter().find(|cut| known.contains(cut.annotator));
    let known_cuts: Vec<Option<Cut>> = names.iter().copied().map(known_cut).collect();

    let mut cuts = known_cuts.clone();
    for (files, common) in common_cuts {
        // If the common cut gives a known name, it is right for a newcomer to that text too.
        let is_confirmed = files.iter().zip(&common).any(|(&it, &cut)| known_cuts[it] == Some(cut));
        for (&file, cut) in files.iter().zip(common) {
            if is_confirmed || cuts[file].is_none() {
                cuts[file] = Some(cut);
            }
        }
    }
    cuts.into_iter().zip(names).map(|(cut, name)| cut.or_else(|| side.cuts(name).pop())).collect()
}

/// `report-anna` in Anna's folder is the document `report`.
pub fn without<'a>(file_name: &'a str, annotator: &str) -> &'a str {
    let before = file_name.strip_suffix(annotator).and_then(|rest| rest.strip_suffix(JOINERS));
    let after = || file_name.strip_prefix(annotator)?.strip_prefix(JOINERS);
    before.or_else(after).unwrap_or(file_name)
}
