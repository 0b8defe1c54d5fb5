//! Tables whose votes are on whole texts, or on spans of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exported_remarks::remarks_in;
use super::fields::RowFields;
use super::span_cells::{count_in_characters, span_of_row};
use super::votes::{Ballot, CellVote, Voter};
use crate::formats::base::error::{Result, quoted};
use crate::formats::base::words::without_zero_fraction;
use crate::formats::notation::formula_guard::unguarded;
use crate::formats::part::Builder;
use crate::formats::read::collector::{Collector, GivenAnswers, joined_text};
use crate::formats::reading::{Holds, Offsets, Platform, Reading, RowMeaning};
use crate::formats::records::answer::Answer;
use crate::formats::records::cells::{items_in, parse_nested};
use crate::formats::records::offsets::OffsetUnit;
use crate::formats::records::source_record::{
    DEFAULT_SPAN_LAYER, FormControl, SourceRecord, Tool, id_as_json,
};
use crate::formats::records::values::is_rounded_id;
use crate::formats::records::{InputTable, Row, rows_of_totals};

const DEFAULT_LAYER: &str = "label";

pub fn read(table: &InputTable, reading: &Reading, builder: &mut Builder) -> Result<()> {
    let mut rows: Vec<Row> = (table.grid.rows_of_texts(table.start))
        .filter(|row| !row.is_blank() && !table.is_header(row))
        .map(|row| row.without_padding(table.names.len()))
        .collect();
    let totals = rows_of_totals(&rows);
    builder.unread("rows of totals", totals);
    rows.truncate(rows.len() - totals);
    if reading.platform == Some(Platform::LabelStudio) {
        keep_newest_annotations(&mut rows, reading, builder);
    }
    let mut reader = Reader {
        reading,
        ballot: Ballot::of(reading, builder)?,
        texts: reading.holding(Holds::Text),
        is_guarded: table.separator() == Some(',')
            && table.names.starts_with(&["id".into(), "text".into()]),
        is_padded: table.separator().is_some() && rows.iter().all(has_a_space_after_each_separator),
        has_all_votes_in_a_row: reading.has(Holds::Votes) || reading.has(Holds::Count),
        collector: Collector::new(match reading.offsets {
            Offsets::Utf16 => OffsetUnit::Utf16,
            _ => OffsetUnit::CodePoints,
        }),
        times_seen: FxHashMap::default(),
    };
    let given = builder.options.for_file(&builder.part.file).columns.unwrap_or_default();
    builder.part.may_have_tags_as_spans =
        table.separator().is_some() && !reading.has(Holds::Start) && !given.contains(&Holds::Text);
    let mut fields = RowFields::of(reading);
    for (number, mut row) in (1..).zip(rows) {
        builder.line = row.line;
        fields.complete(&mut row, builder)?;
        reader.read_row(&row, number, builder)?;
    }
    fields.finish(builder);
    if reading.platform != Some(Platform::CrowdFlower) {
        reader.collector.forget_an_only_number();
    }
    reader.collector.finish(builder)
}

fn has_a_space_after_each_separator(row: &Row) -> bool {
    row.cells.len() > 2
        && row.cells[1..].iter().all(|cell| cell.is_empty() || cell.starts_with(' '))
}

/// Label Studio lists a task's annotations in no order that can be relied on.
fn keep_newest_annotations(rows: &mut Vec<Row>, reading: &Reading, builder: &mut Builder) {
    let places = ["id", "annotator", "updated_at"].map(|name| reading.first_named(name));
    let [Some(id), Some(annotator), Some(time)] = places else { return };
    let mut newest: FxHashMap<(&str, &str), &str> = FxHashMap::default();
    for row in rows.iter() {
        let known = newest.entry((row.cell(id), row.cell(annotator))).or_default();
        *known = row.cell(time).max(*known);
    }
    let is_older = |row: &&Row| row.cell(time) < newest[&(row.cell(id), row.cell(annotator))];
    let older: FxHashSet<usize> = (0..rows.len()).filter(|&at| is_older(&&rows[at])).collect();
    builder.unread("answers that their annotator has given anew", older.len());
    let mut places = 0..;
    rows.retain(|_| places.next().is_some_and(|at| !older.contains(&at)));
}

/// An item's document, id and text, and a source of labels on it.
type ItemAndSource = (Option<String>, Option<String>, String, Option<String>);

struct Reader<'a> {
    reading: &'a Reading,
    ballot: Ballot<'a>,
    texts: Vec<usize>,
    /// The header is that of our own CSV, which puts `'` before what looks like a formula.
    is_guarded: bool,
    /// The space after a separator is no part of a text.
    is_padded: bool,
    /// As lists or counts. Then each row is an item, whatever its id says.
    has_all_votes_in_a_row: bool,
    collector: Collector,
    /// Only where that matters: for unnamed raters, rounded ids, and gold that every row repeats.
    times_seen: FxHashMap<ItemAndSource, usize>,
}

impl<'a> Reader<'a> {
    fn cell<'r>(&self, row: &'r Row, holds: Holds) -> &'r str {
        self.unguarded(self.reading.first_holding(holds).map_or("", |at| row.cell(at)))
    }

    fn unguarded<'r>(&self, cell: &'r str) -> &'r str {
        if self.is_guarded { unguarded(cell) } else { cell }
    }

    fn read_row(&mut self, row: &Row, number: usize, builder: &mut Builder) -> Result<()> {
        if self.ballot.answers.iter().any(|(column, _)| *column >= row.cells.len()) {
            builder.oddity("a row is short, and its last labels were read as missing; does a text with a line break lack its quotation marks?");
        }
        let mut columns = self.reading.columns.iter().enumerate();
        if columns.any(|(at, it)| {
            !it.holds.has_votes() && Platform::marks_rejection(&it.name, row.cell(at))
        }) {
            builder.oddity("a rejected, skipped or untrusted answer is no vote, and was left out");
            return Ok(());
        }
        let mut blank = self.work_without_answers(row, number, "", builder);
        if self.has_all_votes_in_a_row
            && let Some(id) = blank.id.clone()
            && let nth @ 2.. = self.count(&blank)
        {
            builder.oddity("an id comes again, and its row was read as another item");
            blank.id = Some(format!("{id} ({nth})"));
        }
        builder.part.remarks_on_texts.extend(remarks_in(
            row,
            &blank,
            self.reading,
            self.is_guarded,
        ));
        let unnamed_rater = (self.reading.rows == RowMeaning::Answers).then(|| self.count(&blank));
        let (mut all, mut places): (Vec<(GivenAnswers, bool)>, FxHashMap<_, usize>) =
            Default::default();
        for mut vote in self.ballot.votes_in(row, builder)? {
            let Some((layer, answer)) = self.answer(row, &vote, builder)? else { continue };
            let column = &self.reading.columns[vote.column];
            if matches!(vote.voter, Voter::Owner(_)) && column.by.is_empty() {
                if let Some(nth) = unnamed_rater {
                    (vote.voter, builder.part.has_unnamed_raters) = (Voter::Unnamed(nth), true);
                } else if self.reading.rows == RowMeaning::Raters {
                    vote.voter = Voter::Named(format!("rater {number}"));
                }
            }
            let at = *places.entry((vote.voter.clone(), &column.item)).or_insert(all.len());
            if at == all.len() {
                let mut work =
                    GivenAnswers { annotator: self.name_of(&vote.voter, row), ..blank.clone() };
                if self.reading.rows == RowMeaning::Raters {
                    (work.id, work.text) = (Some(column.name.clone()), column.item.clone());
                } else if !column.item.is_empty() {
                    work.text = self.work_without_answers(row, number, &column.item, builder).text;
                    work.id = work.id.map(|id| format!("{id} {}", column.item));
                }
                all.push((work, column.has_annotators_votes()));
            }
            all[at].0.add(&layer, answer);
        }
        if all.is_empty() && self.reading.rows != RowMeaning::Raters {
            all.push((blank, true));
        }
        for (work, is_annotators) in all {
            self.push(work, is_annotators, builder);
        }
        Ok(())
    }

    /// Namesakes, and columns that name nobody, are told apart by their numbers.
    fn name_of(&self, voter: &Voter, row: &Row) -> Option<String> {
        let name = self.ballot.name_of(voter, row).map(String::from);
        let Voter::Owner(owner) = *voter else { return name };
        let namesakes = |owners: &[Option<String>]| owners.iter().filter(|it| **it == name).count();
        match &name {
            None if namesakes(&self.ballot.owners) > 1 => Some(format!("annotator {}", owner + 1)),
            Some(name) if namesakes(&self.ballot.owners[..owner]) > 0 => {
                Some(format!("{name} ({})", owner + 1))
            }
            _ => name,
        }
    }

    fn push(&mut self, mut work: GivenAnswers, is_annotators: bool, builder: &mut Builder) {
        if !is_annotators && !work.is_partial && self.count(&work) > 1 {
            return;
        }
        let has_rounded_id = work.text.is_empty() && work.id.as_deref().is_some_and(is_rounded_id);
        if has_rounded_id && is_annotators && self.reading.rows == RowMeaning::Texts {
            let nth = self.count(&work);
            if nth > 1 {
                builder.oddity("a spreadsheet has rounded two ids to the same number, so these items were told apart by their order; save the ids as text");
                work.id = work.id.map(|id| format!("{id} ({nth})"));
            }
        }
        self.collector.push(work);
    }

    /// How many times the item has now come with this annotator.
    fn count(&mut self, work: &GivenAnswers) -> usize {
        let key =
            (work.document.clone(), work.id.clone(), work.text.clone(), work.annotator.clone());
        let times = self.times_seen.entry(key).or_default();
        *times += 1;
        *times
    }

    fn text(&self, row: &Row, at: usize, builder: &Builder) -> String {
        let text = row.untrimmed_cell(at);
        let has_id = self.reading.has(Holds::Id);
        if text.trim().is_empty() || has_id && builder.means_missing(text) {
            return String::new();
        }
        if !self.reading.columns[at].split_at.is_empty() {
            return self.tokens(row, at).join(" ");
        }
        let unpadded = text.strip_prefix(' ').filter(|_| self.is_padded && at > 0);
        self.unguarded(unpadded.unwrap_or(text)).to_owned()
    }

    fn tokens(&self, row: &Row, at: usize) -> Vec<String> {
        items_in(row.cell(at), &self.reading.columns[at].split_at)
    }

    /// `item` is which of the row's items, or empty for the whole row.
    fn work_without_answers(
        &self,
        row: &Row,
        number: usize,
        item: &str,
        builder: &Builder,
    ) -> GivenAnswers {
        let name = |at: usize| match self.reading.columns[at].inside.last() {
            Some(key) => key.as_str(),
            None => Platform::without_marks(self.reading.heading(at)),
        };
        let belongs = |at: &usize| {
            item.is_empty() || [item, ""].contains(&self.reading.columns[*at].item.as_str())
        };
        let columns: Vec<usize> = self.texts.iter().copied().filter(belongs).collect();
        let texts: Vec<String> = columns.iter().map(|&at| self.text(row, at, builder)).collect();
        // A heading with the item's number would set the same text apart in another place of the row.
        let name = |at: usize| if self.reading.columns[at].item.is_empty() { name(at) } else { "" };
        let parts: Vec<_> =
            columns.iter().zip(&texts).map(|(&at, text)| (name(at), &**text)).collect();
        let filled = |holds: Holds| {
            let cells = self
                .reading
                .holding(holds)
                .into_iter()
                .map(|at| without_zero_fraction(self.unguarded(row.cell(at))));
            Some(cells.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty())
        };
        let mut work = GivenAnswers {
            line: row.line,
            id: filled(Holds::Id),
            document: filled(Holds::Document),
            text: joined_text(&parts),
            is_partial: self.reading.has(Holds::Start) || self.reading.has(Holds::LayerName),
            means_empty_lists: self.reading.platform.is_none(),
            ..GivenAnswers::default()
        };
        let names_in_row = self.reading.holding(Holds::Annotator).len();
        // A text that comes again before other people is another item.
        let lists_its_raters = names_in_row > 1 || self.reading.has(Holds::Voters);
        if work.id.is_none() && (lists_its_raters || work.text.is_empty() && names_in_row == 0) {
            work.id = match self.reading.first_holding(Holds::Id) {
                None => Some(number.to_string()),
                Some(_) => self.has_all_votes_in_a_row.then(|| format!("line {}", row.line)),
            };
        }
        work.record = self.record(row, work.id.as_deref());
        work
    }

    fn record(&self, row: &Row, id: Option<&str>) -> Option<String> {
        let mut record = SourceRecord::default();
        let is_label_studios = self.reading.platform == Some(Platform::LabelStudio);
        if is_label_studios {
            (record.tool, record.id) = (Some(Tool::LabelStudio), id.map(id_as_json));
            if let [only] = self.texts[..] {
                record.text_key = Some(self.reading.columns[only].name.clone());
            }
        }
        for (at, column) in self.reading.columns.iter().enumerate() {
            let is_part_of_task =
                is_label_studios && column.holds == Holds::Text && self.texts.len() > 1;
            if column.holds == Holds::Keep || is_part_of_task {
                record.fields.insert(column.path(), row.cell(at).into());
            }
            let is_of_kind = |kind: &&str| row.cell(at).starts_with(&format!("[{{\"{kind}\""));
            if is_label_studios
                && let Some(kind) = ["rating", "taxonomy", "number"].into_iter().find(is_of_kind)
            {
                let control = FormControl { kind: kind.to_owned(), to_name: "text".to_owned() };
                record.controls.insert(column.layer.clone(), control);
            }
        }
        if record == SourceRecord::default() { None } else { record.to_json() }
    }

    /// With the name of its layer. `None` if the cell is no vote.
    fn answer(
        &self,
        row: &Row,
        vote: &CellVote,
        builder: &mut Builder,
    ) -> Result<Option<(String, Answer)>> {
        let column = &self.reading.columns[vote.column];
        let Some(mut answer) = self.answer_in(row, vote, builder)? else { return Ok(None) };
        if let (Answer::Spans(spans), Offsets::Tokens | Offsets::TokensExclusive) =
            (&mut answer, self.reading.offsets)
        {
            let tokens = self.texts.first().map_or(Vec::new(), |&at| self.tokens(row, at));
            count_in_characters(spans, &tokens, self.reading.offsets, builder)?;
        }
        let layer = match (self.cell(row, Holds::LayerName), column.layer.as_str()) {
            ("", "") if column.holds == Holds::Layer => &column.name,
            ("", "") if matches!(answer, Answer::Spans(_)) => DEFAULT_SPAN_LAYER,
            ("", "") => DEFAULT_LAYER,
            ("", layer) | (layer, _) => layer,
        };
        Ok(Some((layer.to_owned(), answer)))
    }

    fn answer_in(
        &self,
        row: &Row,
        vote: &CellVote,
        builder: &mut Builder,
    ) -> Result<Option<Answer>> {
        let (cell, column) =
            (self.unguarded(vote.value.trim()), &self.reading.columns[vote.column]);
        if self.reading.has(Holds::Start) {
            let [start, end, quote] =
                [Holds::Start, Holds::End, Holds::Quote].map(|it| self.cell(row, it));
            let span = span_of_row([start, end, quote, cell], builder)?;
            return Ok(Some(Answer::Spans(Vec::from_iter(span))));
        }
        let is_label_studios = self.reading.platform == Some(Platform::LabelStudio);
        let labels = match column.holds {
            Holds::Count => vec![cell.to_owned()],
            // Label Studio leaves the cell empty where nothing was marked.
            _ if cell.is_empty() && is_label_studios && matches!(vote.voter, Voter::NamedIn(_)) => {
                return Ok(Some(Answer::Empty));
            }
            _ if matches!(cell, "" | "_") => return Ok(None),
            _ if builder.means_missing(cell) && !is_label_studios => {
                builder.note_missing_label();
                return Ok(None);
            }
            Holds::Tick
                if cell.eq_ignore_ascii_case("true") || without_zero_fraction(cell) == "1" =>
            {
                vec![column.label.clone()]
            }
            Holds::Tick => return Ok(Some(Answer::Empty)),
            // A list of spans that was cut short must not pass for a label.
            _ if cell.starts_with("[{")
                || cell.starts_with("[[")
                || parse_nested::<serde_json::Value>(cell).is_some() =>
            {
                let answer = parse_nested(cell).and_then(|value| Answer::of(&value));
                let cause = || {
                    builder.error(format!("{} is neither labels nor a list of spans", quoted(cell)))
                };
                return answer.ok_or_else(cause).map(Some);
            }
            holds if holds == Holds::Votes || column.split_at.is_empty() => vec![cell.to_owned()],
            _ => items_in(cell, &column.split_at).into_iter().filter(|it| !it.is_empty()).collect(),
        };
        Ok(Some(Answer::Labels(labels)))
    }
}
