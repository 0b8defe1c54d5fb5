//! The tab "Along the corpus": disagreement by batch or document, and the cases behind each column.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::sync::Arc;

use egui::{Button, DragValue, RichText, Ui, vec2};

use crate::adjudication::{Adjudication, Site};
use crate::agreement::Breakdown;
use crate::agreement::along::{Batch, Course, Division, Stretch, Subject, usual_batch_size};
use crate::app::derived::Derived;
use crate::app::file_purpose::Output;
use crate::app::services::Services;
use crate::app::status_text::capitalised;
use crate::app::theme::{ROW, palette};
use crate::app::widgets::columns::BatchPlot;
use crate::app::widgets::{
    choose, concordance, derived_value, hint, scroll_area, subheading, tabs, truncated,
};
use crate::control::{Cancelled, Control};
use crate::corpus::{Corpus, LayerId, SentenceId};
use crate::report::{Figure, along};
use crate::words::count;

pub const TAB_TITLE: &str = "Along the corpus";
const MOST_CELLS_OFFERED: usize = 100;
/// It ends in the middle of a row, which shows that there are more.
const HEIGHT_OF_STRETCHES: f32 = 104.0;
const LEAST_PLOT_HEIGHT: f32 = 120.0;
const LEAST_LIST_HEIGHT: f32 = 4.0 * ROW;

/// What annotators are compared on.
#[derive(Clone)]
pub enum Compared {
    Categories(Arc<Breakdown>),
    Spans(LayerId),
}

struct Measured {
    course: Course,
    /// What the plot can be about.
    subjects: Vec<(Subject, String)>,
    has_documents: bool,
}

impl Measured {
    fn of(corpus: &Corpus, compared: Compared, control: &Control) -> Result<Self, Cancelled> {
        let course = match compared {
            Compared::Categories(it) => Course::of_votes(corpus, &it.scheme, &it.votes, control)?,
            Compared::Spans(layer) => Course::of_spans(corpus, layer, control)?,
        };
        let cells =
            course.comparisons.cells().into_iter().take(MOST_CELLS_OFFERED).map(|(cell, _)| cell);
        let of_stretches = course.stretches.iter().map(|stretch| stretch.subject);
        let mut subjects = Vec::new();
        for subject in [Subject::AllLabels].into_iter().chain(of_stretches).chain(cells) {
            add_subject(&mut subjects, &course, subject);
        }
        Ok(Self { course, subjects, has_documents: Division::has_documents(corpus) })
    }
}

fn add_subject(subjects: &mut Vec<(Subject, String)>, course: &Course, subject: Subject) {
    if !subjects.iter().any(|(known, _)| *known == subject) {
        subjects.push((subject, along::subject_in_words(course, subject)));
    }
}

struct Plotted {
    parts: Vec<Batch>,
    /// The subject's disagreements, in reading order.
    sites: Vec<Site>,
}

/// It is made anew whenever something else is compared.
#[derive(Default)]
pub struct AlongTab {
    measured: Derived<(), Measured>,
    plotted: Derived<(Subject, Division), Plotted>,
    subject: Subject,
    is_by_document: bool,
    batch_size: Option<NonZeroUsize>,
    /// The sentences whose cases are listed; `None` is all.
    selected: Option<RangeInclusive<SentenceId>>,
}

impl AlongTab {
    /// Called on every tab, so that a stretch is pointed out unasked.
    pub fn measure(&mut self, services: &mut Services, state: &Adjudication, compared: Compared) {
        let measure =
            move |corpus: Arc<Corpus>, control: &_| Ok(Measured::of(&corpus, compared, control)?);
        self.measured.update(services, "Looking along the corpus", (), &state.corpus, measure);
    }

    /// Has the plot follow the cell that was chosen in the heatmap.
    pub fn show_cell(&mut self, one: &str, other: &str) {
        let Some(measured) = self.measured.value() else { return };
        if let Some(cell) = measured.course.comparisons.cell_named(one, other) {
            (self.subject, self.selected) = (cell, None);
        }
    }

    /// One line on the clearest stretch, for the other tabs. Returns whether it was clicked.
    pub fn notice(&mut self, ui: &mut Ui, state: &Adjudication) -> bool {
        let Some(measured) = self.measured.value() else { return false };
        let Some((clearest, others)) = measured.course.stretches.split_first() else {
            return false;
        };
        let mut text = along::claim(&state.corpus, &measured.course, clearest);
        if !others.is_empty() {
            text += &format!(" Other such stretches: {}.", others.len());
        }
        let text = RichText::new(format!("⚠ {text}")).color(palette(ui).warning);
        let was_clicked = ui.horizontal(|ui| {
            let was_clicked = ui.link("Show").accessible_name("Show the stretch").clicked();
            truncated(ui, text);
            was_clicked
        });
        if was_clicked.inner {
            self.select(clearest);
        }
        was_clicked.inner
    }

    fn select(&mut self, stretch: &Stretch) {
        (self.subject, self.selected) = (stretch.subject, Some(stretch.sentences.clone()));
    }

    pub fn ui(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication, height: f32) {
        let bottom = ui.cursor().top() + height - 4.0;
        let Some(measured) = derived_value(ui, &self.measured) else { return };
        let (corpus, course) = (&state.corpus, &measured.course);
        self.stretches(ui, corpus, course);
        let division = self.controls(ui, services, corpus, &measured);

        let (subject, input) = (self.subject, (Arc::clone(corpus), Arc::clone(&measured)));
        let key = (subject, division);
        self.plotted.update(services, "Drawing", key, &input, move |(corpus, measured), _| {
            Ok(plot(&corpus, &measured.course, subject, division))
        });
        let Some(plotted) = derived_value(ui, &self.plotted) else { return };
        let stretches = course.stretches.iter().filter(|it| it.subject == subject);
        let columns = BatchPlot {
            parts: &plotted.parts,
            stretches: stretches.map(|it| it.sentences.clone()).collect(),
            selected: self.selected.clone(),
            describe: &|part| describe(corpus, course, part),
        };
        let plot_height = (0.45 * (bottom - ui.cursor().top())).max(LEAST_PLOT_HEIGHT);
        if let Some(part) = columns.show(ui, plot_height) {
            self.selected = Some(part.sentences.clone());
        }
        let sites = self.title_of_cases(ui, corpus, &plotted);
        let size = vec2(ui.available_width(), (bottom - ui.cursor().top()).max(LEAST_LIST_HEIGHT));
        ui.allocate_ui(size, |ui| {
            let name = (subject, self.selected.clone());
            concordance::list(ui, services, state, name, sites.len(), |at| sites[at]);
        });
    }

    fn stretches(&mut self, ui: &mut Ui, corpus: &Corpus, course: &Course) {
        if course.stretches.is_empty() {
            hint(ui, "No stretch stands out beyond chance, for any word or pair of labels.");
            return;
        }
        let area = scroll_area(HEIGHT_OF_STRETCHES).id_salt("stretches");
        area.auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for stretch in &course.stretches {
                let [inside, outside] =
                    [stretch.inside, stretch.outside].map(|it| along::rate_in_words(it.rate()));
                let claim =
                    RichText::new(along::claim(corpus, course, stretch)).color(palette(ui).warning);
                let rates = RichText::new(format!("{inside} there, {outside} elsewhere")).weak();
                let is_selected = self.subject == stretch.subject
                    && self.selected.as_ref() == Some(&stretch.sentences);
                let button = ui.add(Button::selectable(is_selected, (claim, rates)).truncate());
                if button.on_hover_text(along::claim_with_rates(corpus, course, stretch)).clicked()
                {
                    self.select(stretch);
                }
            }
        });
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        services: &mut Services,
        corpus: &Arc<Corpus>,
        measured: &Measured,
    ) -> Division {
        let course = &measured.course;
        let mut size = self.batch_size.unwrap_or_else(|| usual_batch_size(corpus));
        let row = ui.horizontal_wrapped(|ui| {
            subheading(ui, "Disagreement on");
            let mut subjects = measured.subjects.clone();
            add_subject(&mut subjects, course, self.subject);
            choose(ui, "Which disagreements", &mut self.subject, subjects);
            if measured.has_documents {
                tabs(ui, &mut self.is_by_document, [(false, "By batch"), (true, "By document")]);
            }
            if !self.is_by_document {
                let label = ui.weak("in batches of");
                let suffix = format!(" {}s", corpus.sentence_noun());
                let field = DragValue::new(&mut size).range(1..=corpus.sentences.len().max(10));
                if ui.add(field.suffix(suffix)).labelled_by(label.id).changed() {
                    self.batch_size = Some(size);
                }
            }
            let division =
                if self.is_by_document { Division::Documents } else { Division::Batches(size) };
            if ui.small_button("Save the plot…").clicked() {
                let curves = along::curves(corpus, course, &[self.subject], division);
                services.write(Output::Figure(Arc::new(Figure::Curves(curves))));
            }
            if ui.small_button("Save the table…").clicked() {
                let table = along::parts_table(corpus, course, self.subject, division);
                services.write(Output::Table(Arc::new(table)));
            }
            division
        });
        row.inner
    }

    /// Returns the cases that are to be listed under it.
    fn title_of_cases<'a>(
        &mut self,
        ui: &mut Ui,
        corpus: &Corpus,
        plotted: &'a Plotted,
    ) -> &'a [Site] {
        let mut sites = &plotted.sites[..];
        let mut place = "the whole corpus".to_owned();
        if let Some(sentences) = &self.selected {
            sites = &sites[..sites.partition_point(|site| site.sentence <= *sentences.end())];
            sites = &sites[sites.partition_point(|site| site.sentence < *sentences.start())..];
            place = match plotted.parts.iter().find(|part| part.sentences == *sentences) {
                Some(part) => name_of(corpus, part),
                None => along::range_in_words(corpus.sentence_noun(), sentences),
            };
        }
        ui.horizontal_wrapped(|ui| {
            subheading(ui, format!("{} in {place}", count(sites.len(), "disagreement")));
            if self.selected.is_none() {
                ui.weak("Click a column for its own.");
            } else if ui.small_button("Whole corpus").clicked() {
                self.selected = None;
            }
        });
        sites
    }
}

fn plot(corpus: &Corpus, course: &Course, subject: Subject, division: Division) -> Plotted {
    let layer = course.comparisons.layer;
    let places = course.comparisons.disputed_places(subject).into_iter();
    let sites = places.map(|(sentence, tokens)| Site::of_words(corpus, sentence, tokens, layer));
    Plotted { parts: division.parts(corpus, &course.comparisons, subject), sites: sites.collect() }
}

fn name_of(corpus: &Corpus, part: &Batch) -> String {
    let range = along::range_in_words(corpus.sentence_noun(), &part.sentences);
    match &part.document {
        Some(document) => format!("{range} ({document})"),
        None => range,
    }
}

fn describe(corpus: &Corpus, course: &Course, part: &Batch) -> String {
    format!(
        "{}: {} of {}",
        capitalised(&name_of(corpus, part)),
        along::rate_in_words(part.counts.rate()),
        count(part.counts.items, along::item_noun(corpus, course))
    )
}
