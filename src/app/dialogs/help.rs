//! The command palette and the shortcut sheet.

use egui::{Button, Grid, Key, Modifiers, RichText, TextEdit, Ui};
use itertools::Itertools;

use super::answer::{Reply, close_button, list_height};
use crate::app::command::{Command, Menu};
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::{hint, keep_focus, scroll_area, subheading};

const MAX_OFFERED: usize = 12;

#[derive(Default)]
pub struct CommandPalette {
    typed: String,
    highlighted: usize,
}

impl CommandPalette {
    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, commands: &[Command]) -> Reply {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [enter, down, up] = [Key::Enter, Key::ArrowDown, Key::ArrowUp].map(pressed);
        let id = ui.scope_id().with("command");
        keep_focus(ui, id);
        let field = TextEdit::singleline(&mut self.typed)
            .id(id)
            .hint_text("Type a command")
            .desired_width(f32::INFINITY);
        if ui.add(field).accessible_name("Command").changed() {
            self.highlighted = 0;
        }
        let typed = self.typed.to_lowercase();
        let fits = |command: &Command| {
            typed.split_whitespace().all(|word| command.title().to_lowercase().contains(word))
        };
        let found = commands
            .iter()
            .copied()
            .filter(|command| *command != Command::Palette && fits(command))
            .sorted_by_key(|command| !command.title().to_lowercase().starts_with(&typed))
            .take(MAX_OFFERED)
            .collect_vec();
        if found.is_empty() {
            hint(ui, "No command has those words. Try fewer.");
        }
        let count = found.len().max(1);
        self.highlighted = (self.highlighted + count + usize::from(down) - usize::from(up)) % count;
        let top = ui.cursor().top();
        for (at, command) in found.into_iter().enumerate() {
            let button = Button::selectable(at == self.highlighted, command.title())
                .shortcut_text(command.keys_text(ui.ctx()));
            if ui.add(button.min_size(egui::vec2(ui.available_width(), 0.0))).clicked()
                || enter && at == self.highlighted
            {
                services.run(command);
                return Reply::Confirmed;
            }
        }
        // A steady height keeps the field from jumping as the list shrinks.
        ui.expand_to_include_y(top + list_height(ui, 160.0).min(29.0 * MAX_OFFERED as f32));
        Reply::NotYet
    }
}

pub fn shortcuts(ui: &mut Ui) -> Reply {
    ui.heading("Keyboard shortcuts");
    scroll_area(list_height(ui, 140.0)).show(ui, |ui| {
        ui.columns(2, |columns| {
            shortcut_table(&mut columns[0], "Adjudicate and Groups", |menu| menu == Menu::Case);
            shortcut_table(&mut columns[1], "Everywhere", |menu| menu != Menu::Case);
            hint(&mut columns[0], "A letter always starts typing a label, a lemma or a feature.");
        });
    });
    close_button(ui)
}

fn shortcut_table(ui: &mut Ui, title: &str, is_listed: fn(Menu) -> bool) {
    subheading(ui, title);
    Grid::new(title).spacing([16.0, 2.0]).min_row_height(18.0).show(ui, |ui| {
        for command in Command::all() {
            let description = command.description();
            if description.keys.is_some() && is_listed(description.menu) {
                let keys = RichText::new(command.keys_text(ui.ctx()));
                ui.label(keys.monospace().color(palette(ui).accent));
                ui.label(command.title());
                ui.end_row();
            }
        }
    });
}
