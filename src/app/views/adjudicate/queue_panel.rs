//! The queue beside the sentence: its filters, its rows, and the place in it.

use std::sync::Arc;

use egui::{Align2, TextEdit, Ui, vec2};
use itertools::Itertools;

use super::audit_banner::AuditBanner;
use crate::adjudication::queue::{self, Filter, Order, SearchField, Status};
use crate::adjudication::{Adjudication, Site};
use crate::adviser;
use crate::app::command::Command;
use crate::app::derived::Derived;
use crate::app::project_data::ProjectData;
use crate::app::services::Services;
use crate::app::theme::{BODY, GAP, LABEL, ROW, SMALL, palette};
use crate::app::widgets::{
    self, choose, choose_or_none, concordance, galley_within, hint, keep_focus, long_list,
    paint_in_row,
};
use crate::corpus::LayerId;

/// The pair filter offers the pairs of this many of the largest groups.
const GROUPS_FOR_PAIRS: usize = 400;

const STATUSES: [(Status, &str); 12] = [
    (Status::All, "All cases"),
    (Status::Open, "Open"),
    (Status::Decided, "Decided"),
    (Status::ByModel, "By model"),
    (Status::Audit, "Audit"),
    (Status::Doubted, "Agreed, doubted"),
    (Status::Flagged, "Flagged"),
    (Status::Stale, "Another look"),
    (Status::Conflicts, "Conflicts"),
    (Status::Faults, "Faulty trees"),
    (Status::LeftOut, "Left out"),
    (Status::EveryToken, "Every token"),
];
const ORDERS: [(Order, &str); 5] = [
    (Order::Corpus, "Corpus order"),
    (Order::GroupSize, "Group size"),
    (Order::Ambiguity, "Ambiguity"),
    (Order::LeastCertain, "Least certain"),
    (Order::MostToLearn, "Most to learn"),
];
const FIELDS: [(SearchField, &str); 5] = [
    (SearchField::Word, "Word"),
    (SearchField::Regex, "Regex"),
    (SearchField::Label, "Label"),
    (SearchField::Annotator, "Annotator"),
    (SearchField::Note, "Note"),
];

pub struct QueuePanel {
    filter: Filter,
    pairs_on_offer: Vec<(LayerId, [String; 2])>,
    /// Built when the filter changes or the view is entered, and not on each decision, so that
    /// decided cases keep their place.
    sites: Derived<(Filter, u64), Vec<Site>>,
    revision_to_show: u64,
    /// When there are more of these, the queue is built again to take them in.
    opened_attributes: usize,
    /// The filter that `sites` was last built with.
    built_with: Option<Filter>,
    /// The place of the site at hand, or of the last site that was in the queue.
    position: usize,
    takes_focus_for_search: bool,
    /// The filter was changed, so the view goes to the first case that it lets through.
    jumps_to_first: bool,
    audit: AuditBanner,
}

impl QueuePanel {
    pub fn new(state: &Adjudication, filter: Filter) -> Self {
        Self {
            filter,
            pairs_on_offer: queue::common_pairs(state, GROUPS_FOR_PAIRS),
            sites: Derived::default(),
            revision_to_show: 0,
            opened_attributes: 0,
            built_with: None,
            position: 0,
            takes_focus_for_search: false,
            jumps_to_first: false,
            audit: AuditBanner::default(),
        }
    }

    pub fn filter(&self) -> &Filter {
        &self.filter
    }

    pub fn set_filter(&mut self, filter: Filter) {
        self.filter = filter;
    }

    pub fn start_audit(&mut self, state: &Adjudication) {
        self.filter = Filter::with_status(Status::Audit);
        // A queue that is built anew arrives anew, even if an audit was showing already.
        (self.sites, self.built_with, self.jumps_to_first) = (Derived::default(), None, true);
        self.refresh(state);
    }

    pub fn start_search(&mut self) {
        self.takes_focus_for_search = true;
    }

    pub fn is_about_to_search(&self) -> bool {
        self.takes_focus_for_search
    }

    pub fn refresh(&mut self, state: &Adjudication) {
        self.revision_to_show = state.revision();
    }

    /// Whether the next case is not known yet. Without a filter it is, since the queue is then the cases.
    pub fn is_awaited(&self) -> bool {
        let is_known = self.built_with.as_ref().unwrap_or(&Filter::default()) == &self.filter;
        !is_known && self.sites.error().is_none()
    }

    fn sites(&self, state: &Adjudication) -> Arc<Vec<Site>> {
        self.sites
            .value()
            .unwrap_or_else(|| Arc::new(state.cases.all.iter().map(|case| case.site).collect()))
    }

    fn place_of(&self, sites: &[Site], site: Site) -> Option<usize> {
        if sites.get(self.position) == Some(&site) {
            return Some(self.position);
        }
        sites.iter().position(|&other| other == site)
    }

    pub fn is_at(&self, site: Site, state: &Adjudication) -> bool {
        self.place_of(&self.sites(state), site).is_some()
    }

    pub fn find_position(&mut self, site: Site) {
        let sites = self.sites.value().unwrap_or_default();
        self.position =
            self.place_of(&sites, site).unwrap_or(self.position.min(sites.len().saturating_sub(1)));
    }

    pub fn step(&self, from: Site, forwards: bool, state: &Adjudication) -> Option<Site> {
        let sites = self.sites(state);
        if let Some(place) = self.place_of(&sites, from) {
            return neighbour(&sites, place, forwards);
        }
        // Off the queue, the step goes back to it, if it lies that way.
        let last_visited = *sites.get(self.position)?;
        let is_that_way = (last_visited > from) == forwards;
        if is_that_way { Some(last_visited) } else { neighbour(&sites, self.position, forwards) }
    }

    /// From `site` on, and then round from the start. The attributes of a span that was just
    /// decided come first, since the queue may not have them yet.
    pub fn next_open(&self, site: Site, state: &Adjudication) -> Option<Site> {
        let is_here =
            |it: &Site| it.sentence == site.sentence && it.tokens().overlaps(site.tokens());
        if self.filter.layer.is_none()
            && let Some(opened) = state.opened_attributes().find(is_here)
        {
            return Some(opened);
        }
        let sites = self.sites(state);
        let (earlier, later) =
            sites.split_at(self.place_of(&sites, site).unwrap_or(self.position).min(sites.len()));
        later.iter().chain(earlier).copied().find(|&site| self.filter.stops_at(state, site))
    }

    /// Returns the site to show when a new queue has come.
    pub fn keep_current(
        &mut self,
        site: Site,
        services: &mut Services,
        data: &ProjectData,
    ) -> Option<Site> {
        let (state, lexicon) = (data.state(), data.lexicon.clone());
        let opened_attributes = state.opened_attributes().count();
        if opened_attributes > std::mem::replace(&mut self.opened_attributes, opened_attributes) {
            self.refresh(state);
        }
        if services.settings.blind && self.filter.status == Status::Doubted {
            self.filter.status = Status::All;
        }
        let (filter, advice) = (self.filter.clone(), data.advice_source());
        // What there is to learn changes with each decision, but the way that the user has come stays.
        let (mut earlier, visited) = (None, self.position + 1);
        if filter.order == Order::MostToLearn && self.built_with.as_ref() == Some(&filter) {
            earlier = self.sites.value();
            if let Some(latest) = &advice.latest
                && self.sites.current().is_some()
            {
                self.revision_to_show =
                    self.revision_to_show.max(latest.estimates.state.revision());
            }
        }
        let build = move |state: Adjudication, control: &_| {
            let advice =
                if filter.needs_the_adviser() { Some(advice.up_to_date(control)?) } else { None };
            let sites = adviser::queue::build(&state, &filter, advice.as_deref(), || {
                lexicon.wait_for(&state.corpus)
            })
            .map_err(|_| anyhow::anyhow!("That is not a regular expression yet."))?;
            let Some(earlier) = earlier else { return Ok(sites) };
            Ok(earlier.iter().copied().take(visited).chain(sites).unique().collect())
        };
        let key = (self.filter.clone(), self.revision_to_show);
        if !self.sites.update(services, "Filtering", key, state, build) {
            return None;
        }
        self.built_with = Some(self.filter.clone());
        self.find_position(site);
        if !std::mem::take(&mut self.jumps_to_first) {
            return Some(site);
        }
        let sites = self.sites(state);
        let first_waiting = sites.iter().find(|&&site| self.filter.stops_at(state, site));
        Some(*first_waiting.or(sites.first()).unwrap_or(&site))
    }

    /// Returns the site that was clicked.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        site: Site,
        reveal: bool,
        services: &mut Services,
        state: &Adjudication,
    ) -> Option<Site> {
        let before = self.filter.clone();
        self.filters(ui, state, services.settings.blind);
        ui.separator();
        let clicked = self.list(ui, site, reveal, services, state);
        if self.filter != before {
            self.refresh(state);
            self.jumps_to_first = true;
            ui.ctx().request_repaint();
        }
        clicked
    }

    fn list(
        &mut self,
        ui: &mut Ui,
        site: Site,
        reveal: bool,
        services: &mut Services,
        state: &Adjudication,
    ) -> Option<Site> {
        if self.filter.status == Status::Audit {
            self.audit.ui(ui, self.filter.layer, services, state);
        } else if state.open_count() == 0 {
            let text = if state.cases.all.is_empty() {
                "✔ The annotators agree on everything."
            } else {
                "✔ Every case is decided."
            };
            ui.colored_label(palette(ui).good, text);
            widgets::command_button(ui, services, "Export…", Command::Export);
        }
        let sites = widgets::derived_value(ui, &self.sites)?;
        if sites.is_empty() && self.filter != Filter::default() {
            hint(ui, "Nothing fits these filters.");
            let could_search_wider =
                !self.filter.search.is_empty() && self.filter.status != Status::EveryToken;
            if could_search_wider && ui.button("Search every token").clicked() {
                self.filter.status = Status::EveryToken;
            }
            if ui.button("Clear the filters").clicked() {
                self.filter = Filter::default();
            }
            return None;
        }
        let place = if sites.get(self.position) == Some(&site) {
            format!("{} of ", self.position + 1)
        } else {
            String::new()
        };
        hint(ui, format!("{place}{} in the queue", sites.len()));
        let mut clicked = None;
        long_list(ui, "queue", (sites.len(), ROW), reveal.then_some(self.position), |ui, at| {
            if row(ui, state, sites[at], sites[at] == site) {
                clicked = Some(sites[at]);
            }
        });
        clicked
    }

    fn filters(&mut self, ui: &mut Ui, state: &Adjudication, is_blind: bool) {
        let filter = &mut self.filter;
        ui.horizontal(|ui| {
            choose(ui, "Search in", &mut filter.field, FIELDS);
            let id = ui.scope_id().with("search");
            if std::mem::take(&mut self.takes_focus_for_search) {
                keep_focus(ui, id);
            }
            let field = TextEdit::singleline(&mut filter.search)
                .id(id)
                .hint_text("Search")
                .desired_width(f32::INFINITY);
            ui.add(field).accessible_name("Search the queue");
        });
        ui.horizontal(|ui| {
            let has_trees = state.cases.layers.contains(&LayerId::ARC);
            let statuses = STATUSES.into_iter().filter(|(status, _)| match status {
                Status::Faults => has_trees,
                Status::Doubted => !is_blind,
                _ => true,
            });
            choose(ui, "Which cases", &mut filter.status, statuses);
            if filter.status == Status::Audit {
                hint(ui, "Random order");
            } else if filter.status == Status::Doubted {
                hint(ui, "Most doubted first");
            } else {
                choose(ui, "Order of the queue", &mut filter.order, ORDERS);
            }
        });
        ui.horizontal(|ui| {
            if state.cases.layers.len() > 1 && widgets::choose_layer(ui, &mut filter.layer, state) {
                filter.pair = None;
            }
            let of_layer = self
                .pairs_on_offer
                .iter()
                .filter(|(layer, _)| filter.layer.is_none_or(|wanted| wanted == *layer));
            let mut pairs: Vec<&[String; 2]> = of_layer.map(|(_, pair)| pair).collect();
            let chosen = filter.pair.clone();
            if let Some(chosen) = &chosen
                && !pairs.contains(&chosen)
            {
                pairs.push(chosen);
            }
            let named = pairs.into_iter().map(|pair| (pair.clone(), pair.join(" / ")));
            choose_or_none(ui, ["Which pair of labels", "Any pair"], &mut filter.pair, named);
        });
    }
}

fn neighbour(sites: &[Site], place: usize, forwards: bool) -> Option<Site> {
    sites.get(if forwards { place + 1 } else { place.checked_sub(1)? }).copied()
}

/// Returns whether it was clicked.
fn row(ui: &mut Ui, state: &Adjudication, site: Site, is_selected: bool) -> bool {
    let (word, standing, colours) =
        (state.words_at(site), concordance::standing(state, site), palette(ui));
    let number = site.sentence.number();
    let response = widgets::list_row(ui, ROW, is_selected, || {
        format!("Case {word} in sentence {number}: {standing}")
    });
    let rect = response.rect.shrink2(vec2(4.0, 0.0));
    let number =
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, number, SMALL, colours.quiet);
    let left = (number.right() + GAP).max(rect.left() + 28.0);
    let ink = if state.is_open(site) {
        colours.warning
    } else if state.is_decided_by_model(site) {
        colours.accent
    } else if state.choice(site).is_some() {
        colours.good
    } else {
        colours.quiet
    };
    let standing = galley_within(ui, standing, LABEL, ink, rect.width() * 0.52);
    let room = rect.right() - left - standing.size().x - 2.0 * GAP;
    paint_in_row(ui, rect, left, galley_within(ui, word, BODY, colours.text, room), colours.text);
    paint_in_row(ui, rect, rect.right() - (standing.size().x + 4.0), standing, ink);
    response.clicked()
}
