//! The queue of sites to work through, where the adviser has a say in it.

use rustc_hash::FxHashMap;

use super::advice::Advice;
use crate::adjudication::queue::{self, Filter, Order, Status};
use crate::adjudication::{Adjudication, Lexicon, Site};

/// `advice` is there if the filter needs it. `lexicon` is asked for only if the order does.
pub fn build<'a>(
    state: &Adjudication,
    filter: &Filter,
    advice: Option<&Advice>,
    lexicon: impl FnOnce() -> &'a Lexicon,
) -> Result<Vec<Site>, regex::Error> {
    let mut sites = queue::with_status(state, filter.status, filter.layer);
    match (advice, filter.status, filter.order) {
        (Some(advice), Status::Doubted, _) => sites = advice.doubted_on(filter.layer),
        (Some(advice), _, Order::LeastCertain) => {
            advice.estimates.sort_least_certain_first(state, &mut sites)
        }
        (Some(advice), status, Order::MostToLearn) => {
            let asked = advice.most_to_learn(state, filter.layer).into_iter().map(|(site, _)| site);
            let places: FxHashMap<Site, usize> = asked.zip(0..).collect();
            if matches!(status, Status::All | Status::Open) {
                // Much is to be learnt where all annotators follow another convention.
                sites.extend(places.keys().filter(|&&site| state.cases.get(site).is_none()));
                sites.sort_unstable();
                sites.dedup();
            }
            sites.sort_by_cached_key(|site| places.get(site).copied().unwrap_or(usize::MAX));
        }
        _ => {}
    }
    queue::narrowed(state, filter, sites, lexicon)
}
