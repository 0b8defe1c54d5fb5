//! Lemmas and features, and what all layers share.

use super::*;
use crate::adjudication::kinds::features::typed_features;

/// A sentence for each line, with words written `form lemma TAG FEATS` and commas between them.
fn conllu(sentences: &[&str]) -> String {
    let row = |(word, number): (&str, usize)| {
        let [form, lemma, tag, feats] = word.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{word}")
        };
        format!("{number}\t{form}\t{lemma}\t{tag}\t_\t{feats}\t_\t_\t_\t_\n")
    };
    sentences.iter().map(|words| words.split(", ").zip(1..).map(row).join("") + "\n").collect()
}

fn two_annotators(sentences: [&str; 2]) -> Adjudication {
    import(&[("a.conllu", &conllu(&sentences[..1])), ("b.conllu", &conllu(&sentences[1..]))])
}

fn saw_leaves() -> Adjudication {
    two_annotators([
        "saw see VERB Mood=Ind|Person=3|Tense=Past, leaves leaf NOUN Number=Plur",
        "saw saw VERB Tense=Pres|Person=3, leaves leave VERB Number=Sing",
    ])
}

fn on(layer: LayerId, token: usize) -> Site {
    Site::on_token(SentenceId(0), token, layer)
}

fn choose_features(state: &mut Adjudication, site: Site, typed: &str) {
    let features = typed_features(state.labels(site.layer), typed).unwrap();
    carry_out(state, Intent::ChooseFeatures { sites: vec![site], features });
}

#[test]
fn undecided_lemmas_and_features_are_blank_and_named_in_the_warning() {
    let state = saw_leaves();
    assert_eq!(result_on(&state, 0, LayerId::LEMMA), "saw/_ leaves/_");
    assert_eq!(warnings(&state), ["2 undecided tokens written as _ (tag 1, lemma 2, feats 2)"]);
}

#[test]
fn features_decided_one_at_a_time_join_the_agreed_ones_once_none_is_left() {
    let (mut state, site) = (saw_leaves(), on(LayerId::FEATS, 0));
    choose_features(&mut state, site, "Mood=_");
    assert!(state.is_open(site) && majority::of_open_cases(&mut state.clone()).is_empty());
    choose_features(&mut state, site, "Tense=Past");
    assert_eq!(result_on(&state, 0, LayerId::FEATS), "saw/Person=3|Tense=Past leaves/_");
    choose_features(&mut state, site, "Number=Sing|Person=1");
    assert_eq!(decided(&state, site), "Number=Sing|Person=1|Tense=Past");
    assert!(typed_features(state.labels(site.layer), "Past").is_err());
}

#[test]
fn a_whole_word_takes_one_annotators_tag_lemma_and_features_in_one_edit() {
    let mut state = saw_leaves();
    let edit = carry_out(&mut state, take(on(LayerId::TAG, 1), 1, Portion::Word));
    let taken: Vec<_> = edit.sites().map(|site| decided(&state, site)).collect();
    assert_eq!(
        (taken, state.open_count()),
        (["VERB", "leave", "Number=Sing"].map(String::from).into(), 2)
    );
}

#[test]
fn a_typed_lemma_keeps_its_case_and_spaces() {
    let (mut state, site) = (saw_leaves(), on(LayerId::LEMMA, 0));
    for (given, stored) in [("See", "See"), (" to see ", "to see"), ("cafe\u{301}", "café")] {
        type_tag(&mut state, site, given);
        assert_eq!(decided(&state, site), stored);
    }
    assert!(try_to(&mut state, typed(site, "a\tb"), Stamp::default()).is_err());
}

#[test]
fn features_are_grouped_by_what_differs_and_each_member_keeps_its_other_features() {
    let mut state = two_annotators([
        "cat cat NOUN Number=Sing|Polarity=Pos, dogs dog NOUN Number=Plur|Polarity=Pos",
        "cat cat NOUN Number=Sing, dogs dog NOUN Number=Plur",
    ]);
    let group = state.cases.groups[0].clone();
    assert_eq!(
        (group.title().as_str(), group.members.len()),
        ("NOUN: Polarity=Pos or no Polarity", 2)
    );
    let pair = Some(["no Polarity".to_owned(), "Polarity=Pos".to_owned()]);
    assert_eq!(
        queue::narrowed(
            &state,
            &Filter { pair, ..Filter::default() },
            state.case_sites().collect(),
            || unreachable!()
        )
        .unwrap(),
        group.members
    );
    carry_out(&mut state, Intent::TakeGroupOption { members: group.members, index: 1 });
    assert_eq!(result_on(&state, 0, LayerId::FEATS), "cat/Number=Sing dogs/Number=Plur");
}

#[test]
fn a_layer_that_is_switched_off_has_no_cases_and_is_the_first_annotators_but_for_decisions() {
    let mut state = Adjudication::without_layers(saw_leaves().corpus, [LayerId::LEMMA].into());
    type_tag(&mut state, on(LayerId::LEMMA, 1), "leave");
    assert_eq!(
        (state.cases.all.len(), result_on(&state, 0, LayerId::LEMMA).as_str()),
        (3, "saw/see leaves/leave")
    );
    assert!(warnings(&state)[1].starts_with("the layer lemma is switched off: 1 token on which"));
}

#[test]
fn lemmas_and_half_decided_features_follow_an_update() {
    let mut old = saw_leaves();
    type_tag(&mut old, on(LayerId::LEMMA, 1), "leaflet");
    choose_features(&mut old, on(LayerId::FEATS, 0), "Mood=_");
    let mut new = carried(&old, (*old.corpus).clone());
    choose_features(&mut new, on(LayerId::FEATS, 0), "Tense=Past");
    assert_eq!(result_on(&new, 0, LayerId::LEMMA), "saw/_ leaves/leaflet");
    assert_eq!(result_on(&new, 0, LayerId::FEATS), "saw/Person=3|Tense=Past leaves/_");
}

#[test]
fn a_feature_decided_alone_is_exported_once_the_others_are_agreed_or_the_layer_is_off() {
    let mut old = saw_leaves();
    choose_features(&mut old, on(LayerId::FEATS, 0), "Tense=Pres");
    let same = "saw see VERB Mood=Ind|Person=3|Tense=Past, leaves leaf NOUN Number=Plur";
    let agreed = two_annotators([same, same]);
    let expected = "saw/Mood=Ind|Person=3|Tense=Pres leaves/Number=Plur";
    assert_eq!(result_on(&carried(&old, (*agreed.corpus).clone()), 0, LayerId::FEATS), expected);

    let mut off = Adjudication::without_layers(old.corpus, [LayerId::FEATS].into());
    choose_features(&mut off, on(LayerId::FEATS, 0), "Tense=Pres");
    assert_eq!(result_on(&off, 0, LayerId::FEATS), expected);
}

#[test]
fn differences_in_empty_nodes_and_multiword_tokens_are_counted() {
    let file = |range: &str, lemma: &str| {
        let row = |id: &str, lemma: &str| format!("{id}\tw\t{lemma}\tX\t_\t_\t_\t_\t_\t_\n");
        [range.to_owned(), row("1", "w"), row("2", "w"), row("2.1", lemma)].concat()
    };
    let range = "1-2\tww\t_\t_\t_\t_\t_\t_\t_\t_\n";
    let state = import(&[("a.conllu", &file(range, "run")), ("b.conllu", &file("", "ran"))]);
    let counted = &state.corpus.copied_columns[0];
    assert_eq!((&*counted.name, counted.differing_tokens), ("multiword tokens or empty nodes", 2));
}

#[test]
fn every_filter_offers_a_sentences_tokenisation_once_and_deciding_there_takes_effect() {
    let mut state =
        import(&[("a.tsv", "i\tP\ndon't\tV\ngo\tV\n"), ("b.tsv", "i\tP\ndo\tV\nn't\tR\ngo\tV\n")]);
    let sites = queue::with_status(&state, Status::LeftOut, Some(LayerId::TOKENISATION));
    assert_eq!(sites, queue::with_status(&state, Status::EveryToken, Some(LayerId::TOKENISATION)));
    let [site] = sites[..] else { panic!("{sites:?}") };
    carry_out(&mut state, take(site, 1, Portion::Value));
    assert_eq!((result(&state, 0).as_str(), state.open_count()), ("i/P do/V n't/R go/V", 0));
}
