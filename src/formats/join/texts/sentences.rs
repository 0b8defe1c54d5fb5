//! Paired texts as sentences, with every annotator's labels on the same tokens.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens;
use super::work::{SharedText, TextWork, has_spans, labels_in, spans_of};
use crate::control::Control;
use crate::corpus::{
    Annotation, AnnotatorComment, Corpus, Cuts, CutsByText, LayerId, LayerKind, Layers,
    MAX_SENTENCE_TOKENS, Sentence, Span, SpanColumn, TokenLabels, TokenRange, WrittenText,
    combination,
};
use crate::formats::base::error::{ImportError, Result, Warning, quoted};
use crate::formats::base::words::normal;
use crate::formats::part::annotated_text::{LayerOfText, OffsetSpan, TextValues};
use crate::formats::records::source_record::UNDECIDED;
use crate::words::listed;

pub fn add_to(
    corpus: &mut Corpus,
    texts: Vec<SharedText>,
    cuts: &CutsByText,
    warnings: &mut Vec<Warning>,
    control: &Control,
) -> Result<()> {
    let mut ids = LayerIds::add_to(&mut corpus.layers, &texts)?;
    ids.add_attributes(&mut corpus.layers, &texts, warnings)?;
    let layers = &corpus.layers;
    let no_cuts = Cuts::default();
    let sentences_of = |text: SharedText| {
        control.check()?;
        let cuts = cuts.get(&text[0].content().text).unwrap_or(&no_cuts);
        TokenisedText::of(&text, cuts).sentences(layers, &ids)
    };
    // Gathered first, so that the error is that of the first bad text whichever thread is faster.
    for sentences in texts.into_par_iter().map(sentences_of).collect::<Vec<Result<_>>>() {
        corpus.sentences.extend(sentences?);
    }
    Ok(())
}

fn error_at(own: &TextWork, cause: impl Into<String>) -> ImportError {
    ImportError::at(&own.file, own.content().line, cause)
}

/// The corpus's layer for each name in the files.
#[derive(Default)]
struct LayerIds {
    of_spans: FxHashMap<String, LayerId>,
    of_labels: FxHashMap<String, LayerId>,
    /// For each layer of spans, by their names.
    of_attributes: FxHashMap<LayerId, FxHashMap<String, LayerId>>,
}

impl LayerIds {
    /// Adds the layers and all their labels, so that the texts can be worked on side by side.
    fn add_to(layers: &mut Layers, texts: &[SharedText]) -> Result<Self> {
        let all = || {
            texts
                .iter()
                .flatten()
                .flat_map(|own| own.content().layers.iter().map(move |layer| (own, layer)))
        };
        let has_several = |layer: &LayerOfText| !has_spans(layer) && labels_in(layer).count() != 1;
        let with_several: FxHashSet<&str> = all()
            .filter(|(_, layer)| has_several(layer))
            .map(|(_, layer)| layer.name.as_str())
            .collect();
        let mut ids = Self::default();
        for (own, layer) in all() {
            let (known, kind) = match layer.values {
                TextValues::Spans(_) => (&mut ids.of_spans, LayerKind::Span),
                _ if with_several.contains(layer.name.as_str()) => {
                    (&mut ids.of_labels, LayerKind::SeveralLabels)
                }
                _ => (&mut ids.of_labels, LayerKind::Label),
            };
            if !known.contains_key(&layer.name) {
                let id = layers.add_under_free_name(&layer.name, kind);
                known.insert(
                    layer.name.clone(),
                    id.map_err(|error| error_at(own, error.to_string()))?,
                );
            }
            let shared = &mut layers[known[&layer.name]];
            let interned = match kind {
                LayerKind::SeveralLabels => {
                    shared.intern(&combination::name_of(labels_in(layer))).map(drop)
                }
                _ => labels_in(layer).try_for_each(|label| shared.intern(label).map(drop)),
            };
            interned.map_err(|error| {
                error_at(own, format!("the layer {} has {error}", quoted(&layer.name)))
            })?;
        }
        Ok(ids)
    }

    /// They come last, so that they never take the room or the name of another layer.
    fn add_attributes(
        &mut self,
        layers: &mut Layers,
        texts: &[SharedText],
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let mut without_room = BTreeSet::new();
        for own in texts.iter().flatten() {
            for layer in own.content().layers.iter().filter(|layer| has_spans(layer)) {
                let span_layer = self.of(layer);
                let known = self.of_attributes.entry(span_layer).or_default();
                for attribute in spans_of(layer).iter().flat_map(|span| &span.attributes) {
                    if !known.contains_key(&attribute.name) {
                        let added =
                            layers.add_under_free_name(&attribute.name, LayerKind::Attribute);
                        let Ok(id) = added else {
                            without_room.insert(quoted(&attribute.name));
                            continue;
                        };
                        layers[id].attribute_of = Some(layers[span_layer].name.clone());
                        known.insert(attribute.name.clone(), id);
                    }
                    if attribute.value != UNDECIDED {
                        let interned = layers[known[&attribute.name]].intern(&attribute.value);
                        interned.map_err(|error| error_at(own, error.to_string()))?;
                    }
                }
            }
        }
        if !without_room.is_empty() {
            warnings.push(Warning::general(format!(
                "not read, since there is no room for more layers: the attribute {}",
                listed(without_room)
            )));
        }
        Ok(())
    }

    fn of(&self, layer: &LayerOfText) -> LayerId {
        if has_spans(layer) { self.of_spans[&layer.name] } else { self.of_labels[&layer.name] }
    }
}

struct TokenisedText<'a> {
    copies: &'a [TextWork],
    text: &'a str,
    cuts: &'a Cuts,
    /// None for a text that is missing.
    tokens: Vec<Range<usize>>,
}

impl<'a> TokenisedText<'a> {
    fn of(copies: &'a [TextWork], cuts: &'a Cuts) -> Self {
        let text = copies[0].content().text.as_str();
        let mut edges: Vec<usize> =
            all_spans(copies, cuts).flat_map(|bytes| [bytes.start, bytes.end]).collect();
        edges.extend(&cuts.sentence_starts);
        let of_others = copies[0].draft.edges_of_others.iter();
        edges.extend(of_others.filter(|&&edge| text.is_char_boundary(edge)));
        let segmentations = || copies.iter().filter_map(|own| own.draft.segmentation.as_deref());
        let tokens = match segmentations().map(|it| &it.tokens).max_by_key(|tokens| tokens.len()) {
            Some(given) => tokens::completed(text, given),
            None => tokens::tokens_of(text),
        };
        edges.sort_unstable();
        let mut tokens = tokens::cut_at(text, tokens, &edges);
        tokens::add_marked_spaces(text, &mut tokens, all_spans(copies, cuts), &edges);
        Self { copies, text, cuts, tokens }
    }

    fn tokens_in(&self, bytes: &Range<usize>) -> Range<usize> {
        let starting_before = |byte: usize| self.tokens.partition_point(|token| token.start < byte);
        starting_before(bytes.start)..starting_before(bytes.end)
    }

    /// The tokens of each sentence. No span goes from one into the next.
    fn pieces(&self) -> Result<Vec<Range<usize>>> {
        let count = self.tokens.len();
        let segmentations = self.copies.iter().filter_map(|own| own.draft.segmentation.as_deref());
        let mut starts = self.cuts.sentence_starts.clone();
        if starts.is_empty() {
            starts.extend(segmentations.flat_map(|it| &it.sentence_starts));
        }
        for start in &mut starts {
            *start = self.tokens_in(&(*start..*start)).start;
        }
        if count == 0 || starts.is_empty() && count <= MAX_SENTENCE_TOKENS {
            return Ok(std::iter::once(0..count.max(1)).collect());
        }
        let spans = all_spans(self.copies, self.cuts).map(|bytes| self.tokens_in(bytes));
        let (mut may_start, mut done) = (vec![true; count + 1], 0);
        for span in spans.sorted_unstable_by_key(|span| span.start) {
            for inside in &mut may_start[done.max(span.start + 1).min(span.end)..span.end] {
                *inside = false;
            }
            done = done.max(span.end);
        }
        starts.retain(|&token| token > 0 && may_start[token]);
        starts.push(count);
        let (mut pieces, mut start) = (Vec::new(), 0);
        for end in starts.into_iter().sorted_unstable().dedup() {
            while end - start > MAX_SENTENCE_TOKENS {
                let cut = self.best_cut(start, &may_start)?;
                pieces.push(start..cut);
                start = cut;
            }
            pieces.push(start..end);
            start = end;
        }
        Ok(pieces)
    }

    /// At the last line break that is far enough on, or else after a full stop, or else anywhere.
    fn best_cut(&self, start: usize, may_start: &[bool]) -> Result<usize> {
        let merit = |&token: &usize| {
            let before = &self.text[self.tokens[token - 1].start..self.tokens[token].start];
            (
                token - start > MAX_SENTENCE_TOKENS / 2,
                before.contains('\n'),
                before.trim_end().ends_with(['.', '。']),
            )
        };
        let possible = (start + 1..=start + MAX_SENTENCE_TOKENS).filter(|&token| may_start[token]);
        possible.max_by_key(merit).ok_or_else(|| {
            let cause = format!(
                "spans cover more than {MAX_SENTENCE_TOKENS} tokens of this text without a break"
            );
            error_at(&self.copies[0], cause)
        })
    }

    fn sentences(&self, layers: &Layers, ids: &LayerIds) -> Result<Vec<Sentence>> {
        let pieces = self.pieces()?;
        let mut sentences: Vec<Sentence> =
            pieces.iter().map(|piece| self.unlabelled_sentence(piece)).collect();
        for own in self.copies {
            let mut labels: Vec<TokenLabels> =
                pieces.iter().map(|piece| TokenLabels::blank(piece.len())).collect();
            let on_text = own.content().layers.iter().filter(|layer| !has_spans(layer));
            labels[0] = TokenLabels::with_columns(pieces[0].len(), on_text.map(|it| ids.of(it)));
            for layer in &own.content().layers {
                let id = ids.of(layer);
                if has_spans(layer) {
                    let spans = spans_of(layer).iter();
                    let named = spans.clone().map(|span| (span, span.label.as_str()));
                    self.set_spans(named, (id, layers), &pieces, &mut labels);
                    for (name, &attribute) in &ids.of_attributes[&id] {
                        let values = spans.clone().flat_map(|span| {
                            let own = span.attributes.iter().filter(move |it| it.name == *name);
                            own.map(move |it| (span, it.value.as_str()))
                        });
                        if values.clone().next().is_some() {
                            self.set_spans(values, (attribute, layers), &pieces, &mut labels);
                        }
                    }
                } else {
                    let known = &layers[id].labels;
                    let label = if layers[id].kind == LayerKind::SeveralLabels {
                        known.get(&combination::name_of(labels_in(layer)))
                    } else {
                        labels_in(layer).next().and_then(|name| known.get(name))
                    };
                    labels[0].set_text_label(id, label);
                }
            }
            for (byte, text) in &own.content().comments {
                let token = byte.map(|byte| self.tokens_in(&(byte..byte)).start);
                let at =
                    token.and_then(|token| pieces.iter().position(|piece| piece.contains(&token)));
                let token = token.zip(at).map(|(token, at)| (token - pieces[at].start) as u16);
                labels[at.unwrap_or(0)].add_comment(AnnotatorComment {
                    token,
                    text: text.clone(),
                    column: None,
                });
            }
            for (sentence, labels) in sentences.iter_mut().zip(labels) {
                if !labels.is_blank() {
                    sentence.annotations.push(Annotation { annotator: own.annotator(), labels });
                }
            }
        }
        for sentence in &mut sentences {
            // As in a file of tokens, a sentence that nobody has labelled keeps one annotation.
            if sentence.annotations.is_empty() {
                let labels = TokenLabels::blank(sentence.len());
                sentence
                    .annotations
                    .push(Annotation { annotator: self.copies[0].annotator(), labels });
            }
        }
        Ok(sentences)
    }

    /// Gives the `labels` of each piece a column with its spans, each under the name beside it.
    fn set_spans<'s>(
        &self,
        spans: impl Iterator<Item = (&'s OffsetSpan, &'s str)>,
        (layer, layers): (LayerId, &Layers),
        pieces: &[Range<usize>],
        labels: &mut [TokenLabels],
    ) {
        let mut by_piece = vec![(Vec::new(), Vec::new()); pieces.len()];
        for (span, name) in spans {
            let tokens = self.tokens_in(&span.bytes);
            let at = pieces.partition_point(|piece| piece.end <= tokens.start);
            let tokens =
                TokenRange::new(tokens.start - pieces[at].start..tokens.end - pieces[at].start);
            let (spans, gaps) = &mut by_piece[at];
            match layers[layer].labels.get(name) {
                Some(label) => spans.push(Span { tokens, label }),
                // Only the mark that an export puts on what is undecided is no label.
                None => gaps.push(tokens),
            }
        }
        for (labels, (spans, gaps)) in labels.iter_mut().zip(by_piece) {
            labels.set_spans(layer, SpanColumn::new(spans).with_gaps(gaps));
        }
    }

    /// The pieces' texts make up the whole text, each with the spaces that follow it.
    fn unlabelled_sentence(&self, piece: &Range<usize>) -> Sentence {
        let contents = || self.copies.iter().map(TextWork::content);
        let id = contents().find_map(|content| content.id.clone());
        let named_document = contents().find_map(|content| content.document.as_deref());
        let document = named_document.or(self.copies[0].draft.document_by_path.as_deref());
        let is_first = piece.start == 0;
        let record =
            if is_first { contents().find_map(|content| content.record.clone()) } else { None };
        let mut written =
            WrittenText { continues_previous: !is_first, record, ..WrittenText::default() };
        let mut forms = Vec::with_capacity(piece.len());
        if self.tokens.is_empty() {
            forms.push(normal(id.as_deref().or(document).unwrap_or("_")));
            written.token_bytes.push(0..0);
        } else {
            let start = if is_first { 0 } else { self.tokens[piece.start].start };
            let end = self.tokens.get(piece.end).map_or(self.text.len(), |next| next.start);
            let tokens = &self.tokens[piece.clone()];
            written.text = self.text[start..end].to_owned();
            written.token_bytes = tokens
                .iter()
                .map(|it| (it.start - start) as u32..(it.end - start) as u32)
                .collect();
            let words = tokens.iter().map(|token| self.text[token.clone()].trim());
            forms.extend(words.map(|word| normal(if word.is_empty() { "␣" } else { word })));
        }
        Sentence {
            id,
            document: document.map(Into::into),
            forms,
            written: Some(Box::new(written)),
            annotations: Vec::with_capacity(self.copies.len()),
            ..Sentence::default()
        }
    }
}

fn all_spans<'a>(copies: &'a [TextWork], cuts: &'a Cuts) -> impl Iterator<Item = &'a Range<usize>> {
    let drawn = copies.iter().flat_map(|own| &own.content().layers).flat_map(spans_of);
    drawn.map(|span| &span.bytes).chain(&cuts.spans)
}
