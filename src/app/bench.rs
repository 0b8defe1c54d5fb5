//! What benches/window/ needs of the window. No part of the public interface.

use std::path::{Path, PathBuf};

use super::command::Command;
use super::log::Log;
use super::window::App;
use crate::experiment::ranges::MAX_SEEDS;
use crate::project::DataFolder;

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
