//! The window, driven by keys and by the names of its controls.
//!
//! The harness also fails a test on any control without an accessible name, and on any missing glyph.

mod adjudicating;
mod adviser_setup;
mod agreement;
mod along;
mod annotators;
mod diagnostics;
#[cfg(feature = "encoders")]
mod encoders;
mod evidence;
mod files;
mod fronts;
mod guideline;
mod layers;
mod layout;
mod macos;
mod minimised;
mod predicting;
mod release;
mod roles;
mod saving;
mod search;
mod spans;
mod teams;
mod training;
mod trees;
mod validating;
mod voting;

use std::path::PathBuf;
use std::time::Duration;

use egui::{Event, Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use itertools::Itertools;
use tempfile::TempDir;

use super::command::{Command, View};
use super::log::Log;
use super::window::App;
use crate::adjudication::{Adjudication, Site};
use crate::project::DataFolder;

const TWEETS: &str = "give\tVERB\tVERB\nup\tPRT\tADP\n\nred\tADJ\tNOUN\ncar\tNOUN\tNOUN\n\nwake\tVERB\tVERB\nup\tADP\tPRT\n\nlook\tVERB\tVERB\nup\tPRT\tADP\n";

struct Window {
    harness: Harness<'static, Option<App>>,
    folder: TempDir,
    keystrokes: usize,
}

impl Window {
    fn new() -> Self {
        Self::in_folder(TempDir::new().unwrap())
    }

    fn in_folder(folder: TempDir) -> Self {
        let data = DataFolder(folder.path().join("data"));
        let frame = move |ui: &mut egui::Ui, app: &mut Option<App>| match app {
            Some(app) => {
                app.logic();
                app.ui(ui);
            }
            // The fonts that it sets come with the next frame.
            None => *app = Some(App::new(ui.ctx(), data.clone(), Log::start(&data), false)),
        };
        let builder = Harness::builder().with_size([1024.0, 640.0]).with_accessibility_check(true);
        let mut window =
            Self { harness: builder.build_ui_state(frame, None), folder, keystrokes: 0 };
        window.settle();
        window
    }

    /// With these files written and opened.
    fn on(files: &[(&str, &str)]) -> Self {
        let mut window = Self::new();
        let paths: Vec<_> = files.iter().map(|(name, text)| window.write(name, text)).collect();
        window.open(&paths);
        window
    }

    /// As [`Self::on`], and then in the Adjudicate view.
    fn adjudicating(files: &[(&str, &str)]) -> Self {
        let mut window = Self::on(files);
        window.press(Key::F3);
        window
    }

    fn on_sample(button: &str) -> Self {
        let mut window = Self::new();
        window.click(button);
        window
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn open(&mut self, paths: &[PathBuf]) {
        self.press_with(Modifiers::COMMAND, Key::O);
        self.enter_paths(paths);
    }

    /// For files of which something has to be guessed, such as their header.
    fn confirm_preview(&mut self) {
        if self.app().workspace.session.is_none() {
            self.click("Open");
        }
    }

    fn enter_paths(&mut self, paths: &[PathBuf]) {
        self.write_text(&paths.iter().map(|path| path.to_str().unwrap()).join(";"));
        self.press(Key::Enter);
    }

    /// Answers a dialog that asks where to save, and returns what was saved.
    fn save_as(&mut self, name: &str) -> Vec<u8> {
        self.enter_paths(&[self.path(name)]);
        std::fs::read(self.path(name))
            .unwrap_or_else(|_| panic!("{name}: {:?}", self.app().services.notice))
    }

    fn save_text_as(&mut self, name: &str) -> String {
        String::from_utf8(self.save_as(name)).unwrap()
    }

    fn restart(mut self) -> Self {
        self.app_mut().leave();
        drop(self.harness);
        Self::in_folder(self.folder)
    }

    fn app(&self) -> &App {
        self.harness.state().as_ref().unwrap()
    }

    fn app_mut(&mut self) -> &mut App {
        self.harness.state_mut().as_mut().unwrap()
    }

    fn state(&self) -> &Adjudication {
        self.app().workspace.session.as_ref().unwrap().data.project.state()
    }

    fn site(&self) -> Site {
        self.app().workspace.session.as_ref().unwrap().adjudicate.site()
    }

    /// The sentence and the word that the Adjudicate view is on.
    fn place(&self) -> (u32, &str) {
        (self.site().sentence.0 + 1, self.state().word_at(self.site()))
    }

    /// Every decision, in reading order.
    fn decisions(&self) -> Vec<String> {
        let state = self.state();
        state
            .rulings()
            .iter()
            .filter_map(|(site, ruling)| Some(state.describe(site, ruling.choice.as_ref()?)))
            .collect()
    }

    /// Runs frames until no background work is left.
    fn settle(&mut self) {
        let mut idle_frames = 0;
        // A job may start and end between two frames, and its dialog then takes more to find its size.
        while idle_frames < 6 {
            let was_idle = self.harness.state().as_ref().is_some_and(|app| {
                app.services.jobs.is_idle() && app.workspace.unfinished().changes_being_saved == 0
            });
            self.harness.step();
            idle_frames = if was_idle { idle_frames + 1 } else { 0 };
            if !was_idle {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
    }

    fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.keystrokes += 1;
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// A command of the case at hand, such as N for a note.
    fn press_control(&mut self, key: Key) {
        self.press_with(Modifiers::COMMAND | Modifiers::CTRL, key);
    }

    fn write_text(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    /// As a keyboard sends it, and all within one frame, as from a fast typist.
    fn type_keys(&mut self, keys: &str) {
        self.send_keys(keys);
        self.settle();
        self.settle();
    }

    /// As [`Self::type_keys`], but runs no frame.
    fn send_keys(&mut self, keys: &str) {
        for character in keys.chars() {
            let key = if character == '\n' {
                Key::Enter
            } else {
                Key::from_name(&character.to_string()).unwrap()
            };
            let modifiers = Modifiers { shift: character.is_uppercase(), ..Modifiers::NONE };
            let event = |pressed| Event::Key {
                key,
                physical_key: Some(key),
                pressed,
                repeat: false,
                modifiers,
            };
            let text = (character != '\n').then(|| Event::Text(character.to_string()));
            self.harness
                .input_mut()
                .events
                .extend([event(true)].into_iter().chain(text).chain([event(false)]));
        }
    }

    fn run_command(&mut self, command: Command) {
        self.app_mut().run(command);
        self.settle();
    }

    fn project_path(&self) -> PathBuf {
        self.app().workspace.project().unwrap().path().to_owned()
    }

    /// Whether the last frame told the window to close.
    fn is_closing(&self) -> bool {
        self.app().quitting == super::quitting::Quitting::Closing
    }

    #[track_caller]
    fn click(&mut self, name: &str) {
        self.harness.get_by_label(name).click();
        self.settle();
    }

    /// Clicks the first control whose name holds `part`.
    #[track_caller]
    fn click_on(&mut self, part: &str) {
        self.harness.get_all_by_label_contains(part).next().unwrap().click();
        self.settle();
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }
}

#[test]
fn every_view_draws_with_and_without_a_project_and_then_rests() {
    let mut window = Window::new();
    for sample in [
        None,
        Some("Open the tweet sample"),
        Some("Open the entity sample"),
        Some("Open the treebank sample"),
    ] {
        if let Some(sample) = sample {
            window.press(Key::F1);
            window.click(sample);
            assert_eq!(window.app().workspace.view, View::Agreement);
        }
        for (key, view) in [Key::F1, Key::F2, Key::F3, Key::F4, Key::F5, Key::F, Key::F6, Key::F7]
            .into_iter()
            .zip(View::ALL)
        {
            let is_search = view == View::Search;
            window.press_with(
                if is_search { Modifiers::COMMAND | Modifiers::SHIFT } else { Modifiers::NONE },
                key,
            );
            assert_eq!(window.app().workspace.view, view);
            assert_eq!(
                window.shows("Nothing is open"),
                sample.is_none() && (1..=5).contains(&(view as usize))
            );
            // A job's thread asks for one more frame after its end, which on a busy machine is late.
            let comes_to_rest = (0..20).any(|_| {
                (0..3).for_each(|_| window.settle());
                let outputs = window.harness.output().viewport_output.values();
                outputs.map(|output| output.repaint_delay).min() == Some(Duration::MAX)
            });
            assert!(comes_to_rest, "{view:?} repaints when idle");
        }
    }
}

#[test]
fn the_palette_finds_a_command_and_the_sheet_lists_the_keys() {
    let mut window = Window::new();
    window.press_with(Modifiers::COMMAND, Key::K);
    window.type_keys("teach\n");
    assert_eq!(window.app().workspace.view, View::Teach);
    window.press_with(Modifiers::SHIFT, Key::Questionmark);
    assert!(window.shows("Flag as debatable"));
    window.press(Key::Escape);
    assert!(!window.shows("Flag as debatable"));
}
