//! Features are taken as one annotator's bundle, or one at a time. Only those that differ stand out.

use egui::{Button, Grid, Label, RichText, ScrollArea, Ui, vec2};
use itertools::Itertools;

use super::case_at_hand::{Caption, CaseAtHand};
use super::editor::{Editor, SentenceArea};
use super::label_entry::LabelEntry;
use super::whole_word;
use crate::adjudication::kinds::features::{self, FeatureRow, item_name};
use crate::adjudication::{Adjudication, Candidate, Intent, InvalidChoice, Portion, Ruling, Site};
use crate::app::command::{CaseCommand, Extent};
use crate::app::key_names::alt_or_option;
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::{hint, sentence};
use crate::corpus::features::NO_FEATURES;

/// Under a word there is room to name this many of the features that differ.
const MAX_NAMED_UNDER_A_WORD: usize = 2;

pub struct FeatureEditor;

fn rows_of(case: CaseAtHand, site: Site, candidates: &[Candidate]) -> Vec<FeatureRow> {
    let choices: Vec<_> = candidates.iter().map(|candidate| candidate.choice.clone()).collect();
    let mapped = |ruling: &Ruling| Ruling { choice: case.state.choice(site), ..ruling.clone() };
    features::rows(case.labels(), &choices, case.state.ruling(site).map(mapped).as_ref())
}

/// The feature that Alt and a number decides.
fn next_to_decide(rows: &[FeatureRow]) -> Option<&FeatureRow> {
    rows.iter().find(|row| row.is_disputed() && row.decided.is_none())
}

fn choose_value(site: Site, row: &FeatureRow, index: usize) -> Result<Intent, InvalidChoice> {
    let value = row.values.get(index).ok_or(InvalidChoice::NoSuchCandidate(index))?;
    let features = vec![(row.name.clone(), value.clone())];
    Ok(Intent::ChooseFeatures { sites: vec![site], features })
}

fn choose_typed(
    state: &Adjudication,
    sites: Vec<Site>,
    typed: &str,
) -> Result<Intent, InvalidChoice> {
    let Some(first) = sites.first() else { return Ok(Intent::Choose(Vec::new())) };
    if typed.trim() == NO_FEATURES {
        return Ok(Intent::TypeLabel { sites, typed: typed.to_owned() });
    }
    let features = features::typed_features(state.labels(first.layer), typed)?;
    Ok(Intent::ChooseFeatures { sites, features })
}

impl Editor for FeatureEditor {
    fn other_actions(&self) -> &'static [(&'static str, CaseCommand)] {
        &[("Set a feature", CaseCommand::TypeLabel)]
    }

    fn label_entry(&self, case: CaseAtHand) -> Option<LabelEntry> {
        // The bundle with no features comes first for a typed `_`, and last among all.
        let mut known = features::known_items(case.labels());
        known.push(NO_FEATURES.to_owned());
        Some(LabelEntry::for_features(known, choose_typed))
    }

    fn sentence_ui(&mut self, ui: &mut Ui, case: CaseAtHand, area: SentenceArea) -> Option<usize> {
        let words = case.words(|token| captions(ui, case, case.site.with_token(token)));
        sentence::show(ui, &words, Some(case.token()), area.reveal)
    }

    fn candidates_ui(&mut self, ui: &mut Ui, case: CaseAtHand, services: &mut Services) {
        let candidates = case.candidates();
        let rows = rows_of(case, case.site, &candidates);
        let (differing, agreed): (Vec<_>, Vec<_>) =
            rows.iter().partition(|row| row.is_disputed() || row.is_overruled());
        ScrollArea::horizontal().id_salt("features").show(ui, |ui| {
            Grid::new("features").spacing([8.0, 3.0]).show(ui, |ui| {
                ui.weak("Bundle");
                for numbered in candidates.iter().enumerate() {
                    case.candidate_button(ui, services, numbered, "");
                }
                ui.end_row();
                for &row in &differing {
                    let is_next = next_to_decide(&rows).is_some_and(|next| next.name == row.name);
                    feature_row(ui, case, services, row, &candidates, is_next);
                    ui.end_row();
                }
            });
        });
        let item = |row: &FeatureRow| Some(item_name(&row.name, row.values.first()?));
        let agreed = agreed.into_iter().filter_map(item).collect_vec();
        if !agreed.is_empty() {
            hint(ui, format!("Agreed: {}", agreed.join("   ")));
        }
        whole_word::show(ui, case, services);
    }

    fn intent_to_take(
        &self,
        case: CaseAtHand,
        extent: Extent,
        index: usize,
    ) -> Result<Intent, InvalidChoice> {
        match extent {
            Extent::Value => Ok(case.take(index, Portion::Value)),
            Extent::Everything => Ok(case.take(index, Portion::Word)),
            Extent::HeadOrFeature | Extent::Relation => {
                let rows = rows_of(case, case.site, &case.candidates());
                let row = next_to_decide(&rows).ok_or(InvalidChoice::NoFeatureLeft)?;
                choose_value(case.site, row, index)
            }
        }
    }
}

fn feature_row(
    ui: &mut Ui,
    case: CaseAtHand,
    services: &mut Services,
    row: &FeatureRow,
    candidates: &[Candidate],
    is_next: bool,
) {
    let colours = palette(ui);
    let ink = if row.decided.is_some() { colours.good } else { colours.warning };
    ui.add(Label::new(RichText::new(row.name.0.as_str()).color(ink)).extend());
    for (index, (value, candidate)) in row.values.iter().zip(candidates).enumerate() {
        let is_taken = row.decided.as_ref() == Some(value);
        let fill = match row.decided {
            None => colours.disputed,
            Some(_) if is_taken => colours.selected,
            Some(_) => colours.page,
        };
        let text = format!("{}{}", if is_taken { "✔ " } else { "" }, value.in_words());
        let key = if is_next {
            format!("{}+{}", alt_or_option(ui.ctx()), index + 1)
        } else {
            String::new()
        };
        let button = Button::new(text)
            .shortcut_text(RichText::new(key).color(case.colour(ui, candidate)))
            .fill(fill)
            .min_size(vec2(ui.available_width().max(110.0), 0.0));
        let name = format!("Take {} from candidate {}", item_name(&row.name, value), index + 1);
        if ui.add(button).accessible_name(name).clicked()
            && let Ok(intent) = choose_value(case.site, row, index)
        {
            services.decide(intent);
        }
    }
    if let Some(decided) = &row.decided
        && !row.values.contains(decided)
    {
        ui.colored_label(colours.good, format!("✔ {}", decided.in_words()));
    }
}

/// The word's tag, and under it the names of the features that are in dispute.
fn captions(ui: &Ui, case: CaseAtHand, site: Site) -> Vec<Caption> {
    let (state, colours) = (case.state, palette(ui));
    let mut captions = Vec::new();
    if let Some(layer) = state.corpus.tag_layer() {
        let tag_site = Site { layer, ..site };
        let tag = state.standing(tag_site).whole();
        let name = tag.map_or("?".into(), |tag| state.short_name(tag_site, &tag));
        captions.push((name, colours.quiet));
    }
    if state.is_open(site) {
        let rows = rows_of(case, site, &case.candidates_at(site));
        let names: Vec<_> =
            rows.iter().filter(|row| row.is_disputed()).map(|row| row.name.to_string()).collect();
        let text = if names.len() > MAX_NAMED_UNDER_A_WORD {
            format!("{} differ", names.len())
        } else {
            names.join(", ")
        };
        captions.push((text, colours.warning));
    } else if state.choice(site).is_some() {
        captions.push(("✔".into(), colours.good));
    }
    captions.extend(case.marks_caption(ui, site));
    captions
}
