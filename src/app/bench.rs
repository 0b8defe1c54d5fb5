//! What benches/ needs of the window and its adviser. No part of the public interface.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::command::Command;
use super::log::Log;
use super::window::App;
use crate::adjudication::{Edit, Ruling, Stamp, candidates};
use crate::adviser::Advice;
use crate::control::Control;
use crate::experiment::ranges::MAX_SEEDS;
use crate::project::{DataFolder, Project};

pub struct Window(App);

impl Window {
    pub fn open(context: &egui::Context, data_folder: &Path, files: Vec<PathBuf>) -> Self {
        let folder = DataFolder(data_folder.to_owned());
        let mut app = App::new(context, folder.clone(), Log::start(&folder), false);
        app.open(files, Default::default());
        Self(app)
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        self.0.logic();
        self.0.ui(ui);
        assert!(
            !self.0.workspace.dialogs.is_open()
                && self.0.services.notice.as_ref().is_none_or(|notice| !notice.is_error)
        );
    }

    pub fn is_idle(&self) -> bool {
        self.0.services.jobs.is_idle() && self.is_saved()
    }

    pub fn is_saved(&self) -> bool {
        self.0.workspace.project().is_none_or(|project| project.unsaved().len() == 0)
    }

    pub fn shows_figures(&self) -> bool {
        self.0.workspace.session.as_ref().is_some_and(|session| session.agreement.shows_figures())
    }

    pub fn open_cases(&self) -> usize {
        self.0.workspace.project().map_or(0, |project| project.state().open_count())
    }

    /// On the open corpus, for longer than any benchmark runs.
    pub fn train_at_length(&mut self) {
        self.0.workspace.train.plan.seeds = MAX_SEEDS;
        self.0.run(Command::Train);
    }
}

/// The time of the first fit, and of a refit after each of ten further decisions. Nothing is stored.
pub fn times_of_the_adviser(project: &Path) -> anyhow::Result<(Duration, Vec<Duration>)> {
    let control = Control::default();
    let mut state = Project::open(project, &control)?.state().clone();
    let started = Instant::now();
    let mut advice = Advice::fit(&state, None, &control)?;
    let (first_fit, mut refits) = (started.elapsed(), Vec::new());
    for (site, _) in advice.most_to_learn(&state, None).into_iter().take(10) {
        let vote = candidates(&state.corpus, site).remove(0).choice;
        state.apply(&Edit::setting([(site, Ruling::of_choice(vote, &Stamp::default()))]));
        let started = Instant::now();
        advice = Advice::fit(&state, Some(&advice), &control)?;
        refits.push(started.elapsed());
    }
    Ok((first_fit, refits))
}
