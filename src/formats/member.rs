//! One file to be read, with what its place in a tool's export says of it.

use super::Source;

pub struct Member {
    /// A file in a zip is named as if the zip were a folder.
    pub source: Source,
    pub kind: MemberKind,
    pub document: Option<String>,
}

/// What a file is to the import.
#[derive(Debug, Clone, PartialEq)]
pub enum MemberKind {
    /// Annotators' work; the file or its path says whose.
    Work,
    WorkOf(String),
    /// What the annotators started from, as the user has said.
    GivenPreAnnotation,
    /// What a tool says they started from. Most often it has no labels.
    FoundPreAnnotation,
}

impl Member {
    pub fn new(source: Source, kind: MemberKind) -> Self {
        Self { source, kind, document: None }
    }

    pub fn in_document(self, document: String) -> Self {
        Self { document: Some(document), ..self }
    }

    pub fn is_work(&self) -> bool {
        matches!(self.kind, MemberKind::Work | MemberKind::WorkOf(_))
    }
}
