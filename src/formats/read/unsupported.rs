//! Kinds of annotation that are recognised but not read, since tags on tokens would misstate them.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unsupported {
    Spans,
    CasJson,
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Spans => {
                "the labels are on spans of text, which cannot be compared yet; export them as \
                 BIO tags with a token to a line"
            }

            Self::CasJson => {
                "UIMA CAS JSON cannot be read; export as CoNLL-U, WebAnno TSV 3 or UIMA CAS XMI"
            }
        })
    }
}

/// Whether spans are tags on words, when `exceptions` out of `all` are not.
///
/// People who tag words skip one or join two now and then. In entities, chunks and quotations, far
/// more than one in ten is such an exception.
pub fn are_mostly_words(exceptions: usize, all: usize) -> bool {
    exceptions * 10 <= all
}

/// A line of brat's standoff format starts `T1`, a tab, and `PER 4 17`.
pub fn is_brat(text: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let is_span = |line: &str| {
        let mut cells = line.split('\t');
        let has_id = cells.next().and_then(|id| id.strip_prefix('T')).is_some_and(is_number);
        let mut words = cells.next().unwrap_or("").split(' ');
        has_id && words.nth(1).is_some_and(is_number) && words.next().is_some()
    };
    // Notes and relations may come before the first span.
    text.lines().take(20).any(is_span)
}
