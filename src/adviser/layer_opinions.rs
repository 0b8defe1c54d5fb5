//! Gathers the opinions on one layer. Nothing here looks at a decision.

use super::material::Material;
use super::offer::{FirstWeights, Floor, Item, Offer, Opinion};
use super::{label_opinions, parser_opinions, same_words, span_opinions, undisputed};
use crate::adjudication::{Adjudication, Candidate, Choice, Site, candidates, model_suggestions};
use crate::control::{Cancelled, Control};
use crate::corpus::{LayerId, LayerKind};

use crate::estimation::{CrowdModel, Fitting, MergedLayer};

/// With more labels than this, only those that some opinion names are answers.
pub const MAX_LABELS_ON_OFFER: usize = 100;
/// How often the right answer at a case is none of those on offer, until decisions tell.
const CHANCE_OF_NO_OFFER: f32 = 0.07;
const HIGHEST_CHANCE_OF_NO_OFFER: f32 = 0.2;
/// As a share of the layer's cases.
const MOST_THIRD_VOTES_OF_A_PAIR: f32 = 0.1;
/// Nothing in two votes tells who is right, so a merger's lead is largely its own making. On spans
/// it is no better than a coin, and gets no trust at all.
const TRUST_IN_MERGING_A_PAIR: f32 = 0.5;
/// Where only one of two marked a span. People overlook more spans than they make up.
const ODDS_OF_NO_SPAN: f32 = 0.4;

pub struct LayerOpinions {
    pub layer: LayerId,
    /// In reading order.
    pub items: Vec<Item>,

    /// Whether every label is an answer everywhere, be it among an item's offers or not.
    pub offers_every_label: bool,
    pub first_weights: FirstWeights,
    /// How many labels the layer had, and those that merging has added after them.
    label_count: usize,
    added_labels: Vec<String>,
}

impl LayerOpinions {
    pub fn gather(
        state: &Adjudication,
        layer: LayerId,
        material: &Material,
        control: &Control,
    ) -> Result<Self, Cancelled> {
        let label_count = state.labels(layer).len();
        let mut fitting = Fitting::new(&state.without_rulings(), CrowdModel::Full, control);
        let merged = fitting.layer(layer)?;
        let (state, kind) = (&fitting.state, state.layers()[layer].kind);
        let offers_every_label =
            matches!(kind, LayerKind::Tag | LayerKind::Label | LayerKind::Attribute)
                && label_count <= MAX_LABELS_ON_OFFER;
        let floor = Floor::among(if offers_every_label { label_count } else { 0 });
        let is_of_a_pair = is_mostly_between_two(state, layer);

        let mut items = Vec::new();
        for (site, _) in merged.estimates.iter() {
            control.check()?;
            items.push(item_by_votes(state, site, &merged, is_of_a_pair, floor));
        }
        drop(merged);
        if kind == LayerKind::Tag {
            note_neighbours(&mut items);
        }
        let examples = material.examples_for(state, layer);
        if kind == LayerKind::Span {
            span_opinions::offer_other_labels(state, &mut items, floor);
            span_opinions::add_on_edges(&mut items, floor, material, examples.as_ref(), control)?;
        }
        if kind == LayerKind::Arc {
            parser_opinions::add(state, &mut items, material, control)?;
        } else if kind.has_labels() && state.labels(layer).len() <= MAX_LABELS_ON_OFFER {
            label_opinions::add(state, &mut items, floor, material, examples.as_ref(), control)?;
        }
        same_words::add(state, &mut items, floor, examples.as_ref());
        if !offers_every_label {
            items.iter_mut().for_each(|item| offer_the_rest(state, item, floor));
        }
        let first_weights =
            Opinion::ALL.map(|opinion| first_weight(opinion, kind, is_of_a_pair, material));
        undisputed::weigh(state, &mut items, floor, &first_weights);
        undisputed::drop_the_surest(state, &mut items);
        Ok(Self {
            layer,
            items,
            offers_every_label,
            first_weights,
            label_count,
            added_labels: state.labels(layer).names()[label_count..].to_vec(),
        })
    }

    /// Gives `state` the labels that only merging has made. `false` if it has gained others since
    /// these opinions were gathered, so that their numbers mean something else.
    pub fn lend_labels_to(&self, state: &mut Adjudication) -> bool {
        state.labels(self.layer).len() == self.label_count
            && self.added_labels.iter().all(|name| state.intern(self.layer, name).is_ok())
    }
}

/// A third vote on a few cases does not make a crowd.
fn is_mostly_between_two(state: &Adjudication, layer: LayerId) -> bool {
    let cases = state.cases.all.iter().map(|case| case.site).filter(|site| site.layer == layer);
    let has_a_third_vote =
        |&site: &Site| candidates(&state.corpus, site).iter().any(|it| it.all_votes > 2);
    cases.clone().filter(has_a_third_vote).count() as f32
        <= MOST_THIRD_VOTES_OF_A_PAIR * cases.count() as f32
}

/// The merged votes have the words in them already, except where the merger cannot use them.
fn first_weight(opinion: Opinion, kind: LayerKind, is_of_a_pair: bool, material: &Material) -> f32 {
    let is_between_two_spans = kind == LayerKind::Span && is_of_a_pair;
    match opinion {
        Opinion::MergedVotes => 1.0,
        Opinion::Words | Opinion::WordsOnStructure | Opinion::Reference
            if kind == LayerKind::Arc =>
        {
            0.7
        }
        Opinion::Words | Opinion::SameWords if is_between_two_spans => 0.3,
        Opinion::WordsOnStructure if is_between_two_spans => 0.2,
        Opinion::Words if material.project.has_vectors() => 0.2,
        Opinion::Reference => 1.3,
        Opinion::ReferenceOnStructure => 0.7,
        Opinion::SameWordsInReference => 0.4,
        Opinion::Models => 0.2,
        Opinion::VotesByMatrices
        | Opinion::VotesBySubtypes
        | Opinion::VoteShares
        | Opinion::Words
        | Opinion::WordsOnStructure
        | Opinion::SameWords => 0.0,
    }
}

fn item_by_votes(
    state: &Adjudication,
    site: Site,
    merged: &MergedLayer,
    is_of_a_pair: bool,
    floor: Floor,
) -> Item {
    let voted = candidates(&state.corpus, site);
    let shares: Vec<(Choice, f32)> =
        voted.iter().map(|it| (it.choice.clone(), it.share() as f32)).collect();
    let beliefs = merged_beliefs(merged.estimates.at(site), &voted, is_of_a_pair);
    let by_models = shares_among_models(state, site);

    let mut item = Item { site, beside: [None; 2], offers: Vec::new() };
    for (choice, _) in beliefs.iter().take(1).chain(&shares) {
        item.offer_of(choice);
    }
    for (opinion, answers) in [
        (Opinion::MergedVotes, &beliefs[..]),
        (Opinion::VoteShares, &shares),
        (Opinion::VotesByMatrices, merged.by_matrices.at(site)),
        (Opinion::VotesBySubtypes, merged.by_subtypes.at(site)),
        (Opinion::Models, &by_models),
    ] {
        for (choice, probability) in answers {
            item.hear(opinion, choice, *probability, floor);
        }
    }
    item
}

fn shares_among_models(state: &Adjudication, site: Site) -> Vec<(Choice, f32)> {
    let mut choices = model_suggestions::choices_at(state, site);
    let model_count = choices.len() as f32;
    // A span that reaches beyond its cluster could cross the answer at the next.
    choices.retain(|choice| choice.spans().iter().all(|span| site.tokens().contains(span.tokens)));
    let share_of = |choice: &Choice| {
        choices.iter().filter(|other| *other == choice).count() as f32 / model_count
    };
    choices.iter().map(|choice| (choice.clone(), share_of(choice))).collect()
}

fn note_neighbours(items: &mut [Item]) {
    for later in 1..items.len() {
        if items[later - 1].site.sentence == items[later].site.sentence {
            items[later].beside[0] = items[later - 1].merged_label();
            items[later - 1].beside[1] = items[later].merged_label();
        }
    }
}

/// The merger's answers, made fit for a start.
fn merged_beliefs(
    merged: &[(Choice, f32)],
    voted: &[Candidate],
    is_of_a_pair: bool,
) -> Vec<(Choice, f32)> {
    let is_voted = |choice: &Choice| voted.iter().any(|it| it.choice == *choice);
    let is_between_two = voted.len() == 2 && voted[0].all_votes == 2;
    let is_of_spans = voted.iter().any(|it| matches!(it.choice, Choice::Spans(_)));
    let mut beliefs = merged.to_vec();
    if is_between_two && is_of_spans {
        // Two versions of a span are no crowd, whose edges could be combined.
        beliefs.retain(|(choice, _)| is_voted(choice));
    }
    if is_between_two && is_of_a_pair {
        let trust = if is_of_spans { 0.0 } else { TRUST_IN_MERGING_A_PAIR };
        for (choice, probability) in &mut beliefs {
            *probability = trust * *probability + (1.0 - trust) * f32::from(is_voted(choice)) / 2.0;
            if *choice == Choice::NO_SPANS {
                *probability *= ODDS_OF_NO_SPAN;
            }
        }
        return beliefs;
    }
    // A merger of spans may choose another answer than the single likeliest, and that one must lead.
    let highest = beliefs.iter().map(|&(_, probability)| probability).fold(0.0, f32::max);
    if let Some((_, of_best)) = beliefs.first_mut() {
        *of_best = highest;
    }
    beliefs
}

/// Without this answer, the best of a few poor ones would seem certain.
fn offer_the_rest(state: &Adjudication, item: &mut Item, floor: Floor) {
    if item.offers.len() < 2 {
        return;
    }
    let on_offer: f32 = item.beliefs(floor).map(|(_, probability)| probability).sum();
    let least = if state.cases.get(item.site).is_some() { CHANCE_OF_NO_OFFER } else { 0.0 };
    let mut rest = Offer::default();
    rest.set(
        Opinion::MergedVotes,
        floor.opinion((1.0 - on_offer).clamp(least, HIGHEST_CHANCE_OF_NO_OFFER)),
    );
    item.offers.push(rest);
}
