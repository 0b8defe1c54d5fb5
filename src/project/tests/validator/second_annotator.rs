//! Makes up a second annotator of a treebank, who differs on every layer and is still valid.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::verdict::{Validator, text_of};

/// The validator takes some seconds for each thousand.
const SENTENCES: usize = 500;
/// Most random changes are invalid, so they are made a few at a time, and kept if they pass.
const ROUNDS: usize = 6;
const HEAD: usize = 6;
const DEPREL: usize = 7;
const DEPS: usize = 8;

type Row = Vec<String>;

pub fn write_valid_pair(treebank: &str, [first, second]: &[PathBuf; 2], validator: &Validator) {
    let mut texts = BTreeSet::new();
    let mut sentences = Vec::new();
    for (at, sentence) in treebank.split_inclusive("\n\n").enumerate() {
        let has_empty_node = rows_of(sentence).iter().any(|row| row[0].contains('.'));
        if (at < SENTENCES || has_empty_node) && texts.insert(text_of(sentence)) {
            sentences.push(sentence.to_owned());
        }
    }
    let refused = |path: &PathBuf, sentences: &[String]| -> BTreeSet<String> {
        fs::write(path, sentences.concat()).unwrap();
        validator.faults(std::slice::from_ref(path)).into_iter().map(|fault| fault.text).collect()
    };
    // The validator is newer than the treebank, and has rules that it did not have to keep.
    let outdated = refused(first, &sentences);
    sentences.retain(|sentence| !outdated.contains(&text_of(sentence)));
    assert_eq!(refused(first, &sentences), BTreeSet::new());
    let mut examples = rows_of(&sentences.concat());
    examples.retain(is_word);
    let mut random = Pcg64Mcg::seed_from_u64(11);
    for _ in 0..ROUNDS {
        let changed: Vec<_> =
            sentences.iter().map(|it| changed(it, &examples, &mut random)).collect();
        let invalid = refused(second, &changed);
        for (sentence, changed) in sentences.iter_mut().zip(changed) {
            if !invalid.contains(&text_of(sentence)) {
                *sentence = changed;
            }
        }
    }
    assert_eq!(refused(second, &sentences), BTreeSet::new());
}

fn rows_of(text: &str) -> Vec<Row> {
    let rows = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

fn is_word(row: &Row) -> bool {
    row[0].parse::<usize>().is_ok()
}

fn changed(sentence: &str, examples: &[Row], random: &mut Pcg64Mcg) -> String {
    let mut rows = rows_of(sentence);
    let words: Vec<usize> = (0..rows.len()).filter(|&at| is_word(&rows[at])).collect();
    for _ in 0..2 {
        let (row, example) =
            (&mut rows[*words.choose(random).unwrap()], examples.choose(random).unwrap());
        let arc_before = (row[HEAD].clone(), row[DEPREL].clone());
        match random.random_range(0..5) {
            0 => row[2..HEAD].clone_from_slice(&example[2..HEAD]),
            1 => {
                row[2..HEAD].clone_from_slice(&example[2..HEAD]);
                row[DEPREL].clone_from(&example[DEPREL]);
            }
            2 => row[DEPREL].clone_from(&example[DEPREL]),
            _ => row[HEAD] = random.random_range(1..=words.len()).to_string(),
        }
        if (&row[HEAD], &row[DEPREL]) != (&arc_before.0, &arc_before.1) {
            row[DEPS] = format!("{}:{}", row[HEAD], row[DEPREL]);
        }
    }
    if random.random_bool(0.2) {
        join_a_multiword_token(&mut rows);
    }
    let comments = sentence.lines().filter(|line| line.starts_with('#')).map(str::to_owned);
    comments.chain(rows.iter().map(|row| row.join("\t"))).collect::<Vec<_>>().join("\n") + "\n\n"
}

/// Makes the first multiword token of two words one word, with the labels of its first.
fn join_a_multiword_token(rows: &mut Vec<Row>) {
    let Some(at) = rows.iter().position(|row| row[0].contains('-')) else { return };
    let gone: usize = rows[at + 2][0].parse().unwrap_or(0);
    if !rows[at][0].ends_with(&format!("-{gone}")) {
        return;
    }
    rows.remove(at + 2);
    let token = rows.remove(at);
    for column in [1, 9] {
        rows[at][column].clone_from(&token[column]);
    }
    let number = regex::Regex::new(r"(^|[|-])(\d+)").unwrap();
    let renumbered = |found: &regex::Captures| {
        let id: usize = found[2].parse().unwrap();
        format!("{}{}", &found[1], if id >= gone { id - 1 } else { id })
    };
    for row in rows {
        for column in [0, HEAD, DEPS] {
            row[column] = number.replace_all(&row[column], renumbered).into_owned();
        }
    }
}
