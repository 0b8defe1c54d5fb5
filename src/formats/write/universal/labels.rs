//! The rules on the labels of a single word.

use rustc_hash::FxHashSet;

use super::word::{Word, is_among};

const TAGS: &str = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X";
const RELATIONS: &str = "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj \
    dep det discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl \
    orphan parataxis punct reparandum root vocative xcomp";

pub fn is_universal_tag(tag: &str) -> bool {
    is_among(tag, TAGS)
}

pub fn is_universal_relation(full_relation: &str) -> bool {
    let Some((relation, subtype)) = full_relation.split_once(':') else {
        return is_among(full_relation, RELATIONS);
    };
    is_among(relation, RELATIONS)
        && !subtype.is_empty()
        && subtype.bytes().all(|byte| byte.is_ascii_lowercase())
}

/// As in `Case=Acc,Nom` or `Number[psor]=Sing`.
pub fn is_well_formed_feature(item: &str) -> bool {
    let Some((name, values)) = item.split_once('=') else { return false };
    let is_capitalised = |text: &str| {
        text.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && text.starts_with(|first: char| !first.is_ascii_lowercase())
    };
    let is_layer = |text: &str| {
        !text.is_empty() && text.bytes().all(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
    };
    let name = match name.strip_suffix(']').and_then(|name| name.split_once('[')) {
        Some((name, layer)) if is_layer(layer) => name,
        _ => name,
    };
    is_capitalised(name)
        && name.starts_with(|first: char| first.is_ascii_uppercase())
        && values.split(',').all(is_capitalised)
}

/// `is_first_part` says that further parts of the word follow with `goeswith`.
pub fn tag_suits_relation(word: Word, is_first_part: bool) -> bool {
    let tag = word.acting_tag();
    if tag == "PUNCT" {
        return is_among(word.relation, "punct root");
    }
    match word.relation {
        "punct" => false,
        "aux" => tag == "AUX",
        "cop" => is_among(tag, "AUX DET PRON SYM"),
        "det" => is_among(tag, "DET PRON"),
        "expl" => is_among(tag, "DET PART PRON"),
        "nummod" => is_among(tag, "NOUN NUM SYM"),
        "advmod" => is_first_part || is_among(tag, "ADJ ADV CCONJ DET PART SYM"),
        "fixed" => tag != "PROPN",
        "case" => !is_among(tag, "ADJ AUX DET NUM PRON PROPN"),
        "mark" => !is_among(tag, "ADJ AUX DET INTJ NOUN NUM PRON PROPN"),
        "cc" => !is_among(tag, "ADJ AUX DET INTJ NOUN NUM PRON PROPN VERB"),
        _ => true,
    }
}

/// Something that each language allows or not in a list of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Listed<'a> {
    Subtype(&'a str),
    Feature { tag: &'a str, name: &'a str, value: &'a str },
    Auxiliary(&'a str),
    Copula(&'a str),
    LemmaWithSpace(&'a str),
}

/// We do not have the languages' lists, but what the annotators used must be on them.
#[derive(Default)]
pub struct Attested<'a>(FxHashSet<Listed<'a>>);

impl<'a> Attested<'a> {
    pub fn add(&mut self, word: Word<'a>) {
        self.0.extend(listed_in(word));
    }

    pub fn covers(&self, word: Word<'a>) -> bool {
        listed_in(word).iter().all(|listed| self.0.contains(listed))
    }
}

fn listed_in(word: Word<'_>) -> Vec<Listed<'_>> {
    let mut listed = Vec::new();
    if word.full_relation != word.relation {
        listed.push(Listed::Subtype(word.full_relation));
    }
    if !word.tag.is_empty() {
        for (name, values) in word.each_feature().filter_map(|item| item.split_once('=')) {
            let feature = |value| Listed::Feature { tag: word.tag, name, value };
            listed.extend(values.split(',').map(feature));
        }
    }
    if word.tag == "AUX" && !word.lemma.is_empty() {
        listed.push(Listed::Auxiliary(word.lemma));
    }
    if word.relation == "cop" && !word.lemma.is_empty() {
        listed.push(Listed::Copula(word.lemma));
    }
    if word.lemma.contains(' ') {
        listed.push(Listed::LemmaWithSpace(word.lemma));
    }
    listed
}
