//! What an adjudicator asks for, and the one place where that becomes an edit.

use super::candidates::{CandidateOrder, ordered_candidates};
use super::choice::{Choice, InvalidChoice};
use super::draft_edit::DraftEdit;
use super::groups;
use super::kinds::arc;
use super::ruling::{Edit, Stamp};
use super::site::Site;
use super::span_edits::TypedSpan;
use super::state::Adjudication;
use crate::corpus::features::{FeatureName, FeatureValue};
use crate::corpus::{AnnotatorId, Label, LayerId};

/// How much of a candidate's work to take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Portion {
    /// Its value at this site.
    Value,
    /// Only the head of its arc.
    Head,
    /// Only the relation of its arc.
    Relation,
    /// All that its annotator said of the word: tags, lemma and features.
    Word,
    /// All of its annotator's arcs in the sentence.
    Tree,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Intent {
    /// `index` counts from 0 through the candidates in `order`.
    TakeCandidate {
        site: Site,
        index: usize,
        order: CandidateOrder,
        portion: Portion,
    },
    /// Each of a group's `members` takes its own form of the group's option.
    TakeGroupOption {
        members: Vec<Site>,
        index: usize,
    },
    Choose(Vec<(Site, Choice)>),
    /// A tag, relation, lemma or whole bundle of features, as it was typed.
    TypeLabel {
        sites: Vec<Site>,
        typed: String,
    },
    /// 0 is the root.
    ChooseHead {
        site: Site,
        head: usize,
    },
    ChooseFeatures {
        sites: Vec<Site>,
        features: Vec<(FeatureName, FeatureValue)>,
    },
    /// They may reach beyond the site, and displace the spans that they may not overlap.
    ChooseSpans {
        site: Site,
        spans: Vec<TypedSpan>,
    },
    NoSpans(Vec<Site>),
    /// Makes what stands at the site a decision.
    Confirm(Site),
    Reopen(Site),
    SetDebatable {
        sites: Vec<Site>,
        debatable: bool,
    },
    ToggleAcceptable {
        site: Site,
        label: Label,
    },
    SetNote {
        site: Site,
        note: String,
    },
}

/// For choices that were worked out on `state`, a copy whose new labels the project may number otherwise.
pub fn intents_to_choose(
    state: &Adjudication,
    choices: impl IntoIterator<Item = (Site, Choice)>,
) -> Vec<Intent> {
    let (mut intents, mut by_number) = (Vec::new(), Vec::new());
    for (site, choice) in choices {
        if let Choice::Label(label) = choice
            && label.index() >= state.corpus.labels(site.layer).len()
        {
            let typed = state.labels(site.layer).name(label).to_owned();
            intents.push(Intent::TypeLabel { sites: vec![site], typed });
        } else {
            by_number.push((site, choice));
        }
    }
    intents.push(Intent::Choose(by_number));
    intents
}

/// One edit that carries out all the `intents`. `state` only gains the labels that are new.
pub fn edit_for(
    state: &mut Adjudication,
    intents: &[Intent],
    stamp: &Stamp,
) -> Result<Edit, InvalidChoice> {
    let mut draft = DraftEdit::new(state);
    for intent in intents {
        add_intent(&mut draft, intent)?;
    }
    Ok(draft.finish(stamp)?)
}

fn add_intent(draft: &mut DraftEdit, intent: &Intent) -> Result<(), InvalidChoice> {
    match *intent {
        Intent::TakeCandidate { site, index, order, portion } => {
            for (site, choice) in portion_of_candidate(draft.state, site, index, order, portion)? {
                draft.choose(site, choice);
            }
        }
        Intent::TakeGroupOption { ref members, index } => {
            for &site in members {
                let choice = groups::choices(&draft.state.corpus, site).into_iter().nth(index);
                draft.choose(site, choice.ok_or(InvalidChoice::NoSuchCandidate(index))?);
            }
        }
        Intent::Choose(ref choices) => {
            for (site, choice) in choices.iter().cloned() {
                let (kind, sentence) =
                    (draft.state.kind(site.layer), draft.state.sentence_state(site.sentence));
                draft.choose(site, kind.clear_of_decisions(&sentence, site, choice));
            }
        }
        Intent::TypeLabel { ref sites, ref typed } => {
            for &site in sites {
                draft.choose_typed(site, typed)?;
            }
        }
        Intent::ChooseHead { site, head } => {
            let head = arc::checked_head(&draft.state.sentence_state(site.sentence), site, head)?;
            draft.choose(site, Choice::of_head(head));
        }
        Intent::ChooseFeatures { ref sites, ref features } => {
            for &site in sites {
                draft.choose_features(site, features)?;
            }
        }
        Intent::ChooseSpans { site, ref spans } => draft.choose_spans(site, spans)?,
        Intent::NoSpans(ref sites) => {
            for &site in sites {
                draft.choose_spans(site, &[])?;
            }
        }
        Intent::Confirm(site) => {
            let standing = draft.state.standing(site).whole();
            draft.choose(site, standing.ok_or(InvalidChoice::NothingToConfirm)?);
        }
        Intent::Reopen(site) => draft.reopen(site),
        Intent::SetDebatable { ref sites, debatable } => {
            for &site in sites {
                draft.set_debatable(site, debatable);
            }
        }
        Intent::ToggleAcceptable { site, label } => draft.toggle_acceptable(site, label),
        Intent::SetNote { site, ref note } => draft.set_note(site, note),
    }
    Ok(())
}

fn portion_of_candidate(
    state: &Adjudication,
    site: Site,
    index: usize,
    order: CandidateOrder,
    portion: Portion,
) -> Result<Vec<(Site, Choice)>, InvalidChoice> {
    let candidates = ordered_candidates(&state.corpus, site, order);
    let candidate = candidates.get(index).ok_or(InvalidChoice::NoSuchCandidate(index))?;
    let choice = match portion {
        Portion::Value => Some(candidate.choice.clone()),
        Portion::Head => candidate.choice.head().map(Choice::of_head),
        Portion::Relation => {
            candidate.choice.label().map(|label| state.kind(site.layer).choice_of_label(label))
        }
        Portion::Word => {
            let sites = sites_of_word(state, site);
            return Ok(votes_where_needed(state, candidate.annotators[0], sites));
        }
        Portion::Tree => {
            let tokens = 0..state.corpus.sentence(site.sentence).len();
            let sites = tokens.map(|token| site.with_token(token)).collect();
            return Ok(votes_where_needed(state, candidate.annotators[0], sites));
        }
    };
    Ok(vec![(site, choice.ok_or(InvalidChoice::CandidateLacksIt)?)])
}

/// `site`, and with one of them the token's other tags, lemma and features.
pub fn sites_of_word(state: &Adjudication, site: Site) -> Vec<Site> {
    let belongs_to_word = |site: &Site| LayerId::MORPHOLOGY.contains(&site.layer);
    if !belongs_to_word(&site) {
        return vec![site];
    }
    state.cases.layers.iter().map(|&layer| Site { layer, ..site }).filter(belongs_to_word).collect()
}

/// The annotator's choices at those of `sites` that are cases or have a decision. The others
/// already stand as the annotator has them.
fn votes_where_needed(
    state: &Adjudication,
    annotator: AnnotatorId,
    sites: Vec<Site>,
) -> Vec<(Site, Choice)> {
    let mut votes = Vec::new();
    for site in sites {
        let sentence = state.corpus.sentence(site.sentence);
        let is_needed = state.cases.get(site).is_some() || state.choice(site).is_some();
        if is_needed
            && let Some(annotation) = sentence.annotation_by(annotator)
            && let Some(choice) = state.kind(site.layer).vote(sentence, annotation, site)
        {
            votes.push((site, choice));
        }
    }
    votes
}
