//! Shows and changes what the adviser is given: a reference corpus and an encoder.

use std::path::PathBuf;

use egui::Ui;

use super::answer::{Reply, buttons};
use crate::adjudication::Adjudication;
use crate::adjudication::reference_use::ReferenceUse;
use crate::app::derived::Derived;
use crate::app::file_purpose::FilePurpose;
use crate::app::services::Services;
use crate::app::status_text::capitalised;
use crate::app::theme::GAP;
use crate::app::widgets::encoder_choice::EncoderChoice;
use crate::app::widgets::{derived_value, file_button, hint, subheading, warning, wrapped};
use crate::encoder::EncoderName;
use crate::operations::adviser_change::{AdviserChange, Given, name_of_reference};
use crate::words::{count, listed};

pub struct AdviserDialog {
    pub reference: Given<Vec<PathBuf>>,
    use_of_attached: Derived<(), ReferenceUse>,
    stored_encoder: Option<EncoderName>,
    encoder: Option<EncoderName>,
    encoder_choice: EncoderChoice,
}

impl AdviserDialog {
    pub fn new(state: &Adjudication) -> Self {
        let encoder = state.adviser_setup().encoder.as_deref().map(EncoderName::as_stored);
        Self {
            reference: Given::Keep,
            use_of_attached: Derived::default(),
            stored_encoder: encoder.clone(),
            encoder,
            encoder_choice: EncoderChoice::default(),
        }
    }

    pub fn change(&self) -> AdviserChange {
        let encoder = match &self.encoder {
            same if *same == self.stored_encoder => Given::Keep,
            Some(name) => Given::Set(name.to_string()),
            None => Given::Remove,
        };
        AdviserChange { reference: self.reference.clone(), encoder, ..AdviserChange::default() }
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Reply {
        ui.heading("Adviser");
        hint(
            ui,
            "The adviser learns from the votes and from your decisions. It learns sooner with a reference or an encoder.",
        );
        subheading(ui, "Reference");
        self.describe_reference(ui, services, state);
        ui.horizontal(|ui| {
            file_button(ui, services, "Choose a reference…", FilePurpose::Reference);
            if self.reference != Given::Keep {
                if ui.button("Leave it as it was").clicked() {
                    self.reference = Given::Keep;
                }
            } else if state.adviser_setup().reference.is_some()
                && ui.button("Remove the reference").clicked()
            {
                self.reference = Given::Remove;
            }
        });
        ui.add_space(GAP);
        ui.separator();
        self.encoder_choice.ui(ui, &mut services.jobs, &mut self.encoder);
        let is_changed = self.reference != Given::Keep || self.encoder != self.stored_encoder;
        buttons(ui, "Apply", is_changed && !self.encoder_choice.is_pending())
    }

    fn describe_reference(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        match (&self.reference, &state.adviser_setup().reference) {
            (Given::Set(paths), _) => {
                wrapped(
                    ui,
                    format!("{} will be copied into the project.", name_of_reference(paths)),
                );
            }
            (Given::Remove, Some(attached)) => {
                wrapped(ui, format!("{} will be removed.", attached.name));
            }
            (_, None) => {
                hint(
                    ui,
                    "None. It can be a released treebank, an earlier round's project, or any files with labels that follow your conventions.",
                );
            }
            (Given::Keep, Some(attached)) => {
                wrapped(ui, &attached.name);
                let both = (attached.clone(), state.corpus.clone());
                self.use_of_attached.update(
                    services,
                    "Comparing",
                    (),
                    &both,
                    |(reference, project), _| Ok(ReferenceUse::of(&reference, &project)),
                );
                let Some(usage) = derived_value(ui, &self.use_of_attached) else { return };
                let sentences = count(usage.sentences, state.corpus.sentence_noun());
                let layers =
                    if usage.layers.is_empty() { "no layer".into() } else { listed(&usage.layers) };
                wrapped(
                    ui,
                    format!("{sentences}, {} left out. It serves {layers}.", usage.left_out),
                );
                usage.warnings.iter().for_each(|line| warning(ui, &capitalised(line)));
            }
        }
    }
}
