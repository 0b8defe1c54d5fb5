//! brat's standoff format: a `.ann` file of spans, whose offsets count in a `.txt` file.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::corpus::attributes::TICKED;
use crate::formats::base::decode::decode;
use crate::formats::base::error::{Result, quoted};
use crate::formats::base::file_names::stem;
use crate::formats::base::limits::{MAX_BRAT_LINES, check_lines, check_text_size};
use crate::formats::base::source::Source;
use crate::formats::part::Builder;
use crate::formats::part::annotated_text::{
    AnnotatedText, LayerOfText, OffsetSpan, SpanAttribute, TextValues,
};
use crate::formats::part::standoff::ByteOffsets;
use crate::formats::records::source_record::UNDECIDED;

const LAYER_NAME: &str = "entities";

/// brat counts code points. Programs that write its format may count as Java does, or in bytes,
/// and the text's line ends may have gained or lost a `\r` since. The spans' own text tells which.
const WAYS_TO_COUNT: [fn(char) -> usize; 5] = [
    |_| 1,
    char::len_utf16,
    |character| usize::from(character != '\r'),
    char::len_utf8,
    |character| if character == '\n' { 2 } else { 1 },
];

/// A line starts `T1`, a tab, and `PER 4 17`.
pub fn is_brat(text: &str) -> bool {
    // Notes and relations may come before the first span.
    text.lines().take(20).any(|line| TextBound::parse(0, line).is_some())
}

/// What brat calls a text-bound annotation.
struct TextBound<'a> {
    line: usize,
    id: &'a str,
    label: &'a str,
    /// Never empty.
    fragments: Vec<Range<usize>>,
    quote: Option<&'a str>,
}

impl<'a> TextBound<'a> {
    fn parse(line: usize, content: &'a str) -> Option<Self> {
        let mut cells = content.splitn(3, '\t');
        let id = cells.next()?;
        if !id.strip_prefix('T')?.starts_with(|it: char| it.is_ascii_digit()) {
            return None;
        }
        let (label, offsets) = cells.next()?.split_once(' ')?;
        let fragment = |offsets: &str| {
            let (start, end) = offsets.trim().split_once(' ')?;
            Some(start.parse().ok()?..end.parse().ok()?)
        };
        let fragments = offsets.split(';').map(fragment).collect::<Option<_>>()?;
        Some(Self { line, id, label, fragments, quote: cells.next() })
    }

    /// The bytes of its fragments, if they are in the text and say what its line does.
    fn fragments_in(&self, text: &str, offsets: &ByteOffsets) -> Option<Vec<Range<usize>>> {
        let fragments: Vec<_> =
            self.fragments.iter().map(|it| offsets.bytes(it.clone())).collect::<Option<_>>()?;
        let letters = |text: &str| text.split_whitespace().collect::<String>();
        let covered: String = fragments.iter().map(|bytes| letters(&text[bytes.clone()])).collect();
        if self.quote.is_some_and(|quote| letters(quote) != covered) {
            None
        } else {
            Some(fragments)
        }
    }
}

pub fn read(annotations: &Source, text: &Source, builder: &mut Builder) -> Result<()> {
    let encoding = builder.options.for_file(&annotations.name).encoding;
    let lines = decode(annotations, encoding.as_deref())?.text;
    check_lines(&annotations.name, &lines)?;
    check_text_size("the text", text.bytes.len(), &text.name, 1)?;
    // Line ends count in the offsets, so a text in UTF-8 is taken just as it is.
    let whole_text = match str::from_utf8(&text.bytes) {
        Ok(whole_text) if encoding.is_none() => whole_text.into(),
        _ => decode(text, encoding.as_deref())?.text,
    };
    let spans = text_bound_annotations(&lines, builder)?;
    if spans.is_empty() {
        builder.warn("it has no spans, which counts as a vote for none; if the document was never annotated, remove the file");
    }
    let content = whole_text.trim_start_matches('\u{FEFF}');
    let mark_length = whole_text.len() - content.len();
    let all_fragments = match located(&spans, &whole_text) {
        Ok(all) => {
            let without_mark = |it: Range<usize>| {
                it.start.saturating_sub(mark_length)..it.end.saturating_sub(mark_length)
            };
            all.into_iter().map(|own| own.into_iter().map(without_mark).collect()).collect()
        }
        Err(misfit) => located(&spans, content).map_err(|_| {
            builder.line = misfit.line;
            let quote = quoted(misfit.quote.unwrap_or(misfit.label));
            builder.error(format!(
                "the offsets of {quote} do not give those words in {}; has that text changed?",
                text.name
            ))
        })?,
    };
    let (mut offset_spans, mut comments) = (Vec::new(), Vec::new());
    let mut attributes = attributes_by_span(&lines);
    let notes = lines.lines().filter_map(note_on_span).into_group_map();
    for (span, mut fragments) in spans.iter().zip(all_fragments) {
        builder.line = span.line;
        fragments.sort_by_key(|bytes| bytes.start);
        // brat divides a span at each line break, and then nothing but spaces lies between.
        let leaves_out_words = |pair: &[Range<usize>]| {
            content.get(pair[0].end..pair[1].start).is_some_and(|it| !it.trim().is_empty())
        };
        if fragments.windows(2).any(leaves_out_words) {
            builder.oddity(
                "a discontinuous span was read as one span from its first word to its last",
            );
        }
        let bytes =
            fragments.into_iter().reduce(|a, b| a.start..a.end.max(b.end)).unwrap_or_default();
        let mut attributes = attributes.remove(span.id).unwrap_or_default();
        for &note in notes.get(span.id).into_iter().flatten() {
            // That is how our own export writes an attribute that is not decided.
            match note.split_once(": ") {
                Some((name, UNDECIDED)) if !name.contains(' ') => {
                    attributes.push(SpanAttribute { name: name.into(), value: UNDECIDED.into() });
                }
                _ => comments.push((Some(bytes.start), note.to_owned())),
            }
        }
        offset_spans.push(OffsetSpan { bytes, label: span.label.to_owned(), attributes });
    }
    builder.unread("attributes of what is no span", attributes.values().map(Vec::len).sum());
    builder.push_text(AnnotatedText {
        line: 1,
        document: Some(stem(&annotations.name).to_owned()),
        text: content.to_owned(),
        comments,
        layers: vec![LayerOfText {
            name: LAYER_NAME.into(),
            values: TextValues::Spans(offset_spans),
        }],
        ..AnnotatedText::default()
    })
}

/// The span's id and the text of a line such as `#1`, a tab, `AnnotatorNotes T4`, a tab and the text.
fn note_on_span(line: &str) -> Option<(&str, &str)> {
    let mut cells = line.strip_prefix('#')?.splitn(3, '\t').skip(1);
    let (_, id) = cells.next()?.split_once(' ')?;
    if id.starts_with('T') { Some((id, cells.next()?)) } else { None }
}

/// From lines such as `A1`, a tab and `Polarity T4 Negative`, or `Negated E2` for one that is ticked.
/// An event's attributes go to the span that triggers it.
fn attributes_by_span(lines: &str) -> FxHashMap<&str, Vec<SpanAttribute>> {
    let starting_with = |letters: &'static [char]| {
        let own = lines.lines().filter(move |line| line.starts_with(letters));
        own.filter_map(|line| line.split_once('\t'))
    };
    let triggers: FxHashMap<&str, &str> = starting_with(&['E'])
        .filter_map(|(id, event)| Some((id, event.split_whitespace().next()?.rsplit_once(':')?.1)))
        .collect();
    let mut by_span: FxHashMap<&str, Vec<SpanAttribute>> = FxHashMap::default();
    for (_, attribute) in starting_with(&['A', 'M']) {
        let mut words = attribute.trim().splitn(3, ' ');
        let (name, id) = (words.next().unwrap_or("").to_owned(), words.next().unwrap_or(""));
        let attribute = SpanAttribute { name, value: words.next().unwrap_or(TICKED).to_owned() };
        by_span.entry(triggers.get(id).unwrap_or(&id)).or_default().push(attribute);
    }
    by_span
}

fn text_bound_annotations<'a>(lines: &'a str, builder: &mut Builder) -> Result<Vec<TextBound<'a>>> {
    let mut spans = Vec::new();
    for (number, line) in (1..).zip(lines.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        builder.line = number;
        if number > MAX_BRAT_LINES {
            return Err(builder.error(format!("more than {MAX_BRAT_LINES} lines")));
        }
        match line.chars().next() {
            Some('R' | '*') if line.contains('\t') => builder.unread("relations", 1),
            Some('E') if line.contains('\t') => {
                // They follow the event's id and its trigger.
                builder.unread("arguments of events", line.split_whitespace().skip(2).count());
            }
            Some('A' | 'M') if line.contains('\t') => {}
            Some('N') if line.contains('\t') => builder.unread("normalisations", 1),
            Some('#') if note_on_span(line).is_some() => {}
            Some('#') => builder.unread("notes on what is no span", 1),
            _ => {
                let cause = "a span is expected: an id such as T1, a tab, a label with two offsets, a tab and the words";
                spans.push(TextBound::parse(number, line).ok_or_else(|| builder.error(cause))?);
            }
        }
    }
    Ok(spans)
}

/// The bytes of every span's fragments, or else the first span that does not fit as brat counts.
fn located<'s, 'a>(
    spans: &'s [TextBound<'a>],
    text: &str,
) -> std::result::Result<Vec<Vec<Range<usize>>>, &'s TextBound<'a>> {
    let counting = |units_in| {
        let offsets = ByteOffsets::of(text, units_in);
        spans.iter().map(|span| span.fragments_in(text, &offsets).ok_or(span)).collect()
    };
    let as_brat_counts: std::result::Result<_, _> = counting(WAYS_TO_COUNT[0]);
    if as_brat_counts.is_ok() || spans.iter().any(|span| span.quote.is_none()) {
        return as_brat_counts;
    }
    WAYS_TO_COUNT[1..]
        .iter()
        .map(|&units_in| counting(units_in))
        .find(|it| it.is_ok())
        .unwrap_or(as_brat_counts)
}
