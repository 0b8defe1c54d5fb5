//! The site that is being edited, and the pieces that several editors draw for it.

use egui::{Button, Color32, FontId, RichText, TextStyle, Ui, vec2};

use crate::adjudication::{
    Adjudication, Candidate, CandidateOrder, Choice, Intent, Portion, Site, annotator_order,
    is_crowd, ordered_candidates,
};
use crate::app::command::{CaseCommand, Extent};
use crate::app::services::Services;
use crate::app::theme::palette;
use crate::app::widgets::sentence::{Look, ShownWord};
use crate::app::widgets::{galley, galley_within, in_display_order, runs_right_to_left};
use crate::corpus::{LabelSet, Sentence};
use crate::words::{count, listed};

/// More annotators than this are counted, not named.
const MAX_NAMED: usize = 3;

/// A word that a whole crowd saw can have a candidate for every label.
const MAX_CAPTIONS: usize = 4;

const WIDTH_OF_KEY_AND_PADDING: f32 = 60.0;
/// Long names of annotators must not push a candidate's own text out of its button.
const NARROWEST_CANDIDATE: f32 = 160.0;

/// A line of text under a word.
pub type Caption = (String, Color32);

#[derive(Clone, Copy)]
pub struct CaseAtHand<'a> {
    pub state: &'a Adjudication,
    pub site: Site,
    pub order: CandidateOrder,
}

impl<'a> CaseAtHand<'a> {
    pub fn sentence(self) -> &'a Sentence {
        self.state.corpus.sentence(self.site.sentence)
    }

    pub fn token(self) -> usize {
        self.state.shown_token(self.site)
    }

    pub fn labels(self) -> &'a LabelSet {
        self.state.labels(self.site.layer)
    }

    pub fn candidates(self) -> Vec<Candidate> {
        self.candidates_at(self.site)
    }

    pub fn candidates_at(self, site: Site) -> Vec<Candidate> {
        ordered_candidates(&self.state.corpus, site, self.order)
    }

    pub fn first_choice_at(self, site: Site) -> Option<Choice> {
        Some(self.candidates_at(site).first()?.choice.clone())
    }

    pub fn describe(self, candidate: &Candidate) -> String {
        self.state.describe(self.site, &candidate.choice)
    }

    pub fn take(self, index: usize, portion: Portion) -> Intent {
        Intent::TakeCandidate { site: self.site, index, order: self.order, portion }
    }

    /// The token next to `token` on the screen, which for Arabic or Hebrew is the other way round.
    pub fn neighbour(self, token: usize, rightwards: bool) -> usize {
        let forms = &self.sentence().forms;
        if rightwards == runs_right_to_left(forms) {
            token.saturating_sub(1)
        } else {
            (token + 1).min(forms.len() - 1)
        }
    }

    /// The nearest token on the screen that is another site's, if there is one that way.
    pub fn token_beside_site(self, rightwards: bool) -> Option<usize> {
        if self.site.is_tokenisation() {
            return Some(self.neighbour(self.token(), rightwards));
        }
        let mut token = self.token();
        loop {
            let next = self.neighbour(token, rightwards);
            if next == token {
                return None;
            }
            if self.state.site_for_token(self.site.sentence, next, self.site.layer)
                != Some(self.site)
            {
                return Some(next);
            }
            token = next;
        }
    }

    /// Picks a candidate's colour: by its annotator, or in blind mode by nothing that outlasts the sentence.
    /// In a crowd it goes by the candidate's rank.
    pub fn style(self, candidate: &Candidate) -> usize {
        if is_crowd(&self.state.corpus) {
            return candidate.place;
        }
        let first = candidate.annotators[0];
        if self.order == CandidateOrder::ByAnnotator {
            return first.index();
        }
        let shuffled = annotator_order(&self.state.corpus, self.site.sentence, self.order);
        shuffled.iter().position(|&annotator| annotator == first).unwrap_or(0)
    }

    pub fn colour(self, ui: &Ui, candidate: &Candidate) -> Color32 {
        palette(ui).series(self.style(candidate))
    }

    /// Its names or its number of votes, and its share unless it is just one of two.
    pub fn who_chose(self, candidate: &Candidate) -> String {
        let votes = candidate.annotators.len();
        if is_crowd(&self.state.corpus) {
            return format!("{} · {votes} of {}", candidate.share_in_words(), candidate.all_votes);
        }
        let who = if self.order == CandidateOrder::Blind || votes > MAX_NAMED {
            count(votes, "vote")
        } else {
            self.names_behind(candidate)
        };
        if candidate.all_votes > 2 {
            format!("{who} · {}", candidate.share_in_words())
        } else {
            who
        }
    }

    fn names_behind(self, candidate: &Candidate) -> String {
        listed(candidate.annotators.iter().map(|&annotator| self.state.corpus.annotator(annotator)))
    }

    /// Whether the site has a decision that makes `choice` stand.
    pub fn is_decided_as(self, choice: &Choice) -> bool {
        self.state.choice(self.site).is_some()
            && self.state.standing(self.site).whole().as_ref() == Some(choice)
    }

    pub fn candidate_buttons(self, ui: &mut Ui, services: &mut Services) {
        ui.horizontal_wrapped(|ui| {
            for (index, candidate) in self.candidates().iter().enumerate() {
                self.candidate_button(ui, services, (index, candidate), &self.describe(candidate));
            }
        });
    }

    pub fn candidate_button(
        self,
        ui: &mut Ui,
        services: &mut Services,
        (index, candidate): (usize, &Candidate),
        text: &str,
    ) {
        let (colours, colour, who) =
            (palette(ui), self.colour(ui, candidate), self.who_chose(candidate));
        let name = format!("{} {} ({who})", index + 1, self.describe(candidate));
        let key = RichText::new((index + 1).to_string()).size(17.0).monospace().color(colour);
        let fill =
            if self.is_decided_as(&candidate.choice) { colours.selected } else { colours.page };
        let who = galley(ui, who, TextStyle::Button.resolve(ui.style()), colour);
        // A version with many nested spans can be longer than the panel is wide.
        let room = ui.max_rect().width() - who.size().x - WIDTH_OF_KEY_AND_PADDING;
        let font = FontId::proportional(17.0);
        let text =
            galley_within(ui, text, font, Color32::PLACEHOLDER, room.max(NARROWEST_CANDIDATE));
        let is_cut_short = text.elided;
        let button = Button::new((key, text, who));
        let button = button.gap(9.0).fill(fill).stroke((1.5, colour)).min_size(vec2(110.0, 34.0));
        let mut response = ui.add(button).accessible_name(name);
        if is_cut_short {
            response = response.on_hover_text(in_display_order(&self.describe(candidate)));
        }
        if self.order == CandidateOrder::ByAnnotator && is_crowd(&self.state.corpus) {
            response = response.on_hover_text(self.names_behind(candidate));
        }
        if response.clicked() {
            services.run(CaseCommand::Take(Extent::Value, index));
        }
    }

    /// The signs of a flag and of a note, each after a space.
    pub fn marks(self, site: Site) -> String {
        let Some(ruling) = self.state.ruling(site) else { return String::new() };
        let flag = if ruling.debatable { " ⚑" } else { "" };
        let note = if ruling.note.is_empty() { "" } else { " ✏" };
        format!("{flag}{note}")
    }

    pub fn marks_caption(self, ui: &Ui, site: Site) -> Option<Caption> {
        let marks = self.marks(site);
        if marks.is_empty() { None } else { Some((marks.trim().to_owned(), palette(ui).warning)) }
    }

    /// The numbered candidates of an open case, or else the label that stands.
    pub fn label_captions(self, ui: &Ui, site: Site) -> Vec<Caption> {
        let (state, colours) = (self.state, palette(ui));
        let mut captions = Vec::new();
        if state.is_open(site) {
            let (candidates, is_crowd) = (self.candidates_at(site), is_crowd(&state.corpus));
            for (number, candidate) in (1..).zip(&candidates) {
                if is_crowd && number == MAX_CAPTIONS && candidates.len() > MAX_CAPTIONS {
                    captions
                        .push((format!("{} more", candidates.len() + 1 - number), colours.quiet));
                    break;
                }
                let mut text = format!("{number} {}", state.short_name(site, &candidate.choice));
                if is_crowd {
                    text += &format!(" {}", candidate.share_in_words());
                }
                captions.push((text, self.colour(ui, candidate)));
            }
        } else if let Some(decision) = state.choice(site) {
            let (sign, ink) = if state.is_decided_by_model(site) {
                ("≈", colours.accent)
            } else {
                ("✔", colours.good)
            };
            captions.push((format!("{sign} {}", state.short_name(site, &decision)), ink));
        } else {
            // A token that waits for its tokenisation has nothing standing yet.
            let given = state.standing(site).whole().or_else(|| self.first_choice_at(site));
            let name = given.map_or("_".into(), |choice| state.short_name(site, &choice));
            captions.push((name, colours.quiet));
        }
        captions.extend(self.marks_caption(ui, site));
        captions
    }

    /// The token's tag, for a layer whose own values do not go under the words.
    pub fn tag_captions(self, ui: &Ui, token: usize) -> Vec<Caption> {
        let Some(layer) = self.state.corpus.tag_layer() else { return Vec::new() };
        self.label_captions(ui, Site::on_token(self.site.sentence, token, layer))
    }

    pub fn words(self, captions_of: impl Fn(usize) -> Vec<Caption>) -> Vec<ShownWord<'a>> {
        let sentence_state = self.state.sentence_state(self.site.sentence);
        let word = |(token, text): (usize, &'a compact_str::CompactString)| {
            if !sentence_state.keeps_token(token) {
                return ShownWord { text, captions: Vec::new(), look: Look::Faded };
            }
            let wants_attention = sentence_state.awaits_tokenisation(token)
                || self.state.is_open(self.site.with_token(token));
            let look = if wants_attention { Look::Marked } else { Look::Plain };
            ShownWord { text, captions: captions_of(token), look }
        };
        self.sentence().forms.iter().enumerate().map(word).collect()
    }
}
