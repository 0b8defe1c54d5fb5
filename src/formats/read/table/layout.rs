//! Where a table starts, and what each of its columns holds.

use rustc_hash::FxHashSet;

use super::column::Column;
use super::header::{find_start, is_known, may_be_header, names_a_token_column};
use super::headings;
use super::rows::{Grid, Row, named_separator};
use crate::formats::error::{Setting, Warning, quoted};
use crate::formats::further_layers::TOKENS_PER_CHANCE_MATCH;
use crate::words::listed;

use crate::formats::{FileOptions, Role};

const SAMPLE_ROWS: usize = 2_000;

#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The first line of data.
    pub start: usize,
    pub header: Option<Vec<String>>,
    pub roles: Vec<Role>,
    /// What was assumed and could change a result.
    pub assumptions: Vec<Warning>,
}

impl Layout {
    pub fn detect(grid: &Grid, options: &FileOptions) -> Self {
        let sample = grid.sample(SAMPLE_ROWS);
        let has_hint = matches!(grid, Grid::Text { text, .. } if named_separator(text).is_some());
        let is_hint = |row: &Row| row.line == 1 && has_hint;
        let rows: Vec<_> = sample
            .iter()
            .filter(|row| !row.is_blank() && !row.is_comment() && !is_hint(row))
            .collect();
        let mut layout = Self::default();
        let (titles, has_header) = find_start(&rows, options.header);
        let body = &rows[(titles + usize::from(has_header)).min(rows.len())..];
        if titles > 0 {
            let title = quoted(rows[0].first_filled());
            layout
                .assumptions
                .push(Warning::general(format!("the title above the table ({title}) was skipped")));
            layout.start = rows[titles - 1].line + 1;
        } else if sample.first().is_some_and(is_hint) {
            layout.start = 2;
        }
        let mut width = usual_width(body);
        if let Some(row) = rows.get(titles).filter(|_| has_header) {
            let mut names: Vec<_> = row.cells.iter().map(|cell| cell.trim().to_owned()).collect();
            // R leaves the column of row names without a heading.
            if names.len() + 1 == width && Column::of(body, 0).counts_rows() && is_known(row, 0) {
                names.insert(0, String::new());
            }
            if options.header.is_none() && !names_a_token_column(row) {
                let shown = listed(names.iter().map(|name| quoted(name)));
                let line = row.line;
                layout.assume(
                    format!("line {line} ({shown}) was read as a header"),
                    Setting::NoHeader,
                );
            }
            width = width.max(names.len());
            layout.start = row.line + 1;
            layout.header = Some(names);
        } else if options.header.is_none() && may_be_header(body) {
            let line = body[0].line;
            layout.assume(format!("line {line} was read as data"), Setting::Header);
        }
        layout.roles = options
            .columns
            .clone()
            .unwrap_or_else(|| layout.guess_roles(body, width, sample.len() < SAMPLE_ROWS));
        if options.columns.is_none() {
            layout.note_roles(body);
        }
        layout
    }

    /// Finds a second kind of tag: `anna_ner` beside `anna_pos`, or `ner` in a long table.
    pub fn find_further_label_columns(&mut self, grid: &Grid) {
        let is_long = self.roles.contains(&Role::Annotator);
        let sample = grid.sample(SAMPLE_ROWS);
        let body: Vec<_> = sample
            .iter()
            .filter(|row| row.line >= self.start && !row.is_blank() && !row.is_comment())
            .collect();
        let tag_columns = self.columns(Role::Tag);
        // One column of lemmas or heads beside a plain `tag` shows that the table is one person's.
        let is_one_persons = [Role::Lemma, Role::Features, Role::Head]
            .iter()
            .any(|&role| self.columns(role).len() == 1);
        let is_second_tag_of = |first: usize, column: usize| {
            let has_owner = match headings::owner(self.heading(first)) {
                Some(owner) => headings::without_owner(self.heading(column), &owner).is_some(),
                None => is_one_persons && !self.heading(first).is_empty(),
            };
            let matching_rows =
                || body.iter().filter(|row| row.cell(first) == row.cell(column)).count();
            first != column && has_owner && matching_rows() * TOKENS_PER_CHANCE_MATCH < body.len()
        };
        let is_further = |&column: &usize| match self.roles[column] {
            Role::Ignore => is_long && headings::is_further_label(self.heading(column)),
            Role::Tag => {
                tag_columns.iter().any(|&first| first < column && is_second_tag_of(first, column))
            }
            _ => false,
        };
        let further: Vec<usize> = (0..self.roles.len()).filter(is_further).collect();
        if further.is_empty() {
            return;
        }
        for column in further {
            self.roles[column] = Role::Label;
        }
        self.assumptions.retain(|assumption| !assumption.remedies.contains(&Setting::Columns));
        self.note_roles(&body);
    }

    fn assume(&mut self, message: String, remedy: Setting) {
        self.assumptions.push(Warning::general(message).with_remedy(remedy));
    }

    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|names| names.get(column)).map_or("", String::as_str)
    }

    pub fn columns(&self, role: Role) -> Vec<usize> {
        (0..self.roles.len()).filter(|&column| self.roles[column] == role).collect()
    }

    /// `is_whole` says that `body` is all of the table.
    fn guess_roles(&self, body: &[&Row], width: usize, is_whole: bool) -> Vec<Role> {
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
                // An annotator may be called Sid, or "annotator".
                Some(role)
                    if !role.is_label()
                        && role != Role::Remark
                        && !headings::is_result(heading)
                        && column.has_common_tags()
                        && column.distinct > 3
                        && at > token =>
                {
                    Role::Tag
                }
                Some(role) => role,
                None if headings::is_text(heading) => Role::Ignore,
                None if at < token || headings::is_counter(heading) && column.is_numeric() => {
                    column.leading_role(!heading.is_empty() && !headings::is_counter(heading))
                }
                None if heading.is_empty() && self.header.is_some() => Role::Ignore,
                None if heading.is_empty()
                    && is_whole
                    && column.cells.iter().all(|it| it.is_empty()) =>
                {
                    Role::Ignore
                }
                None if column.is_prose() || column.echoes(&columns[token]) => Role::Ignore,
                None if at > 0 && roles[at - 1] == Some(Role::Head) => Role::Relation,
                None if column.holds_heads(columns.get(at + 1)) => Role::Head,
                None => Role::Tag,
            };
            roles[at] = Some(role);
        }
        let mut roles: Vec<_> = roles.into_iter().flatten().collect();
        let tags = (0..width).filter(|&at| roles[at] == Role::Tag);
        let (any, sure) =
            (tags.clone().count(), tags.filter(|&at| columns[at].has_common_tags()).count());
        let is_long = roles.contains(&Role::Annotator);
        for (at, role) in roles.iter_mut().enumerate() {
            match (*role, self.heading(at)) {
                // Gold labels are to be compared if there is nothing else to compare.
                (Role::Ignore, heading) if headings::is_result(heading) && any < 2 && !is_long => {
                    *role = Role::Tag
                }
                // Beside two annotators' columns, the user is the author of the text.
                (Role::Annotator, heading)
                    if sure > 1 && heading.to_lowercase().starts_with("user") =>
                {
                    *role = Role::Ignore
                }
                _ => {}
            }
        }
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
            self.assume(format!("the columns were read as {roles}"), Setting::Columns);
        } else if !ignored.is_empty() {
            let ignored = listed(ignored);
            self.assume(format!("column {ignored} was ignored"), Setting::Columns);
        }
    }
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
    match texts.first() {
        // Numbers followed by nothing but labels are the tokens themselves.
        Some(&at)
            if at > 0
                && named[at - 1].is_none()
                && columns[at - 1].is_numeric()
                && texts.iter().all(|&it| columns[it].has_common_tags()) =>
        {
            at - 1
        }
        _ => texts.iter().copied().find(holds_words).unwrap_or(0),
    }
}

/// Tokens that come more than once make a long table, where the plainest column names annotators.
fn find_annotator_column(roles: &mut [Role], columns: &[Column]) {
    let find = |role: Role| roles.iter().position(|&it| it == role);
    let (Some(token), None) = (find(Role::Token), find(Role::Annotator)) else { return };
    let numbers =
        token.checked_sub(2).filter(|&at| columns[at..token].iter().all(Column::is_numeric));
    let found = find(Role::Sentence).zip(find(Role::Position));
    let Some((sentence, position)) = found.or(numbers.map(|at| (at, at + 1))) else { return };
    let rows = columns[token].cells.len();
    let keys = |also: usize| {
        let key = |row: usize| [sentence, position, token, also].map(|at| columns[at].cells[row]);
        (0..rows).map(key).collect::<FxHashSet<_>>().len()
    };
    if keys(token) * 3 <= rows * 2 && !roles.contains(&Role::Document) {
        let others = (0..roles.len()).filter(|&at| {
            matches!(roles[at], Role::Tag | Role::Ignore) && ![sentence, position].contains(&at)
        });
        let names = others.filter(|&at| keys(at) * 10 >= rows * 9);
        if let Some(at) = names.min_by_key(|&at| columns[at].distinct) {
            roles
                .iter_mut()
                .filter(|it| matches!(it, Role::Sentence | Role::Position))
                .for_each(|it| *it = Role::Ignore);
            (roles[at], roles[sentence], roles[position]) =
                (Role::Annotator, Role::Sentence, Role::Position);
        }
    }
}
