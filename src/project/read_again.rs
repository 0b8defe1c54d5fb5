//! Reading a project's files again without asking, or changing, who its annotators are.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::origin::{Files, Origin};
use crate::control::Control;
use crate::corpus::{Corpus, Role};
use crate::formats::{self, ImportError, ImportOptions, LabelSource, Source};

impl Files {
    /// As [`Self::import`], for a project that has the sources `known`. Where the reading is
    /// unclear, the one that gave them is taken, and goes into the options of the origin.
    pub(super) fn import_again(
        &self,
        options: &ImportOptions,
        known: &[LabelSource],
        control: &Control,
    ) -> Result<(Corpus, Origin), ImportError> {
        let mut options = ImportOptions { earlier_sources: known.to_vec(), ..options.clone() };
        let outcome = self.clone().import(&options, control);
        let found_names: Vec<String> = known.iter().map(|it| it.found_name.clone()).collect();
        if let Err(ImportError::UnclearAnnotators { readings, .. }) = &outcome
            && let Some(reading) = formats::attribution_that_gave(readings, &found_names)
        {
            options.annotators_from = Some(reading.name);
            return self.clone().import(&options, control);
        }
        outcome
    }

    /// The sources of the project that stores these files.
    pub(super) fn known_sources(
        &self,
        origin: &Origin,
        stored: &Corpus,
        control: &Control,
    ) -> Result<Vec<LabelSource>, ImportError> {
        if !origin.sources.is_empty() {
            return Ok(origin.sources.clone());
        }
        let mut known = as_annotators(&stored.annotators);
        if !origin.options.annotator_names.is_empty() {
            let unnamed = ImportOptions { annotator_names: Vec::new(), ..origin.options.clone() };
            let as_found = self.import_again(&unnamed, &known, control)?.1.sources;
            known.iter_mut().zip(as_found).for_each(|(own, it)| own.found_name = it.found_name);
        }
        Ok(known)
    }
}

/// A project from before there were roles goes on counting everyone, as its decisions did.
fn as_annotators(names: &[String]) -> Vec<LabelSource> {
    let source = |name: &String| LabelSource {
        name: name.clone(),
        found_name: name.clone(),
        role: Role::Annotator,
        given_role: Some(Role::Annotator),
        is_gold_standing_in: false,
    };
    names.iter().map(source).collect()
}

/// What a project has as tags stays tags, though today's readers would make spans of it. Its
/// decisions would otherwise have no place.
pub(super) fn keeping_tags_of(stored: &Corpus, mut options: ImportOptions) -> ImportOptions {
    let has_spans = stored.layers.ids().any(|layer| stored.layers[layer].kind.lies_on_spans());
    options.bio_as_tags |= !has_spans && formats::has_bio_as_tags(stored);
    options.custom_layer_as_tags |= stored.tag_layer().is_some();
    options
}

/// For each new archive that is a later export of a stored one, that one. Both are by their places.
///
/// Tools put the date in an export's name, so only its content can tell: it has most of the stored
/// export's sentences, by the same annotators.
pub fn superseded_exports(
    stored: &[Source],
    new: &[Source],
    options: &ImportOptions,
    control: &Control,
) -> Result<FxHashMap<usize, usize>, ImportError> {
    let mut superseded = FxHashMap::default();
    let stored_names: FxHashSet<&str> = stored.iter().map(|it| it.name.as_str()).collect();
    let is_renamed =
        |it: &Source| !stored_names.contains(it.name.as_str()) && formats::is_archive(it);
    if !new.iter().any(is_renamed) {
        return Ok(superseded);
    }
    let (mut holders, mut sizes) = (FxHashMap::<_, usize>::default(), Vec::new());
    for (at, source) in stored.iter().enumerate() {
        let work = work_in_export(source, options, control)?;
        sizes.push(work.len());
        holders.extend(work.into_iter().map(|item| (item, at)));
    }
    for (nth, source) in new.iter().enumerate().filter(|(_, source)| is_renamed(source)) {
        let work = work_in_export(source, options, control)?;
        let mut found = work.iter().filter_map(|item| holders.get(item).copied()).counts();
        found.retain(|&at, found| *found * 2 > sizes[at]);
        superseded.extend(found.into_keys().min().map(|at| (nth, at)));
    }
    Ok(superseded)
}

#[derive(PartialEq, Eq, Hash)]
struct AnnotatedSentence {
    annotator: String,
    text: String,
}

/// Empty unless the source is an archive with the work of several annotators.
fn work_in_export(
    source: &Source,
    options: &ImportOptions,
    control: &Control,
) -> Result<FxHashSet<AnnotatedSentence>, ImportError> {
    let mut work = FxHashSet::default();
    if !formats::is_archive(source) {
        return Ok(work);
    }
    let options = ImportOptions {
        annotator_names: Vec::new(),
        roles: Default::default(),
        leave_out_untouched: false,
        ..options.clone()
    };
    let corpus = match formats::import(std::slice::from_ref(source), &options, control) {
        Ok(import) => import.corpus,
        Err(cancelled @ ImportError::Cancelled(_)) => return Err(cancelled),
        Err(_) => return Ok(work),
    };
    for sentence in &corpus.sentences {
        for own in &sentence.annotations {
            let annotator = corpus.annotator(own.annotator).to_owned();
            work.insert(AnnotatedSentence { annotator, text: sentence.text() });
        }
    }
    Ok(work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_project_that_took_each_file_for_an_annotator_is_read_that_way_again() {
        let names = ["ann/r1.txt", "ann/r2.txt", "bo/r1.txt", "bo/r2.txt"];
        let sources = names.map(|name| Source::new(name, "we/PRON run/VERB\n")).into();
        let known = ["r1", "r2", "r1 (2)", "r2 (2)"].map(String::from);
        let files = Files { sources, ..Files::default() };
        let (corpus, origin) = files
            .import_again(&ImportOptions::default(), &as_annotators(&known), &Control::default())
            .unwrap();
        assert_eq!(corpus.annotators, known);
        assert_eq!(origin.options.annotators_from, Some(formats::AnnotatorsFrom::Files));
    }

    #[test]
    fn bio_tags_stay_whatever_a_project_has_them_as() {
        let sources =
            ["anna.tsv", "ben.tsv"].map(|name| Source::new(name, "Kim\tB-PER\nleft\tO\n"));
        let read =
            |options| formats::import(&sources, &options, &Control::default()).unwrap().corpus;
        for bio_as_tags in [true, false] {
            let stored = read(ImportOptions { bio_as_tags, ..ImportOptions::default() });
            assert_eq!(stored.tag_layer().is_some(), bio_as_tags);
            assert_eq!(read(keeping_tags_of(&stored, ImportOptions::default())), stored);
        }
    }
}
