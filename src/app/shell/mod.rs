//! What stands around every view: menus, the rail, banners and the status bar.

mod banners;
mod navigation;
mod status_bar;

use std::path::PathBuf;

use egui::{Align2, CentralPanel, Frame, Panel, Ui, vec2};

use super::command::{Command, View};
use super::services::Services;
use super::session::Session;
use super::theme::{FIGURE, GAP, palette};
use super::widgets;

pub fn surround(
    ui: &mut Ui,
    view: View,
    session: Option<&Session>,
    runnable: &[Command],
    services: &mut Services,
) {
    let bar = widgets::side(ui).inner_margin(vec2(GAP, 3.0));
    let title = session.map(|session| session.data.project.title());
    Panel::top("menus").frame(bar).show(ui, |ui| navigation::menus(ui, title, runnable, services));
    Panel::bottom("status")
        .frame(bar)
        .show(ui, |ui| ui.horizontal(|ui| status_bar::show(ui, session, services)));
    let rail = widgets::side(ui).inner_margin(4.0);
    Panel::left("rail")
        .resizable(false)
        .exact_size(80.0)
        .frame(rail)
        .show(ui, |ui| navigation::rail(ui, view, services));
    if let Some(session) = session {
        banners::held_up_changes(ui, session, services);
        banners::clashes(ui, session, services);
        banners::unread_layers(ui, session, services);
        banners::rule_proposals(ui, session, services);
    }
    banners::notice(ui, services);
}

pub fn page(ui: &mut Ui, view: impl FnOnce(&mut Ui)) {
    CentralPanel::no_frame().frame(Frame::new().fill(palette(ui).page)).show(ui, view);
}

/// Also covers the window while files hover over it.
pub fn dropped_files(ui: &Ui) -> Option<Vec<PathBuf>> {
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let layer = egui::LayerId::new(egui::Order::Tooltip, ui.scope_id().with("drop"));
        let painter = ui.ctx().layer_painter(layer);
        let (window, colours) = (ui.ctx().content_rect(), palette(ui));
        painter.rect_filled(window, 0, colours.selected.gamma_multiply(0.92));
        let text = "Drop the files here";
        painter.text(window.center(), Align2::CENTER_CENTER, text, FIGURE, colours.text);
    }
    let dropped: Vec<_> = ui
        .input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
    if dropped.is_empty() { None } else { Some(dropped) }
}
