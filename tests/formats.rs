//! Reading files, through the command line.

use std::path::{Path, PathBuf};
use std::process::Output;

use serde_json::Value;

fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")
}

fn agree<'a>(case: &str, arguments: impl IntoIterator<Item = &'a str>) -> Output {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("adjudica");
    command.current_dir(cases().join(case)).args(["agree", "--json"]).args(arguments);
    command.output().unwrap()
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap())
}

#[test]
fn every_case_gives_its_expected_figures_or_error() {
    let mut expected = serde_json::Map::new();
    for path in std::fs::read_dir(cases()).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "json") {
            expected.append(&mut serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap());
        }
    }
    assert!(!expected.is_empty());
    for (name, case) in &expected {
        let output = agree(name, strings(&case["inputs"]));
        let said = String::from_utf8_lossy(&output.stderr);
        if let Some(words) = case.get("error") {
            assert_eq!(output.status.code(), Some(1), "{name}");
            assert!(strings(words).all(|word| said.contains(word)), "{name}: {said}");
            continue;
        }
        assert!(output.status.success(), "{name}: {said}");
        assert!(case["warns"] != true || said.contains("warning"), "{name} gives no warning");
        let figures: Value = serde_json::from_slice(&output.stdout).unwrap();
        for (path, wanted) in case["expect"].as_object().unwrap() {
            let found = figures.pointer(&format!("/{}", path.replace('.', "/"))).unwrap();
            // A value with six decimals has been rounded to them.
            let is_rounded =
                wanted.to_string().split_once('.').is_some_and(|(_, decimals)| decimals.len() == 6);
            let tolerance = if is_rounded { 5e-7 } else { 1e-9 };
            let is_close =
                found.as_f64().zip(wanted.as_f64()).map(|(a, b)| (a - b).abs() < tolerance);
            assert!(is_close.unwrap_or(found == wanted), "{name}: {path} is {found}, not {wanted}");
        }
    }
}

#[test]
fn flags_say_how_to_read_and_leave_the_inputs_alone() {
    let flags = "--encoding latin1 --separator semicolon --header --placeholders --map ud \
                 --columns sentence,token,tag,tag --annotators Ann,Bo both.csv";
    let output = agree("spreadsheet", flags.split(' '));
    let figures: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(figures["annotators"], serde_json::json!(["Ann", "Bo"]));
    assert_eq!(figures["tags"]["disagreements"], 2);
    assert!(!String::from_utf8_lossy(&output.stderr).contains("--encoding"));

    assert_eq!(agree("spreadsheet", ["--columns", "word", "both.csv"]).status.code(), Some(2));
    assert_eq!(agree("spreadsheet", ["--map", "nowhere", "both.csv"]).status.code(), Some(1));
}
