//! The perceptron tagger, the SVM and the parser behind one face.

use std::sync::Arc;

use anyhow::{Result, bail};

use super::inputs::Inputs;
use super::model::Trained;
use super::predicted_pos;
use super::scoring::{Answer, Selection, TRAINING};
use super::{Learner, Plan, System, Task};
use crate::agreement::Factorization;
use crate::control::{Cancelled, Control};
use crate::corpus::Corpus;
use crate::learn::{Cost, parser, svm, tagger};

/// What all runs of an experiment share.
pub(super) enum Prepared {
    Perceptron(Perceptron),
    Svm(Svm),
    Parser(Parser),
}

pub(super) struct Perceptron {
    data: Arc<tagger::Data>,
    tests: Vec<tagger::Encoded>,
}

pub(super) struct Svm {
    data: Arc<svm::Data>,
    /// Every data set.
    corpora: Vec<Arc<Corpus>>,
}

pub(super) struct Parser {
    pub data: Arc<parser::Data>,
    tests: Vec<parser::Treebank>,
}

/// What sets one run apart from another.
pub(super) struct Recipe<'a> {
    pub plan: &'a Plan,
    pub system: &'a System,
    pub cost: &'a Cost,
    pub seed: u64,
    pub sentences: &'a [u32],
}

/// The real learner of one run, to be stepped by hand.
#[derive(Debug, Clone)]
pub enum Stepper {
    Tagger(Box<tagger::Trainer>),
    Parser(Box<parser::Stepper>),
}

/// One run under way.
pub(super) trait Training {
    fn epoch(&mut self, control: &Control) -> Result<(), Cancelled>;

    /// What the model so far says of each selection.
    fn answer(&mut self, asked: &[Selection], control: &Control) -> Result<Vec<Vec<Answer>>>;

    fn model(&self) -> Trained;

    /// The weights behind the last answers, for learners that have a histogram.
    fn weights(&self) -> Option<&tagger::Weights> {
        None
    }
}

impl Prepared {
    pub fn new(plan: &Plan, inputs: &Inputs, control: &Control) -> Result<Self> {
        let train = &inputs.train;
        let corpora = || inputs.sets().map(|set| Arc::clone(&set.corpus)).collect();
        if plan.task == Task::Parser {
            let corpora = match plan.predicted_pos {
                true => predicted_pos::retag(inputs, control)?,
                false => corpora(),
            };
            let data = Arc::new(parser::Data::new(&[&corpora[TRAINING]])?);
            let tests = corpora[TRAINING + 1..].iter().map(|test| parser::Treebank::new(&[test]));
            return Ok(Self::Parser(Parser { data, tests: tests.collect::<Result<_, _>>()? }));
        }
        if plan.learner == Learner::Svm {
            let data = Arc::new(svm::Data::new(&[&train.corpus], train.tags)?);
            return Ok(Self::Svm(Svm { data, corpora: corpora() }));
        }
        let data = tagger::Data::new(Arc::clone(&train.corpus), train.tags, plan.features)?;
        let tests = inputs.tests.iter().map(|test| data.encode(&test.corpus.sentences)).collect();
        Ok(Self::Perceptron(Perceptron { data: Arc::new(data), tests }))
    }

    pub fn start(&self, recipe: &Recipe) -> Box<dyn Training + '_> {
        match self {
            Self::Perceptron(shared) => Box::new(PerceptronRun {
                shared,
                trainer: shared.trainer(recipe),
                averaged: tagger::Weights::default(),
                lattice: tagger::Lattice::default(),
            }),
            Self::Svm(shared) => Box::new(SvmRun { shared, trainer: shared.trainer(recipe) }),
            Self::Parser(shared) => Box::new(ParserRun { shared, trainer: shared.trainer(recipe) }),
        }
    }

    pub fn stepper(&self, recipe: &Recipe) -> Result<Stepper> {
        Ok(match self {
            Self::Perceptron(shared) => Stepper::Tagger(Box::new(shared.trainer(recipe))),
            Self::Svm(_) => bail!("the SVM cannot be stepped through: choose the perceptron"),
            Self::Parser(shared) => {
                Stepper::Parser(Box::new(parser::Stepper::new(shared.trainer(recipe))))
            }
        })
    }
}

fn indices(sentences: &[u32]) -> Vec<usize> {
    sentences.iter().map(|&sentence| sentence as usize).collect()
}

impl Perceptron {
    fn trainer(&self, recipe: &Recipe) -> tagger::Trainer {
        let Plan { margin, weighs, rate, clip, .. } = *recipe.plan;
        let regularizer = recipe.system.regularizer;
        let settings = tagger::Settings { margin, weighs, regularizer, rate, clip };
        tagger::Trainer::new(Arc::clone(&self.data), &settings, recipe.cost, recipe.seed)
            .on(recipe.sentences.to_vec())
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

    fn answer(&mut self, asked: &[Selection], control: &Control) -> Result<Vec<Vec<Answer>>> {
        self.trainer.average_into(&mut self.averaged);
        let answers = asked.iter().map(|selection| {
            let test = selection.set.checked_sub(1).map(|test| &self.shared.tests[test]);
            let text = test.unwrap_or(self.shared.data.encoded());
            let mut answers = Vec::new();
            for &sentence in &selection.sentences {
                control.check()?;
                let tags = self.lattice.tag(&self.averaged, text, sentence as usize);
                answers.extend(tags.iter().map(|&tag| Answer(tag, None)));
            }
            Ok(answers)
        });
        answers.collect()
    }

    fn model(&self) -> Trained {
        Trained::Perceptron(self.trainer.model())
    }

    fn weights(&self) -> Option<&tagger::Weights> {
        Some(&self.averaged)
    }
}

impl Svm {
    fn trainer(&self, recipe: &Recipe) -> svm::Trainer {
        let settings = svm::Settings { epochs: recipe.plan.epochs, c: recipe.plan.svm_c };
        let sentences = indices(recipe.sentences);
        svm::Trainer::new(
            Arc::clone(&self.data),
            &settings,
            recipe.cost,
            recipe.seed,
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

    fn answer(&mut self, asked: &[Selection], control: &Control) -> Result<Vec<Vec<Answer>>> {
        let model = self.trainer.model();
        let answers = asked.iter().map(|selection| {
            let text = &self.shared.corpora[selection.set].sentences;
            let mut answers = Vec::new();
            for sentence in indices(&selection.sentences) {
                let tags = model.tag(&text[sentence..=sentence], control)?;
                answers.extend(tags.into_iter().flatten().map(|tag| Answer(tag, None)));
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
    fn trainer(&self, recipe: &Recipe) -> parser::Trainer {
        let Plan { margin, epochs, .. } = *recipe.plan;
        let settings = parser::Settings { margin, epochs, ..Default::default() };
        // The control has the categories of the loss that it shuffles; the baseline needs none.
        let own = recipe.system.loss.factorization();
        let factorization = own.or_else(|| recipe.plan.first_weighted()?.factorization());
        parser::Trainer::new(
            Arc::clone(&self.data),
            &settings,
            recipe.cost,
            factorization.unwrap_or(Factorization::Label),
            recipe.seed,
            Some(&indices(recipe.sentences)),
        )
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

    fn answer(&mut self, asked: &[Selection], control: &Control) -> Result<Vec<Vec<Answer>>> {
        let model = self.trainer.model();
        let answers = asked.iter().map(|selection| {
            let test = selection.set.checked_sub(1).map(|test| &self.shared.tests[test]);
            let treebank = test.unwrap_or(self.shared.data.treebank());
            let parses = model.parse(treebank, Some(&indices(&selection.sentences)), control)?;
            let arcs = parses.into_iter().flat_map(|parse| parse.arcs);
            Ok(arcs.map(|(head, relation)| Answer(relation, Some(head))).collect())
        });
        answers.collect()
    }

    fn model(&self) -> Trained {
        Trained::Parser { parser: Box::new(self.trainer.model()), tagger: None }
    }
}
