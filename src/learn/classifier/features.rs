//! A text as the set of its words, its pairs of words, and the runs of letters in its words.

use crate::corpus::{Corpus, Label, LayerId, Sentence};
use crate::learn::Shares;
use crate::learn::hashed::hash::{hash_text, key};
use crate::learn::hashed::index::{FeatureId, Index, UNKNOWN};
use crate::learn::hashed::linear::{DataError, TrainingTokens};

/// Model files depend on these numbers.
enum Template {
    Bias = 0,
    Word = 1,
    WordPair = 2,
    Letters = 3,
}

/// Runs of letters let inflected and misspelt forms of a word share what is learnt.
const LETTERS_IN_RUN: usize = 4;

fn keys(text: &Sentence) -> Vec<u32> {
    let mut keys = vec![key(Template::Bias as usize, &[])];
    let mut previous = hash_text("");
    for word in text.forms.iter().flat_map(|form| form.split_whitespace()) {
        let padded = format!(" {} ", word.to_lowercase());
        let hash = hash_text(&padded);
        keys.push(key(Template::Word as usize, &[hash]));
        keys.push(key(Template::WordPair as usize, &[previous, hash]));
        previous = hash;
        let edges: Vec<_> = padded.char_indices().map(|(at, _)| at).chain([padded.len()]).collect();
        for run in edges.windows(LETTERS_IN_RUN + 1) {
            let letters = &padded[run[0]..run[LETTERS_IN_RUN]];
            keys.push(key(Template::Letters as usize, &[hash_text(letters)]));
        }
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// Texts with those of their features that the training data has.
#[derive(Debug, Clone)]
pub struct Encoded(pub(super) Vec<Vec<FeatureId>>);

impl Encoded {
    pub(super) fn new(texts: &[Sentence], index: &Index) -> Self {
        let known =
            |text| keys(text).into_iter().map(|key| index.get(key)).filter(|&id| id != UNKNOWN);
        Self(texts.iter().map(|text| known(text).collect()).collect())
    }
}

/// Training texts with their features, shared by all runs.
#[derive(Debug)]
pub struct Data {
    pub(super) examples: TrainingTokens,
}

impl Data {
    /// Learns the label of over half of `votes` if there are any, and else the corpus's own.
    pub fn new(corpus: &Corpus, layer: LayerId, votes: Option<&Shares>) -> Result<Self, DataError> {
        let mut examples = TrainingTokens::new();
        let own_labels = examples.adopt(corpus, layer)?;
        for (at, (text, own)) in corpus.sentences.iter().zip(own_labels).enumerate() {
            let gold: Option<Label> = match votes {
                Some(votes) => votes.majority(at).map(|majority| majority.label),
                None => own.first().copied().flatten(),
            };
            examples.push_token(&keys(text), gold);
        }
        Ok(Self { examples: examples.checked()? })
    }

    pub fn encode(&self, texts: &[Sentence]) -> Encoded {
        Encoded::new(texts, &self.examples.index)
    }

    pub fn labels(&self) -> &[String] {
        self.examples.labels.names()
    }
}
