//! What is written beside a group and its members.

use egui::{Align2, Ui, pos2, vec2};

use super::listing::{AdvisersGroups, Listing};
use crate::adjudication::{Adjudication, Group, Site, consistency};
use crate::adviser::Advice;
use crate::app::project_data::ProjectData;
use crate::app::theme::{BODY, LABEL, SMALL, palette};
use crate::app::widgets::{self, galley_within};
use crate::estimation::Estimate;
use crate::words::listed;

pub const GROUP_ROW: f32 = 42.0;
const MAX_AGREED_SHOWN: usize = 4;

/// A member's decision, or else what the adviser says of it.
pub fn caption(
    state: &Adjudication,
    advice: Option<&Advice>,
    listing: &Listing,
    site: Site,
) -> String {
    let flag = if state.is_debatable(site) { "⚑ " } else { "" };
    // Among the changes, the adviser's earlier decision is what is about to be replaced.
    let is_outdated =
        listing.of_adviser() == Some(AdvisersGroups::Changed) && state.is_decided_by_model(site);
    if !state.is_open(site)
        && !is_outdated
        && let Some(decision) = state.choice(site)
    {
        let sign = if state.is_decided_by_model(site) { "model:" } else { "✔" };
        return format!("{flag}{sign} {}", consistency::option_name(state, site, &decision));
    }
    if state.cases.get(site).is_none() {
        return format!("{flag}undisputed");
    }
    let Some(Advice { estimates, .. }) = advice else { return flag.into() };
    let Some(Estimate { choice, confidence }) = estimates.suggestion(site) else {
        return flag.into();
    };
    let name = consistency::option_name(&estimates.state, site, &choice);
    format!("{flag}adviser: {} {name}", confidence.in_percent())
}

/// What the annotators agreed on for the group's word, if its members share one.
pub fn evidence(data: &ProjectData, group: &Group) -> String {
    let shares_a_word = data.state().kind(group.layer).groups_by_words();
    let agreed = data.agreed_names(group.members[0]).unwrap_or_default();
    if !shares_a_word || agreed.is_empty() {
        return String::new();
    }
    let shown =
        agreed.iter().take(MAX_AGREED_SHOWN).map(|(name, times)| format!("{name} ×{times}"));
    format!("Where all agreed: {}.", listed(shown))
}

/// Returns whether it was clicked.
pub fn group_row(
    ui: &mut Ui,
    state: &Adjudication,
    listing: &Listing,
    index: usize,
    is_selected: bool,
) -> bool {
    let (group, open, colours) =
        (listing.group(state, index), listing.waiting_count(state, index), palette(ui));
    let response = widgets::list_row(ui, GROUP_ROW, is_selected, || {
        format!("Group {}, {open} open", group.title())
    });
    let rect = response.rect.shrink2(vec2(6.0, 4.0));
    let (size, ink) = match group.members.len() {
        size if open == 0 => (format!("✔ {size}"), colours.good),
        size if open < size => (format!("{open} of {size}"), colours.warning),
        size => (size.to_string(), colours.text),
    };
    let mut taken =
        ui.painter().text(rect.right_top() - vec2(4.0, 0.0), Align2::RIGHT_TOP, size, BODY, ink);
    if state.cases.layers.len() > 1 {
        let title = state.layers()[group.layer].title.as_str();
        let layer = galley_within(ui, title, SMALL, colours.quiet, rect.width() * 0.3);
        taken.set_left(taken.left() - 8.0 - layer.size().x);
        ui.painter().galley(taken.min + vec2(0.0, 2.0), layer, colours.quiet);
    }
    let room = taken.left() - rect.left() - 8.0;
    let subject = galley_within(ui, group.subject.as_str(), BODY, colours.text, room);
    ui.painter().galley(rect.min, subject, colours.text);
    let about = match listing.impact(index) {
        Some(ranked) => format!(
            "{}, expected errors {:.1}",
            group.options[ranked.suggested], ranked.expected_errors
        ),
        None => group.options.join(" / "),
    };
    let options = galley_within(ui, about, LABEL, colours.quiet, rect.width());
    ui.painter().galley(pos2(rect.left(), rect.top() + 18.0), options, colours.quiet);
    response.clicked()
}
