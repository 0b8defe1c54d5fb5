//! Makes a rule of a group's decisions, and finds the open cases that rules fit. Nothing here decides.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::Choice;
use super::groups::{self, Group};
use super::guideline::{Exception, Rule, RuleExample, RuleScope, RuleValue};
use super::intent::Intent;
use super::ruling::{Method, Stamp};
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::TokenRange;
use crate::words::count;

const EXAMPLES_PER_RULE: usize = 3;
/// A text may be a whole document, and an example is to be read at a glance.
const TOKENS_AROUND_EXAMPLE: usize = 25;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum NoRule {
    #[error("no case of “{0}” is decided yet")]
    NothingDecided(String),
    #[error("the cases of “{0}” were decided in several ways, and none is the commonest")]
    Tie(String),
    #[error(
        "the decisions on “{0}” choose words or features that a rule could not name in another sentence"
    )]
    TooParticular(String),
}

/// A rule that still lacks its reason.
#[derive(Debug, Clone, PartialEq)]
pub struct RuleDraft {
    pub scope: RuleScope,
    pub verdict: RuleValue,
    pub decided_so: usize,
    pub decided_otherwise: usize,
    /// Whether the group was decided as one, so that its open cases were most likely left out on purpose.
    pub was_decided_together: bool,
    pub open_cases: Vec<Exception>,
    examples: Vec<RuleExample>,
}

/// The open cases that one rule fits.
#[derive(Debug, Clone, PartialEq)]
pub struct RuleProposal {
    /// The rule's place in the guideline, from 1.
    pub number: usize,
    pub rule: Rule,
    /// In reading order, and never empty.
    pub sites: Vec<Site>,
}

pub fn scope_of(state: &Adjudication, group: &Group) -> RuleScope {
    RuleScope {
        layer: state.layers()[group.layer].name.to_string(),
        subject: group.subject.to_string(),
        options: group.options.iter().map(ToString::to_string).collect(),
    }
}

/// The rule on the site's group with its number, unless the site is an exception to it.
pub fn rule_at(state: &Adjudication, site: Site) -> Option<(usize, &Rule)> {
    let (number, rule) = rule_of(state, state.cases.group_of(site)?)?;
    if rule.exceptions.contains(&exception_for(state, site)) { None } else { Some((number, rule)) }
}

pub fn rule_of<'a>(state: &'a Adjudication, group: &Group) -> Option<(usize, &'a Rule)> {
    let place = state.guideline().place_of_rule(&scope_of(state, group))?;
    Some((place + 1, &state.guideline().rules[place]))
}

impl RuleDraft {
    /// The rule says what most of the group's decided cases say.
    pub fn of(state: &Adjudication, group: &Group) -> Result<Self, NoRule> {
        let scope = scope_of(state, group);
        let (mut by_verdict, mut open_cases) = (BTreeMap::<_, Vec<Site>>::new(), Vec::new());
        for &site in &group.members {
            if state.is_open(site) {
                open_cases.push(exception_for(state, site));
            } else if state.choice(site).is_some() {
                by_verdict.entry(verdict_at(state, site)).or_default().push(site);
            }
        }
        let decided: usize = by_verdict.values().map(Vec::len).sum();
        let mut ranked: Vec<_> = by_verdict.into_iter().collect();
        ranked.sort_by_key(|(_, sites)| sites.len());
        let Some((verdict, sites)) = ranked.pop() else {
            return Err(NoRule::NothingDecided(scope.title()));
        };
        if ranked.last().is_some_and(|(_, rivals)| rivals.len() == sites.len()) {
            return Err(NoRule::Tie(scope.title()));
        }
        let Some(verdict) = verdict else { return Err(NoRule::TooParticular(scope.title())) };
        let is_by_group =
            |&site: &Site| state.ruling(site).is_some_and(|it| it.stamp.method == Method::Group);
        Ok(Self {
            scope,
            verdict,
            decided_so: sites.len(),
            decided_otherwise: decided - sites.len(),
            was_decided_together: sites.iter().any(is_by_group),
            open_cases,
            examples: examples_among(state, &sites),
        })
    }

    pub fn into_rule(self, reason: &str, excepts_open_cases: bool, stamp: &Stamp) -> Rule {
        Rule {
            scope: self.scope,
            verdict: self.verdict,
            reason: reason.trim().to_owned(),
            by: stamp.by.to_string(),
            at: stamp.at,
            examples: self.examples,
            exceptions: if excepts_open_cases { self.open_cases } else { Vec::new() },
        }
    }
}

/// `None` if the decision means nothing in another sentence.
fn verdict_at(state: &Adjudication, site: Site) -> Option<RuleValue> {
    let (choice, options) = (state.standing(site).whole()?, groups::options(&state.corpus, site));
    if let Some((name, _)) = options.iter().find(|(_, option)| *option == choice) {
        return Some(RuleValue::Option(name.to_string()));
    }
    if choice == Choice::NO_SPANS {
        return Some(RuleValue::NoSpan);
    }
    let options: Vec<Choice> = options.into_iter().map(|(_, option)| option).collect();
    let label = state.kind(site.layer).label_that_gives(site, &choice, &options)?;
    Some(RuleValue::Label(state.labels(site.layer).name(label).to_owned()))
}

fn exception_for(state: &Adjudication, site: Site) -> Exception {
    Exception { sentence: state.corpus.sentence(site.sentence).text(), token: site.first_token() }
}

fn examples_among(state: &Adjudication, sites: &[Site]) -> Vec<RuleExample> {
    sites.iter().map(|&site| example_at(state, site)).unique().take(EXAMPLES_PER_RULE).collect()
}

fn example_at(state: &Adjudication, site: Site) -> RuleExample {
    let (sentence, marked) = (state.corpus.sentence(site.sentence), state.shown_tokens(site));
    let (first, end) = (marked.first(), marked.last() + 1);
    let shown = first.saturating_sub(TOKENS_AROUND_EXAMPLE)
        ..sentence.len().min(end + TOKENS_AROUND_EXAMPLE);
    let space_before = |token| if sentence.has_space_before(token) { " " } else { "" };
    let (mut before, mut after) = (String::new(), String::new());
    if shown.start < first {
        let cut = if shown.start > 0 { "… " } else { "" };
        let words = sentence.words(TokenRange::new(shown.start..first));
        before = format!("{cut}{words}{}", space_before(first));
    }
    if end < shown.end {
        let cut = if shown.end < sentence.len() { " …" } else { "" };
        let words = sentence.words(TokenRange::new(end..shown.end));
        after = format!("{}{words}{cut}", space_before(end));
    }
    RuleExample { before, words: sentence.words(marked), after }
}

/// In the order of the rules. A case with any decision, or with a flag, is left to the adjudicator.
pub fn proposals(state: &Adjudication) -> Vec<RuleProposal> {
    let rules = &state.guideline().rules;
    let subjects: FxHashSet<&str> = rules.iter().map(|rule| rule.scope.subject.as_str()).collect();
    let with_such_subject =
        state.cases.groups.iter().filter(|it| subjects.contains(it.subject.as_str()));
    let groups: FxHashMap<RuleScope, &Group> =
        with_such_subject.map(|it| (scope_of(state, it), it)).collect();
    let mut proposals = Vec::new();
    for (number, rule) in (1..).zip(rules) {
        let Some(group) = groups.get(&rule.scope) else { continue };
        let exceptions: FxHashSet<&Exception> = rule.exceptions.iter().collect();
        let fits = |&site: &Site| {
            state.is_open_and_untouched(site)
                && !state.is_debatable(site)
                && !exceptions.contains(&exception_for(state, site))
        };
        let sites: Vec<Site> = group.members.iter().copied().filter(fits).collect();
        if !sites.is_empty() {
            proposals.push(RuleProposal { number, rule: rule.clone(), sites });
        }
    }
    proposals
}

impl RuleProposal {
    pub fn intent(&self) -> Intent {
        let (sites, options) = (self.sites.clone(), &self.rule.scope.options);
        match &self.rule.verdict {
            RuleValue::Option(name) => {
                // A name that is no option, as only a damaged file has, is refused as no candidate.
                let index =
                    options.iter().position(|option| option == name).unwrap_or(options.len());
                Intent::TakeGroupOption { members: sites, index }
            }
            RuleValue::Label(label) => Intent::TypeLabel { sites, typed: label.clone() },
            RuleValue::NoSpan => Intent::NoSpans(sites),
        }
    }
}

pub fn case_count(proposals: &[RuleProposal]) -> usize {
    proposals.iter().map(|proposal| proposal.sites.len()).sum()
}

/// `None` if there are none.
pub fn describe_proposals(proposals: &[RuleProposal]) -> Option<String> {
    let verb = match proposals.len() {
        0 => return None,
        1 => "fits",
        _ => "fit",
    };
    let (rules, cases) =
        (count(proposals.len(), "rule"), count(case_count(proposals), "open case"));
    Some(format!("{rules} of the guideline {verb} {cases}."))
}
