//! Files as each tool's own code writes them, and exports as its own code reads them.

use rust_xlsxwriter::{Format as CellFormat, Workbook};
use serde_json::{Value, json};

use super::labelled_texts::{texts, votes};
use super::*;
use crate::corpus::Role;

fn unread(import: &Import) -> Vec<String> {
    import.unread.iter().map(|it| format!("{} {}", it.what, it.count)).collect()
}

/// A Label Studio export of one task and one annotation.
fn task(data: &Value, kind: &str, values: &[Value]) -> String {
    let result = |value| json!({"from_name": "q", "to_name": "t", "type": kind, "value": value});
    let results: Vec<Value> = values.iter().map(result).collect();
    json!([{"id": 1, "data": data, "annotations": [{"completed_by": 1, "result": results}]}])
        .to_string()
}

/// Anna's file is compared with Ben's, and Ben's is then replaced by an export of hers.
#[track_caller]
fn assert_label_studio_reads(anna: &str, ben: &str, text: &str, expected: [&str; 2]) {
    let export = written(&read_alone("anna.json", anna), Format::LabelStudio);
    for (other, bens) in [(ben, expected[1]), (&export, expected[0])] {
        let corpus = open(&[("anna.json", anna), ("ben.json", other)]).corpus;
        assert_eq!(texts(&corpus), [text]);
        assert_eq!(votes(&corpus), [format!("q: anna={} ben={bens}", expected[0])]);
    }
}

#[test]
fn spans_in_a_dialogue_count_within_their_turns() {
    let data = json!({"topic": "trips", "talk": [{"author": "A", "text": "🔥 to Oslo"}, {"author": "B", "text": "Oslo it is"}]});
    let span = |turns: [&str; 2], start: u32, end: u32| json!({"start": turns[0], "end": turns[1], "startOffset": start, "endOffset": end, "text": "Oslo", "paragraphlabels": ["LOC"]});
    let anna = task(&data, "paragraphlabels", &[span(["0", "0"], 6, 10), span(["1", "1"], 0, 4)]);
    let text = "A: 🔥 to Oslo\nB: Oslo it is";
    let ben = task(&data, "paragraphlabels", &[span(["0", "1"], 5, 4), span(["7", "7"], 0, 4)]);
    assert_label_studio_reads(&anna, &ben, text, ["[Oslo]LOC[Oslo]LOC", "[Oslo B: Oslo]LOC"]);
    let import = open(&[("anna.json", &anna), ("ben.json", &ben)]);
    assert_eq!(unread(&import), ["spans that fit no place in their text 1"]);
}

#[test]
fn spans_on_a_page_count_in_its_text_without_tags() {
    let data = json!({"html": "<p>Oslo &amp; <b>Oslo</b><br>or Rome</p>"});
    let span = |start: u32, words: &str| json!({"start": "/p[1]", "end": "/p[1]", "startOffset": 0, "endOffset": 4, "globalOffsets": {"start": start, "end": start + 4}, "text": words, "hypertextlabels": ["LOC"]});
    let anna = task(&data, "hypertextlabels", &[span(7, "Oslo"), span(99, "Rome")]);
    let ben = task(&data, "hypertextlabels", &[span(15, "Rome")]);
    let expected = ["[Oslo]LOC[Rome]LOC", "[Rome]LOC"];
    assert_label_studio_reads(&anna, &ben, "Oslo & Oslo\nor Rome", expected);
}

#[test]
fn a_page_without_spans_has_the_same_text_as_where_it_has_some() {
    let file = |marked_task: u32| {
        let value = json!({"start": "", "startOffset": 0, "globalOffsets": {"start": 0, "end": 2}, "hypertextlabels": ["X"]});
        let task = |id: u32| {
            let result = json!({"from_name": "q", "type": "hypertextlabels", "value": value});
            let results = if id == marked_task { vec![result] } else { Vec::new() };
            json!({"id": id, "data": {"html": format!("to <b>{id}</b>")}, "annotations": [{"result": results}]})
        };
        json!([task(1), task(2)]).to_string()
    };
    let corpus = open(&[("anna.json", &file(1)), ("ben.json", &file(2))]).corpus;
    assert_eq!(texts(&corpus), ["to 1", "to 2"]);
    assert_eq!(votes(&corpus), ["q: anna=[to]X ben=", "q: anna= ben=[to]X"]);
}

#[test]
fn a_pairwise_choice_shows_both_answers_after_the_question() {
    let data =
        json!({"prompt": "Name a fruit that is red.", "answer1": "Cherry", "answer2": "Lemon"});
    let file = |side: &str| task(&data, "pairwise", &[json!({"selected": side})]);
    let text = "prompt: Name a fruit that is red.\nanswer1: Cherry\nanswer2: Lemon";
    assert_label_studio_reads(&file("left"), &file("right"), text, ["left", "right"]);
}

#[test]
fn ground_truth_is_a_gold_source_and_stays_the_vote_of_someone_who_has_others() {
    let sources_in = |tasks: &[&[(u32, bool)]]| {
        let annotation = |&(user, is_marked): &(u32, bool)| json!({"completed_by": user, "ground_truth": is_marked, "result": [{"type": "choices", "value": {"choices": ["good"]}}]});
        let task = |(id, users): (usize, &&[(u32, bool)])| json!({"id": id, "data": {"text": "fine"}, "annotations": users.iter().map(annotation).collect::<Value>()});
        let file = Source::new(
            "t.json",
            tasks.iter().enumerate().map(task).collect::<Value>().to_string(),
        );
        let purpose = base::purpose::Purpose::Adjudication;
        let member = files::member::Member::new(file, files::member::MemberKind::Work);
        let opened = read::open(&member, &ImportOptions::default(), purpose, &Control::default());
        let Ok(read::Opened::Part(part)) = opened else { panic!("it was not read") };
        let name = |text: &part::text_draft::TextDraft| {
            let name = part.annotators[text.annotator.index()].as_deref().unwrap();
            if part.roles.get(name) == Some(&Role::Gold) { "gold" } else { name }
        };
        part.texts.iter().map(name).join(" ")
    };
    assert_eq!(sources_in(&[&[(1, false), (2, false), (3, true)]]), "1 2 gold");
    assert_eq!(sources_in(&[&[(1, true), (2, false)], &[(1, false)]]), "gold 1 2 1");
    assert_eq!(sources_in(&[&[(1, true), (2, true)]]), "1 2");
}

#[test]
fn rejecting_prodigys_one_span_is_a_vote_against_it() {
    let task = |who: &str, start: u32, answer: &str| json!({"text": "Oslo or Rome", "_input_hash": 1, "_view_id": "ner", "_annotator_id": who, "answer": answer, "spans": [{"start": start, "end": start + 4, "label": "LOC"}], "relations": [{}]});
    let tasks = [
        task("a", 0, "accept"),
        task("a", 8, "reject"),
        task("b", 0, "reject"),
        task("b", 8, "reject"),
    ];
    let import = open(&[("t.jsonl", &json_lines(&tasks))]);
    assert_eq!(votes(&import.corpus), ["entities: a=[Oslo]LOC b="]);
    assert_eq!(unread(&import), ["relations 4"]);
}

#[test]
fn doccanos_fast_text_has_quoted_lines_comments_and_a_file_of_nobody() {
    let anna = "\"__label__bad slow, and\n\"\"loud\"\" \"\n__label__good \"fine\" by me \n";
    let ben = anna.replace("by me ", "by me __comment__checked");
    let import =
        open(&[("anna.txt", anna), ("ben.txt", &ben), ("unknown.txt", "It rained today\n")]);
    assert_eq!(texts(&import.corpus), ["slow, and\n\"loud\"", "\"fine\" by me"]);
    assert_eq!(votes(&import.corpus), ["label: anna=bad ben=bad", "label: anna=good ben=good"]);
    assert_eq!(import.corpus.sentences[1].annotations[1].labels.comments()[0].text, "checked");
    assert_eq!(import.corpus.annotators, ["anna", "ben"]);
}

#[test]
fn conllu_plus_may_lack_ids_and_then_a_hashtag_is_a_word() {
    let file = "# global.columns = FORM UPOS\n# sent_id = 1\n#owls\tX\nhunt\tVERB\n\nhide\tVERB\n";
    assert_eq!(show(&read_alone("a.conllup", file)), ["#owls/X hunt/VERB", "hide/VERB"]);
    let damaged = file.replace("hide\t", "hide");
    let message = refusal(&[("a.conllup", file), ("b.conllup", &damaged)]);
    assert_says(&message, "line 6: 2 columns are expected, and this line has 1");
}

#[test]
fn what_conll_2009_has_beyond_conllu_is_counted() {
    let file = "1\tgo\tgo\tgo\tVB\tVB\t_\t_\t0\t0\tROOT\tROOT\tY\tgo.01\t_\n";
    let expected = ["predicted columns of CoNLL-2009 8", "predicates and semantic roles 4"];
    assert_eq!(unread(&open(&[("a.conll", file), ("b.conll", file)])), expected);
}

#[test]
fn conllu_plus_gets_parsemes_cells_back_and_our_own_columns_have_a_namespace() {
    let file = "# global.columns = ID FORM PARSEME:MWE sense\n1\tkommt\t4:VID\ta\n2-3\tzum\t*\t_\n2\tzu\t4\tb\n3\tdem\t*\tc\n";
    let corpus = open(&[("a.cupt", file), ("b.cupt", file)]).corpus;
    let export = written(&corpus, Format::ConlluPlus);
    let ends: Vec<String> =
        export.lines().map(|line| line.split(['\t', ' ']).skip(10).join(" ")).collect();
    assert!(ends[0].ends_with("MISC PARSEME:MWE ADJUDICA:SENSE"), "{export}");
    assert_eq!(ends[1..5], ["1:VID a", "* _", "1 b", "* c"]);
    assert_eq!(open(&[("a.conllup", &export), ("b.cupt", file)]).corpus.layers, corpus.layers);
}

#[test]
fn perseus_heads_name_ids_and_artificial_words_are_tokens() {
    let file = r#"<?xml version="1.0"?>
<treebank><body><sentence id="7" document_id="fables">
  <word id="1" form="ars" lemma="ars1" postag="n-s" relation="SBJ" head="4" gloss="art"/>
  <word id="3" form="longa" postag="---" relation="nil" head=""/>
  <word id="4" form="[0]" artificial="elliptic" insertion_id="0003e" relation="PRED" head="0"/>
</sentence></body></treebank>"#;
    let import = open(&[("a.xml", file), ("b.xml", file)]);
    assert_eq!(show(&import.corpus), ["ars/n-s>3:SBJ/n-s>3:SBJ longa/_/_ [0]/_>0:PRED/_>0:PRED"]);
    assert_eq!(import.corpus.labels(LayerId::LEMMA).names(), ["ars1"]);
    assert_eq!(unread(&import), ["attribute gloss 2"]);
    let elided = read_alone("a.xml", file.replace("head=\"4\"", "head=\"2\""));
    assert_eq!(show(&elided), ["ars/n-s>2:SBJ […]/_ longa/_ [0]/_>0:PRED"]);
    let attached = read_alone("a.xml", file.replace("head=\"\"", "head=\"1\""));
    assert_says(&show(&attached)[0], "longa/_>1:nil");
    let damaged = file.replace("id=\"3\"", "id=\"1\"");
    assert_says(&refusal(&[("a.xml", file), ("b.xml", &damaged)]), "line 4: the id “1” is taken");
}

#[test]
fn a_merged_cell_belongs_to_each_of_its_rows_unless_it_is_a_heading() {
    let mut workbook = Workbook::new();
    let (sheet, plain) = (workbook.add_worksheet(), CellFormat::new());
    sheet.merge_range(0, 0, 1, 0, "word", &plain).unwrap();
    sheet.merge_range(0, 1, 0, 2, "anna", &plain).unwrap();
    sheet.merge_range(0, 3, 0, 4, "ben", &plain).unwrap();
    sheet.write_row(1, 1, ["tag", "comment", "tag", "comment"]).unwrap();
    sheet.write_column(2, 0, ["very", "late", "owls"]).unwrap();
    sheet.merge_range(2, 1, 3, 1, "ADV", &plain).unwrap();
    sheet.write(4, 1, "NOUN").unwrap();
    sheet.write_column(2, 3, ["ADV", "ADJ", "NOUN"]).unwrap();
    let import = try_import(&[Source::new("t.xlsx", workbook.save_to_buffer().unwrap())]).unwrap();
    assert_eq!(show(&import.corpus), ["very/ADV/ADV late/ADV/ADJ owls/NOUN/NOUN"]);
}

#[test]
fn every_line_for_doccano_has_the_same_keys_and_its_text_under_text() {
    let file = json_lines(&[
        json!({"id": 1, "data": "off to Oslo", "entities": [[7, 11, "LOC"]], "cats": ["glad"], "year": 2020}),
        json!({"id": 2, "data": "Rome again", "entities": [[0, 4, "UNDECIDED"]], "cats": [], "year": null, "by": "me"}),
    ]);
    let corpus = read_alone("a.jsonl", &file);
    let export = written(&corpus, Format::Doccano);
    for line in export.lines() {
        let record: serde_json::Map<String, Value> = serde_json::from_str(line).unwrap();
        let keys: Vec<&str> = record.keys().map(String::as_str).collect();
        assert_eq!(keys, ["adjudica", "by", "cats", "entities", "id", "text", "year"]);
        assert!(!record.values().any(Value::is_null));
    }
    assert_eq!(votes(&read_alone("a.jsonl", &export)), votes(&corpus));
}

#[test]
fn brat_gets_the_exact_words_and_spacy_its_own_key() {
    let spans = json!([[0, 9, "PER/author"], [13, 21, "LOC"]]);
    let record = json!({"id": 1, "text": "Ada\tFinch of New\u{2028}York", "label": spans});
    let corpus = read_alone("a.jsonl", json_lines(&[record]));
    let expected = "T1\tPER_author 0 9\tAda\tFinch\nT2\tLOC 13 16;17 21\tNew York\n";
    assert_eq!(brat_files(&corpus).unwrap()[0].1, expected.as_bytes());

    let export = written(&corpus, Format::Conllu);
    assert_says(&export, "\tentities=I-PER/author|NE=I-PER_AUTHOR\n");
    assert_says(&notes_on_export(&corpus, Format::Conllu)[0], "“PER/author” as PER_AUTHOR");
    let to_review = ImportOptions { review: true, ..ImportOptions::default() };
    let again = import_with(&sources(&[("a.conllu", &export)]), to_review);
    let again = again.unwrap().corpus;
    assert!(!again.sentences[0].source.as_deref().unwrap().contains("NE="));
    assert_eq!(written(&again, Format::Conllu), export);
}
