//! Writes the settings in the background, soon after they change.

use super::jobs::{Job, Jobs, finished};
use super::settings::Settings;
use crate::project::DataFolder;

const SECONDS_BETWEEN_WRITES: f64 = 1.0;

pub struct SettingsSaver {
    folder: DataFolder,
    written: Settings,
    /// In egui's time.
    written_at: f64,
    job: Option<Job<()>>,
}

impl SettingsSaver {
    pub fn new(folder: DataFolder, written: Settings) -> Self {
        Self { folder, written, written_at: 0.0, job: None }
    }

    pub fn save_soon(&mut self, settings: &Settings, jobs: &mut Jobs, context: &egui::Context) {
        // A failure costs only conveniences, and the next change tries again.
        finished(&mut self.job);
        if *settings == self.written {
            return;
        }
        let now = context.input(|input| input.time);
        let seconds_to_wait = self.written_at + SECONDS_BETWEEN_WRITES - now;
        if seconds_to_wait > 0.0 || self.job.is_some() {
            context.request_repaint_after_secs(seconds_to_wait.max(0.1) as f32);
            return;
        }
        (self.written, self.written_at) = (settings.clone(), now);
        let (settings, folder) = (settings.clone(), self.folder.clone());
        self.job = Some(jobs.start("Saving settings", move |_| settings.save(&folder)));
    }

    /// For when the window is gone, so that a failure can only be ignored.
    pub fn save_now(&mut self, settings: &Settings) {
        if let Some(earlier) = self.job.take() {
            let _ = earlier.wait();
        }
        let _ = settings.save(&self.folder);
    }
}
