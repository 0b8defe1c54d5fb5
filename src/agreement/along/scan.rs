//! Finds the window of a sequence in which marked places are most concentrated.

use std::ops::Range;

use statrs::function::factorial::ln_binomial;

/// Moving the two ends in turn settles almost at once; this only bounds the work.
const MOST_ADJUSTMENTS: usize = 4;

/// A number of things, some of which are marked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Draw {
    pub size: usize,
    pub marked: usize,
}

impl Draw {
    pub fn without(self, part: Self) -> Self {
        Self { size: self.size - part.size, marked: self.marked - part.marked }
    }

    fn ln_likelihood(self) -> f64 {
        let term = |count: usize| {
            if count == 0 { 0.0 } else { count as f64 * (count as f64 / self.size as f64).ln() }
        };
        term(self.marked) + term(self.size - self.marked)
    }

    fn is_richer_than(self, other: Self) -> bool {
        self.marked as u64 * other.size as u64 > other.marked as u64 * self.size as u64
    }
}

/// The logarithm of the chance that a part of `whole` which is drawn at random has so many marked
/// things or more: the hypergeometric tail. A part that is no richer than the whole gets 0.
pub fn ln_chance(part: Draw, whole: Draw) -> f64 {
    if !part.is_richer_than(whole) {
        return 0.0;
    }
    let choose = |from: usize, count: usize| ln_binomial(from as u64, count as u64);
    let unmarked = whole.size - whole.marked;
    let ln_first_term = choose(whole.marked, part.marked)
        + choose(unmarked, part.size - part.marked)
        - choose(whole.size, part.size);
    let (mut term, mut sum) = (1.0, 1.0);
    for marked in part.marked..part.size.min(whole.marked) {
        term *= (whole.marked - marked) as f64 * (part.size - marked) as f64;
        term /= (marked + 1) as f64 * (unmarked + marked + 1 - part.size) as f64;
        sum += term;
        if term < sum * f64::EPSILON {
            break;
        }
    }
    (ln_first_term + f64::ln(sum)).min(0.0)
}

/// The window that starts and ends on one of the ascending `marked` places and stands out most
/// from the rest of `whole`, as a range of indices into `marked`.
///
/// Trying every window would be quadratic. So the shortest window is found for a few numbers of
/// marks, and the ends of the best of these are then moved while that helps.
pub fn densest_window(marked: &[usize], whole: Draw) -> Option<Range<usize>> {
    let contrast = |window: &Range<usize>| {
        let inside = sample_of(marked, window);
        if !inside.is_richer_than(whole) {
            return f64::NEG_INFINITY;
        }
        inside.ln_likelihood() + whole.without(inside).ln_likelihood()
    };
    let best_of = |windows: &mut dyn Iterator<Item = Range<usize>>| {
        let scored = windows.map(|window| (contrast(&window), window));
        scored.max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, window)| window)
    };
    let counts = std::iter::successors(Some(1), |count| Some(count + 1 + count / 4));
    let counts = counts.take_while(|&count| count < marked.len()).chain([marked.len()]);
    let shortest_with = |count: usize| {
        let lengths = marked.windows(count.max(1)).map(|it| it[it.len() - 1] - it[0]);
        let (_, start) = lengths.zip(0..).min()?;
        Some(start..start + count)
    };
    let mut best = best_of(&mut counts.filter_map(shortest_with))?;
    for _ in 0..MOST_ADJUSTMENTS {
        let start = best_of(&mut (0..best.end).map(|start| start..best.end))?.start;
        let adjusted = best_of(&mut (start + 1..=marked.len()).map(|end| start..end))?;
        if adjusted == best {
            break;
        }
        best = adjusted;
    }
    if contrast(&best).is_finite() { Some(best) } else { None }
}

/// The window, or that of all the marks if it is at most a quarter longer. A habit seldom starts
/// at full strength, and a stretch that has all of its cases is the easier one to check.
pub fn with_stragglers(marked: &[usize], window: Range<usize>) -> Range<usize> {
    let all = 0..marked.len();
    if 4 * sample_of(marked, &all).size <= 5 * sample_of(marked, &window).size {
        all
    } else {
        window
    }
}

pub fn sample_of(marked: &[usize], window: &Range<usize>) -> Draw {
    Draw { size: marked[window.end - 1] - marked[window.start] + 1, marked: window.len() }
}
