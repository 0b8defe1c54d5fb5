//! The queue beside the sentence, and its filters.

use egui::{Align2, TextEdit, Ui, pos2, vec2};

use super::AdjudicateView;
use crate::adjudication::{Adjudication, Field, Filter, Order, Site, Status};
use crate::app::command::Command;
use crate::app::desk::Desk;
use crate::app::session::Work;
use crate::app::theme::{BODY, GAP, LABEL, ROW, SMALL, palette};
use crate::app::widgets::{self, choose, concordance, galley_within, hint, keep_focus, long_list};
use crate::corpus::Layer;

const STATUSES: [(Status, &str); 8] = [
    (Status::All, "All cases"),
    (Status::Open, "Open"),
    (Status::Decided, "Decided"),
    (Status::Flagged, "Flagged"),
    (Status::Stale, "Another look"),
    (Status::Faults, "Faulty trees"),
    (Status::LeftOut, "Left out"),
    (Status::EveryToken, "Every token"),
];
const ORDERS: [(Order, &str); 3] = [
    (Order::Corpus, "Corpus order"),
    (Order::GroupSize, "Group size"),
    (Order::Ambiguity, "Ambiguity"),
];
const FIELDS: [(Field, &str); 5] = [
    (Field::Word, "Word"),
    (Field::Regex, "Regex"),
    (Field::Label, "Label"),
    (Field::Annotator, "Annotator"),
    (Field::Note, "Note"),
];

impl AdjudicateView {
    pub(super) fn queue_panel(
        &mut self,
        ui: &mut Ui,
        desk: &mut Desk,
        work: &mut Work,
        reveal: bool,
    ) {
        let state = work.project.state();
        let before = self.filter.clone();
        self.filters(ui, state);
        if self.filter != before {
            (self.queue_revision, self.jump) = (state.revision(), true);
            ui.ctx().request_repaint();
        }
        ui.separator();
        if state.open_count() == 0 {
            ui.colored_label(
                palette(ui).good,
                if state.cases.all.is_empty() {
                    "✔ The annotators agree on everything."
                } else {
                    "✔ Every case is decided."
                },
            );
            widgets::command_button(ui, desk, "Export…", Command::Export);
        }
        let Some(queue) = self.queue.show(ui) else { return };
        if queue.is_empty() && self.filter != Filter::default() {
            hint(ui, "Nothing fits these filters.");
            if !self.filter.search.is_empty()
                && self.filter.status != Status::EveryToken
                && ui.button("Search every token").clicked()
            {
                (self.filter.status, self.jump) = (Status::EveryToken, true);
            }
            if ui.button("Clear the filters").clicked() {
                self.filter = Filter::default();
            }
            return;
        }
        let in_queue = queue.get(self.position) == Some(&self.site);
        hint(
            ui,
            if in_queue {
                format!("{} of {} in the queue", self.position + 1, queue.len())
            } else {
                format!("{} in the queue", queue.len())
            },
        );
        let mut clicked = None;
        long_list(ui, "queue", (queue.len(), ROW), reveal.then_some(self.position), |ui, at| {
            clicked = clicked.or(row(ui, state, queue[at], queue[at] == self.site).then_some(at));
        });
        if let Some(at) = clicked {
            self.store_note(desk, &mut work.project);
            self.position = at;
            self.select(queue[at]);
        }
    }

    fn filters(&mut self, ui: &mut Ui, state: &Adjudication) {
        let filter = &mut self.filter;
        ui.horizontal(|ui| {
            choose(ui, "Search in", &mut filter.field, FIELDS);
            let id = ui.scope_id().with("search");
            if std::mem::take(&mut self.focus_search) {
                keep_focus(ui, id);
            }
            let field = TextEdit::singleline(&mut filter.search)
                .id(id)
                .hint_text("Search")
                .desired_width(f32::INFINITY);
            ui.add(field).accessible_name("Search the queue");
        });
        ui.horizontal(|ui| {
            let has_trees = state.cases.aspects.contains(&Layer::Arc.into());
            choose(
                ui,
                "Which cases",
                &mut filter.status,
                STATUSES.into_iter().filter(|own| has_trees || own.0 != Status::Faults),
            );
            choose(ui, "Order of the queue", &mut filter.order, ORDERS);
        });
        ui.horizontal(|ui| {
            if state.cases.aspects.len() > 1 {
                let aspects =
                    state.cases.aspects.iter().map(|&aspect| (Some(aspect), aspect.name()));
                choose(
                    ui,
                    "Which layer",
                    &mut filter.aspect,
                    [(None, "All layers")].into_iter().chain(aspects),
                );
            }
            let own = filter.pair.clone().filter(|own| !self.pairs.contains(own));
            let named =
                self.pairs.iter().chain(&own).map(|pair| (Some(pair.clone()), pair.join(" / ")));
            choose(
                ui,
                "Which pair of labels",
                &mut filter.pair,
                [(None, "Any pair".to_owned())].into_iter().chain(named),
            );
        });
    }
}

fn row(ui: &mut Ui, state: &Adjudication, site: Site, selected: bool) -> bool {
    let (word, standing, colours) =
        (state.corpus.form(site.token), concordance::standing(state, site), palette(ui));
    let number = site.sentence().0 + 1;
    let response = widgets::list_row(ui, ROW, selected, || {
        format!("Case {word} in sentence {number}: {standing}")
    });
    let rect = response.rect.shrink2(vec2(4.0, 0.0));
    let number = ui.painter().text(
        rect.left_center(),
        Align2::LEFT_CENTER,
        number.to_string(),
        SMALL,
        colours.quiet,
    );
    let left = (number.right() + GAP).max(rect.left() + 28.0);
    let ink = if state.is_open(site) {
        colours.warning
    } else if state.choice(site).is_some() {
        colours.good
    } else {
        colours.quiet
    };
    let standing = galley_within(ui, standing, LABEL, ink, rect.width() * 0.56);
    let word = galley_within(
        ui,
        word,
        BODY,
        colours.text,
        rect.right() - left - standing.size().x - 2.0 * GAP,
    );
    ui.painter().galley(pos2(left, rect.center().y - word.size().y / 2.0), word, colours.text);
    ui.painter().galley(
        rect.right_center() - vec2(standing.size().x + 4.0, standing.size().y / 2.0),
        standing,
        ink,
    );
    response.clicked()
}
