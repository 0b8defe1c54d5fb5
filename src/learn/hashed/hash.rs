//! Hashes that model files depend on, so they must be the same on every machine and in every release.

/// FNV-1a.
pub fn hash_text(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// MurmurHash3's finalizer: every bit of the result depends on every bit of `value`.
#[inline(always)]
pub fn mix(value: u32) -> u32 {
    let value = (value ^ (value >> 16)).wrapping_mul(0x85eb_ca6b);
    let value = (value ^ (value >> 13)).wrapping_mul(0xc2b2_ae35);
    value ^ (value >> 16)
}

/// The key of a feature: its template's number, and the hashes of what it looks at, in order.
pub fn key(template: usize, hashes: &[u32]) -> u32 {
    hashes.iter().fold(mix(template as u32 + 1), |key, &hash| mix(key.rotate_left(5) ^ hash))
}
