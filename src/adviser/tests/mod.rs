mod learning;
mod public_crowds;
mod simulated_expert;
mod spans;
mod unworded_crowds;
mod whole_texts;

use std::sync::Arc;

use super::*;
use crate::adjudication::audit::{self, Audit};
use crate::adjudication::carry_over::carry_over;
use crate::adjudication::result::adjudicated_corpus;
use crate::adjudication::testing::{adjudication, carry_out, imported, tag};
use crate::adjudication::{Adjudication, Intent, Method, Site, outcomes, problems};
use crate::control::Control;
use crate::corpus::testing::{tagged, trees};
use crate::corpus::{LayerId, SentenceId};
use crate::estimation::{CrowdModel, Estimates, ImpactGroups, ModelProposal, Reach};
use crate::formats::Source;

fn type_tag(state: &mut Adjudication, sites: &[Site], name: &str, method: Method) {
    carry_out(state, &[Intent::TypeLabel { sites: sites.to_vec(), typed: name.into() }], method);
}

fn estimates(state: &Adjudication, model: CrowdModel) -> Arc<Estimates> {
    if model == CrowdModel::Full {
        return advice(state).estimates;
    }
    Arc::new(Estimates::of_votes(state, &state.cases.layers, model, &Control::default()).unwrap())
}

fn advice(state: &Adjudication) -> Advice {
    Advice::fit(state, None, &Control::default()).unwrap()
}

fn vote(state: &mut Adjudication, model: CrowdModel, min_confidence: f32) -> ModelProposal {
    let proposal = ModelProposal::new(estimates(state, model), min_confidence, Reach::Cases);
    carry_out(state, &proposal.intents(state), Method::Model);
    assert_eq!(state.open_count(), proposal.open_count);
    proposal
}

fn standing(state: &Adjudication, site: Site) -> String {
    state.standing(site).whole().map_or("_".into(), |choice| state.describe(site, &choice))
}

/// A clear case, a three-way tie and an agreed word, `times` over.
fn three_annotators(times: usize) -> Adjudication {
    let lines =
        ["go/V up/P now/R", "go/V up/A now/R", "go/N up/R now/R"].map(|line| vec![line; times]);
    adjudication(tagged(&[&lines[0], &lines[1], &lines[2]]))
}

#[test]
fn a_model_decides_every_open_case_but_none_of_a_persons() {
    // The adviser carries the decision over to the sentence's twin.
    for (model, of_twin) in [(CrowdModel::DawidSkene, "V"), (CrowdModel::Full, "X")] {
        let mut state = three_annotators(3);
        type_tag(&mut state, &[tag(0, 0)], "X", Method::Single);
        assert_eq!(vote(&mut state, model, 0.0).decisions.len(), 5);
        assert_eq!(
            (state.open_count(), standing(&state, tag(0, 0)), standing(&state, tag(1, 0))),
            (0, "X".into(), of_twin.into())
        );
        assert!(state.is_decided_by_model(tag(1, 0)) && !state.is_decided_by_model(tag(0, 0)));
        assert!(state.ruling(tag(0, 2)).is_none());
        assert_eq!(outcomes::biases(&state, LayerId::TAG)[0].against_decisions.compared, 1);
    }
}

#[test]
fn a_decision_made_after_the_preview_stays() {
    let mut state = three_annotators(1);
    let proposal = ModelProposal::new(estimates(&state, CrowdModel::Full), 0.0, Reach::Cases);
    type_tag(&mut state, &[tag(0, 0)], "N", Method::Single);
    let intents = proposal.intents(&state);
    carry_out(&mut state, &intents, Method::Model);
    assert_eq!((state.open_count(), standing(&state, tag(0, 0))), (0, "N".into()));
}

#[test]
fn a_threshold_leaves_doubtful_cases_open_and_takes_back_the_models_own() {
    let mut state = three_annotators(1);
    vote(&mut state, CrowdModel::DawidSkene, 0.0);
    let proposal = vote(&mut state, CrowdModel::DawidSkene, 0.5);
    assert_eq!((proposal.withdrawn, proposal.doubtful_count), (vec![tag(0, 1)], 1));
    assert!(state.ruling(tag(0, 1)).is_none() && state.is_decided_by_model(tag(0, 0)));
}

#[test]
fn a_rerun_learns_from_decisions() {
    let mut state = three_annotators(40);
    let before = vote(&mut state, CrowdModel::DawidSkene, 0.0);
    assert_eq!(standing(&state, tag(39, 0)), "V");
    assert!(before.estimates.caveats()[0].contains("not calibrated"));
    let decided: Vec<Site> = (0..30).map(|sentence| tag(sentence, 0)).collect();

    type_tag(&mut state, &decided, "N", Method::Single);
    let after = vote(&mut state, CrowdModel::Full, 0.0);
    assert_eq!(standing(&state, tag(39, 0)), "N");
    assert!(after.revised_count >= 10 && !after.decisions[0].1.confidence.is_calibrated);
}

#[test]
fn two_annotators_get_a_caveat() {
    let state = adjudication(tagged(&[&["up/P"], &["up/A"]]));
    assert!(estimates(&state, CrowdModel::Full).caveats()[0].contains("cannot tell who is right"));
}

#[test]
fn arcs_that_win_one_by_one_give_way_to_a_tree() {
    // Each of a→b, b→c and c→a has two votes of three.
    let mut state = adjudication(trees(&[
        &["a/X/2/d b/X/3/d c/X/4/d r/X/0/root"],
        &["a/X/4/d b/X/3/d c/X/1/d r/X/0/root"],
        &["a/X/2/d b/X/4/d c/X/1/d r/X/0/root"],
    ]));
    vote(&mut state, CrowdModel::DawidSkene, 0.0);
    assert_eq!(state.open_count(), 0);
    assert_eq!(problems::in_sentence(&state, SentenceId(0)), []);
}

#[test]
fn a_cycle_that_every_annotator_has_is_left_to_a_person() {
    let line: &[&str] = &["a/X/2/d b/X/1/d r/X/0/root"];
    let proposal = vote(&mut adjudication(trees(&[line, line])), CrowdModel::Full, 0.0);
    assert_eq!((proposal.decisions.len(), proposal.open_count), (0, 1));
    assert!(proposal.remarks()[0].contains("Left to you: 1 case"));
}

#[test]
fn impact_groups_take_in_agreed_and_merged_words_but_not_decided_ones() {
    let lines = ["Up/P up/P up/P go/V", "Up/P up/P up/P go/V", "Up/A up/A up/P go/V"];
    let mut state = adjudication(tagged(&[&[lines[0]], &[lines[1]], &[lines[2]]]));
    type_tag(&mut state, &[tag(0, 1)], "P", Method::Single);
    for _ in ["before merging", "after"] {
        let ranked = ImpactGroups::of(&estimates(&state, CrowdModel::Full)).0;
        assert_eq!(
            (ranked[0].group.title(), &ranked[0].group.members[..]),
            ("up: P or A".into(), &[tag(0, 0), tag(0, 2)][..])
        );
        assert!(ranked.is_sorted_by(|one, next| one.expected_errors >= next.expected_errors));
        vote(&mut state, CrowdModel::Full, 0.0);
    }
}

#[test]
fn an_audit_counts_only_the_checked_start_of_its_order() {
    let mut state = three_annotators(10);
    vote(&mut state, CrowdModel::DawidSkene, 0.0);
    let order = audit::order(&state, None);
    assert!(order.len() == 20 && !order.is_sorted());
    assert_eq!(Audit::of(&state, None).interval(), None);

    let confirmations: Vec<Intent> =
        order[1..10].iter().map(|&site| Intent::Confirm(site)).collect();
    carry_out(&mut state, &confirmations, Method::Single);
    type_tag(&mut state, &[order[15]], "X", Method::Single);
    type_tag(&mut state, &[order[16]], "X", Method::Group);
    assert_eq!(Audit::of(&state, None).sample_size, 0);

    carry_out(&mut state, &[Intent::Reopen(order[0])], Method::Single);
    type_tag(&mut state, &[order[0]], "X", Method::Single);
    let audit = Audit::of(&state, None);
    assert_eq!(
        (audit.decisions, audit.sample_size, audit.errors_in_sample, audit.errors_found),
        (19, 10, 1, 2)
    );
    // Wilson's interval for 1 of 10.
    assert_eq!(audit.interval().unwrap().map(|end| (end * 1e4).round()), [179.0, 4042.0]);
    assert_eq!(audit.errors_left(), Some([0, 6]));

    let mut updated = three_annotators(10);
    carry_over(&state, &mut updated).unwrap();
    assert_eq!(Audit::of(&updated, None), audit);
}

#[test]
fn the_tokenisation_is_decided_first_and_keeps_a_word_that_a_person_decided() {
    let (whole, split) = ("i\tP\ndon't\tV\ngo\tV\n", "i\tP\ndo\tV\nn't\tR\ngo\tN\n");
    let files = [("a.tsv", whole), ("b.tsv", split), ("c.tsv", &split.replace("\tR", "\tX"))];
    let sources = files.map(|(name, text)| Source::new(name, text.as_bytes()));
    let open = imported(&sources);
    let merged_text = |mut state: Adjudication| {
        vote(&mut state, CrowdModel::Full, 0.0);
        assert_eq!(state.open_count(), 0);
        adjudicated_corpus(&state).sentences[0].text()
    };
    assert_eq!(merged_text(open.clone()), "i do n't go");
    let mut decided = open;
    let token = decided.corpus.sentences[0].forms.iter().position(|form| form == "don't").unwrap();
    type_tag(&mut decided, &[tag(0, token)], "AUX", Method::Single);
    assert_eq!(merged_text(decided), "i don't go");
}
