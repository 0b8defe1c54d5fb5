//! Which label the words speak for, as learnt from the project's other texts and from the reference.

use itertools::Itertools;
use rayon::prelude::*;

use super::material::{Examples, Material};
use super::offer::{Floor, Item, Opinion};
use super::runs::{Run, labelled_in};
use crate::adjudication::{Adjudication, Choice};
use crate::control::{Cancelled, Control};
use crate::corpus::{Label, LayerKind, Span};
use crate::crowd::{TextModel, normalise};

/// Keeps a run that nobody believes in from having no label at all.
const LEAST_BELIEF: f32 = 1e-3;

pub fn add(
    state: &Adjudication,
    items: &mut [Item],
    floor: Floor,
    material: &Material,
    examples: Option<&Examples>,
    control: &Control,
) -> Result<(), Cancelled> {
    let Some(layer) = items.first().map(|item| item.site.layer) else { return Ok(()) };
    let (kind, classes) = (state.layers()[layer].kind, state.labels(layer).len());
    let mut believed = Vec::new();
    for item in &*items {
        for (choice, probability) in item.beliefs(floor) {
            for Span { tokens, label } in labelled_in(state, item.site, choice) {
                believed.push((Run { sentence: item.site.sentence, tokens }, label, probability));
            }
        }
    }
    let runs = believed.iter().map(|&(run, ..)| run).sorted_unstable().dedup().collect_vec();
    if runs.is_empty() {
        return Ok(());
    }
    let row_of = |run: Run| runs.binary_search(&run).unwrap_or(0);
    let mut beliefs = vec![0.0; runs.len() * classes];
    for (run, label, probability) in believed {
        beliefs[row_of(run) * classes + label.index()] +=
            probability + LEAST_BELIEF / classes as f32;
    }
    beliefs.chunks_exact_mut(classes).for_each(normalise);

    let features = material.project.features(kind.unit(), &runs);
    control.check()?;
    let mut models =
        vec![(Opinion::Words, TextModel::of_other_texts(&features, &beliefs, classes))];
    if let Some(Examples { texts, runs, labels }) = examples {
        let labels = labels.iter().map(|label| label.index()).collect_vec();
        let examples = (&texts.features(kind.unit(), runs), &labels[..]);
        let by_reference = TextModel::of_examples(&features, &beliefs, classes, examples, control)?;
        models.push((Opinion::Reference, by_reference));
    }
    drop(beliefs);
    for (opinion, model) in models {
        control.check()?;
        items.par_iter_mut().for_each(|item| {
            let sentence = item.site.sentence;
            let predicted = |tokens| model.prediction(row_of(Run { sentence, tokens }));
            if kind == LayerKind::Span {
                item.set_scores(opinion, |choice| {
                    choice
                        .spans()
                        .iter()
                        .map(|it| shortfall(&predicted(it.tokens), it.label, floor))
                        .sum()
                });
                return;
            }
            for (class, probability) in
                predicted(state.shown_tokens(item.site)).into_iter().enumerate()
            {
                item.hear(opinion, &Choice::Label(Label::from_index(class)), probability, floor);
            }
        });
    }
    Ok(())
}

/// A label is set against the likeliest, so that having a span costs nothing.
fn shortfall(probabilities: &[f32], label: Label, floor: Floor) -> f32 {
    let highest = probabilities.iter().copied().fold(0.0, f32::max);
    floor.opinion(probabilities[label.index()]) - floor.opinion(highest)
}
