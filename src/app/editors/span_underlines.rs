//! What is drawn under the text of a layer of spans.

use egui::{Color32, Ui};
use itertools::Itertools;

use super::case_at_hand::{Caption, CaseAtHand};
use super::span_draft::{SpanDraft, shown_label};
use crate::adjudication::Site;
use crate::adjudication::kinds::span_overlaps::decisions_in;
use crate::adjudication::span_edits::{TypedSpan, typed_spans};
use crate::agreement::NO_SPAN;
use crate::app::theme::{TEXT, WORD, palette};
use crate::app::widgets::running_text::{RunningText, Underline};
use crate::corpus::TokenRange;

/// The case at hand shows as many versions as there are keys for.
const MOST_VERSIONS_AT_HAND: usize = 9;
/// More would let a crowd's other cases push the text apart.
const MOST_VERSIONS_ELSEWHERE: usize = 3;
/// A text with more tokens than this is a document, and is set smaller.
const MOST_TOKENS_SET_LARGE: usize = 80;

/// The sites of the sentence that have spans, a dispute or a decision, and the one at hand.
pub fn sites_to_draw(case: CaseAtHand) -> Vec<Site> {
    let Site { sentence, layer, .. } = case.site;
    let clusters = case.sentence().span_clusters(layer).into_iter();
    let marked = clusters.map(|cluster| Site::on_tokens(sentence, cluster, layer));
    let sentence_state = case.state.sentence_state(sentence);
    let decided = decisions_in(&sentence_state, layer).into_iter().map(|(site, _)| site);
    marked.chain(decided).chain([case.site]).sorted().dedup().collect()
}

#[derive(Default)]
pub struct Underlines(Vec<Underline>);

impl Underlines {
    /// The open ones of `sites` get a background, and so do the tokens `in_hand`.
    pub fn under_text<'a>(
        self,
        ui: &Ui,
        case: CaseAtHand<'a>,
        sites: &[Site],
        in_hand: TokenRange,
        reveal: bool,
    ) -> RunningText<'a> {
        let (colours, sentence) = (palette(ui), case.sentence());
        let open = sites.iter().filter(|&&site| case.state.is_open(site));
        let disputed = open.map(|site| (site.tokens(), colours.disputed));
        RunningText {
            sentence,
            font: if sentence.len() > MOST_TOKENS_SET_LARGE { TEXT } else { WORD },
            underlines: self.0,
            backgrounds: disputed.chain([(in_hand, colours.selected)]).collect(),
            reveal: reveal.then_some(in_hand),
        }
    }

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
                let colour = case.colour(ui, &candidate);
                self.add_version(site, &spans, (&format!("{number} "), ""), colour);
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
            let sign = if at == draft.current { "✏ " } else { "" };
            let caption = (format!("{sign}{}", shown_label(span)), palette(ui).accent);
            self.add_captions(span.tokens, vec![caption]);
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
            let tokens = site.tokens();
            self.0.push(Underline { tokens, row: first_row, caption, colour, is_dashed: true });
        }
        let shortest_first = spans.iter().sorted_by_key(|span| span.tokens.indices().len());
        for TypedSpan { tokens, label } in shortest_first {
            let (row, caption) =
                (first_row.max(self.first_row_below(*tokens)), format!("{before}{label}{after}"));
            self.0.push(Underline { tokens: *tokens, row, caption, colour, is_dashed: false });
        }
    }

    fn first_row_below(&self, tokens: TokenRange) -> usize {
        let above = self.0.iter().filter(|it| it.tokens.overlaps(tokens));
        above.map(|it| it.row + 1).max().unwrap_or(0)
    }
}
