//! From sources to a corpus: several annotators' files aligned, or one file as it is.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::annotators;
use super::annotators::pre_annotation::Untouched;
use super::annotators::roles::Roles;
use super::annotators::{Assignment, pre_annotation};
use super::base::attribution::Attributions;
use super::base::error::{ImportError, Result, Setting, Warning};
use super::base::label_source::LabelSource;
use super::base::purpose::Purpose;
use super::base::source::Source;
use super::base::unread;
use super::base::unread::Unread;
use super::base::warnings::condensed;
use super::base::words::placeholder;
use super::files::clutter::{is_skipped_for_its_name, note_on_skipped};
use super::files::unlabelled::note_on_unlabelled;
use super::join::own_export::OwnExport;
use super::join::{align, brat_export, checks, curation, others, texts};
use super::layers::{bio_columns, custom_layers, further_layers, span_attributes, span_ranges};
use super::part::draft::Draft;
use super::part::{COPIED_COLUMNS, Part, relabel};
use super::read::all_parts::{AllParts, read_all};
use super::read::{layers_in_comments, layers_in_misc};
use super::reading::options::ImportOptions;

use crate::control::Control;
use crate::corpus::{Annotation, AnnotatorId, Corpus, LayerId, Layers, Role, Sentence};
use crate::words::{count, listed};

/// A message about more inputs than this gives the first, and their number.
const MOST_INPUTS_NAMED: usize = 3;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Import {
    pub corpus: Corpus,
    pub warnings: Vec<Warning>,
    pub unread: Vec<Unread>,
    /// How the tables were read.
    pub table_readings: Vec<super::reading::Reading>,
    /// The annotators, and then or among them gold, models and results.
    pub sources: Vec<LabelSource>,
    /// Who the annotators might be. With more than one, the user has a choice.
    pub readings: Attributions,
    /// One for each annotator who corrected a pre-annotation.
    pub untouched: Vec<Untouched>,
}

/// Reads and aligns the work of two or more annotators.
pub fn import(sources: &[Source], options: &ImportOptions, control: &Control) -> Result<Import> {
    import_noting_skipped(sources.to_vec(), &[], options, control)
}

/// As [`import`], for sources whose folders had the files `skipped` too.
pub fn import_noting_skipped(
    mut sources: Vec<Source>,
    skipped: &[String],
    options: &ImportOptions,
    control: &Control,
) -> Result<Import> {
    let (clutter, unlabelled): (Vec<_>, Vec<_>) =
        skipped.iter().cloned().partition(|path| is_skipped_for_its_name(path));
    let (mut corpus, mut warnings) = (Corpus::default(), Vec::from_iter(note_on_skipped(&clutter)));
    warnings.extend(note_on_unlabelled(&unlabelled));
    let mut options = options.clone();
    if let [only] = &mut sources[..] {
        options.layers_in_comments = layers_in_comments::find(only, &options);
        if let Some(with_columns) = layers_in_misc::moved_to_columns(only, &options) {
            *only = with_columns;
        }
    }
    let options = &options;
    let inputs = inputs_in_words(&sources);
    let AllParts { work: mut parts, mut originals, unfinished_curations, readings: table_readings } =
        read_all(sources, options, &mut warnings, control)?;
    let first_omission = warnings.first().cloned();
    let export = OwnExport::take_from(&mut parts, options);
    // A pre-annotation must get its tags from the same feature as the work that corrects it.
    let work_count = parts.len();
    parts.append(&mut originals);
    custom_layers::settle(&mut parts, options, &mut warnings, control)?;
    originals = parts.split_off(work_count);
    texts::unify_line_ends(&mut parts);
    texts::settle_layers(&mut parts, &mut warnings);
    texts::take_spans_as_tags(&mut parts, options, &mut warnings, control)?;
    warnings.extend(note_on_texts_beside_tokens(&parts));
    let has = |part: &Part, layer: LayerId| !part.layers[layer].labels.is_empty();
    // One annotator's plain tags are to meet another's XPOS, if that is all either has.
    let one_layer = parts.iter().any(|it| has(it, LayerId::TAG))
        && !parts.iter().any(|it| has(it, LayerId::TAG) && has(it, LayerId::XPOS));
    for part in parts.iter_mut().chain(&mut originals) {
        if one_layer && has(part, LayerId::XPOS) && !has(part, LayerId::TAG) {
            relabel::make_fine_tags_tags(part);
        }
    }
    let assignment = annotators::assign(&mut parts, options, &mut warnings)
        .map_err(|error| error.about(&inputs))?;
    let untouched =
        pre_annotation::examine(&mut parts, &originals, &assignment, options, &mut warnings);
    warnings.extend(note_on_unmeasured_pre_annotation(&originals));
    drop(originals);
    let fewest_annotators = if export.is_some() { 1 } else { 2 };
    let mut is_labelled = who_has_labels(&parts, &assignment);
    let roles = Roles::settle(
        &parts,
        &assignment,
        &is_labelled,
        fewest_annotators,
        options,
        &mut warnings,
    )?;
    let mut parts_of_everyone = None;
    if roles.others().next().is_some() {
        parts_of_everyone = Some(parts.clone());
        others::take_out(&mut parts, &assignment.ids, &roles.by_id);
        is_labelled = who_has_labels(&parts, &assignment);
    }
    corpus.has_unnamed_raters = parts.iter().any(|part| part.has_unnamed_raters);
    let mut unread = Vec::new();
    for part in &mut parts {
        part.unread.drain(..).for_each(|entry| unread::add(&mut unread, entry));
        relabel::adopt(part, &mut corpus.layers, options.map.as_ref())?;
        warnings.append(&mut part.warnings);
    }
    let Assignment { names, ids, readings, wrong_choice, .. } = assignment;
    let with_work = parts.iter().filter(|part| !part.drafts.is_empty() || !part.texts.is_empty());
    let tag_heading = bio_columns::shared_heading(with_work, &names);
    corpus.annotators = keep_labelled(&names, &is_labelled, &roles, &mut warnings);
    let has_left_out_untouched =
        options.leave_out_untouched && untouched.iter().any(|it| !it.stretches.is_empty());
    let nothing_to_compare = |cause: &str, next_step: &str, warnings: &[Warning]| {
        let reason = if has_left_out_untouched {
            Some(
                Warning::general("untouched work was left out")
                    .with_remedy(Setting::LeaveOutUntouched),
            )
        } else {
            wrong_choice.clone().or(first_omission.clone()).or_else(|| first_assumption(warnings))
        };
        refusal(&inputs, cause, reason, next_step)
    };
    let is_brat_folder = brat_export::is_one_folder(&parts);
    if corpus.annotators.len() < fewest_annotators {
        let cause = match corpus.annotators.first() {
            Some(name) => format!("only one annotator's labels were found ({name})"),
            None => "no labels were found".to_owned(),
        };
        let next_step = "give two or more annotators, as a file, a folder or a column each";
        let refusal = nothing_to_compare(&cause, next_step, &warnings);
        let may_be_a_result = (parts.len() == 1 || is_brat_folder) && corpus.annotators.len() == 1;
        return Err(if may_be_a_result { refusal.with_remedy(Setting::Review) } else { refusal });
    }
    join(
        parts,
        &ids_among(&corpus.annotators, &names, &ids),
        &mut corpus,
        options,
        &mut warnings,
        control,
    )?;
    if corpus.sentences.iter().all(|sentence| sentence.annotations.len() < fewest_annotators) {
        let cause = "no sentence was labelled by two annotators";
        let next_step = "the files must hold the same text";
        let refusal = nothing_to_compare(cause, next_step, &warnings);
        return Err(if is_brat_folder { refusal.with_remedy(Setting::Review) } else { refusal });
    }
    settle_labels(&mut corpus, tag_heading.as_deref(), options, &mut warnings)?;
    if let Some(mut parts) = parts_of_everyone {
        let mut everyone = Corpus { annotators: corpus.annotators.clone(), ..Corpus::default() };
        everyone.annotators.extend(roles.others().map(|source| source.found_name.clone()));
        for part in &mut parts {
            relabel::adopt(part, &mut everyone.layers, options.map.as_ref())?;
        }
        // With the annotators first, their files set the order of the sentences, as they did above.
        let own_ids = ids_among(&everyone.annotators, &names, &ids);
        let mut parts: Vec<_> = parts.into_iter().zip(own_ids).collect();
        let is_annotator = |id: &AnnotatorId| id.index() < corpus.annotators.len();
        parts.sort_by_key(|(_, ids)| !ids.iter().flatten().any(is_annotator));
        let (parts, own_ids): (_, Vec<_>) = parts.into_iter().unzip();
        join(parts, &own_ids, &mut everyone, options, &mut Vec::new(), control)?;
        settle_labels(&mut everyone, tag_heading.as_deref(), options, &mut Vec::new())?;
        roles.rename(&mut everyone.annotators);
        let their_roles = roles.others().map(|source| source.role).collect();
        let others = others::laid_over(&corpus, everyone, their_roles, &mut unread);
        corpus.others = Some(Arc::new(others));
    }
    if let Some(export) = export {
        export.finish(&mut corpus, &mut warnings)?;
    }
    if options.curation_as_decisions {
        curation::make_results(&mut corpus, &unfinished_curations)?;
    }
    let standing_in = roles.sources.iter().find(|source| source.is_gold_standing_in);
    corpus.gold_standing_in = standing_in.map(|source| source.name.clone());
    if options.gold_as_decisions && !corpus.has_gold() {
        let note = Warning::general("these files have no gold to take as decisions");
        warnings.push(note.with_remedy(Setting::Role));
    }
    roles.rename(&mut corpus.annotators);
    // The checks compare annotators, and a result that is reviewed has only one.
    if corpus.annotators.len() > 1 {
        warnings.extend(checks::check(&corpus));
    }
    use_placeholders(&mut corpus, options);
    control.advance(1);
    warnings.extend(unread::note_on(&unread));
    let (warnings, sources) = (condensed(warnings), roles.sources);
    Ok(Import { corpus, warnings, unread, sources, table_readings, readings, untouched })
}

/// Gives the corpus its sentences. `ids` has `None` for an annotator who is left out.
fn join(
    mut parts: Vec<Part>,
    ids: &[Vec<Option<AnnotatorId>>],
    corpus: &mut Corpus,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<()> {
    let work_on_texts = texts::take_work(&mut parts, ids);
    let mut drafts = align::align(batches(parts, ids), control)?;
    drafts.iter_mut().try_for_each(Draft::fetch_lines)?;
    // The threads that read the files have the freed memory to use again.
    drafts.par_iter_mut().for_each(Draft::unpack);
    corpus.sentences = drafts.into_iter().map(Draft::into_sentence).collect();
    corpus.sentences.par_iter_mut().for_each(|it| drop_blank_annotations(it, &corpus.layers));
    further_layers::finish(corpus, warnings)?;
    texts::add_to(corpus, work_on_texts, Purpose::Adjudication, &options.cuts, warnings, control)
}

fn settle_labels(
    corpus: &mut Corpus,
    tag_heading: Option<&str>,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    relabel::fold_case(corpus, warnings)?;
    if !options.bio_as_tags {
        bio_columns::make_span_layers(corpus, tag_heading, warnings)?;
    }
    span_attributes::finish(corpus)?;
    span_ranges::make_comparable(corpus);
    Ok(())
}

fn note_on_texts_beside_tokens(parts: &[Part]) -> Option<Warning> {
    let with_texts = parts.iter().find(|part| !part.texts.is_empty())?;
    let with_tokens = parts.iter().find(|part| !part.drafts.is_empty())?;
    let message = format!(
        "its labels are on running text and those of {} on tokens, so the two are not compared",
        with_tokens.file
    );
    Some(Warning::at(&with_texts.file, with_texts.texts[0].content.line, message))
}

fn note_on_unmeasured_pre_annotation(originals: &[Part]) -> Option<Warning> {
    let with_labels =
        originals.iter().find(|part| part.texts.iter().any(|text| text.has_labels()))?;
    let message = "the annotators started from these labels, which raises their agreement; \
        how much they left untouched is measured only for labels on tokens";
    Some(Warning::in_file(&with_labels.file, message))
}

fn inputs_in_words(sources: &[Source]) -> String {
    if sources.len() > MOST_INPUTS_NAMED {
        return format!("{} and {}", sources[0].name, count(sources.len() - 1, "more file"));
    }
    listed(sources.iter().map(|source| &source.name))
}

fn first_assumption(warnings: &[Warning]) -> Option<Warning> {
    let with_remedy = warnings.iter().find(|it| it.file.is_some() && !it.remedies.is_empty());
    with_remedy.or_else(|| warnings.iter().find(|it| it.line.is_some())).cloned()
}

/// If a setting would do away with the likely `reason`, that is the next step.
fn refusal(inputs: &str, cause: &str, reason: Option<Warning>, next_step: &str) -> ImportError {
    let (message, remedies) = match reason {
        Some(reason) if reason.remedies.is_empty() => {
            (format!("{cause} ({reason}); {next_step}"), Vec::new())
        }
        Some(reason) => (format!("{cause} ({reason})"), reason.remedies),
        None => (format!("{cause}; {next_step}"), Vec::new()),
    };
    ImportError::Refused(Warning { remedies, ..Warning::in_file(inputs, message) })
}

/// MISC and DEPS alone are nobody's annotation.
fn is_blank(annotation: &Annotation, layers: &Layers) -> bool {
    let labels = &annotation.labels;
    let has_labels = |&layer: &LayerId| labels.labels(layer).any(|label| label.is_some());
    let is_copied = |layer: LayerId| COPIED_COLUMNS.contains(&layers[layer].name.as_str());
    !labels.has_heads()
        && labels.span_columns().is_empty()
        && labels.layers().filter(has_labels).all(is_copied)
}

/// For each name of the assignment.
fn who_has_labels(parts: &[Part], assignment: &Assignment) -> Vec<bool> {
    let mut labelled = vec![false; assignment.names.len()];
    for (part, ids) in parts.iter().zip(&assignment.ids) {
        for annotation in part.drafts.iter().flat_map(|draft| &draft.sentence.annotations) {
            let seen = &mut labelled[ids[annotation.annotator.index()].index()];
            *seen = *seen || !is_blank(annotation, &part.layers);
        }
        for text in part.texts.iter().filter(|text| !text.content.layers.is_empty()) {
            labelled[ids[text.annotator.index()].index()] = true;
        }
    }
    labelled
}

/// The names of the annotators who labelled anything.
fn keep_labelled(
    names: &[String],
    is_labelled: &[bool],
    roles: &Roles,
    warnings: &mut Vec<Warning>,
) -> Vec<String> {
    let (mut kept, mut without_labels) = (Vec::new(), Vec::new());
    for id in (0..names.len()).filter(|&id| roles.by_id[id] == Role::Annotator) {
        if is_labelled[id] { &mut kept } else { &mut without_labels }.push(names[id].clone());
    }
    match &without_labels[..] {
        [] => {}
        [name] => {
            warnings.push(Warning::general(format!("{name} has no labels, and was left out")))
        }
        names => {
            let message = format!("{} have no labels, and were left out", listed(names));
            warnings.push(Warning::general(message));
        }
    }
    kept
}

/// The `ids`, which are among all `names`, as ids among those that are `kept`.
fn ids_among(
    kept: &[String],
    names: &[String],
    ids: &[Vec<AnnotatorId>],
) -> Vec<Vec<Option<AnnotatorId>>> {
    let kept: FxHashMap<&String, AnnotatorId> = kept.iter().zip((0..).map(AnnotatorId)).collect();
    let new_id = |id: &AnnotatorId| kept.get(&names[id.index()]).copied();
    ids.iter().map(|ids| ids.iter().map(new_id).collect()).collect()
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

pub(super) fn use_placeholders(corpus: &mut Corpus, options: &ImportOptions) {
    if !options.placeholders {
        return;
    }
    for form in corpus.sentences.iter_mut().flat_map(|sentence| &mut sentence.forms) {
        if let Some(symbol) = placeholder(form) {
            *form = symbol.into();
        }
    }
}
