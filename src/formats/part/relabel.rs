//! Renaming labels: into a common vocabulary, through a tag map, and to join their spellings.

use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use unicode_normalization::UnicodeNormalization;

use super::Part;
use super::map_tags::{map_labels_of_texts, mapped_tags};
use crate::corpus::{
    Corpus, Label, LabelSet, Layer, LayerId, LayerKind, Layers, Sentence, Span, TokenLabels,
};
use crate::formats::base::error::{ImportError, Result, Warning, quoted};
use crate::formats::base::tag_map::TagMap;
use crate::formats::base::words::without_zero_fraction;
use crate::words::listed;

/// Gives label n the name `names[n]` in `into`, which gains only the labels that occur. `renamed`
/// remembers what each label has become.
fn rename(
    sentence: &mut Sentence,
    layer: LayerId,
    names: &[impl AsRef<str>],
    renamed: &mut [Option<Label>],
    into: &mut Layer,
) -> std::result::Result<(), crate::corpus::TooManyLabels> {
    let mut rename_one = |label: &mut Label| {
        let at = label.index();
        *label = match renamed[at] {
            Some(known) => known,
            None => *renamed[at].insert(into.intern(names[at].as_ref())?),
        };
        Ok(())
    };
    for labels in sentence.all_labels_mut() {
        for label in labels.labels_mut(layer) {
            rename_one(label)?;
        }
        if let Some(column) = labels.spans_mut(layer) {
            column.try_relabel(&mut rename_one)?;
        }
    }
    let remarks = sentence.remarks.iter_mut().filter(|remark| remark.layer == layer);
    remarks.flat_map(|remark| &mut remark.acceptable).try_for_each(rename_one)
}

/// Moves the part's labels into `layers`. Its tags and its labels on texts go by way of `map`.
pub fn adopt(part: &mut Part, layers: &mut Layers, map: Option<&TagMap>) -> Result<()> {
    if let Some(map) = map {
        map_labels_of_texts(part, map);
    }
    let own = std::mem::take(&mut part.layers);
    let tags = if own[LayerId::TAG].labels.is_empty() { LayerId::XPOS } else { LayerId::TAG };
    let (mut moves, mut names) = (Vec::new(), vec![Vec::new(); own.ids().count()]);
    for layer in own.ids().filter(|&layer| is_used(&own[layer])) {
        names[layer.index()] = match map {
            Some(map) if layer == tags => mapped_tags(part, layer, own[layer].labels.names(), map),
            _ => own[layer].labels.names().to_vec(),
        };
        let shared = layers.find_or_add(&own[layer].name, own[layer].kind);
        let shared = shared.map_err(|error| ImportError::in_file(&part.file, error.to_string()))?;
        if layers[shared].kind == LayerKind::Attribute {
            layers[shared].attribute_of.clone_from(&own[layer].attribute_of);
        }
        moves.push((layer, shared));
    }
    // All layers are renamed in one pass, since reaching a sentence's labels costs more than changing them.
    let mut renamed: Vec<Vec<Option<Label>>> =
        names.iter().map(|names| vec![None; names.len()]).collect();
    for draft in &mut part.drafts {
        for &(layer, shared) in &moves {
            let (names, renamed) = (&names[layer.index()], &mut renamed[layer.index()]);
            rename(&mut draft.sentence, layer, names, renamed, &mut layers[shared])
                .map_err(|error| ImportError::in_file(&part.file, error.to_string()))?;
        }
    }
    if moves.iter().any(|(own, shared)| own != shared) {
        move_layers(part, &moves);
    }
    Ok(())
}

/// A layer of spans counts without any label too, since having no spans is a vote.
fn is_used(layer: &Layer) -> bool {
    !layer.labels.is_empty() || layer.kind == LayerKind::Span
}

pub fn make_fine_tags_tags(part: &mut Part) {
    part.layers[LayerId::TAG].labels = std::mem::take(&mut part.layers[LayerId::XPOS].labels);
    let mut moves = vec![(LayerId::XPOS, LayerId::TAG)];
    let stays = |&it: &LayerId| it != LayerId::TAG && is_used(&part.layers[it]);
    moves.extend(part.layers.ids().filter(stays).map(|it| (it, it)));
    move_layers(part, &moves);
}

fn move_layers(part: &mut Part, moves: &[(LayerId, LayerId)]) {
    for labels in part.drafts.iter_mut().flat_map(|draft| draft.sentence.all_labels_mut()) {
        *labels = TokenLabels::with_layers_moved(labels, moves.iter().copied());
    }
}

/// Joins `1.0` with `1`, and spellings that differ in case or width alone unless annotators tell
/// those apart.
pub fn fold_case(corpus: &mut Corpus, warnings: &mut Vec<Warning>) -> Result<()> {
    for layer in corpus.layers.ids() {
        // The case of a lemma is the annotator's choice.
        if !corpus.layers[layer].kind.has_closed_label_set() {
            continue;
        }
        join_numbers(corpus, layer, warnings)?;
        let mut names = corpus.labels(layer).names().to_vec();
        let plain = names.iter().map(|name| name.nfkc().collect::<String>().to_lowercase());
        let spellings = plain.zip(0..).into_group_map_with_hasher(FxBuildHasher);
        let rivals = spellings.into_values().filter(|it| it.len() > 1).sorted().collect_vec();
        if rivals.is_empty() {
            continue;
        }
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
        rename_in_corpus(corpus, layer, &names)?;
    }
    Ok(())
}

/// A tagset that always writes `1.0` keeps its spelling.
fn join_numbers(corpus: &mut Corpus, layer: LayerId, warnings: &mut Vec<Warning>) -> Result<()> {
    let names = corpus.labels(layer).names();
    let numbers: Vec<String> = names.iter().map(|it| without_zero_fraction(it).into()).collect();
    if numbers.iter().all_unique() {
        return Ok(());
    }
    let changed = names.iter().zip(&numbers).filter(|(name, number)| name != number);
    let pairs = changed.map(|(name, number)| format!("{} as {}", quoted(name), quoted(number)));
    let pairs = listed(pairs.sorted_unstable());
    let note =
        Warning::general(format!("numbers written in two ways were read as the same: {pairs}"));
    // Every question of a table tends to have the same scale.
    if !warnings.contains(&note) {
        warnings.push(note);
    }
    rename_in_corpus(corpus, layer, &numbers)
}

pub fn drop_unused_labels(corpus: &mut Corpus, layer: LayerId) -> Result<()> {
    let names = corpus.labels(layer).names().to_vec();
    rename_in_corpus(corpus, layer, &names)
}

fn rename_in_corpus(corpus: &mut Corpus, layer: LayerId, names: &[String]) -> Result<()> {
    corpus.layers[layer].labels = LabelSet::default();
    let mut renamed = vec![None; names.len()];
    for sentence in &mut corpus.sentences {
        rename(sentence, layer, names, &mut renamed, &mut corpus.layers[layer])?;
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

fn spelling_uses(corpus: &Corpus, layer: LayerId, rivals: &[Vec<usize>]) -> Vec<Uses> {
    let mut uses = vec![Uses::default(); corpus.labels(layer).len()];
    let mut group_of = vec![None; uses.len()];
    for (nth, group) in rivals.iter().enumerate() {
        group.iter().for_each(|&at| group_of[at] = Some(nth));
    }
    let mut count_at_one_place = |labels: &mut dyn Iterator<Item = Label>| {
        let mut last: Option<usize> = None;
        for label in labels {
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
    };
    for sentence in &corpus.sentences {
        for token in 0..sentence.rows_in_use() {
            count_at_one_place(&mut sentence.labels_given(token, layer).flatten());
        }
        let mut spans: Vec<&Span> =
            sentence.span_columns(layer).flat_map(|(_, column)| column.spans()).collect();
        spans.sort_by_key(|span| span.tokens);
        for alike in spans.chunk_by(|a, b| a.tokens == b.tokens) {
            count_at_one_place(&mut alike.iter().map(|span| span.label));
        }
    }
    uses
}
