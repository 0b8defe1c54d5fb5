//! A search through a whole corpus, and what it finds.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::field::Value;
use super::lexer::written;
use super::matching::Matcher;
use super::parser::{parse, parse_place};
use super::request::{Clause, Place, Request};
use super::version::{ROOT, Version, Word};
use crate::adjudication::guideline::Searched;
use crate::adjudication::result::main_token_layer;
use crate::adjudication::{Adjudication, Site};
use crate::control::Control;
use crate::corpus::{AnnotatorId, Corpus, LayerId, Layers, SentenceId};
use crate::words::listed;

/// A request with loose nodes would otherwise fill the memory.
const MOST_HITS: usize = 5_000_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Search {
    pub request: String,
    pub searched: Searched,
}

/// In reading order.
pub struct Hits {
    pub search: Search,
    /// As it was when they were found.
    pub state: Adjudication,
    pub(super) request: Request,
    /// The annotator who is searched, and a corpus that has them.
    annotator: Option<(Arc<Corpus>, AnnotatorId)>,
    /// The one on which a hit is shown.
    shown_layer: LayerId,
    sentences: Vec<SentenceId>,
    /// For each hit, one for each node.
    words: Vec<Word>,
}

pub struct HitGroup {
    pub value: String,
    pub count: usize,
    /// Added to the request, this leaves the group's hits.
    pub filter: Option<String>,
}

impl Search {
    pub fn run(&self, state: &Adjudication, control: &Control) -> Result<Hits> {
        let annotator = match &self.searched {
            Searched::Annotator(name) => Some(annotator_called(state, name)?),
            Searched::Standing | Searched::Differences => None,
        };
        let request = parse(&self.request, layers_of(state, &annotator))?;
        let layers = request.layers();
        let switched_on = layers.iter().copied().find(|it| state.cases.layers.contains(it));
        let hits = Hits {
            search: self.clone(),
            state: state.clone(),
            shown_layer: switched_on.unwrap_or(main_token_layer(state)),
            request,
            annotator,
            sentences: Vec::new(),
            words: Vec::new(),
        };
        let matcher = Matcher::new(&hits.request, control);
        let (mut sentences, mut words) = (Vec::new(), Vec::new());
        control.begin(state.corpus.sentences.len() as u64);
        // One thread is enough, and in the shared pool a search would wait behind long figures.
        for (id, _) in state.corpus.iter() {
            control.check()?;
            for hit in hits.find_in(id, &matcher, &layers, sentences.len())? {
                sentences.push(id);
                words.extend(hit);
            }
            control.advance(1);
        }
        Ok(Hits { sentences, words, ..hits })
    }
}

fn annotator_called(state: &Adjudication, name: &str) -> Result<(Arc<Corpus>, AnnotatorId)> {
    let mut corpus = Arc::clone(&state.whole_corpus);
    if !corpus.annotators.iter().any(|it| it == name) {
        corpus = Arc::new(state.everyone());
    }
    let place = corpus.annotators.iter().position(|it| it == name).with_context(|| {
        format!("no annotator is called {name}. There are {}", listed(&corpus.annotators))
    })?;
    Ok((corpus, AnnotatorId(place as u16)))
}

fn layers_of<'a>(
    state: &'a Adjudication,
    annotator: &'a Option<(Arc<Corpus>, AnnotatorId)>,
) -> &'a Layers {
    annotator.as_ref().map_or(state.layers(), |(corpus, _)| &corpus.layers)
}

impl Hits {
    pub(super) fn layers(&self) -> &Layers {
        layers_of(&self.state, &self.annotator)
    }

    /// Those that are searched.
    pub(super) fn versions(&self, id: SentenceId, needed: &[LayerId]) -> Vec<Version<'_>> {
        if let Some((corpus, annotator)) = &self.annotator {
            let sentence = corpus.sentence(id);
            let own = sentence.annotation_by(*annotator);
            return own.map(|own| Version::of(sentence, own, self.layers())).into_iter().collect();
        }
        if self.search.searched == Searched::Standing {
            return vec![Version::standing(&self.state, id, needed)];
        }
        let sentence = self.state.corpus.sentence(id);
        sentence.annotations.iter().map(|own| Version::of(sentence, own, self.layers())).collect()
    }

    fn find_in(
        &self,
        id: SentenceId,
        matcher: &Matcher,
        layers: &[LayerId],
        earlier_hits: usize,
    ) -> Result<Vec<Vec<Word>>> {
        let wants_differences = self.search.searched == Searched::Differences;
        let mut cases = self.state.cases.in_sentence(id).iter();
        if wants_differences
            && !cases.any(|it| layers.is_empty() || layers.contains(&it.site.layer))
        {
            return Ok(Vec::new());
        }
        let (versions, mut found) = (self.versions(id, layers), Vec::new());
        for version in &versions {
            matcher.each_match(version, |words| {
                ensure!(
                    earlier_hits + found.len() < MOST_HITS,
                    "there are more than {MOST_HITS} hits: say more about the nodes, or link them"
                );
                found.push(words.to_vec());
                Ok(())
            })?;
        }
        found.sort_unstable();
        if wants_differences {
            let places: Vec<_> =
                self.request.pattern.clauses.iter().flat_map(Clause::places).collect();
            let differs = |(times, words): &(usize, Vec<Word>)| {
                if layers.is_empty() {
                    return words.is_empty()
                        || words.iter().any(|&word| self.case_on(id, word).is_some());
                }
                *times < versions.len()
                    || places.iter().any(|it| values_at(&versions, it, words).len() > 1)
            };
            found = found.into_iter().dedup_with_count().filter(differs).map(|it| it.1).collect();
        }
        Ok(found)
    }

    fn case_on(&self, id: SentenceId, word: Word) -> Option<Site> {
        let token = usize::from(word).checked_sub(1)?;
        let mut sites = self.state.cases.in_sentence(id).iter().map(|case| case.site);
        sites.find(|&site| self.state.shown_tokens(site).has(token))
    }

    pub fn count(&self) -> usize {
        self.sentences.len()
    }

    pub fn sentence_count(&self) -> usize {
        self.sentences.iter().dedup().count()
    }

    pub fn node_names(&self) -> &[String] {
        self.request.pattern_names()
    }

    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.request.warnings.iter().unique()
    }

    pub fn sentence(&self, hit: usize) -> SentenceId {
        self.sentences[hit]
    }

    /// For each node, its token's number from 1, or 0 for the root.
    pub fn words(&self, hit: usize) -> &[Word] {
        let width = self.node_names().len();
        &self.words[hit * width..][..width]
    }

    /// The indices of its tokens.
    pub fn tokens(&self, hit: usize) -> Vec<usize> {
        self.words(hit)
            .iter()
            .filter(|&&word| word != ROOT)
            .map(|&it| usize::from(it) - 1)
            .collect()
    }

    /// Where to look at it.
    pub fn site(&self, hit: usize) -> Site {
        let (id, token) = (self.sentence(hit), self.tokens(hit).first().copied().unwrap_or(0));
        let site = self.state.site_for_token(id, token, self.shown_layer);
        site.unwrap_or(Site::on_token(id, token, LayerId::TAG))
    }

    /// `V: saw (2), O: it (3)`.
    pub fn describe(&self, hit: usize) -> String {
        let forms = &self.state.corpus.sentence(self.sentence(hit)).forms;
        let node = |(name, &word): (&String, &Word)| match word {
            ROOT => format!("{name}: the root"),
            _ => format!("{name}: {} ({word})", forms[usize::from(word) - 1]),
        };
        self.node_names().iter().zip(self.words(hit)).map(node).join(", ")
    }

    /// The hits of each sentence that has any.
    pub(super) fn by_sentence(&self) -> impl Iterator<Item = (SentenceId, std::ops::Range<usize>)> {
        let mut end = 0;
        self.sentences.iter().dedup_with_count().map(move |(count, &id)| {
            end += count;
            (id, end - count..end)
        })
    }

    /// By the value of a field such as `X.lemma`, the largest first.
    pub fn grouped_by(&self, key: &str, control: &Control) -> Result<Vec<HitGroup>> {
        let place =
            parse_place(key, &self.request, self.layers()).context("cannot group the hits")?;
        let needed = Vec::from_iter(place.field.layer());
        let mut groups = FxHashMap::<String, (usize, Option<String>)>::default();
        for (id, hits) in self.by_sentence() {
            control.check()?;
            let versions = self.versions(id, &needed);
            for hit in hits {
                let values = values_at(&versions, &place, self.words(hit));
                let filter = || match values.values().exactly_one() {
                    Ok(Value::One(value)) => Some(format!("with {{ {key} = {} }}", written(value))),
                    Ok(Value::Absent) => Some(format!("with {{ !{key} }}")),
                    _ => None,
                };
                groups.entry(values.keys().join(" / ")).or_insert_with(|| (0, filter())).0 += 1;
            }
        }
        let groups =
            groups.into_iter().map(|(value, (count, filter))| HitGroup { value, count, filter });
        Ok(groups.sorted_by_cached_key(|it| (Reverse(it.count), it.value.clone())).collect())
    }
}

/// The different values that the versions have, by their names.
fn values_at<'a>(
    versions: &[Version<'a>],
    place: &Place,
    words: &[Word],
) -> BTreeMap<String, Value<'a>> {
    let word = place.node.map(|node| words[node]);
    let values = versions.iter().map(|version| version.value(word, &place.field));
    values.map(|value| (value.in_words(), value)).collect()
}
