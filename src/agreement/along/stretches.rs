//! Stretches of the corpus that have more of some disagreement than chance would put there.

use std::ops::{Range, RangeInclusive};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::comparisons::{Comparisons, Counts, FEWEST_DISAGREEMENTS, ItemId, Observation, Subject};
use super::scan::{Draw, densest_window, ln_chance, sample_of, with_stragglers};
use crate::agreement::scheme::Scheme;
use crate::agreement::votes::{Category, Votes};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId, SentenceId};

/// The most that the chance of any claim about a layer may be, if its sentences are in random order.
const CHANCE_OF_FALSE_CLAIM: f64 = 0.01;
/// A large corpus makes differences certain that are too small to be worth a look.
const LEAST_RATIO_OF_RATES: f64 = 1.5;
/// Each cell takes a pass over the uses of its labels, so only the largest are scanned.
const MOST_CELLS_SCANNED: usize = 300;
const MOST_STRETCHES_PER_SUBJECT: usize = 3;
/// A label that is agreed on more seldom than this is one annotator's habit, and no feature of the text.
const LEAST_AGREED_SHARE_OF_SHARED_LABEL: f64 = 0.1;

#[derive(Debug, Clone, PartialEq)]
pub struct Stretch {
    pub subject: Subject,
    pub sentences: RangeInclusive<SentenceId>,
    pub inside: Counts,
    pub outside: Counts,
    /// The cell that has most of the disagreements inside, if one does.
    pub main_cell: Option<(Category, Category)>,
    /// An upper bound on the chance of such a stretch, allowing for all that were tried.
    pub chance: f64,
    /// Ranks stretches whose chance is too small for a float.
    ln_chance: f64,
}

/// How agreement on one layer runs along the corpus.
#[derive(Debug)]
pub struct Course {
    pub title: String,
    pub comparisons: Comparisons,
    /// The clearest first. None is only another's disagreements over again.
    pub stretches: Vec<Stretch>,
}

impl Course {
    pub fn of_scheme(
        corpus: &Corpus,
        scheme: &Scheme,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        Self::of_votes(corpus, scheme, &Votes::collect(corpus, scheme), control)
    }

    pub fn of_votes(
        corpus: &Corpus,
        scheme: &Scheme,
        votes: &Votes,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        Self::of(
            scheme.title(corpus),
            Comparisons::of_votes(corpus, scheme.layer(), votes),
            control,
        )
    }

    pub fn of_spans(corpus: &Corpus, layer: LayerId, control: &Control) -> Result<Self, Cancelled> {
        Self::of(
            &corpus.layers[layer].title,
            Comparisons::of_spans(corpus, layer, control)?,
            control,
        )
    }

    fn of(title: &str, comparisons: Comparisons, control: &Control) -> Result<Self, Cancelled> {
        let cells = comparisons.cells().into_iter().take(MOST_CELLS_SCANNED);
        let cells = cells.filter(|&(_, size)| size >= FEWEST_DISAGREEMENTS).map(|(cell, _)| cell);
        // Of equally clear stretches, the one with the narrower subject says more, and comes first.
        let subjects: Vec<Subject> =
            comparisons.disputed_words().chain(cells).chain([Subject::AllLabels]).collect();
        let scan = |&subject: &Subject| {
            control.check()?;
            Ok(stretches_of(&comparisons, subject, subjects.len()))
        };
        let found: Result<Vec<_>, Cancelled> = subjects.par_iter().map(scan).collect();
        let stretches = without_repeats(&comparisons, found?.concat(), control)?;
        Ok(Self { title: title.to_owned(), comparisons, stretches })
    }
}

/// Sentences are the unit, since one hard sentence has several disagreements without any change of
/// habit. Only those count that have the subject's word or labels, and a sentence is marked if it
/// has more of the disagreement than the corpus has on average.
fn stretches_of(comparisons: &Comparisons, subject: Subject, subject_count: usize) -> Vec<Stretch> {
    let observations = comparisons.observations(subject);
    let all = Counts::of(&observations);
    let (mut sentences, mut marked) = (Vec::new(), Vec::new());
    for own in
        observations.chunk_by(|a, b| comparisons.sentence_of(a) == comparisons.sentence_of(b))
    {
        if Counts::of(own).rate() > all.rate() {
            marked.push(sentences.len());
        }
        sentences.push(comparisons.sentence_of(&own[0]));
    }
    let windows = sentences.len() as f64 * (sentences.len() + 1) as f64 / 2.0;
    let ln_tries = (windows * subject_count as f64).ln();

    let mut rest = Draw { size: sentences.len(), marked: marked.len() };
    let mut unsearched: Vec<&[usize]> = vec![&marked];
    let (mut stretches, mut ln_chance) = (Vec::new(), f64::NEG_INFINITY);
    for _ in 0..MOST_STRETCHES_PER_SUBJECT {
        let Some((ln_by_sentences, index, window)) = clearest_window(&unsearched, rest) else {
            break;
        };
        // A later stretch is tested with the earlier ones taken out, so it is no surer than they are.
        ln_chance = ln_chance.max(ln_by_sentences + ln_tries);
        if ln_chance > CHANCE_OF_FALSE_CLAIM.ln() {
            break;
        }
        let run = unsearched.remove(index);
        unsearched.extend([&run[..window.start], &run[window.end..]]);
        rest = rest.without(sample_of(run, &window));

        let range = sentences[run[window.start]]..=sentences[run[window.end - 1]];
        let inside = Counts::of(comparisons.within(&observations, &range));
        let outside = all.without(inside);
        // Long sentences are marked more often, which the rate per item sees through.
        if stands_out(inside, outside) && !follows_from_a_label(comparisons, subject, &range) {
            let chance = ln_chance.exp();
            stretches.push(Stretch {
                subject,
                sentences: range,
                inside,
                outside,
                main_cell: None,
                chance,
                ln_chance,
            });
        }
    }
    stretches
}

/// Its chance as a logarithm, the index of its run, and its place in that run.
fn clearest_window(runs: &[&[usize]], whole: Draw) -> Option<(f64, usize, Range<usize>)> {
    let windows = runs.iter().enumerate().filter_map(|(index, run)| {
        let window = with_stragglers(run, densest_window(run, whole)?);
        Some((ln_chance(sample_of(run, &window), whole), index, window))
    });
    windows.min_by(|one, other| one.0.total_cmp(&other.0))
}

/// The window was picked for being dense, so the items' test allows for a try at each of them.
fn stands_out(inside: Counts, outside: Counts) -> bool {
    let (Some(rate_inside), Some(rate_outside)) = (inside.rate(), outside.rate()) else {
        return false;
    };
    let sample = |counts: Counts| Draw {
        size: counts.items,
        marked: (counts.weighted.round() as usize).min(counts.items),
    };
    let (inside, outside) = (sample(inside), sample(outside));
    let whole = Draw { size: inside.size + outside.size, marked: inside.marked + outside.marked };
    rate_inside >= LEAST_RATIO_OF_RATES * rate_outside
        && ln_chance(inside, whole) < (CHANCE_OF_FALSE_CLAIM / whole.size as f64).ln()
}

/// Whether a cell is full there only because one of its labels is common there.
fn follows_from_a_label(
    comparisons: &Comparisons,
    subject: Subject,
    sentences: &RangeInclusive<SentenceId>,
) -> bool {
    let Subject::Cell(one, other) = subject else { return false };
    [one, other].into_iter().any(|category| {
        let items = comparisons.items_with(category);
        let agreed = items.iter().filter(|&&item| comparisons.is_agreed(item)).count();
        if agreed as f64 <= LEAST_AGREED_SHARE_OF_SHARED_LABEL * items.len() as f64 {
            return false;
        }
        let observations = comparisons.cell_among((one, other), items);
        let inside = Counts::of(comparisons.within(&observations, sentences));
        !stands_out(inside, Counts::of(&observations).without(inside))
    })
}

/// One change of habit shows in a word, its cell and all labels. A stretch is kept only if it
/// still stands out without the disagreements of the clearer ones.
fn without_repeats(
    comparisons: &Comparisons,
    mut found: Vec<Stretch>,
    control: &Control,
) -> Result<Vec<Stretch>, Cancelled> {
    found.sort_by(|one, other| one.ln_chance.total_cmp(&other.ln_chance));
    let (mut kept, mut explained) = (Vec::new(), FxHashSet::<ItemId>::default());
    for mut stretch in found {
        control.check()?;
        let observations = comparisons.observations(stretch.subject);
        let inside = comparisons.within(&observations, &stretch.sentences);
        let unexplained: Vec<Observation> =
            inside.iter().copied().filter(|it| !explained.contains(&it.item)).collect();
        if !stands_out(Counts::of(&unexplained), stretch.outside) {
            continue;
        }
        let disputed: Vec<ItemId> =
            inside.iter().filter(|it| it.share > 0.0).map(|it| it.item).collect();
        stretch.main_cell = match stretch.subject {
            Subject::Cell(one, other) => Some((one, other)),
            Subject::AllLabels | Subject::Word(_) => comparisons.main_cell_of(&disputed),
        };
        explained.extend(disputed);
        kept.push(stretch);
    }
    Ok(kept)
}
