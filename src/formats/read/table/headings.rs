//! What the name of a column says about it.

use crate::formats::Role;
use crate::formats::remarks::Field;

/// Names in lower case, without spaces or punctuation.
const NAMES: [(Role, &str); 10] = [
    (
        Role::Token,
        "token tokens word words form forms wordform tokentext tok orth surface term wort mot \
         palabra palavra parola woord ord слово токен 词",
    ),
    (
        Role::Tag,
        "tag tags label labels pos postag postags upos upostag cpos cpostag annotation answer \
         response category class partofspeech wortart etiqueta étiquette",
    ),
    (Role::FineTag, "xpos xpostag finetag finetags"),
    (Role::Head, "head heads headid governor gov parent"),
    (Role::Relation, "relation relations deprel deprels rel dep dependency"),
    (
        Role::Sentence,
        "sentence sentenceid sentenceno sentencenr sentencenumber sentenceindex sent sentid sentno \
         sentidx sid tweet tweetid tweetno utterance utteranceid satz phrase frase oración",
    ),
    (
        Role::Position,
        "position tokenid tokenno tokennr tokennumber tokenindex tokenidx tokid tid wordid wordno \
         wordindex",
    ),
    (Role::Document, "document documentid doc docid file filename"),
    (
        Role::Annotator,
        "annotator annotatorid annotatorname coder coderid rater raterid worker workerid user \
         userid username judge labeler labeller contributor",
    ),
    (
        Role::Ignore,
        "lemma lemmas feats features deps misc note notes comment comments remark remarks gloss \
         translation time timestamp date created createdat duration seconds confidence score \
         start end begin offset context agree agreement agreed match same diff disagreement \
         flag status url source",
    ),
];

fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn exact(name: &str) -> Option<Role> {
    let found = NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == name));
    found.map(|&(role, _)| role)
}

/// A name that only the values can explain, such as `id`.
pub fn is_counter(heading: &str) -> bool {
    [
        "id", "index", "idx", "no", "nr", "n", "i", "number", "row", "line", "item", "itemid",
        "unnamed0",
    ]
    .contains(&plain(heading).as_str())
}

/// `text` is the token, unless another column is.
pub fn is_text(heading: &str) -> bool {
    plain(heading) == "text"
}

/// Labels that were derived from the annotators' own.
pub fn is_result(heading: &str) -> bool {
    const WORDS: [&str; 7] =
        ["gold", "final", "adjudicated", "curated", "decision", "majority", "consensus"];
    heading.split(|c: char| !c.is_alphanumeric()).any(|word| WORDS.contains(&plain(word).as_str()))
}

pub fn role(heading: &str) -> Option<Role> {
    if is_result(heading) {
        return Some(Role::Ignore);
    }
    if Field::with_heading(heading).is_some() {
        return Some(Role::Remark);
    }
    exact(&plain(heading)).or_else(|| qualified(heading).map(|(role, _)| role))
}

/// A kind of label together with whose it is: `anna_head`, `POS (Ben)`, `tag2`.
fn qualified(heading: &str) -> Option<(Role, String)> {
    let stem = heading.trim_end_matches(|c: char| c.is_ascii_digit());
    let words = stem.split(|c: char| !c.is_alphanumeric()).chain([&heading[stem.len()..]]);
    let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let kinds = [Role::Ignore, Role::Head, Role::Relation, Role::FineTag, Role::Tag];
    let (role, at) = kinds.into_iter().find_map(|kind| {
        Some((kind, words.iter().position(|word| exact(&plain(word)) == Some(kind))?))
    })?;
    words.remove(at);
    Some((role, words.join(" ")))
}

/// The annotator that a column of labels is named after, unless it is named for its kind alone.
pub fn owner(heading: &str) -> Option<String> {
    match qualified(heading) {
        _ if heading.is_empty() || exact(&plain(heading)).is_some() => None,
        Some((_, name)) if name.chars().any(char::is_alphabetic) => Some(name),
        Some((_, number)) => Some(format!("annotator {number}")),
        None => Some(heading.to_owned()),
    }
}
