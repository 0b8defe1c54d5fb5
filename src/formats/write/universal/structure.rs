//! The rules on how the words of a tree hang together.

use std::collections::BTreeSet;
use std::ops::Range;

use super::labels::tag_suits_relation;
use super::rule::UdRule;
use super::word::{Word, is_among};
use crate::corpus::Head;

pub struct Tree<'a> {
    words: &'a [Word<'a>],
    /// Of each word, from left to right.
    dependents: Vec<Vec<usize>>,
    /// The places that each word's subtree takes in a walk from the root, the word's own first.
    subtrees: Vec<Range<usize>>,
}

impl<'a> Tree<'a> {
    /// `None` unless all words have relations and hang from one root, since no rule applies before.
    pub fn of(words: &'a [Word<'a>]) -> Option<Self> {
        let mut dependents = vec![Vec::new(); words.len()];
        let mut waiting = Vec::new();
        for (token, word) in words.iter().enumerate() {
            match word.head?.token() {
                Some(head) => dependents[head].push(token),
                None => waiting.push(token),
            }
        }
        if waiting.len() != 1 || words.iter().any(|word| word.relation.is_empty()) {
            return None;
        }
        let mut walk = Vec::new();
        while let Some(token) = waiting.pop() {
            walk.push(token);
            waiting.extend(&dependents[token]);
        }
        if walk.len() != words.len() {
            return None;
        }
        let mut subtrees = vec![0..0; words.len()];
        for (place, &token) in walk.iter().enumerate().rev() {
            let end = dependents[token].iter().map(|&dependent| subtrees[dependent].end).max();
            subtrees[token] = place..end.unwrap_or(place + 1);
        }
        Some(Self { words, dependents, subtrees })
    }

    /// `has_features` says whether the treebank has any, and so must mark a typo.
    pub fn add_broken_rules(&self, has_features: bool, broken: &mut BTreeSet<UdRule>) {
        for (token, &word) in self.words.iter().enumerate() {
            let is_leftward = self.head(token).is_some_and(|head| token < head);
            let outcomes = [
                (
                    UdRule::RootRelation,
                    (word.head == Some(Head::ROOT)) != (word.relation == "root"),
                ),
                (UdRule::TagAgainstRelation, self.has_unsuited_tag(token)),
                (
                    UdRule::HeadAfterDependent,
                    is_leftward && is_among(word.relation, "appos conj fixed flat goeswith"),
                ),
                (UdRule::SeveralSubjects, self.inner_subjects(token) > 1),
                (UdRule::SeveralObjects, self.dependents_as(token, "obj").count() > 1),
                (UdRule::ObliqueOfNominal, self.is_oblique_of_nominal(token)),
                (UdRule::DependentOfFunctionWord, self.has_forbidden_dependent(token)),
                (UdRule::PartsOfOneWord, self.has_faulty_parts(token, has_features)),
                (
                    UdRule::CrossingPunctuation,
                    word.relation == "punct" && (self.has_gap(token) || self.is_crossed(token)),
                ),
            ];
            broken.extend(outcomes.into_iter().filter(|it| it.1).map(|(rule, _)| rule));
        }
    }

    fn head(&self, token: usize) -> Option<usize> {
        self.words[token].head?.token()
    }

    /// A word dominates itself too.
    fn dominates(&self, ancestor: usize, token: usize) -> bool {
        self.subtrees[ancestor].contains(&self.subtrees[token].start)
    }

    fn dependents_as(&self, token: usize, relations: &str) -> impl Iterator<Item = usize> {
        let dependents = self.dependents[token].iter().copied();
        dependents.filter(move |&dependent| is_among(self.words[dependent].relation, relations))
    }

    fn has_dependent_as(&self, token: usize, relations: &str) -> bool {
        self.dependents_as(token, relations).next().is_some()
    }

    fn has_unsuited_tag(&self, token: usize) -> bool {
        let word = self.words[token];
        if word.tag.is_empty() {
            return false;
        }
        !tag_suits_relation(word, self.has_dependent_as(token, "goeswith"))
            || word.acting_tag() == "PROPN" && self.has_dependent_as(token, "fixed")
    }

    fn inner_subjects(&self, token: usize) -> usize {
        let subjects = self.dependents_as(token, "csubj nsubj").map(|it| self.words[it]);
        let is_outer =
            |it: &Word| it.full_relation.ends_with(":outer") || it.has_in_misc("Subject=Outer");
        subjects.filter(|subject| !is_outer(subject)).count()
    }

    fn is_oblique_of_nominal(&self, token: usize) -> bool {
        let Some(head) = self.head(token) else { return false };
        self.words[token].relation == "obl"
            && is_among(self.words[head].tag, "NOUN PRON PROPN")
            && is_among(
                self.words[head].relation,
                "dislocated expl iobj nmod nsubj obj obl vocative",
            )
            && !self.has_dependent_as(head, "cop csubj nsubj")
    }

    fn has_forbidden_dependent(&self, token: usize) -> bool {
        let word = self.words[token];
        let allowed = match word.relation {
            "goeswith" => "",
            "punct" => "punct",
            "fixed" => "conj goeswith punct reparandum",
            "cc" => "conj fixed goeswith punct reparandum",
            "aux" | "cop" => "cc conj fixed goeswith punct reparandum",
            "case" | "clf" | "mark" => "advmod cc conj fixed goeswith obl punct reparandum",
            "det" => {
                "advmod case cc clf compound conj det discourse fixed flat goeswith obl parataxis \
                 punct reparandum"
            }
            _ => return false,
        };
        let is_possessive = word.relation == "det" && word.has_feature("Poss=Yes");
        let is_allowed = |dependent: Word| {
            let is_negation = dependent.relation == "advmod"
                && is_among(dependent.tag, "ADV PART")
                && dependent.has_feature("Polarity=Neg");
            is_among(dependent.relation, allowed)
                || is_negation && word.relation != "punct"
                || is_possessive && is_among(dependent.relation, "acl appos nmod")
                || dependent.relation == "punct" && self.has_gap(token)
        };
        !self.dependents[token].iter().all(|&dependent| is_allowed(self.words[dependent]))
    }

    /// The later parts of a word that was written apart follow it at once, and have no labels.
    fn has_faulty_parts(&self, token: usize, has_features: bool) -> bool {
        for (expected, part) in (token + 1..).zip(self.dependents_as(token, "goeswith")) {
            let word = self.words[part];
            if part != expected
                || self.words[part - 1].has_in_misc("SpaceAfter=No")
                || (word.tag, word.lemma, word.features) != ("X", "", "")
                || has_features && !self.words[token].has_feature("Typo=Yes")
            {
                return true;
            }
        }
        false
    }

    fn words_under_arc(&self, token: usize) -> Range<usize> {
        self.head(token).map_or(0..0, |head| head.min(token) + 1..head.max(token))
    }

    /// Whether the word's arc passes over one that does not descend from its head.
    fn has_gap(&self, token: usize) -> bool {
        let Some(head) = self.head(token) else { return false };
        self.words_under_arc(token).any(|between| !self.dominates(head, between))
    }

    /// Whether an arc passes over the word from under its own arc, without leading to it.
    fn is_crossed(&self, token: usize) -> bool {
        let under_arc = self.words_under_arc(token);
        (0..self.words.len()).any(|other| {
            let Some(head) = self.head(other) else { return false };
            self.words_under_arc(other).contains(&token)
                && (under_arc.contains(&other) || under_arc.contains(&head))
                && !self.dominates(head, token)
        })
    }
}
