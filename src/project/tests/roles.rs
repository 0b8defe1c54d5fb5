use super::*;
use crate::adjudication::model_suggestions;
use crate::corpus::Role;
use crate::estimation::{CrowdModel, Estimates};
use crate::formats::Format;
use crate::profiles::GoldScores;
use crate::project::roles::RoleChange;

const GOLD: &str = "give\tAUX\nup\tPRT\n\nred\tADJ\ncar\tNOUN\n";

fn with_role(project: &Project, name: &str, role: Role) -> Result<Project> {
    RoleChange([(name.to_owned(), role)].into()).apply(project.path(), &Control::default())?;
    Ok(reopen(project))
}

fn scores(project: &Project, layer: LayerId) -> GoldScores {
    GoldScores::of(project.state(), layer, &Control::default()).unwrap()
}

#[test]
fn a_role_is_changed_and_changed_back_with_every_decision() {
    let (_folder, mut project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("key.tsv", GOLD)]);
    decide(&mut project, up(), "ADV").unwrap();
    let with_gold = with_role(&project, "key", Role::Gold).unwrap();
    assert_eq!(with_gold.state().corpus.annotators, ["a", "b"]);
    assert_eq!((with_gold.state().case_count(), decided(&with_gold, up())), (2, "ADV"));
    let again = with_role(&project, "key", Role::Annotator).unwrap();
    assert_eq!((again.state().case_count(), decided(&again, up())), (3, "ADV"));
}

#[test]
fn a_role_that_would_cost_a_decision_is_refused() {
    let more = format!("{GOLD}\nonly\tADV\nmine\tPRON\n");
    let (_folder, mut project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("key.tsv", &more)]);
    decide(&mut project, Site::on_token(SentenceId(2), 0, LayerId::TAG), "ADJ").unwrap();
    let refusal = error_of(with_role(&project, "key", Role::Gold));
    assert!(refusal.contains("would drop 1 decision"), "{refusal}");
    assert_eq!(reopen(&project).state().corpus.annotators.len(), 3);
}

#[test]
fn gold_decides_what_no_person_has_and_one_undo_takes_it_back() {
    let (_folder, mut project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("gold.tsv", GOLD)]);
    decide(&mut project, up(), "ADP").unwrap();
    project.take_gold(&stamp_now("tester", Method::Single));
    project.wait_until_saved().unwrap();
    let mut again = reopen(&project);
    let sites = [up().with_token(0), up(), red()];
    assert_eq!(sites.map(|site| decided(&again, site)), ["AUX", "ADP", "ADJ"]);
    undo(&mut again).unwrap();
    assert_eq!(sites.map(|site| decided(&again, site)), ["_", "ADP", "_"]);
}

#[test]
fn a_model_suggests_and_is_scored_also_where_gold_is_the_second_annotator() {
    let (_folder, project) = create_from(&[("a.tsv", A), ("gpt.tsv", B), ("gold.tsv", GOLD)]);
    let project = reopen(&project);
    assert_eq!(project.state().corpus.annotators, ["a", "gold"]);
    assert_eq!(model_suggestions::at(project.state(), up())[0].value, "ADP");
    let scores = scores(&project, LayerId::TAG);
    let accuracies: Vec<_> = scores.rows().iter().map(|it| (&*it.name, it.accuracy())).collect();
    assert_eq!(accuracies, [("a", Some(0.75)), ("gpt", Some(0.25))]);
    // Of the model's six labels only NOUN is ever right: once in two, for the gold's one.
    assert_eq!(scores.sources[1].confusion.macro_f1(), Some(2.0 / 3.0 / 6.0));
}

#[test]
fn a_span_is_right_only_with_the_golds_words_and_label() {
    let text =
        |spans: &str| format!(r#"{{"id":1,"text":"Lea Kuhn of Osk ate figs","label":[{spans}]}}"#);
    let gold = text(r#"[0,8,"PER"],[12,15,"LOC"]"#);
    let wrong = text(r#"[0,3,"PER"],[12,15,"LOC"],[20,24,"LOC"]"#);
    let (_folder, project) =
        create_from(&[("a.jsonl", &wrong), ("b.jsonl", &gold), ("gold.jsonl", &gold)]);
    let scores = scores(&project, project.state().corpus.span_layers().next().unwrap());
    let [wrong, right] = [0, 1].map(|at| scores.sources[at].confusion.micro());
    assert_eq!((wrong.precision(), wrong.recall()), (Some(1.0 / 3.0), Some(0.5)));
    assert_eq!(right.f1(), Some(1.0));
    let mistakes = scores.sources[0].confusion.mistakes();
    let mistakes: Vec<_> = mistakes.iter().map(|it| [it.0.name(), it.1.name()]).collect();
    assert_eq!(
        mistakes,
        [["PER", "other boundary"], ["no span", "LOC"], ["other boundary", "PER"]]
    );
}

#[test]
fn a_result_is_exported_apart_from_the_annotators() {
    let (folder, project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("majority.tsv", GOLD)]);
    let lines = exported(&project, "out.jsonl", Format::Jsonl);
    let others =
        r#""others":[{"name":"majority","role":"result","labels":{"tags":["AUX","PRT"]}}]"#;
    assert!(lines.contains(others), "{lines}");
    let path = [folder.path().join("out.jsonl")];
    let again = Input::open(&path, &ImportOptions::default(), &Control::default()).unwrap();
    assert_eq!(again.corpus.annotators, ["a", "b"]);
}

#[test]
fn raters_without_names_are_scored_only_together_and_have_no_pairs() {
    let (_folder, project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("gold.tsv", GOLD)]);
    let mut corpus = (*project.state().corpus).clone();
    corpus.has_unnamed_raters = true;
    let (state, control) =
        (crate::adjudication::Adjudication::new(corpus.into()), Control::default());
    let scores = GoldScores::of(&state, LayerId::TAG, &control).unwrap();
    assert_eq!((scores.rows().len(), scores.rows()[0].accuracy()), (1, Some(0.5)));
    let tags = crate::json::Summary::of(&state.corpus, &control).unwrap().tags.unwrap();
    assert!(tags.scores.kappa.is_none() && tags.pairs.is_empty());
    assert!(tags.scores.alpha.is_some() && tags.scores.fleiss_kappa.is_some());
    let estimates =
        Estimates::of_votes(&state, &state.cases.layers, CrowdModel::DawidSkene, &control).unwrap();
    assert!(estimates.suggestion(up()).is_some());
    let page = crate::report::page("p", &state, &[], &[], &control).unwrap();
    assert!(!page.contains("by annotator pair") && !page.contains("With the others"));
}
