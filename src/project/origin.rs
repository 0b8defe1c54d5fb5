//! The files that a corpus is made from, and how they were read.

use std::path::PathBuf;

use anyhow::ensure;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::file::is_project;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::formats::{
    self, ImportError, ImportOptions, LabelSource, Reading, Setting, Source, Unread, Warning,
};
use crate::sample;

/// Every format stores it as JSON: add fields with defaults, and rename none.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    pub names: Vec<String>,
    /// Where the files were, so that no export replaces them.
    pub paths: Vec<PathBuf>,
    pub options: ImportOptions,
    /// How the tables were read, so that an update guesses nothing anew.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<Reading>,
    /// As format 1 stored them: whole sentences, which may end in advice for the command line.
    #[serde(rename = "warnings")]
    worded_warnings: Vec<String>,
    import_warnings: Vec<Warning>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unread: Vec<Unread>,
    /// Empty before format 3.
    pub sources: Vec<LabelSource>,
    /// False for a corpus from format 1, which had tags and arcs only, until the rest is added.
    pub has_every_layer: bool,
}

impl Origin {
    pub fn options_to_read_again(&self) -> ImportOptions {
        // What was chosen by name is among the readings.
        let earlier_readings = self.readings.clone();
        ImportOptions { earlier_readings, read_as: None, ..self.options.clone() }
    }

    pub fn warning_count(&self) -> usize {
        self.worded_warnings.len() + self.import_warnings.len()
    }

    /// Whether a warning points to this setting, and an update could still make it.
    pub fn offers(&self, setting: Setting) -> bool {
        let is_made = match setting {
            Setting::LeaveOutUntouched => self.options.leave_out_untouched,
            Setting::CurationAsDecisions => self.options.curation_as_decisions,
            Setting::SpansAsTags => self.options.spans_as_tags,
            _ => return false,
        };
        !is_made && self.import_warnings.iter().any(|warning| warning.remedies.contains(&setting))
    }

    /// What was assumed, mended or left out when the files were read.
    pub fn warnings(&self) -> Vec<Warning> {
        let without_advice = |line: &String| {
            Warning::general(line.split_once("; --").map_or(&**line, |(message, _)| message))
        };
        let worded = self.worded_warnings.iter().map(without_advice);
        worded.chain(self.import_warnings.iter().cloned()).collect()
    }
}

/// Annotators' files, read but not yet understood.
#[derive(Debug, Clone, Default)]
pub struct Files {
    pub sources: Vec<Source>,
    /// Absolute, for those that are on disk.
    pub paths: Vec<PathBuf>,
    /// The files in the folders that were passed over though they may hold labels.
    pub skipped: Vec<String>,
}

impl Files {
    /// As [`Self::load`], with the pre-annotation that the options name.
    pub fn load_with(paths: &[PathBuf], options: &ImportOptions) -> anyhow::Result<Self> {
        let mut files = Self::load(paths)?;
        for name in &options.pre_annotation {
            // A file in an archive comes with the archive.
            let is_in = |archive: &Source| name.starts_with(&format!("{}/", archive.name));
            if !files.sources.iter().any(is_in) {
                files.add_pre_annotation(Self::load(&[name.into()])?);
            }
        }
        Ok(files)
    }

    /// A file that is here already, under whatever name, is no longer taken for an annotator's.
    pub fn add_pre_annotation(&mut self, given: Self) {
        let given_paths: FxHashSet<&PathBuf> = given.paths.iter().collect();
        let is_given = |name| std::fs::canonicalize(name).is_ok_and(|it| given_paths.contains(&it));
        self.sources.retain(|source| !is_given(PathBuf::from(&source.name)));
        self.paths.retain(|path| !given_paths.contains(path));
        self.extend(given);
    }

    pub fn extend(&mut self, more: Self) {
        self.sources.extend(more.sources);
        self.paths.extend(more.paths);
        self.skipped.extend(more.skipped);
    }

    pub fn load(paths: &[PathBuf]) -> anyhow::Result<Self> {
        let load_one = |path: &PathBuf| {
            ensure!(!is_project(path), "{} is a project, which opens on its own", path.display());
            let mut skipped = Vec::new();
            let sources = match path.to_str().and_then(sample::source) {
                Some(built_in) => vec![built_in],
                None => formats::load_noting_skipped(std::slice::from_ref(path), &mut skipped)?,
            };
            Ok(Self { sources, skipped, paths: Vec::new() })
        };
        let mut files = Self::default();
        for outcome in paths.par_iter().map(load_one).collect::<Vec<_>>() {
            files.extend(outcome?);
        }
        formats::drop_repeated_texts(&mut files.sources);
        let on_disk = files.sources.iter().filter_map(|it| std::fs::canonicalize(&it.name).ok());
        files.paths = on_disk.filter(|path| path.to_str().is_some()).collect();
        Ok(files)
    }

    pub fn import(
        self,
        options: &ImportOptions,
        control: &Control,
    ) -> Result<(Corpus, Origin), ImportError> {
        let names = self.sources.iter().map(|source| source.name.clone()).collect();
        let import = formats::import_noting_skipped(self.sources, &self.skipped, options, control)?;
        let origin = Origin {
            names,
            paths: self.paths,
            options: ImportOptions {
                earlier_sources: Vec::new(),
                earlier_readings: Vec::new(),
                cuts: Default::default(),
                ..options.clone()
            },
            readings: import.table_readings,
            worded_warnings: Vec::new(),
            import_warnings: import.warnings,
            unread: import.unread,
            sources: import.sources,
            has_every_layer: true,
        };
        Ok((import.corpus, origin))
    }
}
