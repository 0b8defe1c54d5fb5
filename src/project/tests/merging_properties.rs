//! What must hold of a merge, whatever three adjudicators did on whichever layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proptest::prelude::*;
use tempfile::TempDir;

use super::merging::Adjudicator;
use super::take;
use crate::adjudication::kinds::features::typed_features;
use crate::adjudication::span_edits::TypedSpan;
use crate::adjudication::team::conflicts;
use crate::adjudication::{
    Adjudication, Intent, Method, Portion, Site, candidate_labels, problems, result,
};
use crate::control::Control;
use crate::corpus::testing::seeded;
use crate::corpus::{LayerKind, SentenceId, TokenRange};
use crate::project::Direction;

/// What is done, at which site, and with which value.
type Act = (u8, usize, usize);

fn acts(most: usize) -> impl Strategy<Value = Vec<Act>> {
    prop::collection::vec((0..14u8, 0..100usize, 0..12usize), 0..most)
}

/// A case of every layer, and two sites of spans that are no cases. So few make copies meet often.
fn sites(state: &Adjudication) -> Vec<Site> {
    let by_layer: BTreeMap<_, _> =
        state.cases.all.iter().rev().map(|case| (case.site.layer, case.site)).collect();
    let entities = state.layers().with_name("entities").unwrap();
    let agreed =
        [0, 1].map(|token| Site::on_tokens(SentenceId(0), TokenRange::of_token(token), entities));
    by_layer.into_values().chain(agreed).collect()
}

fn own_value(state: &Adjudication, site: Site, value: usize) -> Intent {
    match state.layers()[site.layer].kind {
        LayerKind::Span => {
            let tokens = site.tokens().joined_with(TokenRange::of_token(value % 4));
            Intent::ChooseSpans { site, spans: vec![TypedSpan { tokens, label: "ORG".into() }] }
        }
        LayerKind::Arc if value < 6 => Intent::ChooseHead { site, head: [2, 4][value % 2] },
        LayerKind::Features => {
            let typed = ["Case=Nom", "Case=Acc", "Number=Sing"][value % 3];
            let features = typed_features(state.labels(site.layer), typed).unwrap();
            Intent::ChooseFeatures { sites: vec![site], features }
        }
        LayerKind::Tokenisation => take(site, value % 2, Portion::Value),
        _ => Intent::TypeLabel { sites: vec![site], typed: format!("new{}", value % 2) },
    }
}

fn work(adjudicator: &mut Adjudicator, acts: &[Act]) {
    let mut project = adjudicator.open();
    let sites = sites(project.state());
    for &(what, place, value) in acts {
        let (state, site) = (project.state(), sites[place % sites.len()]);
        let intent = match (what, candidate_labels(&state.corpus, site).first()) {
            (0..=3, _) => take(site, value % 2, Portion::Value),
            (4..=7, _) => own_value(state, site, value),
            (8, _) => Intent::Reopen(site),
            (9, _) => Intent::SetNote { site, note: ["", "one", "two"][value % 3].into() },
            (10, Some(&label)) => Intent::ToggleAcceptable { site, label },
            (10 | 11, _) => Intent::SetDebatable { sites: vec![site], debatable: value > 3 },
            _ => {
                project.reverse(if value < 8 { Direction::Undo } else { Direction::Redo });
                continue;
            }
        };
        let method = match what {
            3 => Method::Vote,
            4 => Method::Model,
            _ => Method::Single,
        };
        // An agreed site has no second candidate to take.
        let _ = project.carry_out(&[intent], &adjudicator.stamp(method));
    }
    project.wait_until_saved().unwrap();
}

/// Every decision, flag and note with its site, its author and its time.
fn statements(state: &Adjudication) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for (site, ruling) in state.rulings().iter() {
        for decision in ruling.decisions() {
            let value = conflicts::describe_value(state, site, &decision);
            all.insert(format!("{site:?} {value} {:?}", decision.stamp));
        }
        for flag in ruling.flags() {
            let labels: BTreeSet<_> =
                flag.acceptable.iter().map(|&it| state.labels(site.layer).name(it)).collect();
            all.insert(format!("{site:?} {labels:?} {:?}", flag.signature));
        }
        all.extend(ruling.notes().iter().map(|note| format!("{site:?} {note:?}")));
    }
    all
}

/// The statements, what stands at each site and whether it is in conflict, and the open cases.
type Outcome = (BTreeSet<String>, Vec<(Option<String>, bool)>, usize);

fn outcome(adjudicator: &Adjudicator) -> Outcome {
    let state = adjudicator.state();
    let standing = |site| {
        let choice = state.standing(site).whole_or_partial();
        (choice.map(|it| state.describe(site, &it)), state.is_in_conflict(site))
    };
    (statements(&state), sites(&state).into_iter().map(standing).collect(), state.open_count())
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_merge_keeps_both_sides_work_and_can_be_repeated_undone_and_settled(shared in acts(12), hers in acts(20), his in acts(20)) {
        let folder = TempDir::new().unwrap();
        let mut original = Adjudicator::of_every_kind(folder.path());
        work(&mut original, &shared);
        let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
        work(&mut anna, &hers);
        work(&mut ben, &his);
        let [base, hers, his] = [&original, &anna, &ben].map(|it| statements(&it.state()));
        let (before, his_file) = (outcome(&anna), fs::read(&ben.path).unwrap());

        anna.merge(&ben);
        let (merged, state) = (outcome(&anna), anna.state());
        prop_assert!(fs::read(&ben.path).unwrap() == his_file);
        // A three-way merge keeps what both have kept, and what either has added.
        let expected = &(&hers & &his) | &(&(&hers | &his) - &base);
        prop_assert_eq!(&merged.0, &expected);
        for site in conflicts::sites(&state) {
            prop_assert!(state.is_open(site) && conflicts::rivals(&state, site).len() > 1);
            let exported = result::labels_as_they_stand(&state, site.sentence);
            let token = site.first_token();
            match exported.spans(site.layer) {
                Some(column) => prop_assert!(column.has_gap_in(site.tokens())),
                None if state.layers()[site.layer].kind == LayerKind::Arc => prop_assert_eq!(exported.head(token), None),
                None => prop_assert_eq!(exported.label(token, site.layer), None),
            }
        }
        prop_assert!(!problems::describe_sentence(&state, SentenceId(0)).concat().contains("overlap"));

        let her_file = fs::read(&anna.path).unwrap();
        anna.merge(&ben);
        prop_assert!(fs::read(&anna.path).unwrap() == her_file);
        if merged != before {
            anna.undo();
            prop_assert_eq!(&outcome(&anna), &before);
            anna.merge(&ben);
            prop_assert_eq!(&outcome(&anna), &merged);
        }

        for site in conflicts::sites(&state) {
            anna.say(take(site, 0, Portion::Value));
        }
        let settled = outcome(&anna);
        prop_assert_eq!((anna.merge(&ben).conflicts, ben.merge(&anna).conflicts), (0, 0));
        prop_assert_eq!(&outcome(&anna), &settled);
        prop_assert_eq!(&outcome(&ben), &settled);
    }

    #[test]
    fn the_order_of_merging_does_not_matter(shared in acts(10), rounds in prop::collection::vec((0..3usize, acts(10), 0..3usize), 3..7)) {
        let folder = TempDir::new().unwrap();
        let mut original = Adjudicator::of_every_kind(folder.path());
        work(&mut original, &shared);
        let mut team = ["anna", "ben", "cleo"].map(|name| original.copy(name));
        for (who, acts, source) in rounds {
            if source != who {
                team[who].merge(&team[source]);
            }
            work(&mut team[who], &acts);
        }
        let at_once = team[0].copy("at once");
        crate::project::merge::merge(&at_once.path, &[team[1].path.clone(), team[2].path.clone()], &Control::default()).unwrap();
        let expected = outcome(&at_once);
        for [first, second, third] in [[0, 2, 1], [1, 0, 2], [2, 1, 0]] {
            let gathered = team[first].copy("gathered");
            gathered.merge(&team[second]);
            gathered.merge(&team[third]);
            prop_assert_eq!(&outcome(&gathered), &expected);
        }
    }
}
