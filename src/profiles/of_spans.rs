//! Counts for a layer of spans, where agreement is exact F1.

use super::profile::{Mistake, Mistakes, Profile};
use crate::adjudication::{Adjudication, Site};
use crate::agreement::count_alike;
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, SentenceId, Span, SpanColumn, TokenRange};
use crate::estimation::Estimates;

/// `profiles` has one for each annotator of the whole corpus.
pub fn count(
    state: &Adjudication,
    layer: LayerId,
    estimates: &Estimates,
    profiles: &mut [Profile],
    control: &Control,
) -> Result<(), Cancelled> {
    let has_estimates = estimates.sites(layer).next().is_some();
    let mut counted_columns = Vec::new();
    for (id, sentence) in state.whole_corpus.iter() {
        control.check()?;
        let counted = state.corpus.sentence(id).span_columns(layer);
        count_alike(counted.clone().map(|(_, column)| column), &mut counted_columns);
        let (counted, beliefs) = (counted.count(), beliefs_in(state, id, layer, estimates));
        let decisions = decisions_in(state, id, layer);
        for (annotator, own) in sentence.span_columns(layer) {
            let profile = &mut profiles[annotator.index()];
            profile.labelled += 1;
            let other_count = counted - usize::from(!profile.is_excluded);
            if other_count > 0 {
                compare_with_others(own, &counted_columns, other_count, profile);
            }
            if other_count > 0 && has_estimates {
                compare_with_beliefs(own, &beliefs, profile);
            }
            for (tokens, decided) in decisions.iter().filter(|(tokens, _)| !own.has_gap_in(*tokens))
            {
                let is_right = spans_touching(own, *tokens) == *decided;
                profile.against_decisions.add(f64::from(is_right), 1.0, 1.0);
            }
        }
    }
    Ok(())
}

/// What the model believes of one cluster of spans.
struct Belief {
    cluster: TokenRange,
    versions: Vec<(Vec<Span>, f64)>,
}

fn beliefs_in(
    state: &Adjudication,
    id: SentenceId,
    layer: LayerId,
    estimates: &Estimates,
) -> Vec<Belief> {
    let belief = |cluster| {
        let answers = estimates.answers(Site::on_tokens(id, cluster, layer)).iter();
        // The model spreads some of its belief over sets of spans that it does not list.
        let listed: f64 = answers.clone().map(|&(_, probability)| f64::from(probability)).sum();
        let versions = answers.map(|(choice, probability)| {
            (choice.spans().to_vec(), f64::from(*probability) / listed)
        });
        Belief { cluster, versions: versions.collect() }
    };
    state.corpus.sentence(id).span_clusters(layer).into_iter().map(belief).collect()
}

/// Each decision by a person, with all the tokens that it is about.
fn decisions_in(
    state: &Adjudication,
    id: SentenceId,
    layer: LayerId,
) -> Vec<(TokenRange, Vec<Span>)> {
    let mut decisions = Vec::new();
    for (site, _) in state.rulings().in_sentence(id).filter(|(site, _)| site.layer == layer) {
        if let Some(decision) = state.persons_decision(site) {
            let ranges = decision.spans().iter().map(|span| span.tokens);
            let tokens = ranges.fold(site.tokens(), TokenRange::joined_with);
            decisions.push((tokens, decision.spans().to_vec()));
        }
    }
    decisions
}

fn spans_touching(column: &SpanColumn, tokens: TokenRange) -> Vec<Span> {
    column.spans().iter().copied().filter(|span| span.tokens.overlaps(tokens)).collect()
}

/// The text counts once, and is shared among the others who did it.
fn compare_with_others(
    own: &SpanColumn,
    counted: &[(&SpanColumn, usize)],
    other_count: usize,
    profile: &mut Profile,
) {
    let seen_by = |column: &SpanColumn, reader: &SpanColumn| -> Vec<Span> {
        column.spans().iter().copied().filter(|span| !reader.has_gap_in(span.tokens)).collect()
    };
    let (mut matched, mut own_spans, mut others_spans) = (0.0, 0.0, 0.0);
    for &(other, annotators) in counted {
        let weight = (annotators - usize::from(other == own && !profile.is_excluded)) as f64
            / other_count as f64;
        let (own, other) = (seen_by(own, other), seen_by(other, own));
        matched += weight * compare(&own, &other, weight, &mut profile.mistakes_by_others) as f64;
        own_spans += weight * own.len() as f64;
        others_spans += weight * other.len() as f64;
    }
    profile.with_others.add(matched, own_spans, others_spans);
}

fn compare_with_beliefs(own: &SpanColumn, beliefs: &[Belief], profile: &mut Profile) {
    let (mut matched, mut expected_spans) = (0.0, 0.0);
    for belief in beliefs.iter().filter(|belief| !own.has_gap_in(belief.cluster)) {
        let own = spans_touching(own, belief.cluster);
        for &(ref version, probability) in &belief.versions {
            matched += probability
                * compare(&own, version, probability, &mut profile.mistakes_by_estimate) as f64;
            expected_spans += probability * version.len() as f64;
        }
    }
    // Only an excluded annotator's span can lie outside every cluster.
    for span in own.spans() {
        if !beliefs.iter().any(|belief| belief.cluster.overlaps(span.tokens)) {
            profile.mistakes_by_estimate.add(Mistake::ExtraSpan(span.label), 1.0);
        }
    }
    profile.estimated.add(matched, own.spans().len() as f64, expected_spans);
}

/// Returns how many spans match exactly, and adds the others to `mistakes`. Both lists are in order.
fn compare(own: &[Span], reference: &[Span], weight: f64, mistakes: &mut Mistakes) -> usize {
    let unmatched = |spans: &[Span], others: &[Span]| -> Vec<Span> {
        spans.iter().copied().filter(|span| others.binary_search(span).is_err()).collect()
    };
    let (surplus, lacking) = (unmatched(own, reference), unmatched(reference, own));
    for span in &surplus {
        if !lacking.iter().any(|expected| expected.tokens.overlaps(span.tokens)) {
            mistakes.add(Mistake::ExtraSpan(span.label), weight);
        }
    }
    for expected in &lacking {
        let mistake = if let Some(span) = surplus.iter().find(|span| span.tokens == expected.tokens)
        {
            Mistake::OtherLabel { said: span.label, expected: expected.label }
        } else if surplus.iter().any(|span| span.tokens.overlaps(expected.tokens)) {
            Mistake::OtherBoundary(expected.label)
        } else {
            Mistake::MissedSpan(expected.label)
        };
        mistakes.add(mistake, weight);
    }
    own.len() - surplus.len()
}
