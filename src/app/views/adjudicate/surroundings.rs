//! What stands around the sentence in its files: its neighbours, translations and comments.

use egui::{Align, Layout, RichText, Ui};
use itertools::Itertools;

use crate::adjudication::CandidateOrder;
use crate::app::editors::CaseAtHand;
use crate::app::theme::{BODY, palette};
use crate::app::widgets::{
    copyable, galley, in_display_order, runs_right_to_left, truncated, wrapped,
};
use crate::corpus::{Sentence, TokenRange, translation};

/// No line has room for more.
const MOST_TOKENS_MEASURED: usize = 120;

#[derive(Clone, Copy, PartialEq)]
pub enum Neighbour {
    Before,
    After,
}

fn neighbour(case: CaseAtHand<'_>, side: Neighbour) -> Option<&Sentence> {
    let (own, index) = (case.sentence(), case.site.sentence.index());
    let place = if side == Neighbour::Before { index.checked_sub(1)? } else { index + 1 };
    let other = case.state.corpus.sentences.get(place)?;
    // Texts that came whole, such as tweets, have nothing to do with their neighbours in the file.
    let later = if side == Neighbour::Before { own } else { other };
    let is_a_text_apart = later.written.as_ref().is_some_and(|written| !written.continues_previous);
    if other.document != own.document || is_a_text_apart { None } else { Some(other) }
}

/// As much of the neighbouring sentence as fits in one line, from the end that is nearer. The line
/// is kept free without one, so that the case stays in its place.
pub fn neighbouring_sentence(ui: &mut Ui, case: CaseAtHand, side: Neighbour) {
    let Some(sentence) = neighbour(case, side) else {
        if case.sentence().written.is_none() {
            ui.label("");
        }
        return;
    };
    let (ink, length) = (palette(ui).quiet, sentence.len());
    let text_of = |count: usize| match side {
        _ if count == length => sentence.text(),
        Neighbour::Before => {
            format!("… {}", sentence.words(TokenRange::new(length - count..length)))
        }
        Neighbour::After => format!("{} …", sentence.words(TokenRange::new(0..count))),
    };
    let counts: Vec<usize> = (1..=length.min(MOST_TOKENS_MEASURED)).collect();
    let fitting = counts.partition_point(|&count| {
        galley(ui, text_of(count), BODY, ink).size().x < ui.available_width()
    });
    let align = if runs_right_to_left(&sentence.forms) { Align::Max } else { Align::Min };
    ui.with_layout(Layout::top_down(align), |ui| {
        let text = RichText::new(in_display_order(&text_of(fitting.max(1)))).color(ink);
        let which = if side == Neighbour::Before { "before" } else { "after" };
        truncated(ui, text).on_hover_text(format!("The sentence {which}"));
    });
}

pub fn translations(ui: &mut Ui, case: CaseAtHand) {
    for translation in translation::of(case.sentence()) {
        let text = RichText::new(format!("{}: {}", translation.title, translation.text));
        wrapped(ui, text.italics());
    }
}

/// Those on the words at hand, and those on the whole sentence.
pub fn annotators_comments(ui: &mut Ui, case: CaseAtHand) {
    let (tokens, note) =
        (case.state.shown_tokens(case.site), case.state.ruling(case.site).map(|it| &it.note));
    let mut lines = Vec::new();
    for own in &case.sentence().annotations {
        for comment in own.labels.comments() {
            if comment.token.is_some_and(|token| !tokens.has(token.into()))
                || Some(&comment.text) == note
            {
                continue;
            }
            let who = match &comment.column {
                Some(heading) => heading,
                None if case.order == CandidateOrder::Blind => "An annotator",
                None => case.state.corpus.annotator(own.annotator),
            };
            let about = if comment.token.is_none() { ", on the sentence" } else { "" };
            lines.push(format!("💬 {who}{about}: {}", comment.text));
        }
    }
    // In blind mode the order must not say who wrote what.
    for line in lines.iter().sorted().dedup() {
        copyable(ui, in_display_order(line));
    }
}
