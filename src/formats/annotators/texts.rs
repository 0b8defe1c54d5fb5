//! Which submissions hold the same text, whatever their files are called.

use rustc_hash::FxHashMap;

/// A reading that compares less than this share of what can be compared rests on stray sentences,
/// such as a "Thanks!" that two documents have in common.
const LEAST_SHARE_COMPARED: f64 = 0.1;

pub struct SubmittedTexts {
    /// For each submission, the numbers of the texts that it holds, the longest first. A file with
    /// a whole corpus holds several if someone else has a file for each document.
    pub held: Vec<Vec<usize>>,
    pub count: usize,
    /// Each sentence's hash beside each submission that has it, sorted.
    holders: Vec<(u64, usize)>,
}

impl SubmittedTexts {
    /// Takes the hashes of each submission's sentences.
    pub fn of(mut sentences: Vec<Vec<u64>>) -> Self {
        let mut holders = Vec::new();
        for (submission, own) in sentences.iter_mut().enumerate() {
            own.sort_unstable();
            own.dedup();
            holders.extend(own.iter().map(|&sentence| (sentence, submission)));
        }
        holders.sort_unstable();

        // Short submissions define the texts, so that a long one is seen to be made of them.
        let mut shortest_first: Vec<usize> = (0..sentences.len()).collect();
        shortest_first.sort_by_key(|&at| (sentences[at].len(), &sentences[at]));
        let mut known = KnownTexts::default();
        let mut held = vec![Vec::new(); sentences.len()];
        for submission in shortest_first {
            held[submission] = known.find_or_add(&sentences[submission]);
        }
        Self { held, count: known.lengths.len(), holders }
    }

    pub fn has_shared_sentences(&self) -> bool {
        self.holders.windows(2).any(|pair| pair[0].0 == pair[1].0)
    }

    /// Whether enough is left to compare if the submissions are these annotators'.
    pub fn are_compared_among(&self, annotators: &[usize]) -> bool {
        let (mut shared, mut compared) = (0.0, 0.0);
        for holders in self.holders.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
            shared += 1.0;
            if holders.iter().any(|holder| annotators[holder.1] != annotators[holders[0].1]) {
                compared += 1.0;
            }
        }
        compared >= shared * LEAST_SHARE_COMPARED
    }

    /// How many groups of two or more these annotators form, where no two groups share a text.
    pub fn separate_groups(&self, annotators: &[usize]) -> usize {
        let by_text = self.submissions_by_text();
        let mut texts_by_annotator: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (&annotator, held) in annotators.iter().zip(&self.held) {
            texts_by_annotator.entry(annotator).or_default().extend(held);
        }
        let (mut groups, mut is_seen) = (0, vec![false; self.count]);
        for first in 0..self.count {
            let (mut waiting, mut members) = (vec![first], 0);
            while let Some(text) = waiting.pop() {
                if std::mem::replace(&mut is_seen[text], true) {
                    continue;
                }
                for &submission in &by_text[text] {
                    if let Some(texts) = texts_by_annotator.remove(&annotators[submission]) {
                        members += 1;
                        waiting.extend(texts);
                    }
                }
            }
            groups += usize::from(members > 1);
        }
        groups
    }

    /// For each text, the submissions that hold it.
    pub fn submissions_by_text(&self) -> Vec<Vec<usize>> {
        let mut submissions = vec![Vec::new(); self.count];
        for (submission, texts) in self.held.iter().enumerate() {
            for &text in texts {
                submissions[text].push(submission);
            }
        }
        submissions
    }
}

#[derive(Default)]
struct KnownTexts {
    text_of_sentence: FxHashMap<u64, usize>,
    /// In sentences.
    lengths: Vec<usize>,
}

impl KnownTexts {
    /// The texts of which most is among `sentences`. Those of no text make a new one, unless they
    /// are the lesser part: two versions of a text differ in some sentences.
    fn find_or_add(&mut self, sentences: &[u64]) -> Vec<usize> {
        let mut found: FxHashMap<usize, usize> = FxHashMap::default();
        let mut unknown = Vec::new();
        for sentence in sentences {
            match self.text_of_sentence.get(sentence) {
                Some(&text) => *found.entry(text).or_default() += 1,
                None => unknown.push(*sentence),
            }
        }
        found.retain(|&text, found| *found * 2 > self.lengths[text]);
        let mut held: Vec<usize> = found.into_keys().collect();
        if held.is_empty() || unknown.len() * 2 > sentences.len() {
            let text = self.lengths.len();
            self.lengths.push(unknown.len());
            self.text_of_sentence.extend(unknown.into_iter().map(|sentence| (sentence, text)));
            held.push(text);
        }
        held.sort_unstable_by_key(|&text| (std::cmp::Reverse(self.lengths[text]), text));
        held
    }
}
