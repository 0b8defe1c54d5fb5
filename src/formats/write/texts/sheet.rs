//! Tables with a row for each text, or for each span.

use itertools::Itertools;

use super::json_parts::spans_as_objects;
use super::text::{
    OffsetConverter, Text, TextRemark, TextSpan, TextValue, Whose, labels_whole_text,
    layers_of_texts,
};
use crate::corpus::{Corpus, LayerId, LayerKind};

/// What tables have always had for a label that is not decided.
const NO_LABEL: &str = "_";
/// A text that is longer than this stands only in the first of its spans' rows.
const LONGEST_REPEATED_TEXT: usize = 1_000;
const REMARK_HEADINGS: [&str; 3] = ["debatable", "acceptable", "note"];

pub struct TextSheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl TextSheet {
    /// A corpus of spans alone has a row for each. Beside labels of the whole text, a text's spans
    /// are a list in one cell.
    pub fn of(corpus: &Corpus) -> Self {
        let (texts, layers) = (Text::all_in(corpus), layers_of_texts(corpus));
        let has_labels = layers.iter().any(|&layer| labels_whole_text(corpus, layer));
        let mut sheet = if has_labels {
            Self::of_texts(corpus, &texts, &layers)
        } else {
            Self::of_spans(corpus, &texts, &layers)
        };
        sheet.drop_empty_columns(if has_labels { 2 + layers.len() } else { 7 });
        sheet
    }

    fn of_texts(corpus: &Corpus, texts: &[Text], layers: &[LayerId]) -> Self {
        let name = |&layer: &LayerId| corpus.layers[layer].name.to_string();
        let mut header = vec!["id".to_owned(), "text".to_owned()];
        header.extend(layers.iter().map(name));
        header.push("document".to_owned());
        header.extend(
            layers
                .iter()
                .flat_map(|layer| REMARK_HEADINGS.map(|kind| format!("{}_{kind}", name(layer)))),
        );
        let row = |text: &Text| {
            let mut row = vec![text.id.clone(), text.text.clone()];
            row.extend(layers.iter().map(|&layer| match text.standing(Whose::Result, layer) {
                TextValue::Spans(spans) => spans_as_objects(text, &spans).to_string(),
                TextValue::Labels(labels) => labels_cell(labels, corpus.layers[layer].kind),
                TextValue::Undecided => NO_LABEL.to_owned(),
                TextValue::NotDone => String::new(),
            }));
            row.push(text.document.unwrap_or("").to_owned());
            let remarks = text.remarks();
            for &layer in layers {
                row.extend(remark_cells(
                    remarks.iter().filter(|remark| remark.layer == layer).collect(),
                ));
            }
            row
        };
        Self { header, rows: texts.iter().map(row).collect() }
    }

    fn of_spans(corpus: &Corpus, texts: &[Text], layers: &[LayerId]) -> Self {
        let headings = ["id", "text", "layer", "start", "end", "span", "label", "document"];
        let mut rows = Vec::new();
        for text in texts {
            let (offsets, remarks, first_row) =
                (OffsetConverter::in_code_points(&text.text), text.remarks(), rows.len());
            for &layer in layers {
                let TextValue::Spans(spans) = text.standing(Whose::Result, layer) else { continue };
                let mut push = |span: Option<&TextSpan>, remarks: Vec<&TextRemark>| {
                    let has_text =
                        rows.len() == first_row || text.text.len() <= LONGEST_REPEATED_TEXT;
                    let mut row = vec![
                        text.id.clone(),
                        if has_text { text.text.clone() } else { String::new() },
                    ];
                    row.push(corpus.layers[layer].name.to_string());
                    row.extend(
                        span.map_or_else(Default::default, |span| span_cells(text, span, &offsets)),
                    );
                    row.push(text.document.unwrap_or("").to_owned());
                    row.extend(remark_cells(remarks));
                    rows.push(row);
                };
                for span in &spans {
                    push(
                        Some(span),
                        remarks.iter().filter(|remark| remark.is_about(layer, span)).collect(),
                    );
                }
                // A row without a span keeps a text that has none, and remarks on spans that were not taken.
                let is_left = |remark: &&TextRemark| {
                    remark.layer == layer && !spans.iter().any(|span| remark.is_about(layer, span))
                };
                let left: Vec<&TextRemark> = remarks.iter().filter(is_left).collect();
                if spans.is_empty() || !left.is_empty() {
                    push(None, left);
                }
            }
        }
        Self {
            header: headings.into_iter().chain(REMARK_HEADINGS).map(String::from).collect(),
            rows,
        }
    }

    fn drop_empty_columns(&mut self, first_optional: usize) {
        for column in (first_optional..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                for row in self.rows.iter_mut().chain([&mut self.header]) {
                    row.remove(column);
                }
            }
        }
    }
}

fn span_cells(text: &Text, span: &TextSpan, offsets: &OffsetConverter) -> [String; 4] {
    let [start, end] = offsets.of(&span.bytes);
    [
        start.to_string(),
        end.to_string(),
        text.text[span.bytes.clone()].to_owned(),
        span.label.unwrap_or(NO_LABEL).to_owned(),
    ]
}

/// A list in JSON where `|` between the labels would not read back as they are.
fn labels_cell(labels: Vec<String>, kind: LayerKind) -> String {
    let has_a_separator = |label: &String| {
        label.contains('|') || kind == LayerKind::SeveralLabels && label.contains([',', ';', '#'])
    };
    if labels.is_empty() || labels.iter().any(has_a_separator) {
        return serde_json::Value::from(labels).to_string();
    }
    labels.join("|")
}

fn remark_cells(remarks: Vec<&TextRemark>) -> [String; 3] {
    let debatable = if remarks.iter().any(|remark| remark.debatable) { "Yes" } else { "" };
    let acceptable = remarks.iter().flat_map(|remark| &remark.acceptable).join(",");
    let notes = remarks.iter().map(|remark| remark.note).filter(|note| !note.is_empty()).join("\n");
    [debatable.to_owned(), acceptable, notes]
}
