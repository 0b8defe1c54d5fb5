//! Estimates for a layer of spans.

use std::ops::Range;

use itertools::Itertools;

use super::layer_estimates::LayerEstimates;
use crate::adjudication::{Adjudication, Choice, Site};
use crate::control::{Cancelled, Control};
use crate::corpus::{Label, LayerId, Span, TokenRange};
use crate::crowd::spans::{self, Mark, MarkedRun, RunBelief, SpanBallots, Version};
use crate::crowd::{ItemFeatures, Words, hedged};

/// Of two strands that overlap a span about equally, it joins the one with its own label.
const BONUS_FOR_THE_SAME_LABEL: f32 = 0.5;

/// One cluster of overlapping spans.
struct Cluster {
    site: Site,
    /// One for each version of its stretches.
    votes: Vec<Choice>,
    /// Indices into the stretches: one, or where spans nest, one for each strand.
    stretches: Range<usize>,
}

pub struct SpanVotes {
    clusters: Vec<Cluster>,
    /// Where each stretch lies in its sentence.
    ranges: Vec<TokenRange>,
    ballots: SpanBallots,
}

impl SpanVotes {
    pub fn of(state: &Adjudication, layer: LayerId) -> Self {
        let ballots = SpanBallots {
            label_count: state.labels(layer).len(),
            unmarked_tokens_seen: vec![0; state.corpus.annotators.len()],
            ..SpanBallots::default()
        };
        let mut votes = Self { clusters: Vec::new(), ranges: Vec::new(), ballots };
        for (id, sentence) in state.corpus.iter() {
            let (columns, clusters) = (sentence.span_columns(layer), sentence.span_clusters(layer));
            let unmarked = sentence.len()
                - clusters.iter().map(|cluster| cluster.indices().len()).sum::<usize>();
            if columns.clone().next().is_some() {
                votes.ballots.unmarked_tokens += unmarked;
            }
            for (annotator, column) in columns.clone() {
                let skipped: usize = column.gaps.iter().map(|gap| gap.indices().len()).sum();
                votes.ballots.unmarked_tokens_seen[annotator.index()] +=
                    unmarked.saturating_sub(skipped);
            }
            for cluster in clusters {
                let site = Site::on_tokens(id, cluster, layer);
                let versions = columns.clone().filter_map(|(annotator, column)| {
                    Some((annotator.index(), column.version_of(cluster)?))
                });
                votes.add_cluster(site, &versions.collect_vec(), state.persons_decision(site));
            }
        }
        votes
    }

    fn add_cluster(&mut self, site: Site, versions: &[(usize, &[Span])], decision: Option<Choice>) {
        let known = decision.map(|decision| cut_to(site.tokens(), decision.spans()));
        let mut holdings: Vec<Vec<Span>> =
            versions.iter().map(|(_, spans)| spans.to_vec()).collect();
        holdings.extend(known);
        let first_stretch = self.ranges.len();
        for strand in strands(holdings) {
            let all = strand.iter().flatten().map(|span| span.tokens);
            let range = all.reduce(TokenRange::joined_with).unwrap_or(site.tokens());
            let marks =
                |spans: &Vec<Span>| spans.iter().map(|&span| mark_of(span, range)).collect();
            let version = |(&(annotator, _), spans)| Version { annotator, marks: marks(spans) };
            self.ballots.stretches.push(MarkedRun {
                length: range.indices().len(),
                versions: versions.iter().zip(&strand).map(version).collect(),
                known: strand.get(versions.len()).map(marks),
            });
            self.ranges.push(range);
        }
        let votes = versions.iter().map(|(_, spans)| Choice::of_spans(spans.iter().copied()));
        let stretches = first_stretch..self.ranges.len();
        self.clusters.push(Cluster { site, votes: votes.collect(), stretches });
    }

    pub fn suit_the_chain(&self) -> bool {
        spans::suits(&self.ballots)
    }

    pub fn features(&self, state: &Adjudication) -> ItemFeatures {
        let mut features = ItemFeatures::default();
        for clusters in self.clusters.chunk_by(|one, next| one.site.sentence == next.site.sentence)
        {
            let words = Words::new(&state.corpus.sentence(clusters[0].site.sentence).forms);
            for range in clusters.iter().flat_map(|cluster| &self.ranges[cluster.stretches.clone()])
            {
                range.indices().for_each(|token| words.push_token(token, &mut features));
            }
        }
        features
    }

    pub fn estimates(
        &self,
        features: Option<&ItemFeatures>,
        control: &Control,
    ) -> Result<LayerEstimates, Cancelled> {
        let verdicts = spans::fit(&self.ballots, features, control)?;
        let mut estimates = LayerEstimates::default();
        for cluster in &self.clusters {
            let (best, mut others) = self.answers(cluster, &verdicts);
            estimates.push_with_best(cluster.site, best, &mut others);
        }
        Ok(estimates)
    }

    /// The model's own set of spans, and the annotators' other versions.
    fn answers(
        &self,
        cluster: &Cluster,
        verdicts: &[RunBelief],
    ) -> ((Choice, f32), Vec<(Choice, f32)>) {
        let answer = |choice: Choice, probability: f32| {
            let vote_count = cluster.votes.iter().filter(|&vote| *vote == choice).count();
            (choice, hedged(probability, vote_count as f32 / cluster.votes.len() as f32))
        };
        let (mut spans, mut probability) = (Vec::new(), 1.0);
        for index in cluster.stretches.clone() {
            let (verdict, stretch) = (&verdicts[index], &self.ballots.stretches[index]);
            // Strands know nothing of one another, so new edges in one could cross another's span.
            let marks = if cluster.stretches.len() > 1 {
                verdict.best_drawn_marks(stretch)
            } else {
                verdict.best_marks(stretch)
            };
            probability *= verdict.probability(&marks);
            spans.extend(marks.into_iter().map(|mark| span_of(mark, self.ranges[index])));
        }
        let best = Choice::of_spans(spans);
        let mut others = Vec::new();
        for (version, vote) in cluster.votes.iter().enumerate() {
            if *vote != best && !cluster.votes[..version].contains(vote) {
                let marks = |index: usize| &self.ballots.stretches[index].versions[version].marks;
                let of_stretches =
                    cluster.stretches.clone().map(|at| verdicts[at].probability(marks(at)));
                others.push(answer(vote.clone(), of_stretches.product()));
            }
        }
        (answer(best, probability), others)
    }
}

fn mark_of(span: Span, stretch: TokenRange) -> Mark {
    let (start, end) = (span.tokens.start - stretch.start, span.tokens.end - stretch.start);
    Mark { start: start.into(), end: end.into(), label: span.label.index() }
}

fn span_of(mark: Mark, stretch: TokenRange) -> Span {
    let tokens = TokenRange::new(stretch.first() + mark.start..stretch.first() + mark.end);
    Span { tokens, label: Label::from_index(mark.label) }
}

fn shared_tokens(one: TokenRange, other: TokenRange) -> TokenRange {
    TokenRange { start: one.start.max(other.start), end: one.end.min(other.end) }
}

/// A decision may reach beyond its cluster.
fn cut_to(cluster: TokenRange, spans: &[Span]) -> Vec<Span> {
    let inside = spans.iter().filter(|span| span.tokens.overlaps(cluster));
    let cut = inside.map(|&span| Span { tokens: shared_tokens(span.tokens, cluster), ..span });
    cut.sorted_unstable().collect()
}

/// `holdings` has each person's spans in a cluster, in order. Where nobody's overlap, they are one
/// strand. Else each strand is one span as each person has it, so that nested spans are decided apart.
fn strands(holdings: Vec<Vec<Span>>) -> Vec<Vec<Vec<Span>>> {
    let overlap =
        |spans: &Vec<Span>| spans.windows(2).any(|pair| pair[0].tokens.overlaps(pair[1].tokens));
    if !holdings.iter().any(overlap) {
        return vec![holdings];
    }
    let holders_of = |span: Span| -> Vec<usize> {
        (0..holdings.len()).filter(|&holder| holdings[holder].contains(&span)).collect()
    };
    let mut distinct = holdings.concat().into_iter().sorted_unstable().dedup().collect_vec();
    distinct.sort_by_cached_key(|&span| std::cmp::Reverse(holders_of(span).len()));

    // Each strand is known by its first span, which the most people have.
    let mut strands: Vec<(Span, Vec<Vec<Span>>)> = Vec::new();
    for span in distinct {
        let holders = holders_of(span);
        let has_room = |&index: &usize| {
            let (first, held) = &strands[index];
            first.tokens.overlaps(span.tokens)
                && holders.iter().all(|&holder| held[holder].is_empty())
        };
        let fit = |index: usize| likeness(strands[index].0, span);
        let nearest = (0..strands.len())
            .filter(has_room)
            .max_by(|&one, &other| fit(one).total_cmp(&fit(other)));
        let index = nearest.unwrap_or_else(|| {
            strands.push((span, vec![Vec::new(); holdings.len()]));
            strands.len() - 1
        });
        holders.into_iter().for_each(|holder| strands[index].1[holder].push(span));
    }
    strands.into_iter().map(|(_, held)| held).collect()
}

fn likeness(one: Span, other: Span) -> f32 {
    let shared = shared_tokens(one.tokens, other.tokens).indices().len() as f32;
    let bonus = if one.label == other.label { BONUS_FOR_THE_SAME_LABEL } else { 0.0 };
    shared / one.tokens.joined_with(other.tokens).indices().len() as f32 + bonus
}
