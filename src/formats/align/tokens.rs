//! Two versions of one sentence made into one, also where they are split differently.

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::corpus::{Annotation, MAX_SENTENCE_TOKENS, Sentence, Tokenisation};
use crate::formats::part::{Draft, letters};

/// Adds the annotations of `new`, which has one tokenisation, to `old`.
/// Hands `new` back if all the versions together would be too long for a sentence.
pub fn merge(old: &mut Draft, mut new: Draft) -> Option<Draft> {
    if !old.sentence.tokenisations.is_empty() || old.words != new.words {
        old.unpack();
        new.unpack();
        let shared = shared_tokens(&old.sentence, &new.sentence.forms);
        if old.sentence.len() + shared.iter().filter(|it| it.is_none()).count()
            > MAX_SENTENCE_TOKENS
        {
            return Some(new);
        }
        add_version(&mut old.sentence, &mut new.sentence, &shared);
    } else if old.lines.is_none() {
        old.lines = new.lines;
    }
    let (old, new) = (&mut old.sentence, new.sentence);
    old.id = old.id.take().or(new.id);
    old.annotations.reserve_exact(new.annotations.len());
    old.annotations.extend(new.annotations);
    old.annotations.sort_by_key(|annotation| annotation.annotator);
    None
}

fn add_version(old: &mut Sentence, new: &mut Sentence, shared: &[Option<usize>]) {
    let version = |sentence: &Sentence| Tokenisation {
        annotators: sentence.annotations.iter().map(|it| it.annotator).collect(),
        tokens: (0..sentence.len() as u16).collect(),
        source: sentence.source.clone(),
    };
    if old.tokenisations.is_empty() {
        old.tokenisations.push(version(old));
    }
    let mut added = version(new);
    // A run of new tokens goes just before the next shared one, after the old tokens it rivals.
    let (mut forms, mut old_places, mut new_places) = (Vec::new(), Vec::new(), Vec::new());
    let anchors = shared.iter().enumerate().filter_map(|(new, &old)| Some((old?, new)));
    for (old_at, new_at) in anchors.chain([(old.len(), new.len())]) {
        for (source, places, end) in
            [(&*old, &mut old_places, old_at), (new, &mut new_places, new_at)]
        {
            for form in &source.forms[places.len()..end] {
                places.push(forms.len() as u16);
                forms.push(form.clone());
            }
        }
        if let Some(form) = old.forms.get(old_at) {
            old_places.push(forms.len() as u16);
            new_places.push(forms.len() as u16);
            forms.push(form.clone());
        }
    }
    old.annotations.iter_mut().for_each(|it| spread(it, &old_places, forms.len()));
    new.annotations.iter_mut().for_each(|it| spread(it, &new_places, forms.len()));
    for token in old.tokenisations.iter_mut().flat_map(|version| &mut version.tokens) {
        *token = old_places[usize::from(*token)];
    }
    old.forms = forms;
    added.tokens = new_places;
    match old.tokenisations.iter_mut().find(|version| version.tokens == added.tokens) {
        Some(same) => same.annotators.extend(added.annotators),
        None => old.tokenisations.push(added),
    }
}

fn spread(annotation: &mut Annotation, places: &[u16], length: usize) {
    annotation.labels =
        annotation.labels.with_tokens_moved(length, |token| Some(places[token].into()));
}

/// For each of `forms`, the token of `old` that it is; ascending.
fn shared_tokens(old: &Sentence, forms: &[CompactString]) -> Vec<Option<usize>> {
    let mut versions: Vec<Vec<usize>> = old
        .tokenisations
        .iter()
        .map(|it| it.tokens.iter().map(|&at| at.into()).collect())
        .collect();
    if versions.is_empty() {
        versions.push((0..old.len()).collect());
    }
    let mut shared = vec![None; forms.len()];
    for tokens in versions {
        let theirs: Vec<_> = tokens.iter().map(|&at| old.forms[at].clone()).collect();
        if theirs == forms {
            return tokens.into_iter().map(Some).collect();
        }
        for (their, own) in equal_tokens(&theirs, forms) {
            shared[own].get_or_insert(tokens[their]);
        }
    }
    let mut last = None;
    for token in &mut shared {
        *token = token.filter(|&at| Some(at) > last);
        last = token.or(last);
    }
    shared
}

/// In one text, tokens are the same if they cover the same characters. Else a diff decides.
fn equal_tokens(a: &[CompactString], b: &[CompactString]) -> Vec<(usize, usize)> {
    if letters(&a.concat()).eq(letters(&b.concat())) {
        let starts: FxHashMap<_, _> = offsets(a).zip(0..).collect();
        let pairs = offsets(b).zip(0..).filter_map(|(start, at)| Some((*starts.get(&start)?, at)));
        return pairs.filter(|&(in_a, in_b)| a[in_a] == b[in_b]).collect();
    }
    let runs = capture_diff_slices(Algorithm::Myers, a, b).into_iter().filter_map(|op| match op {
        DiffOp::Equal { old_index, new_index, len } => {
            Some((old_index..).zip(new_index..).take(len))
        }
        _ => None,
    });
    runs.flatten().collect()
}

fn offsets(forms: &[CompactString]) -> impl Iterator<Item = usize> {
    forms.iter().scan(0, |end, form| {
        let length = letters(form).count();
        Some(std::mem::replace(end, *end + length))
    })
}
