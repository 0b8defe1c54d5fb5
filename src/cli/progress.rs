//! A progress bar on standard error, when that is a terminal.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::control::Control;

const STEPS: u64 = 1000;
const TEMPLATE: &str = "{msg} {wide_bar} {percent:>3}% {eta} left";

/// Runs `work`, showing the progress it reports and the time that remains.
pub fn with_progress<T>(title: &str, work: impl FnOnce(&Control) -> T) -> T {
    let control = Control::default();
    let bar = ProgressBar::new(STEPS).with_message(title.to_owned());
    if bar.is_hidden() {
        return work(&control);
    }
    if let Ok(style) = ProgressStyle::with_template(TEMPLATE) {
        bar.set_style(style);
    }
    let (running, stopped) = channel::<()>();
    std::thread::scope(|scope| {
        let watched = control.clone();
        scope.spawn(move || {
            let tick = Duration::from_millis(100);
            while stopped.recv_timeout(tick) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((watched.fraction().unwrap_or(0.0) * STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        work(&control)
    })
}
