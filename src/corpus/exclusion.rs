//! A corpus without some of its annotators.

use super::ids::AnnotatorId;
use super::sentence::{Annotation, Sentence};
use super::whole::Corpus;

impl Corpus {
    /// Sentences, tokens, labels and tokenisations all keep their numbers, so every decision keeps
    /// its meaning. A sentence or a tokenisation may therefore be left with no annotator.
    pub fn without_annotators(&self, names: &[String]) -> Self {
        let mut corpus = Self { annotators: Vec::new(), ..self.clone() };
        let mut new_ids = Vec::new();
        for name in &self.annotators {
            if names.contains(name) {
                corpus.excluded_annotators.push(name.clone());
                new_ids.push(None);
            } else {
                new_ids.push(Some(AnnotatorId(corpus.annotators.len() as u16)));
                corpus.annotators.push(name.clone());
            }
        }
        for sentence in &mut corpus.sentences {
            renumber_annotators(sentence, &new_ids);
        }
        corpus
    }
}

fn renumber_annotators(sentence: &mut Sentence, new_ids: &[Option<AnnotatorId>]) {
    let renumbered =
        |own: Annotation| Some(Annotation { annotator: new_ids[own.annotator.index()]?, ..own });
    let annotations = std::mem::take(&mut sentence.annotations);
    sentence.annotations = annotations.into_iter().filter_map(renumbered).collect();
    for version in &mut sentence.tokenisations {
        version.annotators =
            version.annotators.iter().filter_map(|old| new_ids[old.index()]).collect();
    }
}
