//! Scoring and Viterbi decoding, in buffers that are reused.
//!
//! Each lane adds its numbers in the same order whatever the vector width, so scores are the same
//! on every processor.

use multiversion::multiversion;

use super::features::Encoded;
use super::weights::{Block, LANES, Row, Weights, prefetch};
use crate::corpus::Label;

#[derive(Debug, Clone, Default)]
pub struct Lattice {
    /// For each token and tag, the score of the best path that ends there.
    scores: Vec<Block>,
    /// The tag before it on that path.
    previous: Vec<[u32; LANES]>,
    path: Vec<Label>,
    order: TagOrder,
}

/// What decoding knows in training.
#[derive(Clone, Copy)]
pub(super) struct Gold<'a> {
    pub tags: &'a [Option<Label>],
    /// Each token's row of `margins`. With none, it is the row of the token's gold tag.
    pub margin_rows: Option<&'a [u32]>,
    /// A row holds what is added to each tag's score.
    pub margins: &'a Weights,
    /// The next sentence's features, whose rows are fetched while this one is decoded.
    pub upcoming: &'a [Row],
}

impl Lattice {
    /// The best tags for one sentence. Of equal scores the earlier tag wins.
    pub fn tag(&mut self, weights: &Weights, text: &Encoded, sentence: usize) -> &[Label] {
        self.tag_with(weights, text, sentence, &[])
    }

    /// `added` is empty, or has for each token what is added to the score of each tag.
    pub fn tag_with(
        &mut self,
        weights: &Weights,
        text: &Encoded,
        sentence: usize,
        added: &[f32],
    ) -> &[Label] {
        self.decode(weights, text.sentence(sentence), text.width(), added, None)
    }

    /// With `gold`, a path that ties with the gold one wins: in training a tie is an error.
    pub(super) fn decode(
        &mut self,
        weights: &Weights,
        rows: &[Row],
        width: usize,
        added: &[f32],
        gold: Option<Gold>,
    ) -> &[Label] {
        self.path.clear();
        let (tags, tokens) = (weights.tags(), rows.len() / width);
        if tags == 0 || tokens == 0 {
            return &self.path;
        }
        let blocks = tags.div_ceil(LANES);
        if self.scores.len() < tokens * blocks {
            self.scores.resize(tokens * blocks, Block::default());
            self.previous.resize(tokens * blocks, [0; LANES]);
        }
        self.order.fit(tags);
        // Tagsets that fit one block get a copy of the code with that known.
        let forward = if blocks == 1 { forward::<true> } else { forward::<false> };
        forward(
            weights,
            (rows, width),
            added,
            gold,
            &self.order,
            &mut self.scores,
            &mut self.previous,
        );

        let last = &self.scores[(tokens - 1) * blocks..];
        let mut best = (f32::NEG_INFINITY, 0);
        for tag in self.order.weakest_claim_first(gold, tokens - 1) {
            let score = last[tag / LANES].0[tag % LANES] + weights[(Row::END, tag)];
            if score >= best.0 {
                best = (score, tag);
            }
        }
        let mut tag = best.1;
        self.path.resize(tokens, Label::from_index(0));
        for token in (0..tokens).rev() {
            self.path[token] = Label::from_index(tag);
            tag = self.previous[token * blocks + tag / LANES][tag % LANES] as usize;
        }
        &self.path
    }
}

/// Every tag from the last to the first, twice over, so that the order from any tag on is a slice.
#[derive(Debug, Clone, Default)]
struct TagOrder(Vec<u32>);

impl TagOrder {
    fn fit(&mut self, tags: usize) {
        if self.0.len() != 2 * tags {
            self.0 = (0..tags as u32).rev().cycle().take(2 * tags).collect();
        }
    }

    /// Every tag, such that letting the later of two equal scores win breaks ties as promised.
    #[inline(always)]
    fn weakest_claim_first(&self, gold: Option<Gold>, token: usize) -> impl Iterator<Item = usize> {
        let tags = self.0.len() / 2;
        let first = gold.and_then(|gold| gold.tags[token]).map_or(tags - 1, Label::index);
        self.0[tags - 1 - first..][..tags].iter().map(|&tag| tag as usize)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn forward<const ONE_BLOCK: bool>(
    weights: &Weights,
    features: (&[Row], usize),
    added: &[f32],
    gold: Option<Gold<'_>>,
    order: &TagOrder,
    scores: &mut [Block],
    previous: &mut [[u32; LANES]],
) {
    let (rows, width) = features;
    let (tags, table) = (weights.tags(), weights.blocks());
    let blocks = if ONE_BLOCK { 1 } else { tags.div_ceil(LANES) };
    let at = |row: Row, block: usize| &table[row.index() * blocks + block];
    // Features first, for all tokens: these loads miss the cache, and here none waits for another.
    for (token, features) in rows.chunks_exact(width).enumerate() {
        for block in 0..blocks {
            let margin = gold.and_then(|gold| {
                let of_tag = gold.tags[token]?.index() as u32;
                let row = gold.margin_rows.map_or(of_tag, |rows| rows[token]);
                Some(*gold.margins.block(Row(row), block))
            });
            let mut sum = margin.unwrap_or_default();
            for &feature in features {
                sum.add(at(feature, block));
            }
            scores[token * blocks + block] = sum;
        }
    }
    for (token, of_token) in added.chunks_exact(tags).enumerate() {
        for (tag, score) in of_token.iter().enumerate() {
            scores[token * blocks + tag / LANES].0[tag % LANES] += score;
        }
    }
    for (block, score) in scores[..blocks].iter_mut().enumerate() {
        score.add(at(Row::START, block));
    }
    let (tokens, upcoming) = (rows.len() / width, gold.map_or(&[][..], |gold| gold.upcoming));
    let mut upcoming = upcoming.chunks(upcoming.len().div_ceil(tokens).max(1));
    for token in 1..tokens {
        for row in upcoming.next().unwrap_or_default() {
            prefetch(table.as_ptr().wrapping_add(row.index() * blocks));
        }
        let (before, here) = scores[(token - 1) * blocks..].split_at_mut(blocks);
        for block in 0..blocks {
            let mut best = Block([f32::NEG_INFINITY; LANES]);
            let mut from = [0; LANES];
            for tag in order.weakest_claim_first(gold, token - 1) {
                let so_far = before[if ONE_BLOCK { 0 } else { tag / LANES }].0[tag % LANES];
                let transitions = at(Row::after(tag), block);
                for (lane, from) in from.iter_mut().enumerate() {
                    let score = so_far + transitions.0[lane];
                    let keeps = best.0[lane] > score;
                    *from = if keeps { *from } else { tag as u32 };
                    best.0[lane] = if keeps { best.0[lane] } else { score };
                }
            }
            here[block].add(&best);
            previous[token * blocks + block] = from;
        }
    }
}
