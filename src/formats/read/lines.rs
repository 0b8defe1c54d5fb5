//! A sentence to a line: `word/TAG` items, or raw text.

use super::comment::Comment;
use crate::corpus::{AnnotatorId, LayerId, MAX_SENTENCE_TOKENS, Sentence, WrittenText};
use crate::formats::base::error::{Result, quoted};
use crate::formats::base::words::{normal, placeholder, tokenise};
use crate::formats::part::{Builder, labels_of};

fn split(item: &str, joiner: char) -> Option<(&str, &str)> {
    item.rsplit_once(joiner).filter(|(word, _)| !word.is_empty())
}

fn is_comment(line: &str) -> bool {
    line.starts_with("# ")
}

/// The character that joins nearly every word to a tag, if there is one.
pub fn detect_joiner(text: &str) -> Option<char> {
    let lines = text.lines().filter(|line| !is_comment(line));
    let items: Vec<_> = lines.flat_map(str::split_ascii_whitespace).take(1_000).collect();
    ['/', '_'].into_iter().find(|&joiner| {
        let is_tagged = |item: &&&str| {
            split(item, joiner).is_some() && !item.contains("://")
                || item.matches(joiner).count() > 2
        };
        items.iter().filter(is_tagged).count() * 4 > items.len() * 3
    })
}

pub fn read_tagged(text: &str, joiner: char, builder: &mut Builder) -> Result<()> {
    builder.add_annotator(None)?;
    let lines = || text.lines().filter(|line| !is_comment(line));
    // With one item on every line, it is the empty lines that end sentences.
    let vertical = lines().all(|line| line.split_ascii_whitespace().nth(1).is_none());
    let mut sentence = Sentence::default();
    for (number, line) in (1..).zip(text.lines()) {
        builder.line = number;
        if is_comment(line) {
            if let Comment::SentenceId(id) = Comment::parse(line) {
                sentence.id = Some(id.to_owned());
            }
            continue;
        }
        for item in line.split_ascii_whitespace() {
            let Some((word, tag)) = split(item, joiner) else {
                let item = quoted(item);
                return Err(builder.error(format!("{item} has no tag; write word{joiner}TAG")));
            };
            let index = sentence.len();
            builder.check_length(index + 1)?;
            sentence.forms.push(builder.form(&word.replace("\\/", "/"))?);
            let tag = builder.label(LayerId::TAG, tag)?;
            labels_of(&mut sentence, AnnotatorId(0)).set_label(index, LayerId::TAG, tag);
        }
        if !vertical || line.trim().is_empty() {
            builder.push(std::mem::take(&mut sentence), None)?;
        }
    }
    builder.push(sentence, None)
}

pub fn read_raw(text: &str, builder: &mut Builder) -> Result<()> {
    builder.add_annotator(None)?;
    for (number, line) in (1..).zip(text.lines()) {
        builder.line = number;
        let tokens = tokenise(line).take(MAX_SENTENCE_TOKENS + 1);
        let forms = tokens.map(|token| builder.form(token)).collect::<Result<_>>()?;
        builder.push(Sentence { forms, ..Sentence::default() }, None)?;
    }
    Ok(())
}

/// The line of each of the `sentences`, if [`read_raw`] has made them of `text`.
pub fn raw_lines_as_written(text: &str, sentences: &[Sentence]) -> Option<Vec<WrittenText>> {
    let mut lines = text.lines().map(str::trim).filter(|line| tokenise(line).next().is_some());
    let as_written = |sentence: &Sentence| {
        let line = lines.next().filter(|_| sentence.written.is_none())?;
        let tokens: Vec<&str> = tokenise(line).collect();
        let is_form = |(token, form): (&&str, &str)| {
            normal(token) == form || placeholder(token) == Some(form)
        };
        let forms = sentence.forms.iter().map(|form| form.as_str());
        if tokens.len() != sentence.len() || !tokens.iter().zip(forms).all(is_form) {
            return None;
        }
        let bytes_of = |token: &str| {
            let start = token.as_ptr().addr() - line.as_ptr().addr();
            start as u32..(start + token.len()) as u32
        };
        let token_bytes = tokens.into_iter().map(bytes_of).collect();
        Some(WrittenText { text: line.to_owned(), token_bytes, ..WrittenText::default() })
    };
    sentences.iter().map(as_written).collect()
}
