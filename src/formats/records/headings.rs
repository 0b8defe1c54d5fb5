//! The few words by which a heading says what its column holds. They break ties; the values decide.

use crate::formats::base::role_words::role_by_name;
use crate::formats::reading::{Holds, Platform};

/// In lower case, without spaces or punctuation.
const NAMES: [(Holds, &str); 11] = [
    (Holds::Token, "token tokens word words form forms wordform tokentext tok wort mot palabra"),
    (
        Holds::Tag,
        "tag tags label labels pos postag postags upos upostag cpos cpostag annotation answer response category class",
    ),
    (Holds::FineTag, "xpos xpostag finetag finetags"),
    (Holds::Lemma, "lemma lemmas"),
    (Holds::Features, "feats features"),
    (Holds::Head, "head heads headid governor parent"),
    (Holds::Relation, "relation relations deprel deprels rel dep"),
    (Holds::Sentence, "sentence sent tweet utterance satz"),
    (Holds::Position, "position tid"),
    (Holds::Document, "document doc file filename"),
    (Holds::Annotator, ANNOTATORS),
];
const ANNOTATORS: &str = "annotator coder rater worker judge labeler labeller contributor turker";
const TEXTS: &str = "text tweet tweettext sentence content body message post comment review";
const NUMBERS: &str = "id no nr number index idx";
const ANSWERS: &str = "label labels annotation annotations answer answers choice class category \
    code vote votes judgment judgement tag tags rating ratings score";
const COMMENTS: &str = "comment comments note notes remark remarks gloss translation";
/// What is recorded about an answer, and can vary between annotators as an answer does.
const ABOUT_AN_ANSWER: &str = "confidence certainty trust time seconds duration status agree \
    agreement match flag deps misc start end offset offsets ws whitespace spaces spaceafter";

fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn is_among(heading: &str, names: &str) -> bool {
    let heading = plain(heading);
    names.split(' ').any(|name| name == heading)
}

pub fn has_word_among(heading: &str, names: &str) -> bool {
    words_of(heading).iter().any(|word| is_among(word, names))
}

/// A number is a word of its own, as in `rater2_label`.
pub fn words_of(heading: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut rest in heading.split(|c: char| !c.is_alphanumeric()) {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit());
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
            words.push(word);
            rest = after;
        }
    }
    words
}

fn named_exactly(name: &str) -> Option<Holds> {
    NAMES
        .into_iter()
        .find(|(_, names)| names.split(' ').any(|it| it == name))
        .map(|(holds, _)| holds)
}

/// What the heading names, by itself, as in `pos`, with its number, as in `sent_id`, or with its
/// owner, as in `anna_head`.
pub fn holds(heading: &str) -> Option<Holds> {
    let name = plain(Platform::without_marks(heading));
    let numbered = || {
        let mut stems = NUMBERS.split(' ').chain(["name"]).filter_map(|end| name.strip_suffix(end));
        match stems.find_map(named_exactly)? {
            Holds::Token => Some(Holds::Position),
            holds @ (Holds::Sentence | Holds::Document | Holds::Annotator) => Some(holds),
            _ => None,
        }
    };
    named_exactly(&name).or_else(numbered).or_else(|| kind_and_owner(heading).map(|(kind, _)| kind))
}

/// A kind of label together with whose it is: `anna_head`, `POS (Ben)`, `tag2`.
fn kind_and_owner(heading: &str) -> Option<(Holds, String)> {
    use Holds::{Features, FineTag, Head, Lemma, Relation, Tag};
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    let words = stem.split(|c: char| !c.is_alphanumeric()).chain([&heading[stem.len()..]]);
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let kinds: Vec<Option<Holds>> = words.iter().map(|word| named_exactly(&plain(word))).collect();
    let place_of = |kind| Some((kind, kinds.iter().position(|&own| own == Some(kind))?));
    let (kind, at) =
        [Lemma, Features, Head, Relation, FineTag, Tag].into_iter().find_map(place_of)?;
    words.remove(at);
    Some((kind, words.join(" ")))
}

/// The annotator that a column of tags is named after, unless it is named for its kind alone.
pub fn owner(heading: &str) -> Option<String> {
    match kind_and_owner(heading) {
        _ if heading.is_empty() || named_exactly(&plain(heading)).is_some() => None,
        Some((_, name)) if name.chars().any(char::is_alphabetic) => Some(name),
        Some((_, number)) => Some(format!("annotator {number}")),
        None => Some(heading.to_owned()),
    }
}

/// `ner` for the heading `anna_ner` and the owner `anna`; `None` if the column is not theirs.
pub fn without_owner(heading: &str, owner: &str) -> Option<String> {
    let mut words = words_of(heading);
    for name in words_of(owner.strip_prefix("annotator ").unwrap_or(owner)) {
        words.remove(words.iter().position(|word| plain(word) == plain(name))?);
    }
    if words.is_empty() { None } else { Some(words.join("_")) }
}

/// `task_id` and `AssignmentId`, but not `Astrid`.
pub fn is_identifier(heading: &str) -> bool {
    let last_word = heading.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
    let Some(last_word) = last_word else { return false };
    is_among(last_word, "id ids idx uuid guid hash")
        || last_word.ends_with("Id")
        || last_word.ends_with("ID")
}

/// A name that only the values can explain, such as `no`.
pub fn is_counter(heading: &str) -> bool {
    is_among(heading, NUMBERS) || is_among(heading, "n i row line item task unnamed0")
}

/// `text` heads the tokens, unless another column does.
pub fn is_text(heading: &str) -> bool {
    plain(heading) == "text"
}

pub fn names_tokens(heading: &str) -> bool {
    named_exactly(&plain(heading)) == Some(Holds::Token) || is_text(heading)
}

/// The middle column of a concordance.
pub fn is_keyword(heading: &str) -> bool {
    is_among(heading, "node keyword kwic")
}

pub fn names_text(heading: &str) -> bool {
    is_among(Platform::without_marks(heading), TEXTS)
}

/// Whether some word of the heading is one for an answer. `label_id` may be one, or may be an id.
pub fn names_answers(heading: &str) -> bool {
    let is_kind_of_tag =
        holds(heading) == Some(Holds::Tag) || is_among(heading, "ner entity chunk bio");
    Platform::was_answered(heading)
        || (is_kind_of_tag || has_word_among(heading, ANSWERS)) && !is_identifier(heading)
}

/// Whether the heading says no more than that its column has labels.
pub fn is_word_for_answers(heading: &str) -> bool {
    is_among(heading, ANSWERS)
        || is_among(heading, "annotators")
        || named_exactly(&plain(heading)) == Some(Holds::Tag)
}

pub fn has_annotator_word(heading: &str) -> bool {
    let is_one = |word: &&str| {
        is_among(word.trim_end_matches('s'), ANNOTATORS) || is_among(word, "anno annot")
    };
    // Without a number, Ann is a name.
    let words = words_of(heading);
    words.iter().any(is_one)
        || words.windows(2).any(|pair| is_among(pair[0], "ann") && pair[1].parse::<u32>().is_ok())
}

pub fn names_comments(heading: &str) -> bool {
    has_word_among(heading, COMMENTS)
}

pub fn is_about_an_answer(heading: &str) -> bool {
    names_comments(heading) || has_word_among(heading, ABOUT_AN_ANSWER)
}

/// Whether the column has a program's labels, or the state before the annotator's work.
pub fn is_earlier_state(heading: &str) -> bool {
    role_by_name(heading) == Some(crate::corpus::Role::Model)
        || has_word_among(heading, "old original orig previous initial")
        || owner(heading).is_some_and(|owner| is_among(&owner, "tagger parser machine system"))
}

/// Whether the heading says that its labels were corrected, and not by whom.
pub fn is_correction(heading: &str) -> bool {
    owner(heading).is_some_and(|owner| {
        is_among(&owner, "corrected correction correct new manual revised edited fixed human")
    })
}

pub fn is_total(cell: &str) -> bool {
    is_among(cell, "total totals sum summe gesamt mean average count")
}

/// What programs write for a gap.
pub fn is_word_for_missing(cell: &str) -> bool {
    matches!(cell, "NA" | "N/A" | "n/a" | "#N/A" | "<NA>" | "NaN" | "nan" | "null" | "NULL" | "\\N")
}

/// `given` are the words that the user or a reading has named in their place.
pub fn means_missing(cell: &str, given: Option<&[String]>) -> bool {
    match given {
        Some(words) => words.iter().any(|word| word == cell),
        None => is_word_for_missing(cell),
    }
}
