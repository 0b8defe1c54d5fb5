//! JSON Lines: a sentence to a line, with every annotator's labels beside the decisions.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::corpus::{Corpus, LayerId, Role, Sentence, TokenLabels};
use crate::formats::notation::remarks::acceptable_names;

/// A list for each layer, as long as the tokens; `null` is a missing label.
#[derive(Serialize)]
struct LabelLists<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<Vec<Option<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xpos: Option<Vec<Option<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heads: Option<Vec<Option<u16>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relations: Option<Vec<Option<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lemmas: Option<Vec<Option<&'a str>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    feats: Option<Vec<Option<&'a str>>>,
    /// The extra layers, by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    layers: BTreeMap<&'a str, Vec<Option<&'a str>>>,
}

#[derive(Serialize)]
struct WrittenRemark<'a> {
    /// Counts from 1, as heads do.
    token: usize,
    layer: &'a str,
    debatable: bool,
    acceptable: Vec<&'a str>,
    note: &'a str,
}

#[derive(Serialize)]
struct Other<'a> {
    name: &'a str,
    role: Role,
    labels: LabelLists<'a>,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    document: Option<&'a str>,
    tokens: &'a [compact_str::CompactString],
    #[serde(serialize_with = "in_order")]
    annotations: Vec<(&'a str, LabelLists<'a>)>,
    /// Gold, models and results.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    others: Vec<Other<'a>>,
    decision: LabelLists<'a>,
    debatable: Vec<bool>,
    remarks: Vec<WrittenRemark<'a>>,
}

fn in_order<S: Serializer>(entries: &[(&str, LabelLists)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(entries.iter().map(|(name, layers)| (name, layers)))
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
    let layers = |labels: &TokenLabels| {
        let names = |layer: LayerId| -> Vec<_> {
            let name = |token| Some(corpus.labels(layer).name(labels.label(token, layer)?));
            (0..sentence.len()).map(name).collect()
        };
        let if_in_use = |layer: LayerId| (!corpus.labels(layer).is_empty()).then(|| names(layer));
        let heads = (0..sentence.len()).map(|token| Some(labels.head(token)?.0));
        // A label of the whole text stands on its first token, as in a table.
        let extra = corpus.layers.with_labels().filter(|layer| layer.is_extra_column());
        LabelLists {
            tags: if_in_use(LayerId::TAG),
            xpos: if_in_use(LayerId::XPOS),
            heads: has_trees.then(|| heads.collect()),
            relations: if_in_use(LayerId::ARC),
            lemmas: if_in_use(LayerId::LEMMA),
            feats: if_in_use(LayerId::FEATS),
            layers: extra.map(|layer| (corpus.layers[layer].name.as_str(), names(layer))).collect(),
        }
    };
    let remarks = sentence.remarks.iter().map(|it| WrittenRemark {
        token: usize::from(it.token) + 1,
        // Programs that read these files know XPOS by this name.
        layer: if it.layer == LayerId::XPOS { "fine_tag" } else { &corpus.layers[it.layer].name },
        debatable: it.debatable,
        acceptable: acceptable_names(it, &corpus.layers),
        note: &it.note,
    });
    let is_flagged =
        |at| sentence.remarks.iter().any(|it| it.debatable && usize::from(it.token) == at);
    let (mut annotations, mut others) = (Vec::new(), Vec::new());
    for own in &sentence.annotations {
        let (name, labels) = (corpus.annotator(own.annotator), layers(&own.labels));
        match corpus.role_as_other(own.annotator) {
            Some(role) => others.push(Other { name, role, labels }),
            None => annotations.push((name, labels)),
        }
    }
    Line {
        id: sentence.id.as_deref(),
        document: sentence.document.as_deref(),
        tokens: &sentence.forms,
        annotations,
        others,
        decision: layers(sentence.gold()),
        debatable: (0..sentence.len()).map(is_flagged).collect(),
        remarks: remarks.collect(),
    }
}
