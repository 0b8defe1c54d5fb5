//! JSON whose labels are on running text: the exports of annotation tools, and files like them.

mod doccano;
mod exported_remarks;
mod label_studio;
mod label_studio_text;
mod lewidi;
mod prodigy;
mod records;

use super::json::survey::{first_records, has_spans, has_token_labels, token_list};
use crate::formats::base::error::Result;
use crate::formats::base::purpose::Purpose;
use crate::formats::part::Builder;
use crate::formats::reading::Holds;
use crate::formats::records::headings;
use crate::formats::records::json::{Json, each_record};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ToolDialect {
    LabelStudio,
    Prodigy,
    Lewidi,
    /// Also any other records with a text, and lists of spans or labels.
    Doccano,
}

pub enum Recognised {
    Tool(ToolDialect),
    /// Each record has tokens, and lists of labels on them.
    Sentences,
    /// No key says which values are labels, so they are judged as a table's columns are.
    Table,
}

impl ToolDialect {
    pub fn name(self) -> &'static str {
        match self {
            Self::LabelStudio => "Label Studio JSON",
            Self::Prodigy => "Prodigy JSON Lines",
            Self::Lewidi => "LeWiDi JSON",
            Self::Doccano => "JSON with labelled texts, as from doccano",
        }
    }

    pub fn read(self, text: &str, builder: &mut Builder) -> Result<()> {
        match self {
            Self::LabelStudio => label_studio::read(text, builder),
            Self::Prodigy => prodigy::read(text, builder),
            Self::Lewidi => lewidi::read(text, builder),
            Self::Doccano => doccano::read(text, builder),
        }
    }
}

pub fn recognise(file: &str, text: &str, purpose: Purpose) -> Recognised {
    let mut is_lewidi = false;
    // The reader says what is wrong with a damaged file.
    let _ = each_record(file, text, |_, whole: Json| {
        is_lewidi = lewidi::is_dataset(&whole);
        Ok(false)
    });
    let records = first_records(file, text);
    let any = |test: fn(&Json) -> bool| records.iter().any(test);
    let most = |test: fn(&Json) -> bool| {
        records.iter().filter(|record| test(record)).count() * 2 >= records.len().max(1)
    };
    let is_meant_for_tokens = any(|record| token_list(record).is_some())
        && !any(has_spans)
        && (purpose == Purpose::Prediction || any(has_list_of_tags));
    if any(label_studio::is_task) {
        Recognised::Tool(ToolDialect::LabelStudio)
    } else if any(prodigy::is_task) {
        Recognised::Tool(ToolDialect::Prodigy)
    } else if is_lewidi {
        Recognised::Tool(ToolDialect::Lewidi)
    } else if any(label_studio::is_flattened_task) {
        Recognised::Table
    } else if any(doccano::is_own_export) {
        Recognised::Tool(ToolDialect::Doccano)
    } else if most(has_token_labels) || is_meant_for_tokens {
        Recognised::Sentences
    } else if doccano::is_its_form(&records) {
        Recognised::Tool(ToolDialect::Doccano)
    } else {
        Recognised::Table
    }
}

/// It shows that the labels were meant for the tokens, and their reader says what is amiss.
fn has_list_of_tags(record: &Json) -> bool {
    let is_tags = |(key, value): &(String, Json)| {
        value.text().is_none()
            && (headings::holds(key).is_some_and(Holds::is_tag_or_arc) || key == "annotations")
    };
    record.fields().iter().any(is_tags)
}
