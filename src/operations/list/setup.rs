//! A project's layers, tagsets and rules.

use crate::adjudication::described_labels::outside_tagset;
use crate::adjudication::guideline::Tagset;
use crate::adjudication::rules::RuleProposal;
use crate::adjudication::{Adjudication, Site};
use crate::corpus::LayerId;
use crate::json::{
    ListedEntry, ListedLayer, ListedOutsideLabel, ListedPlace, ListedRule, ListedTagset,
};

pub fn listed_layers(state: &Adjudication) -> Vec<ListedLayer<'_>> {
    let listed = |layer| {
        let cases = state.case_sites().filter(|site| site.layer == layer);
        ListedLayer {
            name: &state.layers()[layer].name,
            kind: state.layers()[layer].kind.name(),
            on: !state.cases.switched_off.contains(&layer),
            cases: cases.clone().count(),
            open: cases.filter(|&site| state.is_open(site)).count(),
        }
    };
    state.corpus.layers_in_use().into_iter().map(listed).collect()
}

fn start_of(site: Site) -> ListedPlace {
    let (sentence, token) = (site.sentence.number(), site.first_token() + 1);
    ListedPlace { sentence, token, last_token: None }
}

pub fn listed_tagset(state: &Adjudication, layer: LayerId) -> ListedTagset<'_> {
    let tagset = state.tagset(layer);
    let entries = tagset.into_iter().flat_map(Tagset::entries);
    let outside = outside_tagset(state, layer).into_iter().map(|it| ListedOutsideLabel {
        label: it.label,
        uses: it.uses,
        annotators: it.annotators.iter().map(|&who| state.corpus.annotator(who)).collect(),
        first_use: start_of(it.first_use),
    });
    ListedTagset {
        layer: &state.layers()[layer].name,
        name: tagset.map(|tagset| tagset.name.as_str()),
        labels: entries.map(|(label, description)| ListedEntry { label, description }).collect(),
        outside: outside.collect(),
    }
}

pub fn listed_rules<'a>(
    state: &'a Adjudication,
    proposals: &[RuleProposal],
) -> Vec<ListedRule<'a>> {
    let listed = state.guideline().rules.iter().zip(1..).map(|(rule, number)| {
        let proposed = proposals.iter().filter(|it| it.number == number).flat_map(|it| &it.sites);
        ListedRule {
            number,
            layer: &rule.scope.layer,
            subject: &rule.scope.subject,
            options: &rule.scope.options,
            decision: rule.verdict.name(),
            reason: &rule.reason,
            by: &rule.by,
            at: rule.at,
            exceptions: rule.exceptions.len(),
            proposed: proposed.copied().map(start_of).collect(),
        }
    });
    listed.collect()
}
