//! The JSON of Label Studio, doccano, Prodigy and LeWiDi.

use serde_json::{Value, json};

use super::labelled_texts::{texts, votes};
use super::*;

/// “Oslo” is at 9 in code points, and at 11 in UTF-16.
const TWEET: &str = "🔥🔥 off to Oslo now";

fn result(name: &str, kind: &str, value: Value) -> Value {
    json!({"from_name": name, "to_name": "t", "type": kind, "value": value})
}

fn oslo(start: usize, label: &str) -> Value {
    json!({"start": start, "end": start + 4, "text": "Oslo", "labels": [label]})
}

#[test]
fn label_studio_gives_spans_in_either_unit_and_every_kind_of_choice() {
    let work = |user: u32, start: usize, stars: u32, topics: Value| {
        json!({"completed_by": user, "result": [
            result("ner", "labels", oslo(start, "LOC")),
            result("stars", "rating", json!({"rating": stars})),
            result("topic", "taxonomy", json!({"taxonomy": topics})),
            result("why", "textarea", json!({"text": ["no idea"]})),
        ]})
    };
    let tasks = json!([
        {"id": 7, "data": {"author": "someone with a very long name indeed", "body": TWEET},
         "annotations": [work(1, 10, 4, json!([["life", "travel"]])), work(2, 12, 5, json!([["life"], ["news"]])),
                         {"completed_by": 3, "was_cancelled": true, "result": []}],
         "predictions": [{"result": [result("ner", "labels", oslo(10, "PER"))]}]},
        {"id": 8, "data": {"body": "nobody did this one"}, "annotations": [], "drafts": [work(1, 0, 1, json!([]))]},
    ]);
    let import = open(&[("t.json", &tasks.to_string())]);
    assert_eq!(texts(&import.corpus), [TWEET]);
    let expected =
        ["ner: 1=[Oslo]LOC 2=[Oslo]LOC", "stars: 1=4 2=5", "topic: 1=life > travel 2=life|news"];
    assert_eq!(votes(&import.corpus), expected);
    for said in [
        "cancelled annotation is no vote",
        "predictions and drafts are no votes",
        "answers in free text (2)",
    ] {
        assert_says(&warnings(&import), said);
    }
}

#[test]
fn two_copies_of_label_studio_both_have_a_user_1_and_marking_nothing_is_a_vote() {
    let file = |second: Value| {
        let task = |id: u32, text: &str, results: Value| json!({"id": id, "data": {"text": text}, "annotations": [{"completed_by": 1, "result": results}]});
        json!([
            task(1, "Oslo is cold", json!([result("ner", "labels", oslo(0, "LOC"))])),
            task(2, "Oslo won again", second)
        ])
        .to_string()
    };
    let (anna, ben) = (file(json!([result("ner", "labels", oslo(0, "ORG"))])), file(json!([])));
    let corpus = open(&[("anna.json", &anna), ("ben.json", &ben)]).corpus;
    assert_eq!(votes(&corpus), ["ner: anna=[Oslo]LOC ben=[Oslo]LOC", "ner: anna=[Oslo]ORG ben="]);
    let edited = anna.replace("Oslo is cold", "So Oslo is cold");
    assert_says(
        &refusal(&[("anna.json", &edited), ("ben.json", &ben)]),
        "anna.json, line 1: a span's offsets do not fit",
    );
}

#[test]
fn label_studios_flat_exports_read_as_its_full_one() {
    let record = |user: u32, answers: &str| {
        format!(
            r#"{{"text": "{TWEET}", "feed": "a", "id": 7, {answers}, "annotator": {user}, "annotation_id": 1{user}, "lead_time": 2.5}}"#
        )
    };
    let spans = json!([oslo(10, "LOC")]);
    let json_min = format!(
        "[{},\n{}]",
        record(1, &format!(r#""mood": "calm, mostly", "ner": {spans}, "q": [{{"rating": 4}}]"#)),
        record(2, r#""mood": {"choices": ["glad", "calm, mostly"]}, "q": [{"rating": 2}]"#),
    );
    let cell = spans.to_string().replace('"', "\"\"");
    let csv = format!(
        "annotation_id,annotator,feed,id,lead_time,mood,ner,q,text\n\
         11,1,a,7,2.5,\"calm, mostly\",\"{cell}\",\"[{{\"\"rating\"\":4}}]\",{TWEET}\n\
         12,2,a,7,3.5,\"{{\"\"choices\"\":[\"\"glad\"\",\"\"calm, mostly\"\"]}}\",,\"[{{\"\"rating\"\":2}}]\",{TWEET}\n"
    );
    for file in [("t.json", &*json_min), ("t.csv", &csv)] {
        let expected =
            ["mood: 1=calm, mostly 2=calm, mostly|glad", "ner: 1=[Oslo]LOC 2=", "q: 1=4 2=2"];
        assert_eq!(votes(&open(&[file]).corpus), expected, "{}", file.0);
    }
}

#[test]
fn doccano_counts_utf16_unless_the_words_show_otherwise() {
    let file = |key: &str, spans: Value| {
        json_lines(&[json!({"id": 1, "text": TWEET, key: spans, "Comments": []})])
    };
    let anna = file("label", json!([[12, 16, "LOC"], [0, 2, "MOOD"]]));
    let with_relations =
        file("entities", json!([{"id": 3, "label": "LOC", "start_offset": 12, "end_offset": 16}]));
    let import = open(&[
        ("anna.jsonl", &anna),
        ("ben.jsonl", &with_relations),
        ("admin.jsonl", &file("label", json!([]))),
    ]);
    assert_eq!(votes(&import.corpus), ["entities: anna=[Oslo]LOC[🔥]MOOD ben=[Oslo]LOC"]);
    assert_says(&warnings(&import), "admin.jsonl: it has no labels");

    let from_python =
        open(&[("anna.jsonl", &anna), ("ben.jsonl", &file("label", json!([[10, 14, "LOC"]])))]);
    assert_eq!(votes(&from_python.corpus), votes(&import.corpus));
    assert_says(
        &warnings(&from_python),
        "ben.jsonl: its offsets were taken to count an emoji as one",
    );
}

#[test]
fn doccanos_categories_are_no_vote_where_there_are_none() {
    let file = |labels: [Value; 2]| {
        let [first, second] = labels;
        json_lines(&[
            json!({"id": 1, "data": "it rained all day", "label": first}),
            json!({"id": 2, "data": "what a fine morning", "label": second}),
        ])
    };
    let (anna, ben) =
        (file([json!(["bad", "wet"]), json!(["good"])]), file([json!(["bad"]), json!([])]));
    let import = open(&[("anna.jsonl", &anna), ("ben.jsonl", &ben)]);
    assert_eq!(votes(&import.corpus), ["label: anna=bad|wet ben=bad", "label: anna=good"]);
    assert_says(&warnings(&import), "ben.jsonl, line 2: no label was chosen");
    let anna = "__label__bad __label__wet it rained all day\n__label__good what a fine morning\n";
    let ben = "__label__bad it rained all day\n what a fine morning\n";
    assert_eq!(votes(&open(&[("anna.txt", anna), ("ben.txt", ben)]).corpus), votes(&import.corpus));
}

#[test]
fn a_span_on_a_space_is_a_disagreement() {
    let file =
        |spans: Value| json_lines(&[json!({"id": 1, "text": "off to Oslo", "label": spans})]);
    let (anna, ben) = (file(json!([[6, 7, "LOC"]])), file(json!([[4, 11, "LOC"]])));
    let import = open(&[("anna.jsonl", &anna), ("ben.jsonl", &ben)]);
    assert_eq!(votes(&import.corpus), ["entities: anna=[␣]LOC ben=[to␣Oslo]LOC"]);
    assert_says(&warnings(&import), "a span covers nothing but spaces");
}

#[test]
fn the_older_doccano_has_all_users_in_one_file() {
    let span = |user: u32, label: u32| json!({"label": label, "start_offset": 12, "end_offset": 16, "user": user});
    let spans = json_lines(&[
        json!({"id": 1, "text": TWEET, "annotations": [span(1, 21), span(2, 22)], "meta": {}}),
    ]);
    let import = open(&[("t.jsonl", &spans)]);
    assert_eq!(votes(&import.corpus), ["entities: 1=[Oslo]21 2=[Oslo]22"]);
    assert_says(&warnings(&import), "known only by its number");
    let chosen = json!([{"id": 9, "label": 4, "user": 1, "prob": 0.0}, {"id": 10, "label": 5, "user": 2, "prob": 0.0}]);
    let categories = json_lines(&[json!({"id": 1, "text": TWEET, "annotations": chosen})]);
    assert_eq!(votes(&open(&[("t.jsonl", &categories)]).corpus), ["label: 1=4 2=5"]);
}

#[test]
fn prodigy_counts_only_accepted_answers_and_no_session_times() {
    let task = |hash: u32, session: &str, answer: &str, chosen: u32| {
        json!({"text": format!("{TWEET} {hash}"), "_input_hash": hash, "_session_id": session, "answer": answer, "_view_id": "blocks",
            "tokens": [{"text": "off", "start": 3, "end": 6}, {"text": "Oslo", "start": 10, "end": 14}],
            "spans": [{"token_start": 1, "token_end": 1, "label": "LOC"}, {"start": 3, "end": 6, "pattern": 1}],
            "options": [{"id": 0, "text": "good"}, {"id": 1, "text": "bad"}], "accept": [chosen]})
    };
    let anna = json_lines(&[
        task(1, "2024-05-02_14-07-49", "accept", 0),
        task(2, "2024-05-04_17-34-15", "accept", 1),
    ]);
    let ben = json_lines(&[
        task(1, "2024-04-23_14-00-48", "accept", 1),
        task(2, "2024-04-23_14-00-48", "reject", 1),
        task(3, "2024-04-23_14-00-48", "ignore", 1),
    ]);
    let import = open(&[("anna.jsonl", &anna), ("ben.jsonl", &ben)]);
    let expected = [
        "choice: anna=good ben=bad",
        "entities: anna=[Oslo]LOC ben=[Oslo]LOC",
        "choice: anna=bad",
        "entities: anna=[Oslo]LOC",
    ];
    assert_eq!(votes(&import.corpus), expected);
    for said in
        ["line 2: a rejected task is no vote", "line 3: an ignored task", "a span has no label"]
    {
        assert_says(&warnings(&import), said);
    }
}

#[test]
fn where_prodigy_asks_yes_or_no_a_rejection_is_the_no() {
    let task = |who: &str, answer: &str| json!({"text": TWEET, "label": "TRAVEL", "_input_hash": 1, "_annotator_id": who, "answer": answer});
    let import = open(&[(
        "t.jsonl",
        &json_lines(&[task("a", "accept"), task("b", "reject"), task("c", "ignore")]),
    )]);
    assert_eq!(votes(&import.corpus), ["TRAVEL: a=accept b=reject"]);
    assert_says(&warnings(&import), "“reject” was read as a vote against it");
}

#[test]
fn both_editions_of_lewidi_open() {
    let older = r#"{"9": {"text": "{\"bot\": \"hello\", \"user\": \"go away\"}", "annotation task": "abuse", "annotators": "A1,A2", "annotations": "-1,0", "hard_label": "1"}}"#;
    let newer = r#"{"9": {"text": {"bot": "hello", "user": "go away"}, "annotation task": "abuse", "annotators": "A1,A2", "annotations": {"A1": "-1", "A2": 0}}}"#;
    for file in [older, newer] {
        let corpus = open(&[("t.json", file)]).corpus;
        assert_eq!(
            (votes(&corpus), texts(&corpus)),
            (vec!["abuse: A1=-1 A2=0".to_owned()], vec!["bot: hello\nuser: go away"])
        );
    }
    assert_eq!(
        votes(&open(&[("t.json", &newer.replace("\"-1\"", "\"x,y\""))]).corpus),
        ["abuse: A1=x|y A2=0"]
    );
    assert_says(
        &refusal(&[("t.json", &older.replace("-1,0", "1"))]),
        "item “9” has 1 labels for 2 annotators",
    );
}

#[test]
fn other_json_with_labelled_texts_opens_too() {
    let guises = [
        json_lines(&[json!({"tweet": TWEET, "annotator": "a", "label": "good"}), json!({"tweet": TWEET, "annotator": "b", "label": "bad"})]),
        json_lines(&[json!({"text": TWEET, "annotations": {"a": "good", "b": "bad"}})]),
        json!({"examples": [{"text": TWEET, "annotations": [{"worker": "a", "label": "good", "seconds": 3}, {"worker": "b", "label": "bad"}]}]}).to_string(),
        json_lines(&[json!({"text": TWEET, "label_a": "good", "label_b": "bad"}), json!({"text": "one more for luck", "label_a": "bad", "label_b": "bad"})]),
    ];
    for file in guises {
        assert_eq!(votes(&open(&[("t.json", &file)]).corpus)[0], "label: a=good b=bad", "{file}");
    }
}
