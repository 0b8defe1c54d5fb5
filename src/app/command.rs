//! Everything a user can ask for. One table feeds the menus, the keys, the palette and the sheet.

use egui::{Key, KeyboardShortcut, Modifiers};
use serde::{Deserialize, Serialize};

use crate::sample::Sample;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum View {
    #[default]
    Start,
    Agreement,
    Adjudicate,
    Groups,
    Check,
    Train,
    Teach,
}

impl View {
    pub const ALL: [Self; 7] = [
        Self::Start,
        Self::Agreement,
        Self::Adjudicate,
        Self::Groups,
        Self::Check,
        Self::Train,
        Self::Teach,
    ];

    pub fn icon(self) -> &'static str {
        ["🏠", "📊", "⚖", "☰", "🔍", "📈", "🎓"][self as usize]
    }
}

/// How much of a numbered candidate to take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Tree,
    Head,
    Relation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Open,
    OpenSample(Sample),
    Update,
    SaveAs,
    Export,
    Report,
    ImportNotes,
    Quit,
    Undo,
    Redo,
    Vote,
    Blind,
    Search,
    Train,
    Show(View),
    Theme,
    ZoomIn,
    ZoomOut,
    ZoomReset,
    Palette,
    Shortcuts,
    /// The candidate's index, from 0.
    Take(Part, usize),
    TypeLabel,
    PickHead,
    Confirm,
    Reopen,
    Flag,
    Note,
    Up,
    Down,
    Left,
    Right,
    PreviousSentence,
    NextSentence,
    Tick,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Menu {
    File,
    Edit,
    View,
    Help,
    /// Acts on the case at hand, in the Adjudicate and Groups views.
    Case,
}

pub struct Entry {
    pub command: Command,
    pub menu: Menu,
    pub title: &'static str,
    pub keys: Option<KeyboardShortcut>,
}

const NONE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const DIGITS: [Key; 9] = [
    Key::Num1,
    Key::Num2,
    Key::Num3,
    Key::Num4,
    Key::Num5,
    Key::Num6,
    Key::Num7,
    Key::Num8,
    Key::Num9,
];

const fn entry(menu: Menu, command: Command, title: &'static str) -> Entry {
    Entry { command, menu, title, keys: None }
}

impl Entry {
    const fn on(self, modifiers: Modifiers, key: Key) -> Self {
        Self { keys: Some(KeyboardShortcut::new(modifiers, key)), ..self }
    }

    pub fn keys_text(&self, context: &egui::Context) -> String {
        let Some(keys) = self.keys else { return String::new() };
        let text = context.format_shortcut(&keys);
        match self.command {
            Command::Take(..) => text + "…9",
            Command::Shortcuts | Command::TypeLabel => keys.logical_key.symbol_or_name().into(),
            _ => text,
        }
    }
}

#[rustfmt::skip]
pub const ENTRIES: &[Entry] = {
    use Command::*;
    &[
        entry(Menu::File, Open, "Open…").on(CTRL, Key::O),
        entry(Menu::File, OpenSample(Sample::Tweets), "Open the tweet sample"),
        entry(Menu::File, OpenSample(Sample::Trees), "Open the treebank sample"),
        entry(Menu::File, Update, "Add or correct an annotator's file…"),
        entry(Menu::File, ImportNotes, "Show notes on the import"),
        entry(Menu::File, SaveAs, "Save project as…").on(CTRL, Key::S),
        entry(Menu::File, Export, "Export the adjudicated corpus…").on(CTRL, Key::E),
        entry(Menu::File, Report, "Write an HTML report…").on(CTRL, Key::R),
        entry(Menu::File, Quit, "Quit").on(CTRL, Key::Q),
        entry(Menu::Edit, Undo, "Undo").on(CTRL, Key::Z),
        entry(Menu::Edit, Redo, "Redo").on(CTRL_SHIFT, Key::Z),
        entry(Menu::Edit, Search, "Search").on(CTRL, Key::F),
        entry(Menu::Edit, Vote, "Merge by majority vote…"),
        entry(Menu::Edit, Blind, "Blind mode").on(CTRL, Key::B),
        entry(Menu::Edit, Train, "Start training").on(CTRL, Key::T),
        entry(Menu::View, Show(View::Start), "Start").on(NONE, Key::F1),
        entry(Menu::View, Show(View::Agreement), "Agreement").on(NONE, Key::F2),
        entry(Menu::View, Show(View::Adjudicate), "Adjudicate").on(NONE, Key::F3),
        entry(Menu::View, Show(View::Groups), "Groups").on(NONE, Key::F4),
        entry(Menu::View, Show(View::Check), "Check").on(NONE, Key::F5),
        entry(Menu::View, Show(View::Train), "Train").on(NONE, Key::F6),
        entry(Menu::View, Show(View::Teach), "Teach").on(NONE, Key::F7),
        entry(Menu::View, Theme, "Switch light and dark").on(CTRL, Key::D),
        entry(Menu::View, ZoomIn, "Larger text").on(CTRL, Key::Plus),
        entry(Menu::View, ZoomOut, "Smaller text").on(CTRL, Key::Minus),
        entry(Menu::View, ZoomReset, "Normal text").on(CTRL, Key::Num0),
        entry(Menu::Help, Palette, "Find a command…").on(CTRL, Key::K),
        entry(Menu::Help, Shortcuts, "Keyboard shortcuts").on(NONE, Key::Questionmark),
        entry(Menu::Case, Take(Part::Whole, 0), "Take that candidate and move on").on(NONE, Key::Num1),
        entry(Menu::Case, Take(Part::Tree, 0), "Take that annotator's whole tree").on(Modifiers::SHIFT, Key::Num1),
        entry(Menu::Case, Take(Part::Head, 0), "Take only its head").on(Modifiers::ALT, Key::Num1),
        entry(Menu::Case, Take(Part::Relation, 0), "Take only its relation").on(CTRL, Key::Num1),
        entry(Menu::Case, TypeLabel, "Type another label").on(NONE, Key::Slash),
        entry(Menu::Case, PickHead, "Pick another head").on(NONE, Key::H),
        entry(Menu::Case, Confirm, "Confirm as it stands").on(NONE, Key::Enter),
        entry(Menu::Case, Reopen, "Take the decision back").on(NONE, Key::Delete),
        entry(Menu::Case, Flag, "Flag as debatable").on(NONE, Key::F),
        entry(Menu::Case, Note, "Write a note").on(NONE, Key::N),
        entry(Menu::Case, Up, "Previous case").on(NONE, Key::ArrowUp),
        entry(Menu::Case, Down, "Next case").on(NONE, Key::ArrowDown),
        entry(Menu::Case, Left, "Word on the left, or previous group").on(NONE, Key::ArrowLeft),
        entry(Menu::Case, Right, "Word on the right, or next group").on(NONE, Key::ArrowRight),
        entry(Menu::Case, PreviousSentence, "Previous sentence").on(NONE, Key::PageUp),
        entry(Menu::Case, NextSentence, "Next sentence").on(NONE, Key::PageDown),
        entry(Menu::Case, Tick, "Tick or untick a case of a group").on(NONE, Key::Space),
    ]
};

/// Second keys that habit brings, which the menus need not show.
const ALIASES: [(Modifiers, Key, Command); 5] = [
    (CTRL, Key::Y, Command::Redo),
    (CTRL, Key::Equals, Command::ZoomIn),
    (CTRL, Key::P, Command::Palette),
    (CTRL_SHIFT, Key::S, Command::SaveAs),
    (NONE, Key::Backspace, Command::Reopen),
];

impl Command {
    pub fn entry(self) -> &'static Entry {
        let listed = if let Self::Take(part, _) = self { Self::Take(part, 0) } else { self };
        ENTRIES.iter().find(|entry| entry.command == listed).unwrap_or(&ENTRIES[0])
    }

    /// Digits go by their place on the keyboard, since Shift turns them into other characters.
    pub fn of_key(key: Key, physical: Option<Key>, pressed: Modifiers) -> Option<Self> {
        let is_sign = matches!(key, Key::Questionmark | Key::Slash | Key::Plus | Key::Equals);
        let digit = DIGITS.iter().position(|&d| d == key || Some(d) == physical && !is_sign);
        let key = if digit.is_some() { Key::Num1 } else { key };
        let pressed = Modifiers { shift: pressed.shift && !is_sign, ..pressed };
        let listed =
            ENTRIES.iter().filter_map(|e| e.keys.map(|k| (k.modifiers, k.logical_key, e.command)));
        let (.., command) =
            listed.chain(ALIASES).find(|own| own.1 == key && pressed.matches_exact(own.0))?;
        Some(if let Self::Take(part, _) = command { Self::Take(part, digit?) } else { command })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_key() {
        let listed =
            ENTRIES.iter().filter_map(|e| e.keys.map(|k| (k.modifiers, k.logical_key, e.command)));
        for (modifiers, key, command) in listed.chain(ALIASES) {
            assert_eq!(Command::of_key(key, None, modifiers), Some(command));
        }
    }

    #[test]
    fn shift_and_a_digit_takes_a_tree_whatever_character_they_make() {
        let command = Command::of_key(Key::Exclamationmark, Some(Key::Num2), Modifiers::SHIFT);
        assert_eq!(command, Some(Command::Take(Part::Tree, 1)));
    }
}
