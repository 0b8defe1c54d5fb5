//! What a decision on spans means for the other decisions in its sentence.

use super::choice::{Choice, InvalidChoice};
use super::kinds::span::decisions_in;
use super::site::Site;
use super::span_set::SpanSet;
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
    state.standing(site).whole().map(|choice| typed_spans(state, site, choice)).unwrap_or_default()
}

pub fn typed_spans(state: &Adjudication, site: Site, choice: Choice) -> Vec<TypedSpan> {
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
    let sites: Vec<Site> = tokens
        .indices()
        .map(|token| state.site_for_token(id, token, layer))
        .collect::<Option<_>>()?;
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
    for TypedSpan { tokens, label } in
        before.map(|it| typed_spans(state, site, it)).unwrap_or_default()
    {
        for at in tokens.indices() {
            tags[at] = format!("{}-{label}", if at == tokens.first() { 'B' } else { 'I' });
        }
    }
    tags[token] = tag.to_owned();
    let spans = bio::spans_in(tags.iter().map(String::as_str)).into_iter();
    Some(spans.map(|(tokens, label)| TypedSpan { tokens, label: label.to_owned() }).collect())
}

/// Refuses spans that would not be well-formed.
pub(super) fn check(state: &Adjudication, site: Site, set: SpanSet) -> Result<(), InvalidChoice> {
    let tokens = state.corpus.sentence(site.sentence).len();
    if !set.spans().iter().all(|span| span.tokens.fits(tokens)) {
        return Err(InvalidChoice::SpanOutOfRange { tokens });
    }
    let overlap = set.spans().windows(2).any(|pair| pair[0].tokens.overlaps(pair[1].tokens));
    if overlap && !state.cases.conventions.spans_may_overlap(site.layer) {
        return Err(InvalidChoice::SpansOverlap);
    }
    Ok(())
}

/// The other decisions that must change when `site` gets `new`, with what each keeps. One that
/// was made on a part of the site keeps nothing, not even the decision that there is no span.
pub(super) fn displaced_by(
    state: &Adjudication,
    site: Site,
    new: SpanSet,
) -> Vec<(Site, Option<SpanSet>)> {
    let mut displaced = Vec::new();
    for (other, old) in decisions_in(&state.sentence_state(site.sentence), site.layer) {
        if other == site {
            continue;
        }
        if site.tokens().contains(other.tokens()) {
            displaced.push((other, None));
            continue;
        }
        let encloses_site = other.tokens().contains(site.tokens());
        let must_go = |span: &Span| {
            encloses_site && span.tokens.overlaps(site.tokens())
                || clashes(state, site.layer, span, new)
        };
        if old.spans().iter().any(must_go) {
            displaced.push((other, Some(old.without(must_go))));
        }
    }
    displaced
}

/// `new` without the spans that would displace a decision, for a vote that must not overrule one.
pub fn clear_of_decisions(state: &Adjudication, site: Site, mut new: SpanSet) -> SpanSet {
    for (other, decided) in decisions_in(&state.sentence_state(site.sentence), site.layer) {
        if other != site && new.spans().iter().any(|span| clashes(state, site.layer, span, decided))
        {
            new = new.without(|span| clashes(state, site.layer, span, decided));
        }
    }
    new
}

fn clashes(state: &Adjudication, layer: LayerId, span: &Span, others: SpanSet) -> bool {
    !state.cases.conventions.spans_may_overlap(layer)
        && others.spans().iter().any(|other| other.tokens.overlaps(span.tokens))
}
