//! Whatever a user names as input: a project, files, folders or built-in samples.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::contents::Origin;
use super::{Project, is_project};
use crate::adjudication::Adjudication;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::formats::{self, ImportOptions, Source};
use crate::sample;

/// Annotators' files, read but not yet understood.
#[derive(Debug, Clone, Default)]
pub struct Files {
    pub sources: Vec<Source>,
    /// Absolute, for those that are on disk.
    pub paths: Vec<PathBuf>,
}

impl Files {
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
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
    ) -> Result<(Corpus, Origin)> {
        let import = formats::import(&self.sources, options, control)?;
        let origin = Origin {
            names: self.sources.iter().map(|source| source.name.clone()).collect(),
            paths: self.paths.clone(),
            options: options.clone(),
            warnings: import.warnings.iter().map(ToString::to_string).collect(),
        };
        Ok((import.corpus, origin))
    }
}

/// A corpus to look at, with its decisions if it came from a project.
pub struct Input {
    pub corpus: Arc<Corpus>,
    pub warnings: Vec<String>,
    /// Files that no output may replace.
    pub protected: Vec<PathBuf>,
    pub project: Option<Project>,
}

impl Input {
    pub fn open(paths: &[PathBuf], options: &ImportOptions, control: &Control) -> Result<Self> {
        match paths {
            [] => bail!("no input was given"),
            [path] if is_project(path) => {
                let project = Project::open(path, control)?;
                Ok(Self {
                    corpus: Arc::clone(&project.state().corpus),
                    warnings: project.origin().warnings.clone(),
                    protected: project.protected_paths(),
                    project: Some(project),
                })
            }
            _ => {
                let (corpus, origin) = Files::load(paths)?.import(options, control)?;
                let corpus = Arc::new(corpus);
                Ok(Self {
                    corpus,
                    warnings: origin.warnings,
                    protected: origin.paths,
                    project: None,
                })
            }
        }
    }

    pub fn adjudication(&self) -> Adjudication {
        match &self.project {
            Some(project) => project.state().clone(),
            None => Adjudication::new(Arc::clone(&self.corpus)),
        }
    }
}
