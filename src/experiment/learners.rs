//! The perceptron tagger, the SVM, the parser and the classifier behind one interface.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::checked_plan::{LearnerSettings, PerceptronSettings};
use super::encoded::{EncodedSets, TrainedEncoder};
use super::inputs::PlanInputs;
use super::model::Trained;
use super::predicted_pos;
use super::projection::LearntLayer;
use super::scoring::{Subset, TRAINING, TokenAnswer};
use super::{CheckedPlan, Loss, System};
use crate::agreement::Factorization;
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;
use crate::learn::{Cost, VoteCosts, classifier, dense, parser, svm, tagger};

/// What all runs of an experiment share.
pub(super) enum PreparedLearner {
    Perceptron(Perceptron),
    Svm(Svm),
    Parser(Parser),
    Classifier(Classifier),
}

pub(super) struct Classifier {
    margin: f32,
    layer: LearntLayer,
    data: Arc<classifier::Data>,
    /// Every data set.
    texts: Vec<classifier::Encoded>,
    /// If the plan has the loss `votes`.
    votes: Option<VoteCosts>,
    encoded: Option<EncodedSets>,
}

pub(super) struct Perceptron {
    settings: PerceptronSettings,
    data: Arc<tagger::Data>,
    tests: Vec<tagger::Encoded>,
    /// If the plan has the loss `votes`.
    votes: Option<VoteCosts>,
    encoded: Option<EncodedSets>,
}

pub(super) struct Svm {
    settings: svm::Settings,
    data: Arc<svm::Data>,
    /// Every data set.
    corpora: Vec<Arc<Corpus>>,
}

pub(super) struct Parser {
    settings: parser::Settings,
    /// That of the first weighted loss.
    first_factorization: Option<Factorization>,
    pub data: Arc<parser::Data>,
    tests: Vec<parser::Treebank>,
}

/// What sets one run apart from another.
pub(super) struct RunSetup<'a> {
    pub system: &'a System,
    pub cost: &'a Cost,
    /// With either of these, `cost` is not used.
    pub votes: Option<VoteSource>,
    pub seed: u64,
    pub sentences: &'a [u32],
}

/// Whose vote shares a token is learnt with.
#[derive(Debug, Clone, Copy)]
pub(super) enum VoteSource {
    Own,
    Shuffled,
}

/// The real learner of one run, to be stepped by hand.
#[derive(Debug, Clone)]
pub enum Stepper {
    Tagger(Box<tagger::Trainer>),
    Parser(Box<parser::ParserStepper>),
}

/// One run under way.
pub(super) trait Training {
    fn epoch(&mut self, control: &Control) -> Result<(), Cancelled>;

    /// What the model so far says of each selection.
    fn answer(&mut self, asked: &[Subset], control: &Control) -> Result<Vec<Vec<TokenAnswer>>>;

    fn model(&self) -> Trained;

    /// The rest of the model, if the plan has an encoder.
    fn encoder(&self) -> Option<TrainedEncoder> {
        None
    }

    /// The weights behind the last answers, for learners that have a histogram.
    fn weights(&self) -> Option<&tagger::Weights> {
        None
    }
}

impl PreparedLearner {
    pub fn new(plan: &CheckedPlan, inputs: &PlanInputs, control: &Control) -> Result<Self> {
        let train = &inputs.train;
        let corpora = || inputs.sets().map(|set| Arc::clone(&set.corpus)).collect::<Vec<_>>();
        let encoded = |item| {
            let encode = |name| EncodedSets::new(name, item, &corpora(), control);
            plan.encoder.as_ref().map(encode).transpose()
        };
        match plan.method {
            LearnerSettings::Perceptron { settings, .. } => {
                let mut data =
                    tagger::Data::new(Arc::clone(&train.corpus), train.tags, settings.features)?;
                let mut votes = None;
                if plan.learns_votes() {
                    data = data.with_majority_tags(&train.votes.learnt);
                    votes = Some(VoteCosts::new(&train.votes.learnt, data.tags().len()));
                }
                let tests =
                    inputs.tests.iter().map(|test| data.encode(&test.corpus.sentences)).collect();
                let (data, encoded) = (Arc::new(data), encoded(dense::Item::Word)?);
                Ok(Self::Perceptron(Perceptron { settings, data, tests, votes, encoded }))
            }
            LearnerSettings::Classifier { margin, .. } => {
                let shares = if plan.learns_votes() { Some(&train.votes.learnt) } else { None };
                let data = Arc::new(classifier::Data::new(&train.corpus, train.tags, shares)?);
                Ok(Self::Classifier(Classifier {
                    margin,
                    layer: inputs.layer.clone().unwrap_or_default(),
                    texts: inputs.sets().map(|set| data.encode(&set.corpus.sentences)).collect(),
                    votes: shares.map(|shares| VoteCosts::new(shares, data.labels().len())),
                    encoded: encoded(dense::Item::Text)?,
                    data,
                }))
            }
            LearnerSettings::Svm { settings, .. } => {
                let data = Arc::new(svm::Data::new(&[&train.corpus], train.tags)?);
                Ok(Self::Svm(Svm { settings, data, corpora: corpora() }))
            }
            LearnerSettings::Parser { settings, uses_predicted_tags } => {
                let corpora = if uses_predicted_tags {
                    predicted_pos::retag(inputs, control)?
                } else {
                    corpora()
                };
                let data = Arc::new(if plan.learns_votes() {
                    parser::Data::from_votes(&corpora[TRAINING], &train.votes.learnt)?
                } else {
                    parser::Data::new(&[&corpora[TRAINING]])?
                });
                let tests =
                    corpora[TRAINING + 1..].iter().map(|test| parser::Treebank::new(&[test]));
                let tests = tests.collect::<Result<_, _>>()?;
                let first_factorization = plan.first_weighted().and_then(Loss::factorization);
                Ok(Self::Parser(Parser { settings, first_factorization, data, tests }))
            }
        }
    }

    pub fn encoded(&self) -> Option<&EncodedSets> {
        match self {
            Self::Perceptron(Perceptron { encoded, .. })
            | Self::Classifier(Classifier { encoded, .. }) => encoded.as_ref(),
            Self::Svm(_) | Self::Parser(_) => None,
        }
    }

    pub fn start(&self, setup: &RunSetup) -> Box<dyn Training + '_> {
        match self {
            Self::Perceptron(shared) => Box::new(PerceptronRun {
                shared,
                trainer: shared.trainer(setup),
                averaged: tagger::Weights::default(),
                lattice: tagger::Lattice::default(),
            }),
            Self::Classifier(shared) => {
                Box::new(ClassifierRun { shared, trainer: shared.trainer(setup) })
            }
            Self::Svm(shared) => Box::new(SvmRun { shared, trainer: shared.trainer(setup) }),
            Self::Parser(shared) => Box::new(ParserRun { shared, trainer: shared.trainer(setup) }),
        }
    }

    pub fn stepper(&self, setup: &RunSetup) -> Result<Stepper> {
        Ok(match self {
            Self::Perceptron(shared) => Stepper::Tagger(Box::new(shared.trainer(setup))),
            Self::Classifier(_) => {
                bail!("the classifier cannot be stepped through: choose other data")
            }
            Self::Svm(_) => bail!("the SVM cannot be stepped through: choose the perceptron"),
            Self::Parser(shared) => {
                Stepper::Parser(Box::new(parser::ParserStepper::new(shared.trainer(setup))))
            }
        })
    }
}

fn indices(sentences: &[u32]) -> Vec<usize> {
    sentences.iter().map(|&sentence| sentence as usize).collect()
}

fn training_vectors(encoded: Option<&EncodedSets>) -> Option<Arc<dense::Features>> {
    encoded.map(|encoded| Arc::clone(encoded.training()))
}

fn scorer<'a>(
    encoded: Option<&'a EncodedSets>,
    weights: Option<&'a dense::Weights>,
    set: usize,
) -> Option<dense::Scorer<'a>> {
    Some(dense::Scorer { weights: weights?, features: &encoded?.sets[set] })
}

impl Perceptron {
    fn trainer(&self, setup: &RunSetup) -> tagger::Trainer {
        let PerceptronSettings { margin, weighs, rate, clip, .. } = self.settings;
        let regularizer = setup.system.regularizer;
        let settings = tagger::Settings { margin, weighs, regularizer, rate, clip };
        let (data, seed) = (Arc::clone(&self.data), setup.seed);
        let trainer = match setup.votes.zip(self.votes.as_ref()) {
            Some((VoteSource::Own, votes)) => {
                tagger::Trainer::by_votes(data, &settings, votes, seed)
            }
            Some((VoteSource::Shuffled, votes)) => {
                let sentences = indices(setup.sentences).into_iter();
                let tokens = sentences.flat_map(|sentence| self.data.encoded().tokens(sentence));
                tagger::Trainer::by_votes(data, &settings, &votes.shuffled(tokens, seed), seed)
            }
            None => tagger::Trainer::new(data, &settings, setup.cost, seed),
        };
        trainer.on(setup.sentences.to_vec()).with_vectors(training_vectors(self.encoded.as_ref()))
    }
}

struct PerceptronRun<'a> {
    shared: &'a Perceptron,
    trainer: tagger::Trainer,
    averaged: tagger::Weights,
    lattice: tagger::Lattice,
}

impl Training for PerceptronRun<'_> {
    fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        self.trainer.epoch(control)
    }

    fn answer(&mut self, asked: &[Subset], control: &Control) -> Result<Vec<Vec<TokenAnswer>>> {
        self.trainer.average_into(&mut self.averaged);
        let dense_weights = self.trainer.dense_weights();
        let answers = asked.iter().map(|selection| {
            let test = selection.set.checked_sub(1).map(|test| &self.shared.tests[test]);
            let text = test.unwrap_or(self.shared.data.encoded());
            let scorer =
                scorer(self.shared.encoded.as_ref(), dense_weights.as_ref(), selection.set);
            let mut answers = Vec::new();
            for &sentence in &selection.sentences {
                control.check()?;
                let added = dense::scores(scorer, sentence as usize);
                let tags = self.lattice.tag_with(&self.averaged, text, sentence as usize, &added);
                answers.extend(tags.iter().map(|&tag| TokenAnswer(tag, None)));
            }
            Ok(answers)
        });
        answers.collect()
    }

    fn model(&self) -> Trained {
        Trained::Perceptron(self.trainer.model())
    }

    fn encoder(&self) -> Option<TrainedEncoder> {
        Some(self.shared.encoded.as_ref()?.trained(self.trainer.dense_weights()?))
    }

    fn weights(&self) -> Option<&tagger::Weights> {
        Some(&self.averaged)
    }
}

impl Classifier {
    fn trainer(&self, setup: &RunSetup) -> classifier::Trainer {
        let (data, texts) = (Arc::clone(&self.data), indices(setup.sentences));
        let trainer =
            classifier::Trainer::new(data, self.margin, setup.cost, setup.seed, texts.clone())
                .with_vectors(training_vectors(self.encoded.as_ref()));
        match setup.votes.zip(self.votes.as_ref()) {
            Some((VoteSource::Own, votes)) => trainer.by_votes(votes.clone()),
            Some((VoteSource::Shuffled, votes)) => {
                trainer.by_votes(votes.shuffled(texts.into_iter(), setup.seed))
            }
            None => trainer,
        }
    }
}

struct ClassifierRun<'a> {
    shared: &'a Classifier,
    trainer: classifier::Trainer,
}

impl Training for ClassifierRun<'_> {
    fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        self.trainer.epoch(control)
    }

    fn answer(&mut self, asked: &[Subset], _: &Control) -> Result<Vec<Vec<TokenAnswer>>> {
        let dense_weights = self.trainer.dense_weights();
        let sets = asked.iter().map(|it| {
            let scorer = scorer(self.shared.encoded.as_ref(), dense_weights.as_ref(), it.set);
            (&self.shared.texts[it.set], scorer, indices(&it.sentences))
        });
        let labels = self.trainer.classify(&Vec::from_iter(sets)).into_iter();
        Ok(labels
            .map(|of_set| of_set.into_iter().map(|it| TokenAnswer(it, None)).collect())
            .collect())
    }

    fn model(&self) -> Trained {
        let classifier = Box::new(self.trainer.model());
        Trained::Classifier { layer: self.shared.layer.clone(), classifier }
    }

    fn encoder(&self) -> Option<TrainedEncoder> {
        Some(self.shared.encoded.as_ref()?.trained(self.trainer.dense_weights()?))
    }
}

impl Svm {
    fn trainer(&self, setup: &RunSetup) -> svm::Trainer {
        let sentences = indices(setup.sentences);
        svm::Trainer::new(
            Arc::clone(&self.data),
            &self.settings,
            setup.cost,
            setup.seed,
            Some(&sentences),
        )
    }
}

struct SvmRun<'a> {
    shared: &'a Svm,
    trainer: svm::Trainer,
}

impl Training for SvmRun<'_> {
    fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        self.trainer.epoch(control)
    }

    fn answer(&mut self, asked: &[Subset], control: &Control) -> Result<Vec<Vec<TokenAnswer>>> {
        let model = self.trainer.model();
        let answers = asked.iter().map(|selection| {
            let text = &self.shared.corpora[selection.set].sentences;
            let mut answers = Vec::new();
            for sentence in indices(&selection.sentences) {
                let tags = model.tag(&text[sentence..=sentence], control)?;
                answers.extend(tags.into_iter().flatten().map(|tag| TokenAnswer(tag, None)));
            }
            Ok(answers)
        });
        answers.collect()
    }

    fn model(&self) -> Trained {
        Trained::Svm(Box::new(self.trainer.model()))
    }
}

impl Parser {
    fn trainer(&self, setup: &RunSetup) -> parser::Trainer {
        // `shuffled` has the categories of the loss that it is made from; the baseline needs none.
        let factorization = setup.system.loss.factorization().or(self.first_factorization);
        let trainer = parser::Trainer::new(
            Arc::clone(&self.data),
            &self.settings,
            setup.cost,
            factorization.unwrap_or(Factorization::Label),
            setup.seed,
            Some(&indices(setup.sentences)),
        );
        match setup.votes {
            Some(VoteSource::Own) => trainer.by_votes(),
            Some(VoteSource::Shuffled) => trainer.by_shuffled_votes(setup.seed),
            None => trainer,
        }
    }
}

struct ParserRun<'a> {
    shared: &'a Parser,
    trainer: parser::Trainer,
}

impl Training for ParserRun<'_> {
    fn epoch(&mut self, control: &Control) -> Result<(), Cancelled> {
        self.trainer.epoch(control)
    }

    fn answer(&mut self, asked: &[Subset], control: &Control) -> Result<Vec<Vec<TokenAnswer>>> {
        let model = self.trainer.model();
        let answers = asked.iter().map(|selection| {
            let test = selection.set.checked_sub(1).map(|test| &self.shared.tests[test]);
            let treebank = test.unwrap_or(self.shared.data.treebank());
            let parses = model.parse(treebank, Some(&indices(&selection.sentences)), control)?;
            let arcs = parses.into_iter().flat_map(|parse| parse.arcs);
            Ok(arcs.map(|(head, relation)| TokenAnswer(relation, Some(head))).collect())
        });
        answers.collect()
    }

    fn model(&self) -> Trained {
        Trained::Parser { parser: Box::new(self.trainer.model()), tagger: None }
    }
}
