//! Disagreements that are alike, by what each kind of layer counts as alike.

use std::cmp::Reverse;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::candidates::candidates;
use super::case::Case;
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
    let choices: Vec<Choice> = candidates(corpus, site).iter().map(|it| it.choice).collect();
    let names = kinds::of(corpus, site.layer).option_names(corpus, site, &choices);
    let mut named: Vec<_> = names.into_iter().zip(choices).collect();
    named.sort_by(|(first, _), (second, _)| first.cmp(second));
    named
}

/// Groups the disputed cases of one layer, in no particular order.
pub(super) fn of_layer(corpus: &Corpus, layer: LayerId, cases: &[Case]) -> Vec<Group> {
    let kind = kinds::of(corpus, layer);
    let mut members = FxHashMap::<_, Vec<Site>>::default();
    for case in cases.iter().filter(|case| case.disputed) {
        if let Some(subject) = kind.group_subject(corpus, case.site) {
            let names: Vec<_> =
                options(corpus, case.site).into_iter().map(|(name, _)| name).collect();
            members.entry((subject, names)).or_default().push(case.site);
        }
    }
    members
        .into_iter()
        .map(|((subject, options), members)| Group { layer, subject, options, members })
        .collect()
}

pub(super) fn sort_largest_first(groups: &mut [Group]) {
    groups.sort_by_key(|group| (Reverse(group.members.len()), group.members[0]));
}
