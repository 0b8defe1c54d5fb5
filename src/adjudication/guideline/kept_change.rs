//! A change to all hits of a search, kept as it was typed so that it outlasts any update.

use super::rule::Exception;

/// Whose labels a search reads.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Searched {
    /// The decisions, and elsewhere what the annotators agree on.
    #[default]
    Standing,
    Annotator(String),
    /// Every annotator's, where they differ in what the request asks about.
    Differences,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct KeptChange {
    pub request: String,
    pub searched: Searched,
    /// Each is `NODE.FIELD=VALUE`.
    pub assignments: Vec<String>,
    pub reason: String,
    pub by: String,
    /// Seconds since 1970, UTC.
    pub at: i64,
    pub exceptions: Vec<Exception>,
}

impl KeptChange {
    /// No two of a guideline have the same.
    pub fn title(&self) -> String {
        title_of(&self.request, &self.assignments)
    }
}

pub(super) fn title_of(request: &str, assignments: &[String]) -> String {
    let request: Vec<&str> = request.split_whitespace().collect();
    format!("{} → {}", request.join(" "), assignments.join(", "))
}
