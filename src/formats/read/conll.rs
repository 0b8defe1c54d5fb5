//! CoNLL-U and CoNLL-X, and CoNLL-2009 and CoNLL-U Plus as other orders of the same columns.

use compact_str::CompactString;

use super::Comment;
use crate::corpus::{Labels, Layer, Sentence};
use crate::formats::Source;
use crate::formats::bundle::NOT_USERS;
use crate::formats::error::{Result, quoted};
use crate::formats::part::{Builder, Excerpt, labels_of};
use crate::formats::remarks::{Field, unescape};

const NAMES: [&str; 10] =
    ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"];
const ABSENT: usize = usize::MAX;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dialect {
    /// Where each column of CoNLL-U is in the file.
    order: [usize; 10],
    width: usize,
    spaces: bool,
}

impl Dialect {
    pub const STANDARD: Self =
        Self { order: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], width: 10, spaces: false };

    pub fn detect(text: &str) -> Option<Self> {
        if let Some(names) = text.lines().next()?.strip_prefix("# global.columns =") {
            let names: Vec<_> = names.split_whitespace().collect();
            let order = NAMES.map(|name| names.iter().position(|&it| it == name).unwrap_or(ABSENT));
            return Some(Self { order, width: names.len(), spaces: false });
        }
        let is_row = |line: &&str| !line.trim().is_empty() && !line.starts_with('#');
        let lines: Vec<_> = text.lines().take(2_000).filter(is_row).take(50).collect();
        let spaces = !lines.iter().any(|line| line.contains('\t'));
        let rows: Vec<Vec<_>> = lines.iter().map(|line| split(line, spaces).collect()).collect();
        // A table with a header is no CoNLL file, even if it has the same columns.
        if !rows.first()?.first()?.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let fits = |dialect: &Self| {
            let fitting = rows.iter().filter(|row| {
                let head = row.get(dialect.order[6]).map_or("", |head| head.trim());
                row.len() == dialect.width && (head == "_" || head.parse::<i32>().is_ok())
            });
            fitting.count() * 2 > rows.len()
        };
        let mut short = Self { width: 8, spaces, ..Self::STANDARD };
        short.order[8..].fill(ABSENT);
        let order = [0, 1, 2, 4, ABSENT, 6, 8, 10, ABSENT, ABSENT];
        let is_2009 = |row: &Vec<&str>| {
            row.len() >= 12 && row[8].parse::<u16>().is_ok() && row[10].parse::<u16>().is_err()
        };
        let of_2009 = rows.iter().all(is_2009).then_some(Self { order, width: 12, spaces });
        [Self { spaces, ..Self::STANDARD }, short].into_iter().find(fits).or(of_2009)
    }

    fn cells<'a>(&self, line: &'a str, builder: &Builder) -> Result<[&'a str; 10]> {
        let mut cells = ["_"; 10];
        let mut count = 0;
        let standard = *self == Self::STANDARD;
        for cell in split(line, self.spaces) {
            let at =
                if standard { Some(count) } else { self.order.iter().position(|&i| i == count) };
            if let Some(slot) = at.and_then(|at| cells.get_mut(at)).filter(|_| !cell.is_empty()) {
                *slot = cell;
            }
            count += 1;
        }
        // CoNLL-2009 has a further column for each predicate.
        let open_ended = self.width > 10;
        let is_short = count < self.width && line.matches('\t').count() + 1 < self.width;
        if is_short || (count > self.width && !open_ended) {
            let cause = format!("{} columns are expected, and this line has {count}", self.width);
            let spaced = !self.spaces && line.split_whitespace().count() == self.width;
            let hint = if spaced { "; separate them with tabs, not spaces" } else { "" };
            return Err(builder.error(cause + hint));
        }
        Ok(cells)
    }
}

fn split(line: &str, spaces: bool) -> impl Iterator<Item = &str> {
    let separator = if spaces { b' ' } else { b'\t' };
    let mut rest = Some(line.trim_ascii_end());
    // Cells are too short for the searcher of `str::split` to pay.
    let cells = std::iter::from_fn(move || {
        let text = rest?;
        let end = text.bytes().position(|byte| byte == separator).unwrap_or(text.len());
        rest = text.get(end + 1..);
        Some(&text[..end])
    });
    cells.filter(move |cell| !spaces || !cell.is_empty())
}

pub fn read(source: &Source, text: &str, dialect: Dialect, builder: &mut Builder) -> Result<()> {
    let mut reader = Reader { source, dialect, document: None, users: Vec::new() };
    let mut block: Vec<&str> = Vec::new();
    let (mut start, mut end, mut first_line) = (0, 0, 1);
    let mut has_words = false;
    for (number, line) in (1..).zip(text.split_inclusive('\n').chain([""])) {
        let blank = line.trim_ascii().is_empty();
        if !blank {
            if block.is_empty() {
                (start, first_line) = (end, number);
            }
            has_words |= !line.starts_with('#');
        }
        if blank && has_words {
            reader.sentence(&block, &text[start..end], first_line, builder)?;
            block.clear();
            has_words = false;
        } else if !blank || !block.is_empty() {
            // Comments that an empty line parts from their sentence still belong to it.
            block.push(line);
        }
        end += line.len();
    }
    reader.name_annotators(builder)
}

struct Reader<'a> {
    source: &'a Source,
    dialect: Dialect,
    document: Option<CompactString>,
    /// Arborator-Grew's `# user_id` of each sentence.
    users: Vec<Option<CompactString>>,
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
        let mut user = None;
        let mut tidy = self.dialect == Dialect::STANDARD && raw.ends_with('\n');
        for (number, line) in (first_line..).zip(lines) {
            builder.line = number;
            if line.trim_ascii().is_empty() {
                tidy = false;
            } else if line.starts_with('#') {
                match Comment::parse(line) {
                    Comment::SentenceId(id) => sentence.id = Some(id.to_owned()),
                    Comment::Document(name) => self.document = Some(name.into()),
                    Comment::User(name) => user = Some(name.into()),
                    Comment::Other => {}
                }
            } else {
                let cells = self.dialect.cells(line, builder)?;
                tidy &= cells.iter().map(|cell| cell.len() + 1).sum::<usize>() == line.len();
                token(cells, &mut sentence, builder)?;
            }
        }
        let excerpt = match tidy {
            true => Excerpt::of(raw, self.source),
            false => Excerpt::of(&self.standard_lines(lines, builder)?, self.source),
        };
        sentence.document = self.document.clone();
        if !sentence.forms.is_empty() {
            self.users.push(user);
        }
        // A stray head is reported on its own line.
        let is_outside = |line: &&str| {
            let head = self.dialect.cells(line, builder).map_or("", |cells| cells[6]);
            head.parse().is_ok_and(|head: usize| head > sentence.len())
        };
        let beyond = |it: &Labels| it.head.is_some_and(|head| usize::from(head.0) > sentence.len());
        if sentence.gold().iter().any(beyond) {
            builder.line = first_line + lines.iter().position(is_outside).unwrap_or(0);
        }
        builder.push(sentence, Some(excerpt))
    }

    fn standard_lines(&self, lines: &[&str], builder: &Builder) -> Result<String> {
        let mut text = String::new();
        for line in lines.iter().filter(|line| !line.trim_ascii().is_empty()) {
            if line.starts_with("# global.columns") {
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

    /// A file holds several annotators when the same sentence comes with different user ids.
    /// Otherwise the ids only say who touched each tree last.
    fn name_annotators(&self, builder: &mut Builder) -> Result<()> {
        let mut first_user = rustc_hash::FxHashMap::default();
        let named = builder.part.drafts.iter().zip(&self.users).filter(|(_, user)| user.is_some());
        let several = named.into_iter().any(|(draft, user)| {
            *first_user.entry((&draft.sentence.id, draft.text)).or_insert(user) != user
        });
        if !several {
            return builder.add_annotator(None).map(drop);
        }
        for (index, user) in self.users.iter().enumerate() {
            if user.as_deref().is_some_and(|user| NOT_USERS.contains(&user)) {
                continue;
            }
            let annotator = builder.annotator(user.as_deref())?;
            builder.part.drafts[index].sentence.annotations[0].annotator = annotator;
        }
        let mut is_user =
            self.users.iter().map(|it| !NOT_USERS.contains(&it.as_deref().unwrap_or("")));
        builder.part.drafts.retain(|_| is_user.next() == Some(true));
        builder.part.interleaved = true;
        Ok(())
    }
}

fn token(cells: [&str; 10], sentence: &mut Sentence, builder: &mut Builder) -> Result<()> {
    let [id, form, _, tag, fine_tag, _, head, relation, _, misc] = cells;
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
            return Ok(());
        }
        _ => return Err(builder.error(format!("{} is not a token number", quoted(id)))),
    }
    sentence.forms.push(builder.form(form)?);
    let unset = |cell| if matches!(cell, "null" | "undefined") { "_" } else { cell };
    *labels_of(sentence, crate::corpus::AnnotatorId(0), index) = Labels {
        tag: builder.label(Layer::Tag, unset(tag))?,
        fine_tag: builder.label(Layer::FineTag, unset(fine_tag))?,
        relation: builder.label(Layer::Arc, unset(relation))?,
        head: builder.head(unset(head))?,
    };
    if misc.contains("able=") || misc.contains("Note=") {
        for (key, value) in misc.split('|').filter_map(|item| item.split_once('=')) {
            if let Some(field) = Field::with_key(key) {
                field.read(&unescape(value), sentence, index, builder)?;
            }
        }
    }
    Ok(())
}
