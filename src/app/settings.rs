//! What the window remembers between runs. Decisions are never here: they are in the project.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::command::View;
use crate::adjudication::{Filter, Site};
use crate::project::{DataFolder, login_name};

const FILE: &str = "settings.json";
const MAX_RECENT: usize = 12;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// `None` follows the desktop.
    pub dark: Option<bool>,
    pub zoom: f32,
    /// The adjudicator, as decisions record them.
    pub name: String,
    pub blind: bool,
    /// The latest first.
    pub recent: Vec<Place>,
}

/// Where the user was in a project.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Place {
    pub project: PathBuf,
    pub view: View,
    pub site: Option<Site>,
    pub filter: Filter,
    pub group: usize,
    pub decided: usize,
    pub cases: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { dark: None, zoom: 1.0, name: login_name(), blind: false, recent: Vec::new() }
    }
}

impl Settings {
    pub fn load(folder: &DataFolder) -> Self {
        let bytes = std::fs::read(folder.0.join(FILE)).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    pub fn save(&self, folder: &DataFolder) -> anyhow::Result<()> {
        std::fs::create_dir_all(&folder.0)?;
        crate::formats::save(&folder.0.join(FILE), &serde_json::to_vec_pretty(self)?, &[])
    }

    pub fn place_in(&self, project: &Path) -> Option<&Place> {
        self.recent.iter().find(|place| place.project == project)
    }

    pub fn remember(&mut self, place: Place) {
        self.recent.retain(|other| other.project != place.project);
        self.recent.insert(0, place);
        self.recent.truncate(MAX_RECENT);
    }
}
