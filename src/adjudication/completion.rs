//! The labels that a few typed letters could mean.

/// `typed` itself, then the names that it begins, then those that it is in; in any case.
pub fn completions<'a>(names: &'a [String], typed: &str) -> Vec<&'a str> {
    let (typed, typed_in_lower_case) = (typed.trim(), typed.trim().to_lowercase());
    let mut ranked = Vec::new();
    for name in names {
        let in_lower_case = name.to_lowercase();
        if let Some(place) = in_lower_case.find(&typed_in_lower_case) {
            let differs = in_lower_case != typed_in_lower_case;
            ranked.push((name != typed, differs, place > 0, name.as_str()));
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., name)| name).collect()
}
