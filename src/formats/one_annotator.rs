//! Files to train on, test on or predict, which are read as they are and aligned with nothing.

use super::annotators;
use super::base::decode::decode;
use super::base::error::{ImportError, Result};
use super::base::file_names::stem;
use super::base::purpose::Purpose;
use super::base::source::Source;
use super::files::bundle;
use super::files::member::{Member, MemberKind};
use super::import::{Import, use_placeholders};
use super::join::texts;
use super::layers::custom_layers;
use super::part::draft::Draft;
use super::part::{Part, relabel};
use super::read::members_to_parts::read_parts;
use super::read::{arborator, open, raw_lines_as_written};
use super::reading::options::ImportOptions;
use crate::control::Control;
use crate::corpus::{Annotation, AnnotatorId, Corpus};

/// Reads one training or test file. Each further column of tags is a further annotation.
pub fn read_labelled(source: &Source, options: &ImportOptions) -> Result<Import> {
    let parts = read(&[Member::new(source.clone(), MemberKind::Work)], options, Purpose::Training)?;
    labelled(&source.name, parts, options)
}

/// As [`read_labelled`], for one annotator's documents in several files, such as brat writes.
/// `name` is that of their folder.
pub fn read_labelled_files(
    name: &str,
    sources: &[Source],
    options: &ImportOptions,
) -> Result<Import> {
    let mut warnings = Vec::new();
    let mut members = bundle::members(sources, options, &mut warnings)?;
    members.retain(Member::is_work);
    let parts = read(&members, options, Purpose::Training)?;
    let mut import = labelled(name, parts, options)?;
    import.warnings.append(&mut warnings);
    Ok(import)
}

/// Reads a file to predict labels for, which may also be bare tokens or raw text.
pub fn read_text(source: &Source, options: &ImportOptions) -> Result<Import> {
    let parts =
        read(&[Member::new(source.clone(), MemberKind::Work)], options, Purpose::Prediction)?;
    joined(&source.name, parts, options, Purpose::Prediction)
}

/// If [`read_text`] made `corpus` of raw text, this gives each sentence its line as it was written.
pub fn restore_spaces(corpus: &mut Corpus, source: &Source, options: &ImportOptions) {
    let Ok(decoded) = decode(source, options.for_file(&source.name).encoding.as_deref()) else {
        return;
    };
    let Some(lines) = raw_lines_as_written(&decoded.text, &corpus.sentences) else { return };
    for (sentence, line) in corpus.sentences.iter_mut().zip(lines) {
        sentence.written = Some(line.into());
    }
}

fn read(members: &[Member], options: &ImportOptions, purpose: Purpose) -> Result<Vec<Part>> {
    let control = Control::default();
    let opened = members.iter().map(|member| open(member, options, purpose, &control)).collect();
    let (outcomes, _) = read_parts(members, opened, options, purpose, &control)?;
    Ok(outcomes.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn labelled(name: &str, parts: Vec<Part>, options: &ImportOptions) -> Result<Import> {
    let import = joined(name, parts, options, Purpose::Training)?;
    if import.corpus.sentences.iter().flat_map(|it| &it.annotations).all(|it| it.labels.is_blank())
    {
        return Err(ImportError::in_file(name, "the file has no labels"));
    }
    Ok(import)
}

fn joined(
    name: &str,
    mut parts: Vec<Part>,
    options: &ImportOptions,
    purpose: Purpose,
) -> Result<Import> {
    let Import { mut corpus, mut warnings, .. } = Import::default();
    let control = Control::default();
    if purpose == Purpose::Training {
        custom_layers::settle(&mut parts, options, &mut warnings, &control)?;
    }
    texts::settle_layers(&mut parts, &mut warnings);
    texts::take_spans_as_tags(&mut parts, options, &mut warnings, &control)?;
    arborator::split_by_user(&mut parts)?;
    let own_ids =
        |part: &Part| (0..part.annotators.len()).map(|id| Some(AnnotatorId(id as u16))).collect();
    let ids: Vec<_> = parts.iter().map(own_ids).collect();
    let work_on_texts = texts::take_work(&mut parts, &ids);
    for mut part in parts {
        if !part.drafts.is_empty()
            && part.drafts.iter().all(|draft| draft.sentence.result.is_some())
        {
            part.annotators = vec![None];
            for Draft { sentence, .. } in &mut part.drafts {
                let labels = *sentence.result.take().unwrap_or_default();
                sentence.annotations = vec![Annotation { annotator: AnnotatorId(0), labels }];
            }
        }
        relabel::adopt(&mut part, &mut corpus.layers, options.map.as_ref())?;
        corpus.sentences.extend(part.drafts.into_iter().map(Draft::into_sentence));
        warnings.append(&mut part.warnings);
        if part.annotators.len() > corpus.annotators.len() {
            let name = |own: Option<String>| own.unwrap_or_else(|| stem(name).to_owned());
            corpus.annotators = annotators::unique(part.annotators.into_iter().map(name));
        }
    }
    texts::add_to(&mut corpus, work_on_texts, purpose, &options.cuts, &mut warnings, &control)?;
    if corpus.sentences.is_empty() {
        return Err(ImportError::in_file(name, "the file has no sentences"));
    }
    use_placeholders(&mut corpus, options);
    Ok(Import { corpus, warnings, ..Import::default() })
}
