//! JSON Lines: a sentence to a line, with every annotator's labels beside the decisions.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use crate::corpus::{Corpus, Labels, Layer, Sentence};

/// A list for each layer, as long as the tokens; `null` is a missing label.
#[derive(Serialize)]
struct Layers<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<Vec<Option<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xpos: Option<Vec<Option<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heads: Option<Vec<Option<u16>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relations: Option<Vec<Option<&'a str>>>,
}

#[derive(Serialize)]
struct Remark<'a> {
    /// Counts from 1, as heads do.
    token: usize,
    layer: Layer,
    debatable: bool,
    acceptable: Vec<&'a str>,
    note: &'a str,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    document: Option<&'a str>,
    tokens: &'a [compact_str::CompactString],
    #[serde(serialize_with = "in_order")]
    annotations: Vec<(&'a str, Layers<'a>)>,
    decision: Layers<'a>,
    debatable: Vec<bool>,
    remarks: Vec<Remark<'a>>,
}

fn in_order<S: Serializer>(entries: &[(&str, Layers)], to: S) -> Result<S::Ok, S::Error> {
    let mut map = to.serialize_map(Some(entries.len()))?;
    entries.iter().try_for_each(|(name, layers)| map.serialize_entry(name, layers))?;
    map.end()
}

pub fn write(corpus: &Corpus) -> anyhow::Result<Vec<u8>> {
    let has_trees = corpus.has_trees();
    let mut out = Vec::new();
    for sentence in &corpus.sentences {
        serde_json::to_writer(&mut out, &line(corpus, sentence, has_trees))?;
        out.push(b'\n');
    }
    Ok(out)
}

fn line<'a>(corpus: &'a Corpus, sentence: &'a Sentence, has_trees: bool) -> Line<'a> {
    let layers = |labels: &[Labels]| {
        let tokens = || (0..sentence.len()).map(|at| labels.get(at).copied().unwrap_or_default());
        let names = |layer: Layer| {
            let set = &corpus.vocabulary[layer];
            (!set.is_empty()).then(|| tokens().map(|it| Some(set.name(it[layer]?))).collect())
        };
        Layers {
            tags: names(Layer::Tag),
            xpos: names(Layer::FineTag),
            heads: has_trees.then(|| tokens().map(|it| Some(it.head?.0)).collect()),
            relations: names(Layer::Arc),
        }
    };
    let remarks = sentence.remarks.iter().map(|it| Remark {
        token: usize::from(it.token) + 1,
        layer: it.layer,
        debatable: it.debatable,
        acceptable: it
            .acceptable
            .iter()
            .map(|&label| corpus.vocabulary[it.layer].name(label))
            .collect(),
        note: &it.note,
    });
    let is_flagged =
        |at| sentence.remarks.iter().any(|it| it.debatable && usize::from(it.token) == at);
    let annotations = sentence.annotations.iter();
    Line {
        id: sentence.id.as_deref(),
        document: sentence.document.as_deref(),
        tokens: &sentence.forms,
        annotations: annotations
            .map(|it| (corpus.annotator(it.annotator), layers(&it.labels)))
            .collect(),
        decision: layers(sentence.gold()),
        debatable: (0..sentence.len()).map(is_flagged).collect(),
        remarks: remarks.collect(),
    }
}
