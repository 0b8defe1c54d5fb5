//! Chunking and named entities by a CRF that is fed each tagger's tags.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::encoded::TrainedEncoder;
use super::model::Trained;
use super::stats::SpanScores;
use super::{Downstream, Loader};
use crate::control::Control;
use crate::corpus::{Corpus, Label, LayerId, TokenLabels};
use crate::learn::Cost;
use crate::learn::crf::{self, Clusters, CrfText};

/// The layer that the labels of spans are moved to, beside the file's own tags.
const SPANS: LayerId = LayerId::XPOS;

/// One downstream task with its files read.
pub(super) struct SpanData {
    pub plan: Downstream,
    pub train: Corpus,
    pub test: Corpus,
    pub clusters: Arc<Clusters>,
    /// The one CRF that all taggers feed, if it is trained on the given tags.
    shared: Option<crf::Model>,
    /// That CRF's scores with the test file's own tags, if it has any.
    pub on_given_tags: Option<SpanScores>,
}

/// Reads a file whose last column labels spans, and whose first has tags if there are two or more.
fn spans(name: &str, loader: &mut impl Loader) -> Result<Corpus> {
    let read = loader.labelled(name)?;
    let layer = read.tag_layer().with_context(|| format!("{name}: no token has a label"))?;
    let mut corpus = Corpus { sentences: read.sentences.clone(), ..Corpus::default() };
    for sentence in &mut corpus.sentences {
        let (tags, spans) = match &sentence.annotations[..] {
            [first, .., last] if sentence.result.is_none() => (&first.labels, &last.labels),
            _ => (&TokenLabels::default(), sentence.gold()),
        };
        let mut result = TokenLabels::blank(sentence.len());
        for (column, to) in [(tags, LayerId::TAG), (spans, SPANS)] {
            for (token, given) in column.labels(layer).enumerate() {
                let name = given.map(|label| read.labels(layer).name(label));
                result.set_label(
                    token,
                    to,
                    name.map(|name| corpus.layers[to].intern(name)).transpose()?,
                );
            }
        }
        (sentence.result, sentence.annotations) = (Some(Box::new(result)), Vec::new());
    }
    Ok(corpus)
}

fn has_tags(corpus: &Corpus) -> bool {
    !corpus.labels(LayerId::TAG).is_empty()
}

fn named((names, tags): (&[String], Vec<Vec<Label>>)) -> Vec<Vec<&str>> {
    let name = |tag: &Label| names[tag.index()].as_str();
    tags.iter().map(|sentence| sentence.iter().map(name).collect()).collect()
}

impl SpanData {
    pub fn load(
        plan: &Downstream,
        loader: &mut impl Loader,
        seed: u64,
        control: &Control,
    ) -> Result<Self> {
        let clusters = match &plan.clusters {
            Some(name) => loader.text(name)?.parse().with_context(|| name.clone())?,
            None => Clusters::default(),
        };
        let mut data = Self {
            plan: plan.clone(),
            train: spans(&plan.train, loader)?,
            test: spans(&plan.test, loader)?,
            clusters: Arc::new(clusters),
            shared: None,
            on_given_tags: None,
        };
        if plan.given_tags {
            ensure!(has_tags(&data.train), "{}: given_tags needs a column of tags", plan.train);
            control.begin(crf::Settings::default().epochs as u64);
            let model = data.learn(&crf::given_tags(&data.train, LayerId::TAG), seed, control)?;
            if has_tags(&data.test) {
                let tags = crf::given_tags(&data.test, LayerId::TAG);
                data.on_given_tags = Some(data.score(&model, &tags, control)?);
            }
            data.shared = Some(model);
        }
        Ok(data)
    }

    /// A CRF that was trained on given tags makes nothing of other ones.
    pub fn warning(&self, tags: &[String]) -> Option<String> {
        let foreign = tags.iter().filter(|tag| self.train.labels(LayerId::TAG).get(tag).is_none());
        // A few rare tags may be missing by chance. A quarter of them means another tag set.
        if self.plan.given_tags && foreign.count() * 4 > tags.len() {
            return Some(format!("{}: its tags are not those of the tagger", self.plan.train));
        }
        None
    }

    /// The steps of progress that [`SpanData::run`] reports: the epochs of its own CRF.
    pub fn steps(&self) -> u64 {
        if self.shared.is_some() { 0 } else { crf::Settings::default().epochs as u64 }
    }

    pub fn run(
        &self,
        tagger: &Trained,
        encoder: Option<&TrainedEncoder>,
        seed: u64,
        control: &Control,
    ) -> Result<SpanScores> {
        let tags = |corpus: &Corpus| tagger.tag(&corpus.sentences, encoder, control).map(named);
        let model = match &self.shared {
            Some(shared) => shared,
            None => &self.learn(&tags(&self.train)?, seed, control)?,
        };
        self.score(model, &tags(&self.test)?, control)
    }

    fn learn(&self, tags: &[Vec<&str>], seed: u64, control: &Control) -> Result<crf::Model> {
        let text = CrfText { corpus: &self.train, tags };
        let data = crf::Data::new(text, SPANS, self.plan.task, Arc::clone(&self.clusters))
            .with_context(|| self.plan.train.clone())?;
        let settings = crf::Settings::default();
        let mut trainer =
            crf::Trainer::new(Arc::new(data), &settings, &Cost::default(), seed, None);
        for _ in 0..settings.epochs {
            trainer.epoch(control)?;
            control.advance(1);
        }
        Ok(trainer.model())
    }

    fn score(
        &self,
        model: &crf::Model,
        tags: &[Vec<&str>],
        control: &Control,
    ) -> Result<SpanScores> {
        let predicted = model.predict(CrfText { corpus: &self.test, tags }, control)?;
        let mut scores = SpanScores::default();
        for (sentence, predicted) in
            self.test.sentences.iter().zip(named((model.labels(), predicted)))
        {
            let gold = sentence.gold().labels(SPANS);
            let gold = gold.map(|label| Some(self.test.labels(SPANS).name(label?)));
            scores.add(gold.zip(predicted));
        }
        Ok(scores)
    }
}
