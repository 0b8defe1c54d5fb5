//! Several labels on one text, as the one name under which a layer keeps them: `anger|fear`.

use itertools::Itertools;

/// The combination that has no labels. It is a value, not a missing one.
pub const NO_LABELS: &str = "_";

/// The order of the labels never matters.
pub fn name_of<S: AsRef<str>>(labels: impl IntoIterator<Item = S>) -> String {
    let escaped = |label: S| label.as_ref().replace('\\', "\\\\").replace('|', "\\|");
    let labels = labels.into_iter().map(escaped).sorted_unstable().dedup().collect_vec();
    if labels.is_empty() { NO_LABELS.to_owned() } else { labels.join("|") }
}

/// The inverse of [`name_of`].
pub fn labels_in(name: &str) -> Vec<String> {
    if name == NO_LABELS {
        return Vec::new();
    }
    let (mut labels, mut label) = (Vec::new(), String::new());
    let mut characters = name.chars();
    while let Some(character) = characters.next() {
        match character {
            '|' => labels.push(std::mem::take(&mut label)),
            '\\' => label.extend(characters.next()),
            other => label.push(other),
        }
    }
    labels.push(label);
    labels
}

/// As people read it: `anger + fear`.
pub fn in_words(name: &str) -> String {
    if name == NO_LABELS { "no label".to_owned() } else { labels_in(name).join(" + ") }
}

/// What people are shown where a combination lacks `label`.
pub fn absence_of(label: &str) -> String {
    format!("not {label}")
}

/// Every label that any of the combinations has, in alphabetical order.
pub fn all_labels_in<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Vec<String> {
    names.into_iter().flat_map(|name| labels_in(name.as_ref())).sorted_unstable().dedup().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_with_the_separator_in_them_come_back() {
        assert_eq!(name_of(["fear", "anger", "fear"]), "anger|fear");
        assert_eq!(labels_in(&name_of(["a|b", "c\\"])), ["a|b", "c\\"]);
        assert!(labels_in(&name_of::<&str>([])).is_empty());
    }
}
