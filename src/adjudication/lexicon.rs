//! How each word was labelled across the corpus.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::candidates::Consensus;
use super::{Adjudication, Choice, Site, options};
use crate::corpus::{Corpus, Label, Layer};

#[derive(Debug, Clone, Copy)]
struct Use {
    layer: Layer,
    label: Label,
    /// By any annotator.
    votes: u32,
    /// Tokens on which all agreed.
    agreed: u32,
}

#[derive(Debug, Default)]
pub struct Lexicon(FxHashMap<CompactString, Vec<Use>>);

impl Lexicon {
    pub fn of(corpus: &Corpus) -> Self {
        let mut words = FxHashMap::<_, Vec<Use>>::default();
        for sentence in &corpus.sentences {
            for (token, form) in sentence.forms.iter().enumerate() {
                let uses = words.entry(form.to_lowercase()).or_default();
                for layer in Layer::ALL {
                    let said = sentence.annotations.iter().map(|own| own.labels[token][layer]);
                    let mut agreed = matches!(Consensus::of(said.clone()), Consensus::Agreed(_));
                    for label in said.flatten() {
                        let known = uses.iter().position(|u| (u.layer, u.label) == (layer, label));
                        let at = known.unwrap_or_else(|| {
                            uses.push(Use { layer, label, votes: 0, agreed: 0 });
                            uses.len() - 1
                        });
                        uses[at].votes += 1;
                        uses[at].agreed += u32::from(std::mem::take(&mut agreed));
                    }
                }
            }
        }
        Self(words)
    }

    fn uses(&self, corpus: &Corpus, site: Site) -> impl Iterator<Item = &Use> + Clone {
        let word = CompactString::from_str_to_lowercase(corpus.form(site.token));
        self.0
            .get(&word)
            .into_iter()
            .flatten()
            .filter(move |u| Some(u.layer) == site.aspect.layer())
    }

    /// The word's labels where annotators agreed, most frequent first.
    pub fn agreed(&self, corpus: &Corpus, site: Site) -> Vec<(Label, u32)> {
        let agreed = self.uses(corpus, site).filter(|u| u.agreed > 0);
        let mut agreed: Vec<_> = agreed.map(|u| (u.label, u.agreed)).collect();
        agreed.sort_by_key(|&(label, count)| (std::cmp::Reverse(count), label));
        agreed
    }

    /// The entropy of all labels given to the word.
    pub fn ambiguity(&self, corpus: &Corpus, site: Site) -> f64 {
        let votes = self.uses(corpus, site).map(|u| f64::from(u.votes));
        let total: f64 = votes.clone().sum();
        votes.map(|votes| -(votes / total) * (votes / total).ln()).sum()
    }
}

impl Adjudication {
    /// How the other members of the site's group were decided, most frequent first.
    pub fn like_cases(&self, site: Site) -> Vec<(String, usize)> {
        let members = self.cases.group_of(site).into_iter().flat_map(|group| &group.members);
        let mut counts = FxHashMap::<String, usize>::default();
        for &other in members.filter(|&&other| other != site) {
            if let Some(choice) = self.choice(other) {
                *counts.entry(self.option_name(other, choice)).or_default() += 1;
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        counts
    }

    /// `choice` as the site's group names it, or just its label where no annotator made it.
    pub fn option_name(&self, site: Site, choice: Choice) -> String {
        let offered = options(&self.corpus, site).into_iter().find(|option| option.1 == choice);
        offered
            .map_or_else(|| self.label_name(site, choice.label()).into(), |option| option.0.into())
    }
}
