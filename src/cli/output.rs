//! Results go to standard output, warnings to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anyhow::{Context, Result};
use comfy_table::CellAlignment;

use crate::formats::{ImportError, Setting, Warning};
use crate::json::JsonOutput;
use crate::table::{Cell, Table};

/// A reader that stops early, such as `head`, is no error.
pub fn print_bytes(bytes: &[u8]) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// A line in which users' text cannot steer the terminal.
fn harmless(line: impl Display) -> String {
    format!("{line}\n").replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

pub fn print_line(line: impl Display) -> Result<()> {
    print_bytes(harmless(line).as_bytes())
}

pub fn print_json(value: &impl JsonOutput) -> Result<()> {
    print_bytes((serde_json::to_string_pretty(value)? + "\n").as_bytes())
}

pub fn print_table(table: &Table) -> Result<()> {
    let mut plain = comfy_table::Table::new();
    plain.load_style(comfy_table::presets::NOTHING).set_header(&table.header);
    plain.add_rows(table.rows.iter().map(|row| row.iter().map(Cell::as_str)));
    for (at, column) in plain.column_iter_mut().enumerate() {
        if table.is_numeric(at) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    print_line(format_args!("{}\n{}\n", table.title, plain.trim_fmt()))
}

pub fn tell(message: impl Display) {
    // Nowhere is left to report a closed standard error.
    let _ = std::io::stderr().write_all(harmless(message).as_bytes());
}

/// The flags that would change what a warning or an error is about, to follow its text.
pub fn advice(warning: &Warning) -> String {
    let flag = |setting: &Setting| match setting {
        Setting::Encoding => "--encoding",
        Setting::Separator => "--separator",
        Setting::Header => "--header",
        Setting::NoHeader => "--no-header",
        Setting::Columns => "--columns",
        Setting::Reading => "--read-as or --reading (see adjudica inspect)",
        Setting::Missing => "--missing",
        Setting::TagMap => "--map",
        Setting::AnnotatorsFrom => "--annotators-from",
        Setting::PreAnnotation => "--pre-annotation",
        Setting::LeaveOutUntouched => "--leave-out-untouched",
        Setting::SpansAsTags => "--spans-as-tags",
        Setting::BioAsTags => "--bio-as-tags",
        Setting::Review => "--review",
        Setting::Role => "--role",
        Setting::CurationAsDecisions => "--curation-as-decisions",
    };
    let flags: Vec<_> = warning.remedies.iter().map(flag).collect();
    if flags.is_empty() { String::new() } else { format!("; {} changes that", flags.join(" or ")) }
}

pub fn advice_on_error(error: &ImportError) -> String {
    match error {
        ImportError::Refused(refusal) => advice(refusal),
        ImportError::UnclearAnnotators { .. } => ". Name one with --annotators-from".to_owned(),
        ImportError::UnclearReading { choices, .. } => {
            choices.iter().map(|(name, words)| format!("\n  --read-as {name}: {words}")).collect()
        }
        ImportError::Cancelled(_) => String::new(),
    }
}

pub fn warn_of_import(warning: &Warning) {
    warn(format_args!("{warning}{}", advice(warning)));
}

pub fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}
