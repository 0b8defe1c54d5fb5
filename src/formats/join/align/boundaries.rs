//! Finds the sentence boundaries that lie inside another annotator's sentence.
//!
//! Where two annotators cut a stretch of text differently, the first sentence of one is the opening
//! of the other's, and likewise at its end. Both ends are tried, since either may hold a typo.

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::control::{Cancelled, Control};
use crate::formats::part::draft::Draft;

/// So many letters in a row, some four words, do not recur by chance.
const CONVINCING_LETTERS: usize = 20;
/// Two copies of one text differ in fewer than one letter in this many.
const LETTERS_PER_TYPO: usize = 5;
/// Allowing for typos costs the square of the length, so longer sentences must match exactly.
const MAX_LETTERS_WITH_TYPOS: usize = 2000;
/// A short sentence such as “Yes.” stands in many places. Trying only some keeps the search
/// linear, and the other end of the stretch finds the rest.
const MAX_PLACES_OF_OPENING: usize = 32;
/// As [`MAX_PLACES_OF_OPENING`], for the longer sentence, which is seldom repeated.
const MAX_PLACES_OF_SENTENCE: usize = 4;

/// The [`Draft::text`] of two sentences in a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Boundary {
    pub before: u64,
    pub after: u64,
}

pub fn disputed(batches: &[&[Draft]], control: &Control) -> Result<FxHashSet<Boundary>, Cancelled> {
    let mut distinct = batches.to_vec();
    distinct.dedup_by(|a, b| a.iter().map(|it| it.text).eq(b.iter().map(|it| it.text)));
    let mut found = FxHashSet::default();
    if distinct.len() < 2 {
        return Ok(found);
    }
    let batches: Vec<Batch> = distinct.into_iter().map(Batch::new).collect();
    let uneven = uneven_texts(&batches);
    for direction in [Direction::Forward, Direction::Backward] {
        search(&batches, &uneven, direction, &mut found, control)?;
    }
    Ok(found)
}

struct Batch<'a> {
    drafts: &'a [Draft],
    counts: FxHashMap<u64, usize>,
}

impl<'a> Batch<'a> {
    fn new(drafts: &'a [Draft]) -> Self {
        let counts = drafts.iter().map(|draft| draft.text).counts_with_hasher(FxBuildHasher);
        Self { drafts, counts }
    }

    fn count(&self, text: u64) -> usize {
        self.counts.get(&text).copied().unwrap_or(0)
    }
}

/// The texts that some batch has more often than another.
fn uneven_texts(batches: &[Batch]) -> FxHashSet<u64> {
    let mut uneven = FxHashSet::default();
    for (earlier, later) in batches.iter().tuple_windows() {
        for (one, other) in [(earlier, later), (later, earlier)] {
            let differing = one.counts.iter().filter(|&(&text, &count)| other.count(text) != count);
            uneven.extend(differing.map(|(&text, _)| text));
        }
    }
    uneven
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

/// A sentence of a batch, from which the text is read on in one direction.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    batch: &'a Batch<'a>,
    index: usize,
    direction: Direction,
}

impl<'a> Cursor<'a> {
    fn draft(self) -> &'a Draft {
        &self.batch.drafts[self.index]
    }

    /// The next sentence of the same document.
    fn next(self) -> Option<Self> {
        let index = match self.direction {
            Direction::Forward => self.index + 1,
            Direction::Backward => self.index.checked_sub(1)?,
        };
        let document = &self.batch.drafts.get(index)?.sentence.document;
        if *document != self.draft().sentence.document {
            return None;
        }
        Some(Self { index, ..self })
    }

    fn turned(self) -> Self {
        let direction = match self.direction {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        };
        Self { direction, ..self }
    }

    /// In lower case, without spaces, and in the order of reading.
    fn letters(self) -> Vec<char> {
        let letters = self.draft().words.chars().filter(|letter| !matches!(letter, ' ' | '\t'));
        let mut letters: Vec<char> = letters.flat_map(char::to_lowercase).collect();
        if self.direction == Direction::Backward {
            letters.reverse();
        }
        letters
    }

    fn boundary_with(self, next: Self) -> Boundary {
        let (own, next) = (self.draft().text, next.draft().text);
        match self.direction {
            Direction::Forward => Boundary { before: own, after: next },
            Direction::Backward => Boundary { before: next, after: own },
        }
    }

    fn is_commoner_here_than_in(self, other: &Batch) -> bool {
        self.batch.count(self.draft().text) > other.count(self.draft().text)
    }
}

/// A hash that grows letter by letter, so that every opening of a sentence can be looked up.
fn extend_hash(hash: u64, letter: char) -> u64 {
    const FNV_PRIME: u64 = 0x100_0000_01b3;
    (hash ^ u64::from(letter)).wrapping_mul(FNV_PRIME)
}

fn search(
    batches: &[Batch],
    uneven: &FxHashSet<u64>,
    direction: Direction,
    found: &mut FxHashSet<Boundary>,
    control: &Control,
) -> Result<(), Cancelled> {
    // By the hash of a sentence with the first letter of the next.
    let mut openings = FxHashMap::<u64, Vec<Cursor>>::default();
    let mut sentences = FxHashMap::<u64, Vec<Cursor>>::default();
    let mut seen = FxHashSet::default();
    for batch in batches {
        control.check()?;
        for cursor in (0..batch.drafts.len()).map(|index| Cursor { batch, index, direction }) {
            let (text, next) = (cursor.draft().text, cursor.next());
            if !seen.insert((text, next.map(|next| next.draft().text))) {
                continue;
            }
            // One token, such as the number of an item, is too easily made of two others.
            if uneven.contains(&text) && cursor.draft().token_count() > 1 {
                sentences.entry(text).or_default().push(cursor);
            }
            if let Some(next) = next
                && (uneven.contains(&text) || uneven.contains(&next.draft().text))
            {
                let letters = cursor.letters().into_iter().chain(next.letters().first().copied());
                openings.entry(letters.fold(0, extend_hash)).or_default().push(cursor);
            }
        }
    }
    for places in sentences.values() {
        control.check()?;
        let mut hash = 0;
        for letter in places[0].letters() {
            hash = extend_hash(hash, letter);
            for &short in openings.get(&hash).into_iter().flatten().take(MAX_PLACES_OF_OPENING) {
                for &long in places.iter().take(MAX_PLACES_OF_SENTENCE) {
                    if neither_has_the_others(short, long) {
                        found.extend(boundaries_from(short, long));
                    }
                }
            }
        }
    }
    Ok(())
}

/// A text may well hold two sentences apart in one place and as one in another. That is no dispute
/// if either annotator has both.
fn neither_has_the_others(short: Cursor, long: Cursor) -> bool {
    let mut pieces = [Some(short), short.next()].into_iter().flatten();
    long.is_commoner_here_than_in(short.batch)
        && pieces.any(|piece| piece.is_commoner_here_than_in(long.batch))
}

/// Reads both annotators' text on, from a sentence that opens a longer one, until they end a
/// sentence in the same place or their texts part. Returns the boundaries that only one has.
fn boundaries_from(short: Cursor, long: Cursor) -> Vec<Boundary> {
    let (mut behind, mut ahead) = (short, long);
    let opening = short.letters();
    let Some(mut lead) = long.letters().strip_prefix(&opening[..]).map(<[char]>::to_vec) else {
        return Vec::new();
    };
    let (mut crossed, mut confirmed, mut matched) = (Vec::new(), 0, opening.len());
    while !lead.is_empty()
        && let Some(next) = behind.next()
    {
        let letters = next.letters();
        let overtakes = letters.len() > lead.len();
        let (shorter, longer) = if overtakes { (&lead, &letters) } else { (&letters, &lead) };
        let Some(length) = length_as_opening(shorter, longer) else { break };
        crossed.push(behind.boundary_with(next));
        matched += shorter.len();
        if shorter.len() >= CONVINCING_LETTERS {
            confirmed = crossed.len();
        }
        lead = longer[length..].to_vec();
        (behind, ahead) = if overtakes { (ahead, next) } else { (next, ahead) };
    }
    let ends_alike = lead.len() * LETTERS_PER_TYPO < matched - opening.len();
    let is_in_its_place =
        || goes_on_alike(behind, ahead) || goes_on_alike(short.turned(), long.turned());
    if !ends_alike || (matched < CONVINCING_LETTERS && !is_in_its_place()) {
        crossed.truncate(confirmed);
    }
    crossed
}

fn goes_on_alike(one: Cursor, other: Cursor) -> bool {
    match (one.next(), other.next()) {
        (Some(one), Some(other)) => one.letters().iter().zip(&other.letters()).all(|(a, b)| a == b),
        (None, None) => true,
        _ => false,
    }
}

/// How many letters at the start of `longer` are `shorter`, but for typos.
fn length_as_opening(shorter: &[char], longer: &[char]) -> Option<usize> {
    if longer.starts_with(shorter) {
        return Some(shorter.len());
    }
    if shorter.len() > MAX_LETTERS_WITH_TYPOS {
        return None;
    }
    let allowed = shorter.len() / LETTERS_PER_TYPO;
    let longer = &longer[..longer.len().min(shorter.len() + allowed)];
    // The edit distance from what has been read of `shorter` to each opening of `longer`.
    let mut distances: Vec<usize> = (0..=longer.len()).collect();
    for letter in shorter {
        let mut diagonal = distances[0];
        distances[0] += 1;
        for (at, other) in longer.iter().enumerate() {
            let replaced = diagonal + usize::from(letter != other);
            diagonal = distances[at + 1];
            distances[at + 1] = replaced.min(diagonal + 1).min(distances[at] + 1);
        }
        if distances.iter().all(|&distance| distance > allowed) {
            return None;
        }
    }
    (0..distances.len()).rev().min_by_key(|&length| distances[length])
}
