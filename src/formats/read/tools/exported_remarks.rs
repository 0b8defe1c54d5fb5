//! The flags and notes in one of our own exports of texts as JSON.

use serde_json::Value;

use crate::formats::part::Builder;
use crate::formats::part::named_remark::{NamedRemark, RemarkPlace};
use crate::formats::read::collector::GivenAnswers;
use crate::formats::records::answer::scalar;
use crate::formats::records::json::items;
use crate::formats::records::offsets::OffsetUnit;

/// `unit` is what the offsets in `list` count.
pub fn add_remarks(
    list: Option<&Value>,
    work: &GivenAnswers,
    unit: OffsetUnit,
    builder: &mut Builder,
) {
    for remark in items(list) {
        let start = remark["start"].as_u64().map(|start| start as usize);
        let character = match unit {
            OffsetUnit::CodePoints => start,
            OffsetUnit::Utf16 => {
                start.map(|units| char::decode_utf16(work.text.encode_utf16().take(units)).count())
            }
        };
        builder.part.remarks_on_texts.push(NamedRemark {
            place: RemarkPlace::Text { id: work.id.clone(), text: work.text.clone(), character },
            layer: scalar(&remark["layer"]).unwrap_or_default(),
            debatable: remark["debatable"] == true,
            acceptable: items(remark.get("acceptable")).iter().filter_map(scalar).collect(),
            note: scalar(&remark["note"]).unwrap_or_default(),
        });
    }
}
