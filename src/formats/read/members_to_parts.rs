//! Opens files, settles the readings of the tables among them, and carries those out.

use rayon::prelude::*;

use super::{Opened, table};
use crate::control::Control;
use crate::formats::base::error::Result;
use crate::formats::base::purpose::Purpose;
use crate::formats::files::member::Member;
use crate::formats::part::{Builder, Part};
use crate::formats::propose::Situation;
use crate::formats::propose::settle::{Settlement, check_that_all_is_used, settle};
use crate::formats::reading::options::ImportOptions;
use crate::formats::records::InputTable;

/// What one file holds, with each of its tables' place among the settlements.
pub struct Settled {
    opened: Opened,
    pub places: Vec<usize>,
}

/// `opened` has the outcome for each of `members`. The work's settlements come first.
pub fn settle_all(
    members: &[Member],
    opened: Vec<Result<Opened>>,
    options: &ImportOptions,
    purpose: Purpose,
) -> Result<(Vec<Result<Settled>>, Vec<Settlement>)> {
    let mut all: Vec<Result<Settled>> = opened
        .into_iter()
        .map(|it| it.map(|opened| Settled { opened, places: Vec::new() }))
        .collect();
    let mut settlements = Vec::new();
    for is_work in [true, false] {
        let own = members.iter().zip(&mut all).filter(|(member, _)| member.is_work() == is_work);
        let mut own: Vec<&mut Result<Settled>> = own.map(|(_, settled)| settled).collect();
        let has_other_files = !is_work
            || own.iter().any(|it| !matches!(it, Ok(Settled { opened: Opened::Tables(_), .. })));
        let mut tables: Vec<&mut InputTable> = own
            .iter_mut()
            .flat_map(|it| it.iter_mut())
            .flat_map(|it| it.opened.tables_mut())
            .collect();
        let (more, places) = settle(&mut tables, Situation { options, purpose, has_other_files })?;
        let mut places = places.into_iter().map(|place| place + settlements.len());
        for settled in own.into_iter().flatten() {
            settled.places = places.by_ref().take(settled.opened.tables_mut().len()).collect();
        }
        settlements.extend(more);
    }
    Ok((all, settlements))
}

/// A workbook has a part for each sheet.
type PartsOfMember = Result<Vec<Part>>;

/// The parts of each member, and how the tables among them were read.
pub fn read_parts(
    members: &[Member],
    opened: Vec<Result<Opened>>,
    options: &ImportOptions,
    purpose: Purpose,
    control: &Control,
) -> Result<(Vec<PartsOfMember>, Vec<Settlement>)> {
    let are_all_open = opened.iter().all(Result::is_ok);
    let (all, settlements) = settle_all(members, opened, options, purpose)?;
    control.check()?;
    if are_all_open && purpose == Purpose::Adjudication {
        check_that_all_is_used(&settlements, options)?;
        settlements.iter().find_map(Settlement::question).map_or(Ok(()), Err)?;
    }
    let read_table = |(table, place): (InputTable, usize)| {
        let Settlement { reading, notes, .. } = &settlements[place];
        let mut builder = Builder::new(&table.name, options, purpose, control);
        let own_notes = notes.iter().filter(|note| note.file.as_ref() == Some(&table.name));
        builder
            .part
            .warnings
            .extend(own_notes.chain(&table.assumptions).map(|it| it.said_of(&table.name)));
        let outcome = table::read(&table, &reading.fitted_to(&table.names).0, &mut builder);
        outcome.map_err(|error| settlements[place].explain(error))?;
        Ok(builder.finish())
    };
    let parts = |settled: Result<Settled>| match settled? {
        Settled { opened: Opened::Part(part), .. } => Ok(vec![*part]),
        Settled { opened: Opened::Tables(tables), places } => {
            tables.into_iter().zip(places).map(read_table).collect()
        }
    };
    Ok((all.into_par_iter().map(parts).collect(), settlements))
}

impl Settled {
    pub fn first_table(&self) -> Option<&InputTable> {
        match &self.opened {
            Opened::Tables(tables) => tables.first(),
            Opened::Part(_) => None,
        }
    }
}
