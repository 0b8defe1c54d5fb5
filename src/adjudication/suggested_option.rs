//! Which option of a group the annotators' own work speaks for.

use super::candidates::candidates;
use super::groups::{self, Group};
use super::lexicon::Lexicon;
use crate::corpus::Corpus;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grounds {
    /// Over all members it has the most votes.
    Votes,
    /// The votes are even, and it is what annotators most often agreed on for these words.
    AgreedElsewhere,
    /// Nothing tells it from another option.
    Tie,
}

/// An index into the group's options.
pub fn of(corpus: &Corpus, lexicon: &Lexicon, group: &Group) -> (usize, Grounds) {
    let mut support = vec![(0usize, 0u64); group.options.len()];
    for &site in &group.members {
        let (offered, agreed) = (candidates(corpus, site), lexicon.agreed(corpus, site));
        for ((votes, agreed_uses), choice) in support.iter_mut().zip(groups::choices(corpus, site))
        {
            let candidate = offered.iter().find(|candidate| candidate.choice == choice);
            *votes += candidate.map_or(0, |candidate| candidate.annotators.len());
            let uses = agreed.iter().find(|(label, _)| Some(*label) == choice.label());
            *agreed_uses += uses.map_or(0, |&(_, times)| u64::from(times));
        }
    }
    let mut ranked: Vec<usize> = (0..support.len()).collect();
    ranked.sort_by_key(|&option| std::cmp::Reverse(support[option]));
    let grounds = match ranked[..] {
        [best, next, ..] if support[best] == support[next] => Grounds::Tie,
        [best, next, ..] if support[best].0 == support[next].0 => Grounds::AgreedElsewhere,
        _ => Grounds::Votes,
    };
    (ranked.first().copied().unwrap_or(0), grounds)
}
