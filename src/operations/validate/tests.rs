use std::fs;

use tempfile::TempDir;

use super::*;
use crate::adjudication::testing::{tag, typed};
use crate::adjudication::{Method, Stamp};
use crate::control::is_cancelled;
use crate::project::{Files, Project, stamp_now};

/// The annotators differ in the first sentence's arc, and agree on a fault in the second.
fn project() -> (TempDir, Project) {
    let trees = |relation: &str| {
        format!(
            "# sent_id = a\n# text = Go home\n1\tGo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n2\thome\thome\tNOUN\t_\t_\t1\t{relation}\t_\t_\n\n\
             # sent_id = b\n# text = Run fast\n1\tRun\trun\tVERB\t_\t_\t0\troot\t_\t_\n2\tfast\tfast\tNOUN\t_\t_\t1\tadvmod\t_\t_\n\n"
        )
    };
    let sources =
        vec![Source::new("anna.conllu", &*trees("obj")), Source::new("ben.conllu", &*trees("obl"))];
    let (folder, files) = (TempDir::new().unwrap(), Files { sources, ..Files::default() });
    let path = folder.path().join("p.adjudica");
    let project = Project::create(&path, files, &Default::default(), &Control::default()).unwrap();
    (folder, project)
}

fn places(validate: &Validate, project: &Project) -> Result<Vec<String>> {
    let validation = validate.run(&Input::of_project(project), &Control::default())?;
    let place =
        |error: &ValidatorError| format!("{} {}", error.test, project.state().word_at(error.site));
    Ok(validation.remaining(project.state()).concat().into_iter().map(place).collect())
}

fn log_in(folder: &TempDir, text: &str) -> Validate {
    fs::write(folder.path().join("log"), text).unwrap();
    Validate::Log(folder.path().join("log"))
}

#[test]
fn a_log_leads_to_words_by_line_or_number_or_quote_and_empties_as_they_are_decided() {
    let (folder, mut project) = project();
    let log = log_in(
        &folder,
        "[Line 4 Sent a]: [L4 SYNTAX unknown-deprel] Unknown.\n\nAn explanation.\n\
         [Line 3 Sent a]: [L3 WARNING pron-det-without-prontype] No error.\n\
         [File my dev.conllu Line 700 Sent b]: [L3 SYNTAX rel-upos-advmod] It is 'NOUN' ('fast')\n\
         [Line 90 Sent b Node 1]: [L3 Syntax rel-upos-advmod] As older validators write.\n\
         [Line 5 Sent z]: [L2 SYNTAX non-tree] Elsewhere.\n",
    );
    assert_eq!(
        places(&log, &project).unwrap(),
        ["rel-upos-advmod Run", "rel-upos-advmod fast", "unknown-deprel home"]
    );
    let now = stamp_now("tester", Method::Single);
    project
        .carry_out(&[typed(tag(1, 1), "ADV")], &Stamp { at: now.at + 5, ..now.clone() })
        .unwrap();
    project.carry_out(&[typed(tag(0, 1), "ADV")], &Stamp { at: now.at - 60, ..now }).unwrap();
    assert_eq!(places(&log, &project).unwrap(), ["rel-upos-advmod Run", "unknown-deprel home"]);
}

#[test]
fn what_is_no_log_of_this_project_and_a_missing_validator_are_errors() {
    let (folder, project) = project();
    let refusal = |validate: Validate| places(&validate, &project).unwrap_err().to_string();
    assert!(refusal(log_in(&folder, "Dear diary")).contains("none of the UD validator's errors"));
    assert!(
        refusal(log_in(&folder, "[Line 5 Sent z]: [L2 SYNTAX non-tree] x"))
            .contains("other sentences")
    );
    let run = |code: &str| Validate::Run {
        program: folder.path().join("none").into(),
        language: Some(code.into()),
    };
    assert!(refusal(run("en")).contains("pip install udtools"));
    assert!(refusal(run("English")).contains("no language code"));
    assert!(places(&log_in(&folder, "*** PASSED ***"), &project).unwrap().is_empty());
}

#[test]
#[ignore = "needs the UD validator"]
fn the_validator_finds_a_fault_until_it_is_mended_and_can_be_cancelled() {
    let (_folder, mut project) = project();
    let in_english = Validate::by_installed_validator(Some("en".into()));
    assert_eq!(
        places(&in_english, &project).unwrap(),
        ["rel-upos-advmod fast", "undecided-arc home"]
    );
    let arc = Site { layer: LayerId::ARC, ..tag(0, 1) };
    project
        .carry_out(
            &[typed(tag(1, 1), "ADV"), typed(arc, "obj")],
            &stamp_now("tester", Method::Single),
        )
        .unwrap();
    project.wait_until_saved().unwrap();
    let input = Input::of_project(&Project::open(project.path(), &Control::default()).unwrap());
    let again = Validate::by_installed_validator(None).run(&input, &Control::default()).unwrap();
    assert_eq!((again.language.as_deref(), again.errors), (Some("en"), Vec::new()));

    let control = Control::default();
    control.cancel();
    assert!(is_cancelled(&program::run(&program::installed(), "", "en", &control).unwrap_err()));
}
