//! The samples built into the binary: model-written and model-labelled.

use std::path::PathBuf;

use crate::formats::Source;

/// What stands before a sample's name wherever a path is expected.
pub const PREFIX: &str = "sample:";
pub const NOTICE: &str =
    "The samples are model-written and model-labelled. No person annotated them.";

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_bytes!(concat!("../sample_data/", $name)) as &[u8])),*]
    };
}

const FILES: [(&str, &[u8]); 12] = built_in![
    "tweets/pass-a.tsv",
    "tweets/pass-b.tsv",
    "tweets/train.tsv",
    "tweets/test.tsv",
    "entities/pass-a.jsonl",
    "entities/pass-b.jsonl",
    "entities/train.jsonl",
    "entities/test.jsonl",
    "trees/pass-a.conllu",
    "trees/pass-b.conllu",
    "trees/train.conllu",
    "trees/test.conllu"
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sample {
    Tweets,
    /// Tweets with entities and sentiment.
    Entities,
    Trees,
}

impl Sample {
    pub const ALL: [Self; 3] = [Self::Tweets, Self::Entities, Self::Trees];

    /// The name of one of its files: `pass-a`, `pass-b`, `train` or `test`.
    pub fn file(self, part: &str) -> String {
        match self {
            Self::Tweets => format!("{PREFIX}tweets/{part}.tsv"),
            Self::Entities => format!("{PREFIX}entities/{part}.jsonl"),
            Self::Trees => format!("{PREFIX}trees/{part}.conllu"),
        }
    }

    /// The two passes over the same text.
    pub fn passes(self) -> Vec<PathBuf> {
        vec![self.file("pass-a").into(), self.file("pass-b").into()]
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Tweets => "Tweet sample",
            Self::Entities => "Entity sample",
            Self::Trees => "Treebank sample",
        }
    }
}

/// A built-in file, by a name such as `sample:tweets/train.tsv`.
pub fn source(name: &str) -> Option<Source> {
    let (_, bytes) = FILES.iter().find(|(own, _)| name.strip_prefix(PREFIX) == Some(own))?;
    Some(Source { name: name.to_owned(), bytes: (*bytes).into() })
}
