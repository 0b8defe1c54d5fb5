//! What speaks for each candidate. It is only ever shown: nothing here decides.

use egui::{Label, Ui};

use crate::adjudication::{Anchor, Site, consistency};
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::widgets::hint;
use crate::corpus::LayerKind;
use crate::suggestions::{self, COMMITTEE};
use crate::words::{count, listed};

const MAX_SHOWN: usize = 4;

#[derive(Default)]
pub struct Evidence {
    /// By the site and the revision of the rulings.
    like_cases: Derived<(Site, u64), Vec<(String, usize)>>,
}

impl Evidence {
    pub fn ui(&mut self, ui: &mut Ui, site: Site, services: &mut Services, data: &ProjectData) {
        if site.anchor == Anchor::Sentence {
            return;
        }
        let state = data.state();
        self.like_cases.update(
            &mut services.jobs,
            "Counting",
            (site, state.revision()),
            state,
            move |state, _| Ok(consistency::like_cases(&state, site)),
        );
        let mut columns = Vec::new();
        match state.layers()[site.layer].kind {
            kind if kind.labels_whole_text() => {}
            LayerKind::Span => {
                columns.push(("These words, where all agreed", where_all_agreed(site, data)))
            }
            _ => columns.push(("This word, where all agreed", where_all_agreed(site, data))),
        }
        columns.push(("Like cases", self.like_cases(site, data)));
        if suggestions::are_made_for(state, site.layer) {
            columns.push(("Models blind to this sentence", suggestion(site, data)));
        }
        ui.columns(columns.len(), |cells| {
            for (ui, (title, text)) in cells.iter_mut().zip(columns) {
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    hint(ui, title);
                    ui.add(Label::new(text).wrap());
                });
            }
        });
    }

    fn like_cases(&self, site: Site, data: &ProjectData) -> String {
        let decided = self.like_cases.current().unwrap_or_default();
        if !decided.is_empty() {
            return tally(&decided);
        }
        match data.state().cases.group_of(site).map_or(0, |group| group.members.len() - 1) {
            0 => "There are none.".into(),
            others => format!("{}, none decided.", count(others, "other")),
        }
    }
}

fn where_all_agreed(site: Site, data: &ProjectData) -> String {
    let Some(agreed) = data.agreed_names(site) else { return "Still counting…".into() };
    if agreed.is_empty() { "Never agreed on.".into() } else { tally(&agreed) }
}

fn suggestion(site: Site, data: &ProjectData) -> String {
    let Some(suggestions) = data.suggestions.value() else {
        return data
            .suggestions
            .error()
            .map_or("Still learning…".into(), |error| format!("None: {error}."));
    };
    match suggestions.at(site) {
        Some(found) => format!(
            "{}, say {} of {COMMITTEE}",
            data.state().describe(site, found.choice),
            found.votes
        ),
        None => "Too little to learn from.".into(),
    }
}

fn tally(counts: &[(String, usize)]) -> String {
    listed(counts.iter().take(MAX_SHOWN).map(|(name, times)| format!("{name}\u{a0}×{times}")))
}
