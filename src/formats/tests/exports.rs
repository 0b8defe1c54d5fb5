use std::fs;

use super::*;
use crate::corpus::{Head, Remark};
use crate::table::{Cell, Table};

pub const TREEBANK: &str = "# newdoc id = d\n# sent_id = s1\n# text = Don't cafe\u{301}\n\
    1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\n\
    1\tDo\tdo\tAUX\tVB\tMood=Imp\t3\taux\t3:aux\t_\n\
    2\tn't\tnot\tPART\tRB\t_\t3\tadvmod\t3:advmod\tNote=theirs\n\
    2.1\tgo\tgo\tVERB\t_\t_\t_\t_\t0:root\t_\n\
    3\tcafe\u{301}\t_\tNOUN\tNN\t_\t0\troot\t2.1:obj\tSpaceAfter=No\n\n";

#[test]
fn conllu_changes_in_the_adjudicated_cells_and_nowhere_else() {
    let mut corpus = open(&[("a.conllu", TREEBANK), ("b.conllu", TREEBANK)]).corpus;
    assert_eq!(written(&corpus, Format::Conllu), TREEBANK);
    let sentence = &mut corpus.sentences[0];
    let result = sentence.result_mut();
    result.set_label(0, LayerId::TAG, None);
    result.set_head(1, Some(Head(1)));
    let acceptable = [1, 2].map(|token| result.label(token, LayerId::TAG).unwrap()).into();
    let note = "a|b = c\td\ne".to_owned();

    sentence.remarks.push(Remark {
        token: 2,
        layer: LayerId::TAG,
        debatable: true,
        acceptable,
        note,
    });
    let misc = r"SpaceAfter=No|Debatable=Yes|Acceptable=PART,NOUN|Note=a\pb\s\e\sc\td\ne";
    let expected = TREEBANK.replace("AUX", "_").replace("3\tadvmod", "1\tadvmod");
    assert_eq!(written(&corpus, Format::Conllu), expected.replace("SpaceAfter=No", misc));
}

#[test]
fn plain_tags_are_written_as_two_columns_and_json_has_everyone() {
    let corpus = &mut open(&[("t.tsv", "word\tAnn\tBo\nup\tPRT\tADP\n")]).corpus;
    corpus.sentences[0].result = Some(Box::new(TokenLabels::blank(1)));
    assert_eq!(written(corpus, Format::Tsv), "up\t_\n\n");
    let json = written(corpus, Format::Jsonl);
    let expected = r#"{"tokens":["up"],"annotations":{"Ann":{"tags":["PRT"]},"Bo":{"tags":["ADP"]}},"decision":{"tags":[null]},"debatable":[false],"remarks":[]}"#;
    assert_eq!(json.trim_end(), expected);
    let again = open(&[("t.jsonl", &json)]).corpus;
    assert_eq!((&again.annotators, show(&again)), (&corpus.annotators, show(corpus)));
}

#[test]
fn text_never_becomes_a_formula() {
    let corpus = open(&[("t.tsv", "=SUM(A1)\tX\tX\n@user\t@\t@\n+1\tX\tX\n'-'\tX\tX\n")]).corpus;
    let expected =
        "sentence,position,token,tag\n1,1,'=SUM(A1),X\n1,2,'@user,'@\n1,3,'+1,X\n1,4,''-',X\n";
    assert_eq!(written(&corpus, Format::Csv), expected);
    let workbook = std::io::Cursor::new(write(&corpus, Format::Xlsx).unwrap());
    let mut zip = zip::ZipArchive::new(workbook).unwrap();
    let sheet = std::io::read_to_string(zip.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    assert!(sheet.contains("t=\"s\"") && !sheet.contains("<f"));
    let table = Table::new("", ["=a", "b"]).with_rows([vec![Cell::text("-1"), Cell::number(-1)]]);
    assert_eq!(write_table(&table), b"'=a,b\n'-1,-1\n");
}

#[test]
fn saving_replaces_a_file_whole_but_never_an_input_or_a_project() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("ann")).unwrap();
    for name in ["in.tsv", "ann/1.tsv", "out.tsv"] {
        fs::write(path(name), "old").unwrap();
    }
    fs::write(path("p.adjudica"), b"SQLite format 3\0").unwrap();
    let inputs = [path("in.tsv"), path("ann")];
    save(&path("out.tsv"), b"new", &inputs).unwrap();
    assert_eq!(fs::read(path("out.tsv")).unwrap(), b"new");
    let mut refused = vec![
        ("ann/../in.tsv", "one of the input files"),
        ("ann/1.tsv", "one of the input files"),
        ("p.adjudica", "is a project"),
        ("ann", "is a folder"),
        ("nowhere/out.tsv", "its folder does not exist"),
    ];
    if cfg!(unix) {
        fs::hard_link(path("in.tsv"), path("ann/link.tsv")).unwrap();
        refused.push(("ann/link.tsv", "one of the input files"));
    }
    for (name, reason) in refused {
        let inputs = if name.contains("link") { &inputs[..1] } else { &inputs };
        assert_says(&save(&path(name), b"new", inputs).unwrap_err().to_string(), reason);
    }
    assert_eq!(fs::read(path("in.tsv")).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4, "no temporary file is left");
}
