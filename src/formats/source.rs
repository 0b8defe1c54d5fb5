//! Files as named bytes, and finding them on disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::{ImportError, Result};
use super::limits::{MAX_FILE_BYTES, MAX_FILES};

/// Stops a link that leads back to a folder above it.
const MAX_FOLDER_DEPTH: usize = 12;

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

/// Reads the files named, and the data files in and under the folders named, in order of name.
pub fn load(paths: &[PathBuf]) -> Result<Vec<Source>> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if path.is_dir() {
            list(path, 0, &mut files).map_err(|error| unreadable(path, &error))?;
        } else {
            files.push(path.clone());
        }
        if files.len() == before {
            return Err(ImportError::in_file(&name_of(path), "the folder holds no data files"));
        }
    }
    files.iter().map(|path| Source::read(path)).collect()
}

fn list(folder: &Path, depth: usize, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if depth > MAX_FOLDER_DEPTH {
        return Err(io::Error::other(format!("folders nest more than {MAX_FOLDER_DEPTH} deep")));
    }
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths.into_iter().filter(|path| !is_clutter(file_name(&name_of(path)))) {
        if path.is_dir() {
            list(&path, depth + 1, files)?;
        } else if path.is_file() || !path.exists() {
            files.push(path);
        }
        if files.len() > MAX_FILES {
            return Err(io::Error::other(format!("it holds more than {MAX_FILES} files")));
        }
    }
    Ok(())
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

fn unreadable(path: &Path, error: &io::Error) -> ImportError {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".to_owned(),
        io::ErrorKind::IsADirectory => "this is a folder, and a file is needed".to_owned(),
        _ => format!("cannot be read: {error}"),
    };
    ImportError::in_file(&name_of(path), cause)
}

fn name_of(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// What lies about in folders and archives and is nobody's annotation.
pub fn is_clutter(name: &str) -> bool {
    const STEMS: [&str; 7] =
        ["readme", "license", "licence", "__macosx", "thumbs", "typesystem", "meta-inf"];
    const EXTENSIONS: &str = "md pdf doc docx odt rtf html png jpg jpeg gif svg log bak ini py sh \
        toml yml yaml map properties ttl adjudica adjudica-wal adjudica-shm adjudica-journal model";
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || STEMS.contains(&stem(name).to_lowercase().as_str())
        || EXTENSIONS.split(' ').any(|known| known == extension(name))
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(name)
}

/// In lower case; empty when there is none.
pub fn extension(path: &str) -> String {
    file_name(path).rsplit_once('.').map(|(_, end)| end.to_lowercase()).unwrap_or_default()
}
