//! `inspect`, `layers`, `guideline`, `rules` and a shard of `experiment` with `--json`.

use serde::Serialize;

use super::cases::ListedPlace;
use crate::formats::reading::Reading;
use crate::formats::{Basis, ProposedReading, Unread};

#[derive(Serialize)]
pub struct Inspected<'a> {
    pub tables: Vec<InspectedTable<'a>>,
    pub summary: Option<&'a str>,
    pub unread: &'a [Unread],
    pub error: Option<String>,
}

#[derive(Serialize)]
pub struct InspectedTable<'a> {
    pub basis: Basis,
    pub is_close: bool,
    pub reading: &'a Reading,
    pub choices: &'a [ProposedReading],
}

#[derive(Serialize)]
pub struct ListedLayer<'a> {
    pub name: &'a str,
    pub kind: &'static str,
    pub on: bool,
    pub cases: usize,
    pub open: usize,
}

#[derive(Serialize)]
pub struct ListedTagset<'a> {
    pub layer: &'a str,
    pub name: Option<&'a str>,
    pub labels: Vec<ListedEntry<'a>>,
    pub outside: Vec<ListedOutsideLabel<'a>>,
}

#[derive(Serialize)]
pub struct ListedEntry<'a> {
    pub label: &'a str,
    pub description: &'a str,
}

#[derive(Serialize)]
pub struct ListedOutsideLabel<'a> {
    pub label: String,
    pub uses: usize,
    pub annotators: Vec<&'a str>,
    #[serde(flatten)]
    pub first_use: ListedPlace,
}

#[derive(Serialize)]
pub struct ListedRule<'a> {
    pub number: usize,
    pub layer: &'a str,
    pub subject: &'a str,
    pub options: &'a [String],
    pub decision: &'a str,
    pub reason: &'a str,
    pub by: &'a str,
    pub at: i64,
    pub exceptions: usize,
    pub proposed: Vec<ListedPlace>,
}

#[derive(Serialize)]
pub struct FinishedShard {
    pub shard: String,
    pub runs: usize,
    pub folder: String,
}
