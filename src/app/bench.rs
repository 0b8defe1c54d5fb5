//! What benches/window.rs needs of the window. No part of the public interface.

use std::path::{Path, PathBuf};

use super::App;
use super::command::Command;
use crate::experiment::MAX_SEEDS;
use crate::project::DataFolder;

pub struct Window(App);

impl Window {
    pub fn open(context: &egui::Context, data_folder: &Path, files: Vec<PathBuf>) -> Self {
        let mut app = App::new(context, DataFolder(data_folder.to_owned()), false);
        app.open(files, Default::default());
        Self(app)
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        self.0.ui(ui);
        assert!(
            self.0.dialog.is_none()
                && self.0.desk.notice.as_ref().is_none_or(|notice| !notice.is_error)
        );
    }

    pub fn is_idle(&self) -> bool {
        self.0.desk.jobs.is_idle()
    }

    pub fn shows_figures(&self) -> bool {
        self.0.session.as_ref().is_some_and(|session| session.agreement.shows_figures())
    }

    pub fn open_cases(&self) -> usize {
        self.0.session.as_ref().map_or(0, |session| session.work.project.state().open_count())
    }

    /// On the open corpus, for longer than any benchmark runs.
    pub fn train_at_length(&mut self) {
        self.0.train.plan.seeds = MAX_SEEDS;
        self.0.run(Command::Train);
    }
}
