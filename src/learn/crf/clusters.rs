//! Brown clusters: a path in a binary tree for each word.

use std::collections::BTreeMap;
use std::str::FromStr;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

/// The default is no clusters.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Clusters(BTreeMap<CompactString, CompactString>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: expected a path of 0s and 1s, then a word")]
pub struct ClusterError {
    pub line: usize,
}

impl Clusters {
    /// The path of the word as written, or else in lower case.
    pub(super) fn path(&self, form: &str, lower: &str) -> Option<&str> {
        self.0.get(form).or_else(|| self.0.get(lower)).map(CompactString::as_str)
    }
}

/// Reads the `paths` file of Liang's `wcluster`: on each line a path, a word and perhaps a count.
impl FromStr for Clusters {
    type Err = ClusterError;

    fn from_str(text: &str) -> Result<Self, ClusterError> {
        let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
        let entries = lines.filter(|(_, text)| !text.trim().is_empty()).map(|(line, text)| {
            let mut fields = text.split_ascii_whitespace();
            let path = fields.next().filter(|path| path.bytes().all(|bit| b"01".contains(&bit)));
            let (path, word) = path.zip(fields.next()).ok_or(ClusterError { line })?;
            Ok((word.into(), path.into()))
        });
        entries.collect::<Result<_, _>>().map(Self)
    }
}
