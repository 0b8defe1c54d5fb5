//! Which reading each table gets: the one that the user gave, the one that the project has stored,
//! or the best that can be proposed.

use serde::Serialize;

use super::{ProposedReading, Ranking, Situation, propose, reading_with_columns};
use crate::formats::base::error::{ImportError, Result, Setting, Warning, quoted};
use crate::formats::reading::options::ImportOptions;
use crate::formats::reading::{Column, Reading};
use crate::formats::records::InputTable;
use crate::words::listed;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Given,
    Stored,
    Proposed,
}

/// The reading of one or several like tables, and how it came about.
#[derive(Debug, Clone, PartialEq)]
pub struct Settlement {
    /// It names the tables.
    pub reading: Reading,
    pub basis: Basis,
    /// The best first. Empty unless it was proposed.
    pub choices: Vec<ProposedReading>,
    /// How many of the first choices are too close to call, or 0 if nothing is in question.
    pub close_choices: usize,
    /// What is to be said of the guess.
    pub notes: Vec<Warning>,
}

impl Settlement {
    fn of(reading: Reading, basis: Basis, tables: &[&InputTable]) -> Self {
        let files = tables.iter().map(|table| table.name.clone()).collect();
        Self {
            reading: Reading { files, ..reading },
            basis,
            choices: Vec::new(),
            close_choices: 0,
            notes: Vec::new(),
        }
    }

    /// A refusal may be the fault of a guess, so it says what was guessed and how to change that.
    pub fn explain(&self, error: ImportError) -> ImportError {
        let (ImportError::Refused(refusal), Basis::Proposed, Some(guess)) =
            (&error, self.basis, self.choices.first())
        else {
            return error;
        };
        if !refusal.remedies.is_empty() {
            return error;
        }
        let message = format!("{} (it was read as follows: {})", refusal.message, guess.words);
        ImportError::Refused(Warning { message, ..refusal.clone() }.with_remedy(Setting::Reading))
    }

    pub fn question(&self) -> Option<ImportError> {
        let close = self.choices.get(..self.close_choices).filter(|close| !close.is_empty())?;
        let question = Warning::in_file(
            self.reading.files.first()?,
            "it can be read in several ways, which give different figures",
        );
        Some(ImportError::UnclearReading {
            question,
            choices: close.iter().map(|it| (it.name.clone(), it.words.clone())).collect(),
        })
    }
}

/// One for each of `tables`, as its place among the settlements.
pub type Places = Vec<usize>;

/// Like tables are judged together, since files that share their items are most often annotators.
pub fn settle(
    tables: &mut [&mut InputTable],
    situation: Situation,
) -> Result<(Vec<Settlement>, Places)> {
    let options = situation.options;
    let (mut settlements, mut places) = (Vec::<Settlement>::new(), vec![0; tables.len()]);
    let mut groups: Vec<(Vec<String>, Vec<usize>)> = Vec::new();
    for (at, table) in tables.iter_mut().enumerate() {
        let Some((reading, basis)) = known_reading(table, situation)? else {
            join_group(&mut groups, at, table);
            continue;
        };
        let is_the_same = |known: &Settlement| {
            known.basis == basis
                && Reading { files: Vec::new(), ..known.reading.clone() } == reading
        };
        // A folder may have thousands of like files, so only the last is looked at.
        match settlements
            .last_mut()
            .filter(|last| last.reading.columns == reading.columns && is_the_same(last))
        {
            Some(last) => last.reading.files.push(table.name.clone()),
            None => settlements.push(Settlement::of(reading, basis, &[table])),
        }
        places[at] = settlements.len() - 1;
    }
    for (names, members) in &groups {
        let own: Vec<&InputTable> = members.iter().map(|&at| &*tables[at]).collect();
        let has_other_files = situation.has_other_files || own.len() < tables.len();
        let proposal = propose(&own, names, Situation { has_other_files, ..situation });
        members.iter().for_each(|&at| places[at] = settlements.len());
        settlements.push(choose(proposal, &own, options));
    }
    Ok((settlements, places))
}

/// Refuses a reading or a choice that was given and fits no table, as it would silently do nothing.
pub fn check_that_all_is_used(settlements: &[Settlement], options: &ImportOptions) -> Result<()> {
    let names = || settlements.iter().flat_map(|it| &it.choices).map(|choice| &choice.name);
    if let Some(name) = &options.read_as
        && options.earlier_readings.is_empty()
        && !names().any(|own| own == name)
    {
        let choices = if names().next().is_none() {
            "no file is a table".to_owned()
        } else {
            format!("there are {}", listed(names()))
        };
        return Err(ImportError::general(format!(
            "no reading is called {}; {choices}",
            quoted(name)
        )));
    }
    if let Some(reading) = options.readings.first()
        && options.earlier_readings.is_empty()
        && settlements.iter().all(|it| it.basis != Basis::Given)
    {
        let columns = listed(reading.columns.iter().map(|column| quoted(&column.name)));
        return Err(ImportError::general(format!(
            "the reading is for a table with the columns {columns}, and no file has those"
        )));
    }
    Ok(())
}

fn join_group(groups: &mut Vec<(Vec<String>, Vec<usize>)>, at: usize, table: &InputTable) {
    let has_all_of = |all: &[String], some: &[String]| {
        some.len() > 1 && some.iter().all(|name| all.contains(name))
    };
    let is_numbered = |names: &[String]| names.first().is_some_and(|first| first == "1");
    // An annotator may have added a column for their notes.
    let is_alike = |names: &[String]| {
        names == table.names
            || !is_numbered(names)
                && (has_all_of(names, &table.names) || has_all_of(&table.names, names))
    };
    match groups.iter_mut().find(|(names, _)| is_alike(names)) {
        Some((names, members)) => {
            if table.names.len() > names.len() {
                names.clone_from(&table.names);
            }
            members.push(at);
        }
        None => groups.push((table.names.clone(), vec![at])),
    }
}

fn choose(proposal: Ranking, tables: &[&InputTable], options: &ImportOptions) -> Settlement {
    let Ranking { choices, close_choices, is_doubted, is_plain } = proposal;
    if let Some(chosen) =
        choices.iter().find(|choice| Some(&choice.name) == options.read_as.as_ref())
    {
        return Settlement {
            choices: choices.clone(),
            ..Settlement::of(chosen.reading.clone(), Basis::Given, tables)
        };
    }
    let mut settlement = Settlement::of(choices[0].reading.clone(), Basis::Proposed, tables);
    let mut note = |message: String, remedy: Setting| {
        settlement.notes.push(Warning::in_file(&tables[0].name, message).with_remedy(remedy))
    };
    if is_doubted {
        note(
            format!(
                "the labels agree no better than chance, so check that this is right: {}",
                choices[0].words
            ),
            Setting::Reading,
        );
    } else if !is_plain {
        note(format!("it was read as follows: {}", choices[0].words), Setting::Reading);
    }
    match choices[0].reading.missing.as_deref().filter(|_| options.missing.is_none()) {
        Some([]) => note(
            "NA was read as a label, since there would be only one without it".to_owned(),
            Setting::Missing,
        ),
        Some([word, ..]) => note(
            format!("{word} was read as no label, since it lies apart from the scale"),
            Setting::Missing,
        ),
        None => {}
    }
    Settlement {
        choices,
        close_choices: if close_choices > 1 { close_choices } else { 0 },
        ..settlement
    }
}

/// `None` if the table's reading is yet to be proposed.
fn known_reading(table: &mut InputTable, situation: Situation) -> Result<Option<(Reading, Basis)>> {
    let options = situation.options;
    if let Some(given) = options.for_file(&table.name).columns {
        table.set_width(given.len());
        return Ok(Some((reading_with_columns(table, &given, situation), Basis::Given)));
    }
    let has_own_frame = options.for_file(&table.name).header.is_some();
    for (readings, basis) in
        [(&options.readings, Basis::Given), (&options.earlier_readings, Basis::Stored)]
    {
        let named = readings.iter().find(|reading| reading.names_file(&table.name));
        let by_columns = || {
            readings.iter().find(|reading| {
                reading.is_for(&table.names)
                    && reading.header_rows.min(1) == table.header_rows.min(1)
            })
        };
        let Some(reading) = named.or_else(by_columns) else { continue };
        let fits = reading.is_for(&table.names) || !has_own_frame && table.try_frame_of(reading);
        if fits {
            table.drop_assumptions_on_header();
        }
        let reading = if fits {
            reading.fitted_to(&table.names).0
        } else {
            for_other_columns(table, reading, situation)?
        };
        let frame = Reading {
            separator: table.separator(),
            title_rows: table.title_rows,
            header_rows: table.header_rows,
            files: Vec::new(),
            ..reading
        };
        return Ok(Some((frame, basis)));
    }
    Ok(None)
}

/// A file has gained or lost columns, as when one more annotator joins. Those that it had keep their meaning.
fn for_other_columns(
    table: &InputTable,
    earlier: &Reading,
    situation: Situation,
) -> Result<Reading> {
    let keeps_meaning = |column: &Column| {
        let known = earlier.columns.iter().find(|known| known.path() == column.path());
        known.is_none_or(|known| Column { why: column.why.clone(), ..known.clone() } == *column)
    };
    let choices =
        propose(&[table], &table.names, Situation { has_other_files: true, ..situation }).choices;
    let mut readings = choices.into_iter().map(|choice| choice.reading);
    if let Some(reading) =
        readings.find(|it| it.rows == earlier.rows && it.columns.iter().all(keeps_meaning))
    {
        return Ok(reading);
    }
    let (fitted, lacking) = earlier.fitted_to(&table.names);
    if lacking.is_empty() {
        return Ok(fitted);
    }
    let cause = format!(
        "its reading needs the column {}, which it does not have",
        listed(lacking.iter().map(|name| quoted(name)))
    );
    Err(ImportError::in_file(&table.name, cause).with_remedy(Setting::Reading))
}
