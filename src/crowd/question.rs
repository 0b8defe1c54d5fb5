//! One item with its possible answers, as the [`super::Correction`] sees it.

pub const OPINION_COUNT: usize = 11;

/// A hashed fact. The greater its value, the fewer decisions it takes to give it weight.
#[derive(Debug, Clone, Copy)]
pub struct Clue {
    pub hash: u32,
    pub value: f32,
}

/// Something that an answer can give a class to, such as a word or a run of words. Its clues have a
/// weight for each class.
#[derive(Debug, Clone, Default)]
pub struct Subject {
    pub clues: Vec<Clue>,
    /// An encoder's, or empty. All of one layer are equally long.
    pub vector: Vec<f32>,
}

#[derive(Debug, Clone, Copy)]
pub struct Claim {
    /// An index into the question's subjects.
    pub subject: usize,
    pub class: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Answer {
    /// The logarithm of its weight before any decision.
    pub first_score: f32,
    pub opinions: [f32; OPINION_COUNT],
    pub claims: Vec<Claim>,
    /// About this answer alone, with one weight each.
    pub clues: Vec<Clue>,
}

#[derive(Debug, Clone, Default)]
pub struct Question {
    pub subjects: Vec<Subject>,
    pub answers: Vec<Answer>,
}
