//! Tables with a row for each text, or for each span.

use super::json_parts::spans_as_objects;
use super::text::{
    OffsetConverter, Text, TextRemark, TextSpan, TextValue, Whose, labels_whole_text,
    layers_of_texts,
};
use crate::corpus::{Corpus, LayerId};
use crate::formats::notation::remarks::{line_at_offset, list_of_labels};
use crate::formats::records::headings::means_missing;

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
                TextValue::Labels(labels) => labels_cell(labels),
                TextValue::Undecided => NO_LABEL.to_owned(),
                TextValue::NotDone => String::new(),
            }));
            row.push(text.document.unwrap_or("").to_owned());
            let (remarks, offsets) = (text.remarks(), OffsetConverter::in_code_points(&text.text));
            for &layer in layers {
                let on_layer = remarks.iter().filter(|remark| remark.layer == layer);
                row.extend(remark_cells(on_layer, Some(&offsets)));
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
                let is_done = matches!(text.standing(Whose::Result, layer), TextValue::Spans(_));
                let spans = text.decided_spans(layer);
                let mut push = |span: Option<&TextSpan>, remark_cells: [String; 3]| {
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
                    row.extend(remark_cells);
                    rows.push(row);
                };
                let on_layer = || remarks.iter().filter(|remark| remark.layer == layer);
                let mut left: Vec<&TextRemark> = on_layer().collect();
                for span in &spans {
                    let own = on_layer().find(|remark| remark.is_found_by(span, corpus));
                    left.retain(|&remark| own.is_none_or(|own| !std::ptr::eq(own, remark)));
                    push(Some(span), remark_cells(own, None));
                }
                // A row without a span keeps a text that has none, and remarks on spans that were not taken.
                if is_done && spans.is_empty() || !left.is_empty() {
                    push(None, remark_cells(left, Some(&offsets)));
                }
            }
        }
        Self {
            header: headings.into_iter().chain(REMARK_HEADINGS).map(String::from).collect(),
            rows,
        }
    }

    fn drop_empty_columns(&mut self, first_optional: usize) {
        let is_filled = |column: usize| self.rows.iter().any(|row| !row[column].is_empty());
        // Without the column for flags, that for notes would pass for an annotator's comments.
        let is_needed = |column: usize| {
            is_filled(column) || self.header[column].ends_with("debatable") && is_filled(column + 2)
        };
        let unneeded: Vec<usize> =
            (first_optional..self.header.len()).filter(|&column| !is_needed(column)).collect();
        for column in unneeded.into_iter().rev() {
            for row in self.rows.iter_mut().chain([&mut self.header]) {
                row.remove(column);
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
fn labels_cell(labels: Vec<String>) -> String {
    let is_misread = |label: &String| {
        label.contains(['|', ',', ';', '#'])
            || label.starts_with(['[', '{'])
            || means_missing(label, None)
    };
    if labels.is_empty() || labels.iter().any(is_misread) {
        return serde_json::Value::from(labels).to_string();
    }
    labels.join("|")
}

/// With `offsets`, each line about a span says where that is.
fn remark_cells<'a>(
    remarks: impl IntoIterator<Item = &'a TextRemark<'a>>,
    offsets: Option<&OffsetConverter>,
) -> [String; 3] {
    let mut cells: [Vec<String>; 3] = Default::default();
    for remark in remarks {
        let start = offsets.zip(remark.bytes.as_ref()).map(|(offsets, bytes)| offsets.of(bytes)[0]);
        let flag = if remark.debatable { "Yes" } else { "" };
        let values = [flag, &list_of_labels(&remark.acceptable, ","), remark.note];
        for (lines, value) in cells.iter_mut().zip(values).filter(|(_, value)| !value.is_empty()) {
            match start {
                Some(start) => lines.extend(value.lines().map(|line| line_at_offset(start, line))),
                None => lines.push(value.to_owned()),
            }
        }
    }
    cells.map(|lines| lines.join("\n"))
}
