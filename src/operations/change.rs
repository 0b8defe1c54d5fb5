//! Changes that may be large: an update, a merge, and those to layers, annotators, roles, labels
//! and the adviser.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::adviser_change::AdviserChange;
use crate::control::Control;
use crate::project::exclusion::AnnotatorChange;
use crate::project::label_maps::LabelMapChange;
use crate::project::layers::{self, LayerChange};
use crate::project::roles::RoleChange;
use crate::project::update::Update;
use crate::project::{Changed, merge};

pub enum ProjectChange {
    Update(Box<Update>),
    /// With these copies or exports, which are only read.
    Merge(Vec<PathBuf>),
    Layers(LayerChange),
    Annotators(AnnotatorChange),
    Roles(RoleChange),
    LabelMaps(LabelMapChange),
    Adviser(AdviserChange),
}

impl ProjectChange {
    pub fn activity(&self) -> &'static str {
        if matches!(self, Self::Merge(_)) { "Merging" } else { "Updating" }
    }

    /// It is made in one transaction of its own, so on an error the project is as it was. Whoever
    /// has the project open must then open it again.
    pub fn run(&self, project: &Path, control: &Control) -> Result<Changed> {
        let shown = project.display();
        let not_changed = |what: &str| format!("the {what} of {shown} were not changed");
        match self {
            Self::Update(update) => {
                update.apply(project, control).with_context(|| format!("{shown} was not updated"))
            }
            Self::Merge(others) => merge::merge(project, others, control)
                .with_context(|| format!("nothing was merged into {shown}")),
            Self::Layers(change) => {
                layers::change(project, change, control).context(not_changed("layers"))
            }
            Self::Annotators(change) => {
                change.apply(project, control).context(not_changed("annotators"))
            }
            Self::Roles(change) => change.apply(project, control).context(not_changed("roles")),
            Self::LabelMaps(change) => {
                change.apply(project, control).context(not_changed("labels"))
            }
            Self::Adviser(change) => change
                .apply(project, control)
                .with_context(|| format!("the adviser of {shown} was not changed")),
        }
    }
}
