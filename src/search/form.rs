//! Writes a request for someone who knows no Grew.

use itertools::Itertools;

use super::field::{Field, Value, name_of_layer};
use super::lexer::written;
use super::version::{ROOT, Version, Word};
use crate::adjudication::{Adjudication, Site};
use crate::corpus::{LayerId, LayerKind, Layers};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Whose {
    #[default]
    Word,
    Head,
    Dependent,
    NoDependent,
    Previous,
    Next,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Comparison {
    #[default]
    Is,
    IsNot,
    IsInAnyCase,
    StartsWith,
    EndsWith,
    Contains,
    IsAbsent,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Condition {
    pub whose: Whose,
    pub field: String,
    pub comparison: Comparison,
    pub value: String,
}

impl Default for Condition {
    fn default() -> Self {
        Self {
            whose: Whose::Word,
            field: "form".into(),
            comparison: Comparison::Is,
            value: String::new(),
        }
    }
}

impl Condition {
    fn test(&self) -> String {
        let (field, value) = (written(&self.field), self.value.trim());
        let escaped = regex::escape(value).replace('/', r"\/");
        match self.comparison {
            Comparison::IsAbsent => format!("!{field}"),
            _ if value.is_empty() => field,
            Comparison::Is => format!("{field}={}", written(value)),
            Comparison::IsNot => format!("{field}<>{}", written(value)),
            Comparison::IsInAnyCase => format!("{field}=/{escaped}/i"),
            Comparison::StartsWith => format!("{field}=/{escaped}.*/i"),
            Comparison::EndsWith => format!("{field}=/.*{escaped}/i"),
            Comparison::Contains => format!("{field}=/.*{escaped}.*/i"),
        }
    }
}

/// `X.lemma`.
pub fn place(owner: &str, field: &str) -> String {
    format!("{owner}.{}", written(field))
}

pub fn request_for(conditions: &[Condition], layers: &Layers) -> String {
    let is_on_text =
        |it: &&Condition| matches!(Field::of_sentence(layers, &it.field), Some(Field::Layer(_)));
    let (of_text, of_words): (Vec<_>, Vec<_>) = conditions.iter().partition(is_on_text);
    let tests_on =
        |whose| of_words.iter().filter(|it| it.whose == whose).map(|it| it.test()).join(", ");
    let (mut blocks, mut clauses) = (Vec::new(), vec![format!("X [{}]", tests_on(Whose::Word))]);
    // A neighbour may be the head or the dependent too, which the $ allows.
    for (whose, node, link) in [
        (Whose::Head, "Head", "Head -> X"),
        (Whose::Dependent, "Dep", "X -> Dep"),
        (Whose::Previous, "Prev$", "Prev$ < X"),
        (Whose::Next, "Next$", "X < Next$"),
    ] {
        if !tests_on(whose).is_empty() {
            clauses.push(format!("{link}; {node} [{}]", tests_on(whose)));
        }
    }
    if !of_words.is_empty() || of_text.is_empty() {
        blocks.push(format!("pattern {{ {} }}", clauses.join("; ")));
    }
    if !tests_on(Whose::NoDependent).is_empty() {
        blocks.push(format!("without {{ X -> D$; D$ [{}] }}", tests_on(Whose::NoDependent)));
    }
    if !of_text.is_empty() {
        blocks.push(format!("global {{ {} }}", of_text.iter().map(|it| it.test()).join("; ")));
    }
    blocks.join("\n")
}

/// What other places must share with `site` to be like it.
pub fn conditions_like(state: &Adjudication, site: Site) -> Vec<Condition> {
    let layers = state.layers();
    let tags = state.corpus.tag_layer().unwrap_or(LayerId::TAG);
    let needed =
        [tags, site.layer].into_iter().filter(|_| !site.is_tokenisation()).unique().collect_vec();
    let standing = Version::standing(state, site.sentence, &needed);
    let word = state.shown_token(site) as Word + 1;
    let on_layer = |whose, word: Word, layer| {
        let Value::One(value) = standing.value(Some(word), &Field::Layer(layer)) else {
            return None;
        };
        let field = name_of_layer(layers, layer).to_owned();
        Some(Condition { whose, field, comparison: Comparison::Is, value: value.into() })
    };
    let own = on_layer(Whose::Word, word, site.layer);
    let kind = layers[site.layer].kind;
    if kind.labels_whole_text() {
        let field = layers[site.layer].name.to_string();
        return vec![own.unwrap_or(Condition { field, ..Condition::default() })];
    }
    if kind == LayerKind::Arc && own.is_some() {
        let head = standing.head(word).filter(|&head| head != ROOT);
        let of_head = head.and_then(|head| on_layer(Whose::Head, head, tags));
        return [on_layer(Whose::Word, word, tags), own, of_head].into_iter().flatten().collect();
    }
    let value = state.word_at(site).to_owned();
    let form = Condition { comparison: Comparison::IsInAnyCase, value, ..Condition::default() };
    [form].into_iter().chain(own).collect()
}
