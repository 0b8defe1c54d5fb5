//! What the adviser has besides the project's own votes: a reference corpus, and an encoder's vectors.

use std::sync::Arc;

use super::runs::{Run, WordsOfCorpus, features_of, labelled_on_layer};
use crate::adjudication::{Adjudication, AdviserSetup};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, Label, LayerId, Unit};
use crate::crowd::{ItemFeatures, dot};
use crate::encoder::{self, EncoderName, Standardisation, WordVectors};
use crate::words::count;

/// A corpus with its words' vectors, if there is an encoder.
#[derive(Clone)]
pub struct Texts {
    pub corpus: Arc<Corpus>,
    vectors: Option<Arc<(WordVectors, Standardisation)>>,
}

impl Texts {
    pub fn has_vectors(&self) -> bool {
        self.vectors.is_some()
    }

    /// It has a length of 1, and is empty without an encoder.
    pub fn vector(&self, run: Run) -> Vec<f32> {
        let Some((words, standardisation)) = self.vectors.as_deref() else { return Vec::new() };
        let mut vector = vec![0.0; words.width()];
        words.of_words(run.sentence.index(), run.tokens.indices(), &mut vector);
        standardisation.apply(&mut vector);
        let scale = dot(&vector, &vector).sqrt().max(f32::EPSILON).recip();
        vector.iter_mut().for_each(|part| *part *= scale);
        vector
    }

    /// An item for each of the `runs`, which are in reading order.
    pub(super) fn features(&self, unit: Unit, runs: &[Run]) -> ItemFeatures {
        let (mut features, mut words) = (ItemFeatures::default(), WordsOfCorpus::new(&self.corpus));
        for run in runs {
            let words = words.of(run.sentence);
            features.push(words.text_hash, features_of(words, unit, run.tokens));
        }
        if self.has_vectors() {
            let (texts, runs) = (self.clone(), runs.to_vec());
            features.vector_of = Some(Box::new(move |item| texts.vector(runs[item])));
        }
        features
    }
}

/// The reference, without the sentences that are also in the project.
pub struct ReferenceTexts {
    pub texts: Texts,
    /// Its labels stand, as a lone annotator's do.
    pub state: Adjudication,
}

pub struct Material {
    setup: AdviserSetup,
    pub(super) project: Texts,
    pub reference: Option<ReferenceTexts>,
    /// How many of the reference's sentences are left out.
    left_out_count: usize,
    /// Why the project's encoder is not used, in a sentence.
    pub missing_encoder: Option<String>,
}

impl Material {
    /// An encoder that cannot be run is done without, and a warning says why.
    pub fn of(state: &Adjudication, control: &Control) -> Result<Self, Cancelled> {
        let setup = state.adviser_setup().clone();
        let project = Texts { corpus: Arc::clone(&state.corpus), vectors: None };
        let mut material = Self {
            setup: setup.clone(),
            project,
            reference: None,
            left_out_count: 0,
            missing_encoder: None,
        };
        if let Some(reference) = &setup.reference {
            let (corpus, left_out) = reference.apart_from(&state.corpus);
            material.left_out_count = left_out;
            let texts = Texts { corpus: Arc::new(corpus), vectors: None };
            let state = Adjudication::new(Arc::clone(&texts.corpus));
            material.reference = Some(ReferenceTexts { texts, state });
        }
        if let Some(name) = &setup.encoder
            && let Err(error) = material.encode(name, control)
        {
            control.check()?;
            material.missing_encoder =
                Some(format!("The adviser works without its encoder: {error:#}"));
        }
        Ok(material)
    }

    fn encode(&mut self, name: &str, control: &Control) -> anyhow::Result<()> {
        let name = EncoderName::as_stored(name);
        let vectors_of = |texts: &Texts| {
            let forms: Vec<_> = texts.corpus.sentences.iter().map(|it| &it.forms[..]).collect();
            encoder::word_vectors(&name, &forms, control)
        };
        let of_project = vectors_of(&self.project)?;
        let standardisation = Standardisation::of(&of_project);
        if let Some(ReferenceTexts { texts, .. }) = &mut self.reference {
            texts.vectors = Some(Arc::new((vectors_of(texts)?, standardisation.clone())));
        }
        self.project.vectors = Some(Arc::new((of_project, standardisation)));
        Ok(())
    }

    /// What is left out or missing, a sentence each.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.missing_encoder.clone());
        if self.left_out_count > 0 {
            let left_out = count(self.left_out_count, self.project.corpus.sentence_noun());
            warnings.push(format!(
                "The reference is used without {left_out} that the project has too."
            ));
        }
        warnings
    }

    pub(super) fn is_of(&self, state: &Adjudication) -> bool {
        let address = |setup: &AdviserSetup| setup.reference.as_ref().map(Arc::as_ptr);
        Arc::ptr_eq(&self.project.corpus, &state.corpus)
            && address(&self.setup) == address(state.adviser_setup())
            && self.setup.encoder == state.adviser_setup().encoder
    }

    /// The reference with its layer for the project's `layer`, if it has one.
    pub(super) fn reference_for(&self, layer: LayerId) -> Option<(&ReferenceTexts, LayerId)> {
        let theirs =
            self.setup.reference.as_ref()?.layer_for(&self.project.corpus.layers[layer])?;
        Some((self.reference.as_ref()?, theirs))
    }

    /// What the reference has for `layer`, in the labels of `state`. Those that it lacks are left out.
    pub(super) fn examples_for(
        &self,
        state: &Adjudication,
        layer: LayerId,
    ) -> Option<Examples<'_>> {
        let (ReferenceTexts { texts, .. }, theirs) = self.reference_for(layer)?;
        let mut examples = Examples { texts, runs: Vec::new(), labels: Vec::new() };
        for (run, label) in labelled_on_layer(&texts.corpus, theirs) {
            if let Some(label) = state.labels(layer).get(texts.corpus.labels(theirs).name(label)) {
                examples.runs.push(run);
                examples.labels.push(label);
            }
        }
        if examples.runs.is_empty() { None } else { Some(examples) }
    }
}

pub struct Examples<'a> {
    pub texts: &'a Texts,
    /// In reading order.
    pub runs: Vec<Run>,
    /// One for each run.
    pub labels: Vec<Label>,
}
