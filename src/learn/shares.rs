//! How the annotators' votes on each token are divided.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use serde::Serialize;

use crate::corpus::{Head, Label};

/// Keeps a seed's exchange of shares apart from its order of sentences.
const EXCHANGE_STREAM: u64 = 0x5e << 56;

/// A tag, or a relation with its head.
pub type TokenVote = (Label, Option<Head>);

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Share {
    pub label: Label,
    pub head: Option<Head>,
    /// The shares of a token add up to 1.
    pub share: f32,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
struct Token {
    /// Where its shares end in the list of all.
    end: u32,
    voters: u32,
    has_majority: bool,
}

/// The shares of every token, numbered through all sentences. A token's largest comes first.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Shares {
    shares: Vec<Share>,
    tokens: Vec<Token>,
}

impl Shares {
    pub fn make_room_for(&mut self, tokens: usize) {
        self.tokens.reserve(tokens);
    }

    /// Adds a token. With no votes it has no shares.
    pub fn push_votes(&mut self, votes: &[TokenVote]) {
        // Most training data has one vote a token or none, which needs no counting.
        if votes.len() < 2 {
            self.shares.extend(votes.iter().map(|&(label, head)| Share {
                label,
                head,
                share: 1.0,
            }));
            return self.end_token(votes.len(), !votes.is_empty());
        }
        let start = self.push_counted(votes);
        let own = &mut self.shares[start..];
        own.sort_by(|a, b| b.share.total_cmp(&a.share));
        let has_majority = own.first().is_some_and(|first| first.share > 0.5);
        self.end_token(votes.len(), has_majority);
    }

    /// Adds a token whose decision shares its weight equally with the acceptable labels.
    pub fn push_decision(&mut self, decision: TokenVote, acceptable: &[Label]) {
        if acceptable.is_empty() {
            return self.push_votes(&[decision]);
        }
        let mut votes = vec![decision];
        for &label in acceptable {
            if !votes.contains(&(label, decision.1)) {
                votes.push((label, decision.1));
            }
        }
        self.push_counted(&votes);
        self.end_token(1, true);
    }

    /// Returns where the new shares start.
    fn push_counted(&mut self, votes: &[TokenVote]) -> usize {
        let start = self.shares.len();
        for &(label, head) in votes {
            match self.shares[start..].iter_mut().find(|it| (it.label, it.head) == (label, head)) {
                Some(known) => known.share += 1.0,
                None => self.shares.push(Share { label, head, share: 1.0 }),
            }
        }
        for share in &mut self.shares[start..] {
            share.share /= votes.len() as f32;
        }
        start
    }

    fn end_token(&mut self, voters: usize, has_majority: bool) {
        let (end, voters) = (self.shares.len() as u32, voters as u32);
        self.tokens.push(Token { end, voters, has_majority });
    }

    /// Of equal shares, the label with more votes in all comes first, then the earlier name and
    /// head. The order of the annotators therefore changes nothing.
    pub fn break_ties(&mut self, names: &[String]) {
        let mut totals = vec![0.0; names.len()];
        for share in &self.shares {
            totals[share.label.index()] += f64::from(share.share);
        }
        let mut start = 0;
        for token in &self.tokens {
            // A decision stays ahead of the labels that share its weight.
            let first_free = start + usize::from(token.has_majority);
            self.shares[first_free..token.end as usize].sort_by(|a, b| {
                let (a_label, b_label) = (a.label.index(), b.label.index());
                (b.share.total_cmp(&a.share))
                    .then(totals[b_label].total_cmp(&totals[a_label]))
                    .then_with(|| (&names[a_label], a.head).cmp(&(&names[b_label], b.head)))
            });
            start = token.end as usize;
        }
    }

    /// `new` has the new label for each old one.
    pub fn renumber(&mut self, new: &[Label]) {
        for share in &mut self.shares {
            share.label = new[share.label.index()];
        }
    }

    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    pub fn of(&self, token: usize) -> &[Share] {
        let start = token.checked_sub(1).map_or(0, |before| self.tokens[before].end);
        &self.shares[start as usize..self.tokens[token].end as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Share]> + Clone {
        (0..self.tokens.len()).map(|token| self.of(token))
    }

    pub fn share_of(&self, token: usize, vote: TokenVote) -> f32 {
        self.of(token).iter().find(|it| (it.label, it.head) == vote).map_or(0.0, |it| it.share)
    }

    /// The decision, or what over half of the annotators chose.
    pub fn majority(&self, token: usize) -> Option<Share> {
        if self.tokens[token].has_majority { self.of(token).first().copied() } else { None }
    }

    /// Whether its annotators differ. A decided token is not disputed, whatever is acceptable.
    pub fn is_disputed(&self, token: usize) -> bool {
        self.tokens[token].voters > 1 && self.of(token).len() > 1
    }

    /// The share of the pairs of its annotators who agree; `None` with fewer than two.
    pub fn pairwise_agreement(&self, token: usize) -> Option<f64> {
        let voters = f64::from(self.tokens[token].voters);
        if voters < 2.0 {
            return None;
        }
        let counts = self.of(token).iter().map(|it| (f64::from(it.share) * voters).round());
        Some(counts.map(|count| count * (count - 1.0)).sum::<f64>() / (voters * (voters - 1.0)))
    }
}

/// For the control: pairs each of `tokens` with one of the same class, whose shares it is to take.
/// Every token gives once and takes once.
pub(super) fn donors<Class: Ord, Token: Ord + Copy>(
    mut tokens: Vec<(Class, Token)>,
    seed: u64,
) -> Vec<(Token, Token)> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed ^ EXCHANGE_STREAM);
    // A bootstrap sample lists some sentences more than once.
    tokens.sort_unstable();
    tokens.dedup();
    let mut pairs = Vec::with_capacity(tokens.len());
    for class in tokens.chunk_by(|a, b| a.0 == b.0) {
        let mut givers: Vec<Token> = class.iter().map(|member| member.1).collect();
        givers.shuffle(&mut rng);
        pairs.extend(class.iter().map(|member| member.1).zip(givers));
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn votes(labels: &[usize]) -> Vec<TokenVote> {
        labels.iter().map(|&label| (Label::from_index(label), None)).collect()
    }

    #[test]
    fn half_of_the_votes_is_no_majority_but_a_decision_is() {
        let mut shares = Shares::default();
        shares.push_votes(&votes(&[0, 1, 1, 1, 2]));
        shares.push_votes(&votes(&[0, 0, 1, 2]));
        shares.push_decision(votes(&[2])[0], &[Label::from_index(1), Label::from_index(2)]);
        shares.push_votes(&[]);
        shares.break_ties(&["a", "b", "c"].map(String::from));
        let majority = |token| shares.majority(token).map(|it| (it.label.index(), it.share));
        assert_eq!([0, 1, 2, 3].map(majority), [Some((1, 0.6)), None, Some((2, 0.5)), None]);
        assert_eq!(shares.pairwise_agreement(0), Some(0.3));
    }

    #[test]
    fn a_tie_goes_to_the_commoner_label_whoever_voted_first() {
        for order in [[0, 1], [1, 0]] {
            let mut shares = Shares::default();
            shares.push_votes(&votes(&order));
            shares.push_votes(&votes(&[1]));
            shares.break_ties(&["a", "b"].map(String::from));
            assert_eq!(shares.of(0)[0].label.index(), 1);
        }
    }

    #[test]
    fn donors_stay_inside_their_class_and_each_gives_once() {
        let pairs = donors((0..40).chain(0..5).map(|token| (token % 3, token)).collect(), 1);
        assert!(pairs.iter().all(|(taker, giver)| taker % 3 == giver % 3));
        assert!(pairs.iter().any(|(taker, giver)| taker != giver));
        let mut givers: Vec<_> = pairs.iter().map(|pair| pair.1).collect();
        givers.sort_unstable();
        assert_eq!(givers, Vec::from_iter(0..40));
    }
}
