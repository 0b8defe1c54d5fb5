//! What the Adjudicate view does on a command.

use egui::Key;

use super::{AdjudicateView, Entry};
use crate::adjudication::{Adjudication, Aspect, Choice, Method, Site, ordered_candidates};
use crate::app::command::{Command, Part};
use crate::app::desk::Desk;
use crate::app::widgets::runs_right_to_left;
use crate::corpus::{Head, Layer, SentenceId, TokenId};
use crate::project::Project;
use crate::words::count;

impl AdjudicateView {
    pub fn run(&mut self, command: Command, desk: &mut Desk, project: &mut Project) {
        let (state, site, stamp) = (project.state(), self.site, desk.stamp(Method::Single));
        let word = state.corpus.form(site.token).to_owned();
        let has_labels = site.aspect != Aspect::Split;
        match command {
            Command::Take(part, number) => self.take(part, number, desk, project),
            Command::TypeLabel if has_labels => self.entry = Entry::Label(Default::default()),
            Command::PickHead if self.is_on_arcs() => {
                let head = state.resolved_token(site.sentence(), site.token.index()).head;
                self.entry = Entry::Head(head.unwrap_or(Head::of_token(site.token.index())), 0);
            }
            Command::Confirm => match state.standing(site) {
                Some(choice) => self.decide(choice, desk, project),
                None => desk.status = "Nothing to confirm yet: press a candidate's number.".into(),
            },
            Command::Reopen => drop(desk.commit(
                project,
                &state.reopen(site, &stamp),
                format!("“{word}” has no decision."),
            )),
            Command::Flag => {
                let debatable = !state.is_debatable(site);
                let done = format!(
                    "“{word}” is {}.",
                    if debatable { "flagged as debatable" } else { "no longer flagged" }
                );
                desk.commit(project, &state.set_debatable(&[site], debatable, &stamp), done);
            }
            Command::Note => {
                self.entry =
                    Entry::Note(state.ruling(site).map(|r| r.note.clone()).unwrap_or_default())
            }
            Command::Search => (self.focus_search, self.entry) = (true, Entry::Nothing),
            Command::Up | Command::Down => self.step_through_queue(command == Command::Down),
            Command::Left | Command::Right => {
                let token = self.neighbour(state, site.token.index(), command == Command::Right);
                self.select_token(state, TokenId::new(site.sentence(), token));
            }
            Command::PreviousSentence | Command::NextSentence => {
                let id = site
                    .sentence()
                    .0
                    .saturating_add_signed(if command == Command::NextSentence { 1 } else { -1 });
                let id = SentenceId(id.min(state.corpus.sentences.len() as u32 - 1));
                match state.cases.in_sentence(id).first() {
                    Some(case) => self.select(case.site),
                    None => self.select_token(state, TokenId::new(id, 0)),
                }
            }
            _ => {}
        }
    }

    /// Stays on the same aspect, unless that is the sentence's tokenisation.
    pub(super) fn select_token(&mut self, state: &Adjudication, token: TokenId) {
        let aspect = Some(self.site.aspect).filter(|&aspect| aspect != Aspect::Split);
        self.select(Site {
            token,
            aspect: aspect.or(state.cases.aspects.first().copied()).unwrap_or(Aspect::Tag),
        });
    }

    fn neighbour(&self, state: &Adjudication, token: usize, rightwards: bool) -> usize {
        let forms = &state.corpus.sentence(self.site.sentence()).forms;
        token
            .saturating_add_signed(if rightwards != runs_right_to_left(forms) { 1 } else { -1 })
            .min(forms.len() - 1)
    }

    fn step_through_queue(&mut self, forwards: bool) {
        let queue = self.queue.value().unwrap_or_default();
        let at = self.position.saturating_add_signed(if forwards { 1 } else { -1 });
        let at = match queue.get(self.position) {
            // Off the queue, the step goes back to it.
            Some(&own) if own != self.site && (own > self.site) == forwards => self.position,
            _ => at,
        };
        if let Some(&site) = queue.get(at) {
            self.position = at;
            self.select(site);
        }
    }

    fn take(&mut self, part: Part, number: usize, desk: &mut Desk, project: &mut Project) {
        let (state, site) = (project.state(), self.site);
        let Some(candidate) =
            ordered_candidates(&state.corpus, site, desk.settings.blind).into_iter().nth(number)
        else {
            return desk.status = format!("There is no candidate {}.", number + 1);
        };
        let choice = match part {
            _ if !self.is_on_arcs() => Some(candidate.choice),
            Part::Whole => Some(candidate.choice),
            Part::Head => candidate.choice.head().map(Choice::of_head),
            Part::Relation => {
                candidate.choice.label().map(|label| Choice::of_label(Layer::Arc, label))
            }
            Part::Tree => {
                let edit = state.decide(
                    state.whole_tree(site.sentence(), candidate.annotators[0]),
                    &desk.stamp(Method::Single),
                );
                let whose = if desk.settings.blind {
                    "that annotator"
                } else {
                    state.corpus.annotator(candidate.annotators[0])
                };
                let done =
                    format!("Took the whole tree of {whose}: {}.", count(edit.0.len(), "arc"));
                if desk.commit(project, &edit, done) {
                    self.move_on(desk, project.state());
                }
                return;
            }
        };
        choice.into_iter().for_each(|choice| self.decide(choice, desk, project));
    }

    pub(super) fn decide(&mut self, choice: Choice, desk: &mut Desk, project: &mut Project) {
        let site = self.site;
        let edit = project.state().decide([(site, choice)], &desk.stamp(Method::Single));
        if !desk.commit(project, &edit, String::new()) {
            return;
        }
        let state = project.state();
        desk.status = format!(
            "“{}”: {}.",
            state.corpus.form(site.token),
            state.describe(site, state.standing(site).unwrap_or(choice))
        );
        self.entry = Entry::Nothing;
        // A corrected token stays in sight, as does half an arc.
        if !state.is_open(site)
            && self.queue.value().map_or(state.cases.get(site).is_some(), |queue| {
                queue.get(self.position) == Some(&site)
            })
        {
            self.move_on(desk, state);
        }
    }

    pub(super) fn decide_typed(&mut self, name: &str, desk: &mut Desk, project: &mut Project) {
        let Some(layer) = self.site.aspect.layer() else { return };
        match project.typed_label(layer, name) {
            Ok(label) => self.decide(Choice::of_label(layer, label), desk, project),
            Err(error) => desk.status = format!("⚠ {error}"),
        }
    }

    pub(super) fn decide_head(&mut self, head: Head, desk: &mut Desk, project: &mut Project) {
        match project.state().checked_head(self.site, head.0.into()) {
            Ok(head) => self.decide(Choice::of_head(head), desk, project),
            Err(error) => desk.status = format!("⚠ {error}"),
        }
    }

    /// To the next open case of the queue, but never away from a tree that has just been broken.
    fn move_on(&mut self, desk: &mut Desk, state: &Adjudication) {
        let all = || state.cases.all.iter().map(|case| case.site).collect::<Vec<_>>().into();
        let queue = self.queue.value().unwrap_or_else(all);
        let from = queue
            .iter()
            .position(|&site| site == self.site)
            .unwrap_or(self.position)
            .min(queue.len());
        let next = (from..queue.len()).chain(0..from).find(|&at| state.is_open(queue[at]));
        let sentence = self.site.sentence();
        if self.is_on_arcs()
            && !state.problems(sentence).is_empty()
            && next.is_none_or(|at| queue[at].sentence() != sentence)
        {
            return desk.status += " Mend the tree, or press ↓ to go on.";
        }
        match next.or(Some(from + 1).filter(|&at| at < queue.len())) {
            Some(at) => {
                self.position = at;
                self.select(queue[at]);
            }
            None => desk.status += " Nothing in the queue is open.",
        }
    }

    /// While a head is being picked, takes the keys that pick it.
    pub fn pick_head_by(&mut self, key: Key, desk: &mut Desk, project: &mut Project) -> bool {
        let Entry::Head(head, typed) = self.entry else { return false };
        let state = project.state();
        let tokens = state.corpus.sentence(self.site.sentence()).len();
        match (key, key.name().parse::<usize>()) {
            (Key::Escape, _) => self.entry = Entry::Nothing,
            (Key::Enter, _) => self.decide_head(head, desk, project),
            (Key::ArrowLeft | Key::ArrowRight, _) => {
                let token = self.neighbour(
                    state,
                    head.token().unwrap_or(self.site.token.index()),
                    key == Key::ArrowRight,
                );
                self.entry = Entry::Head(Head::of_token(token), 0);
            }
            (_, Ok(digit)) => {
                let number = Some(10 * typed + digit)
                    .filter(|&number| number <= tokens)
                    .unwrap_or(digit.min(tokens));
                self.entry = Entry::Head(Head(number as u16), number);
            }
            _ => return false,
        }
        self.reveal = true;
        true
    }

    /// A note that cannot be stored stays in its field.
    pub fn store_note(&mut self, desk: &mut Desk, project: &mut Project) {
        if let Entry::Note(note) = &self.entry {
            let edit = project.state().set_note(self.site, note, &desk.stamp(Method::Single));
            if desk.commit(project, &edit, "Note saved.".into()) {
                self.entry = Entry::Nothing;
            }
        }
    }
}
