//! The edit that brings other copies' statements into this one.

use std::collections::{BTreeMap, BTreeSet};

use super::lineage::Lineage;
use super::settle::settle;
use super::span_conflicts::{is_on_spans, settle_spans};
use super::statements::{Statement, Statements, statements_in};
use crate::adjudication::choice::Choice;
use crate::adjudication::ruling::{Change, Edit, Ruling, Stamp};
use crate::adjudication::signed::Signature;
use crate::adjudication::site::Site;
use crate::adjudication::span_authors;
use crate::adjudication::state::Adjudication;
use crate::corpus::{SentenceId, TooManyLabels};

/// Another copy's work, in the sites and labels of the copy that takes it in.
#[derive(Debug, Clone, Default)]
pub struct WorkOfCopy {
    pub rulings: BTreeMap<Site, Ruling>,
    pub lineage: Lineage,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct MergeCounts {
    pub decisions: usize,
    pub flags: usize,
    pub notes: usize,
    /// Statements of this copy that another has since replaced or taken back.
    pub withdrawn: usize,
    pub new_conflicts: usize,
    pub settled_conflicts: usize,
}

pub struct Joined {
    pub edit: Edit,
    /// What the others' lineages add to this copy's. Later merges need it.
    pub learnt: Lineage,
    pub counts: MergeCounts,
}

/// `state` only gains the labels that are new.
pub fn join(
    state: &mut Adjudication,
    lineage: &Lineage,
    others: &[WorkOfCopy],
) -> Result<Joined, TooManyLabels> {
    let (mut whole_lineage, mut learnt) = (lineage.clone(), Lineage::default());
    for (site, id, event) in others.iter().flat_map(|other| other.lineage.events()) {
        if whole_lineage.learn(site, id, event.clone()) {
            learnt.learn(site, id, event.clone());
        }
    }
    let mut sites: BTreeSet<Site> = state.rulings().iter().map(|(site, _)| site).collect();
    sites.extend(others.iter().flat_map(|other| other.rulings.keys()));

    let mut counts = MergeCounts::default();
    let mut changed = BTreeMap::<SentenceId, BTreeMap<Site, Ruling>>::new();
    for site in sites {
        let own = state.ruling(site).cloned();
        let mut copies = vec![(own.as_ref(), lineage)];
        copies.extend(others.iter().map(|other| (other.rulings.get(&site), &other.lineage)));
        let before = statements_in(state, site, own.as_ref());
        let after = surviving(state, site, &copies, &whole_lineage);
        let model_choice = model_choice(state, site, &copies, &after);
        let mut ruling = own.clone().unwrap_or_default();
        if before != after {
            counts.add(&before, &after);
            ruling = ruling_of(state, site, after)?;
        }
        ruling.model_choice = model_choice;
        if ruling != own.unwrap_or_default() {
            changed.entry(site.sentence).or_default().insert(site, ruling);
        }
    }

    let mut edit = Edit::default();
    for (sentence, mut rulings) in changed {
        if rulings.keys().any(|&site| is_on_spans(state, site)) {
            for (site, ruling) in state.rulings().in_sentence(sentence) {
                rulings.entry(site).or_insert_with(|| ruling.clone());
            }
            settle_spans(state, &mut rulings)?;
        }
        for (site, ruling) in rulings {
            let was_conflict = state.is_in_conflict(site);
            counts.new_conflicts += usize::from(ruling.in_conflict && !was_conflict);
            counts.settled_conflicts += usize::from(was_conflict && !ruling.in_conflict);
            let after = if ruling.is_empty() { None } else { Some(ruling) };
            if after.as_ref() != state.ruling(site) {
                edit.changes.push(Change { site, before: state.ruling(site).cloned(), after });
            }
        }
    }
    Ok(Joined { edit, learnt, counts })
}

/// The statements that some copy has and none has withdrawn.
fn surviving(
    state: &Adjudication,
    site: Site,
    copies: &[(Option<&Ruling>, &Lineage)],
    whole_lineage: &Lineage,
) -> Statements {
    let mut surviving = Statements::new();
    for &(ruling, own_lineage) in copies {
        for (fingerprint, statement) in statements_in(state, site, ruling) {
            // A copy that has a statement which it knows to be withdrawn has made it again.
            if whole_lineage.has_withdrawn(site, fingerprint)
                && !own_lineage.has_withdrawn(site, fingerprint)
            {
                continue;
            }
            let known = surviving.entry(fingerprint).or_insert_with(|| statement.clone());
            if let (Statement::Decision(known), Statement::Decision(same)) = (known, &statement) {
                known.stale |= same.stale;
                span_authors::add_those_of(site, same, known);
            }
        }
    }
    surviving
}

/// What a model once chose, for audits. It goes when all that a copy has at the site is withdrawn.
fn model_choice(
    state: &Adjudication,
    site: Site,
    copies: &[(Option<&Ruling>, &Lineage)],
    surviving: &Statements,
) -> Option<Choice> {
    let mut choices = Vec::new();
    for ruling in copies.iter().filter_map(|&(ruling, _)| ruling) {
        let Some(choice) = ruling.model_choice.clone() else { continue };
        let statements = statements_in(state, site, Some(ruling));
        if statements.is_empty() || statements.keys().any(|it| surviving.contains_key(it)) {
            choices.push((ruling.is_by_model(), choice));
        }
    }
    // Any rule will do that does not depend on the order of the copies.
    let best =
        choices.into_iter().max_by_key(|(stands, choice)| (*stands, state.describe(site, choice)));
    best.map(|(_, choice)| choice)
}

fn ruling_of(
    state: &mut Adjudication,
    site: Site,
    statements: Statements,
) -> Result<Ruling, TooManyLabels> {
    let mut statements: Vec<Statement> = statements.into_values().collect();
    statements.sort_by_key(Statement::signature);
    let Signature { at, by } = statements.first().map(Statement::signature).unwrap_or_default();
    let mut ruling = Ruling { stamp: Stamp { by, at, ..Stamp::default() }, ..Ruling::default() };
    let (mut decisions, mut flags, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for statement in statements {
        match statement {
            Statement::Decision(decision) => decisions.push(decision),
            Statement::Flag(flag) => flags.push(flag),
            Statement::Note(note) => notes.push(note),
        }
    }
    ruling.set_remarks(flags, notes);
    settle(state, site, &mut ruling, decisions)?;
    Ok(ruling)
}

impl MergeCounts {
    fn add(&mut self, before: &Statements, after: &Statements) {
        self.withdrawn += before.keys().filter(|it| !after.contains_key(it)).count();
        for (_, statement) in after.iter().filter(|(it, _)| !before.contains_key(it)) {
            match statement {
                Statement::Decision(_) => self.decisions += 1,
                Statement::Flag(_) => self.flags += 1,
                Statement::Note(_) => self.notes += 1,
            }
        }
    }
}
