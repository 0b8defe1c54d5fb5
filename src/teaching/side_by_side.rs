//! The real baseline and weighted learners, stepped side by side.

use anyhow::{Result, bail};

use crate::control::Control;
use crate::experiment::{Experiment, Loss, Stepper};
use crate::learn::{parser, tagger};

/// A search for an error gives up after this many steps, so that it always feels instant.
const MAX_SEARCHED: usize = 400;
const SEARCHES_FOR_FIRST_EXAMPLE: usize = 3;

/// What the baseline did, then what the weighted learner did, with the same sentence.
#[derive(Debug, Clone)]
pub enum Steps {
    Tagger(Box<[tagger::TaggerStep; 2]>),
    Parser(Box<[parser::ParserStep; 2]>),
}

/// The weighted tagger's errors on words that the baseline gets wrong too, or skips as disputed.
/// On these the two learners can be compared.
fn comparable_mistakes(
    [baseline, weighted]: &[tagger::TaggerStep; 2],
) -> impl Iterator<Item = &tagger::WrongTag> {
    weighted.mistakes.iter().filter(|own| {
        baseline.gold[own.token].is_none()
            || baseline.mistakes.iter().any(|other| other.token == own.token)
    })
}

impl Steps {
    fn has_discount_below(&self, limit: f32) -> bool {
        let Self::Tagger(both) = self else {
            return self.gammas().iter().any(|&gamma| gamma < limit);
        };
        comparable_mistakes(both).any(|mistake| mistake.gamma < limit)
    }
    /// The γ of each update that the weighted learner made.
    fn gammas(&self) -> Vec<f32> {
        match self {
            Self::Tagger(both) => both[1].mistakes.iter().map(|mistake| mistake.gamma).collect(),
            Self::Parser(both) => both[1].update.iter().map(|update| update.gamma).collect(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stride {
    One,
    /// To the weighted learner's next update.
    ToError,
    /// To its next update that is clearly smaller than the baseline's would be.
    ToDiscount,
    Hundred,
}

pub struct SideBySide {
    learners: [Stepper; 2],
    pub last: Option<Steps>,
    pub taken: usize,
    /// The last stride looked for something and did not find it.
    pub gave_up: bool,
}

impl SideBySide {
    pub fn new(experiment: &Experiment) -> Result<Self> {
        let Some(weighted) = experiment.plan().first_weighted() else {
            bail!("choose a weighted loss")
        };
        let learners = [experiment.stepper(Loss::Baseline)?, experiment.stepper(weighted)?];
        Ok(Self { learners, last: None, taken: 0, gave_up: false })
    }

    /// Goes past the first sentences, where every word is an error, to an error that is discounted.
    pub fn go_to_first_example(&mut self, control: &Control) -> Result<()> {
        self.advance(Stride::Hundred);
        for _ in 0..SEARCHES_FOR_FIRST_EXAMPLE {
            control.check()?;
            self.advance(Stride::ToDiscount);
            if !self.gave_up {
                return Ok(());
            }
        }
        // With every γ at 1 there is no such error, so any will do.
        self.advance(Stride::ToError);
        Ok(())
    }

    /// The word whose error the weighted tagger discounts most, or else any with an error.
    pub fn most_telling_word(&self) -> usize {
        let Some(Steps::Tagger(both)) = &self.last else { return 0 };
        let [baseline, weighted] = &**both;
        let cheapest = comparable_mistakes(both).min_by(|a, b| a.gamma.total_cmp(&b.gamma));
        cheapest
            .or(weighted.mistakes.first())
            .or(baseline.mistakes.first())
            .map_or(0, |mistake| mistake.token)
    }

    pub fn advance(&mut self, stride: Stride) {
        // A parser's γ stays much closer to 1.
        let clearly_less = if matches!(self.learners[0], Stepper::Parser(_)) { 0.97 } else { 0.85 };
        for taken in 1..=MAX_SEARCHED {
            self.step();
            let gammas = self.last.as_ref().map(Steps::gammas).unwrap_or_default();
            let has_arrived = match stride {
                Stride::One => true,
                Stride::ToError => !gammas.is_empty(),
                Stride::ToDiscount => {
                    self.last.as_ref().is_some_and(|steps| steps.has_discount_below(clearly_less))
                }
                Stride::Hundred => taken == 100,
            };
            if has_arrived {
                self.gave_up = false;
                return;
            }
        }
        self.gave_up = true;
    }

    fn step(&mut self) {
        self.taken += 1;
        self.last = match &mut self.learners {
            [Stepper::Tagger(a), Stepper::Tagger(b)] => {
                a.step().zip(b.step()).map(|both| Steps::Tagger(Box::new(both.into())))
            }
            [Stepper::Parser(a), Stepper::Parser(b)] => {
                a.step().zip(b.step()).map(|both| Steps::Parser(Box::new(both.into())))
            }
            _ => None,
        };
    }
}
