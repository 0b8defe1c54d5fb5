//! Reads what the validator of Universal Dependencies has printed.

use std::sync::LazyLock;

use regex::Regex;

/// Older validators put a node's number after the sentence, and write the class in small letters.
static INCIDENT: LazyLock<Regex> = LazyLock::new(|| {
    let place = r"\[(?:File .+? )?Line (\d+)(?: Sent (\S+?))?(?: Node (\d+))?\]";
    Regex::new(&format!(r"^{place}: \[L(\d) (\w+) ([^\]]+)\] ?(.*)")).expect("the pattern is valid")
});

#[derive(Debug, PartialEq)]
pub struct LoggedError<'a> {
    /// From 1.
    pub line: usize,
    pub sentence_id: Option<&'a str>,
    /// From 1.
    pub word: Option<usize>,
    pub level: u8,
    pub class: &'a str,
    pub test: &'a str,
    pub message: &'a str,
}

/// Warnings are left out, since they do not make a treebank invalid.
pub fn errors_in<'a>(log: &'a str) -> Vec<LoggedError<'a>> {
    let error = |line: &'a str| {
        let found = INCIDENT.captures(line)?;
        let part = |number| found.get(number).map(|part| part.as_str());
        Some(LoggedError {
            line: part(1)?.parse().ok()?,
            sentence_id: part(2).filter(|&id| id != "None"),
            word: part(3).and_then(|number| number.parse().ok()),
            level: part(4)?.parse().ok()?,
            class: part(5).filter(|class| !class.eq_ignore_ascii_case("warning"))?,
            test: part(6)?,
            message: part(7)?,
        })
    };
    log.lines().filter_map(error).collect()
}

pub fn has_verdict(log: &str) -> bool {
    log.contains("*** PASSED ***") || log.contains("*** FAILED ***")
}

pub fn is_cut_short(log: &str) -> bool {
    log.contains("...suppressing further")
}
