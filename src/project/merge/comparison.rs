//! Whether two projects hold the same work of annotators, so that a site means the same in both.

use rayon::prelude::*;

use crate::adjudication::carry_over::{Continuation, continuations, match_sentences};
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
        !has_same_text(one, another)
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

/// Where one has cut a running text for a decision's sake, they differ though the files are the same.
pub fn have_same_tokens(own: &Corpus, other: &Corpus) -> bool {
    own.sentences.iter().map(|it| &it.forms).eq(other.sentences.iter().map(|it| &it.forms))
}

fn has_same_text(one: &Sentence, other: &Sentence) -> bool {
    match (one.known_text(), &other.written) {
        (Some(written), Some(another)) => written.text == another.text,
        _ => one.forms == other.forms,
    }
}

/// Corrections and further batches leave most of the smaller corpus as it was.
pub fn have_texts_in_common(own: &Corpus, other: &Corpus) -> bool {
    let is_sure = |found: &&Continuation| found.successor.is_sure;
    let unchanged = match_sentences(other, own);
    // The pieces of a long text may have shifted.
    let is_piece = |id: SentenceId| {
        other.sentences[id.index()..].iter().take(2).any(Sentence::continues_previous)
    };
    let pieces = continuations(other, own, |id| unchanged[id.index()].is_none() && is_piece(id));
    let is_shared = |(same, found): &(&Option<_>, &Option<_>)| {
        same.is_some() || found.as_ref().filter(is_sure).is_some()
    };
    let shared = unchanged.iter().zip(&pieces).filter(is_shared).count();
    2 * shared >= own.sentences.len().min(other.sentences.len())
}

fn versions(sentence: &Sentence) -> impl Iterator<Item = Vec<&[u16]>> {
    sentence.tokenisations.iter().map(|version: &Tokenisation| version.sentences().collect())
}

/// One annotator's heads by token, labels by layer and token, and spans by layer and place.
type Vote<'a> =
    (Vec<(usize, u16)>, Vec<(usize, usize, &'a str)>, Vec<(usize, usize, usize, &'a str)>);

fn votes<'a>(corpus: &'a Corpus, sentence: &Sentence, layers: &[LayerId]) -> Vec<Vote<'a>> {
    let vote = |own: &Annotation| {
        let tokens = 0..sentence.len();
        let heads = tokens.clone().filter_map(|at| Some((at, own.labels.head(at)?.0))).collect();
        let (mut labels, mut spans) = (Vec::new(), Vec::new());
        for (nth, &layer) in layers.iter().enumerate() {
            let name = |label| corpus.labels(layer).name(label);
            labels.extend(
                tokens.clone().filter_map(|at| Some((nth, at, name(own.labels.label(at, layer)?)))),
            );
            let column = own.labels.spans(layer);
            for &Span { tokens, label } in column.iter().flat_map(|column| column.spans()) {
                let place =
                    sentence.written.as_ref().map_or(tokens.indices(), |it| it.bytes_of(tokens));
                spans.push((nth, place.start, place.end, name(label)));
            }
        }
        spans.sort_unstable();
        (heads, labels, spans)
    };
    let mut votes: Vec<Vote> = sentence.annotations.iter().map(vote).collect();
    votes.sort_unstable();
    votes
}
