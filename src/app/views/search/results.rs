//! The hits, their groups, or the preview of a change with a tick for each hit.

use std::sync::Arc;

use anyhow::Result;
use egui::{Checkbox, RichText, TextEdit, Ui};

use crate::adjudication::{Anchor, Site};
use crate::app::command::Command;
use crate::app::request::{ProjectRequest, Request};
use crate::app::services::Services;
use crate::app::theme::{ROW, palette};
use crate::app::widgets::concordance::{self, Example};
use crate::app::widgets::{command_button, copyable, hint, long_list, primary, warning, wrapped};
use crate::search::{HitGroup, Hits, Obstacle, Preview};
use crate::words::{count, shortened};

const MOST_CHARACTERS_OF_GROUP: usize = 50;

pub struct Found {
    pub hits: Arc<Hits>,
    pub sentences: usize,
    pub groups: Option<Result<Vec<HitGroup>>>,
    pub preview: Option<Result<Arc<Preview>>>,
}

#[derive(Default)]
pub struct Results {
    /// The one that `ticks` are for.
    preview: Option<Arc<Preview>>,
    ticks: Vec<bool>,
    summary: String,
    is_kept: bool,
    reason: String,
}

impl Results {
    /// What was unticked stays so, since a look at one hit often ends in a decision and a new preview.
    pub fn start_on(&mut self, found: &Found) {
        let earlier = self.preview.take();
        let Some(Ok(preview)) = &found.preview else { return };
        self.ticks = match earlier {
            Some(earlier) => preview.ticks_after(&earlier, &self.ticks),
            None => preview.first_ticks(),
        };
        (self.summary, self.preview) = (preview.summary(), Some(Arc::clone(preview)));
    }

    /// Returns the filter of the group that was clicked.
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, found: &Found) -> Option<String> {
        let hits = &found.hits;
        ui.heading(format!(
            "{} in {}",
            count(hits.count(), "hit"),
            count(found.sentences, "sentence")
        ));
        hits.warnings().for_each(|text| warning(ui, text));
        match (&found.preview, &found.groups) {
            (Some(Err(error)), _) | (_, Some(Err(error))) => show_error(ui, error),
            (_, Some(Ok(groups))) => return show_groups(ui, groups),
            (Some(Ok(preview)), None) => self.show_preview(ui, services, preview),
            (None, None) => long_list(ui, "hits", (hits.count(), ROW), None, |ui, hit| {
                line(ui, services, hits, (hit, hits.site(hit)), &hits.describe(hit));
            }),
        }
        None
    }

    fn show_preview(&mut self, ui: &mut Ui, services: &mut Services, preview: &Arc<Preview>) {
        wrapped(ui, &self.summary);
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.is_kept, "Keep as a rule");
            if self.is_kept {
                let field = TextEdit::singleline(&mut self.reason).hint_text("Why is it so?");
                ui.add(field.desired_width(f32::INFINITY)).accessible_name("Reason for the rule");
            }
        });
        ui.horizontal_wrapped(|ui| {
            let ticked = self.ticks.iter().filter(|&&is_ticked| is_ticked).count();
            let is_ready = if self.is_kept { !self.reason.trim().is_empty() } else { ticked > 0 };
            let button = primary(ui, format!("Change {}", count(ticked, "hit")));
            if ui.add_enabled(is_ready, button).clicked() {
                let reason =
                    std::mem::take(&mut self.is_kept).then(|| std::mem::take(&mut self.reason));
                let (preview, ticks) = (Arc::clone(preview), self.ticks.clone());
                services.ask_project(ProjectRequest::ChangeHits { preview, ticks, reason });
            }
            if ui.button("Tick all").on_hover_text("But not what a person has decided").clicked() {
                self.ticks = preview.first_ticks();
            }
            if ui.button("Tick none").clicked() {
                self.ticks.fill(false);
            }
            command_button(ui, services, "Undo", Command::Undo);
        });
        long_list(ui, "proposals", (preview.proposals.len(), ROW), None, |ui, at| {
            let proposal = &preview.proposals[at];
            let caption = match &proposal.obstacle {
                Some(refusal @ Obstacle::Refused(_)) => format!("✖ {}", refusal.describe()),
                Some(obstacle) => format!("⚠ {}. {}", obstacle.describe(), proposal.describe()),
                None => proposal.describe(),
            };
            ui.horizontal(|ui| {
                let tick = ui.add_enabled(
                    !proposal.is_refused(),
                    Checkbox::without_text(&mut self.ticks[at]),
                );
                let tick = tick.accessible_name(format!("Tick hit {}", at + 1));
                tick.on_hover_text(&caption).on_disabled_hover_text(&caption);
                line(ui, services, &preview.hits, (proposal.hit, proposal.site), &caption);
            });
        });
    }
}

/// In letters of one width, so that the mark of a syntax error stands under its place.
pub fn show_error(ui: &mut Ui, error: &anyhow::Error) {
    copyable(ui, RichText::new(format!("{error:#}")).monospace().color(palette(ui).bad));
}

fn line(
    ui: &mut Ui,
    services: &mut Services,
    hits: &Hits,
    (hit, site): (usize, Site),
    caption: &str,
) {
    let mut others = hits.tokens(hit);
    if let Anchor::Token(own) = site.anchor {
        others.retain(|&token| token != usize::from(own));
    }
    let example = Example { matching: &others, is_of_reference: false, has_long_caption: true };
    if concordance::example_line(ui, &hits.state, site, caption, false, example).clicked() {
        services.send(Request::GoTo(site, None));
    }
}

fn show_groups(ui: &mut Ui, groups: &[HitGroup]) -> Option<String> {
    hint(ui, format!("{}. Click one to see its hits.", count(groups.len(), "group")));
    let mut clicked = None;
    long_list(ui, "groups of hits", (groups.len(), ROW), None, |ui, at| {
        let HitGroup { value, count, filter } = &groups[at];
        let value = shortened(value, MOST_CHARACTERS_OF_GROUP);
        let button =
            egui::Button::new(&value).right_text(count.to_string()).frame_when_inactive(false);
        let button = button.min_size(egui::vec2(ui.available_width().min(420.0), ROW));
        if ui
            .add_enabled(filter.is_some(), button)
            .accessible_name(format!("{value}: {count}"))
            .clicked()
        {
            clicked.clone_from(filter);
        }
    });
    clicked
}
