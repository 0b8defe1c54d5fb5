//! How files are about to be read, for people to check and correct.

use std::sync::Arc;

use super::base::error::{ImportError, Result, Setting};
use super::base::purpose::Purpose;
use super::base::source::Source;
use super::files::bundle::members;
use super::files::member::{Member, MemberKind};
use super::propose::settle::{Basis, Settlement};
use super::read::glance;
use super::read::members_to_parts::settle_all;
use super::reading::options::ImportOptions;
use super::reading::places_by_name;
use super::records::InputTable;
use super::records::nested::ParsedCell;

const ROWS: usize = 12;
const CHARACTERS: usize = 200;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Preview {
    pub file: String,
    pub format: String,
    pub encoding: String,
    /// `None` when the format fixes what the columns are.
    pub table: Option<Arc<Settlement>>,
    /// The first lines. For a table they are rows of data, with a cell for each column of its reading.
    pub rows: Vec<Vec<String>>,
    /// In words; empty for a file that leaves no doubt.
    pub guesses: Vec<String>,
}

/// One preview for each file, in an archive or not, also for those that cannot be imported.
pub fn preview(sources: &[Source], options: &ImportOptions) -> Vec<Preview> {
    let each_by_itself =
        || sources.iter().map(|source| Member::new(source.clone(), MemberKind::Work)).collect();
    let mut members =
        members(sources, options, &mut Vec::new()).unwrap_or_else(|_| each_by_itself());
    members.retain(|member| member.kind != MemberKind::FoundPreAnnotation);
    let unreadable = |member: &Member, error: &ImportError| Preview {
        file: member.source.name.clone(),
        format: "unreadable".to_owned(),
        guesses: vec![error.to_string()],
        ..Preview::default()
    };
    let cells_in = |line: &str| line.split('\t').take(CHARACTERS).map(shortened).collect();
    let (mut previews, mut opened) = (Vec::new(), Vec::<Result<_>>::new());
    for member in &members {
        let glance = glance(member, options);
        previews.push(match &glance {
            Ok(it) => Preview {
                file: member.source.name.clone(),
                format: it.format.to_owned(),
                encoding: it.encoding.to_owned(),
                table: None,
                rows: it.start.lines().take(ROWS).map(cells_in).collect(),
                guesses: it
                    .assumptions
                    .iter()
                    .map(|assumption| assumption.message.clone())
                    .collect(),
            },
            Err(error) => unreadable(member, error),
        });
        opened.push(glance.map(|it| it.opened));
    }
    let (all, settlements) = match settle_all(&members, opened, options, Purpose::Adjudication) {
        Ok(settled) => settled,
        Err(error) => return members.iter().map(|member| unreadable(member, &error)).collect(),
    };
    let settlements: Vec<Arc<Settlement>> = settlements.into_iter().map(Arc::new).collect();
    for (preview, settled) in previews.iter_mut().zip(all.iter()) {
        // The sheets that are read from a workbook are alike, so the first speaks for all.
        if let Ok(settled) = settled
            && let Some(table) = settled.first_table()
        {
            describe_table(table, &settlements[settled.places[0]], preview);
        }
    }
    previews
}

fn shortened(cell: &str) -> String {
    cell.chars().take(CHARACTERS).collect()
}

fn describe_table(table: &InputTable, settlement: &Arc<Settlement>, preview: &mut Preview) {
    let said = table.assumptions.iter().chain(&settlement.notes);
    preview.guesses = said.map(|assumption| assumption.message.clone()).collect();
    if let Some(separator) = table.separator().filter(|&separator| separator != '\t') {
        preview.guesses.push(format!("the columns are separated by {separator:?}"));
    }
    let has_named_header =
        table.assumptions.iter().any(|it| it.remedies.contains(&Setting::NoHeader));
    if table.header_rows > 0
        && settlement.basis == Basis::Proposed
        && preview.format == "table"
        && !has_named_header
    {
        preview.guesses.push("the first row is a header, and names the columns".to_owned());
    }
    let columns = &settlement.reading.columns;
    let mut places = places_by_name(columns.iter().map(|column| &column.name), &table.names);
    // What lies inside a cell is looked for in the first column of its name.
    for (column, place) in columns.iter().zip(&mut places) {
        if !column.inside.is_empty() {
            *place = table.names.iter().position(|name| *name == column.name);
        }
    }
    preview.rows.clear();
    for row in table.first_rows(4 * ROWS).iter().filter(|row| !row.is_blank()).take(ROWS) {
        let mut parsed = ParsedCell::default();
        let cells = columns.iter().zip(&places).map(|(column, &place)| match place {
            None => String::new(),
            Some(at) if column.inside.is_empty() => shortened(row.cell(at)),
            Some(at) => shortened(&parsed.at(at, row.cell(at), &column.inside).unwrap_or_default()),
        });
        preview.rows.push(cells.collect());
    }
    preview.table = Some(Arc::clone(settlement));
}
