//! Picks any label by typing its start.

use egui::{Button, Key, Modifiers, TextEdit, Ui};

use super::hint;
use crate::adjudication::Adjudication;
use crate::corpus::Layer;

const MAX_OFFERED: usize = 20;

#[derive(Debug, Default)]
pub struct LabelPicker {
    typed: String,
    highlighted: usize,
}

pub enum Picked {
    NotYet,
    Cancelled,
    Label(String),
}

impl LabelPicker {
    pub fn ui(&mut self, ui: &mut Ui, state: &Adjudication, layer: Layer) -> Picked {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [enter, escape, down, tab, up] =
            [Key::Enter, Key::Escape, Key::ArrowDown, Key::Tab, Key::ArrowUp].map(pressed);
        let id = ui.scope_id().with("label picker");
        super::keep_focus(ui, id);
        let mut picked = if escape { Picked::Cancelled } else { Picked::NotYet };
        ui.horizontal(|ui| {
            let field =
                TextEdit::singleline(&mut self.typed).id(id).hint_text("Label").lock_focus(true);
            if ui.add(field.desired_width(150.0)).accessible_name("Label").changed() {
                self.highlighted = 0;
            }
            if ui.button("Cancel").clicked() {
                picked = Picked::Cancelled;
            }
            hint(ui, "Enter takes the highlighted label, Tab moves on.");
        });
        let typed = self.typed.trim();
        let known = state.completions(layer, typed);
        let is_new =
            !typed.is_empty() && !known.iter().any(|name| name.eq_ignore_ascii_case(typed));
        let mut offered: Vec<_> =
            known.into_iter().take(MAX_OFFERED).map(|name| (name, name.to_owned())).collect();
        offered.extend(is_new.then(|| (typed, format!("New label “{typed}”"))));
        let count = offered.len().max(1);
        self.highlighted =
            (self.highlighted + count + usize::from(down || tab) - usize::from(up)) % count;
        ui.horizontal_wrapped(|ui| {
            for (at, (name, caption)) in offered.into_iter().enumerate() {
                let highlighted = at == self.highlighted;
                if ui.add(Button::new(caption).selected(highlighted)).clicked()
                    || enter && highlighted
                {
                    picked = Picked::Label(name.to_owned());
                }
            }
        });
        picked
    }
}
