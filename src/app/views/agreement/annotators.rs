//! The table of annotators, which sorts by any column and excludes or includes one with a click.

use std::sync::Arc;

use egui::{Align, Button, Label, Layout, Rangef, Rect, RichText, Sense, Ui, UiBuilder, vec2};

use crate::adjudication::Adjudication;
use crate::app::derived::Derived;
use crate::app::file_purpose::Output;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{BODY, GAP, LABEL, RADIUS, ROW, palette};
use crate::app::widgets::{derived_value, galley, hint, long_list, saveable_title};
use crate::corpus::LayerId;
use crate::operations::change::ProjectChange;
use crate::profiles::Profiles;
use crate::project::exclusion::{AnnotatorChange, MIN_ANNOTATORS};
use crate::report::annotators::{self, ProfileColumn, RowOrder};
use crate::table::Cell;

const BUTTON_WIDTH: f32 = 84.0;
const NAME_WIDTHS: Rangef = Rangef { min: 90.0, max: 190.0 };
const MIN_MISTAKES_WIDTH: f32 = 80.0;
const MIN_LIST_HEIGHT: f32 = 5.0 * ROW;

#[derive(Default)]
pub struct AnnotatorsPanel {
    pub order: RowOrder,
    profiles: Derived<(LayerId, u64), Profiles>,
    /// The order that the rows were last put in, and the rows.
    sorted: Option<(RowOrder, Vec<usize>)>,
}

impl AnnotatorsPanel {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        state: &Adjudication,
        layer: LayerId,
        height: f32,
    ) {
        let bottom = ui.cursor().top() + height;
        let measure =
            move |state: Adjudication, control: &_| Ok(Profiles::of(&state, layer, control)?);
        let key = (layer, state.revision());
        if self.profiles.update(services, "Measuring the annotators", key, state, measure) {
            self.sorted = None;
        }
        let Some(profiles) = derived_value(ui, &self.profiles) else { return };
        if profiles.layer != layer {
            ui.weak("Working…");
            return;
        }
        saveable_title(ui, services, &annotators::title(state, &profiles), || {
            Output::Table(Arc::new(annotators::table(state, &profiles, self.order)))
        });
        hint(ui, annotators::note(&profiles));
        let widths = column_widths(ui, state, &profiles);
        self.header(ui, state, layer, &widths);
        self.sorted.take_if(|(order, _)| *order != self.order);
        let (_, rows) = self.sorted.get_or_insert_with(|| (self.order, self.order.rows(&profiles)));
        let list_height = (bottom - ui.cursor().top() - GAP).max(MIN_LIST_HEIGHT);
        ui.allocate_ui(vec2(ui.available_width(), list_height), |ui| {
            // Each order has its own place of scrolling, so that a new one starts at its top.
            long_list(ui, ("annotators", self.order), (rows.len(), ROW), None, |ui, nth| {
                let (rect, _) =
                    ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
                if nth % 2 == 1 {
                    ui.painter().rect_filled(rect, RADIUS, palette(ui).card);
                }
                let profile = &profiles.annotators[rows[nth]];
                let ink = if profile.is_excluded { palette(ui).quiet } else { palette(ui).text };
                for (column, place) in places(rect, &widths) {
                    let text =
                        RichText::new(column.cell(state, &profiles, profile).as_str()).color(ink);
                    cell_ui(ui, column, place).add(Label::new(text).truncate());
                }
                let place = rect.with_min_x(rect.right() - BUTTON_WIDTH);
                let ui = &mut cell_ui(ui, ProfileColumn::Name, place);
                exclusion_button(ui, services, state, &profile.name, profile.is_excluded);
            });
        });
    }

    fn header(&mut self, ui: &mut Ui, state: &Adjudication, layer: LayerId, widths: &[f32; 6]) {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
        ui.painter().hline(rect.x_range(), rect.bottom(), (1.0, palette(ui).line));
        for (column, place) in places(rect, widths) {
            let heading = column.heading(&state.layers()[layer]);
            let text = match self.order {
                RowOrder { column: sorted, .. } if sorted != column => {
                    RichText::new(heading).weak()
                }
                RowOrder { is_descending: true, .. } => RichText::new(format!("{heading} ↓")),
                RowOrder { is_descending: false, .. } => RichText::new(format!("{heading} ↑")),
            };
            let button = Button::new(text.font(LABEL)).frame(false).truncate();
            let response = cell_ui(ui, column, place)
                .add(button)
                .accessible_name(format!("Sort by {heading}"));
            if !response.on_hover_text(column.explanation()).clicked() {
                continue;
            }
            if self.order.column == column {
                self.order.is_descending = !self.order.is_descending;
            } else {
                self.order = RowOrder::by(column);
            }
        }
    }
}

/// A figure is no wider than its heading, and the confusions take what room is left.
fn column_widths(ui: &Ui, state: &Adjudication, profiles: &Profiles) -> [f32; 6] {
    let names =
        profiles.annotators.iter().map(|own| ProfileColumn::Name.cell(state, profiles, own));
    let longest_name = names.max_by_key(|name| name.as_str().len()).unwrap_or(Cell::text(""));
    let name_width = galley(ui, longest_name.as_str(), BODY, palette(ui).text).size().x;
    let mut widths = ProfileColumn::ALL.map(|column| match column {
        ProfileColumn::Name => NAME_WIDTHS.clamp(name_width + 2.0 * GAP),
        ProfileColumn::Mistakes => 0.0,
        _ => {
            let heading = format!("{} ↓", column.heading(&state.layers()[profiles.layer]));
            galley(ui, heading, LABEL, palette(ui).text).size().x.max(56.0) + 1.5 * GAP
        }
    });
    let rest = ui.available_width() - BUTTON_WIDTH - widths.iter().sum::<f32>();
    widths[widths.len() - 1] = rest.max(MIN_MISTAKES_WIDTH);
    widths
}

fn places(row: Rect, widths: &[f32; 6]) -> [(ProfileColumn, Rect); 6] {
    let mut left = row.left();
    std::array::from_fn(|at| {
        let place = row.with_min_x(left).with_max_x(left + widths[at]);
        left += widths[at];
        (ProfileColumn::ALL[at], place)
    })
}

fn cell_ui(ui: &mut Ui, column: ProfileColumn, place: Rect) -> Ui {
    let (layout, place) = if column.is_numeric() {
        (Layout::right_to_left(Align::Center), place.with_max_x(place.right() - GAP))
    } else {
        (Layout::left_to_right(Align::Center), place.with_min_x(place.left() + GAP))
    };
    ui.new_child(UiBuilder::new().max_rect(place).layout(layout))
}

fn exclusion_button(
    ui: &mut Ui,
    services: &mut Services,
    state: &Adjudication,
    name: &str,
    is_excluded: bool,
) {
    let mut change = AnnotatorChange { include: Vec::new(), exclude: Vec::new() };
    let (verb, effect) = if is_excluded {
        change.include.push(name.to_owned());
        ("Include", "Count this annotator's work again.")
    } else {
        change.exclude.push(name.to_owned());
        (
            "Exclude",
            "Leave this annotator out of figures, cases, votes, training and exports. Nothing is deleted.",
        )
    };
    let is_possible = is_excluded || state.corpus.annotators.len() > MIN_ANNOTATORS;
    let button = ui.add_enabled(is_possible, Button::new(verb).small().selected(is_excluded));
    let button = button.accessible_name(format!("{verb} {name}")).on_hover_text(effect);
    if button.on_disabled_hover_text("At least two annotators must remain.").clicked() {
        services.send(Request::Change(ProjectChange::Annotators(change)));
    }
}
