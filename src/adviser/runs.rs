//! Runs of words with a label, which is how the adviser sees a value of any kind of layer.

use crate::adjudication::{Adjudication, Choice, Site};
use crate::corpus::{Corpus, Label, LayerId, SentenceId, Span, TokenRange, Unit};
use crate::crowd::Words;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    pub sentence: SentenceId,
    pub tokens: TokenRange,
}

impl Run {
    pub fn of_site(state: &Adjudication, site: Site) -> Self {
        Self { sentence: site.sentence, tokens: state.shown_tokens(site) }
    }
}

/// The choice's spans, or else the site's words with its label.
pub fn labelled_in(state: &Adjudication, site: Site, choice: &Choice) -> Vec<Span> {
    let of_label = choice.label().map(|label| Span { tokens: state.shown_tokens(site), label });
    choice.spans().iter().copied().chain(of_label).collect()
}

/// All that a corpus with one set of labels has on a layer, in reading order.
pub fn labelled_on_layer(corpus: &Corpus, layer: LayerId) -> Vec<(Run, Label)> {
    let mut labelled = Vec::new();
    for (id, sentence) in corpus.iter() {
        let gold = sentence.gold();
        let mut push = |tokens, label: Option<Label>| {
            labelled.extend(label.map(|label| (Run { sentence: id, tokens }, label)));
        };
        match corpus.layers[layer].kind.unit() {
            Unit::Token => {
                for (token, label) in gold.labels(layer).enumerate() {
                    push(TokenRange::of_token(token), label);
                }
            }
            Unit::Span => {
                for span in gold.spans(layer).iter().flat_map(|column| column.spans()) {
                    push(span.tokens, Some(span.label));
                }
            }
            Unit::Text => push(sentence.all_tokens(), gold.text_label(layer)),
        }
    }
    labelled
}

/// Gives each sentence's [`Words`], and makes them only once while the same sentence is asked for.
pub struct WordsOfCorpus<'a> {
    corpus: &'a Corpus,
    latest: Option<(SentenceId, Words)>,
}

impl<'a> WordsOfCorpus<'a> {
    pub fn new(corpus: &'a Corpus) -> Self {
        Self { corpus, latest: None }
    }

    pub fn of(&mut self, id: SentenceId) -> &Words {
        self.latest.take_if(|(latest, _)| *latest != id);
        &self.latest.get_or_insert_with(|| (id, Words::new(&self.corpus.sentence(id).forms))).1
    }
}

pub fn features_of(words: &Words, unit: Unit, tokens: TokenRange) -> Vec<u32> {
    match unit {
        Unit::Token => words.features_of_token(tokens.first()),
        Unit::Span => {
            [words.features_of_run(tokens.indices()), words.features_of_words(tokens.indices())]
                .concat()
        }
        Unit::Text => words.features_of_words(tokens.indices()),
    }
}
