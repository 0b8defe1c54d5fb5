//! CoNLL-U and CoNLL-U Plus: the lines that were read with new labels in them, or else our own.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::cells::{extra_layers, head_cell, label_cell, one_cell};
use super::conllu_lines::{COLUMNS, DEPS, HEAD, MISC, comment, is_word, lines_of, starts_document};
use super::format::Format;
use super::spacy_entities::SpacyEntities;
use super::texts::label_comments;
use crate::corpus::features::FeatureBundle;
use crate::corpus::{Corpus, LayerId, Sentence};
use crate::formats::base::words::normal;
use crate::formats::notation::remarks::{ADJUDICATOR_PREFIX, RemarkField, escape, unescape};
use crate::formats::notation::{parseme, plus_columns};
use crate::formats::records::source_record::SPACY_KEY;

const COLUMN_NAMES: &str = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC";
const LABEL_COLUMNS: [(usize, LayerId); 5] = [
    (2, LayerId::LEMMA),
    (3, LayerId::TAG),
    (4, LayerId::XPOS),
    (5, LayerId::FEATS),
    (7, LayerId::ARC),
];

/// One sentence's cells in a further column of CoNLL-U Plus.
struct Column {
    of_words: Vec<String>,
    of_other_lines: &'static str,
}

struct Writer<'a> {
    corpus: &'a Corpus,
    layers_in_misc: Vec<LayerId>,
    layers_in_columns: Vec<LayerId>,
    entities: Option<SpacyEntities<'a>>,
    text: String,
}

/// The layers that CoNLL-U has no column for go into MISC, and in CoNLL-U Plus into further columns.
pub fn write(corpus: &Corpus, format: Format, entities: Option<SpacyEntities>) -> String {
    let is_plus = format == Format::ConlluPlus;
    let (layers_in_columns, layers_in_misc) = if is_plus {
        (extra_layers(corpus), Vec::new())
    } else {
        (Vec::new(), extra_layers(corpus))
    };
    let mut writer =
        Writer { corpus, layers_in_misc, layers_in_columns, entities, text: String::new() };
    if is_plus {
        writer.column_names();
    }
    let mut previous_document = None;
    for (number, sentence) in (1..).zip(&corpus.sentences) {
        let lines = lines_of(sentence, number);
        if let Some(name) = &sentence.document
            && previous_document != Some(name)
            && !lines.lines().any(starts_document)
        {
            writer.text += &format!("# newdoc id = {}\n", one_cell(name));
        }
        previous_document = sentence.document.as_ref();
        writer.sentence(sentence, &lines);
    }
    writer.text
}

impl Writer<'_> {
    fn column_names(&mut self) {
        self.text += &format!("# global.columns = {COLUMN_NAMES}");
        for &layer in &self.layers_in_columns {
            self.text.push(' ');
            self.text += &plus_columns::column_name(&self.corpus.layers[layer].name);
        }
        self.text.push('\n');
    }

    fn sentence(&mut self, sentence: &Sentence, lines: &str) {
        let mut token = 0;
        let mut comments = label_comments(self.corpus, sentence);
        let entities = self.entities.as_ref().map(|it| it.tags(sentence)).unwrap_or_default();
        let columns: Vec<Column> =
            self.layers_in_columns.iter().map(|&layer| self.column(sentence, layer)).collect();
        // Lines that came from an export have its labels, which may have changed since.
        let is_label = |line: &&str| {
            let layer = comment(line).and_then(|(key, _)| self.corpus.layers.with_name(key));
            layer.is_some_and(|layer| self.corpus.layers[layer].kind.labels_whole_text())
        };
        for line in lines.lines().filter(|line| !is_label(line)) {
            if !line.starts_with('#') {
                self.text += &std::mem::take(&mut comments);
            }
            if is_word(line) {
                let entity = entities.get(token).map_or("", String::as_str);
                self.text += &self.relabelled(line, sentence, token, entity);
                self.text.extend(columns.iter().flat_map(|it| ["\t", &it.of_words[token]]));
                token += 1;
            } else {
                self.text += line;
                if !line.starts_with('#') {
                    self.text.extend(columns.iter().flat_map(|it| ["\t", it.of_other_lines]));
                }
            }
            self.text.push('\n');
        }
        self.text.push('\n');
    }

    fn column(&self, sentence: &Sentence, layer: LayerId) -> Column {
        let cell = |token| label_cell(self.corpus, sentence, token, layer).into_owned();
        let of_words: Vec<String> = (0..sentence.len()).map(cell).collect();
        let is_annotated = of_words.iter().any(|cell| cell != "_");
        if self.corpus.layers[layer].name != parseme::COLUMN || !is_annotated {
            return Column { of_words, of_other_lines: "_" };
        }
        let labels: Vec<&str> = of_words.iter().map(String::as_str).collect();
        Column { of_words: parseme::cells_of(&labels), of_other_lines: parseme::NO_EXPRESSION }
    }

    fn relabelled(&self, line: &str, sentence: &Sentence, token: usize, entity: &str) -> String {
        let corpus = self.corpus;
        let mut cells: Vec<Cow<str>> = line.split('\t').map(Cow::from).collect();
        cells.resize(COLUMNS, "_".into());
        for (column, layer) in LABEL_COLUMNS {
            // Lemmas and features are not read for every purpose, and then stay as they stand.
            // But the lines may be an excluded annotator's, whose values must not stay.
            let may_be_excluded =
                !corpus.excluded_annotators.is_empty() && !corpus.labels(layer).is_empty();
            let is_unread = !corpus.layers[layer].kind.has_closed_label_set()
                && !may_be_excluded
                && sentence.gold().label(token, layer).is_none()
                && sentence.first_label(token, layer).is_none();
            let label = label_cell(corpus, sentence, token, layer);
            if !is_unread && !says_the_same(&cells[column], &label, layer) {
                cells[column] = label;
            }
        }
        cells[HEAD] = head_cell(sentence, token);
        // CoNLL-X ends in a projective head and relation, which are no enhanced arcs and no MISC.
        if cells[DEPS].parse::<usize>().is_ok() {
            cells[DEPS..].fill("_".into());
        }
        for &layer in &self.layers_in_misc {
            let label = sentence.gold().label(token, layer);
            let value = label.map_or("", |label| corpus.labels(layer).name(label));
            cells[MISC] =
                with_item(&cells[MISC], &escape(&corpus.layers[layer].name, " |="), value).into();
        }
        if !entity.is_empty() {
            cells[MISC] = with_item(&cells[MISC], SPACY_KEY, entity).into();
        }
        for remark in sentence.remarks.iter().filter(|remark| usize::from(remark.token) == token) {
            for field in RemarkField::of_layer(remark.layer) {
                let (key, value) = (field.key(&corpus.layers), field.value(remark, &corpus.layers));
                cells[MISC] = with_item(&cells[MISC], &key, &value).into();
            }
        }
        cells.join("\t")
    }
}

/// A cell that already says the label keeps its own spelling.
fn says_the_same(cell: &str, label: &str, layer: LayerId) -> bool {
    if cell.trim() != cell {
        return false;
    }
    let cell = normal(cell);
    cell == label || layer == LayerId::FEATS && FeatureBundle::parse(&cell).to_string() == label
}

/// MISC with `value` under `key`. What the annotator wrote there always stays.
fn with_item(misc: &str, key: &str, value: &str) -> String {
    if value.is_empty() {
        return misc.to_owned();
    }
    // The validator of Universal Dependencies refuses an accent that was typed apart.
    let value: String = value.nfc().collect();
    let mut items: Vec<&str> = misc.split('|').filter(|&item| item != "_").collect();
    let mut key = key.to_owned();
    while let Some(taken) = items.iter().find_map(|item| item.strip_prefix(&key)?.strip_prefix('='))
    {
        if unescape(taken).nfc().eq(value.chars()) {
            return misc.to_owned();
        }
        key.insert_str(0, ADJUDICATOR_PREFIX);
    }
    let item = format!("{key}={}", escape(&value, " |="));
    items.push(&item);
    items.join("|")
}
