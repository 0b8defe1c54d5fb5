//! What `search` and `change` print.

use std::collections::BTreeMap;

use serde::Serialize;

#[derive(Serialize)]
pub struct ListedHits<'a> {
    pub matches: Vec<ListedMatch<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<ListedHitGroup<'a>>>,
}

#[derive(Serialize)]
pub struct ListedMatch<'a> {
    pub sentence: u32,
    /// Each node's token, from 1. The root is 0.
    pub nodes: BTreeMap<&'a str, u16>,
}

#[derive(Serialize)]
pub struct ListedHitGroup<'a> {
    pub value: &'a str,
    pub count: usize,
}

#[derive(Serialize)]
pub struct ListedChange<'a> {
    pub hits: usize,
    pub applied: bool,
    pub changes: Vec<ListedProposal<'a>>,
}

#[derive(Serialize)]
pub struct ListedProposal<'a> {
    #[serde(flatten)]
    pub hit: ListedMatch<'a>,
    pub change: String,
    pub ticked: bool,
    pub obstacle: Option<String>,
}
