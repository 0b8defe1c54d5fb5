//! How the annotators' spans and the decided ones lie across one another, and what stands of them.

use super::sentence_state::SentenceState;
use crate::adjudication::choice::Choice;
use crate::adjudication::consensus::Consensus;
use crate::adjudication::site::Site;
use crate::adjudication::span_set::SpanSet;
use crate::corpus::{LayerId, Sentence, Span, SpanColumn, TokenRange};

pub fn consensus(sentence: &Sentence, layer: LayerId, cluster: TokenRange) -> Consensus<&[Span]> {
    Consensus::of(sentence.span_columns(layer).map(|(_, column)| column.version_of(cluster)))
}

/// `range`, widened until no annotator's span lies partly outside it.
pub fn with_overlapping_spans(
    sentence: &Sentence,
    layer: LayerId,
    mut range: TokenRange,
) -> TokenRange {
    loop {
        let all = sentence.span_columns(layer).flat_map(|(_, column)| column.spans());
        let overlapping = all.map(|span| span.tokens).filter(|tokens| tokens.overlaps(range));
        let widened = overlapping.fold(range, TokenRange::joined_with);
        if widened == range {
            return range;
        }
        range = widened;
    }
}

/// Every decision on this layer of the sentence.
pub fn decisions_in(state: &SentenceState, layer: LayerId) -> Vec<(Site, SpanSet)> {
    let mut decisions = Vec::new();
    for (site, ruling) in state.rulings.in_sentence(state.id) {
        if site.layer == layer
            && let Some(choice) = ruling.choice.clone()
            && let Choice::Spans(set) = state.rulings.mapped_choice(layer, choice)
        {
            decisions.push((site, set));
        }
    }
    decisions
}

pub fn spans_in(decisions: &[(Site, SpanSet)]) -> impl Iterator<Item = Span> {
    decisions.iter().flat_map(|(_, set)| set.spans()).copied()
}

pub fn clashes(state: &SentenceState, layer: LayerId, span: &Span, others: &[Span]) -> bool {
    !state.conventions.spans_may_overlap(layer)
        && others.iter().any(|other| other.tokens.overlaps(span.tokens))
}

/// What stands at a site that has no decision; `None` if it is open. Agreed spans give way to a
/// decided one that they may not overlap, and a dispute that lies wholly under one is over.
pub fn undecided_spans(
    state: &SentenceState,
    site: Site,
    decisions: &[(Site, SpanSet)],
) -> Option<Vec<Span>> {
    let mut in_the_way = Vec::new();
    if !state.conventions.spans_may_overlap(site.layer) {
        in_the_way.extend(spans_in(decisions).map(|span| span.tokens));
    }
    if in_the_way.iter().any(|decided| decided.contains(site.tokens())) {
        return Some(Vec::new());
    }
    let mut agreed = consensus(state.sentence, site.layer, site.tokens()).value()?.to_vec();
    agreed.retain(|span| !in_the_way.iter().any(|decided| decided.overlaps(span.tokens)));
    Some(agreed)
}

/// The spans of a sentence as things stand, with its open cases as gaps. `None` if neither an
/// annotator nor the adjudicator has done the layer.
pub fn column_as_it_stands(state: &SentenceState, layer: LayerId) -> Option<SpanColumn> {
    let (sentence, decisions) = (state.sentence, decisions_in(state, layer));
    let first = sentence.span_columns(layer).next().map(|(_, column)| column);
    let rulings = state.rulings.in_sentence(state.id);
    let in_conflict = rulings.filter(|(site, ruling)| site.layer == layer && ruling.in_conflict);
    let conflicts: Vec<TokenRange> = in_conflict.map(|(site, _)| site.tokens()).collect();
    if first.is_none() && decisions.is_empty() {
        return None;
    }
    let has_ruling = |range| {
        decisions.iter().any(|(site, _)| site.tokens().contains(range))
            || conflicts.iter().any(|conflict| conflict.contains(range))
    };
    let mut spans: Vec<Span> = spans_in(&decisions).collect();
    let (clusters, mut gaps) = (sentence.span_clusters(layer), conflicts.clone());
    for &cluster in clusters.iter().filter(|&&cluster| !has_ruling(cluster)) {
        let site = Site::on_tokens(state.id, cluster, layer);
        match (undecided_spans(state, site, &decisions), first) {
            (Some(agreed), _) => spans.extend(agreed),
            (None, Some(first)) if state.switched_off.contains(&layer) => {
                spans.extend(first.starting_in(cluster))
            }
            (None, _) => gaps.push(cluster),
        }
    }
    for token in first.iter().flat_map(|column| &column.gaps).flat_map(|gap| gap.indices()) {
        let alone = TokenRange::of_token(token);
        let nobody_saw_it =
            sentence.span_columns(layer).all(|(_, column)| column.has_gap_in(alone));
        if nobody_saw_it && !has_ruling(alone) && !spans.iter().any(|span| span.tokens.has(token)) {
            gaps.push(alone);
        }
    }
    gaps.sort_unstable();
    Some(SpanColumn::new(spans).with_gaps(gaps))
}

/// Each curated span goes to the first of the annotators' `clusters` that it overlaps, or else
/// makes a site of its own.
pub fn spans_by_site(
    clusters: Vec<TokenRange>,
    curated: &SpanColumn,
) -> Vec<(TokenRange, Vec<Span>)> {
    let mut sites: Vec<(TokenRange, Vec<Span>)> =
        clusters.into_iter().map(|it| (it, Vec::new())).collect();
    let cluster_count = sites.len();
    for &span in curated.spans() {
        match sites.iter().position(|(tokens, _)| tokens.overlaps(span.tokens)) {
            Some(at) => {
                if at >= cluster_count {
                    sites[at].0 = sites[at].0.joined_with(span.tokens);
                }
                sites[at].1.push(span);
            }
            None => sites.push((span.tokens, vec![span])),
        }
    }
    sites.retain(|(tokens, spans)| !spans.is_empty() || !curated.has_gap_in(*tokens));
    sites
}
