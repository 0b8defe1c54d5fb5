//! `adjudica decide`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ArgGroup;

use super::output::{print_line, tell, warn};
use super::project_notes::{stamp_by, wait_until_saved};
use super::values;
use crate::adjudication::kinds::attribute;
use crate::adjudication::kinds::features::typed_features;
use crate::adjudication::merge::main_token_layer;
use crate::adjudication::span_edits::{self, TypedSpan};
use crate::adjudication::team::conflicts;
use crate::adjudication::{Adjudication, Edit, Intent, Method, Ruling, Site, problems};
use crate::control::Control;
use crate::corpus::bio::OUTSIDE;
use crate::corpus::{LayerId, LayerKind, SentenceId, TokenRange};
use crate::project::Project;
use crate::words::count;

#[derive(Debug, clap::Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true)))]
pub struct Args {
    project: PathBuf,
    /// The sentence's number, from 1
    #[arg(long, value_name = "N")]
    sentence: NonZeroUsize,
    /// The token's number in its sentence, from 1
    #[arg(long, value_name = "N", required_unless_present_any = ["tokenisation", "layer"])]
    token: Option<NonZeroUsize>,
    /// On a layer of spans, the first and last token of the span that --value labels
    #[arg(long, value_name = "A-B", requires = "layer", conflicts_with = "token", value_parser = values::token_range)]
    tokens: Option<TokenRange>,
    /// The layer that --value, a flag or a note is for: tag, xpos, lemma, feats, arc, tokenisation
    /// or the name of any other layer, as `adjudica layers` lists it
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// A label, a lemma, a bundle such as Case=Nom|Number=Sing (_ for none), an arc as
    /// HEAD:RELATION, the annotator whose tokenisation to take, several labels as A|B, or all the
    /// spans of a case as "3-4:PER; 6-6:LOC" (_ for none)
    #[arg(long, group = "what", requires = "layer", value_name = "V", allow_hyphen_values = true)]
    value: Option<String>,
    /// Make --value the value of this one feature; _ says that the word lacks it
    #[arg(long, requires = "value", value_name = "NAME")]
    feature: Option<String>,
    /// The token's tag
    #[arg(long, group = "what", value_name = "T", allow_hyphen_values = true)]
    tag: Option<String>,
    /// The token's XPOS, in a project that has UPOS too
    #[arg(long, group = "what", value_name = "T", allow_hyphen_values = true)]
    xpos: Option<String>,
    /// The number of the token's head; 0 is the root
    #[arg(long, group = "what", value_name = "H")]
    head: Option<usize>,
    /// The relation to its head
    #[arg(long, group = "what", value_name = "L")]
    label: Option<String>,
    /// Where annotators split the sentence differently, take this annotator's tokens
    #[arg(long, group = "what", value_name = "ANNOTATOR")]
    tokenisation: Option<String>,
    /// Flag the case as debatable; the annotators' labels all count as acceptable
    #[arg(long, group = "what")]
    flag: bool,
    /// Take the flag off
    #[arg(long, group = "what", conflicts_with = "flag")]
    unflag: bool,
    /// Add a note; an empty one removes it
    #[arg(long, group = "what", value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
    /// Who decides [default: your login name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let mut project = Project::open(&args.project, &Control::default())?;
    let place = || format!("{}, sentence {}", args.project.display(), args.sentence);
    let request = Request::of(&project, &args).with_context(place)?;
    let stamp = stamp_by(args.by.as_deref(), Method::Single);
    let before = project.state().clone();
    let edit = project.carry_out(&request.intents, &stamp).with_context(place)?;
    wait_until_saved(&mut project)?;
    let state = project.state();
    tell_of_new_labels(&before, state, &request.sites);
    tell_of_replaced_decisions(state, &edit, &stamp.by);
    tell_of_labels_outside_tagset(state, &request.sites);

    problems::describe_sentence(state, request.sentence).iter().for_each(warn);
    for site in request.sites {
        let flag = if state.is_debatable(site) { ", debatable" } else { "" };
        print_line(format_args!(
            "Saved. “{}”: {}{flag}.",
            state.words_at(site),
            describe_standing(state, site)
        ))?;
    }
    print_line(format_args!("{} still open.", count(state.open_count(), "case")))
}

/// What the arguments ask for.
struct Request {
    sentence: SentenceId,
    token: Option<usize>,
    /// At least one. The flag and the note go with the first.
    sites: Vec<Site>,
    intents: Vec<Intent>,
}

impl Request {
    fn of(project: &Project, args: &Args) -> Result<Self> {
        let (state, corpus) = (project.state(), &project.state().corpus);
        let sentence = corpus.sentences.get(args.sentence.get() - 1);
        let sentence = sentence.with_context(|| {
            format!("the project has {}", count(corpus.sentences.len(), "sentence"))
        })?;
        if let Some(token) =
            args.token.map(NonZeroUsize::get).or(args.tokens.map(|it| it.end.into()))
        {
            ensure!(
                token <= sentence.len(),
                "there is no token {token}: the sentence has {}",
                sentence.len()
            );
        }
        let mut request = Self {
            sentence: SentenceId(args.sentence.get() as u32 - 1),
            token: args.token.map(|token| token.get() - 1),
            sites: Vec::new(),
            intents: Vec::new(),
        };
        if let Some(name) = &args.layer {
            let layer = values::layer_named(project, name)?;
            let kind = state.layers()[layer].kind;
            let has_spans = kind == LayerKind::Span;
            ensure!(
                kind.lies_on_spans() || args.tokens.is_none(),
                "the layer {name} has no spans: name one token with --token"
            );
            let tokens = args.tokens.or(request.token.map(TokenRange::of_token));
            let site = match tokens {
                Some(tokens) if has_spans => request.add_site_of_span(state, layer, tokens)?,
                Some(tokens) if kind == LayerKind::Attribute => {
                    request.add_site_of_attribute(state, layer, tokens)?
                }
                _ => request.add_site(state, layer)?,
            };
            match (&args.feature, &args.value) {
                (None, Some(value))
                    if has_spans
                        && let Some(tokens) = tokens
                        && values::spans_in(value).is_none() =>
                {
                    request.intents.push(intent_to_label(state, site, tokens, value));
                }
                (Some(feature), Some(value)) => {
                    let features =
                        typed_features(state.labels(site.layer), &format!("{feature}={value}"))?;
                    request.intents.push(Intent::ChooseFeatures { sites: vec![site], features });
                }
                (None, Some(value)) => {
                    request.intents.extend(values::intents_of(state, site, value)?)
                }
                (_, None) => {}
            }
        }
        request.add_tags_and_arc(state, args)?;
        if let Some(annotator) = &args.tokenisation {
            let site = request.add_site(state, LayerId::TOKENISATION)?;
            request.intents.extend(values::intents_of(state, site, annotator)?);
        }
        if request.sites.is_empty() {
            request.add_site(state, request.likeliest_layer(state))?;
        }
        let site = request.sites[0];
        if args.flag || args.unflag {
            request.intents.push(Intent::SetDebatable { sites: vec![site], debatable: args.flag });
        }
        request.intents.extend(args.note.clone().map(|note| Intent::SetNote { site, note }));
        Ok(request)
    }

    fn add_tags_and_arc(&mut self, state: &Adjudication, args: &Args) -> Result<()> {
        let tag_layer = state.corpus.tag_layer().unwrap_or(LayerId::TAG);
        let mut labels = vec![(tag_layer, &args.tag)];
        // A column of BIO tags is a layer of spans, and scripts may still decide it tag by tag.
        if let (Some(tag), Some(token), Some(layer)) =
            (&args.tag, self.token, state.corpus.spans_in_place_of_tags())
        {
            let site = self.add_site(state, layer)?;
            let spans = span_edits::with_bio_tag(state, site, token, tag);
            let spans = spans
                .context("the tags of this project mark spans: give O or a tag such as B-PER")?;
            self.intents.push(Intent::ChooseSpans { site, spans });
            labels.clear();
        }
        // In a project with XPOS alone, both flags name one layer, and --tag counts.
        if tag_layer != LayerId::XPOS || args.tag.is_none() {
            labels.push((LayerId::XPOS, &args.xpos));
        }
        labels.push((LayerId::ARC, &args.label));
        if args.head.is_some() || args.label.is_some() {
            ensure!(state.corpus.has_trees(), "the project has no trees: decide a tag with --tag");
        }
        for (layer, typed) in labels {
            if let Some(typed) = typed {
                let site = self.add_site(state, layer)?;
                self.intents.push(Intent::TypeLabel { sites: vec![site], typed: typed.clone() });
            }
        }
        if let Some(head) = args.head {
            let site = self.add_site(state, LayerId::ARC)?;
            self.intents.push(Intent::ChooseHead { site, head });
        }
        Ok(())
    }

    fn add_site(&mut self, state: &Adjudication, layer: LayerId) -> Result<Site> {
        let kind = state.layers()[layer].kind;
        let is_about_the_sentence = kind == LayerKind::Tokenisation || kind.labels_whole_text();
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

    /// What a user who names only the token most likely means: where it has a ruling or a case.
    fn likeliest_layer(&self, state: &Adjudication) -> LayerId {
        let token = self.token.unwrap_or(0);
        for &layer in &state.cases.layers {
            if let Some(site) = state.site_for_token(self.sentence, token, layer)
                && state.shown_token(site) == token
                && (state.ruling(site).is_some() || state.cases.get(site).is_some())
            {
                return layer;
            }
        }
        main_token_layer(state)
    }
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

fn tell_of_new_labels(before: &Adjudication, after: &Adjudication, sites: &[Site]) {
    // A lemma or a bundle that nobody has used is nothing unusual.
    for site in sites.iter().filter(|site| after.layers()[site.layer].kind.has_closed_label_set()) {
        for name in &after.labels(site.layer).names()[before.labels(site.layer).len()..] {
            warn(format_args!("{name} is a new label: no annotator has used it"));
        }
    }
}

fn tell_of_labels_outside_tagset(state: &Adjudication, sites: &[Site]) {
    for &site in sites {
        let (Some(tagset), Some(choice)) = (state.tagset(site.layer), state.choice(site)) else {
            continue;
        };
        let layer = &state.layers()[site.layer];
        for label in choice.labels().flat_map(|it| layer.kind.labels_in(layer.labels.name(it))) {
            if tagset.describe(layer.kind, &label).is_none() {
                warn(format_args!("{label} is not in the tagset {}", tagset.name));
            }
        }
    }
}

fn tell_of_replaced_decisions(state: &Adjudication, edit: &Edit, by: &str) {
    for change in &edit.changes {
        let Some(before) = &change.before else { continue };
        if before.in_conflict && !state.is_in_conflict(change.site) {
            tell(format_args!("This settles the conflict on “{}”.", state.words_at(change.site)));
        }
        let notes = change.after.as_ref().map(Ruling::notes).unwrap_or_default();
        for gone in
            before.notes().iter().filter(|note| !notes.contains(note) && *note.signature.by != *by)
        {
            tell(format_args!("This replaces the note of {}: {}", gone.signature.by, gone.text));
        }
        if let Some(old_choice) = before.choice.clone()
            && state.choice(change.site) != before.choice
        {
            tell(format_args!(
                "This replaces {} ({}).",
                state.describe(change.site, &old_choice),
                before.stamp.describe()
            ));
        }
    }
}

fn describe_standing(state: &Adjudication, site: Site) -> String {
    if let Some(conflict) = conflicts::describe(state, site) {
        return format!("still in conflict, {conflict}");
    }
    if let Some(choice) = state.standing(site).whole().or(state.choice(site)) {
        return state.describe(site, &choice);
    }
    if state.ruling(site).is_some_and(|ruling| ruling.has_decision()) {
        return "other features are still undecided".into();
    }
    "undecided".into()
}
