//! Tables with a token to a row: which sentence each row is in, and where.

use std::borrow::Cow;

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::fields::RowFields;
use super::open_sentence::{Open, sort_tokens};
use super::token_labels::TokenLabeller;
use crate::corpus::{AnnotatorId, Label, LayerId, Sentence};
use crate::formats::base::error::{Result, Setting, quoted};
use crate::formats::base::file_names::stem;
use crate::formats::base::limits::MAX_LABEL_SLOTS;
use crate::formats::base::words::without_zero_fraction;
use crate::formats::notation::formula_guard::unguarded;
use crate::formats::notation::remarks::{RemarkField, unescape};
use crate::formats::part::{Builder, labels_of};
use crate::formats::read::comment::Comment;
use crate::formats::read::layers_in_comments;
use crate::formats::reading::{Holds, Reading, RowMeaning};
use crate::formats::records::{InputTable, Row, headings, rows_of_totals};

pub fn read(table: &InputTable, reading: &Reading, builder: &mut Builder) -> Result<()> {
    if let [column] = reading.holding(Holds::Tag)[..]
        && headings::owner(reading.heading(column)).is_some()
    {
        builder.part.tag_heading = Some(reading.heading(column).to_owned());
    }
    layers_in_comments::add_layers(builder)?;
    let mut reader = Reader::new(table, reading, builder)?;
    table.grid.each(|row| reader.row(row, builder))?;
    reader.flush(builder)?;
    reader.fields.finish(builder);
    Ok(())
}

struct Reader<'a> {
    table: &'a InputTable,
    reading: &'a Reading,
    fields: RowFields<'a>,
    /// The line on which the rows of totals start, if there are any.
    end: usize,
    /// The header is that of our own CSV, which puts `'` before what looks like a formula.
    guarded: bool,
    /// In a table of labels alone, it is a column that is added to each row.
    token: usize,
    /// Set for a table of labels alone: how many rows were read, and what their names start with.
    unnamed_items: Option<(usize, String)>,
    /// Each row is an item that has nothing to do with its neighbours.
    row_is_sentence: bool,
    sentence: Option<usize>,
    position: Option<usize>,
    document: Option<usize>,
    annotator: Option<usize>,
    labeller: TokenLabeller<'a>,
    has_heads: bool,
    remarks: Vec<(usize, RemarkField)>,
    /// From the comments above the sentence that comes next.
    text_labels: Vec<(LayerId, Label)>,
    /// The id and the document in force: a cell left empty means "as above".
    current: (CompactString, CompactString),
    open: Vec<Open>,
    at: usize,
    by_id: FxHashMap<(CompactString, CompactString), usize>,
    /// For each annotator, how many sentences they have ended and their last position.
    progress: FxHashMap<AnnotatorId, (usize, Option<u64>)>,
    slots: usize,
}

impl<'a> Reader<'a> {
    fn new(table: &'a InputTable, reading: &'a Reading, builder: &mut Builder) -> Result<Self> {
        let [token, id, sentence, position, document] =
            [Holds::Token, Holds::Id, Holds::Sentence, Holds::Position, Holds::Document]
                .map(|holds| reading.first_holding(holds));
        let annotator = reading.holding(Holds::Annotator).into_iter().exactly_one().ok();
        let labeller = TokenLabeller::new(reading, builder)?;
        // Two such tables that each have all annotators hold different items under the same numbers.
        let prefix = match labeller.ballot.owners.len() {
            0 | 1 => String::new(),
            _ => format!("{}:", stem(&builder.part.file)),
        };
        let unnamed_items = token.or(id).is_none().then_some((0, prefix));
        let (mut end, mut row_is_sentence) = (usize::MAX, false);
        if reading.rows == RowMeaning::Items {
            let all = table.first_rows(usize::MAX);
            let rows: Vec<&Row> = all.iter().filter(|row| !row.is_blank()).collect();
            let (totals, items) = (rows_of_totals(&rows), rows.len());
            builder.unread("rows of totals", totals);
            end = rows.get(items - totals).map_or(end, |row| row.line);
            let lines = rows.first().map_or(0, |row| row.line)
                ..rows[..items - totals].last().map_or(0, |row| row.line);
            let has_empty_rows = all.iter().any(|row| row.is_blank() && lines.contains(&row.line));
            row_is_sentence =
                sentence.or(position).is_none() && (annotator.is_some() || !has_empty_rows);
        }
        let token = token.or(id).unwrap_or(reading.columns.len());
        let sentence = if row_is_sentence { Some(token) } else { sentence };
        let field = |at: usize| {
            let beside = |(column, layer): (usize, &Option<LayerId>)| {
                RemarkField::after_column(reading.heading(at), reading.heading(column), (*layer)?)
            };
            let own = RemarkField::with_heading(reading.heading(at), &builder.part.layers);
            Some((at, own.or_else(|| labeller.layers.iter().enumerate().find_map(beside))?))
        };
        let remarks = reading.holding(Holds::Remark).into_iter().filter_map(field).collect();
        let is_ours = |holds: Holds| {
            reading.first_holding(holds).is_some_and(|at| reading.heading(at) == holds.name())
        };
        Ok(Self {
            table,
            reading,
            fields: RowFields::of(reading),
            end,
            guarded: matches!(table.separator(), Some(',' | ';'))
                && is_ours(Holds::Token)
                && is_ours(Holds::Position),
            token,
            unnamed_items,
            row_is_sentence,
            sentence,
            position,
            document,
            annotator,
            labeller,
            has_heads: reading.has(Holds::Head),
            remarks,
            text_labels: Vec::new(),
            current: Default::default(),
            open: Vec::new(),
            at: 0,
            by_id: FxHashMap::default(),
            progress: FxHashMap::default(),
            slots: 0,
        })
    }

    /// Rows say which token they are about, so they may come in any order.
    fn is_keyed(&self) -> bool {
        self.annotator.is_some() || (self.sentence.is_some() && self.position.is_some())
    }

    fn row(&mut self, row: &mut Row, builder: &mut Builder) -> Result<()> {
        builder.line = row.line;
        if row.is_comment() {
            match Comment::parse(row.cell(0)) {
                Comment::SentenceId(id) if self.sentence.is_none() => self.current.0 = id.into(),
                Comment::Document(name) => self.current.1 = name.into(),
                _ => self.text_labels.extend(layers_in_comments::label_in(row.cell(0), builder)?),
            }
            return Ok(());
        }
        if !(self.table.start..self.end).contains(&row.line) {
            return Ok(());
        }
        // Spreadsheets fill a counter down through the empty rows too.
        let is_counter = |at: usize| Some(at) == self.position || Some(at) == self.sentence;
        let is_gap = |at: usize| {
            let cell = row.cell(at);
            cell.is_empty() || at != self.token && (is_counter(at) || builder.means_missing(cell))
        };
        if (0..row.cells.len()).all(is_gap)
            || InputTable::starts_document(row.cell(self.token))
            || (self.table.is_header(row) && !self.is_keyed())
        {
            return self.end_sentence(builder);
        }
        if self.table.is_header(row) {
            return Ok(());
        }
        self.mend(row, builder)?;
        self.fields.complete(row, builder)?;
        self.name_item(row);
        let annotator = match self.annotator.map(|at| row.cell(at)) {
            Some("") => return Err(builder.error("the annotator is not named")),
            Some(name) => builder.annotator(Some(without_zero_fraction(name)))?,
            None => AnnotatorId(0),
        };
        let index = self.place(row, annotator, builder)?;
        let sentence = &mut self.open[self.at].sentence;
        self.labeller.label(row, sentence, index, builder)?;
        for (layer, label) in self.text_labels.drain(..) {
            labels_of(sentence, annotator).set_text_label(layer, Some(label));
        }
        for &(at, field) in &self.remarks {
            let cell = row.untrimmed_cell(at);
            let value =
                if self.table.separator() == Some('\t') { unescape(cell) } else { cell.into() };
            field.read(&value, sentence, index, builder)?;
        }
        Ok(())
    }

    /// Gives a row of labels alone a name, which stands in for its token.
    fn name_item(&mut self, row: &mut Row) {
        let Some((count, prefix)) = &mut self.unnamed_items else { return };
        *count += 1;
        let name = match self.sentence.zip(self.position) {
            Some((sentence, position)) => {
                format!("{prefix}{}.{}", row.cell(sentence), row.cell(position))
            }
            None => format!("{prefix}{count}"),
        };
        row.cells.resize(self.token, "".into());
        row.cells.push(name.into());
    }

    /// Makes the row as wide as the table, where that can be done without guessing.
    fn mend(&self, row: &mut Row, builder: &mut Builder) -> Result<()> {
        let (width, count) = (self.table.names.len(), row.cells.len());
        if let Some(separator @ (',' | ';' | '|')) = self.table.separator()
            && count == width + 1
            && row.cells.get(self.token..).is_some_and(|it| it.starts_with(&["".into(), "".into()]))
        {
            row.cells.splice(self.token..self.token + 2, [separator.to_string().into()]);
        }
        let spaced = self.table.separator() != Some(' ')
            && count < width
            && row.cells.iter().map(|cell| cell.split_whitespace().count()).sum::<usize>() == width;
        let too_many = (width..row.cells.len()).any(|at| !row.cell(at).is_empty());
        if too_many || spaced || (count < width && self.table.separator() == Some(' ')) {
            let hint = match self.table.separator() {
                _ if spaced => "spaces stand where the separator belongs",
                Some(',' | ';') => "put quotation marks around a cell that holds the separator",
                _ => "mend the line, or say what each column holds",
            };
            let count = row.width_in_words();
            let cause = format!("{width} columns are expected, and this line has {count}; {hint}");
            return Err(builder.error(cause).with_remedy(Setting::Columns));
        }
        if count < width
            && self.reading.columns[count..width].iter().any(|it| it.holds.is_tag_or_arc())
        {
            builder.oddity("a row is short, and its last labels were read as missing");
        }
        let is_broken = |at: usize| {
            let holds = self.reading.columns[at].holds;
            let is_checked = holds == Holds::Token || holds.is_tag_or_arc();
            is_checked
                && row.cells.get(at).is_some_and(|it| it.bytes().any(|b| b == b'\n'))
                && row.cell(at).contains('\n')
        };
        if (0..width).any(is_broken) {
            let doubt = "a token or label runs over several lines; is a quotation mark missing?";
            if builder.options.for_file(&builder.part.file).columns.is_none() {
                return Err(builder.error(doubt));
            }
            builder.oddity(doubt);
        }
        if self.guarded {
            for cell in row.cells.iter_mut().filter(|cell| cell.starts_with('\'')) {
                *cell = Cow::Owned(unguarded(cell).to_owned());
            }
        }
        Ok(())
    }

    fn end_sentence(&mut self, builder: &mut Builder) -> Result<()> {
        if self.sentence.is_some() {
            return Ok(());
        }
        for (ended, last) in self.progress.values_mut() {
            *ended += usize::from(last.take().is_some());
        }
        if !self.is_keyed() && !self.open.is_empty() {
            self.flush(builder)?;
            self.current.0.clear();
        }
        Ok(())
    }

    /// Finds or adds the row's token: its sentence becomes `self.at`, and its index is returned.
    fn place(&mut self, row: &Row, annotator: AnnotatorId, builder: &mut Builder) -> Result<usize> {
        let position = self.position.map(|at| {
            let cell = row.cell(at);
            let number = cell.strip_suffix(".0").unwrap_or(cell).parse::<u64>();
            number.map_err(|_| builder.error(format!("the position {} is no number", quoted(cell))))
        });
        let position = if self.row_is_sentence { Some(1) } else { position.transpose()? };
        if position == Some(0) && self.has_heads {
            return Err(builder.error("heads need positions that count from 1, as 0 is the root"));
        }
        let mut moved = self.open.is_empty();
        for (column, name) in
            [(self.sentence, &mut self.current.0), (self.document, &mut self.current.1)]
        {
            let cell = column.map_or("", |at| row.cell(at));
            if !cell.is_empty() && cell != name && !builder.means_missing(cell) {
                let is_number = |text: &str| text.parse::<u64>().is_ok();
                if !name.is_empty() && is_number(name) != is_number(cell) && column == self.sentence
                {
                    builder.oddity("the sentence column mixes numbers and text");
                }
                (*name, moved) = (cell.into(), true);
            }
        }
        let mut counted = None;
        if self.sentence.is_none() && (position.is_some() || self.is_keyed()) {
            let (ended, last) = self.progress.entry(annotator).or_default();
            if position.is_some() && position <= *last {
                (*ended, moved) = (*ended + 1, true);
            }
            *last = position.or(Some(0));
            counted = Some(*ended);
        }
        if !self.is_keyed() {
            if moved {
                if self.sentence.is_some() && self.by_id.insert(self.current.clone(), 0).is_some() {
                    builder.oddity("a sentence number comes back, and starts a new sentence");
                }
                self.flush(builder)?;
                self.begin(row.line);
            }
        } else if moved || counted.is_some() {
            let id = counted.map_or(self.current.0.clone(), |count| count.to_string().into());
            self.at = *self.by_id.entry((id, self.current.1.clone())).or_insert(self.open.len());
            if self.at == self.open.len() {
                self.begin(row.line);
            }
        }
        let form = builder.form(row.untrimmed_cell(self.token))?;
        let keyed = self.is_keyed();
        let Open { sentence, positions, highest, .. } = &mut self.open[self.at];
        let mut index = sentence.len();
        if keyed {
            let own = sentence.annotation_by(annotator);
            let position = position.unwrap_or(own.map_or(0, |it| it.labels.token_count() as u64));
            if Some(position) <= *highest {
                // Rows mostly come in order, which spares the search.
                let likely = position.wrapping_sub(positions[0]) as usize;
                let mut candidates = std::iter::once(likely).chain(0..index);
                index =
                    candidates.find(|&at| positions.get(at) == Some(&position)).unwrap_or(index);
            }
            *highest = Some(position).max(*highest);
            if index == positions.len() {
                positions.push(position);
            }
            let had = own.map_or(0, |it| it.labels.token_count());
            self.slots += (index + 1).saturating_sub(had);
        }
        match sentence.forms.get(index) {
            None => sentence.forms.push(form),
            Some(known) if *known == form => {}
            Some(known) => {
                return Err(builder.error(format!(
                    "the token is {} here, but {} in an earlier row for the same sentence and \
                     position; if sentence numbers start again, add a document column",
                    quoted(&form),
                    quoted(known)
                )));
            }
        }
        builder.check_length(sentence.len())?;
        self.check_size(builder).map(|()| index)
    }

    fn check_size(&self, builder: &Builder) -> Result<()> {
        if self.slots > MAX_LABEL_SLOTS {
            return Err(builder.error(format!("tokens times annotators pass {MAX_LABEL_SLOTS}")));
        }
        Ok(())
    }

    fn begin(&mut self, line: usize) {
        let (id, document) = &self.current;
        let sentence = Sentence {
            id: (!id.is_empty()).then(|| id.to_string()),
            document: (!document.is_empty()).then(|| document.as_str().into()),
            ..Sentence::default()
        };
        self.at = self.open.len();
        self.open.push(Open { sentence, line, ..Open::default() });
    }

    fn flush(&mut self, builder: &mut Builder) -> Result<()> {
        let line = builder.line;
        if self.is_keyed() {
            // The count so far was only a lower bound.
            self.slots = 0;
        }
        for mut open in std::mem::take(&mut self.open) {
            builder.line = open.line;
            self.slots += open.sentence.len() * open.sentence.annotations.len();
            self.check_size(builder)?;
            if !open.positions.is_sorted() {
                sort_tokens(&mut open);
            }
            open.positions.sort_unstable();
            let is_gapless = open.positions.iter().copied().eq(1..=open.positions.len() as u64);
            if self.has_heads && self.position.is_some() && !is_gapless {
                return Err(builder.error("heads need positions that count from 1 without gaps"));
            }
            builder.push(open.sentence, None)?;
        }
        builder.line = line;
        Ok(())
    }
}
