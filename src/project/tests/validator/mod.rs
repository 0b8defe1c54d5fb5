//! Exports against the validator of Universal Dependencies, which `ADJUDICA_UD_VALIDATOR` names.

mod second_annotator;
mod verdict;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tempfile::TempDir;

use crate::adjudication::queue::{self, Status};
use crate::adjudication::testing::carry_out;
use crate::adjudication::{Adjudication, Intent, Method, candidates};
use crate::control::Control;
use crate::corpus::testing::public_corpus;
use crate::corpus::{Head, LayerId};
use crate::formats::Format;
use crate::operations::export::Export;
use crate::project::Files;
use crate::project::layers::UnreadLayers;
use verdict::{Fault, Validator};

/// How a warning words each family of the validator's tests, by how their ids start.
const WORDINGS: [(&str, &str); 18] = [
    ("non-tree head-self-loop", "with a cycle"),
    ("multiple-roots", "with several roots"),
    ("edeps-only-sometimes", "with no enhanced arcs"),
    ("goeswith-edeps unconnected-egraph", "that say more"),
    ("text-form-mismatch text-extra-chars missing-spaceafter", "do not spell"),
    ("unknown-upos", "no UPOS"),
    ("invalid-deprel unknown-udeprel unknown-eudeprel", "not universal"),
    ("invalid-feature", "Name=Value"),
    ("0-is-not-root root-is-not-0 enhanced-0 enhanced-root", "the relation root"),
    ("rel-upos upos-rel", "does not suit"),
    ("right-to-left", "pointing left"),
    ("too-many-subjects", "two subjects"),
    ("too-many-objects", "two objects"),
    ("obl-should-be-nmod", "wants nmod"),
    ("leaf", "a function word"),
    ("goeswith", "not labelled as one"),
    ("punct", "crosses another"),
    ("feature unknown-feature unknown-deprel aux-lemma cop-lemma", "that no annotator used"),
];

#[derive(Debug, Clone, Copy)]
enum Taking {
    First,
    Last,
    /// At random, with this seed.
    Mixed(u64),
}

const EVERY_WAY: [Taking; 4] = [Taking::First, Taking::Last, Taking::Mixed(1), Taking::Mixed(2)];

/// Decides every case, and flags and annotates some.
fn adjudicated(inputs: &[PathBuf], taking: Taking) -> Adjudication {
    let files = Files::load(inputs).unwrap();
    let (corpus, _) = files.import(&Default::default(), &Control::default()).unwrap();
    let mut state = Adjudication::new(corpus.into());
    let mut random =
        Pcg64Mcg::seed_from_u64(if let Taking::Mixed(seed) = taking { seed } else { 0 });
    for layer in [Some(LayerId::TOKENISATION), None] {
        let mut intents = Vec::new();
        for site in queue::with_status(&state, Status::Open, layer) {
            let sentence = state.sentence_state(site.sentence);
            let mut offered: Vec<_> =
                candidates(&state.corpus, site).into_iter().map(|it| it.choice).collect();
            offered.retain(|choice| {
                choice.head().and_then(Head::token).is_none_or(|at| sentence.keeps_token(at))
            });
            let choice = match taking {
                Taking::First => offered.first(),
                Taking::Last => offered.last(),
                Taking::Mixed(_) => offered.choose(&mut random),
            };
            intents.extend(choice.map(|choice| Intent::Choose(vec![(site, choice.clone())])));
            if random.random_bool(0.3) {
                let note = "cafe\u{301} |  NoSpaceAfter=Yes\n\t\u{a0}🔥".to_owned();
                intents.push(Intent::SetDebatable { sites: vec![site], debatable: true });
                intents.push(Intent::SetNote { site, note });
            }
        }
        carry_out(&mut state, &intents, Method::Single);
    }
    state
}

fn wording_of(fault: &Fault) -> Option<&'static str> {
    let covers = |starts: &str| starts.split(' ').any(|start| fault.test.starts_with(start));
    WORDINGS.iter().find(|(starts, _)| covers(starts)).map(|&(_, wording)| wording)
}

/// The number that the warning with `wording` starts with.
fn sentences_warned_of(warnings: &[String], wording: &str) -> usize {
    let warning = warnings.iter().find(|warning| warning.contains(wording));
    warning.map_or(0, |warning| warning.split(' ').next().unwrap().parse().unwrap())
}

fn sentences_with(faults: &BTreeSet<Fault>, wording: &str) -> usize {
    let worded = faults.iter().filter(|fault| wording_of(fault) == Some(wording));
    worded.map(|fault| &fault.text).collect::<BTreeSet<_>>().len()
}

/// Every fault of the export is one that an input has in that sentence, or is warned of.
#[track_caller]
fn assert_faults_are_told(given: &BTreeSet<Fault>, found: &BTreeSet<Fault>, warnings: &[String]) {
    let new: BTreeSet<Fault> = found.difference(given).cloned().collect();
    println!(
        "{} faults given, {} found, {} new; {warnings:#?}",
        given.len(),
        found.len(),
        new.len()
    );
    for fault in &new {
        let wording = wording_of(fault).unwrap_or_else(|| panic!("nothing words {fault:?}"));
        let warned = sentences_warned_of(warnings, wording);
        assert!(warned >= sentences_with(&new, wording), "{fault:?} of {new:#?}");
    }
}

/// Returns the faults of the export as one file, and its warnings.
fn exported(state: &Adjudication, validator: &Validator) -> (BTreeSet<Fault>, Vec<String>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("out.conllu");
    let export = Export {
        output: path.clone(),
        format: Some(Format::Conllu),
        by_document: false,
        disclosure: crate::formats::Disclosure::ALL,
    };
    let written = export.write(state, &UnreadLayers::default(), &[], &Control::default());
    (validator.faults(&[path]), written.unwrap().warnings)
}

#[test]
#[ignore = "needs the UD validator"]
fn the_cases_pass_at_level_2_and_say_what_is_left_at_level_3() {
    let validator = Validator { language: "ud", level: 3 };
    for case in [
        "duplicate-sent-ids",
        "mixed-enhanced",
        "stale-enhanced-arcs",
        "root-label-kept",
        "export-keeps-user-id",
        "misc-note-erased",
        "plus-column-dropped",
        "split-flag-dropped/anna.conllu",
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(case);
        let inputs =
            if path.is_dir() { vec![path] } else { vec![path.with_file_name("ben.conllu"), path] };
        for taking in EVERY_WAY {
            let state = adjudicated(&inputs, taking);
            assert_eq!(state.open_count(), 0);
            let (mut found, warnings) = exported(&state, &validator);
            // The cases' own enhanced arcs are copies already.
            found.retain(|fault| fault.test != "edeps-identical-to-basic-trees");
            assert!(case == "mixed-enhanced" || found.iter().all(|it| it.level == 3), "{found:?}");
            assert_faults_are_told(&BTreeSet::new(), &found, &warnings);
        }
    }
}

#[test]
#[ignore = "needs the UD validator and the public corpora"]
fn an_arborator_project_gains_no_fault_untold_as_one_file_or_several() {
    let validator = Validator { language: "sv", level: 3 };
    let (zip, folder) = (public_corpus("exports/arborator-grew.zip"), TempDir::new().unwrap());
    let mut archive = zip::ZipArchive::new(fs::File::open(&zip).unwrap()).unwrap();
    let mut members = Vec::new();
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).unwrap();
        let name = member.name().unwrap().into_owned();
        if name.ends_with(".conllu") && !name.starts_with("__MACOSX") {
            let path = folder.path().join(format!("{index}.conllu"));
            std::io::copy(&mut member, &mut fs::File::create(&path).unwrap()).unwrap();
            members.push(path);
        }
    }
    let mut given = validator.faults(&members);
    // These come of validating the files together.
    given.retain(|fault| fault.test != "non-unique-sent-id");
    for taking in EVERY_WAY {
        let state = adjudicated(std::slice::from_ref(&zip), taking);
        let (found, warnings) = exported(&state, &validator);
        assert_faults_are_told(&given, &found, &warnings);
    }
    let (state, gold) = (adjudicated(&[zip], Taking::Mixed(3)), folder.path().join("gold"));
    let (unread, control) = (UnreadLayers::default(), Control::default());
    let export = Export {
        output: gold.clone(),
        format: Some(Format::Conllu),
        by_document: true,
        disclosure: crate::formats::Disclosure::ALL,
    };
    let documents = export.write(&state, &unread, &[], &control).unwrap();
    let files: Vec<_> = std::fs::read_dir(gold).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(files.len() > 10);
    let found = files.chunks(1).flat_map(|file| validator.faults(file)).collect();
    assert_faults_are_told(&given, &found, &documents.warnings);
}

#[test]
#[ignore = "needs the UD validator and the public corpora"]
fn czech_morphology_gains_no_fault_untold() {
    let validator = Validator { language: "cs", level: 5 };
    for ending in [".conllu", "-resegmented.conllu"] {
        let inputs =
            ["dan", "klara"].map(|name| public_corpus(&format!("morphology/czech/{name}{ending}")));
        let given = inputs.chunks(1).flat_map(|file| validator.faults(file)).collect();
        for taking in EVERY_WAY {
            let (found, warnings) = exported(&adjudicated(&inputs, taking), &validator);
            assert_faults_are_told(&given, &found, &warnings);
        }
    }
}

#[test]
#[ignore = "needs the UD validator and the public corpora"]
fn two_valid_english_treebanks_make_a_valid_one_or_say_exactly_what_is_left() {
    let validator = Validator { language: "en", level: 5 };
    let folder = TempDir::new().unwrap();
    let inputs = ["anna.conllu", "ben.conllu"].map(|name| folder.path().join(name));
    let treebank = fs::read_to_string(public_corpus("trees/ud-ewt/dev.conllu")).unwrap();
    second_annotator::write_valid_pair(&treebank, &inputs, &validator);
    for taking in EVERY_WAY {
        let state = adjudicated(&inputs, taking);
        assert_eq!(state.open_count(), 0);
        assert_eq!(state.cases.layers.len(), 6, "every layer has cases");
        let (found, warnings) = exported(&state, &validator);
        assert_faults_are_told(&BTreeSet::new(), &found, &warnings);
        if !matches!(taking, Taking::Mixed(_)) {
            // A lemma of `_` is no candidate, so the other annotator's stands even under goeswith.
            assert!(found.iter().all(|fault| fault.test.starts_with("goeswith")), "{found:?}");
        }
        for (_, wording) in WORDINGS {
            let is_certain = |it: &String| it.contains(wording) && it.contains("refuses");
            if warnings.iter().any(is_certain) {
                let warned = sentences_warned_of(&warnings, wording);
                assert_eq!(warned, sentences_with(&found, wording), "{wording}");
            }
        }
    }
}
