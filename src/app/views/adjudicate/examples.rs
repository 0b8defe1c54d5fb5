//! Lines for the settled places that are most like the case, and a visit to one's sentence.

use std::sync::Arc;

use egui::Ui;

use super::evidence::tally;
use crate::adjudication::Site;
use crate::adviser::Resemblance;
use crate::adviser::precedents::{self, Authority, Precedent, Precedents};
use crate::app::command::{CaseCommand, Command};
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::theme::ROW;
use crate::app::widgets::concordance::{Example, example_line};
use crate::app::widgets::hint;

/// So many lines are listed even where they have to be scrolled to.
const FEWEST_LINES: usize = 4;

#[derive(Default)]
pub struct PrecedentsPanel {
    /// By the site, the revision of the rulings, and whether the adviser's material is there.
    precedents: Derived<(Site, u64, bool), (Site, Precedents)>,
    /// The project's own, as they were last drawn.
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
        data: &ProjectData,
    ) -> Option<Site> {
        let case = self.case_left.unwrap_or(at_hand);
        self.lines.clear();
        if case.is_tokenisation() {
            return None;
        }
        let (state, material) =
            (data.state(), data.advice.value().map(|it| Arc::clone(&it.material)));
        let (key, of_job) = ((case, state.revision(), material.is_some()), material.clone());
        self.precedents.update(services, "Finding examples", key, state, move |state, control| {
            Ok((case, precedents::of(&state, case, of_job.as_deref(), control)?))
        });
        let found = self.precedents.value()?;
        let (of_case, precedents) = &*found;
        if *of_case != case {
            return None;
        }
        if precedents.places.is_empty() {
            hint(ui, "Nothing like this is agreed or decided yet.");
            return None;
        }
        let key = Command::from(CaseCommand::NextExample).keys_text(ui.ctx());
        hint(ui, format!("{} {key} shows each in its sentence.", heading(precedents)));
        let room = ((height / ROW) as usize).saturating_sub(1).max(FEWEST_LINES);
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 0.0;
        for place in precedents.places.iter().take(room) {
            let is_of_reference = place.authority == Authority::Reference;
            let example = Example {
                matching: &place.likeness.matching,
                is_of_reference,
                has_long_caption: false,
            };
            let (site, caption) = (place.site, caption(place));
            if !is_of_reference {
                if example_line(ui, state, site, &caption, site == at_hand, example).clicked() {
                    clicked = Some(site);
                }
                self.lines.push(site);
            } else if let Some(reference) = material.as_ref().and_then(|it| it.reference.as_ref()) {
                example_line(ui, &reference.state, site, &caption, false, example);
            }
        }
        clicked
    }
}

fn heading(Precedents { in_project, in_reference, .. }: &Precedents) -> String {
    let mut parts = Vec::new();
    for (title, counts) in
        [("Agreed or decided elsewhere", in_project), ("In the reference", in_reference)]
    {
        if !counts.is_empty() {
            parts.push(format!("{title}: {}.", tally(counts)));
        }
    }
    if parts.is_empty() { "The most similar places.".into() } else { parts.join(" ") }
}

fn caption(Precedent { authority, outcome, likeness, .. }: &Precedent) -> String {
    let authority = match authority {
        Authority::Decided => "✔ ",
        Authority::Agreed => "",
        Authority::Reference => "reference: ",
    };
    let resemblance = match likeness.resemblance {
        Resemblance::SameWords => "",
        Resemblance::Construction => ", like structure",
        Resemblance::Context => ", like context",
        Resemblance::Spelling => ", like spelling",
        Resemblance::Meaning => ", like meaning",
    };
    format!("{authority}{outcome}{resemblance}")
}
