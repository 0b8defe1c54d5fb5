//! What the changes that were kept as rules would do today.

use std::sync::Arc;

use anyhow::Result;

use super::hits::Search;
use super::preview::Preview;
use crate::adjudication::Adjudication;
use crate::adjudication::guideline::KeptChange;
use crate::control::{Cancelled, Control};
use crate::words::count;

pub fn search_of(kept: &KeptChange) -> Search {
    Search { request: kept.request.clone(), searched: kept.searched.clone() }
}

/// For each kept change, how many places it would change, or why it no longer fits the project.
pub fn places_to_change(
    state: &Adjudication,
    control: &Control,
) -> Result<Vec<Result<usize>>, Cancelled> {
    let places = |kept: &KeptChange| {
        let hits = Arc::new(search_of(kept).run(state, control)?);
        let ticks = Preview::of(hits, &kept.assignments, control)?.first_ticks();
        Ok(ticks.into_iter().filter(|&is_ticked| is_ticked).count())
    };
    let places = state.guideline().kept_changes.iter().map(places).collect();
    control.check()?;
    Ok(places)
}

/// A sentence for each kept change that has something to do.
pub fn offers(state: &Adjudication, control: &Control) -> Result<Vec<String>, Cancelled> {
    let offer = |(number, places): (usize, Result<usize>)| match places {
        Ok(0) => None,
        Ok(places) => Some(format!(
            "Kept change {number} fits {}. Review it in the Search view, or with: adjudica change PROJECT --kept {number}",
            count(places, "place")
        )),
        Err(error) => Some(format!("Kept change {number} no longer fits the project: {error:#}")),
    };
    Ok((1..).zip(places_to_change(state, control)?).filter_map(offer).collect())
}
