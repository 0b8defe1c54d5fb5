//! What the window holds: the open project, the views that need none, and the work on files.

use std::path::PathBuf;

use egui::{Context, Ui, ViewportCommand};

use crate::app::command::View;
use crate::app::dialogs::{
    Dialog, Dialogs, FileChooser, GuidelineDialog, ImportDialog, LeaveDialog, UpdateDialog,
};
use crate::app::file_purpose::{FilePurpose, Output};
use crate::app::file_work::loading::{CurrentProject, Load, Loaded, OpenedProject};
use crate::app::file_work::writing::Writing;
use crate::app::jobs::{Job, finished};
use crate::app::log::{Cause, Event, ProjectShape};
use crate::app::project_data::ProjectData;
use crate::app::quitting::Unfinished;
use crate::app::services::Services;
use crate::app::session::Session;
use crate::app::settings::LastPlace;
use crate::app::views::start::{self, StartView};
use crate::app::views::teach::TeachView;
use crate::app::views::train::TrainView;
use crate::formats::ImportOptions;
use crate::operations::change::ProjectChange;
use crate::operations::recover::Recover;
use crate::operations::validate::Validate;
use crate::project::update::Update;
use crate::project::{DataFolder, LoadedTagset, Project, is_left_behind, is_project};

pub struct Workspace {
    context: Context,
    folder: DataFolder,
    has_native_dialogs: bool,
    pub view: View,
    pub session: Option<Session>,
    start: StartView,
    pub train: TrainView,
    teach: TeachView,
    pub dialogs: Dialogs,
    /// The window waits for it.
    pub loading: Option<Job<Loaded>>,
    pub writing: Writing,
}

impl Workspace {
    pub fn new(context: &Context, folder: DataFolder, has_native_dialogs: bool) -> Self {
        Self {
            context: context.clone(),
            folder,
            has_native_dialogs,
            view: View::Start,
            session: None,
            start: StartView::default(),
            train: TrainView::default(),
            teach: TeachView::default(),
            dialogs: Dialogs::default(),
            loading: None,
            writing: Writing::default(),
        }
    }

    pub fn project(&self) -> Option<&Project> {
        self.session.as_ref().map(|session| &session.data.project)
    }

    pub fn unfinished(&self) -> Unfinished {
        let being_saved = |project: &Project| {
            if project.failure().is_some() { 0 } else { project.unsaved().len() }
        };
        Unfinished {
            changes_being_saved: self.project().map_or(0, being_saved)
                + usize::from(self.awaits_undo()),
            files_being_written: self.writing.in_progress(),
            stuck_changes: self.session.as_ref().map_or(0, Session::stuck_changes),
            is_training: self.train.is_running(),
        }
    }

    /// Keys and requests wait meanwhile, since they are meant for what the undo or redo leaves.
    pub fn awaits_undo(&self) -> bool {
        self.session.as_ref().is_some_and(|session| session.undoing.is_some())
    }

    pub fn poll_undo(&mut self, services: &mut Services) {
        if let Some(session) = &mut self.session
            && let Some(outcome) = finished(&mut session.undoing)
        {
            session.finish_undo(outcome, services);
        }
        if let Some(outdated) = self.session.take_if(|session| session.has_other_cases()) {
            self.session = Some(outdated.with_new_views(self.view));
        }
    }

    pub fn note_place(&self, services: &mut Services) {
        let Some(session) = &self.session else { return };
        let mut view = self.view;
        // Start is only a way to somewhere else, so the project keeps the view that it had.
        if view == View::Start {
            let earlier = services.settings.place_in(session.data.project.path());
            view = earlier.map_or(View::Agreement, |place| place.view);
        }
        services.settings.remember(session.place(view));
    }

    /// Keeps the changes that could not be stored in a copy, which the next start lists first.
    pub fn rescue_unsaved(&self, services: &mut Services) {
        let Some(session) = &self.session else { return };
        let project = &session.data.project;
        match self.folder.rescue(project) {
            Ok(copy) => {
                services.log.record(Event::Rescued { changes: project.unsaved().len() });
                services
                    .settings
                    .remember(LastPlace { project: copy, ..session.place(View::Adjudicate) });
            }
            Err(error) => services.log.record(Event::RescueFailed(Cause::of(&error))),
        }
    }

    pub fn view_ui(&mut self, ui: &mut Ui, services: &mut Services) {
        let data = self.session.as_ref().map(|session| &session.data);
        match self.view {
            View::Start => self.start.ui(ui, services, &self.folder),
            View::Train => self.train.ui(ui, services, data),
            View::Teach => self.teach.ui(ui, services, &self.train.plan, data),
            View::Agreement | View::Adjudicate | View::Groups | View::Check | View::Search => {
                match &mut self.session {
                    Some(session) => session.ui(ui, self.view, services),
                    None => start::nothing_open(ui, services),
                }
            }
        }
    }

    pub fn load(&mut self, load: Load, services: &mut Services) {
        let current = self
            .project()
            .map(|it| CurrentProject { path: it.path().to_owned(), store: it.store().clone() });
        let folder = self.folder.clone();
        services.log.record(Event::Began(load.title()));
        self.loading = Some(
            services.jobs.start(load.title(), move |control| load.run(&folder, current, control)),
        );
    }

    pub fn choose_files(&mut self, purpose: FilePurpose) {
        let near = self.project().and_then(|project| {
            let file = if self.folder.holds(project.path()) {
                project.origin().paths.first()?
            } else {
                project.path()
            };
            file.parent()
        });
        let near = match &purpose {
            FilePurpose::Recover(damaged) if !self.folder.holds(damaged) => damaged.parent(),
            _ => near,
        };
        let title = self.project().map_or_else(|| "adjudica".into(), Project::title);
        let mut chooser = FileChooser::new(purpose.clone(), near, &title);
        if self.has_native_dialogs {
            chooser.offer_native(&self.context);
        }
        self.dialogs.open_over_owner(Dialog::Files(Box::new(chooser)));
    }

    pub fn use_dropped_files(&mut self, paths: Vec<PathBuf>, services: &mut Services) {
        match self.dialogs.take() {
            Some(Dialog::Files(chooser)) if !chooser.saves() => {
                self.use_files(chooser.purpose, paths, chooser.preview, services)
            }
            Some(import @ Dialog::Import(_)) => {
                self.dialogs.come_back_to(import);
                self.load(Load::Files(paths, Loaded::MoreFilesToImport), services);
            }
            Some(adviser @ Dialog::Adviser(_)) => {
                self.dialogs.come_back_to(adviser);
                self.dialogs.give_reference(paths);
            }
            _ => self.load(Load::Open(paths, ImportOptions::default()), services),
        }
    }

    pub fn use_files(
        &mut self,
        purpose: FilePurpose,
        paths: Vec<PathBuf>,
        wants_preview: bool,
        services: &mut Services,
    ) {
        let Some(path) = paths.first().cloned() else { return };
        let load = match purpose {
            FilePurpose::Open if wants_preview && !is_project(&path) => {
                Load::Files(paths, |files| Loaded::FilesToPreview(files, Box::default()))
            }
            FilePurpose::Open => Load::Open(paths, ImportOptions::default()),
            FilePurpose::AddToImport => Load::Files(paths, Loaded::MoreFilesToImport),
            FilePurpose::PreAnnotation => Load::Files(paths, Loaded::PreAnnotation),
            FilePurpose::TagMap => Load::TagMap(path),
            FilePurpose::Tagset(layer) => {
                let Some(project) = self.project() else { return };
                Load::Tagset(path, project.state().corpus.clone(), layer)
            }
            FilePurpose::Update => Load::Files(paths, Loaded::FilesForUpdate),
            FilePurpose::MergeCopies => Load::Change(ProjectChange::Merge(paths)),
            FilePurpose::Reference => return self.dialogs.give_reference(paths),
            FilePurpose::ValidatorLog => {
                let Some(session) = &mut self.session else { return };
                return session.check.validator.start(Validate::Log(path));
            }
            FilePurpose::SaveAs => Load::SaveAs(path),
            FilePurpose::Recover(project) => Load::Recover(Recover { project, output: path }),
            FilePurpose::LoadPlan => Load::Plan(path),
            FilePurpose::LoadModel => Load::Model(path),
            FilePurpose::PlanFiles(slot) => return self.train.add_files(slot, &paths),
            FilePurpose::TextFor(model) => {
                let output = Output::Prediction { model, text: path, keeps_labels: false };
                return self.choose_files(FilePurpose::Write(output));
            }
            FilePurpose::Write(output) => {
                let data = self.session.as_ref().map(|session| &session.data);
                return self.writing.start(output, path, data, self.train.named_files(), services);
            }
        };
        self.load(load, services);
    }

    pub fn poll_loading(&mut self, services: &mut Services) {
        let Some(outcome) = finished(&mut self.loading) else { return };
        self.dialogs.uncover();
        match outcome {
            Ok(loaded) => self.show_loaded(loaded, services),
            Err(error) => services.show_error(error),
        }
    }

    fn show_loaded(&mut self, loaded: Loaded, services: &mut Services) {
        match loaded {
            Loaded::OtherProject(opened) if self.unfinished().would_be_lost() => {
                self.dialogs.open(Dialog::Leave(LeaveDialog { next_project: Some(opened) }));
            }
            Loaded::OtherProject(opened) => self.enter_other_project(*opened, services),
            Loaded::SameProject(opened) => self.enter_same_project(*opened, services),
            Loaded::FilesToPreview(files, options) => {
                self.dialogs.open(Dialog::Import(Box::new(ImportDialog::new(files, *options))))
            }
            Loaded::MoreFilesToImport(files) => {
                self.dialogs.edit_import(|it| it.files.extend(files))
            }
            Loaded::PreAnnotation(files) => {
                self.dialogs.edit_import(|it| it.add_pre_annotation(files))
            }
            Loaded::TagMap(map) => self.dialogs.edit_import(|it| it.options.map = Some(map)),
            Loaded::Tagset(loaded) => self.use_tagset(loaded, services),
            Loaded::FilesForUpdate(files) => {
                let dialog = UpdateDialog::new(Update { files, ..Update::default() });
                self.dialogs.open(Dialog::Update(Box::new(dialog)));
            }
            Loaded::Plan(plan) => self.train.plan = *plan,
            Loaded::Model(model) => self.choose_files(FilePurpose::TextFor(model)),
        }
    }

    fn use_tagset(&mut self, loaded: LoadedTagset, services: &mut Services) {
        let Some(session) = &mut self.session else { return };
        let project = &mut session.data.project;
        let corpus = project.state().corpus.clone();
        services.status = loaded.describe(&corpus);
        services
            .show_notice(loaded.warnings.iter().map(|warning| format!("⚠ {warning}")).collect());
        self.dialogs.open(Dialog::Guideline(GuidelineDialog::new(project.state(), loaded.layer)));
        project.change_guideline(&loaded.into_change(&corpus));
    }

    pub fn enter_other_project(&mut self, opened: OpenedProject, services: &mut Services) {
        let place = services.settings.place_in(opened.project.path()).cloned();
        let has_decisions = opened.project.state().rulings().iter().next().is_some();
        let is_for_review = opened.project.state().corpus.annotators.len() < 2;
        let first_view = if is_for_review { View::Adjudicate } else { View::Agreement };
        self.train.start_from(&opened.project);
        let place = place.unwrap_or(LastPlace { view: first_view, ..LastPlace::default() });
        self.enter(opened, &place, services);
        if has_decisions {
            services.status = "Your earlier decisions are here.".into();
        }
    }

    fn enter_same_project(&mut self, mut opened: OpenedProject, services: &mut Services) {
        let Some(earlier) = self.session.take() else {
            return self.enter_other_project(opened, services);
        };
        let place = earlier.place(self.view);
        let recent = &mut services.settings.recent;
        recent.retain(|place| place.project.exists() && !is_left_behind(&place.project));
        self.train.project_moved(&place.project, opened.project.path());
        // The edits that clashed name sites and labels of the corpus as it was.
        for clash in &earlier.clashes {
            let line = crate::app::status_text::of_edit(earlier.data.state(), &clash.edit);
            let line = format!("⚠ Not saved, since another program had changed it: {line}");
            opened.notice.push(line);
        }
        self.enter(opened, &place, services);
        if let Some(session) = &mut self.session {
            session.agreement.resume(&earlier.agreement, session.data.state());
        }
    }

    fn enter(&mut self, opened: OpenedProject, place: &LastPlace, services: &mut Services) {
        let OpenedProject { project, runs, mut notice, shared_folder } = opened;
        if let Some(folder) = shared_folder
            && services.settings.shared_folders_told_of.insert(folder.top.display().to_string())
        {
            notice.push(folder.advice());
        }
        services.log.record(Event::ProjectOpened(ProjectShape::of(&project)));
        services.show_notice(notice);
        services.status.clear();
        self.context
            .send_viewport_cmd(ViewportCommand::Title(format!("{} – Adjudica", project.title())));
        let context = self.context.clone();
        project.set_listener(move || context.request_repaint());
        self.session = Some(Session::new(ProjectData::new(project, runs), place));
        self.view = place.view;
        self.dialogs = Dialogs::default();
    }
}
