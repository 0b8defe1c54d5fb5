//! What only spans need: other labels for the same words, and opinions on their edges.

use itertools::Itertools;

use super::material::{Examples, Material};
use super::offer::{Floor, Item, Opinion};
use super::runs::Run;
use crate::adjudication::{Adjudication, Choice, candidates};
use crate::control::{Cancelled, Control};
use crate::corpus::{Label, Span, TokenRange, Unit};
use crate::crowd::{TextModel, normalise};

/// With more labels, a span is offered only with those that someone gave in its cluster.
const MAX_LABELS_TO_TRY: usize = 8;
const LONE_SPANS_TO_RELABEL: usize = 2;
/// Outside a span, at its start, and further in.
const PLACES: usize = 3;

/// Annotators may all be wrong about the label, or about there being a span. Between two who
/// differ, though, the choice is between their versions.
pub fn offer_other_labels(state: &Adjudication, items: &mut [Item], floor: Floor) {
    for item in items {
        let voted = candidates(&state.corpus, item.site);
        if voted.len() == 2 && voted[0].all_votes == 2 {
            continue;
        }
        let label_count = state.labels(item.site.layer).len();
        let labels = if label_count <= MAX_LABELS_TO_TRY {
            (0..label_count).map(Label::from_index).collect_vec()
        } else {
            voted.iter().flat_map(|it| it.choice.labels()).collect()
        };
        let lone =
            item.beliefs(floor).filter_map(|(choice, _)| choice.spans().iter().exactly_one().ok());
        for tokens in
            lone.map(|span| span.tokens).unique().take(LONE_SPANS_TO_RELABEL).collect_vec()
        {
            for &label in &labels {
                item.offer_of(&Choice::of_spans([Span { tokens, label }]));
            }
        }
        item.offer_of(&Choice::NO_SPANS);
    }
}

fn place_of(token: usize, mut spans: impl Iterator<Item = TokenRange> + Clone) -> usize {
    if spans.clone().any(|span| span.first() == token) {
        return 1;
    }
    if spans.any(|span| span.has(token)) { 2 } else { 0 }
}

fn place_in(token: usize, choice: &Choice) -> usize {
    place_of(token, choice.spans().iter().map(|span| span.tokens))
}

/// From models that tell for each word whether it is outside a span, starts one, or goes on with one.
pub fn add_on_edges(
    items: &mut [Item],
    floor: Floor,
    material: &Material,
    examples: Option<&Examples>,
    control: &Control,
) -> Result<(), Cancelled> {
    let (mut words, mut beliefs) = (Vec::new(), Vec::new());
    for items in items.chunk_by(|one, next| one.site.sentence == next.site.sentence) {
        let sentence = items[0].site.sentence;
        let length = material.project.corpus.sentence(sentence).len();
        // The words just outside the clusters show where spans end.
        let near = |item: &Item| {
            item.site.first_token().saturating_sub(1)..length.min(item.site.tokens().last() + 2)
        };
        for token in items.iter().flat_map(near).sorted_unstable().dedup() {
            let mut belief = [f32::EPSILON, 0.0, 0.0];
            let around = items.iter().filter(|item| item.site.tokens().has(token));
            for (choice, probability) in around.flat_map(|item| item.beliefs(floor)) {
                belief[place_in(token, choice)] += probability;
            }
            normalise(&mut belief);
            beliefs.extend(belief);
            words.push(Run { sentence, tokens: TokenRange::of_token(token) });
        }
    }
    let features = material.project.features(Unit::Token, &words);
    control.check()?;
    let by_words = TextModel::of_other_texts(&features, &beliefs, PLACES);
    let mut models = vec![(Opinion::WordsOnStructure, by_words)];
    if let Some(examples) = examples {
        let (their_words, places) = places_of_words(examples);
        let examples = (&examples.texts.features(Unit::Token, &their_words), &places[..]);
        let by_reference = TextModel::of_examples(&features, &beliefs, PLACES, examples, control)?;
        models.push((Opinion::ReferenceOnStructure, by_reference));
    }
    for (opinion, model) in models {
        for item in &mut *items {
            let (sentence, tokens) = (item.site.sentence, item.site.tokens());
            let first = words.partition_point(|it| {
                *it < Run { sentence, tokens: TokenRange::of_token(tokens.first()) }
            });
            let rows = (first..)
                .take(tokens.indices().len())
                .map(|word| model.prediction(word))
                .collect_vec();
            item.set_scores(opinion, |choice| {
                let rows = tokens.indices().zip(&rows);
                let sum: f32 =
                    rows.map(|(token, row)| floor.opinion(row[place_in(token, choice)])).sum();
                // Neighbouring words are far from independent, so a long span's would count too often.
                sum / (tokens.indices().len() as f32).sqrt()
            });
        }
    }
    Ok(())
}

/// Every word of the reference, with its place.
fn places_of_words(examples: &Examples) -> (Vec<Run>, Vec<usize>) {
    let (mut words, mut places, mut later) = (Vec::new(), Vec::new(), &examples.runs[..]);
    for (id, sentence) in examples.texts.corpus.iter() {
        let (own, rest) = later.split_at(later.partition_point(|run| run.sentence == id));
        later = rest;
        for token in 0..sentence.len() {
            words.push(Run { sentence: id, tokens: TokenRange::of_token(token) });
            places.push(place_of(token, own.iter().map(|run| run.tokens)));
        }
    }
    (words, places)
}
