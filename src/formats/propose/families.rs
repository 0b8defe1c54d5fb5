//! What headings show by their form alone: that columns belong together, and which part names whom.

use std::collections::BTreeMap;

use crate::formats::reading::Platform;
use crate::formats::records::headings::{has_annotator_word, is_among, words_of};
use crate::formats::records::values::has_digit;

/// A heading without its numbers, such as `label` for `Label_2`.
pub fn stem(heading: &str) -> String {
    heading
        .chars()
        .filter(|character| character.is_alphabetic())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The most headings that differ only in a number, by their places, if there are two or more.
pub fn numbered_family(headings: &[&str]) -> Vec<usize> {
    let mut families: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (at, heading) in headings.iter().enumerate().filter(|(_, heading)| !heading.is_empty()) {
        families.entry(stem(heading)).or_default().push(at);
    }
    let mut family = families.into_values().max_by_key(Vec::len).unwrap_or_default();
    // A data frame calls namesakes `label`, `label.1`. Beside `label_1`, `label` is something else.
    let has_first = family
        .iter()
        .any(|&at| words_of(headings[at]).contains(&"1") && !headings[at].ends_with(".1"));
    family.retain(|&at| !has_first || has_digit(headings[at]));
    if family.len() > 1 { family } else { Vec::new() }
}

/// The words that all of the headings have.
pub fn common_words<'h>(headings: &[&'h str]) -> Vec<&'h str> {
    let words = |heading: &'h str| words_of(Platform::without_marks(heading));
    let is_in_all = |word: &&str| {
        headings.iter().all(|it| words(it).iter().any(|own| own.eq_ignore_ascii_case(word)))
    };
    headings
        .first()
        .map_or(Vec::new(), |first| words(first).into_iter().filter(is_in_all).collect())
}

pub fn without_words<'h>(heading: &'h str, words: &[&str]) -> Vec<&'h str> {
    let mut own = words_of(Platform::without_marks(heading));
    own.retain(|own| !words.iter().any(|word| word.eq_ignore_ascii_case(own)));
    own
}

/// One question's columns, each with whose it is.
#[derive(Debug, Clone, PartialEq)]
pub struct Question {
    /// Empty if the headings do not name it.
    pub layer: String,
    pub columns: Vec<(usize, String)>,
}

impl Question {
    /// The words that all headings have name the layer, and the others the annotator.
    pub fn of(columns: &[(usize, &str)]) -> Self {
        let headings: Vec<&str> = columns.iter().map(|&(_, heading)| heading).collect();
        let mut layer_words = common_words(&headings);
        layer_words.retain(|word| {
            word.len() > 1
                && !has_annotator_word(word)
                && word.parse::<u64>().is_err()
                && !is_among(word, "ann expert")
        });
        let owned = |(number, &(at, heading)): (usize, &(usize, &str))| {
            let own_words = without_words(heading, &layer_words);
            let is_all_name = layer_words.is_empty() && !own_words.is_empty();
            (at, if is_all_name { heading.to_owned() } else { owner_named(&own_words, number) })
        };
        Self { layer: layer_words.join("_"), columns: (1..).zip(columns).map(owned).collect() }
    }

    pub fn places(&self) -> Vec<usize> {
        self.columns.iter().map(|(at, _)| *at).collect()
    }
}

fn owner_named(words: &[&str], place: usize) -> String {
    match words {
        [] => format!("annotator {place}"),
        [number] if number.parse::<u64>().is_ok() => format!("annotator {number}"),
        words => words.join(" "),
    }
}

/// Headings cut in two, such that one half is a question and the other an annotator.
pub struct HeadingGrid {
    pub questions: Vec<Question>,
    /// The annotators' halves are numbers, or have a word for annotators.
    pub has_numbered_owners: bool,
}

/// Every way to see a grid in headings such as `anna_irony`, `anna_hate`, `ben_irony`, `ben_hate`.
pub fn grids(columns: &[(usize, &str)]) -> Vec<HeadingGrid> {
    type Halves<'h> = [Vec<&'h str>; 2];
    let cut_at = |place: fn(usize) -> Option<usize>| {
        move |heading| -> Option<Halves> {
            let words = words_of(Platform::without_marks(heading));
            let at = place(words.len()).filter(|&at| at > 0 && at < words.len())?;
            let parts_name_from_number = has_annotator_word(&words[at - 1..=at].join(" "))
                && words[at].parse::<u64>().is_ok()
                && at > 1;
            (!parts_name_from_number).then(|| [words[..at].to_vec(), words[at..].to_vec()])
        }
    };
    let places: [fn(usize) -> Option<usize>; 4] =
        [|_| Some(1), |words| words.checked_sub(1), |_| Some(2), |words| words.checked_sub(2)];
    let mut all: Vec<HeadingGrid> = Vec::new();
    for cut in places.map(cut_at) {
        let mut cells: Vec<(usize, Halves)> =
            columns.iter().filter_map(|&(at, heading)| Some((at, cut(heading)?))).collect();
        for _ in 0..2 {
            let known = cells.clone();
            let recurs = |halves: &Halves, side: usize| {
                known.iter().any(|(_, other)| {
                    other[side] == halves[side] && other[1 - side] != halves[1 - side]
                })
            };
            cells.retain(|(_, halves)| recurs(halves, 0) && recurs(halves, 1));
        }
        let names_people = |side: usize| {
            cells.iter().any(|(_, halves)| has_annotator_word(&halves[side].join(" ")))
        };
        for layer_side in [1, 0] {
            if cells.len() < 4 || names_people(layer_side) && !names_people(1 - layer_side) {
                continue;
            }
            let mut questions: Vec<Question> = Vec::new();
            for (at, halves) in &cells {
                let (layer, column) =
                    (halves[layer_side].join("_"), (*at, owner_named(&halves[1 - layer_side], 0)));
                match questions.iter_mut().find(|question| question.layer == layer) {
                    Some(question) => question.columns.push(column),
                    None => questions.push(Question { layer, columns: vec![column] }),
                }
            }
            let is_number = |(_, halves): &(usize, Halves)| matches!(halves[1 - layer_side][..], [word] | ["a" | "A" | "r" | "R", word] if word.parse::<u64>().is_ok());
            let has_numbered_owners = names_people(1 - layer_side) || cells.iter().all(is_number);
            let places =
                |questions: &[Question]| questions.iter().map(Question::places).collect::<Vec<_>>();
            match all.iter().position(|known| places(&known.questions) == places(&questions)) {
                Some(at) if has_numbered_owners && !all[at].has_numbered_owners => {
                    all[at] = HeadingGrid { questions, has_numbered_owners }
                }
                Some(_) => {}
                None => all.push(HeadingGrid { questions, has_numbered_owners }),
            }
        }
    }
    all
}
