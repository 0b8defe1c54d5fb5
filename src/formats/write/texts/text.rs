//! A whole text, put together again from its sentences, with its labels at their offsets.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::corpus::{
    AnnotatorId, Corpus, LayerId, LayerKind, Sentence, TokenLabels, TokenRange, combination,
};
use crate::formats::notation::remarks::acceptable_names;
use crate::formats::records::source_record::{SourceRecord, UNDECIDED};
use crate::formats::write::cells::one_cell;
use crate::formats::write::format::Format;

/// The layers that are written as spans or as labels of the whole text. For a tool, a corpus that
/// has neither gives its tags, as a span for each word. An attribute is written as spans of its own.
pub fn layers_of_texts(corpus: &Corpus) -> Vec<LayerId> {
    let is_on_text = |&layer: &LayerId| {
        let kind = corpus.layers[layer].kind;
        kind.lies_on_spans() || kind.labels_whole_text()
    };
    let layers: Vec<LayerId> = corpus.layers.with_labels().filter(is_on_text).collect();
    if layers.is_empty() { Vec::from_iter(corpus.tag_layer()) } else { layers }
}

pub fn labels_whole_text(corpus: &Corpus, layer: LayerId) -> bool {
    corpus.layers[layer].kind.labels_whole_text()
}

/// Whether `format` has a record for each text of `corpus`, and not for each token or sentence.
pub fn is_written_by_text(corpus: &Corpus, format: Format) -> bool {
    let kinds = || corpus.layers.with_labels().map(|layer| corpus.layers[layer].kind);
    let has_token_layers =
        kinds().next().is_none() || kinds().any(LayerKind::labels_each_token) || corpus.has_trees();
    match format {
        Format::Brat | Format::Doccano | Format::LabelStudio => true,
        Format::Conllu | Format::ConlluPlus => false,
        _ if has_token_layers => false,
        Format::Tsv => kinds().all(LayerKind::labels_whole_text),
        Format::Csv | Format::Xlsx => true,
        Format::Jsonl => corpus.sentences.iter().any(|sentence| sentence.written.is_some()),
    }
}

/// `# sentiment = negative`, for the formats that have a row for each token.
pub fn label_comments(corpus: &Corpus, sentence: &Sentence) -> String {
    let mut comments = String::new();
    for layer in corpus.layers.with_labels().filter(|&layer| labels_whole_text(corpus, layer)) {
        let name = match sentence.gold().text_label(layer) {
            Some(label) => corpus.labels(layer).name(label),
            None if sentence.first_label(0, layer).is_some() => UNDECIDED,
            None => continue,
        };
        comments += &format!("# {} = {}\n", one_cell(&corpus.layers[layer].name), one_cell(name));
    }
    comments
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Whose {
    Result,
    Annotator(AnnotatorId),
}

pub struct TextSpan<'a> {
    pub bytes: Range<usize>,
    /// `None` for a stretch that is not decided, or that the annotator skipped.
    pub label: Option<&'a str>,
}

impl<'a> TextSpan<'a> {
    pub fn label_or_mark(&self) -> &'a str {
        self.label.unwrap_or(UNDECIDED)
    }
}

/// What stands on one layer of a text.
pub enum TextValue<'a> {
    Spans(Vec<TextSpan<'a>>),
    Labels(Vec<String>),
    /// A label of the whole text.
    Undecided,
    NotDone,
}

impl TextValue<'_> {
    pub fn is_partly_undecided(&self) -> bool {
        match self {
            Self::Spans(spans) => spans.iter().any(|span| span.label.is_none()),
            Self::Undecided => true,
            Self::Labels(_) | Self::NotDone => false,
        }
    }
}

pub struct TextRemark<'a> {
    pub layer: LayerId,
    /// `None` if it is about the whole text.
    pub bytes: Option<Range<usize>>,
    pub debatable: bool,
    pub acceptable: Vec<&'a str>,
    pub note: &'a str,
}

impl TextRemark<'_> {
    pub fn is_about(&self, layer: LayerId, span: &TextSpan) -> bool {
        let overlaps =
            |own: &Range<usize>| own.start < span.bytes.end && span.bytes.start < own.end;
        self.layer == layer && self.bytes.as_ref().is_some_and(overlaps)
    }

    /// Whether a reader who knows only where `span` starts would put the remark back in its place.
    pub fn is_found_by(&self, span: &TextSpan, corpus: &Corpus) -> bool {
        let Some(bytes) = &self.bytes else { return false };
        match corpus.layers[self.layer].attribute_of {
            Some(_) => *bytes == span.bytes,
            None => bytes.contains(&span.bytes.start),
        }
    }
}

struct Piece<'a> {
    sentence: &'a Sentence,
    /// In the whole text.
    token_bytes: Vec<Range<usize>>,
}

impl Piece<'_> {
    fn bytes_of(&self, tokens: TokenRange) -> Range<usize> {
        self.token_bytes[tokens.first()].start..self.token_bytes[tokens.last()].end
    }

    /// A remark on a span is about all the spans that overlap there, and one on an attribute about
    /// the shortest span that starts there.
    fn tokens_of_remark(&self, token: usize, layer: LayerId, corpus: &Corpus) -> TokenRange {
        let span_layer = corpus.layers.span_layer_of(layer);
        let column = self.sentence.gold().spans(span_layer.unwrap_or(layer));
        let mut decided = column.into_iter().flat_map(|it| it.spans()).map(|span| span.tokens);
        let found = if span_layer.is_some() {
            let starts_here = |tokens: &TokenRange| tokens.first() == token;
            let drawn = || self.sentence.span_extents(layer).into_iter().find(starts_here);
            decided.filter(starts_here).min().or_else(drawn)
        } else {
            let cluster = self.sentence.span_clusters(layer).into_iter().find(|it| it.has(token));
            // A decided span may start in another case, which the remark is not about.
            let from_here = |span: TokenRange| TokenRange::new(token..span.indices().end);
            cluster.or_else(|| decided.find(|span| span.has(token)).map(from_here))
        };
        found.unwrap_or(TokenRange::of_token(token))
    }

    fn labels(&self, whose: Whose) -> Option<&TokenLabels> {
        match whose {
            Whose::Result => Some(self.sentence.gold()),
            Whose::Annotator(annotator) => Some(&self.sentence.annotation_by(annotator)?.labels),
        }
    }
}

pub struct Text<'a> {
    pub corpus: &'a Corpus,
    /// The source's id, or else its document's name, or else its number.
    pub id: String,
    /// `None` if that is what `id` says.
    pub document: Option<&'a str>,
    /// As its source has it, or else its tokens with spaces between them.
    pub text: String,
    pieces: Vec<Piece<'a>>,
}

impl<'a> Text<'a> {
    pub fn all_in(corpus: &'a Corpus) -> Vec<Self> {
        Self::all_joining(corpus, false)
    }

    /// Sentences that came as tokens make one text for each document, with a line for each.
    pub fn documents_in(corpus: &'a Corpus) -> Vec<Self> {
        Self::all_joining(corpus, true)
    }

    fn all_joining(corpus: &'a Corpus, joins_sentences: bool) -> Vec<Self> {
        let is_one_text = |sentence: &Sentence, next: &Sentence| match &next.written {
            Some(written) => written.continues_previous,
            None => {
                joins_sentences && sentence.written.is_none() && sentence.document == next.document
            }
        };
        let all: Vec<&[Sentence]> = corpus.sentences.chunk_by(is_one_text).collect();
        let documents = all.iter().map(|sentences| sentences[0].document.as_deref());
        let texts_by_document = documents.counts_with_hasher(FxBuildHasher);
        let text = |(number, sentences): (usize, &'a [Sentence])| {
            let (first, document) = (&sentences[0], sentences[0].document.as_deref());
            let is_joined = first.written.is_none() && joins_sentences;
            let (id, document) = match (&first.id, document) {
                (Some(id), _) if !is_joined => (id.clone(), document),
                (_, Some(name)) if texts_by_document[&document] == 1 => (name.to_owned(), None),
                _ => (number.to_string(), document),
            };
            let mut text = Self { corpus, id, document, text: String::new(), pieces: Vec::new() };
            for sentence in sentences {
                text.append(sentence);
                if is_joined {
                    text.text.push('\n');
                }
            }
            text
        };
        (1..).zip(all).map(text).collect()
    }

    fn append(&mut self, sentence: &'a Sentence) {
        let start = self.text.len();
        let mut token_bytes = Vec::with_capacity(sentence.len());
        if let Some(written) = &sentence.written {
            self.text += &written.text;
            let own =
                (0..sentence.len()).map(|token| written.bytes_of(TokenRange::of_token(token)));
            token_bytes.extend(own.map(|bytes| start + bytes.start..start + bytes.end));
        } else {
            for form in &sentence.forms {
                if self.text.len() > start {
                    self.text.push(' ');
                }
                token_bytes.push(self.text.len()..self.text.len() + form.len());
                self.text += form;
            }
        }
        self.pieces.push(Piece { sentence, token_bytes });
    }

    pub fn record(&self) -> SourceRecord {
        let written = self.pieces[0].sentence.written.as_ref();
        SourceRecord::from_json(written.and_then(|written| written.record.as_deref()))
    }

    pub fn annotators(&self) -> Vec<AnnotatorId> {
        let annotations = self.pieces.iter().flat_map(|piece| &piece.sentence.annotations);
        annotations.map(|own| own.annotator).sorted_unstable().dedup().collect()
    }

    pub fn standing(&self, whose: Whose, layer: LayerId) -> TextValue<'a> {
        let kind = self.corpus.layers[layer].kind;
        if !kind.labels_whole_text() {
            return self.spans(whose, layer).map_or(TextValue::NotDone, TextValue::Spans);
        }
        let first = &self.pieces[0];
        let label = first.labels(whose).and_then(|labels| labels.text_label(layer));
        match label.map(|label| self.corpus.labels(layer).name(label)) {
            Some(name) if kind == LayerKind::SeveralLabels => {
                TextValue::Labels(combination::labels_in(name))
            }
            Some(name) => TextValue::Labels(vec![name.to_owned()]),
            None if whose == Whose::Result && first.sentence.first_label(0, layer).is_some() => {
                TextValue::Undecided
            }
            None => TextValue::NotDone,
        }
    }

    /// Empty for a layer that has none.
    pub fn decided_spans(&self, layer: LayerId) -> Vec<TextSpan<'a>> {
        match self.standing(Whose::Result, layer) {
            TextValue::Spans(spans) => spans,
            _ => Vec::new(),
        }
    }

    /// In order. A tag is a span of one token.
    fn spans(&self, whose: Whose, layer: LayerId) -> Option<Vec<TextSpan<'a>>> {
        let names = self.corpus.labels(layer);
        let mut found: Option<Vec<TextSpan>> = None;
        for piece in &self.pieces {
            let Some(labels) = piece.labels(whose) else { continue };
            let span = |tokens, label: Option<_>| TextSpan {
                bytes: piece.bytes_of(tokens),
                label: label.map(|it| names.name(it)),
            };
            if let Some(column) = labels.spans(layer) {
                let spans = found.get_or_insert_default();
                spans.extend(column.spans().iter().map(|own| span(own.tokens, Some(own.label))));
                spans.extend(column.gaps.iter().map(|&gap| span(gap, None)));
            } else if self.corpus.layers[layer].kind == LayerKind::Tag {
                for token in 0..piece.sentence.len() {
                    let label = labels.label(token, layer);
                    if label.is_some()
                        || whose == Whose::Result
                            && piece.sentence.first_label(token, layer).is_some()
                    {
                        found
                            .get_or_insert_default()
                            .push(span(TokenRange::of_token(token), label));
                    }
                }
            }
        }
        found.as_mut()?.sort_by_key(|span| (span.bytes.start, span.bytes.end, span.label));
        found
    }

    pub fn remarks(&self) -> Vec<TextRemark<'a>> {
        let mut remarks = Vec::new();
        for piece in &self.pieces {
            for remark in &piece.sentence.remarks {
                let (layer, token) = (remark.layer, usize::from(remark.token));
                let is_on_text = labels_whole_text(self.corpus, layer);
                remarks.push(TextRemark {
                    layer,
                    bytes: if is_on_text {
                        None
                    } else {
                        Some(piece.bytes_of(piece.tokens_of_remark(token, layer, self.corpus)))
                    },
                    debatable: remark.debatable,
                    acceptable: acceptable_names(remark, &self.corpus.layers),
                    note: &remark.note,
                });
            }
        }
        remarks
    }
}

/// Turns bytes of one text into the offsets that a tool counts.
pub struct OffsetConverter {
    /// After each character outside ASCII: the byte there, and the offset.
    landmarks: Vec<(usize, usize)>,
}

impl OffsetConverter {
    pub fn in_code_points(text: &str) -> Self {
        Self::counting(text, |_| 1)
    }

    pub fn in_utf16(text: &str) -> Self {
        Self::counting(text, char::len_utf16)
    }

    fn counting(text: &str, units_in: fn(char) -> usize) -> Self {
        let (mut landmarks, mut offset) = (vec![(0, 0)], 0);
        for (byte, character) in text.char_indices() {
            offset += units_in(character);
            if !character.is_ascii() {
                landmarks.push((byte + character.len_utf8(), offset));
            }
        }
        Self { landmarks }
    }

    pub fn of(&self, bytes: &Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|byte| {
            let (known_byte, offset) =
                self.landmarks[self.landmarks.partition_point(|it| it.0 <= byte) - 1];
            offset + byte - known_byte
        })
    }
}
