//! Bundles of morphological features, such as `Case=Nom|Number=Sing`.

use std::collections::BTreeMap;
use std::fmt;

use compact_str::CompactString;
use itertools::Itertools;

/// The bundle that has no features, as CoNLL-U writes it. It is a value, not a missing one.
pub const NO_FEATURES: &str = "_";
/// What people are shown as the value of a feature that a bundle lacks.
pub const ABSENT: &str = "absent";
/// What people are shown as the value of an item without `=`, such as CoNLL-X files have.
const PRESENT: &str = "present";

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FeatureName(pub CompactString);

impl fmt::Display for FeatureName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// What one bundle says of one feature.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FeatureValue {
    Absent,
    /// Empty for an item without `=`. Several values are sorted, with commas between them.
    Given(CompactString),
}

impl FeatureValue {
    pub fn parse(text: &str) -> Self {
        let mut values: Vec<&str> = text.split(',').map(str::trim).collect();
        values.retain(|value| !value.is_empty());
        values.sort_by_cached_key(|&value| (value.to_lowercase(), value));
        values.dedup();
        Self::Given(values.join(",").into())
    }

    /// The inverse of [`Self::in_words`].
    pub fn from_words(words: &str) -> Self {
        match words {
            ABSENT => Self::Absent,
            PRESENT => Self::parse(""),
            value => Self::parse(value),
        }
    }

    pub fn in_words(&self) -> &str {
        match self {
            Self::Absent => ABSENT,
            Self::Given(value) if value.is_empty() => PRESENT,
            Self::Given(value) => value,
        }
    }
}

/// The order of the items never matters. It displays in the order that CoNLL-U asks for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct FeatureBundle(BTreeMap<FeatureName, CompactString>);

impl FeatureBundle {
    pub fn parse(text: &str) -> Self {
        let mut bundle = Self::default();
        for item in text.split('|').map(str::trim) {
            if item.is_empty() || item == NO_FEATURES {
                continue;
            }
            let (name, value) = item.split_once('=').unwrap_or((item, ""));
            let name = FeatureName(name.trim().into());
            // A name that comes twice has both values.
            let value = match bundle.0.get(&name) {
                Some(earlier) => FeatureValue::parse(&format!("{earlier},{value}")),
                None => FeatureValue::parse(value),
            };
            bundle.set(name, value);
        }
        bundle
    }

    pub fn names(&self) -> impl Iterator<Item = &FeatureName> {
        self.0.keys()
    }

    pub fn value(&self, name: &FeatureName) -> FeatureValue {
        match self.0.get(name) {
            Some(value) => FeatureValue::Given(value.clone()),
            None => FeatureValue::Absent,
        }
    }

    pub fn with(mut self, features: impl IntoIterator<Item = (FeatureName, FeatureValue)>) -> Self {
        for (name, value) in features {
            self.set(name, value);
        }
        self
    }

    pub fn set(&mut self, name: FeatureName, value: FeatureValue) {
        match value {
            FeatureValue::Given(value) => self.0.insert(name, value),
            FeatureValue::Absent => self.0.remove(&name),
        };
    }
}

impl fmt::Display for FeatureBundle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.0.is_empty() {
            return formatter.write_str(NO_FEATURES);
        }
        let mut items = Vec::new();
        for (name, value) in &self.0 {
            items.push(if value.is_empty() { name.to_string() } else { format!("{name}={value}") });
        }
        // The validator of Universal Dependencies sorts whole items, so Number[psor] follows Number.
        items.sort_by_cached_key(|item| item.to_lowercase());
        formatter.write_str(&items.join("|"))
    }
}

/// The names that any of `bundles` has, in alphabetical order.
pub fn feature_names<'a>(bundles: impl IntoIterator<Item = &'a FeatureBundle>) -> Vec<FeatureName> {
    let names = bundles.into_iter().flat_map(FeatureBundle::names).sorted_unstable().dedup();
    names.sorted_by_cached_key(|name| name.0.to_lowercase()).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_has_one_spelling_whatever_the_order_of_items_and_values() {
        for (given, spelt) in [
            ("NumType=Card|Number=Sing|Case=Nom,Acc", "Case=Acc,Nom|Number=Sing|NumType=Card"),
            ("Number[psor]=Plur | Number=Sing", "Number=Sing|Number[psor]=Plur"),
            ("Case=Nom|Case=Acc", "Case=Acc,Nom"),
            ("ub|mask", "mask|ub"),
            ("_", "_"),
        ] {
            assert_eq!(FeatureBundle::parse(given).to_string(), spelt);
        }
    }
}
