use proptest::prelude::*;

use super::*;
use crate::corpus::testing::seeded;

fn models() -> Vec<SavedModel> {
    each_learner().iter().map(|plan| Memory::new().finish(plan).models.remove(1)).collect()
}

#[test]
fn a_saved_model_scores_what_its_run_scored() {
    for plan in each_learner() {
        let Finished { outcome, models } = Memory::new().finish(&plan);
        for (model, row) in models.iter().zip(&outcome.results) {
            let model = SavedModel::from_bytes(&model.to_bytes().unwrap()).unwrap();
            let prediction = model.predict(trees(&[&TEST]), &Control::default()).unwrap();
            assert_eq!((&model.system, prediction.score), (&row.system, Some(row.scores[0])));
        }
    }
}

#[test]
fn a_parser_tags_bare_text_first() {
    let prediction = models()[1].predict(trees(&[&["the dog runs"]]), &Control::default()).unwrap();
    assert_eq!(prediction.corpus.labels(LayerId::TAG).names(), ["DET", "NOUN", "VERB"]);
    let heads = prediction.corpus.sentences[0].gold().heads().iter().map(|head| head.unwrap().0);
    assert_eq!((heads.collect(), prediction.score), (vec![2, 3, 0], None));
}

#[test]
fn foreign_damaged_and_newer_files_are_told_apart() {
    let bytes = models()[0].to_bytes().unwrap();
    let changed = |at: usize| {
        let mut bytes = bytes.clone();
        bytes[at] = bytes[at].wrapping_add(2);
        format!("{:#}", SavedModel::from_bytes(&bytes).unwrap_err())
    };
    assert_eq!(changed(0), "not an Adjudica model");
    assert!(changed(16).starts_with("the model has format 3, from a newer Adjudica"));
    assert_eq!(changed(40), "the model is damaged: its checksum does not match");
    assert!((0..bytes.len()).all(|length| SavedModel::from_bytes(&bytes[..length]).is_err()));
}

#[test]
fn no_change_to_a_model_panics_even_with_its_checksum_mended() {
    for model in models() {
        let bytes = model.to_bytes().unwrap();
        // The tables of labels at the start are small, and most worth changing.
        let place = prop_oneof![24..200usize, 24..bytes.len()];
        proptest!(seeded(300), |(changes in prop::collection::vec((place.clone(), any::<u8>()), 1..4))| {
            let mut bytes = bytes.clone();
            changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            let checksum = crc32fast::hash(&bytes[24..]);
            bytes[20..24].copy_from_slice(&checksum.to_le_bytes());
            if let Ok(model) = SavedModel::from_bytes(&bytes) {
                let predicted = model.predict(trees(&[&TEST]), &Control::default());
                prop_assert_eq!(predicted.unwrap().corpus.token_count(), 7);
            }
        });
    }
}
