//! Whether two projects hold the same work of annotators, so that a site means the same in both.

use rayon::prelude::*;

use crate::adjudication::carry_over::match_sentences;
use crate::corpus::{Annotation, Corpus, LayerId, Sentence, SentenceId, Span, Tokenisation};

/// The first sentence of `own` in which the words or the labels differ. Annotators' names, their
/// order and a layer that only one project has make no difference.
pub fn first_difference(own: &Corpus, other: &Corpus) -> Option<SentenceId> {
    let (own_in_use, other_in_use) = (own.layers_in_use(), other.layers_in_use());
    let (mut own_layers, mut other_layers) = (Vec::new(), Vec::new());
    for layer in own_in_use {
        if let Some(same) = other.layers.with_name(&own.layers[layer].name)
            && other_in_use.contains(&same)
        {
            own_layers.push(layer);
            other_layers.push(same);
        }
    }
    let differ = |(one, another): (&Sentence, &Sentence)| {
        one.forms != another.forms
            || !versions(one).eq(versions(another))
            || votes(own, one, &own_layers) != votes(other, another, &other_layers)
    };
    let place = own.sentences.par_iter().zip(&other.sentences).position_first(differ);
    let shared = own.sentences.len().min(other.sentences.len());
    match place {
        None if own.sentences.len() == other.sentences.len() => None,
        _ => Some(SentenceId(place.unwrap_or(shared) as u32)),
    }
}

/// Corrections and further batches leave most of the smaller corpus as it was.
pub fn have_texts_in_common(own: &Corpus, other: &Corpus) -> bool {
    let shared = match_sentences(other, own).iter().flatten().count();
    2 * shared >= own.sentences.len().min(other.sentences.len())
}

fn versions(sentence: &Sentence) -> impl Iterator<Item = Vec<&[u16]>> {
    sentence.tokenisations.iter().map(|version: &Tokenisation| version.sentences().collect())
}

/// One annotator's heads, labels and spans in a sentence, by name.
type Vote<'a> = (Vec<Option<u16>>, Vec<Option<&'a str>>, Vec<(usize, u16, u16, &'a str)>);

fn votes<'a>(corpus: &'a Corpus, sentence: &Sentence, layers: &[LayerId]) -> Vec<Vote<'a>> {
    let vote = |own: &Annotation| {
        let heads = (0..sentence.len()).map(|token| Some(own.labels.head(token)?.0)).collect();
        let (mut labels, mut spans) = (Vec::new(), Vec::new());
        for (nth, &layer) in layers.iter().enumerate() {
            let name = |label| corpus.labels(layer).name(label);
            labels
                .extend((0..sentence.len()).map(|token| own.labels.label(token, layer).map(name)));
            let column = own.labels.spans(layer);
            for &Span { tokens, label } in column.iter().flat_map(|column| column.spans()) {
                spans.push((nth, tokens.start, tokens.end, name(label)));
            }
        }
        spans.sort_unstable();
        (heads, labels, spans)
    };
    let mut votes: Vec<Vote> = sentence.annotations.iter().map(vote).collect();
    votes.sort_unstable();
    votes
}
