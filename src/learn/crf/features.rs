//! Sha and Pereira's features for chunks; spelling, affixes and clusters for names.

use serde::{Deserialize, Serialize};

use super::clusters::Clusters;
use crate::corpus::{Corpus, LayerId, Sentence};
use crate::learn::hashed::hash::{hash_text, key};

const LONGEST_AFFIX: usize = 4;
const CLUSTER_DEPTHS: [usize; 5] = [4, 6, 8, 12, 20];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SpanTask {
    Chunking,
    Ner,
}

/// What the CRF reads.
#[derive(Debug, Clone, Copy)]
pub struct CrfText<'a> {
    pub corpus: &'a Corpus,
    /// The part of speech of each token of each sentence. Empty for none.
    pub tags: &'a [Vec<&'a str>],
}

/// The tags that a corpus came with, for [`CrfText::tags`]; a missing one is empty.
pub fn given_tags(corpus: &Corpus, layer: LayerId) -> Vec<Vec<&str>> {
    let name = |tag: Option<_>| tag.map_or("", |tag| corpus.labels(layer).name(tag));
    let tags = |sentence: &Sentence| sentence.gold().labels(layer).map(name).collect();
    corpus.sentences.iter().map(tags).collect()
}

/// The hashes of one word. Beyond the sentence they are all 0.
#[derive(Debug, Clone, Copy, Default)]
pub struct Word {
    form: u32,
    lower: u32,
    shape: u32,
    tag: u32,
    prefixes: [u32; LONGEST_AFFIX],
    suffixes: [u32; LONGEST_AFFIX],
    cluster: Option<[u32; CLUSTER_DEPTHS.len()]>,
}

impl Word {
    fn new(form: &str, tag: &str, clusters: &Clusters) -> Self {
        let lower = form.to_lowercase();
        let starts = || lower.char_indices().map(|(start, _)| start);
        let prefix = |extra| &lower[..starts().nth(extra + 1).unwrap_or(lower.len())];
        let suffix = |extra| &lower[starts().nth_back(extra).unwrap_or(0)..];
        let mut shape = Vec::from_iter(form.chars().map(|letter| match letter {
            _ if letter.is_uppercase() => 'A',
            _ if letter.is_alphabetic() => 'a',
            _ if letter.is_numeric() => '0',
            _ => letter,
        }));
        shape.dedup();
        let ancestors =
            |path: &str| CLUSTER_DEPTHS.map(|depth| hash_text(path.get(..depth).unwrap_or(path)));
        Self {
            form: hash_text(form),
            lower: hash_text(&lower),
            shape: hash_text(&String::from_iter(shape)),
            tag: hash_text(tag),
            prefixes: std::array::from_fn(|extra| hash_text(prefix(extra))),
            suffixes: std::array::from_fn(|extra| hash_text(suffix(extra))),
            cluster: clusters.path(form, &lower).map(ancestors),
        }
    }
}

impl CrfText<'_> {
    pub(super) fn words(&self, sentence: usize, clusters: &Clusters) -> Vec<Word> {
        let tag = |token| self.tags.get(sentence).and_then(|tags| tags.get(token)).unwrap_or(&"");
        let forms = self.corpus.sentences[sentence].forms.iter().enumerate();
        forms.map(|(token, form)| Word::new(form, tag(token), clusters)).collect()
    }
}

impl SpanTask {
    /// Replaces `keys` with the features of one token.
    pub(super) fn keys(self, words: &[Word], token: usize, keys: &mut Vec<u32>) {
        let at = |offset| words.get(token.wrapping_add_signed(offset)).copied().unwrap_or_default();
        let window = [-2, -1, 0, 1, 2].map(at);
        let (lower, tags) = (window.map(|word| word.lower), window.map(|word| word.tag));
        let (word, near) = (&window[2], &window[1..4]);
        keys.clear();
        let mut add = |parts: &[u32]| keys.push(key(keys.len(), parts));
        add(&[]);
        lower.windows(1).chain(lower[1..4].windows(2)).for_each(&mut add);
        match self {
            Self::Chunking => (1..=3).flat_map(|n| tags.windows(n)).for_each(&mut add),
            Self::Ner => {
                (1..=2).flat_map(|n| tags[1..4].windows(n)).for_each(&mut add);
                let shapes = window.map(|word| word.shape);
                (1..=3).flat_map(|n| shapes[1..4].windows(n)).for_each(&mut add);
                word.prefixes.iter().chain(&word.suffixes).for_each(|&affix| add(&[affix]));
                add(&[word.form]);
            }
        }
        let first = keys.len();
        for (place, word) in near.iter().enumerate() {
            let ancestors = word.cluster.iter().flatten().zip(0..);
            keys.extend(ancestors.map(|(&path, depth)| key(first + place, &[depth, path])));
        }
    }
}
