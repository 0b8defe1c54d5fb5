//! What a kind of layer must say about itself.

use compact_str::CompactString;
use itertools::Itertools;

use super::conventions::Conventions;
use super::sentence_state::SentenceState;
use crate::adjudication::case::{Case, Fault};
use crate::adjudication::choice::{Choice, InvalidChoice, Standing};
use crate::adjudication::consensus::Consensus;
use crate::adjudication::site::Site;
use crate::adjudication::span_set::SpanSet;
use crate::corpus::{
    Annotation, Corpus, Label, LabelSet, LayerId, Sentence, SentenceId, TokenLabels, TokenRange,
};

/// Something wrong with a sentence as adjudicated so far.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    pub layer: LayerId,
    pub fault: Fault,
    pub tokens: Vec<usize>,
}

/// What stands at a site, with conflicts and switched-off layers allowed for.
pub type StandingAt<'a> = &'a dyn Fn(Site) -> Standing;

/// The provided methods suit a layer with one label for each token.
///
/// A `labels` argument is the layer's label set, with the labels that only the adjudicator has used.
pub trait Kind: Sync {
    /// How a label that was typed as `typed` is spelt, if it can be one.
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice>;

    /// The sentence's items on this layer, in reading order.
    fn sites_in(&self, sentence: &Sentence, id: SentenceId, layer: LayerId) -> Vec<Site> {
        (0..sentence.len()).map(|token| Site::on_token(id, token, layer)).collect()
    }

    /// The site that these words have, or would have if someone had labelled them.
    fn site_on(&self, state: &SentenceState, tokens: TokenRange, layer: LayerId) -> Site {
        Site::on_token(state.id, tokens.first(), layer)
    }

    /// The site that stands for this token, if the sentence has one on this layer.
    fn site_for_token(&self, state: &SentenceState, token: usize, layer: LayerId) -> Option<Site> {
        Some(self.site_on(state, TokenRange::of_token(token), layer))
    }

    /// The token that people are pointed to for `site`.
    fn shown_token(&self, _: &Sentence, site: Site) -> usize {
        site.first_token()
    }

    /// Every site of the layer that needs an adjudicator, in reading order.
    fn cases(&self, corpus: &Corpus, layer: LayerId) -> Vec<Case> {
        let mut cases = Vec::new();
        for (id, sentence) in corpus.iter() {
            let disputed = sentence.tokens_where(layer, |token, columns| {
                Consensus::of(columns.iter().map(|column| column.label(token)))
                    == Consensus::Disputed
            });
            cases.extend(disputed.map(|token| Case::dispute(Site::on_token(id, token, layer))));
        }
        cases
    }

    /// What one annotator chose at `site`.
    fn vote(&self, _: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        annotation.labels.label(site.first_token(), site.layer).map(Choice::Label)
    }

    /// As [`Self::vote`], for a source that has no part in making the sites, such as a model.
    fn opinion(&self, sentence: &Sentence, annotation: &Annotation, site: Site) -> Option<Choice> {
        self.vote(sentence, annotation, site)
    }

    /// The decisions that would give the sentence this result.
    fn decisions_for(
        &self,
        state: &SentenceState,
        layer: LayerId,
        result: &Annotation,
    ) -> Vec<(Site, Choice)> {
        let sites = self.sites_in(state.sentence, state.id, layer).into_iter();
        sites.filter_map(|site| Some((site, self.vote(state.sentence, result, site)?))).collect()
    }

    /// Puts what stands on the layer into `result`, which has the layers before it already.
    fn write_result(
        &self,
        state: &SentenceState,
        layer: LayerId,
        standing_at: StandingAt,
        result: &mut TokenLabels,
    ) {
        for token in 0..state.sentence.len() {
            if let Some(choice) = standing_at(Site::on_token(state.id, token, layer)).whole() {
                result.set_label(token, layer, choice.label());
            }
        }
    }

    /// What an open case is called in an export's warning, and what is written for it. `None` if
    /// that is `_` for a token.
    fn when_undecided(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    /// Asked only of a site that the picked tokenisation keeps.
    fn standing(&self, state: &SentenceState, site: Site) -> Standing {
        if let Some(decision) = state.rulings.choice(site) {
            return Standing::Whole(decision);
        }
        let token = site.first_token();
        if state.awaits_tokenisation(token) {
            return Standing::Nothing;
        }
        let agreed = Consensus::of(state.sentence.labels_given(token, site.layer)).value();
        agreed.map(Choice::Label).map_or(Standing::Nothing, Standing::Whole)
    }

    /// Whether a decision on another layer has done away with what `site` is about.
    fn is_void(&self, _: &SentenceState, _: Site) -> bool {
        false
    }

    /// The sites at which annotators differ only because of a decision on another layer.
    fn disputes_from_decisions(&self, _: &SentenceState, _: LayerId) -> Vec<Site> {
        Vec::new()
    }

    fn choice_of_label(&self, label: Label) -> Choice {
        Choice::Label(label)
    }

    /// What is chosen when `label` is typed at `site`.
    fn choice_with_label(&self, _: &SentenceState, _: Site, label: Label) -> Choice {
        self.choice_of_label(label)
    }

    /// The label that, typed at a site with these `options`, would give `choice`.
    fn label_that_gives(&self, _: Site, choice: &Choice, _options: &[Choice]) -> Option<Label> {
        choice.label()
    }

    /// Refuses spans that would not be well-formed.
    fn check_spans(&self, _: &SentenceState, _: Site, _: &SpanSet) -> Result<(), InvalidChoice> {
        Err(InvalidChoice::NoSpans)
    }

    /// The other decisions that must change when `site` gets a choice, with what each keeps.
    fn displaced_by(&self, _: &SentenceState, _: Site, _: &Choice) -> Vec<(Site, Option<Choice>)> {
        Vec::new()
    }

    /// As much of `choice` as displaces no decision, for a vote that must not overrule one.
    fn clear_of_decisions(&self, _: &SentenceState, _: Site, choice: Choice) -> Choice {
        choice
    }

    /// For a value whose parts are voted on one by one, where no whole value has a majority. It is
    /// a label's name, since nobody need have given that label.
    fn majority_of_parts(&self, _: &Corpus, _: Site) -> Option<String> {
        None
    }

    /// The decision that stands when `later` is chosen after `earlier`.
    fn combine(&self, _earlier: Choice, later: Choice) -> Choice {
        later
    }

    /// Whether the label of `earlier` cannot stay once `later` is chosen.
    fn outdates(&self, _: &Conventions, _earlier: &Choice, _later: &Choice) -> bool {
        false
    }

    /// What two adjudicators' different decisions at a site come to; `None` is a conflict.
    fn reconciled(&self, _: &Conventions, _: &Choice, _: &Choice) -> Option<Choice> {
        None
    }

    /// The decisions of two sites that have become one, if both can hold there.
    fn united(&self, _: &Choice, _: &Choice) -> Option<Choice> {
        None
    }

    /// A choice in full, as people read it.
    fn describe(&self, _: &Sentence, labels: &LabelSet, choice: &Choice) -> String {
        label_name(labels, choice.label()).to_owned()
    }

    /// A choice where there is little room, as in a list.
    fn short_name(
        &self,
        sentence: &Sentence,
        labels: &LabelSet,
        _: Site,
        choice: &Choice,
    ) -> String {
        self.describe(sentence, labels, choice)
    }

    /// How a vote differs from the decision, in pairs of names such that like mistakes have like names.
    fn differences(
        &self,
        sentence: &Sentence,
        labels: &LabelSet,
        choices: [&Choice; 2],
    ) -> Vec<[String; 2]> {
        vec![choices.map(|choice| self.describe(sentence, labels, choice))]
    }

    /// Whether the members of a group all have the same words.
    fn groups_by_words(&self) -> bool {
        true
    }

    /// What like cases have in common besides their options; `None` if cases are not grouped.
    fn group_subject(&self, corpus: &Corpus, site: Site) -> Option<CompactString> {
        let form = &corpus.sentence(site.sentence).forms[site.first_token()];
        Some(CompactString::from_str_to_lowercase(form))
    }

    /// A name for each of the annotators' `choices`, such that like cases have like names.
    fn option_names(&self, corpus: &Corpus, site: Site, choices: &[Choice]) -> Vec<CompactString> {
        let labels = corpus.labels(site.layer);
        choices.iter().map(|choice| label_name(labels, choice.label()).into()).collect()
    }

    /// Whether [`Self::option_names`] may be remembered from one site to the next.
    fn names_options_by_choices_alone(&self) -> bool {
        false
    }

    /// The pairs of values that annotators set against each other at `site`, each in order.
    fn contrasts(&self, corpus: &Corpus, site: Site) -> Vec<[String; 2]> {
        let given = corpus.sentence(site.sentence).labels_given(site.first_token(), site.layer);
        sorted_pairs(given.flatten().map(|label| corpus.labels(site.layer).name(label).to_owned()))
    }

    fn problems(&self, _: &SentenceState, _: LayerId) -> Vec<Problem> {
        Vec::new()
    }

    /// Why the decision at `site`, which was no case, has made it one.
    fn why_opened(&self, _: &SentenceState, _: Site) -> Option<String> {
        None
    }
}

/// `_` for a missing label.
pub fn label_name(labels: &LabelSet, label: Option<Label>) -> &str {
    label.map_or("_", |label| labels.name(label))
}

/// The choice's labels, or `none`.
pub fn label_names(labels: &LabelSet, choice: &Choice, none: &str) -> String {
    let names: Vec<&str> = choice.labels().map(|label| labels.name(label)).collect();
    if names.is_empty() { none.to_owned() } else { names.join(" + ") }
}

/// Every pair of different names.
pub fn sorted_pairs(names: impl Iterator<Item = String>) -> Vec<[String; 2]> {
    names.sorted_unstable().dedup().array_combinations().collect()
}

/// The word's first given tag, by which cases are grouped where the word itself matters little.
pub fn part_of_speech(corpus: &Corpus, sentence: SentenceId, token: usize) -> &str {
    if let Some(layer) = corpus.tag_layer()
        && let Some(tag) = corpus.sentence(sentence).first_label(token, layer)
    {
        return corpus.labels(layer).name(tag);
    }
    "word"
}
