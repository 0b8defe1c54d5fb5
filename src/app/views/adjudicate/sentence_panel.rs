//! The sentence: wrapped text for tags, arcs over the words for trees.

use egui::{Color32, Label, RichText, ScrollArea, Ui};

use super::{AdjudicateView, Entry};
use crate::adjudication::{
    Adjudication, Aspect, Candidate, Choice, Site, annotator_order, ordered_candidates, split_token,
};
use crate::app::desk::Desk;
use crate::app::theme::{Palette, palette};
use crate::app::widgets::sentence::{self, Look, Word};
use crate::app::widgets::{tabs, tree, warning};
use crate::corpus::{Head, Layer, TokenId};
use crate::project::Project;

/// What the case under the sentence needs at the least.
const CASE_HEIGHT: f32 = 196.0;

/// Shows who is who by colour, or in blind mode by nothing that outlasts the sentence.
#[derive(Clone, Copy)]
pub struct Pen<'a> {
    pub state: &'a Adjudication,
    pub colours: Palette,
    pub blind: bool,
}

impl Pen<'_> {
    pub fn style(&self, site: Site, candidate: &Candidate) -> usize {
        let first = candidate.annotators[0];
        let shuffled = || {
            annotator_order(&self.state.corpus, site.sentence(), true)
                .iter()
                .position(|&who| who == first)
        };
        self.blind.then(shuffled).flatten().unwrap_or(first.index())
    }

    pub fn who(&self, candidate: &Candidate) -> String {
        match candidate.annotators.len() {
            votes if self.blind || votes > 3 => crate::words::count(votes, "vote"),
            _ => crate::words::listed(
                candidate.annotators.iter().map(|&who| self.state.corpus.annotator(who)),
            ),
        }
    }

    fn marks(&self, site: Site) -> String {
        let ruling = self.state.ruling(site);
        let flag = if ruling.is_some_and(|ruling| ruling.debatable) { " ⚑" } else { "" };
        format!(
            "{flag}{}",
            if ruling.is_some_and(|ruling| !ruling.note.is_empty()) { " ✏" } else { "" }
        )
    }

    fn captions(&self, site: Site) -> Vec<(String, Color32)> {
        let state = self.state;
        let name = |choice: Option<Choice>| state.label_name(site, choice.and_then(Choice::label));
        let mut captions = if state.is_open(site) {
            let candidates = ordered_candidates(&state.corpus, site, self.blind);
            let numbered = (1..).zip(&candidates).map(|(number, candidate)| {
                (
                    format!("{number} {}", name(Some(candidate.choice))),
                    self.colours.series(self.style(site, candidate)),
                )
            });
            numbered.collect()
        } else if state.choice(site).is_some() {
            vec![(format!("✔ {}", name(state.choice(site))), self.colours.good)]
        } else {
            let given = || {
                crate::adjudication::candidates(&state.corpus, site)
                    .first()
                    .map(|candidate| candidate.choice)
            };
            vec![(name(state.standing(site).or_else(given)).to_owned(), self.colours.quiet)]
        };
        let marks = self.marks(site);
        captions
            .extend((!marks.is_empty()).then(|| (marks.trim().to_owned(), self.colours.warning)));
        captions
    }

    fn arcs(&self, site: Site, is_selected: bool, is_broken: bool) -> Vec<tree::Arc> {
        let state = self.state;
        let arc = |choice: Choice, prefix: String, colour, width, dashed| {
            let label =
                format!("{prefix}{}{}", state.label_name(site, choice.label()), self.marks(site));
            Some(tree::Arc {
                dependent: site.token.index(),
                head: choice.head()?,
                label,
                colour,
                width,
                dashed,
            })
        };
        let (is_open, width) = (state.is_open(site), if is_selected { 2.6 } else { 1.5 });
        if let Some(choice) = state
            .standing(site)
            .filter(|_| !is_open || state.cases.get(site).is_some_and(|case| !case.disputed))
        {
            let drawn = match state.choice(site) {
                _ if is_broken => arc(choice, "⚠ ".into(), self.colours.bad, width, false),
                Some(_) => arc(choice, "✔ ".into(), self.colours.good, width, false),
                None => arc(
                    choice,
                    String::new(),
                    self.colours.quiet,
                    if is_selected { 1.8 } else { 1.0 },
                    false,
                ),
            };
            return drawn.into_iter().collect();
        }
        let candidates = ordered_candidates(&state.corpus, site, self.blind);
        let own = (1..).zip(&candidates).filter_map(|(number, candidate)| {
            let style = self.style(site, candidate);
            arc(
                candidate.choice,
                format!("{number} "),
                self.colours.series(style),
                width,
                style % 2 == 1,
            )
        });
        own.chain(
            state
                .choice(site)
                .and_then(|part| arc(part, "✔ ".into(), self.colours.good, width, false)),
        )
        .collect()
    }
}

impl AdjudicateView {
    pub(super) fn sentence_panel(
        &mut self,
        ui: &mut Ui,
        desk: &mut Desk,
        project: &mut Project,
        reveal: bool,
    ) {
        self.heading(ui, desk, project);
        let state = project.state();
        let id = self.site.sentence();
        state.describe_problems(id).iter().for_each(|problem| warning(ui, problem));
        let pen = Pen { state, colours: palette(ui), blind: desk.settings.blind };
        let words = self.words(pen);
        let selected = match self.entry {
            Entry::Head(head, _) => head.token(),
            _ => Some(self.site.token.index()),
        };
        let most = (ui.available_height() - CASE_HEIGHT).max(120.0);
        // Most sentences fit, so the candidates stay in one place from case to case.
        let least = most.min(if self.is_on_arcs() { 280.0 } else { 190.0 });
        let area =
            ScrollArea::new([self.is_on_arcs(), true]).id_salt(("sentence", self.is_on_arcs()));
        let shown = area
            .max_height(most)
            .min_scrolled_height(most)
            .auto_shrink([false, true])
            .show(ui, |ui| {
                ui.set_min_height(least);
                if !self.is_on_arcs() {
                    return sentence::show(ui, &words, selected, reveal);
                }
                let broken: Vec<usize> =
                    state.problems(id).into_iter().flat_map(|problem| problem.1).collect();
                let kept = (0..words.len())
                    .filter(|&token| words[token].look != Look::Faded)
                    .map(|token| self.site.at(token));
                let mut arcs: Vec<_> = kept
                    .flat_map(|site| {
                        pen.arcs(site, site == self.site, broken.contains(&site.token.index()))
                    })
                    .collect();
                if let Entry::Head(head, _) = self.entry {
                    let dependent = self.site.token.index();
                    let tried = tree::Arc {
                        dependent,
                        head,
                        label: "?".into(),
                        colour: pen.colours.text,
                        width: 2.0,
                        dashed: true,
                    };
                    arcs.extend(Some(tried).filter(|_| head.token() != Some(dependent)));
                }
                tree::show(ui, &words, &arcs, selected, reveal)
            });
        match (shown.inner, &self.entry) {
            (Some(token), Entry::Head(..)) => {
                self.decide_head(Head::of_token(token), desk, project)
            }
            (Some(token), _) => {
                self.store_note(desk, project);
                self.select_token(project.state(), TokenId::new(id, token));
            }
            (None, _) => {}
        }
    }

    fn words<'a>(&self, pen: Pen<'a>) -> Vec<Word<'a>> {
        let (state, id) = (pen.state, self.site.sentence());
        let sentence = state.corpus.sentence(id);
        let tags = self
            .site
            .aspect
            .layer()
            .filter(|&layer| layer != Layer::Arc)
            .or(state.corpus.tag_layer());
        let word = |(token, text): (usize, &'a compact_str::CompactString)| {
            let mut captions =
                tags.map(|layer| pen.captions(Site::new(id, token, layer))).unwrap_or_default();
            if matches!(self.entry, Entry::Head(..)) {
                captions = vec![((token + 1).to_string(), pen.colours.accent)];
            }

            let look = match state.picked_version(id) {
                Some(version) if !version.has(token) => Look::Faded,
                None if sentence.is_split_differently(token) => Look::Marked,
                _ if state.is_open(self.site.at(token)) => Look::Marked,
                _ => Look::Plain,
            };
            captions.retain(|_| look != Look::Faded);
            Word { text, captions, look }
        };
        sentence.forms.iter().enumerate().map(word).collect()
    }

    fn heading(&mut self, ui: &mut Ui, desk: &mut Desk, project: &mut Project) {
        let (state, id) = (project.state(), self.site.sentence());
        let sentence = state.corpus.sentence(id);
        let split = split_token(sentence);
        let mut aspect = self.site.aspect;
        let about = |ui: &mut Ui| {
            ui.heading(format!("Sentence {} of {}", id.0 + 1, state.corpus.sentences.len()));
            let alone = sentence.annotations.first().filter(|_| sentence.annotations.len() == 1);
            let alone =
                alone.map(|only| format!("only {} has it", state.corpus.annotator(only.annotator)));
            let names = [alone.as_deref(), sentence.document.as_deref(), sentence.id.as_deref()];
            ui.add(
                Label::new(
                    RichText::new(names.into_iter().flatten().collect::<Vec<_>>().join(" · "))
                        .weak(),
                )
                .truncate(),
            );
        };
        egui::Sides::new().shrink_left().show(ui, about, |ui| {
            ui.checkbox(&mut desk.settings.blind, "Blind")
                .on_hover_text("Hide and shuffle who chose what");
            let aspects = state
                .cases
                .aspects
                .iter()
                .filter(|&&aspect| aspect != Aspect::Split || split.is_some());
            if aspects.clone().count() > 1 {
                tabs(ui, &mut aspect, aspects.rev().map(|&aspect| (aspect, aspect.name())));
            }
        });
        if aspect != self.site.aspect {
            self.store_note(desk, project);
            self.select(Site::new(
                id,
                split.filter(|_| aspect == Aspect::Split).unwrap_or(self.site.token.index()),
                aspect,
            ));
        }
    }
}
