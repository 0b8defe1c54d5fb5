//! Turns key presses into commands, one at a time and in order, however many a frame brings.

use egui::{Event, Key};

use super::App;
use super::command::{Command, Menu, Part, View};

impl App {
    pub(super) fn read_keys(&mut self) {
        if std::mem::take(&mut self.field_may_have_closed) && self.dialog.is_none() {
            // A field that is gone would keep the focus for one more frame, and swallow its keys.
            self.context.memory_mut(egui::Memory::stop_text_input);
        }
        let mut events = std::mem::take(&mut self.deferred_keys);
        events.append(&mut self.context.input_mut(|input| std::mem::take(&mut input.events)));
        let mut for_widgets = Vec::new();
        let mut events = events.into_iter().peekable();
        while let Some(event) = events.next() {
            let Event::Key { key, physical_key, pressed: true, modifiers, repeat } = event else {
                for_widgets.push(event);
                continue;
            };
            let command = Command::of_key(key, physical_key, modifiers);
            if self.is_typing() || self.dialog.is_some() || self.opening.is_some() {
                // Menu commands work while typing, but for those that a text field has too.
                let works = |c: &Command| {
                    c.entry().menu != Menu::Case
                        && !matches!(c, Command::Undo | Command::Redo | Command::Shortcuts)
                };
                match command
                    .filter(|c| works(c) && self.dialog.is_none() && self.opening.is_none())
                {
                    Some(command) => self.run(command),
                    None => for_widgets.push(event),
                }
                // What follows may be meant for what this key leads to, so it waits a frame.
                if matches!(key, Key::Enter | Key::Escape) {
                    let (keys, others): (Vec<_>, Vec<_>) = events
                        .by_ref()
                        .partition(|e| matches!(e, Event::Key { .. } | Event::Text(_)));
                    (self.deferred_keys, self.field_may_have_closed) = (keys, true);
                    for_widgets.extend(others);
                    self.context.request_repaint();
                }
                continue;
            }
            let text = events.next_if(|next| matches!(next, Event::Text(_)));
            let on_a_control = self.context.memory(|memory| memory.focused().is_some())
                || self.context.any_popup_open();
            let command = match command {
                _ if self.pick_head_by(key) => continue,
                // A held key must not decide case after case.
                Some(Command::Take(..) | Command::Confirm | Command::Flag) if repeat => continue,
                Some(Command::Confirm | Command::Tick) if on_a_control => None,
                Some(Command::Take(Part::Tree, number)) if !self.is_on_arcs() => {
                    Some(Command::Take(Part::Whole, number))
                }
                Some(Command::PickHead) if !self.is_on_arcs() => None,
                None if modifiers.shift_only() && !self.starts_a_label(key) => {
                    Command::of_key(key, None, egui::Modifiers::NONE)
                }
                other => other,
            };
            match (command, text) {
                (Some(command), _) if self.can_run(command) => {
                    self.context.memory_mut(|memory| {
                        memory.move_focus(egui::FocusDirection::None);
                        memory.stop_text_input();
                    });
                    self.run(command);
                }
                (None, Some(Event::Text(text)))
                    if key != Key::Space && self.can_run(Command::TypeLabel) =>
                {
                    self.run(Command::TypeLabel);
                    for_widgets.push(Event::Text(text));
                }
                _ => for_widgets.push(event),
            }
        }
        self.context.input_mut(|input| input.events = for_widgets);
    }

    fn is_typing(&self) -> bool {
        self.context.text_edit_focused()
            || self.session.as_ref().is_some_and(|session| match self.view {
                View::Adjudicate => session.adjudicate.is_typing(),
                View::Groups => session.groups.is_typing(),
                _ => false,
            })
    }

    fn is_on_arcs(&self) -> bool {
        self.view == View::Adjudicate
            && self.session.as_ref().is_some_and(|session| session.adjudicate.is_on_arcs())
    }

    fn pick_head_by(&mut self, key: Key) -> bool {
        let session = self.session.as_mut().filter(|_| self.view == View::Adjudicate);
        let used = session.is_some_and(|session| {
            session.adjudicate.pick_head_by(key, &mut self.desk, &mut session.work.project)
        });
        if used {
            self.context.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
        used
    }

    /// Whether Shift and this key begin to type a label, rather than being a capital F or N.
    fn starts_a_label(&self, key: Key) -> bool {
        self.session.as_ref().is_some_and(|session| {
            let state = session.work.project.state();
            let layer = match self.view {
                View::Groups => session.groups.layer(state),
                _ => session.adjudicate.site.aspect.layer(),
            };
            layer.is_some_and(|layer| state.label_starting(layer, key.name()).is_some())
        })
    }
}
