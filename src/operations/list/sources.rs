//! Annotators with their accuracy, and every source against the gold.

use crate::corpus::Layer;
use crate::json::{
    LabelScore, ListedAnnotator, ListedAnnotators, ListedConfusion, ListedLabel, ListedMistake,
    ListedSource, PrecisionAndRecall, ScoredLayer,
};
use crate::profiles::{EstimateBasis, GoldScores, Profile, Profiles, ScoredSource};
use crate::report::annotators::{self, RowOrder};

pub fn listed_annotators<'a>(
    layer: &'a Layer,
    profiles: &'a Profiles,
    order: RowOrder,
) -> ListedAnnotators<'a> {
    let rows = order.rows(profiles).into_iter().map(|at| &profiles.annotators[at]);
    ListedAnnotators {
        layer: &layer.name,
        estimate_tells_who_is_right: profiles.basis == EstimateBasis::ThreeOrMore,
        annotators: rows.map(|profile| listed_annotator(layer, profiles, profile)).collect(),
    }
}

fn listed_annotator<'a>(
    layer: &Layer,
    profiles: &Profiles,
    profile: &'a Profile,
) -> ListedAnnotator<'a> {
    let confusions = profiles.typical_mistakes(profile).into_iter().map(|(mistake, count)| {
        ListedMistake { what: annotators::mistake_in_words(layer, mistake), count }
    });
    ListedAnnotator {
        name: &profile.name,
        excluded: profile.is_excluded,
        items: profile.labelled,
        compared: profile.with_others.items,
        agreement: profile.with_others.value(),
        estimated_accuracy: profile.estimated.value(),
        decided: profile.against_decisions.items,
        accuracy_against_decisions: profile.against_decisions.value(),
        confusions: confusions.collect(),
    }
}

pub fn scored_layer<'a>(layer: &'a Layer, scores: &'a GoldScores) -> ScoredLayer<'a> {
    ScoredLayer {
        name: &layer.name,
        kind: layer.kind.name(),
        gold: &scores.gold,
        sources: scores.sources.iter().map(listed_source).collect(),
        annotators_together: listed_source(&scores.annotators_together),
    }
}

fn listed_source(source: &ScoredSource) -> ListedSource<'_> {
    let figures = |it: &LabelScore| PrecisionAndRecall {
        precision: it.precision(),
        recall: it.recall(),
        f1: it.f1(),
    };
    let label = |counts| ListedLabel { figures: figures(&counts), counts };
    let mistakes = source.confusion.mistakes().into_iter();
    let confusions = mistakes.map(|(gold, said, count)| ListedConfusion {
        gold: gold.name(),
        given: said.name(),
        count,
    });
    ListedSource {
        name: &source.name,
        role: source.role,
        excluded: source.is_excluded,
        items: source.items,
        accuracy: source.accuracy(),
        micro: figures(&source.confusion.micro()),
        macro_f1: source.confusion.macro_f1(),
        labels: source.confusion.by_label().into_iter().map(label).collect(),
        confusions: confusions.collect(),
    }
}
