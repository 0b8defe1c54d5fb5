//! Cuts a request into its words and signs, and points at a place in it.

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

/// A sign comes before the shorter ones that it starts with.
const SIGNS: [&str; 28] = [
    "]->", "->>", "->", "-[", "<<", ">>", "<>", "><", "<=", ">=", "<", ">", "=", "{", "}", "[",
    "]", "(", ")", ";", ",", "|", "!", "^", "*", ".", ":", "-",
];
const SHOWN_AROUND_AN_ERROR: usize = 30;

#[derive(Debug, Clone, PartialEq)]
pub enum Lexeme {
    Name(String),
    Quoted(String),
    /// In the syntax of the crate `regex`.
    Regex(String),
    Sign(&'static str),
    End,
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}, column {column}: {cause}\n  {excerpt}\n  {}^", " ".repeat(*.indent))]
pub struct SyntaxError {
    line: usize,
    column: usize,
    cause: String,
    excerpt: String,
    indent: usize,
}

impl SyntaxError {
    /// `at` is in bytes.
    pub fn new(text: &str, at: usize, cause: impl Into<String>) -> Self {
        let before = text[..at].rsplit('\n').next().unwrap_or_default().replace('\t', " ");
        let after = text[at..].lines().next().unwrap_or_default();
        let passed = before.chars().count();
        let before: String =
            before.chars().skip(passed.saturating_sub(SHOWN_AROUND_AN_ERROR)).collect();
        Self {
            line: text[..at].matches('\n').count() + 1,
            column: passed + 1,
            cause: cause.into(),
            excerpt: before.chars().chain(after.chars().take(SHOWN_AROUND_AN_ERROR)).collect(),
            indent: before.width(),
        }
    }
}

/// Each with where it starts. The last is [`Lexeme::End`].
pub fn lexemes(text: &str) -> Result<Vec<(usize, Lexeme)>, SyntaxError> {
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() {
            at += first.len_utf8();
        } else if first == '%' {
            at += rest.find('\n').unwrap_or(rest.len());
        } else {
            let (lexeme, length) = next(rest).map_err(|cause| SyntaxError::new(text, at, cause))?;
            found.push((at, lexeme));
            at += length;
        }
    }
    found.push((text.trim_end().len(), Lexeme::End));
    Ok(found)
}

fn next(rest: &str) -> Result<(Lexeme, usize), String> {
    if let Some(inner) = rest.strip_prefix("re\"") {
        let inner = up_to(inner, '"')?;
        return Ok((Lexeme::Regex(in_usual_syntax(inner)), inner.len() + 4));
    }
    if let Some(inner) = rest.strip_prefix('"') {
        let inner = up_to(inner, '"')?;
        let parts: Vec<_> = inner.split(r"\\").map(|part| part.replace("\\\"", "\"")).collect();
        return Ok((Lexeme::Quoted(parts.join(r"\").nfc().collect()), inner.len() + 2));
    }
    if let Some(inner) = rest.strip_prefix('/') {
        let inner = up_to(inner, '/')?;
        let (length, regex) = (inner.len() + 2, inner.nfc().collect());
        if rest[length..].starts_with('i') {
            return Ok((Lexeme::Regex(format!("(?i){regex}")), length + 1));
        }
        return Ok((Lexeme::Regex(regex), length));
    }
    if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
        return Ok((Lexeme::Sign(sign), sign.len()));
    }
    match name_at_start(rest) {
        "" => {
            Err("this sign has no meaning here: put a value that has it in \"straight quotes\""
                .into())
        }
        name => Ok((Lexeme::Name(name.nfc().collect()), name.len())),
    }
}

/// A hyphen or a colon belongs to a name only between letters, as in `B-PER` and `obl:agent`.
pub fn name_at_start(text: &str) -> &str {
    let is_letter = |it: char| {
        it.is_alphanumeric()
            || "_$@'".contains(it)
            || unicode_normalization::char::is_combining_mark(it)
    };
    let ends_it = |&(at, it): &(usize, char)| {
        let joins = at > 0 && "-:".contains(it) && text[at + 1..].starts_with(is_letter);
        !is_letter(it) && !joins
    };
    &text[..text.char_indices().find(ends_it).map_or(text.len(), |(at, _)| at)]
}

fn up_to(text: &str, end: char) -> Result<&str, String> {
    let mut is_escaped = false;
    for (at, character) in text.char_indices() {
        if character == end && !is_escaped {
            return Ok(&text[..at]);
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    Err(format!("the closing {end} is missing"))
}

/// Grew's `re"…"` has `\(`, `\|` and `\)` where most people expect `(`, `|` and `)`. An expression
/// that uses the first kind, or makes no sense otherwise, is read as Grew reads it.
fn in_usual_syntax(written: &str) -> String {
    let written: String = written.nfc().collect();
    let is_of_grew = written.contains(r"\(") || written.contains(r"\|");
    if !is_of_grew && regex::Regex::new(&written).is_ok() {
        return written;
    }
    let (mut usual, mut characters) = (String::new(), written.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => match characters.next() {
                Some(sign @ ('(' | '|' | ')')) => usual.push(sign),
                other => usual.extend(['\\'].into_iter().chain(other)),
            },
            '(' | '|' | ')' | '{' | '}' => usual.extend(['\\', character]),
            _ => usual.push(character),
        }
    }
    usual
}

/// As a request must write it.
pub fn written(value: &str) -> String {
    if !value.is_empty() && name_at_start(value) == value {
        return value.to_owned();
    }
    format!("\"{}\"", value.replace('\\', r"\\").replace('"', "\\\""))
}
