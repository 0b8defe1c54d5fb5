//! The tagsets that come with the program, and when one fits a layer.

use std::sync::LazyLock;

use super::tagset::Tagset;
use crate::corpus::{Layer, LayerKind};

pub const BUILT_IN_NAMES: [&str; 3] = ["universal-12", "ud-pos", "ud-relations"];
const TEXTS: [(LayerKind, &str); 3] = [
    (LayerKind::Tag, include_str!("../../../assets/tagsets/universal-12.tsv")),
    (LayerKind::Tag, include_str!("../../../assets/tagsets/ud-pos.tsv")),
    (LayerKind::Arc, include_str!("../../../assets/tagsets/ud-relations.tsv")),
];
/// A few slips must not hide the tagset that would show them up.
const LEAST_SHARE_COVERED: f64 = 0.8;
/// Any scheme may have a NOUN and a VERB.
const FEWEST_LABELS_COVERED: usize = 3;
/// No layer with more labels can fit, and this is asked in every frame.
const MOST_LABELS: usize = 400;

static TAGSETS: LazyLock<[Tagset; 3]> = LazyLock::new(|| {
    std::array::from_fn(|at| {
        let entries = TEXTS[at].1.lines().filter_map(|line| line.split_once('\t'));
        let entries = entries.map(|(label, text)| (label.to_owned(), text.to_owned()));
        Tagset::new(BUILT_IN_NAMES[at], entries)
    })
});

pub fn built_in(name: &str) -> Option<&'static Tagset> {
    TAGSETS.iter().find(|tagset| tagset.name == name)
}

/// The one that covers most of the layer's labels, if it covers nearly all. A tie goes to UD.
pub fn fitting(layer: &Layer) -> Option<&'static Tagset> {
    let labels = layer.labels.names();
    if labels.len() > MOST_LABELS {
        return None;
    }
    let of_its_kind = TAGSETS.iter().zip(TEXTS).filter(|(_, (kind, _))| *kind == layer.kind);
    let coverages = of_its_kind.map(|(tagset, _)| {
        (labels.iter().filter(|label| tagset.describe(layer.kind, label).is_some()).count(), tagset)
    });
    let (covered, best) = coverages.max_by_key(|&(covered, _)| covered)?;
    let fits = covered >= FEWEST_LABELS_COVERED
        && covered as f64 / labels.len() as f64 >= LEAST_SHARE_COVERED;
    if fits { Some(best) } else { None }
}
