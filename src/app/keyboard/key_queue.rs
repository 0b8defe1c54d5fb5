//! Takes a frame's events from egui, hands out the key presses in order, and gives back the rest.

use std::collections::VecDeque;

use egui::{Context, Event};

use super::key_press::KeyPress;

#[derive(Default)]
pub struct KeyQueue {
    /// Between frames, the keys that were held back.
    waiting: VecDeque<Event>,
    for_widgets: Vec<Event>,
    field_may_have_closed: bool,
}

impl KeyQueue {
    pub fn take_events(&mut self, context: &Context, a_dialog_is_open: bool) {
        if std::mem::take(&mut self.field_may_have_closed) && !a_dialog_is_open {
            // A field that is gone would keep the focus for one more frame, and swallow its keys.
            context.memory_mut(egui::Memory::stop_text_input);
        }
        self.waiting.extend(context.input_mut(|input| std::mem::take(&mut input.events)));
    }

    pub fn next_press(&mut self) -> Option<KeyPress> {
        loop {
            match self.waiting.pop_front()? {
                Event::Key { key, physical_key: place, pressed: true, modifiers, repeat } => {
                    let text =
                        match self.waiting.pop_front_if(|next| matches!(next, Event::Text(_))) {
                            Some(Event::Text(text)) => Some(text),
                            _ => None,
                        };
                    return Some(KeyPress { key, place, modifiers, is_repeat: repeat, text });
                }
                other => self.for_widgets.push(other),
            }
        }
    }

    pub fn pass_to_widgets(&mut self, press: KeyPress) {
        self.for_widgets.extend(events_of(press));
    }

    pub fn pass_text_to_widgets(&mut self, press: KeyPress) {
        self.for_widgets.extend(press.text.map(Event::Text));
    }

    /// Makes `press` the first of the next frame.
    pub fn put_back(&mut self, press: KeyPress) {
        for event in events_of(press).rev() {
            self.waiting.push_front(event);
        }
    }

    pub fn expect_field_to_close(&mut self) {
        self.field_may_have_closed = true;
    }

    /// Keys that were not handed out wait for the next frame. All else goes to this frame's widgets.
    pub fn give_back_events(&mut self, context: &Context) {
        let is_typing = |event: &Event| matches!(event, Event::Key { .. } | Event::Text(_));
        let (keys, others): (VecDeque<_>, VecDeque<_>) =
            self.waiting.drain(..).partition(is_typing);
        self.for_widgets.extend(others);
        self.waiting = keys;
        if !self.waiting.is_empty() || self.field_may_have_closed {
            context.request_repaint();
        }
        context.input_mut(|input| input.events = std::mem::take(&mut self.for_widgets));
    }
}

fn events_of(press: KeyPress) -> impl DoubleEndedIterator<Item = Event> {
    let KeyPress { key, place, modifiers, is_repeat, text } = press;
    let key = Event::Key { key, physical_key: place, pressed: true, modifiers, repeat: is_repeat };
    [key].into_iter().chain(text.map(Event::Text))
}
