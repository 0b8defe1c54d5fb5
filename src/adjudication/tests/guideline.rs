use super::*;
use crate::adjudication::described_labels::{at_site, outside_tagset};
use crate::adjudication::guideline::{
    BUILT_IN_NAMES, GuidelineChange, RuleValue, Tagset, built_in,
};
use crate::adjudication::rules::{NoRule, RuleDraft, proposals};
use crate::corpus::LayerKind;
use crate::corpus::testing::with_spans;

fn change(state: &mut Adjudication, change: GuidelineChange) {
    let mut guideline = state.guideline().clone();
    guideline.apply(&change);
    state.set_guideline(guideline);
}

fn keep_rule_of_largest_group(state: &mut Adjudication, excepts_open_cases: bool) -> RuleValue {
    let draft = RuleDraft::of(state, &state.cases.groups[0]).unwrap();
    let rule = draft.into_rule("because", excepts_open_cases, &Stamp::default());
    change(state, GuidelineChange::KeepRule(Box::new(rule.clone())));
    rule.verdict
}

#[test]
fn a_built_in_tagset_is_used_only_where_it_fits() {
    assert_eq!(BUILT_IN_NAMES.map(|name| built_in(name).unwrap().labels().len()), [12, 17, 37]);
    let name_for = |line: &str| {
        Some(adjudication(tagged(&[&[line], &[line]])).tagset(LayerId::TAG)?.name.clone())
    };
    assert_eq!(name_for("a/NOUN b/VERB c/PRT d/. e/NUON").unwrap(), "universal-12");
    assert_eq!(name_for("a/NOUN b/VERB c/PROPN").unwrap(), "ud-pos");
    assert_eq!(name_for("a/NOUN b/VERB c/ADJ d/PREP e/ART"), None);
    assert_eq!(name_for("a/NOUN b/X"), None);
}

#[test]
fn a_subtype_falls_back_to_its_type_and_an_unknown_relation_is_outside() {
    let common = "a/X/0/root b/X/1/obj c/X/1/det";
    let mut state = adjudication(trees(&[
        &[&format!("{common} d/X/1/obl:tmod")],
        &[&format!("{common} d/X/1/time")],
    ]));
    let site = arc(3);
    let described = at_site(&state, site, CandidateOrder::ByAnnotator);
    assert_eq!(
        described[0].description,
        built_in("ud-relations").unwrap().describe(LayerKind::Arc, "obl")
    );
    assert_eq!((described[1].label.as_str(), described[1].description), ("time", None));
    let outside = outside_tagset(&state, LayerId::ARC);
    assert_eq!((outside.len(), outside[0].uses, outside[0].first_use), (1, 1, site));

    let tagset = Some(Tagset::default());
    change(&mut state, GuidelineChange::SetTagset { layer: "arc".into(), tagset });
    assert!(outside_tagset(&state, LayerId::ARC).is_empty());
}

#[test]
fn features_and_spans_are_described_by_their_parts() {
    let entries =
        [("Case", "role"), ("Case=Nom", "subject"), ("B-PER", "person"), ("I-PER", "more")];
    let tagset = Tagset::new("t", entries.map(|(label, text)| (label.to_owned(), text.to_owned())));
    let of_feature = |item| tagset.describe(LayerKind::Features, item);
    assert_eq!(
        ["Case=Nom", "Case=Acc", "Mood=Ind"].map(of_feature),
        [Some("subject"), Some("role"), None]
    );
    assert_eq!(tagset.describe(LayerKind::Span, "PER"), Some("person"));
    assert_eq!(tagset.labels_to_type(LayerKind::Span), ["PER"]);
}

#[test]
fn a_rule_is_proposed_for_new_cases_but_not_for_its_exceptions_or_flagged_ones() {
    let of = |verbs: &[&str]| {
        let lines = |tag: &str| verbs.iter().map(|verb| format!("{verb}/V up/{tag}")).collect_vec();
        let lines = [lines("ADP"), lines("PRT")];
        let [first, second] =
            lines.each_ref().map(|it| it.iter().map(String::as_str).collect_vec());
        adjudication(tagged(&[&first, &second]))
    };
    let up = |sentence| tag(sentence, 1);
    let mut old = of(&["give", "wake", "climb"]);
    assert!(matches!(RuleDraft::of(&old, &old.cases.groups[0]), Err(NoRule::NothingDecided(_))));
    carry_out(&mut old, Intent::TakeGroupOption { members: vec![up(0)], index: 1 });
    carry_out(&mut old, Intent::TakeGroupOption { members: vec![up(1)], index: 0 });
    assert!(matches!(RuleDraft::of(&old, &old.cases.groups[0]), Err(NoRule::Tie(_))));
    carry_out(&mut old, Intent::TakeGroupOption { members: vec![up(1)], index: 1 });
    assert_eq!(keep_rule_of_largest_group(&mut old, true), RuleValue::Option("PRT".into()));
    assert!(proposals(&old).is_empty());

    let mut new = of(&["climb", "look", "shut"]);
    new.set_guideline(old.guideline().clone());
    carry_out(&mut new, Intent::SetDebatable { sites: vec![up(2)], debatable: true });
    let proposal = proposals(&new).remove(0);
    assert_eq!((&proposal.sites, new.open_count()), (&vec![up(1)], 3));
    carry_out(&mut new, proposal.intent());
    assert_eq!(decided(&new, up(1)), "PRT");
}

#[test]
fn a_rule_on_arcs_gives_each_case_its_own_head() {
    let mut state = adjudication(trees(&[
        &[
            "eat/V/0/root it/N/1/obj here/A/1/obl",
            "we/N/2/nsubj eat/V/0/root it/N/2/obj here/A/2/obl",
        ],
        &[
            "eat/V/0/root it/N/1/obj here/A/2/nmod",
            "we/N/2/nsubj eat/V/0/root it/N/2/obj here/A/3/nmod",
        ],
    ]));
    let members = state.cases.groups[0].members.clone();
    carry_out(&mut state, Intent::TakeGroupOption { members: vec![members[0]], index: 1 });
    keep_rule_of_largest_group(&mut state, false);
    let intent = proposals(&state)[0].intent();
    carry_out(&mut state, intent);
    assert_eq!(decided(&state, members[1]), "obl of “eat” (2)");
}

#[test]
fn a_rule_may_say_what_no_annotator_did() {
    for typed in [Some("GPE"), None] {
        let mut state = adjudication(with_spans(
            &["in Oslo", "Oslo won"],
            &[&["1-2:LOC", "0-1:LOC"], &["1-2:ORG", "0-1:ORG"]],
        ));
        let members = state.cases.groups[0].members.clone();
        let sites = vec![members[0]];
        let decision = match typed {
            Some(label) => Intent::TypeLabel { sites, typed: label.into() },
            None => Intent::NoSpans(sites),
        };
        carry_out(&mut state, decision);
        let verdict = keep_rule_of_largest_group(&mut state, false);
        assert_eq!(verdict.name(), typed.unwrap_or("no span"));
        let intent = proposals(&state)[0].intent();
        carry_out(&mut state, intent);
        assert_eq!(
            state.short_name(members[1], &state.choice(members[1]).unwrap()),
            verdict.name()
        );
    }
}
