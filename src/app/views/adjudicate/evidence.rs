//! What speaks for each candidate. It is only ever shown: nothing here decides.

use egui::{Label, RichText, Ui};

use super::AdjudicateView;
use crate::adjudication::Aspect;
use crate::app::desk::Desk;
use crate::app::session::Work;
use crate::app::widgets::hint;
use crate::suggestions::COMMITTEE;
use crate::words::{count, listed};

const MAX_SHOWN: usize = 4;

impl AdjudicateView {
    pub(super) fn evidence(&mut self, ui: &mut Ui, desk: &mut Desk, work: &Work) {
        let (state, site) = (work.project.state(), self.site);
        if site.aspect == Aspect::Split {
            return;
        }
        self.like_cases.update(
            &mut desk.jobs,
            "Counting",
            (site, state.revision()),
            state,
            move |state, _| Ok(state.like_cases(site)),
        );
        let agreed = work.lexicon.agreed(&state.corpus, site);
        let agreed = agreed
            .iter()
            .map(|&(label, times)| (state.label_name(site, Some(label)), times as usize));
        let others = state.cases.group_of(site).map_or(0, |group| group.members.len() - 1);
        let decided = self.like_cases.current().unwrap_or_default();
        let like_cases = tally(decided.iter().map(|(name, times)| (name.as_str(), *times)))
            .unwrap_or_else(|| match others {
                0 => "There are none.".into(),
                _ => format!("{}, none decided.", count(others, "other")),
            });
        let suggestion = match (work.suggestions.value(), work.suggestions.error()) {
            (Some(suggestions), _) => {
                suggestions.at(site).map_or("Too little to learn from.".into(), |suggestion| {
                    format!(
                        "{}, say {} of {COMMITTEE}",
                        state.describe(site, suggestion.choice),
                        suggestion.votes
                    )
                })
            }
            (None, Some(error)) => format!("None: {error}."),
            (None, None) => "Still learning…".into(),
        };
        let columns = [
            (
                "This word, where all agreed",
                tally(agreed).unwrap_or_else(|| "Never agreed on.".into()),
            ),
            ("Like cases", like_cases),
            ("Models blind to this sentence", suggestion),
        ];
        ui.columns(columns.len(), |cells| {
            for (ui, (title, text)) in cells.iter_mut().zip(columns) {
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    hint(ui, title);
                    ui.add(Label::new(RichText::new(text)).wrap());
                });
            }
        });
    }
}

fn tally<'a>(counts: impl Iterator<Item = (&'a str, usize)>) -> Option<String> {
    Some(listed(counts.take(MAX_SHOWN).map(|(name, times)| format!("{name}\u{a0}×{times}"))))
        .filter(|text| !text.is_empty())
}
