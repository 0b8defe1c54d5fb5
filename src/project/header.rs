//! The first bytes of the file, which are read without SQLite: it might write to a file that is not ours.

use std::io::{Read, Write};
use std::path::Path;

use super::error::{Result, StoreError};
use crate::formats::save::SQLITE_MAGIC;

pub const APPLICATION_ID: &[u8; 4] = b"Adju";
pub const PAGE_SIZE: u16 = 8192;

const LENGTH: usize = 100;
const PAGE_SIZE_AT: usize = 16;
/// SQLite opens a file only for reading if this byte is above 2.
const WRITE_VERSION_AT: usize = 18;
const APPLICATION_ID_AT: usize = 68;

/// The fields that are the same in every project, by their places in SQLite's file format.
const FIXED_FIELDS: [(usize, &[u8]); 7] = [
    (0, SQLITE_MAGIC),
    (WRITE_VERSION_AT, &[1, 1, 0, 64, 32, 32]),
    // A count of 0 pages has SQLite go by the file's size.
    (28, &[0; 4]),
    (44, &[0, 0, 0, 4]),
    (52, &[0, 0, 0, 0, 0, 0, 0, 1]),
    (64, &[0; 4]),
    (APPLICATION_ID_AT, APPLICATION_ID),
];

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut header = Vec::new();
    std::fs::File::open(path)?.take(LENGTH as u64).read_to_end(&mut header)?;
    if header.len() < LENGTH { Err(StoreError::NotAProject) } else { Ok(header) }
}

pub fn check(path: &Path) -> Result<()> {
    let header = read(path)?;
    let id_and_ours = header[APPLICATION_ID_AT..].iter().zip(APPLICATION_ID);
    let wrong_bits: u32 = id_and_ours.map(|(own, ours)| (own ^ ours).count_ones()).sum();
    match (header.starts_with(SQLITE_MAGIC), wrong_bits) {
        (true, 0) if header[WRITE_VERSION_AT] <= 2 => Ok(()),
        (_, 0) | (true, 1) => Err(StoreError::unreadable("the start of its file")),
        _ => Err(StoreError::NotAProject),
    }
}

/// Only for a scratch copy of a damaged project.
pub fn mend(copy: &Path) -> Result<()> {
    let mut header = read(copy)?;
    for (at, bytes) in FIXED_FIELDS {
        header[at..at + bytes.len()].copy_from_slice(bytes);
    }
    if !u16::from_be_bytes([header[PAGE_SIZE_AT], header[PAGE_SIZE_AT + 1]]).is_power_of_two() {
        header[PAGE_SIZE_AT..PAGE_SIZE_AT + 2].copy_from_slice(&PAGE_SIZE.to_be_bytes());
    }
    let mut file = std::fs::File::options().write(true).open(copy)?;
    Ok(file.write_all(&header)?)
}
