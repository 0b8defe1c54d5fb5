//! Each operation gives the same bytes from the window as from the command line.

use super::*;
use crate::app::views::train::sample_plan;
use crate::control::Control;
use crate::experiment::{Plan, Task};
use crate::operations::measure::Measure;
use crate::operations::open::Input;

/// Dora is excluded. With her, neither of the first two cases would have a majority.
const FOUR: &str = "token\tanna\tben\tcarl\tdora\ngive\tVERB\tVERB\tNOUN\tNOUN\nup\tPRT\tADP\tADP\tPRT\n\nred\tADJ\tNOUN\tX\tX\ncar\tNOUN\tNOUN\tNOUN\tX\n\nwake\tVERB\tNOUN\tX\tX\nup\tPRT\tPRT\tPRT\tX\n";

impl Window {
    /// `@` stands for the test's folder.
    fn command_line(&self, line: &str) {
        crate::cli::run_line(&line.replace('@', &self.path("").to_string_lossy()));
    }

    /// Runs a command that writes a file, and compares that with what the window is about to save.
    #[track_caller]
    fn assert_saves_as(&mut self, line: &str, extension: &str) {
        let name = format!("{}.{extension}", self.keystrokes);
        self.command_line(&format!("{line} @command-{name}"));
        let of_command = std::fs::read(self.path(&format!("command-{name}"))).unwrap();
        assert!(self.save_as(&name) == of_command, "{line}");
    }

    /// Runs a command on the twin project, and compares the exports of the two.
    #[track_caller]
    fn assert_has_done(&mut self, line: &str) {
        self.command_line(line);
        self.run_command(Command::Export);
        self.assert_saves_as("export @twin.adjudica -o", "jsonl");
    }
}

#[test]
fn every_operation_gives_the_same_bytes_with_an_annotator_excluded() {
    let mut window = Window::on(&[("four.tsv", FOUR)]);
    window.confirm_preview();
    window.run_command(Command::SaveAs);
    window.save_as("own.adjudica");
    window.assert_has_done("new @twin.adjudica @four.tsv");
    window.click("Annotators");
    window.click("Exclude dora");
    window.assert_has_done("annotators @twin.adjudica --exclude dora");

    window.click("Confusions");
    let twin =
        Input::open(&[window.path("twin.adjudica")], &Default::default(), &Control::default())
            .unwrap();
    let measure = Measure::quick_ones(&twin.corpus).remove(0);
    let confusions = measure.tables(&twin.adjudication(), &Control::default()).unwrap().remove(2);
    window.click(&format!("Save {}", confusions.title));
    assert!(window.save_as("confusions.csv") == crate::formats::write_table(&confusions));

    window.run_command(Command::Vote);
    window.click("Decide 2 cases");
    window.assert_has_done("vote @twin.adjudica --apply");
    window.press(Key::F3);
    window.type_keys("x\n");
    window.assert_has_done("decide @twin.adjudica --sentence 1 --token 1 --tag X");

    window.command_line("new @copy.adjudica @four.tsv");
    window.command_line("decide @copy.adjudica --sentence 2 --token 1 --tag ADJ --note why");
    window.run_command(Command::MergeCopies);
    window.enter_paths(&[window.path("copy.adjudica")]);
    window.assert_has_done("merge @twin.adjudica @copy.adjudica");
    window.run_command(Command::Update);
    window.enter_paths(&[
        window.write("four.tsv", &format!("{FOUR}\nrun\tVERB\tVERB\tNOUN\tNOUN\n"))
    ]);
    window.click("Update");
    window.assert_has_done("update @twin.adjudica @four.tsv");
    window.run_command(Command::VoteByModel);
    window.click("Decide 2 cases");
    window.assert_has_done("vote @twin.adjudica --method model --apply");

    window.run_command(Command::Report);
    window.assert_saves_as("report @own.adjudica -o", "html");
    let own = vec![window.path("own.adjudica").display().to_string()];
    let plan = Plan {
        train: own.clone(),
        agreement: own,
        seeds: 1,
        epochs: 2,
        ..sample_plan(Task::Tagger)
    };
    window.harness.state_mut().as_mut().unwrap().workspace.train.plan = plan;
    window.run_command(Command::Train);
    window.click_on("Models");
    window.click("Save cm…");
    let train = "train tagger --train @twin.adjudica --agreement @twin.adjudica --test sample:tweets/test.tsv";
    let model = window.path(&format!("{}.model", window.keystrokes));
    window.assert_saves_as(&format!("{train} --seeds 1 --epochs 2 --save"), "model");
    window.click("Apply a model…");
    window.enter_paths(std::slice::from_ref(&model));
    window.enter_paths(&[window.write("new.txt", "give up\n")]);
    window.assert_saves_as(&format!("predict {} @new.txt -o", model.display()), "tsv");
}
