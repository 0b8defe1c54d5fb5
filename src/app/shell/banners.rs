//! What stands above the view until the user has dealt with it.

use std::path::PathBuf;

use egui::{Align, Label, Layout, Panel, Ui};

use crate::adjudication::{Edit, rules};
use crate::app::command::{Command, GuidelineCommand};
use crate::app::request::{ProjectRequest, Request};
use crate::app::services::Services;
use crate::app::session::Session;
use crate::app::status_text::{self, capitalised};
use crate::app::theme::palette;
use crate::app::widgets::{self, copyable, primary, problem, scroll_area, wrapped};
use crate::operations::change::ProjectChange;
use crate::project::StoreError;
use crate::project::layers::LayerChange;
use crate::words::count;

const MAX_HEIGHT: f32 = 110.0;
const LIST_HEIGHT: f32 = 64.0;
const LINE_HEIGHT: f32 = 18.0;

fn banner(ui: &mut Ui, name: &'static str, contents: impl FnOnce(&mut Ui)) {
    let frame = widgets::side(ui).fill(palette(ui).disputed);
    Panel::top(name).frame(frame).show(ui, contents);
}

/// A question that can be put off. `buttons` are added from the right.
fn offer(ui: &mut Ui, name: &'static str, text: String, buttons: impl FnOnce(&mut Ui)) {
    banner(ui, name, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            buttons(ui);
            ui.vertical(|ui| wrapped(ui, text));
        });
    });
}

/// `None` stands for the open project.
fn recover_button(ui: &mut Ui, project: Option<PathBuf>, services: &mut Services) {
    if ui.add(primary(ui, "Save what is intact…")).clicked() {
        services.send(Request::Recover(project));
    }
}

pub fn notice(ui: &mut Ui, services: &mut Services) {
    let Some(notice) = services.notice.clone() else { return };
    banner(ui, "notice", |ui| {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            if ui.button("Dismiss").clicked() {
                services.notice = None;
            }
            if let Some(damage) = &notice.damage {
                recover_button(ui, damage.project.clone(), services);
            }
            ui.vertical(|ui| {
                scroll_area(MAX_HEIGHT).show(ui, |ui| {
                    for line in &notice.lines {
                        if notice.is_error {
                            problem(ui, line);
                        } else {
                            copyable(ui, line);
                        }
                    }
                });
            });
        });
    });
}

pub fn held_up_changes(ui: &mut Ui, session: &Session, services: &mut Services) {
    let project = &session.data.project;
    let Some(failure) = project.failure() else { return };
    banner(ui, "held up", |ui| {
        let edits: Vec<_> = project.unsaved().rev().collect();
        let changes = count(edits.len(), "change");
        let text = format!(
            "{changes} could not be saved: {failure}. Nothing is lost while this window is open."
        );
        problem(ui, &text);
        list_lines(ui, edits.len(), |at| {
            let step = edits[at].step.setup.describe().map(|it| capitalised(&it));
            step.unwrap_or_else(|| status_text::of_edit(project.state(), edits[at].edit()))
        });
        ui.horizontal(|ui| {
            if ui.add(primary(ui, "Try again")).clicked() {
                services.ask_project(ProjectRequest::RetryUnsaved);
            }
            if ui.button("Save elsewhere…").clicked() {
                services.run(Command::SaveAs);
            }
            if matches!(failure, StoreError::Damaged(_)) {
                recover_button(ui, None, services);
            }
            ui.menu_button("Discard", |ui| {
                if ui.button(format!("Discard {changes} for good")).clicked() {
                    services.ask_project(ProjectRequest::DiscardUnsaved);
                }
            });
        });
    });
}

pub fn clashes(ui: &mut Ui, session: &Session, services: &mut Services) {
    let Some(latest) = session.clashes.last() else { return };
    banner(ui, "clashes", |ui| {
        problem(ui, &format!("Not saved: {}. This was yours:", latest.error));
        let edits: Vec<&Edit> = session.clashes.iter().rev().map(|clash| &clash.edit).collect();
        list_lines(ui, edits.len(), |at| status_text::of_edit(session.data.state(), edits[at]));
        ui.horizontal(|ui| {
            if ui.button("Use mine").clicked() {
                services.ask_project(ProjectRequest::OverruleClashes);
            }
            if ui.button("Keep theirs").clicked() {
                services.ask_project(ProjectRequest::ForgetClashes);
            }
        });
    });
}

fn list_lines(ui: &mut Ui, line_count: usize, line: impl Fn(usize) -> String) {
    let area = scroll_area(LIST_HEIGHT).auto_shrink([false, true]);
    area.show_rows(ui, LINE_HEIGHT, line_count, |ui, rows| {
        for at in rows {
            ui.add(Label::new(line(at)).truncate().selectable(true));
        }
    });
}

pub fn rule_proposals(ui: &mut Ui, session: &Session, services: &mut Services) {
    let proposals = session.data.rule_proposals.value().unwrap_or_default();
    let description = rules::describe_proposals(&proposals);
    let (true, Some(description)) = (session.offers_rule_proposals, description) else { return };
    offer(ui, "rule proposals", description, |ui| {
        if ui.button("Not now").accessible_name("Review them later").clicked() {
            services.ask_project(ProjectRequest::PostponeRuleProposals);
        }
        if ui.add(primary(ui, "Review them…")).clicked() {
            services.run(Command::Guideline(GuidelineCommand::ReviewProposals));
        }
    });
}

pub fn unread_layers(ui: &mut Ui, session: &Session, services: &mut Services) {
    let description = session.data.unread_layers().and_then(|unread| unread.describe());
    let (true, Some(description)) = (session.offers_unread_layers, description) else { return };
    offer(ui, "unread layers", format!("{}.", capitalised(&description)), |ui| {
        if ui.button("Not now").clicked() {
            services.ask_project(ProjectRequest::PostponeUnreadLayers);
        }
        if ui.add(primary(ui, "Add their cases")).clicked() {
            let change = LayerChange { add_unread: true, ..LayerChange::default() };
            services.send(Request::Change(ProjectChange::Layers(change)));
        }
    });
}
