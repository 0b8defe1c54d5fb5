//! Makes a label map: some labels of a layer become one, for everyone or for one source.

use egui::{Checkbox, TextEdit, Ui, vec2};

use super::answer::{Reply, buttons, list_height};
use crate::adjudication::Adjudication;
use crate::app::theme::ROW;
use crate::app::widgets::{choose_or_none, hint, long_list};
use crate::corpus::{LabelMap, LayerId};
use crate::project::label_maps::{LabelMapChange, labels_to_map};

/// With more labels there is a field to find them.
const MOST_LABELS_IN_SIGHT: usize = 8;

pub struct LabelMapDialog {
    map: LabelMap,
    title: String,
    /// Those that came ticked are first.
    labels: Vec<String>,
    wanted: String,
    /// The places of the labels that hold `wanted`.
    found: Vec<usize>,
    sources: Vec<String>,
    /// Until then the new label follows the ticks.
    has_typed_name: bool,
}

impl LabelMapDialog {
    /// The first of the `ticked` labels takes in the others, unless the user says otherwise.
    pub fn new(state: &Adjudication, layer: LayerId, mut ticked: Vec<String>) -> Self {
        let mut others = labels_to_map(&state.whole_corpus, layer);
        ticked.retain(|label| others.remove(label));
        let labels: Vec<String> = ticked.iter().cloned().chain(others).collect();
        let layer = &state.layers()[layer];
        Self {
            map: LabelMap {
                layer: layer.name.to_string(),
                annotator: None,
                into: ticked.first().cloned().unwrap_or_default(),
                labels: ticked,
            },
            title: format!("Merge labels: {}", layer.title),
            found: (0..labels.len()).collect(),
            labels,
            wanted: String::new(),
            sources: state.whole_corpus.source_names(),
            has_typed_name: false,
        }
    }

    pub fn change(&self) -> LabelMapChange {
        LabelMapChange::Add(self.map.clone())
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Reply {
        ui.heading(&self.title);
        hint(
            ui,
            "The ticked labels become one in figures, cases and exports. The files' labels stay in the project, so you can undo it at any time.",
        );
        self.list(ui);
        ui.separator();
        ui.horizontal(|ui| {
            let label = ui.label("They become");
            let field = TextEdit::singleline(&mut self.map.into).desired_width(140.0);
            self.has_typed_name |= ui.add(field).labelled_by(label.id).changed();
            ui.label("for");
            let sources = self.sources.iter().map(|name| (name.clone(), name));
            choose_or_none(ui, ["Whose labels", "everyone"], &mut self.map.annotator, sources);
        });
        let into = self.map.into.trim();
        let is_ready = !into.is_empty() && self.map.labels.iter().any(|label| label != into);
        if is_ready {
            hint(ui, self.map.to_string());
        } else {
            hint(ui, "Tick two labels or more, or tick one and give it a new name.");
        }
        buttons(ui, "Merge", is_ready)
    }

    fn list(&mut self, ui: &mut Ui) {
        if self.labels.len() > MOST_LABELS_IN_SIGHT {
            let field = TextEdit::singleline(&mut self.wanted).hint_text("Find a label");
            if ui.add(field).accessible_name("Find a label").changed() {
                let wanted = self.wanted.to_lowercase();
                let is_found = |&at: &usize| self.labels[at].to_lowercase().contains(&wanted);
                self.found = (0..self.labels.len()).filter(is_found).collect();
            }
        }
        let rows = self.labels.len().min(MOST_LABELS_IN_SIGHT);
        let height = list_height(ui, 320.0).min(ROW * rows as f32);
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
            ui.set_min_height(height);
            long_list(ui, "labels to merge", (self.found.len(), ROW), None, |ui, at| {
                let (label, ticked) = (&self.labels[self.found[at]], &mut self.map.labels);
                let mut is_ticked = ticked.contains(label);
                let row = egui::Layout::left_to_right(egui::Align::Center);
                let shown =
                    ui.allocate_ui_with_layout(vec2(ui.available_width(), ROW), row, |ui| {
                        ui.set_min_height(ROW);
                        ui.add(Checkbox::new(&mut is_ticked, label))
                            .accessible_name(format!("Merge {label}"))
                    });
                if !shown.inner.changed() {
                    return;
                }
                ticked.retain(|other| other != label);
                ticked.extend(is_ticked.then(|| label.clone()));
                if !self.has_typed_name {
                    self.map.into = ticked.first().cloned().unwrap_or_default();
                }
            });
        });
    }
}
