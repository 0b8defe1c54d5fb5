//! From sources to a corpus: several annotators' files aligned, or one file as it is.

use rayon::prelude::*;

use super::bundle::{self, Member};
use super::error::{ImportError, Result, Warning};
use super::part::{Draft, Part, Purpose};
use super::read::read;
use super::source::stem;
use super::{
    ImportOptions, Source, align, annotators, checks, further_layers, placeholder, relabel,
};
use crate::control::Control;
use crate::corpus::{Annotation, AnnotatorId, Corpus, LayerId, Layers, Sentence};
use crate::words::{count, listed};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Import {
    pub corpus: Corpus,
    pub warnings: Vec<Warning>,
}

/// Reads and aligns the work of two or more annotators.
pub fn import(sources: &[Source], options: &ImportOptions, control: &Control) -> Result<Import> {
    let Import { mut corpus, mut warnings } = Import::default();
    let mut parts = read_all(sources, options, &mut warnings, control)?;
    let has = |part: &Part, layer: LayerId| !part.layers[layer].labels.is_empty();
    // One annotator's plain tags are to meet another's XPOS, if that is all either has.
    let one_layer = parts.iter().any(|it| has(it, LayerId::TAG))
        && !parts.iter().any(|it| has(it, LayerId::TAG) && has(it, LayerId::XPOS));
    let several = parts.len() > 1;
    for part in &mut parts {
        drop_earlier_adjudication(part);
        if several && options.for_file(&part.file).columns.is_none() {
            further_layers::make_other_columns_layers(part)?;
        }
        if one_layer && has(part, LayerId::XPOS) {
            relabel::make_fine_tags_tags(part);
        }
        relabel::adopt(part, &mut corpus.layers, options.map.as_ref())?;
        warnings.append(&mut part.warnings);
    }
    let (names, ids) = annotators::assign(&mut parts)?;
    let ids = keep_labelled(&parts, names, ids, &mut corpus, &mut warnings);
    let assumed: String = warnings.iter().take(3).map(|warning| format!(" ({warning})")).collect();
    let files = listed(sources.iter().map(|source| &source.name));
    if corpus.annotators.len() < 2 {
        let found = ["no labels were found", "only one annotator's labels were found"];
        return Err(ImportError::general(format!(
            "{files}: {}; give two or more annotators, as a file, a folder or a column \
             each{assumed}",
            found[corpus.annotators.len()]
        )));
    }
    let mut drafts = Vec::new();
    for batch in batches(parts, &ids) {
        control.check()?;
        drafts = align::join(drafts, batch);
    }
    // The threads that read the files have the freed memory to use again.
    drafts.par_iter_mut().for_each(Draft::unpack);
    corpus.sentences = drafts.into_iter().map(Draft::into_sentence).collect();
    for sentence in &mut corpus.sentences {
        drop_blank_annotations(sentence, &corpus.layers);
    }
    if corpus.sentences.iter().all(|sentence| sentence.annotations.len() < 2) {
        return Err(ImportError::general(format!(
            "{files}: no sentence was labelled by two annotators; the files must hold the same \
             text{assumed}"
        )));
    }
    rename_annotators(&mut corpus, &options.annotator_names)?;
    further_layers::finish(&mut corpus, &mut warnings)?;
    relabel::fold_case(&mut corpus, &mut warnings)?;
    warnings.extend(checks::check(&corpus));
    use_placeholders(&mut corpus, options);
    control.advance(1);
    Ok(Import { corpus, warnings })
}

fn read_all(
    sources: &[Source],
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<Vec<Part>> {
    let members = bundle::members(sources, warnings)?;
    control.begin(members.len() as u64 + 1);
    let read_member = |member: &Member| {
        let mut parts = read(&member.source, options, Purpose::Adjudication, control)?;
        for (part, (user, document)) in parts.iter_mut().zip(&member.owner) {
            if let [annotator] = &mut part.annotators[..] {
                *annotator = Some(user.clone());
            }
            part.drafts.iter_mut().for_each(|it| it.sentence.document = Some(document.into()));
        }
        control.advance(1);
        Ok(parts)
    };
    // Gathered first, so that the error is that of the first bad file whichever thread is faster.
    let parts: Vec<Result<_>> = members.par_iter().map(read_member).collect();
    Ok(parts.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Reads one training or test file. Each further column of tags is a further annotation.
pub fn read_labelled(source: &Source, options: &ImportOptions) -> Result<Import> {
    let import = read_one(source, options, Purpose::Training)?;
    if import.corpus.sentences.iter().flat_map(|it| &it.annotations).all(|it| it.labels.is_blank())
    {
        return Err(ImportError::in_file(&source.name, "the file has no labels"));
    }
    Ok(import)
}

/// Reads a file to predict labels for, which may also be bare tokens or raw text.
pub fn read_text(source: &Source, options: &ImportOptions) -> Result<Import> {
    read_one(source, options, Purpose::Prediction)
}

fn read_one(source: &Source, options: &ImportOptions, purpose: Purpose) -> Result<Import> {
    let Import { mut corpus, mut warnings } = Import::default();
    for mut part in read(source, options, purpose, &Control::default())? {
        if part.drafts.iter().all(|draft| draft.sentence.result.is_some()) {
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
            let name = |name: Option<String>| name.unwrap_or_else(|| stem(&source.name).to_owned());
            corpus.annotators = annotators::unique(part.annotators.into_iter().map(name));
        }
    }
    if corpus.sentences.is_empty() {
        return Err(ImportError::in_file(&source.name, "the file has no sentences"));
    }
    use_placeholders(&mut corpus, options);
    Ok(Import { corpus, warnings })
}

/// MISC and DEPS alone are nobody's annotation.
fn is_blank(annotation: &Annotation, layers: &Layers) -> bool {
    let labels = &annotation.labels;
    let has_labels = |&layer: &LayerId| labels.labels(layer).any(|label| label.is_some());
    let is_copied =
        |layer: LayerId| further_layers::COPIED_COLUMNS.contains(&layers[layer].name.as_str());
    !labels.has_heads() && labels.layers().filter(has_labels).all(is_copied)
}

/// An export that is opened again gives annotators' labels, not a project's state.
fn drop_earlier_adjudication(part: &mut Part) {
    let (mut remarks, mut decided) = (0, false);
    for Draft { sentence, .. } in &mut part.drafts {
        remarks += std::mem::take(&mut sentence.remarks).len();
        decided |= sentence.result.take().is_some();
    }
    let flags = format!(
        "flags and notes on {} are not taken over, though CoNLL-U keeps its MISC",
        count(remarks, "token")
    );
    let decisions = "its decisions are not taken over, only its annotators' labels".to_owned();
    let told = [(remarks > 0, flags), (decided, decisions)].into_iter().filter(|told| told.0);
    part.warnings.extend(told.map(|(_, message)| Warning::in_file(&part.file, message)));
}

/// Names the annotators who labelled anything, and returns `ids` as ids among those.
fn keep_labelled(
    parts: &[Part],
    names: Vec<String>,
    ids: Vec<Vec<AnnotatorId>>,
    corpus: &mut Corpus,
    warnings: &mut Vec<Warning>,
) -> Vec<Vec<Option<AnnotatorId>>> {
    let mut labelled = vec![false; names.len()];
    for (part, ids) in parts.iter().zip(&ids) {
        for annotation in part.drafts.iter().flat_map(|draft| &draft.sentence.annotations) {
            let seen = &mut labelled[ids[annotation.annotator.index()].index()];
            *seen = *seen || !is_blank(annotation, &corpus.layers);
        }
    }
    let mut kept = Vec::new();
    for (name, labelled) in names.into_iter().zip(labelled) {
        kept.push(labelled.then_some(AnnotatorId(corpus.annotators.len() as u16)));
        if labelled {
            corpus.annotators.push(name);
        } else {
            warnings.push(Warning::general(format!("{name} has no labels, and was left out")));
        }
    }
    ids.iter().map(|ids| ids.iter().map(|id| kept[id.index()]).collect()).collect()
}

/// The sentences of each annotator, or of each set of annotators who share their files.
fn batches(parts: Vec<Part>, ids: &[Vec<Option<AnnotatorId>>]) -> Vec<Vec<Draft>> {
    let mut batches = std::collections::BTreeMap::<Vec<AnnotatorId>, Vec<Draft>>::new();
    for (mut part, ids) in parts.into_iter().zip(ids) {
        part.drafts.retain_mut(|Draft { sentence, .. }| {
            sentence
                .annotations
                .retain_mut(|it| ids[it.annotator.index()].map(|id| it.annotator = id).is_some());
            sentence.annotations.sort_by_key(|annotation| annotation.annotator);
            !sentence.annotations.is_empty()
        });
        if part.interleaved {
            for draft in part.drafts {
                let key = draft.sentence.annotations.iter().map(|it| it.annotator).collect();
                batches.entry(key).or_default().push(draft);
            }
        } else {
            let mut key: Vec<_> = ids.iter().flatten().copied().collect();
            key.sort_unstable();
            match batches.entry(key).or_default() {
                batch if batch.is_empty() => *batch = part.drafts,
                batch => batch.append(&mut part.drafts),
            }
        }
    }
    batches.into_values().collect()
}

/// Someone who gave a sentence no label has not done it. One annotation stays in any case.
fn drop_blank_annotations(sentence: &mut Sentence, layers: &Layers) {
    if !sentence.tokenisations.is_empty() {
        return;
    }
    if sentence.annotations.iter().all(|annotation| is_blank(annotation, layers)) {
        sentence.annotations.truncate(1);
    } else {
        sentence.annotations.retain(|annotation| !is_blank(annotation, layers));
    }
}

fn rename_annotators(corpus: &mut Corpus, names: &[String]) -> Result<()> {
    if names.len() > corpus.annotators.len() {
        return Err(ImportError::general(format!(
            "{} were given for {} ({})",
            count(names.len(), "name"),
            count(corpus.annotators.len(), "annotator"),
            listed(&corpus.annotators)
        )));
    }
    for (found, given) in corpus.annotators.iter_mut().zip(names) {
        if !given.trim().is_empty() {
            given.trim().clone_into(found);
        }
    }
    corpus.annotators = annotators::unique(std::mem::take(&mut corpus.annotators));
    Ok(())
}

fn use_placeholders(corpus: &mut Corpus, options: &ImportOptions) {
    if !options.placeholders {
        return;
    }
    for form in corpus.sentences.iter_mut().flat_map(|sentence| &mut sentence.forms) {
        if let Some(symbol) = placeholder(form) {
            *form = symbol.into();
        }
    }
}
