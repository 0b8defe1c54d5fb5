//! What happens to each kind of error when one confusion is made dearer.

use anyhow::{Context, Result};

use super::sweep::{Estimate, Sweep, SweepLine, Tweets, for_each_setting_and_seed};
use crate::control::Control;
use crate::corpus::Label;
use crate::learn::Cost;
use crate::learn::tagger::{Settings, Trainer};

/// The first is the baseline, which the others are compared with.
const COSTS: [f64; 6] = [1.0, 1.25, 1.5, 2.0, 3.0, 4.0];

/// Raises the cost of saying `predicted` where `gold` is right. Every other error costs 1.
pub fn raise_one_cost(
    [gold, predicted]: [&str; 2],
    seeds: usize,
    control: &Control,
) -> Result<Sweep> {
    let tweets = Tweets::load()?;
    let tags = tweets.data.tags();
    let label = |name: &str| {
        let at = tags.iter().position(|tag| tag == name);
        at.map(Label::from_index).with_context(|| format!("the sample has no tag {name}"))
    };
    let (dear, reverse) = ([label(gold)?, label(predicted)?], [label(predicted)?, label(gold)?]);
    let errors = for_each_setting_and_seed(&COSTS, seeds, control, |gamma, seed| {
        let mut cost = Cost::from_fn(tags.to_vec(), |_, _| 1.0);
        cost.set(gold, predicted, gamma as f32);
        tweets.errors_of(
            Trainer::new(tweets.data.clone(), &Settings::default(), &cost, seed),
            control,
        )
    })?;
    let line = |name: String, is_counted: &dyn Fn([Label; 2]) -> bool| {
        let count =
            |of_run: &Vec<[Label; 2]>| of_run.iter().filter(|&&it| is_counted(it)).count() as f64;
        let counts: Vec<Vec<_>> =
            errors.iter().map(|runs| runs.iter().map(count).collect()).collect();
        SweepLine {
            name,
            errors: counts.iter().map(|by_seed| Estimate::of(by_seed)).collect(),
            changes: counts
                .iter()
                .map(|by_seed| Estimate::of_change(by_seed, &counts[0]))
                .collect(),
            tokens_learnt: Vec::new(),
        }
    };
    let lines = vec![
        line(format!("{gold} taken for {predicted}"), &|error| error == dear),
        line("all others".to_owned(), &|error| error != dear),
        line(format!("of those, {predicted} taken for {gold}"), &|error| error == reverse),
        line("all errors".to_owned(), &|_| true),
    ];
    Ok(Sweep { settings: COSTS.to_vec(), lines, test_tokens: tweets.test_tokens(), seeds })
}
