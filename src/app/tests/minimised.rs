//! While the window is minimised no frame is drawn, and eframe calls only `App::logic`.

use egui::{RawInput, ViewportCommand, ViewportEvent, ViewportId};

use super::saving::{lock, open_cases_on_disk};
use super::*;

const RESTORE: ViewportCommand = ViewportCommand::Minimized(false);

impl Window {
    /// Returns what the window was told to do.
    fn step_minimised(&mut self, events: &[ViewportEvent]) -> Vec<ViewportCommand> {
        let mut input = RawInput::default();
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        (viewport.minimized, viewport.events) = (Some(true), events.to_vec());
        let mut output = self.harness.ctx.clone().run_logic(&input, |_| self.app_mut().logic());
        output.viewport_commands.remove(&ViewportId::ROOT).unwrap_or_default()
    }

    fn close_minimised(&mut self) {
        assert_eq!(self.step_minimised(&[ViewportEvent::Close]), [ViewportCommand::CancelClose]);
    }

    fn next_command_minimised(&mut self) -> ViewportCommand {
        loop {
            if let Some(command) = self.step_minimised(&[]).into_iter().next() {
                return command;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

#[test]
fn closing_brings_the_window_back_to_ask_about_a_training() {
    let mut window = super::training::training("Open the tweet sample", 1000);
    window.app_mut().run(Command::Train);
    window.close_minimised();
    assert_eq!(window.next_command_minimised(), RESTORE);
    window.harness.run_steps(5);
    assert!(window.shows("A training is running") && !window.is_closing());
    window.harness.get_by_label("Quit anyway").click();
    window.harness.run_steps(3);
    assert!(window.is_closing());
}

#[test]
fn closing_waits_for_a_decision_and_an_export_and_then_closes_unseen() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    let finish_writing = window.start_writing();
    let lock = lock(&window);
    window.send_keys("1");
    window.harness.step();
    window.close_minimised();
    assert_eq!(window.step_minimised(&[]), []);
    drop(lock);
    while window.app().workspace.unfinished().changes_being_saved > 0 {
        assert_eq!(window.step_minimised(&[]), []);
    }
    finish_writing.send(Vec::new()).unwrap();
    assert_eq!(window.next_command_minimised(), ViewportCommand::Close);
    assert_eq!(window.step_minimised(&[ViewportEvent::Close]), []);
    assert_eq!(open_cases_on_disk(&window.project_path()), 3);
}

#[test]
fn an_export_that_fails_while_closing_brings_the_window_back() {
    let mut window = Window::new();
    let (fail, failed) = std::sync::mpsc::channel();
    let app = window.app_mut();
    app.workspace.writing.add(app.services.jobs.start("Writing", move |_| Err(failed.recv()?)));
    window.close_minimised();
    assert_eq!(window.step_minimised(&[]), []);
    fail.send(anyhow::anyhow!("the disk is full")).unwrap();
    assert_eq!(window.next_command_minimised(), RESTORE);
    window.settle();
    assert!(window.shows("the disk is full") && !window.is_closing());
}

#[test]
#[cfg(unix)]
fn closing_stores_an_open_note_and_asks_if_that_fails() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    std::fs::remove_file(window.project_path()).unwrap();
    window.press_control(Key::N);
    window.type_keys("ask Ben");
    window.close_minimised();
    assert_eq!(window.next_command_minimised(), RESTORE);
    window.settle();
    assert!(window.shows("You would lose 1 change") && !window.is_closing());
}
