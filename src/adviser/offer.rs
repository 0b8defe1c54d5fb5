//! The possible answers at a site, and what each source of opinion says of them.

use crate::adjudication::{Choice, Site};
use crate::corpus::Label;
use crate::crowd::OPINION_COUNT;

/// Opinions are kept in whole numbers of this unit, since a large corpus has millions.
const UNIT: f32 = 1.0 / 1024.0;
/// The probability that an opinion leaves to all the answers that it rules out.
const LEFT_TO_THE_REST: f32 = 0.1;
const FEWEST_OF_THE_REST: usize = 10;
/// A less likely answer is not worth the memory that an offer of its own takes.
const LEAST_PROBABILITY_OF_AN_OFFER: f32 = 0.01;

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

/// How much each opinion counts before any decision. The merged votes count once.
pub type FirstWeights = [f32; OPINION_COUNT];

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

    /// The logarithm of its weight before any decision.
    pub fn first_score(&self, weights: &FirstWeights) -> f32 {
        Opinion::ALL
            .into_iter()
            .zip(weights)
            .map(|(opinion, weight)| weight * self.opinion(opinion))
            .sum()
    }

    /// Gives it at least these odds against an offer with the first score `of_rival`.
    pub fn raise_to_odds(&mut self, odds: f32, of_rival: f32, weights: &FirstWeights) {
        let shortfall = (of_rival + odds.ln() - self.first_score(weights)).max(0.0);
        self.set(Opinion::MergedVotes, self.opinion(Opinion::MergedVotes) + shortfall);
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
}

#[derive(Debug, Clone)]
pub struct Item {
    pub site: Site,
    /// On a layer of tags, the merged labels of the words before and after it.
    pub beside: [Option<Label>; 2],
    /// The first is the answer of the merged votes.
    pub offers: Vec<Offer>,
}

impl Item {
    pub fn merged_label(&self) -> Option<Label> {
        self.offers.first()?.choice.as_ref()?.labels().next()
    }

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

    /// Notes that a source finds `choice` so likely.
    pub fn hear(&mut self, opinion: Opinion, choice: &Choice, probability: f32, floor: Floor) {
        let is_on_offer = self.offers.iter().any(|offer| offer.choice.as_ref() == Some(choice));
        if is_on_offer || probability >= LEAST_PROBABILITY_OF_AN_OFFER {
            self.offer_of(choice).set(opinion, floor.opinion(probability));
        }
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
