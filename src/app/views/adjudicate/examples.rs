//! Lines where the case's words were agreed on or decided, and a visit to one's sentence.

use egui::Ui;

use crate::adjudication::precedents::{self, Precedents};
use crate::adjudication::{Adjudication, Site};
use crate::app::command::{CaseCommand, Command};
use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::widgets::{concordance, hint};

/// So many lines are listed even where they have to be scrolled to.
const FEWEST_LINES: usize = 4;

#[derive(Default)]
pub struct PrecedentsPanel {
    /// By the site and the revision of the rulings.
    precedents: Derived<(Site, u64), (Site, Vec<Precedents>)>,
    /// As they were last drawn.
    lines: Vec<Site>,
    /// The case that was left to look at one of its examples.
    case_left: Option<Site>,
}

impl PrecedentsPanel {
    pub fn case_left(&self) -> Option<Site> {
        self.case_left
    }

    pub fn end_visit(&mut self) {
        self.case_left = None;
    }

    /// The example after `at_hand`, or after the last one the case itself.
    pub fn next(&self, at_hand: Site) -> Option<Site> {
        let next = self.lines.iter().position(|&line| line == at_hand).map_or(0, |at| at + 1);
        self.lines.get(next).copied().or(self.case_left)
    }

    /// To be called once `visited` is selected.
    pub fn visit(&mut self, case: Site, visited: Site) {
        self.case_left = if visited == case { None } else { Some(case) };
    }

    /// `height` is the room that is in sight. Returns the line that was clicked.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        at_hand: Site,
        height: f32,
        services: &mut Services,
        state: &Adjudication,
    ) -> Option<Site> {
        let case = self.case_left.unwrap_or(at_hand);
        self.lines.clear();
        if case.is_tokenisation() {
            return None;
        }
        let key = (case, state.revision());
        self.precedents.update(services, "Finding examples", key, state, move |state, control| {
            Ok((case, precedents::of(&state, case, control)?))
        });
        let found = self.precedents.value()?;
        let (of_case, all) = &*found;
        if *of_case != case {
            return None;
        }
        if all.is_empty() {
            hint(ui, "Nothing like this is agreed or decided yet.");
            return None;
        }
        let key = Command::from(CaseCommand::NextExample).keys_text(ui.ctx());
        hint(ui, format!("Agreed or decided elsewhere. {key} shows each in its sentence."));
        let room = ((height / ROW) as usize).saturating_sub(1).max(FEWEST_LINES);
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        for (precedents, lines) in all.iter().zip(lines_for_each(all, room)) {
            for (nth, &site) in precedents.sites.iter().take(lines).enumerate() {
                let caption = caption(precedents, nth, state.choice(site).is_some());
                if concordance::line(ui, state, site, &caption, site == at_hand).clicked() {
                    clicked = Some(site);
                }
                self.lines.push(site);
            }
        }
        clicked
    }
}

/// Deals the lines out in turn, so that every label is seen before any gets a second.
fn lines_for_each(all: &[Precedents], mut room: usize) -> Vec<usize> {
    let mut lines = vec![0; all.len()];
    for round in 0..all.iter().map(|it| it.sites.len()).max().unwrap_or(0) {
        for (own, precedents) in lines.iter_mut().zip(all) {
            if room > 0 && round < precedents.sites.len() {
                (*own, room) = (*own + 1, room - 1);
            }
        }
    }
    lines
}

/// A label's first line says how often it occurs.
fn caption(precedents: &Precedents, nth: usize, is_decided: bool) -> String {
    let tick = if is_decided { "✔ " } else { "" };
    match precedents.times {
        0 => format!("{tick}{}, other words", precedents.label),
        times if nth == 0 => format!("{times}× {tick}{}", precedents.label),
        _ => format!("{tick}{}", precedents.label),
    }
}
