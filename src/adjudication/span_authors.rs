//! Who decided each span of a case. One case can hold the work of several people, or of a person
//! and a model, when an update has joined two cases or someone has changed one span of several.

use itertools::Itertools;

use super::choice::Choice;
use super::ruling::{Decision, Ruling, SignedSpan, Stamp};
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::Span;

impl SignedSpan {
    fn of(span: &Span, stamp: &Stamp) -> Self {
        Self { tokens: span.tokens, label: Some(span.label), stamp: stamp.clone() }
    }

    fn span(&self) -> Option<Span> {
        Some(Span { tokens: self.tokens, label: self.label? })
    }

    fn holds_in(&self, spans: &[Span]) -> bool {
        match self.span() {
            Some(span) => spans.contains(&span),
            None => !spans.iter().any(|span| span.tokens.overlaps(self.tokens)),
        }
    }
}

/// Each of its spans with its author. It is empty on other kinds of layer.
pub fn of_decision(site: Site, decision: &Decision) -> Vec<SignedSpan> {
    let Some(Choice::Spans(set)) = &decision.choice else { return Vec::new() };
    if !decision.signed_spans.is_empty() {
        return decision.signed_spans.clone();
    }
    if set.spans().is_empty() {
        return vec![SignedSpan {
            tokens: site.tokens(),
            label: None,
            stamp: decision.stamp.clone(),
        }];
    }
    set.spans().iter().map(|span| SignedSpan::of(span, &decision.stamp)).collect()
}

/// The spans that stand, once for everyone who decided them.
pub fn of_ruling(site: Site, ruling: &Ruling) -> Vec<SignedSpan> {
    if ruling.choice.is_none() {
        return Vec::new();
    }
    let decisions = ruling.decisions();
    Decision::those_that_count(&decisions).iter().flat_map(|it| of_decision(site, it)).collect()
}

/// Those of the `earlier` spans that are still in the ruling keep their authors, and the rest are
/// those of its stamp.
pub fn sign(ruling: &mut Ruling, mut earlier: Vec<SignedSpan>) {
    ruling.signed_spans.clear();
    let Some(Choice::Spans(set)) = &ruling.choice else { return };
    earlier.retain(|signed| signed.holds_in(set.spans()));
    let is_own = |it: &SignedSpan| it.stamp.has_author_of(&ruling.stamp);
    if earlier.iter().all(is_own) {
        return;
    }
    for span in set.spans() {
        if !earlier.iter().any(|signed| signed.span() == Some(*span)) {
            earlier.push(SignedSpan::of(span, &ruling.stamp));
        }
    }
    ruling.signed_spans = in_order(earlier);
}

/// An update may have joined other decisions to the `same` one in another copy.
pub fn add_those_of(site: Site, same: &Decision, decision: &mut Decision) {
    if same.signed_spans != decision.signed_spans {
        decision.signed_spans =
            in_order([of_decision(site, decision), of_decision(site, same)].concat());
    }
}

pub fn in_order(mut spans: Vec<SignedSpan>) -> Vec<SignedSpan> {
    spans.sort_by_key(|signed| (signed.tokens, signed.label, signed.stamp.signature()));
    spans.dedup();
    spans
}

/// The decision taken apart into what each of its authors decided.
pub fn by_author(decision: &Decision) -> Vec<Decision> {
    if decision.signed_spans.is_empty() {
        return vec![decision.clone()];
    }
    let share_of = |stamp: &Stamp| {
        let own = decision.signed_spans.iter().filter(|signed| signed.stamp == *stamp);
        let choice = Some(Choice::of_spans(own.filter_map(SignedSpan::span)));
        Decision { choice, stale: decision.stale, stamp: stamp.clone(), ..Decision::default() }
    };
    decision.signed_spans.iter().map(|signed| &signed.stamp).unique().map(share_of).collect()
}

/// Who decided what stands at `site`, how and when.
pub fn describe(state: &Adjudication, site: Site, ruling: &Ruling) -> String {
    if ruling.signed_spans.is_empty() {
        return ruling.stamp.describe();
    }
    describe_each(state, site, ruling).join("; ")
}

/// A line for each author's spans. There is none if the ruling's stamp tells all.
pub fn describe_each(state: &Adjudication, site: Site, ruling: &Ruling) -> Vec<String> {
    if ruling.signed_spans.is_empty() {
        return Vec::new();
    }
    let describe_share = |share: &Decision| {
        let spans = share.choice.as_ref().map(|choice| state.describe(site, choice));
        format!("{}: {}", spans.unwrap_or_default(), share.stamp.describe())
    };
    by_author(&ruling.decision()).iter().map(describe_share).collect()
}
