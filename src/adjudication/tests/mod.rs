mod attributes;
mod guideline;
mod morphology;
mod passages;
mod spans;

use itertools::Itertools;

use super::carry_over::carry_over;
use super::case::Fault;
use super::kinds::Problem;
use super::queue::{Filter, Order, SearchField, Status};
use super::result::adjudicated_corpus;
use super::testing::{adjudication, imported, note, tag, take, typed};
use super::*;
use crate::agreement::{Breakdown, Category, Scheme};
use crate::corpus::testing::{public_corpus, tagged, trees};
use crate::corpus::{AnnotatorId, Corpus, Head, LayerId, SentenceId};
use crate::formats::{self, Source};

fn arc(token: usize) -> Site {
    Site::on_token(SentenceId(0), token, LayerId::ARC)
}

fn try_to(state: &mut Adjudication, intent: Intent, stamp: Stamp) -> Result<Edit, InvalidChoice> {
    let edit = edit_for(state, &[intent], &stamp)?;
    state.apply(&edit);
    Ok(edit)
}

#[track_caller]
fn carry_out(state: &mut Adjudication, intent: Intent) -> Edit {
    try_to(state, intent, Stamp::default()).unwrap()
}

fn decide(state: &mut Adjudication, site: Site, choice: Choice) -> Edit {
    carry_out(state, Intent::Choose(vec![(site, choice)]))
}

fn type_tag(state: &mut Adjudication, site: Site, name: &str) -> Edit {
    carry_out(state, typed(site, name))
}

fn flag(state: &mut Adjudication, site: Site) {
    carry_out(state, Intent::SetDebatable { sites: vec![site], debatable: true });
}

fn decided(state: &Adjudication, site: Site) -> String {
    state.describe(site, &state.choice(site).unwrap())
}

fn warnings(state: &Adjudication) -> Vec<String> {
    export_warnings::of(state, &adjudicated_corpus(state))
}

fn result(state: &Adjudication, sentence: usize) -> String {
    result_on(state, sentence, LayerId::TAG)
}

fn result_on(state: &Adjudication, sentence: usize, layer: LayerId) -> String {
    let corpus = adjudicated_corpus(state);
    let sentence = &corpus.sentences[sentence];
    let name = |label| corpus.labels(layer).name(label);
    let words = sentence.forms.iter().zip(sentence.gold().labels(layer));
    words.map(|(form, label)| format!("{form}/{}", label.map_or("_", name))).join(" ")
}

fn particles() -> Adjudication {
    adjudication(tagged(&[
        &["give/V up/PRT now/ADV", "give/V UP/ADP now/ADV", "red/ADJ up/ADP"],
        &["give/V up/ADP now/ADV", "give/V UP/PRT now/ADV", "red/N up/ADP"],
    ]))
}

fn import(files: &[(&str, &str)]) -> Adjudication {
    imported(&files.iter().map(|&(name, text)| Source::new(name, text)).collect_vec())
}

#[test]
fn an_undecided_token_is_blank_and_counted() {
    let mut state = particles();
    type_tag(&mut state, tag(0, 1), "prt");
    assert_eq!(result(&state, 0), "give/V up/PRT now/ADV");
    assert_eq!(result(&state, 1), "give/V UP/_ now/ADV");
    assert_eq!(warnings(&state), ["2 undecided tokens written as _"]);
}

#[test]
fn a_label_that_only_one_annotator_gave_is_announced() {
    let state = adjudication(tagged(&[&["a/X b/Y"], &["a/X b/_"]]));
    assert_eq!(result(&state, 0), "a/X b/Y");
    assert!(warnings(&state)[0].starts_with("1 token labelled by one annotator only"));
}

#[test]
fn an_agreed_token_can_take_a_new_label_and_undo_gives_it_back() {
    let mut state = particles();
    let edit = type_tag(&mut state, tag(0, 2), "TIME");
    assert_eq!((result(&state, 0).as_str(), state.open_count()), ("give/V up/_ now/TIME", 3));
    state.apply(&edit.reversed());
    assert_eq!(result(&state, 0), "give/V up/_ now/ADV");
    assert!(try_to(&mut state, typed(tag(0, 2), "two words"), Stamp::default()).is_err());
}

#[test]
fn a_group_joins_a_word_in_any_case_whoever_said_what() {
    let mut state = particles();
    let group = state.cases.groups[0].clone();
    assert_eq!((group.title().as_str(), group.members.len()), ("up: ADP or PRT", 2));
    carry_out(&mut state, Intent::TakeGroupOption { members: group.members[1..].into(), index: 1 });
    assert_eq!(
        (result(&state, 1).as_str(), state.open_by_group()),
        ("give/V UP/PRT now/ADV", &[1, 1][..])
    );
    assert_eq!(consistency::like_cases(&state, tag(0, 1)), [("PRT".to_owned(), 1)]);
}

#[test]
fn a_vote_takes_majorities_and_leaves_ties_and_decisions() {
    let mut state = adjudication(tagged(&[&["a/X b/X c/X"], &["a/X b/Y c/X"], &["a/Y b/Z c/Y"]]));
    type_tag(&mut state, tag(0, 2), "Y");
    let majorities = majority::of_open_cases(&mut state.clone());
    carry_out(&mut state, Intent::Choose(majorities));
    assert_eq!(result(&state, 0), "a/X b/_ c/Y");
}

#[test]
fn a_note_keeps_the_stamp_of_the_decision() {
    let mut state = particles();
    type_tag(&mut state, tag(0, 1), "PRT");
    try_to(&mut state, note(tag(0, 1), "phrasal"), Stamp { at: 9, ..Stamp::default() }).unwrap();
    assert_eq!(state.ruling(tag(0, 1)).unwrap().stamp.at, 0);
}

#[test]
fn the_queue_filters_searches_and_orders() {
    let mut state = particles();
    type_tag(&mut state, tag(0, 1), "PRT");
    flag(&mut state, tag(2, 0));
    carry_out(&mut state, note(tag(1, 1), "Ask about this"));
    let lexicon = Lexicon::of(&state.corpus);
    let queue = |filter: Filter| {
        let sites = queue::with_status(&state, filter.status, filter.layer);
        queue::narrowed(&state, &filter, sites, || &lexicon).unwrap()
    };
    let status = |status| queue(Filter { status, ..Filter::default() });
    let search =
        |field, text: &str| queue(Filter { field, search: text.into(), ..Filter::default() });
    assert_eq!(status(Status::Open), [tag(1, 1), tag(2, 0)]);
    assert_eq!(status(Status::Decided), [tag(0, 1)]);
    assert_eq!(status(Status::Flagged), [tag(2, 0)]);
    assert_eq!(search(SearchField::Word, "up"), [tag(0, 1), tag(1, 1)]);
    assert_eq!(search(SearchField::Regex, "^r.d"), [tag(2, 0)]);
    assert_eq!(search(SearchField::Label, "adj"), [tag(2, 0)]);
    assert_eq!(search(SearchField::Note, "ask"), [tag(1, 1)]);
    assert_eq!(search(SearchField::Annotator, "a"), [tag(1, 1), tag(2, 0)]);
    assert_eq!(
        queue(Filter { pair: Some(["N".into(), "ADJ".into()]), ..Filter::default() }),
        [tag(2, 0)]
    );
    assert_eq!(queue(Filter { order: Order::Ambiguity, ..Filter::default() })[0], tag(2, 0));
    let broken = Filter { field: SearchField::Regex, search: "(".into(), ..Filter::default() };
    assert!(queue::narrowed(&state, &broken, Vec::new(), || &lexicon).is_err());
}

#[test]
fn blind_order_gives_neither_annotator_the_first_place_throughout() {
    let corpus = tagged(&[&["a/X"; 200], &["a/Y"; 200]]);
    let first =
        |id| ordered_candidates(&corpus, tag(id, 0), CandidateOrder::Blind)[0].annotators[0];
    assert!((70..130).contains(&(0..200).filter(|&id| first(id) == AnnotatorId(0)).count()));
}

#[test]
fn like_contexts_decided_differently_are_found() {
    let mut state = particles();
    type_tag(&mut state, tag(0, 1), "PRT");
    type_tag(&mut state, tag(1, 1), "PRT");
    assert_eq!(consistency::inconsistencies(&state), []);
    type_tag(&mut state, tag(1, 1), "ADP");
    let found = consistency::inconsistencies(&state);
    assert_eq!((found.len(), found[0].context.as_str()), (1, "Tags: give [up] now"));
}

#[test]
fn outcomes_tell_debatable_from_slips_and_bias_names_the_overused_label() {
    let mut state = particles();
    type_tag(&mut state, tag(0, 1), "PRT");
    type_tag(&mut state, tag(1, 1), "PRT");
    flag(&mut state, tag(1, 1));
    let breakdown =
        Breakdown::of(&state.corpus, Scheme::Labels(LayerId::TAG), &[], &Default::default())
            .unwrap();
    let outcome = outcomes::of_confusions(&state, &breakdown)[&(Category(1), Category(2))];
    assert_eq!((outcome.tokens, outcome.debatable, outcome.slips), (2, 1, 1));
    let bias = &outcomes::biases(&state, LayerId::TAG)[0];
    let (others, decisions) = (&bias.against_others, &bias.against_decisions);
    assert_eq!(
        (others.compared, others.same, decisions.compared, decisions.same),
        (8, 5.0, 2, 1.0)
    );
    assert_eq!(state.labels(LayerId::TAG).name(others.surplus[0].0), "ADJ");
}

fn swapped_heads() -> Adjudication {
    adjudication(trees(&[&["will/AUX/0/root go/V/1/vc"], &["will/AUX/2/aux go/V/0/root"]]))
}

#[test]
fn mixing_arcs_can_close_a_cycle_or_add_a_root_and_export_says_so() {
    for (first, second, fault, warning) in [
        (1, 0, Fault::Cycle, "1 sentence with a cycle: 1"),
        (0, 1, Fault::ExtraRoot, "1 sentence with several roots: 1"),
    ] {
        let mut state = swapped_heads();
        for (token, candidate) in [(0, first), (1, second)] {
            let choice = candidates(&state.corpus, arc(token))[candidate].choice.clone();
            decide(&mut state, arc(token), choice);
        }
        assert_eq!(
            problems::in_sentence(&state, SentenceId(0)),
            [Problem { layer: LayerId::ARC, fault, tokens: vec![0, 1] }]
        );
        assert_eq!(warnings(&state), [warning]);
        carry_out(&mut state, take(arc(0), 1, Portion::Tree));
        assert_eq!(
            (problems::in_sentence(&state, SentenceId(0)).len(), state.open_count()),
            (0, 0)
        );
    }
}

#[test]
fn an_arc_stays_open_until_it_has_head_and_relation() {
    let mut state = swapped_heads();
    decide(&mut state, arc(0), Choice::of_head(Head(2)));
    assert!(state.is_open(arc(0)));
    carry_out(&mut state, typed(arc(0), "root"));
    let root = state.labels(LayerId::ARC).get("root").unwrap();
    assert_eq!(
        state.choice(arc(0)),
        Some(Choice::Arc { head: Some(Head(2)), relation: Some(root) })
    );
    assert_eq!(state.open_count(), 1);
}

#[test]
fn faults_are_cases_even_where_annotators_agree() {
    let sentences = ["a/X/2/r b/X/1/r c/X/0/r", "a/X/0/r b/X/0/r", "a/X/0/r b/X/_/_"];
    let state = adjudication(trees(&[&sentences, &sentences]));
    let faults: Vec<_> = state.cases.all.iter().map(|case| case.fault.unwrap()).collect();
    assert_eq!(faults, [Fault::Cycle, Fault::ExtraRoot, Fault::MissingHead]);
}

#[test]
fn picking_a_tokenisation_decides_which_tokens_are_exported() {
    let mut state =
        import(&[("a.tsv", "i\tP\ndon't\tV\ngo\tV\n"), ("b.tsv", "i\tP\ndo\tV\nn't\tR\ngo\tV\n")]);
    assert_eq!(result(&state, 0), "i/P don't/_ go/V");
    let site = state.cases.all[0].site;
    decide(&mut state, site, Choice::Tokenisation(1));
    assert_eq!((result(&state, 0).as_str(), state.open_count()), ("i/P do/V n't/R go/V", 0));
}

#[test]
fn rulings_follow_their_tokens_and_changed_candidates_ask_for_another_look() {
    let mut old = adjudication(tagged(&[
        &["give/V up/PRT", "a/D red/ADJ car/N", "gone/V"],
        &["give/V up/ADP", "a/D red/N car/N", "gone/ADJ"],
    ]));
    for (site, name) in [(tag(0, 1), "PRT"), (tag(1, 1), "NEW"), (tag(2, 0), "V")] {
        type_tag(&mut old, site, name);
    }
    let mut new = adjudication(tagged(&[
        &["oh/X a/D red/ADJ car/N", "give/V up/ADV"],
        &["oh/X a/D red/N car/N", "give/V up/ADP"],
    ]));
    let report = carry_over(&old, &mut new).unwrap();
    assert_eq!((report.kept, report.stale, report.lost), (2, 1, vec![tag(2, 0)]));
    assert_eq!(
        (result(&new, 0), result(&new, 1)),
        ("oh/X a/D red/NEW car/N".into(), "give/V up/PRT".into())
    );
    assert_eq!((new.is_open(tag(0, 2)), new.is_open(tag(1, 1))), (false, true));
}

#[test]
#[ignore = "needs the public corpora"]
fn the_tweets_disagreements_make_their_reference_groups() {
    let text = std::fs::read_to_string(public_corpus("tweets/lowlands500.double.tsv")).unwrap();
    let cases = import(&[("tweets.tsv", &text)]).cases;
    let largest: usize = cases.groups[..20].iter().map(|group| group.members.len()).sum();
    assert_eq!((cases.all.len(), cases.groups.len(), largest), (930, 416, 433));
}

fn carried(old: &Adjudication, new: Corpus) -> Adjudication {
    let mut new = adjudication(new);
    carry_over(old, &mut new).unwrap();
    new
}

#[test]
fn a_twin_keeps_its_own_decision_when_the_other_is_removed() {
    let corpus = |from: usize| {
        tagged(&[
            &["right/X", "one/N", "right/X", "two/N"][from..],
            &["right/Y", "one/N", "right/Y", "two/N"][from..],
        ])
    };
    let mut old = adjudication(corpus(0));
    type_tag(&mut old, tag(0, 0), "X");
    type_tag(&mut old, tag(2, 0), "Y");
    let new = carried(&old, corpus(1));
    assert_eq!((result(&new, 1).as_str(), new.open_count()), ("right/Y", 0));
}

#[test]
fn a_doubtful_successor_and_a_lost_majority_ask_for_another_look() {
    let mut old = adjudication(tagged(&[
        &["i/P like/V her/D cooking/X ./S"],
        &["i/P like/V her/D cooking/Y ./S"],
    ]));
    type_tag(&mut old, tag(0, 3), "X");
    let other = tagged(&[&["i/P was/V not/D cooking/X ./S"], &["i/P was/V not/D cooking/Y ./S"]]);
    assert!(carried(&old, other).is_open(tag(0, 3)));

    let votes: [&[&str]; 5] = [&["a/Y"], &["a/Z"], &["a/Y"], &["a/Z"], &["a/Z"]];
    let mut old = adjudication(tagged(&votes[..3]));
    let vote = Intent::Choose(majority::of_open_cases(&mut old.clone()));
    try_to(&mut old, vote, Stamp { method: Method::Vote, ..Stamp::default() }).unwrap();
    assert_eq!((old.open_count(), carried(&old, tagged(&votes)).open_count()), (0, 1));
}

#[test]
fn a_head_that_the_picked_tokenisation_lacks_reopens_its_case_and_remarks_stay() {
    let row = |id, form, head| format!("{id}\t{form}\t_\tX\t_\t_\t{head}\tdep\t_\t_\n");
    let (a, b) = (
        row(1, "cannot", 0) + &row(2, "go", 1),
        row(1, "can", 3) + &row(2, "not", 3) + &row(3, "go", 0),
    );
    let mut state = import(&[("a.conllu", &a), ("b.conllu", &b)]);
    let (split, go) = (state.cases.all[0].site, arc(3));
    decide(&mut state, go, Choice::of_head(Head(1)));
    decide(&mut state, split, Choice::Tokenisation(1));
    carry_out(&mut state, note(split, "two words"));
    let dropped_head =
        try_to(&mut state, Intent::ChooseHead { site: go, head: 1 }, Stamp::default());
    assert!(state.is_open(go) && dropped_head.is_err());
    assert_eq!(warnings(&state)[0], "1 undecided token written as _");
    assert_eq!(adjudicated_corpus(&state).sentences[0].remarks[0].note, "two words");
}
