//! Renaming labels: into a common vocabulary, through a tag map, and to mend their case.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::TagMap;
use super::error::{ImportError, Result, Warning, quoted};
use super::part::Part;
use crate::corpus::{Corpus, Label, LabelSet, Layer, Sentence, Vocabulary};
use crate::words::listed;

fn labels_mut(sentence: &mut Sentence, layer: Layer) -> impl Iterator<Item = &mut Label> {
    let annotated = sentence.annotations.iter_mut().flat_map(|it| &mut it.labels);
    let tokens = annotated.chain(sentence.result.iter_mut().flatten());
    let remarks = sentence.remarks.iter_mut().filter(move |remark| remark.layer == layer);
    let acceptable = remarks.flat_map(|remark| &mut remark.acceptable);
    tokens.filter_map(move |labels| labels[layer].as_mut()).chain(acceptable)
}

/// Gives label n the name `names[n]` in `into`, which gains only the labels that occur.
fn rename<'a>(
    sentences: impl Iterator<Item = &'a mut Sentence>,
    layer: Layer,
    names: &[impl AsRef<str>],
    into: &mut LabelSet,
) -> std::result::Result<(), crate::corpus::TooManyLabels> {
    let mut renamed = vec![None; names.len()];
    for label in sentences.flat_map(|sentence| labels_mut(sentence, layer)) {
        let at = label.index();
        *label = match renamed[at] {
            Some(known) => known,
            None => *renamed[at].insert(into.intern(names[at].as_ref())?),
        };
    }
    Ok(())
}

/// Moves the part's labels into `vocabulary`, its tags by way of `map`.
pub fn adopt(part: &mut Part, vocabulary: &mut Vocabulary, map: Option<&TagMap>) -> Result<()> {
    let own = std::mem::take(&mut part.vocabulary);
    let tags = if own[Layer::Tag].is_empty() { Layer::FineTag } else { Layer::Tag };
    for layer in Layer::ALL.into_iter().filter(|&layer| !own[layer].is_empty()) {
        let names = match map.filter(|_| layer == tags) {
            Some(map) => mapped(own[layer].names(), map, part),
            None => own[layer].names().to_vec(),
        };
        let sentences = part.drafts.iter_mut().map(|draft| &mut draft.sentence);
        rename(sentences, layer, &names, &mut vocabulary[layer])
            .map_err(|error| ImportError::in_file(&part.file, error.to_string()))?;
    }
    Ok(())
}

pub fn make_fine_tags_tags(part: &mut Part) {
    part.vocabulary[Layer::Tag] = std::mem::take(&mut part.vocabulary[Layer::FineTag]);
    let annotations = part.drafts.iter_mut().flat_map(|draft| &mut draft.sentence.annotations);
    for labels in annotations.flat_map(|annotation| &mut annotation.labels) {
        labels.tag = labels.fine_tag.take();
    }
}

fn mapped(tags: &[String], map: &TagMap, part: &mut Part) -> Vec<String> {
    // A file that has the target tags already must not have its X taken for the source's X.
    if tags.iter().all(|tag| map.leads_to(tag)) && tags.iter().any(|tag| map.get(tag).is_none()) {
        return tags.to_vec();
    }
    let unknown = tags.iter().filter(|tag| map.get(tag).is_none() && !map.leads_to(tag));
    let unknown = listed(unknown.map(|tag| quoted(tag)));
    if !unknown.is_empty() {
        let message =
            format!("tags not in the map {} were kept as they are: {unknown}", map.name());
        part.warnings.push(Warning::in_file(&part.file, message));
    }
    tags.iter().map(|tag| map.get(tag).unwrap_or(tag).to_owned()).collect()
}

/// Joins spellings that differ in case or width alone, unless annotators tell them apart.
pub fn fold_case(corpus: &mut Corpus, warnings: &mut Vec<Warning>) -> Result<()> {
    for layer in Layer::ALL {
        let mut names = corpus.vocabulary[layer].names().to_vec();
        let mut spellings: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (at, name) in names.iter().enumerate() {
            spellings.entry(name.nfkc().collect::<String>().to_lowercase()).or_default().push(at);
        }
        let mut rivals: Vec<_> = spellings.into_values().filter(|it| it.len() > 1).collect();
        if rivals.is_empty() {
            continue;
        }
        rivals.sort();
        let uses = spelling_uses(corpus, layer, &rivals);
        let (mut folded, mut kept) = (Vec::new(), Vec::new());
        for group in rivals {
            let usual = group.iter().copied().rev().max_by_key(|&at| uses[at].count).unwrap_or(0);
            for at in group.into_iter().filter(|&at| at != usual) {
                let (rare, usual) = (quoted(&names[at]), names[usual].clone());
                if uses[at].agreed > uses[at].against_rival {
                    kept.push(format!("{rare} and {}", quoted(&usual)));
                } else {
                    folded.push(format!("{rare} as {}", quoted(&usual)));
                    names[at] = usual;
                }
            }
        }
        let outcomes = [
            (folded, "labels typed in another case were read as the same"),
            (kept, "labels that differ only in case were kept apart, as annotators agree on both"),
        ];
        for (pairs, outcome) in outcomes.into_iter().filter(|(pairs, _)| !pairs.is_empty()) {
            warnings.push(Warning::general(format!("{outcome}: {}", listed(pairs))));
        }
        corpus.vocabulary[layer] = LabelSet::default();
        rename(corpus.sentences.iter_mut(), layer, &names, &mut corpus.vocabulary[layer])
            .map_err(|error| ImportError::general(error.to_string()))?;
    }
    Ok(())
}

#[derive(Clone, Default)]
struct Uses {
    count: usize,
    /// Tokens on which the next annotator chose the same spelling, and another of the same label.
    agreed: usize,
    against_rival: usize,
}

fn spelling_uses(corpus: &Corpus, layer: Layer, rivals: &[Vec<usize>]) -> Vec<Uses> {
    let mut uses = vec![Uses::default(); corpus.vocabulary[layer].len()];
    let mut group_of = vec![None; uses.len()];
    for (nth, group) in rivals.iter().enumerate() {
        group.iter().for_each(|&at| group_of[at] = Some(nth));
    }
    for sentence in &corpus.sentences {
        for token in 0..sentence.len() {
            let mut last: Option<usize> = None;
            for label in sentence.annotations.iter().filter_map(|it| it.labels[token][layer]) {
                let at = label.index();
                uses[at].count += 1;
                match last.replace(at) {
                    Some(last) if last == at => uses[at].agreed += 1,
                    Some(last) if group_of[last] == group_of[at] => {
                        uses[at].against_rival += 1;
                        uses[last].against_rival += 1;
                    }
                    _ => {}
                }
            }
        }
    }
    uses
}
