//! Paths as people type or paste them.

use std::path::PathBuf;

/// One path, or several with semicolons, line breaks or spaces between them.
pub fn typed_paths(typed: &str) -> Vec<PathBuf> {
    let path = |text: &str| {
        let text = text.trim().trim_matches(['"', '\'']);
        let text = text.strip_prefix("file://").unwrap_or(text);
        text.strip_prefix("~/")
            .zip(dirs::home_dir())
            .map_or_else(|| text.into(), |(rest, home)| home.join(rest))
    };
    let split = |at: &[char]| -> Vec<PathBuf> {
        typed.split(at).filter(|part| !part.trim().is_empty()).map(path).collect()
    };
    let readings = [split(&[]), split(&[';', '\n']), split(&['"', '\'']), split(&[' '])];
    readings
        .iter()
        .find(|paths| paths.iter().all(|path| path.exists()))
        .unwrap_or(&readings[1])
        .clone()
}
