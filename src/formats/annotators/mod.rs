//! Whose work each file is.
//!
//! Names alone cannot tell `anna/one.tsv` from `one/anna.tsv`. So every reading of the paths is
//! worked out and scored against the texts that the files hold, and the one that has to assume
//! least is taken. If two are close, the user is asked.

mod copies;
mod name_parts;
mod owner;
mod paths;
pub mod pre_annotation;
mod recurring_parts;
pub mod roles;
mod score;
pub mod source_names;
mod submissions;
mod texts;

use rustc_hash::{FxHashMap, FxHashSet};

use self::owner::Owner;
use self::score::Scored;
use self::submissions::Submissions;
use crate::corpus::AnnotatorId;
use crate::formats::base::attribution::{AnnotatorsFrom, Attribution, Attributions};
use crate::formats::base::error::{ImportError, Result, Setting, Warning};
use crate::formats::base::limits::MAX_ANNOTATORS;
use crate::formats::base::warnings::likewise;
use crate::formats::part::Part;
use crate::formats::reading::options::ImportOptions;
use crate::words::listed;

/// A reading that scores less than this many times the best is one that the user may have meant.
const REAL_ALTERNATIVE: f64 = 2.0;

pub struct Assignment {
    pub names: Vec<String>,
    /// For each part, the ids of its annotators among `names`.
    pub ids: Vec<Vec<AnnotatorId>>,
    pub readings: Attributions,
    /// The user's names are in `names` already, since they made one person of several.
    pub has_given_names: bool,
    /// Says so if the chosen reading leaves nothing to compare, and another would.
    pub wrong_choice: Option<Warning>,
}

struct Attempt {
    name: AnnotatorsFrom,
    scored: Scored,
}

impl Attempt {
    fn reading(&self) -> Attribution {
        let annotators = unique(self.scored.names.iter().cloned());
        Attribution { name: self.name, annotators, score: self.scored.score }
    }
}

/// Where an annotator has several files, each sentence is also told its document.
pub fn assign(
    parts: &mut [Part],
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Assignment> {
    let chosen = options.annotators_from;
    let submissions = Submissions::of(parts);
    let mut candidates = candidates(&submissions, chosen);
    let all: Vec<Attribution> = candidates.iter().map(Attempt::reading).collect();
    let place = candidates.iter().position(|it| Some(it.name) == chosen).unwrap_or(0);
    if chosen.is_none() {
        // Without a shared sentence there is nothing to compare, whoever the annotators are.
        if submissions.texts.has_shared_sentences() {
            ask_if_close(&candidates, &all)?;
        }
        warnings.extend(note_on_choice(&all));
    }
    let Attempt { name, scored } = candidates.swap_remove(place);
    let wrong_choice = note_on_wrong_choice(name, &scored, &all, &submissions);
    let merged = merged_by_given_names(&scored, &options.annotator_names, &submissions);
    let has_given_names = merged.is_some();
    let scored = merged.unwrap_or(scored);
    if chosen.is_none() {
        warnings.extend(note_on_separate_groups(&scored, &submissions));
    }
    warnings.extend(note_on_files_beside_folders(name, &submissions));
    warnings.extend(copies::note_on_versions(&scored.names));
    if scored.names.len() > MAX_ANNOTATORS {
        let cause = format!(
            "the files would be the work of {} annotators, and the limit is {MAX_ANNOTATORS}",
            scored.names.len()
        );
        return Err(ImportError::general(cause).with_remedy(Setting::AnnotatorsFrom));
    }
    warnings.extend(note_on_repeats(&scored, &submissions));

    let has_documents = scored.annotators.len() > scored.names.len();
    let (mut ids, mut first) = (Vec::new(), 0);
    for part in parts {
        let own = &scored.annotators[first..first + part.annotators.len()];
        ids.push(own.iter().map(|&annotator| AnnotatorId(annotator as u16)).collect());
        if has_documents && !own.is_empty() {
            for draft in &mut part.drafts {
                draft
                    .sentence
                    .document
                    .get_or_insert_with(|| scored.documents[first].as_str().into());
            }
            for text in &mut part.texts {
                text.document_by_path = Some(scored.documents[first].as_str().into());
            }
        }
        first += own.len();
    }
    Ok(Assignment {
        names: unique(scored.names),
        ids,
        readings: Attributions { all, taken: Some(name) },
        has_given_names,
        wrong_choice,
    })
}

/// The readings that leave something to compare, the likeliest first. There is at least one.
fn candidates(submissions: &Submissions, chosen: Option<AnnotatorsFrom>) -> Vec<Attempt> {
    let candidate =
        |name| Attempt { name, scored: Scored::of(submissions.owners(name), &submissions.texts) };
    let mut candidates = Vec::from_iter(chosen.map(candidate));
    for new in submissions.paths.possible_readings().into_iter().map(candidate) {
        if !leaves_something_to_compare(&new.scored, submissions) {
            continue;
        }
        match candidates.iter_mut().find(|it| it.scored.annotators == new.scored.annotators) {
            None => candidates.push(new),
            Some(same) if Some(same.name) != chosen && new.scored.score < same.scored.score => {
                *same = new;
            }
            Some(_) => {}
        }
    }
    if candidates.is_empty() {
        return vec![candidate(AnnotatorsFrom::FileNames)];
    }
    // Parts from anywhere in a path are the boldest guess, so it waits for the others to fail.
    let others = candidates.iter().filter(|it| Some(it.name) != chosen);
    if let Some(best) = others.min_by(|a, b| a.scored.score.total_cmp(&b.scored.score))
        && may_have_missed_the_names(best, submissions)
    {
        let new = candidate(AnnotatorsFrom::RecurringParts);
        if new.scored.score < best.scored.score
            && leaves_something_to_compare(&new.scored, submissions)
            && candidates.iter().all(|it| it.scored.annotators != new.scored.annotators)
        {
            candidates.push(new);
        }
    }
    // A folder for each annotator is the commoner layout, so it goes first in a tie.
    let is_by_file_name = |it: &Attempt| it.name == AnnotatorsFrom::FileNames;
    candidates.sort_by(|a, b| {
        a.scored.score.total_cmp(&b.scored.score).then(is_by_file_name(a).cmp(&is_by_file_name(b)))
    });
    candidates
}

fn leaves_something_to_compare(scored: &Scored, submissions: &Submissions) -> bool {
    scored.names.len() > 1 && submissions.texts.are_compared_among(&scored.annotators)
}

fn may_have_missed_the_names(best: &Attempt, submissions: &Submissions) -> bool {
    // Not everyone may have put their name in the same place.
    matches!(best.name, AnnotatorsFrom::NamePart(_))
        || has_one_file_each(&best.scored)
        || submissions.texts.separate_groups(&best.scored.annotators) > 1
}

fn has_one_file_each(scored: &Scored) -> bool {
    scored.annotators.len() == scored.names.len()
}

/// Annotators to whom the user gives one name are one person, unless they share a text.
fn merged_by_given_names(
    scored: &Scored,
    given: &[String],
    submissions: &Submissions,
) -> Option<Scored> {
    if given.len() != scored.names.len() || given.iter().any(|name| name.trim().is_empty()) {
        return None;
    }
    // Two columns of one file are two people, whatever they are called.
    if !submissions.are_all_named_by_path() {
        return None;
    }
    let files = scored.annotators.iter().zip(&scored.documents);
    let owners = files.map(|(&annotator, document)| Owner::new(given[annotator].trim(), document));
    let merged = Scored::of(owners.collect(), &submissions.texts);
    if merged.names.len() == given.len() || merged.repeats.len() > scored.repeats.len() {
        return None;
    }
    Some(merged)
}

fn note_on_files_beside_folders(
    taken: AnnotatorsFrom,
    submissions: &Submissions,
) -> Option<Warning> {
    use AnnotatorsFrom::{FolderPaths, Folders, TopFolders};
    let names = submissions.paths.different_texts_beside_folders();
    if names.is_empty() || !matches!(taken, Folders(_) | TopFolders(_) | FolderPaths) {
        return None;
    }
    Some(Warning::general(format!(
        "the files that are in no annotator's folder ({}) were each taken for another annotator; \
         if they are one person's, move them into a folder of their own",
        listed(names)
    )))
}

fn note_on_wrong_choice(
    taken: AnnotatorsFrom,
    scored: &Scored,
    readings: &[Attribution],
    submissions: &Submissions,
) -> Option<Warning> {
    if leaves_something_to_compare(scored, submissions) || !submissions.texts.has_shared_sentences()
    {
        return None;
    }
    let other = readings.iter().find(|reading| reading.name != taken)?;
    let message = format!(
        "the cause is the reading “{taken}”, where {}; “{}” would give {}",
        taken.description(),
        other.name,
        other.outcome()
    );
    Some(Warning::general(message).with_remedy(Setting::AnnotatorsFrom))
}

/// This is what comes of file names in which no reading finds the annotators.
fn note_on_separate_groups(scored: &Scored, submissions: &Submissions) -> Option<Warning> {
    if !has_one_file_each(scored) || !submissions.are_all_named_by_path() {
        return None;
    }
    let groups = submissions.texts.separate_groups(&scored.annotators);
    if groups < 2 {
        return None;
    }
    Some(Warning::general(format!(
        "each of the {} files counts as another annotator, in {groups} groups that share no text; \
         if one person made several of them, put each person's files in a folder named after them",
        scored.names.len()
    )))
}

fn ask_if_close(candidates: &[Attempt], readings: &[Attribution]) -> Result<()> {
    let best = &candidates[0].scored;
    let close = candidates.iter().take_while(|it| !best.is_clearly_better_than(&it.scored)).count();
    if close < 2 {
        return Ok(());
    }
    let choice = |reading: &Attribution| {
        format!("“{}”, where {}, gives {}", reading.name, reading.description(), reading.outcome())
    };
    let choices: Vec<String> = readings[..close].iter().map(choice).collect();
    let message = format!("it is unclear who the annotators are: {}", choices.join("; "));
    Err(ImportError::UnclearAnnotators {
        question: Warning::general(message).with_remedy(Setting::AnnotatorsFrom),
        readings: readings.to_vec(),
    })
}

fn note_on_choice(readings: &[Attribution]) -> Option<Warning> {
    let [taken, next, ..] = readings else { return None };
    // A folder's name is there for all to see, but where to cut a file's name is always a guess.
    let is_guess = matches!(
        taken.name,
        AnnotatorsFrom::NameStart
            | AnnotatorsFrom::NameEnd
            | AnnotatorsFrom::NamePart(_)
            | AnnotatorsFrom::RecurringParts
            | AnnotatorsFrom::UserIds
    );
    if !is_guess && next.score >= taken.score * REAL_ALTERNATIVE {
        return None;
    }
    let message = format!(
        "it was assumed that {}, which gives {}, where the reading “{}” would give {}",
        taken.description(),
        taken.outcome(),
        next.name,
        next.annotators.len()
    );
    Some(Warning::general(message).with_remedy(Setting::AnnotatorsFrom))
}

fn note_on_repeats(scored: &Scored, submissions: &Submissions) -> Option<Warning> {
    let file = |submission: usize| submissions.all[submission].part.file.as_str();
    // Of running texts that someone has twice only the later counts, which is said when they are paired.
    let first =
        scored.repeats.iter().find(|it| submissions.all[it.submission].part.texts.is_empty())?;
    let files: FxHashSet<&str> = scored.repeats.iter().map(|it| file(it.submission)).collect();
    let others = likewise(files.len());
    let message = format!(
        "{} has this text in {} too, so it counts twice{others}; if one is a copy or an old \
         version, remove it",
        scored.names[scored.annotators[first.submission]],
        file(first.earlier_submission),
    );
    Some(Warning::in_file(file(first.submission), message))
}

/// Numbers the second and later bearers of a name.
pub fn unique(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let mut last_numbers: FxHashMap<String, usize> = FxHashMap::default();
    let mut unique = Vec::new();
    for name in names {
        let number = last_numbers.entry(name.clone()).or_insert(1);
        let mut choice = name.clone();
        while !taken.insert(choice.clone()) {
            *number += 1;
            choice = format!("{name} ({number})");
        }
        unique.push(choice);
    }
    unique
}
