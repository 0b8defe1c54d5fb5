//! What a model predicts: tags or trees.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    #[default]
    Tagger,
    Parser,
}

impl Task {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tagger => "tagger",
            Self::Parser => "parser",
        }
    }
}
