//! Maps from one tagset to another.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::decode::decode;
use super::error::{ImportError, Result, quoted};
use super::limits::check_lines;
use super::source::Source;
use super::words::normal;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TagMap {
    name: String,
    pairs: BTreeMap<String, String>,
}

impl TagMap {
    /// Each leads to the twelve universal tags.
    pub const BUILT_IN: &[&str] = &["penn", "twitter", "twitter-nouns", "ud"];

    pub fn built_in(name: &str) -> Option<Self> {
        let text = match name {
            "penn" => include_str!("../../../assets/maps/penn.map"),
            "twitter" | "twitter-nouns" => include_str!("../../../assets/maps/twitter.map"),
            "ud" => include_str!("../../../assets/maps/ud.map"),
            _ => return None,
        };
        let mut map = Self::read(&Source::new(name, text)).ok()?;
        if name == "twitter-nouns" {
            // Hashtags, user names and URLs, as Plank, Hovy and Søgaard (2014) count them.
            map.pairs.extend(["#", "@", "U"].map(|tag| (tag.to_owned(), "NOUN".to_owned())));
        }
        Some(map)
    }

    /// A line for each tag: the tag and what it becomes.
    pub fn read(source: &Source) -> Result<Self> {
        let mut pairs = BTreeMap::new();
        let whole = decode(source, None)?.text;
        check_lines(&source.name, &whole)?;
        for (line, text) in (1..).zip(whole.lines()) {
            let refuse = |cause: String| Err(ImportError::at(&source.name, line, cause));
            let mut cells: Vec<_> = text.split_whitespace().collect();
            // A label may hold spaces where a tab parts it from the other.
            let between_tabs: Vec<_> =
                text.split('\t').map(str::trim).filter(|cell| !cell.is_empty()).collect();
            if between_tabs.len() == 2 && !text.starts_with("# ") {
                cells = between_tabs;
            }
            if let [cell] = cells[..] {
                // The tag may itself be the separator.
                let at = cell.char_indices().skip(1).find(|&(_, c)| c == ',' || c == ';');
                cells = at.map_or(cells, |(at, _)| vec![&cell[..at], &cell[at + 1..]]);
            }
            match cells[..] {
                ["#", word] if word.len() > 4 && text.starts_with("# ") => {}
                [from, to] if !to.is_empty() => {
                    let (tag, to) = (normal(from).into_string(), normal(to).into_string());
                    if pairs.insert(tag, to.clone()).is_some_and(|earlier| earlier != to) {
                        return refuse(format!("{} is mapped to two tags", quoted(from)));
                    }
                }
                [] => {}
                [first, ..] if first.starts_with('#') => {}
                _ => return refuse("a map has two columns: a label and what it becomes, with a tab between them if either has a space".into()),
            }
        }
        if pairs.is_empty() {
            return Err(ImportError::in_file(&source.name, "the map is empty"));
        }
        Ok(Self { name: source.name.clone(), pairs })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn get(&self, tag: &str) -> Option<&str> {
        self.pairs.get(tag).or_else(|| self.pairs.get(&tag.to_uppercase())).map(String::as_str)
    }

    pub fn leads_to(&self, tag: &str) -> bool {
        self.pairs.values().any(|to| to.eq_ignore_ascii_case(tag))
    }
}

/// Whether `cell` is a tag of a built-in tagset, which tells a first row of data from a header.
pub fn is_common_tag(cell: &str) -> bool {
    static TAGS: LazyLock<FxHashSet<String>> = LazyLock::new(|| {
        let maps = TagMap::BUILT_IN.iter().filter_map(|name| TagMap::built_in(name));
        maps.flat_map(|map| map.pairs).flat_map(|(tag, to)| [tag, to]).collect()
    });
    TAGS.contains(cell)
}
