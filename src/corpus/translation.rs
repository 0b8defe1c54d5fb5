//! The translations and glosses that a sentence's CoNLL-U lines carry.

use super::sentence::Sentence;

/// The keys of comments that render the sentence, besides those that start with `text_`.
const KEYS: [&str; 7] = ["translation", "trans", "english", "en", "gloss", "glosses", "translit"];
/// These spell the same words again.
const OTHER_TEXTS: [&str; 4] = ["text_orig", "text_ortho", "text_normalized", "text_id"];

#[derive(Debug, Clone, PartialEq)]
pub struct Translation {
    /// Such as `Translation (en)` or `Gloss`.
    pub title: String,
    pub text: String,
}

pub fn of(sentence: &Sentence) -> Vec<Translation> {
    let Some(source) = sentence.source.as_deref() else { return Vec::new() };
    let (mut found, mut glosses) = (Vec::new(), Vec::new());
    for line in source.lines() {
        match line.strip_prefix('#') {
            Some(comment) => found.extend(in_comment(comment)),
            None => {
                let misc = line.rsplit('\t').next().unwrap_or_default();
                glosses.extend(misc.split('|').find_map(|item| item.strip_prefix("Gloss=")));
            }
        }
    }
    if !glosses.is_empty() {
        found.push(Translation { title: "Gloss".into(), text: glosses.join(" ") });
    }
    found
}

fn in_comment(comment: &str) -> Option<Translation> {
    let (key, text) = comment.split_once('=')?;
    let (key, text) = (key.trim().to_lowercase(), text.trim().to_owned());
    if text.is_empty() || OTHER_TEXTS.contains(&key.as_str()) {
        return None;
    }
    let language =
        key.strip_prefix("text_").or(key.strip_prefix("text[")).map(|it| it.trim_end_matches(']'));
    let title = match language {
        Some(language) => format!("Translation ({language})"),
        None if !KEYS.contains(&key.as_str()) => return None,
        None if key.starts_with("gloss") => "Gloss".to_owned(),
        None if key == "translit" => "Transliteration".to_owned(),
        None => "Translation".to_owned(),
    };
    Some(Translation { title, text })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn translations_and_glosses_are_found_and_the_text_is_not() {
        let source = "# text = Hun ler\n# text_en = She laughs\n# sent_id = 1\n1\tHun\t_\t_\t_\t_\t2\tnsubj\t_\tGloss=she\n2\tler\t_\t_\t_\t_\t0\troot\t_\tSpaceAfter=No|Gloss=laugh.PRS\n";
        let found = of(&Sentence { source: Some(source.into()), ..Sentence::default() });
        let found: Vec<_> = found.iter().map(|it| (it.title.as_str(), it.text.as_str())).collect();
        assert_eq!(found, [("Translation (en)", "She laughs"), ("Gloss", "she laugh.PRS")]);
    }
}
