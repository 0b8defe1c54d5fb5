//! Switches the project's layers on and off.

use egui::{Grid, Ui};

use super::answer::{Reply, buttons};
use crate::adjudication::Adjudication;
use crate::app::project_data::ProjectData;
use crate::app::widgets::hint;
use crate::project::layers::LayerChange;
use crate::words::count;

struct Switch {
    name: String,
    title: String,
    was_on: bool,
    is_on: bool,
    cases: usize,
}

pub struct LayersDialog {
    switches: Vec<Switch>,
    add_unread: bool,
}

impl LayersDialog {
    pub fn new(state: &Adjudication) -> Self {
        let mut switches = Vec::new();
        for &id in state.cases.layers.iter().chain(&state.cases.switched_off) {
            let layer = &state.layers()[id];
            if layer.kind.has_labels() {
                let is_on = !state.cases.switched_off.contains(&id);
                let cases = state.cases.all.iter().filter(|case| case.site.layer == id).count();
                let (name, title) = (layer.name.to_string(), layer.title.to_string());
                switches.push(Switch { name, title, was_on: is_on, is_on, cases });
            }
        }
        Self { switches, add_unread: false }
    }

    pub fn change(&self) -> LayerChange {
        let switched = |to_on: bool| {
            let changed = self.switches.iter().filter(|switch| switch.is_on != switch.was_on);
            changed.filter(|it| it.is_on == to_on).map(|it| it.name.clone()).collect()
        };
        LayerChange {
            add_unread: self.add_unread,
            switch_on: switched(true),
            switch_off: switched(false),
            label_orders: Vec::new(),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, data: &ProjectData) -> Reply {
        ui.heading("Layers");
        hint(
            ui,
            "A layer that is off has no cases, and an export takes it from the first annotator. Its figures and your decisions on it stay.",
        );
        Grid::new("layers").show(ui, |ui| {
            for switch in &mut self.switches {
                ui.checkbox(&mut switch.is_on, &switch.title)
                    .accessible_name(format!("Adjudicate {}", switch.title));
                ui.weak(if switch.was_on { count(switch.cases, "case") } else { "off".into() });
                ui.end_row();
            }
        });
        if !data.project.origin().has_every_layer {
            ui.checkbox(&mut self.add_unread, "Add the files' lemmas, features and extra columns");
        }
        let one_stays_on = self.switches.iter().any(|switch| switch.is_on);
        if !one_stays_on {
            hint(ui, "At least one layer must stay on.");
        }
        let changes_something =
            self.add_unread || self.switches.iter().any(|switch| switch.is_on != switch.was_on);
        buttons(ui, "Apply", changes_something && one_stays_on)
    }
}
