//! `adjudica agree`.

use anyhow::Result;

use super::inputs::Inputs;
use super::output::{print_json, print_line, print_table, warn};
use super::progress::with_progress;
use crate::adjudication::{Adjudication, Filter, Lexicon, Status};
use crate::agreement::{Breakdown, Factorization, LeftOut, Scheme, Summary};
use crate::corpus::Layer;
use crate::report::agreement::*;
use crate::table::{Cell, Table};
use crate::words::count;

const CONFUSIONS: usize = 10;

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
}

pub fn run(args: Args) -> Result<()> {
    let input = args.inputs.open()?;
    if args.left_out {
        return print_table(&left_out_table(&input.adjudication())?);
    }
    if !args.json {
        return print_tables(&input.adjudication());
    }
    let summary = with_progress("Measuring", |control| Summary::of(&input.corpus, control))?;
    let tags = summary.tags.iter().filter_map(|tags| Some(("κ", tags.undefined?)));
    let trees = summary.trees.iter().filter_map(|trees| Some(("α plain", trees.alpha.undefined?)));
    tags.chain(trees)
        .for_each(|(name, reason)| warn(format_args!("{name} is undefined: {reason}")));
    print_json(&summary)
}

fn print_tables(state: &Adjudication) -> Result<()> {
    let (corpus, left_out) = (&state.corpus, LeftOut::of(&state.corpus));
    let sentences = count(corpus.sentences.len() - left_out.sentences, "sentence");
    print_line(format_args!("{sentences}. Annotators: {}", corpus.annotators.join(", ")))?;
    if let Some(note) = left_out_note(left_out) {
        print_line(format_args!("{note} (--left-out lists them)"))?;
    }
    print_line("")?;
    if corpus.has_trees() {
        print_table(&with_progress("Measuring", |control| tree_table(corpus, control))?)?;
    }
    let schemes = [
        Scheme::Arcs(Factorization::Label),
        Scheme::Tags(Layer::Tag),
        Scheme::Tags(Layer::FineTag),
    ];
    for scheme in
        Scheme::all_in(&state.corpus).into_iter().filter(|scheme| schemes.contains(scheme))
    {
        let breakdown = Breakdown::of(&state.corpus, scheme, &[]);
        let agreement = &breakdown.agreement;
        if let Scheme::Tags(layer) = scheme {
            let title = extent(layer.name(), agreement.tokens, agreement.disagreements);
            print_table(&headline_table(&title, &category_headlines(agreement)))?;
        }
        if agreement.disagreements > 0 {
            print_table(&f1_table(&breakdown))?;
            print_table(&confusion_table(state, &breakdown, CONFUSIONS))?;
        }
        if agreement.disagreements > 0 && corpus.annotators.len() > 2 {
            print_table(&annotator_matrix(&state.corpus, &breakdown))?;
        }
    }
    Ok(())
}

fn left_out_table(state: &Adjudication) -> Result<Table> {
    let sites = state
        .queue(&Filter { status: Status::LeftOut, ..Filter::default() }, &Lexicon::default())?;
    let rows = sites.into_iter().map(|site| {
        let sentence = state.corpus.sentence(site.sentence());
        let what = match &sentence.annotations[..] {
            [only] => format!("all of it: only {} has it", state.corpus.annotator(only.annotator)),
            _ => format!("token {}, “{}”", site.token.position + 1, state.corpus.form(site.token)),
        };
        vec![Cell::number(site.sentence().0 + 1), Cell::text(what), Cell::text(sentence.text())]
    });
    Ok(Table::new("Left out of the figures", ["Sentence", "What", "Text"]).with_rows(rows))
}
