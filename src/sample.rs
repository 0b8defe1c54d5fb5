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

const FILES: [(&str, &[u8]); 8] = built_in![
    "tweets/pass-a.tsv",
    "tweets/pass-b.tsv",
    "tweets/train.tsv",
    "tweets/test.tsv",
    "trees/pass-a.conllu",
    "trees/pass-b.conllu",
    "trees/train.conllu",
    "trees/test.conllu"
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sample {
    Tweets,
    Trees,
}

impl Sample {
    pub const ALL: [Self; 2] = [Self::Tweets, Self::Trees];

    /// The name of one of its files: `pass-a`, `pass-b`, `train` or `test`.
    pub fn file(self, part: &str) -> String {
        match self {
            Self::Tweets => format!("{PREFIX}tweets/{part}.tsv"),
            Self::Trees => format!("{PREFIX}trees/{part}.conllu"),
        }
    }

    /// The two independent passes over the same text.
    pub fn passes(self) -> Vec<PathBuf> {
        vec![self.file("pass-a").into(), self.file("pass-b").into()]
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Tweets => "Tweet sample",
            Self::Trees => "Treebank sample",
        }
    }
}

/// A built-in file, by a name such as `sample:tweets/train.tsv`.
pub fn source(name: &str) -> Option<Source> {
    let (_, bytes) = FILES.iter().find(|(own, _)| name.strip_prefix(PREFIX) == Some(own))?;
    Some(Source { name: name.to_owned(), bytes: (*bytes).into() })
}
