//! Files that pass a limit are refused where they pass it.

use super::*;
use crate::formats::base::limits::*;

const WORD: &str = "1\tw\tw\tX\t_\t_\t0\troot\t_\t_\n";
const TABLE: &str = "token\tanna\tben\nred\tADJ\tNOUN\ncar\tNOUN\tNOUN\n\n";

#[track_caller]
fn assert_refused(name: &str, text: &str, line: usize, cause: &str) {
    let message = refusal(&[(name, text)]);
    assert_says(&message, &format!("{name}, line {line}: "));
    assert_says(&message, cause);
}

#[test]
fn too_many_columns_are_refused_before_any_is_guessed_at() {
    for name in ["t.tsv", "t.csv", "t.txt", "t"] {
        for cell in ["\t", ",", ";", "|", "a\t", "a ", "\"a\","] {
            let line = format!("a{}b\n", cell.repeat(MAX_COLUMNS + 1));
            assert_refused(name, &line, 1, "more than 4096 columns");
        }
    }
    let narrow_below = format!("{}\na,b\n", "name,".repeat(MAX_COLUMNS));
    assert_refused("t.csv", &narrow_below, 1, "more than 4096 columns");
    let header = format!("# global.columns = ID {}\n{WORD}", "A ".repeat(MAX_COLUMNS));
    assert_refused("t.conllup", &header, 1, "more than 4096 columns");
    let late =
        format!("{}dog\tNOUN\tNOUN{}lost\n", TABLE.repeat(200), "\t".repeat(2 * MAX_COLUMNS));
    assert_refused("t.tsv", &late, 801, "this line has more than 4096");
}

#[test]
fn a_huge_line_is_refused_in_every_format_of_lines() {
    let line = "\t".repeat(MAX_TEXT_BYTES) + "a";
    for (name, first) in [
        ("t.csv", "a,b\n"),
        ("t.conllu", WORD),
        ("t.txt", "red/ADJ car/NOUN\n"),
        ("t.txt", "__label__good so fine\n"),
        ("t.tsv", "#FORMAT=WebAnno TSV 3.3\n"),
    ] {
        assert_refused(name, &format!("{first}{line}"), 2, "the line is longer than 10 MB");
    }
    let zip = zip_of(&[("anna.tsv", line.as_bytes())]);
    let message = try_import(&[Source::new("all.zip", zip)]).unwrap_err().to_string();
    assert_says(&message, "all.zip/anna.tsv, line 1: the line is longer than 10 MB");
    assert_eq!(check_lines("t", &format!("a\n{0}\n{0}", &line[1..])), Ok(()));
}

#[test]
fn a_huge_token_lemma_cell_or_text_is_refused() {
    let word = "w".repeat(MAX_TOKEN_BYTES + 1);
    assert_refused("t.tsv", &format!("{TABLE}{word}\tNOUN\tADJ\n"), 5, "too long for a token");
    let lemma = WORD.replace("w\tX", &format!("{word}\tX"));
    assert_refused("t.conllu", &lemma, 1, "too long for a label");
    let text = "w".repeat(MAX_TEXT_BYTES + 1);
    let record = format!("{{\"text\": \"{text}\", \"label\": [[0, 1, \"X\"]]}}");
    assert_refused("t.jsonl", &record, 1, "a text is longer than 10 MB");
    let brat = refusal(&[("a.ann", "T1\tX 0 1\tw\n"), ("a.txt", &text)]);
    assert_says(&brat, "a.txt, line 1: the text is longer than 10 MB");
    let lines = format!("{word}\n").repeat(110);
    let fast_text = format!("__label__good so fine\n\"__label__bad {lines}\"\n");
    assert_refused("t.txt", &fast_text, 2, "the text is longer than 10 MB");
    let cell = format!("sep=,\ntext,anna\n\"{lines}\",X\n");
    assert_refused("t.csv", &cell, 3, "a cell is longer than 10 MB");
}

#[test]
fn a_sentence_that_never_ends_is_refused_for_its_first_fault() {
    for filler in ["#\n", "\n", "1-2\tw\t_\t_\t_\t_\t_\t_\t_\t_\n"] {
        let text = format!("# a\n{}{WORD}", filler.repeat(MAX_SENTENCE_LINES));
        assert_refused("t.conllu", &text, MAX_SENTENCE_LINES + 1, "more than 100000 lines");
    }
    assert_refused("t.conllu", &WORD.repeat(MAX_SENTENCE_LINES + 1), 2, "an empty line must end");
    let spans = "\n".repeat(MAX_BRAT_LINES) + "T1\tX 0 1\tw\n";
    assert_says(&refusal(&[("a.ann", &spans), ("a.txt", "w")]), "line 1000001: more than 1000000");
}

#[test]
fn any_number_of_empty_lines_reads_as_one_and_keeps_the_line_numbers() {
    let gap = "\n".repeat(50_000);
    let text = format!("{gap}{TABLE}{gap}up\tADP\tPRT\n");
    assert_eq!(
        show(&open(&[("t.tsv", &text)]).corpus),
        ["red/ADJ/NOUN car/NOUN/NOUN", "up/ADP/PRT"]
    );
    assert_refused("t.tsv", &format!("{text}\tADP\tPRT\n"), 100_006, "the token is empty");
}

#[test]
fn json_and_xml_are_measured_before_they_are_parsed() {
    let fields = |value: &str| (0..=MAX_COLUMNS).map(|key| format!("\"{key}\": {value}")).join(",");
    assert_refused(
        "t.jsonl",
        &format!("{{}}\n{{{}}}", fields("1")),
        2,
        "a record has more than 4096 keys",
    );
    let commas = ",".repeat(MAX_CELLS + 1);
    assert_refused("t.json", &format!("[\n{commas}"), 2, "more than 20000000 records");
    assert_refused("t.json", &format!("{{\"a\": [{commas}"), 1, "more than 20000000 values");
    let in_a_text = format!("{{\"text\": \"\\\"{}\"}}", ":,".repeat(2 * MAX_COLUMNS));
    for sound in [format!("{{{}}}", fields("{\"a\": 1}")), in_a_text] {
        assert_eq!(records::json_size::check("t.json", &sound), Ok(()));
    }
    let tags = format!("<?xml?>\n{}", "<a/>".repeat(MAX_XML_TAGS));
    assert_refused("t.xml", &tags, 2, "the XML has more than 5000000 tags");
}

#[test]
fn a_long_line_of_prose_is_still_text_to_be_tagged() {
    let source = Source::new("t.txt", "so on ".repeat(MAX_COLUMNS));
    let member = files::member::Member::new(source, files::member::MemberKind::Work);
    let purpose = base::purpose::Purpose::Prediction;
    let opened = read::open(&member, &ImportOptions::default(), purpose, &Control::default());
    assert!(matches!(opened, Ok(read::Opened::Part(part)) if part.drafts.len() == 1));
}
