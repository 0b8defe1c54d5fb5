//! The window: a thin front on the library. Only this module knows egui.
//!
//! A view borrows what it shows and sends a [`request::Request`]. [`window::App`] passes each on,
//! in order, and [`session::Session`] is the one place where an intent changes the project.

#[cfg(feature = "bench")]
pub mod bench;
mod command;
mod derived;
mod diagnostics;
mod dialogs;
mod editors;
mod file_purpose;
mod file_work;
mod jobs;
mod key_names;
mod keyboard;
mod launch;
mod log;
#[cfg(target_os = "macos")]
mod mac_menu;
mod project_data;
mod quitting;
mod request;
mod services;
mod session;
mod settings;
mod settings_saver;
mod shell;
mod startup;
mod status_text;
#[cfg(test)]
mod tests;
mod theme;
mod typed_paths;
mod update_offer;
mod views;
mod widgets;
mod window;

pub use startup::run_window;
