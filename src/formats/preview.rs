//! How files are about to be read, for people to check and correct.

use super::read::describe;
use super::{ImportOptions, Role, Source};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Preview {
    pub file: String,
    pub format: String,
    pub encoding: String,
    pub separator: Option<char>,
    /// The first of `rows` is a header.
    pub header: bool,
    /// Empty when the format fixes them.
    pub columns: Vec<Role>,
    pub rows: Vec<Vec<String>>,
    /// In words; empty for a file that leaves no doubt.
    pub guesses: Vec<String>,
}

/// One preview for each source, also for those that cannot be imported as they are.
pub fn preview(sources: &[Source], options: &ImportOptions) -> Vec<Preview> {
    let one = |source: &Source| {
        describe(source, options).unwrap_or_else(|error| Preview {
            file: source.name.clone(),
            format: "unreadable".to_owned(),
            guesses: vec![error.to_string()],
            ..Preview::default()
        })
    };
    sources.iter().map(one).collect()
}
