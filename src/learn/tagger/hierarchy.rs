//! Categories and trees of tags, and the costs that they give (Song et al. 2012).

use anyhow::{Result, bail};
use rustc_hash::FxHashMap;

use crate::learn::Cost;

/// Read from lines such as `Predicate > Verb = VB VBD`. A tag that is not listed hangs from the
/// root, in a category of its own.
#[derive(Debug, Clone, PartialEq)]
pub struct Hierarchy {
    pub name: String,
    /// The nodes above each tag, its category first.
    paths: FxHashMap<String, Vec<String>>,
}

impl Hierarchy {
    /// Each built-in hierarchy's name and text.
    pub const BUILT_IN: [(&str, &str); 3] = [
        ("universal", include_str!("../../../assets/hierarchies/universal.txt")),
        ("ud", include_str!("../../../assets/hierarchies/ud.txt")),
        ("penn", include_str!("../../../assets/hierarchies/penn.txt")),
    ];

    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let mut paths = FxHashMap::default();
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let Some((path, tags)) = line.split_once('=') else {
                bail!("{name}, line {number}: expected `Category = TAG TAG`");
            };
            let path: Vec<_> = path.split('>').map(|node| node.trim().to_owned()).collect();
            if path.iter().any(String::is_empty) {
                bail!("{name}, line {number}: a category has no name");
            }
            for tag in tags.split_whitespace() {
                if paths.insert(tag.to_owned(), path.clone()).is_some() {
                    bail!("{name}, line {number}: {tag} is listed twice");
                }
            }
        }
        if paths.is_empty() {
            bail!("{name}: no tags are listed");
        }
        Ok(Self { name: name.to_owned(), paths })
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let (_, text) = Self::BUILT_IN.iter().find(|(own, _)| *own == name)?;
        Self::parse(name, text).ok()
    }

    /// The built-in hierarchy that lists most of `tags`, if it lists more than half.
    pub fn fitting(tags: &[String]) -> Option<Self> {
        let listed = |hierarchy: &Self| tags.iter().filter(|tag| hierarchy.lists(tag)).count();
        let all = Self::BUILT_IN.iter().rev().filter_map(|(name, _)| Self::built_in(name));
        all.max_by_key(listed).filter(|best| 2 * listed(best) > tags.len())
    }

    pub fn lists(&self, tag: &str) -> bool {
        self.paths.contains_key(tag)
    }

    fn path(&self, tag: &str) -> &[String] {
        self.paths.get(tag).map_or(&[], Vec::as_slice)
    }

    /// An error inside a category is minor; any other is serious.
    pub fn same_category(&self, a: &str, b: &str) -> bool {
        self.path(a).first().is_some_and(|category| self.path(b).first() == Some(category))
    }

    /// `delta` inside a category, 1 across.
    pub fn category_cost(&self, tags: &[String], delta: f32) -> Cost {
        let minor = |a: &str, b: &str| a != b && self.same_category(a, b);
        Cost::from_fn(tags.to_vec(), |a, b| if minor(a, b) { delta } else { 1.0 })
    }

    /// Half the length of the path between two tags, times `scale`.
    pub fn tree_cost(&self, tags: &[String], scale: f32) -> Cost {
        Cost::from_fn(tags.to_vec(), |a, b| {
            let (above_a, above_b) = (self.path(a), self.path(b));
            let shared = above_a.iter().zip(above_b).take_while(|(a, b)| a == b).count();
            let steps = above_a.len() + above_b.len() + 2 - 2 * shared;
            if a == b { 1.0 } else { steps as f32 / 2.0 * scale }
        })
    }
}
