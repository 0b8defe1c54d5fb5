//! Puts the labels of a whole-text layer in order.

use egui::{Button, Checkbox, ScrollArea, Ui};

use super::answer::{Reply, buttons, list_height};
use crate::app::widgets::hint;
use crate::corpus::{Layer, Scale};
use crate::project::label_order::LabelOrder;
use crate::project::layers::LayerChange;

struct Step {
    label: String,
    is_on_scale: bool,
}

pub struct LabelOrderDialog {
    layer: String,
    steps: Vec<Step>,
    had_an_order: bool,
}

impl LabelOrderDialog {
    pub fn new(layer: &Layer) -> Self {
        let ordered = Scale::of(layer).map(|scale| scale.labels).unwrap_or_default();
        let mut others = layer.labels.names().to_vec();
        others.retain(|label| !ordered.contains(label));
        others.sort();
        let is_new = ordered.is_empty();
        let on_scale = ordered.into_iter().map(|label| Step { label, is_on_scale: true });
        let others = others.into_iter().map(|label| Step { label, is_on_scale: is_new });
        Self {
            layer: layer.name.to_string(),
            steps: on_scale.chain(others).collect(),
            had_an_order: !layer.label_order.is_empty(),
        }
    }

    pub fn change(&self) -> LayerChange {
        let on_scale = self.steps.iter().filter(|step| step.is_on_scale);
        let order = LabelOrder {
            layer: Some(self.layer.clone()),
            labels: on_scale.map(|step| step.label.clone()).collect(),
        };
        LayerChange { label_orders: vec![order], ..LayerChange::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Reply {
        ui.heading("Order of the labels");
        hint(
            ui,
            "Put the lowest first. An order gives ordinal and interval α, and the heatmap follows it. Untick a label that is not on the scale, such as “cannot tell”.",
        );
        let mut swap_with_next = None;
        ScrollArea::vertical().max_height(list_height(ui, 260.0)).show(ui, |ui| {
            let last = self.steps.len() - 1;
            for (at, step) in self.steps.iter_mut().enumerate() {
                ui.horizontal(|ui| {
                    let mut arrow = |sign, way, is_possible| {
                        let button = ui.add_enabled(is_possible, Button::new(sign));
                        button.accessible_name(format!("Move {} {way}", step.label)).clicked()
                    };
                    if arrow("↑", "up", at > 0) {
                        swap_with_next = Some(at - 1);
                    }
                    if arrow("↓", "down", at < last) {
                        swap_with_next = Some(at);
                    }
                    ui.add(Checkbox::new(&mut step.is_on_scale, &step.label))
                        .accessible_name(format!("{} is on the scale", step.label));
                });
            }
        });
        if let Some(at) = swap_with_next {
            self.steps.swap(at, at + 1);
        }
        if self.had_an_order && ui.button("Remove the order").clicked() {
            self.steps.clear();
            return Reply::Confirmed;
        }
        buttons(ui, "Apply", self.steps.iter().filter(|step| step.is_on_scale).count() >= 2)
    }
}
