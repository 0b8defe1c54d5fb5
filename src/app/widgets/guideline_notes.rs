//! What the guideline says of a case or a group: its rule, and the meaning of its labels.

use egui::Ui;
use egui::text::{LayoutJob, TextFormat};

use super::{truncated, wrapped};
use crate::adjudication::described_labels::{self, DescribedLabel};
use crate::adjudication::guideline::Rule;
use crate::adjudication::{Adjudication, CandidateOrder, Group, Site, rules};
use crate::app::theme::{LABEL, palette};

/// A crowd offers many labels, and the case must stay in sight.
const MOST_DESCRIBED: usize = 4;

pub fn of_case(ui: &mut Ui, state: &Adjudication, site: Site, order: CandidateOrder) {
    show(ui, rules::rule_at(state, site), described_labels::at_site(state, site, order));
}

pub fn of_group(ui: &mut Ui, state: &Adjudication, group: &Group) {
    show(ui, rules::rule_of(state, group), described_labels::in_group(state, group));
}

fn show(ui: &mut Ui, rule: Option<(usize, &Rule)>, labels: Vec<DescribedLabel>) {
    if rule.is_none() && labels.is_empty() {
        return;
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        if let Some((number, rule)) = rule {
            line(ui, &format!("Rule {number} says {}", rule.verdict.name()), &rule.reason);
        }
        // A warning is never left out for lack of room.
        for (at, label) in labels.iter().enumerate() {
            if at < MOST_DESCRIBED || label.description.is_none() {
                described_label(ui, &label.label, label.description);
            }
        }
    });
}

/// A label without a `description` is outside the tagset.
pub fn described_label(ui: &mut Ui, label: &str, description: Option<&str>) {
    match description {
        // A label such as the full stop would be lost before the colon.
        Some(description) if !label.contains(char::is_alphanumeric) => {
            line(ui, &format!("“{label}”"), description)
        }
        Some(description) => line(ui, label, description),
        None => {
            let text =
                egui::RichText::new(format!("⚠ “{label}” is not in the tagset.")).font(LABEL);
            truncated(ui, text.color(palette(ui).warning));
        }
    }
}

/// What does not fit in two rows is shown under the pointer.
fn line(ui: &mut Ui, lead: &str, text: &str) {
    let (colours, mut job) = (palette(ui), LayoutJob::default());
    job.append(&format!("{lead}: "), 0.0, TextFormat::simple(LABEL, colours.accent));
    job.append(text, 0.0, TextFormat::simple(LABEL, colours.quiet));
    job.wrap.max_rows = 2;
    wrapped(ui, job);
}
