//! Like contexts that came out differently.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Adjudication, Site};

/// Sites that look alike, by how they came out.
#[derive(Debug, Clone, PartialEq)]
pub struct Inconsistency {
    pub context: String,
    /// The rarest outcome first, as the likeliest slip.
    pub outcomes: Vec<(String, Vec<Site>)>,
}

type Contexts = FxHashMap<String, BTreeMap<String, Vec<Site>>>;

impl Adjudication {
    /// Decisions that differ from another token's label between the same two words, or from
    /// another decision on the same disagreement between the same two tags.
    pub fn inconsistencies(&self) -> Vec<Inconsistency> {
        let decided: Vec<Site> =
            self.rulings().filter(|(_, r)| r.choice.is_some()).map(|(s, _)| s).collect();
        let mut found = disagreeing(self.between_same_words(&decided));
        let listed: rustc_hash::FxHashSet<Site> =
            found.iter().flat_map(Inconsistency::sites).collect();
        let mut between_tags = disagreeing(self.between_same_tags(&decided));
        between_tags.retain(|other| !other.sites().all(|site| listed.contains(&site)));
        found.append(&mut between_tags);
        found
    }

    fn between_same_words(&self, decided: &[Site]) -> Contexts {
        let context = |site: Site| {
            let (forms, at) = (&self.corpus.sentence(site.sentence()).forms, site.token.index());
            let word = |at: usize| forms.get(at).map(|form| form.to_lowercase());
            (site.aspect, word(at.wrapping_sub(1)), forms[at].to_lowercase(), word(at + 1))
        };
        let wanted: rustc_hash::FxHashSet<_> = decided.iter().map(|&site| context(site)).collect();
        let mut contexts = Contexts::default();
        for &aspect in
            self.cases.aspects.iter().filter(|&&a| decided.iter().any(|site| site.aspect == a))
        {
            let Some(layer) = aspect.layer() else { continue };
            let sites = self
                .corpus
                .iter()
                .flat_map(|(id, s)| (0..s.len()).map(move |t| Site::new(id, t, aspect)));
            for site in sites {
                let key = context(site);
                let label = || self.resolved_token(site.sentence(), site.token.index())[layer];
                if let Some(label) = wanted.contains(&key).then(label).flatten() {
                    let (before, after) = (key.1.unwrap_or_default(), key.3.unwrap_or_default());
                    let words = format!("{before} [{}] {after}", key.2);
                    let outcomes =
                        contexts.entry(format!("{}: {}", aspect.name(), words.trim())).or_default();
                    outcomes
                        .entry(self.label_name(site, Some(label)).into())
                        .or_default()
                        .push(site);
                }
            }
        }
        contexts
    }

    fn between_same_tags(&self, decided: &[Site]) -> Contexts {
        let mut contexts = Contexts::default();
        let Some(layer) = self.corpus.tag_layer() else { return contexts };
        for &site in decided {
            let Some((group, choice)) = self.cases.group_of(site).zip(self.choice(site)) else {
                continue;
            };
            let tag = |at: usize| {
                if at >= self.corpus.sentence(site.sentence()).len() {
                    return Some("the edge");
                }
                Some(
                    self.vocabulary()[layer].name(self.resolved_token(site.sentence(), at)[layer]?),
                )
            };
            let at = site.token.index();
            if let Some((before, after)) = tag(at.wrapping_sub(1)).zip(tag(at + 1)) {
                let context = format!("{}, between {before} and {after}", group.title());
                contexts
                    .entry(context)
                    .or_default()
                    .entry(self.option_name(site, choice))
                    .or_default()
                    .push(site);
            }
        }
        contexts
    }
}

impl Inconsistency {
    fn sites(&self) -> impl Iterator<Item = Site> {
        self.outcomes.iter().flat_map(|(_, sites)| sites).copied()
    }
}

fn disagreeing(contexts: Contexts) -> Vec<Inconsistency> {
    let mut found: Vec<_> = (contexts.into_iter())
        .filter(|(_, outcomes)| outcomes.len() > 1)
        .map(|(context, outcomes)| {
            let mut outcomes: Vec<_> = outcomes.into_iter().collect();
            outcomes.sort_by_key(|(_, sites)| sites.len());
            Inconsistency { context, outcomes }
        })
        .collect();
    found.sort_by(|a, b| (a.sites().min(), &a.context).cmp(&(b.sites().min(), &b.context)));
    found
}
