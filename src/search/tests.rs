use std::sync::Arc;

use itertools::Itertools;
use proptest::prelude::*;

use super::form::{self, Comparison, Condition, Whose};
use super::{Hits, Obstacle, Preview, Search};
use crate::adjudication::guideline::Searched;
use crate::adjudication::queue::{self, Filter, SearchField, Status};
use crate::adjudication::testing::{adjudication, carry_out, imported, tag, typed};
use crate::adjudication::{Adjudication, Method, Site, Stamp, problems};
use crate::control::{Control, is_cancelled};
use crate::corpus::testing::{labelled_texts, seeded, trees, with_spans};
use crate::corpus::{LayerId, LayerKind, SentenceId};
use crate::formats::Source;

const SAW: &str = "I/PRON/2/nsubj saw/VERB/0/root it/PRON/2/obj ./PUNCT/3/punct";
const GIVE: &str = "Give/VERB/0/root it/PRON/1/obj up/ADP/1/compound:prt";

fn treebank() -> Adjudication {
    adjudication(trees(&[&[SAW, GIVE], &[SAW, &GIVE.replace("ADP", "PART")]]))
}

fn with_features() -> Adjudication {
    let file = |name, case| {
        let text = format!(
            "# sent_id = s1\n# text = it rains\n1\tit\tit\tPRON\t_\tCase={case}|Number=Sing\t2\tnsubj\t_\t_\n2\trains\train\tVERB\t_\tNumber=Sing|Person[x]=3\t0\troot\t_\t_\n\n"
        );
        Source::new(name, text.into_bytes())
    };
    imported(&[file("a.conllu", "Nom"), file("b.conllu", "Acc")])
}

fn search(state: &Adjudication, request: &str, searched: Searched) -> anyhow::Result<Hits> {
    Search { request: request.into(), searched }.run(state, &Control::default())
}

fn found_in(state: &Adjudication, request: &str, searched: Searched) -> String {
    let hits = search(state, request, searched).unwrap();
    let hit = |at| format!("{}:{}", hits.sentence(at).number(), hits.words(at).iter().join(","));
    (0..hits.count()).map(hit).join(" ")
}

fn found(state: &Adjudication, request: &str) -> String {
    found_in(state, request, Searched::Standing)
}

fn preview(state: &Adjudication, request: &str, assignments: &str) -> anyhow::Result<Preview> {
    let assignments = assignments.split(' ').map(String::from).collect_vec();
    Preview::of(
        Arc::new(search(state, request, Searched::Standing)?),
        &assignments,
        &Control::default(),
    )
}

fn applied(preview: &Preview, ticks: &[bool]) -> anyhow::Result<Adjudication> {
    let stamp = Stamp { method: Method::Rule, ..Stamp::default() };
    let (mut state, edit) = preview.edit(ticks, &stamp, &Control::default())?;
    state.apply(&edit);
    Ok(state)
}

fn changed(state: &Adjudication, request: &str, assignments: &str) -> Adjudication {
    let preview = preview(state, request, assignments).unwrap();
    applied(&preview, &preview.first_ticks()).unwrap()
}

#[test]
fn each_construct_finds_what_it_says() {
    let state = treebank();
    for (request, hits) in [
        ("without { V -[nsubj]-> S } pattern { V [upos=VERB]; V -[obj]-> O }", "2:1,2"),
        ("pattern { V [upos=VERB] } with { V -[nsubj|csubj]-> * } % a comment", "1:2"),
        ("pattern { R -[root]-> V }", "1:0,2 2:0,1"),
        ("pattern { e:H -[1=compound, 2=*]-> D; e.label = \"compound:prt\" }", "2:1,3"),
        ("pattern { H [upos]\n H -[^nsubj|obj]-> D }", "1:3,4 2:1,3"),
        (r#"pattern { X [form=re"s\(a\|e\)w"]|[form=/give/i] }"#, "1:2 2:1"),
        (r#"pattern { X [form=re"(s|u)."] }"#, "2:3"),
        ("pattern { A [upos=VERB]; A ->> B; length(A,B) > 1 }", "1:2,4 2:1,3"),
        (
            "pattern { A [upos=PRON]; B [upos=PRON]; A.__id__ < B.__id__; A.form <> B.form }",
            "1:1,3",
        ),
        ("pattern { A [form=I]; B$ [upos=PRON] }", "1:1,1 1:1,3"),
        ("global { text = re\"Give.*\" }", "2:"),
        ("pattern { X [!upos] }", ""),
    ] {
        assert_eq!(found(&state, request), hits, "{request}");
    }
}

#[test]
fn an_annotator_and_the_differences_can_be_searched_and_grouped() {
    let state = treebank();
    let request = "pattern { X [upos=ADP|PART|VERB] }";
    assert_eq!(found(&state, request), "1:2 2:1");
    assert_eq!(found_in(&state, request, Searched::Annotator("b".into())), "1:2 2:1 2:3");
    for request in [request, "pattern { X [] }", "pattern { X [upos=ADP] }"] {
        assert_eq!(found_in(&state, request, Searched::Differences), "2:3");
    }
    let groups = |searched| {
        let hits = search(&state, "pattern { X [] }", searched).unwrap();
        let groups = hits.grouped_by("X.upos", &Control::default()).unwrap();
        groups.iter().map(|it| format!("{} {}", it.value, it.count)).join(", ")
    };
    assert_eq!(groups(Searched::Standing), "PRON 3, VERB 2, (undecided) 1, PUNCT 1");
    assert_eq!(groups(Searched::Differences), "ADP / PART 1");
}

#[test]
fn a_disputed_feature_leaves_the_others_to_be_found_and_set() {
    let state = with_features();
    assert_eq!(found(&state, "pattern { X [Number=Sing] } global { sent_id = s1 }"), "1:1 1:2");
    assert_eq!(found(&state, "pattern { X [!Case, Person__x=3, Person[x]] }"), "1:2");
    let state = changed(&state, "pattern { X [Number] }", "X.Number=_ X.Case=Dat X.lemma=X.form");
    assert_eq!(found(&state, "pattern { X [Case=Dat, !Number]; X.lemma = X.form }"), "1:1 1:2");
    assert_eq!(state.open_count(), 0);
}

#[test]
fn the_queue_finds_a_feature_in_all_layers() {
    let state = with_features();
    let (field, search) = (SearchField::Label, "Person[x]=3".into());
    let filter = Filter { field, search, ..Filter::with_status(Status::EveryToken) };
    let sites = queue::with_status(&state, filter.status, None);
    let sites = queue::narrowed(&state, &filter, sites, || unreachable!()).unwrap();
    assert_eq!(sites, [Site::on_token(SentenceId(0), 1, LayerId::FEATS)]);
}

#[test]
fn spans_and_whole_texts_are_found_and_changed() {
    let spans = ["0-2:LOC 3-4:PER"];
    let state = adjudication(with_spans(&["New York and Ada"], &[&spans, &spans]));
    let state = changed(&state, "pattern { X [entities=LOC] }", "X.entities=ORG");
    assert_eq!(state.rulings().iter().count(), 1);
    let state = changed(&state, "pattern { X [form=Ada] }", "X.entities=_");
    assert_eq!(found(&state, "pattern { X [entities=ORG] }"), "1:1 1:2");
    assert_eq!(found(&state, "pattern { X [!entities] }"), "1:3 1:4");
    let state = adjudication(labelled_texts(LayerKind::Label, &["pos neg pos", "pos neg neg"]));
    let state = changed(&state, "global { label = pos }", "meta.label=neg");
    assert_eq!(found(&state, "global { label = neg }"), "1: 2:");
}

#[test]
fn an_error_points_at_its_place_and_names_what_is_not_supported() {
    let error =
        |request| search(&treebank(), request, Searched::Standing).err().unwrap().to_string();
    assert_eq!(
        error("pattern {\n É [upos=] }"),
        "line 2, column 10: expected a value\n   É [upos=] }\n           ^"
    );
    for (request, cause) in [
        ("", "expected pattern"),
        ("pattern { X [upos=VERB]", "column 24: expected “;” or “}”"),
        ("pattern { X [lema=be] }", "no field “lema”"),
        ("pattern { X [form=/(/] }", "unclosed group"),
        ("global { is_projective }", "“is_projective” is not supported"),
        ("pattern { e: A -> B; f: C -> D; e >< f }", "positions of edges is not supported"),
        ("pattern { X [] } commands { del_node X }", "“commands” is not supported"),
    ] {
        assert!(error(request).contains(cause), "{}", error(request));
    }
}

#[test]
fn a_runaway_search_is_cancelled_inside_a_sentence() {
    let text = "w/X ".repeat(300);
    let state = adjudication(trees(&[&[text.trim()], &[text.trim()]]));
    let request = "pattern { A []; B []; C []; D []; E []; F [form=no] }".into();
    let control = Control::default();
    std::thread::scope(|scope| {
        let search = scope.spawn(|| Search { request, ..Search::default() }.run(&state, &control));
        while control.fraction().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
        control.cancel();
        assert!(is_cancelled(&search.join().unwrap().err().unwrap()));
    });
}

#[test]
fn a_change_moves_heads_but_breaks_no_tree() {
    let state = treebank();
    let moved = changed(&state, "pattern { O -[punct]-> P }", "P.head=O.head");
    assert_eq!(found(&moved, "pattern { V -[punct]-> P }"), "1:2,4");
    let request = "pattern { V -[obj]-> O }";
    let turned = changed(&state, request, "O.head=0 V.head=O V.deprel=cop");
    assert_eq!(found(&turned, "pattern { * -[root]-> O; O -[cop]-> V }"), "1:3,2 2:2,1");
    for (assignments, cause) in [
        ("V.head=O", "cycle"),
        ("O.head=0", "2 roots"),
        ("O.head=O", "its own head"),
        ("O.deprel=root", "not the root"),
    ] {
        let preview = preview(&state, request, assignments).unwrap();
        assert!(preview.proposals[0].obstacle.as_ref().unwrap().describe().contains(cause));
        assert_eq!(applied(&preview, &[true, true]).unwrap().rulings().iter().count(), 0);
    }
    for assignments in ["Z.upos=X", "O.form=x", "O.head=7", "O.upos=", "O.upos"] {
        assert!(preview(&state, request, assignments).is_err(), "{assignments}");
    }
}

#[test]
fn a_persons_decision_is_overwritten_only_when_it_is_ticked() {
    let mut state = treebank();
    carry_out(&mut state, &[typed(tag(0, 2), "DET")], Method::Single);
    let preview = preview(&state, "pattern { X [form=it] }", "X.upos=NOUN").unwrap();
    assert!(matches!(preview.proposals[0].obstacle, Some(Obstacle::DecidedBy(_))));
    let nouns =
        |ticks: &[bool]| found(&applied(&preview, ticks).unwrap(), "pattern { X [upos=NOUN] }");
    assert_eq!(nouns(&preview.first_ticks()), "2:2");
    assert_eq!(nouns(&[true, false]), "1:3");
}

#[test]
fn the_form_writes_requests_that_find_their_words() {
    let state = treebank();
    let like = |site| {
        found(&state, &form::request_for(&form::conditions_like(&state, site), state.layers()))
    };
    assert_eq!(like(tag(0, 2)), "1:3 2:2");
    assert_eq!(like(tag(0, 3)), "1:4");
    assert_eq!(like(Site::on_token(SentenceId(0), 2, LayerId::ARC)), "1:3,2 2:2,1");
    let condition = |whose, field: &str, value: &str| Condition {
        whose,
        field: field.into(),
        comparison: Comparison::Is,
        value: value.into(),
    };
    let conditions =
        [condition(Whose::Word, "upos", "VERB"), condition(Whose::NoDependent, "deprel", "nsubj")];
    assert_eq!(found(&state, &form::request_for(&conditions, state.layers())), "2:1");
}

/// A tag, a head and a relation for each word.
type Tree = Vec<(usize, usize, usize)>;
/// Its kind, two nodes and a label.
type NaiveClause = (usize, usize, usize, usize);

fn any_tree() -> impl Strategy<Value = Tree> {
    prop::collection::vec((0..3usize, 0..60usize, 0..3usize), 1..6).prop_map(|words| {
        let attached =
            |(at, (tag, head, relation))| (tag, if at == 0 { 0 } else { head % at + 1 }, relation);
        words.into_iter().enumerate().map(attached).collect()
    })
}

fn any_clauses(nodes: usize) -> impl Strategy<Value = Vec<NaiveClause>> {
    prop::collection::vec((0..9usize, 0..nodes, 0..nodes, 0..3usize), 1..4)
}

fn state_of(forest: &[Tree]) -> Adjudication {
    let word = |(tag, head, relation): &(_, _, _)| format!("w/T{tag}/{head}/r{relation}");
    let lines = forest.iter().map(|tree| tree.iter().map(word).join(" ")).collect_vec();
    let lines = lines.iter().map(String::as_str).collect_vec();
    adjudication(trees(&[&lines, &lines]))
}

fn text_of(clauses: &[NaiveClause]) -> String {
    let text = |&(kind, a, b, label): &NaiveClause| match kind {
        0 => format!("N{a} [upos=T{label}]; N{b} []"),
        1 => format!("N{a} [upos<>T{label}|T0]; N{b} []"),
        2 => format!("N{a} -> N{b}"),
        3 => format!("N{a} -[r{label}]-> N{b}"),
        4 => format!("N{a} < N{b}"),
        5 => format!("N{a} >> N{b}"),
        6 => format!("N{b} []; N{a}.upos = N{b}.upos"),
        7 => format!("N{a} -[^r{label}]-> *; N{b} []"),
        _ => format!("N{a} [upos=re\"T[{label}1]\"]; N{b} []"),
    };
    clauses.iter().map(text).join("; ")
}

/// Tries every way to give the nodes that are new different words.
fn naive_matches(
    tree: &Tree,
    clauses: &[NaiveClause],
    given: &[Option<usize>; 4],
) -> Vec<[Option<usize>; 4]> {
    let new = clauses
        .iter()
        .flat_map(|it| [it.1, it.2])
        .unique()
        .filter(|&it| given[it].is_none())
        .collect_vec();
    let free = (0..=tree.len()).filter(|&word| !given.contains(&Some(word)));
    let mut matches = Vec::new();
    for words in free.permutations(new.len()) {
        let mut all = *given;
        new.iter().zip(words).for_each(|(&node, word)| all[node] = Some(word));
        let holds = |&(kind, a, b, label): &NaiveClause| {
            let (a, b) = (all[a].unwrap(), all[b].unwrap());
            let [of_a, of_b] = [a, b].map(|word| word.checked_sub(1).map(|at| tree[at]));
            match kind {
                0 => of_a.is_some_and(|it| it.0 == label),
                1 => of_a.is_some_and(|it| it.0 != label && it.0 != 0),
                2 => of_b.is_some_and(|it| it.1 == a),
                3 => of_b.is_some_and(|it| it.1 == a && it.2 == label),
                4 => a + 1 == b,
                5 => a > b,
                6 => of_a.zip(of_b).is_some_and(|(a, b)| a.0 == b.0),
                7 => tree.iter().any(|it| it.1 == a && it.2 != label),
                _ => of_a.is_some_and(|it| it.0 == label || it.0 == 1),
            }
        };
        let is_a_head = |node| clauses.iter().any(|it| [2, 3, 7].contains(&it.0) && it.1 == node);
        if clauses.iter().all(holds) && new.iter().all(|&it| all[it] != Some(0) || is_a_head(it)) {
            matches.push(all);
        }
    }
    matches
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn counts_equal_a_naive_count(
        forest in prop::collection::vec(any_tree(), 1..6),
        pattern in any_clauses(3),
        filters in prop::collection::vec((any::<bool>(), any_clauses(4)), 0..3),
    ) {
        let mut request = format!("pattern {{ {} }}", text_of(&pattern));
        for (must_fit, clauses) in &filters {
            request += &format!(" {} {{ {} }}", if *must_fit { "with" } else { "without" }, text_of(clauses));
        }
        let mut expected = 0;
        for tree in &forest {
            for words in naive_matches(tree, &pattern, &[None; 4]) {
                let passes = |(must_fit, clauses): &(bool, Vec<_>)| naive_matches(tree, clauses, &words).is_empty() != *must_fit;
                expected += usize::from(filters.iter().all(passes));
            }
        }
        for searched in [Searched::Standing, Searched::Annotator("b".into())] {
            prop_assert_eq!(search(&state_of(&forest), &request, searched).unwrap().count(), expected, "{}", request);
        }
    }

    #[test]
    fn no_choice_of_ticks_breaks_a_tree(tree in any_tree(), ticks in prop::collection::vec(any::<bool>(), 20)) {
        let preview = preview(&state_of(&[tree]), "pattern { A []; B [upos=T0|T1] }", "A.head=B").unwrap();
        prop_assert!(applied(&preview, &preview.first_ticks()).is_ok());
        if let Ok(state) = applied(&preview, &ticks) {
            prop_assert_eq!(problems::in_sentence(&state, SentenceId(0)), []);
        }
    }

    #[test]
    fn no_text_makes_the_parser_panic(parts in prop::collection::vec(prop::sample::select(vec![
        "X", "e", ":", ".", "upos", "__id__", "[", "]", "-[", "]->", "->", "*", "<", "=", "!", "|", ";", "}",
        "with {", "\"", "é", "\\", "/", "re\"", "(", "delta", "meta", "%", "\n", " ",
    ]), 0..10)) {
        let request = format!("pattern {{{}", parts.concat());
        if let Err(error) = search(&treebank(), &request, Searched::Standing) {
            prop_assert!(error.to_string().starts_with("line "));
        }
    }
}
