//! The table of annotators, for every front.

use std::cmp::Ordering;

use itertools::Itertools;

use super::along::rate_in_words;
use crate::adjudication::Adjudication;
use crate::corpus::{Layer, LayerKind};
use crate::profiles::{EstimateBasis, Mistake, Profile, Profiles, Score};
use crate::table::{Cell, Table};

/// An estimate from fewer items says little, and is marked.
const FEW_ITEMS: usize = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ProfileColumn {
    Name,
    Labelled,
    WithOthers,
    Estimated,
    AgainstDecisions,
    Mistakes,
}

impl ProfileColumn {
    pub const ALL: [Self; 6] = [
        Self::Name,
        Self::Labelled,
        Self::WithOthers,
        Self::Estimated,
        Self::AgainstDecisions,
        Self::Mistakes,
    ];

    pub fn heading(self, layer: &Layer) -> &'static str {
        let has_spans = layer.kind == LayerKind::Span;
        match self {
            Self::Name => "Annotator",
            Self::Labelled if layer.kind.labels_each_token() => "Tokens",
            Self::Labelled if layer.kind == LayerKind::Attribute => "Spans",
            Self::Labelled => "Texts",
            Self::WithOthers if has_spans => "F1 with the others",
            Self::Estimated if has_spans => "Estimated F1",
            Self::WithOthers => "With the others",
            Self::Estimated => "Estimated accuracy",
            Self::AgainstDecisions => "Against decisions",
            Self::Mistakes => "Typical confusions",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Name => "An excluded annotator is still measured here, against those who remain.",
            Self::Labelled => "How much the annotator did on this layer.",
            Self::WithOthers => "Agreement with another annotator of the same item, on average.",
            Self::Estimated => {
                "Agreement with what a model of the annotators believes to be right."
            }
            Self::AgainstDecisions => {
                "Agreement with what people decided, and on how many cases. Those are the hard ones, so this runs low."
            }
            Self::Mistakes => {
                "“A for B (3)”: the annotator said A about 3 times where the reference has B."
            }
        }
    }

    pub fn is_numeric(self) -> bool {
        !matches!(self, Self::Name | Self::Mistakes)
    }

    /// What rows are sorted by; `None` if the row has no such figure.
    fn figure(self, profiles: &Profiles, profile: &Profile) -> Option<f64> {
        match self {
            Self::Name => None,
            Self::Labelled => Some(profile.labelled as f64),
            Self::WithOthers => profile.with_others.value(),
            Self::Estimated => profile.estimated.value(),
            Self::AgainstDecisions => profile.against_decisions.value(),
            Self::Mistakes => {
                profiles.typical_mistakes(profile).first().map(|&(_, times)| times as f64)
            }
        }
    }

    pub fn cell(self, state: &Adjudication, profiles: &Profiles, profile: &Profile) -> Cell {
        match self {
            Self::Name if profile.is_excluded => Cell::text(format!("{} (excluded)", profile.name)),
            Self::Name => Cell::text(&profile.name),
            Self::Labelled => Cell::number(profile.labelled),
            Self::WithOthers => Cell::number(in_percent(profile.with_others)),
            Self::Estimated if rests_on_little(profile) => {
                Cell::number(format!("({})", in_percent(profile.estimated)))
            }
            Self::Estimated => Cell::number(in_percent(profile.estimated)),
            Self::AgainstDecisions => match profile.against_decisions {
                Score { items: 0, .. } => Cell::number("–"),
                score => Cell::number(format!("{} of {}", in_percent(score), score.items)),
            },
            Self::Mistakes => {
                let layer = &state.layers()[profiles.layer];
                let describe =
                    |(mistake, times)| format!("{} ({times})", mistake_in_words(layer, mistake));
                Cell::text(profiles.typical_mistakes(profile).into_iter().map(describe).join(", "))
            }
        }
    }
}

fn rests_on_little(profile: &Profile) -> bool {
    profile.estimated.value().is_some() && profile.estimated.items < FEW_ITEMS
}

fn in_percent(score: Score) -> String {
    rate_in_words(score.value())
}

pub fn mistake_in_words(layer: &Layer, mistake: Mistake) -> String {
    let name = |label| layer.label_in_words(label);
    match mistake {
        Mistake::OtherLabel { said, expected } => format!("{} for {}", name(said), name(expected)),
        Mistake::OtherHead => "other head".to_owned(),
        Mistake::MissedSpan(label) => format!("missed {}", name(label)),
        Mistake::ExtraSpan(label) => format!("extra {}", name(label)),
        Mistake::OtherBoundary(label) => format!("other boundary of {}", name(label)),
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RowOrder {
    pub column: ProfileColumn,
    pub is_descending: bool,
}

impl Default for RowOrder {
    fn default() -> Self {
        Self::by(ProfileColumn::Labelled)
    }
}

impl RowOrder {
    /// Counts start with the largest, and scores with the worst, as the ones to look at.
    pub fn by(column: ProfileColumn) -> Self {
        Self {
            column,
            is_descending: matches!(column, ProfileColumn::Labelled | ProfileColumn::Mistakes),
        }
    }

    /// Indices into the profiles. Rows without the figure come last in either direction.
    pub fn rows(self, profiles: &Profiles) -> Vec<usize> {
        let annotators = &profiles.annotators;
        let figures: Vec<_> =
            annotators.iter().map(|own| self.column.figure(profiles, own)).collect();
        let directed =
            |ordering: Ordering| if self.is_descending { ordering.reverse() } else { ordering };
        let mut rows: Vec<usize> = (0..annotators.len()).collect();
        rows.sort_by(|&one, &other| match (figures[one], figures[other]) {
            (Some(one), Some(other)) => directed(one.total_cmp(&other)),
            _ if self.column == ProfileColumn::Name => {
                directed(name_key(&annotators[one]).cmp(&name_key(&annotators[other])))
            }
            (one, other) => one.is_none().cmp(&other.is_none()),
        });
        rows
    }
}

/// Workers are often numbered, and w2 belongs before w10.
fn name_key(profile: &Profile) -> (String, usize, &str) {
    let stem = profile.name.trim_end_matches(|character: char| character.is_ascii_digit());
    (stem.to_lowercase(), profile.name.len(), &profile.name)
}

pub fn title(state: &Adjudication, profiles: &Profiles) -> String {
    format!("Annotators: {}", state.layers()[profiles.layer].title)
}

pub fn table(state: &Adjudication, profiles: &Profiles, order: RowOrder) -> Table {
    let header = ProfileColumn::ALL.map(|column| column.heading(&state.layers()[profiles.layer]));
    let row = |at: usize| {
        ProfileColumn::ALL
            .map(|column| column.cell(state, profiles, &profiles.annotators[at]))
            .into()
    };
    Table::new(title(state, profiles), header).with_rows(order.rows(profiles).into_iter().map(row))
}

/// What a reader must know before relying on the table.
pub fn note(profiles: &Profiles) -> String {
    let mut note = match profiles.basis {
        EstimateBasis::ThreeOrMore => {
            "Estimates and confusions are against a model of the votes. It misses the errors that most share, so estimates run high."
        }
        EstimateBasis::TwoAnnotators => {
            "With two annotators the estimate cannot tell who is right: only your decisions can. Confusions are against the other annotator."
        }
        EstimateBasis::Nothing => "No item has labels from two annotators, so there is no estimate.",
    }
    .to_owned();
    if profiles.annotators.iter().any(rests_on_little) {
        note += &format!(" An estimate in brackets rests on fewer than {FEW_ITEMS} items.");
    }
    note + " Only people's decisions count, not merged ones."
}
