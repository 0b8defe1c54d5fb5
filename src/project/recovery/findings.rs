//! What a recovery has to tell.

#[derive(Debug, Default)]
pub struct Findings {
    /// What was damaged and is back.
    pub restored: Vec<String>,
    /// What the new project lacks.
    pub lost: Vec<String>,
    /// What could not be checked.
    pub doubts: Vec<String>,
}
