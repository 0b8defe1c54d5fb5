//! Numbers and lists as messages word them.

use std::fmt::Display;

const MAX_LISTED: usize = 8;

/// `1 token`, `930 tokens`.
pub fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// `Tokens` for `token`.
pub fn plural_heading(thing: &str) -> String {
    let mut letters = thing.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['s']).collect()
}

/// The first few items, and how many more there are.
pub fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(MAX_LISTED).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `text`, ending in an ellipsis if it has more than `most_characters`.
pub fn shortened(text: &str, most_characters: usize) -> String {
    if text.chars().count() <= most_characters {
        return text.to_owned();
    }
    text.chars().take(most_characters - 1).chain(['…']).collect()
}

/// Seconds since 1970 as a date and time.
pub fn time(seconds: i64) -> String {
    let time = jiff::Timestamp::from_second(seconds).unwrap_or_default();
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

/// A coefficient to three decimals.
pub fn score(value: Option<f64>) -> String {
    value.map_or_else(|| "undefined".into(), |value| format!("{value:.3}"))
}

pub fn interval(interval: Option<[f64; 2]>) -> String {
    interval.map_or_else(|| "–".into(), |[low, high]| format!("{low:.3} to {high:.3}"))
}

pub fn percent(part: usize, whole: usize) -> String {
    if whole == 0 { "–".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

/// `91 MB`, `1.1 GB`.
pub fn size(bytes: u64) -> String {
    match bytes.div_ceil(1_000_000) {
        megabytes @ ..1000 => format!("{megabytes} MB"),
        megabytes => format!("{:.1} GB", megabytes as f64 / 1000.0),
    }
}
