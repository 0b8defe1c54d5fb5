//! The flags and notes in a row of one of our own exports of texts.

use crate::formats::base::words::without_zero_fraction;
use crate::formats::notation::formula_guard::unguarded;
use crate::formats::part::named_remark::{NamedRemark, RemarkPlace};
use crate::formats::read::collector::GivenAnswers;
use crate::formats::reading::{Holds, Reading};
use crate::formats::records::Row;

/// `is_guarded` says that `'` stands before what looks like a formula.
pub fn remarks_in(
    row: &Row,
    work: &GivenAnswers,
    reading: &Reading,
    is_guarded: bool,
) -> Vec<NamedRemark> {
    if !reading.has(Holds::Remark) {
        return Vec::new();
    }
    let named = |name: &str| {
        let cell = reading.first_named(name).map_or("", |at| row.cell(at));
        if is_guarded { unguarded(cell) } else { cell }
    };
    let remark = |layer: &str, prefix: &str, character| NamedRemark {
        place: RemarkPlace::Text { id: work.id.clone(), text: work.text.clone(), character },
        layer: layer.to_owned(),
        debatable: named(&format!("{prefix}debatable")).eq_ignore_ascii_case("yes"),
        acceptable: named(&format!("{prefix}acceptable"))
            .split_terminator(',')
            .map(String::from)
            .collect(),
        note: named(&format!("{prefix}note")).to_owned(),
    };
    let mut remarks = match reading.first_holding(Holds::Start) {
        Some(start) => {
            vec![remark(named("layer"), "", without_zero_fraction(row.cell(start)).parse().ok())]
        }
        None => {
            let layers = reading.columns.iter().filter(|column| column.holds.has_votes());
            layers.map(|layer| remark(&layer.name, &format!("{}_", layer.name), None)).collect()
        }
    };
    remarks.retain(|remark| remark.debatable || !remark.note.is_empty());
    remarks
}
