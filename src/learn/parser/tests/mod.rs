mod learning;
mod public_corpora;
mod transitions;

use std::sync::Arc;

use proptest::prelude::*;

use super::model::ArcCounts;
use super::moves::MoveKind;
use super::*;
use crate::agreement::Factorization;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::corpus::testing::trees;
use crate::learn::Cost;

/// Sentences of up to `longest` words whose arcs form any forest, crossing arcs included.
fn any_sentence(longest: usize) -> impl Strategy<Value = String> {
    let orders = (1..=longest).prop_flat_map(|n| Just(Vec::from_iter(1..=n)).prop_shuffle());
    let choices = prop::collection::vec((0..1000usize, 0..2usize, 0..3usize), longest);
    (orders, choices).prop_map(|(order, choices)| {
        let mut tokens = vec![String::new(); order.len()];
        for (placed, (&word, (head, relation, tag))) in order.iter().zip(choices).enumerate() {
            let head = order[..placed].get(head % (placed + 1)).unwrap_or(&0);
            tokens[word - 1] = format!("w{}/T{tag}/{head}/r{relation}", (word + tag) % 4);
        }
        tokens.join(" ")
    })
}

fn corpus_of(sentences: &[impl AsRef<str>]) -> Corpus {
    trees(&[&Vec::from_iter(sentences.iter().map(AsRef::as_ref))])
}

fn data_of(sentences: &[impl AsRef<str>]) -> Arc<Data> {
    Arc::new(Data::new(&[&corpus_of(sentences)]).unwrap())
}

fn baseline(data: &Arc<Data>, seed: u64) -> Trainer {
    let cost = Cost::default();
    Trainer::new(data.clone(), &Settings::default(), &cost, Factorization::Label, seed, None)
}

fn trained(mut trainer: Trainer, epochs: usize) -> Model {
    for _ in 0..epochs {
        trainer.epoch(&Control::default()).unwrap();
    }
    trainer.model()
}

fn score(model: &Model, corpus: &Corpus) -> ArcCounts {
    model.predict(&mut corpus.clone(), &Control::default()).unwrap()
}
