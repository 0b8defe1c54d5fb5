//! Tables with a sentence to a row.

use super::columns::with_columns;
use super::*;

const EXPECTED: [&str; 2] = ["we/PRON/PRON gave/VERB/VERB up/PRT/ADP", "so/ADV/ADV true/ADJ/ADJ"];

#[test]
fn a_sentence_of_one_underscore_is_counted_as_any_other() {
    let import = open(&[("t.tsv", "text\tanna\tben\nwe go\tPRON VERB\tPRON X\n_\t_\t_\n")]);
    assert_eq!(show(&import.corpus)[0], "we/PRON/PRON go/VERB/X");
}

#[test]
fn a_sentence_to_a_row_reads_alike_in_all_its_guises() {
    let guises = [
        "id,anna,ben\n1,we/PRON gave/VERB up/PRT,we/PRON gave/VERB up/ADP\n2,so/ADV true/ADJ,so/ADV true/ADJ\n",
        "we_PRON gave_VERB up_PRT;we_PRON gave_VERB up_ADP\nso_ADV true_ADJ;so_ADV true_ADJ\n",
        "s1\twe/PRON gave/VERB up/PRT\twe/PRON gave/VERB up/ADP\ns2\tso/ADV true/ADJ\tso/ADV true/ADJ\n",
        "coder,text\na,we|PRON gave|VERB up|PRT\nb,we|PRON gave|VERB up|ADP\n\
         a,so|ADV true|ADJ\nb,so|ADV true|ADJ\n",
        "text,anna,ben,gold\nwe gave up,PRON VERB PRT,PRON VERB ADP,X X X\nso true,ADV ADJ,ADV ADJ,X X\n",
        "tokens\tanna\tben\n['we', 'gave', 'up']\t['PRON', 'VERB', 'PRT']\t[\"PRON\",\"VERB\",\"ADP\"]\n\
         ['so', 'true']\t['ADV' 'ADJ']\t['ADV', 'ADJ']\n",
        "sentence,annotator,tags\nwe gave up,a,PRON VERB PRT\nso true,a,ADV ADJ\n\
         we gave up,b,PRON VERB ADP\nso true,b,ADV ADJ\n",
    ];
    assert_all_show(&guises, &EXPECTED);
    let named = with_columns(&[("t.csv", guises[0])], "sentence,tag,tag").unwrap();
    assert_eq!(show(&named.corpus), EXPECTED);
    let short = format!("{}no way,DET,DET NOUN,X X\n", guises[4]);
    assert_says(&refusal(&[("t.csv", &short)]), "line 4: this row has 1 tags for 2 tokens");
}

/// A Label Studio export of one text. Each span is its start, its end and its label.
fn label_studio(text: &str, spans: &[(usize, usize, &str)]) -> String {
    let span = |&(start, end, label): &(usize, usize, &str)| {
        let covered: String = text.chars().take(end).skip(start).collect();
        serde_json::json!({"start": start, "end": end, "text": covered, "labels": [label]})
    };
    let cell =
        serde_json::Value::from_iter(spans.iter().map(span)).to_string().replace('"', "\"\"");
    format!("annotation_id,annotator,id,label,lead_time,body\n7,1,101,\"{cell}\",2.5,\"{text}\"\n")
}

#[test]
fn spans_that_are_one_to_a_word_are_tags() {
    let text = " 🔥 we won, so";
    let anna = label_studio(text, &[(6, 9, "V"), (1, 3, "S"), (3, 6, "P"), (11, 13, "R")]);
    let ben =
        label_studio(text, &[(1, 2, "S"), (3, 5, "P"), (6, 9, "N"), (9, 10, "."), (11, 13, "R")]);
    let in_utf16 = [(13, 14), (11, 12), (10, 11), (9, 10), (6, 7), (5, 6), (3, 4), (2, 3)]
        .iter()
        .fold(ben.clone(), |file, (old, new)| {
            file.replace(&format!("\":{old},"), &format!("\":{new},"))
        });
    for ben in [ben, in_utf16] {
        let corpus = open(&[("anna.csv", &anna), ("ben.csv", &ben)]).corpus;
        assert_eq!(corpus.annotators, ["anna", "ben"]);
        assert_eq!(show(&corpus), ["🔥/S/S we/P/P won/V/N ,/_/. so/R/R"]);
    }
}

#[test]
fn spans_must_fit_their_text_but_for_padding() {
    let file = label_studio("we won", &[(0, 2, "P"), (3, 6, "V")]);
    let padded = file.replace("\"we won", "\"  we won");
    assert_eq!(show(&open(&[("a.csv", &file), ("b.csv", &padded)]).corpus), ["we/P/P won/V/V"]);
    let edited = file.replace("\"we won", "\"so we won");
    assert_says(&refusal(&[("a.csv", &edited)]), "line 2: a span's offsets do not fit the text");
}

#[test]
fn other_spans_stay_spans() {
    let text = "we met in New York";
    let cases: [(&[_], _); 3] = [
        (&[(0, 2, "PER")], "[we]PER"),
        (&[(0, 6, "VP"), (7, 18, "PP")], "[in New York]PP[we met]VP"),
        (&[(10, 18, "LOC"), (14, 18, "LOC")], "[New York]LOC[York]LOC"),
    ];
    for (spans, expected) in cases {
        let file = label_studio(text, spans);
        let corpus = open(&[("a.csv", &file), ("b.csv", &file)]).corpus;
        assert_eq!(labelled_texts::votes(&corpus), [format!("label: a={expected} b={expected}")]);
    }
    let with_tags =
        r#"{"tokens": ["a"], "tags": {"x": ["X"], "y": ["Y"]}, "spans": [[0, 1, "Z"]]}"#;
    assert_eq!(show(&open(&[("t.jsonl", with_tags)]).corpus), ["a/X/Y"]);
}
