//! Choosing an encoder. One that is not on this machine is downloaded once the user has seen its
//! size and agreed.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use egui::{Key, TextEdit, Ui};

use super::{choose, hint, primary, problem, progress, warning, wrapped};
use crate::app::jobs::{Job, Jobs, finished};
use crate::app::typed_paths::typed_paths;
use crate::control::is_cancelled;
use crate::encoder::EncoderName;
use crate::words;

/// An entry of the list.
#[derive(Debug, Clone, Default, PartialEq)]
enum Kind {
    #[default]
    None,
    Preset(EncoderName),
    Hub,
    Folder,
}

/// An encoder that was asked for, and is not yet known to be on this machine.
struct Wanted {
    name: EncoderName,
    sizing: Option<Job<u64>>,
    size: Option<u64>,
    download: Option<Job<()>>,
}

/// Dropping it cancels its download.
#[derive(Default)]
pub struct EncoderChoice {
    /// The owner's value when it was last drawn.
    current: Option<EncoderName>,
    is_missing: bool,
    kind: Kind,
    typed: String,
    browsing: Option<Job<Option<PathBuf>>>,
    wanted: Option<Wanted>,
    error: Option<String>,
}

fn kind_of(name: Option<&EncoderName>) -> Kind {
    match name {
        None => Kind::None,
        Some(EncoderName::Hub(_)) => Kind::Hub,
        Some(EncoderName::Folder(_)) => Kind::Folder,
        Some(preset) => Kind::Preset(preset.clone()),
    }
}

impl EncoderChoice {
    fn showing(current: Option<EncoderName>) -> Self {
        Self {
            is_missing: current.as_ref().is_some_and(|name| !name.is_on_this_machine()),
            kind: kind_of(current.as_ref()),
            typed: current.as_ref().map(ToString::to_string).unwrap_or_default(),
            current,
            ..Self::default()
        }
    }

    /// Whether the list shows a choice that has not become the value yet.
    pub fn is_pending(&self) -> bool {
        self.wanted.is_some() || self.kind != kind_of(self.current.as_ref())
    }

    /// Sets `value` only to `None` or to an encoder that is on this machine, and returns whether it
    /// did. A value that is missing from the machine is kept, with an offer to download it.
    pub fn ui(&mut self, ui: &mut Ui, jobs: &mut Jobs, value: &mut Option<EncoderName>) -> bool {
        if self.current != *value {
            *self = Self::showing(value.clone());
        }
        let mut chosen = None;
        if self.list(ui) {
            *self = Self { kind: self.kind.clone(), ..Self::showing(value.clone()) };
            if self.is_pending() {
                self.typed.clear();
            }
            match self.kind.clone() {
                Kind::None => chosen = Some(None),
                Kind::Preset(name) => self.ask_size(jobs, name),
                Kind::Hub | Kind::Folder => {}
            }
        }
        if matches!(self.kind, Kind::Hub | Kind::Folder) && self.field(ui, jobs) {
            match self.typed_name() {
                Ok(name) => self.ask_size(jobs, name),
                Err(error) => (self.wanted, self.error) = (None, Some(format!("{error:#}"))),
            }
        }
        match self.poll() {
            Ok(Some(name)) => chosen = Some(Some(name)),
            Ok(None) => self.status(ui, jobs),
            Err(error) => self.give_up(&error),
        }
        let Some(chosen) = chosen else { return false };
        *self = Self::showing(chosen);
        value.clone_from(&self.current);
        true
    }

    fn list(&mut self, ui: &mut Ui) -> bool {
        let presets = EncoderName::PRESETS.iter();
        let presets = presets.map(|it| (Kind::Preset(EncoderName::Preset(it)), it.description));
        let others = [(Kind::Hub, "From Hugging Face…"), (Kind::Folder, "From a folder…")];
        let kinds = [(Kind::None, "None")].into_iter().chain(presets).chain(others);
        let row = ui.horizontal(|ui| {
            ui.label("Encoder").on_hover_text(
                "A pretrained model that knows which words are alike. It runs on this machine, \
                 and no text leaves it.",
            );
            choose(ui, "Encoder", &mut self.kind, kinds)
        });
        row.inner
    }

    /// Returns whether a name was entered.
    fn field(&mut self, ui: &mut Ui, jobs: &mut Jobs) -> bool {
        let (name, example) = match self.kind {
            Kind::Folder => ("The encoder's folder", "Folder with model.safetensors"),
            _ => ("The encoder's name", "google-bert/bert-base-cased"),
        };
        let field = ui.add(TextEdit::singleline(&mut self.typed).hint_text(example));
        let mut is_entered =
            field.accessible_name(name).lost_focus() && ui.input(|it| it.key_pressed(Key::Enter));
        ui.horizontal(|ui| {
            is_entered |= ui.button("Use it").clicked();
            if self.kind == Kind::Folder && ui.button("Browse…").clicked() {
                let pick = |_: &_| Ok(rfd::FileDialog::new().pick_folder());
                self.browsing = Some(jobs.start("Choosing a folder", pick));
            }
        });
        if let Some(Ok(Some(folder))) = finished(&mut self.browsing) {
            (self.typed, is_entered) = (folder.display().to_string(), true);
        }
        is_entered && !self.typed.trim().is_empty()
    }

    fn typed_name(&self) -> Result<EncoderName> {
        if self.kind == Kind::Folder {
            let folder = typed_paths(&self.typed).into_iter().next().unwrap_or_default();
            return EncoderName::of_folder(&folder);
        }
        let name = EncoderName::as_stored(self.typed.trim());
        ensure!(name.hub_name().is_some(), "a name on the hub has the form owner/model");
        Ok(name)
    }

    fn ask_size(&mut self, jobs: &mut Jobs, name: EncoderName) {
        let own = name.clone();
        let sizing = jobs.start("Finding the encoder", move |control| {
            let size = own.download_size(control)?;
            if size == 0 {
                // Another program may have fetched the files without noting their version.
                own.download(control)?;
            }
            Ok(size)
        });
        self.wanted = Some(Wanted { name, sizing: Some(sizing), size: None, download: None });
        self.error = None;
    }

    /// The wanted encoder, once it is on this machine.
    fn poll(&mut self) -> Result<Option<EncoderName>> {
        let Some(wanted) = &mut self.wanted else { return Ok(None) };
        if let Some(size) = finished(&mut wanted.sizing) {
            wanted.size = Some(size?);
        }
        let is_downloaded = finished(&mut wanted.download).transpose()?.is_some();
        Ok((is_downloaded || wanted.size == Some(0)).then(|| wanted.name.clone()))
    }

    /// A typed name stays, so that it can be corrected.
    fn give_up(&mut self, error: &anyhow::Error) {
        self.wanted = None;
        if is_cancelled(error) || matches!(self.kind, Kind::Preset(_)) {
            *self = Self::showing(self.current.take());
        }
        self.error = (!is_cancelled(error)).then(|| format!("{error:#}"));
    }

    fn status(&mut self, ui: &mut Ui, jobs: &mut Jobs) {
        if let Some(error) = &self.error {
            problem(ui, error);
        }
        if let Some(wanted) = &mut self.wanted {
            if wanted.ui(ui, jobs) {
                *self = Self::showing(self.current.take());
            }
        } else if self.is_missing
            && !self.is_pending()
            && let Some(name) = self.current.clone()
        {
            warning(ui, &format!("{} is not on this machine.", name.in_full()));
            if name.hub_name().is_some() && ui.button("Get it…").clicked() {
                self.ask_size(jobs, name);
            }
        }
    }
}

impl Wanted {
    /// Returns whether the user cancelled.
    fn ui(&mut self, ui: &mut Ui, jobs: &mut Jobs) -> bool {
        let model = self.name.hub_name().unwrap_or("the encoder");
        match self.size.map(words::size) {
            None => hint(ui, format!("Looking for {model}…")),
            Some(size) if self.download.is_some() => hint(ui, format!("Downloading {size}…")),
            Some(size) => wrapped(
                ui,
                format!(
                    "{model} is a download of {size} from Hugging Face. It then runs on this \
                     machine, and no text leaves it."
                ),
            ),
        };
        let row = ui.horizontal(|ui| {
            if let Some(job) = &self.download {
                progress(ui, "Download progress", job.control.fraction().unwrap_or(0.0));
            } else if self.size.is_some() && ui.add(primary(ui, "Download")).clicked() {
                let name = self.name.clone();
                let download = move |control: &_| name.download(control);
                self.download = Some(jobs.start("Downloading the encoder", download));
            }
            ui.button("Cancel").accessible_name("Cancel the download").clicked()
        });
        row.inner
    }
}
