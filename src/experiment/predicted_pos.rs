//! Parts of speech for a parser, from the default tagger.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::data_set::DataSet;
use super::inputs::PlanInputs;
use super::model::put_tags;
use super::plan::DEFAULT_TAGGER_EPOCHS;
use super::schedule::folds;
use crate::control::Control;
use crate::corpus::Corpus;
use crate::learn::Cost;
use crate::learn::tagger::{Data, FeatureSet, Model, Settings, Trainer};

const FOLDS: usize = 10;
const SEED: u64 = 1;

fn data(train: &DataSet) -> Result<Arc<Data>> {
    Ok(Arc::new(Data::new(Arc::clone(&train.corpus), train.tags, FeatureSet::Rich)?))
}

fn trainer(data: &Arc<Data>) -> Trainer {
    Trainer::new(Arc::clone(data), &Settings::default(), &Cost::default(), SEED)
}

fn trained(mut trainer: Trainer, control: &Control) -> Result<Model> {
    for _ in 0..DEFAULT_TAGGER_EPOCHS {
        trainer.epoch(control)?;
    }
    Ok(trainer.model())
}

/// The tagger that is saved with a parser, for text that has no tags. `None` if `train` has none.
pub(super) fn tagger(train: &DataSet, control: &Control) -> Result<Option<Model>> {
    if train.corpus.tag_layer().is_none() {
        return Ok(None);
    }
    Ok(Some(trained(trainer(&data(train)?), control)?))
}

/// Every data set with predicted tags. Each tenth of the training data is tagged by a model of the
/// rest, so that the parser trains on the kind of errors that it will meet.
pub(super) fn retag(inputs: &PlanInputs, control: &Control) -> Result<Vec<Arc<Corpus>>> {
    let train = &inputs.train;
    ensure!(
        train.corpus.tag_layer().is_some(),
        "the training data has no tags to learn to predict"
    );
    let (data, sentences) = (data(train)?, &train.corpus.sentences);
    let folds = folds(&train.corpus, FOLDS, SEED);
    let mut tags = vec![Vec::new(); sentences.len()];
    for fold in 0..FOLDS {
        let others = (0..sentences.len() as u32).filter(|&it| folds[it as usize] != fold);
        let model = trained(trainer(&data).on(others.collect()), control)?;
        let held_out = || (0..sentences.len()).filter(|&sentence| folds[sentence] == fold);
        let text: Vec<_> = held_out().map(|sentence| sentences[sentence].clone()).collect();
        for (sentence, predicted) in held_out().zip(model.tag(&text, control)?) {
            tags[sentence] = predicted;
        }
    }
    let whole = trained(trainer(&data), control)?;
    let with_tags = |set: &DataSet, tags: &[Vec<_>]| {
        let mut corpus = Corpus::clone(&set.corpus);
        put_tags(&mut corpus, set.tags, whole.tags(), tags)?;
        Ok(Arc::new(corpus))
    };
    let tests = (inputs.tests.iter())
        .map(|test| with_tags(test, &whole.tag(&test.corpus.sentences, control)?));
    std::iter::once(with_tags(train, &tags)).chain(tests).collect()
}
