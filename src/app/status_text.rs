//! Edits and refusals in the window's words.

use itertools::Itertools;

use crate::adjudication::{
    Adjudication, CandidateOrder, Change, Edit, Intent, InvalidChoice, Portion, Ruling, Site,
    groups, ordered_candidates,
};
use crate::project::{Direction, PendingWrite};
use crate::words::count;

/// What `intent` did, as `edit`. `state` is the one after it.
pub fn of_intent(state: &Adjudication, intent: &Intent, edit: &Edit) -> String {
    match *intent {
        Intent::TakeCandidate { site, index, order, portion: Portion::Tree } => {
            let arcs = count(edit.changes.len(), "arc");
            format!("Took the whole tree of {}: {arcs}.", whose(state, site, index, order))
        }
        Intent::TakeCandidate { site, index, order, portion: Portion::Word }
            if edit.changes.len() > 1 =>
        {
            let word = state.words_at(site);
            format!("Took the whole word “{word}” of {}.", whose(state, site, index, order))
        }
        Intent::NoSpans(ref sites) => match sites[..] {
            [site] => of_decision(state, site),
            _ => format!("{}: no span.", count(sites.len(), "case")),
        },
        Intent::ChooseSpans { site, .. } if edit.changes.len() > 1 => {
            format!("{} It replaces a decided span that it overlaps.", of_decision(state, site))
        }
        Intent::ChooseSpans { site, .. }
        | Intent::TakeCandidate { site, .. }
        | Intent::ChooseHead { site, .. }
        | Intent::Confirm(site) => of_decision(state, site),
        Intent::TakeGroupOption { ref members, index } => {
            let options = members.first().map(|&site| groups::options(&state.corpus, site));
            let name = options.iter().flatten().nth(index).map_or("", |(name, _)| name);
            format!("{}: {name}.", count(members.len(), "case"))
        }
        Intent::Choose(ref choices) => match choices[..] {
            [(site, _)] => of_decision(state, site),
            _ => format!("{} decided.", count(choices.len(), "case")),
        },
        Intent::TypeLabel { ref sites, .. } | Intent::ChooseFeatures { ref sites, .. }
            if sites.len() == 1 =>
        {
            of_decision(state, sites[0])
        }
        Intent::TypeLabel { ref sites, ref typed } => {
            format!("{}: {typed}.", count(sites.len(), "case"))
        }
        Intent::ChooseFeatures { ref sites, .. } => {
            format!("Features set on {}.", count(sites.len(), "case"))
        }
        Intent::Reopen(site) => format!("“{}” has no decision.", state.words_at(site)),
        Intent::SetDebatable { ref sites, debatable } => match (&sites[..], debatable) {
            (&[site], true) => format!("“{}” is flagged as debatable.", state.words_at(site)),
            (&[site], false) => format!("“{}” is no longer flagged.", state.words_at(site)),
            (several, true) => format!("Flagged {}.", count(several.len(), "case")),
            (several, false) => format!("Unflagged {}.", count(several.len(), "case")),
        },
        Intent::ToggleAcceptable { .. } => "Acceptable labels changed.".into(),
        Intent::SetNote { site, .. } => format!("Note on “{}” changed.", state.words_at(site)),
    }
}

fn whose(state: &Adjudication, site: Site, index: usize, order: CandidateOrder) -> &str {
    match ordered_candidates(&state.corpus, site, order).get(index) {
        Some(candidate) if order == CandidateOrder::ByAnnotator => {
            state.corpus.annotator(candidate.annotators[0])
        }
        _ => "that annotator",
    }
}

fn of_decision(state: &Adjudication, site: Site) -> String {
    match state.standing(site).whole().or(state.choice(site)) {
        Some(choice) => format!("“{}”: {}.", state.words_at(site), state.describe(site, &choice)),
        None => format!("“{}”: other features are still undecided.", state.words_at(site)),
    }
}

pub fn of_undo(state: &Adjudication, taken: &PendingWrite) -> String {
    let cases = match &taken.edit().changes[..] {
        [] => None,
        [only] => Some(format!("“{}”", state.words_at(only.site))),
        several => Some(count(several.len(), "case")),
    };
    let what = cases.into_iter().chain(taken.step.setup.describe()).join(", and ");
    let done = match taken.direction {
        Direction::Do => "Changed",
        Direction::Undo => "Undone",
        Direction::Redo => "Redone",
    };
    format!("{done}: {what}.")
}

pub fn of_refusal(refusal: &InvalidChoice) -> String {
    match refusal {
        InvalidChoice::NothingToConfirm => {
            "Nothing to confirm yet: press a candidate's number.".into()
        }
        other => of_warning(&other.to_string()),
    }
}

pub fn of_upgrade(backup: &std::path::Path) -> String {
    format!(
        "The project was upgraded to a format that earlier releases cannot open. The earlier one is kept as {}.",
        backup.display()
    )
}

pub fn of_warning(warning: &str) -> String {
    // A warning may start with a file's name, which must stay as it is.
    let starts_with_a_word =
        warning.split(' ').next().is_some_and(|it| it.chars().all(char::is_alphabetic));
    format!("⚠ {}.", if starts_with_a_word { capitalised(warning) } else { warning.to_owned() })
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// An edit in one line, from which its user could make it again.
pub fn of_edit(state: &Adjudication, edit: &Edit) -> String {
    let Some(first) = edit.changes.first() else { return String::new() };
    match edit.changes.len() - 1 {
        0 => of_change(state, first),
        others => format!("{}, and {}", of_change(state, first), count(others, "other case")),
    }
}

fn of_change(state: &Adjudication, change: &Change) -> String {
    let (site, no_ruling) = (change.site, Ruling::default());
    let ruling = change.after.as_ref().unwrap_or(&no_ruling);
    let mut said = vec![match &ruling.choice {
        Some(choice) => state.describe(site, choice),
        None if ruling.has_decision() => "some features".to_owned(),
        None => "no decision".to_owned(),
    }];
    if ruling.debatable {
        said.push("debatable".into());
    }
    if !ruling.note.is_empty() {
        said.push(format!("note “{}”", ruling.note));
    }
    let (number, layer) = (site.sentence.number(), &state.layers()[site.layer].name);
    format!("Sentence {number}, “{}”, {layer}: {}", state.words_at(site), said.join(", "))
}
