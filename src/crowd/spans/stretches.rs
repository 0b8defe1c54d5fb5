//! Annotators' spans as plain numbers, cut into stretches in which nobody's spans overlap.

/// A span. Its tokens count from the start of its stretch, and `end` is one past the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark {
    pub start: usize,
    pub end: usize,
    pub label: usize,
}

/// One annotator's spans in a stretch, in order. Having none is a vote.
#[derive(Debug, Clone)]
pub struct Version {
    pub annotator: usize,
    pub marks: Vec<Mark>,
}

/// A run of tokens in which someone has marked something.
#[derive(Debug, Clone)]
pub struct MarkedRun {
    pub length: usize,
    pub versions: Vec<Version>,
    /// What a person has decided.
    pub known: Option<Vec<Mark>>,
}

#[derive(Debug, Clone, Default)]
pub struct SpanBallots {
    pub label_count: usize,
    pub stretches: Vec<MarkedRun>,
    /// How many tokens are in no stretch. They show how seldom anyone marks what is no span.
    pub unmarked_tokens: usize,
    /// For each annotator, how many of those they saw.
    pub unmarked_tokens_seen: Vec<usize>,
}

/// A token's place in BIO, with the label of its span.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BioState {
    Outside,
    Begin(usize),
    Inside(usize),
}

impl BioState {
    pub fn count(label_count: usize) -> usize {
        1 + 2 * label_count
    }

    /// Below [`Self::count`].
    pub fn index(self) -> usize {
        match self {
            Self::Outside => 0,
            Self::Begin(label) => 1 + 2 * label,
            Self::Inside(label) => 2 + 2 * label,
        }
    }

    /// In the order of their indices, if the labels are in order.
    pub fn all_with(labels: impl IntoIterator<Item = usize>) -> Vec<Self> {
        let of_spans =
            labels.into_iter().flat_map(|label| [Self::Begin(label), Self::Inside(label)]);
        [Self::Outside].into_iter().chain(of_spans).collect()
    }

    /// O, B or I, as 0, 1 or 2.
    pub fn prefix(self) -> usize {
        match self {
            Self::Outside => 0,
            Self::Begin(_) => 1,
            Self::Inside(_) => 2,
        }
    }

    pub fn label(self) -> Option<usize> {
        match self {
            Self::Outside => None,
            Self::Begin(label) | Self::Inside(label) => Some(label),
        }
    }

    pub fn may_follow(self, previous: Self) -> bool {
        !matches!(self, Self::Inside(_)) || previous.label() == self.label()
    }

    pub fn of_tokens(marks: &[Mark], length: usize) -> impl Iterator<Item = Self> {
        (0..length).map(move |token| {
            match marks.get(marks.partition_point(|mark| mark.end <= token)) {
                Some(mark) if mark.start == token => Self::Begin(mark.label),
                Some(mark) if mark.start < token => Self::Inside(mark.label),
                _ => Self::Outside,
            }
        })
    }

    pub fn marks_in(path: impl Iterator<Item = Self>) -> Vec<Mark> {
        let mut marks: Vec<Mark> = Vec::new();
        for (token, state) in path.enumerate() {
            match (state, marks.last_mut()) {
                (Self::Begin(label), _) => marks.push(Mark { start: token, end: token + 1, label }),
                (Self::Inside(_), Some(last)) => last.end = token + 1,
                _ => {}
            }
        }
        marks
    }
}
