//! A corpus to bytes: each sentence's gold labels and remarks.

mod anonymity;
mod bio_columns;
mod cells;
mod comments;
mod conllu;
mod conllu_lines;
mod dataset;
mod documents;
mod enhanced_arcs;
mod findings;
mod format;
mod guards;
mod jsonl;
mod plain_names;
pub mod save;
mod spacy_entities;
mod tables;
mod temporary;
mod texts;
mod treebank;
mod universal;

pub use anonymity::Disclosure;
pub use dataset::{Dataset, give_unique_ids, has_unique_ids, texts_in};
pub use documents::{FileOfSentences, file_for_each_document, file_stems};
pub use format::Format;
pub use guards::{note_on_guards, without_guards};
pub use tables::write_table;
pub use texts::{brat_files, notes_on_export, restore_names_from_brat};
pub use treebank::prepare_treebank;

use crate::corpus::Corpus;
use bio_columns::{span_layers, with_spans_as_tags};
use spacy_entities::SpacyEntities;
use texts::TextSheet;

pub fn write(corpus: &Corpus, format: Format) -> anyhow::Result<Vec<u8>> {
    let is_by_text = texts::is_written_by_text(corpus, format);
    let entities = if format == Format::Conllu { SpacyEntities::of(corpus) } else { None };
    let needs_tags = !is_by_text && !span_layers(corpus).is_empty();
    let corpus = if needs_tags { &with_spans_as_tags(corpus, format)? } else { corpus };
    match format {
        Format::Conllu | Format::ConlluPlus => {
            Ok(conllu::write(corpus, format, entities).into_bytes())
        }
        Format::Tsv if is_by_text => Ok(tables::texts_as_tsv(&TextSheet::of(corpus))),
        Format::Tsv => Ok(tables::tsv(corpus)),
        Format::Csv if is_by_text => Ok(tables::texts_as_csv(&TextSheet::of(corpus))),
        Format::Csv => Ok(tables::csv(corpus)),
        Format::Xlsx if is_by_text => tables::texts_as_xlsx(&TextSheet::of(corpus)),
        Format::Xlsx => tables::xlsx(corpus),
        Format::Jsonl if is_by_text => texts::json_lines(corpus),
        Format::Jsonl => jsonl::write(corpus),
        Format::Doccano => texts::doccano(corpus),
        Format::LabelStudio => texts::label_studio(corpus),
        Format::Brat => anyhow::bail!(
            "brat needs a folder of files, which only an export writes; choose another format"
        ),
    }
}
