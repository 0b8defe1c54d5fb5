use std::collections::BTreeSet;

use crate::formats::{Source, read_tagset};

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<(Vec<String>, Vec<String>), String> {
    let in_use = BTreeSet::from(["N", "V", ",", "very good"].map(str::to_owned));
    let file =
        read_tagset(&Source::new(name, bytes), &in_use).map_err(|error| error.to_string())?;
    let entries = file.entries.iter().map(|(label, text)| format!("{label}={text}"));
    Ok((entries.collect(), file.warnings.iter().map(ToString::to_string).collect()))
}

#[test]
fn every_usual_way_of_writing_two_columns_reads_alike() {
    let texts = [
        "N\ta thing, or a name\nV\tan act\n",
        "# Our tags\ntag\tdescription\r\nN\ta thing, or a name\r\n\r\nV\tan act\r\n",
        "Label,Meaning\nN,\"a thing,\nor a name\"\nV,an act\n",
        "N,a thing, or a name\nV,an act",
        "\u{feff}N;a thing, or a name\nV;an act\n",
        "N: a thing, or a name\nV: an act\n",
        "N = a thing, or a name\nV = an act\n",
        "N    a thing, or a name\nV    an act\n",
        "| tag | what |\n|---|---|\n| N | a thing, or a name |\n| V | an act |\n",
        "a thing, or a name\tN\nan act\tV\n",
        "1\tN\ta thing, or a name\n2\tV\tan act\n",
        r#"{"N": "a thing, or a name", "V": {"description": "an act"}}"#,
        r#"[["N", "a thing, or a name"], ["V", "an act"]]"#,
        r#"[{"id": 1, "text": "N", "Description": "a thing, or a name"}, {"id": 2, "text": "V", "description": "an act"}]"#,
        r#"{"name": "ours", "tags": [{"tag_name": "N", "tag_description": "a thing, or a name"},
            {"tag_name": "V", "tag_description": "an act"}]}"#,
    ];
    for text in texts {
        let (entries, warnings) = read("tags.txt", text).unwrap();
        assert_eq!(entries, ["N=a thing, or a name", "V=an act"], "{text}");
        assert_eq!(warnings, [""; 0], "{text}");
    }
}

#[test]
fn a_label_may_be_punctuation_or_have_a_space() {
    assert_eq!(
        read("t.csv", "N,thing\n,,comma\nvery good,best\n").unwrap().0,
        ["N=thing", ",=comma", "very good=best"]
    );
    assert_eq!(
        read("t.tsv", "N\tthing\n\"\tquote\n#\tpound\nV\tact\n").unwrap().0,
        ["N=thing", "\"=quote", "#=pound", "V=act"]
    );
}

#[test]
fn other_encodings_and_any_sheet_of_a_workbook_are_read() {
    let utf16: Vec<u8> =
        "\u{feff}N\tnavneord på dansk\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read("t.txt", utf16).unwrap().0, ["N=navneord på dansk"]);
    let (entries, warnings) =
        read("t.csv", b"N;nom d'un \xe9l\xe8ve ou d'un b\xe9b\xe9\n").unwrap();
    assert_eq!(entries, ["N=nom d'un élève ou d'un bébé"]);
    assert!(warnings[0].contains("not UTF-8"));

    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_row_matrix(0, 0, [["obj", "a", "b"]; 5]).unwrap();
    workbook
        .add_worksheet()
        .write_row_matrix(0, 0, [["Tag", "Definition"], ["N", "thing"]])
        .unwrap();
    assert_eq!(read("t.xlsx", workbook.save_to_buffer().unwrap()).unwrap().0, ["N=thing"]);
}

#[test]
fn what_is_doubtful_is_said_and_what_is_wrong_is_refused() {
    assert!(
        read("t.tsv", "N\tthing\nV\n").unwrap().1[0].contains("no description was found for “V”")
    );
    assert!(
        read("t.tsv", "Mærke\tBetydning\nN\tthing\n").unwrap().1[0]
            .contains("“Mærke” in the first row")
    );
    for (name, text, cause) in [
        ("t.tsv", "N\tthing\nV\tact\nN\tname\n", "t.tsv, line 3: “N” has two descriptions"),
        ("t.json", "{\n\"N\": ", "t.json, line 2: this is not valid JSON"),
        ("t.tsv", "\n", "no label was found"),
        ("t.json", "3", "no label was found"),
    ] {
        let error = read(name, text).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
