//! Which sentence this is, and a tab for each layer of the word at hand.

use egui::{RichText, Ui};

use crate::adjudication::Site;
use crate::app::command::Command;
use crate::app::editors::CaseAtHand;
use crate::app::services::Services;
use crate::app::status_text::capitalised;
use crate::app::theme::palette;
use crate::app::widgets::truncated;

/// The word's site on each layer that is switched on.
pub fn sites_of_token(case: CaseAtHand) -> Vec<Site> {
    let layers = case.state.cases.layers.iter();
    layers
        .filter_map(|&layer| case.state.site_for_token(case.site.sentence, case.token(), layer))
        .collect()
}

/// Returns the site whose tab was clicked.
pub fn show(ui: &mut Ui, case: CaseAtHand, services: &mut Services) -> Option<Site> {
    egui::Sides::new().shrink_left().show(
        ui,
        |ui| about_sentence(ui, case),
        |ui| {
            let mut is_blind = services.settings.blind;
            let tick = ui.checkbox(&mut is_blind, "Blind");
            if tick.on_hover_text("Hide and shuffle who chose what").changed() {
                services.run(Command::Blind);
            }
            let title = Command::FindMore.title();
            if ui.link("Find more").accessible_name(title).on_hover_text(title).clicked() {
                services.run(Command::FindMore);
            }
        },
    );
    let sites = sites_of_token(case);
    if sites.len() < 2 && case.state.cases.switched_off.is_empty() {
        return None;
    }
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        for site in sites {
            let title = case.state.layers()[site.layer].title.as_str();
            let mut text = RichText::new(title);
            if case.state.is_open(site) {
                text = RichText::new(format!("● {title}")).color(palette(ui).warning);
            }
            if ui.selectable_label(site == case.site, text).accessible_name(title).clicked() {
                clicked = Some(site);
            }
        }
        let off = case.state.cases.switched_off.len();
        let text = if off > 0 { format!("Layers ({off} off)…") } else { "Layers…".into() };
        if ui.link(text).on_hover_text(Command::Layers.title()).clicked() {
            services.run(Command::Layers);
        }
    });
    clicked
}

fn about_sentence(ui: &mut Ui, case: CaseAtHand) {
    let (corpus, sentence) = (&case.state.corpus, case.sentence());
    let noun = capitalised(corpus.sentence_noun());
    ui.heading(format!("{noun} {} of {}", case.site.sentence.number(), corpus.sentences.len()));
    let mut about = Vec::new();
    if let [only] = &sentence.annotations[..] {
        about.push(format!("only {} has it", corpus.annotator(only.annotator)));
    }
    if sentence.annotations.is_empty() {
        about.push("only excluded annotators have it".into());
    }
    about.extend(sentence.document.as_deref().map(String::from));
    about.extend(sentence.id.clone());
    truncated(ui, RichText::new(about.join(" · ")).weak());
}
