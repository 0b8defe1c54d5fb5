//! One scheme looked at closely: its matrix, its orderings and the tokens behind each cell.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::annotator_pairs::pairs_among;
use super::ordered_alpha::OrderedAlpha;
use super::votes::count_alike;
use super::{Category, CategoryVote, Confusion, Scheme, Votes, pairs};
use crate::control::{Cancelled, Control};
use crate::corpus::{AnnotatorId, Corpus, LayerKind, Scale, TokenId};
use crate::json::{CategoryAgreement, PairAgreement};

/// Clustering is cubic, so only this many of the most frequent categories take part.
const MAX_CLUSTERED: usize = 200;
/// Of an open class such as lemmas, figures show only the categories of the commonest confusions.
const MAX_OPEN_CATEGORIES: usize = 40;

/// More labels than this do not fit on the smallest screen, so those with disagreements go first.
pub const MOST_LABELS_IN_SIGHT: usize = 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ordering {
    /// The labels of the largest confusion, then those of the next, and so on.
    Disagreement,
    /// By frequency if the labels have no order.
    Scale,
    Frequency,
    /// Categories that are confused with each other stand together.
    Clustering,
    Name,
}

/// Some tokens of a breakdown.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Selection {
    /// One annotator said the first category and another the second.
    Cell(Category, Category),
    /// As `Cell`, for these two annotators in this order.
    DirectedCell([AnnotatorId; 2], Category, Category),
    /// Anyone said it.
    Category(Category),
}

#[derive(Debug, Clone, Default)]
pub struct Examples {
    /// Disagreements first, else in corpus order.
    pub tokens: Vec<TokenId>,
    /// Lower-cased, most frequent first. Whole texts have none.
    pub words: Vec<(String, usize)>,
}

#[derive(Debug, Clone)]
pub struct Breakdown {
    pub scheme: Scheme,
    pub title: String,
    pub votes: Votes,
    pub confusion: Confusion,
    pub agreement: CategoryAgreement,
    pub kind: LayerKind,
    pub scale: Option<Scale>,
    /// Merged labels have no place on the scale, so there is none with merges.
    pub ordered_alpha: Option<OrderedAlpha>,
    sizes: Vec<u64>,
    /// The categories that figures and tables list.
    listed: Vec<Category>,
}

impl Breakdown {
    /// Each of `merges` counts as one category.
    pub fn of(
        corpus: &Corpus,
        scheme: Scheme,
        merges: &[Vec<String>],
        control: &Control,
    ) -> Result<Self, Cancelled> {
        // The votes, the matrix and the coefficients.
        control.begin(3);
        control.check()?;
        let votes = Votes::collect(corpus, &scheme).merged(merges);
        control.advance(1);
        control.check()?;
        let (confusion, sizes) =
            rayon::join(|| Confusion::of_votes(&votes), || tokens_by_category(&votes));
        let listed = if scheme.has_open_categories(corpus) {
            most_confused(&confusion)
        } else {
            confusion.categories().collect()
        };
        control.advance(1);
        let agreement = CategoryAgreement::of(corpus, &scheme, &votes, &confusion, control)?;
        control.advance(1);
        let title = scheme.title(corpus).to_owned();
        let layer = &corpus.layers[scheme.layer()];
        let scale = Scale::of(layer);
        let ordered_alpha = match &scale {
            Some(scale) if merges.is_empty() => {
                Some(OrderedAlpha::of(corpus, &votes, scale, control)?)
            }
            _ => None,
        };
        Ok(Self {
            scheme,
            title,
            kind: layer.kind,
            scale,
            ordered_alpha,
            agreement,
            votes,
            confusion,
            sizes,
            listed,
        })
    }

    /// Whether figures and tables leave out categories that are seldom or never confused.
    pub fn lists_only_confused(&self) -> bool {
        self.listed.len() < self.sizes.len()
    }

    /// The tokens to which anyone gave `category`, however many annotators there are.
    pub fn size(&self, category: Category) -> u64 {
        self.sizes[category.index()]
    }

    pub fn has_many_labels(&self) -> bool {
        self.listed.len() > MOST_LABELS_IN_SIGHT
    }

    /// That in which a heatmap opens.
    pub fn usual_ordering(&self) -> Ordering {
        match self.scale {
            Some(_) => Ordering::Scale,
            None if self.has_many_labels() => Ordering::Disagreement,
            None => Ordering::Frequency,
        }
    }

    /// The categories with the most disagreements first.
    pub fn by_disagreements(&self, min_tokens: u64) -> Vec<Category> {
        let disputed = |it: Category| self.confusion.row_sum(it) - self.confusion.cell(it, it);
        let mut shown = self.ordered(Ordering::Frequency, min_tokens);
        shown.sort_by(|&a, &b| disputed(b).total_cmp(&disputed(a)));
        shown
    }

    /// The categories that at least `min_tokens` tokens have.
    pub fn ordered(&self, ordering: Ordering, min_tokens: u64) -> Vec<Category> {
        let confusion = &self.confusion;
        let mut shown: Vec<_> =
            self.listed.iter().copied().filter(|&c| self.size(c) >= min_tokens).collect();
        shown.sort_by_key(|&c| (Reverse(self.size(c)), confusion.name(c)));
        match ordering {
            Ordering::Frequency => {}
            Ordering::Disagreement => {
                let mut ranks = vec![usize::MAX; self.sizes.len()];
                for (rank, (one, other, _)) in confusion.confused().into_iter().enumerate().rev() {
                    (ranks[one.index()], ranks[other.index()]) = (rank, rank);
                }
                shown.sort_by_key(|category| ranks[category.index()]);
            }
            Ordering::Scale => shown.sort_by_key(|&c| self.place_on_scale(c).unwrap_or(usize::MAX)),
            Ordering::Name => shown.sort_by_key(|&c| confusion.name(c)),
            Ordering::Clustering => {
                let rare = shown.split_off(shown.len().min(MAX_CLUSTERED));
                shown = [cluster(confusion, &shown), rare].concat();
            }
        }
        shown
    }

    /// Labels that were merged stand where the first of them does.
    fn place_on_scale(&self, category: Category) -> Option<usize> {
        let (scale, name) = (self.scale.as_ref()?, self.confusion.name(category));
        scale.place(name).or_else(|| scale.place(name.split_once('+')?.0))
    }

    /// The least `min_tokens` that leaves no more than `most` categories.
    pub fn min_tokens_for(&self, most: usize) -> u64 {
        self.ordered(Ordering::Frequency, 0)
            .get(most)
            .map_or(0, |&first_left_out| self.size(first_left_out) + 1)
    }

    /// The categories from best F1 to worst.
    pub fn by_f1(&self, min_tokens: u64) -> Vec<Category> {
        let mut shown = self.ordered(Ordering::Frequency, min_tokens);
        shown.sort_by(|&a, &b| self.confusion.f1(b).total_cmp(&self.confusion.f1(a)));
        shown
    }

    /// Up to `most` annotators who labelled the most tokens, in the order of their ids.
    pub fn busiest_annotators(&self, most: usize) -> Vec<AnnotatorId> {
        let mut tokens = vec![0usize; self.votes.annotator_count()];
        for (annotator, _) in self.votes.iter().flat_map(|(_, said)| said) {
            tokens[annotator.index()] += 1;
        }
        let annotators = (0..tokens.len() as u16).map(AnnotatorId);
        let busiest_first =
            annotators.sorted_by_key(|annotator| Reverse(tokens[annotator.index()]));
        busiest_first.take(most).sorted_unstable().collect()
    }

    /// The pairs among a few annotators, whether or not the agreement lists them.
    pub fn pairs_among(&self, annotators: &[AnnotatorId]) -> Vec<PairAgreement> {
        if !self.agreement.pairs_complete {
            return pairs_among(&self.votes, annotators);
        }
        let is_wanted =
            |pair: &&PairAgreement| pair.annotators.iter().all(|who| annotators.contains(who));
        self.agreement.pairs.iter().filter(is_wanted).cloned().collect()
    }

    /// Tokens by (what the first annotator said, what the second said).
    pub fn directed(&self, annotators: [AnnotatorId; 2]) -> FxHashMap<(Category, Category), u64> {
        let mut counts = FxHashMap::default();
        for cell in self.votes.iter().filter_map(|(_, said)| said_by(said, annotators)) {
            *counts.entry(cell).or_default() += 1;
        }
        counts
    }

    pub fn tokens(&self, selection: Selection) -> Vec<TokenId> {
        let found = (self.votes.iter())
            .filter(|(_, said)| match selection {
                Selection::Cell(a, b) => {
                    let first_a = said.iter().position(|vote| vote.1 == a);
                    let last_b = said.iter().rposition(|vote| vote.1 == b);
                    first_a.zip(last_b).is_some_and(|(one, other)| one != other)
                }
                Selection::DirectedCell(pair, a, b) => said_by(said, pair) == Some((a, b)),
                Selection::Category(wanted) => said.iter().any(|vote| vote.1 == wanted),
            })
            .map(|(token, said)| (said.iter().map(|vote| vote.1).all_equal(), token));
        found.sorted_unstable().map(|(_, token)| token).collect()
    }

    pub fn examples(&self, corpus: &Corpus, selection: Selection) -> Examples {
        let tokens = self.tokens(selection);
        if self.kind.labels_whole_text() {
            return Examples { tokens, words: Vec::new() };
        }
        let mut counts = FxHashMap::<String, usize>::default();
        for &token in &tokens {
            let tokens = corpus.tokens_of_item(token, self.scheme.layer());
            let words = corpus.sentence(token.sentence).words(tokens);
            *counts.entry(words.to_lowercase()).or_default() += 1;
        }
        let words = counts.into_iter().sorted_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        Examples { tokens, words: words.collect() }
    }
}

fn most_confused(confusion: &Confusion) -> Vec<Category> {
    let mut listed = Vec::new();
    for (first, second, _) in confusion.confused() {
        if listed.len() + 2 > MAX_OPEN_CATEGORIES {
            break;
        }
        for category in [first, second] {
            if !listed.contains(&category) {
                listed.push(category);
            }
        }
    }
    listed
}

fn said_by(said: &[CategoryVote], annotators: [AnnotatorId; 2]) -> Option<(Category, Category)> {
    let [first, second] = annotators.map(|who| Some(said.iter().find(|vote| vote.0 == who)?.1));
    first.zip(second)
}

/// Average-linkage clustering on how often two categories are confused; returns the leaves.
fn cluster(confusion: &Confusion, categories: &[Category]) -> Vec<Category> {
    let mut clusters: Vec<Vec<Category>> = categories.iter().map(|&c| vec![c]).collect();
    let links_of = |&a: &Category| categories.iter().map(|&b| confusion.pair_share(a, b)).collect();
    let mut links: Vec<Vec<f64>> = categories.iter().map(links_of).collect();
    loop {
        let live: Vec<_> = (0..clusters.len()).filter(|&at| !clusters[at].is_empty()).collect();
        let mean =
            |(a, b): (usize, usize)| links[a][b] / (clusters[a].len() * clusters[b].len()) as f64;
        let closest = pairs(&live).max_by(|&x, &y| mean(x).total_cmp(&mean(y)));
        let Some((kept, joined)) = closest.filter(|&pair| mean(pair) > 0.0) else {
            return clusters.concat();
        };
        for other in live {
            links[kept][other] += links[joined][other];
            links[other][kept] = links[kept][other];
        }
        let moved = std::mem::take(&mut clusters[joined]);
        clusters[kept].extend(moved);
    }
}

fn tokens_by_category(votes: &Votes) -> Vec<u64> {
    let (mut sizes, mut alike) = (vec![0; votes.categories.len()], Vec::new());
    for (_, said) in votes.iter() {
        count_alike(said.iter().map(|vote| vote.1), &mut alike);
        for (category, _) in &alike {
            sizes[category.index()] += 1;
        }
    }
    sizes
}
