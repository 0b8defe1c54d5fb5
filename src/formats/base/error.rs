//! What is said about a file: always which file, and the line where there is one.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::attribution::Attribution;
use crate::control::Cancelled;
use crate::corpus::TooManyLabels;

/// What a user can say about their files. Each front tells how that is done there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Setting {
    Encoding,
    Separator,
    Header,
    NoHeader,
    Columns,
    Reading,
    Missing,
    TagMap,
    AnnotatorsFrom,
    PreAnnotation,
    LeaveOutUntouched,
    SpansAsTags,
    BioAsTags,
    CurationAsDecisions,
    Review,
    Role,
}

/// Something that was assumed, mended or left out. Projects store it as JSON.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub file: Option<String>,
    pub line: Option<usize>,
    pub message: String,
    /// The settings that would change it.
    pub remedies: Vec<Setting>,
}

impl Warning {
    pub fn general(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into(), remedies: Vec::new() }
    }

    pub fn with_remedy(mut self, setting: Setting) -> Self {
        self.remedies.push(setting);
        self
    }

    pub fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self { file: Some(file.to_owned()), ..Self::general(message) }
    }

    pub fn said_of(&self, file: &str) -> Self {
        Self { file: Some(file.to_owned()), ..self.clone() }
    }

    pub fn at(file: &str, line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::in_file(file, message) }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: {}", self.message),
            (Some(file), None) => write!(f, "{file}: {}", self.message),
            (None, _) => f.write_str(&self.message),
        }
    }
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum ImportError {
    #[error("{0}")]
    Refused(Warning),
    /// Two readings are close, and the user is to choose. `readings` has all, the likeliest first.
    #[error("{question}")]
    UnclearAnnotators { question: Warning, readings: Vec<Attribution> },
    /// Two readings of a table are close. Each choice has its name, and what it means in words.
    #[error("{question}")]
    UnclearReading { question: Warning, choices: Vec<(String, String)> },
    // It is not transparent, so that `Cancelled` is found among the causes.
    #[error("stopped")]
    Cancelled(#[from] Cancelled),
}

impl ImportError {
    pub fn with_remedy(self, setting: Setting) -> Self {
        match self {
            Self::Refused(warning) => Self::Refused(warning.with_remedy(setting)),
            Self::UnclearAnnotators { .. } | Self::UnclearReading { .. } | Self::Cancelled(_) => {
                self
            }
        }
    }

    /// Names the inputs, unless it names a file already.
    pub fn about(mut self, inputs: &str) -> Self {
        if let Self::Refused(warning) | Self::UnclearAnnotators { question: warning, .. } =
            &mut self
        {
            warning.file.get_or_insert_with(|| inputs.to_owned());
        }
        self
    }

    pub fn general(cause: impl Into<String>) -> Self {
        Self::Refused(Warning::general(cause))
    }

    pub fn in_file(file: &str, cause: impl Into<String>) -> Self {
        Self::Refused(Warning::in_file(file, cause))
    }

    pub fn at(file: &str, line: usize, cause: impl Into<String>) -> Self {
        Self::Refused(Warning::at(file, line, cause))
    }
}

/// For a limit that all files pass together. A reader names its file and line instead.
impl From<TooManyLabels> for ImportError {
    fn from(error: TooManyLabels) -> Self {
        Self::general(error.to_string())
    }
}

pub type Result<T> = std::result::Result<T, ImportError>;

/// Users' text in a message: quoted, cut short, and unable to steer a terminal.
pub fn quoted(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = chars.by_ref().take(40).collect();
    format!("“{shown}{}”", if chars.next().is_some() { "…" } else { "" })
}
