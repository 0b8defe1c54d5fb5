//! Sentences as the parser reads them: hashed once, whatever model they meet.

use compact_str::CompactString;

use super::features::Word;
use crate::corpus::{Corpus, LabelSet, Labels, Layer, TooManyLabels};

/// Sentences to parse, with whatever gold arcs they have. The parser sees the forms and the tags
/// of [`Corpus::tag_layer`]; to parse from predicted tags, put those in the corpus.
#[derive(Debug, Clone, Default)]
pub struct Treebank {
    pub(super) tags: LabelSet,
    pub(super) relations: LabelSet,
    pub(super) sentences: Vec<Tree>,
}

#[derive(Debug, Clone)]
pub(super) struct Tree {
    pub forms: Vec<CompactString>,
    pub words: Vec<Word>,
    /// As long as `words`, in the treebank's own labels.
    pub gold: Vec<Labels>,
}

impl Treebank {
    /// The sentences of `corpora`, one after another.
    pub fn new(corpora: &[&Corpus]) -> Result<Self, TooManyLabels> {
        let mut treebank = Self::default();
        for corpus in corpora {
            treebank.append(corpus)?;
        }
        Ok(treebank)
    }

    fn append(&mut self, corpus: &Corpus) -> Result<(), TooManyLabels> {
        let tag_layer = corpus.tag_layer().unwrap_or(Layer::Tag);
        let renumber = |layer: Layer, own: &mut LabelSet| -> Result<Vec<_>, _> {
            corpus.vocabulary[layer].names().iter().map(|name| own.intern(name)).collect()
        };
        let tags = renumber(tag_layer, &mut self.tags)?;
        let relations = renumber(Layer::Arc, &mut self.relations)?;
        for sentence in &corpus.sentences {
            let mut gold: Vec<_> = (sentence.gold().iter())
                .map(|labels| Labels {
                    tag: labels[tag_layer].map(|tag| tags[tag.index()]),
                    fine_tag: None,
                    relation: labels.relation.map(|relation| relations[relation.index()]),
                    head: labels.head,
                })
                .collect();
            gold.resize(sentence.len(), Labels::default());
            let words = (sentence.forms.iter().zip(&gold))
                .map(|(form, labels)| Word::new(form, labels.tag.map(|tag| self.tags.name(tag))))
                .collect();
            self.sentences.push(Tree { forms: sentence.forms.clone(), words, gold });
        }
        Ok(())
    }
}
