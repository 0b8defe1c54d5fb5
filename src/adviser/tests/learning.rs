//! What decisions, a reference and models teach, on each kind of layer.

use itertools::Itertools;

use super::*;
use crate::adjudication::queue::{Filter, Order, Status};
use crate::adjudication::span_edits::TypedSpan;
use crate::adjudication::{AdviserSetup, Choice, Reference, candidates};
use crate::corpus::testing::{labelled_texts, with_spans};
use crate::corpus::{Corpus, LayerKind, TokenRange};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> Vec<String> {
    (0..count).map(line).collect()
}

fn borrowed(lines: &[String]) -> Vec<&str> {
    lines.iter().map(String::as_str).collect()
}

fn suggested(advice: &Advice, site: Site) -> String {
    advice.estimates.state.describe(site, &advice.estimates.suggestion(site).unwrap().choice)
}

/// Three annotators make “to” an ADP, but for one who dissents in the first 20 of 40 sentences.
fn crowd_with_another_convention() -> Adjudication {
    let lines = |dissents: bool| {
        numbered(40, move |n| {
            format!(
                "want{n}/V to/{} go{n}/V in/ADP",
                if dissents && n < 20 { "PRT" } else { "ADP" }
            )
        })
    };
    let [usual, dissenting] = [false, true].map(lines);
    adjudication(tagged(&[&borrowed(&usual), &borrowed(&usual), &borrowed(&dissenting)]))
}

fn with_reference(mut state: Adjudication, reference: Corpus) -> Adjudication {
    let reference = Some(Arc::new(Reference { name: "experts".into(), corpus: reference.into() }));
    state.set_adviser_setup(AdviserSetup { reference, encoder: None });
    state
}

fn merge(state: &mut Adjudication, reach: Reach) -> ModelProposal {
    let proposal = ModelProposal::new(advice(state).estimates, 0.0, reach);
    carry_out(state, &proposal.intents(state), Method::Model);
    proposal
}

#[test]
fn a_few_decisions_change_like_suggestions_which_are_accepted_as_a_group() {
    let mut state = crowd_with_another_convention();
    let before = advice(&state);
    assert_eq!((suggested(&before, tag(19, 1)), before.describe_learning()), ("ADP".into(), None));
    type_tag(&mut state, &[0, 1, 2].map(|sentence| tag(sentence, 1)), "PRT", Method::Single);

    let after = Advice::fit(&state, Some(&before), &Control::default()).unwrap();
    assert_eq!(after.describe_learning().unwrap(), "Your 3 decisions changed 17 suggestions.");
    assert_eq!(after.estimates.answers(tag(19, 1)), advice(&state).estimates.answers(tag(19, 1)));
    let [change] = &after.changes_in_groups().0[..] else { panic!("there is one kind of change") };
    assert_eq!(change.group.subject, "ADP → PRT");
    carry_out(
        &mut state,
        &[change.intent_to_take(change.group.members.clone(), 0).unwrap()],
        Method::Group,
    );
    assert_eq!((standing(&state, tag(19, 1)), state.open_count()), ("PRT".into(), 0));
}

#[test]
fn what_all_agree_on_is_doubted_and_changes_only_on_request_and_never_against_a_person() {
    let mut state = crowd_with_another_convention();
    type_tag(
        &mut state,
        &[0, 1, 2, 20, 21, 22].map(|sentence| tag(sentence, 1)),
        "PRT",
        Method::Single,
    );
    type_tag(&mut state, &[tag(30, 1)], "ADP", Method::Single);
    carry_out(
        &mut state,
        &[Intent::SetDebatable { sites: vec![tag(31, 1)], debatable: true }],
        Method::Single,
    );
    let doubted = queue::build(
        &state,
        &Filter::with_status(Status::Doubted),
        Some(&advice(&state)),
        || unreachable!(),
    );
    let undecided = (23..40).filter(|&sentence| sentence != 30).map(|sentence| tag(sentence, 1));
    assert_eq!(doubted.unwrap().into_iter().sorted().collect_vec(), undecided.collect_vec());

    let tags =
        |state: &Adjudication| [30, 31, 39].map(|sentence| standing(state, tag(sentence, 1)));
    assert_eq!(merge(&mut state, Reach::Cases).corrected_count(), 0);
    assert_eq!(tags(&state), ["ADP", "ADP", "ADP"]);
    assert_eq!(merge(&mut state, Reach::AlsoAgreed).corrected_count(), 15);
    assert_eq!(
        (tags(&state), standing(&state, tag(39, 3))),
        (["ADP", "ADP", "PRT"].map(String::from), "ADP".into())
    );
    assert!(merge(&mut state, Reach::Cases).withdrawn.is_empty());
    assert_eq!(tags(&state), ["ADP", "ADP", "PRT"]);
}

#[test]
fn a_slip_is_doubted_although_its_twins_repeat_it() {
    let mut lines = numbered(60, |n| format!("the/DET cat{n}/NOUN ran/VERB"));
    lines.extend(std::iter::repeat_n("the/ADJ dog/NOUN ran/VERB".to_owned(), 3));
    let advice = advice(&adjudication(tagged(&[&borrowed(&lines), &borrowed(&lines)])));
    assert_eq!(advice.doubted, [60, 61, 62].map(|sentence| tag(sentence, 0)));
    let doubt = advice.estimates.doubt(tag(60, 0)).unwrap();
    assert_eq!(advice.estimates.state.describe(tag(60, 0), &doubt.choice), "DET");
}

#[test]
fn a_reference_settles_a_tie_unless_it_is_the_projects_own_text() {
    let line = |n: usize, tag: &str| format!("we{n}/N want/V to/{tag} sing{n}/V loudly{n}/R");
    let [first, second] = ["ADP", "PRT"].map(|tag| numbered(10, |n| line(n, tag)));
    let state = adjudication(tagged(&[&borrowed(&first), &borrowed(&second)]));
    for tag_of_to in ["ADP", "PRT"] {
        let experts = numbered(20, |n| format!("birds{n}/N try/V to/{tag_of_to} fly{n}/V"));
        let advice = advice(&with_reference(state.clone(), tagged(&[&borrowed(&experts)])));
        assert_eq!(suggested(&advice, tag(0, 2)), tag_of_to);
        let evidence =
            precedents::of(&state, tag(0, 2), Some(&advice.material), &Control::default()).unwrap();
        assert_eq!(evidence.in_reference, [(tag_of_to.to_owned(), 20)]);
    }
    let with_itself =
        advice(&with_reference(state.clone(), tagged(&[&borrowed(&second)]))).estimates;
    assert_eq!(with_itself.answers(tag(0, 2)), advice(&state).estimates.answers(tag(0, 2)));
    assert!(with_itself.caveats()[0].contains("without 10 sentences"));
}

#[test]
fn a_missing_encoder_is_named_and_done_without() {
    let mut state = crowd_with_another_convention();
    state.set_adviser_setup(AdviserSetup {
        reference: None,
        encoder: Some("nobody/no-such-model".into()),
    });
    let advice = advice(&state);
    assert!(advice.estimates.caveats()[0].contains("without its encoder"));
    assert_eq!(suggested(&advice, tag(0, 1)), "ADP");
}

#[test]
fn between_two_versions_of_spans_the_kind_of_difference_is_learnt_whoever_drew_it() {
    let texts = numbered(30, |n| format!("then Mr Name{n} left"));
    let drawn =
        |parity| (0..30).map(|n| if n % 2 == parity { "1-3:PER" } else { "2-3:PER" }).collect_vec();
    let open = adjudication(with_spans(&borrowed(&texts), &[&drawn(0), &drawn(1)]));
    let sites = open.case_sites().collect_vec();
    for (site, estimate) in merge(&mut open.clone(), Reach::Cases).decisions {
        assert!(candidates(&open.corpus, site).iter().any(|it| it.choice == estimate.choice));
        assert!(estimate.confidence.probability < 0.6);
    }
    for start in [1, 2] {
        let (mut state, tokens) = (open.clone(), TokenRange::new(start..3));
        for &site in &sites[..4] {
            let spans = vec![TypedSpan { tokens, label: "PER".into() }];
            carry_out(&mut state, &[Intent::ChooseSpans { site, spans }], Method::Single);
        }
        let decisions = merge(&mut state, Reach::Cases).decisions;
        assert!(
            decisions.len() == 26
                && decisions.iter().all(|(_, it)| it.choice.spans()[0].tokens == tokens)
        );
    }
}

#[test]
fn who_has_been_right_counts_on_whole_texts() {
    for kind in [LayerKind::Label, LayerKind::SeveralLabels] {
        let open = adjudication(labelled_texts(kind, &["a b c d e f g h", "b c d e f g h a"]));
        let sites = open.case_sites().collect_vec();
        for trusted in [0, 1] {
            let (mut state, vote) =
                (open.clone(), |site| candidates(&open.corpus, site).remove(trusted).choice);
            carry_out(
                &mut state,
                &[Intent::Choose(sites[..6].iter().map(|&it| (it, vote(it))).collect())],
                Method::Single,
            );
            assert_eq!(
                advice(&state).estimates.suggestion(sites[6]).unwrap().choice,
                vote(sites[6])
            );
        }
    }
}

#[test]
fn an_attachment_is_learnt_whoever_made_it() {
    let line =
        |n: usize, head: usize| format!("saw{n}/V/0/root cat{n}/N/1/obj today{n}/R/{head}/mod");
    let [first, second] = [0, 1].map(|parity| numbered(20, |n| line(n, 1 + (n + parity) % 2)));
    let open = adjudication(trees(&[&borrowed(&first), &borrowed(&second)]));
    let sites = open.case_sites().collect_vec();
    for head in [1, 2] {
        let mut state = open.clone();
        carry_out(
            &mut state,
            &sites[..6].iter().map(|&site| Intent::ChooseHead { site, head }).collect_vec(),
            Method::Single,
        );
        let decisions = merge(&mut state, Reach::Cases).decisions;
        let has_the_head = |choice: &Choice| choice.head().unwrap().token() == Some(head - 1);
        assert!(decisions.len() == 14 && decisions.iter().all(|(_, it)| has_the_head(&it.choice)));
    }
}

#[test]
fn a_lemma_that_was_corrected_once_is_doubted_at_the_same_word_elsewhere() {
    let text = numbered(5, |n| {
        format!("1\tmice\tmice\tN\t_\t_\t_\t_\t_\t_\n2\tran{n}\trun\tV\t_\t_\t_\t_\t_\t_\n\n")
    })
    .concat();
    let mut state =
        imported(&["a.conllu", "b.conllu"].map(|name| Source::new(name, text.as_bytes())));
    let lemma = |sentence| {
        Site::on_token(SentenceId(sentence), 0, state.layers().with_name("lemma").unwrap())
    };
    let sites = [0, 1, 2, 3, 4].map(lemma);
    type_tag(&mut state, &sites[..1], "mouse", Method::Single);
    assert_eq!(advice(&state).doubted.into_iter().sorted().collect_vec(), sites[1..]);
}

#[test]
fn only_the_random_sample_calibrates_and_every_fifth_question_is_from_it() {
    // The majority is right about “go”, and wrong about every second “up”, which nothing tells apart.
    let lines = |dissent: &str| numbered(700, |_| format!("go/{dissent} up/{dissent}"));
    let [usual, dissenting] = ["A", "B"].map(lines);
    let open =
        adjudication(tagged(&[&borrowed(&usual), &borrowed(&usual), &borrowed(&dissenting)]));
    let decide = |sites: &[Site]| {
        let mut state = open.clone();
        let (wrong, right): (Vec<Site>, Vec<Site>) =
            sites.iter().partition(|it| it.first_token() == 1 && it.sentence.0 % 2 == 0);
        type_tag(&mut state, &right, "A", Method::Single);
        type_tag(&mut state, &wrong, "B", Method::Single);
        advice(&state).estimates
    };
    let picked = (0..600).map(|sentence| tag(sentence, 0)).collect_vec();
    assert_eq!(decide(&picked).calibrated_against(LayerId::TAG), None);

    let first = advice(&open);
    let sample = first.estimates.random_sample(&open, LayerId::TAG).unchecked;
    assert_eq!(decide(&sample[..30]).calibrated_against(LayerId::TAG), None);
    let estimates = decide(&sample[..400]);
    assert_eq!(estimates.calibrated_against(LayerId::TAG), Some(400));
    let confidence = |token| estimates.suggestion(tag(699, token)).unwrap().confidence.probability;
    assert!(confidence(0) > 0.9 && (confidence(1) - 0.5).abs() < 0.1);

    let asked = first.most_to_learn(&open, None);
    assert_eq!([asked[4], asked[9]], [0, 1].map(|at| (sample[at], Purpose::Calibration)));
    let filter = Filter { order: Order::MostToLearn, ..Filter::default() };
    assert_eq!(
        queue::build(&open, &filter, Some(&first), || unreachable!()).unwrap()[4],
        sample[0]
    );
}

#[test]
fn evidence_from_other_words_has_a_matching_context_and_marks_it() {
    let [first, second] = ["P", "A"].map(|tag| format!("we/N give/V up/{tag} now/R"));
    let others = ["we/N give/V in/P now/R", "so/R it/N goes/V by/P train/N", "look/V up/A"];
    let state = adjudication(tagged(&[
        &[&[first.as_str()], &others[..]].concat(),
        &[&[second.as_str()], &others[..]].concat(),
    ]));
    let evidence = precedents::of(&state, tag(0, 2), None, &Control::default()).unwrap();
    let places = evidence
        .places
        .iter()
        .map(|it| (it.site, it.likeness.resemblance, it.likeness.matching.clone()));
    assert_eq!(
        places.sorted_by_key(|place| place.0).collect_vec(),
        [
            (tag(1, 2), Resemblance::Context, vec![1, 0, 3]),
            (tag(3, 1), Resemblance::SameWords, vec![])
        ]
    );
    assert_eq!(evidence.in_project, [("A".to_owned(), 1)]);
}

#[test]
fn it_takes_decisions_and_not_only_a_reference_to_overrule_two_who_hardly_ever_disagree() {
    let ours = numbered(100, |n| format!("we{n}/N want/V to/ADP sing{n}/V"));
    let mut theirs = ours.clone();
    theirs[0] = theirs[0].replace("to/ADP", "to/PRT");
    let experts = numbered(20, |n| format!("birds{n}/N try/V to/PRT fly{n}/V"));
    let state = adjudication(tagged(&[&borrowed(&ours), &borrowed(&theirs)]));
    let mut state = with_reference(state, tagged(&[&borrowed(&experts)]));
    assert_eq!(merge(&mut state, Reach::AlsoAgreed).corrected_count(), 0);
    type_tag(&mut state, &[1, 2, 3].map(|sentence| tag(sentence, 2)), "PRT", Method::Single);
    assert_eq!(merge(&mut state, Reach::AlsoAgreed).corrected_count(), 96);
}

#[cfg(feature = "encoders")]
#[test]
fn an_encoder_feeds_the_correction_and_the_likeness_of_places() {
    let folder = tempfile::tempdir().unwrap();
    let encoder = Some(crate::encoder::tiny_model(folder.path(), 0).to_string());
    let [first, second] = ["P", "A"].map(|tag| format!("aaaaaab/{tag}"));
    let mut state =
        adjudication(tagged(&[&[&first, &first, "aaaaaac/P"], &[&second, &second, "aaaaaac/P"]]));
    type_tag(&mut state, &[tag(1, 0)], "A", Method::Single);
    let plain = advice(&state);
    state.set_adviser_setup(AdviserSetup { reference: None, encoder });
    let encoded = advice(&state);
    assert_eq!(encoded.material.missing_encoder, None);
    assert_ne!(plain.estimates.answers(tag(0, 0)), encoded.estimates.answers(tag(0, 0)));
    let score_of_twin = |advice: &Advice| {
        let evidence =
            precedents::of(&state, tag(0, 0), Some(&advice.material), &Control::default());
        evidence.unwrap().places[0].likeness.score
    };
    assert!(score_of_twin(&encoded) > score_of_twin(&plain) + 4.0);
}
