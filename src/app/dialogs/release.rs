//! What goes into a release. Its folder is asked for next.

use egui::{Checkbox, DragValue, TextEdit, Ui};

use super::answer::{Reply, buttons};
use crate::adjudication::Adjudication;
use crate::app::widgets::{choose, hint, problem, warning};
use crate::formats::{Format, has_unique_ids};
use crate::operations::release::ReleaseOptions;
use crate::words::count;

pub struct ReleaseDialog {
    pub options: ReleaseOptions,
    typed_shares: String,
    has_ids: bool,
    open_cases: usize,
}

impl ReleaseDialog {
    pub fn new(state: &Adjudication) -> Self {
        let mut options = ReleaseOptions::default();
        options.format = Some(options.format_for(&state.corpus));
        Self {
            options,
            typed_shares: options.splitting.shares.to_string(),
            has_ids: has_unique_ids(&state.corpus),
            open_cases: state.open_count(),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Reply {
        let options = &mut self.options;
        ui.heading("Release the corpus");
        hint(
            ui,
            "A folder with the gold data in splits, every annotator's votes, soft labels and a data card.",
        );
        if self.open_cases > 0 {
            let cases = count(self.open_cases, "open case");
            warning(ui, &format!("The corpus has {cases}. What is undecided gets no gold label."));
        }
        ui.horizontal(|ui| {
            let label = ui.label("Train/dev/test");
            ui.add(TextEdit::singleline(&mut self.typed_shares).desired_width(80.0))
                .labelled_by(label.id);
            let label = ui.label("Seed");
            ui.add(DragValue::new(&mut options.splitting.seed)).labelled_by(label.id);
            let formats = options.formats().iter().map(|&format| (Some(format), format.title()));
            choose(ui, "Format of the gold data", &mut options.format, formats);
        });
        let shares = self.typed_shares.parse();
        match shares {
            Ok(shares) => options.splitting.shares = shares,
            Err(advice) => problem(ui, &format!("Please {advice}.")),
        }
        ui.checkbox(&mut options.splitting.keeps_documents, "Keep each document in one split");
        ui.checkbox(&mut options.disclosure.names, "Name the annotators and adjudicators");
        ui.checkbox(&mut options.disclosure.notes, "Include notes and comments");
        let without_texts =
            Checkbox::new(&mut options.without_texts, "Leave the texts out, and give their ids");
        ui.add_enabled(self.has_ids, without_texts).on_disabled_hover_text(
            "The annotators' files do not give each text an id of its own.",
        );
        if options.format.is_none_or(|format| !options.formats().contains(&format)) {
            options.format = Some(Format::Jsonl);
        }
        buttons(ui, "Choose a folder…", shares.is_ok())
    }
}
