//! How much of a pre-annotation each annotator left as it was.
//!
//! Two people who both leave a tagger's output alone agree perfectly, and have shown nothing. A
//! single untouched sentence may simply have been right. A whole document, or all that follows some
//! point in one, was more likely never read.

mod compare;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use self::compare::{PreAnnotation, has_labels};
use super::Assignment;
use crate::corpus::AnnotatorId;
use crate::formats::base::error::{Setting, Warning};
use crate::formats::base::file_names::file_name;
use crate::formats::part::Part;
use crate::formats::reading::options::ImportOptions;
use crate::words::{count, listed, percent};

/// Fewer untouched sentences than this at a document's end say nothing, however careful the rest.
const SHORTEST_TRAILING_RUN: usize = 3;
/// A run is pointed out if it is less likely than this, given how often the annotator leaves other
/// sentences alone. It is the customary level of significance.
const UNLIKELY: f64 = 0.05;

/// What one annotator did not change.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Untouched {
    /// As found in the files, whatever name the options give them.
    pub annotator: String,
    /// Those of the annotator's tokens that the pre-annotation labels.
    pub tokens: usize,
    /// Those that still have every label of the pre-annotation.
    pub untouched_tokens: usize,
    /// What [`ImportOptions::leave_out_untouched`] leaves out.
    pub stretches: Vec<UntouchedStretch>,
}

/// Sentences in a row, up to the end of a document, in which nothing was changed.
#[derive(Debug, Clone, PartialEq)]
pub struct UntouchedStretch {
    pub document: String,
    pub sentences: usize,
    pub is_whole_document: bool,
}

/// One annotator's labelled sentences in one document.
struct DocumentWork {
    part: usize,
    /// Among the annotators of the part.
    annotator: AnnotatorId,
    name: String,
    /// For each sentence, its place among the part's drafts.
    drafts: Vec<usize>,
    is_untouched: Vec<bool>,
}

impl DocumentWork {
    fn trailing_run(&self) -> usize {
        self.is_untouched.iter().rev().take_while(|&&is_untouched| is_untouched).count()
    }
}

/// Measures and reports, and takes the untouched stretches out of `parts` if the options say so.
pub fn examine(
    parts: &mut [Part],
    originals: &[Part],
    Assignment { names, ids, .. }: &Assignment,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Vec<Untouched> {
    let pre_annotation = PreAnnotation::of(originals, options.map.as_ref());
    let untouched = |name: &String| Untouched { annotator: name.clone(), ..Untouched::default() };
    let mut all: Vec<Untouched> = names.iter().map(untouched).collect();
    let mut work: Vec<Vec<DocumentWork>> = names.iter().map(|_| Vec::new()).collect();
    if !pre_annotation.is_empty() {
        for (place, (part, ids)) in parts.iter().zip(ids).enumerate() {
            for document in compare_part(&pre_annotation, part, place, ids, &mut all) {
                work[ids[document.annotator.index()].index()].push(document);
            }
        }
    }
    let mut unread = FxHashSet::default();
    for (untouched, documents) in all.iter_mut().zip(&work) {
        for (document, sentences) in stretches(documents) {
            let is_whole_document = sentences == document.drafts.len();
            let name = document.name.clone();
            untouched.stretches.push(UntouchedStretch {
                document: name,
                sentences,
                is_whole_document,
            });
            let drafts = document.drafts.iter().rev().take(sentences);
            unread.extend(drafts.map(|&draft| (document.part, draft, document.annotator)));
        }
    }
    if options.leave_out_untouched {
        for (part, draft, annotator) in unread {
            parts[part].drafts[draft].sentence.annotations.retain(|it| it.annotator != annotator);
        }
    }
    all.retain(|untouched| untouched.tokens > 0);
    warnings.extend(notes(&all, options));
    all
}

/// Adds the part's tokens to the counts in `all`.
fn compare_part(
    pre_annotation: &PreAnnotation,
    part: &Part,
    place: usize,
    ids: &[AnnotatorId],
    all: &mut [Untouched],
) -> Vec<DocumentWork> {
    let mut by_annotator: Vec<Vec<DocumentWork>> = ids.iter().map(|_| Vec::new()).collect();
    for (at, draft) in part.drafts.iter().enumerate() {
        let name = draft.sentence.document.as_deref().unwrap_or(file_name(&part.file));
        for own in draft.sentence.annotations.iter().filter(|it| has_labels(part, &it.labels)) {
            let documents = &mut by_annotator[own.annotator.index()];
            if documents.last().is_none_or(|last| last.name != name) {
                documents.push(DocumentWork {
                    part: place,
                    annotator: own.annotator,
                    name: name.to_owned(),
                    drafts: Vec::new(),
                    is_untouched: Vec::new(),
                });
            }
            let Some(document) = documents.last_mut() else { continue };
            // A sentence that the pre-annotation lacks is the annotator's own work.
            let comparison = pre_annotation.compare(part, draft, &own.labels).unwrap_or_default();
            document.drafts.push(at);
            document.is_untouched.push(comparison.is_untouched);
            let counts = &mut all[ids[own.annotator.index()].index()];
            counts.tokens += comparison.tokens;
            counts.untouched_tokens += comparison.untouched_tokens;
        }
    }
    by_annotator.into_iter().flatten().collect()
}

/// The documents of one annotator that end in a suspect run, each with the length of the run.
fn stretches(documents: &[DocumentWork]) -> Vec<(&DocumentWork, usize)> {
    // One of each is added, so that a few sentences give no rate of 0 or 1.
    let (mut read, mut left_alone) = (2.0, 1.0);
    for document in documents {
        let before_run = &document.is_untouched[..document.drafts.len() - document.trailing_run()];
        read += before_run.len() as f64;
        left_alone += before_run.iter().filter(|&&is_untouched| is_untouched).count() as f64;
    }
    let rate: f64 = left_alone / read;
    let is_suspect = |&(document, run): &(&DocumentWork, usize)| {
        let is_whole = run == document.drafts.len();
        is_whole || run >= SHORTEST_TRAILING_RUN && rate.powf(run as f64) < UNLIKELY
    };
    documents
        .iter()
        .map(|document| (document, document.trailing_run()))
        .filter(is_suspect)
        .collect()
}

fn notes(all: &[Untouched], options: &ImportOptions) -> Vec<Warning> {
    if all.is_empty() {
        if let Some(given) = options.pre_annotation.first() {
            let message = "the pre-annotation has no labels on any of the annotators' sentences";
            return vec![Warning::in_file(given, message)];
        } else if options.leave_out_untouched {
            let message = "no pre-annotation was found, so nothing was left out as untouched";
            return vec![Warning::general(message).with_remedy(Setting::PreAnnotation)];
        }
        return Vec::new();
    }
    // Only the first few are shown, so those who changed least go first.
    let share = |it: &Untouched| it.untouched_tokens as f64 / it.tokens as f64;
    let by_share = all.iter().sorted_by(|a, b| share(b).total_cmp(&share(a)));
    let shares = listed(by_share.map(|it| {
        format!("{} {} of {}", it.annotator, percent(it.untouched_tokens, it.tokens), it.tokens)
    }));
    let mut notes = vec![Warning::general(format!(
        "the annotators corrected a pre-annotation, which raises agreement; tokens left untouched: \
         {shares}"
    ))];
    let (mut documents, mut runs) = (Vec::new(), Vec::new());
    for Untouched { annotator, stretches, .. } in all {
        for UntouchedStretch { document, sentences, is_whole_document } in stretches {
            if *is_whole_document {
                documents.push(format!("{document} of {annotator}"));
            } else {
                runs.push(format!(
                    "the last {} in {document} of {annotator}",
                    count(*sentences, "sentence")
                ));
            }
        }
    }
    for (what, list) in [("whole documents", documents), ("the ends of documents", runs)] {
        if list.is_empty() {
            continue;
        }
        let list = listed(list);
        notes.push(match options.leave_out_untouched {
            true => Warning::general(format!("left out as untouched pre-annotation: {list}")),
            false => Warning::general(format!(
                "{what} are untouched pre-annotation, and still count as work: {list}"
            ))
            .with_remedy(Setting::LeaveOutUntouched),
        });
    }
    notes
}
