//! The kind of an error, without its message.

use std::fmt;
use std::io::{self, ErrorKind};

use crate::adjudication::InvalidChoice;
use crate::control::Panicked;
use crate::formats::ImportError;
use crate::formats::save::NotSaved;
use crate::project::StoreError;
use crate::project::update::WouldDropDecisions;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    System { kind: ErrorKind, code: Option<i32> },
    InputRefused { line: Option<usize> },
    Named(&'static str),
}

impl Cause {
    pub fn of(error: &anyhow::Error) -> Self {
        error.chain().find_map(Self::of_known_type).unwrap_or(Self::Named("other"))
    }

    fn of_known_type(error: &(dyn std::error::Error + 'static)) -> Option<Self> {
        if let Some(error) = error.downcast_ref::<StoreError>() {
            return Some(Self::of_store(error));
        }
        if let Some(error) = error.downcast_ref::<io::Error>() {
            return Some(Self::System { kind: error.kind(), code: error.raw_os_error() });
        }
        if let Some(&NotSaved { kind, code, .. }) = error.downcast_ref() {
            return Some(Self::System { kind, code });
        }
        if let Some(error) = error.downcast_ref::<ImportError>() {
            return Some(match error {
                ImportError::Refused(refusal) => Self::InputRefused { line: refusal.line },
                ImportError::UnclearReading { .. } => Self::Named("unclear reading"),
                ImportError::UnclearAnnotators { .. } => Self::Named("unclear annotators"),
                ImportError::Cancelled(_) => Self::Named("cancelled"),
            });
        }
        let others = [
            (error.is::<Panicked>(), "panic"),
            (error.is::<InvalidChoice>(), "invalid choice"),
            (error.is::<WouldDropDecisions>(), "would drop decisions"),
        ];
        others.into_iter().find(|&(is_it, _)| is_it).map(|(_, name)| Self::Named(name))
    }

    pub fn of_store(error: &StoreError) -> Self {
        Self::Named(match error {
            StoreError::NotAProject => "not a project",
            StoreError::Newer(_) => "project of a newer format",
            StoreError::Damaged(_) => "damaged project",
            StoreError::Exists => "project exists",
            StoreError::LeftoverJournal(_) => "leftover journal",
            StoreError::DiskFull => "disk full",
            StoreError::ReadOnly => "project read-only or moved",
            StoreError::Busy => "project held by another program",
            StoreError::UpdatedElsewhere => "project updated by another program",
            StoreError::ChangedElsewhere { .. } => "case changed by another program",
            StoreError::Other(_) => "other error of the project file",
            StoreError::Cancelled(_) => "cancelled",
        })
    }

    pub fn of_window(error: &eframe::Error) -> Self {
        Self::Named(match error {
            eframe::Error::Winit(_) => "the system made no window",
            eframe::Error::WinitEventLoop(_) => "no connection to the display",
            eframe::Error::Glutin(_) => "no OpenGL context",
            eframe::Error::NoGlutinConfigs(..) => "no suitable OpenGL configuration",
            eframe::Error::OpenGL(_) => "OpenGL too old or faulty",
            _ => "other",
        })
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::System { kind, code: Some(code) } => write!(f, "{kind}, system error {code}"),
            Self::System { kind, code: None } => write!(f, "{kind}"),
            Self::InputRefused { line: Some(line) } => write!(f, "input refused at line {line}"),
            Self::InputRefused { line: None } => f.write_str("input refused"),
            Self::Named(name) => f.write_str(name),
        }
    }
}
