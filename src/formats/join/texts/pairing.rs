//! Which copies are the same text. Offsets mean nothing in any other text, so texts with spans are
//! paired only if equal to the byte. Ids tell a text's repeats apart, and stand in for a missing one.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::work::{SharedText, TextWork, has_spans};
use crate::corpus::AnnotatorId;
use crate::formats::base::error::Warning;
use crate::formats::base::purpose::Purpose;
use crate::formats::base::warnings::times;

/// Places in the list of all work, in ascending order.
type Copies = Vec<usize>;

/// The texts in the order in which they first come.
pub fn pair(
    mut work: Vec<TextWork>,
    purpose: Purpose,
    names: &[String],
    warnings: &mut Vec<Warning>,
) -> Vec<SharedText> {
    // “Later” must not depend on the order in which the files were given.
    work.sort_by(|a, b| (&a.file, a.place).cmp(&(&b.file, b.place)));
    fill_in_missing_texts(&mut work);
    warnings.extend(super::near_misses::join_versions(&mut work));
    let by_text = grouped(0..work.len(), |at| match work[at].content().text.as_str() {
        "" => ("", work[at].key()),
        text => (text, (None, None)),
    });
    let are_ids_shared = are_ids_shared(&work, &by_text);
    let mut all_copies = Vec::with_capacity(by_text.len());
    for copies in by_text {
        let mut repeats = repeats_of_text(&work, copies, are_ids_shared);
        if purpose == Purpose::Adjudication {
            join_second_attempts(&work, &mut repeats);
        }
        all_copies.append(&mut repeats);
    }
    all_copies.sort_by_cached_key(|copies| copies.iter().map(|&at| work[at].place).min());

    let mut work: Vec<Option<TextWork>> = work.into_iter().map(Some).collect();
    let mut second_attempts = SecondAttempts::default();
    let shared_text = |copies: Copies| {
        let mut taken = Vec::with_capacity(copies.len());
        taken.extend(copies.into_iter().filter_map(|at| work[at].take()));
        second_attempts.keep_the_later(taken, names)
    };
    let texts = all_copies.into_iter().map(shared_text).collect();
    warnings.extend(second_attempts.warning());
    texts
}

/// In the order in which the keys first come.
fn grouped<Key: Hash + Eq>(
    places: impl IntoIterator<Item = usize>,
    mut key: impl FnMut(usize) -> Key,
) -> Vec<Copies> {
    let (mut groups, mut numbers) = (Vec::<Copies>::new(), FxHashMap::default());
    for place in places {
        let number = *numbers.entry(key(place)).or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(place);
    }
    groups
}

/// A copy that has only an id gets the text that others have under that id, if there is just one.
fn fill_in_missing_texts(work: &mut [TextWork]) {
    let lacks_text = |own: &TextWork| own.content().text.is_empty();
    if !work.iter().any(lacks_text) {
        return;
    }
    let mut texts: FxHashMap<_, Option<&str>> = FxHashMap::default();
    for own in work.iter().filter(|own| !lacks_text(own)) {
        let text = Some(own.content().text.as_str());
        let known = texts.entry(own.key()).or_insert(text);
        if *known != text {
            *known = None;
        }
    }
    let without_text = work.iter().enumerate().filter(|(_, own)| lacks_text(own));
    let found: Vec<(usize, String)> = without_text
        .filter_map(|(at, own)| Some((at, (*texts.get(&own.key())?)?.to_owned())))
        .collect();
    for (at, text) in found {
        work[at].draft.content.text = text;
    }
}

/// Whether annotators mostly have the same ids for a text. In projects of their own they do not.
fn are_ids_shared(work: &[TextWork], by_text: &[Copies]) -> bool {
    let (mut compared, mut alike) = (0, 0);
    for copies in by_text {
        let first = &work[copies[0]];
        let mut others = copies
            .iter()
            .map(|&at| &work[at])
            .filter(|own| own.annotator() != first.annotator())
            .peekable();
        if others.peek().is_some() {
            compared += 1;
            alike += usize::from(others.any(|own| own.key() == first.key()));
        }
    }
    alike * 2 > compared
}

/// Shares out the copies of one text among the times that the text comes in the corpus.
fn repeats_of_text(work: &[TextWork], copies: Copies, are_ids_shared: bool) -> Vec<Copies> {
    let first = &work[copies[0]];
    if first.has_key() && copies.iter().all(|&at| work[at].key() == first.key()) {
        return vec![copies];
    }
    // Without ids, an annotator's nth copy goes with everyone else's nth.
    let mut counts: FxHashMap<AnnotatorId, usize> = FxHashMap::default();
    let by_key = grouped(copies, |at| {
        let own = &work[at];
        if own.has_key() {
            return (own.key(), (!are_ids_shared).then_some(own.annotator()), 0);
        }
        let count = counts.entry(own.annotator()).or_default();
        *count += 1;
        (own.key(), None, *count)
    });
    let mut repeats: Vec<Copies> = Vec::new();
    // No repeat before this one has room for the annotator, which keeps a much repeated text quick.
    let mut first_with_room: FxHashMap<AnnotatorId, usize> = FxHashMap::default();
    for copies in by_key {
        let start = first_with_room.entry(work[copies[0]].annotator()).or_default();
        let has_room = |&at: &usize| may_be_one_text(work, &repeats[at], &copies, are_ids_shared);
        let found = (*start..repeats.len()).find(has_room).unwrap_or(repeats.len());
        *start = found + 1;
        match repeats.get_mut(found) {
            Some(repeat) => {
                repeat.extend(copies);
                repeat.sort_unstable();
            }
            None => repeats.push(copies),
        }
    }
    repeats
}

fn may_be_one_text(
    work: &[TextWork],
    some: &Copies,
    others: &Copies,
    are_ids_shared: bool,
) -> bool {
    let are_told_apart_by_ids =
        are_ids_shared && work[some[0]].has_key() && work[others[0]].has_key();
    if are_told_apart_by_ids && some.len() > 1 && others.len() > 1 {
        return false;
    }
    let clashes = |one: &TextWork, other: &TextWork| {
        one.annotator() == other.annotator() || are_told_apart_by_ids && one.file == other.file
    };
    !some.iter().any(|&one| others.iter().any(|&other| clashes(&work[one], &work[other])))
}

/// Without an id, a text that only one of its annotators has again is their second attempt at it.
fn join_second_attempts(work: &[TextWork], repeats: &mut Vec<Copies>) {
    let Some(shared) = repeats.iter().rposition(|copies| copies.len() > 1) else { return };
    let annotators: FxHashSet<AnnotatorId> =
        repeats[shared].iter().map(|&at| work[at].annotator()).collect();
    let is_second_attempt = |copies: &mut Copies| {
        !work[copies[0]].has_key() && annotators.contains(&work[copies[0]].annotator())
    };
    let attempts: Copies = repeats.extract_if(shared + 1.., is_second_attempt).flatten().collect();
    repeats[shared].extend(attempts);
    repeats[shared].sort_unstable();
}

#[derive(Default)]
struct SecondAttempts {
    first: Option<Warning>,
    count: usize,
}

impl SecondAttempts {
    /// Layer by layer, since an annotator may hand in each layer on its own.
    fn keep_the_later(&mut self, mut copies: Vec<TextWork>, names: &[String]) -> SharedText {
        copies.sort_by_key(TextWork::annotator);
        copies.dedup_by(|later, earlier| {
            if later.annotator() != earlier.annotator() {
                return false;
            }
            let layers = &mut earlier.draft.content.layers;
            let count_before = layers.len();
            layers.retain(|old| {
                !later
                    .content()
                    .layers
                    .iter()
                    .any(|new| new.name == old.name && has_spans(new) == has_spans(old))
            });
            if layers.len() < count_before {
                self.count += 1;
                let name = &names[later.annotator().index()];
                self.first.get_or_insert_with(|| {
                    later.warning(format!(
                        "{name} has labelled this text before, and only the later labels count"
                    ))
                });
            }
            layers.append(&mut later.draft.content.layers);
            true
        });
        copies
    }

    fn warning(self) -> Option<Warning> {
        let mut warning = self.first?;
        warning.message += &times(self.count);
        Some(warning)
    }
}
