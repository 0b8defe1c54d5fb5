//! Each annotator's share of each file, and what the file itself says of whose it is.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::owner::Owner;
use super::paths::{Paths, UnnamedFile};
use super::texts::SubmittedTexts;
use crate::formats::base::attribution::AnnotatorsFrom;
use crate::formats::base::file_names::stem;
use crate::formats::part::Part;

/// What one annotator handed in with one file.
pub struct Submission<'a> {
    pub part: &'a Part,
    naming: Naming<'a>,
}

enum Naming<'a> {
    /// Only the path can say whose it is.
    ByPath,
    /// By an annotation tool's records, which leave no doubt.
    ByTool(&'a str),
    /// By a header or a field, which may mean someone else in another file.
    InFile(&'a str),
    /// One of several columns without names, and how many earlier files have this column and text.
    Column { number: usize, earlier_copies: usize },
}

pub struct Submissions<'a> {
    /// In the order of the parts, and of the annotators in each.
    pub all: Vec<Submission<'a>>,
    pub texts: SubmittedTexts,
    pub paths: Paths<'a>,
}

impl<'a> Submissions<'a> {
    pub fn of(parts: &'a [Part]) -> Self {
        let texts = SubmittedTexts::of(sentences_by_submission(parts));
        let mut all = Vec::new();
        let mut copies: FxHashMap<_, usize> = FxHashMap::default();
        for part in parts {
            for (number, name) in (1..).zip(&part.annotators) {
                let naming = match name {
                    Some(name) if part.is_named_by_tool => Naming::ByTool(name),
                    Some(name) => Naming::InFile(name),
                    None if part.annotators.len() == 1 => Naming::ByPath,
                    None => {
                        let copies = copies.entry((number, texts.held[all.len()][0])).or_default();
                        *copies += 1;
                        Naming::Column { number, earlier_copies: *copies - 1 }
                    }
                };
                all.push(Submission { part, naming });
            }
        }
        forget_a_name_that_everyone_has(&mut all, &texts);
        let mut unnamed = Vec::new();
        for (Submission { part, naming }, held) in all.iter().zip(&texts.held) {
            if matches!(naming, Naming::ByPath) {
                unnamed.push(UnnamedFile {
                    path: &part.file,
                    text: held[0],
                    user_id: only_user(part),
                });
            }
        }
        Self { all, texts, paths: Paths::of(unnamed) }
    }

    pub fn are_all_named_by_path(&self) -> bool {
        self.all.iter().all(|it| matches!(it.naming, Naming::ByPath))
    }

    /// One for each submission.
    pub fn owners(&self, reading: AnnotatorsFrom) -> Vec<Owner> {
        let mut by_path = self.paths.owners(reading).into_iter();
        let mut owners = Vec::new();
        for (nth, Submission { part, naming }) in self.all.iter().enumerate() {
            let document = stem(&part.file);
            let mut owner = match *naming {
                Naming::ByPath => by_path.next().unwrap_or_default(),
                Naming::ByTool(name) => {
                    let document =
                        part.drafts.first().and_then(|it| it.sentence.document.as_deref());
                    let of_text = part.texts.first().and_then(|it| it.content.document.as_deref());
                    Owner::new(name, document.or(of_text).unwrap_or(""))
                }
                Naming::InFile(name) => Owner::new(name, document),
                Naming::Column { number, earlier_copies: 0 } => {
                    Owner::new(&format!("annotator {number}"), document)
                }
                Naming::Column { number, earlier_copies } => {
                    Owner::new(&format!("annotator {number} ({})", earlier_copies + 1), document)
                }
            };
            if reading == AnnotatorsFrom::Files && !matches!(naming, Naming::ByTool(_)) {
                owner.namesake = nth;
            }
            owners.push(owner);
        }
        self.keep_columns_apart(&mut owners);
        owners
    }

    /// Two columns of one file are two people, even under the same heading.
    fn keep_columns_apart(&self, owners: &mut [Owner]) {
        let mut start = 0;
        for file in self.all.chunk_by(|a, b| std::ptr::eq(a.part, b.part)) {
            let mut uses: FxHashMap<(String, usize), usize> = FxHashMap::default();
            for owner in &mut owners[start..start + file.len()] {
                let uses = uses.entry((owner.name.clone(), owner.namesake)).or_default();
                *uses += 1;
                if *uses > 1 {
                    *owner = Owner::new(&format!("{} ({uses})", owner.name), &owner.document);
                }
            }
            start += file.len();
        }
    }
}

fn sentences_by_submission(parts: &[Part]) -> Vec<Vec<u64>> {
    let mut sentences = Vec::new();
    for part in parts {
        let first = sentences.len();
        sentences.resize(first + part.annotators.len(), Vec::new());
        // One file leaves nothing to weigh.
        if parts.len() == 1 {
            break;
        }
        for draft in &part.drafts {
            for annotation in &draft.sentence.annotations {
                sentences[first + annotation.annotator.index()].push(draft.text);
            }
        }
        for text in &part.texts {
            sentences[first + text.annotator.index()].push(text.hash());
        }
    }
    sentences
}

/// Where each annotator has a copy of one template, or of one tool, their files all give one name.
fn forget_a_name_that_everyone_has(all: &mut [Submission], texts: &SubmittedTexts) {
    let (mut names, mut seen_texts) = (FxHashSet::default(), FxHashSet::default());
    let mut shares_text = false;
    for (submission, held) in all.iter().zip(&texts.held) {
        if let Naming::InFile(name) = submission.naming {
            if submission.part.annotators.len() > 1 {
                return;
            }
            names.insert(name);
            shares_text |= !seen_texts.insert(held[0]);
        }
    }
    if names.len() > 1 || !shares_text {
        return;
    }
    for submission in all.iter_mut().filter(|it| matches!(it.naming, Naming::InFile(_))) {
        submission.naming = Naming::ByPath;
    }
}

fn only_user(part: &Part) -> Option<&str> {
    part.user_ids.iter().all_equal_value().ok()?.as_deref()
}
