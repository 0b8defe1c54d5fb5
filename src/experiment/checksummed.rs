//! Values as bytes that show when they have been damaged: a CRC-32, then postcard's encoding.

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    let body = postcard::to_stdvec(value)?;
    Ok([&crc32fast::hash(&body).to_le_bytes()[..], &body].concat())
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let (checksum, body) = bytes.split_first_chunk().context("it is cut short")?;
    ensure!(crc32fast::hash(body) == u32::from_le_bytes(*checksum), "its checksum does not match");
    Ok(postcard::from_bytes(body)?)
}
