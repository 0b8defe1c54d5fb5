//! Carries out a [`Reading`] on a table. It guesses nothing.
//!
//! `votes` finds who said what in a row, whatever the table's shape. The readers of tokens, of
//! sentences and of texts only put those votes in their places.

mod exported_remarks;
mod fields;
mod open_sentence;
mod sentence_rows;
mod span_cells;
mod text_rows;
mod token_labels;
mod token_rows;
mod votes;

use std::collections::BTreeSet;

use crate::corpus::MAX_LAYERS;
use crate::formats::base::error::{ImportError, Result, Setting};
use crate::formats::base::limits::{MAX_COLUMNS, too_many_columns};
use crate::formats::part::Builder;
use crate::formats::reading::{Column, Holds, Reading, RowMeaning};
use crate::formats::records::{ConvertedCell, InputTable};
use crate::words::listed;

/// `reading` is fitted to `table`, so that a column has the same place in both.
pub fn read(table: &InputTable, reading: &Reading, builder: &mut Builder) -> Result<()> {
    if let Some(cause) = fault(reading, builder) {
        return Err(ImportError::in_file(&table.name, cause)
            .with_remedy(Setting::Columns)
            .with_remedy(Setting::Reading));
    }
    builder.take_for_missing(reading.missing.as_deref());
    warn_of_converted_cells(table, reading, builder);
    match reading.rows {
        RowMeaning::Tokens | RowMeaning::Items => token_rows::read(table, reading, builder),
        RowMeaning::Sentences => sentence_rows::read(table, reading, builder),
        RowMeaning::Texts | RowMeaning::Answers | RowMeaning::Raters => {
            text_rows::read(table, reading, builder)
        }
    }?;
    let sources =
        reading.columns.iter().filter(|it| it.role != Default::default() && !it.by.is_empty());
    for source in sources.filter(|_| builder.reads_every_layer()).collect::<Vec<_>>() {
        builder.give_role(&source.by, source.role)?;
    }
    Ok(())
}

/// Why no table could be read in this way.
fn fault(reading: &Reading, builder: &Builder) -> Option<String> {
    use Holds::{Annotator, Document, End, Id, Position, Sentence, Start, Text, Token, Voters};
    let has = |holds: Holds| reading.has(holds);
    let all = || reading.columns.iter().map(|column| column.holds);
    let is_out_of_place = |holds: &Holds| match reading.rows {
        RowMeaning::Items if *holds == Id => false,
        rows if rows.have_tags() => holds.is_for_texts(),
        _ => holds.is_for_tokens(),
    };
    let mut single = [Token, Sentence, Position, Id, Start, End, Voters]
        .into_iter()
        .chain(reading.rows.have_tags().then_some(Document));
    let has_places = has(Sentence) && has(Position);
    let knows_its_item = has(Token)
        || has(Text)
        || has(Id)
        || has_places
        || matches!(reading.rows, RowMeaning::Raters | RowMeaning::Sentences);
    let layers: BTreeSet<&str> = reading
        .columns
        .iter()
        .filter(|it| it.holds.has_votes())
        .map(|it| it.layer.as_str())
        .collect();
    let cause = if reading.columns.len() > MAX_COLUMNS {
        too_many_columns()
    } else if layers.len() > MAX_LAYERS {
        format!(
            "its columns were taken for {} questions, and there can be {MAX_LAYERS}",
            layers.len()
        )
    } else if let Some(holds) = all().find(is_out_of_place) {
        let kind = if reading.rows.have_tags() { "tokens" } else { "whole texts" };
        format!("a table of {kind} has no {}", holds.name())
    } else if let Some(holds) = single.find(|&holds| reading.holding(holds).len() > 1) {
        format!("only one column can be the {}", holds.name())
    } else if has(Start) != has(End) {
        "a span needs a column for its start and one for its end".to_owned()
    } else if reading.rows == RowMeaning::Tokens && !has(Token)
        || reading.rows == RowMeaning::Items && !has(Id) && !builder.reads_every_layer()
    {
        "no column holds the tokens".to_owned()
    } else if !knows_its_item
        && (reading.holding(Annotator).len() == 1 || reading.rows == RowMeaning::Answers)
    {
        "no column has the text or its id, so the annotators' rows cannot be matched".to_owned()
    } else if builder.needs_labels() && !all().any(Holds::has_votes) && reading.platform.is_none() {
        let described = |column: &Column| match column.why.as_str() {
            "" => format!("{} ({})", column.path(), column.holds.in_words().to_lowercase()),
            why => format!("{} ({why})", column.path()),
        };
        format!(
            "no column holds labels; the columns are {}",
            listed(reading.columns.iter().map(described))
        )
    } else {
        return None;
    };
    Some(cause)
}

fn warn_of_converted_cells(table: &InputTable, reading: &Reading, builder: &mut Builder) {
    let is_doubtful = |cell: &&ConvertedCell| match reading.columns.get(cell.column) {
        _ if cell.line < table.start => false,
        Some(column) if matches!(column.holds, Holds::Token | Holds::Lemma) => true,
        Some(column) => column.holds.is_one_answer() && !cell.is_sound_label,
        None => false,
    };
    let mut lines: Vec<_> = table.converted.iter().filter(is_doubtful).map(|it| it.line).collect();
    lines.dedup();
    if !lines.is_empty() {
        let message = format!(
            "row {} holds a number, a date or a formula error where text belongs, so what was \
             typed may have changed, as 50% does to 0.5; format the column as text and type it \
             again",
            listed(lines)
        );
        builder.warn(message);
    }
}
