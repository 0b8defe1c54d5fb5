//! What people have said in a project, in terms of characters and not of token numbers.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::annotators::{Annotators, HALF};
use crate::adjudication::{Adjudication, Anchor, Choice, Decision, Site, span_authors};
use crate::corpus::TokenRange;

#[derive(Debug, Clone, PartialEq)]
pub struct Said {
    pub site: Site,
    pub what: String,
    pub by: String,
    /// The letters that it is about.
    letters: BTreeSet<String>,
    /// Those that it covers, if it may come to cover more, as a note does when its case grows.
    covered: Option<BTreeSet<String>>,
}

impl Said {
    pub fn is_span(&self) -> bool {
        self.what.contains(" span ")
    }

    pub fn may_lose_a_part(&self) -> bool {
        self.is_span() || self.what.contains(" head ")
    }

    pub fn as_if_by(&self, author: &str) -> Self {
        Self { by: author.to_owned(), ..self.clone() }
    }

    pub fn is_among(&self, all: &[Self], files: &Annotators) -> bool {
        let left: BTreeSet<_> =
            self.letters.iter().filter(|it| !files.is_removed(it)).cloned().collect();
        let is_on_same_letters = |other: &Self| match &other.covered {
            Some(covered) => left.is_subset(covered),
            // A span that has lost a word is kept on the rest, for another look.
            None => left == other.letters || self.letters == other.letters,
        };
        all.iter().any(|it| it.what == self.what && it.by == self.by && is_on_same_letters(it))
    }
}

pub fn of_persons(state: &Adjudication) -> Vec<Said> {
    let mut all = Vec::new();
    for (site, ruling) in state.rulings().iter() {
        let mut gathered = Gathered { state, site, all: &mut all };
        for decision in ruling.decisions() {
            gathered.add_decision(&decision);
        }
        for note in ruling.notes() {
            gathered.add_on_site(format!("note {}", note.text), &note.signature.by);
        }
        for flag in ruling.flags() {
            let labels = flag.acceptable.iter().map(|&it| state.labels(site.layer).name(it));
            gathered.add_on_site(format!("flag {}", labels.sorted().join(" ")), &flag.signature.by);
        }
    }
    all
}

struct Gathered<'a> {
    state: &'a Adjudication,
    site: Site,
    all: &'a mut Vec<Said>,
}

impl Gathered<'_> {
    fn add_decision(&mut self, decision: &Decision) {
        let labels = self.state.labels(self.site.layer);
        let name = |label| labels.name(label);
        for signed in span_authors::of_decision(self.site, decision) {
            let by = &signed.stamp.by;
            match signed.label {
                _ if !signed.stamp.method.is_by_person() => {}
                Some(label) => {
                    self.add(
                        format!("span {}", name(label)),
                        by,
                        self.characters(signed.tokens),
                        None,
                    );
                }
                None => self.add_covering("nothing".into(), by, signed.tokens),
            }
        }
        if !decision.stamp.method.is_by_person() {
            return;
        }
        let by = &decision.stamp.by;
        if let Some(label) = decision.choice.as_ref().and_then(Choice::label) {
            let what = format!("label {}", name(label));
            match self.site.anchor {
                Anchor::Tokens(tokens) => self.add(what, by, self.characters(tokens), None),
                Anchor::Sentence | Anchor::Token(_) => self.add_on_site(what, by),
            }
        }
        if let Some(head) = decision.choice.as_ref().and_then(Choice::head) {
            let word = usize::from(head.0).checked_sub(1).map(|it| self.letters(it));
            self.add_on_site(format!("head {word:?}"), by);
        }
        if let Some(Choice::Tokenisation(picked)) = decision.choice {
            let sentence = self.state.corpus.sentence(self.site.sentence);
            let tokens = sentence.tokenisations[usize::from(picked)]
                .tokens
                .iter()
                .map(|&it| usize::from(it));
            let disputed = tokens.clone().filter(|&token| sentence.is_split_differently(token));
            let disputed = disputed.map(|token| self.letters(token)).collect();
            self.add(
                "pick".into(),
                by,
                disputed,
                Some(tokens.map(|it| self.letters(it)).collect()),
            );
        }
    }

    fn add_on_site(&mut self, what: String, by: &str) {
        match self.site.anchor {
            Anchor::Token(token) => self.add(what, by, [self.letters(token.into())].into(), None),
            Anchor::Tokens(tokens) => self.add_covering(what, by, tokens),
            Anchor::Sentence => self.add_covering(
                what,
                by,
                self.state.corpus.sentence(self.site.sentence).all_tokens(),
            ),
        }
    }

    fn add_covering(&mut self, what: String, by: &str, tokens: TokenRange) {
        self.add(what, by, self.words(tokens), Some(self.words(tokens)));
    }

    /// In a treebank the tokens of rival versions stand side by side, so only whole words are a sure measure.
    fn characters(&self, tokens: TokenRange) -> BTreeSet<String> {
        match self.state.corpus.sentence(self.site.sentence).written {
            Some(_) => self.halves(tokens).into_iter().collect(),
            None => self.words(tokens),
        }
    }

    fn words(&self, tokens: TokenRange) -> BTreeSet<String> {
        self.halves(tokens).iter().map(|half| half[1..].to_owned()).collect()
    }

    fn add(
        &mut self,
        what: String,
        by: &str,
        letters: BTreeSet<String>,
        covered: Option<BTreeSet<String>>,
    ) {
        let what = format!("{} {what}", self.state.layers()[self.site.layer].name);
        self.all.push(Said { site: self.site, what, by: by.to_owned(), letters, covered });
    }

    fn letters(&self, token: usize) -> String {
        self.state.corpus.sentence(self.site.sentence).forms[token].replace(['x', 'z'], "")
    }

    fn halves(&self, tokens: TokenRange) -> Vec<String> {
        let letters: String = tokens.indices().map(|token| self.letters(token)).collect();
        letters.chars().chunks(HALF - 1).into_iter().map(String::from_iter).collect()
    }
}
