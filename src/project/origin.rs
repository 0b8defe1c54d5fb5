//! The files that a corpus is made from, and how they were read.

use std::path::PathBuf;

use anyhow::ensure;
use serde::{Deserialize, Serialize};

use super::file::is_project;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::formats::{self, ImportError, ImportOptions, Source, Warning};
use crate::sample;

/// Every format stores it as JSON: add fields with defaults, and rename none.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    pub names: Vec<String>,
    /// Where the files were, so that no export replaces them.
    pub paths: Vec<PathBuf>,
    pub options: ImportOptions,
    /// As format 1 stored them: whole sentences, which may end in advice for the command line.
    #[serde(rename = "warnings")]
    worded_warnings: Vec<String>,
    import_warnings: Vec<Warning>,
    /// False for a corpus from format 1, which had tags and arcs only, until the rest is added.
    pub has_every_layer: bool,
}

impl Origin {
    pub fn warning_count(&self) -> usize {
        self.worded_warnings.len() + self.import_warnings.len()
    }

    /// What was assumed, mended or left out when the files were read.
    pub fn warnings(&self) -> Vec<Warning> {
        let without_advice = |line: &String| {
            Warning::general(line.split_once("; --").map_or(&**line, |(message, _)| message))
        };
        self.worded_warnings
            .iter()
            .map(without_advice)
            .chain(self.import_warnings.iter().cloned())
            .collect()
    }
}

/// Annotators' files, read but not yet understood.
#[derive(Debug, Clone, Default)]
pub struct Files {
    pub sources: Vec<Source>,
    /// Absolute, for those that are on disk.
    pub paths: Vec<PathBuf>,
}

impl Files {
    pub fn load(paths: &[PathBuf]) -> anyhow::Result<Self> {
        let mut sources = Vec::new();
        for path in paths {
            ensure!(!is_project(path), "{} is a project, which opens on its own", path.display());
            match path.to_str().and_then(sample::source) {
                Some(built_in) => sources.push(built_in),
                None => sources.extend(formats::load(std::slice::from_ref(path))?),
            }
        }
        let on_disk = sources.iter().filter_map(|source| std::fs::canonicalize(&source.name).ok());
        Ok(Self { paths: on_disk.filter(|path| path.to_str().is_some()).collect(), sources })
    }

    pub(super) fn import(
        &self,
        options: &ImportOptions,
        control: &Control,
    ) -> Result<(Corpus, Origin), ImportError> {
        let import = formats::import(&self.sources, options, control)?;
        let origin = Origin {
            names: self.sources.iter().map(|source| source.name.clone()).collect(),
            paths: self.paths.clone(),
            options: options.clone(),
            worded_warnings: Vec::new(),
            import_warnings: import.warnings,
            has_every_layer: true,
        };
        Ok((import.corpus, origin))
    }
}
