//! What is drawn under the text of a layer of spans.

use egui::{Color32, Ui};

use super::case_at_hand::{Caption, CaseAtHand};
use super::span_draft::SpanDraft;
use crate::adjudication::Site;
use crate::adjudication::kinds::span_overlaps::decisions_in;
use crate::adjudication::span_edits::{TypedSpan, typed_spans};
use crate::agreement::NO_SPAN;
use crate::app::theme::palette;
use crate::app::widgets::running_text::Underline;
use crate::corpus::TokenRange;

/// The case at hand shows as many versions as there are keys for.
const MOST_VERSIONS_AT_HAND: usize = 9;
/// More would let a crowd's other cases push the text apart.
const MOST_VERSIONS_ELSEWHERE: usize = 3;

/// The sites of the sentence that have spans, a dispute or a decision, and the one at hand.
pub fn sites_to_draw(case: CaseAtHand) -> Vec<Site> {
    let Site { sentence, layer, .. } = case.site;
    let clusters = case.sentence().span_clusters(layer).into_iter();
    let mut sites: Vec<Site> =
        clusters.map(|cluster| Site::on_tokens(sentence, cluster, layer)).collect();
    sites.extend(
        decisions_in(&case.state.sentence_state(sentence), layer).iter().map(|(site, _)| site),
    );
    sites.push(case.site);
    sites.sort();
    sites.dedup();
    sites
}

#[derive(Default)]
pub struct Underlines(pub Vec<Underline>);

impl Underlines {
    pub fn add_site(&mut self, ui: &Ui, case: CaseAtHand, site: Site) {
        let (state, colours) = (case.state, palette(ui));
        let is_open = state.is_open(site);
        if let Some(standing) = state.standing(site).whole() {
            let (spans, marks) = (typed_spans(state, site, &standing), case.marks(site));
            if state.choice(site).is_some() {
                self.add_version(site, &spans, ("✔ ", &marks), colours.good);
            } else if !spans.is_empty() {
                self.add_version(site, &spans, ("", &marks), colours.quiet);
            }
        }
        // The versions stay under the decision at hand, so that it can be checked against them.
        if is_open || site == case.site && state.cases.get(site).is_some() {
            let most =
                if site == case.site { MOST_VERSIONS_AT_HAND } else { MOST_VERSIONS_ELSEWHERE };
            for (number, candidate) in (1..=most).zip(case.candidates_at(site)) {
                let spans = typed_spans(state, site, &candidate.choice);
                self.add_version(
                    site,
                    &spans,
                    (&format!("{number} "), ""),
                    case.colour(ui, &candidate),
                );
            }
        }
    }

    /// A line for each caption, one below the other.
    pub fn add_captions(&mut self, tokens: TokenRange, captions: Vec<Caption>) {
        for (caption, colour) in captions {
            let row = self.first_row_below(tokens);
            self.0.push(Underline { tokens, row, caption, colour, is_dashed: false });
        }
    }

    pub fn add_draft(&mut self, ui: &Ui, draft: &SpanDraft) {
        for (at, span) in draft.spans.iter().enumerate() {
            let label = if span.label.is_empty() { "?" } else { &span.label };
            let caption = format!("{}{label}", if at == draft.current { "✏ " } else { "" });
            let row = self.first_row_below(span.tokens);
            self.0.push(Underline {
                tokens: span.tokens,
                row,
                caption,
                colour: palette(ui).accent,
                is_dashed: false,
            });
        }
    }

    /// A version lies below all that is drawn at its site, and its inner spans above its outer ones.
    fn add_version(
        &mut self,
        site: Site,
        spans: &[TypedSpan],
        (before, after): (&str, &str),
        colour: Color32,
    ) {
        let first_row = self.first_row_below(site.tokens());
        if spans.is_empty() {
            let caption = format!("{before}{NO_SPAN}{after}");
            self.0.push(Underline {
                tokens: site.tokens(),
                row: first_row,
                caption,
                colour,
                is_dashed: true,
            });
        }
        let mut spans: Vec<&TypedSpan> = spans.iter().collect();
        spans.sort_by_key(|span| span.tokens.indices().len());
        for TypedSpan { tokens, label } in spans {
            let (row, caption) =
                (first_row.max(self.first_row_below(*tokens)), format!("{before}{label}{after}"));
            self.0.push(Underline { tokens: *tokens, row, caption, colour, is_dashed: false });
        }
    }

    fn first_row_below(&self, tokens: TokenRange) -> usize {
        self.0
            .iter()
            .filter(|it| it.tokens.overlaps(tokens))
            .map(|it| it.row + 1)
            .max()
            .unwrap_or(0)
    }
}
