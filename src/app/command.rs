//! Everything a user can ask for. One description of each feeds the menus, the keys, the palette
//! and the shortcut sheet.

use egui::{Key, KeyboardShortcut, Modifiers};
use itertools::chain;
use serde::{Deserialize, Serialize};

use super::key_names;
use crate::sample::Sample;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum View {
    #[default]
    Start,
    Agreement,
    Adjudicate,
    Groups,
    Check,
    Search,
    Train,
    Teach,
}

impl View {
    pub const ALL: [Self; 8] = [
        Self::Start,
        Self::Agreement,
        Self::Adjudicate,
        Self::Groups,
        Self::Check,
        Self::Search,
        Self::Train,
        Self::Teach,
    ];

    pub fn icon(self) -> &'static str {
        match self {
            Self::Start => "🏠",
            Self::Agreement => "📊",
            Self::Adjudicate => "⚖",
            Self::Groups => "☰",
            Self::Check => "🔍",
            Self::Search => "🎯",
            Self::Train => "📈",
            Self::Teach => "🎓",
        }
    }
}

/// How much of a numbered candidate to take. Each editor says what that is on its kind of layer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Value,
    /// The annotator's whole tree, or whole word.
    Everything,
    HeadOrFeature,
    Relation,
}

/// One end of a span, in the order of reading.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Start,
    End,
}

/// Acts on the case at hand, in the Adjudicate and Groups views.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CaseCommand {
    /// The candidate's index, from 0.
    Take(Extent, usize),
    /// For keyboards on which a plain number needs Shift already.
    TakeEverythingNext,
    TypeLabel,
    PickHead,
    TakeNoSpan,
    EditSpans,
    AddSpan,
    MoveEdge {
        edge: Edge,
        rightwards: bool,
    },
    TakeSuggestion,
    Confirm,
    Reopen,
    Flag,
    Note,
    NextExample,
    Up,
    Down,
    Left,
    Right,
    PreviousSentence,
    NextSentence,
    NextLayer,
    Tick,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GuidelineCommand {
    Show,
    KeepRule,
    ReviewProposals,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Open,
    OpenSample(Sample),
    Update,
    MergeCopies,
    SaveAs,
    Export,
    Release,
    Validate,
    NextError,
    GoToSentence,
    Report,
    Feedback,
    ImportNotes,
    Quit,
    Undo,
    Redo,
    Vote,
    VoteByModel,
    Audit,
    TakeGold,
    Layers,
    Roles,
    Adviser,
    Blind,
    Search,
    FindMore,
    Train,
    Show(View),
    Theme,
    ZoomIn,
    ZoomOut,
    ZoomReset,
    Palette,
    Shortcuts,
    CopyDiagnostics,
    Guideline(GuidelineCommand),
    Case(CaseCommand),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Menu {
    File,
    Edit,
    View,
    Help,
    /// These are in no menu, only in the palette and on the sheet.
    Case,
}

pub struct Description {
    pub menu: Menu,
    pub title: &'static str,
    pub keys: Option<KeyboardShortcut>,
}

const NONE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
/// Not Cmd on a Mac, where Cmd+H hides the window.
const CONTROL_KEY: Modifiers = Modifiers::CTRL;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

const fn without_keys(menu: Menu, title: &'static str) -> Description {
    Description { menu, title, keys: None }
}

const fn with_keys(menu: Menu, title: &'static str, modifiers: Modifiers, key: Key) -> Description {
    Description { menu, title, keys: Some(KeyboardShortcut::new(modifiers, key)) }
}

/// A Mac has no Insert key.
const IN_PLACE_OF_INSERT: KeyboardShortcut = KeyboardShortcut::new(CTRL, Key::Enter);

/// Second keys that habit brings, which the menus need not show.
pub const ALIASES: [(Modifiers, Key, Command); 6] = [
    (
        IN_PLACE_OF_INSERT.modifiers,
        IN_PLACE_OF_INSERT.logical_key,
        Command::Case(CaseCommand::EditSpans),
    ),
    (CTRL, Key::Y, Command::Redo),
    (CTRL, Key::Equals, Command::ZoomIn),
    (CTRL, Key::P, Command::Palette),
    (CTRL_SHIFT, Key::S, Command::SaveAs),
    (NONE, Key::Backspace, Command::Case(CaseCommand::Reopen)),
];

impl Command {
    /// In the order of the menus and the sheet. The first candidate stands for all.
    pub fn all() -> impl Iterator<Item = Self> {
        use CaseCommand::*;
        use Command::*;
        let samples = Sample::ALL.map(OpenSample);
        let file = [
            Update,
            MergeCopies,
            ImportNotes,
            SaveAs,
            Export,
            Validate,
            Release,
            Report,
            Feedback,
            Quit,
        ];
        let edit = [
            Undo,
            Redo,
            Search,
            FindMore,
            Vote,
            VoteByModel,
            Audit,
            TakeGold,
            Layers,
            Roles,
            Adviser,
            Blind,
            Train,
        ];
        let guideline =
            [GuidelineCommand::Show, GuidelineCommand::KeepRule, GuidelineCommand::ReviewProposals];
        let looks_and_help = [
            GoToSentence,
            NextError,
            Theme,
            ZoomIn,
            ZoomOut,
            ZoomReset,
            Palette,
            Shortcuts,
            CopyDiagnostics,
        ];
        let takes = [Extent::Value, Extent::Everything, Extent::HeadOrFeature, Extent::Relation]
            .map(|extent| Take(extent, 0));
        let on_case = [
            TakeEverythingNext,
            TakeSuggestion,
            TypeLabel,
            PickHead,
            Confirm,
            Reopen,
            Flag,
            Note,
            NextExample,
        ];
        let moves = [Up, Down, Left, Right, PreviousSentence, NextSentence, NextLayer, Tick];
        let edges = [Edge::End, Edge::Start]
            .map(|edge| [false, true].map(|rightwards| MoveEdge { edge, rightwards }));
        let on_spans = chain!([TakeNoSpan, EditSpans, AddSpan], edges.into_iter().flatten());
        let case_commands = chain!(takes, on_case, on_spans, moves).map(Case);
        let (guideline, views) = (guideline.map(Guideline), View::ALL.map(Show));
        chain!([Open], samples, file, edit, guideline, views, looks_and_help, case_commands)
    }

    #[rustfmt::skip]
    pub fn description(self) -> Description {
        match self {
            Self::Open => with_keys(Menu::File, "Open…", CTRL, Key::O),
            Self::OpenSample(Sample::Tweets) => without_keys(Menu::File, "Open the tweet sample"),
            Self::OpenSample(Sample::Entities) => without_keys(Menu::File, "Open the entity sample"),
            Self::OpenSample(Sample::Trees) => without_keys(Menu::File, "Open the treebank sample"),
            Self::Update => without_keys(Menu::File, "Add or correct an annotator's file…"),
                        Self::MergeCopies => without_keys(Menu::File, "Merge a colleague's copy…"),
Self::ImportNotes => without_keys(Menu::File, "Show notes on the import"),
            Self::SaveAs => with_keys(Menu::File, "Save project as…", CTRL, Key::S),
            Self::Export => with_keys(Menu::File, "Export the adjudicated corpus…", CTRL, Key::E),
            Self::Validate => without_keys(Menu::File, "Validate as Universal Dependencies"),
            Self::Release => without_keys(Menu::File, "Release the corpus…"),
            Self::Report => with_keys(Menu::File, "Write an HTML report…", CTRL, Key::R),
                        Self::Feedback => without_keys(Menu::File, "Write feedback for annotators…"),
Self::Quit => with_keys(Menu::File, "Quit", CTRL, Key::Q),
            Self::Undo => with_keys(Menu::Edit, "Undo", CTRL, Key::Z),
            Self::Redo => with_keys(Menu::Edit, "Redo", CTRL_SHIFT, Key::Z),
            Self::Search => with_keys(Menu::Edit, "Search the cases", CTRL, Key::F),
            Self::FindMore => with_keys(Menu::Edit, "Find more like this", CTRL, Key::U),
            Self::Vote => without_keys(Menu::Edit, "Merge by majority vote…"),
            Self::VoteByModel => without_keys(Menu::Edit, "Merge by model…"),
            Self::Audit => without_keys(Menu::Edit, "Audit the model's decisions"),
            Self::TakeGold => without_keys(Menu::Edit, "Take the gold as decisions…"),
            Self::Adviser => without_keys(Menu::Edit, "Adviser…"),
            Self::Roles => without_keys(Menu::Edit, "Roles: annotator, model, gold…"),
            Self::Layers => without_keys(Menu::Edit, "Switch layers on and off…"),
            Self::Blind => with_keys(Menu::Edit, "Blind mode", CTRL, Key::B),
            Self::Train => with_keys(Menu::Edit, "Start training", CTRL, Key::T),
            Self::Guideline(GuidelineCommand::Show) => with_keys(Menu::Edit, "Guideline: tagsets and rules…", CTRL, Key::I),
            Self::Guideline(GuidelineCommand::KeepRule) => with_keys(Menu::Edit, "Keep the group's decision as a rule…", CTRL, Key::J),
            Self::Guideline(GuidelineCommand::ReviewProposals) => without_keys(Menu::Edit, "Apply the guideline's rules…"),
            Self::Show(View::Start) => with_keys(Menu::View, "Start", NONE, Key::F1),
            Self::Show(View::Agreement) => with_keys(Menu::View, "Agreement", NONE, Key::F2),
            Self::Show(View::Adjudicate) => with_keys(Menu::View, "Adjudicate", NONE, Key::F3),
            Self::Show(View::Groups) => with_keys(Menu::View, "Groups", NONE, Key::F4),
            Self::Show(View::Check) => with_keys(Menu::View, "Check", NONE, Key::F5),
            Self::Show(View::Search) => with_keys(Menu::View, "Search", CTRL_SHIFT, Key::F),
            Self::Show(View::Train) => with_keys(Menu::View, "Train", NONE, Key::F6),
            Self::Show(View::Teach) => with_keys(Menu::View, "Teach", NONE, Key::F7),
            Self::GoToSentence => with_keys(Menu::View, "Go to sentence…", CTRL_SHIFT, Key::G),
            Self::NextError => with_keys(Menu::View, "Next error of the validator", CTRL_SHIFT, Key::U),
            Self::Theme => with_keys(Menu::View, "Switch light and dark", CTRL, Key::D),
            Self::ZoomIn => with_keys(Menu::View, "Larger text", CTRL, Key::Plus),
            Self::ZoomOut => with_keys(Menu::View, "Smaller text", CTRL, Key::Minus),
            Self::ZoomReset => with_keys(Menu::View, "Normal text", CTRL, Key::Num0),
            Self::Palette => with_keys(Menu::Help, "Find a command…", CTRL, Key::K),
            Self::Shortcuts => with_keys(Menu::Help, "Keyboard shortcuts", NONE, Key::Questionmark),
            Self::CopyDiagnostics => without_keys(Menu::Help, "Copy diagnostics"),
            Self::Case(command) => command.description(),
        }
    }

    pub fn title(self) -> &'static str {
        self.description().title
    }

    pub fn keys_text(self, context: &egui::Context) -> String {
        let Some(keys) = self.description().keys else { return String::new() };
        match self {
            Self::Case(CaseCommand::Take(..)) => key_names::shortcut(context, keys) + "…9",
            Self::Case(CaseCommand::EditSpans) if context.os().is_mac() => {
                key_names::shortcut(context, IN_PLACE_OF_INSERT)
            }
            Self::Shortcuts | Self::Case(CaseCommand::TypeLabel | CaseCommand::AddSpan) => {
                keys.logical_key.symbol_or_name().into()
            }
            _ => key_names::shortcut(context, keys),
        }
    }
}

impl CaseCommand {
    #[rustfmt::skip]
    fn description(self) -> Description {
        let (title, modifiers, key) = match self {
            Self::Take(Extent::Value, _) => ("Take that candidate and move on", NONE, Key::Num1),
            Self::Take(Extent::Everything, _) => ("Take that annotator's whole tree or word", Modifiers::SHIFT, Key::Num1),
            Self::Take(Extent::HeadOrFeature, _) => ("Take only its head, or one feature", Modifiers::ALT, Key::Num1),
            Self::Take(Extent::Relation, _) => ("Take only its relation, or one feature", CTRL, Key::Num1),
            Self::TakeEverythingNext => ("Whole tree or word with the next number", CTRL, Key::A),
            Self::TypeLabel => ("Type a label that starts with a digit", NONE, Key::Slash),
            Self::PickHead => ("Pick another head", CONTROL_KEY, Key::H),
            Self::TakeNoSpan => ("Take no span", NONE, Key::Num0),
            Self::EditSpans => ("Edit the spans", NONE, Key::Insert),
            Self::AddSpan => ("Add a span to the case", NONE, Key::Plus),
            Self::MoveEdge { edge: Edge::End, rightwards: false } => ("Move a span's end to the left", Modifiers::SHIFT, Key::ArrowLeft),
            Self::MoveEdge { edge: Edge::End, rightwards: true } => ("Move a span's end to the right", Modifiers::SHIFT, Key::ArrowRight),
            Self::MoveEdge { edge: Edge::Start, rightwards: false } => ("Move a span's start to the left", CTRL, Key::ArrowLeft),
            Self::MoveEdge { edge: Edge::Start, rightwards: true } => ("Move a span's start to the right", CTRL, Key::ArrowRight),
            Self::TakeSuggestion => ("Take the adviser's suggestion", NONE, Key::F9),
            Self::Confirm => ("Confirm as it stands", NONE, Key::Enter),
            Self::Reopen => ("Take the decision back", NONE, Key::Delete),
            Self::Flag => ("Flag as debatable", CTRL, Key::G),
            Self::Note => ("Write a note", CTRL, Key::N),
            Self::NextExample => ("Show the next example in its sentence", NONE, Key::F8),
            Self::Up => ("Previous case", NONE, Key::ArrowUp),
            Self::Down => ("Next case", NONE, Key::ArrowDown),
            Self::Left => ("Word on the left, or previous group", NONE, Key::ArrowLeft),
            Self::Right => ("Word on the right, or next group", NONE, Key::ArrowRight),
            Self::PreviousSentence => ("Previous sentence", NONE, Key::PageUp),
            Self::NextSentence => ("Next sentence", NONE, Key::PageDown),
            Self::NextLayer => ("Next layer", CTRL, Key::L),
            Self::Tick => ("Tick or untick a case of a group", NONE, Key::Space),
        };
        with_keys(Menu::Case, title, modifiers, key)
    }
}

impl From<CaseCommand> for Command {
    fn from(command: CaseCommand) -> Self {
        Self::Case(command)
    }
}
