//! How like cases were decided, and like contexts that came out differently.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::Choice;
use super::groups;
use super::site::Site;
use super::state::Adjudication;
use crate::corpus::LayerId;

/// Sites that look alike, by how they came out.
#[derive(Debug, Clone, PartialEq)]
pub struct Inconsistency {
    pub context: String,
    /// The rarest outcome first, as the likeliest slip.
    pub outcomes: Vec<(String, Vec<Site>)>,
}

impl Inconsistency {
    fn sites(&self) -> impl Iterator<Item = Site> {
        self.outcomes.iter().flat_map(|(_, sites)| sites).copied()
    }
}

/// Sites by their context and then by their outcome.
type Contexts = FxHashMap<String, BTreeMap<String, Vec<Site>>>;

/// `choice` as the site's group names it, or in short where no annotator made it.
pub fn option_name(state: &Adjudication, site: Site, choice: &Choice) -> String {
    match groups::options(&state.corpus, site).into_iter().find(|(_, option)| option == choice) {
        Some((name, _)) if state.cases.group_of(site).is_some() => name.into(),
        _ => state.short_name(site, choice),
    }
}

/// How the other members of the site's group were decided, most frequent first.
pub fn like_cases(state: &Adjudication, site: Site) -> Vec<(String, usize)> {
    let members = state.cases.group_of(site).into_iter().flat_map(|group| &group.members);
    let others = members.filter(|&&other| other != site && !state.is_decided_by_model(other));
    let names = others.filter_map(|&other| Some(option_name(state, other, &state.choice(other)?)));
    let counts = names.sorted().dedup_with_count().map(|(count, name)| (name, count));
    counts.sorted_by_key(|&(_, count)| std::cmp::Reverse(count)).collect()
}

/// Decisions that differ from another token's label between the same two words, or from another
/// decision on the same disagreement between the same two tags.
pub fn inconsistencies(state: &Adjudication) -> Vec<Inconsistency> {
    let mut decided = Vec::new();
    for (site, ruling) in state.rulings().iter() {
        if ruling.choice.is_some()
            && !ruling.is_by_model()
            && !site.is_tokenisation()
            && state.cases.layers.contains(&site.layer)
        {
            decided.push(site);
        }
    }
    let (decided, on_several_words): (Vec<Site>, Vec<Site>) =
        decided.into_iter().partition(|site| state.layers()[site.layer].kind.labels_each_token());
    let mut found = with_several_outcomes(between_same_words(state, &decided));
    found.extend(with_several_outcomes(on_same_words(state, &on_several_words)));
    let listed: FxHashSet<Site> = found.iter().flat_map(Inconsistency::sites).collect();
    let mut between_tags = with_several_outcomes(between_same_tags(state, &decided));
    between_tags.retain(|other| !other.sites().all(|site| listed.contains(&site)));
    found.append(&mut between_tags);
    found
}

/// The word before, the word and the word after, in lower case; empty at the edges.
fn three_words(state: &Adjudication, site: Site) -> [CompactString; 3] {
    let (forms, token) = (&state.corpus.sentence(site.sentence).forms, site.first_token());
    let word = |at: Option<usize>| {
        at.and_then(|at| forms.get(at)).map(CompactString::to_lowercase).unwrap_or_default()
    };
    [word(token.checked_sub(1)), word(Some(token)), word(Some(token + 1))]
}

fn standing_label(state: &Adjudication, site: Site) -> Option<&str> {
    let label = state.standing(site).whole_or_partial()?.label()?;
    Some(state.labels(site.layer).name(label))
}

fn between_same_words(state: &Adjudication, decided: &[Site]) -> Contexts {
    let mut wanted = FxHashMap::<_, BTreeSet<LayerId>>::default();
    for &site in decided {
        wanted.entry(three_words(state, site)).or_default().insert(site.layer);
    }
    let mut contexts = Contexts::default();
    let Some(any_decided) = decided.first() else { return contexts };
    for (id, sentence) in state.corpus.iter() {
        for token in 0..sentence.len() {
            let words = three_words(state, Site::on_token(id, token, any_decided.layer));
            for &layer in wanted.get(&words).into_iter().flatten() {
                let site = Site::on_token(id, token, layer);
                let Some(label) = standing_label(state, site) else { continue };
                let [before, word, after] = &words;
                let in_context = format!("{before} [{word}] {after}");
                let context = format!("{}: {}", state.layers()[layer].title, in_context.trim());
                contexts.entry(context).or_default().entry(label.into()).or_default().push(site);
            }
        }
    }
    contexts
}

/// For spans and whole texts, whose own words are their context.
fn on_same_words(state: &Adjudication, decided: &[Site]) -> Contexts {
    let mut contexts = Contexts::default();
    for &site in decided {
        let Some(choice) = state.choice(site) else { continue };
        let words =
            state.corpus.sentence(site.sentence).words(state.shown_tokens(site)).to_lowercase();
        let outcomes =
            contexts.entry(format!("{}: {words}", state.layers()[site.layer].title)).or_default();
        let name = state.short_name(site, &choice);
        let known =
            outcomes.keys().find(|known| known.to_lowercase() == name.to_lowercase()).cloned();
        outcomes.entry(known.unwrap_or(name)).or_default().push(site);
    }
    contexts
}

fn between_same_tags(state: &Adjudication, decided: &[Site]) -> Contexts {
    let mut contexts = Contexts::default();
    let Some(tag_layer) = state.corpus.tag_layer() else { return contexts };
    for &site in decided {
        let (Some(group), Some(choice)) = (state.cases.group_of(site), state.choice(site)) else {
            continue;
        };
        let tag_site = |token| state.site_for_token(site.sentence, token, tag_layer);
        let tag_of = |token: Option<usize>| match token.and_then(tag_site) {
            Some(neighbour) => standing_label(state, neighbour),
            None => Some("the edge"),
        };
        let token = site.first_token();
        if let (Some(before), Some(after)) = (tag_of(token.checked_sub(1)), tag_of(Some(token + 1)))
        {
            let context = format!("{}, between {before} and {after}", group.title());
            let outcome = option_name(state, site, &choice);
            contexts.entry(context).or_default().entry(outcome).or_default().push(site);
        }
    }
    contexts
}

fn with_several_outcomes(contexts: Contexts) -> Vec<Inconsistency> {
    let mut found = Vec::new();
    for (context, outcomes) in contexts.into_iter().filter(|(_, outcomes)| outcomes.len() > 1) {
        let outcomes = outcomes.into_iter().sorted_by_key(|(_, sites)| sites.len()).collect();
        found.push(Inconsistency { context, outcomes });
    }
    found.sort_by(|a, b| (a.sites().min(), &a.context).cmp(&(b.sites().min(), &b.context)));
    found
}
