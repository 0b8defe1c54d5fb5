//! Reduces each annotator's choice for a token to a category: the one path that tags and trees share.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::factorization::category_name;
use super::{ArcFacts, Factorization, ROOT_POS, Side};
use crate::corpus::{Annotation, AnnotatorId, Corpus, Layer, Sentence, TokenId};

/// What is compared between annotators.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scheme {
    /// [`Layer::Tag`] or [`Layer::FineTag`].
    Tags(Layer),
    Arcs(Factorization),
}

impl Scheme {
    /// Every scheme that the corpus has labels for, the one to show first at the front.
    pub fn all_in(corpus: &Corpus) -> Vec<Self> {
        let arcs = Factorization::ALL.into_iter().filter(|factorization| match factorization {
            Factorization::Label | Factorization::LabelD => {
                !corpus.vocabulary[Layer::Arc].is_empty()
            }
            _ => corpus.tag_layer().is_some(),
        });
        let arcs = corpus.has_trees().then_some(arcs).into_iter().flatten().map(Self::Arcs);
        let tags = [Layer::Tag, Layer::FineTag].into_iter();
        arcs.chain(tags.filter(|&l| !corpus.vocabulary[l].is_empty()).map(Self::Tags)).collect()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tags(layer) => layer.name(),
            Self::Arcs(factorization) => factorization.name(),
        }
    }

    pub fn layer(self) -> Layer {
        match self {
            Self::Tags(layer) => layer,
            Self::Arcs(_) => Layer::Arc,
        }
    }
}

/// A row and column of a confusion matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Category(pub u32);

impl Category {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One annotator's category for a token.
pub type Vote = (AnnotatorId, Category);

/// Every token that two or more annotators labelled, with their categories, in corpus order.
#[derive(Debug, Clone, Default)]
pub struct Votes {
    pub categories: Vec<String>,
    tokens: Vec<TokenId>,
    ends: Vec<u32>,
    votes: Vec<Vote>,
}

impl Votes {
    pub fn collect(corpus: &Corpus, scheme: Scheme) -> Self {
        let mut all = Self::default();
        let mut known = FxHashMap::default();
        let mut said = Vec::new();
        let pos_layer = corpus.tag_layer().unwrap_or(Layer::Tag);
        for (id, sentence) in corpus.iter() {
            for token in 0..sentence.len() {
                said.clear();
                said.extend(sentence.annotations.iter().filter_map(|annotation| {
                    let parts = match scheme {
                        Scheme::Tags(layer) => {
                            (corpus.vocabulary[layer].name(annotation.labels[token][layer]?), None)
                        }
                        Scheme::Arcs(factorization) => factorization
                            .parts(arc_facts(corpus, pos_layer, sentence, annotation, token)?)?,
                    };
                    Some((annotation.annotator, parts))
                }));
                if said.len() < 2 {
                    continue;
                }
                for &(annotator, parts) in &said {
                    let category = *known.entry(parts).or_insert_with(|| {
                        all.categories.push(category_name(parts.0, parts.1));
                        Category(all.categories.len() as u32 - 1)
                    });
                    all.votes.push((annotator, category));
                }
                all.tokens.push(TokenId::new(id, token));
                all.ends.push(all.votes.len() as u32);
            }
        }
        all
    }

    pub fn iter(&self) -> impl Iterator<Item = (TokenId, &[Vote])> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let spans = starts.zip(&self.ends).map(|(&start, &end)| start as usize..end as usize);
        self.tokens.iter().zip(spans).map(|(&token, span)| (token, &self.votes[span]))
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// As if each list of categories had been one, named by joining them with `+`.
    pub fn merged(mut self, merges: &[Vec<String>]) -> Self {
        let mut known = FxHashMap::default();
        let renumbered: Vec<Category> = (std::mem::take(&mut self.categories).iter())
            .map(|name| {
                let group = merges.iter().find(|group| group.contains(name));
                let name = group.map_or_else(|| name.clone(), |group| group.join("+"));
                *known.entry(name.clone()).or_insert_with(|| {
                    self.categories.push(name);
                    Category(self.categories.len() as u32 - 1)
                })
            })
            .collect();
        for (_, category) in &mut self.votes {
            *category = renumbered[category.index()];
        }
        self
    }
}

/// Each unordered pair of a token's votes, the earlier annotator first.
pub fn pairs<T: Copy>(votes: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..votes.len()).flat_map(move |i| votes[i + 1..].iter().map(move |&later| (votes[i], later)))
}

/// Whether the token has a head that others could have chosen too: a head that exists in only one
/// tokenisation is no disagreement about syntax.
pub fn has_comparable_arc(sentence: &Sentence, annotation: &Annotation, token: usize) -> bool {
    annotation.labels[token].head.is_some_and(|head| {
        head.token().is_none_or(|head| {
            sentence.tokenisations.iter().all(|version| !version.has(token) || version.has(head))
        })
    })
}

fn arc_facts<'a>(
    corpus: &'a Corpus,
    pos_layer: Layer,
    sentence: &Sentence,
    annotation: &Annotation,
    token: usize,
) -> Option<ArcFacts<'a>> {
    let labels = annotation.labels[token];
    let head = labels.head.filter(|_| has_comparable_arc(sentence, annotation, token))?.token();
    // One part of speech a word, the first given, so that a dispute about tags is not counted
    // again as one about attachment.
    let pos = |at: usize| {
        let tag = sentence.first_label(at, pos_layer)?;
        Some(corpus.vocabulary[pos_layer].name(tag))
    };
    Some(ArcFacts {
        relation: labels.relation.map(|relation| corpus.vocabulary[Layer::Arc].name(relation)),
        child_pos: pos(token),
        head_pos: head.map_or(Some(ROOT_POS), pos),
        side: if head.is_some_and(|head| head > token) { Side::Right } else { Side::Left },
    })
}
