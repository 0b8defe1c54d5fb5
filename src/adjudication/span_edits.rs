//! The spans that a user means when they mark, label or tag some words.

use super::choice::Choice;

use super::site::Site;
use super::state::Adjudication;
use crate::corpus::bio::{self, OUTSIDE};
use crate::corpus::{LayerId, SentenceId, Span, TokenRange};

/// A span whose label is as it was typed.
#[derive(Debug, Clone, PartialEq)]
pub struct TypedSpan {
    pub tokens: TokenRange,
    pub label: String,
}

/// The spans that stand at `site`, which are none while it is open.
pub fn standing_spans(state: &Adjudication, site: Site) -> Vec<TypedSpan> {
    state.standing(site).whole().map(|choice| typed_spans(state, site, &choice)).unwrap_or_default()
}

pub fn typed_spans(state: &Adjudication, site: Site, choice: &Choice) -> Vec<TypedSpan> {
    let typed = |span: &Span| TypedSpan {
        tokens: span.tokens,
        label: state.labels(site.layer).name(span.label).to_owned(),
    };
    choice.spans().iter().map(typed).collect()
}

/// Where a span on `tokens` is decided: at the first site there that has spans or a dispute, or
/// else at its first token.
pub fn site_for_tokens(
    state: &Adjudication,
    id: SentenceId,
    tokens: TokenRange,
    layer: LayerId,
) -> Option<Site> {
    let sites = tokens.indices().map(|token| state.site_for_token(id, token, layer));
    let sites: Vec<Site> = sites.collect::<Option<_>>()?;
    let is_in_use =
        |&&site: &&Site| state.cases.get(site).is_some() || !standing_spans(state, site).is_empty();
    sites.iter().find(is_in_use).or(sites.first()).copied()
}

/// What stands at `site` with `new` among it, in place of any span that it cannot stand beside.
pub fn with_span(state: &Adjudication, site: Site, new: TypedSpan) -> Vec<TypedSpan> {
    let may_overlap = state.cases.conventions.spans_may_overlap(site.layer);
    let mut spans = standing_spans(state, site);
    spans.retain(|old| {
        if may_overlap { old.tokens != new.tokens } else { !old.tokens.overlaps(new.tokens) }
    });
    spans.push(new);
    spans
}

/// What stands at `site` once one token has a tag such as `B-PER`. Its other tokens keep their
/// tags: those that stand, or in an open case the first annotator's. `None` if it is no such tag.
pub fn with_bio_tag(
    state: &Adjudication,
    site: Site,
    token: usize,
    tag: &str,
) -> Option<Vec<TypedSpan>> {
    if tag != OUTSIDE && bio::split_tag(tag).is_none() {
        return None;
    }
    let first_vote = || state.vote_taken_while_off(&state.sentence_state(site.sentence), site);
    let before = state.standing(site).whole().or_else(first_vote);
    let mut tags = vec![OUTSIDE.to_owned(); state.corpus.sentence(site.sentence).len()];
    for TypedSpan { tokens, label } in before.iter().flat_map(|it| typed_spans(state, site, it)) {
        for at in tokens.indices() {
            tags[at] = format!("{}-{label}", if at == tokens.first() { 'B' } else { 'I' });
        }
    }
    tags[token] = tag.to_owned();
    let spans = bio::spans_in(tags.iter().map(String::as_str)).into_iter();
    Some(spans.map(|(tokens, label)| TypedSpan { tokens, label: label.to_owned() }).collect())
}
