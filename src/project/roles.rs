//! Giving a project's sources of labels other roles.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail};

use super::Changed;
use super::open_project::Project;
use super::update::{Update, WouldDropDecisions};
use crate::control::Control;
use crate::corpus::{OtherSource, Role};
use crate::formats::ImportOptions;
use crate::json::SourceWithRole;

/// The annotators, unless they have no names, and then gold, models and results.
pub fn sources_of(project: &Project) -> Vec<SourceWithRole> {
    let (whole, counted) = (&project.state().whole_corpus, &project.state().corpus);
    let named = whole.annotators.iter().filter(|_| !whole.has_unnamed_raters);
    let stands_in = |name| whole.gold_standing_in.as_ref() == Some(name);
    let annotators = named.map(|name| SourceWithRole {
        name: name.clone(),
        role: if stands_in(name) { Role::Gold } else { Role::Annotator },
        counts_in_agreement: !counted.excluded_annotators.contains(name),
    });
    let other =
        |OtherSource { name, role }| SourceWithRole { name, role, counts_in_agreement: false };
    annotators.chain(whole.other_sources().into_iter().map(other)).collect()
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
