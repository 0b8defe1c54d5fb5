//! Makes one treebank of sentences that come from different annotators and files.

use super::conllu_lines::lines_of;
use super::documents::FileOfSentences;
use super::findings::{ExportFault, Findings};
use super::universal::Checker;
use super::{comments, enhanced_arcs};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, SentenceId};

/// Rewrites the CoNLL-U lines of the adjudicated `corpus`, so that each of `files` is as valid as the
/// annotators' own. Returns warnings of what was changed, and of what is left. They name
/// each sentence by its entry in `origins`.
pub fn prepare_treebank(
    corpus: &mut Corpus,
    origins: &[SentenceId],
    files: &[FileOfSentences],
    control: &Control,
) -> Result<Vec<String>, Cancelled> {
    let mut findings = Findings::default();
    let mut lines: Vec<Vec<String>> = Vec::new();
    for (id, sentence) in corpus.iter() {
        lines.push(lines_of(sentence, id.index() + 1).lines().map(str::to_owned).collect());
    }
    for file in files {
        control.check()?;
        comments::make_ids_unique(corpus, &file.sentences, &mut lines, &mut findings);
        comments::part_paragraphs(corpus, &file.sentences, &mut lines, &mut findings);
        enhanced_arcs::find_sentences_without(&file.sentences, &lines, &mut findings);
    }
    let checker = Checker::of(corpus);
    for ((id, sentence), lines) in corpus.iter().zip(&mut lines) {
        control.check()?;
        comments::drop_authorship(lines);
        enhanced_arcs::follow_basic_arcs(corpus, id, lines, &mut findings);
        for rule in checker.newly_broken_rules(sentence, lines) {
            findings.add(ExportFault::Breaks(rule), id);
        }
    }
    for (sentence, lines) in corpus.sentences.iter_mut().zip(lines) {
        sentence.source = Some((lines.join("\n") + "\n").into());
    }
    Ok(findings.warnings(origins))
}
