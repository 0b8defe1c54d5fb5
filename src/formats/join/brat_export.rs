//! Our own export for brat has a file for each text, and its remarks as attributes and notes.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::formats::base::file_names::folder;
use crate::formats::files::brat_files::has_brat_extension;
use crate::formats::notation::remarks::{BRAT_ACCEPTABLE, BRAT_FLAG, labels_in_list};
use crate::formats::part::Part;
use crate::formats::part::annotated_text::{AnnotatedText, TextValues};
use crate::formats::part::named_remark::{NamedRemark, RemarkPlace};
use crate::formats::part::text_draft::TextDraft;

/// Makes one part of them if they are such an export: one folder that is `to_be_reviewed`, or that
/// has flags and no text twice.
pub fn make_one_part(parts: &mut Vec<Part>, to_be_reviewed: bool) {
    let texts = || parts.iter().flat_map(|part| &part.texts);
    if !is_one_folder(parts)
        || !(to_be_reviewed || texts().any(has_flags) && texts().map(TextDraft::hash).all_unique())
    {
        return;
    }
    let mut all = std::mem::take(parts).into_iter();
    let Some(mut whole) = all.next() else { return };
    for mut part in all {
        whole.texts.append(&mut part.texts);
        whole.warnings.append(&mut part.warnings);
        whole.unread.append(&mut part.unread);
    }
    if whole.texts.len() > 1 && !folder(&whole.file).is_empty() {
        whole.file = folder(&whole.file).to_owned();
    }
    for text in &mut whole.texts {
        // The export names each file after the id of its text.
        let content = &mut *text.content;
        content.id.clone_from(&content.document);
        whole.remarks_on_texts.extend(take_remarks(content));
    }
    parts.push(whole);
}

pub fn is_one_folder(parts: &[Part]) -> bool {
    parts.iter().all(|part| has_brat_extension(&part.file) && part.texts.len() == 1)
        && parts.iter().map(|part| folder(&part.file)).all_equal()
}

fn has_flags(text: &TextDraft) -> bool {
    let spans = text.content.layers.iter().flat_map(super::texts::spans_of);
    spans.flat_map(|span| &span.attributes).any(|attribute| attribute.name == BRAT_FLAG)
}

fn take_remarks(text: &mut AnnotatedText) -> Vec<NamedRemark> {
    let Some(layer) = text.layers.first_mut() else { return Vec::new() };
    let TextValues::Spans(spans) = &mut layer.values else { return Vec::new() };
    let mut by_byte = BTreeMap::<usize, (bool, Vec<String>)>::new();
    for span in spans {
        if span.attributes.extract_if(.., |attribute| attribute.name == BRAT_FLAG).count() > 0 {
            by_byte.entry(span.bytes.start).or_default().0 = true;
        }
    }
    for (byte, note) in text.comments.drain(..) {
        by_byte.entry(byte.unwrap_or(0)).or_default().1.push(note);
    }
    let remark = |(byte, (debatable, notes)): (usize, (bool, Vec<String>))| {
        let (mut lines, mut acceptable) = (Vec::new(), Vec::new());
        for note in notes.iter().unique() {
            let parted = note.rsplit_once(BRAT_ACCEPTABLE).filter(|_| debatable);
            let (line, list) = parted.unwrap_or((note, ""));
            lines.push(line.trim());
            acceptable.extend(labels_in_list(list));
        }
        let character = text.text.get(..byte).map(|before| before.chars().count());
        NamedRemark {
            place: RemarkPlace::Text { id: text.id.clone(), text: text.text.clone(), character },
            layer: layer.name.clone(),
            debatable,
            acceptable,
            note: lines.join("\n"),
        }
    };
    by_byte.into_iter().map(remark).collect()
}
