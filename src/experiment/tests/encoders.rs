use proptest::prelude::*;
use tempfile::TempDir;

use super::*;
use crate::corpus::testing::seeded;
use crate::encoder::tiny_model;

fn with_encoder(folder: &TempDir) -> Plan {
    Plan { encoder: Some(tiny_model(folder.path(), 1)), ..plan(Task::Tagger) }
}

#[test]
fn the_twin_has_the_encoder_too_and_differs_only_in_its_costs() {
    let folder = TempDir::new().unwrap();
    let plan = with_encoder(&folder);
    let weighted = Memory::new().finish(&plan).models;
    assert_ne!(weighted[0].encoder, weighted[1].encoder);
    for model in Memory::new().finish(&Plan { strength: 0.0, ..plan }).models {
        assert!(model.encoder.is_some());
        assert_eq!((&model.trained, &model.encoder), (&weighted[0].trained, &weighted[0].encoder));
    }
}

#[test]
fn the_vectors_tell_apart_what_the_other_features_cannot() {
    // The word that decides the last tag is beyond the reach of the sparse features.
    let text = ["qqq/X a/X a/X a/X b/NOUN", "zzz/X a/X a/X a/X b/VERB"];
    let mut memory = Memory::new().with("far", crate::corpus::testing::tagged(&[&text]));
    let (far, folder) = (names(&["far"]), TempDir::new().unwrap());
    let losses = vec![Loss::Baseline];
    let plan = Plan {
        train: far.clone(),
        test: far,
        losses,
        epochs: 1000,
        seeds: 1,
        curves: false,
        ..with_encoder(&folder)
    };
    assert_eq!(memory.finish(&plan).outcome.results[0].mean, 1.0);
    assert!(memory.finish(&Plan { encoder: None, ..plan }).outcome.results[0].mean < 1.0);
}

#[test]
fn learners_that_cannot_use_an_encoder_refuse_it() {
    let encoder = Some("english".parse().unwrap());
    for plan in &each_learner()[1..] {
        let refusal = Memory::new().refusal(&Plan { encoder: encoder.clone(), ..plan.clone() });
        assert_eq!(refusal, "the parser and the SVM cannot use an encoder");
    }
}

#[test]
fn runs_of_a_changed_encoder_are_not_taken_for_those_that_are_kept() {
    let folder = TempDir::new().unwrap();
    let plan = with_encoder(&folder);
    let before = Memory::new().prepare(&plan).unwrap().fingerprint().unwrap();
    tiny_model(folder.path(), 2);
    assert_ne!(Memory::new().prepare(&plan).unwrap().fingerprint().unwrap(), before);
}

#[test]
fn no_change_to_a_model_with_an_encoder_panics() {
    let folder = TempDir::new().unwrap();
    let mut model = Memory::new().finish(&with_encoder(&folder)).models.remove(0);
    let bytes = model.to_bytes().unwrap();
    assert_eq!(SavedModel::from_bytes(&bytes).unwrap(), model);
    model.encoder = None;
    let start = model.to_bytes().unwrap().len();
    let place = prop_oneof![24..60usize, start..start + 200];
    proptest!(seeded(300), |(at in place, byte in any::<u8>())| {
        let mut bytes = bytes.clone();
        bytes[at] = byte;
        let checksum = crc32fast::hash(&bytes[24..]);
        bytes[20..24].copy_from_slice(&checksum.to_le_bytes());
        let predicted = SavedModel::from_bytes(&bytes).and_then(|it| it.predict(trees(&[&TEST]), &Control::default()));
        prop_assert!(predicted.ok().is_none_or(|it| it.corpus.token_count() == 7));
    });
}
