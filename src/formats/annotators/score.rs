//! How much a reading has to assume. The unit is one annotator.

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::owner::Owner;
use super::texts::SubmittedTexts;

/// For a text that one annotator alone hands in again. It is above 2, so that making one person of
/// two who share a text (which saves 1) loses by more than [`CLEAR_LEAD`].
const LONE_REPEAT: f64 = 2.5;
/// For each file whose annotator has another annotator's name, which few projects would allow.
const NAMESAKE: f64 = 1.0;
/// A reading is clearly better than another if it saves a whole annotator.
const CLEAR_LEAD: f64 = 1.0;

/// A reading worked out for every submission.
pub struct Scored {
    /// For each submission, its annotator, numbered in order of appearance.
    pub annotators: Vec<usize>,
    pub names: Vec<String>,
    pub documents: Vec<String>,
    pub repeats: Vec<Repeat>,
    pub score: f64,
}

/// An annotator has a text twice.
pub struct Repeat {
    pub submission: usize,
    pub earlier_submission: usize,
}

impl Scored {
    pub fn of(owners: Vec<Owner>, texts: &SubmittedTexts) -> Self {
        let mut numbers = FxHashMap::default();
        let mut bearers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        let (mut people, mut annotators, mut file_counts) = (Vec::new(), Vec::new(), Vec::new());
        for owner in &owners {
            let same_name = bearers.entry(&owner.name).or_default();
            let annotator = *numbers.entry((&owner.name, owner.namesake)).or_insert_with(|| {
                same_name.push(people.len());
                people.push(owner);
                file_counts.push(0usize);
                people.len() - 1
            });
            file_counts[annotator] += 1;
            annotators.push(annotator);
        }
        let name = |owner: &&Owner| match bearers[owner.name.as_str()].len() {
            1 => owner.name.clone(),
            _ => owner.long_name.clone(),
        };
        let names: Vec<String> = people.iter().map(name).collect();
        // Of those who share a name, the one with the most files has it by right.
        let most_files = |same_name: &Vec<usize>| same_name.iter().map(|&it| file_counts[it]).max();
        let namesake_files = owners.len() - bearers.values().filter_map(most_files).sum::<usize>();
        let score = names.len() as f64 + NAMESAKE * namesake_files as f64;
        let documents = owners.into_iter().map(|owner| owner.document).collect();
        let mut scored = Self { annotators, names, documents, repeats: Vec::new(), score };
        scored.add_repeats(texts);
        scored
    }

    pub fn is_clearly_better_than(&self, other: &Self) -> bool {
        other.score - self.score >= CLEAR_LEAD
    }

    /// A document that several annotators have twice, under the same names, is the corpus's own
    /// repeat. Those count as their mean over the texts, so that two rounds by three people score
    /// what three rounds by two people do: the files cannot tell these apart.
    fn add_repeats(&mut self, texts: &SubmittedTexts) {
        let (mut lone, mut shared) = (0, 0);
        for mut submissions in texts.submissions_by_text() {
            submissions.sort_by_key(|&it| self.annotators[it]);
            let by_annotator =
                submissions.chunk_by(|&a, &b| self.annotators[a] == self.annotators[b]);
            let repeated: Vec<&[usize]> = by_annotator.filter(|own| own.len() > 1).collect();
            let documents = |own: &[usize]| -> FxHashSet<&str> {
                own.iter().map(|&it| self.documents[it].as_str()).collect()
            };
            let holders =
                repeated.iter().flat_map(|own| documents(own)).counts_with_hasher(FxBuildHasher);
            let mut most_shared = 1;
            for own in repeated {
                let own_shared = documents(own).iter().filter(|it| holders[*it] > 1).count().max(1);
                lone += own.len() - own_shared;
                most_shared = most_shared.max(own_shared);
                let repeat =
                    |&submission: &usize| Repeat { submission, earlier_submission: own[0] };
                self.repeats.extend(own[1..].iter().map(repeat));
            }
            shared += most_shared - 1;
        }
        self.repeats.sort_by_key(|repeat| repeat.submission);
        self.repeats.dedup_by_key(|repeat| repeat.submission);
        self.score += LONE_REPEAT * lone as f64 + shared as f64 / texts.count.max(1) as f64;
    }
}
