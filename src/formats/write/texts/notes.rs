//! What a user must be told of how a format holds their spans and their labels of whole texts.

use super::brat::{layers_in_brat, type_names};
use super::text::{Text, TextValue, Whose, is_written_by_text, labels_whole_text, layers_of_texts};
use crate::corpus::{Corpus, LayerId, LayerKind};
use crate::formats::records::source_record::{OWN_KEY, SPACY_KEY, UNDECIDED};
use crate::formats::write::bio_columns::{MOST_COLUMNS, depth, span_layers};
use crate::formats::write::format::Format;
use crate::formats::write::spacy_entities::SpacyEntities;
use crate::words::{count, listed};

pub fn notes_on_export(corpus: &Corpus, format: Format) -> Vec<String> {
    let mut layers =
        if format == Format::Brat { layers_in_brat(corpus) } else { layers_of_texts(corpus) };
    if !format.is_for_a_tool() {
        layers.retain(|&layer| corpus.layers[layer].kind != LayerKind::Tag);
    }
    if layers.is_empty() {
        return Vec::new();
    }
    let texts = Text::all_in(corpus);
    let mut notes = on_what_is_undecided(corpus, &texts, &layers, format);
    if !is_written_by_text(corpus, format) {
        notes.extend(span_layers(corpus).into_iter().filter_map(|layer| on_nesting(corpus, layer)));
    }
    if format.is_for_a_tool() {
        notes.extend(on_what_a_tool_lacks(corpus, &layers, format));
    }
    if format == Format::Conllu
        && let Some(entities) = SpacyEntities::of(corpus)
        && let changes = entities.names.changes_in_words()
        && !changes.is_empty()
    {
        notes.push(format!(
            "spaCy allows only A-Z and _ in a label: under {SPACY_KEY}, written {changes}"
        ));
    }
    if format == Format::Brat {
        notes.extend(on_brat(corpus, &texts, &layers));
        notes.extend(super::brat_attributes::notes(corpus));
    }
    notes.extend(corpus.span_layers().filter_map(|layer| on_shared_attributes(corpus, layer)));
    notes
}

fn names(corpus: &Corpus, layers: impl IntoIterator<Item = LayerId>) -> String {
    listed(layers.into_iter().map(|layer| &corpus.layers[layer].name))
}

fn on_what_is_undecided(
    corpus: &Corpus,
    texts: &[Text],
    layers: &[LayerId],
    format: Format,
) -> Vec<String> {
    let is_by_text = is_written_by_text(corpus, format);
    let has_labels = layers.iter().any(|&layer| labels_whole_text(corpus, layer));
    let as_marked = format!("with the label {UNDECIDED}");
    let (mut has_open_spans, mut has_open_labels) = (false, false);
    for text in texts {
        for &layer in layers {
            match text.standing(Whose::Result, layer) {
                TextValue::Undecided => has_open_labels = true,
                other => has_open_spans |= other.is_partly_undecided(),
            }
        }
    }
    let mut notes = Vec::new();
    if has_open_spans {
        let how = match format {
            Format::Jsonl if !is_by_text => "as null on each token",
            _ if !is_by_text => "as _ on each token",
            Format::Csv | Format::Xlsx if !has_labels => "with the label _",
            _ => &as_marked,
        };
        notes.push(format!("undecided spans are written {how}"));
    }
    if has_open_labels {
        let in_data = format!("without a choice, and named under “{OWN_KEY}” in the task's data");
        let how = match format {
            Format::Jsonl => "as null",
            Format::LabelStudio => &in_data,
            Format::Csv | Format::Xlsx => "as _",
            Format::Tsv if is_by_text => "as _",
            _ => &format!("as {UNDECIDED}"),
        };
        notes.push(format!("undecided labels are written {how}"));
    }
    notes
}

fn on_shared_attributes(corpus: &Corpus, layer: LayerId) -> Option<String> {
    let attributes = names(corpus, corpus.layers.attributes_of(layer));
    let columns = corpus.sentences.iter().filter_map(|sentence| sentence.gold().spans(layer));
    let stacks = columns.flat_map(|column| column.spans().chunk_by(|a, b| a.tokens == b.tokens));
    let places = stacks.filter(|stack| stack.len() > 1).count();
    if attributes.is_empty() || places == 0 {
        return None;
    }
    Some(format!(
        "spans on the very same words share one value of {attributes}, in {}",
        count(places, "place")
    ))
}

fn on_nesting(corpus: &Corpus, layer: LayerId) -> Option<String> {
    let (name, depth) = (&corpus.layers[layer].name, depth(corpus, layer, false));
    let lost = if depth > MOST_COLUMNS {
        format!(", and those more than {MOST_COLUMNS} deep are left out")
    } else {
        String::new()
    };
    if depth < 2 {
        return None;
    }
    Some(format!(
        "spans of {name} overlap, which one column of tags cannot show: the inner ones are written under {name}_nested2 and so on{lost}"
    ))
}

fn on_what_a_tool_lacks(corpus: &Corpus, layers: &[LayerId], format: Format) -> Vec<String> {
    let (mut notes, tool) = (Vec::new(), format.title());
    let is_left_out =
        |&layer: &LayerId| !layers.contains(&layer) && corpus.layers[layer].attribute_of.is_none();
    let left_out = names(corpus, corpus.layers.with_labels().filter(is_left_out));
    if !left_out.is_empty() {
        notes.push(format!("left out, since {tool} has no place for it: the layer {left_out}"));
    }
    if corpus.sentences.iter().any(|sentence| sentence.written.is_none()) {
        notes.push(
            "the project has tokens and no running text: written with a space between each two"
                .to_owned(),
        );
    }
    if format == Format::Doccano {
        let (of_labels, of_spans): (Vec<LayerId>, Vec<LayerId>) =
            layers.iter().partition(|&&layer| labels_whole_text(corpus, layer));
        let further =
            names(corpus, of_labels.into_iter().skip(1).chain(of_spans.into_iter().skip(1)));
        if !further.is_empty() {
            notes.push(format!(
                "doccano takes one layer of each kind: {further} written as metadata"
            ));
        }
    }
    notes
}

fn on_brat(corpus: &Corpus, texts: &[Text], layers: &[LayerId]) -> Vec<String> {
    let mut notes = Vec::new();
    if layers.len() > 1 {
        notes.push(format!(
            "brat has no layers: the spans of {} are written together",
            names(corpus, layers.iter().copied())
        ));
    }
    let changes = type_names(corpus, layers).changes_in_words();
    if !changes.is_empty() {
        notes
            .push(format!("brat allows only a-z, A-Z, 0-9, _ and - in a label: written {changes}"));
    }
    let mut lost_remarks = 0;
    for text in texts {
        for remark in text.remarks() {
            let spans = text.decided_spans(remark.layer);
            let has_span = layers.contains(&remark.layer)
                && spans.iter().any(|span| remark.is_about(remark.layer, span));
            lost_remarks += usize::from(!has_span);
        }
    }
    if lost_remarks > 0 {
        notes.push(format!(
            "brat keeps flags and notes only on spans: left out for {}",
            count(lost_remarks, "case")
        ));
    }
    notes
}
