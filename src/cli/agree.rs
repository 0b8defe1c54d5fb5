//! `adjudica agree`.

use anyhow::Result;

use super::along::AlongFlags;
use super::inputs::Inputs;
use super::output::{print_json, print_line, print_table, warn};
use super::progress::with_progress;
use crate::adjudication::Adjudication;
use crate::json::LeftOut;
use crate::operations::measure::{self, Measure};
use crate::operations::measure_along::chief_claims;
use crate::report::agreement::*;
use crate::words::count;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    /// List the sentences and tokens that the figures leave out, in place of the figures
    #[arg(long, conflicts_with = "json")]
    left_out: bool,
    #[command(flatten)]
    along: AlongFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (input, along) = (args.inputs.open()?, args.along.request());
    if args.left_out {
        return print_table(&measure::left_out_table(&input.adjudication()));
    }
    if args.json {
        let measured =
            with_progress("Measuring", |control| measure::figures(&input, &along, control))?;
        measure::why_undefined(&input.corpus, &measured.summary).for_each(warn);
        return print_json(&measured);
    }
    if !args.along.asks_for_tables() {
        return print_overview(&input.adjudication());
    }
    for course in with_progress("Measuring", |control| along.tables(&input.corpus, control))? {
        course.tables.iter().try_for_each(print_table)?;
        if course.claims.is_empty() {
            print_line("No stretch stands out beyond chance.\n")?;
        } else {
            print_line(format_args!("Stretches that stand out\n{}\n", course.claims.join("\n")))?;
        }
    }
    Ok(())
}

fn print_overview(state: &Adjudication) -> Result<()> {
    let (corpus, left_out) = (&state.corpus, LeftOut::of(&state.corpus));
    let sentences = count(corpus.sentences.len() - left_out.sentences, corpus.sentence_noun());
    print_line(format_args!("{sentences}. {}", annotators_in_words(corpus)))?;
    if let Some(note) = left_out_note(corpus, left_out) {
        print_line(format_args!("{note} (--left-out lists them)"))?;
    }
    print_line("")?;
    let print_tables = |measure: Measure| {
        let tables = with_progress("Measuring", |control| measure.tables(state, control))?;
        tables.iter().try_for_each(print_table)
    };
    Measure::quick_ones(corpus).into_iter().try_for_each(print_tables)?;
    let claims = with_progress("Measuring", |control| chief_claims(corpus, control))?.join("\n");
    if !claims.is_empty() {
        print_line(format_args!(
            "Stretches that stand out (--along lists all, and every batch)\n{claims}\n"
        ))?;
    }
    // The slowest figure comes last, so that whoever stops waiting for it has all the others.
    if corpus.has_trees() { print_tables(Measure::TreeAlpha) } else { Ok(()) }
}
