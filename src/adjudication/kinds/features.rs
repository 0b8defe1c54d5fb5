//! A set of `Name=Value` for each token, decided as a whole bundle or one feature at a time.

use std::collections::BTreeMap;

use compact_str::CompactString;
use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::kind::{Kind, label_name, part_of_speech, sorted_pairs};
use crate::adjudication::choice::{Choice, InvalidChoice};
use crate::adjudication::ruling::Ruling;
use crate::adjudication::site::Site;
use crate::corpus::features::{
    FeatureBundle, FeatureName, FeatureValue, NO_FEATURES, feature_names,
};
use crate::corpus::{Corpus, Label, LabelSet, Sentence};

const NO_FEATURES_IN_WORDS: &str = "no features";

pub struct FeatureBundles;

impl Kind for FeatureBundles {
    fn spelling(&self, labels: &LabelSet, typed: &str) -> Result<String, InvalidChoice> {
        // An annotator's own bundle can be taken even if it is malformed.
        if labels.get(typed).is_some() {
            return Ok(typed.to_owned());
        }
        if typed.trim() == NO_FEATURES {
            return Ok(NO_FEATURES.to_owned());
        }
        Ok(FeatureBundle::default().with(typed_features(labels, typed)?).to_string())
    }

    fn describe(&self, _: &Sentence, labels: &LabelSet, choice: &Choice) -> String {
        match label_name(labels, choice.label()) {
            NO_FEATURES => NO_FEATURES_IN_WORDS.to_owned(),
            bundle => bundle.to_owned(),
        }
    }

    /// Only what sets the choice apart from the annotators' other bundles.
    fn short_name(
        &self,
        sentence: &Sentence,
        labels: &LabelSet,
        site: Site,
        choice: &Choice,
    ) -> String {
        let chosen = bundle_of(labels, choice);
        let mut bundles = BundleComparison::at(sentence, labels, site).0;
        bundles.push(chosen.clone());
        let differing = differing_names(&bundles);
        if differing.is_empty() {
            self.describe(sentence, labels, choice)
        } else {
            name_items(&chosen, &differing)
        }
    }

    /// A bundle says too much to be right for another word.
    fn label_that_gives(&self, _: Site, _: &Choice, _: &[Choice]) -> Option<Label> {
        None
    }

    fn differences(
        &self,
        _: &Sentence,
        labels: &LabelSet,
        choices: [&Choice; 2],
    ) -> Vec<[String; 2]> {
        let bundles = choices.map(|choice| bundle_of(labels, choice));
        let of_feature =
            |name| bundles.each_ref().map(|bundle| item_name(&name, &bundle.value(&name)));
        differing_names(&bundles).into_iter().map(of_feature).collect()
    }

    fn groups_by_words(&self) -> bool {
        false
    }

    /// A convention about a feature shows on a whole word class, not on one word.
    fn group_subject(&self, corpus: &Corpus, site: Site) -> Option<CompactString> {
        Some(part_of_speech(corpus, site.sentence, site.first_token()).into())
    }

    fn option_names(&self, corpus: &Corpus, site: Site, choices: &[Choice]) -> Vec<CompactString> {
        let labels = corpus.labels(site.layer);
        let bundles: Vec<_> = choices.iter().map(|choice| bundle_of(labels, choice)).collect();
        let differing = differing_names(&bundles);
        bundles.iter().map(|bundle| name_items(bundle, &differing).into()).collect()
    }

    fn names_options_by_choices_alone(&self) -> bool {
        true
    }

    fn contrasts(&self, corpus: &Corpus, site: Site) -> Vec<[String; 2]> {
        let bundles =
            BundleComparison::at(corpus.sentence(site.sentence), corpus.labels(site.layer), site).0;
        let of_feature = |name: FeatureName| {
            sorted_pairs(bundles.iter().map(|bundle| item_name(&name, &bundle.value(&name))))
        };
        differing_names(&bundles).into_iter().flat_map(of_feature).collect()
    }
}

/// `Case=Nom`, or `no Case`.
pub fn item_name(name: &FeatureName, value: &FeatureValue) -> String {
    match value {
        FeatureValue::Absent => format!("no {name}"),
        FeatureValue::Given(value) if value.is_empty() => name.to_string(),
        FeatureValue::Given(value) => format!("{name}={value}"),
    }
}

fn bundle_of(labels: &LabelSet, choice: &Choice) -> FeatureBundle {
    FeatureBundle::parse(label_name(labels, choice.label()))
}

fn name_items(bundle: &FeatureBundle, names: &[FeatureName]) -> String {
    names.iter().map(|name| item_name(name, &bundle.value(name))).join(", ")
}

fn differing_names(bundles: &[FeatureBundle]) -> Vec<FeatureName> {
    let mut names = feature_names(bundles);
    names.retain(|name| !bundles.iter().map(|bundle| bundle.value(name)).all_equal());
    names
}

/// Reads `Case=Nom|Number=Sing` as typed, in which `Case=_` says that the word has no case.
/// An item without `=` is taken for a slip, unless one of `labels` has it.
pub fn typed_features(
    labels: &LabelSet,
    typed: &str,
) -> Result<Vec<(FeatureName, FeatureValue)>, InvalidChoice> {
    let typed: String = typed.trim().nfc().collect();
    let is_word = |text: &str| {
        !text.is_empty()
            && !text.contains(|c: char| c.is_whitespace() || c.is_control() || c == '=')
    };
    let mut features: Vec<(FeatureName, FeatureValue)> = Vec::new();
    for item in typed.split('|').map(str::trim) {
        let (name, value) = match item.split_once('=') {
            Some((name, NO_FEATURES)) => (name, FeatureValue::Absent),
            Some((name, value)) if is_word(value) => (name, FeatureValue::parse(value)),
            None if items_in(labels).contains(&item) => (item, FeatureValue::parse("")),
            _ => return Err(InvalidChoice::Features(typed.clone())),
        };
        let is_repeated = features.iter().any(|(known, _)| known.0 == name);
        if !is_word(name) || name == NO_FEATURES || is_repeated {
            return Err(InvalidChoice::Features(typed.clone()));
        }
        features.push((FeatureName(name.into()), value));
    }
    Ok(features)
}

fn items_in(labels: &LabelSet) -> impl Iterator<Item = &str> {
    labels.names().iter().flat_map(|bundle| bundle.split('|'))
}

/// Every `Name=Value` that any bundle of `labels` has, and `Name=_` for each name, in order.
pub fn known_items(labels: &LabelSet) -> Vec<String> {
    let mut items = std::collections::BTreeSet::new();
    for item in items_in(labels).filter(|&item| item != NO_FEATURES) {
        let name = item.split_once('=').map_or(item, |(name, _)| name);
        items.extend([item.to_owned(), format!("{name}={NO_FEATURES}")]);
    }
    items.into_iter().collect()
}

/// One feature across the candidates of a case.
pub struct FeatureRow {
    pub name: FeatureName,
    /// One for each candidate.
    pub values: Vec<FeatureValue>,
    pub decided: Option<FeatureValue>,
}

impl FeatureRow {
    pub fn is_disputed(&self) -> bool {
        !self.values.iter().all_equal()
    }

    /// Whether the decision is a value that no candidate has.
    pub fn is_overruled(&self) -> bool {
        self.decided.as_ref().is_some_and(|decided| !self.values.contains(decided))
    }
}

/// A row for every feature that one of the `candidates` or the `ruling` has.
pub fn rows(labels: &LabelSet, candidates: &[Choice], ruling: Option<&Ruling>) -> Vec<FeatureRow> {
    let parse = |choice: &Choice| bundle_of(labels, choice);
    let bundles: Vec<_> = candidates.iter().map(parse).collect();
    let decided_bundle = ruling.and_then(|ruling| ruling.choice.as_ref()).map(parse);
    let single_features = ruling.map(|ruling| ruling.single_features.clone()).unwrap_or_default();
    let decided_singly = FeatureBundle::default().with(single_features.clone());
    let row = |name: FeatureName| FeatureRow {
        values: bundles.iter().map(|bundle| bundle.value(&name)).collect(),
        decided: match &decided_bundle {
            Some(bundle) => Some(bundle.value(&name)),
            None => single_features.get(&name).cloned(),
        },
        name,
    };
    let names = feature_names(bundles.iter().chain(&decided_bundle).chain([&decided_singly]));
    names.into_iter().map(row).collect()
}

/// The annotators' bundles for one token, side by side.
pub struct BundleComparison(Vec<FeatureBundle>);

impl BundleComparison {
    pub fn at(sentence: &Sentence, labels: &LabelSet, site: Site) -> Self {
        let given = sentence.labels_given(site.first_token(), site.layer).flatten();
        Self(given.map(|label| FeatureBundle::parse(labels.name(label))).collect())
    }

    /// The features on which all agree, with the `decided` ones over them; `None` while a
    /// disputed feature is undecided.
    pub fn completed_by(
        &self,
        decided: &BTreeMap<FeatureName, FeatureValue>,
    ) -> Option<FeatureBundle> {
        if !differing_names(&self.0).iter().all(|name| decided.contains_key(name)) {
            return None;
        }
        Some(self.0.first().cloned().unwrap_or_default().with(decided.clone()))
    }
}
