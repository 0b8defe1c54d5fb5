//! How each word was labelled across the corpus.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::consensus::Consensus;
use super::site::Site;
use crate::corpus::{Corpus, Label, LayerId, Sentence, Span};

/// One label that a word was given.
#[derive(Debug, Clone, Copy)]
struct Usage {
    layer: LayerId,
    label: Label,
    /// By any annotator.
    votes: u32,
    /// Tokens on which all agreed.
    agreed: u32,
}

/// By the lower-cased word, or words of a span.
#[derive(Debug, Default)]
pub struct Lexicon(FxHashMap<CompactString, Vec<Usage>>);

impl Lexicon {
    pub fn of(corpus: &Corpus) -> Self {
        let labels_each_token = |&layer: &LayerId| corpus.layers[layer].kind.labels_each_token();
        let (layers, other_layers): (Vec<_>, Vec<_>) =
            corpus.layers.with_labels().partition(labels_each_token);
        let mut words = FxHashMap::<_, Vec<Usage>>::default();
        for sentence in &corpus.sentences {
            for &layer in &other_layers {
                count_spans(sentence, layer, &mut words);
            }
            for (token, form) in sentence.forms.iter().enumerate() {
                let usages = words.entry(form.to_lowercase()).or_default();
                for &layer in &layers {
                    let given = sentence.labels_given(token, layer);
                    if let Consensus::Agreed(label) = Consensus::of(given.clone()) {
                        let usage = usage_of(usages, layer, label);
                        usage.agreed += 1;
                        usage.votes += given.flatten().count() as u32;
                    } else {
                        for label in given.flatten() {
                            usage_of(usages, layer, label).votes += 1;
                        }
                    }
                }
            }
        }
        Self(words)
    }

    fn usages(&self, corpus: &Corpus, site: Site) -> impl Iterator<Item = &Usage> + Clone {
        let words = corpus.sentence(site.sentence).words(site.tokens());
        let of_word =
            self.0.get(&CompactString::from_str_to_lowercase(&words)).into_iter().flatten();
        of_word.filter(move |usage| usage.layer == site.layer)
    }

    /// The word's labels where annotators agreed, most frequent first.
    pub fn agreed(&self, corpus: &Corpus, site: Site) -> Vec<(Label, u32)> {
        let agreed = self.usages(corpus, site).filter(|usage| usage.agreed > 0);
        let mut agreed: Vec<_> = agreed.map(|usage| (usage.label, usage.agreed)).collect();
        agreed.sort_by_key(|&(label, count)| (std::cmp::Reverse(count), label));
        agreed
    }

    /// The entropy of all labels given to the word.
    pub fn ambiguity(&self, corpus: &Corpus, site: Site) -> f64 {
        let votes = self.usages(corpus, site).map(|usage| f64::from(usage.votes));
        let total: f64 = votes.clone().sum();
        votes.map(|votes| -(votes / total) * (votes / total).ln()).sum()
    }
}

fn count_spans(
    sentence: &Sentence,
    layer: LayerId,
    words: &mut FxHashMap<CompactString, Vec<Usage>>,
) {
    let columns = sentence.span_columns(layer);
    let mut spans: Vec<Span> =
        columns.clone().flat_map(|(_, column)| column.spans()).copied().collect();
    spans.sort_unstable();
    let annotators = columns.count();
    for same in spans.chunk_by(|one, next| one == next) {
        let key = CompactString::from_str_to_lowercase(&sentence.words(same[0].tokens));
        let usage = usage_of(words.entry(key).or_default(), layer, same[0].label);
        usage.votes += same.len() as u32;
        usage.agreed += u32::from(same.len() == annotators && annotators > 1);
    }
}

fn usage_of(usages: &mut Vec<Usage>, layer: LayerId, label: Label) -> &mut Usage {
    let known = usages.iter().position(|usage| (usage.layer, usage.label) == (layer, label));
    let at = known.unwrap_or_else(|| {
        usages.push(Usage { layer, label, votes: 0, agreed: 0 });
        usages.len() - 1
    });
    &mut usages[at]
}
