//! Why a project could not be read or written.

use std::path::PathBuf;

use crate::control::Cancelled;
use crate::corpus::TooManyLabels;
use crate::formats::system_errors::OperatingSystem;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum StoreError {
    #[error("not an Adjudica project")]
    NotAProject,
    #[error("made by a newer Adjudica ({0}): upgrade to open it")]
    Newer(String),
    #[error("the project is damaged: {0}")]
    Damaged(String),
    #[error("it exists already, and a project is never overwritten")]
    Exists,
    #[error(
        "{} is left over from an earlier project of that name, and would damage a new one. Choose another name. If you still have the earlier project, it needs this file beside it; if not, delete the file",
        .0.display()
    )]
    LeftoverJournal(PathBuf),
    #[error("the disk is full")]
    DiskFull,
    #[error("the file or its folder is read-only, or it was moved")]
    ReadOnly,
    #[error("another program is holding the project; try again")]
    Busy,
    #[error("another program has updated the project's files: open it again")]
    UpdatedElsewhere,
    #[error(
        "another program has meanwhile changed “{word}” in sentence {sentence}; its version stands"
    )]
    ChangedElsewhere { word: String, sentence: u32 },
    #[error("{0}")]
    Other(String),
    // It is not transparent, so that `Cancelled` is found among the causes.
    #[error("stopped")]
    Cancelled(#[from] Cancelled),
}

/// The context of an error that says which project it is about.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.display())]
pub struct InProject(pub PathBuf);

pub type Result<T> = std::result::Result<T, StoreError>;

impl StoreError {
    /// `what` is a part of the project, such as "its history".
    pub fn unreadable(what: &str) -> Self {
        Self::Damaged(format!("{what} cannot be read"))
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::{ErrorCode, ffi};
        let is_bad_key_or_value = matches!(
            error.sqlite_error().map(|it| it.extended_code.get()),
            Some(ffi::SQLITE_CONSTRAINT_PRIMARYKEY | ffi::SQLITE_CONSTRAINT_NOTNULL)
        );
        match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => Self::DiskFull,
            Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen) => Self::ReadOnly,
            Some(ErrorCode::DatabaseBusy) => Self::Busy,
            Some(ErrorCode::SystemIoFailure) => {
                Self::Other("the disk could not be written or read; it may be full".into())
            }
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => {
                Self::Damaged(error.to_string())
            }
            // Our statements fit a sound file, so a missing table, row or type of value is damage.
            Some(ErrorCode::Unknown) | None
                if !matches!(error, rusqlite::Error::InvalidPath(_)) =>
            {
                Self::Damaged(error.to_string())
            }
            _ if is_bad_key_or_value => Self::Damaged(error.to_string()),
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<std::io::Error> for StoreError {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind;
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Self::DiskFull,
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Self::ReadOnly,
            _ if OperatingSystem::THIS.says_in_use(&error) => Self::Busy,
            ErrorKind::NotFound => Self::Other("no such file or folder".into()),
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<TooManyLabels> for StoreError {
    fn from(error: TooManyLabels) -> Self {
        Self::Damaged(error.to_string())
    }
}
