//! The label maps of a layer as buttons that undo them, and the way from a heatmap to a new one.

use egui::{Button, Ui};

use crate::adjudication::Adjudication;
use crate::adjudication::kinds::features::item_name;
use crate::agreement::{Factorization, Scheme};
use crate::app::request::Request;
use crate::app::services::Services;
use crate::corpus::LayerId;
use crate::corpus::features::FeatureValue;
use crate::operations::change::ProjectChange;
use crate::project::label_maps::LabelMapChange;
use crate::words::shortened;

pub const MERGE_THESE: &str = "Merge these labels…";
const MOST_CHARACTERS_OF_MAP: usize = 48;

pub fn buttons(ui: &mut Ui, services: &mut Services, state: &Adjudication, layer: LayerId) {
    let advice = "Or drag the name of one row of the heatmap onto another.";
    if ui.button("Merge labels…").on_hover_text(advice).clicked() {
        services.send(Request::MapLabels(layer, Vec::new()));
    }
    let maps = state.corpus.label_maps().iter();
    for map in maps.filter(|map| map.layer == state.layers()[layer].name) {
        let text = format!("{}  ×", shortened(&map.to_string(), MOST_CHARACTERS_OF_MAP));
        let name = format!("Undo {map}");
        let button = ui.add(Button::new(text).selected(true)).accessible_name(&name);
        if button.on_hover_text(name).clicked() {
            services
                .send(Request::Change(ProjectChange::LabelMaps(LabelMapChange::Undo(map.clone()))));
        }
    }
}

/// The rows of most factorizations are made of several layers, or of a direction.
pub fn has_labels_as_rows(scheme: &Scheme) -> bool {
    !matches!(scheme, Scheme::Arcs(factorization) if *factorization != Factorization::Label)
}

/// `what_ifs` are the groups of rows that are shown as one.
pub fn request_to_merge(scheme: &Scheme, rows: [&str; 2], what_ifs: &[Vec<String>]) -> Request {
    let mut labels = Vec::new();
    for row in rows {
        match what_ifs.iter().find(|group| group.join("+") == row) {
            Some(group) => labels.extend_from_slice(group),
            None => labels.push(row.to_owned()),
        }
    }
    if let Scheme::Feature(_, name) = scheme {
        labels = labels.iter().map(|it| item_name(name, &FeatureValue::from_words(it))).collect();
    }
    Request::MapLabels(scheme.layer(), labels)
}
