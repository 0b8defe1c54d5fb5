//! One frame of the window: results, keys, drawing, and then the requests that drawing made.

use std::path::PathBuf;

use egui::{Context, Key, Theme, Ui};

use super::workspace::Workspace;
use crate::app::command::{CaseCommand, Command, View};
use crate::app::diagnostics::Diagnostics;
use crate::app::dialogs::{
    self, AdviserDialog, Dialog, DialogContext, LabelMapDialog, LabelOrderDialog, LayersDialog,
    LeaveDialog, ReleaseDialog, RolesDialog, UpdateDialog, VoteDialog,
};
use crate::app::file_purpose::{ExportChoice, FilePurpose, Output};
use crate::app::file_work::loading::Load;
use crate::app::keyboard::{self, Focus, KeyPress, KeyQueue, Route};
use crate::app::log::{Event, Log};
use crate::app::quitting::{Quitting, bring_window_back};
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::settings::Settings;
use crate::app::settings_saver::SettingsSaver;
use crate::app::update_offer::UpdateOffer;
use crate::app::{shell, theme};
use crate::corpus::LayerId;
use crate::estimation::{CrowdModel, Reach};
use crate::formats::{Format, ImportOptions};
use crate::operations::change::ProjectChange;
use crate::operations::report::Report;
use crate::operations::vote::Vote;
use crate::project::{DataFolder, Direction};

pub struct App {
    context: Context,
    pub services: Services,
    pub workspace: Workspace,
    keys: KeyQueue,
    pub quitting: Quitting,
    close_is_held_back: bool,
    settings_saver: SettingsSaver,
    diagnostics: Diagnostics,
}

/// Whether the keys that follow can be read in this frame.
#[derive(PartialEq)]
enum NextKeys {
    Now,
    NextFrame,
}

impl App {
    pub fn new(context: &Context, folder: DataFolder, log: Log, has_native_dialogs: bool) -> Self {
        theme::install(context);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let settings = Settings::load(&folder);
        settings.apply(context);
        Self {
            context: context.clone(),
            settings_saver: SettingsSaver::new(folder.clone(), settings.clone()),
            services: Services::new(context, log, settings),
            diagnostics: Diagnostics::default(),
            workspace: Workspace::new(context, folder, has_native_dialogs),
            keys: KeyQueue::default(),
            quitting: Quitting::No,
            close_is_held_back: false,
        }
    }

    pub fn open(&mut self, paths: Vec<PathBuf>, options: ImportOptions) {
        self.load(Load::Open(paths, options));
    }

    /// Comes before each frame, and alone while the window is minimised or hidden. It draws nothing.
    pub fn logic(&mut self) {
        self.take_in_results();
        self.close_when_finished();
        // The keys that came with the request are read first, if a frame follows.
        self.close_is_held_back |= self.quitting.hold_back_close(&self.context);
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        self.catch_up_on_coming_back();
        self.read_keys();
        let runnable: Vec<Command> =
            Command::all().filter(|&command| self.can_run(command)).collect();
        let Workspace { view, session, .. } = &self.workspace;
        shell::surround(ui, *view, session.as_ref(), &runnable, &mut self.services);
        shell::page(ui, |ui| self.workspace.view_ui(ui, &mut self.services));
        if let Some(paths) = shell::dropped_files(ui) {
            self.store_note();
            self.workspace.use_dropped_files(paths, &mut self.services);
        }
        self.show_dialog(&runnable);
        if self.carry_out_requests() {
            self.context.request_repaint();
        }
        self.close_when_finished();
        self.quitting.show_waiting(&self.context, self.workspace.unfinished());
        self.workspace.note_place(&mut self.services);
        let Services { settings, jobs, .. } = &mut self.services;
        self.settings_saver.save_soon(settings, jobs, &self.context);
    }

    /// After the window has closed. That can happen without a last frame, so this waits too.
    pub fn leave(&mut self) {
        if let Some(session) = &mut self.workspace.session
            && let Some(job) = session.undoing.take()
        {
            session.finish_undo(job.wait(), &mut self.services);
        }
        self.store_note();
        self.workspace.note_place(&mut self.services);
        let has_failed = self.workspace.project().is_some_and(|it| it.store().flush().is_err());
        // On macOS, the Dock ends the program before the user can be asked about a failure.
        if has_failed && matches!(self.quitting, Quitting::No | Quitting::Wanted) {
            self.workspace.rescue_unsaved(&mut self.services);
        }
        self.workspace.writing.wait();
        self.settings_saver.save_now(&self.services.settings);
        self.services.log.record(Event::Closed);
        self.services.log.flush();
    }

    fn take_in_results(&mut self) {
        let (workspace, services) = (&mut self.workspace, &mut self.services);
        if workspace.writing.poll(services) && self.quitting != Quitting::No {
            // The user must see that a file was not written.
            self.quitting = Quitting::No;
            bring_window_back(&self.context);
        }
        workspace.train.poll(services);
        self.diagnostics.copy_when_ready(&self.context, services);
        workspace.poll_undo(services);
        let mut must_reopen = false;
        if let Some(session) = workspace.session.as_mut().filter(|it| it.undoing.is_none()) {
            let is_free = workspace.loading.is_none() && !workspace.dialogs.is_open();
            session.poll(services);
            must_reopen = is_free
                && session.data.project.unsaved().len() == 0
                && std::mem::take(&mut session.is_outdated);
        }
        self.carry_out_requests();
        if must_reopen {
            self.load(Load::Reopen);
        }
        self.workspace.poll_loading(&mut self.services);
    }

    fn catch_up_on_coming_back(&mut self) {
        let came_back =
            self.context.input(|input| input.events.contains(&egui::Event::WindowFocused(true)));
        let Workspace { session, loading, dialogs, .. } = &mut self.workspace;
        if let Some(session) = session.as_mut().filter(|it| it.undoing.is_none())
            && came_back
            && loading.is_none()
            && !dialogs.is_open()
        {
            session.data.project.catch_up();
        }
    }

    fn read_keys(&mut self) {
        self.keys.take_events(&self.context, self.workspace.dialogs.is_open());
        while !self.workspace.awaits_undo()
            && let Some(press) = self.keys.next_press()
        {
            let next_keys = self.use_key(press);
            // The next key must find the project and the view as this one leaves them.
            self.carry_out_requests();
            if next_keys == NextKeys::NextFrame {
                break;
            }
        }
        self.keys.give_back_events(&self.context);
    }

    fn focus(&self) -> Focus {
        let Workspace { view, session, dialogs, loading, .. } = &self.workspace;
        if dialogs.is_open() || loading.is_some() || self.quitting != Quitting::No {
            return Focus::Dialog;
        }
        if self.context.text_edit_focused()
            || session.as_ref().is_some_and(|session| session.is_typing(*view))
        {
            return Focus::TextField;
        }
        match session {
            Some(session) if matches!(view, View::Adjudicate | View::Groups) => Focus::Case {
                habits: session.key_habits(*view),
                is_on_a_control: self.context.memory(|memory| memory.focused().is_some())
                    || self.context.any_popup_open(),
            },
            _ => Focus::OtherView,
        }
    }

    fn use_key(&mut self, press: KeyPress) -> NextKeys {
        let (focus, view) = (self.focus(), self.workspace.view);
        if let (Focus::Case { .. }, Some(session)) = (&focus, &mut self.workspace.session) {
            // Which case comes next is not known until the filtered queue is there.
            if view == View::Adjudicate && session.adjudicate.awaits_its_queue() {
                self.keys.put_back(press);
                return NextKeys::NextFrame;
            }
            if session.offer_key(view, &press, &mut self.services) {
                self.context.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
                return NextKeys::Now;
            }
        }
        let may_close_a_field = matches!(focus, Focus::Dialog | Focus::TextField)
            && matches!(press.key, Key::Enter | Key::Escape);
        match keyboard::route(&press, &focus) {
            Route::Run(command) if self.can_run(command) => {
                if !matches!(focus, Focus::TextField) {
                    self.context.memory_mut(|memory| {
                        memory.move_focus(egui::FocusDirection::None);
                        memory.stop_text_input();
                    });
                }
                self.run(command);
            }
            Route::StartLabel => {
                self.run(CaseCommand::TypeLabel.into());
                self.keys.pass_text_to_widgets(press);
            }

            Route::Run(_) | Route::ToWidgets => self.keys.pass_to_widgets(press),
            Route::Ignore => {}
        }
        if may_close_a_field {
            // What follows may be meant for what this key leads to, which only drawing shows.
            self.keys.expect_field_to_close();
            return NextKeys::NextFrame;
        }
        NextKeys::Now
    }

    /// Returns whether there were any.
    fn carry_out_requests(&mut self) -> bool {
        let mut were_any = false;
        while !self.workspace.awaits_undo()
            && let Some(request) = self.services.next_request()
        {
            were_any = true;
            match (request, &mut self.workspace.session) {
                (Request::Run(command), _) => self.run(command),
                (Request::Open(paths), _) => self.open(paths, ImportOptions::default()),
                (Request::ChooseFiles(purpose), _) => self.workspace.choose_files(purpose),
                (Request::Recover(named), session) => {
                    let open = session.as_ref().map(|it| it.data.project.path().to_owned());
                    if let Some(project) = named.or(open) {
                        self.workspace.choose_files(FilePurpose::Recover(project));
                    }
                }
                (Request::Change(change), _) => self.change(change),
                (Request::GoTo(site, filter), Some(session)) => {
                    let state = session.data.state();
                    session.adjudicate.go_to(site, filter, &mut self.services, state);
                    self.workspace.view = View::Adjudicate;
                }
                (Request::SkimChangedSuggestions, Some(session)) => {
                    session.groups.show_changed_suggestions(&mut self.services, &session.data);
                    self.workspace.view = View::Groups;
                }
                (Request::Project(request), Some(session)) => {
                    session.carry_out(request, &mut self.services)
                }
                (Request::OrderLabels(layer), Some(session)) => {
                    let dialog = LabelOrderDialog::new(&session.data.state().corpus.layers[layer]);
                    self.workspace.dialogs.open(Dialog::LabelOrder(dialog));
                }
                (Request::MapLabels(layer, labels), Some(session)) => {
                    let dialog = LabelMapDialog::new(session.data.state(), layer, labels);
                    self.workspace.dialogs.open(Dialog::LabelMap(Box::new(dialog)));
                }
                (_, None) => {}
            }
        }
        were_any
    }

    fn can_run(&self, command: Command) -> bool {
        use Command::*;
        let project = self.workspace.project();
        match command {
            Undo => project.is_some_and(|project| project.can_undo()),
            Redo => project.is_some_and(|project| project.can_redo()),
            Train => self.workspace.train.can_start(),
            Update | MergeCopies | Feedback | SaveAs | Export | Report | ImportNotes | Vote
            | VoteByModel | Audit | Layers | Roles | Adviser | Guideline(_) | Search => {
                project.is_some()
            }
            Release | GoToSentence => project.is_some(),
            Validate | NextError => {
                project.is_some_and(|it| !it.state().corpus.labels(LayerId::ARC).is_empty())
            }
            TakeGold => project.is_some_and(|project| project.state().corpus.has_gold()),
            Case(_) | FindMore => {
                project.is_some() && matches!(self.workspace.view, View::Adjudicate | View::Groups)
            }
            Open | OpenSample(_) | Quit | Blind | Show(_) | Theme | ZoomIn | ZoomOut
            | ZoomReset | Palette | Shortcuts | CopyDiagnostics => true,
        }
    }

    pub fn run(&mut self, command: Command) {
        self.store_note();
        if !self.can_run(command) {
            return;
        }
        let (workspace, services) = (&mut self.workspace, &mut self.services);
        let vote_dialog = |vote| Dialog::Vote(VoteDialog::new(vote));
        match (command, &mut workspace.session) {
            (Command::Open, _) => workspace.choose_files(FilePurpose::Open),
            (Command::OpenSample(sample), _) => {
                workspace.load(Load::Open(sample.passes(), ImportOptions::default()), services)
            }
            (Command::Update, _) => workspace.choose_files(FilePurpose::Update),
            (Command::MergeCopies, _) => workspace.choose_files(FilePurpose::MergeCopies),
            (Command::SaveAs, _) => workspace.choose_files(FilePurpose::SaveAs),
            (Command::Export, Some(session)) => {
                let format = Format::suited_to(&session.data.state().corpus);
                services.write(Output::Export(ExportChoice::suggesting(format)));
            }
            (Command::Validate, Some(session)) => {
                session.check.show_validator();
                workspace.view = View::Check;
            }
            (Command::NextError, Some(session)) => {
                session.check.validator.visit_next(services, session.data.state())
            }
            (Command::GoToSentence, _) => workspace.dialogs.open(Dialog::GoTo(Default::default())),
            (Command::Release, Some(session)) => {
                workspace.dialogs.open(Dialog::Release(ReleaseDialog::new(session.data.state())))
            }
            (Command::Report, Some(session)) => {
                services.write(Output::Report(Report::Agreement(Some(session.data.runs.clone()))))
            }
            (Command::Feedback, _) => services.write(Output::Report(Report::Feedback(None))),
            (Command::Quit, _) => self.quitting = Quitting::Wanted,
            (Command::Show(view), _) => {
                workspace.view = view;
                services.notice.take_if(|notice| !notice.is_error);
            }
            (Command::Train, session) => {
                workspace.train.start(services, session.as_ref().map(|session| &session.data));
                workspace.view = View::Train;
            }
            (Command::Blind, _) => services.settings.blind = !services.settings.blind,
            (Command::Theme, _) => {
                services.settings.dark = Some(self.context.theme() == Theme::Light)
            }
            (Command::ZoomIn, _) => services.settings.zoom_by(1.0),
            (Command::ZoomOut, _) => services.settings.zoom_by(-1.0),
            (Command::ZoomReset, _) => services.settings.zoom = 1.0,
            (Command::Palette, _) => workspace.dialogs.open(Dialog::Palette(Default::default())),
            (Command::Shortcuts, _) => workspace.dialogs.open(Dialog::Shortcuts),
            (Command::CopyDiagnostics, _) => {
                self.diagnostics.start(&self.context, workspace.project(), services)
            }
            (Command::Vote, _) => workspace.dialogs.open(vote_dialog(Vote::Majority)),
            (Command::TakeGold, _) => workspace.dialogs.open(vote_dialog(Vote::Gold)),
            (Command::VoteByModel, _) => {
                let vote = Vote::Model {
                    model: CrowdModel::Full,
                    min_confidence: 0.0,
                    reach: Reach::Cases,
                };
                workspace.dialogs.open(vote_dialog(vote))
            }
            (Command::ImportNotes, _) => workspace.dialogs.open(Dialog::ImportNotes),
            (Command::Roles, Some(session)) => {
                workspace.dialogs.open(Dialog::Roles(RolesDialog::new(&session.data.project)))
            }
            (Command::Adviser, Some(session)) => {
                let dialog = AdviserDialog::new(session.data.state());
                workspace.dialogs.open(Dialog::Adviser(Box::new(dialog)))
            }
            (Command::Layers, Some(session)) => {
                workspace.dialogs.open(Dialog::Layers(LayersDialog::new(session.data.state())))
            }
            (Command::Guideline(command), Some(session)) => {
                let sites = session.sites_in_mind(workspace.view);
                workspace.dialogs.open(Dialog::for_guideline(command, session.data.state(), sites))
            }
            (Command::Undo, Some(session)) => session.reverse(Direction::Undo, services),
            (Command::Redo, Some(session)) => session.reverse(Direction::Redo, services),
            (Command::Search, Some(session)) => {
                session.adjudicate.start_search();
                workspace.view = View::Adjudicate;
            }
            (Command::FindMore, Some(session)) => {
                session.find_more(workspace.view);
                workspace.view = View::Search;
            }
            (Command::Audit, Some(session)) => {
                session.adjudicate.start_audit(session.data.state());
                workspace.view = View::Adjudicate;
            }
            (Command::Case(command), Some(session)) => {
                session.run(workspace.view, command, services)
            }
            (_, None) => {}
        }
        self.services.settings.apply(&self.context);
    }

    /// A note that is being written goes to the project before anything else happens.
    fn store_note(&mut self) {
        if let Some(session) = &mut self.workspace.session
            && let Some(request) = session.adjudicate.finish_note()
        {
            session.carry_out(request, &mut self.services);
        }
    }

    fn load(&mut self, load: Load) {
        self.store_note();
        self.workspace.load(load, &mut self.services);
    }

    fn change(&mut self, change: ProjectChange) {
        self.load(Load::Change(change));
    }

    fn show_dialog(&mut self, runnable: &[Command]) {
        if let Some(job) = &self.workspace.loading {
            return dialogs::show_waiting(&self.context, &job.control);
        }
        if let Some(job) = self.workspace.session.as_ref().and_then(|it| it.undoing.as_ref())
            && job.is_slow()
        {
            return dialogs::show_waiting(&self.context, &job.control);
        }
        let unfinished = self.workspace.unfinished();
        let Workspace { session, dialogs, .. } = &mut self.workspace;
        let data = session.as_ref().map(|session| &session.data);
        let context = DialogContext { data, runnable, unfinished };
        if let Some(confirmed) = dialogs.show(&self.context, &context, &mut self.services) {
            self.act_on_dialog(confirmed);
        }
    }

    fn act_on_dialog(&mut self, dialog: Dialog) {
        match dialog {
            Dialog::Files(chooser) => {
                let (paths, services) = (chooser.paths(), &mut self.services);
                self.workspace.use_files(chooser.purpose, paths, chooser.preview, services);
            }
            Dialog::Import(import) => self.load(Load::Import(import.files, import.options)),
            Dialog::Update(dialog) => {
                let update = Box::new(dialog.update.clone());
                // If the update is refused, its dialog comes back.
                self.workspace.dialogs.come_back_to(Dialog::Update(dialog));
                self.change(ProjectChange::Update(update));
            }
            Dialog::ImportNotes => {
                if let Some(session) = &self.workspace.session
                    && let Some(offer) = UpdateOffer::first_for(session.data.project.origin())
                {
                    let dialog = UpdateDialog::new(offer.update());
                    self.workspace.dialogs.open(Dialog::Update(Box::new(dialog)));
                }
            }
            Dialog::Vote(dialog) => {
                if let Some(preview) = dialog.preview() {
                    let stamp = self.services.settings.stamp(preview.vote.method());
                    self.load(Load::Vote(preview, stamp));
                }
            }
            Dialog::Release(dialog) => self.services.write(Output::Release(dialog.options)),
            Dialog::Roles(roles) => self.change(ProjectChange::Roles(roles.change())),
            Dialog::Adviser(dialog) => {
                let change = dialog.change();
                // If the reference is refused, its dialog comes back.
                self.workspace.dialogs.come_back_to(Dialog::Adviser(dialog));
                self.change(ProjectChange::Adviser(change))
            }
            Dialog::LabelMap(dialog) => {
                let change = dialog.change();
                // If the map is refused, its dialog comes back.
                self.workspace.dialogs.come_back_to(Dialog::LabelMap(dialog));
                self.change(ProjectChange::LabelMaps(change))
            }
            Dialog::LabelOrder(order) => self.change(ProjectChange::Layers(order.change())),
            Dialog::Layers(layers) => self.change(ProjectChange::Layers(layers.change())),
            Dialog::Leave(LeaveDialog { next_project: Some(opened) }) => {
                self.workspace.enter_other_project(*opened, &mut self.services)
            }
            Dialog::Leave(LeaveDialog { next_project: None }) => {
                self.quitting = Quitting::Confirmed
            }
            // These have sent their own requests.
            Dialog::Guideline(_) | Dialog::KeepRule(_) | Dialog::RuleProposals(_) => {}
            Dialog::Palette(_) | Dialog::Shortcuts | Dialog::GoTo(_) => {}
        }
    }

    fn close_when_finished(&mut self) {
        if std::mem::take(&mut self.close_is_held_back) {
            self.store_note();
            if self.quitting == Quitting::No {
                self.quitting = Quitting::Wanted;
            }
        }
        if self.quitting.advance(&self.context, self.workspace.unfinished()) {
            self.workspace.dialogs.open(Dialog::Leave(LeaveDialog { next_project: None }));
            bring_window_back(&self.context);
        }
    }
}
