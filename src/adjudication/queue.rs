//! Which sites to work through, and in what order.

use std::cmp::Reverse;

use regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};

use super::{Adjudication, Aspect, Lexicon, Site, candidates};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    /// Every case, and every token with a ruling.
    #[default]
    All,
    Open,
    Decided,
    Flagged,
    /// Marked for another look.
    Stale,
    /// Faults in the annotators' trees or in the adjudicated one.
    Faults,
    /// What the agreement figures do not cover.
    LeftOut,
    EveryToken,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    #[default]
    Corpus,
    GroupSize,
    /// Words that were given the most varied labels first.
    Ambiguity,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Field {
    #[default]
    Word,
    Regex,
    Label,
    /// Where the annotator's choice has not been upheld, or who decided.
    Annotator,
    Note,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Filter {
    pub status: Status,
    pub aspect: Option<Aspect>,
    /// Two labels that annotators chose for the same token.
    pub pair: Option<[String; 2]>,
    pub field: Field,
    pub search: String,
    pub order: Order,
}

impl Adjudication {
    pub fn queue(&self, filter: &Filter, lexicon: &Lexicon) -> Result<Vec<Site>, regex::Error> {
        let pattern = match (filter.search.trim(), filter.field) {
            ("", _) => None,
            (typed, Field::Regex) => Some(typed.to_owned()),
            (typed, Field::Word | Field::Label) => Some(format!("^{}$", regex::escape(typed))),
            (typed, Field::Annotator | Field::Note) => Some(regex::escape(typed)),
        };
        let pattern =
            pattern.map(|p| RegexBuilder::new(&p).case_insensitive(true).build()).transpose()?;
        let mut sites = self.sites_with(filter);
        sites.retain(|&site| {
            filter.aspect.is_none_or(|aspect| aspect == site.aspect)
                && filter.pair.as_ref().is_none_or(|pair| self.has_pair(site, pair))
                && pattern.as_ref().is_none_or(|pattern| self.matches(site, filter.field, pattern))
        });
        match filter.order {
            Order::Corpus => {}
            Order::GroupSize => sites.sort_by_cached_key(|&site| {
                self.cases.get(site).and_then(|case| case.group).map_or(u32::MAX, |group| group.0)
            }),
            Order::Ambiguity => sites.sort_by_cached_key(|&site| {
                Reverse((lexicon.ambiguity(&self.corpus, site) * 1e6) as u64)
            }),
        }
        Ok(sites)
    }

    /// The pairs of labels at stake in the largest `groups` groups, the commonest first.
    pub fn common_pairs(&self, groups: usize) -> Vec<[String; 2]> {
        let mut sizes = rustc_hash::FxHashMap::<_, usize>::default();
        for group in self.cases.groups.iter().take(groups) {
            let site = group.members[0];
            for (a, b) in crate::agreement::pairs(&self.candidate_labels(site)) {
                let [a, b] = [a, b].map(|label| self.label_name(site, Some(label)));
                *sizes.entry([a.min(b), a.max(b)]).or_default() += group.members.len();
            }
        }
        let mut sizes: Vec<_> = sizes.into_iter().collect();
        sizes.sort_by_key(|&(pair, size)| (Reverse(size), pair));
        sizes.into_iter().map(|(pair, _)| pair.map(str::to_owned)).collect()
    }

    fn sites_with(&self, filter: &Filter) -> Vec<Site> {
        let cases = self.cases.all.iter();
        let known = cases.clone().map(|case| case.site).chain(self.rulings().map(|(site, _)| site));
        let aspect = filter.aspect.or(self.cases.aspects.first().copied()).unwrap_or(Aspect::Tag);
        let tokens = self
            .corpus
            .iter()
            .flat_map(|(id, s)| (0..s.len()).map(move |t| Site::new(id, t, aspect)));
        let mut sites: Vec<Site> = match filter.status {
            Status::All => known.collect(),
            Status::Open => known.filter(|&site| self.is_open(site)).collect(),
            Status::Decided => {
                known.filter(|&s| self.choice(s).is_some() && !self.is_open(s)).collect()
            }
            Status::Flagged => {
                self.rulings().filter(|(_, r)| r.debatable).map(|(site, _)| site).collect()
            }
            Status::Stale => {
                self.rulings().filter(|(_, r)| r.stale).map(|(site, _)| site).collect()
            }
            Status::Faults => {
                let given = cases.filter(|case| case.fault.is_some()).map(|case| case.site);
                let mut ruled: Vec<_> = self.rulings().map(|(site, _)| site.sentence()).collect();
                ruled.dedup();
                let made = ruled.into_iter().flat_map(|id| {
                    self.problems(id)
                        .into_iter()
                        .map(move |(_, on)| Site::new(id, on[0], Aspect::Arc))
                });
                given.chain(made).collect()
            }
            Status::LeftOut => tokens
                .filter(|site| {
                    let (sentence, token) =
                        (self.corpus.sentence(site.sentence()), site.token.index());
                    !sentence.is_compared(token) && (token == 0 || sentence.annotations.len() > 1)
                })
                .collect(),
            Status::EveryToken if aspect == Aspect::Split => known.collect(),
            Status::EveryToken => tokens.collect(),
        };
        sites.sort();
        sites.dedup();
        sites
    }

    fn has_pair(&self, site: Site, pair: &[String; 2]) -> bool {
        let labels = self.candidate_labels(site);
        pair.iter()
            .all(|name| labels.iter().any(|&label| self.label_name(site, Some(label)) == name))
    }

    fn matches(&self, site: Site, field: Field, pattern: &Regex) -> bool {
        let ruling = self.ruling(site);
        match field {
            Field::Word | Field::Regex => pattern.is_match(self.corpus.form(site.token)),
            Field::Label => (self.candidate_labels(site).into_iter())
                .chain(self.choice(site).and_then(|choice| choice.label()))
                .any(|label| pattern.is_match(self.label_name(site, Some(label)))),
            Field::Annotator => {
                ruling.is_some_and(|ruling| pattern.is_match(&ruling.stamp.by))
                    || (candidates(&self.corpus, site).iter())
                        .filter(|candidate| Some(candidate.choice) != self.choice(site))
                        .flat_map(|candidate| &candidate.annotators)
                        .any(|&who| pattern.is_match(self.corpus.annotator(who)))
            }
            Field::Note => ruling.is_some_and(|ruling| pattern.is_match(&ruling.note)),
        }
    }
}
