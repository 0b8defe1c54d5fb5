//! Every annotator's votes on one layer: as a table of items and annotators, and as soft labels.

use std::collections::BTreeMap;

use anyhow::Result;
use itertools::{Itertools, chain};
use serde::Serialize;

use super::gold::Dataset;
use super::record::{Piece, texts_in, whole_text};
use crate::control::Control;
use crate::corpus::{LayerId, LayerKind, Scale, Sentence, TokenLabels, TokenRange, Unit};
use crate::formats::notation::remarks::acceptable_names;

/// The vote of one who saw the words, and marked no span with just those edges.
const NO_SPAN: &str = "O";

pub struct VoteFiles {
    /// CSV.
    pub table: Vec<u8>,
    /// JSON Lines.
    pub soft_labels: Vec<u8>,
}

#[derive(Serialize)]
struct SoftLabel<'a> {
    split: &'a str,
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end: Option<usize>,
    gold: Option<&'a str>,
    votes: usize,
    labels: Vec<String>,
    shares: Vec<f64>,
    /// Only a scale has the key. Its value is missing if all votes are off the scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    mean: Option<Option<f64>>,
    debatable: bool,
    /// With commas between them, since a list that is always empty has no type.
    acceptable: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

impl Dataset<'_> {
    /// `splits` has the name of each record's split.
    pub fn votes(&self, layer: LayerId, splits: &[&str], control: &Control) -> Result<VoteFiles> {
        let corpus = self.corpus;
        let (kind, scale) = (corpus.layers[layer].kind, Scale::of(&corpus.layers[layer]));
        let has_place = !kind.labels_whole_text();
        let has_notes =
            corpus.sentences.iter().flat_map(|it| &it.remarks).any(|it| !it.note.is_empty());
        let (mut table, mut soft_labels) = (csv::Writer::from_writer(Vec::new()), Vec::new());
        table.write_record(chain!(
            ["split", "id"],
            ["start", "end"].into_iter().filter(|_| has_place),
            self.has_texts.then_some("text"),
            ["gold"],
            corpus.annotators.iter().map(String::as_str),
        ))?;
        for (sentences, &split) in texts_in(&corpus.sentences).zip(splits) {
            control.check()?;
            control.advance(1);
            let by_characters = self.counts_characters && kind.lies_on_spans();
            let pieces = Piece::all_of(sentences, by_characters);
            let id = sentences[0].id.as_deref().unwrap_or("");
            for (piece, tokens) in self.items(&pieces, layer) {
                let sentence = piece.sentence;
                let gold = self.vote(sentence.gold(), tokens, layer);
                let mut cells = vec![None; corpus.annotators.len()];
                for own in &sentence.annotations {
                    cells[own.annotator.index()] = self.vote(&own.labels, tokens, layer);
                }
                let votes: Vec<&str> = cells.iter().flatten().map(String::as_str).collect();
                if votes.is_empty() && gold.is_none() {
                    continue;
                }
                let place = has_place.then(|| piece.place(tokens));
                let edges = place.iter().flat_map(|it| [it.start, it.end]).map(|it| it.to_string());
                let text = self
                    .has_texts
                    .then(|| if has_place { piece.words(tokens) } else { whole_text(&pieces) });
                let of_item: Vec<String> =
                    chain!([split.to_owned(), id.to_owned()], edges, text).collect();
                let values = chain!([&gold], &cells).map(|it| it.as_deref().unwrap_or(""));
                table.write_record(of_item.iter().map(String::as_str).chain(values))?;

                let remarks = sentence.remarks.iter();
                let remarks = remarks.filter(|it| it.layer == layer && tokens.has(it.token.into()));
                let acceptable =
                    remarks.clone().flat_map(|it| acceptable_names(it, &corpus.layers));
                let (labels, shares) = shares_of(&votes, kind).into_iter().unzip();
                let soft_label = SoftLabel {
                    split,
                    id,
                    start: place.as_ref().map(|place| place.start),
                    end: place.map(|place| place.end),
                    gold: gold.as_deref(),
                    votes: votes.len(),
                    labels,
                    shares,
                    mean: scale.as_ref().map(|scale| scale.mean(&votes)),
                    debatable: remarks.clone().any(|remark| remark.debatable),
                    acceptable: acceptable.unique().join(","),
                    note: has_notes.then(|| remarks.map(|remark| &remark.note).join("\n")),
                };
                serde_json::to_writer(&mut soft_labels, &soft_label)?;
                soft_labels.push(b'\n');
            }
        }
        Ok(VoteFiles { table: table.into_inner()?, soft_labels })
    }

    fn items<'a>(&self, pieces: &'a [Piece], layer: LayerId) -> Vec<(&'a Piece<'a>, TokenRange)> {
        let of_sentence = |sentence: &Sentence| match self.corpus.layers[layer].kind.unit() {
            Unit::Token => (0..sentence.len()).map(TokenRange::of_token).collect(),
            Unit::Text if sentence.continues_previous() => Vec::new(),
            Unit::Text => vec![sentence.all_tokens()],
            Unit::Span => {
                let decided = sentence.gold().spans(layer).into_iter().flat_map(|it| it.spans());
                let all = chain!(sentence.span_extents(layer), decided.map(|span| span.tokens));
                all.sorted_unstable().dedup().collect()
            }
        };
        let of_piece =
            |piece: &'a Piece| of_sentence(piece.sentence).into_iter().map(move |it| (piece, it));
        pieces.iter().flat_map(of_piece).collect()
    }

    fn vote(&self, labels: &TokenLabels, tokens: TokenRange, layer: LayerId) -> Option<String> {
        let kind = self.corpus.layers[layer].kind;
        let name = |label| self.corpus.labels(layer).name(label).to_owned();
        match kind.unit() {
            Unit::Text => labels.text_label(layer).map(name),
            Unit::Token if layer == LayerId::ARC => {
                let head = labels.head(tokens.first())?.0;
                Some(match labels.label(tokens.first(), layer) {
                    Some(relation) => format!("{head}:{}", name(relation)),
                    None => head.to_string(),
                })
            }
            Unit::Token => labels.label(tokens.first(), layer).map(name),
            Unit::Span => {
                let column = labels.spans(layer)?;
                let there = column.starting_in(tokens).iter().filter(|span| span.tokens == tokens);
                match there.map(|span| name(span.label)).sorted().join("|") {
                    names if !names.is_empty() => Some(names),
                    _ if kind == LayerKind::Attribute || column.has_gap_in(tokens) => None,
                    _ => Some(NO_SPAN.to_owned()),
                }
            }
        }
    }
}

/// The share of the votes that have each label, the largest first.
fn shares_of(votes: &[&str], kind: LayerKind) -> Vec<(String, f64)> {
    let mut counts = BTreeMap::<String, usize>::new();
    for label in votes.iter().flat_map(|vote| kind.labels_in(vote)) {
        *counts.entry(label).or_default() += 1;
    }
    let by_count = counts.into_iter().sorted_by_key(|&(_, count)| std::cmp::Reverse(count));
    by_count.map(|(label, count)| (label, count as f64 / votes.len() as f64)).collect()
}
