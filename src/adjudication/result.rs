//! The adjudicated result: decisions where there are any, else what the annotators agree on.

use itertools::Itertools;

use super::choice::Choice;
use super::cutting::{self, SentenceIds};

use super::ruling::{Edit, Ruling};
use super::state::Adjudication;
use crate::corpus::features::FeatureBundle;
use crate::corpus::{
    Annotation, Corpus, LayerId, Remark, Sentence, SentenceId, TokenLabels, Tokenisation,
};

/// The labels of a sentence as things stand, for all of its tokens. What is undecided is missing.
pub fn labels_as_they_stand(state: &Adjudication, id: SentenceId) -> TokenLabels {
    let sentence_state = state.sentence_state(id);
    let layers = state.layers();
    let standing_at = |site| state.standing_in(&sentence_state, site);
    let mut labels = TokenLabels::with_columns(sentence_state.sentence.len(), layers.with_labels());
    // An unlabelled tree has heads but no labels, and having no spans is a value too.
    let is_needed = |&layer: &LayerId| {
        !layers[layer].labels.is_empty()
            || layer == LayerId::ARC
            || layers[layer].kind.lies_on_spans()
    };
    for layer in layers.ids().filter(is_needed) {
        state.kind(layer).write_result(&sentence_state, layer, &standing_at, &mut labels);
    }
    labels
}

/// Each sentence in one tokenisation, with its result and its remarks. A passage is cut into its
/// sentences; [`origins`] leads back to it.
pub fn adjudicated_corpus(state: &Adjudication) -> Corpus {
    adjudicated_beside(state, &state.corpus)
}

/// As [`adjudicated_corpus`], with gold, models and results as its last annotators.
pub fn adjudicated_corpus_with_others(state: &Adjudication) -> Corpus {
    if state.corpus.others.is_none() {
        return adjudicated_corpus(state);
    }
    let mut state = state.clone();
    state.learn_labels_of_others();
    adjudicated_beside(&state, &state.corpus.with_others_as_annotators(state.layers()))
}

/// `sources` has the sentences of `state`, and gives them their annotations.
fn adjudicated_beside(state: &Adjudication, sources: &Corpus) -> Corpus {
    let state = &with_single_features_applied_where_no_case(state);
    let mut sentences = Vec::with_capacity(state.corpus.sentences.len());
    let mut sentence_ids = SentenceIds::of(&state.corpus);
    for (id, whole) in sources.iter() {
        let version = version_taken(state, id);
        let adjudicated = adjudicated_sentence(state, id, whole, version);
        let Some(version) = version else {
            sentences.push(adjudicated);
            continue;
        };
        let mut cut = cutting::into_sentences(adjudicated, version);
        sentence_ids.assign(whole, &mut cut);
        sentences.append(&mut cut);
    }
    Corpus {
        annotators: sources.annotators.clone(),
        excluded_annotators: state.corpus.excluded_annotators.clone(),
        layers: state.layers().clone(),
        sentences,
        copied_columns: state.corpus.copied_columns.clone(),
        has_unnamed_raters: state.corpus.has_unnamed_raters,
        roles_of_last_annotators: sources.roles_of_last_annotators.clone(),
        ..Corpus::default()
    }
}

/// Switching a layer off or excluding an annotator can take a half-decided case away. A feature
/// that was decided alone then goes into the bundle taken.
fn with_single_features_applied_where_no_case(state: &Adjudication) -> Adjudication {
    let mut applied = state.clone();
    if state.cases.switched_off.is_empty() && state.corpus.excluded_annotators.is_empty() {
        return applied;
    }
    let mut completed = Vec::new();
    for (site, ruling) in state.rulings().iter() {
        if ruling.single_features.is_empty() || state.cases.get(site).is_some() {
            continue;
        }
        let vote = state.vote_taken_while_off(&state.sentence_state(site.sentence), site);
        let label = vote.and_then(|vote| vote.label());
        let bundle = label.map(|label| FeatureBundle::parse(state.labels(site.layer).name(label)));
        let bundle = bundle.unwrap_or_default().with(ruling.single_features.clone());
        if let Ok(label) = applied.intern(site.layer, &bundle.to_string()) {
            completed.push((site, Ruling { choice: Some(Choice::Label(label)), ..ruling.clone() }));
        }
    }
    applied.apply(&Edit::setting(completed));
    applied
}

/// For each sentence of the [`adjudicated_corpus`], the sentence or passage of `state` that it is from.
pub fn origins(state: &Adjudication) -> Vec<SentenceId> {
    let repeated = |(id, _)| {
        let sentences = version_taken(state, id).map_or(1, |version| version.sentences().count());
        std::iter::repeat_n(id, sentences)
    };
    state.corpus.iter().flat_map(repeated).collect()
}

/// The tokens of a sentence of `state` that the [`adjudicated_corpus`] has, in its order.
pub fn kept_tokens(state: &Adjudication, id: SentenceId) -> Vec<u16> {
    match version_taken(state, id) {
        Some(version) => version.tokens.clone(),
        None => (0..state.corpus.sentence(id).len() as u16).collect(),
    }
}

fn version_taken(state: &Adjudication, id: SentenceId) -> Option<&Tokenisation> {
    let sentence = state.corpus.sentence(id);
    let first = sentence.offered_versions().next().or(sentence.tokenisations.first());
    state.sentence_state(id).picked.or(first)
}

fn adjudicated_sentence(
    state: &Adjudication,
    id: SentenceId,
    whole: &Sentence,
    version: Option<&Tokenisation>,
) -> Sentence {
    let (kept_tokens, source) = match version {
        Some(version) => (version.tokens.clone(), version.source.as_deref().map(Into::into)),
        None => ((0..whole.len() as u16).collect(), whole.source.clone()),
    };
    let of_kept_tokens = |labels: &TokenLabels| match version {
        Some(_) => labels.with_tokens_moved(kept_tokens.len(), |token| {
            kept_tokens.binary_search(&(token as u16)).ok()
        }),
        None => labels.clone(),
    };
    let annotation = |own: &Annotation| Annotation {
        annotator: own.annotator,
        labels: of_kept_tokens(&own.labels),
    };
    Sentence {
        id: whole.id.clone(),
        document: whole.document.clone(),
        forms: kept_tokens.iter().map(|&token| whole.forms[usize::from(token)].clone()).collect(),
        annotations: whole.annotations.iter().map(annotation).collect(),
        tokenisations: Vec::new(),
        source,
        written: whole.written.clone(),
        result: Some(Box::new(of_kept_tokens(&labels_as_they_stand(state, id)))),
        remarks: remarks(state, id, &kept_tokens),
    }
}

/// Files hold remarks on tokens only. One on the tokenisation, or on a token that is not kept,
/// goes to the nearest token that is.
fn remarks(state: &Adjudication, id: SentenceId, kept_tokens: &[u16]) -> Vec<Remark> {
    let mut remarks: Vec<Remark> = Vec::new();
    for (site, ruling) in state.rulings().in_sentence(id).filter(|(_, ruling)| ruling.has_remark())
    {
        let shown_token = state.shown_token(site) as u16;
        let nearest = kept_tokens
            .partition_point(|&kept| kept < shown_token)
            .min(kept_tokens.len().saturating_sub(1));
        let layer = if site.is_tokenisation() { main_token_layer(state) } else { site.layer };
        let is_on_its_own_token = kept_tokens.get(nearest) == Some(&shown_token);
        let accepted = if is_on_its_own_token {
            state.acceptable_labels(site, &ruling.acceptable)
        } else {
            Vec::new()
        };
        let mapped = accepted.iter().map(|&label| state.rulings().mapped_label(site.layer, label));
        let acceptable: Vec<_> = mapped.unique().collect();
        let token = nearest as u16;
        match remarks.iter_mut().find(|known| (known.token, known.layer) == (token, layer)) {
            Some(known) => {
                known.debatable |= ruling.debatable;
                known.acceptable.extend(acceptable);
                known.note = format!("{}\n{}", known.note, ruling.note).trim().to_owned();
            }
            None => remarks.push(Remark {
                token,
                layer,
                debatable: ruling.debatable,
                acceptable,
                note: ruling.note.clone(),
            }),
        }
    }
    remarks.sort_by_key(|remark| remark.token);
    remarks
}

/// The layer that a token stands for when no layer is named.
pub fn main_token_layer(state: &Adjudication) -> LayerId {
    let mut layers = state.cases.layers.iter().copied();
    layers.find(|&layer| layer != LayerId::TOKENISATION).unwrap_or(LayerId::TAG)
}
