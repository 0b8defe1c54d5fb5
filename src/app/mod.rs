//! The window: a thin front on the library, with a file per view. Only this module knows egui.

#[cfg(feature = "bench")]
pub mod bench;
mod command;
mod desk;
mod dialogs;
mod files;
mod jobs;
mod keyboard;
mod launch;
mod session;
mod settings;
mod shell;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use egui::{Context, Theme, Ui, ViewportCommand};

pub use launch::launch;

use crate::project::DataFolder;
use command::{Command, Menu, View};
use desk::{Desk, Purpose, Request};
use dialogs::Dialog;
use jobs::{Job, Jobs};
use session::Session;
use settings::Settings;
use views::teach::TeachView;
use views::train::TrainView;

const SECONDS_BETWEEN_SETTINGS: f64 = 1.0;
const ZOOM_RANGE: std::ops::RangeInclusive<f32> = 0.7..=2.5;

pub struct App {
    context: Context,
    folder: DataFolder,
    native_dialogs: bool,
    desk: Desk,
    view: View,
    session: Option<Session>,
    start: views::start::StartView,
    train: TrainView,
    teach: TeachView,
    dialog: Option<Dialog>,
    /// Under `dialog` while that picks a file for it.
    covered: Option<Dialog>,
    /// Reads or replaces the project; the window waits for it.
    opening: Option<Job<files::Arrival>>,
    /// Each ends in lines for the user.
    writing: Vec<Option<Job<Vec<String>>>>,
    deferred_keys: Vec<egui::Event>,
    field_may_have_closed: bool,
    saved_settings: (Settings, f64),
    saving_settings: Option<Job<()>>,
}

impl App {
    pub fn new(context: &Context, folder: DataFolder, native_dialogs: bool) -> Self {
        theme::install(context);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let settings = Settings::load(&folder);
        let app = Self {
            context: context.clone(),
            saved_settings: (settings.clone(), 0.0),
            desk: Desk {
                jobs: Jobs::new(context.clone()),
                settings,
                requests: Vec::new(),
                notice: None,
                status: String::new(),
                unsaved: false,
            },
            folder,
            native_dialogs,
            view: View::Start,
            session: None,
            start: Default::default(),
            train: TrainView::default(),
            teach: TeachView::default(),
            dialog: None,
            covered: None,
            opening: None,
            writing: Vec::new(),
            deferred_keys: Vec::new(),
            field_may_have_closed: false,
            saving_settings: None,
        };
        app.apply_settings();
        app
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        self.poll_files();
        self.train.poll(&mut self.desk);
        self.notice_other_programs();
        self.read_keys();
        self.carry_out_requests();
        self.shell(ui);
        self.show_dialog();
        if !self.desk.requests.is_empty() {
            self.carry_out_requests();
            self.context.request_repaint();
        }
        self.remember();
    }

    /// Before the window closes.
    pub fn leave(&mut self) {
        self.finish_typing();
        self.note_place();
        // Only a convenience is lost, and the window is gone.
        let _ = self.desk.settings.save(&self.folder);
    }

    fn view_ui(&mut self, ui: &mut Ui) {
        let desk = &mut self.desk;
        match (self.view, &mut self.session) {
            (View::Start, _) => self.start.ui(ui, desk, &self.folder),
            (View::Train, session) => {
                self.train.ui(ui, desk, session.as_mut().map(|session| &mut session.work))
            }
            (View::Teach, session) => {
                self.teach.ui(ui, desk, &self.train.plan, session.as_ref().map(|s| &s.work))
            }
            (_, None) => views::start::nothing_open(ui, desk),
            (View::Agreement, Some(session)) => {
                session.agreement.ui(ui, desk, session.work.project.state())
            }
            (View::Adjudicate, Some(session)) => session.adjudicate.ui(ui, desk, &mut session.work),
            (View::Groups, Some(session)) => session.groups.ui(ui, desk, &mut session.work),
            (View::Check, Some(session)) => session.check.ui(ui, desk, &mut session.work),
        }
    }

    fn carry_out_requests(&mut self) {
        for request in std::mem::take(&mut self.desk.requests) {
            match request {
                Request::Run(command) => self.run(command),
                Request::Open(paths) => self.open(paths, Default::default()),
                Request::Choose(purpose) => self.choose_files(purpose),
                Request::GoTo(site, filter) => {
                    if let Some(session) = &mut self.session {
                        session.adjudicate.go_to(site, filter);
                        self.view = View::Adjudicate;
                    }
                }
                Request::KeepRun(outcome) => {
                    if let Some(session) = &mut self.session {
                        self.train.keep(&mut self.desk, &mut session.work, outcome);
                    }
                }
            }
        }
    }

    fn can_run(&self, command: Command) -> bool {
        use Command::*;
        let project = self.session.as_ref().map(|session| &session.work.project);
        match command {
            Undo => project.is_some_and(|project| project.can_undo()),
            Train => self.train.can_start(),
            Redo => project.is_some_and(|project| project.can_redo()),
            Update | SaveAs | Export | Report | ImportNotes | Vote | Search => project.is_some(),
            _ if command.entry().menu == Menu::Case => {
                project.is_some() && matches!(self.view, View::Adjudicate | View::Groups)
            }
            _ => true,
        }
    }

    fn run(&mut self, command: Command) {
        self.finish_typing();
        if !self.can_run(command) {
            return;
        }
        let settings = &mut self.desk.settings;
        match command {
            Command::Open => self.choose_files(Purpose::Open),
            Command::OpenSample(sample) => self.open(sample.passes(), Default::default()),
            Command::Update => self.choose_files(Purpose::Update),
            Command::SaveAs => self.choose_files(Purpose::SaveAs),
            Command::Export => self.choose_files(Purpose::Export),
            Command::Report => self.choose_files(Purpose::Report),
            Command::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
            Command::Show(view) => {
                self.view = view;
                self.desk.notice.take_if(|notice| !notice.is_error);
            }
            Command::Train => {
                self.view = View::Train;
                self.train
                    .start(&mut self.desk, self.session.as_ref().map(|session| &session.work));
            }
            Command::Blind => settings.blind ^= true,
            Command::Theme => settings.dark = Some(self.context.theme() == Theme::Light),
            Command::ZoomIn => settings.zoom += 0.1,
            Command::ZoomOut => settings.zoom -= 0.1,
            Command::ZoomReset => settings.zoom = 1.0,
            Command::Palette => self.dialog = Some(Dialog::Palette(Default::default())),
            Command::Shortcuts => self.dialog = Some(Dialog::Shortcuts),
            Command::Vote => self.dialog = Some(Dialog::Vote(Default::default())),
            Command::ImportNotes => self.dialog = Some(Dialog::ImportNotes),
            _ => self.run_in_session(command),
        }
        let settings = &mut self.desk.settings;
        settings.zoom = settings.zoom.clamp(*ZOOM_RANGE.start(), *ZOOM_RANGE.end());
        self.apply_settings();
    }

    fn run_in_session(&mut self, command: Command) {
        let (Some(session), desk) = (&mut self.session, &mut self.desk) else { return };
        if command == Command::Search {
            self.view = View::Adjudicate;
        }
        match (command, self.view) {
            (Command::Undo | Command::Redo, _) => session.travel(desk, command),
            (_, View::Groups) => session.groups.run(command, desk, &mut session.work.project),
            _ => session.adjudicate.run(command, desk, &mut session.work.project),
        }
    }

    /// A note that is being written is stored before anything else happens.
    fn finish_typing(&mut self) {
        if let Some(session) = &mut self.session {
            session.adjudicate.store_note(&mut self.desk, &mut session.work.project);
        }
    }

    fn apply_settings(&self) {
        if let Some(dark) = self.desk.settings.dark {
            self.context.set_theme(Theme::from_dark_mode(dark));
        }
        self.context
            .set_zoom_factor(self.desk.settings.zoom.clamp(*ZOOM_RANGE.start(), *ZOOM_RANGE.end()));
    }

    fn notice_other_programs(&mut self) {
        let came_back =
            self.context.input(|input| input.events.contains(&egui::Event::WindowFocused(true)));
        if let Some(session) = self.session.as_mut().filter(|_| came_back && self.opening.is_none())
        {
            match session.work.project.refresh() {
                Ok(0) => {}
                Ok(steps) => {
                    self.desk.status = format!(
                        "Took in {} from another program.",
                        crate::words::count(steps, "change")
                    )
                }
                Err(error) => self.desk.fail(error),
            }
        }
    }

    fn note_place(&mut self) {
        if let Some(session) = &self.session {
            let earlier =
                self.desk.settings.place_in(session.work.project.path()).map(|place| place.view);
            let view = Some(self.view).filter(|&view| view != View::Start).or(earlier);
            self.desk.settings.remember(session.place(view.unwrap_or(View::Agreement)));
        }
    }

    fn remember(&mut self) {
        self.note_place();
        // A failure costs only conveniences, and the next change tries again.
        jobs::finished(&mut self.saving_settings);
        if self.desk.settings == self.saved_settings.0 {
            return;
        }
        let now = self.context.input(|input| input.time);
        let wait = self.saved_settings.1 + SECONDS_BETWEEN_SETTINGS - now;
        if wait > 0.0 || self.saving_settings.is_some() {
            return self.context.request_repaint_after_secs(wait.max(0.1) as f32);
        }
        let (settings, folder) = (self.desk.settings.clone(), self.folder.clone());
        self.saved_settings = (settings.clone(), now);
        self.saving_settings =
            Some(self.desk.jobs.start("Saving settings", move |_| settings.save(&folder)));
    }
}
