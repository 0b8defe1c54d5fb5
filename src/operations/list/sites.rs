//! Where a case is, and the decisions of a vote or an audit.

use crate::adjudication::audit::Audit;
use crate::adjudication::{Adjudication, Anchor, Site};
use crate::json::{ListedAudit, ListedPlace, ListedSite, ListedVote, ListedVotedDecision, ToCheck};
use crate::operations::values;
use crate::operations::vote::{VotePreview, VotedDecision};

pub fn listed_place(state: &Adjudication, site: Site) -> ListedPlace {
    let last_token = match site.anchor {
        Anchor::Tokens(range) => Some(range.last() + 1),
        Anchor::Sentence | Anchor::Token(_) => None,
    };
    ListedPlace { sentence: site.sentence.number(), token: state.shown_token(site) + 1, last_token }
}

pub fn listed_site(state: &Adjudication, site: Site) -> ListedSite<'_> {
    ListedSite {
        place: listed_place(state, site),
        layer: &state.layers()[site.layer].name,
        word: state.words_at(site),
    }
}

/// With the first `next` of the decisions that are still to check.
pub fn listed_audit<'a>(state: &'a Adjudication, audit: &Audit, next: usize) -> ListedAudit<'a> {
    let to_check = |&site: &Site| {
        let choice = state.ruling(site).and_then(|ruling| ruling.model_choice.as_ref());
        ToCheck {
            site: listed_site(state, site),
            value: choice.map(|it| values::text_of(state, site, it)),
        }
    };
    ListedAudit {
        decisions: audit.decisions,
        checked: audit.sample_size,
        errors: audit.errors_in_sample,
        error_rate: audit.error_rate(),
        interval: audit.interval(),
        unchecked: audit.unchecked.len(),
        errors_left: audit.errors_left(),
        next: audit.unchecked.iter().take(next).map(to_check).collect(),
    }
}

/// As it is before it is applied.
pub fn listed_vote(preview: &VotePreview) -> ListedVote<'_> {
    let (state, of_model) = (&preview.state, preview.of_model.as_ref());
    let decision =
        |VotedDecision { site, choice, confidence }: &VotedDecision| ListedVotedDecision {
            site: listed_site(state, *site),
            value: values::text_of(state, *site, choice),
            confidence: confidence.map(|it| it.probability),
            calibrated: confidence.is_some_and(|it| it.is_calibrated),
        };
    ListedVote {
        method: preview.vote.name(),
        applied: false,
        decided: preview.decisions.len(),
        revised: of_model.map_or(0, |proposal| proposal.revised_count),
        withdrawn: of_model.map_or(0, |proposal| proposal.withdrawn.len()),
        open: preview.open_count,
        fit_seconds: preview.fit_seconds,
        decisions: preview.decisions.iter().map(decision).collect(),
    }
}
