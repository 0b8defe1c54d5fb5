//! Disagreements that are alike: the same word and tags, or for arcs the same pattern.

use std::cmp::Reverse;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::cases::Case;
use super::{Aspect, Choice, Site, candidates};
use crate::agreement::ROOT_POS;
use crate::corpus::{Corpus, Head, Layer};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct GroupId(pub u32);

impl GroupId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone)]
pub struct Group {
    pub aspect: Aspect,
    /// The lower-cased word, or for arcs its part of speech.
    pub subject: CompactString,
    /// What the members' annotators offer, in the order of [`options`].
    pub options: Vec<CompactString>,
    pub members: Vec<Site>,
}

impl Group {
    pub fn title(&self) -> String {
        format!("{}: {}", self.subject, self.options.join(" or "))
    }
}

/// The candidates at `site`, named so that like cases have like names, and sorted by them.
pub fn options(corpus: &Corpus, site: Site) -> Vec<(CompactString, Choice)> {
    let Some(layer) = site.aspect.layer() else { return Vec::new() };
    let choices: Vec<Choice> = candidates(corpus, site).iter().map(|c| c.choice).collect();
    let heads: Vec<Head> = choices.iter().filter_map(|choice| choice.head()).collect();
    let mut named: Vec<_> = (choices.iter())
        .map(|&choice| {
            let label = choice.label().map_or("_", |label| corpus.vocabulary[layer].name(label));
            let mut name = CompactString::from(label);
            if let Some(head) = choice.head().filter(|&head| heads.iter().any(|&h| h != head)) {
                name += &describe_head(corpus, site, head, &heads);
            }
            (name, choice)
        })
        .collect();
    named.sort_by(|a, b| a.0.cmp(&b.0));
    named
}

fn describe_head(corpus: &Corpus, site: Site, head: Head, rivals: &[Head]) -> String {
    let token = site.token.index();
    let kind =
        |head: Head| head.token().map(|at| (part_of_speech(corpus, site.at(at)), at > token));
    let Some((pos, on_right)) = kind(head) else { return format!(" of {ROOT_POS}") };
    let distance = |head: Head| head.token().map(|at| at.abs_diff(token));
    let mut alike: Vec<_> =
        rivals.iter().filter(|&&h| kind(h) == kind(head)).map(|&h| distance(h)).collect();
    alike.sort_unstable();
    alike.dedup();
    let which = match alike.iter().position(|&found| found == distance(head)) {
        _ if alike.len() == 1 => String::new(),
        Some(0) => "nearer ".into(),
        Some(1) => "farther ".into(),
        rank => format!("{}. ", rank.unwrap_or(0) + 1),
    };
    format!(" of {which}{pos} {}", if on_right { "after" } else { "before" })
}

fn part_of_speech(corpus: &Corpus, site: Site) -> &str {
    let tag = corpus.tag_layer().and_then(|layer: Layer| {
        let tag = corpus.sentence(site.sentence()).first_label(site.token.index(), layer)?;
        Some(corpus.vocabulary[layer].name(tag))
    });
    tag.unwrap_or("word")
}

/// Groups the disputed cases, largest first and else by first member, and tells each its group.
pub(super) fn group(corpus: &Corpus, cases: &mut [Case]) -> Vec<Group> {
    let mut members = FxHashMap::<_, Vec<usize>>::default();
    for (at, case) in cases.iter().enumerate().filter(|(_, case)| case.disputed) {
        let subject = match case.site.aspect {
            Aspect::Split => continue,
            Aspect::Arc => part_of_speech(corpus, case.site).into(),
            _ => CompactString::from_str_to_lowercase(corpus.form(case.site.token)),
        };
        let names: Vec<_> = options(corpus, case.site).into_iter().map(|(name, _)| name).collect();
        members.entry((case.site.aspect, subject, names)).or_default().push(at);
    }
    let mut members: Vec<_> = members.into_iter().collect();
    members.sort_by_key(|(_, members)| (Reverse(members.len()), members[0]));
    let numbered =
        members.into_iter().zip(0..).map(|(((aspect, subject, options), members), id)| {
            let members = members.into_iter().map(|at| {
                cases[at].group = Some(GroupId(id));
                cases[at].site
            });
            Group { aspect, subject, options, members: members.collect() }
        });
    numbered.collect()
}
