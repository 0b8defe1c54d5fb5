//! The headline figures, and what they are about.

use std::sync::Arc;

use egui::{Label, RichText, Ui};

use crate::adjudication::queue::{self, Filter, Status};
use crate::adjudication::{Adjudication, Site};
use crate::agreement::Breakdown;
use crate::app::command::Command;
use crate::app::derived::Derived;
use crate::app::file_purpose::Output;
use crate::app::request::Request;
use crate::app::services::Services;
use crate::app::theme::{FIGURE, GAP, SMALL};
use crate::app::widgets::{derived_value, hint, progress, wide_card};
use crate::json::{Attachment, LeftOut, TreeAlpha};
use crate::report::agreement::*;
use crate::words::{count, interval, listed, score, shortened};

const CARDS: usize = 4;
const MOST_CHARACTERS_OF_LINK: usize = 60;

#[derive(Default)]
pub struct Headlines {
    left_out: Derived<(), (LeftOut, Option<Site>)>,
    attachment: Derived<(), Attachment>,
    alpha: Derived<(), TreeAlpha>,
}

impl Headlines {
    pub fn about(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let corpus = &state.corpus;
        let who = match corpus.annotators.len() {
            _ if corpus.has_unnamed_raters => unnamed_raters_in_words(corpus),
            2 => listed(&corpus.annotators),
            more => count(more, "annotator"),
        };
        let mut extent =
            format!("{} by {who}", count(corpus.sentences.len(), corpus.sentence_noun()));
        if !corpus.excluded_annotators.is_empty() {
            extent += &format!(", {} excluded", corpus.excluded_annotators.len());
        }
        ui.add(Label::new(RichText::new(extent).weak()).extend())
            .on_hover_text(annotators_in_words(corpus));
        let others = corpus.other_sources();
        if !others.is_empty() {
            let text =
                shortened(&format!("not counted: {}", listed(others)), MOST_CHARACTERS_OF_LINK);
            if ui.link(text).on_hover_text("Change the roles").clicked() {
                services.run(Command::Roles);
            }
        }
        self.left_out.update(services, "Counting", (), state, |state, _| {
            let first = queue::with_status(&state, Status::LeftOut, None).first().copied();
            Ok((LeftOut::of(&state.corpus), first))
        });
        if let Some(&(left_out, Some(first))) = self.left_out.value().as_deref() {
            let parts = [(left_out.sentences, corpus.sentence_noun()), (left_out.tokens, "token")]
                .into_iter()
                .filter(|part| part.0 > 0);
            let parts = listed(parts.map(|(number, thing)| count(number, thing)));
            let link = ui.link(format!("{parts} left out"));
            if link.on_hover_text(left_out_note(corpus, left_out).unwrap_or_default()).clicked() {
                services.send(Request::GoTo(first, Some(Filter::with_status(Status::LeftOut))));
            }
        }
    }

    pub fn trees(&mut self, ui: &mut Ui, services: &mut Services, state: &Adjudication) {
        let corpus = &state.corpus;
        self.attachment.update(services, "Measuring agreement", (), corpus, |corpus, control| {
            Ok(Attachment::of(&corpus, control)?)
        });
        self.alpha.update(services, "Comparing whole trees", (), corpus, |corpus, control| {
            Ok(TreeAlpha::of(&corpus, control)?)
        });
        let Some(attachment) = derived_value(ui, &self.attachment) else { return };
        let mut headlines = attachment_headlines(&attachment);
        headlines.extend(self.alpha.value().map(|alpha| alpha_headline(&alpha)));
        let title = extent("Trees", attachment.tokens, attachment.disagreements);
        cards(ui, services, &title, &headlines, |ui| {
            ui.label("α plain");
            if let Some(done) = self.alpha.progress() {
                progress(ui, "α plain", done);
            }
            derived_value(ui, &self.alpha);
        });
    }
}

pub fn categories(ui: &mut Ui, services: &mut Services, breakdown: &Breakdown) {
    let headlines = category_headlines(breakdown);
    cards(ui, services, &extent_of(breakdown), &headlines, |_| {});
    if headlines.len() <= CARDS {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        for figure in &headlines[CARDS..] {
            ui.label(format!("{} {}", figure.name, score(figure.value)))
                .on_hover_text(&figure.explanation);
            if figure.interval.is_some() {
                ui.label(RichText::new(interval(figure.interval)).font(SMALL).weak());
            }
            ui.add_space(GAP);
        }
        if breakdown.kind.can_be_ordered() && ui.link("Order the labels…").clicked() {
            services.send(Request::OrderLabels(breakdown.scheme.layer()));
        }
    });
}

fn save_button(ui: &mut Ui, services: &mut Services, title: &str, headlines: &[Headline]) {
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if ui.small_button("Save…").accessible_name("Save the headline figures").clicked() {
            services.write(Output::Table(Arc::new(headline_table(title, headlines))));
        }
    });
}

/// Four cards; `pending` fills the place of a figure that is not there yet.
pub fn cards(
    ui: &mut Ui,
    services: &mut Services,
    title: &str,
    headlines: &[Headline],
    mut pending: impl FnMut(&mut Ui),
) {
    let height_id = ui.scope_id().with(("card height", ui.available_width() as u32));
    let height: f32 = ui.data(|data| data.get_temp(height_id)).unwrap_or(0.0);
    let mut tallest = 0f32;
    ui.columns(CARDS, |columns| {
        for (at, ui) in columns.iter_mut().enumerate() {
            wide_card(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                let content = ui.vertical(|ui| {
                    let Some(figure) = headlines.get(at) else { return pending(ui) };
                    ui.horizontal(|ui| {
                        ui.label(figure.name);
                        if at + 1 == headlines.len().min(CARDS) {
                            save_button(ui, services, title, headlines);
                        }
                    });
                    ui.horizontal_wrapped(|ui| {
                        ui.label(RichText::new(score(figure.value)).font(FIGURE));
                        if figure.interval.is_some() {
                            let text = RichText::new(interval(figure.interval)).font(SMALL).weak();
                            ui.add(Label::new(text).extend())
                                .on_hover_text("95% interval, by bootstrap");
                        }
                    });
                    hint(ui, &figure.explanation);
                });
                tallest = tallest.max(content.response.rect.height());
                ui.add_space((height - content.response.rect.height()).max(0.0));
            });
        }
    });
    ui.data_mut(|data| data.insert_temp(height_id, tallest));
    if tallest != height {
        ui.ctx().request_repaint();
    }
}
