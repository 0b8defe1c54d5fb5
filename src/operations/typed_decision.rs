//! A decision as a script gives it, by numbers and names, and the intents that it comes to.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, ensure};

use super::values;
use crate::adjudication::kinds::attribute;
use crate::adjudication::kinds::features::typed_features;
use crate::adjudication::result::main_token_layer;
use crate::adjudication::span_edits::{self, TypedSpan};
use crate::adjudication::{Adjudication, Intent, Site};
use crate::corpus::bio::OUTSIDE;
use crate::corpus::{LayerId, LayerKind, SentenceId, TokenRange, Unit};
use crate::project::Project;
use crate::words::count;

/// Sentences, tokens and heads count from 1. `docs/command-line.md` says what each field takes.
pub struct TypedDecision {
    pub sentence: NonZeroUsize,
    pub token: Option<NonZeroUsize>,
    pub tokens: Option<TokenRange>,
    pub layer: Option<String>,
    pub value: Option<String>,
    pub feature: Option<String>,
    pub tag: Option<String>,
    pub xpos: Option<String>,
    pub head: Option<usize>,
    pub label: Option<String>,
    pub tokenisation: Option<String>,
    pub debatable: Option<bool>,
    pub note: Option<String>,
}

impl TypedDecision {
    pub fn in_sentence(sentence: NonZeroUsize) -> Self {
        Self {
            sentence,
            token: None,
            tokens: None,
            layer: None,
            value: None,
            feature: None,
            tag: None,
            xpos: None,
            head: None,
            label: None,
            tokenisation: None,
            debatable: None,
            note: None,
        }
    }
}

/// The sites and intents that a typed decision comes to.
pub struct Resolved {
    pub sentence: SentenceId,
    token: Option<usize>,
    /// At least one. The flag and the note go with the first.
    pub sites: Vec<Site>,
    pub intents: Vec<Intent>,
}

impl Resolved {
    /// `state` is the project's, perhaps with further decisions.
    pub fn of(project: &Project, state: &Adjudication, typed: &TypedDecision) -> Result<Self> {
        let corpus = &state.corpus;
        let sentence = corpus.sentences.get(typed.sentence.get() - 1);
        let sentence = sentence.with_context(|| {
            format!("the project has {}", count(corpus.sentences.len(), "sentence"))
        })?;
        let last_token =
            typed.token.map(NonZeroUsize::get).or(typed.tokens.map(|it| it.end.into()));
        if let Some(token) = last_token {
            let tokens = sentence.len();
            ensure!(token <= tokens, "there is no token {token}: the sentence has {tokens}");
        }
        let mut resolved = Self {
            sentence: SentenceId(typed.sentence.get() as u32 - 1),
            token: typed.token.map(|token| token.get() - 1),
            sites: Vec::new(),
            intents: Vec::new(),
        };
        if let Some(name) = &typed.layer {
            let layer = values::layer_named(project, name)?;
            let kind = state.layers()[layer].kind;
            let has_spans = kind == LayerKind::Span;
            ensure!(
                kind.lies_on_spans() || typed.tokens.is_none(),
                "the layer {name} has no spans: name one token with --token"
            );
            let tokens = typed.tokens.or(resolved.token.map(TokenRange::of_token));
            let lists_spans = typed.value.as_deref().and_then(values::spans_in).is_some();
            let site = match tokens {
                // A neighbour's decided span may reach into the cluster, and that decision is not meant.
                Some(tokens)
                    if has_spans
                        && lists_spans
                        && sentence.span_clusters(layer).contains(&tokens) =>
                {
                    let site = Site::on_tokens(resolved.sentence, tokens, layer);
                    resolved.sites.push(site);
                    site
                }
                Some(tokens) if has_spans => resolved.add_site_of_span(state, layer, tokens)?,
                Some(tokens) if kind.lies_on_spans() => {
                    resolved.add_site_of_attribute(state, layer, tokens)?
                }
                _ => resolved.add_site(state, layer)?,
            };
            match (&typed.feature, &typed.value) {
                (None, Some(value))
                    if has_spans
                        && let Some(tokens) = tokens
                        && !lists_spans =>
                {
                    resolved.intents.push(intent_to_label(state, site, tokens, value));
                }
                (Some(feature), Some(value)) => {
                    let features =
                        typed_features(state.labels(site.layer), &format!("{feature}={value}"))?;
                    resolved.intents.push(Intent::ChooseFeatures { sites: vec![site], features });
                }
                (None, Some(value)) => {
                    resolved.intents.extend(values::intents_of(state, site, value)?)
                }
                (_, None) => {}
            }
        }
        resolved.add_tags_and_arc(state, typed)?;
        if let Some(annotator) = &typed.tokenisation {
            let site = resolved.add_site(state, LayerId::TOKENISATION)?;
            resolved.intents.extend(values::intents_of(state, site, annotator)?);
        }
        if resolved.sites.is_empty() {
            let layer = likeliest_layer(state, resolved.sentence, resolved.token.unwrap_or(0));
            resolved.add_site(state, layer)?;
        }
        let site = resolved.sites[0];
        if let Some(debatable) = typed.debatable {
            resolved.intents.push(Intent::SetDebatable { sites: vec![site], debatable });
        }
        resolved.intents.extend(typed.note.clone().map(|note| Intent::SetNote { site, note }));
        Ok(resolved)
    }

    fn add_tags_and_arc(&mut self, state: &Adjudication, typed: &TypedDecision) -> Result<()> {
        let tag_layer = state.corpus.tag_layer().unwrap_or(LayerId::TAG);
        let mut labels = vec![(tag_layer, &typed.tag)];
        // A column of BIO tags is a layer of spans, and scripts may still decide it tag by tag.
        if let (Some(tag), Some(token), Some(layer)) =
            (&typed.tag, self.token, state.corpus.spans_in_place_of_tags())
        {
            let site = self.add_site(state, layer)?;
            let spans = span_edits::with_bio_tag(state, site, token, tag);
            let spans = spans
                .context("the tags of this project mark spans: give O or a tag such as B-PER")?;
            self.intents.push(Intent::ChooseSpans { site, spans });
            labels.clear();
        }
        // In a project with XPOS alone, both flags name one layer, and --tag counts.
        if tag_layer != LayerId::XPOS || typed.tag.is_none() {
            labels.push((LayerId::XPOS, &typed.xpos));
        }
        labels.push((LayerId::ARC, &typed.label));
        if typed.head.is_some() || typed.label.is_some() {
            ensure!(state.corpus.has_trees(), "the project has no trees: decide a tag with --tag");
        }
        for (layer, label) in labels {
            if let Some(label) = label {
                let site = self.add_site(state, layer)?;
                self.intents.push(Intent::TypeLabel { sites: vec![site], typed: label.clone() });
            }
        }
        if let Some(head) = typed.head {
            let site = self.add_site(state, LayerId::ARC)?;
            self.intents.push(Intent::ChooseHead { site, head });
        }
        Ok(())
    }

    fn add_site(&mut self, state: &Adjudication, layer: LayerId) -> Result<Site> {
        let kind = state.layers()[layer].kind;
        let is_about_the_sentence = kind.unit() == Unit::Text;
        ensure!(self.token.is_some() || !kind.lies_on_spans(), "say which tokens with --tokens");
        ensure!(self.token.is_some() || is_about_the_sentence, "say which token with --token");
        let site = state.site_for_token(self.sentence, self.token.unwrap_or(0), layer);
        let site = site.context("all annotators split this sentence alike")?;
        if !self.sites.contains(&site) {
            self.sites.push(site);
        }
        Ok(site)
    }

    fn add_site_of_span(
        &mut self,
        state: &Adjudication,
        layer: LayerId,
        tokens: TokenRange,
    ) -> Result<Site> {
        let site = span_edits::site_for_tokens(state, self.sentence, tokens, layer)
            .context("there are no such tokens")?;
        self.sites.push(site);
        Ok(site)
    }

    /// One token may stand for the span around it.
    fn add_site_of_attribute(
        &mut self,
        state: &Adjudication,
        layer: LayerId,
        tokens: TokenRange,
    ) -> Result<Site> {
        let sentence = state.sentence_state(self.sentence);
        let around = attribute::live_sites(&sentence, layer, |span| span.contains(tokens));
        let site = around.into_iter().min_by_key(|site| site.tokens().indices().len());
        let site = site.with_context(|| {
            format!(
                "no span stands on “{}”, and {} is an attribute of a span: decide the span first",
                sentence.sentence.words(tokens),
                state.layers()[layer].name
            )
        })?;
        self.sites.push(site);
        Ok(site)
    }
}

/// What a user who names only the token most likely means: where it has a ruling or a case.
pub(super) fn likeliest_layer(state: &Adjudication, sentence: SentenceId, token: usize) -> LayerId {
    for &layer in &state.cases.layers {
        if let Some(site) = state.site_for_token(sentence, token, layer)
            && state.shown_token(site) == token
            && (state.ruling(site).is_some() || state.cases.get(site).is_some())
        {
            return layer;
        }
    }
    main_token_layer(state)
}

/// `O` takes away the spans on `tokens`, unless it is one of the layer's labels.
fn intent_to_label(state: &Adjudication, site: Site, tokens: TokenRange, label: &str) -> Intent {
    let mut spans =
        span_edits::with_span(state, site, TypedSpan { tokens, label: label.to_owned() });
    if label == OUTSIDE && state.labels(site.layer).get(label).is_none() {
        spans.pop();
    }
    Intent::ChooseSpans { site, spans }
}
