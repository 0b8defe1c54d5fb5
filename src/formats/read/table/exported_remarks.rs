//! The flags and notes in a row of one of our own exports of texts.

use std::collections::BTreeMap;

use crate::formats::base::words::without_zero_fraction;
use crate::formats::notation::formula_guard::unguarded;
use crate::formats::notation::remarks::{labels_in_list, offset_and_line};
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
    let mut remarks = Vec::new();
    let mut add = |layer: &str, prefix: &str, start: Option<usize>, may_have_offsets: bool| {
        let cells = ["debatable", "acceptable", "note"].map(|it| named(&format!("{prefix}{it}")));
        for (character, [flags, lists, note]) in lines_by_offset(cells, start, may_have_offsets) {
            let acceptable: Vec<String> = lists.into_iter().flat_map(labels_in_list).collect();
            let is_yes = |flag: &&str| flag.trim().eq_ignore_ascii_case("yes");
            remarks.push(NamedRemark {
                place: RemarkPlace::Text {
                    id: work.id.clone(),
                    text: work.text.clone(),
                    character,
                },
                layer: layer.to_owned(),
                debatable: flags.iter().any(is_yes) || !acceptable.is_empty(),
                acceptable,
                note: note.join("\n"),
            });
        }
    };
    if let Some(start) = reading.first_holding(Holds::Start) {
        let start = without_zero_fraction(row.cell(start)).parse().ok();
        add(named("layer"), "", start, start.is_none());
    } else {
        for layer in reading.columns.iter().filter(|column| column.holds.has_votes()) {
            let cell = named(&layer.name);
            let has_spans = matches!(cell, "" | "[]") || cell.starts_with("[{");
            add(&layer.name, &format!("{}_", layer.name), None, has_spans);
        }
    }
    remarks.retain(|remark| remark.debatable || !remark.note.is_empty());
    remarks
}

/// A line that names no offset is about the same place as the one before it, or else about `start`.
fn lines_by_offset(
    cells: [&str; 3],
    start: Option<usize>,
    may_have_offsets: bool,
) -> BTreeMap<Option<usize>, [Vec<&str>; 3]> {
    let mut by_offset = BTreeMap::<_, [Vec<&str>; 3]>::new();
    for (nth, cell) in cells.into_iter().enumerate() {
        let mut offset = start;
        for mut line in cell.lines() {
            if may_have_offsets && let Some((own, rest)) = offset_and_line(line) {
                (offset, line) = (Some(own), rest);
            }
            by_offset.entry(offset).or_default()[nth].push(line);
        }
    }
    by_offset
}
