//! Cases and groups of like cases.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::sites::{listed_place, listed_site};
use crate::adjudication::queue::{self, Status};
use crate::adjudication::span_authors;
use crate::adjudication::suggested_option::{self, Grounds};
use crate::adjudication::team::conflicts;
use crate::adjudication::{
    Adjudication, CandidateOrder, Choice, Decision, Flag, Group, Lexicon, Method, Note, Site,
    groups, model_suggestions, ordered_candidates,
};
use crate::adviser::Advice;
use crate::control::{Cancelled, Control};
use crate::corpus::LayerId;
use crate::corpus::features::{FeatureValue, NO_FEATURES};
use crate::estimation::{Estimates, ImpactGroups};
use crate::json::{
    Authors, ListedCandidate, ListedCase, ListedDecision, ListedFlag, ListedGroup, ListedMember,
    ListedNote,
};
use crate::operations::values;

pub struct ListCases {
    pub layer: Option<LayerId>,
    pub status: Status,
}

impl ListCases {
    pub fn in_reading_order(&self, state: &Adjudication) -> Vec<Site> {
        queue::with_status(state, self.status, self.layer)
    }

    pub fn estimates(
        &self,
        state: &Adjudication,
        control: &Control,
    ) -> Result<Arc<Estimates>, Cancelled> {
        let layers = self.layer.map_or_else(|| state.cases.layers.clone(), |layer| vec![layer]);
        Ok(Advice::fit_layers(state, &layers, None, control)?.estimates)
    }

    /// The largest first.
    pub fn groups<'a>(&self, state: &'a Adjudication) -> Vec<ListedGroup<'a>> {
        let lexicon = Lexicon::of(&state.corpus);
        let mut listed = Vec::new();
        for group in
            state.cases.groups.iter().filter(|it| self.layer.is_none_or(|layer| layer == it.layer))
        {
            let (suggested, grounds) = suggested_option::of(&state.corpus, &lexicon, group);
            let grounds = match grounds {
                Grounds::Votes => "votes",
                Grounds::AgreedElsewhere => "agreed_elsewhere",
                Grounds::Tie => "tie",
            };
            let options = |site| groups::choices(&state.corpus, site);
            let is_listed = |site| self.status == Status::All || state.is_open(site);
            listed.push(listed_group(state, group, (suggested, grounds), is_listed, options));
        }
        listed.retain(|group| !group.members.is_empty());
        listed.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
        listed
    }

    pub fn groups_by_impact<'a>(
        &self,
        state: &'a Adjudication,
        ranked: &'a ImpactGroups,
    ) -> Vec<ListedGroup<'a>> {
        let of_layer =
            ranked.0.iter().filter(|it| self.layer.is_none_or(|layer| layer == it.group.layer));
        let listed = of_layer.map(|it| {
            let options = |site| it.choices_at(state, site);
            let group = listed_group(state, &it.group, (it.suggested, "model"), |_| true, options);
            ListedGroup { expected_errors: Some(it.expected_errors), ..group }
        });
        listed.collect()
    }
}

fn listed_group<'a>(
    state: &'a Adjudication,
    group: &'a Group,
    (suggested, suggested_by): (usize, &'static str),
    is_listed: impl Fn(Site) -> bool,
    options_at: impl Fn(Site) -> Vec<Choice>,
) -> ListedGroup<'a> {
    let member = |&site: &Site| ListedMember {
        place: listed_place(state, site),
        values: options_at(site).iter().map(|it| values::text_of(state, site, it)).collect(),
    };
    ListedGroup {
        layer: &state.layers()[group.layer].name,
        subject: &group.subject,
        options: group.options.iter().map(|option| option.as_str()).collect(),
        suggested: &group.options[suggested],
        suggested_by,
        expected_errors: None,
        members: group.members.iter().filter(|&&site| is_listed(site)).map(member).collect(),
    }
}

pub fn listed_candidates(state: &Adjudication, site: Site) -> Vec<ListedCandidate<'_>> {
    let candidates = ordered_candidates(&state.corpus, site, CandidateOrder::ByAnnotator);
    let offered = candidates.into_iter().map(|candidate| ListedCandidate {
        share: candidate.share(),
        value: values::text_of(state, site, &candidate.choice),
        annotators: candidate.annotators.iter().map(|&who| state.corpus.annotator(who)).collect(),
    });
    offered.collect()
}

pub fn listed_case(state: &Adjudication, site: Site) -> ListedCase<'_> {
    ListedCase {
        site: listed_site(state, site),
        open: state.is_open(site),
        candidates: listed_candidates(state, site),
        models: model_suggestions::at(state, site),
        fault: state.cases.get(site).and_then(|case| case.fault).map(|fault| fault.describe()),
        decision: state.choice(site).map(|choice| values::text_of(state, site, &choice)),
        decided_by: decided_by(state, site),
        decided_features: decided_features(state, site),
        debatable: state.is_debatable(site),
        note: state.ruling(site).map_or("", |ruling| &ruling.note),
        authors: authors_at(state, site),
    }
}

fn decided_by(state: &Adjudication, site: Site) -> Option<&'static str> {
    state.choice(site)?;
    Some(match state.ruling(site)?.stamp.method {
        Method::Single => "single",
        Method::Group => "group",
        Method::Rule => "rule",
        Method::Vote => "majority",
        Method::Model => "model",
    })
}

fn decided_features(state: &Adjudication, site: Site) -> BTreeMap<String, String> {
    let features = state.ruling(site).into_iter().flat_map(|ruling| &ruling.single_features);
    let as_typed = |value: &FeatureValue| match value {
        FeatureValue::Given(value) => value.to_string(),
        FeatureValue::Absent => NO_FEATURES.to_owned(),
    };
    features.map(|(name, value)| (name.to_string(), as_typed(value))).collect()
}

fn authors_at(state: &Adjudication, site: Site) -> Authors {
    let Some(ruling) = state.ruling(site) else { return Authors::default() };
    let decision = |decision: &Decision| ListedDecision {
        value: match &decision.choice {
            Some(choice) => values::text_of(state, site, choice),
            None => conflicts::describe_value(state, site, decision),
        },
        by: decision.stamp.by.to_string(),
        at: decision.stamp.at,
        by_person: decision.stamp.method.is_by_person(),
    };
    let name = |label| state.labels(site.layer).name(label).to_owned();
    let flag = |Flag { signature, acceptable }| ListedFlag {
        acceptable: state.acceptable_labels(site, &acceptable).into_iter().map(name).collect(),
        by: signature.by.to_string(),
        at: signature.at,
    };
    let note = |Note { signature, text }| ListedNote {
        text,
        by: signature.by.to_string(),
        at: signature.at,
    };
    Authors {
        decisions: ruling
            .decisions()
            .iter()
            .flat_map(span_authors::by_author)
            .map(|it| decision(&it))
            .collect(),
        conflict: conflicts::rivals(state, site).iter().map(decision).collect(),
        flags: ruling.flags().into_iter().map(flag).collect(),
        notes: ruling.notes().into_iter().map(note).collect(),
    }
}
