use std::sync::Arc;

use super::*;
use crate::control::Control;
use crate::corpus::LayerId;
use crate::corpus::testing::tagged;
use crate::learn::Cost;
use crate::learn::hashed::linear::DataError;

fn trained(corpora: &[&[&str]], cost: &Cost, seed: u64, sentences: Option<&[usize]>) -> Model {
    let corpora = Vec::from_iter(corpora.iter().map(|&lines| tagged(&[lines])));
    let data = Arc::new(Data::new(&Vec::from_iter(&corpora), LayerId::TAG).unwrap());
    let settings = Settings { c: 1.0, ..Settings::default() };
    let mut trainer = Trainer::new(data, &settings, cost, seed, sentences);
    (0..100).for_each(|_| trainer.epoch(&Control::default()).unwrap());
    trainer.model()
}

fn tags(model: &Model, text: &str) -> String {
    let tags = model.tag(&tagged(&[&[text]]).sentences, &Control::default()).unwrap();
    Vec::from_iter(tags[0].iter().map(|tag| model.tags()[tag.index()].as_str())).join(" ")
}

#[test]
fn tags_are_matched_by_name_across_corpora_and_gaps_are_not_learnt() {
    let corpora: [&[&str]; 2] = [&["the/D dog/N barks/V"], &["bark/V the/_ dogs/N", "the/_"]];
    let model = trained(&corpora, &Cost::default(), 1, None);
    assert_eq!(model.tags().len(), 3);
    assert_eq!(tags(&model, "the dogs bark"), "D N V");
    assert_eq!(Data::new(&[&tagged(&[&["a/_"]])], LayerId::TAG).unwrap_err(), DataError::NoLabels);
}

#[test]
fn the_second_pass_uses_the_tags_on_the_right() {
    // Only its ending tells the next word's tag, and no feature of "that" sees that ending.
    let text = ["that/D kindness/N", "that/D sadness/N", "that/P walked/V", "that/P jumped/V"];
    let model = trained(&[&text], &Cost::default(), 1, None);
    assert_eq!(tags(&model, "that darkness"), "D N");
    assert_eq!(tags(&model, "that barked"), "P V");
}

#[test]
fn repeats_and_the_loss_decide_an_ambiguous_word() {
    let text: [&[&str]; 1] = [&["up/ADP", "up/PRT"]];
    let mostly = |sentences| Some::<&[usize]>(sentences);
    assert_eq!(tags(&trained(&text, &Cost::default(), 1, mostly(&[0, 0, 1])), "up"), "ADP");
    assert_eq!(tags(&trained(&text, &Cost::default(), 1, mostly(&[0, 1, 1])), "up"), "PRT");
    let cheap = |gold: &str, _: &str| if gold == "ADP" { 0.2 } else { 1.0 };
    let cost = Cost::from_fn(vec!["ADP".into(), "PRT".into()], cheap);
    assert_eq!(tags(&trained(&text, &cost, 1, mostly(&[0, 0, 1])), "up"), "PRT");
}

#[test]
fn a_seed_fixes_the_model_which_survives_saving_and_is_checked_when_damaged() {
    let train = |seed| trained(&[&["the/D dog/N barks/V"]], &Cost::default(), seed, None);
    assert_ne!(train(1), train(2));
    let bytes = postcard::to_stdvec(&train(1)).unwrap();
    let mut read: Model = postcard::from_bytes(&bytes).unwrap();
    assert!(read.validate().is_ok() && read == train(1));
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 7);
        if let Some(model) =
            postcard::from_bytes::<Model>(&damaged).ok().filter(|it| it.validate().is_ok())
        {
            assert!(!tags(&model, "the dog barks").is_empty());
        }
    }
    read.tags.pop();
    assert!(read.validate().is_err());
}
