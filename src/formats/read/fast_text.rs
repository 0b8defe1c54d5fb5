//! fastText's lines, in which doccano exports categories too: `__label__good what a fine morning`.

use super::collector::{Collector, GivenAnswers};
use crate::formats::base::error::Result;
use crate::formats::part::Builder;
use crate::formats::records::answer::Answer;
use crate::formats::records::fast_text_lines::{PREFIX, records};
use crate::formats::records::offsets::OffsetUnit;

/// doccano writes this before each comment, after the text.
const COMMENT_PREFIX: &str = " __comment__";

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    for (line, record) in records(text).filter(|(_, record)| !record.trim().is_empty()) {
        let mut work = GivenAnswers { line, ..GivenAnswers::default() };
        let mut pieces = record.split(COMMENT_PREFIX);
        let mut rest = pieces.next().unwrap_or_default();
        work.comments.extend(pieces.map(String::from));
        while let Some(labelled) = rest.trim_start().strip_prefix(PREFIX) {
            let label;
            (label, rest) = labelled.split_once([' ', '\t']).unwrap_or((labelled, ""));
            work.add("label", Answer::Labels(vec![label.to_owned()]));
        }
        if work.answers.is_empty() && builder.needs_labels() {
            builder.line = line;
            builder.oddity("a line has no label, and was left out");
            continue;
        }
        collector.push(GivenAnswers { text: rest.trim().to_owned(), ..work });
    }
    collector.finish(builder)
}
