//! Three ways of learning from simulated annotators, as those get noisier.

use anyhow::Result;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::sweep::{Estimate, Sweep, SweepLine, Tweets, for_each_setting_and_seed};
use crate::control::Control;
use crate::corpus::Label;
use crate::experiment::built_in_confusion;
use crate::experiment::stats::mean;
use crate::learn::tagger::{Settings, Trainer};
use crate::learn::{Shares, VoteCosts};

const ANNOTATORS: usize = 5;
/// How often an annotator gives a wrong tag, in percent.
const NOISE: [f64; 7] = [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0];
/// Keeps a seed's annotators apart from its order of sentences.
const NOISE_STREAM: u64 = 0xa7 << 56;

#[derive(Clone, Copy, PartialEq)]
enum Learns {
    Unanimous,
    Majority,
    Votes,
}

const LEARNERS: [(Learns, &str); 3] = [
    (Learns::Unanimous, "unanimous only"),
    (Learns::Majority, "majority"),
    (Learns::Votes, "votes"),
];

/// For each tag, the wrong tags as often as two people confused them on 500 real tweets.
fn slips(tags: &[String]) -> Result<Vec<WeightedIndex<f64>>> {
    let confusion = built_in_confusion();
    let weight = |right: &String, wrong: &String| {
        let pair = confusion.category(right).zip(confusion.category(wrong));
        // A pair that those people never confused is rare, not impossible.
        if right == wrong { 0.0 } else { 1.0 + pair.map_or(0.0, |(a, b)| confusion.tokens(a, b)) }
    };
    let row = |right| Ok(WeightedIndex::new(tags.iter().map(|wrong| weight(right, wrong)))?);
    tags.iter().map(row).collect()
}

fn simulate(tweets: &Tweets, slips: &[WeightedIndex<f64>], noise: f64, seed: u64) -> Shares {
    let mut rng = Pcg64Mcg::seed_from_u64(seed ^ NOISE_STREAM);
    let mut shares = Shares::default();
    for &tag in &tweets.tags {
        let mut votes = Vec::new();
        for right in std::iter::repeat_n(tag, ANNOTATORS).flatten() {
            let wrong = Label::from_index(slips[right.index()].sample(&mut rng));
            let slips = rng.random::<f64>() < noise / 100.0;
            votes.push((if slips { wrong } else { right }, None));
        }
        shares.push_votes(&votes);
    }
    shares.break_ties(tweets.data.tags());
    shares
}

/// A token that is left with one vote is learnt as the baseline learns it.
fn kept(shares: &Shares, learns: Learns) -> Shares {
    if learns == Learns::Votes {
        return shares.clone();
    }
    let mut kept = Shares::default();
    for token in 0..shares.token_count() {
        match shares.majority(token) {
            Some(majority) if learns == Learns::Majority || !shares.is_disputed(token) => {
                kept.push_votes(&[(majority.label, None)]);
            }
            _ => kept.push_votes(&[]),
        }
    }
    kept
}

/// Five simulated annotators tag the training tweets, anew for each seed. Changes are from the
/// majority's learner at the same noise. The test tweets keep their own tags.
pub fn add_noise(seeds: usize, control: &Control) -> Result<Sweep> {
    let tweets = Tweets::load()?;
    let slips = slips(tweets.data.tags())?;
    let runs = for_each_setting_and_seed(&NOISE, seeds, control, |noise, seed| {
        let votes = simulate(&tweets, &slips, noise, seed);
        let run = |&(learns, _): &(Learns, &str)| {
            let shares = kept(&votes, learns);
            let costs = VoteCosts::new(&shares, tweets.data.tags().len());
            let trainer =
                Trainer::by_votes(tweets.data.clone(), &Settings::default(), &costs, seed);
            let learnt = shares.iter().filter(|own| !own.is_empty()).count();
            Ok((tweets.errors_of(trainer, control)?.len() as f64, learnt as f64))
        };
        LEARNERS.iter().map(run).collect::<Result<Vec<_>>>()
    })?;
    let errors = |by_seed: &[Vec<(f64, f64)>], learns: Learns| -> Vec<f64> {
        by_seed.iter().map(|run| run[learns as usize].0).collect()
    };
    let line = |(learns, name): (Learns, &str)| SweepLine {
        name: name.to_owned(),
        errors: runs.iter().map(|by_seed| Estimate::of(&errors(by_seed, learns))).collect(),
        changes: (runs.iter())
            .map(|it| Estimate::of_change(&errors(it, learns), &errors(it, Learns::Majority)))
            .collect(),
        tokens_learnt: runs
            .iter()
            .map(|it| mean(it.iter().map(|run| run[learns as usize].1)))
            .collect(),
    };
    let (settings, lines) = (NOISE.to_vec(), LEARNERS.map(line).to_vec());
    Ok(Sweep { settings, lines, test_tokens: tweets.test_tokens(), seeds })
}
