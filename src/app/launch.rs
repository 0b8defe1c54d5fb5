//! Opens the native window.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use eframe::NativeOptions;

use super::log::{Cause, Event, Log};
use super::window::App;
use crate::control::catch_panic;
use crate::formats::ImportOptions;
use crate::project::DataFolder;

const ICON: &[u8] = include_bytes!("../../assets/icon.png");

struct Native(App);

impl eframe::App for Native {
    fn logic(&mut self, _: &egui::Context, _: &mut eframe::Frame) {
        self.0.logic();
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.0.ui(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.0.leave();
    }
}

pub fn launch(
    inputs: Vec<PathBuf>,
    options: ImportOptions,
    folder: DataFolder,
    log: &Log,
) -> Result<()> {
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("adjudica")
        .with_inner_size([1280.0, 800.0])
        .with_min_inner_size([900.0, 560.0])
        .with_icon(eframe::icon_data::from_png_bytes(ICON)?);
    let create = Box::new(|creation: &eframe::CreationContext| {
        log.record_window(creation);
        #[cfg(target_os = "macos")]
        super::mac_menu::leave_cmd_q_to_the_window();
        let mut app = App::new(&creation.egui_ctx, folder, log.clone(), true);
        if !inputs.is_empty() {
            app.open(inputs, options);
        }
        Ok(Box::new(Native(app)) as Box<dyn eframe::App>)
    });
    let native = NativeOptions { viewport, ..NativeOptions::default() };
    catch_panic(|| {
        eframe::run_native("Adjudica", native, create)
            .inspect_err(|error| log.record(Event::WindowFailed(Cause::of_window(error))))
            .map_err(|error| anyhow!("the window could not be opened: {error}"))
    })
}
