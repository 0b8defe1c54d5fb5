//! Where a table starts, and what each of its columns holds.

use rustc_hash::FxHashSet;

use super::headings;
use super::rows::{Grid, Row, commonest};
use crate::formats::error::{listed, quoted};
use crate::formats::tag_map::is_common_tag;
use crate::formats::{FileOptions, Role};

const SAMPLE_ROWS: usize = 2_000;
const MAX_TITLE_ROWS: usize = 20;

#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The first line of data.
    pub start: usize,
    pub header: Option<Vec<String>>,
    pub roles: Vec<Role>,
    /// What was assumed and could change a result, in words.
    pub assumptions: Vec<String>,
}

impl Layout {
    pub fn detect(grid: &Grid, options: &FileOptions) -> Self {
        let sample = grid.sample(SAMPLE_ROWS);
        let is_hint = |row: &Row| row.line == 1 && row.cell(0).starts_with("sep=");
        let rows: Vec<_> = sample
            .iter()
            .filter(|row| !row.is_blank() && !row.is_comment() && !is_hint(row))
            .collect();
        let mut layout = Self::default();
        let (titles, has_header) = find_start(&rows, options.header);
        let body = &rows[(titles + usize::from(has_header)).min(rows.len())..];
        if titles > 0 {
            let title = quoted(rows[0].cell(0));
            layout.assumptions.push(format!("the title above the table ({title}) was skipped"));
            layout.start = rows[titles - 1].line + 1;
        } else if sample.first().is_some_and(is_hint) {
            layout.start = 2;
        }
        let mut width = usual_width(body);
        if let Some(row) = rows.get(titles).filter(|_| has_header) {
            let mut names: Vec<_> = row.cells.iter().map(|cell| cell.trim().to_owned()).collect();
            // R leaves the column of row names without a heading.
            if names.len() + 1 == width && Column::of(body, 0).counts_rows() && role_of(row, 0) {
                names.insert(0, String::new());
            }
            if options.header.is_none() && !names_a_token_column(row) {
                let shown = listed(names.iter().map(|name| quoted(name)));
                let line = row.line;
                layout.assumptions.push(format!(
                    "line {line} ({shown}) was read as a header; --no-header makes it data"
                ));
            }
            width = width.max(names.len());
            layout.start = row.line + 1;
            layout.header = Some(names);
        }
        layout.roles = options.columns.clone().unwrap_or_else(|| layout.guess_roles(body, width));
        if options.columns.is_none() {
            layout.note_roles(body);
        }
        layout
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|names| names.get(column)).map_or("", String::as_str)
    }

    pub fn columns(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == role).collect()
    }

    fn guess_roles(&self, body: &[&Row], width: usize) -> Vec<Role> {
        let columns: Vec<_> = (0..width).map(|at| Column::of(body, at)).collect();
        let mut roles: Vec<_> = (0..width).map(|at| headings::role(self.heading(at))).collect();
        let token = (roles.iter().position(|&role| role == Some(Role::Token)))
            .or_else(|| (0..width).find(|&at| headings::is_text(self.heading(at))))
            .unwrap_or_else(|| token_column(&columns, &roles));
        for at in 0..width {
            let (column, heading) = (&columns[at], self.heading(at));
            let role = match roles[at] {
                _ if at == token => Role::Token,
                Some(Role::Token) => Role::Ignore,
                Some(Role::Tag) if heading.eq_ignore_ascii_case("pos") && column.counts() => {
                    Role::Position
                }
                // Several columns called "annotator" hold labels, not names.
                Some(Role::Annotator) if column.has_common_tags() && column.distinct > 3 => {
                    Role::Tag
                }
                Some(role) => role,
                None if headings::is_text(heading) => Role::Ignore,
                None if at < token || headings::is_counter(heading) && column.is_numeric() => {
                    column.leading_role(!heading.is_empty() && !headings::is_counter(heading))
                }
                None if column.is_prose() || column.echoes(&columns[token]) => Role::Ignore,
                None if at > 0 && roles[at - 1] == Some(Role::Head) => Role::Relation,
                None if column.holds_heads(columns.get(at + 1)) => Role::Head,
                None => Role::Tag,
            };
            roles[at] = Some(role);
        }
        let mut roles: Vec<_> = roles.into_iter().flatten().collect();
        self.keep_one_of_each(&mut roles);
        find_annotator_column(&mut roles, &columns);
        roles
    }

    /// A column named for its role beats one that only looks the part.
    fn keep_one_of_each(&self, roles: &mut [Role]) {
        for role in [Role::Annotator, Role::Position, Role::Sentence, Role::Document] {
            let claims: Vec<_> = (0..roles.len()).filter(|&at| roles[at] == role).collect();
            let named = claims.iter().find(|&&at| headings::role(self.heading(at)) == Some(role));
            let Some(&kept) = named.or(claims.last()) else { continue };
            for &at in claims.iter().filter(|&&at| at != kept || role == Role::Annotator) {
                roles[at] = match role {
                    Role::Annotator if claims.len() == 1 => role,
                    Role::Annotator if self.heading(at) == self.heading(kept) => Role::Tag,
                    Role::Annotator if at == kept => role,
                    Role::Sentence if at < kept && named.is_none() => Role::Document,
                    _ => Role::Ignore,
                };
            }
        }
        // A long table has one tag to a row; any other column is the platform's own.
        let tags: Vec<_> = (0..roles.len()).filter(|&at| roles[at] == Role::Tag).collect();
        if roles.contains(&Role::Annotator) {
            let named = tags.iter().find(|&&at| headings::role(self.heading(at)).is_some());
            for &at in tags.iter().filter(|&at| Some(at) != named.or(tags.first())) {
                roles[at] = Role::Ignore;
            }
        }
    }

    fn note_roles(&mut self, body: &[&Row]) {
        let name = |at: usize| match self.heading(at) {
            "" => format!("{}", at + 1),
            heading => quoted(heading),
        };
        let has_values = |&at: &usize| body.iter().any(|row| !row.cell(at).is_empty());
        let ignored: Vec<_> =
            self.columns(Role::Ignore).into_iter().filter(has_values).map(name).collect();
        let is_guess = |(at, role): (usize, &Role)| {
            let plain = matches!(role, Role::Tag | Role::Ignore) || (at, *role) == (0, Role::Token);
            !plain && headings::role(self.heading(at)) != Some(*role)
        };
        if self.roles.iter().enumerate().any(is_guess) {
            let roles: Vec<_> = self.roles.iter().map(|role| role.name()).collect();
            let roles = roles.join(",");
            self.assumptions
                .push(format!("the columns were read as {roles}; --columns changes that"));
        } else if !ignored.is_empty() {
            let ignored = listed(ignored);
            self.assumptions.push(format!("column {ignored} was ignored; --columns changes that"));
        }
    }
}

fn role_of(header: &Row, column: usize) -> bool {
    headings::role(header.cell(column)).is_some()
}

fn names_a_token_column(row: &Row) -> bool {
    row.cells.iter().any(|it| headings::role(it) == Some(Role::Token) || headings::is_text(it))
}

/// The number of title rows, and whether a header follows them.
fn find_start(rows: &[&Row], header: Option<bool>) -> (usize, bool) {
    let width = commonest(&rows.iter().map(|row| row.filled()).collect::<Vec<_>>()).unwrap_or(0);
    let is_title = |row: &&&Row| width > 1 && row.filled() == 1 && !row.cell(0).is_empty();
    let narrow = rows.iter().take(MAX_TITLE_ROWS).take_while(is_title).count();
    // Without a header, a row of one cell may as well be a token that has no label.
    let is_phrase =
        |row: &&&Row| row.cell(0).split(' ').filter(|it| !is_common_tag(it)).count() > 1;
    let phrases = rows[..narrow].iter().take_while(is_phrase).count();
    if header == Some(false) {
        return (phrases, false);
    }
    let stands_apart = |at: usize| stands_apart(rows[at], &rows[at + 1..]);
    let named = (0..rows.len().min(MAX_TITLE_ROWS)).find(|&at| {
        names_a_token_column(rows[at])
            && (rows[at].filled() > 1 || width <= 1 && at == 0 && header == Some(true))
            && (0..=at).all(|above| above < narrow || stands_apart(above))
    });
    match named {
        Some(at) => (at, true),
        None if header == Some(true) => (narrow, true),
        None if narrow < rows.len()
            && stands_apart(narrow)
            && looks_like_names(&rows[narrow..]) =>
        {
            (narrow, true)
        }
        None => (phrases, false),
    }
}

/// Labels recur and headings do not: no cell after the first is a label in the rows below.
fn stands_apart(row: &Row, below: &[&Row]) -> bool {
    let all_named = (0..row.cells.len()).all(|at| role_of(row, at));
    let is_label = |at: usize| {
        let cell = row.cell(at);
        let is_initial = cell.len() == 1 && cell.chars().all(char::is_alphabetic);
        let recurs = below
            .iter()
            .filter(|other| other.cells != row.cells)
            .any(|other| other.cells.iter().skip(1).any(|it| it.trim() == cell));
        let common = is_common_tag(cell) && !is_initial && cell != "POS";
        // Annotators called A and B, or 1 and 2, differ from one another, as labels seldom do.
        let is_name = cell.len() == 1 && row.cells.len() > 2 && is_run(row);
        !cell.is_empty() && !role_of(row, at) && !is_name && (recurs || common || cell == "_")
    };
    all_named && row.cells.len() > 1 || !(1..row.cells.len()).any(is_label)
}

/// The row ends in A, B, … or 1, 2, ….
fn is_run(row: &Row) -> bool {
    let letters: Vec<_> =
        row.cells.iter().flat_map(|it| it.bytes().filter(|_| it.len() == 1)).collect();
    letters.len() > 1
        && b"Aa1".contains(&letters[0])
        && letters.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
        && names_a_token_column(row)
}

/// Whether a first row whose labels never recur is unlike the rest in other ways too.
fn looks_like_names(rows: &[&Row]) -> bool {
    let (first, body) = (rows[0], &rows[1..]);
    let names: Vec<_> = (1..first.cells.len()).map(|at| first.cell(at)).collect();
    let last = Column::of(body, first.cells.len() - 1);
    let has_lower = |cell: &&str| cell.chars().any(char::is_lowercase);
    let is_retyped = |name: &&str| {
        is_common_tag(&name.to_uppercase()) && name.len() > 1 && headings::role(name).is_none()
    };
    let distinct = names.iter().collect::<FxHashSet<_>>().len() == names.len();
    let other_case = names.iter().all(has_lower) && !last.values.iter().any(has_lower);
    let few_labels = names.len() > 1 && last.values.len() >= 10 * last.distinct.max(3);
    let known = (1..first.cells.len()).any(|at| role_of(first, at));
    !body.is_empty()
        && !names.is_empty()
        && !names.iter().any(is_retyped)
        && distinct
        && (other_case || few_labels || known)
}

/// Editors strip the tabs at the end of a line, so the widest rows count if they are not rare.
fn usual_width(rows: &[&Row]) -> usize {
    let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let common = widths.chunk_by(|a, b| a == b).rfind(|run| run.len() > 1 + widths.len() / 6);
    let narrowest_tie = widths.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len());
    let width = common.or(narrowest_tie).map_or(0, |run| run[0]);
    width.max(widths.last().map_or(0, |&widest| widest.min(2)))
}

fn token_column(columns: &[Column], named: &[Option<Role>]) -> usize {
    let free = |at: &usize| named[*at].is_none() && !columns[*at].values.is_empty();
    let texts: Vec<_> =
        (0..columns.len()).filter(free).filter(|&at| !columns[at].is_numeric()).collect();
    let holds_words = |&at: &usize| {
        let column = &columns[at];
        let richer =
            texts.iter().any(|&later| later > at && columns[later].distinct > column.distinct);
        !(richer && (column.groups() || column.has_common_tags()))
    };
    // Numbers followed by nothing but labels are the tokens themselves.
    let only_labels = |&at: &usize| at > 0 && texts.iter().all(|&it| columns[it].has_common_tags());
    match texts.iter().copied().find(holds_words) {
        Some(at)
            if only_labels(&at)
                || at + 1 == columns.len()
                    && at == 1
                    && columns[0].is_numeric()
                    && !columns[0].counts() =>
        {
            at - 1
        }
        Some(at) => at,
        None => 0,
    }
}

/// Tokens that come more than once make a long table, where the plainest column names annotators.
fn find_annotator_column(roles: &mut [Role], columns: &[Column]) {
    let find = |role: Role| roles.iter().position(|&it| it == role);
    let (Some(sentence), Some(position), Some(token), None) =
        (find(Role::Sentence), find(Role::Position), find(Role::Token), find(Role::Annotator))
    else {
        return;
    };
    let rows = columns[token].cells.len();
    let keys = |also: usize| {
        let key = |row: usize| [sentence, position, token, also].map(|at| columns[at].cells[row]);
        (0..rows).map(key).collect::<FxHashSet<_>>().len()
    };
    if keys(token) * 3 <= rows * 2 && !roles.contains(&Role::Document) {
        let others = (0..roles.len()).filter(|&at| matches!(roles[at], Role::Tag | Role::Ignore));
        let names = others.filter(|&at| keys(at) * 10 >= rows * 9);
        if let Some(at) = names.min_by_key(|&at| columns[at].distinct) {
            roles[at] = Role::Annotator;
        }
    }
}

/// The sampled values of one column.
struct Column<'a> {
    cells: Vec<&'a str>,
    /// The cells that are not gaps.
    values: Vec<&'a str>,
    distinct: usize,
    numbers: Vec<u64>,
}

impl<'a> Column<'a> {
    fn of(rows: &[&'a Row], at: usize) -> Self {
        let cells: Vec<_> = rows.iter().map(|row| row.cell(at)).collect();
        let values: Vec<_> = cells.iter().copied().filter(|it| !matches!(*it, "" | "_")).collect();
        let distinct = values.iter().collect::<FxHashSet<_>>().len();
        let numbers = values.iter().filter_map(|value| value.parse().ok()).collect();
        Self { cells, values, distinct, numbers }
    }

    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        self.values.iter().filter(|value| test(value)).count() * 2 > self.values.len()
    }

    fn is_numeric(&self) -> bool {
        !self.numbers.is_empty() && self.numbers.len() * 20 >= self.values.len() * 19
    }

    fn steps(&self) -> usize {
        self.numbers.windows(2).filter(|pair| pair[1].checked_sub(pair[0]) == Some(1)).count()
    }

    fn counts_rows(&self) -> bool {
        self.is_numeric() && self.steps() + 1 == self.numbers.len()
    }

    /// Goes up by one and starts again, perhaps pausing for each annotator.
    fn counts(&self) -> bool {
        let restarts = self.numbers.windows(2).filter(|it| it[1] < it[0] && it[1] <= 1).count();
        let changes = self.numbers.windows(2).filter(|pair| pair[0] != pair[1]).count();
        self.is_numeric()
            && self.numbers.len() == self.cells.len()
            && (self.counts_rows()
                || restarts > 0
                    && (self.steps() + restarts) * 10 >= changes * 9
                    && self.steps() * 8 >= self.numbers.len())
    }

    /// Stays the same, or empty, for rows on end.
    fn groups(&self) -> bool {
        let runs = self.values.chunk_by(|a, b| a == b).count();
        runs > 0 && runs * 3 <= self.cells.len() * 2
    }

    fn has_common_tags(&self) -> bool {
        self.mostly(is_common_tag)
    }

    fn is_prose(&self) -> bool {
        self.mostly(|value| value.contains(' ')) && self.distinct * 2 > self.values.len()
    }

    /// As lemmas and corrected spellings do.
    fn echoes(&self, tokens: &Self) -> bool {
        let same = |(a, b): &(&&str, &&str)| {
            a.chars().any(char::is_lowercase) && a.eq_ignore_ascii_case(b)
        };
        self.cells.iter().zip(&tokens.cells).filter(same).count() * 3 > self.values.len().max(3)
    }

    fn holds_heads(&self, next: Option<&Self>) -> bool {
        self.is_numeric()
            && self.numbers.contains(&0)
            && next.is_some_and(|next| !next.values.is_empty() && next.numbers.is_empty())
    }

    /// The role of a column that stands before the token.
    fn leading_role(&self, named: bool) -> Role {
        if self.counts() {
            Role::Position
        } else if self.has_common_tags() {
            Role::Tag
        } else if self.groups() && (self.is_numeric() || !named || self.distinct > 1) {
            Role::Sentence
        } else {
            Role::Ignore
        }
    }
}
