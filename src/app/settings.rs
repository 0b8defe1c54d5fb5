//! What the window remembers between runs. Decisions are never here: they are in the project.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::command::View;
use crate::adjudication::queue::{Filter, Order, SearchField, Status};
use crate::adjudication::{Adjudication, CandidateOrder, Method, Site, Stamp};
use crate::corpus::{LayerId, TokenId};
use crate::project::{DataFolder, login_name, stamp_now};

const FILE: &str = "settings.json";
const MAX_RECENT: usize = 12;
const ZOOM_STEP: f32 = 0.1;
const MIN_ZOOM: f32 = 0.7;
const MAX_ZOOM: f32 = 2.5;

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
    pub recent: Vec<LastPlace>,
    /// The synced folders and network drives about which the user has had advice.
    pub shared_folders_told_of: BTreeSet<String>,
}

/// Where the user was in a project.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LastPlace {
    pub project: PathBuf,
    pub view: View,
    pub site: Option<RememberedSite>,
    pub filter: StoredFilter,
    pub group: usize,
    pub decided: usize,
    pub cases: usize,
}

/// The file names a layer, since its id can change with an update.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RememberedSite {
    token: TokenId,
    #[serde(rename = "aspect")]
    layer: String,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredFilter {
    status: Status,
    #[serde(rename = "aspect")]
    layer: Option<String>,
    pair: Option<[String; 2]>,
    field: SearchField,
    search: String,
    order: Order,
}

fn layer_that_is_on(state: &Adjudication, name: &str) -> Option<LayerId> {
    let layer = state.layers().with_typed_name(name)?;
    state.cases.layers.contains(&layer).then_some(layer)
}

impl RememberedSite {
    pub fn of(state: &Adjudication, site: Site) -> Self {
        Self {
            token: TokenId::new(site.sentence, site.first_token()),
            layer: state.layers()[site.layer].name.to_string(),
        }
    }

    pub fn restore(&self, state: &Adjudication) -> Option<Site> {
        let layer = layer_that_is_on(state, &self.layer)?;
        state.site_for_token(self.token.sentence, self.token.index(), layer)
    }
}

impl StoredFilter {
    pub fn of(state: &Adjudication, filter: &Filter) -> Self {
        let Filter { status, layer, pair, field, search, order } = filter.clone();
        let layer = layer.map(|layer| state.layers()[layer].name.to_string());
        Self { status, layer, pair, field, search, order }
    }

    pub fn restore(&self, state: &Adjudication) -> Filter {
        let Self { status, layer, pair, field, search, order } = self.clone();
        let layer = layer.and_then(|name| layer_that_is_on(state, &name));
        Filter { status, layer, pair, field, search, order }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            dark: None,
            zoom: 1.0,
            name: login_name(),
            blind: false,
            recent: Vec::new(),
            shared_folders_told_of: BTreeSet::new(),
        }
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

    pub fn apply(&self, context: &egui::Context) {
        if let Some(dark) = self.dark {
            context.set_theme(egui::Theme::from_dark_mode(dark));
        }
        context.set_zoom_factor(self.zoom.clamp(MIN_ZOOM, MAX_ZOOM));
    }

    pub fn zoom_by(&mut self, steps: f32) {
        self.zoom = (self.zoom + steps * ZOOM_STEP).clamp(MIN_ZOOM, MAX_ZOOM);
    }

    pub fn candidate_order(&self) -> CandidateOrder {
        if self.blind { CandidateOrder::Blind } else { CandidateOrder::ByAnnotator }
    }

    pub fn stamp(&self, method: Method) -> Stamp {
        match self.name.trim() {
            "" => stamp_now(&login_name(), method),
            name => stamp_now(name, method),
        }
    }

    pub fn place_in(&self, project: &Path) -> Option<&LastPlace> {
        self.recent.iter().find(|place| place.project == project)
    }

    pub fn remember(&mut self, place: LastPlace) {
        self.recent.retain(|other| other.project != place.project);
        self.recent.insert(0, place);
        self.recent.truncate(MAX_RECENT);
    }
}
