//! Giving a project's sources of labels other roles.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

use super::Changed;
use super::open_project::Project;
use super::update::{Update, WouldDropDecisions};
use crate::control::Control;
use crate::corpus::Role;
use crate::formats::ImportOptions;
use crate::json::SourceWithRole;

/// The annotators, unless they have no names, and then gold, models and results.
pub fn sources_of(project: &Project) -> Vec<SourceWithRole> {
    let (whole, counted) = (&project.state().whole_corpus, &project.state().corpus);
    let annotators =
        whole.annotators.iter().filter(|_| !whole.has_unnamed_raters).map(|name| SourceWithRole {
            name: name.clone(),
            role: if whole.gold_standing_in.as_ref() == Some(name) {
                Role::Gold
            } else {
                Role::Annotator
            },
            counts_in_agreement: !counted.excluded_annotators.contains(name),
        });
    let others = whole.other_sources().into_iter().map(|other| SourceWithRole {
        name: other.name,
        role: other.role,
        counts_in_agreement: false,
    });
    annotators.chain(others).collect()
}

/// By the sources' names.
#[derive(Debug, Clone, Default)]
pub struct RoleChange(pub BTreeMap<String, Role>);

impl RoleChange {
    /// The stored files are read again. A change that would cost a decision is refused.
    pub fn apply(&self, project: &Path, control: &Control) -> Result<Changed> {
        let options = ImportOptions { roles: self.0.clone(), ..ImportOptions::default() };
        let outcome = Update { options, ..Update::default() }.apply(project, control);
        if let Err(error) = &outcome
            && let Some(WouldDropDecisions(decisions)) = error.downcast_ref()
        {
            bail!(
                "no role was changed, since that would drop {decisions}. To keep them, exclude the annotator instead"
            );
        }
        outcome
    }
}
