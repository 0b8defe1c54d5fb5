//! The dialog in front, and the one that it covers.

use std::path::PathBuf;

use egui::{Context, Id, Modal, Ui};

use super::adviser::AdviserDialog;
use super::answer::Reply;
use super::file_chooser::FileChooser;
use super::go_to::GoToDialog;
use super::guideline::GuidelineDialog;
use super::import::ImportDialog;
use super::keep_rule::KeepRuleDialog;
use super::label_map::LabelMapDialog;
use super::label_order::LabelOrderDialog;
use super::layers::LayersDialog;
use super::leave::LeaveDialog;
use super::release::ReleaseDialog;
use super::roles::RolesDialog;
use super::rule_proposals::RuleProposalsDialog;
use super::update::UpdateDialog;
use super::vote::VoteDialog;
use super::{help, import_notes};
use crate::adjudication::{Adjudication, Site};
use crate::app::command::{Command, GuidelineCommand};
use crate::app::project_data::ProjectData;
use crate::app::quitting::Unfinished;
use crate::app::services::Services;
use crate::app::theme::GAP;
use crate::app::widgets::progress;
use crate::control::Control;
use crate::operations::adviser_change::Given;

pub enum Dialog {
    Files(Box<FileChooser>),
    Import(Box<ImportDialog>),
    Update(Box<UpdateDialog>),
    Vote(VoteDialog),
    Layers(LayersDialog),
    LabelOrder(LabelOrderDialog),
    LabelMap(Box<LabelMapDialog>),
    Release(ReleaseDialog),
    GoTo(GoToDialog),
    Roles(RolesDialog),
    Adviser(Box<AdviserDialog>),
    Leave(LeaveDialog),
    Guideline(GuidelineDialog),
    KeepRule(KeepRuleDialog),
    RuleProposals(RuleProposalsDialog),
    ImportNotes,
    Palette(help::CommandPalette),
    Shortcuts,
}

/// What dialogs show of the rest of the window.
pub struct DialogContext<'a> {
    pub data: Option<&'a ProjectData>,
    pub runnable: &'a [Command],
    pub unfinished: Unfinished,
}

#[derive(Default)]
pub struct Dialogs {
    front: Option<Dialog>,
    /// Comes back when the dialog in front, or the work that it started, has ended.
    covered: Option<Dialog>,
}

impl Dialogs {
    pub fn is_open(&self) -> bool {
        self.front.is_some()
    }

    pub fn open(&mut self, dialog: Dialog) {
        self.front = Some(dialog);
    }

    /// For a dialog that picks a file, which it may do for the import preview or the adviser.
    pub fn open_over_owner(&mut self, dialog: Dialog) {
        self.covered = match self.front.replace(dialog) {
            owner @ Some(Dialog::Import(_) | Dialog::Adviser(_)) => owner,
            _ => None,
        };
    }

    pub fn take(&mut self) -> Option<Dialog> {
        self.front.take()
    }

    pub fn come_back_to(&mut self, dialog: Dialog) {
        self.covered = Some(dialog);
    }

    pub fn uncover(&mut self) {
        self.front = self.covered.take();
    }

    /// Does nothing unless the import preview is in front.
    pub fn edit_import(&mut self, edit: impl FnOnce(&mut ImportDialog)) {
        if let Some(Dialog::Import(import)) = &mut self.front {
            edit(import);
        }
    }

    /// Brings back the adviser's dialog, for which these files were picked.
    pub fn give_reference(&mut self, paths: Vec<PathBuf>) {
        self.uncover();
        if let Some(Dialog::Adviser(dialog)) = &mut self.front {
            dialog.reference = Given::Set(paths);
        }
    }

    /// Returns the dialog in front once the user has confirmed it.
    pub fn show(
        &mut self,
        egui: &Context,
        context: &DialogContext,
        services: &mut Services,
    ) -> Option<Dialog> {
        let dialog = self.front.as_mut()?;
        let width: f32 = match dialog {
            Dialog::Palette(_) | Dialog::Layers(_) | Dialog::Leave(_) => 460.0,
            Dialog::LabelOrder(_) | Dialog::LabelMap(_) | Dialog::Release(_) => 460.0,
            Dialog::Files(_) | Dialog::Update(_) | Dialog::ImportNotes => 620.0,
            Dialog::KeepRule(_) | Dialog::Roles(_) | Dialog::Adviser(_) => 620.0,

            Dialog::GoTo(_) => 620.0,
            Dialog::Guideline(_) | Dialog::RuleProposals(_) => 860.0,
            Dialog::Import(_) | Dialog::Vote(_) | Dialog::Shortcuts => 860.0,
        };
        let frame = egui::Frame::popup(&egui.global_style()).inner_margin(2.0 * GAP);
        let id = Id::unique(std::mem::discriminant(&*dialog));
        let modal = Modal::new(id).frame(frame).show(egui, |ui| {
            ui.set_width(width.min(egui.content_rect().width() - 64.0));
            dialog.ui(ui, context, services)
        });
        // A stray click beside a dialog must not throw away what was set in it.
        let holds_nothing =
            matches!(dialog, Dialog::Palette(_) | Dialog::Shortcuts | Dialog::ImportNotes);
        let was_dismissed =
            modal.should_close() && (holds_nothing || !modal.backdrop_response.clicked());
        if modal.inner == Reply::NotYet && !was_dismissed {
            return None;
        }
        egui.request_repaint();
        if modal.inner == Reply::Confirmed {
            return self.front.take();
        }
        self.uncover();
        None
    }
}

impl Dialog {
    /// `sites` are those that the user may have in mind. They end with the one at hand.
    pub fn for_guideline(
        command: GuidelineCommand,
        state: &Adjudication,
        sites: Vec<Site>,
    ) -> Self {
        match command {
            GuidelineCommand::Show => {
                Self::Guideline(GuidelineDialog::new(state, sites[sites.len() - 1].layer))
            }
            GuidelineCommand::KeepRule => Self::KeepRule(KeepRuleDialog::new(sites)),
            GuidelineCommand::ReviewProposals => {
                Self::RuleProposals(RuleProposalsDialog::default())
            }
        }
    }
    fn ui(&mut self, ui: &mut Ui, context: &DialogContext, services: &mut Services) -> Reply {
        match (self, context.data) {
            (Self::Files(chooser), _) => chooser.ui(ui),
            (Self::Import(import), _) => import.ui(ui, services),
            (Self::Palette(palette), _) => palette.ui(ui, services, context.runnable),
            (Self::LabelOrder(order), _) => order.ui(ui),
            (Self::LabelMap(dialog), _) => dialog.ui(ui),
            (Self::Release(dialog), _) => dialog.ui(ui),
            (Self::Roles(roles), _) => roles.ui(ui),
            (Self::Shortcuts, _) => help::shortcuts(ui),
            (Self::Leave(leave), _) => leave.ui(ui, context.unfinished),
            (Self::GoTo(dialog), Some(data)) => dialog.ui(ui, services, data.state()),
            (Self::Guideline(dialog), Some(data)) => dialog.ui(ui, services, data.state()),
            (Self::KeepRule(dialog), Some(data)) => dialog.ui(ui, services, data.state()),
            (Self::RuleProposals(dialog), Some(data)) => dialog.ui(ui, services, data),
            (Self::Update(update), Some(data)) => update.ui(ui, services, &data.project),
            (Self::Vote(vote), Some(data)) => vote.ui(ui, services, data.state()),
            (Self::Adviser(dialog), Some(data)) => dialog.ui(ui, services, data.state()),
            (Self::Layers(layers), Some(data)) => layers.ui(ui, data),
            (Self::ImportNotes, Some(data)) => import_notes::show(ui, &data.project),
            (_, None) => Reply::Cancelled,
        }
    }
}

/// Stands in front while the window waits for a job.
pub fn show_waiting(egui: &Context, control: &Control) {
    Modal::new(Id::unique("opening")).show(egui, |ui| {
        ui.set_width(240.0);
        ui.horizontal(|ui| {
            ui.label("Working…");
            if let Some(done) = control.fraction() {
                progress(ui, "Opening", done);
            }
            if ui.button("Cancel").clicked() {
                control.cancel();
            }
        });
    });
}
