//! Second opinions from models that never saw the sentence they judge, nor its twins.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

use anyhow::Result;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxBuildHasher;

use crate::adjudication::{Adjudication, Choice, Lexicon, Site, result};
use crate::agreement::Factorization;
use crate::control::Control;
use crate::corpus::{Corpus, Label, LayerId, LayerKind, Sentence, SentenceId, TokenLabels};
use crate::learn::{Cost, parser, tagger};

const FOLDS: u64 = 5;
/// Each is trained on its own resample; how many agree is the measure of confidence.
pub const COMMITTEE: u8 = 5;
const MAX_TRAINING_SENTENCES: usize = 1500;
const EPOCHS: usize = 5;

#[derive(Debug, Clone, PartialEq)]
pub struct Suggestion {
    pub choice: Choice,
    /// Of [`COMMITTEE`].
    pub votes: u8,
}

/// By layer, sentence and token.
#[derive(Debug, Default)]
pub struct Suggestions(BTreeMap<LayerId, Vec<Vec<Suggestion>>>);

/// One model's choices, by sentence and token.
type Opinion = Vec<Vec<Choice>>;

/// Taggers and parsers need a closed set of labels, so lemmas and features get no suggestions.
pub fn are_made_for(state: &Adjudication, layer: LayerId) -> bool {
    matches!(state.layers()[layer].kind, LayerKind::Tag | LayerKind::Arc)
}

impl Suggestions {
    pub fn train(state: &Adjudication, control: &Control) -> Result<Self> {
        let corpus = &state.corpus;
        let mut layers = state.cases.layers.clone();
        layers.retain(|&layer| are_made_for(state, layer));
        let folds: Vec<u64> = corpus.sentences.iter().map(fold_of).collect();
        control.begin(layers.len() as u64 * FOLDS * u64::from(COMMITTEE));
        let mut suggestions = Self::default();
        for fold in 0..FOLDS {
            let (judged, others): (Vec<_>, Vec<_>) =
                corpus.iter().map(|(id, _)| id).partition(|id| folds[id.index()] == fold);
            let step = others.len().div_ceil(MAX_TRAINING_SENTENCES).max(1);
            let training = Arc::new(corpus_to_learn(state, others.iter().copied().step_by(step)));
            let text = corpus_to_learn(state, judged.iter().copied());
            for &layer in &layers {
                let opinions = committee(&training, &text, layer, control)?;
                if opinions.is_empty() {
                    continue;
                }
                let found = suggestions.0.entry(layer).or_default();
                found.resize(corpus.sentences.len(), Vec::new());
                for (at, id) in judged.iter().enumerate() {
                    let vote = |token: usize| {
                        most_voted(opinions.iter().map(|opinion| opinion[at][token].clone()))
                    };
                    found[id.index()] = (0..text.sentences[at].len()).filter_map(vote).collect();
                }
            }
        }
        Ok(suggestions)
    }

    pub fn at(&self, site: Site) -> Option<Suggestion> {
        self.0.get(&site.layer)?.get(site.sentence.index())?.get(site.first_token()).cloned()
    }

    /// Agreed labels that the whole committee would change, to a label that annotators agreed on
    /// for that word at least twice as often. The best supported come first.
    pub fn doubts(&self, state: &Adjudication, lexicon: &Lexicon) -> Vec<(Site, Choice)> {
        let mut doubts = Vec::new();
        for &layer in self.0.keys() {
            for (id, sentence) in state.corpus.iter() {
                for token in 0..sentence.len() {
                    let site = Site::on_token(id, token, layer);
                    let Some(Suggestion { choice, votes: COMMITTEE }) = self.at(site) else {
                        continue;
                    };
                    let given = sentence.first_label(token, layer);
                    if choice.label() == given || !is_agreed_and_undecided(state, site) {
                        continue;
                    }
                    let agreed = lexicon.agreed(&state.corpus, site);
                    let uses = |label| {
                        agreed.iter().find(|own| Some(own.0) == label).map_or(0, |own| own.1)
                    };
                    if uses(given) > 0 && uses(choice.label()) >= 2 * uses(given) {
                        let support = uses(choice.label()) / uses(given);
                        doubts.push((std::cmp::Reverse(support), site, choice));
                    }
                }
            }
        }
        doubts.sort_by_key(|&(support, site, _)| (support, site));
        doubts.into_iter().map(|(_, site, choice)| (site, choice)).collect()
    }
}

fn is_agreed_and_undecided(state: &Adjudication, site: Site) -> bool {
    state.corpus.sentence(site.sentence).is_compared(site.first_token())
        && state.cases.get(site).is_none()
        && state.choice(site).is_none()
}

fn corpus_to_learn(state: &Adjudication, ids: impl Iterator<Item = SentenceId>) -> Corpus {
    let sentences = ids.map(|id| Sentence {
        forms: state.corpus.sentence(id).forms.clone(),
        result: Some(Box::new(labels_to_learn(state, id))),
        ..Sentence::default()
    });
    Corpus { layers: state.layers().clone(), sentences: sentences.collect(), ..Corpus::default() }
}

/// What is still disputed is learnt from each annotator in turn: without it, a word that is always
/// disputed would be unknown to the models.
fn labels_to_learn(state: &Adjudication, id: SentenceId) -> TokenLabels {
    let annotations = &state.corpus.sentence(id).annotations;
    let mut labels = result::labels_as_they_stand(state, id);
    let Some(annotation) = annotations.get(id.index() % annotations.len().max(1)) else {
        return labels;
    };
    let given = &annotation.labels;
    for token in 0..labels.token_count() {
        labels.set_head(token, labels.head(token).or(given.head(token)));
        for layer in given.layers() {
            let label = labels.label(token, layer).or(given.label(token, layer));
            labels.set_label(token, layer, label);
        }
    }
    labels
}

/// By text, so that twins share a fold.
fn fold_of(sentence: &Sentence) -> u64 {
    FxBuildHasher.hash_one(sentence.text().to_lowercase()) % FOLDS
}

fn most_voted(votes: impl Iterator<Item = Choice> + Clone) -> Option<Suggestion> {
    let tally = |choice| Suggestion {
        votes: votes.clone().filter(|vote| *vote == choice).count() as u8,
        choice,
    };
    votes.clone().map(tally).max_by_key(|suggestion| suggestion.votes)
}

/// An opinion for each member, or none when there is nothing to learn from.
fn committee(
    training: &Arc<Corpus>,
    text: &Corpus,
    layer: LayerId,
    control: &Control,
) -> Result<Vec<Opinion>> {
    let is_arc = training.layers[layer].kind == LayerKind::Arc;
    let has_an_example = |sentence: &Sentence| {
        let gold = sentence.gold();
        (0..sentence.len()).any(|token| {
            gold.label(token, layer).is_some() && (!is_arc || gold.head(token).is_some())
        })
    };
    if text.sentences.is_empty() || !training.sentences.iter().any(has_an_example) {
        return Ok(Vec::new());
    }
    if is_arc {
        parser_opinions(training, text, layer, control)
    } else {
        tagger_opinions(training, text, layer, control)
    }
}

fn resample(training: &Corpus, seed: u64) -> Vec<usize> {
    let (size, mut rng) = (training.sentences.len(), Pcg64Mcg::seed_from_u64(seed));
    (0..size).map(|_| rng.random_range(0..size)).collect()
}

fn parser_opinions(
    training: &Corpus,
    text: &Corpus,
    layer: LayerId,
    control: &Control,
) -> Result<Vec<Opinion>> {
    let (data, text) = (Arc::new(parser::Data::new(&[training])?), parser::Treebank::new(&[text])?);
    let mut opinions = Vec::new();
    for seed in 0..u64::from(COMMITTEE) {
        let (settings, sentences) = (parser::Settings::default(), resample(training, seed));
        let mut trainer = parser::Trainer::new(
            data.clone(),
            &settings,
            &Cost::default(),
            Factorization::Label,
            seed,
            Some(&sentences),
        );
        (0..EPOCHS).try_for_each(|_| trainer.epoch(control))?;
        let model = trainer.model();
        let choice = |&(head, relation): &(_, _)| Choice::Arc {
            head: Some(head),
            relation: training.labels(layer).get(model.relations().name(relation)),
        };
        let parses = model.parse(&text, None, control)?;
        opinions.push(parses.iter().map(|parse| parse.arcs.iter().map(choice).collect()).collect());
        control.advance(1);
    }
    Ok(opinions)
}

fn tagger_opinions(
    training: &Arc<Corpus>,
    text: &Corpus,
    layer: LayerId,
    control: &Control,
) -> Result<Vec<Opinion>> {
    // A tagset that is too large for the tagger must not cost the other layers their suggestions.
    let Ok(data) = tagger::Data::new(Arc::clone(training), layer, tagger::FeatureSet::Rich) else {
        return Ok(Vec::new());
    };
    let data = Arc::new(data);
    let mut opinions = Vec::new();
    for seed in 0..u64::from(COMMITTEE) {
        let settings = tagger::Settings::default();
        let trainer = tagger::Trainer::new(data.clone(), &settings, &Cost::default(), seed);
        let mut trainer =
            trainer.on(resample(training, seed).into_iter().map(|at| at as u32).collect());
        (0..EPOCHS).try_for_each(|_| trainer.epoch(control))?;
        let model = trainer.model();
        let choice = |tag: Label| {
            Choice::Label(training.labels(layer).get(&model.tags()[tag.index()]).unwrap_or(tag))
        };
        let tagged = model.tag(&text.sentences, control)?;
        opinions
            .push(tagged.into_iter().map(|tags| tags.into_iter().map(choice).collect()).collect());
        control.advance(1);
    }
    Ok(opinions)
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
        assert!(["DET", "PRON"].contains(&state.describe(site, &suggested.choice).as_str()));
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
        let slips: Vec<_> =
            (60..80).map(|id| Site::on_token(SentenceId(id), 0, LayerId::TAG)).collect();
        assert_eq!(doubts.iter().map(|doubt| doubt.0).collect::<Vec<_>>(), slips);
        assert_eq!(state.describe(slips[0], &doubts[0].1), "DET");
        assert_eq!(state.rulings().iter().count(), 0);
    }
}
