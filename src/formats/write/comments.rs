//! The comments over an adjudicated sentence: whose tree it was, its id, and where it stands.

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::conllu_lines::{
    MISC, cell, comment, is_empty_node, starts_document, with_cell, without_spaces,
};
use super::documents::without_data_extension;
use super::findings::{ExportFault, Findings};
use crate::corpus::{Corpus, SentenceId};

/// The result is no single annotator's work, and their tool would take it for that.
pub fn drop_authorship(lines: &mut Vec<String>) {
    let names_author = |line: &String| matches!(comment(line), Some(("user_id" | "annotator", _)));
    // Without an author, a timestamp is more likely the time of the text itself.
    if lines.iter().any(names_author) {
        lines
            .retain(|line| !names_author(line) && !matches!(comment(line), Some(("timestamp", _))));
    }
}

/// An id that several sentences of `file` have gets the name of its document in front, and a
/// number behind if that is not enough. `lines` has the lines of every sentence of `corpus`.
pub fn make_ids_unique(
    corpus: &Corpus,
    file: &[SentenceId],
    lines: &mut [Vec<String>],
    findings: &mut Findings,
) {
    let comments = file.iter().flat_map(|it| &lines[it.index()]).filter_map(|line| comment(line));
    let ids = comments.filter(|&(key, _)| key == "sent_id").map(|(_, id)| id.to_owned());
    let uses = ids.counts_with_hasher(FxBuildHasher);
    let mut taken: FxHashSet<String> =
        uses.iter().filter(|(_, uses)| **uses == 1).map(|(id, _)| id.clone()).collect();
    let document_of = |sentence: &SentenceId| corpus.sentence(*sentence).document.as_deref();
    let has_several_documents = !file.iter().map(document_of).all_equal();
    let mut last_numbers = FxHashMap::<String, usize>::default();
    for sentence in file {
        for line in &mut lines[sentence.index()] {
            let Some(("sent_id", id)) = comment(line) else { continue };
            if uses[id] == 1 {
                continue;
            }
            let base = match document_of(sentence) {
                Some(document) if has_several_documents => {
                    // Universal Dependencies keeps the slash for parallel treebanks.
                    let document = without_data_extension(document).replace('/', "-");
                    format!("{}-{id}", without_spaces(&document))
                }
                _ => id.to_owned(),
            };
            let number = last_numbers.entry(base.clone()).or_insert(1);
            let mut unique = base.clone();
            while !taken.insert(unique.clone()) {
                *number += 1;
                unique = format!("{base}-{number}");
            }
            *line = format!("# sent_id = {unique}");
            findings.add(ExportFault::RepeatedId, *sentence);
        }
    }
}

/// A file may end in `SpaceAfter=No`, but no document or paragraph may start after that.
pub fn part_paragraphs(
    corpus: &Corpus,
    file: &[SentenceId],
    lines: &mut [Vec<String>],
    findings: &mut Findings,
) {
    let starts_paragraph = |line: &String| {
        starts_document(line) || matches!(comment(line), Some(("newpar" | "newpar id", _)))
    };
    for (&sentence, &next) in file.iter().zip(file.iter().skip(1)) {
        let next_document = &corpus.sentence(next).document;
        let is_new_document =
            next_document.is_some() && *next_document != corpus.sentence(sentence).document;
        if !is_new_document && !lines[next.index()].iter().any(starts_paragraph) {
            continue;
        }
        let Some(line) = last_token(&mut lines[sentence.index()]) else { continue };
        let mut items: Vec<&str> = cell(line, MISC).split('|').collect();
        if items.contains(&"SpaceAfter=No") {
            items.retain(|&item| item != "SpaceAfter=No");
            let misc = if items.is_empty() { "_".into() } else { items.join("|") };
            *line = with_cell(line, MISC, &misc);
            findings.add(ExportFault::JoinedToNextParagraph, sentence);
        }
    }
}

/// The line of the last word, or of the multiword token that it is part of.
fn last_token(lines: &mut [String]) -> Option<&mut String> {
    let word = lines.iter().rposition(|line| !line.starts_with('#') && !is_empty_node(line))?;
    let range_end = format!("-{}", cell(&lines[word], 0));
    let covers_word = |line: &String| !line.starts_with('#') && cell(line, 0).ends_with(&range_end);
    let token = lines.iter().position(covers_word).unwrap_or(word);
    Some(&mut lines[token])
}
