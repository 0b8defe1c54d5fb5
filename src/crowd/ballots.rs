//! Items with their votes, as plain numbers.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ballot {
    annotator: u32,
    class: u32,
}

impl Ballot {
    pub fn new(annotator: usize, class: usize) -> Self {
        Self { annotator: annotator as u32, class: class as u32 }
    }

    pub fn annotator(self) -> usize {
        self.annotator as usize
    }

    pub fn class(self) -> usize {
        self.class as usize
    }
}

/// A list of rows of any length, in two allocations.
#[derive(Debug, Clone)]
pub struct RaggedRows<T> {
    cells: Vec<T>,
    starts: Vec<usize>,
}

impl<T> Default for RaggedRows<T> {
    fn default() -> Self {
        Self { cells: Vec::new(), starts: vec![0] }
    }
}

impl<T> RaggedRows<T> {
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.cells.extend(row);
        self.starts.push(self.cells.len());
    }

    pub fn row(&self, index: usize) -> &[T] {
        &self.cells[self.starts[index]..self.starts[index + 1]]
    }
}

#[derive(Debug, Clone)]
pub struct Ballots {
    pub annotator_count: usize,
    /// Every vote and known class is below it.
    pub class_count: usize,
    votes: RaggedRows<Ballot>,
    known: Vec<Option<u32>>,
}

impl Ballots {
    pub fn new(annotator_count: usize) -> Self {
        Self { annotator_count, class_count: 1, votes: RaggedRows::default(), known: Vec::new() }
    }

    /// `known` is the class that a person has decided on.
    pub fn push(&mut self, votes: impl IntoIterator<Item = Ballot>, known: Option<usize>) {
        self.votes.push(votes);
        self.known.push(known.map(|class| class as u32));
        let classes = self.votes.row(self.len() - 1).iter().map(|vote| vote.class()).chain(known);
        self.class_count = self.class_count.max(classes.max().unwrap_or(0) + 1);
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    pub fn votes(&self, item: usize) -> &[Ballot] {
        self.votes.row(item)
    }

    pub fn votes_per_item(&self) -> f32 {
        self.votes.cells.len() as f32 / self.len().max(1) as f32
    }

    pub fn known(&self, item: usize) -> Option<usize> {
        self.known[item].map(|class| class as usize)
    }

    /// Whether the item says anything about its annotators. A lone vote has nothing to be compared with.
    pub fn tests_its_annotators(&self, item: usize) -> bool {
        self.votes(item).len() > 1 || self.known[item].is_some()
    }
}
