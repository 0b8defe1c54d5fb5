//! A trained model of any learner, and its file.
//!
//! The file is the magic string, the format version and a CRC-32 of the rest (four bytes each,
//! little-endian), then the model in postcard's encoding. In format 2 its encoder follows. A model
//! without one is still written in format 1, which earlier releases read.

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use super::encoded::{TrainedEncoder, with_scorer};
use super::layer_prediction::{put_spans, put_text_labels};
use super::projection::LearntLayer;
use super::{TagColumn, Task, checksummed};
use crate::control::Control;
use crate::corpus::{Corpus, Label, LayerId, Sentence};
use crate::encoder::EncoderName;
use crate::learn::dense::{Item, Scorer};
use crate::learn::{classifier, parser, svm, tagger};

const MAGIC: &[u8] = b"adjudica model\n\0";
const WITHOUT_ENCODER: u32 = 1;
const WITH_ENCODER: u32 = 2;

/// Files store these by position: add new ones at the end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) enum Trained {
    Perceptron(tagger::Model),
    /// The tagger is for text that comes without tags.
    Parser {
        parser: Box<parser::Model>,
        tagger: Option<tagger::Model>,
    },
    Svm(Box<svm::Model>),
    /// The tagger gives BIO tags.
    Spans {
        layer: LearntLayer,
        tagger: tagger::Model,
    },
    Classifier {
        layer: LearntLayer,
        classifier: Box<classifier::Model>,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SavedModel {
    /// The name of the system that it was trained as, such as `cm`.
    pub system: String,
    /// Where its tags go.
    pub(super) tag_column: TagColumn,
    pub(super) trained: Trained,
    #[serde(skip)]
    pub(super) encoder: Option<TrainedEncoder>,
}

#[derive(Debug, Clone)]
pub struct Prediction {
    /// The text, with the model's labels as each sentence's result.
    pub corpus: Corpus,
    /// By the task's metric, against the labels that the text had, if it had any.
    pub score: Option<f64>,
    pub warnings: Vec<String>,
}

impl SavedModel {
    pub fn task(&self) -> Task {
        match self.trained {
            Trained::Parser { .. } => Task::Parser,
            Trained::Perceptron(_) | Trained::Svm(_) => Task::Tagger,
            Trained::Spans { .. } => Task::Spans,
            Trained::Classifier { .. } => Task::Classifier,
        }
    }

    /// Says where the model's encoder is on this machine. It must have the same files.
    pub fn set_encoder(&mut self, name: EncoderName) -> Result<()> {
        self.encoder.as_mut().context("the model was trained without an encoder")?.name = name;
        Ok(())
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (version, body) = match &self.encoder {
            None => (WITHOUT_ENCODER, checksummed::encode(self)?),
            Some(encoder) => (WITH_ENCODER, checksummed::encode(&(self, encoder))?),
        };
        Ok([MAGIC, &version.to_le_bytes(), &body].concat())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let rest = bytes.strip_prefix(MAGIC).context("not an Adjudica model")?;
        let (version, body) = rest.split_first_chunk().context("the model is damaged")?;
        let model = match u32::from_le_bytes(*version) {
            WITHOUT_ENCODER => checksummed::decode(body),
            WITH_ENCODER => checksummed::decode(body)
                .map(|(model, encoder)| Self { encoder: Some(encoder), ..model }),
            0 => bail!("the model is damaged: it has no format version"),
            newer => bail!(
                "the model has format {newer}, from a newer Adjudica; this one reads up to format {WITH_ENCODER}"
            ),
        };
        let model: Self = model.context("the model is damaged")?;
        model.check().context("the model cannot be used")?;
        Ok(model)
    }

    fn check(&self) -> Result<()> {
        if let Some(encoder) = &self.encoder {
            match &self.trained {
                Trained::Perceptron(tagger) | Trained::Spans { tagger, .. } => {
                    encoder.check(Item::Word, tagger.tags().len())?
                }
                Trained::Classifier { classifier, .. } => {
                    encoder.check(Item::Text, classifier.labels().len())?
                }
                Trained::Svm(_) | Trained::Parser { .. } => bail!("its learner takes no encoder"),
            }
        }
        match &self.trained {
            Trained::Perceptron(tagger) | Trained::Spans { tagger, .. } => tagger.check(),
            Trained::Classifier { classifier, .. } => classifier.validate(),
            Trained::Svm(svm) => svm.validate(),
            Trained::Parser { parser, tagger } => {
                tagger.iter().try_for_each(tagger::Model::check)?;
                parser.validate()
            }
        }
    }

    /// Labels `corpus`, keeping whatever else it has.
    pub fn predict(&self, mut corpus: Corpus, control: &Control) -> Result<Prediction> {
        let (encoder, mut warnings) = (self.encoder.as_ref(), Vec::new());
        let score = match &self.trained {
            Trained::Parser { parser, tagger } => {
                warnings.extend(self.supply_tags(parser, tagger.as_ref(), &mut corpus, control)?);
                parser.predict(&mut corpus, control)?.las()
            }
            Trained::Spans { layer, tagger } => {
                put_spans(&mut corpus, layer, tagger, encoder, control)?
            }
            Trained::Classifier { layer, classifier } => {
                put_text_labels(&mut corpus, layer, classifier, encoder, &mut warnings, control)?
            }
            tagger => {
                let (names, tags) = tagger.tag(&corpus.sentences, encoder, control)?;
                put_tags(&mut corpus, self.tag_column.layer(), names, &tags)?
            }
        };
        Ok(Prediction { corpus, score, warnings })
    }

    /// Tags the words that have no tag, and says when the text's own tags are not the parser's.
    fn supply_tags(
        &self,
        parser: &parser::Model,
        tagger: Option<&tagger::Model>,
        corpus: &mut Corpus,
        control: &Control,
    ) -> Result<Vec<String>> {
        let layer = corpus.tag_layer().unwrap_or(self.tag_column.layer());
        let names = corpus.labels(layer).names().iter();
        let known: Vec<_> = names.map(|name| parser.tags().get(name).is_some()).collect();
        let given = || corpus.sentences.iter().flat_map(|it| it.gold().labels(layer)).flatten();
        let (tagged, foreign) = (given().count(), given().filter(|t| !known[t.index()]).count());
        let untagged = corpus.token_count() - tagged;
        let mut warnings = Vec::new();
        if foreign * 10 > tagged {
            warnings.push(format!(
                "{foreign} of {tagged} tags are not ones the parser was trained on: expect poor trees"
            ));
        }
        if let Some(tagger) = tagger
            && untagged > 0
        {
            let predicted = tagger.tag(&corpus.sentences, control)?;
            for (sentence, predicted) in corpus.sentences.iter_mut().zip(predicted) {
                let result = sentence.result_mut();
                for (token, tag) in predicted.into_iter().enumerate() {
                    if result.label(token, layer).is_none() {
                        let name = &tagger.tags()[tag.index()];
                        result.set_label(token, layer, Some(corpus.layers[layer].intern(name)?));
                    }
                }
            }
            warnings.push(format!("words that had no tag were tagged first: {untagged}"));
        }
        Ok(warnings)
    }
}

impl Trained {
    /// The model's tags, and each sentence's as indices into them.
    pub fn tag(
        &self,
        text: &[Sentence],
        encoder: Option<&TrainedEncoder>,
        control: &Control,
    ) -> Result<(&[String], Vec<Vec<Label>>)> {
        match self {
            Self::Perceptron(tagger) => {
                let tag = |scorer: Option<Scorer>| tagger.tag_with(text, scorer, control);
                Ok((tagger.tags(), with_scorer(encoder, text, control, tag)?))
            }
            Self::Svm(svm) => Ok((svm.tags(), svm.tag(text, control)?)),
            Self::Parser { .. } | Self::Spans { .. } | Self::Classifier { .. } => {
                bail!("the model is not a tagger")
            }
        }
    }
}

/// Makes `tags`, which index `names`, the corpus's result. Returns their accuracy against the
/// tags that they replace, if there were any.
pub(super) fn put_tags(
    corpus: &mut Corpus,
    layer: LayerId,
    names: &[String],
    tags: &[Vec<Label>],
) -> Result<Option<f64>> {
    let (mut scored, mut correct) = (0u64, 0u64);
    for (sentence, tags) in corpus.sentences.iter_mut().zip(tags) {
        let result = sentence.result_mut();
        for (token, tag) in tags.iter().enumerate() {
            let tag = corpus.layers[layer].intern(&names[tag.index()])?;
            let before = result.label(token, layer);
            result.set_label(token, layer, Some(tag));
            scored += u64::from(before.is_some());
            correct += u64::from(before == Some(tag));
        }
    }
    if scored == 0 {
        return Ok(None);
    }
    Ok(Some(correct as f64 / scored as f64))
}
