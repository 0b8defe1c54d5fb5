//! Tables whose rows are whole texts.

use super::columns::with_columns;
use super::labelled_texts::{texts, votes};
use super::*;
use crate::corpus::LayerKind;

const TEXTS: [&str; 3] = ["it rained all day", "what a fine morning", "more snow is due"];
const ANNA: [&str; 3] = ["bad", "good", "bad"];
const BEN: [&str; 3] = ["bad", "bad", "good"];

/// In `row`, ID, TEXT, WHO and SAID are filled in for each answer, and SERIAL counts the rows.
fn long(header: &str, row: &str) -> String {
    let mut table = header.to_owned();
    for (serial, (nth, (who, said))) in
        (0..3).flat_map(|nth| [(nth, ("anna", ANNA)), (nth, ("ben", BEN))]).enumerate()
    {
        let row = row
            .replace("SERIAL", &format!("{}", 9_000 + serial))
            .replace("SAID", said[nth])
            .replace("ID", &format!("{}", 71 + nth));
        table += &format!("\n{}", row.replace("TEXT", TEXTS[nth]).replace("WHO", who));
    }
    table.trim_start().to_owned()
}

fn wide(header: &str, row: &str) -> String {
    let row = |nth: usize| {
        row.replace("ID", &format!("{}", 71 + nth))
            .replace("TEXT", TEXTS[nth])
            .replace("ANNA", ANNA[nth])
            .replace("BEN", BEN[nth])
    };
    format!("{header}\n{}\n{}\n{}\n", row(0), row(1), row(2)).trim_start().to_owned()
}

fn expected(layer: &str, [anna, ben]: [&str; 2]) -> Vec<String> {
    (0..3).map(|nth| format!("{layer}: {anna}={} {ben}={}", ANNA[nth], BEN[nth])).collect()
}

#[track_caller]
fn assert_all_read(cases: &[(String, Vec<String>)]) {
    let read = |table: &str| try_import(&sources(&[("t.txt", table)])).map(|it| votes(&it.corpus));
    let misread: Vec<_> = cases
        .iter()
        .filter(|(table, expected)| read(table).as_ref() != Ok(expected))
        .map(|(table, _)| format!("{table}\n{:?}\n", read(table)))
        .collect();
    assert!(misread.is_empty(), "{}", misread.join("\n"));
}

#[test]
fn long_tables_read_alike_under_every_platforms_headings() {
    let guises = [
        ("id,text,annotator,label", "ID,TEXT,WHO,SAID", "label"),
        ("", "ID,TEXT,WHO,SAID", "label"),
        ("id;tweet;rater;mood;gold", "SERIAL;TEXT;WHO;SAID;good", "mood"),
        ("name\treview\tverdict\tlang", "WHO\tTEXT\tSAID\ten", "verdict"),
        ("id,text,annotator,label", "ID,,WHO,SAID", "label"),
        ("task,worker,label", "tID,WHO,SAID", "label"),
        ("tweet_id,worker_id,sentiment", "1234567890ID,WHO,SAID", "sentiment"),
        (
            "_unit_id,_created_at,_id,_tainted,_trust,_worker_id,_country,how_is_it,how_is_it_gold,source_name,content",
            "ID,1/2/2015 10:00:00,SERIAL,false,0.9,WHO,NOR,SAID,,feedID,TEXT",
            "how_is_it",
        ),
        (
            "HITId,HITTypeId,Title,Reward,AssignmentId,WorkerId,AssignmentStatus,WorkTimeInSeconds,Input.tweet,Answer.mood.label,Answer.comments,Approve,Reject",
            "3XID,3T,Judge the mood of a tweet,$0.05,3ASERIAL,WHO,Approved,12,TEXT,SAID,,,",
            "mood",
        ),
        (
            "HITId,WorkerId,Input.text,Answer.taskAnswers",
            "3XID,WHO,TEXT,\"[{\"\"mood\"\":{\"\"label\"\":\"\"SAID\"\"}}]\"",
            "taskAnswers",
        ),
        (
            "INPUT:message\tOUTPUT:result\tGOLDEN:result\tHINT:text\tASSIGNMENT:assignment_id\tASSIGNMENT:worker_id\tASSIGNMENT:status",
            "TEXT\tSAID\tgood\t\t00SERIAL\tWHO\tAPPROVED",
            "result",
        ),
    ];
    let case = |(header, row, layer)| (long(header, row), expected(layer, ["anna", "ben"]));
    assert_all_read(&guises.map(case));
}

#[test]
fn wide_tables_name_their_annotators_and_layer_and_leave_out_the_result() {
    let (named, numbered) = (["anna", "ben"], ["annotator 1", "annotator 2"]);
    let guises = [
        ("text,anna,ben", "TEXT,ANNA,BEN", "label", named),
        ("Beitrag,anna,ben", "TEXT,ANNA,BEN", "label", named),
        ("id,comment,anna,ben", "ID,TEXT,ANNA,BEN", "label", named),
        ("sentence,anna,ben,majority", "TEXT,ANNA,BEN,bad", "label", named),
        (
            "id,user,tweet,anna_stance,ben_stance,gold_stance,notes",
            "ID,uID,TEXT,ANNA,BEN,bad,",
            "stance",
            named,
        ),
        ("id,tweet,label_1,label_2,split", "ID,TEXT,ANNA,BEN,dev", "label", numbered),
        ("", "TEXT,ANNA,BEN", "label", numbered),
        ("", "ID,TEXT,ANNA,BEN", "label", numbered),
        ("", "ANNA,BEN,TEXT", "label", numbered),
        ("", "今天的天气非常不好ID,ANNA,BEN", "label", numbered),
        ("text,worker1,label1,worker2,label2", "TEXT,anna,ANNA,ben,BEN", "label", named),
        (
            "premise,hypothesis,rater1,rater2",
            "TEXT,so we stayed in ID,ANNA,BEN",
            "label",
            ["rater1", "rater2"],
        ),
    ];
    assert_all_read(
        &guises.map(|(header, row, layer, names)| (wide(header, row), expected(layer, names))),
    );
}

#[test]
fn several_columns_of_labels_are_several_layers() {
    let both = |names| -> Vec<String> {
        expected("funny", names)
            .into_iter()
            .zip(expected("rude", names))
            .flat_map(<[String; 2]>::from)
            .collect()
    };
    let names = ["anna", "ben"];
    assert_all_read(&[
        (long("id,text,annotator,funny,rude", "ID,TEXT,WHO,SAID,SAID"), both(names)),
        (
            wide("text,funny_a1,funny_a2,rude_a1,rude_a2", "TEXT,ANNA,BEN,ANNA,BEN")
                .replace("_a", "_rater"),
            both(["rater 1", "rater 2"]),
        ),
    ]);
    let (anna, ben) =
        (wide("text,funny,rude", "TEXT,ANNA,ANNA"), wide("text,funny,rude", "TEXT,BEN,BEN"));
    let import = open(&[("anna.csv", &anna), ("ben.csv", &ben)]);
    assert_eq!(votes(&import.corpus), both(names));
    assert_says(&warnings(&import), "one annotator's labels (“funny”, “rude”)");
}

#[test]
fn several_labels_in_a_cell_are_told_from_one_with_a_comma() {
    let table = |cells: [&str; 4]| {
        format!(
            "text,anna,ben\n{},\"{}\",\"{}\"\n{},\"{}\",\"{}\"\n",
            TEXTS[0], cells[0], cells[1], TEXTS[1], cells[2], cells[3]
        )
    };
    let several =
        vec!["label: anna=fear|joy ben=fear|joy".to_owned(), "label: anna=joy ben=fear".to_owned()];
    let mut cases: Vec<_> = ["|", "; ", ", ", "\n", "#"]
        .iter()
        .map(|mark| {
            (
                table([&format!("joy{mark}fear"), &format!("fear{mark}joy"), "joy", "fear"]),
                several.clone(),
            )
        })
        .collect();
    cases.push((
        table(["['joy', 'fear']", "['joy', 'fear']", "['joy']", "['fear']"]),
        several.clone(),
    ));
    cases.push((
        table(["Yes, surely", "Yes, maybe", "No", "No"]),
        vec![
            "label: anna=Yes, surely ben=Yes, maybe".to_owned(),
            "label: anna=No ben=No".to_owned(),
        ],
    ));
    assert_all_read(&cases);
}

#[test]
fn radio_buttons_are_one_layer_and_rejected_work_is_no_vote() {
    let table = "HITId,WorkerId,AssignmentStatus,Input.text,Answer.mood.bad,Answer.mood.good\n\
        h1,anna,Approved,it rained all day,true,false\nh1,ben,Submitted,it rained all day,false,true\n\
        h1,spam,Rejected,it rained all day,false,true\n";
    let import = open(&[("t.csv", table)]);
    assert_eq!(votes(&import.corpus), ["mood: anna=bad ben=good"]);
    assert_says(&warnings(&import), "line 4: a rejected, skipped or untrusted answer is no vote");
}

#[test]
fn a_text_is_kept_as_written_and_may_be_missing_in_some_rows() {
    let table = "text,id,annotator,label\n\"\nfirst line\n\nand a \"\"third\"\" one \",1,anna,bad\n,1,ben,good\n\
        # one of a kind,2,anna,bad\n# one of a kind,2,ben,NA\n,3,anna,bad\n,3,ben,bad\n";
    let import = open(&[("t.csv", table)]);
    assert_eq!(
        texts(&import.corpus),
        ["\nfirst line\n\nand a \"third\" one ", "# one of a kind", ""]
    );
    assert_eq!(
        votes(&import.corpus),
        ["label: anna=bad ben=good", "label: anna=bad", "label: anna=bad ben=bad"]
    );
}

#[test]
fn a_row_with_offsets_is_a_span_and_no_label_of_its_text() {
    let table = "id,text,annotator,start,end,label\n1,we met in New York,anna,10,18,LOC\n1,we met in New York,anna,0,2,PER\n1,we met in New York,ben,,,\n";
    assert_eq!(
        votes(&open(&[("t.csv", table)]).corpus),
        ["entities: anna=[New York]LOC[we]PER ben="]
    );
}

#[test]
fn neither_short_texts_nor_numbers_in_them_make_tokens() {
    let short = "id,text,anna,ben\n1,so bad,x,x\n2,wow,x,y\n3,love it,y,y\n";
    let numbered =
        "id,text,anna,ben\n11,rain on day 11,x,x\n12,sun on day 12,x,y\n13,snow on day 13,y,y\n";
    let expected =
        ["label: anna=x ben=x", "label: anna=x ben=y", "label: anna=y ben=y"].map(String::from);
    assert_all_read(&[short, numbered].map(|table| (table.to_owned(), expected.to_vec())));
}

#[test]
fn naming_the_columns_rescues_any_table() {
    let table = "id,b,c,d\nk1,rain,x/y,x\nk2,snow,y,y\n";
    let read = |roles: &str| {
        with_columns(&[("t.csv", table)], roles)
            .map(|it| votes(&it.corpus))
            .map_err(|error| error.to_string())
    };
    assert_eq!(read("id,text,label,label").unwrap(), ["label: c=x/y d=x", "label: c=y d=y"]);
    assert_eq!(read("id,ignore,tag,tag").unwrap(), ["label: c=x/y d=x", "label: c=y d=y"]);
    assert_says(&read("id,text,head,label").unwrap_err(), "a table of whole texts has no head");
    let as_tokens =
        with_columns(&[("t.csv", &wide("", "TEXT,ANNA,BEN"))], "token,tag,tag").unwrap();
    assert_says(&show(&as_tokens.corpus)[0], "what a fine morning/good/bad");
}

#[test]
fn one_annotators_table_can_be_learnt_from() {
    for header in ["id,text,label", "id,text,gold"] {
        let corpus = read_alone("gold.csv", wide(header, "ID,TEXT,ANNA"));
        let layer = corpus.layers.with_labels().next().unwrap();
        assert_eq!((corpus.layers[layer].kind, corpus.sentences.len()), (LayerKind::Label, 3));
    }
}
