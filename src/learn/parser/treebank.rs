//! Sentences as the parser reads them: hashed once, whatever model they meet.

use compact_str::CompactString;

use super::word::Word;
use crate::corpus::{Corpus, Head, Label, LabelSet, LayerId, Sentence, TooManyLabels};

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
    pub gold: Vec<GoldWord>,
}

/// The layers that the parser uses, for one word.
#[derive(Debug, Clone, Copy)]
pub(super) struct GoldWord {
    pub tag: Option<Label>,
    pub relation: Option<Label>,
    pub head: Option<Head>,
}

impl GoldWord {
    /// In the labels of the sentence's corpus.
    pub fn all_in(sentence: &Sentence, tag_layer: LayerId) -> Vec<Self> {
        let gold = sentence.gold();
        let word = |token| Self {
            tag: gold.label(token, tag_layer),
            relation: gold.label(token, LayerId::ARC),
            head: gold.head(token),
        };
        (0..sentence.len()).map(word).collect()
    }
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
        let tag_layer = corpus.tag_layer().unwrap_or(LayerId::TAG);
        let renumber = |layer: LayerId, own: &mut LabelSet| -> Result<Vec<_>, _> {
            corpus.labels(layer).names().iter().map(|name| own.intern(name)).collect()
        };
        let tags = renumber(tag_layer, &mut self.tags)?;
        let relations = renumber(LayerId::ARC, &mut self.relations)?;
        for sentence in &corpus.sentences {
            let mut gold = GoldWord::all_in(sentence, tag_layer);
            for word in &mut gold {
                word.tag = word.tag.map(|tag| tags[tag.index()]);
                word.relation = word.relation.map(|relation| relations[relation.index()]);
            }
            let words = (sentence.forms.iter().zip(&gold))
                .map(|(form, labels)| Word::new(form, labels.tag.map(|tag| self.tags.name(tag))))
                .collect();
            self.sentences.push(Tree { forms: sentence.forms.clone(), words, gold });
        }
        Ok(())
    }
}
