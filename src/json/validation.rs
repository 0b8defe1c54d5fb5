//! `validate --json`.

use serde::Serialize;

#[derive(Serialize)]
pub struct ListedValidation<'a> {
    /// `null` for a saved log.
    pub language: Option<&'a str>,
    pub errors: usize,
    /// The commonest first.
    pub tests: Vec<ListedTest<'a>>,
}

#[derive(Serialize)]
pub struct ListedTest<'a> {
    pub test: &'a str,
    pub level: u8,
    pub errors: Vec<ListedError<'a>>,
}

/// Sentences and tokens count from 1, as in `decide`.
#[derive(Serialize)]
pub struct ListedError<'a> {
    pub sentence: u32,
    pub token: usize,
    pub word: &'a str,
    pub layer: &'a str,
    pub message: &'a str,
}
