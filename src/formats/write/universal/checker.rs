//! Applies the rules to an adjudicated corpus, if its annotators followed Universal Dependencies.

use std::collections::BTreeSet;

use super::labels::{Attested, is_universal_relation, is_universal_tag, is_well_formed_feature};
use super::rule::UdRule;
use super::structure::Tree;
use super::text;
use super::word::Word;
use crate::corpus::{Corpus, LayerId, Sentence, TokenLabels};
use crate::formats::write::conllu_lines::{MISC, cell, is_word};

/// It leaves room for slips. Schemes that only share labels with Universal Dependencies, such as
/// the 12 older universal tags, already fall below it by their label for punctuation.
const UNIVERSAL_SHARE: f64 = 0.95;

pub struct Checker<'a> {
    corpus: &'a Corpus,
    /// A file without trees never passes level 2, and other schemes have other rules.
    is_universal: bool,
    attested: Attested<'a>,
}

impl<'a> Checker<'a> {
    pub fn of(corpus: &'a Corpus) -> Self {
        let is_universal = someone_keeps_to(corpus, LayerId::ARC, is_universal_relation)
            && someone_keeps_to(corpus, LayerId::TAG, is_universal_tag);
        let mut attested = Attested::default();
        if is_universal {
            for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
                for token in 0..own.labels.token_count() {
                    attested.add(Word::of(corpus, &own.labels, token, ""));
                }
            }
        }
        Self { corpus, is_universal, attested }
    }

    /// The rules that the result breaks, less those that every annotator broke in this sentence.
    pub fn newly_broken_rules(&self, sentence: &Sentence, lines: &[String]) -> BTreeSet<UdRule> {
        if !self.is_universal {
            return BTreeSet::new();
        }
        let misc: Vec<&str> =
            lines.iter().filter(|line| is_word(line)).map(|line| cell(line, MISC)).collect();
        let mut broken = self.broken_rules(sentence.gold(), &misc);
        if !broken.is_empty() {
            let by_annotator: Vec<_> = sentence
                .annotations
                .iter()
                .map(|own| self.broken_rules(&own.labels, &misc))
                .collect();
            broken.retain(|rule| !by_annotator.iter().all(|own| own.contains(rule)));
        }
        // Only one annotator's lines are kept, so it is not known whether the others had this right.
        if text::contradicts_tokens(lines) {
            broken.insert(UdRule::TextAgainstTokens);
        }
        broken
    }

    fn broken_rules(&self, labels: &TokenLabels, misc: &[&str]) -> BTreeSet<UdRule> {
        let word = |(token, &misc)| Word::of(self.corpus, labels, token, misc);
        let words: Vec<Word> = misc.iter().enumerate().map(word).collect();
        let mut broken = BTreeSet::new();
        for &word in &words {
            // A missing label is an open case, which has its own warning.
            let (has_tag, has_relation) = (!word.tag.is_empty(), !word.relation.is_empty());
            let outcomes = [
                (
                    UdRule::SpacesInLemma,
                    word.lemma.split(char::is_whitespace).skip(1).any(str::is_empty),
                ),
                (UdRule::UnknownTag, has_tag && !is_universal_tag(word.tag)),
                (
                    UdRule::UnknownRelation,
                    has_relation && !is_universal_relation(word.full_relation),
                ),
                (UdRule::MalformedFeatures, !word.each_feature().all(is_well_formed_feature)),
                (UdRule::UnattestedLabels, !self.attested.covers(word)),
            ];
            broken.extend(outcomes.into_iter().filter(|it| it.1).map(|(rule, _)| rule));
        }
        if let Some(tree) = Tree::of(&words) {
            tree.add_broken_rules(!self.corpus.labels(LayerId::FEATS).is_empty(), &mut broken);
        }
        broken
    }
}

/// Whether nearly all the labels that some annotator gave on `layer` are universal.
fn someone_keeps_to(corpus: &Corpus, layer: LayerId, is_universal: fn(&str) -> bool) -> bool {
    let universal: Vec<bool> =
        corpus.labels(layer).names().iter().map(|name| is_universal(name)).collect();
    let mut given = vec![0usize; corpus.annotators.len()];
    let mut kept = given.clone();
    for own in corpus.sentences.iter().flat_map(|sentence| &sentence.annotations) {
        for label in own.labels.labels(layer).flatten() {
            given[own.annotator.index()] += 1;
            kept[own.annotator.index()] += usize::from(universal[label.index()]);
        }
    }
    let keeps_to_it = |(&kept, &given): (&usize, &usize)| {
        given > 0 && kept as f64 >= UNIVERSAL_SHARE * given as f64
    };
    kept.iter().zip(&given).any(keeps_to_it)
}
