//! What the errors of each operating system mean for a user's file.
//!
//! The system is a parameter, so that every system's rules are compiled and tested on all of them.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::Path;

const WINDOWS_ACCESS_DENIED: i32 = 5;
const WINDOWS_SHARING_VIOLATION: i32 = 32;
const WINDOWS_LOCK_VIOLATION: i32 = 33;
const WINDOWS_USER_MAPPED_FILE: i32 = 1224;
/// A Windows share answers so to Linux and macOS about a file that someone has open.
const UNIX_BUSY: i32 = 16;
const MACOS_INVALID_ARGUMENT: i32 = 22;
const MACOS_INAPPROPRIATE_FOR_DEVICE: i32 = 25;
const MACOS_NOT_SUPPORTED: i32 = 45;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OperatingSystem {
    /// Also any other Unix.
    Linux,
    MacOs,
    Windows,
}

impl OperatingSystem {
    pub const THIS: Self = if cfg!(windows) {
        Self::Windows
    } else if cfg!(target_os = "macos") {
        Self::MacOs
    } else {
        Self::Linux
    };

    /// Whether the error can only mean that another program has the file open.
    pub fn says_in_use(self, error: &io::Error) -> bool {
        let codes: &[i32] = match self {
            Self::Windows => {
                &[WINDOWS_SHARING_VIOLATION, WINDOWS_LOCK_VIOLATION, WINDOWS_USER_MAPPED_FILE]
            }
            Self::Linux | Self::MacOs => &[UNIX_BUSY],
        };
        error.raw_os_error().is_some_and(|code| codes.contains(&code))
    }

    /// Why a file could not be read, if that is because another program has it open.
    pub fn explain_in_use(
        self,
        error: &io::Error,
        editor: Option<OfficeProgram>,
    ) -> Option<String> {
        if !self.says_in_use(error) {
            return None;
        }
        let program = editor.map_or("another program, such as Excel", OfficeProgram::name);
        Some(format!("it is open in {program}; close it there and try again"))
    }

    /// As [`Self::explain_in_use`], for a file that a new one could not be renamed over.
    pub fn explain_in_use_on_replacing(
        self,
        error: &io::Error,
        editor: Option<OfficeProgram>,
    ) -> Option<String> {
        // Windows gives this one error both for an open file and for missing rights.
        if self != Self::Windows || error.raw_os_error() != Some(WINDOWS_ACCESS_DENIED) {
            return self.explain_in_use(error, editor);
        }
        Some(match editor {
            Some(editor) => {
                format!("it is open in {}; close it there and try again", editor.name())
            }
            None => "it is open in another program, such as Excel, or you may not replace it; \
                     close it there and try again, or choose another name"
                .to_owned(),
        })
    }

    /// Whether a failed sync only says that the drive has none, as network drives do on macOS.
    pub fn says_drive_cannot_sync(self, error: &io::Error) -> bool {
        let is_macos_refusal = matches!(
            error.raw_os_error(),
            Some(MACOS_INVALID_ARGUMENT | MACOS_INAPPROPRIATE_FOR_DEVICE | MACOS_NOT_SUPPORTED)
        );
        error.kind() == ErrorKind::Unsupported || self == Self::MacOs && is_macos_refusal
    }
}

/// A program that keeps a marker beside each file that it has open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OfficeProgram {
    Excel,
    LibreOffice,
}

impl OfficeProgram {
    /// A crash leaves the marker behind, so this alone is no reason to refuse anything.
    pub fn that_marked(path: &Path) -> Option<Self> {
        [(Self::Excel, "~$", ""), (Self::LibreOffice, ".~lock.", "#")].into_iter().find_map(
            |(editor, before, after)| {
                let mut marker = OsString::from(before);
                marker.push(path.file_name()?);
                marker.push(after);
                path.with_file_name(marker).exists().then_some(editor)
            },
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Excel => "Excel",
            Self::LibreOffice => "LibreOffice",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(code: i32) -> io::Error {
        io::Error::from_raw_os_error(code)
    }

    #[test]
    fn a_file_that_excel_holds_is_reported_as_that() {
        let by_excel = Some("it is open in Excel; close it there and try again");
        for code in [32, 33] {
            let reading = |editor| OperatingSystem::Windows.explain_in_use(&error(code), editor);
            assert_eq!(reading(Some(OfficeProgram::Excel)).as_deref(), by_excel);
            assert!(reading(None).unwrap().contains("another program, such as Excel;"));
        }
        let replacing =
            |editor| OperatingSystem::Windows.explain_in_use_on_replacing(&error(5), editor);
        assert_eq!(replacing(Some(OfficeProgram::Excel)).as_deref(), by_excel);
        assert!(replacing(None).unwrap().contains("or you may not replace it"));
    }

    #[test]
    fn other_errors_are_not_blamed_on_an_editor() {
        let excel = Some(OfficeProgram::Excel);
        assert_eq!(OperatingSystem::Windows.explain_in_use(&error(5), excel), None);
        assert_eq!(OperatingSystem::Windows.explain_in_use_on_replacing(&error(112), excel), None);
        // On Unix these numbers are a failing disk and a broken pipe.
        for code in [5, 32] {
            assert_eq!(
                OperatingSystem::Linux.explain_in_use_on_replacing(&error(code), excel),
                None
            );
        }
    }

    #[test]
    fn only_a_missing_sync_is_forgiven() {
        assert!(OperatingSystem::MacOs.says_drive_cannot_sync(&error(45)));
        assert!(!OperatingSystem::Linux.says_drive_cannot_sync(&error(45)));
        assert!(!OperatingSystem::MacOs.says_drive_cannot_sync(&error(5)));
    }

    #[test]
    fn an_editor_is_known_by_its_marker() {
        let folder = tempfile::TempDir::new().unwrap();
        for marker in ["~$a.xlsx", ".~lock.b.csv#"] {
            std::fs::write(folder.path().join(marker), "").unwrap();
        }
        let editors = ["a.xlsx", "b.csv", "c.csv"]
            .map(|name| OfficeProgram::that_marked(&folder.path().join(name)));
        assert_eq!(editors, [Some(OfficeProgram::Excel), Some(OfficeProgram::LibreOffice), None]);
    }
}
