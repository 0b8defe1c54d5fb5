//! Which sites to work through, and in what order.

use std::cmp::Reverse;

use itertools::Itertools;
use regex::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::audit;
use super::candidates::{candidate_labels, candidates};
use super::choice::Choice;
use super::lexicon::Lexicon;
use super::problems;
use super::result::main_token_layer;
use super::ruling::Ruling;
use super::site::Site;
use super::state::Adjudication;
use super::team::conflicts;
use crate::corpus::{LayerId, Sentence};

/// The window's settings store these by name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    /// Every case, and every token with a ruling.
    #[default]
    All,
    Open,
    Decided,
    /// Decided by a model, and not yet by a person.
    ByModel,
    /// All that a model decided, in the random order of an audit.
    Audit,
    /// Undisputed, but doubted by the adviser, who lists them.
    Doubted,
    Flagged,
    /// Marked for another look.
    Stale,
    /// Decided differently in copies that were merged.
    Conflicts,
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
    /// This and the next are the adviser's to sort by.
    LeastCertain,
    MostToLearn,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum SearchField {
    #[default]
    Word,
    Regex,
    Label,
    /// Where the annotator's choice has not been upheld, or who decided.
    Annotator,
    Note,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Filter {
    pub status: Status,
    pub layer: Option<LayerId>,
    /// Two labels, or two values of a feature, that annotators chose for the same token.
    pub pair: Option<[String; 2]>,
    pub field: SearchField,
    pub search: String,
    pub order: Order,
}

impl Filter {
    pub fn with_status(status: Status) -> Self {
        Self { status, ..Self::default() }
    }

    pub fn needs_the_adviser(&self) -> bool {
        match self.status {
            Status::Doubted => true,
            Status::Audit => false,
            _ => matches!(self.order, Order::LeastCertain | Order::MostToLearn),
        }
    }

    /// Whether the queue stops at `site` on its way from one decision to the next.
    pub fn stops_at(&self, state: &Adjudication, site: Site) -> bool {
        if state.is_open(site) {
            return true;
        }
        if self.status == Status::Doubted || self.order == Order::MostToLearn {
            return state.is_left_to_a_model(site);
        }
        let reviews_the_model = matches!(self.status, Status::ByModel | Status::Audit)
            || self.order == Order::LeastCertain;
        reviews_the_model && state.is_decided_by_model(site)
    }

    fn pattern(&self) -> Result<Option<Regex>, regex::Error> {
        let typed = self.search.trim();
        if typed.is_empty() {
            return Ok(None);
        }
        let pattern = match self.field {
            SearchField::Regex => typed.to_owned(),
            SearchField::Word | SearchField::Label => format!("^{}$", regex::escape(typed)),
            SearchField::Annotator | SearchField::Note => regex::escape(typed),
        };
        RegexBuilder::new(&pattern).case_insensitive(true).build().map(Some)
    }
}

/// Those of `sites` that fit the filter's pair and search, in its order unless that is the
/// adviser's. `lexicon` is asked for only if the order needs it.
pub fn narrowed<'a>(
    state: &Adjudication,
    filter: &Filter,
    mut sites: Vec<Site>,
    lexicon: impl FnOnce() -> &'a Lexicon,
) -> Result<Vec<Site>, regex::Error> {
    let pattern = filter.pattern()?;
    // Every token is listed once, on the main layer, but what is asked for may lie on another.
    let asks_for_words = matches!(filter.field, SearchField::Word | SearchField::Regex);
    if filter.layer.is_none()
        && matches!(filter.status, Status::EveryToken | Status::LeftOut)
        && (filter.pair.is_some() || pattern.is_some() && !asks_for_words)
    {
        let on_layer = |&layer| with_status(state, filter.status, Some(layer));
        sites = state.cases.layers.iter().map(on_layer).kmerge().collect();
    }
    if let Some(pair) = &filter.pair {
        sites.retain(|&site| has_pair(state, site, pair));
    }
    if let Some(pattern) = &pattern {
        sites.retain(|&site| matches(state, site, filter.field, pattern));
    }
    match filter.order {
        _ if filter.status == Status::Audit => audit::sort(&mut sites),
        _ if filter.status == Status::Doubted => {}
        Order::Corpus | Order::LeastCertain | Order::MostToLearn => {}
        Order::GroupSize => sites.sort_by_cached_key(|&site| state.cases.group_rank(site)),
        Order::Ambiguity => {
            let lexicon = lexicon();
            sites.sort_by_cached_key(|&site| {
                Reverse((lexicon.ambiguity(&state.corpus, site) * 1e6) as u64)
            });
        }
    }
    Ok(sites)
}

/// In reading order, on one layer or on all that are switched on.
pub fn with_status(state: &Adjudication, status: Status, layer: Option<LayerId>) -> Vec<Site> {
    let ruled = || state.rulings().iter();
    let ruled_so =
        |is_so: fn(&Ruling) -> bool| ruled().filter(|it| is_so(it.1)).map(|it| it.0).collect();
    let known = || state.case_sites().chain(ruled().map(|(site, _)| site));
    let token_layer = layer.unwrap_or(main_token_layer(state));
    let mut sites: Vec<Site> = match status {
        Status::All => known().collect(),
        Status::Open => known().filter(|&site| state.is_open(site)).collect(),
        Status::Decided => {
            known().filter(|&site| state.choice(site).is_some() && !state.is_open(site)).collect()
        }
        Status::ByModel => ruled_so(Ruling::is_by_model),
        Status::Audit => audit::order(state, layer),
        Status::Doubted => Vec::new(),
        Status::Flagged => ruled_so(|ruling| ruling.debatable),
        Status::Stale => ruled_so(|ruling| ruling.stale),
        Status::Conflicts => conflicts::sites(state).collect(),
        Status::Faults => faulty_sites(state),
        Status::LeftOut => sites_for_tokens(state, token_layer, is_left_out),
        Status::EveryToken => sites_for_tokens(state, token_layer, |_, _| true),
    };
    match layer {
        Some(layer) => sites.retain(|site| site.layer == layer),
        None => sites.retain(|&site| {
            !state.cases.switched_off.contains(&site.layer) || state.is_in_conflict(site)
        }),
    }
    sites.sort();
    sites.dedup();
    sites
}

/// A sentence that only one annotator has is listed once, by its first token.
fn is_left_out(sentence: &Sentence, token: usize) -> bool {
    if sentence.annotations.len() < 2 { token == 0 } else { !sentence.is_compared(token) }
}

fn sites_for_tokens(
    state: &Adjudication,
    layer: LayerId,
    is_wanted: fn(&Sentence, usize) -> bool,
) -> Vec<Site> {
    let mut sites = Vec::new();
    for (id, sentence) in state.corpus.iter() {
        let wanted = (0..sentence.len()).filter(|&token| is_wanted(sentence, token));
        sites.extend(wanted.filter_map(|token| state.site_for_token(id, token, layer)));
    }
    sites
}

fn faulty_sites(state: &Adjudication) -> Vec<Site> {
    let of_annotators = state.cases.all.iter().filter(|case| case.fault.is_some());
    let mut sites: Vec<Site> = of_annotators.map(|case| case.site).collect();
    for id in state.rulings().iter().map(|(site, _)| site.sentence).dedup() {
        for problem in problems::in_sentence(state, id) {
            sites.extend(state.site_for_token(id, problem.tokens[0], problem.layer));
        }
    }
    sites
}

/// The pairs at stake in the largest `group_count` groups, each with its layer, the commonest first.
pub fn common_pairs(state: &Adjudication, group_count: usize) -> Vec<(LayerId, [String; 2])> {
    let mut sizes = FxHashMap::<_, usize>::default();
    for group in state.cases.groups.iter().take(group_count) {
        for pair in state.kind(group.layer).contrasts(&state.corpus, group.members[0]) {
            *sizes.entry((group.layer, pair)).or_default() += group.members.len();
        }
    }
    let largest_first = sizes.into_iter().map(|(pair, size)| (Reverse(size), pair)).sorted();
    largest_first.map(|(_, pair)| pair).collect()
}

fn has_pair(state: &Adjudication, site: Site, [first, second]: &[String; 2]) -> bool {
    let labels = candidate_labels(&state.corpus, site);
    let is_offered =
        |name: &String| labels.iter().any(|&label| state.labels(site.layer).name(label) == name);
    if is_offered(first) && is_offered(second) {
        return true;
    }
    let contrasts = state.kind(site.layer).contrasts(&state.corpus, site);
    contrasts.iter().any(|pair| pair.contains(first) && pair.contains(second))
}

fn matches(state: &Adjudication, site: Site, field: SearchField, pattern: &Regex) -> bool {
    let ruling = state.ruling(site);
    match field {
        SearchField::Word | SearchField::Regex => {
            let (sentence, tokens) =
                (state.corpus.sentence(site.sentence), state.shown_tokens(site));
            sentence.forms[tokens.indices()].iter().any(|form| pattern.is_match(form))
                || tokens.indices().len() > 1 && pattern.is_match(&sentence.words(tokens))
        }
        SearchField::Label => {
            let mut labels = candidate_labels(&state.corpus, site);
            labels.extend(state.choice(site).iter().flat_map(Choice::labels));
            let mut names = labels.into_iter().map(|label| state.labels(site.layer).name(label));
            // A bundle of features is found by any one of them, or by its name or value alone.
            names.any(|name| {
                let mut items = name.split('|');
                pattern.is_match(name)
                    || items.any(|item| {
                        pattern.is_match(item) || item.split('=').any(|part| pattern.is_match(part))
                    })
            })
        }
        SearchField::Annotator => {
            let is_by_them = |ruling: &Ruling| {
                pattern.is_match(&ruling.stamp.by)
                    || ruling.merged_decisions.iter().any(|it| pattern.is_match(&it.stamp.by))
            };
            if ruling.is_some_and(is_by_them) {
                return true;
            }
            let mut not_upheld = candidates(&state.corpus, site);
            not_upheld.retain(|candidate| Some(&candidate.choice) != state.choice(site).as_ref());
            let mut annotators = not_upheld.iter().flat_map(|candidate| &candidate.annotators);
            annotators.any(|&annotator| pattern.is_match(state.corpus.annotator(annotator)))
        }
        SearchField::Note => ruling.is_some_and(|ruling| pattern.is_match(&ruling.note)),
    }
}
