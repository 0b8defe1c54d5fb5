//! `adjudica search`.

use std::path::PathBuf;

use anyhow::Result;

use super::import_flags::ImportFlags;
use super::output::{print_json, print_line, print_table, warn, warn_of_import};
use super::progress::with_progress;
use crate::adjudication::Adjudication;
use crate::adjudication::guideline::Searched;
use crate::corpus::TokenRange;
use crate::operations::list::hits::listed_hits;
use crate::operations::open::Input;
use crate::search::{Hits, Search};
use crate::table::{Cell, Table};
use crate::words::count;

const WORDS_AROUND: usize = 5;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A project, annotators' files, or one file with a single set of labels
    #[arg(required = true, value_name = "INPUT")]
    paths: Vec<PathBuf>,
    /// In Grew's syntax, such as 'pattern { V [upos=VERB]; V -[obj]-> O }'
    request: String,
    #[command(flatten)]
    searched: SearchedFlags,
    /// Count the hits for each value of a field, such as V.lemma
    #[arg(long, value_name = "NODE.FIELD")]
    group_by: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    import: ImportFlags,
}

#[derive(Debug, clap::Args)]
pub struct SearchedFlags {
    /// Search this annotator's labels, and not what stands
    #[arg(long, value_name = "NAME")]
    annotator: Option<String>,
    /// Search every annotator's labels, where they differ in what the request asks about
    #[arg(long, conflicts_with = "annotator")]
    differences: bool,
}

impl SearchedFlags {
    pub fn searched(&self) -> Searched {
        match &self.annotator {
            Some(name) => Searched::Annotator(name.clone()),
            None if self.differences => Searched::Differences,
            None => Searched::Standing,
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let options = args.import.options()?;
    let input = with_progress("Reading", |control| {
        Input::open_even_if_single(&args.paths, &options, control)
    })?;
    input.origin.warnings().iter().for_each(warn_of_import);
    let search = Search { request: args.request, searched: args.searched.searched() };
    let hits = find(&search, &input.adjudication())?;
    let group = |key| with_progress("Grouping", |control| hits.grouped_by(key, control));
    let groups = args.group_by.as_deref().map(group).transpose()?;
    if args.json {
        return print_json(&listed_hits(&hits, groups.as_deref()));
    }
    let sentences = count(hits.sentence_count(), input.corpus.sentence_noun());
    let title = format!("{} in {sentences}", count(hits.count(), "hit"));
    if let (Some(key), Some(groups)) = (&args.group_by, groups) {
        let rows = groups.into_iter().map(|it| vec![Cell::text(it.value), Cell::number(it.count)]);
        return print_table(&Table::new(title, [key.as_str(), "Hits"]).with_rows(rows));
    }
    let lines = (0..hits.count()).map(|hit| line_of(&hits, hit) + "\n");
    print_line(lines.chain([title]).collect::<String>())
}

/// Prints the request's warnings.
pub fn find(search: &Search, state: &Adjudication) -> Result<Hits> {
    let hits = with_progress("Searching", |control| search.run(state, control))?;
    hits.warnings().for_each(warn);
    Ok(hits)
}

/// The sentence's number, the nodes and their context, with tabs between them.
pub fn line_of(hits: &Hits, hit: usize) -> String {
    let (id, tokens) = (hits.sentence(hit), hits.tokens(hit));
    let sentence = hits.state.corpus.sentence(id);
    let first = tokens.iter().min().map_or(0, |first| first.saturating_sub(WORDS_AROUND));
    let end = tokens.iter().max().unwrap_or(&WORDS_AROUND) + WORDS_AROUND + 1;
    let context = sentence.words(TokenRange::new(first..end.min(sentence.len())));
    format!("{}\t{}\t{context}", id.number(), hits.describe(hit))
}
