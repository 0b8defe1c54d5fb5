//! The gold with one record to a line, in which every line has the same fields of the same types.

use anyhow::Result;
use serde_json::{Value, json};

use super::record::{Piece, texts_in, whole_text};
use crate::corpus::{Corpus, LayerId, LayerKind, Sentence, TokenRange, Unit};
use crate::formats::write::documents::UniqueStems;
use crate::formats::write::texts::Ordered;

#[derive(Clone, Copy)]
enum Field {
    Id,
    Document,
    Text,
    Tokens,
    Heads,
    Layer(LayerId),
}

/// What all splits of a corpus have in common.
pub struct Dataset<'a> {
    pub(super) corpus: &'a Corpus,
    pub has_texts: bool,
    /// Whether `start` and `end` count characters, and not tokens.
    pub counts_characters: bool,
    pub layers: Vec<LayerId>,
    fields: Vec<(String, Field)>,
}

impl<'a> Dataset<'a> {
    pub fn of(corpus: &'a Corpus, with_texts: bool) -> Self {
        let has_texts = with_texts && !corpus.sentences.iter().all(Sentence::lacks_text);
        let mut layers = corpus.layers_in_use();
        // Lemmas and other free text would give the words away.
        layers.retain(|&layer| {
            let kind = corpus.layers[layer].kind;
            kind.has_labels() && (with_texts || kind != LayerKind::Text)
        });
        let counts_characters = corpus.sentences.iter().all(|it| it.written.is_some());
        let labels_tokens = layers.iter().any(|&it| corpus.layers[it].kind.labels_each_token());
        let own = [
            ("id", Field::Id, true),
            ("document", Field::Document, corpus.sentences.iter().any(|it| it.document.is_some())),
            ("text", Field::Text, has_texts && counts_characters),
            ("tokens", Field::Tokens, has_texts && (labels_tokens || !counts_characters)),
            ("heads", Field::Heads, corpus.has_trees()),
        ];
        let own = own.into_iter().filter(|it| it.2).map(|(name, field, _)| (name, field));
        let of_layers = layers.iter().map(|&layer| {
            let name = match layer {
                LayerId::TAG => "tags",
                LayerId::LEMMA => "lemmas",
                LayerId::ARC => "relations",
                _ => &corpus.layers[layer].name,
            };
            (name, Field::Layer(layer))
        });
        let mut names = UniqueStems::default();
        let fields = own.chain(of_layers).map(|(name, it)| (names.next(name.into()), it)).collect();
        Self { corpus, has_texts, counts_characters, layers, fields }
    }

    pub fn json_lines(&self, sentences: &[Sentence]) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        for record in self.records(sentences) {
            serde_json::to_writer(&mut out, &Ordered(&record))?;
            out.push(b'\n');
        }
        Ok(out)
    }

    /// A list is JSON in its cell.
    pub fn table(&self, sentences: &[Sentence], delimiter: u8) -> Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(self.fields.iter().map(|(name, _)| name))?;
        for record in self.records(sentences) {
            writer.write_record(record.into_iter().map(|(_, value)| match value {
                Value::Null => String::new(),
                Value::String(text) => text,
                list => list.to_string(),
            }))?;
        }
        Ok(writer.into_inner()?)
    }

    /// The fields' types, as a card declares them to Hugging Face. Guessed from one split, they would
    /// not fit a later one that has the first span or the first document.
    pub fn features(&self) -> Vec<Value> {
        let typed = |name: &str, dtype: &str| json!({"name": name, "dtype": dtype});
        let feature = |(name, field): &(String, Field)| {
            let of_items = match *field {
                Field::Id | Field::Document | Field::Text => return typed(name, "string"),
                Field::Heads => json!("int32"),
                Field::Tokens => json!("string"),
                Field::Layer(layer) => match self.corpus.layers[layer].kind {
                    LayerKind::Label => return typed(name, "string"),
                    kind if kind.lies_on_spans() => {
                        json!([
                            typed("end", "int32"),
                            typed("label", "string"),
                            typed("start", "int32")
                        ])
                    }
                    _ => json!("string"),
                },
            };
            json!({"name": name, "list": of_items})
        };
        self.fields.iter().map(feature).collect()
    }

    fn records(&self, sentences: &[Sentence]) -> impl Iterator<Item = Vec<(String, Value)>> {
        texts_in(sentences).map(|sentences| {
            let pieces = Piece::all_of(sentences, self.counts_characters);
            self.fields.iter().map(|(name, it)| (name.clone(), self.value(&pieces, *it))).collect()
        })
    }

    fn value(&self, pieces: &[Piece], field: Field) -> Value {
        let first = pieces[0].sentence;
        let tokens = || {
            pieces.iter().flat_map(|it| (0..it.sentence.len()).map(|token| (it.sentence, token)))
        };
        let layer = match field {
            Field::Id => return json!(first.id),
            Field::Document => return json!(first.document),
            Field::Text => return whole_text(pieces).into(),
            Field::Tokens => return tokens().map(|(it, token)| it.forms[token].as_str()).collect(),
            Field::Heads => {
                return tokens().map(|(it, token)| json!(it.gold().head(token))).collect();
            }
            Field::Layer(layer) => layer,
        };
        let kind = self.corpus.layers[layer].kind;
        let name = |label| self.corpus.labels(layer).name(label);
        match kind.unit() {
            Unit::Token => {
                tokens().map(|(it, token)| json!(it.gold().label(token, layer).map(name))).collect()
            }
            Unit::Text if kind.parts().is_some() => {
                json!(first.gold().text_label(layer).map(|label| kind.labels_in(name(label))))
            }
            Unit::Text => json!(first.gold().text_label(layer).map(name)),
            Unit::Span => {
                let mut spans: Option<Vec<Value>> = None;
                for piece in pieces {
                    let Some(column) = piece.sentence.gold().spans(layer) else { continue };
                    let span = |tokens: TokenRange, label: Option<&str>| {
                        let place = piece.place(tokens);
                        json!({"start": place.start, "end": place.end, "label": label})
                    };
                    let spans = spans.get_or_insert_default();
                    spans.extend(
                        column.spans().iter().map(|it| span(it.tokens, Some(name(it.label)))),
                    );
                    spans.extend(column.gaps.iter().map(|&gap| span(gap, None)));
                }
                json!(spans)
            }
        }
    }
}
