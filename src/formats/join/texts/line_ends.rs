//! Copies of a text that differ only in their line ends, as after a trip through Windows or git.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::formats::part::Part;
use crate::formats::part::annotated_text::TextValues;
use crate::formats::part::text_draft::TextDraft;

/// Such copies all get `\n`. A text whose copies are alike stays as it was written.
pub fn unify_line_ends(parts: &mut [Part]) {
    let texts = || parts.iter().flat_map(|part| &part.texts).map(|it| it.content.text.as_str());
    if !texts().any(|text| text.contains("\r\n")) {
        return;
    }
    let with_line_ends: FxHashSet<&str> = texts().filter(|text| text.contains('\n')).collect();
    let spellings = with_line_ends.into_iter().counts_by(|text| text.replace("\r\n", "\n"));
    for draft in parts.iter_mut().flat_map(|part| &mut part.texts) {
        let plain = draft.content.text.replace("\r\n", "\n");
        if plain.len() < draft.content.text.len() && spellings[&plain] > 1 {
            move_offsets(draft);
            draft.content.text = plain;
        }
    }
}

fn move_offsets(draft: &mut TextDraft) {
    let returns: Vec<usize> = draft.content.text.match_indices("\r\n").map(|(at, _)| at).collect();
    let move_byte = |byte: &mut usize| *byte -= returns.partition_point(|&at| at < *byte);
    let move_range = |bytes: &mut Range<usize>| {
        move_byte(&mut bytes.start);
        move_byte(&mut bytes.end);
    };
    for layer in &mut draft.content.layers {
        if let TextValues::Spans(spans) = &mut layer.values {
            spans.iter_mut().for_each(|span| move_range(&mut span.bytes));
            spans.retain(|span| !span.bytes.is_empty());
        }
    }
    draft.content.comments.iter_mut().filter_map(|(byte, _)| byte.as_mut()).for_each(move_byte);
    if let Some(segmentation) = &mut draft.segmentation {
        segmentation.tokens.iter_mut().for_each(move_range);
        segmentation.tokens.retain(|token| !token.is_empty());
        segmentation.sentence_starts.iter_mut().for_each(move_byte);
    }
}
