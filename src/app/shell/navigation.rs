//! The menu bar and the rail of views.

use egui::{Align, Align2, Button, FontId, Layout, RichText, Ui, vec2};

use crate::app::command::{Command, Menu, View};
use crate::app::services::Services;
use crate::app::theme::{SMALL, palette};
use crate::app::widgets;
use crate::app::widgets::truncated;

const MENUS: [(Menu, &str); 4] =
    [(Menu::File, "File"), (Menu::Edit, "Edit"), (Menu::View, "View"), (Menu::Help, "Help")];

pub fn menus(
    ui: &mut Ui,
    project_title: Option<String>,
    runnable: &[Command],
    services: &mut Services,
) {
    egui::MenuBar::new().ui(ui, |ui| {
        for (menu, name) in MENUS {
            ui.menu_button(format!(" {name} "), |ui| {
                for command in Command::all().filter(|command| command.description().menu == menu) {
                    let is_on = command == Command::Blind && services.settings.blind;
                    let tick = if is_on { "✔ " } else { "" };
                    let button = Button::new(format!("{tick}{}", command.title()))
                        .shortcut_text(command.keys_text(ui.ctx()));
                    if ui.add_enabled(runnable.contains(&command), button).clicked() {
                        services.run(command);
                    }
                }
            });
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (text, command) in [("🌓", Command::Theme), ("Keys", Command::Shortcuts)] {
                let button = ui.button(text).accessible_name(command.title());
                if button.on_hover_text(command.title()).clicked() {
                    services.run(command);
                }
            }
            if let Some(title) = project_title {
                truncated(ui, RichText::new(title).weak());
            }
        });
    });
}

pub fn rail(ui: &mut Ui, current: View, services: &mut Services) {
    let colours = palette(ui);
    ui.spacing_mut().item_spacing.y = 2.0;
    let height = (ui.available_height() / View::ALL.len() as f32 - 2.0).min(56.0);
    for view in View::ALL {
        let command = Command::Show(view);
        let response =
            widgets::list_row(ui, height, current == view, || command.title().to_owned());
        let (centre, ink) =
            (response.rect.center(), if current == view { colours.accent } else { colours.text });
        let paint =
            |place, text, font| ui.painter().text(place, Align2::CENTER_CENTER, text, font, ink);
        paint(centre - vec2(0.0, 9.0), view.icon(), FontId::proportional(19.0));
        paint(centre + vec2(0.0, 13.0), command.title(), SMALL);
        if response.on_hover_text(command.keys_text(ui.ctx())).clicked() {
            services.run(command);
        }
    }
}
