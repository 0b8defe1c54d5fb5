//! Whose each column is, in a table of tokens with several kinds of label.

use super::candidate::DraftReading;
use super::sample::TableSample;
use crate::formats::reading::Holds;
use crate::formats::records::headings;

const KINDS: [Holds; 6] =
    [Holds::Tag, Holds::FineTag, Holds::Head, Holds::Relation, Holds::Lemma, Holds::Features];

/// The nth column of a kind is the nth annotator's, who is named by the kind that has most.
pub fn share_out(sample: &TableSample, candidate: &mut DraftReading) {
    let by_kind = KINDS
        .map(|holds| candidate.columns_where(|it| it.holds == holds && it.has_annotators_votes()));
    let Some(widest) =
        by_kind.iter().rev().max_by_key(|columns| columns.len()).filter(|it| it.len() > 1)
    else {
        return;
    };
    if candidate.has(Holds::Annotator) {
        return;
    }
    let owner = |&at: &usize| match candidate.columns[at].by.as_str() {
        "" => headings::owner(&sample[at].heading).unwrap_or_default(),
        known => known.to_owned(),
    };
    let owners: Vec<String> = widest.iter().map(owner).collect();
    for (holds, columns) in KINDS.iter().zip(&by_kind) {
        for (&at, nth_owner) in columns.iter().zip(&owners) {
            let named = headings::owner(&sample[at].heading).filter(|own| owners.contains(own));
            match named {
                Some(own) if columns.len() > 1 => candidate.columns[at].by = own,
                _ if columns.len() == owners.len() => {
                    candidate.columns[at].by.clone_from(nth_owner)
                }
                _ if columns.len() == 1 && holds.is_tag_or_arc() => {
                    candidate.columns[at].by.clear()
                }
                // Giving one column to everyone would report an agreement that nobody reached.
                _ => candidate.leave_out(at, "there is not one such column for each annotator"),
            }
        }
    }
}
