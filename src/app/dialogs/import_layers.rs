//! The part of the import preview that is about what the labels are taken for.

use egui::Ui;

use crate::corpus::Corpus;
use crate::formats::{ImportOptions, Setting, Warning};

/// The settings that would change how these files are read.
pub fn offered_for(corpus: &Corpus, warnings: &[Warning]) -> Vec<Setting> {
    let mut offered: Vec<Setting> = warnings.iter().flat_map(|it| it.remedies.clone()).collect();
    if corpus.layers.ids().any(|layer| corpus.layers[layer].bio_scheme.is_some()) {
        offered.push(Setting::BioAsTags);
    }
    offered
}

/// Shows a choice only if it is `offered` for these files, or has been made.
pub fn choices(ui: &mut Ui, offered: &[Setting], options: &mut ImportOptions) {
    let choices = [
        (Setting::SpansAsTags, &mut options.spans_as_tags, "Take the spans as tags on words"),
        (
            Setting::BioAsTags,
            &mut options.bio_as_tags,
            "Keep BIO tags as plain tags, and make no spans of them",
        ),
        (
            Setting::CurationAsDecisions,
            &mut options.curation_as_decisions,
            "Take the curation as decisions already made",
        ),
        (Setting::Review, &mut options.review, "Open this one set of labels to review it"),
    ];
    for (setting, is_chosen, text) in choices {
        if *is_chosen || offered.contains(&setting) {
            ui.checkbox(is_chosen, text);
        }
    }
}
