//! Finds the files that a plan names: projects, samples and files on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};

use super::open::Input;
use crate::adjudication::Adjudication;
use crate::adjudication::result::adjudicated_corpus;
use crate::control::{Control, is_cancelled};
use crate::corpus::{Corpus, TokenId, with_spans_as_tags};
use crate::experiment::{AgreementSample, Annotated, Loader, NoVotes};
use crate::formats::{self, ImportError, ImportOptions, Source, Warning};
use crate::project::{Files, is_project};

use crate::sample;

#[derive(Default)]
pub struct PlanFiles {
    options: ImportOptions,

    folder: PathBuf,
    control: Control,

    pub open_project: Option<Input>,
    pub warnings: Vec<Warning>,

    pub read: Vec<PathBuf>,
}

impl PlanFiles {
    pub fn new(options: ImportOptions, folder: &Path, control: &Control) -> Self {
        // A tagger learns from BIO tags just as they were written, slips and all.
        let options = ImportOptions { bio_as_tags: true, ..options };
        Self { options, folder: folder.to_owned(), control: control.clone(), ..Self::default() }
    }

    fn path(&self, name: &str) -> PathBuf {
        let in_folder = self.folder.join(name);
        if in_folder.exists() { in_folder } else { name.into() }
    }

    fn source(&mut self, name: &str) -> Result<Source> {
        if let Some(built_in) = sample::source(name) {
            return Ok(built_in);
        }
        self.read.push(self.path(name));
        Ok(Source::read(&self.path(name))?)
    }

    fn in_memory(&self, paths: &[PathBuf]) -> Option<&Input> {
        let [path] = paths else { return None };
        self.open_project.as_ref().filter(|open| open.project_path() == Some(path))
    }

    fn open(&mut self, paths: &[PathBuf]) -> Result<Input> {
        if let Some(open) = self.in_memory(paths) {
            return Ok(open.clone());
        }
        let input = Input::open(paths, &self.options, &self.control)?;
        self.note_as_read(&input);
        Ok(input)
    }

    fn note_as_read(&mut self, input: &Input) {
        self.add_warnings(input.origin.warnings());
        self.read.extend(input.protected_paths());
    }

    /// A file may be read more than once, as training data and for its agreement.
    fn add_warnings(&mut self, mut warnings: Vec<Warning>) {
        warnings.retain(|warning| !self.warnings.contains(warning));
        self.warnings.append(&mut warnings);
    }

    fn is_project(&self, name: &str) -> bool {
        let path = [self.path(name)];
        self.in_memory(&path).is_some() || is_project(&path[0])
    }

    /// The files as annotators' work on one text. The inner error says why they are not that.
    fn side_by_side(&mut self, names: &[String]) -> Result<Result<Annotated>> {
        let paths: Vec<_> = names.iter().map(|name| self.path(name)).collect();
        let input = match Input::open(&paths, &self.options, &self.control) {
            Ok(input) => input,
            Err(error) if is_cancelled(&error) => return Err(error),
            Err(error) => return Ok(Err(error)),
        };
        let name = names.join(", ");
        if !has_several_annotators(&input.corpus) {
            return Ok(Err(anyhow!("{name}: no sentence has two annotators")));
        }
        self.note_as_read(&input);
        Ok(Ok(Annotated { name, corpus: Arc::new(adjudicated_corpus(&input.adjudication())) }))
    }

    /// One input with all its annotators, be that only one.
    fn alone(&mut self, name: &String) -> Result<Annotated> {
        let is_unclear = |cause: &anyhow::Error| {
            matches!(cause.downcast_ref(), Some(ImportError::UnclearAnnotators { .. }))
        };
        if !self.is_project(name) {
            match self.side_by_side(std::slice::from_ref(name))? {
                Err(cause) if !is_unclear(&cause) => {}
                outcome => return outcome,
            }
        }
        Ok(Annotated { name: name.clone(), corpus: self.labelled(name)? })
    }
}

fn has_several_annotators(corpus: &Corpus) -> bool {
    corpus.sentences.iter().any(|sentence| sentence.annotations.len() > 1)
}

impl Loader for PlanFiles {
    fn labelled(&mut self, name: &str) -> Result<Arc<Corpus>> {
        let path = [self.path(name)];
        if self.is_project(name) {
            return with_bio_tags(Arc::new(adjudicated_corpus(&self.open(&path)?.adjudication())));
        }
        if path[0].is_dir() || formats::has_brat_extension(name) {
            let files = Files::load(&path)?;
            let import = formats::read_labelled_files(name, &files.sources, &self.options)?;
            self.read.extend(files.paths);
            self.add_warnings(import.warnings);
            return Ok(Arc::new(import.corpus));
        }
        let import = formats::read_labelled(&self.source(name)?, &self.options)?;
        self.add_warnings(import.warnings);
        Ok(Arc::new(import.corpus))
    }

    fn annotated(&mut self, names: &[String]) -> Result<Vec<Annotated>> {
        let (projects, files): (Vec<_>, Vec<_>) =
            names.iter().cloned().partition(|name| self.is_project(name));
        let mut parts: Vec<_> =
            projects.iter().map(|name| self.alone(name)).collect::<Result<_>>()?;
        let mut why_not_together = None;
        if files.len() > 1 {
            match self.side_by_side(&files)? {
                Ok(together) => return Ok(parts.into_iter().chain([together]).collect()),
                Err(cause) => why_not_together = Some(cause),
            }
        }
        for name in &files {
            parts.push(self.alone(name)?);
        }
        match why_not_together {
            Some(cause) if !parts.iter().any(|part| has_several_annotators(&part.corpus)) => {
                Err(cause.context(NoVotes))
            }
            _ => Ok(parts),
        }
    }

    fn agreement(&mut self, names: &[String]) -> Result<AgreementSample> {
        let paths: Vec<_> = names.iter().map(|name| self.path(name)).collect();

        let input = self.open(&paths)?;
        if input.project_path().is_none() {
            return Ok(AgreementSample { corpus: input.corpus, debatable: Default::default() });
        }
        agreement_of(&input.adjudication())
    }

    fn text(&mut self, name: &str) -> Result<String> {
        let text = String::from_utf8(self.source(name)?.bytes.to_vec());
        text.with_context(|| format!("{name}: not UTF-8 text"))
    }
}

/// A project that was made from BIO tags has spans in their place, and a tagger needs the tags.
fn with_bio_tags(corpus: Arc<Corpus>) -> Result<Arc<Corpus>> {
    let Some(layer) = corpus.spans_in_place_of_tags() else { return Ok(corpus) };
    Ok(Arc::new(with_spans_as_tags(&corpus, layer)?))
}

fn agreement_of(state: &Adjudication) -> Result<AgreementSample> {
    let flagged =
        state.rulings().iter().filter(|(site, ruling)| ruling.debatable && !site.is_tokenisation());
    let debatable =
        flagged.map(|(site, _)| (TokenId::new(site.sentence, site.first_token()), site.layer));
    let corpus = with_bio_tags(Arc::clone(&state.corpus))?;
    Ok(AgreementSample { corpus, debatable: debatable.collect() })
}
