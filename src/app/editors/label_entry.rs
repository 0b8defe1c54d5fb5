//! The field in which a value is typed, with the known ones that fit what is typed so far.

use egui::{Button, Key, Modifiers, TextEdit, Ui};

use crate::adjudication::completion::completions;
use crate::adjudication::guideline::Tagset;
use crate::adjudication::{Adjudication, Intent, InvalidChoice, Site};
use crate::app::widgets::{guideline_notes, hint, keep_focus, select_all};
use crate::corpus::{LayerId, LayerKind};

const MAX_OFFERED: usize = 20;

/// Makes the intent that gives `sites` the typed value.
pub type IntentMaker = fn(&Adjudication, Vec<Site>, &str) -> Result<Intent, InvalidChoice>;

pub struct LabelEntry {
    typed: String,
    highlighted: usize,
    known: Vec<String>,
    /// Enter takes just what is typed, never a known value that it is the start of.
    is_free_text: bool,
    /// What the field is for, such as "Label".
    name: &'static str,
    selects_its_text: bool,
    make_intent: IntentMaker,
    tagset: Option<(Tagset, LayerKind)>,
}

pub enum EntryOutcome {
    NotYet,
    Cancelled,
    Entered(String),
}

fn type_label(_: &Adjudication, sites: Vec<Site>, typed: &str) -> Result<Intent, InvalidChoice> {
    Ok(Intent::TypeLabel { sites, typed: typed.to_owned() })
}

impl LabelEntry {
    pub fn for_labels(known: Vec<String>) -> Self {
        Self {
            typed: String::new(),
            highlighted: 0,
            known,
            is_free_text: false,
            name: "Label",
            selects_its_text: false,
            make_intent: type_label,
            tagset: None,
        }
    }

    pub fn for_features(known: Vec<String>, make_intent: IntentMaker) -> Self {
        Self { name: "Feature", make_intent, ..Self::for_labels(known) }
    }

    /// `start` is selected, so that it can be mended or typed over.
    pub fn for_text(start: String) -> Self {
        Self {
            typed: start,
            is_free_text: true,
            name: "Text",
            selects_its_text: true,
            ..Self::for_labels(Vec::new())
        }
    }

    /// Offers the tagset's labels too, and describes the highlighted one.
    pub fn with_tagset(mut self, state: &Adjudication, layer: LayerId) -> Self {
        if let Some(tagset) = state.tagset(layer) {
            let kind = state.layers()[layer].kind;
            self.known.extend(tagset.labels_to_type(kind));
            self.known.sort_unstable();
            self.known.dedup();
            self.tagset = Some((tagset.clone(), kind));
        }
        self
    }

    pub fn intent(
        &self,
        state: &Adjudication,
        sites: Vec<Site>,
        entered: &str,
    ) -> Result<Intent, InvalidChoice> {
        (self.make_intent)(state, sites, entered)
    }

    pub fn ui(&mut self, ui: &mut Ui) -> EntryOutcome {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [enter, escape, down, tab, up] =
            [Key::Enter, Key::Escape, Key::ArrowDown, Key::Tab, Key::ArrowUp].map(pressed);
        let cancelled = ui.horizontal(|ui| self.field(ui)).inner;
        if escape || cancelled {
            return EntryOutcome::Cancelled;
        }
        if self.is_free_text && enter {
            return EntryOutcome::Entered(self.typed.clone());
        }
        if self.is_free_text {
            return EntryOutcome::NotYet;
        }
        let typed = self.typed.trim();
        let fitting = completions(&self.known, typed);
        let is_new =
            !typed.is_empty() && !fitting.iter().any(|name| name.eq_ignore_ascii_case(typed));
        let mut offered: Vec<_> =
            fitting.into_iter().take(MAX_OFFERED).map(|name| (name, name.to_owned())).collect();
        if is_new {
            offered.push((typed, format!("New {} “{typed}”", self.name.to_lowercase())));
        }
        let count = offered.len().max(1);
        self.highlighted =
            (self.highlighted + count + usize::from(down || tab) - usize::from(up)) % count;
        let mut outcome = EntryOutcome::NotYet;
        let highlighted = offered.get(self.highlighted).map(|&(name, _)| name);
        ui.horizontal_wrapped(|ui| {
            for (at, (name, caption)) in offered.into_iter().enumerate() {
                let is_highlighted = at == self.highlighted;
                if ui.add(Button::new(caption).selected(is_highlighted)).clicked()
                    || enter && is_highlighted
                {
                    outcome = EntryOutcome::Entered(name.to_owned());
                }
            }
        });
        if let (Some((tagset, kind)), Some(value)) = (&self.tagset, highlighted) {
            // Taking a feature away is no label that a tagset could lack.
            for label in kind.labels_in(value).iter().filter(|label| !label.ends_with("=_")) {
                guideline_notes::described_label(ui, label, tagset.describe(*kind, label));
            }
        }
        outcome
    }

    /// Returns whether Cancel was clicked.
    fn field(&mut self, ui: &mut Ui) -> bool {
        let id = ui.scope_id().with("label entry");
        keep_focus(ui, id);
        if std::mem::take(&mut self.selects_its_text) {
            select_all(ui, id, &self.typed);
        }
        let field =
            TextEdit::singleline(&mut self.typed).id(id).hint_text(self.name).lock_focus(true);
        if ui.add(field.desired_width(190.0)).accessible_name(self.name).changed() {
            self.highlighted = 0;
        }
        let cancelled = ui.button("Cancel").clicked();
        hint(
            ui,
            if self.is_free_text {
                "Enter takes it as it is typed."
            } else {
                "Enter takes the highlighted one, Tab moves on."
            },
        );
        cancelled
    }
}
