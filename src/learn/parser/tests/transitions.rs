use super::super::moves::{Move, Relation};
use super::super::oracle::Target;
use super::super::projective::{Link, deprojectivize, projectivize};
use super::super::state::State;
use super::*;
use crate::corpus::testing::seeded;
use crate::corpus::{Label, LayerId, tree};
use crate::learn::parser::treebank::GoldWord;

fn target_of(sentence: &str) -> Target {
    Target::new(projectivize(&GoldWord::all_in(&corpus_of(&[sentence]).sentences[0], LayerId::TAG)))
}

fn start(target: &Target) -> State {
    let mut state = State::default();
    state.reset(target.arcs.len());
    state
}

/// Every valid move, with each relation of the target and one that it lacks.
fn valid_moves(state: &State, target: &Target) -> Vec<Move> {
    let mut relations = Vec::from_iter(target.arcs.iter().flatten().filter_map(|arc| arc.relation));
    relations.push(Relation { label: Label::from_index(9), lifted_from: None });
    relations.sort();
    relations.dedup();
    let of_kind = |&kind: &MoveKind| match state.arc(kind) {
        Some(_) => relations.iter().map(|&it| Move { kind, relation: Some(it) }).collect(),
        None => vec![Move { kind, relation: None }],
    };
    state.valid_kinds().iter().flat_map(of_kind).collect()
}

fn after(state: &State, chosen: Move) -> State {
    let mut state = state.clone();
    state.apply(chosen);
    state
}

/// The fewest wrong arcs of any way to finish, each new arc taking its dependent's gold relation.
fn least_loss(state: &State, target: &Target) -> usize {
    if state.is_final() {
        let links = state.links().into_iter().zip(&target.arcs);
        return links.filter(|(built, gold)| Some(*built) != **gold).count();
    }
    let losses = state.valid_kinds().iter().map(|&kind| {
        let relation = state.arc(kind).and_then(|(_, dependent)| target.arcs[dependent]?.relation);
        least_loss(&after(state, Move { kind, relation }), target)
    });
    losses.min().unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn oracle_costs_equal_brute_force(sentence in any_sentence(6), path in any::<[u8; 12]>()) {
        let target = target_of(&sentence);
        let mut state = start(&target);
        for turn in &path[..2 * target.arcs.len()] {
            let (moves, so_far) = (valid_moves(&state, &target), least_loss(&state, &target));
            for &candidate in &moves {
                let added = least_loss(&after(&state, candidate), &target) - so_far;
                prop_assert_eq!(target.price(&state, candidate.kind).of(candidate), added);
            }
            let kinds = state.valid_kinds();
            let kind = kinds[usize::from(*turn) % kinds.len()];
            let of_kind = Vec::from_iter(moves.into_iter().filter(|it| it.kind == kind));
            state.apply(of_kind[usize::from(turn / 8) % of_kind.len()]);
        }
        prop_assert!(state.is_final());
    }

    #[test]
    fn any_path_of_free_moves_rebuilds_the_tree(sentence in any_sentence(16), path in any::<[u8; 32]>()) {
        let target = target_of(&sentence);
        let mut state = start(&target);
        for &turn in &path[..2 * target.arcs.len()] {
            let mut free = valid_moves(&state, &target);
            free.retain(|&candidate| target.price(&state, candidate.kind).of(candidate) == 0);
            state.apply(free[usize::from(turn) % free.len()]);
        }
        prop_assert_eq!(Vec::from_iter(state.links().into_iter().map(Some)), target.arcs);
    }

    #[test]
    fn no_arcs_cross_after_projectivizing(sentence in any_sentence(16)) {
        let arcs = target_of(&sentence).arcs.into_iter().map(Option::unwrap).enumerate();
        let spans = Vec::from_iter(arcs.map(|(word, arc)| (word.min(arc.head), word.max(arc.head))));
        for (a, b) in &spans {
            prop_assert!(!spans.iter().any(|(c, d)| a < c && c < b && b < d));
        }
    }

    #[test]
    fn output_is_a_tree_or_a_forest_like_the_training_data(
        training in prop::collection::vec(any_sentence(9), 1..6),
        text in prop::collection::vec(any_sentence(14), 4),
        epochs in 0..3usize,
        single_root: bool,
        gap in 1..12usize,
    ) {
        let mut training = corpus_of(&training);
        let tokens: Vec<_> = training.iter().flat_map(|(id, it)| (0..it.len()).map(move |token| (id, token))).collect();
        for &(id, token) in tokens.iter().skip(gap).step_by(gap) {
            training.sentences[id.index()].annotations[0].labels.set_head(token, None);
        }
        let mut data = Data::new(&[&training]).unwrap();
        data.single_root = single_root;
        let mut text = corpus_of(&text);
        trained(baseline(&Arc::new(data), 1), epochs).predict(&mut text, &Control::default()).unwrap();
        for sentence in &text.sentences {
            let parse = GoldWord::all_in(sentence, LayerId::TAG);
            let inside = |head: crate::corpus::Head| usize::from(head.0) <= parse.len();
            prop_assert!(parse.iter().all(|it| it.head.is_some_and(inside) && it.relation.is_some()));
            prop_assert!(tree::cycles(sentence.gold().heads()).is_empty());
            prop_assert!(!single_root || tree::roots(sentence.gold().heads()).len() == 1);
        }
    }
}

#[test]
fn a_crossing_arc_is_lifted_and_put_back() {
    let hearing = "hearing/N/2/subj is/V/0/root set/V/2/vc on/P/1/mod it/N/4/obj";
    let mut links: Vec<Link> = target_of(hearing).arcs.into_iter().flatten().collect();
    let heads = |links: &[Link]| Vec::from_iter(links.iter().map(|link| link.conll_head(5).0));
    assert_eq!(heads(&links), [2, 0, 2, 2, 4]);
    let relations = &data_of(&[hearing]).treebank.relations;
    assert_eq!(links[3].relation.unwrap().name(relations), "mod↑subj");
    deprojectivize(&mut links);
    assert_eq!(heads(&links), [2, 0, 2, 1, 4]);
}
