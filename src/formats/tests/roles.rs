//! Gold, models and results beside the annotators.

use super::*;
use crate::corpus::Role;

const ANN: (&str, &str) = ("ann.txt", "we/PRON can't/VERB\nthey/PRON run/VERB\nso/ADV\n");
const BO: (&str, &str) = ("bo.txt", "we/PRON can't/AUX\nthey/PRON run/NOUN\nso/ADV\n");

fn with_roles(files: &[(&str, &str)], roles: &[(&str, Role)]) -> Result<Import, ImportError> {
    let roles = roles.iter().map(|&(name, role)| (name.to_owned(), role)).collect();
    let options = ImportOptions { roles, ..ImportOptions::default() };
    import_with(&sources(files), options)
}

fn roles_in(import: &Import) -> String {
    import.sources.iter().map(|it| format!("{}={}", it.name, it.role.name())).join(" ")
}

#[test]
fn gold_changes_no_sentence_token_or_label_of_the_annotators() {
    let gold = "only/X gold/X\nwe/pron ca/AUX n't/PART they/PRON run/RARE\nso/ADV\n";
    let import = open(&[("gold.txt", gold), ANN, BO]);
    assert_eq!(Corpus { others: None, ..import.corpus.clone() }, open(&[ANN, BO]).corpus);
    assert!(import.corpus.is_sound());
    assert_eq!(
        show(&import.corpus.with_others_as_annotators(&import.corpus.layers)),
        [
            "we/PRON/PRON/PRON can't/VERB/AUX/_",
            "they/PRON/PRON/PRON run/VERB/NOUN/RARE",
            "so/ADV/ADV/ADV"
        ]
    );
    assert_eq!(
        warnings(&import),
        "not taken for annotators, and so left out of agreement: gold (gold)\n\
         not read: sentences of gold that no annotator has (1), tokens of gold that no annotator has (2)\n"
    );
}

#[test]
fn a_gold_span_keeps_an_edge_inside_the_annotators_word() {
    let line = |end: usize| format!(r#"{{"id":1,"text":"Oskian tea","label":[[0,{end},"LOC"]]}}"#);
    let (whole, part) = (line(6), line(3));
    let corpus = open(&[("ann.jsonl", &whole), ("bo.jsonl", &whole), ("gold.jsonl", &part)]).corpus;
    let everyone = corpus.with_others_as_annotators(&corpus.layers);
    let sentence = &everyone.sentences[0];
    let columns = sentence.span_columns(corpus.span_layers().next().unwrap());
    let words: Vec<_> = columns.map(|(_, it)| sentence.words(it.spans()[0].tokens)).collect();
    assert_eq!(words, ["Oskian", "Oskian", "Osk"]);
}

#[test]
fn another_source_stands_in_for_a_missing_annotator_unless_it_was_called_a_model() {
    let [gold, gpt, llama] = ["gold.txt", "gpt.txt", "llama.txt"].map(|name| (name, BO.1));
    assert_eq!(roles_in(&open(&[ANN, gpt, gold])), "ann=annotator gpt=model gold=annotator");
    assert_eq!(warnings(&open(&[ANN, gold])), "");
    assert_eq!(roles_in(&open(&[gold, gpt, llama])), "gold=gold gpt=annotator llama=annotator");
    let with_key = with_roles(&[ANN, BO], &[("bo", Role::Gold)]).unwrap().corpus;
    assert_eq!((with_key.annotators.len(), with_key.gold_standing_in.as_deref()), (2, Some("bo")));
    let refusal = with_roles(&[ANN, BO], &[("bo", Role::Model)]).unwrap_err();
    assert_says(&refusal.to_string(), "fewer than two are left with the roles given: bo (model)");
}

#[test]
fn a_given_role_overrides_the_name_and_must_name_a_source() {
    let files = [ANN, BO, ("gold.txt", BO.1)];
    let import = with_roles(&files, &[("gold", Role::Annotator), ("bo", Role::Model)]).unwrap();
    assert_eq!(roles_in(&import), "ann=annotator bo=model gold=annotator");
    assert_eq!(warnings(&import), "");
    let refusal = with_roles(&files, &[("key", Role::Gold)]).unwrap_err();
    assert_says(&refusal.to_string(), "“key”, but the labels come from ann, bo, gold");
}

fn with_map(files: &[(&str, &str)], map: &str) -> Corpus {
    let map = Some(TagMap::read(&Source::new("my.map", map)).unwrap());
    let options = ImportOptions { map, ..ImportOptions::default() };
    import_with(&sources(files), options).unwrap().corpus
}

#[test]
fn a_map_leaves_alone_a_column_that_has_the_target_tags() {
    let table = "token\tann\tbo\nlol\tE\tX\nis\tX\tVERB\n";
    assert_eq!(show(&with_map(&[("both.tsv", table)], "E X\nX VERB\n")), ["lol/X/X is/VERB/VERB"]);
}

#[test]
fn a_map_reaches_labels_on_texts_which_may_hold_spaces() {
    let line =
        |label: &str| format!(r#"{{"id":1,"text":"What a fine cup of tea","cats":["{label}"]}}"#);
    let files = [("ann.jsonl", &*line("very good")), ("bo.jsonl", &*line("good"))];
    let corpus = with_map(&files, "very good\tgood\n");
    let layer = corpus.layers.with_labels().next().unwrap();
    assert_eq!(corpus.labels(layer).names(), ["good"]);
}
