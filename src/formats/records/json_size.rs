//! Measures JSON by its punctuation, since a parsed record takes many times the room of its text.

use super::json::is_json_lines;
use crate::formats::base::error::{ImportError, Result};
use crate::formats::base::limits::{
    MAX_CELLS, MAX_COLUMNS, MAX_TEXT_BYTES, check_text_size, line_at,
};

#[derive(Default)]
struct Record {
    values: usize,
    keys: usize,
    /// The keys that lead to a list or an object, and so may be the ids of further records.
    nested: usize,
}

/// What is no valid JSON may pass, and is left to the parser.
pub fn check(file: &str, text: &str) -> Result<()> {
    let is_one_list = text.trim_start().starts_with('[') && !is_json_lines(text);
    let depth_between_records = usize::from(is_one_list);
    let (mut depth, mut records, mut record) = (0_usize, 0, Record::default());
    let (bytes, mut at) = (text.as_bytes(), 0);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        let is_in_record_itself = depth == depth_between_records + 1;
        match byte {
            b'"' => {
                let start = at;
                at = end_of_string(bytes, start);
                if at - start > MAX_TEXT_BYTES {
                    check_text_size("a text", at - start - 1, file, line_at(text, start))?;
                }
            }
            b'[' | b'{' => {
                if depth == depth_between_records {
                    records += usize::from(!is_one_list);
                    record = Record::default();
                }
                record.nested += usize::from(is_in_record_itself);
                record.values += 1;
                depth += 1;
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b':' if is_in_record_itself => record.keys += 1,
            b',' if depth > depth_between_records => record.values += 1,
            b',' if is_one_list => records += 1,
            _ => continue,
        }
        let cause = if records > MAX_CELLS {
            format!("more than {MAX_CELLS} records")
        } else if record.values > MAX_CELLS {
            format!("a record has more than {MAX_CELLS} values")
        } else if byte != b':' && record.keys > MAX_COLUMNS + record.nested {
            format!("a record has more than {MAX_COLUMNS} keys")
        } else {
            continue;
        };
        return Err(ImportError::at(file, line_at(text, at), cause));
    }
    Ok(())
}

/// A string that is not closed ends with its line.
fn end_of_string(bytes: &[u8], mut at: usize) -> usize {
    while let Some(found) = bytes.get(at..).and_then(|it| memchr::memchr3(b'"', b'\\', b'\n', it)) {
        at += found + 1;
        if bytes[at - 1] != b'\\' {
            return at;
        }
        at += 1;
    }
    bytes.len()
}
