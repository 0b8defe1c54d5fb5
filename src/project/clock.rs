//! Who decides, and when.

use std::path::Path;

use super::origin::Origin;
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

/// Neither a curation nor an export says who decided, or when.
pub fn curators_stamp(origin: &Origin) -> Stamp {
    match &origin.names[..] {
        [export] if !origin.options.curation_as_decisions => stamp_of_export(Path::new(export)),
        _ => stamp_now(crate::formats::CURATOR, Method::Single),
    }
}

/// It is the same each time, so that merging a file again brings nothing new.
pub fn stamp_of_export(path: &Path) -> Stamp {
    Stamp { by: path.file_name().unwrap_or_default().to_string_lossy().into(), ..Stamp::default() }
}

pub fn stamp_now(by: &str, method: Method) -> Stamp {
    Stamp { by: by.into(), at: now(), method }
}
