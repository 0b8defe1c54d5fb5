//! From the probabilities in one stretch to its spans.

use std::cmp::Reverse;

use super::chain::{Chain, Sums};
use super::stretches::{BioState, Mark, MarkedRun};

/// A token is in a span if that is at least this likely. F1 is highest somewhat under one half.
const MIN_PROBABILITY_OF_A_SPAN: f64 = 0.35;
/// A span is cut in two where a new start is so many times likelier than its going on. Annotators
/// who start late would else cut every long span.
const ODDS_FOR_A_CUT: f64 = 4.0;
/// The edges of shorter spans are better told by the chain than by counting.
const MIN_LENGTH_TO_MOVE_EDGES: usize = 4;
/// An edge moves by at most this share of its span's length.
const REACH_OF_AN_EDGE: f32 = 0.4;

/// What the model says of one stretch, whether or not a person has decided it.
pub struct RunBelief {
    pub(super) chain: Chain,
    pub(super) sums: Sums,
}

impl RunBelief {
    /// That `marks` are the true spans, to the token.
    pub fn probability(&self, marks: &[Mark]) -> f32 {
        self.chain.probability(&self.sums, marks)
    }

    /// They go token by token, since the single likeliest path would drop a long span that is
    /// certain but for its edges. What all annotators agree on stays.
    pub fn best_marks(&self, stretch: &MarkedRun) -> Vec<Mark> {
        if let Some(first) = stretch.versions.first()
            && stretch.versions.iter().all(|version| version.marks == first.marks)
        {
            return first.marks.clone();
        }
        let mut previous = BioState::Outside;
        let rows = self.sums.marginals.chunks_exact(self.chain.states.len());
        let mut marks = BioState::marks_in(rows.map(|marginals| {
            previous = self.best_state(marginals, previous);
            previous
        }));
        for index in 0..marks.len() {
            let earliest = if index == 0 { 0 } else { marks[index - 1].end };
            let latest = marks.get(index + 1).map_or(stretch.length, |next| next.start);
            marks[index] = with_commonest_edges(marks[index], (earliest, latest), stretch);
        }
        marks
    }

    /// None if [`Self::best_marks`] has none, and else the likeliest that an annotator drew.
    pub fn best_drawn_marks(&self, stretch: &MarkedRun) -> Vec<Mark> {
        if self.best_marks(stretch).is_empty() {
            return Vec::new();
        }
        let drawn =
            stretch.versions.iter().map(|version| &version.marks).filter(|marks| !marks.is_empty());
        let likeliest =
            drawn.max_by(|one, other| self.probability(one).total_cmp(&self.probability(other)));
        likeliest.cloned().unwrap_or_default()
    }

    fn best_state(&self, marginals: &[f64], previous: BioState) -> BioState {
        let (mut best, mut highest) = (BioState::Outside, 0.0);
        if 1.0 - marginals[0] < MIN_PROBABILITY_OF_A_SPAN {
            return best;
        }
        let states = self.chain.states[1..].as_chunks().0;
        for (&[begin, inside], &[begins, goes_on]) in
            states.iter().zip(marginals[1..].as_chunks().0)
        {
            if begins + goes_on > highest {
                highest = begins + goes_on;
                let continues = inside.may_follow(previous) && begins <= ODDS_FOR_A_CUT * goes_on;
                best = if continues { inside } else { begin };
            }
        }
        best
    }
}

/// Moves each edge of a long span to the nearby one that most annotators drew.
fn with_commonest_edges(
    mark: Mark,
    (earliest, latest): (usize, usize),
    stretch: &MarkedRun,
) -> Mark {
    let length = mark.end - mark.start;
    if length < MIN_LENGTH_TO_MOVE_EDGES {
        return mark;
    }
    let reach = (length as f32 * REACH_OF_AN_EDGE) as usize;
    let drawn = stretch.versions.iter().flat_map(|version| &version.marks);
    let overlapping: Vec<&Mark> =
        drawn.filter(|other| other.start < mark.end && mark.start < other.end).collect();
    let commonest = |edge_of: fn(&Mark) -> usize| {
        let own = edge_of(&mark);
        let times_drawn =
            |edge: usize| overlapping.iter().filter(|other| edge_of(other) == edge).count();
        let nearby = own.saturating_sub(reach).max(earliest)..=(own + reach).min(latest);
        nearby.max_by_key(|&edge| (times_drawn(edge), Reverse(edge.abs_diff(own)))).unwrap_or(own)
    };
    Mark { start: commonest(|mark| mark.start), end: commonest(|mark| mark.end), label: mark.label }
}
