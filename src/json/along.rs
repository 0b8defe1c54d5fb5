//! The `along` of `agree --json`.

use serde::Serialize;

#[derive(Serialize)]
pub struct ListedCourse {
    pub layer: String,
    pub compared: String,
    pub cell: Option<[String; 2]>,
    pub batch_size: usize,
    pub batches: Vec<ListedPart>,
    pub documents: Vec<ListedPart>,
    pub stretches: Vec<ListedStretch>,
}

#[derive(Serialize)]
pub struct ListedCounts {
    pub items: usize,
    pub disagreements: usize,
    pub raw: Option<f64>,
}

#[derive(Serialize)]
pub struct ListedPart {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub document: Option<String>,
    pub first_sentence: u32,
    pub last_sentence: u32,
    #[serde(flatten)]
    pub counts: ListedCounts,
}

#[derive(Serialize)]
pub struct ListedStretch {
    pub about: &'static str,
    pub word: Option<String>,
    pub labels: Option<[String; 2]>,
    pub first_sentence: u32,
    pub last_sentence: u32,
    pub inside: ListedCounts,
    pub outside: ListedCounts,
    pub p: f64,
}
