//! A text that annotators cut into sentences differently, from a new project to its export.

use std::fs;

#[test]
fn the_cut_that_was_picked_is_stored_and_survives_an_update() {
    let folder = tempfile::TempDir::new().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let run = |line: &str| {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("adjudica");
        command.current_dir(folder.path()).args(line.split(' ')).assert().success();
    };
    write("anna.txt", "We/PRON came/VERB they/PRON left/VERB\nGood/ADJ night/NOUN\n");
    write("ben.txt", "We/PRON came/VERB\nthey/PRON left/VERB\nGood/ADJ night/X\n");
    run("new p.adjudica anna.txt ben.txt");
    run("decide p.adjudica --sentence 1 --layer tokenisation --value ben");
    write("ben.txt", "We/PRON came/VERB\nthey/PRON left/VERB\nGood/ADJ night/NOUN\n");
    run("update p.adjudica ben.txt");
    run("export p.adjudica -o merged.conllu");
    let merged = fs::read_to_string(folder.path().join("merged.conllu")).unwrap();
    let texts: Vec<&str> = merged.lines().filter_map(|it| it.strip_prefix("# text = ")).collect();
    assert_eq!(texts, ["We came", "they left", "Good night"]);
}
