//! All that a user must be told about the adjudicated result before they rely on it.

use std::collections::BTreeMap;

use super::consensus::Consensus;
use super::result::origins;
use super::site::Site;
use super::state::Adjudication;
use super::team::conflicts;
use crate::corpus::{Corpus, Head, LayerId, Sentence, SentenceId, Unit, tree};
use crate::words::{count, listed};

/// `adjudicated` is the [`super::result::adjudicated_corpus`] of `state`.
pub fn of(state: &Adjudication, adjudicated: &Corpus) -> Vec<String> {
    let mut warnings = Vec::new();
    warn_of_open_cases(state, &mut warnings);
    let conflicts = conflicts::sites(state).count();
    warnings.extend(counted(conflicts, "conflict", "between merged copies: written as undecided"));
    let lone_tokens = state.corpus.iter().map(|(id, _)| lone_tokens_in(state, id)).sum();
    let of_lone_tokens = "labelled by one annotator only: written with that label";
    warnings.extend(counted(lone_tokens, "token", of_lone_tokens));
    warn_of_texts_done_by_one(state, &mut warnings);
    let by_model = state.rulings().iter().filter(|(_, ruling)| ruling.is_by_model()).count();
    let of_the_model = "made by a model and checked by nobody: written as decided";
    warnings.extend(counted(by_model, "decision", of_the_model));
    let stale = state.rulings().iter().filter(|(_, ruling)| ruling.stale).count();
    warnings.extend(counted(stale, "decision", "marked for another look: written as decided"));
    warnings.extend(faulty_trees(state, adjudicated, "a cycle", |heads| {
        !tree::cycles(heads).is_empty()
    }));
    warnings.extend(faulty_trees(state, adjudicated, "several roots", |heads| {
        tree::roots(heads).len() > 1
    }));
    warn_of_layers_switched_off(state, &mut warnings);
    warn_of_excluded_annotators(state, &mut warnings);
    warnings
}

/// `None` if there are no such things.
fn counted(number: usize, thing: &str, what_of_them: &str) -> Option<String> {
    (number > 0).then(|| format!("{} {what_of_them}", count(number, thing)))
}

fn warn_of_open_cases(state: &Adjudication, warnings: &mut Vec<String>) {
    let mut tokens = Vec::new();
    let mut by_layer = BTreeMap::<LayerId, usize>::new();
    let mut others = BTreeMap::<_, usize>::new();
    for site in state.case_sites() {
        if !state.is_open(site) || state.standing(site).whole().is_some() {
            continue;
        }
        if let Some(words) = state.kind(site.layer).when_undecided() {
            *others.entry((state.layers()[site.layer].kind.rank(), words)).or_default() += 1;
        } else {
            tokens.push((site.sentence, site.first_token()));
            *by_layer.entry(site.layer).or_default() += 1;
        }
    }
    tokens.sort_unstable();
    tokens.dedup();
    if !tokens.is_empty() {
        let mut warning = format!("{} written as _", count(tokens.len(), "undecided token"));
        if by_layer.keys().any(|&layer| !state.layers()[layer].kind.has_closed_label_set()) {
            // A `_` for lemma or features passes for a value, so the layers are named.
            let counts = by_layer
                .iter()
                .map(|(&layer, open)| format!("{} {open}", state.layers()[layer].name));
            warning += &format!(" ({})", listed(counts));
        }
        warnings.push(warning);
    }
    for ((_, (noun, consequence)), open) in others {
        warnings.extend(counted(open, noun, consequence));
    }
}

/// Tokens with a label in the result that only one annotator gave and nobody confirmed.
fn lone_tokens_in(state: &Adjudication, id: SentenceId) -> usize {
    let sentence_state = state.sentence_state(id);
    let standing_at = |site| state.standing_in(&sentence_state, site).whole_or_partial();
    let is_lone = |site: Site| {
        let given = sentence_state.sentence.labels_given(site.first_token(), site.layer);
        matches!(Consensus::of(given), Consensus::Alone(_))
            && state.choice(site).is_none()
            && standing_at(site).is_some_and(|it| it.label().is_some())
    };
    let has_lone_label = |&token: &usize| {
        let mut layers =
            state.cases.layers.iter().filter(|&&it| state.layers()[it].kind.labels_each_token());
        layers.any(|&layer| is_lone(Site::on_token(id, token, layer)))
    };
    (0..sentence_state.sentence.len()).filter(has_lone_label).count()
}

fn warn_of_texts_done_by_one(state: &Adjudication, warnings: &mut Vec<String>) {
    for &layer in &state.cases.layers {
        let voters =
            |(id, sentence): (SentenceId, &Sentence)| match state.layers()[layer].kind.unit() {
                Unit::Span => sentence.span_columns(layer).count(),
                Unit::Text if state.choice(Site::on_sentence(id, layer)).is_none() => {
                    sentence.text_labels(layer).flatten().count()
                }
                Unit::Text | Unit::Token => 0,
            };
        let lone = state.corpus.iter().map(voters).filter(|&voters| voters == 1).count();
        let name = &state.layers()[layer].name;
        let what_of_them = format!("with {name} from one annotator only: written as theirs");
        warnings.extend(counted(lone, "text", &what_of_them));
    }
}

fn faulty_trees(
    state: &Adjudication,
    adjudicated: &Corpus,
    fault: &str,
    has_fault: fn(&[Option<Head>]) -> bool,
) -> Option<String> {
    let faulty = adjudicated.iter().filter(|(_, sentence)| has_fault(sentence.gold().heads()));
    let origins = origins(state);
    let numbers: Vec<_> = faulty.map(|(id, _)| origins[id.index()].number()).collect();
    counted(numbers.len(), "sentence", &format!("with {fault}: {}", listed(&numbers)))
}

fn warn_of_excluded_annotators(state: &Adjudication, warnings: &mut Vec<String>) {
    let excluded = &state.corpus.excluded_annotators;
    if excluded.is_empty() {
        return;
    }
    warnings.push(format!("excluded, and so without a vote: {}", listed(excluded)));
    let ids = state.corpus.iter().map(|(id, _)| id);
    let numbers: Vec<_> =
        ids.filter(|&id| lacks_a_value_by_exclusion(state, id)).map(SentenceId::number).collect();
    if !numbers.is_empty() {
        warnings.push(format!(
            "{} in which only excluded annotators labelled something, which is written as undecided: {}",
            count(numbers.len(), "sentence"),
            listed(numbers)
        ));
    }
}

fn lacks_a_value_by_exclusion(state: &Adjudication, id: SentenceId) -> bool {
    let (sentence_state, whole) = (state.sentence_state(id), state.whole_corpus.sentence(id));
    if whole.annotations.len() == sentence_state.sentence.annotations.len() {
        return false;
    }
    let lacks_a_value = |site: Site| {
        let mut annotations = whole.annotations.iter();
        state.keeps(&sentence_state, site)
            && sentence_state.case(site).is_none()
            && state.standing_in(&sentence_state, site).whole().is_none()
            && annotations.any(|own| state.kind(site.layer).vote(whole, own, site).is_some())
    };
    state.cases.layers.iter().any(|&layer| {
        (0..whole.len())
            .filter_map(|token| state.site_for_token(id, token, layer))
            .any(lacks_a_value)
    })
}

fn warn_of_layers_switched_off(state: &Adjudication, warnings: &mut Vec<String>) {
    for &layer in &state.cases.switched_off {
        let cases = state.kind(layer).cases(&state.corpus, layer);
        let undecided =
            cases.iter().filter(|case| case.disputed && state.choice(case.site).is_none()).count();
        if undecided > 0 {
            warnings.push(format!(
                "the layer {} is switched off: {} on which the annotators differ written as the first annotator's",
                state.layers()[layer].name,
                count(undecided, if state.layers()[layer].kind.labels_each_token() { "token" } else { "case" })
            ));
        }
    }
}
