//! What people should know about a corpus before they trust a figure computed from it.

use super::error::{Setting, Warning, quoted};
use crate::corpus::{Annotation, Corpus, Sentence, tree};
use crate::words::{count, listed};

pub fn check(corpus: &Corpus) -> Vec<Warning> {
    let mut messages = Vec::new();
    left_out(corpus, &mut messages);
    tree_faults(corpus, &mut messages);
    let mut warnings: Vec<_> = messages.into_iter().map(Warning::general).collect();
    warnings.extend(other_tagsets(corpus));
    warnings.extend(slips(corpus));
    warnings
}

/// "2 sentences (4, 17)", or nothing if no sentence passes the test.
fn sentences_where(corpus: &Corpus, test: impl Fn(&Sentence) -> bool) -> Option<String> {
    let numbers: Vec<_> =
        (1usize..).zip(&corpus.sentences).filter(|(_, it)| test(it)).map(|(n, _)| n).collect();
    let shown = listed(numbers.iter().map(usize::to_string));
    (!numbers.is_empty()).then(|| format!("{} (no. {shown})", count(numbers.len(), "sentence")))
}

fn left_out(corpus: &Corpus, messages: &mut Vec<String>) {
    if let Some(which) = sentences_where(corpus, |it| it.annotations.len() < 2) {
        messages.push(format!("left out of agreement for lack of a second annotator: {which}"));
    }
    let partly = |it: &Sentence| (2..corpus.annotators.len()).contains(&it.annotations.len());
    if let Some(which) = sentences_where(corpus, partly) {
        messages.push(format!("compared among only some of the annotators: {which}"));
    }
    if let Some(which) = sentences_where(corpus, |it| !it.tokenisations.is_empty()) {
        let split = corpus.sentences.iter().filter(|it| !it.tokenisations.is_empty());
        let lone = split.flat_map(|it| {
            let owners =
                move |at| it.annotations.iter().filter(move |a| it.has_token(a.annotator, at));
            (0..it.len()).filter(move |&at| owners(at).count() < 2)
        });
        messages.push(format!(
            "tokens are split or spelled differently in {which}; left out of agreement: {}",
            count(lone.count(), "token")
        ));
    }
    let mut shares = vec![false; corpus.annotators.len()];
    for sentence in corpus.sentences.iter().filter(|it| it.annotations.len() > 1) {
        sentence.annotations.iter().for_each(|it| shares[it.annotator.index()] = true);
    }
    let alone = corpus.annotators.iter().zip(shares).filter(|(_, shares)| !shares);
    let alone = listed(alone.map(|(name, _)| name));
    if !alone.is_empty() {
        messages.push(format!("no other annotator has any sentence of {alone}"));
    }
}

fn tree_faults(corpus: &Corpus, messages: &mut Vec<String>) {
    type Fault = fn(&Sentence, &Annotation) -> bool;
    let faults: [(&str, Fault); 3] = [
        ("a cycle", |_, it| !tree::cycles(it.labels.heads()).is_empty()),
        ("several roots", |_, it| tree::roots(it.labels.heads()).len() > 1),
        ("tokens without a head, which are left out of agreement,", |sentence, it| {
            (0..sentence.len())
                .any(|at| it.labels.head(at).is_none() && sentence.has_token(it.annotator, at))
        }),
    ];
    for (fault, has) in faults {
        let is_faulty = |sentence: &Sentence| {
            sentence.annotations.iter().any(|it| it.labels.has_heads() && has(sentence, it))
        };
        if let Some(which) = sentences_where(corpus, is_faulty) {
            messages.push(format!("a tree has {fault} in {which}"));
        }
    }
}

/// `NOUN.` and `NOUN?` may be slips or may be meant, so they are only pointed out.
fn slips(corpus: &Corpus) -> Option<Warning> {
    let closed =
        corpus.layers.ids().filter(|&layer| corpus.layers[layer].kind.has_closed_label_set());
    let slips = closed.map(|layer| corpus.labels(layer)).flat_map(|set| {
        set.names().iter().filter(move |name| {
            let bare = name.trim_end_matches(['.', ',', ';', '?']);
            bare != *name && bare.len() > 1 && set.get(bare).is_some()
        })
    });
    let slips = listed(slips.map(|name| quoted(name)));
    if slips.is_empty() {
        return None;
    }
    Some(Warning::general(format!(
        "counted as labels of their own, though they look mistyped: {slips}"
    )))
}

/// Annotators who hardly ever use the same tag were given different tasks, or are no annotators.
fn other_tagsets(corpus: &Corpus) -> Option<Warning> {
    let layer = corpus.tag_layer()?;
    let (mut compared, mut agreed) = (vec![0; corpus.annotators.len()], Vec::new());
    agreed.clone_from(&compared);
    for sentence in &corpus.sentences {
        let all = &sentence.annotations;
        for own in all {
            for (at, tag) in own.labels.labels(layer).enumerate() {
                let Some(tag) = tag else { continue };
                let others = all.iter().filter(|other| other.annotator != own.annotator);
                let mut tags = others.filter_map(|other| other.labels.label(at, layer)).peekable();
                compared[own.annotator.index()] += usize::from(tags.peek().is_some());
                agreed[own.annotator.index()] += usize::from(tags.any(|other| other == tag));
            }
        }
    }
    let apart =
        (0..compared.len()).filter(|&at| compared[at] >= 4 && agreed[at] * 5 < compared[at]);
    let apart = listed(apart.map(|at| &corpus.annotators[at]));
    if apart.is_empty() {
        return None;
    }
    let message = format!(
        "the tags of {apart} hardly ever match anyone else's, so they may be another tagset, or no annotator's column"
    );
    Some(Warning::general(message).with_remedy(Setting::TagMap).with_remedy(Setting::Columns))
}
