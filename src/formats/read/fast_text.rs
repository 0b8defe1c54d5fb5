//! fastText's lines, in which doccano exports categories too: `__label__good what a fine morning`.

use super::texts::{Answer, Collector, OffsetUnit, Work};
use crate::formats::error::Result;
use crate::formats::part::Builder;

const PREFIX: &str = "__label__";

/// The first texts may have no label.
pub fn is_fast_text(text: &str) -> bool {
    text.lines().take(20).any(|line| line.starts_with(PREFIX) && line.contains(' '))
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut collector = Collector::new(OffsetUnit::CodePoints);
    for (line, mut rest) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let mut work = Work { line, ..Work::default() };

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
        collector.push(Work { text: rest.trim_start().to_owned(), ..work });
    }
    collector.finish(builder)
}
