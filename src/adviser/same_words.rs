//! How the same words came out elsewhere in the project, and in the reference.

use rustc_hash::FxHashMap;

use super::material::Examples;
use super::offer::{Floor, Item, Opinion};
use super::runs::{Run, WordsOfCorpus, labelled_in};
use crate::adjudication::{Adjudication, Choice};
use crate::corpus::{Corpus, Label, LayerKind, Span};

/// A label that the word has so often elsewhere is an answer, though nobody gave it here.
const SHARE_FOR_AN_OFFER: f32 = 0.3;
/// Longer runs are not looked for where nobody marked them.
const LONGEST_RUN_SOUGHT: usize = 5;

#[derive(Default)]
struct Uses {
    times: f32,
    labels: FxHashMap<Label, f32>,
}

/// By the hash of the words.
#[derive(Default)]
struct Usage(FxHashMap<u32, Uses>);

impl Usage {
    fn add(&mut self, words: u32, label: Label, weight: f32) {
        let uses = self.0.entry(words).or_default();
        uses.times += weight;
        *uses.labels.entry(label).or_default() += weight;
    }

    /// From now on `times` also counts the places where the words are in no span.
    fn count_unmarked(&mut self, corpus: &Corpus) {
        let (mut words, mut found) = (WordsOfCorpus::new(corpus), FxHashMap::<u32, f32>::default());
        for (id, sentence) in corpus.iter() {
            for start in 0..sentence.len() {
                for end in start + 1..=sentence.len().min(start + LONGEST_RUN_SOUGHT) {
                    let hash = words.of(id).hash_of_words(start..end);
                    if self.0.contains_key(&hash) {
                        *found.entry(hash).or_default() += 1.0;
                    }
                }
            }
        }
        for (hash, uses) in &mut self.0 {
            uses.times = found.get(hash).copied().unwrap_or(uses.times.ceil());
        }
    }

    /// How often the words occur, and how often with the label.
    fn times(&self, words: u32, label: Label) -> (f32, f32) {
        let Some(uses) = self.0.get(&words) else { return (0.0, 0.0) };
        (uses.times, uses.labels.get(&label).copied().unwrap_or(0.0))
    }
}

pub fn add(state: &Adjudication, items: &mut [Item], floor: Floor, examples: Option<&Examples>) {
    let Some(kind) = items.first().map(|item| state.layers()[item.site.layer].kind) else { return };
    let believed_at = |item: &Item| {
        let mut believed = Vec::new();
        for (choice, probability) in item.beliefs(floor) {
            believed.extend(
                labelled_in(state, item.site, choice).into_iter().map(|span| (span, probability)),
            );
        }
        believed
    };
    let (mut in_project, mut words) = (Usage::default(), WordsOfCorpus::new(&state.corpus));
    for item in &*items {
        for (span, probability) in believed_at(item) {
            let hash = words.of(item.site.sentence).hash_of_words(span.tokens.indices());
            in_project.add(hash, span.label, probability);
        }
    }
    let mut usages = vec![(Opinion::SameWords, in_project, &state.corpus)];
    if let Some(examples) = examples {
        let (mut usage, mut words) = (Usage::default(), WordsOfCorpus::new(&examples.texts.corpus));
        for (&Run { sentence, tokens }, &label) in examples.runs.iter().zip(&examples.labels) {
            usage.add(words.of(sentence).hash_of_words(tokens.indices()), label, 1.0);
        }
        usages.push((Opinion::SameWordsInReference, usage, &examples.texts.corpus));
    }

    for (opinion, mut usage, corpus) in usages {
        if kind == LayerKind::Span {
            usage.count_unmarked(corpus);
        }
        for item in &mut *items {
            let (site, words) = (item.site, words.of(item.site.sentence));
            let own = if opinion == Opinion::SameWords { believed_at(item) } else { Vec::new() };
            let times_elsewhere = |span: &Span| {
                let (all, labelled) =
                    usage.times(words.hash_of_words(span.tokens.indices()), span.label);
                let here: f32 =
                    own.iter().filter(|(other, _)| other == span).map(|(_, weight)| weight).sum();
                let all = (all - f32::from(!own.is_empty())).max(0.0);
                (all, (labelled - here).clamp(0.0, all))
            };
            if kind == LayerKind::Span {
                let log_odds = |(all, labelled): (f32, f32)| {
                    ((labelled + 0.5) / (all - labelled + 0.5)).ln().clamp(-3.0, 3.0)
                };
                item.set_scores(opinion, |choice| {
                    choice.spans().iter().map(times_elsewhere).map(log_odds).sum()
                });
                continue;
            }
            let tokens = state.shown_tokens(site);
            let share = |label| {
                let (all, labelled) = times_elsewhere(&Span { tokens, label });
                labelled / (all + 1.0)
            };
            if kind != LayerKind::Arc
                && let Some(uses) = usage.0.get(&words.hash_of_words(tokens.indices()))
            {
                for &label in
                    uses.labels.keys().filter(|&&label| share(label) >= SHARE_FOR_AN_OFFER)
                {
                    item.offer_of(&Choice::Label(label));
                }
            }
            for offer in &mut item.offers {
                let label = offer.choice.as_ref().and_then(Choice::label);
                offer.set(opinion, floor.opinion(label.map_or(0.0, share)));
            }
        }
    }
}
