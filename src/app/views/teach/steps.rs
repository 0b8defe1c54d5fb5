//! One step of training, baseline and weighted learner side by side.

use egui::{Grid, RichText, ScrollArea, Ui};
use itertools::Itertools;

use crate::app::theme::{colour, palette};
use crate::app::widgets::sentence::{self, Look, ShownWord};
use crate::app::widgets::{
    card, empty_state, hint, primary, subheading, tree, truncated, warning, wrapped,
};
use crate::experiment::{Loss, Plan, Task};
use crate::learn::{parser, tagger};
use crate::report::Heatmap;
use crate::teaching::{SideBySide, Steps, Stride};

const WEIGHTS: usize = 4;
const MOVES: usize = 5;
const CELLS: usize = 6;

/// The learners and their γ, as made for one plan.
pub struct Prepared {
    pub learners: SideBySide,
    pub heatmap: Heatmap,
}

/// Returns whether the user wants to start again. `word` is the token whose error is shown.
pub fn ui(ui: &mut Ui, prepared: &mut Prepared, plan: &Plan, word: &mut usize) -> bool {
    let learners = &mut prepared.learners;
    let mut restart = false;
    ui.horizontal_wrapped(|ui| {
        let next = if plan.task == Task::Parser { "Next move" } else { "Next sentence" };
        let first = ui.add(primary(ui, next));
        let others = [
            ("Next error", Stride::ToError),
            ("Next discounted error", Stride::ToDiscount),
            ("Skip 100", Stride::Hundred),
        ];
        let others = others.map(|(text, stride)| (ui.button(text), stride));
        for (_, stride) in
            [(first, Stride::One)].into_iter().chain(others).filter(|(button, _)| button.clicked())
        {
            learners.advance(stride);
            *word = learners.most_telling_word();
        }
        restart = learners.taken > 0 && ui.button("Start again").clicked();
        let epoch = match &learners.last {
            Some(Steps::Tagger(both)) => both[0].epoch,
            Some(Steps::Parser(both)) => both[0].epoch + 1,
            None => return,
        };
        ui.weak(format!("Epoch {epoch}, step {}", learners.taken));
    });
    if learners.gave_up {
        warning(ui, "No such error came up for a long stretch. Press again to keep looking.");
    }
    let Some(steps) = &learners.last else {
        let advice = "Both learners start with every weight at 0 and see the same sentences. Press a button above: early on nearly everything is an error, so Skip 100 is a good start.";
        empty_state(ui, "Watch the real learner learn", advice, |_| {});
        return false;
    };
    let (names, heatmap) = (["baseline", plan.losses[1].name()], &prepared.heatmap);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| match steps {
        Steps::Tagger(both) => tagger_steps(ui, both, names, heatmap, word),
        Steps::Parser(both) => parser_steps(ui, both, names, heatmap),
    });
    restart
}

/// The row of γ that the weighted learner looks up, with the cell it finds there.
fn looked_up(ui: &mut Ui, heatmap: &Heatmap, cell: Option<(&str, &str)>) {
    let Some((row, column)) = cell.and_then(|(gold, predicted)| heatmap.cell(gold, predicted))
    else {
        return;
    };
    // Two arcs of one category are still an error, which the table's diagonal does not show.
    if row == column {
        return;
    }
    let colours = palette(ui);
    let mut shown: Vec<usize> = (0..heatmap.labels.len()).filter(|&other| other != row).collect();
    shown.sort_by(|&a, &b| {
        (a != column)
            .cmp(&(b != column))
            .then(heatmap.value(row, a).total_cmp(&heatmap.value(row, b)))
    });
    shown.truncate(CELLS);
    shown.sort_unstable();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.label(format!("Cost γ when {} is right:", heatmap.labels[row]));
        for other in shown {
            let (fill, ink) = heatmap.colours(row, other, colours.dark);
            let text =
                RichText::new(format!("{} {}", heatmap.labels[other], heatmap.text(row, other)))
                    .color(colour(ink));
            let stroke = if other == column { (3.0, colours.accent) } else { (1.0, colours.line) };
            let cell = egui::Button::new(text).fill(colour(fill)).stroke(stroke);
            ui.add(cell.sense(egui::Sense::hover()));
        }
    });
}

fn side_by_side(ui: &mut Ui, names: [&str; 2], mut learner: impl FnMut(&mut Ui, usize)) {
    ui.columns(2, |columns| {
        for (at, ui) in columns.iter_mut().enumerate() {
            let body = |ui: &mut Ui| {
                ui.set_width(ui.available_width());
                ui.spacing_mut().item_spacing.y = 3.0;
                ui.label(RichText::new(names[at]).size(16.0).color(palette(ui).series(at)));
                learner(ui, at);
            };
            ui.push_id(at, |ui| card(ui).show(ui, |ui| ui.vertical(body)));
        }
    });
}

fn show_cost(ui: &mut Ui, error: &str, gamma: f32) {
    ui.label(RichText::new(format!("{error}: cost γ = {gamma:.2}")).size(17.0));
}

/// The weights of the right answer rise and those of the wrong one fall; a few of each are shown.
fn moved_weights(ui: &mut Ui, weights: Vec<(&str, &str, f32, f32)>) {
    let colours = palette(ui);
    let some =
        |rising: bool| weights.iter().filter(move |own| (own.3 > own.2) == rising).take(WEIGHTS);
    let grid = Grid::new("weights").min_row_height(17.0).spacing([10.0, 1.0]);
    grid.max_col_width(ui.available_width() * 0.42).show(ui, |ui| {
        for &(feature, answer, before, after) in some(true).chain(some(false)) {
            truncated(ui, feature);
            ui.label(answer);
            ui.weak(format!("{before:.2} → {after:.2}").replace('-', "−"));
            let (sign, ink) =
                if after > before { ("▲", colours.good) } else { ("▼", colours.bad) };
            ui.colored_label(ink, format!("{sign} {:.2}", (after - before).abs()));
            ui.end_row();
        }
    });
    hint(ui, format!("{} weights move in all.", weights.len()));
}

fn tagger_steps(
    ui: &mut Ui,
    steps: &[tagger::TaggerStep; 2],
    names: [&str; 2],
    heatmap: &Heatmap,
    word: &mut usize,
) {
    let colours = palette(ui);
    let words = steps[0].words.iter().enumerate().map(|(at, text)| {
        let wrong =
            |step: &tagger::TaggerStep| step.mistakes.iter().any(|mistake| mistake.token == at);
        let answers = (0..).zip(steps).map(|(style, step)| match wrong(step) {
            true => (format!("✖ {}", step.predicted[at]), colours.series(style)),
            false => ("·".to_owned(), colours.series(style)),
        });
        let gold = (steps[1].gold[at].clone().unwrap_or_else(|| "_".into()), colours.text);
        let look = if steps.iter().any(wrong) { Look::Marked } else { Look::Plain };
        ShownWord { text, captions: [gold].into_iter().chain(answers).collect(), look }
    });
    hint(
        ui,
        format!(
            "Under each word: the gold tag, then the errors of {} and of {}. Click a word to see its update.",
            names[0], names[1]
        ),
    );
    *word = sentence::show(ui, &words.collect::<Vec<_>>(), Some(*word), false).unwrap_or(*word);
    let mistake = |at: usize| steps[at].mistakes.iter().find(|mistake| mistake.token == *word);
    side_by_side(ui, names, |ui, at| {
        if steps[at].gold.get(*word) == Some(&None) {
            return drop(ui.label("It has no tag to learn for this word, so nothing moves."));
        }
        let Some(mistake) = mistake(at) else {
            return drop(ui.label("No error on this word, so nothing moves."));
        };
        show_cost(ui, &format!("Said {} for {}", mistake.predicted, mistake.gold), mistake.gamma);
        let weights = mistake
            .moved
            .iter()
            .map(|own| (own.feature.as_str(), own.tag.as_str(), own.before, own.after));
        moved_weights(ui, weights.collect());
    });
    let cell = mistake(1).map(|mistake| (mistake.gold.as_str(), mistake.predicted.as_str()));
    looked_up(ui, heatmap, cell);
}

fn parser_steps(ui: &mut Ui, steps: &[parser::ParserStep; 2], names: [&str; 2], heatmap: &Heatmap) {
    let cell = steps[1].update.as_ref().and_then(|update| update.cell.as_ref());
    looked_up(ui, heatmap, cell.map(|(gold, said)| (gold.as_str(), said.as_str())));
    side_by_side(ui, names, |ui, at| {
        let step = &steps[at];
        configuration(ui, step);
        moves(ui, step);
        let Some(update) = &step.update else {
            return drop(ui.label("The best-scoring move costs least, so nothing moves."));
        };
        let without_cell =
            if names[at] == Loss::Votes.name() { "By the votes" } else { "That move makes no arc" };
        let cell = update.cell.as_ref().map(|(gold, said)| format!("{said} for {gold}"));
        show_cost(ui, cell.as_deref().unwrap_or(without_cell), update.gamma);
        let weights = update.weights.iter().map(|own| {
            (own.feature.as_str(), step.moves[own.of_move].name.as_str(), own.before, own.after)
        });
        moved_weights(ui, weights.collect());
    });
}

fn configuration(ui: &mut Ui, step: &parser::ParserStep) {
    let colours = palette(ui);
    let words = step.words.iter().enumerate().map(|(at, word)| {
        let mut captions = vec![((at + 1).to_string(), colours.quiet)];
        if let Some((head, relation)) = &word.gold {
            captions.push((format!("{relation} of {}", head.0), colours.quiet));
        }
        let look = if step.stack.contains(&at) { Look::Marked } else { Look::Plain };
        ShownWord { text: &word.form, captions, look }
    });
    let arcs = step.words.iter().enumerate().filter_map(|(dependent, word)| {
        let (head, relation) = word.built.clone()?;
        let is_wrong = word.gold.is_some() && word.built != word.gold;
        let (label, colour) = if is_wrong {
            (format!("✖ {relation}"), colours.bad)
        } else {
            (relation, colours.good)
        };
        Some(tree::DrawnArc { dependent, head, label, colour, width: 1.5, dashed: is_wrong })
    });
    let (words, arcs): (Vec<_>, Vec<_>) = (words.collect(), arcs.collect());
    let front = step.buffer.clone().find(|&at| at < words.len());
    let (id, now) = (ui.scope_id().with("revealed"), (step.sentence, step.buffer.start));
    let reveal = ui
        .data_mut(|data| data.get_temp_mut_or_default::<Option<(usize, usize)>>(id).replace(now))
        != Some(now);
    ScrollArea::horizontal().show(ui, |ui| tree::show(ui, &words, &arcs, front, reveal, 0.0));
    let text = |tokens: &mut dyn Iterator<Item = usize>| {
        let forms: Vec<_> =
            tokens.map(|at| step.words.get(at).map_or("ROOT", |word| word.form.as_str())).collect();
        if forms.is_empty() { "empty".to_owned() } else { forms.join(" ") }
    };
    wrapped(ui, format!("Stack, top last: {}", text(&mut step.stack.iter().copied())));
    truncated(ui, format!("Buffer: {}", text(&mut step.buffer.clone())));
}

fn moves(ui: &mut Ui, step: &parser::ParserStep) {
    subheading(ui, "Moves");
    Grid::new("moves").min_row_height(17.0).spacing([14.0, 1.0]).show(ui, |ui| {
        ["move", "score", "gold arcs lost", ""].into_iter().for_each(|title| drop(ui.weak(title)));
        ui.end_row();
        let rival = step.update.as_ref().map(|update| update.rival);
        let is_first_of_kind = |at: usize| {
            step.moves.iter().position(|other| other.kind == step.moves[at].kind) == Some(at)
        };
        let firsts = (0..step.moves.len()).filter(|&at| is_first_of_kind(at)).take(MOVES);
        for at in firsts.chain([step.best]).chain(rival).sorted().dedup() {
            let own = &step.moves[at];
            ui.label(&own.name);
            ui.label(format!("{:.1}", own.score).replace('-', "−"));
            ui.label(own.cost.to_string());
            let roles = [(Some(step.best), "right"), (rival, "wrong"), (Some(step.taken), "taken")];
            ui.weak(crate::words::listed(
                roles.into_iter().filter(|role| role.0 == Some(at)).map(|role| role.1),
            ));
            ui.end_row();
        }
    });
}
