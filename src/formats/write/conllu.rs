//! CoNLL-U: the lines that were read with new labels in them, or else lines of our own.

use std::borrow::Cow;

use super::{gold, head_cell, label_cell, one_cell};
use crate::corpus::{Corpus, Layer, Sentence};
use crate::formats::remarks::{Field, escape};
use crate::formats::words::normal;

pub fn write(corpus: &Corpus) -> String {
    let mut out = String::new();
    let mut document = None;
    for (number, sentence) in (1..).zip(&corpus.sentences) {
        let is_new = std::mem::replace(&mut document, sentence.document.as_ref()) != document;
        let fits =
            |source: &&str| source.lines().filter(|it| is_word(it)).count() == sentence.len();
        let source = sentence.source.as_deref().filter(fits);
        let lines = source.map_or_else(|| bare_lines(sentence, number).into(), Cow::from);
        if let Some(name) = document.filter(|_| is_new && !lines.contains("newdoc")) {
            out += &format!("# newdoc id = {}\n", one_cell(name));
        }
        let mut token = 0;
        for line in lines.lines() {
            if is_word(line) {
                out += &relabelled(line, corpus, sentence, token);
                token += 1;
            } else {
                out += line;
            }
            out.push('\n');
        }
        out.push('\n');
    }
    out
}

fn is_word(line: &str) -> bool {
    line.split_once('\t').is_some_and(|(id, _)| id.trim_ascii().parse::<usize>().is_ok())
}

fn bare_lines(sentence: &Sentence, number: usize) -> String {
    let id = sentence.id.clone().unwrap_or_else(|| number.to_string());
    let mut lines =
        format!("# sent_id = {}\n# text = {}\n", one_cell(&id), one_cell(&sentence.text()));
    for (id, form) in (1..).zip(&sentence.forms) {
        lines += &format!("{id}\t{}\t_\t_\t_\t_\t_\t_\t_\t_\n", one_cell(form));
    }
    lines
}

fn relabelled(line: &str, corpus: &Corpus, sentence: &Sentence, token: usize) -> String {
    let mut cells: Vec<Cow<str>> = line.split('\t').map(Cow::from).collect();
    cells.resize(10, "_".into());
    let labels = gold(sentence, token);
    for (at, layer) in [(3, Layer::Tag), (4, Layer::FineTag), (7, Layer::Arc)] {
        let label = label_cell(corpus, labels, layer);
        if normal(&cells[at]) != label || cells[at].trim() != cells[at] {
            cells[at] = label;
        }
    }
    cells[6] = head_cell(labels);
    // CoNLL-X ends in a projective head and relation, which are no enhanced arcs and no MISC.
    if cells[8].parse::<usize>().is_ok() {
        cells[8..].fill("_".into());
    }
    for remark in sentence.remarks.iter().filter(|remark| usize::from(remark.token) == token) {
        let mut items: Vec<_> =
            cells[9].split('|').filter(|&it| it != "_").map(String::from).collect();
        for field in Field::of_layer(remark.layer) {
            let value = field.value(remark, &corpus.vocabulary);
            let key = format!("{}=", field.key());
            let item = format!("{key}{}", escape(&value, " |="));
            match items.iter().position(|item| item.starts_with(&key)) {
                Some(at) if value.is_empty() => drop(items.remove(at)),
                None if value.is_empty() => {}
                Some(at) => items[at] = item,
                None => items.push(item),
            }
        }
        cells[9] = if items.is_empty() { "_".into() } else { items.join("|").into() };
    }
    cells.join("\t")
}
