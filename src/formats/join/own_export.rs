//! One of our own exports, opened again. On its own it brings back its decisions, flags and notes.

use rustc_hash::FxHashMap;

use super::{brat_export, curation};
use crate::corpus::{
    Annotation, AnnotatorId, Corpus, LayerId, LayerKind, Layers, Remark, Sentence, TokenRange,
};
use crate::formats::base::error::{Result, Warning};
use crate::formats::notation::remarks::RemarkField;
use crate::formats::part::Part;
use crate::formats::part::draft::Draft;
use crate::formats::part::named_remark::{EXPORTED_RESULT, NamedRemark, RemarkPlace};
use crate::formats::reading::options::ImportOptions;
use crate::words::count;

pub struct OwnExport {
    file: String,
    has_decisions: bool,
    is_merged: bool,
    remarks: Vec<NamedRemark>,
}

impl OwnExport {
    /// `None` unless the parts are one export. One annotator's labels pass for an export if they
    /// have remarks, or if the user says that they are to be reviewed.
    pub fn take_from(parts: &mut Vec<Part>, options: &ImportOptions) -> Option<Self> {
        brat_export::make_one_part(parts, options.review);
        let [part] = &mut parts[..] else {
            parts.iter_mut().for_each(drop_adjudication);
            return None;
        };
        let has_decisions = part.drafts.iter().any(|draft| draft.sentence.result.is_some())
            || result_among_annotators(part).is_some();
        let has_remarks = !part.remarks_on_texts.is_empty()
            || part.drafts.iter().any(|draft| !draft.sentence.remarks.is_empty());
        let is_result_alone =
            part.annotators.len() <= 1 + part.roles.len() && (has_remarks || options.review);
        if !has_decisions && !is_result_alone {
            drop_adjudication(part);
            return None;
        }
        let mut remarks = std::mem::take(&mut part.remarks_on_texts);
        for (at, Draft { sentence, .. }) in part.drafts.iter_mut().enumerate() {
            remarks.extend(take_remarks(sentence, at, &part.layers));
        }
        if has_decisions && result_among_annotators(part).is_none() {
            let annotator = AnnotatorId(part.annotators.len() as u16);
            part.annotators.push(Some(EXPORTED_RESULT.to_owned()));
            for Draft { sentence, .. } in &mut part.drafts {
                sentence.annotations.extend(
                    sentence.result.take().map(|labels| Annotation { annotator, labels: *labels }),
                );
            }
        }
        Some(Self { file: part.file.clone(), has_decisions, is_merged: options.is_merged, remarks })
    }

    /// Leaves the decisions in each sentence's `result`, and the remarks in its `remarks`.
    pub fn finish(self, corpus: &mut Corpus, warnings: &mut Vec<Warning>) -> Result<()> {
        curation::make_results_of(corpus, EXPORTED_RESULT, false, &Default::default())?;
        let all = self.remarks.len();
        let placed = place_remarks(corpus, self.remarks, self.is_merged)?;
        let message = if self.has_decisions {
            "its decisions, flags and notes were taken over. An export does not say who made them or how, \
            so they carry the file's name and count as a person's"
        } else {
            "it has one set of labels, and was opened to be reviewed, with any flags and notes in it"
        };
        if !self.is_merged {
            warnings.push(Warning::in_file(&self.file, message));
        }
        if placed < all {
            let message = format!(
                "flags and notes in {} fit no layer, text or span of it, and were left out",
                count(all - placed, "place")
            );
            warnings.push(Warning::in_file(&self.file, message));
        }
        Ok(())
    }
}

fn result_among_annotators(part: &Part) -> Option<AnnotatorId> {
    let at = part.annotators.iter().position(|name| name.as_deref() == Some(EXPORTED_RESULT))?;
    Some(AnnotatorId(at as u16))
}

/// Beside other files an export gives only its annotators' labels.
fn drop_adjudication(part: &mut Part) {
    let on_texts = std::mem::take(&mut part.remarks_on_texts).len();
    if on_texts > 0 {
        part.warn(format!("flags and notes in {} are not taken over", count(on_texts, "place")));
    }
    let (mut remarks, mut decided) = (0, false);
    for Draft { sentence, .. } in &mut part.drafts {
        remarks += std::mem::take(&mut sentence.remarks).len();
        decided |= sentence.result.take().is_some();
    }
    if let Some(result) = result_among_annotators(part) {
        decided = true;
        part.annotators.remove(result.index());
        part.texts.retain(|text| text.annotator != result);
        part.texts
            .iter_mut()
            .for_each(|text| text.annotator.0 -= u16::from(text.annotator > result));
    }
    if remarks > 0 {
        let tokens = count(remarks, "token");
        part.warn(format!(
            "flags and notes on {tokens} are not taken over, though CoNLL-U keeps its MISC"
        ));
    }
    if decided {
        let message = "beside other files, only its annotators' labels are read; merge it into the project to get its decisions too";
        part.warn(message);
    }
}

fn take_remarks(sentence: &mut Sentence, at: usize, layers: &Layers) -> Vec<NamedRemark> {
    // The next export writes them as they then are, and must not copy the old ones.
    if let Some(source) = &mut sentence.source
        && !sentence.remarks.is_empty()
    {
        let lines = source.lines().map(|line| without_remarks(line, layers) + "\n");
        *source = lines.collect::<String>().into();
    }
    let named = |Remark { token, layer, debatable, acceptable, note }| NamedRemark {
        place: RemarkPlace::Token { sentence: at, token: token.into() },
        layer: layers[layer].name.to_string(),
        debatable,
        acceptable: acceptable.iter().map(|&it| layers[layer].labels.name(it).to_owned()).collect(),
        note,
    };
    std::mem::take(&mut sentence.remarks).into_iter().map(named).collect()
}

/// Of two items for one field the last was read, and the first is an annotator's own.
fn without_remarks(line: &str, layers: &Layers) -> String {
    let is_word = line.split_once('\t').is_some_and(|(id, _)| id.parse::<usize>().is_ok());
    let (Some((cells, misc)), true) = (line.rsplit_once('\t'), is_word) else {
        return line.to_owned();
    };
    let (mut fields, mut kept) = (Vec::new(), Vec::new());
    for item in misc.rsplit('|') {
        match item.split_once('=').and_then(|(key, _)| RemarkField::with_key(key, layers)) {
            Some(field) if !fields.contains(&field) => fields.push(field),
            _ => kept.insert(0, item),
        }
    }
    format!("{cells}\t{}", if kept.is_empty() { "_".to_owned() } else { kept.join("|") })
}

/// Returns how many found their place.
fn place_remarks(corpus: &mut Corpus, remarks: Vec<NamedRemark>, is_merged: bool) -> Result<usize> {
    let (starts, in_use) = (starts_of_texts(corpus), corpus.layers_in_use());
    let mut placed = 0;
    for NamedRemark { place, layer, debatable, acceptable: names, note } in remarks {
        let is_on_text = matches!(place, RemarkPlace::Text { .. });
        let layer = match corpus.layers.with_name(&layer) {
            // For a tool, tags have become spans, which got a number behind the layer's name.
            Some(standard) if is_on_text && !standard.is_extra_column() => {
                let is_namesake = |&it: &LayerId| {
                    corpus.layers[it].name.trim_end_matches(char::is_numeric) == layer
                };
                in_use.iter().copied().find(is_namesake).or(is_merged.then_some(standard))
            }
            Some(LayerId::TAG) => {
                corpus.tag_layer().or(corpus.spans_in_place_of_tags()).or(Some(LayerId::TAG))
            }
            // Nothing is decided on it here, but the project has its labels.
            None if is_merged => {
                let is_on_whole = matches!(place, RemarkPlace::Text { character: None, .. });
                let kind = if is_on_whole { LayerKind::Label } else { LayerKind::Text };
                corpus.layers.find_or_add(&layer, kind).ok()
            }
            None if in_use.len() == 1 => Some(in_use[0]),
            layer => layer,
        };
        let Some(layer) = layer else { continue };
        let Some((sentence, token)) = locate(corpus, &starts, place, layer) else { continue };
        if !is_merged && !has_site(corpus, &corpus.sentences[sentence], token, layer) {
            continue;
        }
        let mut acceptable = Vec::new();
        if is_merged || in_use.contains(&layer) {
            for name in names.iter() {
                acceptable.push(corpus.layers[layer].intern(name)?);
            }
        }
        corpus.sentences[sentence].remarks.push(Remark {
            token: token as u16,
            layer,
            debatable,
            acceptable,
            note,
        });
        placed += 1;
    }
    Ok(placed)
}

/// An attribute has one only where there is a span.
fn has_site(corpus: &Corpus, sentence: &Sentence, token: usize, layer: LayerId) -> bool {
    let Some(span_layer) = corpus.layers.span_layer_of(layer) else { return true };
    let Some(column) = sentence.gold().spans(span_layer) else { return false };
    column.has_gap_in(TokenRange::of_token(token)) && sentence.result.is_some()
        || column.spans().iter().any(|span| span.tokens.has(token))
}

/// By their ids, the running texts and the first sentence of each.
type StartsOfTexts = FxHashMap<Option<String>, Vec<(String, usize)>>;

fn starts_of_texts(corpus: &Corpus) -> StartsOfTexts {
    let continues = |_: &Sentence, next: &Sentence| next.continues_previous();
    let (mut starts, mut start) = (StartsOfTexts::default(), 0);
    for pieces in corpus.sentences.chunk_by(continues) {
        if pieces[0].written.is_some() {
            let text = pieces
                .iter()
                .filter_map(|piece| Some(piece.written.as_ref()?.text.as_str()))
                .collect();
            starts.entry(pieces[0].id.clone()).or_default().push((text, start));
        }
        start += pieces.len();
    }
    starts
}

/// The indices of the sentence and of the token.
fn locate(
    corpus: &Corpus,
    starts: &StartsOfTexts,
    place: RemarkPlace,
    layer: LayerId,
) -> Option<(usize, usize)> {
    let (mut sentence, mut byte) = match place {
        RemarkPlace::Token { sentence, token } => {
            return if token < corpus.sentences.get(sentence)?.len() {
                Some((sentence, token))
            } else {
                None
            };
        }
        RemarkPlace::Text { id, text, character } => {
            let (text, start) = match &starts.get(&id)?[..] {
                [only] => only,
                namesakes => namesakes.iter().find(|(known, _)| *known == text)?,
            };
            if corpus.layers[layer].kind.labels_whole_text() {
                return Some((*start, 0));
            }
            (*start, text.char_indices().nth(character?)?.0)
        }
    };
    loop {
        let written = corpus.sentences.get(sentence)?.written.as_ref()?;
        if byte < written.text.len() {
            let token = written.token_bytes.partition_point(|token| token.end as usize <= byte);
            return Some((sentence, token.min(written.token_bytes.len() - 1)));
        }
        (sentence, byte) = (sentence + 1, byte - written.text.len());
    }
}
