//! Who gets a key press: a command, a text field or a widget.

use egui::Key;

use super::key_press::KeyPress;
use crate::app::command::{CaseCommand, Command};

/// What some keys mean on a layer. On every layer a letter starts typing a value.
#[derive(Default)]
pub struct KeyHabits {
    /// Then a letter on the key of a digit, as Czech and French keyboards have, is a letter too.
    pub takes_free_text: bool,
    pub has_spans: bool,
}

/// What has the keyboard at the moment of a key press.
pub enum Focus {
    Dialog,
    TextField,
    /// The Adjudicate or Groups view.
    Case {
        habits: KeyHabits,
        is_on_a_control: bool,
    },
    OtherView,
}

#[derive(Debug, PartialEq)]
pub enum Route {
    Run(Command),
    /// Opens the field for a label, and types the key into it.
    StartLabel,

    ToWidgets,
    Ignore,
}

pub fn route(press: &KeyPress, focus: &Focus) -> Route {
    match (focus, press.command()) {
        (Focus::Case { habits, is_on_a_control }, _) => {
            route_on_case(press, habits, *is_on_a_control)
        }
        // A text field has an undo of its own, and needs the question mark.
        (Focus::TextField, Some(Command::Undo | Command::Redo | Command::Shortcuts)) => {
            Route::ToWidgets
        }
        (Focus::Dialog, _) | (_, None | Some(Command::Case(_))) => Route::ToWidgets,
        (Focus::TextField | Focus::OtherView, Some(command)) => Route::Run(command),
    }
}

/// The one rule: a letter types a label, a digit takes a candidate, and a command is neither.
fn route_on_case(press: &KeyPress, habits: &KeyHabits, is_on_a_control: bool) -> Route {
    let command = press.command();
    let is_plain_letter =
        press.types_a_letter() && !press.modifiers.alt && !press.modifiers.command;
    let Some(Command::Case(case_command)) = command else {
        return command.map_or_else(|| route_typing(press), Route::Run);
    };
    match case_command {
        // A held key must not decide case after case.
        CaseCommand::Take(..)
        | CaseCommand::TakeSuggestion
        | CaseCommand::TakeNoSpan
        | CaseCommand::Confirm
        | CaseCommand::Flag
            if press.is_repeat =>
        {
            Route::Ignore
        }
        // On a French keyboard “été” starts on the key of the 2.
        CaseCommand::Take(..) if is_plain_letter && habits.takes_free_text => Route::StartLabel,
        CaseCommand::Confirm | CaseCommand::Tick if is_on_a_control => Route::ToWidgets,

        CaseCommand::TakeNoSpan | CaseCommand::AddSpan if !habits.has_spans => route_typing(press),
        _ => Route::Run(case_command.into()),
    }
}

fn route_typing(press: &KeyPress) -> Route {
    if press.text.is_none() || press.key == Key::Space {
        Route::ToWidgets
    } else {
        Route::StartLabel
    }
}
