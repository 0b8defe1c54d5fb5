//! What stands around every view: menus, the rail, notices and the status bar.

use egui::{
    Align, Align2, Button, CentralPanel, FontId, Frame, Label, Layout, Panel, ProgressBar,
    RichText, Ui, vec2,
};

use super::command::{Command, ENTRIES, Menu, View};
use super::theme::{GAP, SMALL, palette};
use super::{App, widgets};
use crate::words::count;

impl App {
    pub(super) fn shell(&mut self, ui: &mut Ui) {
        let bar = widgets::side(ui).inner_margin(vec2(GAP, 3.0));
        Panel::top("menus").frame(bar).show(ui, |ui| self.menus(ui));
        Panel::bottom("status").frame(bar).show(ui, |ui| ui.horizontal(|ui| self.status_bar(ui)));
        let rail = widgets::side(ui).inner_margin(4.0);
        Panel::left("rail")
            .resizable(false)
            .exact_size(80.0)
            .frame(rail)
            .show(ui, |ui| self.rail(ui));
        self.notice(ui);
        CentralPanel::no_frame()
            .frame(Frame::new().fill(palette(ui).page))
            .show(ui, |ui| self.view_ui(ui));
        self.drop_target(ui);
    }

    fn menus(&mut self, ui: &mut Ui) {
        egui::MenuBar::new().ui(ui, |ui| {
            for (menu, name) in [
                (Menu::File, "File"),
                (Menu::Edit, "Edit"),
                (Menu::View, "View"),
                (Menu::Help, "Help"),
            ] {
                ui.menu_button(format!(" {name} "), |ui| {
                    for entry in ENTRIES.iter().filter(|entry| entry.menu == menu) {
                        let tick = if entry.command == Command::Blind && self.desk.settings.blind {
                            "✔ "
                        } else {
                            ""
                        };
                        let button = Button::new(format!("{tick}{}", entry.title))
                            .shortcut_text(entry.keys_text(ui.ctx()));
                        if ui.add_enabled(self.can_run(entry.command), button).clicked() {
                            self.desk.run(entry.command);
                        }
                    }
                });
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for (text, command) in [("🌓", Command::Theme), ("Keys", Command::Shortcuts)] {
                    let title = command.entry().title;
                    if ui.button(text).accessible_name(title).on_hover_text(title).clicked() {
                        self.desk.run(command);
                    }
                }
                if let Some(session) = &self.session {
                    ui.add(
                        Label::new(RichText::new(session.work.project.title()).weak()).truncate(),
                    );
                }
            });
        });
    }

    fn rail(&mut self, ui: &mut Ui) {
        let colours = palette(ui);
        ui.spacing_mut().item_spacing.y = 2.0;
        let height = (ui.available_height() / View::ALL.len() as f32 - 2.0).min(56.0);
        for view in View::ALL {
            let entry = Command::Show(view).entry();
            let response =
                widgets::list_row(ui, height, self.view == view, || entry.title.to_owned());
            let (centre, ink) = (
                response.rect.center(),
                if self.view == view { colours.accent } else { colours.text },
            );
            ui.painter().text(
                centre - vec2(0.0, 9.0),
                Align2::CENTER_CENTER,
                view.icon(),
                FontId::proportional(19.0),
                ink,
            );
            ui.painter().text(
                centre + vec2(0.0, 13.0),
                Align2::CENTER_CENTER,
                entry.title,
                SMALL,
                ink,
            );
            if response.on_hover_text(entry.keys_text(ui.ctx())).clicked() {
                self.desk.run(entry.command);
            }
        }
    }

    fn notice(&mut self, ui: &mut Ui) {
        let Some(notice) = self.desk.notice.clone() else { return };
        let frame = widgets::side(ui).fill(palette(ui).disputed);
        Panel::top("notice").frame(frame).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if ui.button("Dismiss").clicked() {
                    self.desk.notice = None;
                }
                ui.vertical(|ui| {
                    egui::ScrollArea::vertical().max_height(110.0).min_scrolled_height(110.0).show(
                        ui,
                        |ui| {
                            for line in &notice.lines {
                                match notice.is_error {
                                    true => widgets::problem(ui, line),
                                    false => drop(ui.add(Label::new(line).wrap().selectable(true))),
                                }
                            }
                        },
                    );
                });
            });
        });
    }

    fn status_bar(&mut self, ui: &mut Ui) {
        let colours = palette(ui);
        if let Some(session) = &self.session {
            let project = &session.work.project;
            let cases = project.state().cases.all.len();
            let decided = cases - project.state().open_count();
            progress(
                ui,
                "Cases decided",
                if cases == 0 { 1.0 } else { decided as f32 / cases as f32 },
            );
            ui.label(format!("{decided} of {cases} decided"));
            ui.separator();
            let (saved, ink) = if self.desk.unsaved {
                ("✖ Last change not saved", colours.bad)
            } else {
                ("✔ Saved", colours.good)
            };
            ui.colored_label(ink, saved).on_hover_text(format!(
                "Every decision goes straight into {}",
                project.path().display()
            ));
            let notes = project.origin().warnings.len();
            if notes > 0 && ui.small_button(format!("⚠ {}", count(notes, "import note"))).clicked()
            {
                self.desk.run(Command::ImportNotes);
            }
            ui.separator();
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let jobs = self.desk.jobs.shown();
            if let Some(job) = jobs.first() {
                if widgets::close_button(ui, format!("Cancel: {}", job.name)) {
                    job.control.cancel();
                }
                if let Some(done) = job.control.fraction() {
                    progress(ui, &job.name, done);
                }
                let more =
                    if jobs.len() > 1 { format!(" (+{})", jobs.len() - 1) } else { "…".into() };
                ui.weak(job.caption() + &more);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(&self.desk.status).truncate())
            });
        });
    }

    fn drop_target(&mut self, ui: &Ui) {
        let (hovering, dropped) = ui.input(|input| {
            let dropped: Vec<_> =
                input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect();
            (!input.raw.hovered_files.is_empty(), dropped)
        });
        if hovering {
            let painter = ui.ctx().layer_painter(egui::LayerId::new(
                egui::Order::Tooltip,
                ui.scope_id().with("drop"),
            ));
            let (window, colours) = (ui.ctx().content_rect(), palette(ui));
            painter.rect_filled(window, 0, colours.selected.gamma_multiply(0.92));
            painter.text(
                window.center(),
                Align2::CENTER_CENTER,
                "Drop the files here",
                super::theme::FIGURE,
                colours.text,
            );
        }
        if !dropped.is_empty() {
            self.take_dropped(dropped);
        }
    }
}

pub fn progress(ui: &mut Ui, name: &str, done: f32) {
    let fill = palette(ui).accent;
    ui.scope(|ui| {
        ui.visuals_mut().extreme_bg_color = palette(ui).line;
        let fill = if done > 0.0 { fill } else { palette(ui).line };
        ui.add(ProgressBar::new(done).desired_width(90.0).desired_height(8.0).fill(fill))
            .accessible_name(name);
    });
}
