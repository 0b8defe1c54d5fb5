//! One label for each span of another layer. A site is the tokens of one span, and it counts only
//! for as long as a span may stand on just those tokens.

use compact_str::CompactString;
use itertools::Itertools;

use super::kind::{Kind, StandingAt, sorted_pairs};
use super::sentence_state::SentenceState;
use super::span::Spans;
use super::span_overlaps::{decisions_in, spans_in, with_overlapping_spans};
use super::tag::spelling_of_label;
use crate::adjudication::case::Case;
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::consensus::Consensus;
use crate::adjudication::site::Site;
use crate::corpus::attributes::{UNSET, innermost};
use crate::corpus::{
    Annotation, Corpus, Label, LabelSet, LayerId, Sentence, SentenceId, Span, SpanColumn,
    TokenLabels, TokenRange,
};

pub struct Attribute;

impl Kind for Attribute {
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        spelling_of_label(labels, if typed.trim() == "_" { UNSET } else { typed })
    }

    /// One for each span to which an annotator gave a value.
    fn sites_in(&self, sentence: &Sentence, id: SentenceId, layer: LayerId) -> Vec<Site> {
        let extents = sentence.span_extents(layer).into_iter();
        extents.map(|tokens| Site::on_tokens(id, tokens, layer)).collect()
    }

    fn site_on(&self, state: &SentenceState, tokens: TokenRange, layer: LayerId) -> Site {
        Site::on_tokens(state.id, tokens, layer)
    }

    /// That of the innermost span around the token that stands or still may.
    fn site_for_token(&self, state: &SentenceState, token: usize, layer: LayerId) -> Option<Site> {
        let around = live_sites(state, layer, |tokens| tokens.has(token));
        Some(self.site_on(state, innermost(around.into_iter().map(Site::tokens), token)?, layer))
    }

    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let mut cases = Vec::new();
        for (id, sentence) in corpus.iter() {
            for site in self.sites_in(sentence, id, layer) {
                if Consensus::of(values_on_just(sentence, site)) == Consensus::Disputed {
                    cases.push(Case::dispute(site));
                }
            }
        }
        cases
    }

    fn vote(&self, sentence: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        value_for(sentence, annotation, site).map(|span| Choice::Label(span.label))
    }

    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        let decision = state.rulings.choice(site).or_else(|| decision_inherited_by(state, site));
        let agreed = || consensus(state, site).value().map(Choice::Label);
        decision.or_else(agreed).map_or(Standing::Nothing, Standing::Whole)
    }

    fn decisions_for(
        &self,
        state: &SentenceState,
        layer: LayerId,
        result: &Annotation,
    ) -> Vec<(Site, Choice)> {
        let values = result.labels.spans(layer).into_iter().flat_map(SpanColumn::spans);
        values.map(|it| (self.site_on(state, it.tokens, layer), Choice::Label(it.label))).collect()
    }

    /// A value for each span that stands, or a gap where that value is undecided.
    fn write_result(
        &self,
        state: &SentenceState,
        layer: LayerId,
        standing_at: StandingAt,
        result: &mut TokenLabels,
    ) {
        let span_layer = state.conventions.span_layer_of(layer);
        let Some(spans) = span_layer.and_then(|span_layer| result.spans(span_layer)) else {
            return;
        };
        let (mut values, mut gaps) = (Vec::new(), Vec::new());
        for &Span { tokens, .. } in spans.spans() {
            let site = self.site_on(state, tokens, layer);
            if let Some(Choice::Label(label)) = standing_at(site).whole() {
                values.push(Span { tokens, label });
            } else if state.is_in_conflict(site) || consensus(state, site) == Consensus::Disputed {
                gaps.push(tokens);
            }
        }
        gaps.dedup();
        result.set_spans(layer, SpanColumn::new(values).with_gaps(gaps));
    }

    fn when_undecided(&self) -> Option<(&'static str, &'static str)> {
        Some(("undecided attribute", "of spans: no annotator's value is written there"))
    }

    fn is_void(&self, state: &SentenceState, site: Site) -> bool {
        fate_of_span(state, site) == Fate::Gone
    }

    /// Annotators who drew a span with other edges are not compared, and yet may differ.
    fn disputes_from_decisions(&self, state: &SentenceState, layer: LayerId) -> Vec<Site> {
        let decided = decided_spans(state, layer).into_iter();
        let sites = decided.map(|tokens| Site::on_tokens(state.id, tokens, layer));
        sites.filter(|&site| consensus(state, site) == Consensus::Disputed).collect()
    }

    fn group_subject(&self, corpus: &Corpus, site: Site) -> Option<CompactString> {
        Spans.group_subject(corpus, site)
    }

    fn contrasts(&self, corpus: &Corpus, site: Site) -> Vec<[String; 2]> {
        let sentence = corpus.sentence(site.sentence);
        let values = sentence.annotations.iter().filter_map(|own| value_for(sentence, own, site));
        sorted_pairs(values.map(|span| corpus.labels(site.layer).name(span.label).to_owned()))
    }
}

/// One for each span that stands or still may, and that `is_wanted`, in order.
pub fn live_sites(
    state: &SentenceState,
    layer: LayerId,
    is_wanted: impl Fn(TokenRange) -> bool,
) -> Vec<Site> {
    let Some(span_layer) = state.conventions.span_layer_of(layer) else { return Vec::new() };
    let drawn = state.sentence.span_columns(span_layer).flat_map(|(_, column)| column.spans());
    let all = decided_spans(state, layer).into_iter().chain(drawn.map(|span| span.tokens));
    let extents = all.filter(|&tokens| is_wanted(tokens)).sorted_unstable().dedup();
    let sites = extents.map(|tokens| Site::on_tokens(state.id, tokens, layer));
    sites.filter(|&site| fate_of_span(state, site) != Fate::Gone).collect()
}

/// What the annotators say of the span at `site`. A value on another span that stands is that span's.
fn consensus(state: &SentenceState, site: Site) -> Consensus<Label> {
    let is_about_it = |span: &Span| {
        let own_site = Site::on_tokens(site.sentence, span.tokens, site.layer);
        own_site == site || fate_of_span(state, own_site) != Fate::Stands
    };
    let values = state.sentence.annotations.iter().map(|own| value_for(state.sentence, own, site));
    Consensus::of(values.map(|span| Some(span.filter(is_about_it)?.label)))
}

fn values_on_just(sentence: &Sentence, site: Site) -> impl Iterator<Item = Option<Label>> {
    sentence.span_columns(site.layer).map(move |(_, column)| column.label_on(site.tokens()))
}

/// The annotator's value on just these tokens. Where no two annotators drew them, it may also be
/// that of the annotator's span that is most like them.
fn value_for(sentence: &Sentence, annotation: &Annotation, site: Site) -> Option<Span> {
    let (column, tokens) = (annotation.labels.spans(site.layer)?, site.tokens());
    if let Some(label) = column.label_on(tokens) {
        return Some(Span { tokens, label });
    }
    if values_on_just(sentence, site).flatten().nth(1).is_some() {
        return None;
    }
    let overlapping = column.spans().iter().copied().filter(|span| span.tokens.overlaps(tokens));
    overlapping.min_by_key(|span| distance(span.tokens, tokens))
}

/// By how many tokens the edges differ.
fn distance(one: TokenRange, other: TokenRange) -> usize {
    one.first().abs_diff(other.first()) + one.last().abs_diff(other.last())
}

/// A decision goes along when the edges of its span are moved.
fn decision_inherited_by(state: &SentenceState, site: Site) -> Option<Choice> {
    if fate_of_span(state, site) != Fate::Stands {
        return None;
    }
    let left_behind = state.rulings.in_sentence(state.id).filter(|&(other, ruling)| {
        other.layer == site.layer
            && ruling.choice.is_some()
            && other.tokens().overlaps(site.tokens())
            && fate_of_span(state, other) == Fate::Gone
    });
    left_behind.min_by_key(|(other, _)| distance(other.tokens(), site.tokens()))?.1.choice.clone()
}

fn decided_spans(state: &SentenceState, attribute: LayerId) -> Vec<TokenRange> {
    let Some(span_layer) = state.conventions.span_layer_of(attribute) else { return Vec::new() };
    spans_in(&decisions_in(state, span_layer)).map(|span| span.tokens).collect()
}

#[derive(PartialEq)]
enum Fate {
    Stands,
    Open,
    Gone,
}

fn fate_of_span(state: &SentenceState, site: Site) -> Fate {
    let Some(span_layer) = state.conventions.span_layer_of(site.layer) else { return Fate::Gone };
    if decided_spans(state, site.layer).contains(&site.tokens()) {
        return Fate::Stands;
    }
    let mut drawn = state.sentence.span_columns(span_layer);
    if !drawn.any(|(_, column)| column.label_on(site.tokens()).is_some()) {
        return Fate::Gone;
    }
    let cluster = with_overlapping_spans(state.sentence, span_layer, site.tokens());
    match Spans.standing(state, Site::on_tokens(state.id, cluster, span_layer)).whole() {
        Some(choice) if choice.spans().iter().any(|it| it.tokens == site.tokens()) => Fate::Stands,
        Some(_) => Fate::Gone,
        None => Fate::Open,
    }
}
