//! Keeps vectors on disk, in blocks of some thousand words that are never changed once written.
//!
//! A block has the number of its sentences, a key and a count of words for each, their packed
//! vectors, and a checksum. Failing to read or write one costs only time.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use memmap2::Mmap;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::encoder::vectors::{Block, packed_size};

/// Raise this when the vectors or the layout of a block change.
const VERSION: u32 = 1;
const EXTENSION: &str = "vectors";
const KEY_BYTES: usize = size_of::<Key>();
const ENTRY_BYTES: usize = KEY_BYTES + size_of::<u64>();
const KEPT_UNUSED: Duration = Duration::from_secs(30 * 24 * 60 * 60);

pub type Key = u128;

pub fn key_of(sentence: &[impl AsRef<str>]) -> Key {
    // No text has this byte.
    let bytes = sentence.iter().flat_map(|word| word.as_ref().bytes().chain([0xff]));
    xxh3_128(&bytes.collect::<Vec<_>>())
}

pub fn folder_of_user() -> Option<PathBuf> {
    let chosen = std::env::var_os("ADJUDICA_CACHE").filter(|it| !it.is_empty()).map(PathBuf::from);
    Some(chosen.or_else(|| Some(dirs::cache_dir()?.join("adjudica")))?.join("vectors"))
}

/// `sentences` has the key and the count of words of each.
pub fn block_of(sentences: &[(Key, usize)], packed_vectors: &[u8]) -> Vec<u8> {
    let mut block = (sentences.len() as u64).to_le_bytes().to_vec();
    for &(key, words) in sentences {
        block.extend(key.to_le_bytes());
        block.extend((words as u64).to_le_bytes());
    }
    block.extend_from_slice(packed_vectors);
    block.extend(crc32fast::hash(&block).to_le_bytes());
    block
}

/// Each sentence's key and where its vectors start, or `None` if the block has the wrong size.
pub fn contents(block: &[u8], width: usize) -> Option<Vec<(Key, usize)>> {
    let (count, rest) = block.split_first_chunk()?;
    let entries = rest.as_chunks::<ENTRY_BYTES>().0.get(..u64::from_le_bytes(*count) as usize)?;
    let (mut start, mut contents) = (count.len() + size_of_val(entries), Vec::new());
    for entry in entries {
        contents.push((Key::from_le_bytes(*entry.first_chunk()?), start));
        let words = u64::from_le_bytes(*entry.last_chunk()?) as usize;
        start = start.checked_add(words.checked_mul(packed_size(width))?)?;
    }
    (block.len().checked_sub(start)? == size_of::<u32>()).then_some(contents)
}

/// The blocks of one model.
pub struct Cache {
    folder: PathBuf,
    prefix: String,
}

impl Cache {
    pub fn new(folder: &Path, fingerprint: u64, last_change: u64) -> Self {
        let prefix = format!("{VERSION}-{fingerprint:016x}-{last_change:x}-");
        Self { folder: folder.to_owned(), prefix }
    }

    fn all_files(&self) -> impl Iterator<Item = PathBuf> {
        let paths = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|it| it.path());
        paths.filter(|path| path.extension().is_some_and(|it| it == EXTENSION))
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let is_ours = |path: &PathBuf| {
            path.file_name().is_some_and(|it| it.to_string_lossy().starts_with(&self.prefix))
        };
        self.all_files().filter(is_ours).collect()
    }

    /// Returns the block as a mapped file if it can, so that it takes up no memory of its own.
    pub fn keep(&self, block: Vec<u8>) -> Block {
        let write = || {
            fs::create_dir_all(&self.folder).ok()?;
            let suffix = format!(".{EXTENSION}");
            let mut file =
                tempfile::Builder::new().suffix(&suffix).tempfile_in(&self.folder).ok()?;
            file.write_all(&block).ok()?;
            let path = self.folder.join(format!("{}{:016x}{suffix}", self.prefix, xxh3_64(&block)));
            file.persist(&path).ok()?;
            map(&path)
        };
        match write() {
            Some(mapped) => Box::new(mapped),
            None => Box::new(block),
        }
    }

    /// Of any model.
    pub fn remove_unused(&self) {
        for path in self.all_files() {
            let age = path.metadata().and_then(|it| it.modified()).map(|it| it.elapsed());
            if matches!(age, Ok(Ok(age)) if age > KEPT_UNUSED) {
                let _ = fs::remove_file(path);
            }
        }
    }
}

/// The block in this file, if it is whole and has a sentence that is wanted. A damaged one is removed.
pub fn read(path: &Path, width: usize, is_wanted: impl Fn(Key) -> bool) -> Option<Block> {
    let block = map(path)?;
    let contents = contents(&block, width);
    if contents.as_ref().is_some_and(|it| !it.iter().any(|&(key, _)| is_wanted(key))) {
        return None;
    }
    let is_whole = |(bytes, sum): (&[u8], &[u8; 4])| crc32fast::hash(bytes).to_le_bytes() == *sum;
    if contents.is_none() || !block.split_last_chunk().is_some_and(is_whole) {
        drop(block);
        let _ = fs::remove_file(path);
        return None;
    }
    let _ =
        File::options().write(true).open(path).and_then(|it| it.set_modified(SystemTime::now()));
    Some(Box::new(block))
}

fn map(path: &Path) -> Option<Mmap> {
    // SAFETY: a block gets its name when it is whole, and is never written to again.
    unsafe { Mmap::map(&File::open(path).ok()?).ok() }
}
