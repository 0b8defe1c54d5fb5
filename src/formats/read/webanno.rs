//! WebAnno TSV 3: parts of speech, lemmas, features and dependencies, and layers of spans.

use std::ops::Range;

use super::comment::Comment;
use super::webanno_spans::{Document, FeatureColumn};
use super::webanno_unread::{Item, UnreadColumns};
use crate::corpus::{AnnotatorId, Head, LayerId, Sentence, TokenLabels};
use crate::formats::base::error::{Result, quoted};
use crate::formats::notation::remarks::unescape_with;
use crate::formats::part::standoff::{is_built_in_span_layer, is_inceptions_own, is_remark};
use crate::formats::part::{Builder, labels_of};

pub const MAGIC: &str = "#FORMAT=WebAnno TSV";

/// The columns of the features that are read. Id, offsets and token come first.
#[derive(Default)]
struct Columns {
    width: usize,
    tag: Option<usize>,
    fine_tag: Option<usize>,
    lemma: Option<usize>,
    features: Option<usize>,
    relation: Option<usize>,
    flavor: Option<usize>,
    governor: Option<usize>,
    spans: Vec<FeatureColumn>,
    unread: UnreadColumns,
}

/// A layer of relations, and the column of its first feature.
struct Relations<'a> {
    name: &'a str,
    features: Vec<&'a str>,
    start: usize,
}

impl Relations<'_> {
    fn is_built_in(&self) -> bool {
        self.name.ends_with(".dependency.Dependency")
    }

    /// Relations between entities or mentions are no trees.
    fn is_syntax(&self) -> bool {
        let joins_tokens =
            |feature: &&str| feature.ends_with(".POS") || feature.ends_with(".Token");
        self.name.to_lowercase().contains("dependenc") || self.features.iter().any(joins_tokens)
    }

    fn column(&self, test: impl Fn(&str) -> bool) -> Option<usize> {
        self.features.iter().position(|feature| test(feature)).map(|nth| self.start + nth)
    }
}

impl Columns {
    fn of(text: &str, builder: &mut Builder) -> Self {
        let mut columns = Self { width: 3, ..Self::default() };
        let mut relations = Vec::new();
        for line in text.lines().skip(1).take_while(|line| line.starts_with("#T_")) {
            let (kind, layer) = line.trim_end().split_once('=').unwrap_or_default();
            let mut features = layer.split('|');
            let name = features.next().unwrap_or("");
            let start = columns.width;
            if kind == "#T_RL" {
                relations.push(Relations { name, features: features.clone().collect(), start });
            }
            let layer = name.rsplit('.').next().unwrap_or("");
            let is_of_spans =
                kind == "#T_SP" && (is_built_in_span_layer(layer) || !name.contains(".dkpro."));
            let mut span_features = Vec::new();
            let is_on_tokens = matches!(layer, "POS" | "Lemma" | "MorphologicalFeatures");
            if kind == "#T_SP" && !is_of_spans && !is_on_tokens {
                let first_plain = features.clone().position(|feature| !is_of_link(feature));
                columns.unread.add(Item::Span, layer, start + first_plain.unwrap_or(0));
            }
            for feature in features {
                let at = Some(columns.width);
                match (layer, feature) {
                    ("POS", "coarseValue") => columns.tag = at,
                    ("POS", "PosValue") => columns.fine_tag = at,
                    ("Lemma", "value") if builder.reads_every_layer() => columns.lemma = at,
                    ("MorphologicalFeatures", "value") if builder.reads_every_layer() => {
                        columns.features = at
                    }
                    (_, "") => {}
                    _ if kind == "#T_CH" => columns.unread.add(Item::Chain, layer, columns.width),
                    _ if feature.starts_with("ROLE_") => {
                        columns.unread.add(Item::Link, layer, columns.width)
                    }
                    _ if is_of_link(feature) || is_inceptions_own(feature) => {}
                    _ if is_of_spans => span_features.push((columns.width, Some(feature))),
                    _ => {}
                }
                columns.width += 1;
            }
            // A layer without features still has a column.
            columns.width = columns.width.max(start + 1);
            if is_of_spans && span_features.is_empty() {
                span_features.push((start, None));
            }
            for (nth, (at, feature)) in span_features.into_iter().enumerate() {
                let (layer, feature) = (layer.to_owned(), feature.map(String::from));
                columns.spans.push(FeatureColumn {
                    at,
                    layer,
                    feature,
                    is_first_of_layer: nth == 0,
                });
            }
        }
        columns.choose_arcs(&relations, builder);
        columns
    }

    fn choose_arcs(&mut self, layers: &[Relations], builder: &mut Builder) {
        let built_in = layers.iter().find(|layer| layer.is_built_in());
        let chosen = built_in.or_else(|| layers.iter().find(|layer| layer.is_syntax()));
        for layer in layers.iter().filter(|it| chosen.is_none_or(|chosen| chosen.name != it.name)) {
            let name = layer.name.rsplit('.').next().unwrap_or("");
            self.unread.add(Item::Relation, name, layer.column(is_governor).unwrap_or(layer.start));
        }
        let Some(layer) = chosen else { return };
        self.governor = layer.column(is_governor);
        self.flavor = layer.column(|feature| feature == "flavor");
        self.relation = layer
            .column(|feature| feature == "DependencyType")
            .or_else(|| layer.column(|feature| !is_governor(feature) && !is_remark(feature)));
        if built_in.is_none() {
            builder.warn(format!("the relations of {} were read as arcs", quoted(layer.name)));
        }
    }
}

fn is_governor(feature: &str) -> bool {
    feature.starts_with("BT_")
}

/// A link has two columns: its role, and the annotation that it leads to.
fn is_of_link(feature: &str) -> bool {
    feature.starts_with("ROLE_") || feature.contains('.')
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    if !text[MAGIC.len()..].starts_with(" 3") {
        return Err(builder.error("only version 3 of WebAnno TSV can be read; export it again"));
    }
    builder.add_annotator(None)?;
    let mut columns = Columns::of(text, builder);
    let mut document = Document::default();
    let mut sentence = Sentence::default();
    let (mut current, mut next_id) = (0, None);
    for (number, line) in (1..).zip(text.lines()) {
        if line.starts_with('#') || line.trim().is_empty() {
            if let Some(text) = line.strip_prefix("#Text=") {
                document.add_text_line(text);
            } else if let Comment::SentenceId(id) = Comment::parse(line) {
                next_id = Some(id.to_owned());
            }
            continue;
        }
        builder.line = number;
        let cells: Vec<_> = line.trim_ascii_end().split('\t').collect();
        columns.unread.count_in(&cells, numbered, builder);
        if cells[0].contains('.') {
            add_part_of_token(&cells, &columns, &mut document, builder)?;
            continue;
        }
        let Some((of_sentence, position)) = address(cells[0]) else {
            return Err(builder.error(format!("{} is not a token number", quoted(cells[0]))));
        };
        if of_sentence != current {
            builder.push(std::mem::take(&mut sentence), None)?;
            (current, sentence.id) = (of_sentence, next_id.take());
        }
        let index = sentence.len();
        if position != index + 1 {
            let cause = format!("token {position} comes where {} is expected", index + 1);
            return Err(builder.error(cause));
        }
        check_width(&cells, &columns, builder)?;
        builder.check_length(position)?;
        let form = token_text(cells[1], cells[2]);
        sentence.forms.push(builder.form(&form)?);
        let bytes = document.add_token(&form, address(cells[1]), position == 1);
        add_spans(&cells, &columns.spans, bytes, &mut document);
        let labels = labels_of(&mut sentence, AnnotatorId(0));
        add_labels(&cells, &columns, (current, position), labels, builder)?;
    }
    builder.part.standoff = Some(document.finish(&columns.spans));
    builder.push(sentence, None)
}

/// WebAnno escapes the token and INCEpTION does not. The offsets tell how long it really is.
fn token_text(offsets: &str, cell: &str) -> String {
    let length = address(offsets).and_then(|(begin, end)| end.checked_sub(begin));
    if length == Some(cell.encode_utf16().count()) { cell.to_owned() } else { plain(cell) }
}

fn add_spans(
    cells: &[&str],
    columns: &[FeatureColumn],
    bytes: Range<usize>,
    document: &mut Document,
) {
    for (nth, column) in
        columns.iter().enumerate().filter(|(_, column)| !matches!(cells[column.at], "_" | ""))
    {
        for (value, number) in numbered(cells[column.at]) {
            document.add_annotation(nth, value, number, bytes.clone());
        }
    }
}

/// A row such as `3-7.1`, which follows that of its token.
fn add_part_of_token(
    cells: &[&str],
    columns: &Columns,
    document: &mut Document,
    builder: &mut Builder,
) -> Result<()> {
    let is_filled = |at: usize| cells.get(at).is_some_and(|cell| !matches!(*cell, "_" | ""));
    let of_tokens =
        [columns.tag, columns.fine_tag, columns.lemma, columns.features, columns.governor];
    let labels = of_tokens.into_iter().flatten().filter(|&at| is_filled(at));
    builder.unread("labels on a part of a token", labels.count());
    if !columns.spans.iter().any(|column| is_filled(column.at)) {
        return Ok(());
    }
    check_width(cells, columns, builder)?;
    let form = token_text(cells[1], cells[2]);
    let bytes = address(cells[1]).and_then(|offsets| document.part_of_last_token(&form, offsets));
    let bytes = bytes.ok_or_else(|| {
        builder
            .error(format!("the offsets of {} do not give that part of its token", quoted(&form)))
    })?;
    add_spans(cells, &columns.spans, bytes, document);
    Ok(())
}

fn check_width(cells: &[&str], columns: &Columns, builder: &Builder) -> Result<()> {
    if cells.len() != columns.width {
        return Err(builder.error(format!(
            "{} columns are expected, and this line has {}",
            columns.width,
            cells.len()
        )));
    }
    Ok(())
}

/// `3-7` is the seventh token of the third sentence.
fn address(cell: &str) -> Option<(usize, usize)> {
    let (sentence, token) = cell.split_once('-')?;
    Some((sentence.parse().ok()?, token.parse().ok()?))
}

fn add_labels(
    cells: &[&str],
    columns: &Columns,
    (sentence, position): (usize, usize),
    labels: &mut TokenLabels,
    builder: &mut Builder,
) -> Result<()> {
    let values = |column: Option<usize>| column.map(|at| stacked(cells[at])).unwrap_or_default();
    let token = position - 1;
    for (layer, column) in [
        (LayerId::TAG, columns.tag),
        (LayerId::XPOS, columns.fine_tag),
        (LayerId::LEMMA, columns.lemma),
        (LayerId::FEATS, columns.features),
    ] {
        let mut tags = values(column);
        tags.retain(|tag| !tag.is_empty());
        tags.dedup();
        if let Some(tag) = builder.only(&tags) {
            labels.set_label(token, layer, builder.label(layer, tag)?);
        }
    }
    let (relations, flavors) = (values(columns.relation), values(columns.flavor));
    builder.unread("enhanced arcs", flavors.iter().filter(|it| *it == "enhanced").count());
    let mut arcs: Vec<_> = values(columns.governor).into_iter().enumerate().collect();
    arcs.retain(|(nth, to)| !to.is_empty() && flavors.get(*nth).is_none_or(|it| it != "enhanced"));
    if let Some((nth, governor)) = builder.only(&arcs) {
        let relation = builder.label(LayerId::ARC, relations.get(*nth).map_or("", |it| it))?;
        labels.set_label(token, LayerId::ARC, relation);
        let head = match address(governor) {
            // The root is drawn as a loop.
            Some(own) if own == (sentence, position) => Head::ROOT,
            Some((same, token)) if same == sentence => Head(token.try_into().unwrap_or(u16::MAX)),
            _ => Head(u16::MAX),
        };
        labels.set_head(token, Some(head));
    }
    Ok(())
}

/// The values of `A[1]|B[2]`, without their numbers; `_` and `*` come out empty.
fn stacked(cell: &str) -> Vec<String> {
    numbered(cell).into_iter().map(|(value, _)| value).collect()
}

/// Each value with its number, such as `[1]`, which the tokens of one annotation share.
fn numbered(cell: &str) -> Vec<(String, &str)> {
    let (mut values, mut start, mut end) = (Vec::new(), 0, None);
    let mut bytes = cell.bytes().chain([b'|']).enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if at + 1 < cell.len() => drop(bytes.next()),
            b'[' => end = end.or(Some(at)),
            b'|' => {
                let (value, number) = cell[start..at].split_at(end.take().unwrap_or(at) - start);
                let value = if matches!(value, "_" | "*") { String::new() } else { plain(value) };
                values.push((value, number));
                start = at + 1;
            }
            _ => {}
        }
    }
    values
}

fn plain(text: &str) -> String {
    unescape_with(text, |after| match after.chars().next()? {
        't' | 'n' | 'r' => Some((' ', 1)),
        reserved @ ('\\' | '[' | ']' | '|' | '_' | '-' | ';' | '*') => Some((reserved, 1)),
        _ => None,
    })
}
