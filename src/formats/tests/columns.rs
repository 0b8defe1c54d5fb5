//! Which column is which, in tables with a token to a row.

use super::*;

const WORDS: [&str; 12] =
    ["we", "gave", "up", "the", "old", "plan", "and", "went", "home", "by", "bus", "today"];
const ANNA: [&str; 12] = ["p", "v", "r", "d", "a", "n", "c", "v", "n", "r", "n", "n"];
const BEN: [&str; 12] = ["p", "v", "v", "d", "a", "n", "c", "v", "r", "r", "n", "n"];

type Cell = fn(usize) -> String;

/// Columns that are neither tokens nor tags, by the row they are in.
const OTHER_DATA: [Cell; 16] = [
    |row| format!("{}", row + 1),
    |row| format!("{row}"),
    |row| format!("{}", 4_711 + row * 37 % 101),
    |row| format!("t{row}"),
    |row| format!("token_{row:03}"),
    |row| format!("9f3c2a1e-77b0-4c1d-8e2f-{:012x}", row * 7_919),
    |_| "-X-".to_owned(),
    |_| "batch".to_owned(),
    |_| "0".to_owned(),
    |row| format!("2025-01-{:02}T10:00:00Z", 1 + row / 5),
    |row| format!("3/{}/2025 9:05 AM", 1 + row % 2),
    |row| format!("10:{:02}:07", row / 2),
    |row| format!("{}", 1_735_725_600 + row / 3),
    |row| format!("{}.{}5", row % 3, row % 7),
    |row| WORDS[row / 6 * 6..][..6].join(" "),
    |row| format!("https://example.org/{}", WORDS[row]),
];

pub fn with_columns(files: &[(&str, &str)], roles: &str) -> Result<Import, ImportError> {
    let columns = Some(roles.split(',').map(|role| role.parse().unwrap()).collect());
    let every_file = FileOptions { columns, ..Default::default() };
    import_with(&sources(files), ImportOptions { every_file, ..Default::default() })
}

/// The first `rows` of `columns`, with `extra` put in at `place`.
fn table(
    columns: &[[&str; 12]],
    rows: usize,
    extra: Cell,
    place: usize,
    header: &[&str],
) -> String {
    let line = |mut cells: Vec<String>, extra: String| {
        cells.insert(place, extra);
        cells.join("\t") + "\n"
    };
    let mut text = String::new();
    if !header.is_empty() {
        text += &line(header.iter().map(|&name| name.to_owned()).collect(), "extra".to_owned());
    }
    for row in 0..rows {
        text += &line(columns.iter().map(|column| column[row].to_owned()).collect(), extra(row));
    }
    text
}

#[test]
fn other_data_is_no_token_tag_or_layer_wherever_it_stands() {
    let mut misread = Vec::new();
    for (extra, rows) in OTHER_DATA.into_iter().flat_map(|extra| [(extra, 7), (extra, 12)]) {
        let token = |row: usize| format!("{}/{}/{}", WORDS[row], ANNA[row], BEN[row]);
        let expected = (0..rows).map(token).join(" ");
        let mut inputs = Vec::new();
        for (place, has_header) in (0..4).cartesian_product([false, true]) {
            let header = |names: &'static [&'static str]| if has_header { names } else { &[] };
            let names = header(&["word", "anna", "ben"]);
            inputs.push(vec![table(&[WORDS, ANNA, BEN], rows, extra, place, names)]);
            let own =
                |tags| table(&[WORDS, tags], rows, extra, place.min(2), header(&["word", "tag"]));
            inputs.push(vec![own(ANNA), own(BEN)]);
        }
        for texts in inputs {
            let files: Vec<_> =
                ["a.tsv", "b.tsv"].into_iter().zip(texts.iter().map(String::as_str)).collect();
            let read = try_import(&sources(&files))
                .map(|it| (show(&it.corpus).join(" "), it.corpus.layers.with_labels().count()));
            if read != Ok((expected.clone(), 1)) {
                misread.push(format!("{:?}\n{read:?}", texts[0]));
            }
        }
    }
    assert!(misread.is_empty(), "{}", misread.join("\n"));
}

#[test]
fn what_is_ignored_is_named_with_its_reason() {
    let text = table(&[WORDS, ANNA, BEN], 12, OTHER_DATA[9], 3, &[]);
    let import = open(&[("t.tsv", &text)]);
    assert_says(&warnings(&import), "not read: column 4 (12; dates or times)");
    assert_eq!(import.warnings[0].remedies, [Setting::Columns]);
}

#[test]
fn a_table_of_nothing_but_other_data_is_refused_with_the_reason() {
    let cases = [
        ("the,en,web\ndog,en,web\nran,en,web\n", "2 (one value throughout), 3 (one value"),
        ("the,11,21\ndog,12,22\nran,13,23\n", "2 (ids or counts), 3 (ids or counts)"),
        ("word,saved\nthe,2025-01-01\ndog,2025-01-02\n", "saved (dates or times)"),
    ];
    for (text, reason) in cases {
        let message = refusal(&[("a.csv", text), ("b.csv", text)]);
        assert_says(&message, "a.csv: no column holds labels");
        assert_says(&message, reason);
    }
}

#[test]
fn the_filler_of_conll_2003_is_no_tag() {
    let file =
        |tag: &str| format!("-DOCSTART- -X- O\nOslo -X- _ {tag}\nwon -X- _ O\n\nyes -X- _ O\n");
    let corpus = open(&[("anna.conll", &file("B-LOC")), ("ben.conll", &file("B-ORG"))]).corpus;
    assert_eq!(corpus.annotators, ["anna", "ben"]);
    assert_eq!(show_spans(&corpus, "entities"), ["[Oslo|LOC] / [Oslo|ORG]", " / "]);
}

#[test]
fn labels_that_only_look_like_other_data_stay_labels() {
    let cases = [
        ("a\t1\t1\nb\t2\t2\nc\t3\t3\nd\t4\t3\n", "a/1/1 b/2/2 c/3/3 d/4/3"),
        ("a\t1sg\t1sg\nb\t3pl\t2pl\nc\t2sg\t2sg\n", "a/1sg/1sg b/3pl/2pl c/2sg/2sg"),
        ("a\t1.2\t1.2\nb\t1.10\t1.1\nc\t2.1\t2.1\n", "a/1.2/1.2 b/1.10/1.1 c/2.1/2.1"),
        ("a\tno\tno\nb\tno\tyes\nc\tno\tno\n", "a/no/no b/no/yes c/no/no"),
        (
            "a\tmass noun\tmass noun\nb\tmain verb\tmain verb\n",
            "a/mass noun/mass noun b/main verb/main verb",
        ),
        (
            "the\tthe\tDET\tDET\ncat\tcat\tNOUN\tX\nis\tbe\tAUX\tAUX\n",
            "the/DET/DET cat/NOUN/X is/AUX/AUX",
        ),
        ("ben,anna,word\n1.0,1,a\n3.0,2,b\n1.0,1,c\n", "a/1/1 b/3/2 c/1/1"),
        ("word,anna,ben,genre\na,x,x,web\nb,y,x,news\nc,y,y,web\n", "a/x/x b/y/x c/y/y"),
        ("item,anna,ben\nno,x,x\nno,y,x\nway,y,y\nout,x,x\n", "no/x/x no/y/x way/y/y out/x/x"),
        ("a,1,1.0\nb,2,1.0\nc,1,\n", "a/1/1 b/2/1 c/1/_"),
        ("a,1.0,1.0\nb,2.0,1.0\n", "a/1.0/1.0 b/2.0/1.0"),
    ];
    for (text, expected) in cases {
        assert_eq!(show(&open(&[("t.txt", text)]).corpus), [expected], "{text}");
    }
}

#[test]
fn a_table_without_words_has_an_item_to_a_row() {
    let cases = [
        ("NOUN,NOUN\nVERB,ADJ\nADJ,ADJ\n", ["t:1/NOUN/NOUN", "t:2/VERB/ADJ", "t:3/ADJ/ADJ"]),
        ("anna,ben\nyes,yes\nno,yes\nno,no\n", ["t:1/yes/yes", "t:2/no/yes", "t:3/no/no"]),
        ("label_a,label_b\nyes,yes\nno,yes\nno,no\n", ["t:1/yes/yes", "t:2/no/yes", "t:3/no/no"]),
        ("3,3\n1,2\n2,2\n", ["t:1/3/3", "t:2/1/2", "t:3/2/2"]),
        ("id,anna,ben\n7,yes,yes\n9,no,yes\n4,no,no\n", ["7/yes/yes", "9/no/yes", "4/no/no"]),
        (
            "tweet_id,anna,ben\n7,yes,yes\n9,no,yes\n4,no,no\n",
            ["t:1/yes/yes", "t:2/no/yes", "t:3/no/no"],
        ),
        ("item,anna,ben\na,yes,yes\nb,no,yes\nc,no,no\n", ["a/yes/yes", "b/no/yes", "c/no/no"]),
        ("Round one\n\nADJ,ADJ,hm\nX,ADJ,hm\nX,X,so\n", ["t:1/ADJ/ADJ", "t:2/X/ADJ", "t:3/X/X"]),
        ("1,yes,yes\n2,no,yes\n3,no,no\n", ["1/yes/yes", "2/no/yes", "3/no/no"]),
        (
            "item,rater,label\nq1,a,yes\nq2,a,no\nq3,a,no\nq3,b,no\nq1,b,yes\nq2,b,yes\n",
            ["q1/yes/yes", "q2/no/yes", "q3/no/no"],
        ),
    ];
    for (text, expected) in cases {
        let import = open(&[("t.csv", text)]);
        assert_eq!(show(&import.corpus), expected, "{text}");
        assert_says(&warnings(&import), "each row is an item without words");
    }
    let two_tables = open(&[("one.csv", cases[0].0), ("two.csv", cases[0].0)]).corpus;
    assert_eq!((two_tables.annotators.len(), two_tables.sentences.len()), (2, 6));
    let training = read_labelled(&Source::new("t.csv", cases[0].0), &ImportOptions::default());
    assert_says(&training.unwrap_err().to_string(), "no column holds the tokens");
}

#[test]
fn naming_the_columns_makes_a_table_of_what_looks_like_something_else() {
    let like_conll = "1\tgo\tV\tV\t_\t_\t0\tx\t_\t_\n2\ton\tP\tR\t_\t_\t1\tx\t_\t_\n";
    let roles = "position,token,tag,tag,ignore,ignore,ignore,ignore,ignore,ignore";
    let cases = [
        ("t.txt", like_conll, roles),
        ("t.conllu", like_conll, roles),
        ("t.conllu", "go\tV\tV\non\tP\tR\n", "token,tag,tag"),
        ("t.json", "go;V;V\non;P;R\n", "token,tag,tag"),
        ("t.xmi", "go|V|V\non|P|R\n", "token,tag,tag"),
        ("t.txt", "{\"n\": 1}\tgo\tV\tV\n{\"n\": 2}\ton\tP\tR\n", "ignore,token,tag,tag"),
        ("t.txt", "a/b,go,V,V\nc/d,on,P,R\n", "ignore,token,tag,tag"),
        ("t.txt", "T1\tis 1 2\tgo\tV\tV\nT2\tis 3 4\ton\tP\tR\n", "ignore,ignore,token,tag,tag"),
    ];
    for (name, text, roles) in cases {
        let read = with_columns(&[(name, text)], roles).map(|it| show(&it.corpus));
        assert_eq!(read, Ok(vec!["go/V/V on/P/R".to_owned()]), "{name}: {text}");
    }
    let mixed = [("a.conllu", &*conllu(&[("1", "go/V")])), ("b.tsv", "X\tgo\n")];
    assert_eq!(show(&with_columns(&mixed, "tag,token").unwrap().corpus), ["go/V/X"]);
    let labels_alone = with_columns(&[("a.txt", "V\nP\n"), ("b.txt", "V\nR\n")], "tag").unwrap();
    assert_eq!(show(&labels_alone.corpus), ["1/V/V", "2/P/R"]);
}

#[test]
fn a_header_of_two_rows_names_the_annotators() {
    let headers = [
        "word,anna,,ben,\n,tag,comment,tag,comment\n",
        ",anna,,ben,\nword,tag,comment,tag,comment\n",
        "word,anna,anna,ben,ben\nword,POS,note,POS,note\n",
        "Round one,,,,\nword,anna,,ben,\n,tag,comment,tag,comment\n",
    ];
    for header in headers {
        let text = format!("{header}we,PRON,,PRON,\ngave,VERB,hm,NOUN,\nup,ADP,,ADP,sure\n");
        let corpus = open(&[("t.csv", &text)]).corpus;
        assert_eq!(corpus.annotators, ["anna", "ben"], "{header}");
        assert_eq!(show(&corpus), ["we/PRON/PRON gave/VERB/NOUN up/ADP/ADP"], "{header}");
    }
    let by_kind = "word,pos,,lemma,\n,anna,ben,anna,ben\nsaw,VERB,NOUN,see,saw\n";
    let corpus = open(&[("t.csv", by_kind)]).corpus;
    assert_eq!(corpus.annotators, ["anna", "ben"]);
    assert_eq!(corpus.labels(LayerId::LEMMA).names(), ["see", "saw"]);
}

#[test]
fn a_workbook_tells_of_converted_tokens_and_not_of_its_timestamps() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let date = rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd hh:mm");
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["word", "anna", "ben", "saved"]).unwrap();
    for row in 1..5 {
        sheet.write(row, 0, WORDS[row as usize]).unwrap().write_row(row, 1, [row % 2, 1]).unwrap();
        sheet.write_with_format(row, 3, 45_658.5, &date).unwrap();
    }
    sheet.write(3, 0, 0.5).unwrap();
    let import = try_import(&[Source::new("t.xlsx", workbook.save_to_buffer().unwrap())]).unwrap();
    assert_eq!(show(&import.corpus), ["gave/1/1 up/0/1 0.5/1/1 old/0/1"]);
    assert_says(&warnings(&import), "t.xlsx: row 4 holds a number");
    assert_says(&warnings(&import), "column saved (4; dates or times)");
}

#[test]
fn json_lists_of_ids_and_offsets_are_no_annotators() {
    let text = r#"{"tokens": ["we", "gave", "up"], "a": ["P", "V", "R"], "b": ["P", "V", "V"],
        "at": [0, 3, 8], "token_ids": [5, 2, 9], "lang": ["en", "en", "en"], "ws": [true, true, false]}"#;
    let import = open(&[("t.json", text)]);
    assert_eq!(show(&import.corpus), ["we/P/P gave/V/V up/R/V"]);
    assert_says(&warnings(&import), "key lang (3; one value throughout)");
}

const SPEAKERS: [&str; 12] = ["A", "A", "A", "A", "A", "A", "B", "B", "B", "B", "B", "B"];
const LANGUAGES: [&str; 12] =
    ["de", "en", "en", "de", "en", "de", "de", "en", "de", "en", "en", "de"];
const TAGGER: [&str; 12] = ["p", "v", "r", "d", "n", "n", "c", "v", "n", "r", "n", "a"];

/// Two sentences of six rows.
fn csv(header: &str, columns: &[[&str; 12]]) -> String {
    let mut text = if header.is_empty() { String::new() } else { format!("{header}\n") };
    for row in 0..12 {
        text += &columns.iter().map(|column| column[row]).join(",");
        text += if row == 5 { "\n\n" } else { "\n" };
    }
    text
}

#[track_caller]
fn assert_reads_anna_and_ben(files: &[(&str, &str)], warning: &str) {
    let import = open(files);
    let token = |row: usize| format!("{}/{}/{}", WORDS[row], ANNA[row], BEN[row]);
    let expected = (0..12).map(token).join(" ");
    assert_eq!(show(&import.corpus).join(" "), expected, "{}", files[0].1);
    assert_eq!(import.corpus.annotators, ["anna", "ben"]);
    assert_says(&warnings(&import), warning);
    let said = import.warnings.iter().find(|it| it.to_string().contains(warning)).unwrap();
    assert!(
        matches!(said.remedies[..], [Setting::Columns | Setting::Reading | Setting::Role]),
        "{said:?}"
    );
}

#[test]
fn columns_with_other_values_than_the_annotators_are_ignored_wherever_they_stand() {
    let sure = ["hi", "lo", "hi", "hi", "lo", "hi", "hi", "hi", "lo", "hi", "hi", "lo"];
    let remarks = ["", "", "hm", "", "", "", "", "", "ask", "", "", ""];
    let tables = [
        csv("word,anna,extra,ben,extra", &[WORDS, ANNA, sure, BEN, sure]),
        csv("word,extra,anna,ben", &[WORDS, LANGUAGES, ANNA, BEN]),
        csv("word,extra,anna,ben", &[WORDS, SPEAKERS, ANNA, BEN]),
        csv("word,anna,ben,extra", &[WORDS, ANNA, BEN, remarks]),
    ];
    for text in &tables {
        assert_reads_anna_and_ben(&[("t.csv", text)], "not read: column extra");
    }
}

#[test]
fn an_annotator_who_is_always_wrong_or_did_little_is_kept() {
    let wrong = ["v", "n", "n", "n", "n", "v", "v", "n", "v", "n", "v", "v"];
    let little = ["v", "", "", "", "", "", "", "", "", "", "", ""];
    for carl in [wrong, little] {
        let text = csv("word,carl,anna,ben", &[WORDS, carl, ANNA, BEN]);
        assert_eq!(open(&[("t.csv", &text)]).corpus.annotators.len(), 3);
    }
}

#[test]
fn a_speaker_or_language_is_not_the_tag_of_an_annotators_file() {
    let cases = [
        ("word,extra,tag", LANGUAGES),
        ("word,lang,mine", LANGUAGES),
        ("word,extra,mine", SPEAKERS),
    ];
    for (header, extra) in cases {
        let [anna, ben] = [ANNA, BEN].map(|tags| csv(header, &[WORDS, extra, tags]));
        assert_reads_anna_and_ben(
            &[("anna.csv", &anna), ("ben.csv", &ben)],
            "the same for every annotator",
        );
    }
}

#[test]
fn automatic_earlier_and_resolved_labels_are_no_annotators() {
    for header in ["word,auto_pos,corrected_pos", "word,suggested,tag", "word,pos,new_pos"] {
        let [anna, ben] = [ANNA, BEN].map(|tags| csv(header, &[WORDS, TAGGER, tags]));
        assert_reads_anna_and_ben(&[("anna.csv", &anna), ("ben.csv", &ben)], "earlier labels");
    }
    let [anna, ben] = [ANNA, BEN].map(|tags| {
        let changes = std::array::from_fn(|at| if tags[at] == TAGGER[at] { "" } else { tags[at] });
        csv("word,pos,corrected", &[WORDS, TAGGER, changes])
    });
    assert_reads_anna_and_ben(&[("anna.csv", &anna), ("ben.csv", &ben)], "fill its gaps");
    for heading in ["resolved", "agreed tag", "predicted", "corrected"] {
        let text = csv(&format!("word,anna,ben,{heading}"), &[WORDS, ANNA, BEN, TAGGER]);
        assert_reads_anna_and_ben(&[("t.csv", &text)], heading);
    }
    let alone = csv("word,anna,predicted", &[WORDS, ANNA, TAGGER]);
    assert_eq!(open(&[("t.csv", &alone)]).corpus.annotators, ["anna", "predicted"]);
}

#[test]
fn the_same_text_under_each_name_makes_a_long_table() {
    let (mut headed, mut bare) = ("name,sentence,word,tag\n".to_owned(), String::new());
    for (name, tags) in [("anna", ANNA), ("ben", BEN)] {
        for (row, (word, tag)) in WORDS.iter().zip(tags).enumerate() {
            headed += &format!("{name},{},{word},{tag}\n", row / 6 + 1);
            bare += &format!("{name},{},{},{word},{tag}\n", row / 6 + 1, row % 6 + 1);
        }
    }
    for text in [headed, bare] {
        assert_reads_anna_and_ben(&[("t.csv", &text)], "of the annotator in");
    }
}

#[test]
fn the_node_of_a_concordance_is_the_token() {
    let context = ["so it was", "and then the", "if at all"].repeat(4).try_into().unwrap();
    let text = csv("left,node,right,anna,ben", &[context, WORDS, context, ANNA, BEN]);
    assert_reads_anna_and_ben(&[("t.csv", &text)], "each row is a word (“node”)");
}

#[test]
fn an_annotator_called_head_is_refused_with_the_remedy() {
    let text = csv("word,Miller,Head", &[WORDS, ANNA, BEN]);
    let error = try_import(&sources(&[("t.csv", &text)])).unwrap_err();
    let ImportError::Refused(refusal) = error else { panic!("{error}") };
    assert_eq!(refusal.remedies, [Setting::Columns]);
}
