//! The errors that the validator of Universal Dependencies finds in a project, each at its word.

mod log;
mod program;
#[cfg(test)]
mod tests;
mod treebank;

use std::cmp::Reverse;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::open::Input;
use crate::adjudication::{Adjudication, Site};
use crate::control::Control;
use crate::corpus::LayerId;
use crate::formats::{self, Source};
use crate::json::{ListedError, ListedTest, ListedValidation};
use crate::project::language;
use crate::words::count;
use log::LoggedError;
use treebank::Treebank;

/// The validator's code for what holds in every language.
const ANY_LANGUAGE: &str = "ud";
/// Our own test, for the sentences that the validator is not given.
const UNDECIDED_ARC: &str = "undecided-arc";
/// These are reported on a sentence's first word, and mended on any.
const TESTS_OF_WHOLE_TREES: [&str; 2] = ["non-tree", "multiple-roots"];

#[derive(Debug, Clone, PartialEq)]
pub enum Validate {
    /// A `language` is kept in the project, and `None` is the one that was kept.
    Run {
        program: OsString,
        language: Option<String>,
    },
    Log(PathBuf),
}

#[derive(Debug, Clone, PartialEq)]
pub struct ValidatorError {
    pub test: String,
    pub level: u8,
    pub message: String,
    pub site: Site,
}

#[derive(Debug)]
pub struct Validation {
    /// `None` for a log, which does not tell.
    pub language: Option<String>,
    pub warnings: Vec<String>,
    errors: Vec<ValidatorError>,
    /// When the validator saw the corpus, in seconds since 1970.
    as_of: i64,
}

impl Validate {
    pub fn by_installed_validator(language: Option<String>) -> Self {
        Self::Run { program: program::installed(), language }
    }

    pub fn run(&self, input: &Input, control: &Control) -> Result<Validation> {
        let (state, as_of) = (&input.adjudication(), jiff::Timestamp::now().as_second());
        ensure!(
            state.corpus.has_trees(),
            "the UD validator checks trees, and this project has none"
        );
        let mut treebank = Treebank::of(state, control)?;
        let (program, language) = match self {
            Self::Log(path) => return Validation::of_log(path, &treebank, state),
            Self::Run { program, language } => (program, language.as_deref()),
        };
        let mut warnings = Vec::new();
        let language = language_of(input, language, &mut warnings)?;
        let undecided = |site| ValidatorError {
            test: UNDECIDED_ARC.into(),
            level: 2,
            message: "The sentence is validated once every word has a head and a relation.".into(),
            site,
        };
        let mut errors = treebank.hold_back_unfinished().into_iter().map(undecided).collect_vec();
        let text = treebank.text();
        if !text.is_empty() {
            for error in log::errors_in(&program::run(program, &text, &language, control)?) {
                errors.extend(treebank.site_by_line(&error, state).map(|site| error.at(site)));
            }
        }
        Ok(Validation { language: Some(language), warnings, errors, as_of })
    }
}

fn language_of(input: &Input, given: Option<&str>, warnings: &mut Vec<String>) -> Result<String> {
    let kept = input.project_path().map(language::read).transpose()?.flatten();
    let Some(code) = given.or(kept.as_deref()) else {
        warnings
            .push("no language was given, so only what holds for every language is checked".into());
        return Ok(ANY_LANGUAGE.into());
    };
    ensure!(
        (2..=3).contains(&code.len()) && code.bytes().all(|letter| letter.is_ascii_lowercase()),
        "“{code}” is no language code: give two or three small letters, such as en or grc"
    );
    if let Some(project) = input.project_path().filter(|_| kept.as_deref() != Some(code))
        && let Err(error) = language::write(project, code)
    {
        warnings.push(format!("the language was not kept in the project: {error:#}"));
    }
    Ok(code.to_owned())
}

impl LoggedError<'_> {
    fn at(&self, site: Site) -> ValidatorError {
        ValidatorError {
            test: self.test.into(),
            level: self.level,
            message: self.message.into(),
            site,
        }
    }
}

impl ValidatorError {
    fn was_decided_after(&self, time: i64, state: &Adjudication) -> bool {
        let is_of_whole_tree = TESTS_OF_WHOLE_TREES.contains(&self.test.as_str());
        state.rulings().in_sentence(self.site.sentence).any(|(site, ruling)| {
            let is_there = if is_of_whole_tree {
                site.layer == LayerId::ARC
            } else {
                site.anchor == self.site.anchor
            };
            is_there && ruling.has_decision() && ruling.stamp.at > time
        })
    }
}

impl Validation {
    fn of_log(path: &Path, treebank: &Treebank, state: &Adjudication) -> Result<Self> {
        let source = Source::read(path)?;
        let text = formats::decode(&source, None)?.text;
        let logged = log::errors_in(&text);
        ensure!(
            !logged.is_empty() || text.contains("*** PASSED ***"),
            "{} has none of the UD validator's errors, nor its “PASSED”. Save them with “udvalidate … 2> FILE”",
            path.display()
        );
        let located = |error: &LoggedError| Some(error.at(treebank.site_by_id(error, state)?));
        let (errors, mut warnings) = (logged.iter().filter_map(located).collect_vec(), Vec::new());
        ensure!(
            !errors.is_empty() || logged.is_empty(),
            "{} is about other sentences: the project has none of its sent_ids",
            path.display()
        );
        if errors.len() < logged.len() {
            let lost = count(logged.len() - errors.len(), "error");
            warnings.push(format!(
                "left out, since the project has no sentence with that sent_id: {lost}"
            ));
        }
        if log::is_cut_short(&text) {
            warnings.push("the log has only the first errors of each class; “--max-err 0” makes the validator list all".into());
        }
        let as_of = jiff::Timestamp::try_from(path.metadata()?.modified()?)?.as_second();
        Ok(Self { language: None, warnings, errors, as_of })
    }

    /// The errors of each test in reading order, the commonest test first. Those whose word has been
    /// decided since the validator saw it count as mended.
    pub fn remaining(&self, state: &Adjudication) -> Vec<Vec<&ValidatorError>> {
        let open = self.errors.iter().filter(|error| !error.was_decided_after(self.as_of, state));
        let by_test = open.sorted_by_key(|error| error.site).into_group_map_by(|error| &error.test);
        by_test
            .into_values()
            .sorted_by_key(|errors| (Reverse(errors.len()), &errors[0].test))
            .collect()
    }

    pub fn listed<'a>(&'a self, state: &'a Adjudication) -> ListedValidation<'a> {
        let error = |error: &'a ValidatorError| ListedError {
            sentence: error.site.sentence.number(),
            token: error.site.first_token() + 1,
            word: state.word_at(error.site),
            layer: &state.layers()[error.site.layer].name,
            message: &error.message,
        };
        let test = |errors: Vec<&'a ValidatorError>| ListedTest {
            test: &errors[0].test,
            level: errors[0].level,
            errors: errors.into_iter().map(error).collect(),
        };
        let tests = self.remaining(state).into_iter().map(test).collect_vec();
        let errors = tests.iter().map(|test| test.errors.len()).sum();
        ListedValidation { language: self.language.as_deref(), errors, tests }
    }
}
