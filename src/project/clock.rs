//! Who decides, and when.

use crate::adjudication::{Method, Stamp};

/// Seconds since 1970, UTC.
pub fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}

/// The name that decisions carry unless the user gives another.
pub fn login_name() -> String {
    match ["USER", "USERNAME", "LOGNAME"].iter().find_map(|key| std::env::var(key).ok()) {
        Some(name) if !name.is_empty() => name,
        _ => "adjudicator".into(),
    }
}

/// A curation's files do not say who made it, or when.
pub fn curators_stamp() -> Stamp {
    stamp_now(crate::formats::CURATOR, Method::Single)
}

pub fn stamp_now(by: &str, method: Method) -> Stamp {
    Stamp { by: by.into(), at: now(), method }
}
