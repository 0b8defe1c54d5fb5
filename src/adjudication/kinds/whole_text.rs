//! One label, or several, for a whole text. Its site is the sentence.

use compact_str::CompactString;
use itertools::Itertools;

use super::kind::{Kind, StandingAt, label_name, sorted_pairs};
use super::sentence_state::SentenceState;
use super::tag::{Tags, spelling_of_label};
use crate::adjudication::case::Case;
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::consensus::Consensus;
use crate::adjudication::site::Site;
use crate::corpus::{
    Annotation, Corpus, LabelSet, LayerId, Sentence, SentenceId, TokenLabels, TokenRange,
    combination,
};

pub enum WholeText {
    OneLabel,
    SeveralLabels,
}

impl Kind for WholeText {
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        if matches!(self, Self::OneLabel) {
            return spelling_of_label(labels, typed);
        }
        let known = LabelSet::from(combination::all_labels_in(labels.names()));
        let typed = combination::labels_in(typed.trim());
        let spelt: Vec<_> = typed.iter().map(|it| spelling_of_label(&known, it)).try_collect()?;
        Ok(combination::name_of(spelt))
    }

    fn sites_in(&self, _: &Sentence, id: SentenceId, layer: LayerId) -> Vec<Site> {
        vec![Site::on_sentence(id, layer)]
    }

    fn site_on(&self, state: &SentenceState, _: TokenRange, layer: LayerId) -> Site {
        Site::on_sentence(state.id, layer)
    }

    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let disputed = corpus
            .iter()
            .filter(|(_, it)| Consensus::of(it.text_labels(layer)) == Consensus::Disputed);
        disputed.map(|(id, _)| Case::dispute(Site::on_sentence(id, layer))).collect()
    }

    fn vote(&self, _: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        annotation.labels.text_label(site.layer).map(Choice::Label)
    }

    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        let agreed =
            || Consensus::of(state.sentence.text_labels(site.layer)).value().map(Choice::Label);
        state.rulings.choice(site).or_else(agreed).map_or(Standing::Nothing, Standing::Whole)
    }

    fn write_result(
        &self,
        state: &SentenceState,
        layer: LayerId,
        standing_at: StandingAt,
        result: &mut TokenLabels,
    ) {
        let standing = standing_at(Site::on_sentence(state.id, layer)).whole();
        result.set_text_label(layer, standing.and_then(|choice| choice.label()));
    }

    fn when_undecided(&self) -> Option<(&'static str, &'static str)> {
        Some(("undecided label", "of whole texts: no annotator's label is written there"))
    }

    /// Each of several labels is a vote of its own.
    fn majority_of_parts(&self, corpus: &Corpus, site: Site) -> Option<String> {
        if matches!(self, Self::OneLabel) {
            return None;
        }
        let votes = VotesByLabel::at(corpus, site);
        if votes.voters == 0 || votes.counts.iter().any(|&(_, count)| 2 * count == votes.voters) {
            return None;
        }
        let chosen = votes.counts.iter().filter(|&&(_, count)| 2 * count > votes.voters);
        Some(combination::name_of(chosen.map(|(label, _)| label)))
    }

    fn describe(&self, _: &Sentence, labels: &LabelSet, choice: &Choice) -> String {
        let name = label_name(labels, choice.label());
        match self {
            Self::OneLabel => name.to_owned(),
            Self::SeveralLabels => combination::in_words(name),
        }
    }

    fn contrasts(&self, corpus: &Corpus, site: Site) -> Vec<[String; 2]> {
        if matches!(self, Self::OneLabel) {
            return Tags.contrasts(corpus, site);
        }
        let votes = VotesByLabel::at(corpus, site);
        let disputed = votes.counts.into_iter().filter(|&(_, count)| count < votes.voters);
        let pairs = disputed.map(|(label, _)| [combination::absence_of(&label), label]);
        pairs.flat_map(|pair| sorted_pairs(pair.into_iter())).collect()
    }

    fn groups_by_words(&self) -> bool {
        false
    }

    /// Texts seldom recur, so like cases are those with the same options.
    fn group_subject(&self, _: &Corpus, _: Site) -> Option<CompactString> {
        Some("texts".into())
    }

    fn option_names(&self, corpus: &Corpus, site: Site, choices: &[Choice]) -> Vec<CompactString> {
        let (sentence, labels) = (corpus.sentence(site.sentence), corpus.labels(site.layer));
        choices.iter().map(|choice| self.describe(sentence, labels, choice).into()).collect()
    }
}

/// How many annotators gave a text each label of a layer of several labels.
pub struct VotesByLabel {
    pub voters: usize,
    /// In alphabetical order, and without those that nobody gave.
    pub counts: Vec<(String, usize)>,
}

impl VotesByLabel {
    pub fn at(corpus: &Corpus, site: Site) -> Self {
        let given = corpus.sentence(site.sentence).text_labels(site.layer).flatten();
        let names = given.clone().map(|label| corpus.labels(site.layer).name(label));
        let labels = names.flat_map(combination::labels_in).sorted_unstable();
        let counts = labels.dedup_with_count().map(|(count, label)| (label, count));
        Self { voters: given.count(), counts: counts.collect() }
    }

    pub fn of(&self, label: &str) -> usize {
        self.counts.iter().find(|(own, _)| own == label).map_or(0, |&(_, count)| count)
    }
}
