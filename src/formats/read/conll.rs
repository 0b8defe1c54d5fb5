//! CoNLL-U and CoNLL-X, and CoNLL-2009 and CoNLL-U Plus as other orders of the same columns.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::comment::Comment;
use super::conll_dialect::{Dialect, NAMES, PLUS_HEADER, TextComment, split};
use super::conll_pieces::{Piece, read_side_by_side};
use super::{annotator_comments, layers_in_comments};
use crate::corpus::{Annotation, AnnotatorId, Head, LayerId, Sentence, SourceLines, TokenLabels};
use crate::formats::base::error::{ImportError, Result, quoted};
use crate::formats::base::limits::{MAX_SENTENCE_LINES, too_many_columns};
use crate::formats::base::source::Source;
use crate::formats::base::words::normal;
use crate::formats::notation::remarks::{RemarkField, unescape};
use crate::formats::notation::{parseme, plus_columns};
use crate::formats::part::{Builder, COPIED_COLUMNS, OTHER_LINES};

const DEPS: usize = 8;
/// The sentences are counted before they are checked, and a damaged file may seem to have many more.
const MOST_SENTENCES_FORESEEN: usize = 1 << 20;

/// As `split_inclusive`, but several times as fast.
fn lines_with_ends(text: &str) -> impl Iterator<Item = &str> {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1).chain([text.len()]);
    let mut start = 0;
    ends.map(move |end| &text[std::mem::replace(&mut start, end)..end])
        .filter(|line| !line.is_empty())
}

pub fn read(source: &Source, text: &str, dialect: Dialect, builder: &mut Builder) -> Result<()> {
    if dialect.has_too_many_columns() {
        return Err(ImportError::at(&source.name, 1, too_many_columns()));
    }
    if let Some(numbered) = dialect.with_ids(text, builder)?
        && let Some(dialect) = Dialect::detect(&numbered)
    {
        return read(source, &numbered, dialect, builder);
    }
    let columns = LabelColumns::of(text, builder)?;
    // The first piece makes room for the sentences of the others, which are added to its own.
    make_room_for_sentences(text, builder);
    read_side_by_side(text, builder, |piece, builder| {
        let reader =
            Reader { source, dialect, columns: &columns, document: None, layers_met: Vec::new() };
        read_piece(reader, piece, builder)
    })?;
    // Whether `# user_id` lines make several annotators of it depends on the other files too.
    builder.add_annotator(None).map(drop)
}

/// A list that grows by doubling would leave its earlier copies behind in memory.
fn make_room_for_sentences(text: &str, builder: &mut Builder) {
    let sentences =
        memchr::memmem::find_iter(text.as_bytes(), "\n1\t").take(MOST_SENTENCES_FORESEEN).count()
            + 1;
    builder.part.drafts.reserve(sentences);
    builder.part.user_ids.reserve(sentences);
}

fn read_piece(mut reader: Reader, piece: &Piece, builder: &mut Builder) -> Result<()> {
    let text = piece.text;
    if builder.part.drafts.capacity() == 0 {
        make_room_for_sentences(text, builder);
    }
    let mut block: Vec<&str> = Vec::new();
    let (mut start, mut end, mut first_line) = (0, 0, 1);
    let (mut has_words, mut text_comment) = (false, TextComment::default());
    for (number, line) in (piece.first_line..).zip(lines_with_ends(text).chain([""])) {
        let blank = line.trim_ascii().is_empty();
        if !blank {
            if block.is_empty() {
                (start, first_line) = (end, number);
            }
            has_words |= !text_comment.runs_on_in(line) && !line.starts_with('#');
        }
        if blank && has_words {
            reader.sentence(&block, &text[start..end], first_line, builder)?;
            block.clear();
            has_words = false;
        } else if !blank || !block.is_empty() {
            // Comments that an empty line parts from their sentence still belong to it.
            block.push(line);
        }
        if block.len() > MAX_SENTENCE_LINES {
            // The lines so far most often show a plainer fault, such as a missing empty line.
            reader.sentence(&block, &text[start..end + line.len()], first_line, builder)?;
            let cause =
                format!("a sentence with its comments has more than {MAX_SENTENCE_LINES} lines");
            return Err(ImportError::at(&builder.part.file, number, cause));
        }
        end += line.len();
    }
    let is_comment = |line: &&&str| line.starts_with('#') && !line.starts_with(PLUS_HEADER);
    builder.unread("comments after the last sentence", block.iter().filter(is_comment).count());
    Ok(())
}

/// The columns that are read as layers.
struct LabelColumns {
    other_lines: Option<LayerId>,
    /// By their places among the ten of CoNLL-U.
    standard: Vec<(usize, LayerId)>,
    /// Those that only CoNLL-U Plus has, by their places in the file.
    extra: Vec<(usize, LayerId)>,
    /// PARSEME's, whose labels only a whole sentence gives.
    expressions: Option<(usize, LayerId)>,
}

impl LabelColumns {
    fn of(text: &str, builder: &mut Builder) -> Result<Self> {
        let standard = vec![(3, LayerId::TAG), (4, LayerId::XPOS), (7, LayerId::ARC)];
        let mut columns =
            Self { standard, extra: Vec::new(), expressions: None, other_lines: None };
        if !builder.reads_every_layer() {
            return Ok(columns);
        }
        layers_in_comments::add_layers(builder)?;
        columns.standard.extend([(2, LayerId::LEMMA), (5, LayerId::FEATS)]);
        let header = text.lines().next().and_then(|line| line.strip_prefix(PLUS_HEADER));
        for (place, name) in header.unwrap_or("").split_whitespace().enumerate() {
            if name == parseme::COLUMN {
                columns.expressions = Some((place, builder.extra_layer(name)?));
            } else if !NAMES.contains(&name) {
                columns.extra.push((place, builder.extra_layer(&plus_columns::layer_name(name))?));
            }
        }
        for (place, name) in (DEPS..NAMES.len()).zip(COPIED_COLUMNS) {
            columns.standard.push((place, builder.extra_layer(name)?));
        }
        columns.other_lines = Some(builder.extra_layer(OTHER_LINES)?);
        Ok(columns)
    }
}

struct Reader<'a> {
    source: &'a Source,
    dialect: Dialect,
    columns: &'a LabelColumns,
    document: Option<Arc<str>>,
    /// The next sentence most likely has these too, and gets its columns all at once.
    layers_met: Vec<LayerId>,
}

impl Reader<'_> {
    fn sentence(
        &mut self,
        lines: &[&str],
        raw: &str,
        first_line: usize,
        builder: &mut Builder,
    ) -> Result<()> {
        let mut sentence =
            Sentence { forms: Vec::with_capacity(lines.len()), ..Sentence::default() };
        // In CoNLL-U Plus the first column need not be the number.
        let is_numbered_first = self.dialect.order[0] == 0;
        let words =
            if is_numbered_first { lines.iter().filter(|line| is_word(line)).count() } else { 0 };
        let mut labels = TokenLabels::with_columns(words, self.layers_met.iter().copied());
        let (mut user, mut text_comment) = (None, TextComment::default());
        let mut other_lines = BTreeMap::<usize, String>::new();
        let mut expression_cells = Vec::new();
        let mut tidy = self.dialect == Dialect::STANDARD && raw.ends_with('\n');
        for (number, line) in (first_line..).zip(lines) {
            builder.line = number;
            if text_comment.runs_on_in(line) {
                builder.oddity("the text of a comment runs on in this line, and was joined to it");
                tidy = false;
            } else if line.trim_ascii().is_empty() {
                tidy = false;
            } else if line.starts_with('#') {
                match Comment::parse(line) {
                    Comment::SentenceId(id) => sentence.id = Some(id.to_owned()),
                    Comment::Document(name) => self.document = Some(name.into()),
                    Comment::User(name) => user = Some(normal(name)),
                    Comment::Other => match layers_in_comments::label_in(line, builder)? {
                        Some((layer, label)) => labels.set_text_label(layer, Some(label)),
                        None => annotator_comments::read_line(line, &mut labels),
                    },
                }
            } else {
                let cells = self.dialect.cells(line, builder)?;
                tidy &= cells.iter().map(|cell| cell.len() + 1).sum::<usize>() == line.len();
                self.dialect.count_unread(line, builder);
                let cell_at = |place: usize| split(line, self.dialect.spaces).nth(place);
                if add_word(cells, &mut sentence, builder)? {
                    if let Some((place, _)) = self.columns.expressions {
                        expression_cells.push(cell_at(place).unwrap_or("_"));
                    }
                    self.add_labels(line, cells, sentence.len() - 1, &mut labels, builder)?;
                } else {
                    let further =
                        self.columns.extra.iter().filter_map(|&(place, _)| cell_at(place));
                    let filled = further.filter(|cell| !matches!(*cell, "" | "_" | "*")).count();
                    builder.unread("further columns of multiword tokens and empty nodes", filled);
                    other_lines.entry(sentence.len()).or_default().push_str(&cells[1..].join(" "));
                }
            }
        }
        if let Some((_, layer)) = self.columns.expressions {
            for (token, name) in parseme::labels_of(&expression_cells).iter().enumerate() {
                labels.set_label(token, layer, builder.label(layer, name)?);
            }
        }
        if let Some(layer) = self.columns.other_lines
            && let Some(last_word) = sentence.len().checked_sub(1)
        {
            for (next_word, text) in other_lines {
                // Only whether two annotators' lines differ is of use, so a checksum stands for them.
                let checksum = crc32fast::hash(text.as_bytes()).to_string();
                labels.set_label(next_word.min(last_word), layer, builder.label(layer, &checksum)?);
            }
        }
        let excerpt = match tidy {
            true => SourceLines::within(&self.source.bytes, raw),
            false => self.standard_lines(lines, builder)?.into(),
        };
        self.layers_met.clear();
        self.layers_met.extend(labels.layers());
        sentence.document = self.document.clone();
        if !sentence.forms.is_empty() {
            builder.part.user_ids.push(user);
        }
        // A stray head is reported on its own line.
        let is_outside = |line: &&str| {
            let head = self.dialect.cells(line, builder).map_or("", |cells| cells[6]);
            head.parse().is_ok_and(|head: usize| head > sentence.len())
        };
        let is_beyond = |head: &Head| usize::from(head.0) > sentence.len();
        if labels.heads().iter().flatten().any(is_beyond) {
            builder.line = first_line + lines.iter().position(is_outside).unwrap_or(0);
        }
        sentence.annotations = vec![Annotation { annotator: AnnotatorId(0), labels }];
        builder.push(sentence, Some(excerpt))
    }

    fn add_labels(
        &self,
        line: &str,
        mut cells: [&str; 10],
        token: usize,
        labels: &mut TokenLabels,
        builder: &mut Builder,
    ) -> Result<()> {
        // Web editors write these for an empty cell, but “null” is a lemma too.
        for cell in &mut cells[3..] {
            if matches!(*cell, "null" | "undefined") {
                *cell = "_";
            }
        }
        // CoNLL-X ends in a projective head and relation, which are no enhanced arcs and no MISC.
        if cells[DEPS].parse::<usize>().is_ok() {
            cells[DEPS..].fill("_");
            builder.unread("projective arcs of CoNLL-X", 1);
        }
        for &(place, layer) in &self.columns.standard {
            labels.set_label(token, layer, builder.label(layer, cells[place])?);
        }
        for &(place, layer) in &self.columns.extra {
            let cell = split(line, self.dialect.spaces).nth(place).unwrap_or("_");
            labels.set_label(token, layer, builder.label(layer, cell)?);
        }
        labels.set_head(token, builder.head(cells[6])?);
        if !matches!(cells[9], "_" | "SpaceAfter=No") {
            annotator_comments::read_misc(cells[9], token, labels);
        }
        Ok(())
    }

    fn standard_lines(&self, lines: &[&str], builder: &Builder) -> Result<String> {
        let (mut text, mut text_comment) = (String::new(), TextComment::default());
        for line in lines.iter().filter(|line| !line.trim_ascii().is_empty()) {
            if text_comment.runs_on_in(line) {
                text.pop();
                text.push(' ');
                text += line.trim_ascii();
            } else if line.starts_with("# global.columns") {
                continue;
            } else if line.starts_with('#') {
                text += line.trim_ascii_end();
            } else {
                text += &self.dialect.cells(line, builder)?.join("\t");
            }
            text.push('\n');
        }
        Ok(text)
    }
}

/// A quick guess, which only saves making room for the labels word by word.
fn is_word(line: &str) -> bool {
    let after_number = line.trim_start_matches(|character: char| character.is_ascii_digit());
    after_number.len() < line.len() && after_number.starts_with('\t')
}

/// Adds the form and the remarks. Returns whether the line is a word.
fn add_word(cells: [&str; 10], sentence: &mut Sentence, builder: &mut Builder) -> Result<bool> {
    let [id, form, .., misc] = cells;
    let index = sentence.len();
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    match id.trim_ascii().parse::<usize>() {
        Ok(number) if number == index + 1 => builder.check_length(number)?,
        Ok(number) => {
            let hint = if number == 1 { "; an empty line must end each sentence" } else { "" };
            let cause = format!("token {number} comes where {} is expected{hint}", index + 1);
            return Err(builder.error(cause));
        }
        // Multiword tokens and empty nodes are not words.
        _ if id.split_once(['-', '.']).is_some_and(|(a, b)| is_number(a) && is_number(b)) => {
            return Ok(false);
        }
        _ => return Err(builder.error(format!("{} is not a token number", quoted(id)))),
    }
    if form.trim_ascii().is_empty() {
        // spaCy makes a token of each further space. It has a number, so heads count on it.
        builder.oddity("a token is only white space, and counts like any other");
        sentence.forms.push(" ".into());
    } else {
        sentence.forms.push(builder.form(form)?);
    }

    if misc.contains("able=") || misc.contains("Note=") {
        for (key, value) in misc.split('|').filter_map(|item| item.split_once('=')) {
            if let Some(field) = RemarkField::with_key(key, &builder.part.layers) {
                field.read(&unescape(value), sentence, index, builder)?;
            }
        }
    }
    Ok(true)
}
