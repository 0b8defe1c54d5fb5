//! `cases`, `advise`, `audit` and `vote` with `--json`.

use std::collections::BTreeMap;

use serde::Serialize;

impl std::fmt::Display for ListedPlace {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}:{}", self.sentence, self.token)
    }
}

#[derive(Serialize)]
pub struct ListedSite<'a> {
    #[serde(flatten)]
    pub place: ListedPlace,
    pub layer: &'a str,
    pub word: String,
}

/// Sentences and tokens count from 1, as in `decide`.
#[derive(Serialize)]
pub struct ListedPlace {
    pub sentence: u32,
    pub token: usize,
    /// For a case of spans, its last token.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_token: Option<usize>,
}

#[derive(Serialize)]
pub struct ListedCase<'a> {
    #[serde(flatten)]
    pub site: ListedSite<'a>,
    pub open: bool,
    pub candidates: Vec<ListedCandidate<'a>>,
    /// What the models among the sources say.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<ModelSuggestion<'a>>,
    pub fault: Option<&'static str>,
    pub decision: Option<String>,
    pub decided_by: Option<&'static str>,
    /// The features of a half-decided case that are decided, with `_` for an absent one.
    pub decided_features: BTreeMap<String, String>,
    pub debatable: bool,
    pub note: &'a str,
    #[serde(flatten)]
    pub authors: Authors,
}

#[derive(Serialize)]
pub struct ListedCandidate<'a> {
    pub value: String,
    pub annotators: Vec<&'a str>,
    /// Of the votes at its site.
    pub share: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ModelSuggestion<'a> {
    pub name: &'a str,
    /// As people read it.
    pub value: String,
}

#[derive(Default, Serialize)]
pub struct Authors {
    pub decisions: Vec<ListedDecision>,
    pub conflict: Vec<ListedDecision>,
    pub flags: Vec<ListedFlag>,
    pub notes: Vec<ListedNote>,
}

#[derive(Serialize)]
pub struct ListedDecision {
    pub value: String,
    pub by: String,
    pub at: i64,
    pub by_person: bool,
}

#[derive(Serialize)]
pub struct ListedFlag {
    pub acceptable: Vec<String>,
    pub by: String,
    pub at: i64,
}

#[derive(Serialize)]
pub struct ListedNote {
    pub text: String,
    pub by: String,
    pub at: i64,
}

#[derive(Serialize)]
pub struct ListedGroup<'a> {
    pub layer: &'a str,
    pub subject: &'a str,
    pub options: Vec<&'a str>,
    pub suggested: &'a str,
    pub suggested_by: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_errors: Option<f64>,
    pub members: Vec<ListedMember>,
}

#[derive(Serialize)]
pub struct ListedMember {
    #[serde(flatten)]
    pub place: ListedPlace,
    /// The member's own form of each of the group's options.
    pub values: Vec<String>,
}

#[derive(Serialize)]
pub struct ListedAudit<'a> {
    pub decisions: usize,
    pub checked: usize,
    pub errors: usize,
    pub error_rate: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub unchecked: usize,
    pub errors_left: Option<[usize; 2]>,
    pub next: Vec<ToCheck<'a>>,
}

#[derive(Serialize)]
pub struct ToCheck<'a> {
    #[serde(flatten)]
    pub site: ListedSite<'a>,
    pub value: Option<String>,
}

#[derive(Serialize)]
pub struct ListedVote<'a> {
    pub method: &'static str,
    pub applied: bool,
    pub decided: usize,
    pub revised: usize,
    pub withdrawn: usize,
    pub open: usize,
    /// How long the model took to fit, without reading and writing.
    pub fit_seconds: Option<f64>,
    pub decisions: Vec<ListedVotedDecision<'a>>,
}

#[derive(Serialize)]
pub struct ListedVotedDecision<'a> {
    #[serde(flatten)]
    pub site: ListedSite<'a>,
    pub value: String,
    pub confidence: Option<f32>,
    pub calibrated: bool,
}

#[derive(Serialize)]
pub struct ListedAdvice<'a> {
    pub next: Vec<AdvisedPlace<'a>>,
    /// By people.
    pub decisions: usize,
    pub changed: usize,
    pub doubted: usize,
    pub reference: Option<&'a str>,
    pub encoder: Option<&'a str>,
    pub notes: Vec<String>,
}

#[derive(Serialize)]
pub struct AdvisedPlace<'a> {
    #[serde(flatten)]
    pub site: ListedSite<'a>,
    pub suggested: String,
    pub confidence: f32,
    pub calibrated: bool,
    pub reason: &'static str,
    pub disputed: bool,
    /// The annotators', and the suggestion if nobody gave it.
    pub candidates: Vec<ListedCandidate<'a>>,
}
