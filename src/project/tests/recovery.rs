//! Saving what is intact in a damaged project.

use super::damage::{decisions_of, everything_in, worked_on};
use super::*;
use crate::operations::recover::{Damage, Recover};

pub fn damage(path: &Path, sql: &str) {
    rusqlite::Connection::open(path).unwrap().execute_batch(sql).unwrap();
}

/// Returns what the user is told, and the new project's path.
pub fn recovered(path: &Path) -> Result<(String, PathBuf)> {
    let (before, output) = (fs::read(path).unwrap(), path.with_file_name("new.adjudica"));
    let outcome = Recover { project: path.into(), output: output.clone() }.run(&Control::default());
    assert!(fs::read(path).unwrap() == before && output.exists() == outcome.is_ok());
    Ok((outcome?[1..].join("\n"), output))
}

#[test]
fn what_the_rest_of_the_project_can_give_back_is_restored_exactly() {
    for (sql, restored) in [
        ("UPDATE rulings SET json = replace(json, 'PRT', 'PRU')", "“up” in sentence 1, layer tag"),
        ("DELETE FROM rulings", "“red” in sentence 2"),
        ("UPDATE corpus SET postcard = x'00' WHERE part = 'sentences'", "the sentences"),
        ("UPDATE meta SET json = '[]' WHERE key = 'layers'", "the sentences and layers"),
        ("DELETE FROM meta WHERE key = 'guideline'", "the guideline"),
        ("PRAGMA user_version = 6", ""),
    ] {
        let (_folder, path) = worked_on();
        let expected = everything_in(&path).unwrap();
        damage(&path, sql);
        let error = Project::open(&path, &Control::default()).err().unwrap();
        assert_eq!(Damage::behind(&error), Some(Damage { project: Some(path.clone()) }));
        let (said, new) = recovered(&path).unwrap();
        assert!(said.starts_with("Nothing was lost") && said.contains(restored), "{sql}: {said}");
        assert!(everything_in(&new).unwrap() == expected, "{sql}");
    }
}

#[test]
fn what_is_lost_is_named_and_the_decisions_stay() {
    for (sql, lost) in [
        ("UPDATE history SET at = 0 WHERE step IN (2, 3)", "steps 2 to 3 of the history"),
        ("UPDATE experiments SET json = '{}'", "training run 1"),
        ("UPDATE sources SET bytes = x'00' WHERE name = 'b.tsv'", "the copy of b.tsv"),
        ("DELETE FROM meta WHERE key = 'origin'", "where the files were"),
    ] {
        let (_folder, path) = worked_on();
        let expected = decisions_of(&open(&path));
        damage(&path, sql);
        let (said, new) = recovered(&path).unwrap();
        assert!(said.starts_with(&format!("Lost: {lost}")) && said.lines().count() == 1, "{said}");
        let mut new = open(&new);
        assert!(decisions_of(&new) == expected, "{sql}");
        while undo(&mut new).unwrap() {}
    }
}

#[test]
fn history_from_before_a_lost_update_puts_no_decision_on_another_word() {
    let (_folder, mut project) = create();
    decide(&mut project, up(), "PRT").unwrap();
    let [a, b] = [A, B].map(|text| format!("new\tADJ\nwords\tNOUN\n\n{text}"));
    update(project.path(), &[("a.tsv", &a), ("b.tsv", &b)]);
    damage(project.path(), "DELETE FROM history WHERE step = 2; UPDATE rulings SET json = '{}'");
    let (said, new) = recovered(project.path()).unwrap();
    assert!(said.contains("Lost: what was decided or noted on “up” in sentence 2"), "{said}");
    let new = open(&new);
    assert!(new.state().rulings().iter().next().is_none() && !new.can_undo());
}

#[test]
fn a_lost_file_comes_from_its_unchanged_original_or_is_asked_for_by_the_next_update() {
    let (folder, project) = create();
    damage(project.path(), "DELETE FROM sources WHERE name = 'b.tsv'");
    fs::write(folder.path().join("b.tsv"), B).unwrap();
    let (said, new) = recovered(project.path()).unwrap();
    assert_eq!(said, "Nothing was lost.\nRestored: the copy of b.tsv, from the original.");
    fs::remove_file(new).unwrap();

    fs::write(folder.path().join("b.tsv"), A).unwrap();
    let (said, new) = recovered(project.path()).unwrap();
    assert!(said.starts_with("Lost: the copy of b.tsv"), "{said}");
    let third = Update { files: files(&[("c.tsv", A)]), ..Update::default() };
    assert!(error_of(third.apply(&new, &Control::default())).contains("b.tsv"));
    update(&new, &[("b.tsv", B)]);
    assert_eq!(open(&new).state().corpus.annotators, ["a", "b"]);
}

#[test]
fn a_large_file_that_lacks_any_of_its_parts_is_lost_as_a_whole() {
    let large = Source::new("b.tsv", vec![b'x'; file::SOURCE_BYTES_PER_ROW + 1]);
    for part in [1, 2] {
        let (_folder, project) = create();
        let sources = vec![Source::new("a.tsv", A), large.clone()];
        file::write_sources(&file::connect(project.path()).unwrap(), sources, &Control::default())
            .unwrap();
        damage(project.path(), &format!("DELETE FROM sources WHERE part = {part}"));
        let (said, new) = recovered(project.path()).unwrap();
        assert!(said.contains("Lost: the copy of b.tsv"), "{said}");
        assert!(stored_inputs(&new).unwrap().1[1].bytes.is_empty());
    }
}

#[test]
fn sentences_that_cannot_be_had_again_are_a_reason_to_refuse() {
    let (_folder, path) = worked_on();
    damage(
        &path,
        "DELETE FROM corpus WHERE part = 'sentences'; DELETE FROM sources WHERE part = 1",
    );
    let error = recovered(&path).unwrap_err();
    assert!(format!("{error:#}").contains("so are its copies") && Damage::behind(&error).is_none());
}

#[test]
fn rows_beyond_a_wiped_page_are_found() {
    let (_folder, mut project) = create();
    for nth in 0..30 {
        send(&mut project, note(up(), &format!("mark{nth:02} {}", "x".repeat(900))));
    }
    decide(&mut project, red(), "ADJ").unwrap();
    let mut bytes = fs::read(project.path()).unwrap();
    let page = bytes.windows(6).position(|it| it == b"mark15").unwrap() / 8192;
    bytes[page * 8192..][..8192].fill(0);
    fs::write(project.path(), bytes).unwrap();
    let (said, new) = recovered(project.path()).unwrap();
    assert!(said.contains("of the history") && decisions_of(&open(&new)) == decisions_of(&project));
    assert!(number_in(&new, "SELECT count(*) FROM history") > 25, "{said}");
}

#[test]
fn a_wiped_first_page_costs_nothing_but_foreign_and_newer_files_are_refused() {
    let (_folder, path) = worked_on();
    let (expected, mut bytes) = (everything_in(&path).unwrap(), fs::read(&path).unwrap());
    damage(&path, "PRAGMA user_version = 5; UPDATE meta SET json = '5' WHERE key = 'format'");
    assert!(error_of(recovered(&path)).contains("newer"));
    fs::write(&path, A.repeat(1000)).unwrap();
    assert!(error_of(recovered(&path)).contains("not an Adjudica project"));
    bytes[..8192].fill(0);
    fs::write(&path, bytes).unwrap();
    let (said, new) = recovered(&path).unwrap();
    assert!(said == "Nothing was lost." && everything_in(&new).unwrap() == expected, "{said}");
}

#[test]
fn earlier_formats_are_recovered_as_far_as_they_can_be_read() {
    for name in ["format-1", "format-2", "format-3"] {
        let (_folder, path) = copy_of(name);
        let expected = decisions_of(&open(&path));
        if name == "format-3" {
            damage(&path, "UPDATE rulings SET json = '{'");
        }
        let (said, new) = recovered(&path).unwrap();
        assert!(said.contains("has checksums only") && !said.contains("Lost"), "{name}: {said}");
        assert!(decisions_of(&open(&new)) == expected, "{name}");
    }
}
