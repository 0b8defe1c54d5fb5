//! Second opinions from models that never saw the sentence they judge, nor its twins.

use std::hash::BuildHasher;
use std::sync::Arc;

use anyhow::Result;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxBuildHasher;

use crate::adjudication::{Adjudication, Choice, Lexicon, Site};
use crate::agreement::Factorization;
use crate::control::Control;
use crate::corpus::{Corpus, Labels, Layer, Sentence, SentenceId};
use crate::learn::{Cost, parser, tagger};

const FOLDS: u64 = 5;
/// Each is trained on its own resample; how many agree is the measure of confidence.
pub const COMMITTEE: u8 = 5;
const MAX_TRAINING_SENTENCES: usize = 1500;
const EPOCHS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Suggestion {
    pub choice: Choice,
    /// Of [`COMMITTEE`].
    pub votes: u8,
}

/// By layer, sentence and token.
#[derive(Debug, Default)]
pub struct Suggestions([Vec<Vec<Suggestion>>; 3]);

impl Suggestions {
    pub fn train(state: &Adjudication, control: &Control) -> Result<Self> {
        let corpus = &state.corpus;
        let layers: Vec<Layer> =
            state.cases.aspects.iter().filter_map(|aspect| aspect.layer()).collect();
        let folds: Vec<u64> = corpus.sentences.iter().map(fold_of).collect();
        control.begin(layers.len() as u64 * FOLDS * u64::from(COMMITTEE));
        let mut suggestions = Self::default();
        for fold in 0..FOLDS {
            let (judged, others): (Vec<_>, Vec<_>) =
                corpus.iter().map(|(id, _)| id).partition(|id| folds[id.index()] == fold);
            let subset = |ids: &mut dyn Iterator<Item = &SentenceId>| {
                let sentences = ids.map(|&id| {
                    let (forms, result) =
                        (corpus.sentence(id).forms.clone(), Some(labels_to_learn(state, id)));
                    Sentence { forms, result, ..Sentence::default() }
                });
                Corpus {
                    vocabulary: state.vocabulary().clone(),
                    sentences: sentences.collect(),
                    annotators: Vec::new(),
                }
            };
            let training = Arc::new(subset(
                &mut others.iter().step_by(others.len().div_ceil(MAX_TRAINING_SENTENCES).max(1)),
            ));
            let text = subset(&mut judged.iter());
            for &layer in &layers {
                let opinions = committee(&training, &text, layer, control)?;
                let found = &mut suggestions.0[layer as usize];
                found.resize(corpus.sentences.len(), Vec::new());
                for (at, id) in judged.iter().enumerate().filter(|_| !opinions.is_empty()) {
                    let vote = |token: usize| {
                        most_voted(opinions.iter().map(|opinion| opinion[at][token]))
                    };
                    found[id.index()] = (0..text.sentences[at].len()).filter_map(vote).collect();
                }
            }
        }
        Ok(suggestions)
    }

    pub fn at(&self, site: Site) -> Option<Suggestion> {
        self.0[site.aspect.layer()? as usize]
            .get(site.sentence().index())?
            .get(site.token.index())
            .copied()
    }

    /// Agreed labels that the whole committee would change, to a label that annotators agreed on
    /// for that word at least twice as often. The best supported come first.
    pub fn doubts(&self, state: &Adjudication, lexicon: &Lexicon) -> Vec<(Site, Choice)> {
        let mut doubts = Vec::new();
        for layer in state.cases.aspects.iter().filter_map(|aspect| aspect.layer()) {
            for (id, sentence) in state.corpus.iter() {
                for site in (0..sentence.len()).map(|token| Site::new(id, token, layer)) {
                    let given = sentence.first_label(site.token.index(), layer);
                    let Some(doubt) =
                        self.at(site).filter(|s| s.votes == COMMITTEE && s.choice.label() != given)
                    else {
                        continue;
                    };
                    if !sentence.is_compared(site.token.index())
                        || state.cases.get(site).is_some()
                        || state.choice(site).is_some()
                    {
                        continue;
                    }
                    let agreed = lexicon.agreed(&state.corpus, site);
                    let uses = |label| {
                        agreed.iter().find(|own| Some(own.0) == label).map_or(0, |own| own.1)
                    };
                    if uses(given) > 0 && uses(doubt.choice.label()) >= 2 * uses(given) {
                        doubts.push((
                            std::cmp::Reverse(uses(doubt.choice.label()) / uses(given)),
                            site,
                            doubt.choice,
                        ));
                    }
                }
            }
        }
        doubts.sort_by_key(|&(support, site, _)| (support, site));
        doubts.into_iter().map(|(_, site, choice)| (site, choice)).collect()
    }
}

/// What is still disputed is learnt from each annotator in turn: without it, a word that is always
/// disputed would be unknown to the models.
fn labels_to_learn(state: &Adjudication, id: SentenceId) -> Vec<Labels> {
    let annotations = &state.corpus.sentence(id).annotations;
    let mut labels = state.resolved(id);
    let given = annotations.iter().cycle().nth(id.index() % annotations.len().max(1));
    for (own, given) in labels.iter_mut().zip(given.iter().flat_map(|given| &given.labels)) {
        own.head = own.head.or(given.head);
        Layer::ALL.into_iter().for_each(|layer| own[layer] = own[layer].or(given[layer]));
    }
    labels
}

/// By text, so that twins share a fold.
fn fold_of(sentence: &Sentence) -> u64 {
    FxBuildHasher.hash_one(sentence.text().to_lowercase()) % FOLDS
}

fn most_voted(votes: impl Iterator<Item = Choice> + Clone) -> Option<Suggestion> {
    let tally = |choice| Suggestion {
        choice,
        votes: votes.clone().filter(|&vote| vote == choice).count() as u8,
    };
    votes.clone().map(tally).max_by_key(|suggestion| suggestion.votes)
}

/// By member, sentence and token. Empty when there is nothing to learn from.
fn committee(
    training: &Arc<Corpus>,
    text: &Corpus,
    layer: Layer,
    control: &Control,
) -> Result<Vec<Vec<Vec<Choice>>>> {
    let is_learnt =
        |labels: &Labels| labels[layer].is_some() && (layer != Layer::Arc || labels.head.is_some());
    if text.sentences.is_empty()
        || !training.sentences.iter().flat_map(Sentence::gold).any(is_learnt)
    {
        return Ok(Vec::new());
    }
    let size = training.sentences.len();
    let resamples = (0..u64::from(COMMITTEE)).map(|seed| {
        control.advance(1);
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        (seed, (0..size).map(move |_| rng.random_range(0..size)))
    });
    let own_label = |name: &str| training.vocabulary[layer].get(name);
    if layer == Layer::Arc {
        let (data, text) =
            (Arc::new(parser::Data::new(&[training])?), parser::Treebank::new(&[text])?);
        let opinion = |(seed, resample): (u64, std::iter::Map<_, _>)| {
            let (settings, resample): (_, Vec<usize>) =
                (parser::Settings::default(), resample.collect());
            let mut trainer = parser::Trainer::new(
                data.clone(),
                &settings,
                &Cost::default(),
                Factorization::Label,
                seed,
                Some(&resample),
            );
            (0..EPOCHS).try_for_each(|_| trainer.epoch(control))?;
            let model = trainer.model();
            let choice = |&(head, relation): &(_, _)| Choice::Arc {
                head: Some(head),
                relation: own_label(model.relations().name(relation)),
            };
            Ok(model
                .parse(&text, None, control)?
                .iter()
                .map(|parse| parse.arcs.iter().map(choice).collect())
                .collect())
        };
        return resamples.map(opinion).collect();
    }
    let data = Arc::new(tagger::Data::new(Arc::clone(training), layer, tagger::FeatureSet::Rich)?);
    let opinion = |(seed, resample): (u64, std::iter::Map<_, _>)| {
        let trainer = tagger::Trainer::new(
            data.clone(),
            &tagger::Settings::default(),
            &Cost::default(),
            seed,
        );
        let mut trainer = trainer.on(resample.map(|at: usize| at as u32).collect());
        (0..EPOCHS).try_for_each(|_| trainer.epoch(control))?;
        let model = trainer.model();
        let choice = |tag: crate::corpus::Label| {
            Choice::Tag(own_label(&model.tags()[tag.index()]).unwrap_or(tag))
        };
        Ok(model
            .tag(&text.sentences, control)?
            .into_iter()
            .map(|tags| tags.into_iter().map(choice).collect())
            .collect())
    };
    resamples.map(opinion).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::corpus::testing::tagged;

    #[test]
    fn a_word_that_is_always_disputed_gets_one_of_its_candidates() {
        let lines =
            |tag: &str| (0..40).map(|n| format!("my/{tag} cat{n}/NOUN")).collect::<Vec<_>>();
        let (a, b) = (lines("DET"), lines("PRON"));
        let [a, b] = [&a, &b].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
        let state = Adjudication::new(Arc::new(tagged(&[&a, &b])));
        let site = state.cases.all[0].site;
        let suggested = Suggestions::train(&state, &Control::default()).unwrap().at(site).unwrap();
        assert!(["DET", "PRON"].contains(&state.describe(site, suggested.choice).as_str()));
    }

    #[test]
    fn a_slip_is_doubted_although_its_twins_repeat_it() {
        let mut lines: Vec<String> =
            (0..60).map(|n| format!("the/DET cat{n}/NOUN ran/VERB")).collect();
        lines.extend(std::iter::repeat_n("the/ADJ dog/NOUN ran/VERB".to_owned(), 20));
        let lines: Vec<&str> = lines.iter().map(String::as_str).collect();
        let state = Adjudication::new(Arc::new(tagged(&[&lines, &lines])));
        let suggestions = Suggestions::train(&state, &Control::default()).unwrap();
        let doubts = suggestions.doubts(&state, &Lexicon::of(&state.corpus));
        let slips: Vec<_> = (60..80).map(|id| Site::new(SentenceId(id), 0, Layer::Tag)).collect();
        assert_eq!(doubts.iter().map(|doubt| doubt.0).collect::<Vec<_>>(), slips);
        assert_eq!(state.describe(slips[0], doubts[0].1), "DET");
        assert_eq!(state.rulings().count(), 0);
    }
}
