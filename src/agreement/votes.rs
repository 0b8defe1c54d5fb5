//! Reduces each annotator's choice for a token to a category: the one path that all layers share.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::factorization::{ArcFacts, ROOT_POS, Side, category_name};
use super::scheme::Scheme;
use crate::corpus::features::FeatureBundle;
use crate::corpus::{Annotation, AnnotatorId, Corpus, LayerId, Sentence, TokenId};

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
    pub fn collect(corpus: &Corpus, scheme: &Scheme) -> Self {
        match *scheme {
            Scheme::Labels(layer) => Self::collect_by(
                corpus,
                |_, own, token| own.labels.label(token, layer),
                |label| corpus.labels(layer).name(label).to_owned(),
            ),
            Scheme::Feature(layer, ref name) => {
                let bundles = corpus.labels(layer).names().iter();
                let values: Vec<_> =
                    bundles.map(|it| FeatureBundle::parse(it).value(name)).collect();
                Self::collect_by(
                    corpus,
                    |_, own, token| {
                        Some(values[own.labels.label(token, layer)?.index()].in_words())
                    },
                    str::to_owned,
                )
            }
            Scheme::Arcs(factorization) => {
                let pos_layer = corpus.tag_layer().unwrap_or(LayerId::TAG);
                Self::collect_by(
                    corpus,
                    |sentence, own, token| {
                        factorization.parts(arc_facts(corpus, pos_layer, sentence, own, token)?)
                    },
                    |(label, side)| category_name(label, side),
                )
            }
        }
    }

    /// `value_of` gives what an annotator said of a token, and `name_of` names it as a category.
    fn collect_by<Value: Copy + Eq + Hash>(
        corpus: &Corpus,
        value_of: impl Fn(&Sentence, &Annotation, usize) -> Option<Value>,
        name_of: impl Fn(Value) -> String,
    ) -> Self {
        let mut all = Self::default();
        let mut known = FxHashMap::default();
        let mut said = Vec::new();
        for (id, sentence) in corpus.iter() {
            for token in 0..sentence.len() {
                said.clear();
                for own in &sentence.annotations {
                    said.extend(value_of(sentence, own, token).map(|value| (own.annotator, value)));
                }
                if said.len() < 2 {
                    continue;
                }
                for &(annotator, value) in &said {
                    let category = *known.entry(value).or_insert_with(|| {
                        all.categories.push(name_of(value));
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
    annotation.labels.head(token).is_some_and(|head| {
        head.token().is_none_or(|head| {
            sentence.tokenisations.iter().all(|version| !version.has(token) || version.has(head))
        })
    })
}

fn arc_facts<'a>(
    corpus: &'a Corpus,
    pos_layer: LayerId,
    sentence: &Sentence,
    annotation: &Annotation,
    token: usize,
) -> Option<ArcFacts<'a>> {
    if !has_comparable_arc(sentence, annotation, token) {
        return None;
    }
    let head = annotation.labels.head(token)?.token();
    let relation = annotation.labels.label(token, LayerId::ARC);
    // One part of speech a word, the first given, so that a dispute about tags is not counted
    // again as one about attachment.
    let pos = |at: usize| {
        let tag = sentence.first_label(at, pos_layer)?;
        Some(corpus.labels(pos_layer).name(tag))
    };
    Some(ArcFacts {
        relation: relation.map(|relation| corpus.labels(LayerId::ARC).name(relation)),
        child_pos: pos(token),
        head_pos: head.map_or(Some(ROOT_POS), pos),
        side: if head.is_some_and(|head| head > token) { Side::Right } else { Side::Left },
    })
}
