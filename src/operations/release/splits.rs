//! Shares the records of a corpus out among training, development and test data.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, Sentence};
use crate::formats::{file_for_each_document, texts_in};

pub const SPLIT_NAMES: [&str; 3] = ["train", "dev", "test"];

/// The percentages of the splits. They add up to 100.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shares([u8; 3]);

impl Default for Shares {
    fn default() -> Self {
        Self([80, 10, 10])
    }
}

impl FromStr for Shares {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        let numbers: Option<Vec<u8>> = typed.split('/').map(|it| it.trim().parse().ok()).collect();
        match numbers.and_then(|numbers| <[u8; 3]>::try_from(numbers).ok()) {
            Some(shares) if shares.map(u32::from).iter().sum::<u32>() == 100 => Ok(Self(shares)),
            _ => Err(
                "give three percentages for train, dev and test that add up to 100, as in 80/10/10 or 90/0/10",
            ),
        }
    }
}

impl fmt::Display for Shares {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.iter().join("/"))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Splitting {
    pub shares: Shares,
    pub seed: u64,
    pub keeps_documents: bool,
}

impl Default for Splitting {
    fn default() -> Self {
        Self { shares: Shares::default(), seed: 1, keeps_documents: true }
    }
}

impl Splitting {
    /// For each record, its split as an index into [`SPLIT_NAMES`].
    pub fn assign(self, corpus: &Corpus) -> Vec<usize> {
        let mut groups = self.groups(corpus);
        let records: usize = groups.iter().map(Vec::len).sum();
        let mut room = self.shares.0.map(|share| i64::from(share) * records as i64);
        groups.shuffle(&mut rand_pcg::Pcg64::seed_from_u64(self.seed));
        // A large group that came last would overfill its split.
        groups.sort_by_key(|group| group.len() * 20 <= records);
        let mut splits = vec![0; records];
        for group in groups {
            let wanted = (0..room.len()).filter(|&split| self.shares.0[split] > 0);
            let split = wanted.min_by_key(|&split| -room[split]).unwrap_or(0);
            room[split] -= 100 * group.len() as i64;
            group.into_iter().for_each(|record| splits[record] = split);
        }
        splits
    }

    /// Says so if a split is empty, or more than five points off its share.
    pub fn warning(self, splits: &[usize]) -> Option<String> {
        let sizes = [0, 1, 2].map(|split| splits.iter().filter(|&&own| own == split).count());
        let is_off = |(&size, share): (&usize, u8)| {
            let wanted = usize::from(share) * splits.len();
            size == 0 && share > 0 || wanted.abs_diff(100 * size) > 5 * splits.len()
        };
        sizes.iter().zip(self.shares.0).any(is_off).then(|| {
            format!(
                "train, dev and test have {} items, which is far from {}: there are too few, or too many \
                 that must stay together as documents or identical texts",
                sizes.iter().join("/"),
                self.shares
            )
        })
    }

    /// The records that must stay together, in the order of their first ones.
    fn groups(self, corpus: &Corpus) -> Vec<Vec<usize>> {
        let documents = self.documents(corpus);
        let mut leaders: Vec<usize> = Vec::new();
        let (mut first_of_text, mut first_of_document) =
            (FxHashMap::default(), FxHashMap::default());
        let mut first_sentence = 0;
        for (record, pieces) in texts_in(&corpus.sentences).enumerate() {
            leaders.push(record);
            let twin = *first_of_text.entry(wording(pieces)).or_insert(record);
            let neighbour =
                documents[first_sentence].map(|it| *first_of_document.entry(it).or_insert(record));
            for other in neighbour.into_iter().chain([twin]) {
                let (one, other) = (leader(&mut leaders, record), leader(&mut leaders, other));
                leaders[one.max(other)] = one.min(other);
            }
            first_sentence += pieces.len();
        }
        let mut groups = vec![Vec::new(); leaders.len()];
        for record in 0..groups.len() {
            groups[leader(&mut leaders, record)].push(record);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// For each sentence, the number of its document. A corpus that is one document has none.
    fn documents(self, corpus: &Corpus) -> Vec<Option<usize>> {
        let (files, mut documents) =
            (file_for_each_document(corpus), vec![None; corpus.sentences.len()]);
        if !self.keeps_documents || files.len() < 2 {
            return documents;
        }
        for (number, file) in files.iter().enumerate() {
            let first = corpus.sentence(file.sentences[0]);
            if first.document.is_some()
                || first.source.as_ref().is_some_and(|it| it.contains("# newdoc"))
            {
                file.sentences.iter().for_each(|id| documents[id.index()] = Some(number));
            }
        }
        documents
    }
}

fn leader(leaders: &mut [usize], mut record: usize) -> usize {
    while leaders[record] != record {
        leaders[record] = leaders[leaders[record]];
        record = leaders[record];
    }
    record
}

/// The same for texts that differ only in capitals, in spaces, or by the `RT @name:` of a retweet.
fn wording(pieces: &[Sentence]) -> String {
    let text = pieces.iter().map(Sentence::text).join(" ").to_lowercase();
    let mut words: &[&str] = &text.split_whitespace().collect_vec();
    while let ["rt", name, rest @ ..] = words
        && name.starts_with('@')
    {
        words = rest.strip_prefix(&[":"]).unwrap_or(rest);
    }
    words.concat()
}
