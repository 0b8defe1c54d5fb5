//! Files as named bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::error::{ImportError, Result};
use super::limits::MAX_FILE_BYTES;
use super::system_errors::{OfficeProgram, OperatingSystem};

#[derive(Debug, Clone, PartialEq)]
pub struct Source {
    /// The path as given, with `/` between its parts.
    pub name: String,
    pub bytes: Arc<[u8]>,
}

impl Source {
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Self {
        Self { name: name.into(), bytes: bytes.as_ref().into() }
    }

    /// Reads one file; a folder is an error.
    pub fn read(path: &Path) -> Result<Self> {
        let name = name_of(path);
        match read_limited(path) {
            Ok(bytes) => Ok(Self { name, bytes }),
            Err(error) => Err(unreadable(path, &error)),
        }
    }
}

fn read_limited(path: &Path) -> io::Result<Arc<[u8]>> {
    let too_large = || io::Error::other(format!("larger than {} MB", MAX_FILE_BYTES >> 20));
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    // Reading in place spares a second copy of a large file.
    let mut bytes: Arc<[u8]> = std::iter::repeat_n(0, size as usize).collect();
    file.read_exact(Arc::make_mut(&mut bytes))?;
    // A pipe has no size.
    let mut rest = Vec::new();
    file.take(MAX_FILE_BYTES + 1 - size).read_to_end(&mut rest)?;
    match rest.len() as u64 {
        0 => Ok(bytes),
        more if size + more > MAX_FILE_BYTES => Err(too_large()),
        _ => Ok([&bytes[..], &rest].concat().into()),
    }
}

pub fn unreadable(path: &Path, error: &io::Error) -> ImportError {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".to_owned(),
        io::ErrorKind::IsADirectory => "this is a folder, and a file is needed".to_owned(),
        _ => match OperatingSystem::THIS.explain_in_use(error, OfficeProgram::that_marked(path)) {
            Some(in_use) => format!("cannot be read: {in_use}"),
            None => format!("cannot be read: {error}"),
        },
    };
    ImportError::in_file(&name_of(path), cause)
}

pub fn name_of(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
