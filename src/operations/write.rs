//! What came of writing a file, and the one way in which operations write one.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::control::Control;
use crate::formats::system_errors::OfficeProgram;
use crate::project;

pub struct Written {
    /// What follows “Wrote”: a path, or more, as in `3 pages in notes`.
    pub what: String,
    pub warnings: Vec<String>,
}

impl Written {
    pub fn to(path: &Path) -> Self {
        Self { what: path.display().to_string(), warnings: Vec::new() }
    }

    /// `protected` are the files that must not be written over.
    pub fn file(
        path: &Path,
        bytes: &[u8],
        protected: &[PathBuf],
        control: &Control,
    ) -> Result<Self> {
        let mut written = Self::to(path);
        written.save(path, bytes, protected, control)?;
        Ok(written)
    }

    pub fn save(
        &mut self,
        path: &Path,
        bytes: &[u8],
        protected: &[PathBuf],
        control: &Control,
    ) -> Result<()> {
        control.check()?;
        let was_there = path.exists();
        project::save(path, bytes, protected)?;
        // Linux and macOS replace an open file, and its editor goes on showing the old one.
        if was_there && let Some(editor) = OfficeProgram::that_marked(path) {
            self.warnings.push(format!(
                "{} seems to be open in {}: close it there without saving, and open it again to see this export",
                path.display(), editor.name()
            ));
        }
        Ok(())
    }
}
