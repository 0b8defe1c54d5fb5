//! Whether a sentence's `# text` is what its tokens spell.

use crate::formats::write::conllu_lines::{MISC, cell, comment, is_empty_node};

/// False for a sentence without `# text`.
pub fn contradicts_tokens(lines: &[String]) -> bool {
    let mut comments = lines.iter().filter_map(|line| comment(line));
    let Some((_, mut rest)) = comments.find(|&(key, _)| key == "text") else { return false };
    let mut last_word_spelt = 0;
    for line in lines.iter().filter(|line| !line.starts_with('#') && !is_empty_node(line)) {
        // A multiword token spells all the words of its range.
        let last_word =
            cell(line, 0).rsplit('-').next().and_then(|id| id.parse().ok()).unwrap_or(0);
        if last_word <= last_word_spelt {
            continue;
        }
        last_word_spelt = last_word;
        let Some(after) = rest.strip_prefix(cell(line, 1)) else { return true };
        let is_joined = cell(line, MISC).split('|').any(|item| item == "SpaceAfter=No");
        if !after.is_empty() && after.starts_with(char::is_whitespace) == is_joined {
            return true;
        }
        rest = after.trim_start();
    }
    !rest.is_empty()
}
