//! Agreement along the corpus in words, tables and figures, for every front.

use std::ops::RangeInclusive;

use super::figure::{Curves, PlotPoint, Series};
use crate::agreement::along::{Batch, Course, Division, Stretch, Subject};
use crate::agreement::{Factorization, Scheme};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerKind, SentenceId};
use crate::table::{Cell, Table};
use crate::words::{count, score};

/// Every layer that annotators can be compared on. Trees come twice: by relation and by head.
pub fn courses(corpus: &Corpus, control: &Control) -> Result<Vec<Course>, Cancelled> {
    let mut courses = Vec::new();
    for scheme in Scheme::all_in(corpus) {
        let is_wanted = match scheme {
            Scheme::Arcs(it) => matches!(it, Factorization::Label | Factorization::HeadPosD),
            _ => true,
        };
        if is_wanted {
            courses.push(Course::of_scheme(corpus, &scheme, control)?);
        }
    }
    for layer in corpus.span_layers() {
        courses.push(Course::of_spans(corpus, layer, control)?);
    }
    courses.retain(|course| !course.comparisons.is_empty());
    Ok(courses)
}

/// What is compared: a token, a whole text, or a place where anyone marked a span.
pub fn item_noun(corpus: &Corpus, course: &Course) -> &'static str {
    match corpus.layers[course.comparisons.layer].kind {
        LayerKind::Span => "place",
        kind => kind.item_noun(),
    }
}

pub fn subject_in_words(course: &Course, subject: Subject) -> String {
    match subject {
        Subject::AllLabels => "All labels".to_owned(),
        Subject::Cell(one, other) => course.comparisons.names_of_cell(one, other).join(" / "),
        Subject::Word(word) => format!("“{}”", course.comparisons.word(word)),
    }
}

/// `sentences 288 to 400`.
pub fn range_in_words(noun: &str, sentences: &RangeInclusive<SentenceId>) -> String {
    let (first, last) = (sentences.start().number(), sentences.end().number());
    if first == last { format!("{noun} {first}") } else { format!("{noun}s {first} to {last}") }
}

pub fn rate_in_words(rate: Option<f64>) -> String {
    rate.map_or_else(|| "–".to_owned(), |rate| format!("{:.1}%", 100.0 * rate))
}

/// `All 80 disagreements on “URL” (mostly NOUN / X) lie in sentences 288 to 400.`
pub fn claim(corpus: &Corpus, course: &Course, stretch: &Stretch) -> String {
    let (inside, outside) = (stretch.inside.disagreements, stretch.outside.disagreements);
    let how_many = if outside == 0 {
        format!("All {inside}")
    } else {
        format!("{inside} of the {}", inside + outside)
    };
    let mostly = stretch.main_cell.map_or_else(String::new, |(one, other)| {
        format!(" (mostly {})", subject_in_words(course, Subject::Cell(one, other)))
    });
    let subject = subject_in_words(course, stretch.subject);
    let what = match stretch.subject {
        Subject::AllLabels => format!("disagreements{mostly}"),
        Subject::Cell(..) => format!("{subject} disagreements"),
        Subject::Word(_) => format!("disagreements on {subject}{mostly}"),
    };
    let range = range_in_words(corpus.sentence_noun(), &stretch.sentences);
    format!("{how_many} {what} lie in {range}.")
}

/// The claim, and the rates that it rests on.
pub fn claim_with_rates(corpus: &Corpus, course: &Course, stretch: &Stretch) -> String {
    let items = count(stretch.inside.items, item_noun(corpus, course));
    let among = match stretch.subject {
        Subject::AllLabels => items,
        Subject::Cell(..) => format!("{items} with either label"),
        Subject::Word(_) => count(stretch.inside.items, "use"),
    };
    format!(
        "{} Two annotators differ on {} of {among} there, and on {} of {} elsewhere.",
        claim(corpus, course, stretch),
        rate_in_words(stretch.inside.rate()),
        rate_in_words(stretch.outside.rate()),
        stretch.outside.items
    )
}

fn title(corpus: &Corpus, course: &Course, subject: Subject, division: Division) -> String {
    let by = match division {
        Division::Batches(size) => {
            format!("batch of {}", count(size.get(), corpus.sentence_noun()))
        }
        Division::Documents => "document".to_owned(),
    };
    match subject {
        Subject::AllLabels => format!("{} by {by}", course.title),
        _ => format!("{}, {}, by {by}", course.title, subject_in_words(course, subject)),
    }
}

pub fn parts_table(
    corpus: &Corpus,
    course: &Course,
    subject: Subject,
    division: Division,
) -> Table {
    let row = |part: Batch| {
        let mut row = vec![
            Cell::number(part.sentences.start().number()),
            Cell::number(part.sentences.end().number()),
            Cell::number(part.counts.items),
            Cell::number(part.counts.disagreements),
            Cell::number(score(part.counts.rate().map(|rate| 1.0 - rate))),
        ];
        if division == Division::Documents {
            row.insert(0, Cell::text(part.document.as_deref().unwrap_or_default()));
        }
        row
    };
    let mut header = vec!["From", "To", "Compared", "Disagreements", "Agreement"];
    if division == Division::Documents {
        header.insert(0, "Document");
    }
    let parts = division.parts(corpus, &course.comparisons, subject);
    Table::new(title(corpus, course, subject, division), header)
        .with_rows(parts.into_iter().map(row))
}

/// A line for each of `subjects`. The first names the figure.
pub fn curves(
    corpus: &Corpus,
    course: &Course,
    subjects: &[Subject],
    division: Division,
) -> Curves {
    let point = |part: &Batch| {
        let percent = 100.0 * part.counts.rate()?;
        let middle =
            f64::from(part.sentences.start().number() + part.sentences.end().number()) / 2.0;
        Some(PlotPoint::without_band(middle, percent))
    };
    let series = |(style, &subject): (usize, &Subject)| {
        let parts = division.parts(corpus, &course.comparisons, subject);
        Series::solid(subject_in_words(course, subject), style, parts.iter().filter_map(point))
    };
    Curves {
        title: title(corpus, course, subjects.first().copied().unwrap_or_default(), division),
        x_label: format!("Number of the {}", corpus.sentence_noun()),
        y_label: "Disagreement, %".to_owned(),
        has_zero_line: true,
        series: subjects.iter().enumerate().map(series).collect(),
    }
}
