//! Annotators' files that change in every way that an update must follow.
//!
//! A word such as `a03xb03x` has two halves, which no other word has. So any token or span tells by
//! its letters which characters of the text it is. A typo changes an `x` to `z`.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::json;

use crate::formats::Source;
use crate::project::Files;

pub const HALF: usize = 4;
const SENTENCES: usize = 2;
const WORDS: usize = 9;
const LABELS: [&str; 3] = ["P,Q", "R;S", "T=U"];

#[derive(Debug, Clone, PartialEq)]
pub struct Annotators {
    /// Running texts with spans, attributes and labels, or else a treebank with spans.
    pub has_running_texts: bool,
    /// All that one annotator does follows from their seed.
    pub seeds: Vec<u64>,
    misspelt: BTreeSet<usize>,
    removed: BTreeSet<usize>,
}

impl Annotators {
    pub fn new(has_running_texts: bool, seed: u64) -> Self {
        let (misspelt, removed) = Default::default();
        Self { has_running_texts, seeds: vec![seed, seed + 1, seed + 2], misspelt, removed }
    }

    /// Returns whether the change may cost decisions.
    pub fn change(&mut self, how: usize, random: &mut Pcg64Mcg) -> bool {
        let word = random.random_range(0..SENTENCES * WORDS);
        match how % 5 {
            0 | 1 => self.misspelt = &self.misspelt ^ &[word].into(),
            2 if self.seeds.len() < 5 => self.seeds.push(random.random()),
            3 if self.removed.is_empty() => return self.removed.insert(word),
            _ => {
                self.seeds[word % 3] = random.random();
                return !self.has_running_texts;
            }
        }
        false
    }

    pub fn is_removed(&self, letters: &str) -> bool {
        self.removed.iter().any(|word| letters.contains(&format!("{word:02}")))
    }

    pub fn files(&self) -> Files {
        let source = |(nth, &seed): (usize, &u64)| {
            let random =
                |sentence| Pcg64Mcg::seed_from_u64(seed.wrapping_add(1000 * sentence as u64));
            if self.has_running_texts {
                let lines = (0..SENTENCES).map(|it| self.text(it, &mut random(it)));
                return Source::new(format!("person{nth}.jsonl"), lines.collect::<String>());
            }
            let trees: String = (0..SENTENCES).map(|it| self.tree(it, &mut random(it))).collect();
            let columns = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC NE";
            Source::new(
                format!("person{nth}.conllup"),
                format!("# global.columns = {columns}\n{trees}"),
            )
        };
        Files { sources: self.seeds.iter().enumerate().map(source).collect(), ..Files::default() }
    }

    fn words(&self, sentence: usize) -> Vec<(usize, String)> {
        let numbers =
            (sentence * WORDS..(sentence + 1) * WORDS).filter(|it| !self.removed.contains(it));
        let typo = |word| if self.misspelt.contains(&word) { 'z' } else { 'x' };
        numbers.map(|word| (word, format!("a{word:02}xb{word:02}{}", typo(word)))).collect()
    }

    fn text(&self, sentence: usize, random: &mut Pcg64Mcg) -> String {
        let words = self.words(sentence);
        let start_of = |half: usize| half * HALF + half / 2;
        let (mut spans, mut roles) = (Vec::new(), Vec::new());
        let mut half = random.random_range(0..3);
        while half < 2 * words.len() {
            let last = (half + random.random_range(0..4)).min(2 * words.len() - 1);
            let (start, end) = (start_of(half), start_of(last) + HALF);
            spans.push(json!([start, end, LABELS[random.random_range(0..3)]]));
            roles.push(json!([start, end, LABELS[random.random_range(0..2)]]));
            half = last + random.random_range(1..8);
        }
        let line = json!({
            "id": sentence,
            "text": words.iter().map(|(_, word)| word).join(" "),
            "label": spans,
            "role": roles,
            "cats": [LABELS[random.random_range(0..3)]],
            "adjudica": {"attributes": {"role": "entities"}},
        });
        format!("{line}\n")
    }

    fn tree(&self, sentence: usize, random: &mut Pcg64Mcg) -> String {
        let mut tokens = Vec::new();
        for (number, word) in self.words(sentence) {
            if number % 4 == 1 && random.random() {
                tokens.extend([word[..HALF].to_owned(), word[HALF..].to_owned()]);
            } else {
                tokens.push(word);
            }
        }
        let (mut lines, mut entity) = (format!("# sent_id = s{sentence}\n"), None);
        for (index, form) in tokens.iter().enumerate() {
            let mut one_of = |values: [&'static str; 2]| values[random.random_range(0..2)];
            let (lemma, tag) = (one_of(["a,b", "c;d"]), one_of(["NOUN", "VERB"]));
            let features = one_of(["Case=Nom|Number=Sing", "Case=Acc|Number=Plur"]);
            let relation = if index == 0 { "root" } else { one_of(["obj", "nmod"]) };
            let head = if index == 0 { 0 } else { random.random_range(1..=index) };
            let span = match (random.random_range(0..4), entity) {
                (0, _) => format!("B-{}", entity.insert(LABELS[random.random_range(0..3)])),
                (1 | 2, Some(label)) => format!("I-{label}"),
                _ => {
                    entity = None;
                    "O".to_owned()
                }
            };
            let id = index + 1;
            lines += &format!(
                "{id}\t{form}\t{lemma}\t{tag}\t_\t{features}\t{head}\t{relation}\t_\t_\t{span}\n"
            );
        }
        lines + "\n"
    }
}
