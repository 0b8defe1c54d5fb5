//! The row of controls above the heatmap.

use egui::{DragValue, Slider, Ui};

use crate::adjudication::Adjudication;
use crate::agreement::{Breakdown, Ordering};
use crate::app::services::Services;
use crate::app::widgets::choose;
use crate::corpus::AnnotatorId;
use crate::report::{HeatMeasure, HeatmapOptions};

const MAX_DIRECTED_ANNOTATORS: usize = 12;

pub fn show(
    ui: &mut Ui,
    services: &Services,
    state: &Adjudication,
    breakdown: &Breakdown,
    options: &mut HeatmapOptions,
    zoom: &mut f32,
) {
    let item_noun = breakdown.kind.item_noun();
    ui.horizontal_wrapped(|ui| {
        let names = &state.corpus.annotators;
        let hides_names = services.settings.blind || state.corpus.has_unnamed_raters;
        let shown = if hides_names { 0 } else { names.len().min(MAX_DIRECTED_ANNOTATORS) };
        let annotators: Vec<_> = (0..shown as u16).map(AnnotatorId).collect();
        let directed = crate::agreement::pairs(&annotators).map(|(a, b)| {
            let name = format!("{} against {}", names[a.index()], names[b.index()]);
            ((HeatMeasure::Tokens, Some([a, b])), name)
        });
        let pooled = HeatMeasure::ALL.map(|measure| ((measure, None), measure.name(item_noun)));
        let mut chosen = (options.measure, options.directed);
        choose(ui, "What the cells show", &mut chosen, pooled.into_iter().chain(directed));
        (options.measure, options.directed) = chosen;
        let mut orders = vec![
            (Ordering::Disagreement, "Most confused"),
            (Ordering::Frequency, "By frequency"),
            (Ordering::Clustering, "Clustered"),
            (Ordering::Name, "By name"),
        ];
        if breakdown.scale.is_some() {
            orders.insert(0, (Ordering::Scale, "In order"));
        }
        let mut ordering = options.ordering.unwrap_or(breakdown.usual_ordering());
        if choose(ui, "Order of the labels", &mut ordering, orders) {
            // Only some layers have a scale, and the others keep their own usual order.
            options.ordering = if ordering == Ordering::Scale { None } else { Some(ordering) };
        }
        let label = ui.weak("Hide under");
        let field = DragValue::new(&mut options.min_tokens).range(0..=100_000).speed(0.3);
        ui.add(field.suffix(format!(" {item_noun}s"))).labelled_by(label.id);
        let label = ui.weak("Zoom");
        ui.spacing_mut().slider_width = 60.0;
        ui.add(Slider::new(zoom, 0.0..=1.6).show_value(false)).labelled_by(label.id);
    });
}
