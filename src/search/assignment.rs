//! `NODE.FIELD=VALUE`: what a change sets, and what that comes to at one hit.

use anyhow::{Context, Result, bail, ensure};

use super::field::{Field, Value};
use super::hits::Hits;
use super::parser::parse_place;
use super::request::{Node, Place};
use super::version::{Version, Word};
use crate::adjudication::kinds::arc::checked_head;
use crate::adjudication::kinds::features::typed_features;
use crate::adjudication::span_edits::{TypedSpan, standing_spans};
use crate::adjudication::{Adjudication, Intent, Site};
use crate::corpus::attributes::innermost;
use crate::corpus::features::FeatureValue;
use crate::corpus::{LayerId, LayerKind, SentenceId, TokenRange};

/// Takes a feature or a span away.
const NOTHING: &str = "_";

pub struct Assignment {
    /// `X.upos`, as it was written.
    name: String,
    place: Place,
    layer: LayerId,
    source: Source,
}

enum Source {
    Text(String),
    Copy(Place),
    /// For a head.
    Node(Node),
}

/// One value to be set.
pub struct Setting {
    pub site: Site,
    pub field: Field,
    pub intent: Intent,
    /// `X.upos: ADP → PRT`.
    pub description: String,
}

impl Assignment {
    pub fn parse(text: &str, hits: &Hits) -> Result<Self> {
        let (state, request) = (&hits.state, &hits.request);
        let (name, value) = text.split_once('=').context("write it as NODE.FIELD=VALUE")?;
        let (name, value) = (name.trim(), value.trim());
        let place = parse_place(name, request, hits.layers())?;
        let layer = match place.field.layer() {
            Some(layer) if !matches!(place.field, Field::MainRelation | Field::Subtype) => layer,
            _ => bail!("only labels, features, whole relations and heads can be set"),
        };
        let title = &state.layers()[layer].name;
        ensure!(!state.cases.switched_off.contains(&layer), "the layer {title} is switched off");
        ensure!(state.cases.layers.contains(&layer), "no annotator has used the layer {title}");
        let node_called = |name: &str| hits.node_names().iter().position(|it| it == name);
        let is_owner =
            |name| node_called(name).is_some() || request.edges.iter().any(|it| it.0 == name);
        let source = if value
            .split_once('.')
            .is_some_and(|(owner, rest)| is_owner(owner) && !rest.is_empty())
        {
            Source::Copy(parse_place(value, request, hits.layers())?)
        } else if place.field == Field::Head && value != "0" {
            Source::Node(
                node_called(value).context("a head is a node of the pattern, or 0 for the root")?,
            )
        } else {
            let unquoted = value.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            Source::Text(unquoted.unwrap_or(value).to_owned())
        };
        let assignment = Self { name: name.to_owned(), place, layer, source };
        if let Source::Text(text) = &assignment.source {
            assignment.spelt(state, text)?;
        }
        Ok(assignment)
    }

    pub fn layers(&self) -> impl Iterator<Item = LayerId> {
        let copied =
            if let Source::Copy(place) = &self.source { place.field.layer() } else { None };
        copied.into_iter().chain([self.layer])
    }

    /// The value as it would then stand.
    fn spelt(&self, state: &Adjudication, typed: &str) -> Result<Value<'static>> {
        let labels = state.labels(self.layer);
        let text = match &self.place.field {
            Field::Head => typed.to_owned(),
            Field::Feature(name) => {
                match &typed_features(labels, &format!("{name}={typed}"))?[..] {
                    [(_, FeatureValue::Given(value))] => value.to_string(),
                    [_] => return Ok(Value::Absent),
                    _ => bail!("a feature takes one value"),
                }
            }
            _ if typed == NOTHING && state.layers()[self.layer].kind == LayerKind::Span => {
                return Ok(Value::Absent);
            }
            _ => state.kind(self.layer).spelling(labels, typed)?,
        };
        let kind = state.layers()[self.layer].kind;
        Ok(if kind.labels_whole_text() {
            Value::of_all(kind.labels_in(&text))
        } else {
            Value::One(text.into())
        })
    }

    /// `None` if that stands already. Values are copied from `source`.
    pub fn at(
        &self,
        state: &Adjudication,
        id: SentenceId,
        words: &[Word],
        [standing, source]: [&Version; 2],
    ) -> Result<Option<Setting>> {
        let word_of = |place: &Place| place.node.map(|node| words[node]);
        let typed = match &self.source {
            Source::Text(text) => text.clone(),
            Source::Node(node) => words[*node].to_string(),
            Source::Copy(place) => match source.value(word_of(place), &place.field) {
                Value::Undecided => bail!("the value to copy is undecided"),
                Value::Absent => NOTHING.to_owned(),
                given => given.in_words(),
            },
        };
        let (word, field) = (word_of(&self.place), self.place.field.clone());
        let token = usize::from(word.unwrap_or(1)).checked_sub(1).context("the root is no word")?;
        let (before, after) = (standing.value(word, &field), self.spelt(state, &typed)?);
        if before == after {
            return Ok(None);
        }
        let site = state.site_for_token(id, token, self.layer).context("no span stands there")?;
        let sentence = state.sentence_state(id);
        ensure!(
            state.keeps(&sentence, site),
            "the word is not in the tokenisation that was picked"
        );
        ensure!(!state.is_in_conflict(site), "merged copies are in conflict there");
        let intent = match &field {
            Field::Head => {
                let head = typed.parse().ok().context("the value to copy is no head")?;
                checked_head(&sentence, site, head)?;
                Intent::ChooseHead { site, head }
            }
            Field::Feature(name) => {
                let features =
                    typed_features(state.labels(self.layer), &format!("{name}={typed}"))?;
                Intent::ChooseFeatures { sites: vec![site], features }
            }
            _ if state.layers()[self.layer].kind == LayerKind::Span => {
                let mut spans = standing_spans(state, site);
                let unmarked =
                    if state.is_open(site) { site.tokens() } else { TokenRange::of_token(token) };
                let tokens =
                    innermost(spans.iter().map(|span| span.tokens), token).unwrap_or(unmarked);
                spans.retain(|span| span.tokens != tokens);
                spans.extend(
                    after.is_given().then(|| TypedSpan { tokens, label: after.in_words() }),
                );
                Intent::ChooseSpans { site, spans }
            }
            _ => Intent::TypeLabel { sites: vec![site], typed },
        };
        let shown = |value: &Value| match value.in_words().parse::<usize>() {
            Ok(number @ 1..) if field == Field::Head => {
                format!("{} ({number})", sentence.sentence.forms[number - 1])
            }
            _ => value.in_words(),
        };
        let description = format!("{}: {} → {}", self.name, shown(&before), shown(&after));
        Ok(Some(Setting { site, field, intent, description }))
    }
}
