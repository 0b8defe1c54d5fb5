//! Layers and values as the command line names them: what `cases` prints, `decide` takes.

use anyhow::{Context, Result, bail};
use itertools::Itertools;

use crate::adjudication::span_edits::TypedSpan;
use crate::adjudication::{Adjudication, Choice, Intent, Site};
use crate::corpus::{LayerId, LayerKind, Span, TokenRange};
use crate::project::{Project, layers};

/// The layer called `name`, if it is switched on.
pub fn layer_named(project: &Project, name: &str) -> Result<LayerId> {
    let path = project.path().display();
    let layer = match layers::named(&project.state().corpus, name) {
        Ok(layer) => layer,
        Err(error) if project.origin().has_every_layer => return Err(error.into()),
        Err(error) => bail!(
            "{error}. It was made without lemmas, features and extra columns: adjudica layers {path} --add"
        ),
    };
    if project.state().cases.switched_off.contains(&layer) {
        bail!("the layer {name} is switched off: adjudica layers {path} --on {name}");
    }
    Ok(layer)
}

/// What says that there is no span.
pub const NO_SPANS: &str = "_";
const BETWEEN_SPANS: &str = "; ";

/// `3-5` or `3`, counting from 1.
pub fn token_range(text: &str) -> Result<TokenRange, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse::<u16>(), last.trim().parse::<u16>()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => {
            Ok(TokenRange { start: first - 1, end: last })
        }
        _ => Err("give the first and the last token, from 1, such as 3-5"),
    }
}

/// Reads `3-4:PER; 6-6:LOC`. `None` if the text is not of that form.
pub fn spans_in(text: &str) -> Option<Vec<TypedSpan>> {
    let span = |text: &str| {
        let (tokens, label) = text.split_once(':')?;
        Some(TypedSpan { tokens: token_range(tokens).ok()?, label: label.to_owned() })
    };
    if text == NO_SPANS {
        return Some(Vec::new());
    }
    let mut spans: Vec<TypedSpan> = Vec::new();
    for piece in text.split(BETWEEN_SPANS.trim()) {
        match span(piece) {
            Some(span) => spans.push(span),
            // A label may have a semicolon in it, but a slip in a span's tokens must not become one.
            None if piece.trim_start().starts_with(char::is_alphabetic) => {
                spans.last_mut()?.label += &format!(";{piece}");
            }
            None => return None,
        }
    }
    Some(spans)
}

/// A label as it is; an arc as `HEAD:RELATION`; a tokenisation as the name of an annotator; spans
/// as [`spans_in`] reads them.
pub fn text_of(state: &Adjudication, site: Site, choice: &Choice) -> String {
    let name = |label| state.labels(site.layer).name(label).to_owned();
    match *choice {
        Choice::Label(label) => name(label),
        Choice::Arc { head: None, relation: Some(relation) }
            if name(relation).starts_with(|it: char| it.is_ascii_digit()) =>
        {
            format!(":{}", name(relation))
        }
        Choice::Arc { head, relation } => {
            let halves = [head.map(|head| head.0.to_string()), relation.map(name)];
            halves.into_iter().flatten().join(":")
        }
        Choice::Spans(_) if choice.spans().is_empty() => NO_SPANS.to_owned(),
        Choice::Spans(ref set) => {
            let typed =
                |it: &Span| format!("{}-{}:{}", it.tokens.start + 1, it.tokens.end, name(it.label));
            set.spans().iter().map(typed).join(BETWEEN_SPANS)
        }
        Choice::Tokenisation(version) => {
            // A version that was picked may since have lost its annotators by exclusion.
            let whole = &state.whole_corpus;
            let version = &whole.sentence(site.sentence).tokenisations[usize::from(version)];
            whole.annotator(version.annotators[0]).to_owned()
        }
    }
}

/// The inverse of [`text_of`].
pub fn intents_of(state: &Adjudication, site: Site, text: &str) -> Result<Vec<Intent>> {
    let type_label = |typed: &str| Intent::TypeLabel { sites: vec![site], typed: typed.to_owned() };
    Ok(match state.layers()[site.layer].kind {
        LayerKind::Tag
        | LayerKind::Text
        | LayerKind::Features
        | LayerKind::Attribute
        | LayerKind::Label
        | LayerKind::SeveralLabels => vec![type_label(text)],
        LayerKind::Span => match spans_in(text) {
            Some(spans) => vec![Intent::ChooseSpans { site, spans }],
            None => vec![type_label(text)],
        },
        LayerKind::Arc => {
            let (before_colon, after_colon) = text.split_once(':').unwrap_or((text, ""));
            match before_colon.parse() {
                Ok(head) if after_colon.is_empty() => vec![Intent::ChooseHead { site, head }],
                Ok(head) => vec![Intent::ChooseHead { site, head }, type_label(after_colon)],
                Err(_) if before_colon.is_empty() => vec![type_label(after_colon)],
                Err(_) => vec![type_label(text)],
            }
        }
        LayerKind::Tokenisation => {
            let mut versions = state.whole_corpus.sentence(site.sentence).tokenisations.iter();
            let version = versions.position(|it| {
                it.annotators.iter().any(|&who| state.whole_corpus.annotator(who) == text)
            });
            let version = version
                .with_context(|| format!("no annotator of this sentence is called {text}"))?;
            vec![Intent::Choose(vec![(site, Choice::Tokenisation(version as u16))])]
        }
    })
}
