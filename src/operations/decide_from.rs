//! Many decisions from a file of JSON lines, as one step.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::Value;

use super::decide::Decided;
use super::typed_decision::{Resolved, TypedDecision, likeliest_layer};
use super::values;
use crate::adjudication::{Adjudication, Change, Edit, Site, Stamp, candidates, edit_for};
use crate::control::Control;
use crate::corpus::{LayerId, SentenceId, TokenRange, Unit};
use crate::formats::{self, Source};
use crate::project::Project;

pub struct DecideFrom<'a> {
    pub source: &'a Source,
    pub stamp: Stamp,
}

impl DecideFrom<'_> {
    /// Each line meets the project as those before it have left it. On an error nothing is decided.
    /// Also returns the site of each line.
    pub fn run(self, project: &mut Project, control: &Control) -> Result<(Decided, Vec<Site>)> {
        let text = formats::decode(self.source, None)?.text;
        let mut state = project.state().clone();
        let (mut sites, mut changes) = (Vec::new(), BTreeMap::<Site, Change>::new());
        control.begin(text.lines().count() as u64);
        for (number, line) in (1..).zip(text.lines()) {
            control.check()?;
            control.advance(1);
            if line.trim().is_empty() {
                continue;
            }
            let (site, edit) = self
                .edit_of(line, project, &mut state)
                .with_context(|| format!("{}, line {number}", self.source.name))?;
            state.apply(&edit);
            sites.push(site);
            for change in edit.changes {
                let whole = changes.entry(change.site).or_insert_with(|| change.clone());
                whole.after = change.after;
            }
        }
        let changes = changes.into_values().filter(|change| change.before != change.after);
        let decided =
            Decided::new(project.state(), Edit { changes: changes.collect() }, self.stamp);
        project.carry_out_edit(decided.edit.clone(), state.layers())?;
        Ok((decided, sites))
    }

    fn edit_of(
        &self,
        line: &str,
        project: &Project,
        state: &mut Adjudication,
    ) -> Result<(Site, Edit)> {
        let line = Line::parse(line)?;
        let place = format!("sentence {}", line.sentence);
        let typed = line.typed(project, state)?;
        let resolved = Resolved::of(project, state, &typed).context(place.clone())?;
        Ok((resolved.sites[0], edit_for(state, &resolved.intents, &self.stamp).context(place)?))
    }
}

struct Line {
    sentence: NonZeroUsize,
    token: Option<NonZeroUsize>,
    last_token: Option<NonZeroUsize>,
    layer: Option<String>,
    value: String,
}

impl Line {
    /// Other keys are passed over, so that what a command has printed can be given back.
    fn parse(line: &str) -> Result<Self> {
        let parsed = serde_json::from_str(line).map_err(|error| {
            anyhow!(
                "this is not JSON, at column {}: give one decision on each line",
                error.column()
            )
        })?;
        let Value::Object(mut fields) = parsed else {
            bail!(
                r#"give one object on each line, such as {{"sentence": 3, "token": 7, "value": "PRT"}}"#
            )
        };
        fields.retain(|_, value| !value.is_null());
        let number = |key: &str| {
            let number = |value: &Value| {
                let number = serde_json::from_value(value.clone()).ok();
                number
                    .with_context(|| format!("“{key}” must be a whole number from 1, not {value}"))
            };
            fields.get(key).map(number).transpose()
        };
        let text = |key: &str| match fields.get(key) {
            None => Ok(None),
            Some(Value::String(text)) => Ok(Some(text.clone())),
            Some(plain @ (Value::Number(_) | Value::Bool(_))) => Ok(Some(plain.to_string())),
            Some(other) => Err(anyhow!("“{key}” must be a string, not {other}")),
        };
        Ok(Self {
            sentence: number("sentence")?.context("it has no “sentence”")?,
            token: number("token")?,
            last_token: number("last_token")?,
            layer: text("layer")?,
            value: text("value")?.context("it has no “value”")?,
        })
    }

    fn typed(self, project: &Project, state: &Adjudication) -> Result<TypedDecision> {
        let layer = match &self.layer {
            Some(name) => values::layer_named(project, name)?,
            None => self.layer_meant(state),
        };
        let (layer, mut tokens) = (&state.layers()[layer], None);
        if layer.kind.unit() != Unit::Text {
            let first = self.token.context("it has no “token”")?.get();
            let last = self.last_token.map_or(first, NonZeroUsize::get);
            ensure!(first <= last, "“last_token” is before “token”");
            ensure!(last <= usize::from(u16::MAX), "there is no token {last}");
            ensure!(
                first == last || layer.kind.lies_on_spans(),
                "the layer {} has no spans, so “last_token” cannot differ from “token”",
                layer.name
            );
            tokens = layer.kind.lies_on_spans().then(|| TokenRange::new(first - 1..last));
        }
        Ok(TypedDecision {
            token: self.token.filter(|_| tokens.is_none()),
            tokens,
            layer: Some(layer.name.to_string()),
            value: Some(self.value),
            ..TypedDecision::in_sentence(self.sentence)
        })
    }

    /// The one on which an annotator gave that value there, or else the likeliest.
    fn layer_meant(&self, state: &Adjudication) -> LayerId {
        let sentence = SentenceId(u32::try_from(self.sentence.get() - 1).unwrap_or(u32::MAX));
        let token = self.token.map_or(0, |token| token.get() - 1);
        let likeliest = likeliest_layer(state, sentence, token);
        let is_offered = |&layer: &LayerId| {
            let Some(site) = state.site_for_token(sentence, token, layer) else { return false };
            let mut offered = candidates(&state.corpus, site).into_iter();
            offered.any(|it| values::text_of(state, site, &it.choice) == self.value)
        };
        [likeliest].iter().chain(&state.cases.layers).copied().find(is_offered).unwrap_or(likeliest)
    }
}
