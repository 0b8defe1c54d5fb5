//! Labelled runs of tokens. A site is a cluster of the annotators' overlapping spans, or a token
//! that nobody marked. Its value is a set of spans, which a decision may stretch beyond the site.

use compact_str::CompactString;
use itertools::Itertools;

use super::kind::{Kind, Problem, StandingAt, label_name, label_names, sorted_pairs};
use super::sentence_state::SentenceState;
use super::span_overlaps::{
    clashes, column_as_it_stands, consensus, decisions_in, spans_by_site, spans_in,
    undecided_spans, with_overlapping_spans,
};
use super::tag::spelling_of_label;
use crate::adjudication::case::{Case, Fault};
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::consensus::Consensus;
use crate::adjudication::site::Site;
use crate::adjudication::span_set::SpanSet;
use crate::agreement::NO_SPAN;
use crate::corpus::{
    Annotation, Corpus, Label, LabelSet, LayerId, Sentence, SentenceId, Span, SpanColumn,
    TokenLabels, TokenRange,
};

pub struct Spans;

impl Kind for Spans {
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        spelling_of_label(labels, typed)
    }

    fn sites_in(&self, sentence: &Sentence, id: SentenceId, layer: LayerId) -> Vec<Site> {
        let clusters = sentence.span_clusters(layer).into_iter();
        clusters.map(|cluster| Site::on_tokens(id, cluster, layer)).collect()
    }

    /// Words that nobody marked belong to the decision on the first of them, if there is one.
    fn site_on(&self, state: &SentenceState, tokens: TokenRange, layer: LayerId) -> Site {
        let whole = with_overlapping_spans(state.sentence, layer, tokens);
        let mut columns = state.sentence.span_columns(layer);
        if columns.all(|(_, column)| column.starting_in(whole).is_empty())
            && let Some(of_first) = self.site_for_token(state, tokens.first(), layer)
            && state.rulings.choice(of_first).is_some()
        {
            return of_first;
        }
        Site::on_tokens(state.id, whole, layer)
    }

    /// A word that only a decided span covers belongs to that decision.
    fn site_for_token(&self, state: &SentenceState, token: usize, layer: LayerId) -> Option<Site> {
        let alone = TokenRange::of_token(token);
        let site =
            Site::on_tokens(state.id, with_overlapping_spans(state.sentence, layer, alone), layer);
        if state.case(site).is_some() || state.rulings.choice(site).is_some() {
            return Some(site);
        }
        let is_nested = state.conventions.spans_may_overlap(layer) && site.tokens() != alone;
        let covers_it = |(decided, set): &(Site, SpanSet)| {
            decided.tokens().has(token)
                || !is_nested && set.spans().iter().any(|it| it.tokens.has(token))
        };
        let covering = decisions_in(state, layer).into_iter().find(covers_it);
        Some(covering.map_or(site, |(decided, _)| decided))
    }

    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let mut cases = Vec::new();
        for (id, sentence) in corpus.iter() {
            for cluster in sentence.span_clusters(layer) {
                if consensus(sentence, layer, cluster) == Consensus::Disputed {
                    cases.push(Case::dispute(Site::on_tokens(id, cluster, layer)));
                }
            }
        }
        cases
    }

    fn vote(&self, _: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        let spans = annotation.labels.spans(site.layer)?.version_of(site.tokens())?;
        Some(Choice::of_spans(spans.iter().copied()))
    }

    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        if let Some(decision) = state.rulings.choice(site) {
            return Standing::Whole(decision);
        }
        let (range, decisions) = (site.tokens(), decisions_in(state, site.layer));
        // Clusters shrink when an annotator is excluded, and a decision on the larger one holds.
        if let Some((_, decided)) = decisions.iter().find(|it| it.0.tokens().contains(range)) {
            let inside = decided.without(|span| !span.tokens.overlaps(range));
            return Standing::Whole(Choice::Spans(inside));
        }
        let agreed = undecided_spans(state, site, &decisions).map(Choice::of_spans);
        agreed.map_or(Standing::Nothing, Standing::Whole)
    }

    /// The clusters are the annotators', so another source's span may begin before one.
    fn opinion(&self, sentence: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        self.vote(sentence, annotation, site)?;
        let spans = annotation.labels.spans(site.layer)?.spans().iter().copied();
        Some(Choice::of_spans(spans.filter(|span| span.tokens.overlaps(site.tokens()))))
    }

    fn decisions_for(
        &self,
        state: &SentenceState,
        layer: LayerId,
        result: &Annotation,
    ) -> Vec<(Site, Choice)> {
        let Some(column) = result.labels.spans(layer) else { return Vec::new() };
        let by_site = spans_by_site(state.sentence.span_clusters(layer), column).into_iter();
        let site_on = |tokens| Site::on_tokens(state.id, tokens, layer);
        by_site.map(|(tokens, spans)| (site_on(tokens), Choice::of_spans(spans))).collect()
    }

    fn write_result(
        &self,
        state: &SentenceState,
        layer: LayerId,
        _: StandingAt,
        result: &mut TokenLabels,
    ) {
        if let Some(column) = column_as_it_stands(state, layer) {
            result.set_spans(layer, column);
        }
    }

    fn when_undecided(&self) -> Option<(&'static str, &'static str)> {
        Some(("undecided case", "of spans: no annotator's version is written there"))
    }

    fn label_that_gives(&self, site: Site, choice: &Choice, _: &[Choice]) -> Option<Label> {
        match choice.spans() {
            [only] if only.tokens == site.tokens() => Some(only.label),
            _ => None,
        }
    }

    fn check_spans(
        &self,
        state: &SentenceState,
        site: Site,
        set: &SpanSet,
    ) -> Result<(), InvalidChoice> {
        let tokens = state.sentence.len();
        if !set.spans().iter().all(|span| span.tokens.fits(tokens)) {
            return Err(InvalidChoice::SpanOutOfRange { tokens });
        }
        let overlap = set.spans().windows(2).any(|pair| pair[0].tokens.overlaps(pair[1].tokens));
        if overlap && !state.conventions.spans_may_overlap(site.layer) {
            return Err(InvalidChoice::SpansOverlap);
        }
        Ok(())
    }

    /// One that was made on a part of the site keeps nothing, not even the decision that there is no span.
    fn displaced_by(
        &self,
        state: &SentenceState,
        site: Site,
        new: &Choice,
    ) -> Vec<(Site, Option<Choice>)> {
        let mut displaced = Vec::new();
        for (other, old) in decisions_in(state, site.layer).into_iter().filter(|it| it.0 != site) {
            let encloses_site = other.tokens().contains(site.tokens());
            let must_go = |span: &Span| {
                encloses_site && span.tokens.overlaps(site.tokens())
                    || clashes(state, site.layer, span, new.spans())
            };
            if site.tokens().contains(other.tokens()) {
                displaced.push((other, None));
            } else if old.spans().iter().any(must_go) {
                displaced.push((other, Some(Choice::Spans(old.without(must_go)))));
            }
        }
        displaced
    }

    fn clear_of_decisions(&self, state: &SentenceState, site: Site, choice: Choice) -> Choice {
        let mut others = decisions_in(state, site.layer);
        others.retain(|&(other, _)| other != site);
        let decided: Vec<Span> = spans_in(&others).collect();
        let spans = choice.spans().iter().copied();
        Choice::of_spans(spans.filter(|span| !clashes(state, site.layer, span, &decided)))
    }

    fn united(&self, one: &Choice, other: &Choice) -> Option<Choice> {
        Some(Choice::of_spans([one.spans(), other.spans()].concat()))
    }

    fn differences(
        &self,
        _: &Sentence,
        labels: &LabelSet,
        [vote, decision]: [&Choice; 2],
    ) -> Vec<[String; 2]> {
        let [own, decided] = [vote, decision].map(|spans| label_names(labels, spans, NO_SPAN));
        let place = if own == decided { " on other words" } else { "" };
        vec![[own, decided + place]]
    }

    /// A lone span that stands is relabelled. Else the label is given to all the site's words.
    fn choice_with_label(&self, state: &SentenceState, site: Site, label: Label) -> Choice {
        let tokens = match self.standing(state, site).whole().as_ref().map(Choice::spans) {
            Some([only]) => only.tokens,
            _ => site.tokens(),
        };
        Choice::of_spans([Span { tokens, label }])
    }

    fn describe(&self, sentence: &Sentence, labels: &LabelSet, choice: &Choice) -> String {
        name_spans(labels, choice, |span| Some(format!("“{}”", sentence.words(span.tokens))))
    }

    /// The words are left out where a span has just those of the site.
    fn short_name(
        &self,
        sentence: &Sentence,
        labels: &LabelSet,
        site: Site,
        choice: &Choice,
    ) -> String {
        name_spans(labels, choice, |span| words_within(sentence, site.tokens(), span.tokens))
    }

    fn group_subject(&self, corpus: &Corpus, site: Site) -> Option<CompactString> {
        Some(corpus.sentence(site.sentence).words(site.tokens()).to_lowercase().into())
    }

    fn option_names(&self, corpus: &Corpus, site: Site, choices: &[Choice]) -> Vec<CompactString> {
        let (sentence, labels) = (corpus.sentence(site.sentence), corpus.labels(site.layer));
        let words =
            |span: &Span| Some(words_within(sentence, site.tokens(), span.tokens)?.to_lowercase());
        choices.iter().map(|choice| name_spans(labels, choice, words).into()).collect()
    }

    fn contrasts(&self, corpus: &Corpus, site: Site) -> Vec<[String; 2]> {
        let (labels, mut names) = (corpus.labels(site.layer), Vec::new());
        for (_, column) in corpus.sentence(site.sentence).span_columns(site.layer) {
            match column.version_of(site.tokens()) {
                Some([]) => names.push(NO_SPAN),
                Some(spans) => names.extend(spans.iter().map(|span| labels.name(span.label))),
                None => {}
            }
        }
        sorted_pairs(names.into_iter().map(str::to_owned))
    }

    /// No single decision leads to this, but two programs' decisions or an update can.
    fn problems(&self, state: &SentenceState, layer: LayerId) -> Vec<Problem> {
        if state.conventions.spans_may_overlap(layer) {
            return Vec::new();
        }
        let decided = SpanColumn::new(spans_in(&decisions_in(state, layer)).collect());
        let overlapping =
            decided.spans().windows(2).filter(|it| it[0].tokens.overlaps(it[1].tokens));
        let problem = |pair: &[Span]| Problem {
            layer,
            fault: Fault::OverlappingSpans,
            tokens: vec![pair[1].tokens.first()],
        };
        overlapping.map(problem).collect()
    }
}

/// Each span's label, and after it what `words` says of the span.
fn name_spans(
    labels: &LabelSet,
    choice: &Choice,
    words: impl Fn(&Span) -> Option<String>,
) -> String {
    let Choice::Spans(set) = choice else { return label_name(labels, choice.label()).to_owned() };
    if set.spans().is_empty() {
        return NO_SPAN.to_owned();
    }
    let name = |span: &Span| match words(span) {
        Some(words) => format!("{} {words}", labels.name(span.label)),
        None => labels.name(span.label).to_owned(),
    };
    set.spans().iter().map(name).join(" + ")
}

/// The words of a part of `whole`, with their place if they occur in it before. `None` for all of it.
fn words_within(sentence: &Sentence, whole: TokenRange, part: TokenRange) -> Option<String> {
    if part == whole {
        return None;
    }
    let own = &sentence.forms[part.indices()];
    let is_repeat = |start: usize| {
        let mut pairs = own.iter().zip(&sentence.forms[start..]);
        pairs.all(|(own, other)| own.to_lowercase() == other.to_lowercase())
    };
    let words = format!("“{}”", sentence.words(part));
    if (whole.first()..part.first()).any(is_repeat) {
        return Some(format!("{words} from word {}", part.first() - whole.first() + 1));
    }
    Some(words)
}
