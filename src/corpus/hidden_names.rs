//! Finds people's names in notes and ids, and takes them out.

use itertools::Itertools;
use rustc_hash::FxHashSet;

const IN_PLACE_OF_A_NAME: &str = "[a colleague]";
/// A shorter part of a name, such as the `a` of `pass-a`, is too likely to be an ordinary word.
const SHORTEST_PART: usize = 3;

pub struct HiddenNames {
    /// In lower case, with a space between their words.
    names: FxHashSet<String>,
    most_words: usize,
    /// Those in a script without capitals, which may have no spaces around a name either.
    unspaced: Vec<String>,
}

impl HiddenNames {
    pub fn all_but(own_name: &str, annotators: &[String]) -> Self {
        let own_words = lower_case_words(own_name);
        let mut hidden = Self { names: FxHashSet::default(), most_words: 1, unspaced: Vec::new() };
        for name in annotators.iter().filter(|name| *name != own_name) {
            // A single letter or a number names nobody, and is common in notes.
            if name.chars().count() < 2 || !name.contains(char::is_alphabetic) {
                continue;
            }
            if name.to_lowercase() == name.to_uppercase() {
                hidden.unspaced.push(name.clone());
            }
            let words = lower_case_words(name);
            hidden.most_words = hidden.most_words.max(words.len());
            hidden.names.insert(words.join(" "));
            let names_them = |word: &String| {
                word.chars().count() >= SHORTEST_PART
                    && word.contains(char::is_alphabetic)
                    && !own_words.contains(word)
            };
            hidden.names.extend(words.into_iter().filter(names_them));
        }
        hidden
    }

    /// Without the words that several names share, such as the corpus's own name in those of files.
    pub fn distinctive(names: &[String]) -> Self {
        let words = names.iter().unique().flat_map(|name| lower_case_words(name));
        Self::all_but(&(words.duplicates().join(" ") + " "), names)
    }

    pub fn are_in(&self, text: &str) -> bool {
        !self.names.is_empty() && self.remove_from(text) != text
    }

    pub fn remove_from(&self, text: &str) -> String {
        let words = words_in(text);
        let (mut shown, mut copied_up_to, mut word) = (String::new(), 0, 0);
        while word < words.len() {
            let start = words[word].start;
            let mut last_words = (word..words.len().min(word + self.most_words)).rev();
            if let Some(last) = last_words.find(|&last| self.is_name(&text[start..words[last].end]))
            {
                shown += &text[copied_up_to..start];
                shown += IN_PLACE_OF_A_NAME;
                (copied_up_to, word) = (words[last].end, last);
            }
            word += 1;
        }
        shown += &text[copied_up_to..];
        self.unspaced.iter().fold(shown, |shown, name| shown.replace(name, IN_PLACE_OF_A_NAME))
    }

    fn is_name(&self, text: &str) -> bool {
        let words = lower_case_words(text).join(" ");
        // Many languages write a genitive without an apostrophe.
        self.names.contains(&words)
            || self.names.contains(words.trim_end_matches(|it: char| it.is_ascii_digit()))
            || words.strip_suffix('s').is_some_and(|name| self.names.contains(name))
    }
}

fn words_in(text: &str) -> Vec<std::ops::Range<usize>> {
    let mut words: Vec<std::ops::Range<usize>> = Vec::new();
    for (start, letter) in text.match_indices(char::is_alphanumeric) {
        match words.last_mut() {
            Some(word) if word.end == start => word.end += letter.len(),
            _ => words.push(start..start + letter.len()),
        }
    }
    words
}

fn lower_case_words(text: &str) -> Vec<String> {
    words_in(text).into_iter().map(|word| text[word].to_lowercase()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_their_parts_go_and_other_words_stay() {
        let names = ["pass-a", "pass-b", "Ben", "Åse Lund", "c", "李明"].map(String::from);
        let hidden = HiddenNames::all_but("pass-a", &names);
        assert_eq!(
            hidden
                .remove_from("BEN's bench, Bens, pass-b, pass-a, åse lund, doc_Lund, c, 问李明吧")
                .replace(IN_PLACE_OF_A_NAME, "#"),
            "#'s bench, #, #, pass-a, #, doc_#, c, 问#吧"
        );
    }
}
