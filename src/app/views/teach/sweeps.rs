//! Two demonstrations with one slider each: the cost of one confusion, and annotators' noise.
//! Every setting is trained once, so the slider only picks among results.

use egui::{ScrollArea, Slider, Ui};

use crate::app::derived::Derived;
use crate::app::services::Services;
use crate::app::widgets::{self, choose, derived_value, hint, progress};
use crate::report::Curves;
use crate::report::lessons::{cost_figures, cost_table, noise_figure, noise_table};
use crate::table::Table;
use crate::teaching::{Sweep, add_noise, raise_one_cost};

const SEEDS: usize = 6;
/// Common errors of the baseline on the sample: the right tag, then the predicted one.
const CONFUSIONS: [[&str; 2]; 4] =
    [["VERB", "NOUN"], ["NOUN", "VERB"], ["ADJ", "NOUN"], ["ADV", "NOUN"]];
/// Kept free under the plot.
const TABLE_HEIGHT: f32 = 215.0;

#[derive(Default)]
pub struct Sweeps {
    confusion: usize,
    /// These two are places in a sweep's settings.
    cost: usize,
    noise: usize,
    of_cost: Derived<usize, Sweep>,
    of_noise: Derived<(), Sweep>,
}

impl Sweeps {
    pub fn one_cost(&mut self, ui: &mut Ui, services: &mut Services) {
        let confusion = CONFUSIONS[self.confusion];
        let train = move |(), control: &_| raise_one_cost(confusion, SEEDS, control);
        self.of_cost.update(services, "Training at each cost", self.confusion, &(), train);
        let sweep = self.of_cost.current();
        ui.horizontal(|ui| {
            let names = CONFUSIONS.iter().map(|[gold, said]| format!("{gold} taken for {said}"));
            choose(ui, "Confusion", &mut self.confusion, names.enumerate());
            if let Some(sweep) = &sweep {
                slider(ui, "Its cost γ", &mut self.cost, sweep, "");
            }
        });
        match sweep {
            Some(sweep) => {
                show(ui, services, &cost_figures(&sweep, self.cost), cost_table(&sweep, self.cost))
            }
            None => wait(ui, &self.of_cost),
        }
    }

    pub fn simulated_annotators(&mut self, ui: &mut Ui, services: &mut Services) {
        self.of_noise.update(services, "Training at each noise", (), &(), |(), control| {
            add_noise(SEEDS, control)
        });
        let Some(sweep) = self.of_noise.current() else { return wait(ui, &self.of_noise) };
        ui.horizontal(|ui| {
            slider(ui, "Noise of the simulated annotators", &mut self.noise, &sweep, "%")
        });
        show(ui, services, &[noise_figure(&sweep, self.noise)], noise_table(&sweep, self.noise));
    }
}

fn wait<K: PartialEq>(ui: &mut Ui, sweep: &Derived<K, Sweep>) {
    if sweep.error().is_some() {
        derived_value(ui, sweep);
        return;
    }
    hint(ui, "Training the real tagger at every setting of the slider…");
    progress(ui, "Training progress", sweep.progress().unwrap_or(0.0));
}

fn slider(ui: &mut Ui, name: &str, place: &mut usize, sweep: &Sweep, unit: &str) {
    ui.spacing_mut().slider_width = 240.0;
    let label = ui.label(name);
    ui.add(Slider::new(place, 0..=sweep.settings.len() - 1).show_value(false))
        .labelled_by(label.id);
    ui.label(format!("{}{unit}", sweep.settings[*place]));
}

fn show(ui: &mut Ui, services: &mut Services, figures: &[Curves], table: Table) {
    let height = ui.available_height() - TABLE_HEIGHT;
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        widgets::table::show(ui, services, &table, false);
        widgets::curves::grid(ui, services, figures, height);
    });
}
