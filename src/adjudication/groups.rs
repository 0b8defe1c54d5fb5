//! Disagreements that are alike, by what each kind of layer counts as alike.

use std::cmp::Reverse;

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::candidates::candidates;
use super::case::{Case, GroupId};
use super::choice::Choice;
use super::kinds;
use super::site::Site;
use crate::corpus::{Corpus, LayerId};

#[derive(Debug, Clone)]
pub struct Group {
    pub layer: LayerId,
    /// The lower-cased word, or its part of speech.
    pub subject: CompactString,
    /// What the members' annotators offer, in the order of [`options`].
    pub options: Vec<CompactString>,
    /// In reading order, and never empty.
    pub members: Vec<Site>,
}

impl Group {
    pub fn title(&self) -> String {
        format!("{}: {}", self.subject, self.options.join(" or "))
    }
}

/// The candidates at `site`, named so that like cases have like names, and sorted by them.
pub fn options(corpus: &Corpus, site: Site) -> Vec<(CompactString, Choice)> {
    let choices: Vec<Choice> = candidates(corpus, site).into_iter().map(|it| it.choice).collect();
    let names = kinds::of(corpus, site.layer).option_names(corpus, site, &choices);
    names.into_iter().zip(choices).sorted_by(|(first, _), (second, _)| first.cmp(second)).collect()
}

/// The [`options`] without their names.
pub fn choices(corpus: &Corpus, site: Site) -> Vec<Choice> {
    options(corpus, site).into_iter().map(|(_, choice)| choice).collect()
}

/// Groups the disputed cases of one layer, in no particular order, and gives each case the number
/// of its group among them.
pub(super) fn of_layer(corpus: &Corpus, layer: LayerId, cases: &mut [Case]) -> Vec<Group> {
    let kind = kinds::of(corpus, layer);
    let mut groups: Vec<Group> = Vec::new();
    let mut by_names = FxHashMap::default();
    // Naming bundles of features is slow, and the same few meet again and again.
    let mut by_choices = FxHashMap::default();
    for case in cases.iter_mut().filter(|case| case.disputed) {
        let Some(subject) = kind.group_subject(corpus, case.site) else { continue };
        let mut find_by_names = || {
            let names = options(corpus, case.site).into_iter().map(|(name, _)| name).collect_vec();
            *by_names.entry((subject.clone(), names)).or_insert_with_key(|(subject, options)| {
                let (subject, options) = (subject.clone(), options.clone());
                groups.push(Group { layer, subject, options, members: Vec::new() });
                GroupId(groups.len() as u32 - 1)
            })
        };
        let group = if kind.names_options_by_choices_alone() {
            let choices =
                candidates(corpus, case.site).into_iter().map(|it| it.choice).collect_vec();
            *by_choices.entry((subject.clone(), choices)).or_insert_with(find_by_names)
        } else {
            find_by_names()
        };
        groups[group.index()].members.push(case.site);
        case.group = Some(group);
    }
    groups
}

/// Returns the new id of each group, by its old place.
pub(super) fn sort_largest_first(groups: &mut Vec<Group>) -> Vec<GroupId> {
    let mut numbered = std::mem::take(groups).into_iter().enumerate().collect_vec();
    numbered.sort_by_cached_key(|(_, group)| (Reverse(group.members.len()), group.members[0]));
    let mut new_ids = vec![GroupId(0); numbered.len()];
    for (new_place, (old_place, group)) in (0..).zip(numbered) {
        new_ids[old_place] = GroupId(new_place);
        groups.push(group);
    }
    new_ids
}
