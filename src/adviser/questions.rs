//! Puts an item to the correction: its answers, the opinions on them, and the clues around it.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::layer_opinions::{LayerOpinions, MAX_LABELS_ON_OFFER};
use super::material::Material;
use super::offer::{Item, Offer, Opinion};
use super::runs::{Run, WordsOfCorpus, features_of, labelled_in};
use super::{arc_clues, lemma_clues, span_clues};
use crate::adjudication::kinds::part_of_speech;
use crate::adjudication::{Adjudication, Candidate, Choice, Site, candidates};
use crate::corpus::{Label, LayerKind, Sentence, TokenRange, Unit};
use crate::crowd::{Answer, Claim, Clue, Question, Subject, Words, hashed};

/// The values of the kinds of clue. The weight of each is pulled towards 0 as by a normal prior
/// with that deviation.
const OF_AN_OPINION: f32 = 0.2;
const OF_THE_OWN_WORDS: f32 = 1.5;
const OF_THE_CONTEXT: f32 = 0.5;
const OF_THE_VOTES: f32 = 0.7;
const OF_AN_ANNOTATOR: f32 = 0.3;
const OF_A_DIFFERENCE: f32 = 0.7;
/// An arc has many, which say much the same.
const OF_AN_ATTACHMENT: f32 = 0.4;
const OF_A_VECTOR: f32 = 3.0;
const WEIGHT_OF_A_HABIT_OF_DIFFERING: f32 = 1.5;
/// A long text or span has more clues than this, which together should say no more than so many.
const USUAL_CLUES_OF_THE_CONTEXT: f32 = 25.0;
/// At first, against the merged votes, for what a person chose for the same word.
const ODDS_OF_A_VALUE_DECIDED_ELSEWHERE: f32 = 0.4;
const MAX_DECISIONS_OF_A_WORD: usize = 4;

fn clue(fact: impl Hash, value: f32) -> Clue {
    Clue { hash: hashed(fact), value }
}

pub struct Questions<'a> {
    state: &'a Adjudication,
    opinions: &'a LayerOpinions,
    material: &'a Material,
    kind: LayerKind,
    /// For each label. A value with parts has a class for each part, and free text has none.
    classes: Vec<Vec<usize>>,
    /// The last is that of having a span at all.
    pub class_count: usize,
    /// By the hash of the word, where not every label is on offer anyway.
    decided: FxHashMap<u32, Vec<(Site, Choice)>>,
}

impl<'a> Questions<'a> {
    pub fn new(
        state: &'a Adjudication,
        opinions: &'a LayerOpinions,
        material: &'a Material,
        decisions: &[(usize, Choice)],
    ) -> Self {
        let layer = &state.layers()[opinions.layer];
        let (mut numbers, mut classes) = (FxHashMap::<String, usize>::default(), Vec::new());
        for name in layer.labels.names() {
            let parts =
                if layer.kind == LayerKind::Text { Vec::new() } else { layer.kind.labels_in(name) };
            let number = |part| {
                let next = numbers.len();
                *numbers.entry(part).or_insert(next) % (2 * MAX_LABELS_ON_OFFER)
            };
            classes.push(parts.into_iter().map(number).collect());
        }
        let (mut decided, mut words) =
            (FxHashMap::<_, Vec<_>>::default(), WordsOfCorpus::new(&state.corpus));
        for (item, choice) in decisions {
            let site = opinions.items[*item].site;
            if !opinions.offers_every_label && matches!(choice, Choice::Label(_)) {
                let word =
                    words.of(site.sentence).hash_of_words(state.shown_tokens(site).indices());
                let of_word = decided.entry(word).or_default();
                if of_word.len() < MAX_DECISIONS_OF_A_WORD {
                    of_word.push((site, choice.clone()));
                }
            }
        }
        let class_count = numbers.len().min(2 * MAX_LABELS_ON_OFFER) + 1;
        Self { state, opinions, material, kind: layer.kind, classes, class_count, decided }
    }

    /// The item's own, and those that it has only in a question.
    pub fn offers(&self, item: &Item, words: &mut WordsOfCorpus) -> Vec<Offer> {
        let mut item = item.clone();
        if self.opinions.offers_every_label {
            let is_unlisted =
                |choice: &Choice| item.offers.iter().all(|it| it.choice.as_ref() != Some(choice));
            let labels =
                (0..self.classes.len()).map(|index| Choice::Label(Label::from_index(index)));
            let unlisted = labels.filter(is_unlisted).map(Offer::of).collect_vec();
            item.offers.extend(unlisted);
        } else if !self.decided.is_empty() {
            let site = item.site;
            let word =
                words.of(site.sentence).hash_of_words(self.state.shown_tokens(site).indices());
            for (_, choice) in
                self.decided.get(&word).into_iter().flatten().filter(|(other, _)| *other != site)
            {
                let (of_merged, weights) =
                    (self.first_score(&item.offers[0]), &self.opinions.first_weights);
                item.offer_of(choice).raise_to_odds(
                    ODDS_OF_A_VALUE_DECIDED_ELSEWHERE,
                    of_merged,
                    weights,
                );
            }
        }
        item.offers
    }

    pub fn first_score(&self, offer: &Offer) -> f32 {
        offer.first_score(&self.opinions.first_weights)
    }

    /// It has an answer for each of the item's [`Self::offers`].
    pub fn question(&self, item: &Item, offers: &[Offer], words: &Words) -> Question {
        let site = item.site;
        let (voted, sentence) =
            (candidates(&self.state.corpus, site), self.state.corpus.sentence(site.sentence));
        let (mut question, mut runs) = (Question::default(), Vec::new());
        for offer in offers {
            let opinions = Opinion::ALL.map(|opinion| OF_AN_OPINION * offer.opinion(opinion));
            let mut answer =
                Answer { first_score: self.first_score(offer), opinions, ..Answer::default() };
            let Some(choice) = &offer.choice else {
                answer.clues.push(clue("no offer", OF_THE_VOTES));
                answer.clues.push(clue(("no offer", voted.len().min(4)), OF_A_DIFFERENCE));
                question.answers.push(answer);
                continue;
            };
            for span in labelled_in(self.state, site, choice) {
                let subject =
                    runs.iter().position(|&run| run == span.tokens).unwrap_or_else(|| {
                        runs.push(span.tokens);
                        question.subjects.push(self.subject(item, span.tokens, &voted, words));
                        runs.len() - 1
                    });
                let classes = self.classes[span.label.index()].iter();
                answer.claims.extend(classes.map(|&class| Claim { subject, class }));
                if self.kind == LayerKind::Span {
                    answer.claims.push(Claim { subject, class: self.class_count - 1 });
                }
            }
            answer.clues = self.clues_of_answer(site, sentence, choice, &voted, words);
            question.answers.push(answer);
        }
        question
    }

    fn subject(
        &self,
        item: &Item,
        tokens: TokenRange,
        voted: &[Candidate],
        words: &Words,
    ) -> Subject {
        let (site, unit) = (item.site, self.kind.unit());
        let features = features_of(words, unit, tokens);
        // A long text or span has many words, which together should say no more than a short one's.
        let value =
            OF_THE_CONTEXT * (USUAL_CLUES_OF_THE_CONTEXT / features.len() as f32).sqrt().min(1.0);
        let mut clues = features.into_iter().map(|hash| Clue { hash, value }).collect_vec();
        let (own_words, merged) = (words.hash_of_words(tokens.indices()), item.merged_label());
        clues.push(clue(("own words", own_words), OF_THE_OWN_WORDS));
        clues.push(clue(("merged", merged), OF_THE_CONTEXT));
        clues.push(clue(("merged", merged, words.shape_at(tokens.first(), 0)), OF_THE_VOTES));
        for candidate in voted {
            for span in labelled_in(self.state, site, &candidate.choice) {
                if span.tokens.overlaps(tokens) {
                    let share = candidate.share() as f32;
                    clues.push(clue(
                        ("voted", span.label, span.tokens == tokens),
                        OF_THE_VOTES * share,
                    ));
                }
            }
        }
        if self.kind == LayerKind::Tag {
            for (offset, label) in [-1isize, 1].into_iter().zip(item.beside) {
                clues.push(clue(("beside", offset, label), OF_THE_VOTES));
                clues.push(clue(("beside", offset, label, own_words), OF_THE_CONTEXT));
            }
        } else if unit == Unit::Token {
            let tag = part_of_speech(&self.state.corpus, site.sentence, tokens.first());
            clues.push(clue(("tag", tag), OF_THE_VOTES));
        } else if unit == Unit::Span {
            let sentence = self.state.corpus.sentence(site.sentence);
            let facts = span_clues::of_sentence(sentence, words);
            clues.extend(facts.into_iter().map(|hash| Clue { hash, value: OF_THE_CONTEXT }));
        }
        let mut vector = self.material.project.vector(Run { sentence: site.sentence, tokens });
        vector.iter_mut().for_each(|part| *part *= OF_A_VECTOR);
        Subject { clues, vector }
    }

    /// Who gave it, and how it differs from what the others gave.
    fn clues_of_answer(
        &self,
        site: Site,
        sentence: &Sentence,
        choice: &Choice,
        voted: &[Candidate],
        words: &Words,
    ) -> Vec<Clue> {
        let (corpus, labels) = (&self.state.corpus, self.state.labels(site.layer));
        let own = voted.iter().find(|candidate| candidate.choice == *choice);
        let mut clues = vec![clue(("is given", own.is_some(), voted.len() > 1), OF_THE_CONTEXT)];
        let rivals = voted.iter().filter(|candidate| candidate.choice != *choice);
        let rival = rivals.max_by_key(|candidate| candidate.annotators.len()).map(|it| &it.choice);
        let mut facts = match choice {
            Choice::Spans(_) => span_clues::of_version(choice, rival, words),
            Choice::Arc { .. } => arc_clues::of_arc(corpus, site, choice, rival, words),
            Choice::Label(label) if self.kind == LayerKind::Text => {
                lemma_clues::of_lemma(corpus, site, labels.name(*label), words)
            }
            Choice::Label(_) | Choice::Tokenisation(_) => Vec::new(),
        };
        let kind_of_difference = facts.first().copied();
        if let (Some(_), Some(rival)) = (own, rival) {
            let differences =
                self.state.kind(site.layer).differences(sentence, labels, [rival, choice]);
            facts.extend(differences.iter().map(hashed));
        }
        let value = if self.kind == LayerKind::Arc { OF_AN_ATTACHMENT } else { OF_A_DIFFERENCE };
        clues.extend(facts.into_iter().map(|hash| Clue { hash, value }));
        if let Some(own) = own
            && !corpus.has_unnamed_raters
        {
            // Each member of a crowd has few of the decided items, too few to show their habits.
            let of_a_habit = OF_AN_ANNOTATOR / (own.all_votes as f32 - 1.0).max(1.0);
            for annotator in &own.annotators {
                clues.push(clue(("by", annotator), OF_AN_ANNOTATOR));
                clues.push(clue(
                    ("differing", annotator, kind_of_difference),
                    WEIGHT_OF_A_HABIT_OF_DIFFERING * of_a_habit,
                ));
                clues.push(clue(("labelling", annotator, choice.labels().next()), of_a_habit));
                clues.push(clue(("in", annotator, &sentence.document), of_a_habit));
            }
        }
        clues
    }
}
