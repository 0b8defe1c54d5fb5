//! What parsers say of each arc: one that never saw its sentence, nor a twin of it, and one that
//! has learnt from the reference.

use std::hash::BuildHasher;
use std::sync::Arc;

use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::material::Material;
use super::offer::{Item, Opinion};
use crate::adjudication::{Adjudication, Choice};
use crate::agreement::Factorization;
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId, Sentence, SentenceId};
use crate::learn::{Cost, parser};

const FOLDS: u64 = 4;
const MAX_TRAINING_SENTENCES: usize = 1500;
const EPOCHS: usize = 4;

/// The arcs of some sentences.
type Parses = Vec<(SentenceId, Vec<Choice>)>;

pub fn add(
    state: &Adjudication,
    items: &mut [Item],
    material: &Material,
    control: &Control,
) -> Result<(), Cancelled> {
    let all = || state.corpus.iter().map(|(id, _)| id);
    let fold_of =
        |id| FxBuildHasher.hash_one(state.corpus.sentence(id).text().to_lowercase()) % FOLDS;
    let folds: Vec<u64> = all().map(fold_of).collect();
    // A treebank that the parser cannot learn still has the other opinions.
    let of_fold = |fold| {
        let (judged, others): (Vec<_>, Vec<_>) = all().partition(|id| folds[id.index()] == fold);
        parse(state, &by_each_annotator_in_turn(&state.corpus, &thinned(others)), &judged, control)
            .unwrap_or_default()
    };
    let by_words: Parses = (0..FOLDS).into_par_iter().flat_map(of_fold).collect();
    set(items, by_words, [Opinion::Words, Opinion::WordsOnStructure]);
    if let Some((reference, _)) = material.reference_for(LayerId::ARC) {
        let corpus = &reference.texts.corpus;
        let training =
            by_each_annotator_in_turn(corpus, &thinned(corpus.iter().map(|(id, _)| id).collect()));
        let by_reference =
            parse(state, &training, &all().collect::<Vec<_>>(), control).unwrap_or_default();
        set(items, by_reference, [Opinion::Reference, Opinion::ReferenceOnStructure]);
    }
    control.check()
}

fn set(items: &mut [Item], parses: Parses, [on_relation, on_head]: [Opinion; 2]) {
    for (id, arcs) in parses {
        let first = items.partition_point(|item| item.site.sentence < id);
        for item in items[first..].iter_mut().take_while(|item| item.site.sentence == id) {
            let Some(arc) = arcs.get(item.site.first_token()) else { continue };
            if arc.label().is_some() {
                item.offer_of(arc);
            }
            item.set_scores(on_relation, |choice| f32::from(choice.label() == arc.label()));
            item.set_scores(on_head, |choice| f32::from(choice.head() == arc.head()));
        }
    }
}

fn thinned(ids: Vec<SentenceId>) -> Vec<SentenceId> {
    let step = ids.len().div_ceil(MAX_TRAINING_SENTENCES).max(1);
    ids.into_iter().step_by(step).collect()
}

/// Leaving out what is disputed would hide every construction that is always disputed.
fn by_each_annotator_in_turn(corpus: &Corpus, ids: &[SentenceId]) -> Corpus {
    let of_one_annotator = |&id: &SentenceId| {
        let sentence = corpus.sentence(id);
        let with_trees: Vec<_> =
            sentence.annotations.iter().filter(|own| own.labels.has_heads()).collect();
        let own = with_trees.get(id.index() % with_trees.len().max(1));
        let result = own.map(|own| Box::new(own.labels.clone()));
        Sentence { forms: sentence.forms.clone(), result, ..Sentence::default() }
    };
    let sentences = ids.iter().map(of_one_annotator).collect();
    Corpus { layers: corpus.layers.clone(), sentences, ..Corpus::default() }
}

fn parse(
    state: &Adjudication,
    training: &Corpus,
    judged: &[SentenceId],
    control: &Control,
) -> Result<Parses> {
    if judged.is_empty() || !training.sentences.iter().any(|sentence| sentence.gold().has_heads()) {
        return Ok(Parses::new());
    }
    let (data, settings) = (Arc::new(parser::Data::new(&[training])?), parser::Settings::default());
    let mut trainer =
        parser::Trainer::new(data, &settings, &Cost::default(), Factorization::Label, 0, None);
    (0..EPOCHS).try_for_each(|_| trainer.epoch(control))?;
    let model = trainer.model();
    let choice = |&(head, relation): &(_, _)| Choice::Arc {
        head: Some(head),
        relation: state.labels(LayerId::ARC).get(model.relations().name(relation)),
    };
    let text = parser::Treebank::new(&[&by_each_annotator_in_turn(&state.corpus, judged)])?;
    let parses = model.parse(&text, None, control)?;
    Ok(judged
        .iter()
        .zip(parses)
        .map(|(&id, parse)| (id, parse.arcs.iter().map(choice).collect()))
        .collect())
}
