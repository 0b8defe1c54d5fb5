//! WebAnno TSV 3: parts of speech, lemmas, features and dependencies. Without parts of speech, the
//! first custom span layer is the tag.

use super::comment::Comment;
use crate::corpus::{AnnotatorId, Head, LayerId, Sentence, TokenLabels};
use crate::formats::error::{Result, quoted};
use crate::formats::part::{Builder, labels_of};
use crate::formats::remarks::unescape_with;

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
}

impl Columns {
    fn of(text: &str, builder: &mut Builder) -> Self {
        let mut columns = Self { width: 3, ..Self::default() };
        let mut custom = None;
        for line in text.lines().skip(1).take_while(|line| line.starts_with("#T_")) {
            let (kind, layer) = line.trim_end().split_once('=').unwrap_or_default();
            let mut features = layer.split('|');
            let name = features.next().unwrap_or("");
            let start = columns.width;
            for feature in features {
                let at = Some(columns.width);
                match (name.rsplit('.').next().unwrap_or(""), feature) {
                    ("POS", "coarseValue") => columns.tag = at,
                    ("POS", "PosValue") => columns.fine_tag = at,
                    ("Lemma", "value") if builder.reads_every_layer() => columns.lemma = at,
                    ("MorphologicalFeatures", "value") if builder.reads_every_layer() => {
                        columns.features = at
                    }
                    ("Dependency", "DependencyType") => columns.relation = at,
                    ("Dependency", "flavor") => columns.flavor = at,
                    ("Dependency", _) if feature.starts_with("BT_") => columns.governor = at,
                    (_, "") => {}
                    (layer, _) if kind == "#T_SP" && name.contains(".custom.") => {
                        custom.get_or_insert((columns.width, format!("{layer}.{feature}")));
                    }
                    _ => {}
                }
                columns.width += 1;
            }
            // A layer without features still has a column.
            columns.width = columns.width.max(start + 1);
        }
        if let (None, None, Some((at, name))) = (columns.tag, columns.fine_tag, custom) {
            builder
                .warn(format!("there is no part-of-speech layer, so {name} was read as the tag"));
            columns.tag = Some(at);
        }
        columns
    }
}

pub fn read(text: &str, builder: &mut Builder) -> Result<()> {
    if !text[MAGIC.len()..].starts_with(" 3") {
        return Err(builder.error("only version 3 of WebAnno TSV can be read; export it again"));
    }
    builder.add_annotator(None)?;
    let columns = Columns::of(text, builder);
    let mut sentence = Sentence::default();
    let (mut current, mut next_id) = (0, None);
    for (number, line) in (1..).zip(text.lines()) {
        if line.starts_with('#') || line.trim().is_empty() {
            if let Comment::SentenceId(id) = Comment::parse(line) {
                next_id = Some(id.to_owned());
            }
            continue;
        }
        builder.line = number;
        let cells: Vec<_> = line.trim_ascii_end().split('\t').collect();
        if cells[0].contains('.') {
            builder.oddity("labels on a part of a token were left out");
            continue;
        }
        let Some((of_sentence, position)) = address(cells[0]) else {
            return Err(builder.error(format!("{} is not a token number", quoted(cells[0]))));
        };
        if of_sentence != current {
            builder.push(std::mem::take(&mut sentence), None)?;
            (current, sentence.id) = (of_sentence, next_id.take());
        }
        let (index, width) = (sentence.len(), columns.width);
        if position != index + 1 {
            let cause = format!("token {position} comes where {} is expected", index + 1);
            return Err(builder.error(cause));
        } else if cells.len() != width {
            let cause = format!("{width} columns are expected, and this line has {}", cells.len());
            return Err(builder.error(cause));
        }
        builder.check_length(position)?;
        sentence.forms.push(builder.form(&plain(cells[2]))?);
        let labels = labels_of(&mut sentence, AnnotatorId(0));
        add_labels(&cells, &columns, (current, position), labels, builder)?;
    }
    builder.push(sentence, None)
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
    let (mut values, mut start, mut end) = (Vec::new(), 0, None);
    let mut bytes = cell.bytes().chain([b'|']).enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if at + 1 < cell.len() => drop(bytes.next()),
            b'[' => end = end.or(Some(at)),
            b'|' => {
                let value = &cell[start..end.take().unwrap_or(at)];
                values.push(if matches!(value, "_" | "*") { String::new() } else { plain(value) });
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
