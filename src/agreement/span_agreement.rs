//! Agreement on a layer of spans, pooled over the pairs of annotators on the texts that both saw.

use std::collections::BTreeMap;

use super::bootstrap::{ResamplingOrder, SlotCounts, SlotSums, Tally};
use super::span_matches::{Counterpart, counterparts, overlapping_with_same_label};
use super::votes::pair_count;
use crate::control::{Cancelled, Control};
use crate::corpus::{AnnotatorId, Corpus, Label, LayerId, Sentence, SentenceId, Span, TokenRange};
use crate::json::{PerSpanScore, SpanAgreement};

/// A table of all pairs is made only for a team, since nobody could read a crowd's.
const MOST_ANNOTATORS_PAIRED: usize = 30;

impl<T> From<[T; 3]> for PerSpanScore<T> {
    fn from([span_f1, boundary_f1, overlap_f1]: [T; 3]) -> Self {
        Self { span_f1, boundary_f1, overlap_f1 }
    }
}

/// The spans with one label and one counterpart.
#[derive(Debug, Clone, Default)]
pub struct SpanCell {
    pub spans: u64,
    /// In reading order.
    pub clusters: Vec<(SentenceId, TokenRange)>,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct SpanPair {
    pub spans: u64,
    pub matched: u64,
}

#[derive(Debug, Clone)]
pub struct SpanBreakdown {
    pub layer: LayerId,
    pub agreement: SpanAgreement,
    pub cells: BTreeMap<(Label, Counterpart), SpanCell>,
    /// The smaller id first. Empty beyond [`MOST_ANNOTATORS_PAIRED`].
    pub pairs: BTreeMap<[AnnotatorId; 2], SpanPair>,
}

const SPANS: usize = 0;
const MATCHED: usize = 1;
const SAME_BOUNDARY: usize = 2;
const OVERLAPPING: usize = 3;

fn scores(sums: &SlotSums) -> [Option<f64>; 3] {
    [MATCHED, SAME_BOUNDARY, OVERLAPPING].map(|part| sums.ratio(part, SPANS))
}

impl SpanBreakdown {
    pub fn of(corpus: &Corpus, layer: LayerId, control: &Control) -> Result<Self, Cancelled> {
        let compared = corpus.iter().filter(|(_, it)| it.span_columns(layer).nth(1).is_some());
        let compared: Vec<SentenceId> = compared.map(|(id, _)| id).collect();
        let mut counter = Counter {
            lists_pairs: !corpus.has_unnamed_raters
                && corpus.annotators.len() <= MOST_ANNOTATORS_PAIRED,
            ..Counter::default()
        };
        let items = compared.iter().map(|&id| (id, id));
        let tally = Tally::of(items, &ResamplingOrder::of(corpus), control, |id, counts| {
            for cluster in corpus.sentence(id).span_clusters(layer) {
                counter.count_cluster(
                    (id, cluster),
                    &versions(corpus.sentence(id), layer, cluster),
                    counts,
                );
            }
        })?;
        let Counter { mut cells, pairs, disagreements, .. } = counter;
        cells.values_mut().for_each(|cell| cell.clusters.sort_unstable());
        let spans_where = |is_wanted: &dyn Fn(Label, Counterpart) -> bool| -> u64 {
            cells
                .iter()
                .filter(|&(&(own, theirs), _)| is_wanted(own, theirs))
                .map(|(_, cell)| cell.spans)
                .sum()
        };
        let mut f1 = BTreeMap::new();
        for label in (0..corpus.labels(layer).len()).map(Label::from_index) {
            if let spans @ 1.. = spans_with(&cells, label) {
                let matched =
                    cells.get(&(label, Counterpart::Label(label))).map_or(0, |cell| cell.spans);
                f1.insert(
                    corpus.labels(layer).name(label).to_owned(),
                    matched as f64 / spans as f64,
                );
            }
        }
        let agreement = SpanAgreement {
            items: compared.len(),
            spans: spans_where(&|_, _| true),
            disagreements,
            scores: scores(&tally.totals()).into(),
            intervals: tally.intervals(control, scores)?.into(),
            matched: spans_where(&|own, theirs| theirs == Counterpart::Label(own)),
            other_label: spans_where(
                &|own, theirs| matches!(theirs, Counterpart::Label(it) if it != own),
            ),
            other_boundary: spans_where(&|_, theirs| theirs == Counterpart::OtherBoundary),
            missed: spans_where(&|_, theirs| theirs == Counterpart::NoSpan),
            f1,
        };
        Ok(Self { layer, agreement, cells, pairs })
    }

    pub fn spans_with(&self, label: Label) -> u64 {
        spans_with(&self.cells, label)
    }

    /// The cell of a heatmap, in which a row such as "no span" mirrors its column.
    pub fn cell(&self, row: Counterpart, column: Counterpart) -> Option<&SpanCell> {
        match (row, column) {
            (Counterpart::Label(own), theirs) | (theirs, Counterpart::Label(own)) => {
                self.cells.get(&(own, theirs))
            }
            _ => None,
        }
    }

    /// The clusters behind a selection, those with a disagreement first.
    pub fn examples(&self, selection: SpanSelection) -> Vec<(SentenceId, TokenRange)> {
        let (mut disputed, mut agreed) = (Vec::new(), Vec::new());
        for (&(own, theirs), cell) in &self.cells {
            let is_match = theirs == Counterpart::Label(own);
            let is_selected = match selection {
                SpanSelection::Cell(row, column) => {
                    [(row, column), (column, row)].contains(&(Counterpart::Label(own), theirs))
                }
                SpanSelection::Label(label) => own == label,
                SpanSelection::OtherLabel => matches!(theirs, Counterpart::Label(_)) && !is_match,
                SpanSelection::Counterpart(wanted) => theirs == wanted,
            };
            if is_selected {
                if is_match { &mut agreed } else { &mut disputed }.extend(&cell.clusters);
            }
        }
        for clusters in [&mut disputed, &mut agreed] {
            clusters.sort_unstable();
            clusters.dedup();
        }
        agreed.retain(|cluster| disputed.binary_search(cluster).is_err());
        [disputed, agreed].concat()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SpanSelection {
    Cell(Counterpart, Counterpart),
    /// Every span with this label.
    Label(Label),
    /// Every span for which another annotator has the same words and another label.
    OtherLabel,
    Counterpart(Counterpart),
}

fn spans_with(cells: &BTreeMap<(Label, Counterpart), SpanCell>, label: Label) -> u64 {
    let row = (label, Counterpart::Label(Label::from_index(0)))..=(label, Counterpart::NoSpan);
    cells.range(row).map(|(_, cell)| cell.spans).sum()
}

/// One way of marking a cluster. A crowd has many annotators but few of these.
struct Version<'a> {
    spans: &'a [Span],
    annotators: Vec<AnnotatorId>,
}

fn versions(sentence: &Sentence, layer: LayerId, cluster: TokenRange) -> Vec<Version<'_>> {
    let mut versions: Vec<Version> = Vec::new();
    for (annotator, column) in sentence.span_columns(layer) {
        let Some(spans) = column.version_of(cluster) else { continue };
        match versions.iter_mut().find(|version| version.spans == spans) {
            Some(version) => version.annotators.push(annotator),
            None => versions.push(Version { spans, annotators: vec![annotator] }),
        }
    }
    versions
}

#[derive(Default)]
struct Counter {
    lists_pairs: bool,
    cells: BTreeMap<(Label, Counterpart), SpanCell>,
    pairs: BTreeMap<[AnnotatorId; 2], SpanPair>,
    disagreements: usize,
}

impl Counter {
    fn count_cluster(
        &mut self,
        place: (SentenceId, TokenRange),
        versions: &[Version],
        counts: &mut SlotCounts,
    ) {
        self.disagreements += usize::from(versions.len() > 1);
        for (at, one) in versions.iter().enumerate() {
            self.count_pairs(place, [one, one], pair_count(one.annotators.len()), counts);
            for other in &versions[at + 1..] {
                self.count_pairs(
                    place,
                    [one, other],
                    one.annotators.len() * other.annotators.len(),
                    counts,
                );
            }
        }
    }

    /// `pairs` is how many pairs of annotators have these two versions.
    fn count_pairs(
        &mut self,
        place: (SentenceId, TokenRange),
        [one, other]: [&Version; 2],
        pairs: usize,
        counts: &mut SlotCounts,
    ) {
        if pairs == 0 {
            return;
        }
        let (mut own, mut same_boundary) = (SpanPair::default(), 0);
        for (span, counterpart) in counterparts(one.spans, other.spans) {
            own.spans += 1;
            own.matched += u64::from(counterpart == Counterpart::Label(span.label));
            same_boundary += u64::from(matches!(counterpart, Counterpart::Label(_)));
            let cell = self.cells.entry((span.label, counterpart)).or_default();
            cell.spans += pairs as u64;
            if cell.clusters.last() != Some(&place) {
                cell.clusters.push(place);
            }
        }
        let overlapping = overlapping_with_same_label(one.spans, other.spans) as u64;
        for (slot, spans) in [
            (SPANS, own.spans),
            (MATCHED, own.matched),
            (SAME_BOUNDARY, same_boundary),
            (OVERLAPPING, overlapping),
        ] {
            counts.add(slot, (spans * pairs as u64) as f64);
        }
        if !self.lists_pairs {
            return;
        }
        for &first in &one.annotators {
            for &second in &other.annotators {
                if first < second || !std::ptr::eq(one, other) {
                    let pair =
                        self.pairs.entry([first.min(second), first.max(second)]).or_default();
                    pair.spans += own.spans;
                    pair.matched += own.matched;
                }
            }
        }
    }
}
