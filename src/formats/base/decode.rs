//! Bytes to text with `\n` line ends, whatever the encoding.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::error::{ImportError, Result, Setting, quoted};
use super::limits::line_at;
use super::source::Source;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub encoding: &'static str,
    /// Nothing in the file or the options said which encoding it has.
    pub guessed: bool,
}

/// A byte-order mark outranks `label`, so that one option can serve a mixed set of files.
pub fn decode<'a>(source: &'a Source, label: Option<&str>) -> Result<Decoded<'a>> {
    let refuse = |cause: String| ImportError::in_file(&source.name, cause);
    let bytes = &source.bytes[..];
    if let Some(kind) = foreign_kind(bytes) {
        return Err(refuse(kind.to_owned()));
    }
    if let Some(text) = utf32(bytes) {
        return Ok(Decoded { text: unix_lines(text.into()), encoding: "UTF-32", guessed: false });
    }
    let (encoding, mark, guessed) = match (Encoding::for_bom(bytes), label) {
        (Some((encoding, mark)), _) => (encoding, mark, false),
        (None, Some(label)) => (named(label).map_err(refuse)?, 0, false),
        (None, None) => {
            let encoding = guess(bytes);
            (encoding, 0, encoding != UTF_8)
        }
    };
    let body = &bytes[mark..];
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        let lossy = encoding.decode_without_bom_handling(body).0;
        let line = line_at(&lossy, lossy.find('\u{FFFD}').unwrap_or(0));
        let cause = format!(
            "this is not valid {}; save the file as UTF-8, or name its encoding",
            encoding.name()
        );
        return Err(ImportError::at(&source.name, line, cause).with_remedy(Setting::Encoding));
    };
    if let Some(at) = text.find('\0') {
        let cause = "this is binary data, not text";
        return Err(ImportError::at(&source.name, line_at(&text, at), cause));
    }
    Ok(Decoded { text: unix_lines(text), encoding: encoding.name(), guessed })
}

fn named(label: &str) -> std::result::Result<&'static Encoding, String> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let plain = label.to_lowercase().replace(['-', '_'], "").replace("macroman", "mac");
    find(label).or_else(|| find(&plain)).or_else(|| find(&plain.replace("utf", "utf-"))).ok_or_else(
        || format!("unknown encoding {}; try utf-8, utf-16 or windows-1252", quoted(label)),
    )
}

fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    let kinds: [(&[u8], &str); 6] = [
        (b"SQLite format 3\0", "this is a project or another database, not an annotated file"),
        (b"\xD0\xCF\x11\xE0", "this is an old or encrypted Office file; save it as .xlsx or .csv"),
        (b"\x1F\x8B", "this file is compressed with gzip; unpack it first"),
        (b"%PDF-", "this is a PDF, not an annotated file"),
        (b"{\\rtf", "this is rich text; save it as plain text"),
        (b"\xAC\xED\0\x05", "this is a binary INCEpTION file; export as CoNLL-U, TSV 3 or XMI"),
    ];
    kinds.into_iter().find(|(magic, _)| bytes.starts_with(magic)).map(|(_, kind)| kind)
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else { return None };
    let number = match units.first()? {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    units[1..].iter().map(|&unit| char::from_u32(number(unit))).collect()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |first: usize| start.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even && odd * 10 > start.len() => return UTF_16LE,
        (even, odd) if even > 4 * odd && even * 10 > start.len() => return UTF_16BE,
        _ => {}
    }
    let valid = Encoding::utf8_valid_up_to(bytes);
    if valid == bytes.len() {
        return UTF_8;
    }
    // Damaged UTF-8 is reported, since a code page would garble all the rest of it.
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    if sound >= broken {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let end = bytes.len().min(valid + (1 << 18));
    detector.feed(&bytes[valid.saturating_sub(64)..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// Also drops the marks that joining files leaves inside the text, and the end mark of DOS.
fn unix_lines(mut text: Cow<str>) -> Cow<str> {
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if memchr::memmem::find(text.as_bytes(), "\n\u{FEFF}".as_bytes()).is_some() {
        text = text.replace("\n\u{FEFF}", "\n").into();
    }
    if text.starts_with('\u{FEFF}') || text.ends_with('\x1A') {
        text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A').to_owned().into();
    }
    text
}
