//! The possible answers at a site, and what each source of opinion says of them.

use crate::adjudication::{Choice, Site};
use crate::crowd::OPINION_COUNT;

/// Opinions are kept in whole numbers of this unit, since a large corpus has millions.
const UNIT: f32 = 1.0 / 1024.0;
/// The probability that an opinion leaves to all the answers that it rules out.
const LEFT_TO_THE_REST: f32 = 0.1;
const FEWEST_OF_THE_REST: usize = 10;

/// Each is the logarithm of a weight, and 0 where its source says nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Opinion {
    MergedVotes,
    /// This and the next are mergers that decisions may show to be better than the usual one.
    VotesByMatrices,
    VotesBySubtypes,
    VoteShares,
    /// A model of the project's other texts, on the label.
    Words,
    /// The same, on a span's edges or an arc's head.
    WordsOnStructure,
    /// How the same words came out elsewhere in the project.
    SameWords,
    Reference,
    ReferenceOnStructure,
    SameWordsInReference,
    /// The models among the project's sources.
    Models,
}

impl Opinion {
    pub const ALL: [Self; OPINION_COUNT] = [
        Self::MergedVotes,
        Self::VotesByMatrices,
        Self::VotesBySubtypes,
        Self::VoteShares,
        Self::Words,
        Self::WordsOnStructure,
        Self::SameWords,
        Self::Reference,
        Self::ReferenceOnStructure,
        Self::SameWordsInReference,
        Self::Models,
    ];
}

#[derive(Debug, Clone, Default)]
pub struct Offer {
    /// `None` stands for every answer that is not on offer.
    pub choice: Option<Choice>,
    opinions: [i16; OPINION_COUNT],
}

impl Offer {
    pub fn of(choice: Choice) -> Self {
        Self { choice: Some(choice), ..Self::default() }
    }

    pub fn opinion(&self, opinion: Opinion) -> f32 {
        f32::from(self.opinions[opinion as usize]) * UNIT
    }

    pub fn set(&mut self, opinion: Opinion, value: f32) {
        self.opinions[opinion as usize] = (value / UNIT).round() as i16;
    }

    /// Gives it at least these odds, by the merged votes, against an offer with the opinion `of_rival`.
    pub fn raise_to_odds(&mut self, odds: f32, of_rival: f32) {
        self.set(
            Opinion::MergedVotes,
            self.opinion(Opinion::MergedVotes).max(of_rival + odds.ln()),
        );
    }
}

/// Turns a probability into an opinion, such that no answer is ever ruled out.
#[derive(Debug, Clone, Copy)]
pub struct Floor(f32);

impl Floor {
    pub fn among(answer_count: usize) -> Self {
        Self(LEFT_TO_THE_REST / answer_count.max(FEWEST_OF_THE_REST) as f32)
    }

    pub fn opinion(self, probability: f32) -> f32 {
        (probability / self.0).ln_1p()
    }

    pub fn probability(self, opinion: f32) -> f32 {
        opinion.exp_m1() * self.0
    }

    /// Whether an answer is worth an offer of its own.
    pub fn is_passed_by(self, probability: f32) -> bool {
        probability >= self.0
    }
}

#[derive(Debug, Clone)]
pub struct Item {
    pub site: Site,
    /// The first is the answer of the merged votes.
    pub offers: Vec<Offer>,
}

impl Item {
    /// It is added if it is not on offer yet.
    pub fn offer_of(&mut self, choice: &Choice) -> &mut Offer {
        let known = self.offers.iter().position(|offer| offer.choice.as_ref() == Some(choice));
        let index = known.unwrap_or_else(|| {
            self.offers.reserve_exact(1);
            self.offers.push(Offer::of(choice.clone()));
            self.offers.len() - 1
        });
        &mut self.offers[index]
    }

    /// Each answer with its probability by the merged votes.
    pub fn beliefs(&self, floor: Floor) -> impl Iterator<Item = (&Choice, f32)> {
        self.offers.iter().filter_map(move |offer| {
            Some((offer.choice.as_ref()?, floor.probability(offer.opinion(Opinion::MergedVotes))))
        })
    }

    /// Sets `opinion` to how far each offer's score is under the best one's.
    pub fn set_scores(&mut self, opinion: Opinion, score_of: impl Fn(&Choice) -> f32) {
        const LOWEST: f32 = -8.0;
        let scores: Vec<Option<f32>> =
            self.offers.iter().map(|offer| offer.choice.as_ref().map(&score_of)).collect();
        let highest = scores.iter().flatten().copied().fold(f32::MIN, f32::max);
        for (offer, score) in self.offers.iter_mut().zip(scores) {
            offer.set(opinion, score.map_or(0.0, |score| (score - highest).max(LOWEST)));
        }
    }
}
