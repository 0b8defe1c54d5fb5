//! Votes that are given as a number for each class, or as a list of who chose it.

use super::candidate::{DraftReading, Shape};
use super::evidence::{ItemVotes, correlation};
use super::families::{common_words, numbered_family, without_words};
use super::sample::{Code, TableSample};
use crate::formats::base::words::without_zero_fraction;
use crate::formats::reading::{Holds, RowMeaning};
use crate::formats::records::headings;
use crate::formats::records::nature::Nature;

const MOST_CLASSES: usize = 40;
const MOST_VOTES: u32 = 1_000;
/// Fewer rows than this may add up alike by chance.
const FEWEST_ROWS: usize = 5;

/// A column's place, and its number in each row.
type Counts = (usize, Vec<u32>);

pub fn candidate(sample: &TableSample, frame: &DraftReading) -> Option<DraftReading> {
    if sample.rows() < FEWEST_ROWS || frame.has(Holds::Start) || sample.platform.is_some() {
        return None;
    }
    let mut candidate = frame.with_shape(Shape::Counts);
    let all: Vec<Counts> =
        frame.free().into_iter().filter_map(|at| Some((at, counts_in(sample, at)?))).collect();
    let runs: Vec<&[Counts]> = all
        .chunk_by(|a, b| a.0 + 1 == b.0)
        .filter(|run| (2..=MOST_CLASSES.min(sample.rows())).contains(&run.len()))
        .collect();
    let stretches =
        runs.iter().flat_map(|run| (2..=run.len()).rev().flat_map(|length| run.windows(length)));
    let adding_up =
        stretches.filter_map(|classes| Some((classes, total_of(sample, classes, &all)?)));
    // A rare class more or less still adds up in most rows, so the closest fit counts.
    let best = adding_up.min_by_key(|(classes, total)| {
        (total.column.is_none(), total.misfits, std::cmp::Reverse(classes.len()))
    });
    let questions = if let Some((classes, Total { column: total, .. })) = best {
        candidate.weigh(
            8.0,
            if total.is_some() {
                "the numbers add up to another column"
            } else {
                "the numbers add up to the same in every row"
            },
        );
        total.into_iter().for_each(|at| candidate.leave_out(at, "the number of votes"));
        questions_in(sample, classes, &all)
    } else {
        let classes =
            *runs.iter().filter(|run| could_be_counts(sample, run)).max_by_key(|run| run.len())?;
        weigh_without_total(sample, classes, &mut candidate);
        vec![classes]
    };
    for (nth, classes) in questions.iter().enumerate() {
        take_classes(sample, classes, (questions.len() > 1).then_some(nth + 1), &mut candidate);
    }
    candidate.weigh_repeats(sample);
    candidate.weigh_agreement();
    candidate.weigh(
        if frame.rows == RowMeaning::Tokens && !frame.has_sentences(sample) { -0.1 } else { 0.0 },
        "the words form no sentences",
    );
    Some(candidate)
}

/// The counts of several questions add up too, when they stand side by side.
fn questions_in<'c>(
    sample: &TableSample,
    classes: &'c [Counts],
    all: &[Counts],
) -> Vec<&'c [Counts]> {
    let adds_up = |classes: &[Counts]| total_of(sample, classes, all).is_some();
    match (2..classes.len().saturating_sub(1))
        .find(|&at| adds_up(&classes[..at]) && adds_up(&classes[at..]))
    {
        Some(at) => [vec![&classes[..at]], questions_in(sample, &classes[at..], all)].concat(),
        None => vec![classes],
    }
}

/// `number` is `None` for the only question.
fn take_classes(
    sample: &TableSample,
    classes: &[Counts],
    number: Option<usize>,
    candidate: &mut DraftReading,
) {
    let names: Vec<String> = classes.iter().map(|(at, _)| name_of(sample, *at)).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let common = common_words(&names);
    if !common.is_empty() && numbered_family(&names).len() < names.len() {
        candidate.weigh(1.5, "the headings share a word, and end in a class each");
    }
    let is_taken = candidate.polls.iter().any(|poll| poll.layer == common.join("_"));
    let layer = match number {
        None => String::new(),
        Some(number) if common.is_empty() || is_taken => format!("question {number}"),
        Some(_) => common.join("_"),
    };
    let mut votes = ItemVotes::none_yet(sample.rows() + 1);
    for (nth, ((at, counts), name)) in classes.iter().zip(&names).enumerate() {
        let own = without_words(name, &common).join(" ");
        let label = if common.is_empty() || own.is_empty() { (*name).to_owned() } else { own };
        // The class has the code of its name, so that a column of winners is known for what it is.
        let code = sample.code_of(&label).unwrap_or(Code::MAX - nth as Code);
        for (labels, &count) in votes.labels[1..].iter_mut().zip(counts) {
            labels.extend(std::iter::repeat_n(code, count as usize));
        }
        let column = &mut candidate.columns[*at];
        (column.holds, column.label, column.layer) = (Holds::Count, label, layer.clone());
    }
    candidate.add_poll(&layer, votes);
}

fn name_of(sample: &TableSample, at: usize) -> String {
    let column = &sample[at].column;
    column.inside.last().unwrap_or(&column.name).clone()
}

/// A few cells may be anything, and the reader then names their lines.
fn counts_in(sample: &TableSample, at: usize) -> Option<Vec<u32>> {
    let field = &sample[at];
    if let Some(lists) = field
        .lists
        .as_ref()
        .filter(|it| field.nature == Nature::Lists && it.rows_with_repeats == 0 && !it.holds_lists)
    {
        return Some(lists.rows.iter().map(|names| names.len() as u32).collect());
    }
    let count = |cell: &str| {
        without_zero_fraction(cell).parse::<u32>().ok().filter(|&count| count <= MOST_VOTES)
    };
    let misfits = field.values.filled.iter().filter(|cell| count(cell).is_none()).count();
    let is_counts = (misfits * 10 <= field.values.filled.len()
        || misfits == 1 && field.values.filled.len() >= FEWEST_ROWS)
        && !field.values.filled.is_empty()
        && !headings::is_identifier(&field.heading);
    is_counts.then(|| field.values.cells.iter().map(|cell| count(cell).unwrap_or(0)).collect())
}

struct Total {
    /// `None` if the classes add up to the same throughout.
    column: Option<usize>,
    /// The rows in which they do not.
    misfits: usize,
}

fn total_of(sample: &TableSample, classes: &[Counts], all: &[Counts]) -> Option<Total> {
    let rows = sample.rows().min(2_000);
    let sums: Vec<u32> =
        (0..rows).map(|row| classes.iter().map(|(_, counts)| counts[row]).sum()).collect();
    // One bad cell is for the reader to name, however short the table is.
    let has_bad_cell = |row: &usize| {
        classes
            .iter()
            .any(|(at, _)| sample[*at].numbers[*row].is_none() && sample[*at].lists.is_none())
    };
    let excused = (0..rows).find(has_bad_cell);
    let nearly_always = |test: &dyn Fn(usize) -> bool| {
        (0..rows).filter(|&row| !test(row) && Some(row) != excused).count() * 11 <= rows
    };
    let varies =
        |(_, counts): &Counts| counts.iter().any(|&count| count != counts[0]) || counts[0] == 0;
    // Raters who give 0 or 1 have a sum too, but no class gets two votes from one of them.
    let has_several_votes = classes.iter().any(|(_, counts)| counts.iter().any(|&count| count > 1));
    if !has_several_votes || !classes.iter().all(varies) || !nearly_always(&|row| sums[row] > 0) {
        return None;
    }
    let is_total = |(at, counts): &&Counts| {
        classes.iter().all(|(own, _)| own != at) && nearly_always(&|row| counts[row] == sums[row])
    };
    let mut sorted = sums.clone();
    sorted.sort_unstable();
    let is_constant = nearly_always(&|row| sums[row] == sorted[rows / 2]);
    // Ratings that have a column for their sum rise and fall together, where counts compete.
    let competes = || {
        let pairs = classes
            .iter()
            .enumerate()
            .flat_map(|(nth, one)| classes[..nth].iter().map(move |other| (one.0, other.0)));
        pairs.map(|(one, other)| correlation(&sample[one], &sample[other])).sum::<f64>() < 0.0
    };
    match all.iter().find(is_total) {
        Some((at, totals)) if is_constant || competes() => Some(Total {
            column: Some(*at),
            misfits: sums.iter().zip(totals).filter(|(sum, total)| sum != total).count(),
        }),
        _ if is_constant => Some(Total {
            column: None,
            misfits: sums.iter().filter(|&&sum| sum != sorted[rows / 2]).count(),
        }),
        _ => None,
    }
}

/// Most items get no vote for most classes, and no two classes agree as raters would.
fn could_be_counts(sample: &TableSample, classes: &[Counts]) -> bool {
    let zeros = |(_, counts): &Counts| counts.iter().filter(|&&count| count == 0).count();
    let agree = |pair: &[Counts]| correlation(&sample[pair[0].0], &sample[pair[1].0]) > 0.5;
    classes.iter().all(|class| zeros(class) > 0 && sample[class.0].lists.is_none())
        && classes.iter().map(zeros).sum::<usize>() * 4 > classes.len() * sample.rows()
        && classes.iter().any(|(_, counts)| counts.iter().any(|&count| count > 1))
        && !classes.windows(2).all(agree)
}

fn weigh_without_total(sample: &TableSample, classes: &[Counts], candidate: &mut DraftReading) {
    candidate.weigh(-3.0, "the numbers add up to no total");
    let is_against_the_others = |(own, _): &Counts| {
        let others = classes.iter().filter(|(at, _)| at != own);
        let sum: f64 = others.map(|(at, _)| correlation(&sample[*own], &sample[*at])).sum();
        sum / ((classes.len() - 1) as f64) < -2.0 / (sample.rows().min(400) as f64).sqrt()
    };
    if classes.iter().any(is_against_the_others) {
        candidate.weigh(3.0, "one number falls where the others rise, as a count would");
    }
    let sums: Vec<u32> = classes.iter().map(|(_, counts)| counts.iter().sum()).collect();
    if sums.iter().max().copied() > sums.iter().min().map(|least| least * 3) {
        candidate.weigh(1.5, "some columns have far higher numbers than others");
    }
    let speaks_of_counts = |(at, _): &Counts| {
        headings::has_word_among(&sample[*at].heading, "n num count counts votes")
    };
    if classes.iter().all(speaks_of_counts) {
        candidate.weigh(2.0, "the headings speak of counts");
    }
}
