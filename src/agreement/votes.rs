//! Reduces each annotator's choice for a token to a category: the one path that all layers share.

use std::hash::Hash;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::factorization::{ArcFacts, ROOT_POS, Side, category_name};
use super::scheme::Scheme;
use crate::corpus::features::FeatureBundle;
use crate::corpus::{
    Annotation, AnnotatorId, Corpus, Label, LayerId, Sentence, SentenceId, TokenId, combination,
};

/// A row and column of a confusion matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Category(pub u32);

impl Category {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One annotator's category for a token.
pub type CategoryVote = (AnnotatorId, Category);

/// Every token that two or more annotators labelled, with their categories, in corpus order.
#[derive(Debug, Clone, Default)]
pub struct Votes {
    pub categories: Vec<String>,
    annotator_count: usize,
    tokens: Vec<TokenId>,
    ends: Vec<u32>,
    votes: Vec<CategoryVote>,
}

impl Votes {
    pub fn collect(corpus: &Corpus, scheme: &Scheme) -> Self {
        match *scheme {
            Scheme::Labels(layer) if corpus.layers[layer].attribute_of.is_some() => {
                Self::of_attribute(corpus, layer)
            }
            Scheme::Labels(layer) => Self::collect_by(
                corpus,
                |_, own, token| own.labels.label(token, layer),
                |label| corpus.layers[layer].label_in_words(label),
            ),
            Scheme::YesOrNo(layer, ref wanted) => {
                let combinations = corpus.labels(layer).names().iter();
                let has_it: Vec<bool> =
                    combinations.map(|it| combination::labels_in(it).contains(wanted)).collect();
                Self::collect_by(
                    corpus,
                    |_, own, token| Some(has_it[own.labels.label(token, layer)?.index()]),
                    |has_it| if has_it { wanted.clone() } else { combination::absence_of(wanted) },
                )
            }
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
                let parts_of_speech = parts_of_speech(corpus);
                let tag_names = corpus.labels(corpus.tag_layer().unwrap_or(LayerId::TAG));
                Self::collect_by(
                    corpus,
                    |id, own, token| {
                        let (sentence, tags) = (corpus.sentence(id), &parts_of_speech[id.index()]);
                        let tag_of = |token: usize| Some(tag_names.name(tags[token]?));
                        factorization.parts(arc_facts(corpus, sentence, tag_of, own, token)?)
                    },
                    |(label, side)| category_name(label, side),
                )
            }
        }
    }

    /// An item is a span that two or more annotators drew on the same tokens.
    fn of_attribute(corpus: &Corpus, layer: LayerId) -> Self {
        let mut all = Self { annotator_count: corpus.annotators.len(), ..Self::default() };
        let mut known = FxHashMap::default();
        for (id, sentence) in corpus.iter() {
            for span in sentence.span_extents(layer) {
                let columns = sentence.span_columns(layer);
                let said = columns.filter_map(|(who, column)| Some((who, column.label_on(span)?)));
                if said.clone().nth(1).is_none() {
                    continue;
                }
                for (annotator, label) in said {
                    let category = *known.entry(label).or_insert_with(|| {
                        all.categories.push(corpus.labels(layer).name(label).to_owned());
                        Category(all.categories.len() as u32 - 1)
                    });
                    all.votes.push((annotator, category));
                }
                all.tokens.push(TokenId::new(id, sentence.token_for_span(layer, span)));
                all.ends.push(all.votes.len() as u32);
            }
        }
        all
    }

    /// `value_of` gives what an annotator said of a token, and `name_of` names it as a category.
    fn collect_by<Value: Copy + Eq + Hash>(
        corpus: &Corpus,
        value_of: impl Fn(SentenceId, &Annotation, usize) -> Option<Value>,
        name_of: impl Fn(Value) -> String,
    ) -> Self {
        let mut all = Self { annotator_count: corpus.annotators.len(), ..Self::default() };
        let labels = corpus.sentences.iter().map(|it| it.rows_in_use() * it.annotations.len());
        all.votes.reserve(labels.sum());
        all.tokens.reserve(corpus.sentences.iter().map(Sentence::rows_in_use).sum());
        all.ends.reserve(all.tokens.capacity());
        let mut known = FxHashMap::default();
        let mut said = Vec::new();
        for (id, sentence) in corpus.iter() {
            for token in 0..sentence.rows_in_use() {
                said.clear();
                for own in &sentence.annotations {
                    said.extend(value_of(id, own, token).map(|value| (own.annotator, value)));
                }
                if said.len() < 2 {
                    continue;
                }
                let mut last = None;
                for &(annotator, value) in &said {
                    // Annotators mostly agree, which spares the look-up.
                    let category = match last {
                        Some((last_value, category)) if last_value == value => category,
                        _ => *known.entry(value).or_insert_with(|| {
                            all.categories.push(name_of(value));
                            Category(all.categories.len() as u32 - 1)
                        }),
                    };
                    last = Some((value, category));
                    all.votes.push((annotator, category));
                }
                all.tokens.push(TokenId::new(id, token));
                all.ends.push(all.votes.len() as u32);
            }
        }
        all
    }

    pub fn annotator_count(&self) -> usize {
        self.annotator_count
    }

    pub fn of_nth_token(&self, nth: usize) -> &[CategoryVote] {
        let start = if nth == 0 { 0 } else { self.ends[nth - 1] };
        &self.votes[start as usize..self.ends[nth] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (TokenId, &[CategoryVote])> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let spans = starts.zip(&self.ends).map(|(&start, &end)| start as usize..end as usize);
        self.tokens.iter().zip(spans).map(|(&token, span)| (token, &self.votes[span]))
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// As if each list of categories had been one, named by joining them with `+`.
    pub fn merged(mut self, merges: &[Vec<String>]) -> Self {
        if merges.is_empty() {
            return self;
        }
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

/// How many unordered pairs so many things make.
pub fn pair_count(things: usize) -> usize {
    things * things.saturating_sub(1) / 2
}

/// Fills `alike` with each value and how often it occurs. The pairs of a token's votes are counted
/// from these, since a crowd has many votes but few values.
pub fn count_alike<T: PartialEq>(values: impl Iterator<Item = T>, alike: &mut Vec<(T, usize)>) {
    alike.clear();
    for value in values {
        match alike.iter_mut().find(|(known, _)| *known == value) {
            Some((_, count)) => *count += 1,
            None => alike.push((value, 1)),
        }
    }
}

/// Of what [`count_alike`] has counted.
pub fn agreeing_pairs<T>(alike: &[(T, usize)]) -> usize {
    alike.iter().map(|&(_, count)| pair_count(count)).sum()
}

/// Whether the token has a head that others could have chosen too: a head that some annotator
/// lacks, or has in another sentence, is no disagreement about syntax.
pub fn has_comparable_arc(sentence: &Sentence, annotation: &Annotation, token: usize) -> bool {
    annotation.labels.head(token).is_some_and(|head| {
        head.token().is_none_or(|head| {
            let mut versions = sentence.offered_versions();
            versions.all(|version| !version.has(token) || version.allows_arc(token, head))
        })
    })
}

/// One part of speech for each word of each sentence, so that a dispute about tags is not counted
/// again as one about attachment. It is from the annotator whose name sorts first, and not from the
/// first file.
fn parts_of_speech(corpus: &Corpus) -> Vec<Vec<Option<Label>>> {
    let layer = corpus.tag_layer().unwrap_or(LayerId::TAG);

    let of_sentence = |sentence: &Sentence| {
        let by_name = annotations_by_name(corpus, sentence);
        let first_tag = |token| by_name.iter().find_map(|own| own.labels.label(token, layer));
        (0..sentence.len()).map(first_tag).collect()
    };
    corpus.sentences.par_iter().map(of_sentence).collect()
}

/// In an order that does not depend on that of the files.
pub fn annotations_by_name<'a>(corpus: &Corpus, sentence: &'a Sentence) -> Vec<&'a Annotation> {
    sentence.annotations.iter().sorted_by_key(|own| corpus.annotator(own.annotator)).collect()
}

fn arc_facts<'a>(
    corpus: &'a Corpus,
    sentence: &Sentence,
    part_of_speech: impl Fn(usize) -> Option<&'a str>,
    annotation: &Annotation,
    token: usize,
) -> Option<ArcFacts<'a>> {
    if !has_comparable_arc(sentence, annotation, token) {
        return None;
    }
    let head = annotation.labels.head(token)?.token();
    let relation = annotation.labels.label(token, LayerId::ARC);
    Some(ArcFacts {
        relation: relation.map(|relation| corpus.labels(LayerId::ARC).name(relation)),
        child_pos: part_of_speech(token),
        head_pos: head.map_or(Some(ROOT_POS), &part_of_speech),
        side: if head.is_some_and(|head| head > token) { Side::Right } else { Side::Left },
    })
}
