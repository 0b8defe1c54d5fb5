//! Setting or removing the adviser's reference and encoder, and reading a reference from any input.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::adjudication::result::adjudicated_corpus;
use crate::adjudication::{Adjudication, Edit, Reference};
use crate::control::Control;
use crate::corpus::{Annotation, AnnotatorId, Corpus, LabelTransfer, LayerId, Sentence};
use crate::formats::{self, ImportError, ImportOptions, Warning};
pub use crate::project::adviser::Given;
use crate::project::{Changed, Files, GivenDecisions, Project, adviser, is_project};
use crate::words::listed;

#[derive(Debug, Clone, Default)]
pub struct AdviserChange {
    /// Files, folders, samples or other projects.
    pub reference: Given<Vec<PathBuf>>,
    /// How the reference's files are read.
    pub options: Box<ImportOptions>,
    pub encoder: Given<String>,
}

impl AdviserChange {
    pub(super) fn apply(&self, project: &Path, control: &Control) -> Result<Changed> {
        let mut import_warnings = Vec::new();
        let reference = match &self.reference {
            Given::Keep => Given::Keep,
            Given::Remove => Given::Remove,
            Given::Set(paths) => {
                // The reference must have its words and its tags in the form that the project has.
                let (own, given) = (adviser::origin_of(project)?.options, &self.options);
                let options = ImportOptions {
                    placeholders: given.placeholders || own.placeholders,
                    bio_as_tags: given.bio_as_tags || own.bio_as_tags,
                    spans_as_tags: given.spans_as_tags || own.spans_as_tags,
                    ..(**given).clone()
                };
                Given::Set(read_reference(paths, &options, &mut import_warnings, control)?)
            }
        };
        let changed = adviser::change(project, reference, self.encoder.clone(), control)?;
        if changed.summary.is_empty() {
            return Ok(changed);
        }
        Ok(Changed { import_warnings, ..changed })
    }
}

fn read_reference(
    paths: &[PathBuf],
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<Reference> {
    ensure!(!paths.is_empty(), "no reference was given");
    let (projects, files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|it| is_project(it));
    let mut corpus = Corpus { annotators: vec!["reference".into()], ..Corpus::default() };
    for project in projects {
        let state = Project::open(&project, control)?.state().clone();
        append(&mut corpus, settled_by_people(state))?;
    }
    if !files.is_empty() {
        add_files(&mut corpus, &files, options, warnings, control)?;
    }
    Ok(Reference { name: name_of_reference(paths), corpus: Arc::new(corpus) })
}

pub fn name_of_reference(paths: &[PathBuf]) -> String {
    let name = |path: &PathBuf| path.file_name().unwrap_or(path.as_os_str()).display().to_string();
    listed(paths.iter().map(name))
}

/// They are several annotators' work on one text if they can be, and else each stands alone.
fn add_files(
    reference: &mut Corpus,
    paths: &[PathBuf],
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<()> {
    let files = Files::load_with(paths, options)?;
    match files.import(options, control) {
        Ok((mut corpus, origin)) => {
            warnings.extend(origin.warnings());
            let given = GivenDecisions::take_from(&mut corpus, &origin);
            let mut state = Adjudication::new(Arc::new(corpus));
            given.apply_to(&mut state);
            return append(reference, settled_by_people(state));
        }
        Err(unclear @ ImportError::UnclearAnnotators { .. }) if paths.len() == 1 => {
            return Err(unclear.into());
        }
        Err(_) => control.check()?,
    }
    let [path] = paths else {
        return paths
            .chunks(1)
            .try_for_each(|it| add_files(reference, it, options, warnings, control));
    };
    let (name, sources) = (path.display().to_string(), Files::load(paths)?.sources);
    let mut import = formats::read_labelled_files(&name, &sources, options)?;
    warnings.append(&mut import.warnings);
    if !options.bio_as_tags {
        formats::make_span_layers(&mut import.corpus, None, warnings)?;
    }
    if import.corpus.annotators.len() > 1 {
        return append(reference, adjudicated_corpus(&Adjudication::new(import.corpus.into())));
    }
    append(reference, import.corpus)
}

/// What is agreed or decided by people. A layer that is switched off has neither.
fn settled_by_people(mut state: Adjudication) -> Corpus {
    let rulings = state.rulings().iter();
    let doubtful = rulings.filter(|(_, it)| it.has_decision() && (it.stale || !it.is_by_person()));
    let withdrawal = Edit::setting(doubtful.map(|(site, _)| (site, None)));
    state.apply(&withdrawal);
    let mut settled = adjudicated_corpus(&state);
    for &layer in &state.cases.switched_off {
        settled.layers[layer].labels = Default::default();
        if layer == LayerId::ARC {
            settled.sentences.iter_mut().for_each(|it| drop(it.result_mut().take_heads()));
        }
    }
    settled
}

fn append(reference: &mut Corpus, part: Corpus) -> Result<()> {
    for layer in part.layers.with_labels().map(|layer| &part.layers[layer]) {
        let own = reference.layers.find_or_add(&layer.name, layer.kind)?;
        let own = &mut reference.layers[own];
        ensure!(own.kind == layer.kind, "the files have {} as layers of different kinds", own.name);
        if own.labels.is_empty() {
            own.clone_from(layer);
        }
    }
    let transfer = LabelTransfer::new(&part.layers, &mut reference.layers);
    for sentence in part.sentences {
        let mut labels = transfer.apply(sentence.gold());
        labels.extend_to(sentence.len());
        reference.sentences.push(Sentence {
            annotations: vec![Annotation { annotator: AnnotatorId(0), labels }],
            id: sentence.id,
            document: sentence.document,
            forms: sentence.forms,
            written: sentence.written,
            ..Sentence::default()
        });
    }
    Ok(())
}
