//! No flipped bit changes what a project gives without a word, and no leftover journal harms a new one.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};

use super::*;
use crate::adjudication::guideline::{GuidelineChange, Rule, RuleScope, RuleValue};
use crate::project::format2::history::StepNumber;
use crate::project::recovery::recover;

/// A closed project with decisions, a flag, a note, a rule, an undo and a training run.
pub fn worked_on() -> (TempDir, PathBuf) {
    let [a, b] = [A, B].map(|text| format!("{text}\n").repeat(40));
    let (folder, mut project) = create_from(&[("a.tsv", &a), ("b.tsv", &b)]);
    decide(&mut project, up(), "PRT").unwrap();
    // These fill several pages, so that pages which only point to others are hit too.
    let notes: Vec<_> = (1..40).map(|it| note(tag(2 * it, 1), &"why ".repeat(60))).collect();
    project.carry_out(&notes, &stamp_now("tester", Method::Single)).unwrap();
    send(&mut project, Intent::SetDebatable { sites: vec![red()], debatable: true });
    send(&mut project, note(red(), "a colour"));
    project.change_guideline(&GuidelineChange::KeepRule(Box::new(Rule {
        scope: RuleScope {
            layer: "tag".into(),
            subject: "up".into(),
            options: vec!["ADP".into(), "PRT".into()],
        },
        verdict: RuleValue::Option("PRT".into()),
        reason: "a particle".into(),
        by: "tester".into(),
        at: 1,
        examples: Vec::new(),
        exceptions: Vec::new(),
    })));
    send(&mut project, typed(red(), "NOUN"));
    undo(&mut project).unwrap();
    let (_other_folder, with_a_run) = copy_of("format-1.adjudica");
    project.add_run(StoredRuns::read(&with_a_run).unwrap().readable.remove(0));
    project.wait_until_saved().unwrap();
    (folder, project.path().to_owned())
}

/// The words, the labels and every ruling.
pub fn decisions_of(project: &Project) -> String {
    let rulings: Vec<_> = project.state().rulings().iter().collect();
    format!("{:?} {rulings:?}", project.state().whole_corpus.sentences)
}

/// All that can be had from the project.
pub fn everything_in(path: &Path) -> Result<String> {
    let project = Project::open(path, &Control::default())?;
    let runs = StoredRuns::read(path)?;
    if let Some(warning) = runs.warnings().next() {
        anyhow::bail!(warning);
    }
    let outcomes: Vec<_> =
        runs.readable.iter().map(|run| (run.number, run.at, file::to_json(&run.outcome))).collect();
    let (origin, sources) = stored_inputs(path)?;
    let sources: Vec<_> = sources.iter().map(|it| (&it.name, crc32fast::hash(&it.bytes))).collect();
    let steps = contents::steps_after(&file::connect(path)?, StepNumber::default())?;
    let state = project.state();
    let labels: Vec<_> = state.layers().ids().map(|layer| state.labels(layer).names()).collect();
    let setup = (state.guideline(), &state.corpus.annotators, labels, state.open_count());
    Ok(format!(
        "{} {setup:?} {outcomes:?} {origin:?} {sources:?} {steps:?}",
        decisions_of(&project)
    ))
}

/// Flips each bit in turn, and counts the outcomes of reading and, if asked, of recovering.
fn flip(count: usize, recovers_one_in: usize) -> BTreeMap<&'static str, usize> {
    let (folder, sound_path) = worked_on();
    let (sound, expected) = (fs::read(&sound_path).unwrap(), everything_in(&sound_path).unwrap());
    let decisions = decisions_of(&open(&sound_path));
    let mut random = rand_pcg::Pcg64::seed_from_u64(21);
    // Most of a small file is empty, so the bits are drawn from what is in use, and from where pages begin.
    let in_use: Vec<usize> = (8..sound.len()).filter(|&at| sound[at - 3..=at] != [0; 4]).collect();
    let mut outcomes = BTreeMap::new();
    for nth in 0..count {
        let at = match nth % 8 {
            0 => random.random_range(0..100),
            1 => random.random_range(0..sound.len() / 8192) * 8192 + random.random_range(0..24),
            2 => random.random_range(7000..8192),
            _ => in_use[random.random_range(0..in_use.len())],
        };
        let (mut bytes, bit) = (sound.clone(), random.random_range(0..8));
        bytes[at] ^= 1 << bit;
        let path = folder.path().join(format!("{nth}.adjudica"));
        fs::write(&path, &bytes).unwrap();
        let mut note = |outcome| *outcomes.entry(outcome).or_default() += 1;
        let place = format!("bit {bit} of byte {at}");
        match everything_in(&path) {
            Ok(found) => {
                assert!(found == expected, "{place} changed the output");
                note("same output");
                continue;
            }
            Err(error) => assert!(format!("{error:#}").contains("damaged"), "{place}: {error:#}"),
        }
        note("damaged");
        if nth % recovers_one_in != 0 {
            continue;
        }
        let output = folder.path().join(format!("{nth} recovered.adjudica"));
        match recover(&path, &output, &Control::default()) {
            Ok(findings) if findings.lost.is_empty() && findings.doubts.is_empty() => {
                assert!(
                    everything_in(&output).unwrap() == expected,
                    "{place} lost something unsaid"
                );
                note("recovered whole");
            }
            Ok(findings) if decisions_of(&open(&output)) == decisions => {
                assert!(!findings.lost.concat().contains("decided"), "{place}: {findings:?}");
                note("recovered with every decision");
            }
            Ok(findings) => {
                assert!(findings.lost.concat().contains("decided"), "{place}: {findings:?}");
                note("recovered without some decisions");
            }
            Err(error) => {
                println!("{place}: {error}");
                note("not recovered");
            }
        }
        assert!(fs::read(&path).unwrap() == bytes);
    }
    outcomes
}

#[test]
fn a_flipped_bit_gives_the_same_output_or_says_damaged() {
    let outcomes = flip(240, 5);
    assert!(outcomes["damaged"] > 120 && outcomes["recovered whole"] > 10, "{outcomes:?}");
}

#[test]
#[ignore = "takes a minute"]
fn thousands_of_flipped_bits_give_the_same_output_or_say_damaged() {
    println!("{:?}", flip(2000, 1));
}

#[test]
fn a_row_that_vanishes_doubles_or_moves_is_damage() {
    let (folder, sound) = worked_on();
    for sql in [
        "DELETE FROM meta WHERE key = 'guideline'",
        "INSERT INTO meta SELECT * FROM meta WHERE key = 'layers'",
        "DELETE FROM sources WHERE part = 1",
        "DELETE FROM corpus WHERE part = 'heads'",
        "DELETE FROM rulings WHERE sentence = 0",
        "UPDATE rulings SET sentence = 3 WHERE sentence = 1",
        "DELETE FROM history WHERE step = (SELECT max(step) FROM history)",
        "DELETE FROM experiments",
        "PRAGMA user_version = 3",
    ] {
        let path = folder.path().join("other.adjudica");
        fs::copy(&sound, &path).unwrap();
        rusqlite::Connection::open(&path).unwrap().execute_batch(sql).unwrap();
        assert!(error_of(everything_in(&path)).contains("damaged"), "{sql}");
    }
}

#[test]
fn a_damaged_run_is_reported_while_work_goes_on() {
    let (_folder, path) = worked_on();
    rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch("UPDATE experiments SET at = 5")
        .unwrap();
    decide(&mut open(&path), red(), "ADJ").unwrap();
    let warnings: Vec<_> = StoredRuns::read(&path).unwrap().warnings().collect();
    assert!(matches!(&warnings[..], [one] if one.contains("Run 1 cannot be read (it is damaged)")));
}

#[test]
fn no_project_is_made_beside_a_leftover_journal() {
    let (folder, project) = create();
    let (path, control) = (folder.path().join("new.adjudica"), Control::default());
    for journal in file::journals_of(&path) {
        fs::write(&journal, "of another project").unwrap();
        let two = files(&[("a.tsv", A), ("b.tsv", B)]);
        for error in [
            error_of(Project::create(&path, two, &Default::default(), &control)),
            project.store().save_copy(&path).unwrap_err().to_string(),
            recover(project.path(), &path, &control).unwrap_err().to_string(),
        ] {
            assert!(error.contains(&format!("{} is left over", journal.display())), "{error}");
        }
        assert!(!path.exists() && fs::read(&journal).unwrap() == b"of another project");
        fs::remove_file(journal).unwrap();
    }
    let (folder, path) = copy_of("format-3");
    fs::write(folder.path().join("p.adjudica.format-3.bak-journal"), "old").unwrap();
    decide(&mut open(&path), red(), "ADJ").unwrap();
    assert!(folder.path().join("p.adjudica.format-3.2.bak").exists());
}
