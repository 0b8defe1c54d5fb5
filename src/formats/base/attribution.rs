//! The ways in which a set of files can be shared out among annotators, as the fronts show them.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::words::{count, listed};

/// What names the annotator of a file that does not name its own. Levels and parts count from 1.
///
/// It is shown, typed and stored as its name, such as `folders-2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum AnnotatorsFrom {
    /// Nothing: no two files are one person's, even if they give the same name.
    Files,
    FileNames,
    /// Level 1 is the folder that holds the file.
    Folders(usize),
    /// Level 1 is the outermost folder that not all files share.
    TopFolders(usize),
    FolderPaths,
    NameEnd,
    NameStart,
    NamePart(usize),
    /// The parts of the path that tell the files of one text apart, and come with other texts too.
    RecurringParts,
    UserIds,
}

impl AnnotatorsFrom {
    /// In words that stand alone, as beside a radio button.
    pub fn description(self) -> String {
        match self {
            Self::Files => "each file is another annotator's".into(),
            Self::FileNames => "a file is named after its annotator".into(),
            Self::Folders(1) => "a file's folder is named after its annotator".into(),
            Self::Folders(level) => {
                format!("the folder {level} levels above a file is named after its annotator")
            }
            Self::TopFolders(1) => "the outermost folders are named after the annotators".into(),
            Self::TopFolders(level) => {
                format!("the folders {level} levels down are named after the annotators")
            }
            Self::FolderPaths => "each folder is another annotator's".into(),
            Self::NameEnd => "a file's name ends with its annotator's".into(),
            Self::NameStart => "a file's name starts with its annotator's".into(),
            Self::NamePart(part) => format!("part {part} of a file's name is its annotator's"),
            Self::RecurringParts => {
                "what recurs in the paths from text to text is the annotator's name".into()
            }
            Self::UserIds => "a file's user_id lines name its annotator".into(),
        }
    }
}

impl fmt::Display for AnnotatorsFrom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Files => f.write_str("files"),
            Self::FileNames => f.write_str("file-names"),
            Self::Folders(1) => f.write_str("folders"),
            Self::Folders(level) => write!(f, "folders-{level}"),
            Self::TopFolders(1) => f.write_str("top-folders"),
            Self::TopFolders(level) => write!(f, "top-folders-{level}"),
            Self::FolderPaths => f.write_str("folder-paths"),
            Self::NameEnd => f.write_str("name-end"),
            Self::NameStart => f.write_str("name-start"),
            Self::NamePart(part) => write!(f, "name-part-{part}"),
            Self::RecurringParts => f.write_str("recurring-parts"),
            Self::UserIds => f.write_str("user-ids"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error(
    "the readings are files, file-names, folders, folders-N, top-folders, top-folders-N, \
     folder-paths, name-start, name-end, name-part-N, recurring-parts and user-ids"
)]
pub struct UnknownAttribution;

impl FromStr for AnnotatorsFrom {
    type Err = UnknownAttribution;

    fn from_str(name: &str) -> Result<Self, UnknownAttribution> {
        let number = name.rsplit('-').next().and_then(|end| end.parse().ok()).unwrap_or(1).max(1);
        let all = [
            Self::Files,
            Self::FileNames,
            Self::Folders(number),
            Self::TopFolders(number),
            Self::FolderPaths,
            Self::NameEnd,
            Self::NameStart,
            Self::NamePart(number),
            Self::RecurringParts,
            Self::UserIds,
        ];
        all.into_iter().find(|known| known.to_string() == name).ok_or(UnknownAttribution)
    }
}

impl From<AnnotatorsFrom> for String {
    fn from(source: AnnotatorsFrom) -> Self {
        source.to_string()
    }
}

impl TryFrom<String> for AnnotatorsFrom {
    type Error = UnknownAttribution;

    fn try_from(name: String) -> Result<Self, UnknownAttribution> {
        name.parse()
    }
}

/// One answer to the question of who the annotators are.
#[derive(Debug, Clone, PartialEq)]
pub struct Attribution {
    pub name: AnnotatorsFrom,
    pub annotators: Vec<String>,
    /// How much it has to assume, counted in annotators. The lowest is the likeliest.
    pub score: f64,
}

impl Attribution {
    pub fn description(&self) -> String {
        self.name.description()
    }

    /// `2 annotators (anna, ben)`.
    pub fn outcome(&self) -> String {
        format!("{} ({})", count(self.annotators.len(), "annotator"), listed(&self.annotators))
    }
}

/// The reading that was taken, and those that were not.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Attributions {
    /// The likeliest first. No two share out the files alike.
    pub all: Vec<Attribution>,
    /// `None` for a file that was read alone, to learn from or to predict.
    pub taken: Option<AnnotatorsFrom>,
}

/// The reading that a project with these annotators was made by, if one stands out.
pub fn attribution_that_gave<'a>(
    readings: &'a [Attribution],
    known: &[String],
) -> Option<&'a Attribution> {
    let known_names: FxHashSet<&String> = known.iter().collect();
    let likeness = |reading: &Attribution| {
        let shared = reading.annotators.iter().filter(|name| known_names.contains(name)).count();
        // Names may have been given by hand, so failing all of them their number says most.
        (shared == known.len(), reading.annotators.len() == known.len(), shared)
    };
    let likeliest = readings.iter().max_set_by_key(|reading| likeness(reading));
    likeliest.into_iter().exactly_one().ok()
}
