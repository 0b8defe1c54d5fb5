//! Says of each source of labels whether it is an annotator, a model, gold or a result.

use egui::{Ui, vec2};

use super::answer::{Reply, buttons, list_height};
use crate::app::theme::{GAP, ROW};
use crate::app::widgets::{choose, hint, long_list, truncated};
use crate::corpus::Role;
use crate::json::SourceWithRole;
use crate::project::Project;
use crate::project::roles::{RoleChange, sources_of};

const NAME_WIDTH: f32 = 170.0;
const ROW_HEIGHT: f32 = ROW + GAP;

pub struct RolesDialog {
    /// Each with the role that it is to have.
    sources: Vec<(SourceWithRole, Role)>,
}

impl RolesDialog {
    pub fn new(project: &Project) -> Self {
        let unchanged = |source: SourceWithRole| (source.clone(), source.role);
        Self { sources: sources_of(project).into_iter().map(unchanged).collect() }
    }

    pub fn change(&self) -> RoleChange {
        let changed = self.sources.iter().filter(|(source, role)| source.role != *role);
        RoleChange(changed.map(|(source, role)| (source.name.clone(), *role)).collect())
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Reply {
        ui.heading("Roles");
        hint(
            ui,
            "Only annotators count in agreement, and gold beside a single annotator. Your decisions are kept; those whose candidates change are marked for another look.",
        );
        if self.sources.is_empty() {
            ui.label("These files have only the votes of raters without names.");
        }
        let height = list_height(ui, 240.0).min(ROW_HEIGHT * self.sources.len() as f32);
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            long_list(ui, "roles", (self.sources.len(), ROW_HEIGHT), None, |ui, at| {
                let (source, role) = &mut self.sources[at];
                let row = egui::Layout::left_to_right(egui::Align::Center);
                ui.allocate_ui_with_layout(vec2(ui.available_width(), ROW_HEIGHT), row, |ui| {
                    ui.set_min_height(ROW_HEIGHT);
                    ui.allocate_ui_with_layout(vec2(NAME_WIDTH, ROW), row, |ui| {
                        ui.set_width(NAME_WIDTH);
                        truncated(ui, &source.name);
                    });
                    let roles = Role::ALL.map(|role| (role, role.name()));
                    choose(ui, &format!("Role of {}", source.name), role, roles);
                    ui.weak(role.effect());
                });
            });
        });
        buttons(ui, "Apply", self.sources.iter().any(|(source, role)| source.role != *role))
    }
}
