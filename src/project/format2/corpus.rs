//! The aligned corpus: runs of sentences, each stored as named parts.
//!
//! It is stored and not read anew, so that no later change to a reader can move a decision to
//! another token. The parts are postcard, which has no field names: never change the type of a
//! part, but add a part with a new name.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Row};
use serde::{Deserialize, Serialize};

use super::comments::{self, COMMENTS};
use super::spans::{self, SPANS_OF, WRITTEN_TEXTS};
use crate::adjudication::SwitchedOff;
use crate::control::Control;
use crate::corpus::bio::BioScheme;
use crate::corpus::{
    Annotation, AnnotatorId, CopiedColumn, Corpus, Head, Label, LabelMap, LayerId, LayerKind,
    Layers, Others, Role, Sentence, SentenceStart, TokenLabels, Tokenisation,
};
use crate::project::error::{Result, StoreError};
use crate::project::file::{read_meta, read_meta_or_default, write_meta};
use crate::project::rows;
use crate::project::tables::CORPUS;

pub const SENTENCES_PER_RUN: usize = 1000;

/// A [`StoredSentence`] for each sentence.
pub const SENTENCES: &str = "sentences";
/// The CoNLL lines of each sentence, if it has any.
const SOURCE_LINES: &str = "source_lines";
/// A list of [`StoredTokenisation`] for each sentence.
pub const TOKENISATIONS: &str = "tokenisations";
/// A list of [`StoredSentenceStart`] for each tokenisation of each sentence. It is absent from a run
/// in which no text was cut into sentences differently.
const SENTENCE_STARTS: &str = "sentence_starts";
/// A [`StoredCell`] for each token of each annotation of each sentence. It is absent from a run that has
/// only labels on whole texts and spans.
const HEADS: &str = "heads";
/// With a layer's name after it, and cells as in [`HEADS`].
const LABELS_OF: &str = "labels:";
/// In place of [`LABELS_OF`] for a layer on whole texts, with one [`StoredCell`] for each annotation.
const TEXT_LABELS_OF: &str = "text_labels:";

/// Before the names of the keys and parts that hold the work of gold, models and results.
const OF_OTHERS: &str = "others:";

/// The adviser's parts, which are not about the project's own sentences.
pub const ADVISER: &str = "adviser";
pub const REFERENCE: &str = "reference";

/// 0 is missing. Any other number is one more than a head, or than a label's place in its list.
type StoredCell = u32;

#[derive(Serialize, Deserialize)]
struct StoredSentence<'a> {
    id: Option<&'a str>,
    document: Option<&'a str>,
    forms: Vec<&'a str>,
    annotators: Vec<u16>,
}

#[derive(Serialize, Deserialize)]
struct StoredTokenisation<'a> {
    annotators: Vec<u16>,
    tokens: Vec<u16>,
    source_lines: Option<&'a str>,
}

#[derive(Serialize, Deserialize)]
struct StoredSentenceStart {
    token: u16,
    id: Option<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct StoredLayer {
    name: String,
    kind: String,
    labels: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    label_order: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bio_scheme: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    attribute_of: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredCopiedColumn {
    name: String,
    differing_tokens: usize,
}

fn unreadable() -> StoreError {
    StoreError::unreadable("its sentences")
}

pub fn write(connection: &Connection, corpus: &Corpus, control: &Control) -> Result<()> {
    write_label_maps(connection, corpus.label_maps())?;
    let corpus = corpus.unmapped();
    rows::delete(connection, CORPUS, "part NOT IN (?1, ?2)", [ADVISER, REFERENCE])?;
    write_under("", connection, corpus, control)?;
    write_meta(connection, "has_unnamed_raters", &corpus.has_unnamed_raters)?;
    write_meta(connection, "gold_standing_in", &corpus.gold_standing_in)?;
    let roles = corpus.others.as_ref().map_or(&[][..], |others| &others.roles);
    write_meta(connection, "roles_of_others", &roles)?;
    match &corpus.others {
        Some(others) => write_under(OF_OTHERS, connection, &others.work, control),
        None => Ok(()),
    }
}

/// The stored labels are those of the files, and the maps are applied to them once they are read.
pub fn write_label_maps(connection: &Connection, maps: &[LabelMap]) -> Result<()> {
    write_meta(connection, "label_maps", &maps)
}

pub fn read_label_maps(connection: &Connection) -> Result<Vec<LabelMap>> {
    read_meta_or_default(connection, "label_maps")
}

fn write_under(
    prefix: &str,
    connection: &Connection,
    corpus: &Corpus,
    control: &Control,
) -> Result<()> {
    let key = |name: &str| format!("{prefix}{name}");
    let stored_column = |column: &CopiedColumn| StoredCopiedColumn {
        name: column.name.clone(),
        differing_tokens: column.differing_tokens,
    };
    write_meta(connection, &key("annotators"), &corpus.annotators)?;
    write_meta(connection, &key("layers"), &stored_layers(&corpus.layers))?;
    let copied_columns = corpus.copied_columns.iter().map(stored_column).collect_vec();
    write_meta(connection, &key("copied_columns"), &copied_columns)?;
    for (run, sentences) in (0u32..).zip(corpus.sentences.chunks(SENTENCES_PER_RUN)) {
        control.check()?;
        let parts = encode_run(&corpus.layers, sentences)
            .map_err(|error| StoreError::Other(error.to_string()))?;
        for (name, bytes) in parts {
            write_part(connection, run, &key(&name), &bytes)?;
        }
    }
    Ok(())
}

pub fn write_part(connection: &Connection, run: u32, name: &str, bytes: &[u8]) -> Result<()> {
    let [run, crc32] = [run, crc32fast::hash(bytes)].map(|it| ValueRef::Integer(it.into()));
    rows::insert(connection, CORPUS, &[run, name.into(), crc32, bytes.into()])
}

pub fn stored_layers(layers: &Layers) -> Vec<StoredLayer> {
    let stored_layer = |id| {
        let layer = &layers[id];
        StoredLayer {
            name: layer.name.to_string(),
            kind: layer.kind.stored_name().to_owned(),
            bio_scheme: layer.bio_scheme.map(|scheme| scheme.name().to_owned()),
            attribute_of: layer.attribute_of.as_deref().map(String::from),
            labels: layer.labels.names().to_vec(),
            label_order: layer.label_order.clone(),
        }
    };
    layers.ids().map(stored_layer).collect()
}

fn span_layers(layers: &Layers) -> impl Iterator<Item = LayerId> {
    layers.ids().filter(|&layer| layers[layer].kind.lies_on_spans())
}

fn layers_of_cells(layers: &Layers) -> impl Iterator<Item = LayerId> {
    layers.with_labels().filter(|&layer| !layers[layer].kind.lies_on_spans())
}

fn labels_only_whole_texts(layers: &Layers) -> bool {
    let mut kinds = layers_of_cells(layers).map(|layer| layers[layer].kind).peekable();
    kinds.peek().is_some() && kinds.all(LayerKind::labels_whole_text)
}

pub fn encode_run(
    layers: &Layers,
    sentences: &[Sentence],
) -> postcard::Result<Vec<(String, Vec<u8>)>> {
    let (mut stored, mut source_lines, mut tokenisations) = (Vec::new(), Vec::new(), Vec::new());
    for sentence in sentences {
        stored.push(StoredSentence {
            id: sentence.id.as_deref(),
            document: sentence.document.as_deref(),
            forms: sentence.forms.iter().map(|form| form.as_str()).collect(),
            annotators: sentence.annotations.iter().map(|own| own.annotator.0).collect(),
        });
        source_lines.push(sentence.source.as_deref());
        let versions = sentence.tokenisations.iter().map(|version| StoredTokenisation {
            annotators: version.annotators.iter().map(|annotator| annotator.0).collect(),
            tokens: version.tokens.clone(),
            source_lines: version.source.as_deref(),
        });
        tokenisations.push(versions.collect::<Vec<_>>());
    }
    let all_labels =
        || sentences.iter().flat_map(|sentence| &sentence.annotations).map(|own| &own.labels);
    let mut parts = vec![
        (SENTENCES.to_owned(), postcard::to_stdvec(&stored)?),
        (SOURCE_LINES.to_owned(), postcard::to_stdvec(&source_lines)?),
        (TOKENISATIONS.to_owned(), postcard::to_stdvec(&tokenisations)?),
    ];
    if !labels_only_whole_texts(layers) || all_labels().any(TokenLabels::has_heads) {
        let heads = all_labels()
            .flat_map(|labels| (0..labels.token_count()).map(|token| labels.head(token)));
        let heads: Vec<StoredCell> =
            heads.map(|head| head.map_or(0, |head| StoredCell::from(head.0) + 1)).collect();
        parts.push((HEADS.to_owned(), postcard::to_stdvec(&heads)?));
    }
    if sentences.iter().any(Sentence::is_cut_differently) {
        let stored = |start: &SentenceStart| StoredSentenceStart {
            token: start.token,
            id: start.id.clone(),
        };
        let versions = sentences.iter().flat_map(|sentence| &sentence.tokenisations);
        let starts: Vec<Vec<_>> =
            versions.map(|version| version.sentence_starts.iter().map(stored).collect()).collect();
        parts.push((SENTENCE_STARTS.to_owned(), postcard::to_stdvec(&starts)?));
    }
    if sentences.iter().any(|sentence| sentence.written.is_some()) {
        parts.push((WRITTEN_TEXTS.to_owned(), spans::encode_texts(sentences)?));
    }
    parts.extend(comments::encode(sentences)?.map(|bytes| (COMMENTS.to_owned(), bytes)));
    for layer in span_layers(layers) {
        let name = &layers[layer].name;
        parts.push((format!("{SPANS_OF}{name}"), spans::encode_spans(sentences, layer)?));
    }
    for layer in layers_of_cells(layers) {
        let (part, most_rows) = if layers[layer].kind.labels_whole_text() {
            (TEXT_LABELS_OF, 1)
        } else {
            (LABELS_OF, usize::MAX)
        };
        let labels = all_labels().flat_map(|labels| labels.labels(layer).take(most_rows));
        let cells: Vec<StoredCell> =
            labels.map(|label| label.map_or(0, |label| label.index() as StoredCell + 1)).collect();
        parts.push((format!("{part}{}", layers[layer].name), postcard::to_stdvec(&cells)?));
    }
    Ok(parts)
}

pub fn read(connection: &Connection, control: &Control) -> Result<Corpus> {
    let mut corpus = read_under("", connection, control)?;
    corpus.has_unnamed_raters = read_meta_or_default(connection, "has_unnamed_raters")?;
    corpus.gold_standing_in = read_meta_or_default(connection, "gold_standing_in")?;
    let roles: Vec<Role> = read_meta_or_default(connection, "roles_of_others")?;
    if !roles.is_empty() {
        let work = read_under(OF_OTHERS, connection, control)?;
        corpus.others = Some(Arc::new(Others { roles, work }));
    }
    Ok(corpus)
}

fn read_under(prefix: &str, connection: &Connection, control: &Control) -> Result<Corpus> {
    let key = |name: &str| format!("{prefix}{name}");
    let copied_columns: Vec<StoredCopiedColumn> = read_meta(connection, &key("copied_columns"))?;
    let live_column =
        |StoredCopiedColumn { name, differing_tokens }| CopiedColumn { name, differing_tokens };
    let mut corpus = Corpus {
        annotators: read_meta(connection, &key("annotators"))?,
        layers: live_layers(read_meta(connection, &key("layers"))?)?,
        copied_columns: copied_columns.into_iter().map(live_column).collect(),
        ..Corpus::default()
    };
    let mut add_run = |parts: BTreeMap<String, Vec<u8>>| -> Result<()> {
        control.check()?;
        corpus.sentences.extend(decode_run(&corpus.layers, &parts).ok_or_else(unreadable)?);
        Ok(())
    };
    // Every release has written the runs in order, each with its parts together.
    let (mut current_run, mut parts) = (0, BTreeMap::new());
    rows::read_all(connection, CORPUS, |row| {
        let (run, name, bytes) = part_of(row)?;
        let is_own =
            |name: &&str| !name.starts_with(OF_OTHERS) && ![ADVISER, REFERENCE].contains(name);
        let Some(name) = name.strip_prefix(prefix).filter(is_own) else { return Ok(()) };
        if run != current_run {
            add_run(std::mem::take(&mut parts))?;
            current_run += 1;
        }
        parts.insert(name.to_owned(), bytes.to_vec());
        if run == current_run { Ok(()) } else { Err(unreadable()) }
    })?;
    if !parts.is_empty() {
        add_run(parts)?;
    }
    Ok(corpus)
}

pub fn live_layers(stored_layers: Vec<StoredLayer>) -> Result<Layers> {
    let mut layers = Layers::default();
    for stored in stored_layers {
        let StoredLayer { name, kind, .. } = &stored;
        let Some(kind) = LayerKind::ALL.into_iter().find(|it| it.stored_name() == kind) else {
            return Err(StoreError::Newer(format!("its layer {name} is of the kind {kind}")));
        };
        let id =
            layers.find_or_add(name, kind).map_err(|_| StoreError::unreadable("its layers"))?;
        layers[id].labels = stored.labels.into();
        layers[id].label_order = stored.label_order;
        layers[id].attribute_of = stored.attribute_of.map(Into::into);
        layers[id].bio_scheme =
            BioScheme::ALL.into_iter().find(|it| Some(it.name()) == stored.bio_scheme.as_deref());
    }
    Ok(layers)
}

/// The run, the part's name and its bytes.
pub fn part_of<'a>(row: &'a Row) -> Result<(u32, String, &'a [u8])> {
    let bytes = row.get_ref(3)?.as_blob().map_err(|_| unreadable())?;
    if row.get::<_, u32>(2)? != crc32fast::hash(bytes) {
        return Err(unreadable());
    }
    Ok((row.get(0)?, row.get(1)?, bytes))
}

/// `None` if a part is missing or does not fit the others.
pub fn decode_run(layers: &Layers, parts: &BTreeMap<String, Vec<u8>>) -> Option<Vec<Sentence>> {
    let stored: Vec<StoredSentence> = postcard::from_bytes(parts.get(SENTENCES)?).ok()?;
    let source_lines: Vec<Option<&str>> = postcard::from_bytes(parts.get(SOURCE_LINES)?).ok()?;
    let tokenisations: Vec<Vec<StoredTokenisation>> =
        postcard::from_bytes(parts.get(TOKENISATIONS)?).ok()?;
    let sentence_starts: Vec<Vec<StoredSentenceStart>> = match parts.get(SENTENCE_STARTS) {
        Some(bytes) => postcard::from_bytes(bytes).ok()?,
        None => Vec::new(),
    };
    let live_start = |StoredSentenceStart { token, id }| SentenceStart { token, id };
    let mut sentence_starts =
        sentence_starts.into_iter().map(|starts| starts.into_iter().map(live_start).collect());
    let cells_of = |part: &str| {
        Some(postcard::from_bytes::<Vec<StoredCell>>(parts.get(part)?).ok()?.into_iter())
    };
    let has_heads = parts.contains_key(HEADS) || !labels_only_whole_texts(layers);
    let mut heads = if has_heads { Some(cells_of(HEADS)?) } else { None };
    let mut columns = Vec::new();
    for layer in layers_of_cells(layers) {
        let name = &layers[layer].name;
        columns.push(match cells_of(&format!("{TEXT_LABELS_OF}{name}")) {
            Some(cells) => StoredColumn { layer, cells, most_rows: 1 },
            None => {
                let cells = cells_of(&format!("{LABELS_OF}{name}"))?;
                StoredColumn { layer, cells, most_rows: usize::MAX }
            }
        });
    }
    let mut sentences = Vec::new();
    for (at, stored) in stored.into_iter().enumerate() {
        let mut annotations = Vec::with_capacity(stored.annotators.len());
        for &annotator in &stored.annotators {
            let labels = decode_labels(stored.forms.len(), heads.as_mut(), &mut columns)?;
            annotations.push(Annotation { annotator: AnnotatorId(annotator), labels });
        }
        let versions = tokenisations.get(at)?.iter().map(|version| Tokenisation {
            annotators: version.annotators.iter().copied().map(AnnotatorId).collect(),
            tokens: version.tokens.clone(),
            source: version.source_lines.map(String::from),
            sentence_starts: sentence_starts.next().unwrap_or_default(),
        });
        sentences.push(Sentence {
            id: stored.id.map(String::from),
            document: stored.document.map(Into::into),
            forms: stored.forms.iter().map(|&form| form.into()).collect(),
            annotations,
            tokenisations: versions.collect(),
            source: source_lines.get(at)?.map(Into::into),
            ..Sentence::default()
        });
    }
    if let Some(bytes) = parts.get(COMMENTS) {
        comments::decode(bytes, &mut sentences)?;
    }
    if let Some(bytes) = parts.get(WRITTEN_TEXTS) {
        spans::decode_texts(bytes, &mut sentences)?;
    }
    for layer in span_layers(layers) {
        let bytes = parts.get(&format!("{SPANS_OF}{}", layers[layer].name))?;
        spans::decode_spans(bytes, layer, &mut sentences)?;
    }
    Some(sentences)
}

type Cells = std::vec::IntoIter<StoredCell>;

struct StoredColumn {
    layer: LayerId,
    cells: Cells,
    /// How many of an annotation's tokens have a cell.
    most_rows: usize,
}

fn decode_labels(
    token_count: usize,
    heads: Option<&mut Cells>,
    columns: &mut [StoredColumn],
) -> Option<TokenLabels> {
    let mut labels = TokenLabels::with_columns(token_count, columns.iter().map(|it| it.layer));
    if let Some(heads) = heads {
        for token in 0..token_count {
            if let Some(head) = heads.next()?.checked_sub(1) {
                labels.set_head(token, Some(Head(head.try_into().ok()?)));
            }
        }
    }
    for StoredColumn { layer, cells, most_rows } in columns {
        for token in 0..token_count.min(*most_rows) {
            let place = cells.next()?.checked_sub(1);
            labels.set_label(token, *layer, place.map(|place| Label::from_index(place as usize)));
        }
    }
    Some(labels)
}

pub fn write_excluded(connection: &Connection, annotators: &[String]) -> Result<()> {
    write_meta(connection, "excluded_annotators", &annotators)
}

pub fn read_excluded(connection: &Connection) -> Result<Vec<String>> {
    read_meta_or_default(connection, "excluded_annotators")
}

pub fn write_switched_off(
    connection: &Connection,
    layers: &Layers,
    switched_off: &SwitchedOff,
) -> Result<()> {
    let names: Vec<&str> = switched_off.iter().map(|&layer| layers[layer].name.as_str()).collect();
    write_meta(connection, "switched_off", &names)
}

pub fn read_switched_off(connection: &Connection, layers: &Layers) -> Result<SwitchedOff> {
    let names: Vec<String> = read_meta(connection, "switched_off")?;
    Ok(names.iter().filter_map(|name| layers.with_name(name)).collect())
}
