//! A path field, with the system's own dialog on top where there is one.
//!
//! On a desktop with no portal that dialog ends as if cancelled, and with a broken one it hangs,
//! so it runs on a thread of its own and the field is always there.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

use egui::{Key, TextEdit, Ui};
use itertools::Itertools;

use super::answer::{Reply, buttons};
use crate::app::file_purpose::{DownstreamFile, ExportChoice, FilePurpose, Output, PlanSlot};
use crate::app::typed_paths::{as_people_write_it, typed_paths};
use crate::app::widgets::{hint, keep_focus, select_all, warning};
use crate::experiment::Task;
use crate::formats::Format;
use crate::operations::report::Report;
use crate::project::EXTENSION;

type Formats = &'static [(&'static str, &'static str)];

const CORPUS: Formats = &[
    ("conllu", "CoNLL-U"),
    ("conllup", "CoNLL-U Plus"),
    ("tsv", "TSV"),
    ("csv", "CSV"),
    ("xlsx", "Excel"),
    ("jsonl", "JSON Lines"),
];
const TAGGED: Formats = &[
    ("tsv", "TSV"),
    ("conllu", "CoNLL-U"),
    ("csv", "CSV"),
    ("xlsx", "Excel"),
    ("jsonl", "JSON Lines"),
];

/// A folder's name needs no extension.
const FOLDER: Formats = &[("", "Folder")];

pub struct FileChooser {
    pub purpose: FilePurpose,
    /// Show the import preview even if nothing had to be guessed.
    pub preview: bool,
    title: &'static str,
    /// Empty when files are read.
    formats: Formats,
    folder: PathBuf,
    typed: String,
    frames_to_focus: u8,
    /// The path in the field was found to exist, and the user has been told.
    replacing: bool,
    has_native: bool,
    native: Option<Receiver<Vec<PathBuf>>>,
    came_back_empty: bool,
}

/// The dialog's title, the formats on offer, and the words that the file's name is made from.
type About = (&'static str, Formats, String);

fn to_read(title: &'static str) -> About {
    (title, &[], String::new())
}

fn title_for_slot(slot: PlanSlot) -> &'static str {
    match slot {
        PlanSlot::Train | PlanSlot::Downstream(_, DownstreamFile::Train) => "Choose training data",
        PlanSlot::Test | PlanSlot::Downstream(_, DownstreamFile::Test) => "Choose test data",
        PlanSlot::Agreement => "Choose doubly annotated data",
        PlanSlot::Hierarchy => "Choose a tag hierarchy",
        PlanSlot::Downstream(_, DownstreamFile::Clusters) => "Choose Brown clusters",
    }
}

fn about_output(output: &Output, project: &str) -> About {
    match output {
        Output::Export(_) => {
            ("Export the adjudicated corpus", CORPUS, format!("{project} adjudicated"))
        }
        // A project's title is often made of the annotators' names.
        Output::Release(_) => ("Name a folder for the release", FOLDER, "release".into()),
        Output::Report(Report::Agreement(_)) => {
            ("Write an HTML report", &[("html", "HTML")], format!("{project} report"))
        }
        Output::Report(Report::Feedback(_)) => {
            ("Name a folder for the annotators' pages", FOLDER, format!("{project} feedback"))
        }
        Output::Report(Report::Appendix) => (
            "Export the rules as an appendix",
            &[("md", "Markdown"), ("html", "HTML")],
            format!("{project} guideline appendix"),
        ),
        Output::Figure(figure) => {
            ("Save the figure", &[("svg", "SVG"), ("png", "PNG")], figure.title().into())
        }
        Output::Table(table) => {
            ("Save the table", &[("csv", "CSV"), ("tex", "LaTeX")], table.title.clone())
        }
        Output::Plan(_) => ("Save the plan", &[("toml", "Plan")], "plan".into()),
        Output::Model(model) => (
            "Save the model",
            &[("model", "Model")],
            format!("{} {}", model.task().name(), model.system),
        ),
        Output::Hierarchy { name, .. } => (
            "Save a copy of the hierarchy to edit",
            &[("txt", "Text")],
            format!("{name} hierarchy"),
        ),
        Output::Prediction { model, text, .. } => {
            let formats = match model.task() {
                Task::Parser => CORPUS,
                Task::Tagger | Task::Spans => TAGGED,
                Task::Classifier => {
                    &[("csv", "CSV"), ("tsv", "TSV"), ("xlsx", "Excel"), ("jsonl", "JSON Lines")]
                }
            };
            (
                "Save the labelled text",
                formats,
                format!("{} labelled", text.file_stem().unwrap_or_default().to_string_lossy()),
            )
        }
    }
}

/// `None` when files are read.
fn usual_extension(purpose: &FilePurpose, formats: Formats) -> Option<&'static str> {
    match purpose {
        FilePurpose::Write(Output::Export(export)) => Some(export.format.extension()),
        _ => Some(formats.first()?.0),
    }
}

impl FileChooser {
    pub fn new(purpose: FilePurpose, near: Option<&Path>, project: &str) -> Self {
        let (title, formats, name) = match &purpose {
            FilePurpose::Recover(damaged) => (
                "Save what is intact as a new project",
                &[(EXTENSION, "Project")] as Formats,
                format!("{} recovered", damaged.file_stem().unwrap_or_default().to_string_lossy()),
            ),
            FilePurpose::SaveAs => {
                ("Save the project as", &[(EXTENSION, "Project")] as Formats, project.to_owned())
            }
            FilePurpose::Write(output) => about_output(output, project),
            FilePurpose::Open => to_read("Open a project, or annotators' files"),
            FilePurpose::AddToImport => to_read("Add an annotator's files"),
            FilePurpose::PreAnnotation => {
                to_read("Choose the labels that the annotators corrected")
            }
            FilePurpose::Tagset(_) => to_read("Choose a table of labels and their descriptions"),
            FilePurpose::Reference => to_read("Choose a reference: labelled files, or a project"),
            FilePurpose::ValidatorLog => to_read("Choose what the UD validator has printed"),
            FilePurpose::TagMap => to_read("Choose a tagset map"),
            FilePurpose::Update => to_read("Choose corrected files, or a new annotator's"),
            FilePurpose::MergeCopies => {
                to_read("Choose colleagues' copies of this project, or their exports")
            }
            FilePurpose::PlanFiles(slot) => to_read(title_for_slot(*slot)),
            FilePurpose::LoadPlan => to_read("Load a plan"),
            FilePurpose::LoadModel => to_read("Choose a saved model"),
            FilePurpose::TextFor(_) => to_read("Choose the text to label"),
        };
        let folder = near
            .map(as_people_write_it)
            .or_else(|| std::env::current_dir().ok())
            .unwrap_or_default();
        let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let stem = words.take(8).join("-").to_lowercase();
        let file = usual_extension(&purpose, formats)
            .map(|extension| folder.join(format!("{stem}.{extension}")));
        Self {
            purpose,
            preview: false,
            title,
            formats,
            folder,
            typed: file
                .map(|path| path.display().to_string().trim_end_matches('.').to_owned())
                .unwrap_or_default(),
            frames_to_focus: 3,
            replacing: false,
            has_native: false,
            native: None,
            came_back_empty: false,
        }
    }

    pub fn saves(&self) -> bool {
        !self.formats.is_empty()
    }

    /// Where there is a format to choose first, the system's dialog waits for Browse.
    pub fn offer_native(&mut self, context: &egui::Context) {
        self.has_native = true;
        if self.formats.len() < 2 {
            self.browse(context, false);
        }
    }

    fn browse(&mut self, context: &egui::Context, folders: bool) {
        let mut dialog = rfd::FileDialog::new().set_title(self.title).set_directory(&self.folder);
        if let Some(name) = Path::new(&self.typed).file_name()
            && self.saves()
        {
            dialog = dialog.set_file_name(name.to_string_lossy());
        }
        let ((sender, receiver), context, saves) = (channel(), context.clone(), self.saves());
        self.native = Some(receiver);
        // If no thread can be had, the field still works.
        let _ = std::thread::Builder::new().name("file dialog".into()).spawn(move || {
            let picked = match (saves, folders) {
                (true, _) => dialog.save_file().map(|path| vec![path]),
                (false, true) => dialog.pick_folders(),
                (false, false) => dialog.pick_files(),
            };
            let _ = sender.send(picked.unwrap_or_default());
            context.request_repaint();
        });
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths = typed_paths(&self.typed);
        if self.formats == FOLDER {
            return paths;
        }
        let is_known = |path: &Path| match self.purpose {
            FilePurpose::Write(Output::Export(_)) => Format::of_path(path).is_ok(),
            _ => self.formats.iter().any(|format| {
                path.extension().is_some_and(|own| own.eq_ignore_ascii_case(format.0))
            }),
        };
        if let (Some(path), Some(usual)) =
            (paths.first_mut(), usual_extension(&self.purpose, self.formats))
            && !is_known(path)
        {
            path.as_mut_os_string().push(format!(".{usual}"));
        }
        paths
    }

    fn first_path(&self) -> PathBuf {
        self.paths().into_iter().next().unwrap_or_default()
    }

    /// The files or folders that would be written.
    fn targets(&self) -> Vec<PathBuf> {
        match self.purpose {
            FilePurpose::Write(Output::Export(files)) => {
                self.paths().iter().map(|path| files.request(path).output).collect()
            }
            _ => self.paths(),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Reply {
        if let Some(picked) = self.native.as_ref().and_then(|receiver| receiver.try_recv().ok()) {
            (self.native, self.came_back_empty) = (None, picked.is_empty());
            if !picked.is_empty() {
                self.typed = picked.iter().map(|path| path.to_string_lossy()).join("\n");
                // That dialog has asked about replacing, unless an extension was added since.
                self.replacing = self.targets() == picked;
                return self.confirm();
            }
        }
        ui.heading(self.title);
        let entered = self.path_field(ui);
        self.options(ui);
        if self.replacing {
            let question = if matches!(self.purpose, FilePurpose::Write(Output::Release(_))) {
                "That folder exists. Replace the release in it, with its card?"
            } else if self.formats == FOLDER {
                "That folder exists. Replace the pages in it?"
            } else if self.targets() == self.paths() {
                "That file exists. Replace it?"
            } else {
                "That folder exists. Replace the files in it that have the documents' names?"
            };
            warning(ui, question);
        }
        let verb = if self.replacing {
            "Replace"
        } else if self.saves() {
            "Save"
        } else {
            "Open"
        };
        let has_path = !self.typed.trim().is_empty();
        match buttons(ui, verb, has_path) {
            Reply::Confirmed => self.confirm(),
            Reply::NotYet if entered && has_path => self.confirm(),
            other => other,
        }
    }

    fn confirm(&mut self) -> Reply {
        let may_replace =
            self.saves() && !matches!(self.purpose, FilePurpose::SaveAs | FilePurpose::Recover(_));
        if may_replace
            && self.targets().iter().any(|path| path.exists())
            && !std::mem::replace(&mut self.replacing, true)
        {
            return Reply::NotYet;
        }
        Reply::Confirmed
    }

    /// Returns whether Enter was pressed in it.
    fn path_field(&mut self, ui: &mut Ui) -> bool {
        let id = ui.scope_id().with("path");
        // A menu or dialog that has just closed can still take the focus back for a frame or two.
        if self.frames_to_focus > 0 {
            self.frames_to_focus -= 1;
            keep_focus(ui, id);
            ui.ctx().request_repaint();
            select_all(ui, id, &self.typed);
        }
        let advice = if self.saves() { "Path" } else { "A path, or several with ; between them" };
        let field = TextEdit::singleline(&mut self.typed)
            .id(id)
            .hint_text(advice)
            .desired_width(f32::INFINITY);
        let response = ui.add(field.return_key(None)).accessible_name("Path");
        if response.changed() {
            (self.replacing, self.frames_to_focus) = (false, 0);
        }
        response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter))
    }

    fn export_formats(&mut self, ui: &mut Ui, export: ExportChoice) {
        let path = self.first_path();
        for format in Format::ALL {
            if ui.radio(format == export.format_at(&path), format.title()).clicked() {
                self.set_extension(format.extension());
                self.purpose =
                    FilePurpose::Write(Output::Export(ExportChoice { format, ..export }));
            }
        }
    }

    fn set_extension(&mut self, extension: &str) {
        self.typed = self.first_path().with_extension(extension).display().to_string();
        self.replacing = false;
    }

    fn export_options(&mut self, ui: &mut Ui, mut export: ExportChoice) {
        let path = self.first_path();
        hint(ui, format!("{} suits this project best.", export.suggested.title()));
        if ui.checkbox(&mut export.is_anonymous, "Leave out names and notes").changed() {
            self.purpose = FilePurpose::Write(Output::Export(export));
            self.frames_to_focus = 1;
        }
        if export.format_at(&path) == Format::Brat {
            let folder = export.request(&path).output;
            hint(ui, format!("Two files for each text go into the folder {}", folder.display()));
            return;
        }
        if ui.checkbox(&mut export.by_document, "One file for each document").changed() {
            self.purpose = FilePurpose::Write(Output::Export(export));
            self.replacing = false;
            self.frames_to_focus = 1;
        }
        if export.by_document {
            hint(ui, format!("They go into the folder {}", export.request(&path).output.display()));
        }
    }

    fn options(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            if let FilePurpose::Write(Output::Export(export)) = self.purpose {
                self.export_formats(ui, export);
            } else if self.formats.len() > 1 {
                for &(extension, name) in self.formats {
                    if ui.radio(self.typed.ends_with(&format!(".{extension}")), name).clicked() {
                        self.set_extension(extension);
                    }
                }
            }
            let takes_folders = matches!(
                self.purpose,
                FilePurpose::Open
                    | FilePurpose::AddToImport
                    | FilePurpose::PreAnnotation
                    | FilePurpose::Update
            );
            for (text, folders) in [("Browse…", false), ("Browse for folders…", true)] {
                if self.has_native && (takes_folders || !folders) && ui.button(text).clicked() {
                    self.browse(ui.ctx(), folders);
                }
            }
            if matches!(self.purpose, FilePurpose::Open) {
                ui.checkbox(&mut self.preview, "Preview first, to map tags or name annotators");
            }
        });
        if let FilePurpose::Write(Output::Export(files)) = self.purpose {
            self.export_options(ui, files);
        }
        if let FilePurpose::Write(Output::Prediction { keeps_labels, .. }) = &mut self.purpose
            && ui.checkbox(keeps_labels, "Keep the file's labels, and fill in the rest").changed()
        {
            self.frames_to_focus = 1;
        }
        if self.came_back_empty {
            hint(
                ui,
                if self.saves() {
                    "If no file dialog came up, type the path."
                } else {
                    "If no file dialog came up, type the path or drop the files on this window."
                },
            );
        }
    }
}
