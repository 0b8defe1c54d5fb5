//! One press of a key, and the command that it stands for on any keyboard layout.

use egui::{Key, Modifiers};

use crate::app::command::{ALIASES, CaseCommand, Command, Extent};

const DIGITS: [Key; 10] = [
    Key::Num0,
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
/// Many layouts have these on a digit's key or behind Shift.
const SIGNS: [Key; 4] = [Key::Questionmark, Key::Slash, Key::Plus, Key::Equals];

#[derive(Debug, Clone, PartialEq)]
pub struct KeyPress {
    /// What the layout makes of the key. For a character that egui has no name for, it is `place`.
    pub key: Key,
    /// The key's name on a US keyboard. The numpad has the names of the top row.
    pub place: Option<Key>,
    pub modifiers: Modifiers,
    pub is_repeat: bool,
    /// What it types, if anything.
    pub text: Option<String>,
}

impl KeyPress {
    fn types_a_digit(&self) -> bool {
        self.text.as_ref().is_some_and(|text| text.bytes().all(|byte| byte.is_ascii_digit()))
    }

    pub fn types_a_letter(&self) -> bool {
        self.text.as_ref().is_some_and(|text| text.chars().all(char::is_alphabetic))
    }

    /// The digit that it types, or else that of its place, since Shift changes what a key types.
    pub fn digit(&self) -> Option<usize> {
        let digit_of = |key: Key| DIGITS.iter().position(|&digit| digit == key);
        let Some(place) = self.place else { return digit_of(self.key) };
        if self.types_a_digit() {
            return digit_of(self.key);
        }
        // With NumLock off the numpad types nothing, and its keys are arrows and the like.
        let is_navigation = self.key.symbol_or_name().len() > 1 && digit_of(self.key).is_none();
        let types_nothing = self.text.is_none() && !self.modifiers.command && !self.modifiers.alt;
        let is_zoom =
            self.modifiers.command && matches!(self.key, Key::Plus | Key::Minus | Key::Equals);
        let is_sign = matches!(self.key, Key::Questionmark | Key::Slash);
        if is_navigation || types_nothing || is_zoom || is_sign {
            return None;
        }
        digit_of(place)
    }

    pub fn command(&self) -> Option<Command> {
        match self.digit() {
            Some(0) if self.modifiers.command => Some(Command::ZoomReset),
            Some(0) => Some(CaseCommand::TakeNoSpan.into()),
            Some(number) => Some(CaseCommand::Take(self.extent(), number - 1).into()),
            None if DIGITS.contains(&self.key) => None,
            None => {
                let shift = self.modifiers.shift && !SIGNS.contains(&self.key);
                command_with_keys(self.key, Modifiers { shift, ..self.modifiers })
            }
        }
    }

    fn extent(&self) -> Extent {
        if self.modifiers.alt {
            Extent::HeadOrFeature
        } else if self.modifiers.command {
            Extent::Relation
        } else if self.modifiers.shift && !self.types_a_digit() {
            Extent::Everything
        } else {
            // On Czech and French keyboards a digit needs Shift, which then means nothing more.
            Extent::Value
        }
    }
}

fn every_shortcut() -> impl Iterator<Item = (Modifiers, Key, Command)> {
    let described = Command::all().filter_map(|command| {
        let keys = command.description().keys?;
        Some((keys.modifiers, keys.logical_key, command))
    });
    described.chain(ALIASES)
}

fn command_with_keys(key: Key, pressed: Modifiers) -> Option<Command> {
    let (.., command) = every_shortcut()
        .find(|&(modifiers, own, _)| own == key && pressed.matches_exact(modifiers))?;
    Some(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(modifiers: Modifiers, key: Key, place: Key, text: &str) -> Option<Command> {
        let text = (!text.is_empty()).then(|| text.to_owned());
        KeyPress { key, place: Some(place), modifiers, is_repeat: false, text }.command()
    }

    fn take(extent: Extent, index: usize) -> Option<Command> {
        Some(CaseCommand::Take(extent, index).into())
    }

    #[test]
    fn no_two_commands_share_a_key() {
        for (modifiers, key, command) in every_shortcut() {
            assert_eq!(
                KeyPress { key, place: None, modifiers, is_repeat: false, text: None }.command(),
                Some(command)
            );
        }
    }

    #[test]
    fn shift_and_a_digit_takes_a_tree_whatever_character_they_make() {
        assert_eq!(
            press(Modifiers::SHIFT, Key::Exclamationmark, Key::Num2, "!"),
            take(Extent::Everything, 1)
        );
        assert_eq!(press(Modifiers::SHIFT, Key::Num2, Key::Num2, "@"), take(Extent::Everything, 1));
    }

    #[test]
    fn a_digit_that_needs_shift_takes_only_the_candidate() {
        assert_eq!(press(Modifiers::SHIFT, Key::Num2, Key::Num2, "2"), take(Extent::Value, 1));
        assert_eq!(press(Modifiers::NONE, Key::Plus, Key::Num1, "+"), take(Extent::Value, 0));
        assert_eq!(press(Modifiers::COMMAND, Key::Plus, Key::Num1, ""), Some(Command::ZoomIn));
        assert_eq!(
            press(Modifiers::SHIFT, Key::Slash, Key::Num7, "/"),
            Some(CaseCommand::TypeLabel.into())
        );
    }

    #[test]
    fn the_numpad_without_num_lock_moves_and_never_decides() {
        assert_eq!(
            press(Modifiers::NONE, Key::ArrowDown, Key::Num2, ""),
            Some(CaseCommand::Down.into())
        );
        for modifiers in [Modifiers::NONE, Modifiers::SHIFT, Modifiers::ALT, Modifiers::COMMAND] {
            assert_eq!(press(modifiers, Key::End, Key::Num1, ""), None);
        }
        assert_eq!(press(Modifiers::NONE, Key::Num5, Key::Num5, ""), None);
    }
}
