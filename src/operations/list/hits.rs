//! The hits of a search, and what a change would do to them.

use crate::json::{ListedChange, ListedHitGroup, ListedHits, ListedMatch, ListedProposal};
use crate::search::{HitGroup, Hits, Obstacle, Preview};

fn listed_match(hits: &Hits, hit: usize) -> ListedMatch<'_> {
    let names = hits.node_names().iter().map(String::as_str);
    ListedMatch {
        sentence: hits.sentence(hit).number(),
        nodes: names.zip(hits.words(hit).iter().copied()).collect(),
    }
}

pub fn listed_hits<'a>(hits: &'a Hits, groups: Option<&'a [HitGroup]>) -> ListedHits<'a> {
    let group = |it: &'a HitGroup| ListedHitGroup { value: &it.value, count: it.count };
    ListedHits {
        matches: (0..hits.count()).map(|hit| listed_match(hits, hit)).collect(),
        groups: groups.map(|groups| groups.iter().map(group).collect()),
    }
}

pub fn listed_change<'a>(preview: &'a Preview, ticks: &[bool], applied: bool) -> ListedChange<'a> {
    let changes = preview.proposals.iter().zip(ticks).map(|(proposal, &ticked)| ListedProposal {
        hit: listed_match(&preview.hits, proposal.hit),
        change: proposal.describe(),
        ticked,
        obstacle: proposal.obstacle.as_ref().map(Obstacle::describe),
    });
    ListedChange { hits: preview.hits.count(), applied, changes: changes.collect() }
}
