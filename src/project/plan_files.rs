//! Finds the files that a plan names: projects, samples and files on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};

use super::{Input, is_project};
use crate::adjudication::merge::merged_corpus;
use crate::adjudication::{Adjudication, Anchor};
use crate::control::Control;
use crate::corpus::{Corpus, TokenId};
use crate::experiment::{Agreement, Loader, Plan};
use crate::formats::{self, ImportOptions, Source, Warning};

use crate::sample;

#[derive(Debug, Default)]
pub struct PlanFiles {
    options: ImportOptions,
    /// A relative name is looked for here first, then in the working directory.
    folder: PathBuf,
    control: Control,
    /// A project that is taken from memory, so that reading it holds up no decision.
    pub open_project: Option<(PathBuf, Adjudication)>,
    pub warnings: Vec<Warning>,
    /// What was read, and so may not be written over.
    pub read: Vec<PathBuf>,
}

impl PlanFiles {
    pub fn new(options: ImportOptions, folder: &Path, control: &Control) -> Self {
        Self { options, folder: folder.to_owned(), control: control.clone(), ..Self::default() }
    }

    fn path(&self, name: &str) -> PathBuf {
        let in_folder = self.folder.join(name);
        if in_folder.exists() { in_folder } else { name.into() }
    }

    pub fn source(&mut self, name: &str) -> Result<Source> {
        if let Some(built_in) = sample::source(name) {
            return Ok(built_in);
        }
        self.read.push(self.path(name));
        Ok(Source::read(&self.path(name))?)
    }

    fn in_memory(&self, paths: &[PathBuf]) -> Option<&Adjudication> {
        self.open_project
            .as_ref()
            .filter(|open| paths == std::slice::from_ref(&open.0))
            .map(|open| &open.1)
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
        let path = [self.path(name)];
        if let Some(state) = self.in_memory(&path) {
            return Ok(Arc::new(merged_corpus(state)));
        }
        if is_project(&path[0]) {
            return Ok(Arc::new(merged_corpus(&self.open(&path)?.adjudication())));
        }
        let import = formats::read_labelled(&self.source(name)?, &self.options)?;
        self.warnings.extend(import.warnings);
        Ok(Arc::new(import.corpus))
    }

    fn agreement(&mut self, names: &[String]) -> Result<Agreement> {
        let paths: Vec<_> = names.iter().map(|name| self.path(name)).collect();

        if let Some(state) = self.in_memory(&paths) {
            return Ok(agreement_of(state));
        }
        let Input { corpus, project, .. } = self.open(&paths)?;
        Ok(project.map_or(Agreement { corpus, debatable: Default::default() }, |project| {
            agreement_of(project.state())
        }))
    }

    fn text(&mut self, name: &str) -> Result<String> {
        let text = String::from_utf8(self.source(name)?.bytes.to_vec());
        text.with_context(|| format!("{name}: not UTF-8 text"))
    }
}

fn agreement_of(state: &Adjudication) -> Agreement {
    let flagged = state
        .rulings()
        .iter()
        .filter(|(site, ruling)| ruling.debatable && site.anchor != Anchor::Sentence);
    let debatable =
        flagged.map(|(site, _)| (TokenId::new(site.sentence, site.first_token()), site.layer));
    Agreement { corpus: Arc::clone(&state.corpus), debatable: debatable.collect() }
}

pub fn read_plan(path: &Path) -> Result<Plan> {
    let (source, shown) = (Source::read(path)?, path.display());
    let text = str::from_utf8(&source.bytes).map_err(|_| anyhow!("{shown}: not UTF-8 text"))?;
    Plan::from_toml(text).map_err(|error| anyhow!("{shown}, {error}"))
}
