//! Keeping a group's decision as a rule, and deciding by rules.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, bail, ensure};

use super::decide::{Decide, Decided};
use super::values;
use crate::adjudication::guideline::{GuidelineChange, Rule};
use crate::adjudication::rules::{RuleDraft, RuleProposal};
use crate::adjudication::{Adjudication, Group, InvalidChoice, Stamp};
use crate::corpus::SentenceId;
use crate::project::Project;
use crate::words::{count, listed};

/// The group is named by one of its cases.
pub struct KeepRule {
    pub sentence: SentenceId,
    /// From 1. A whole text needs none.
    pub token: Option<NonZeroUsize>,
    pub layer: Option<String>,
    pub reason: String,
    pub excepts_open_cases: bool,
}

impl KeepRule {
    /// Returns what to say once it is saved.
    pub fn run(&self, project: &mut Project, stamp: &Stamp) -> Result<String> {
        ensure!(!self.reason.trim().is_empty(), "a rule needs a reason");
        let draft = RuleDraft::of(project.state(), self.group(project)?)?;
        let decided_so = count(draft.decided_so, "case");
        let basis = format!("{decided_so} decided so, {} otherwise.", draft.decided_otherwise);
        let replaces = project.state().guideline().place_of_rule(&draft.scope).is_some();
        let rule = draft.into_rule(&self.reason, self.excepts_open_cases, stamp);
        let replaced = if replaces { " It replaces the earlier rule on that group." } else { "" };
        let said = format!("Saved the rule “{}”. {basis}{replaced}", rule.title());
        project.change_guideline(&GuidelineChange::KeepRule(Box::new(rule)));
        Ok(said)
    }

    fn group<'a>(&self, project: &'a Project) -> Result<&'a Group> {
        let state = project.state();
        let mut layers = match &self.layer {
            Some(name) => vec![values::layer_named(project, name)?],
            None => state.cases.layers.clone(),
        };
        if self.token.is_none() {
            layers.retain(|&layer| state.layers()[layer].kind.labels_whole_text());
            ensure!(!layers.is_empty(), "say which token with --token");
        }
        let token = self.token.map_or(0, |token| token.get() - 1);
        let group_on =
            |&layer| state.cases.group_of(state.site_for_token(self.sentence, token, layer)?);
        match layers.iter().filter_map(group_on).collect::<Vec<_>>()[..] {
            [] => bail!(
                "the annotators have no disagreement at token {} of sentence {}",
                token + 1,
                self.sentence.number()
            ),
            [only] => Ok(only),
            ref several => {
                let names = listed(several.iter().map(|group| &state.layers()[group.layer].name));
                bail!("this token has cases on several layers; name one with --layer: {names}")
            }
        }
    }
}

pub fn rule_numbered(state: &Adjudication, number: NonZeroUsize) -> Result<&Rule> {
    let rules = &state.guideline().rules;
    rules.get(number.get() - 1).with_context(|| {
        format!("there is no rule {number}: the project has {}", count(rules.len(), "rule"))
    })
}

pub fn apply_rules(
    project: &mut Project,
    proposals: &[RuleProposal],
    stamp: Stamp,
) -> Result<Decided, InvalidChoice> {
    let intents: Vec<_> = proposals.iter().map(RuleProposal::intent).collect();
    Decide { intents: &intents, stamp }.run(project)
}
