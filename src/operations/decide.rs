//! Deciding, flagging and noting, and what the user is to be told of it.

use itertools::Itertools;

use crate::adjudication::span_authors;
use crate::adjudication::team::conflicts;
use crate::adjudication::{
    Adjudication, Edit, Intent, InvalidChoice, Ruling, Site, Stamp, problems,
};
use crate::project::Project;

pub struct Decide<'a> {
    pub intents: &'a [Intent],
    pub stamp: Stamp,
}

/// Its methods take the state just after it.
pub struct Decided {
    pub edit: Edit,
    stamp: Stamp,
    /// By layer. Labels from these numbers on are new.
    known_labels: Vec<usize>,
}

impl Decide<'_> {
    /// The intents are one step. It shows at once, and is stored in the background.
    pub fn run(self, project: &mut Project) -> Result<Decided, InvalidChoice> {
        let decided = Decided::new(project.state(), Edit::default(), self.stamp);
        Ok(Decided { edit: project.carry_out(self.intents, &decided.stamp)?, ..decided })
    }
}

impl Decided {
    pub(super) fn new(state_before: &Adjudication, edit: Edit, stamp: Stamp) -> Self {
        let layers = state_before.layers();
        let known_labels = layers.ids().map(|layer| layers[layer].labels.len()).collect();
        Self { edit, stamp, known_labels }
    }

    pub fn trees_left_faulty(&self, state: &Adjudication) -> Option<String> {
        problems::describe_faulty(state, &self.edit)
    }

    /// Of labels at `sites` that no annotator has used, or that the tagset lacks.
    pub fn label_warnings(&self, state: &Adjudication, sites: &[Site]) -> Vec<String> {
        let mut warnings = Vec::new();
        for &site in sites {
            let layer = &state.layers()[site.layer];
            // A lemma or a bundle that nobody has used is nothing unusual.
            if layer.kind.has_closed_label_set() {
                for name in &layer.labels.names()[self.known_labels[site.layer.index()]..] {
                    warnings.push(format!("{name} is a new label: no annotator has used it"));
                }
            }
            let (Some(tagset), Some(choice)) = (state.tagset(site.layer), state.choice(site))
            else {
                continue;
            };
            for label in choice.labels().flat_map(|it| layer.kind.labels_in(layer.labels.name(it)))
            {
                if tagset.describe(layer.kind, &label).is_none() {
                    warnings.push(format!("{label} is not in the tagset {}", tagset.name));
                }
            }
        }
        warnings.into_iter().unique().collect()
    }

    /// Conflicts, colleagues' notes and earlier decisions, a sentence each.
    pub fn what_it_replaces(&self, state: &Adjudication) -> Vec<String> {
        let mut lines = Vec::new();
        for change in &self.edit.changes {
            let (site, Some(before)) = (change.site, &change.before) else { continue };
            if before.in_conflict && !state.is_in_conflict(site) {
                lines.push(format!("This settles the conflict on “{}”.", state.words_at(site)));
            }
            let notes = change.after.as_ref().map(Ruling::notes).unwrap_or_default();
            for gone in before.notes().iter().filter(|note| !notes.contains(note)) {
                if gone.signature.by != self.stamp.by {
                    let author = &gone.signature.by;
                    lines.push(format!("This replaces the note of {author}: {}", gone.text));
                }
            }
            if let Some(old) = &before.choice
                && state.choice(site) != before.choice
            {
                let old = state.describe(site, old);
                let authors = span_authors::describe(state, site, before);
                lines.push(format!("This replaces {old} ({authors})."));
            }
        }
        lines
    }
}

/// The site's words and what stands there, as a sentence.
pub fn describe_site(state: &Adjudication, site: Site) -> String {
    let standing = if let Some(conflict) = conflicts::describe(state, site) {
        format!("still in conflict, {conflict}")
    } else if let Some(choice) = state.standing(site).whole().or(state.choice(site)) {
        state.describe(site, &choice)
    } else if state.has_decision(site) {
        "other features are still undecided".into()
    } else {
        "undecided".into()
    };
    let flag = if state.is_debatable(site) { ", debatable" } else { "" };
    format!("“{}”: {standing}{flag}.", state.words_at(site))
}
