//! Reading and writing files for the window, always in the background.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::App;
use super::command::View;
use super::desk::Purpose;
use super::dialogs::{Dialog, FileChooser, ImportDialog};
use super::jobs::{finished, is_cancelled};
use super::session::{Opened, Session};
use super::settings::Place;
use crate::adjudication::Method;
use crate::control::Control;
use crate::experiment::{Model, Plan};
use crate::formats::{self, Format, ImportOptions, Source, TagMap};
use crate::project::{self, DataFolder, Files, Project, Update, is_project};
use crate::report::{self, Section};
use crate::sample;

/// What the job that the window waits for comes back with.
pub enum Arrival {
    Project(Box<Opened>),
    /// The open project, moved or updated: the user stays where they are.
    SameProject(Box<Opened>),
    Preview(Files, ImportOptions),
    MoreFiles(Files),
    TagMap(TagMap),
    UpdateFiles(Files),
    Plan(Box<Plan>),
    Model(Arc<Model>),
}

fn is_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn arrive(project: Project) -> Result<Arrival> {
    let is_new = !project.can_undo() && project.state().rulings().next().is_none();
    let is_sample = project.origin().names.iter().all(|name| name.starts_with(sample::PREFIX));
    let mut told: Vec<_> =
        project.origin().warnings.iter().map(|warning| format!("⚠ {warning}")).collect();
    told.retain(|_| is_new && !is_sample);
    Ok(Arrival::Project(Box::new(Opened::new(project, told)?)))
}

fn open_files(
    folder: &DataFolder,
    files: Files,
    options: ImportOptions,
    control: &Control,
) -> Result<Arrival> {
    if let Some(earlier) = folder.latest_for(&files).filter(|_| options == ImportOptions::default())
    {
        return arrive(Project::open(&earlier, control)?);
    }
    if formats::preview(&files.sources, &options).iter().any(|file| !file.guesses.is_empty()) {
        return Ok(Arrival::Preview(files, options));
    }
    match folder.open_or_create(&files, &options, control) {
        // The preview shows the error beside the means to mend it.
        Err(error) if error.is::<formats::ImportError>() && !is_cancelled(&error) => {
            Ok(Arrival::Preview(files, options))
        }
        opened => arrive(opened?),
    }
}

impl App {
    fn wait_for(
        &mut self,
        name: &str,
        work: impl FnOnce(&Control) -> Result<Arrival> + Send + 'static,
    ) {
        self.finish_typing();
        self.opening = Some(self.desk.jobs.start(name, work));
    }

    pub(super) fn open(&mut self, paths: Vec<PathBuf>, options: ImportOptions) {
        let folder = self.folder.clone();
        self.wait_for("Opening", move |control| match &paths[..] {
            [path] if is_project(path) => arrive(Project::open(path, control)?),
            _ => open_files(&folder, Files::load(&paths)?, options, control),
        });
    }

    pub(super) fn import(&mut self, files: Files, options: ImportOptions) {
        let folder = self.folder.clone();
        self.wait_for("Opening", move |control| {
            arrive(folder.open_or_create(&files, &options, control)?)
        });
    }

    /// Makes a change that may be large through a connection of its own, then shows the result.
    fn change_project(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut Project, &Control) -> Result<Vec<String>> + Send + 'static,
    ) {
        let Some(session) = &self.session else { return };
        let path = session.work.project.path().to_owned();
        self.wait_for(name, move |control| {
            let mut project = Project::open(&path, control)?;
            let told = change(&mut project, control)?;
            Ok(Arrival::SameProject(Box::new(Opened::new(project, told)?)))
        });
    }

    pub(super) fn update_project(&mut self, update: Update) {
        // If it is refused, the dialog comes back.
        self.covered = Some(Dialog::Update(Box::new(update.clone())));
        self.change_project("Updating", |project, control| project.update(update, control));
    }

    pub(super) fn vote(&mut self) {
        let stamp = self.desk.stamp(Method::Vote);
        self.change_project("Deciding by majority", move |project, _| project.vote(&stamp));
    }

    pub(super) fn take_dropped(&mut self, paths: Vec<PathBuf>) {
        match self.dialog.take() {
            Some(Dialog::Files(chooser)) if !chooser.saves() => {
                self.chosen(chooser.purpose, paths, chooser.preview)
            }
            Some(import @ Dialog::Import(_)) => {
                self.covered = Some(import);
                self.chosen(Purpose::AddToImport, paths, false);
            }
            _ => self.open(paths, ImportOptions::default()),
        }
    }

    pub(super) fn choose_files(&mut self, purpose: Purpose) {
        self.finish_typing();
        let project = self.session.as_ref().map(|session| &session.work.project);
        let near = project.and_then(|project| match self.folder.holds(project.path()) {
            true => project.origin().paths.first()?.parent(),
            false => project.path().parent(),
        });
        let title = project.map_or_else(|| "adjudica".into(), Project::title);
        let mut chooser = FileChooser::new(purpose, near, &title);
        if self.native_dialogs {
            chooser.offer_native(&self.context);
        }
        self.covered = self
            .dialog
            .replace(Dialog::Files(Box::new(chooser)))
            .filter(|d| matches!(d, Dialog::Import(_)));
    }

    pub(super) fn chosen(&mut self, purpose: Purpose, paths: Vec<PathBuf>, preview: bool) {
        let Some(path) = paths.first().cloned() else { return };
        let project = self.session.as_ref().map(|session| &session.work.project);
        match purpose {
            Purpose::Open if preview && !is_project(&path) => {
                self.wait_for("Reading", move |_| {
                    Ok(Arrival::Preview(Files::load(&paths)?, ImportOptions::default()))
                });
            }
            Purpose::Open => self.open(paths, ImportOptions::default()),
            Purpose::AddToImport => {
                self.wait_for("Reading", move |_| Ok(Arrival::MoreFiles(Files::load(&paths)?)))
            }
            Purpose::TagMap => self.wait_for("Reading", move |_| {
                Ok(Arrival::TagMap(TagMap::read(&Source::read(&path)?)?))
            }),
            Purpose::Update => {
                self.wait_for("Reading", move |_| Ok(Arrival::UpdateFiles(Files::load(&paths)?)))
            }
            Purpose::SaveAs => {
                let Some(from) = project.map(|project| project.path().to_owned()) else { return };
                let folder = self.folder.clone();
                self.wait_for("Saving", move |control| {
                    let told = vec![format!(
                        "The project is now {}. Decisions go there as you make them.",
                        path.display()
                    )];
                    Ok(Arrival::SameProject(Box::new(Opened::new(
                        folder.save_as(&from, &path, control)?,
                        told,
                    )?)))
                });
            }
            Purpose::PlanFiles(slot) => self.train.add_files(slot, &paths),
            Purpose::LoadPlan => self.wait_for("Reading", move |_| {
                Ok(Arrival::Plan(Box::new(super::views::train::read_plan(&path)?)))
            }),
            Purpose::LoadModel => self.wait_for("Reading", move |_| {
                let model = Model::from_bytes(&Source::read(&path)?.bytes)
                    .with_context(|| path.display().to_string())?;
                Ok(Arrival::Model(Arc::new(model)))
            }),
            Purpose::TextFor(model) => self.choose_files(Purpose::Prediction(model, path)),
            purpose => self.write(purpose, path),
        }
    }

    fn write(&mut self, purpose: Purpose, path: PathBuf) {
        let mut protected = self.train.named_files();
        protected
            .extend(self.session.iter().flat_map(|session| session.work.project.protected_paths()));
        let open = self.session.as_ref().map(|session| {
            let project = &session.work.project;
            (
                project.state().clone(),
                project.title(),
                project.origin().warnings.clone(),
                session.work.runs.clone(),
            )
        });
        let job = self.desk.jobs.start("Writing", move |control| {
            let mut warnings = Vec::new();
            let bytes = match (purpose, open) {
                (Purpose::Export, Some((state, ..))) => {
                    return Ok(wrote(&path, project::export(&state, &path, &protected)?));
                }
                (Purpose::Report, Some((state, title, notes, runs))) => {
                    let runs: Vec<_> = runs
                        .iter()
                        .map(|run| Section::of_experiment(&run.name, &run.outcome))
                        .collect();
                    report::page(&title, &state, &notes, &runs, control)?.into_bytes()
                }
                (Purpose::Figure(figure), _) if is_extension(&path, "png") => figure.to_png()?,
                (Purpose::Figure(figure), _) => figure.to_svg().into_bytes(),
                (Purpose::Table(table), _) if is_extension(&path, "tex") => {
                    table.to_latex().into_bytes()
                }
                (Purpose::Table(table), _) => formats::write_table(&table),
                (Purpose::SavePlan(plan), _) => Plan::to_toml(&plan)?.into_bytes(),
                (Purpose::SaveHierarchy(_, text), _) => text.into(),
                (Purpose::SaveModel(model), _) => model.to_bytes()?,
                (Purpose::Prediction(model, text), _) => {
                    let read =
                        formats::read_text(&Source::read(&text)?, &ImportOptions::default())?;
                    let prediction = model.predict(read.corpus, control)?;
                    protected.push(text);
                    warnings.extend(
                        read.warnings.iter().map(ToString::to_string).chain(prediction.warnings),
                    );
                    formats::write(&prediction.corpus, Format::of_path(&path)?)?
                }
                _ => bail!("no project is open"),
            };
            control.check()?;
            formats::save(&path, &bytes, &protected)?;
            Ok(wrote(&path, warnings))
        });
        self.writing.push(Some(job));
    }

    pub(super) fn poll_files(&mut self) {
        for written in self.writing.iter_mut().filter_map(finished) {
            match written {
                Ok(lines) => self.desk.tell(lines),
                Err(error) => self.desk.fail(error),
            }
        }
        self.writing.retain(Option::is_some);
        let Some(arrival) = finished(&mut self.opening) else { return };
        self.dialog = self.covered.take();
        match (arrival, &mut self.dialog) {
            (Err(error), _) => self.desk.fail(error),
            (Ok(Arrival::Project(opened)), _) => self.enter(*opened, None),
            (Ok(Arrival::SameProject(opened)), _) => {
                let place = self.session.as_ref().map(|session| session.place(self.view));
                self.enter(*opened, place);
            }
            (Ok(Arrival::Preview(files, options)), dialog) => {
                *dialog = Some(Dialog::Import(Box::new(ImportDialog::new(files, options))))
            }
            (Ok(Arrival::MoreFiles(files)), Some(Dialog::Import(import))) => import.add(files),
            (Ok(Arrival::TagMap(map)), Some(Dialog::Import(import))) => {
                import.options.map = Some(map)
            }
            (Ok(Arrival::MoreFiles(_) | Arrival::TagMap(_)), _) => {}
            (Ok(Arrival::UpdateFiles(files)), dialog) => {
                *dialog = Some(Dialog::Update(Box::new(Update { files, ..Update::default() })))
            }
            (Ok(Arrival::Plan(plan)), _) => self.train.plan = *plan,
            (Ok(Arrival::Model(model)), _) => self.choose_files(Purpose::TextFor(model)),
        }
    }

    /// With `staying`, the project is the one that was open.
    fn enter(&mut self, mut opened: Opened, staying: Option<Place>) {
        self.desk.tell(std::mem::take(&mut opened.told));
        let (settings, is_same) = (&mut self.desk.settings, staying.is_some());
        let place = staying.clone().or_else(|| settings.place_in(opened.project.path()).cloned());
        let place = place.unwrap_or(Place { view: View::Agreement, ..Place::default() });
        let session = Session::new(opened, &place);
        let project = &session.work.project;
        match staying {
            Some(earlier) => {
                settings.recent.retain(|place| place.project.exists());
                self.train.project_moved(&earlier.project, project.path());
            }
            None => self.train.start_from(project),
        }
        let has_decisions = !is_same && project.state().rulings().next().is_some();
        self.desk.status =
            if has_decisions { "Your earlier decisions are here.".into() } else { String::new() };
        self.context.send_viewport_cmd(egui::ViewportCommand::Title(format!(
            "{} – Adjudica",
            project.title()
        )));
        (self.view, self.desk.unsaved, self.dialog) = (place.view, false, None);
        self.session = Some(session);
    }
}

fn wrote(path: &Path, warnings: Vec<String>) -> Vec<String> {
    let warnings = warnings.into_iter().map(|warning| format!("⚠ {warning}"));
    std::iter::once(format!("✔ Wrote {}", path.display())).chain(warnings).collect()
}
