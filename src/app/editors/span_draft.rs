//! Spans whose edges are being moved. Nothing is decided until the draft is confirmed.

use super::case_at_hand::CaseAtHand;
use crate::adjudication::span_edits::{self, TypedSpan};
use crate::adjudication::{Intent, Site};
use crate::app::command::Edge;
use crate::corpus::TokenRange;

pub struct SpanDraft {
    /// Words that are marked with the mouse need not be those of the case at hand.
    pub site: Site,
    /// Never empty. A label is empty until one is typed.
    pub spans: Vec<TypedSpan>,
    pub current: usize,
}

pub fn shown_label(span: &TypedSpan) -> &str {
    if span.label.is_empty() { "?" } else { &span.label }
}

impl SpanDraft {
    /// Starts from the spans that stand, or else from the first candidate that has any.
    pub fn of(case: CaseAtHand) -> Self {
        let (state, site) = (case.state, case.site);
        let mut spans = span_edits::standing_spans(state, site);
        if spans.is_empty()
            && let Some(first) = case.candidates().iter().find(|it| !it.choice.spans().is_empty())
        {
            spans = span_edits::typed_spans(state, site, &first.choice);
        }
        if spans.is_empty() {
            spans.push(TypedSpan { tokens: site.tokens(), label: String::new() });
        }
        Self { site, spans, current: 0 }
    }

    /// For words that were marked with the mouse. They keep the label of a lone span at their site.
    pub fn on_tokens(case: CaseAtHand, tokens: TokenRange) -> Self {
        let mut site = case.site;
        if !tokens.overlaps(site.tokens()) {
            site = span_edits::site_for_tokens(case.state, site.sentence, tokens, site.layer)
                .unwrap_or(site);
        }
        let label = match &Self::of(CaseAtHand { site, ..case }).spans[..] {
            [only] => only.label.clone(),
            _ => String::new(),
        };
        let mut spans = span_edits::standing_spans(case.state, site);
        if spans.len() == 1 {
            spans.clear();
        } else {
            spans =
                span_edits::with_span(case.state, site, TypedSpan { tokens, label: String::new() });
            spans.pop();
        }
        spans.push(TypedSpan { tokens, label });
        Self { site, current: spans.len() - 1, spans }
    }

    pub fn current_span(&mut self) -> &mut TypedSpan {
        &mut self.spans[self.current]
    }

    /// An edge that is pushed past the other takes it along, so a span can walk to another word.
    pub fn move_edge(&mut self, edge: Edge, rightwards: bool, case: CaseAtHand) {
        let tokens = &mut self.current_span().tokens;
        *tokens = match edge {
            Edge::Start => {
                let first = case.neighbour(tokens.first(), rightwards);
                TokenRange::new(first..tokens.last().max(first) + 1)
            }
            Edge::End => {
                let last = case.neighbour(tokens.last(), rightwards);
                TokenRange::new(tokens.first().min(last)..last + 1)
            }
        };
    }

    pub fn move_nearer_edge_to(&mut self, token: usize) {
        let tokens = &mut self.current_span().tokens;
        let start_is_nearer = 2 * token < tokens.first() + tokens.last();
        *tokens = TokenRange::new(if start_is_nearer {
            token..tokens.last() + 1
        } else {
            tokens.first()..token + 1
        });
    }

    /// The new span is on the first word of the site that has none, or else on the next word.
    pub fn add_span(&mut self, token_count: usize) {
        let is_free = |&token: &usize| !self.spans.iter().any(|span| span.tokens.has(token));
        let token =
            (self.site.first_token()..token_count).find(is_free).unwrap_or(self.site.first_token());
        self.spans.push(TypedSpan { tokens: TokenRange::of_token(token), label: String::new() });
        self.current = self.spans.len() - 1;
    }

    /// Returns whether any span is left.
    pub fn remove_current(&mut self) -> bool {
        self.spans.remove(self.current);
        self.current = self.current.saturating_sub(1);
        !self.spans.is_empty()
    }

    /// `None` while a span has no label, which is then made the current one.
    pub fn intent(&mut self) -> Option<Intent> {
        if let Some(unlabelled) = self.spans.iter().position(|span| span.label.is_empty()) {
            self.current = unlabelled;
            return None;
        }
        Some(Intent::ChooseSpans { site: self.site, spans: self.spans.clone() })
    }
}
