//! Asks for a sentence's number or id.

use egui::{Key, TextEdit, Ui};

use super::answer::{Reply, close_button};
use crate::adjudication::sentence_lookup::sites_named;
use crate::adjudication::{Adjudication, Site};
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::widgets::{concordance, hint, keep_focus};

#[derive(Default)]
pub struct GoToDialog {
    typed: String,
    found: Vec<Site>,
}

impl GoToDialog {
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) -> Reply {
        ui.heading("Go to sentence");
        let id = ui.scope_id().with("sentence");
        keep_focus(ui, id);
        let field = TextEdit::singleline(&mut self.typed).id(id).desired_width(f32::INFINITY);
        if ui.add(field.return_key(None)).accessible_name("Number or id").changed() {
            self.found = sites_named(state, &self.typed);
        }
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        let mut chosen = self.found.first().copied().filter(|_| is_entered);
        for &site in &self.found {
            let own_id = state.corpus.sentence(site.sentence).id.as_deref().unwrap_or("");
            if concordance::line(ui, state, site, own_id, false).clicked() {
                chosen = Some(site);
            }
        }
        if self.found.is_empty() {
            hint(
                ui,
                format!("Type a number from 1 to {}, or a whole id.", state.corpus.sentences.len()),
            );
        }
        let Some(site) = chosen else { return close_button(ui) };
        services.send(Request::GoTo(site, None));
        Reply::Confirmed
    }
}
