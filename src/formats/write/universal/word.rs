//! One word of one version of a sentence, as the rules see it.

use crate::corpus::{Corpus, Head, LayerId, TokenLabels};

/// What is missing is empty.
#[derive(Debug, Clone, Copy)]
pub struct Word<'a> {
    pub lemma: &'a str,
    pub tag: &'a str,
    pub features: &'a str,
    pub head: Option<Head>,
    /// With its subtype.
    pub full_relation: &'a str,
    /// Without its subtype.
    pub relation: &'a str,
    pub misc: &'a str,
}

impl<'a> Word<'a> {
    pub fn of(corpus: &'a Corpus, labels: &TokenLabels, token: usize, misc: &'a str) -> Self {
        let name = |layer| match labels.label(token, layer).map(|it| corpus.labels(layer).name(it))
        {
            None | Some("_") => "",
            Some(name) => name,
        };
        let full_relation = name(LayerId::ARC);
        Self {
            lemma: name(LayerId::LEMMA),
            tag: name(LayerId::TAG),
            features: name(LayerId::FEATS),
            head: labels.head(token),
            full_relation,
            relation: full_relation.split(':').next().unwrap_or(""),
            misc,
        }
    }

    pub fn each_feature(self) -> impl Iterator<Item = &'a str> {
        self.features.split_terminator('|')
    }

    pub fn has_feature(self, item: &str) -> bool {
        self.each_feature().any(|own| own == item)
    }

    pub fn has_in_misc(self, item: &str) -> bool {
        self.misc.split('|').any(|own| own == item)
    }

    /// The first word of a fixed expression acts as the part of speech of the whole.
    pub fn acting_tag(self) -> &'a str {
        self.each_feature().find_map(|item| item.strip_prefix("ExtPos=")).unwrap_or(self.tag)
    }
}

/// Whether `label` is among the `labels`, which have spaces between them.
pub fn is_among(label: &str, labels: &str) -> bool {
    labels.split(' ').any(|known| known == label)
}
