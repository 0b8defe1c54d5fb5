//! Keeps DEPS in step with the decided arcs, as far as that takes no judgement.

use rustc_hash::FxHashMap;

use super::cells::{head_cell, label_cell};
use super::conllu_lines::{DEPREL, DEPS, HEAD, cell, is_empty_node, is_word, with_cell};
use super::findings::{ExportFault, Findings};
use crate::corpus::{Corpus, LayerId, SentenceId};

/// Where DEPS only repeated a basic arc that has changed, it repeats the new one.
pub fn follow_basic_arcs(
    corpus: &Corpus,
    id: SentenceId,
    lines: &mut [String],
    findings: &mut Findings,
) {
    if !has_enhanced_arcs(lines) {
        return;
    }
    let sentence = corpus.sentence(id);
    // Empty nodes take the place of parts of the basic tree, so their graph is no copy of it.
    let has_empty_nodes = lines.iter().any(|line| is_empty_node(line));
    let mut followed = lines.to_vec();
    let mut undecided = Vec::new();
    let (mut says_more, mut is_stale) = (false, false);
    let words = lines.iter().enumerate().filter(|(_, line)| is_word(line));
    for (token, (at, line)) in words.enumerate() {
        let enhanced = cell(line, DEPS);
        let given = format!("{}:{}", cell(line, HEAD), cell(line, DEPREL));
        let (head, relation) =
            (head_cell(sentence, token), label_cell(corpus, sentence, token, LayerId::ARC));
        let decided = format!("{head}:{relation}");
        let only_repeats = enhanced == given && !has_empty_nodes;
        says_more |= !only_repeats;
        if decided == given || decided == enhanced || enhanced == "_" {
            continue;
        }
        if head == "_" || relation == "_" {
            if only_repeats {
                undecided.push(at);
            }
        } else if only_repeats && relation != "orphan" {
            followed[at] = with_cell(line, DEPS, &decided);
        } else {
            is_stale = true;
        }
    }
    // New arcs beside old ones can close a cycle, and then the old graph is the better start.
    if says_more && !reaches_every_node(&followed) && reaches_every_node(lines) {
        is_stale = true;
    } else {
        lines.clone_from_slice(&followed);
    }
    for at in undecided {
        lines[at] = with_cell(&lines[at], DEPS, "_");
    }
    if is_stale {
        findings.add(ExportFault::StaleEnhancedArcs, id);
    }
}

/// `lines` has the lines of every sentence of the corpus, as they were read.
pub fn find_sentences_without(file: &[SentenceId], lines: &[Vec<String>], findings: &mut Findings) {
    let (with, without): (Vec<SentenceId>, Vec<SentenceId>) =
        file.iter().partition(|id| has_enhanced_arcs(&lines[id.index()]));
    if with.is_empty() {
        return;
    }
    for id in without {
        findings.add(ExportFault::NoEnhancedArcs, id);
    }
}

/// CoNLL-X has a bare number in that column, which is no enhanced arc.
fn has_enhanced_arcs(lines: &[String]) -> bool {
    lines.iter().any(|line| is_empty_node(line) || is_word(line) && cell(line, DEPS).contains(':'))
}

fn reaches_every_node(lines: &[String]) -> bool {
    let mut dependents = FxHashMap::<&str, Vec<&str>>::default();
    let mut nodes = Vec::new();
    for line in lines.iter().filter(|line| is_word(line) || is_empty_node(line)) {
        nodes.push(cell(line, 0));
        for (head, _) in cell(line, DEPS).split('|').filter_map(|arc| arc.split_once(':')) {
            dependents.entry(head).or_default().push(cell(line, 0));
        }
    }
    let (mut reached, mut waiting) = (Vec::new(), vec!["0"]);
    while let Some(node) = waiting.pop() {
        reached.push(node);
        waiting.extend(dependents.remove(node).unwrap_or_default());
    }
    reached.sort_unstable();
    nodes.iter().all(|node| reached.binary_search(node).is_ok())
}
