//! Lays the labels of gold, models and results over the annotators' corpus.
//!
//! That corpus is made without them, so that they can change none of its sentences, tokens or
//! labels. A second one is made with everyone, only to find which of their tokens is which.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::texts::spans_of;
use crate::corpus::{
    Annotation, AnnotatorId, Corpus, LabelTransfer, Layers, Others, Role, Sentence, SpanColumn,
    TokenId, TokenLabels, Tokenisation,
};
use crate::formats::base::unread;
use crate::formats::base::unread::Unread;
use crate::formats::base::words::without_zero_fraction;
use crate::formats::part::Part;

/// Leaves only the annotators' work in the parts. `roles` are by the `ids`.
pub fn take_out(parts: &mut [Part], ids: &[Vec<AnnotatorId>], roles: &[Role]) {
    let mut edges: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (part, ids) in parts.iter_mut().zip(ids) {
        let stays = |own: AnnotatorId| roles[ids[own.index()].index()] == Role::Annotator;
        part.drafts.retain_mut(|draft| {
            draft.sentence.annotations.retain(|own| stays(own.annotator));
            !draft.sentence.annotations.is_empty()
        });
        for text in part.texts.extract_if(.., |text| !stays(text.annotator)) {
            for span in text.content.layers.iter().flat_map(spans_of) {
                edges.entry(text.hash()).or_default().extend([span.bytes.start, span.bytes.end]);
            }
        }
    }
    if edges.is_empty() {
        return;
    }
    for text in parts.iter_mut().flat_map(|part| &mut part.texts) {
        text.edges_of_others = edges.get(&text.hash()).cloned().unwrap_or_default().into();
    }
}

/// `everyone` has the annotators of `corpus` under the same ids, and then the others.
pub fn laid_over(
    corpus: &Corpus,
    mut everyone: Corpus,
    roles: Vec<Role>,
    unread: &mut Vec<Unread>,
) -> Others {
    let first_other = corpus.annotators.len() as u16;
    let blank = |sentence: &Sentence| Sentence {
        forms: vec![Default::default(); sentence.len()],
        ..Sentence::default()
    };
    let mut work = Corpus {
        annotators: everyone.annotators.split_off(first_other.into()),
        layers: corpus.layers.clone(),
        sentences: corpus.sentences.iter().map(blank).collect(),
        ..Corpus::default()
    };
    spell_as_in(&corpus.layers, &mut everyone.layers);
    let transfer = LabelTransfer::new(&everyone.layers, &mut work.layers);
    let has_trees = corpus.has_trees();
    for (sentence, places) in everyone.sentences.iter().zip(places_in(corpus, &everyone)) {
        let targets = places.iter().flatten().map(|it| it.sentence).sorted().dedup().collect_vec();
        for own in sentence.annotations.iter().filter(|own| own.annotator.0 >= first_other) {
            let annotator = AnnotatorId(own.annotator.0 - first_other);
            let name = &work.annotators[annotator.index()];
            count_unread(name, &own.labels, &places, &everyone.layers, &transfer, unread);
            let mut labels = transfer.apply(&own.labels);
            if !has_trees {
                labels.take_heads();
            }
            for &id in &targets {
                let place =
                    |token: usize| Some(places[token].filter(|it| it.sentence == id)?.index());
                let (target, theirs) = (corpus.sentence(id), &mut work.sentences[id.index()]);
                let moved = moved_labels(&labels, &work.layers, target, place);
                add_annotation(theirs, Annotation { annotator, labels: moved });
                if let Some(version) = same_version(sentence, own.annotator, target, place) {
                    add_version(theirs, version, annotator);
                }
            }
        }
    }
    Others { roles, work }
}

/// With more labels at hand, another spelling may have been taken for the usual one.
fn spell_as_in(annotators: &Layers, everyone: &mut Layers) {
    let plain = |name: &str| without_zero_fraction(name).to_lowercase();
    for id in everyone.ids() {
        let layer = &mut everyone[id];
        let Some(same) = annotators.with_name(&layer.name).map(|same| &annotators[same]) else {
            continue;
        };
        if !same.kind.has_closed_label_set() {
            continue;
        }
        let known: FxHashMap<String, &String> =
            same.labels.names().iter().map(|name| (plain(name), name)).collect();
        let spelt = |name: &String| match known.get(&plain(name)) {
            Some(&known) if same.labels.get(name).is_none() => known.clone(),
            _ => name.clone(),
        };
        layer.labels = layer.labels.names().iter().map(spelt).collect::<Vec<_>>().into();
    }
}

/// A sentence or a running text as some annotators' files have it.
struct Passage {
    annotators: Vec<AnnotatorId>,
    hash: u64,
    /// Each token after its number in the sentence, or its first byte in the running text.
    tokens: Vec<(usize, TokenId)>,
}

fn passages_in(corpus: &Corpus) -> Vec<Passage> {
    let labellers = |sentence: &Sentence| {
        let labelled = sentence.annotations.iter().filter(|own| !own.labels.is_blank());
        labelled.map(|own| own.annotator).collect::<Vec<_>>()
    };
    let (mut passages, mut bytes_before) = (Vec::<Passage>::new(), 0);
    for (id, sentence) in corpus.iter() {
        let of_tokens = |annotators, tokens: Vec<usize>| Passage {
            annotators,
            hash: FxBuildHasher
                .hash_one(Vec::from_iter(tokens.iter().map(|&it| &sentence.forms[it]))),
            tokens: tokens.into_iter().map(|token| TokenId::new(id, token)).enumerate().collect(),
        };
        if let Some(written) = &sentence.written {
            if !written.continues_previous || passages.is_empty() {
                let hash =
                    if sentence.lacks_text() { FxBuildHasher.hash_one(&sentence.forms) } else { 0 };
                passages.push(Passage {
                    annotators: labellers(sentence),
                    hash,
                    tokens: Vec::new(),
                });
                bytes_before = 0;
            }
            let Some(text) = passages.last_mut() else { continue };
            // Byte by byte, so that it does not matter where the text is cut into pieces.
            text.hash =
                written.text.bytes().fold(text.hash, |hash, it| FxBuildHasher.hash_one((hash, it)));
            let starts = written.token_bytes.iter().map(|it| bytes_before + it.start as usize);
            text.tokens.extend(starts.zip((0..).map(|token| TokenId::new(id, token))));
            bytes_before += written.text.len();
        } else if sentence.tokenisations.is_empty() {
            passages.push(of_tokens(labellers(sentence), (0..sentence.len()).collect()));
        }
        for version in &sentence.tokenisations {
            let mut annotators = labellers(sentence);
            annotators.retain(|&annotator| version.is_by(annotator));
            for tokens in version.sentences() {
                let tokens = tokens.iter().map(|&token| token.into()).collect();
                passages.push(of_tokens(annotators.clone(), tokens));
            }
        }
    }
    passages
}

/// For each token of each sentence of `everyone`, the same token of `corpus`. An annotator's nth
/// copy of a passage in one is their nth copy in the other.
fn places_in(corpus: &Corpus, everyone: &Corpus) -> Vec<Vec<Option<TokenId>>> {
    let known = passages_in(corpus);
    let mut copies: FxHashMap<(AnnotatorId, u64), VecDeque<&Passage>> = FxHashMap::default();
    for passage in &known {
        for &annotator in &passage.annotators {
            copies.entry((annotator, passage.hash)).or_default().push_back(passage);
        }
    }
    let mut places: Vec<_> = everyone.sentences.iter().map(|it| vec![None; it.len()]).collect();
    for passage in passages_in(everyone) {
        let mut same = None;
        for &annotator in &passage.annotators {
            same =
                same.or(copies.get_mut(&(annotator, passage.hash)).and_then(VecDeque::pop_front));
        }
        let Some(same) = same else { continue };
        for (start, token) in passage.tokens {
            let at = same.tokens.partition_point(|it| it.0 <= start).saturating_sub(1);
            places[token.sentence.index()][token.index()] = same.tokens.get(at).map(|it| it.1);
        }
    }
    places
}

fn count_unread(
    name: &str,
    labels: &TokenLabels,
    places: &[Option<TokenId>],
    layers: &Layers,
    transfer: &LabelTransfer,
    unread: &mut Vec<Unread>,
) {
    if places.iter().all(Option::is_none) {
        let count = usize::from(!labels.is_blank());
        return unread::add_count(
            unread,
            &format!("sentences of {name} that no annotator has"),
            count,
        );
    }
    let lost = (0..places.len()).filter(|&at| places[at].is_none() && !labels.is_blank_at(at));
    unread::add_count(unread, &format!("tokens of {name} that no annotator has"), lost.count());
    for layer in layers.with_labels().filter(|&layer| !transfer.takes(layer)) {
        let spans = labels.spans(layer).map_or(0, |column| column.spans().len());
        let what = format!("{name}'s layer {}, which no annotator has", layers[layer].name);
        unread::add_count(unread, &what, labels.labels(layer).flatten().count() + spans);
    }
}

/// A label on the whole text stays with the first token, whichever that now is.
fn moved_labels(
    labels: &TokenLabels,
    layers: &Layers,
    target: &Sentence,
    place: impl Fn(usize) -> Option<usize>,
) -> TokenLabels {
    let mut moved = labels.with_tokens_moved(target.len(), &place);
    for layer in labels.layers().filter(|&layer| layers[layer].kind.labels_whole_text()) {
        moved.set_label(place(0).unwrap_or(0), layer, None);
        if !target.continues_previous() {
            moved.set_text_label(layer, labels.text_label(layer));
        }
    }
    moved
}

/// Where a source cuts a running text more finely than the annotators, its spans come in several lots.
fn add_annotation(sentence: &mut Sentence, new: Annotation) {
    match sentence.annotations.binary_search_by_key(&new.annotator, |own| own.annotator) {
        Err(_) if new.labels.is_blank() => {}
        Err(at) => sentence.annotations.insert(at, new),
        Ok(at) => {
            let known = &mut sentence.annotations[at].labels;
            for (layer, more) in new.labels.span_columns() {
                let earlier = known.spans(*layer).cloned().unwrap_or_default();
                let all = SpanColumn::new([earlier.spans(), more.spans()].concat());
                known.set_spans(*layer, all.with_gaps([&earlier.gaps[..], &more.gaps].concat()));
            }
        }
    }
}

/// The tokenisation of `target` that is the source's too.
fn same_version<'a>(
    sentence: &Sentence,
    source: AnnotatorId,
    target: &'a Sentence,
    place: impl Fn(usize) -> Option<usize>,
) -> Option<&'a Tokenisation> {
    let own = sentence.tokenisations.iter().find(|version| version.is_by(source))?;
    let moved = |tokens: &[u16]| -> Option<Vec<u16>> {
        tokens.iter().map(|&token| Some(place(token.into())? as u16)).collect()
    };
    let own: Vec<Vec<u16>> = own.sentences().filter_map(moved).collect();
    target
        .tokenisations
        .iter()
        .find(|version| version.sentences().eq(own.iter().map(Vec::as_slice)))
}

fn add_version(sentence: &mut Sentence, version: &Tokenisation, source: AnnotatorId) {
    let mut known = sentence.tokenisations.iter_mut();
    match known.find(|known| known.sentences().eq(version.sentences())) {
        Some(known) => known.annotators.push(source),
        None => sentence.tokenisations.push(Tokenisation {
            annotators: vec![source],
            source: None,
            ..version.clone()
        }),
    }
}
