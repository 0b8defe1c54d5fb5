//! Finds the files that a plan names: projects, samples and files on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::control::Control;
use crate::corpus::Corpus;
use crate::experiment::{Agreement, Loader};
use crate::formats::{self, ImportOptions, Source};
use crate::project::{Input, is_project};
use crate::sample;

#[derive(Debug, Default)]
pub struct PlanFiles {
    options: ImportOptions,
    /// A relative name is looked for here first, then in the working directory.
    folder: PathBuf,
    control: Control,
    pub warnings: Vec<String>,
    /// What was read, and so may not be written over.
    pub read: Vec<PathBuf>,
}

impl PlanFiles {
    pub fn new(options: ImportOptions, folder: &Path, control: &Control) -> Self {
        Self { options, folder: folder.to_owned(), control: control.clone(), ..Self::default() }
    }

    fn path(&self, name: &str) -> PathBuf {
        Some(self.folder.join(name)).filter(|path| path.exists()).unwrap_or_else(|| name.into())
    }

    pub fn source(&mut self, name: &str) -> Result<Source> {
        if let Some(built_in) = sample::source(name) {
            return Ok(built_in);
        }
        self.read.push(self.path(name));
        Ok(Source::read(&self.path(name))?)
    }

    fn open(&mut self, paths: &[PathBuf]) -> Result<Input> {
        let mut input = Input::open(paths, &self.options, &self.control)?;
        self.warnings.append(&mut input.warnings);
        self.read.append(&mut input.protected);
        Ok(input)
    }
}

impl Loader for PlanFiles {
    fn labelled(&mut self, name: &str) -> Result<Arc<Corpus>> {
        let path = self.path(name);
        if is_project(&path) {
            return Ok(Arc::new(self.open(&[path])?.merged()));
        }
        let import = formats::read_labelled(&self.source(name)?, &self.options)?;
        self.warnings.extend(import.warnings.iter().map(ToString::to_string));
        Ok(Arc::new(import.corpus))
    }

    fn agreement(&mut self, names: &[String]) -> Result<Agreement> {
        let paths: Vec<_> = names.iter().map(|name| self.path(name)).collect();
        let input = self.open(&paths)?;
        Ok(Agreement { debatable: input.debatable(), corpus: input.corpus })
    }

    fn text(&mut self, name: &str) -> Result<String> {
        let text = String::from_utf8(self.source(name)?.bytes.to_vec());
        text.with_context(|| format!("{name}: not UTF-8 text"))
    }
}
