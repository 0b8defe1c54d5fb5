//! The flags that say how input files are to be read.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use crate::corpus::Role;
use crate::formats::{
    self, AnnotatorsFrom, FileOptions, Holds, ImportOptions, Reading, Source, TagMap,
};

/// Given to each flag, since a heading on the struct would take in the flags declared after it.
const HEADING: &str = "Reading files";

#[derive(Debug, Clone, Default, clap::Args)]
pub struct ImportFlags {
    /// The encoding of text files, such as windows-1252 [default: detected]
    #[arg(help_heading = HEADING, long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates columns: tab, comma, semicolon, space or one character [default: detected]
    #[arg(help_heading = HEADING, long, value_name = "NAME", value_parser = separator)]
    separator: Option<char>,
    /// The first row of a table names its columns
    #[arg(help_heading = HEADING, long, conflicts_with = "no_header")]
    header: bool,
    /// The first row of a table is data
    #[arg(help_heading = HEADING, long)]
    no_header: bool,
    /// What each column holds: token, tag, xpos, head, relation, lemma, feats, label (a further
    /// kind of label), sentence, position, document, annotator, remark or ignore. For whole texts:
    /// text, id, labels, layer, start, end, votes (a list), voters or count
    #[arg(help_heading = HEADING, long, value_name = "KIND,...", value_delimiter = ',')]
    columns: Option<Vec<Holds>>,
    /// Read a table in one of the ways that `adjudica inspect` lists, such as rows or counts
    #[arg(help_heading = HEADING, long, value_name = "NAME", conflicts_with_all = ["columns", "reading"])]
    read_as: Option<String>,
    /// Read tables as this file says, which `adjudica inspect -o` writes
    #[arg(help_heading = HEADING, long, value_name = "READING.toml")]
    reading: Option<PathBuf>,
    /// Names for the annotators, in order
    #[arg(help_heading = HEADING, long, value_name = "NAME,...", value_delimiter = ',')]
    annotators: Vec<String>,
    /// What tells annotators apart: files, file-names, folders, folders-N, top-folders,
    /// top-folders-N, folder-paths, name-start, name-end, name-part-N, recurring-parts or user-ids
    /// [default: the likeliest]
    #[arg(help_heading = HEADING, long, value_name = "NAME")]
    annotators_from: Option<AnnotatorsFrom>,
    /// What a source of labels is: annotator, model, gold or result. Only annotators count in
    /// agreement [default: as the files and their names suggest]
    #[arg(help_heading = HEADING, long, value_name = "NAME=ROLE", value_parser = named_role)]
    role: Vec<(String, Role)>,
    /// A file or folder with the labels that the annotators were given to correct
    #[arg(help_heading = HEADING, long, value_name = "FILE")]
    pre_annotation: Vec<String>,
    /// Leave out the documents, and the ends of documents, in which an annotator left the
    /// pre-annotation untouched
    #[arg(help_heading = HEADING, long)]
    leave_out_untouched: bool,
    /// Take spans that are one to a word, such as parts of speech from Label Studio, as tags
    #[arg(help_heading = HEADING, long)]
    spans_as_tags: bool,
    /// Keep BIO tags as plain tags on tokens, and make no spans of them
    #[arg(help_heading = HEADING, long)]
    bio_as_tags: bool,
    /// Take the curation in an INCEpTION export as decisions already made
    #[arg(help_heading = HEADING, long)]
    curation_as_decisions: bool,
    /// Take the gold labels as decisions already made, where nothing is decided yet
    #[arg(help_heading = HEADING, long)]
    gold_as_decisions: bool,
    /// Open one file with one set of labels, such as an export, to review it
    #[arg(help_heading = HEADING, long)]
    review: bool,
    /// What means "no label" in a table, besides _ and an empty cell [default: NA, null and the like]
    #[arg(help_heading = HEADING, long, value_name = "TEXT,...", value_delimiter = ',')]
    missing: Option<Vec<String>>,
    /// Map tags by a two-column file, or to universal-12: penn, twitter, twitter-nouns or ud
    #[arg(help_heading = HEADING, long, value_name = "NAME|FILE")]
    map: Option<String>,
    /// Replace URLs, user names and numbers with URL, @USER and NUMBER
    #[arg(help_heading = HEADING, long)]
    placeholders: bool,
}

impl ImportFlags {
    pub fn options(&self) -> anyhow::Result<ImportOptions> {
        let with_slashes = |path: &String| path.replace(MAIN_SEPARATOR, "/");
        Ok(ImportOptions {
            every_file: FileOptions {
                encoding: self.encoding.clone(),
                separator: self.separator,
                header: (self.header || self.no_header).then_some(self.header),
                columns: self.columns.clone(),
            },
            readings: self.reading.as_deref().map(readings).transpose()?.unwrap_or_default(),
            read_as: self.read_as.clone(),
            annotator_names: self.annotators.clone(),
            roles: self.role.iter().cloned().collect(),
            gold_as_decisions: self.gold_as_decisions,
            map: self.map.as_deref().map(tag_map).transpose()?,
            placeholders: self.placeholders,
            missing: self.missing.clone(),
            annotators_from: self.annotators_from,
            pre_annotation: self.pre_annotation.iter().map(with_slashes).collect(),
            leave_out_untouched: self.leave_out_untouched,
            spans_as_tags: self.spans_as_tags,
            bio_as_tags: self.bio_as_tags,
            curation_as_decisions: self.curation_as_decisions,
            review: self.review,
            ..ImportOptions::default()
        })
    }
}

fn readings(path: &Path) -> anyhow::Result<Vec<Reading>> {
    Ok(formats::read_readings(&Source::read(path)?)?)
}

fn tag_map(name: &str) -> anyhow::Result<TagMap> {
    if let Some(map) = TagMap::built_in(name) {
        return Ok(map);
    }
    let built_in = TagMap::BUILT_IN.join(", ");
    let path = Path::new(name);
    anyhow::ensure!(path.exists(), "{name}: no such map; the built-in ones are {built_in}");
    Ok(TagMap::read(&Source::read(path)?)?)
}

pub fn named_role(text: &str) -> Result<(String, Role), &'static str> {
    let (name, role) = text.rsplit_once('=').ok_or("give a name and a role, as in key=gold")?;
    Ok((name.trim().to_owned(), role.parse()?))
}

fn separator(name: &str) -> Result<char, &'static str> {
    match name {
        "tab" | "\\t" => Ok('\t'),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "space" => Ok(' '),
        _ => name.parse().map_err(|_| "give tab, comma, semicolon, space or one character"),
    }
}
