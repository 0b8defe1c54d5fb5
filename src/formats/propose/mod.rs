//! Proposes readings for a table, and scores each as a whole by what the values show.
//!
//! A frame says what the items are: words, sentences, texts or ids (`word_items`, `text_items`, `wordless_items`). A
//! shape says where the votes lie (the modules named `in_…`). Every shape is tried in every frame.

mod answers;
mod candidate;
mod choice;
mod clusters;
mod details;
mod evidence;
mod facts;
mod families;
mod given;
mod in_columns;
mod in_counts;
mod in_files;
mod in_form;
mod in_grid;
mod in_lists;
mod in_rows;
mod in_sentences;
mod item_ids;
mod item_keys;
mod name_slots;
mod other_sources;
mod owners;
mod questions;
mod sample;
pub mod settle;
mod several_items;
mod text_items;
mod word_columns;
mod word_items;
mod wordless_items;

use rayon::prelude::*;

pub use candidate::Situation;
use candidate::{DraftReading, Shape};
pub use choice::ProposedReading;
use sample::{SampledCells, TableSample};
use word_items::{has_other_orders, may_be_word_lists};

use crate::formats::reading::{Holds, Reading, RowMeaning};
use crate::formats::records::{InputTable, headings};

const ROWS_AT_FIRST: usize = 2_000;
/// The rows of one item may lie far apart, so a table of texts is sampled more widely.
const CELLS_AT_MOST: usize = 600_000;
/// A reading that leads by less than this many points is no safe guess.
const SAFE_LEAD: f64 = 1.0;
const MOST_CHOICES: usize = 5;

pub struct Ranking {
    /// The best first. There is at least one.
    pub choices: Vec<ProposedReading>,
    /// How many of the first choices are too close to call. 1 if the best is safe.
    pub close_choices: usize,
    /// Under the best, the votes agree no better than chance.
    pub is_doubted: bool,
    /// The headings say all that the best takes the columns for.
    pub is_plain: bool,
}

/// `names` has every column of the `tables`, which are alike.
pub fn propose(tables: &[&InputTable], names: &[String], situation: Situation) -> Ranking {
    let cells = SampledCells::of(tables, names, ROWS_AT_FIRST);
    let sample =
        TableSample::of(&cells, tables[0].header_rows > 0, situation.options.missing.as_deref());
    let ranked = ranked(&sample, frames(&sample), situation);
    let most_rows = CELLS_AT_MOST / sample.fields.len().max(1);
    let is_running_text = ranked[0].rows.have_tags() && !may_be_word_lists(&sample, &ranked[0]);
    if sample.is_whole || is_running_text || most_rows <= ROWS_AT_FIRST {
        return proposal(tables[0], &sample, ranked, situation);
    }
    let cells = SampledCells::of(tables, names, most_rows);
    let key = [Holds::Text, Holds::Id]
        .map(|holds| ranked[0].holding(holds))
        .into_iter()
        .find(|it| !it.is_empty());
    // In a table that is sorted by its labels, the first rows show little.
    let is_clear = !ranked[0].polls.is_empty()
        && ranked[0].polls.iter().all(|poll| poll.agreement.is_beyond_chance())
        && ranked.get(1).is_none_or(|next| ranked[0].points() - next.points() > 2.0 * SAFE_LEAD)
        && sample.fields.iter().all(|field| field.values.distinct > 1);
    if tables.len() == 1 && is_clear && key.is_some_and(|key| cells.has_hardly_any_repeats(&key)) {
        return proposal(tables[0], &sample, ranked, situation);
    }
    let sample = TableSample::of(&cells, sample.has_header, situation.options.missing.as_deref());
    // The first rows have shown what the items are not.
    let has_text = ranked[0].has(Holds::Text);
    let mut frames = frames(&sample);
    frames.retain(|frame| {
        !has_text
            || frame.has(Holds::Text)
            || frame.rows == RowMeaning::Texts && !frame.needs_repeats
    });
    proposal(tables[0], &sample, self::ranked(&sample, frames, situation), situation)
}

/// `given` has what each of the table's columns holds.
pub fn reading_with_columns(table: &InputTable, given: &[Holds], situation: Situation) -> Reading {
    let cells = SampledCells::of(&[table], &table.names, ROWS_AT_FIRST);
    let sample =
        TableSample::of(&cells, table.header_rows > 0, situation.options.missing.as_deref());
    let mut candidate = given::candidate(&sample, given);
    details::complete(&sample, &mut candidate);
    let mut reading = reading_of(table, &sample, &candidate);
    reading.columns.truncate(given.len());
    Reading { missing: None, ..reading }
}

fn ranked(
    sample: &TableSample,
    frames: Vec<DraftReading>,
    situation: Situation,
) -> Vec<DraftReading> {
    let mut all = Vec::new();
    if let Some((mut candidate, tags)) = in_sentences::with_sentences(sample) {
        in_sentences::take_tags(sample, &mut candidate, &tags);
        in_sentences::give_roles(sample, &mut candidate, situation);
        all.push(candidate);
    }
    all.par_extend(frames.par_iter().flat_map_iter(|frame| shapes_in(sample, frame, situation)));
    all.extend(in_form::candidate(sample));
    set_back_counts_of_known_votes(&mut all);
    all.sort_by(|a, b| b.points().total_cmp(&a.points()));
    let mut different: Vec<DraftReading> = Vec::new();
    for candidate in all {
        let is_known = |known: &DraftReading| {
            known.shape == candidate.shape && known.has_the_figures_of(&candidate)
        };
        if different.len() < MOST_CHOICES && !different.iter().any(is_known) {
            different.push(candidate);
        }
    }
    different
}

/// A table may have each vote, and their counts beside them.
fn set_back_counts_of_known_votes(all: &mut [DraftReading]) {
    let with_votes = all.iter().filter(|it| matches!(it.shape, Shape::Columns | Shape::Lists));
    let known: Vec<_> = with_votes.flat_map(|it| &it.polls).map(|poll| poll.agreement).collect();
    for counts in all.iter_mut().filter(|it| it.shape == Shape::Counts) {
        if counts.polls.iter().any(|poll| known.iter().any(|known| known.is_near(poll.agreement))) {
            counts.weigh(-10.0, "other columns have the same votes one by one");
        }
    }
}

fn shapes_in(
    sample: &TableSample,
    frame: &DraftReading,
    situation: Situation,
) -> Vec<DraftReading> {
    let mut all = Vec::from_iter(in_rows::with_named_raters(sample, frame, situation));
    all.extend(in_rows::with_unnamed_raters(sample, frame, situation));
    if !frame.needs_repeats {
        all.extend(in_columns::candidates(sample, frame, situation));
        all.extend(in_lists::candidate(sample, frame));
        all.extend(in_counts::candidate(sample, frame));
        all.push(in_files::candidate(sample, frame, situation));
    }
    let split: Vec<DraftReading> =
        all.iter().filter_map(|whole| several_items::split(sample, whole)).collect();
    all.extend(split);
    all
}

fn frames(sample: &TableSample) -> Vec<DraftReading> {
    let mut all = word_items::with_tokens(sample);
    // Words that are rated one by one, in any order, are items of their own.
    if let Some(tokens) = all.first().filter(|frame| !frame.has_sentences(sample)) {
        let mut words = text_items::with_text_in(sample, &tokens.holding(Holds::Token));
        words.weigh(tokens.points() - 1.5, "each row is about a word by itself");
        words.needs_repeats = true;
        let word = tokens.holding(Holds::Token)[0];
        if may_be_word_lists(sample, tokens) && has_other_orders(sample, &sample[word].codes) {
            let mut list = DraftReading::new(sample, RowMeaning::Texts);
            list.give(word, Holds::Id);
            list.items = text_items::items_of(sample, &list);
            list.weigh(
                tokens.points() + 2.0,
                "each file has a word once, and in an order of its own",
            );
            all.push(list);
        }
        all.push(words);
    }
    all.extend(text_items::with_texts(sample));
    all.extend(wordless_items::without_texts(sample));
    all
}

fn proposal(
    table: &InputTable,
    sample: &TableSample,
    mut ranked: Vec<DraftReading>,
    situation: Situation,
) -> Ranking {
    let best = &ranked[0];
    let is_rival = |other: &DraftReading| {
        other.compares
            && best.points() - other.points() < SAFE_LEAD
            && !other.has_the_figures_of(best)
    };
    let last_rival = ranked
        .iter()
        .rposition(is_rival)
        .filter(|_| situation.is_for_adjudication() && best.compares);
    let mut choices: Vec<ProposedReading> = Vec::new();
    for nth in 0..ranked.len() {
        let namesakes = ranked[..nth].iter().filter(|it| it.shape == ranked[nth].shape).count();
        let candidate = &mut ranked[nth];
        other_sources::find(sample, candidate, situation);
        details::take_plain_items_as_tags(sample, candidate);
        details::take_long_word_list_as_items(table, sample, candidate);
        details::complete(sample, candidate);
        let shape = candidate.shape.name();
        choices.push(ProposedReading {
            name: if namesakes == 0 {
                shape.to_owned()
            } else {
                format!("{shape}-{}", namesakes + 1)
            },
            words: choice::in_words(candidate),
            score: candidate.points(),
            reasons: candidate.reasons.clone(),
            reading: reading_of(table, sample, candidate),
        });
    }
    Ranking {
        choices,
        close_choices: last_rival.map_or(1, |at| at + 1),
        is_doubted: ranked[0].is_doubted && situation.is_for_adjudication(),
        is_plain: is_plain(sample, &ranked[0]),
    }
}

fn is_plain(sample: &TableSample, candidate: &DraftReading) -> bool {
    let is_said = |at: usize| {
        let heading = sample[at].heading.as_str();
        match candidate.columns[at].holds {
            Holds::Ignore
            | Holds::Keep
            | Holds::Tag
            | Holds::Tick
            | Holds::Remark
            | Holds::Comment => true,
            Holds::Label if candidate.shape == Shape::Files && candidate.polls.len() > 1 => {
                headings::names_answers(heading)
                    || sample.platform.is_some()
                    || candidate.has(Holds::Remark)
            }
            Holds::Id
            | Holds::Start
            | Holds::End
            | Holds::Quote
            | Holds::LayerName
            | Holds::Label => !heading.is_empty(),
            Holds::Token => at == 0 || headings::names_tokens(heading),
            Holds::Text => headings::names_text(heading),
            holds => headings::holds(heading) == Some(holds),
        }
    };
    let is_usual = matches!(candidate.shape, Shape::Files | Shape::Columns | Shape::Rows)
        && matches!(candidate.rows, RowMeaning::Tokens | RowMeaning::Texts);
    is_usual
        && candidate.columns.iter().all(|it| it.item.is_empty())
        && sample.places().all(is_said)
        && (candidate.compares || candidate.columns.len() < 3)
}

fn reading_of(table: &InputTable, sample: &TableSample, candidate: &DraftReading) -> Reading {
    Reading {
        files: Vec::new(),
        separator: table.separator(),
        title_rows: table.title_rows,
        header_rows: table.header_rows,
        rows: candidate.rows,
        offsets: candidate.offsets,
        missing: details::words_for_missing(sample, candidate),
        platform: sample.platform,
        columns: candidate.columns.clone(),
    }
}
