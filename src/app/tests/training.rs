use super::*;

pub fn training(sample: &str, seeds: usize) -> Window {
    let mut window = Window::on_sample(sample);
    window.press(Key::F6);
    use_sample_plan(&mut window, seeds);
    window
}

fn use_sample_plan(window: &mut Window, seeds: usize) {
    let plan = &mut window.app_mut().workspace.train.plan;
    *plan = crate::app::views::train::sample_plan(plan.task);
    (plan.seeds, plan.epochs) = (seeds, 2);
}

#[test]
fn a_corpus_with_open_cases_is_learnt_from_its_votes() {
    for sample in ["Open the tweet sample", "Open the treebank sample"] {
        let mut window = Window::on_sample(sample);
        window.press(Key::F6);
        let plan = &mut window.app_mut().workspace.train.plan;
        (plan.seeds, plan.epochs, plan.folds) = (2, 1, 2);
        window.click("Start training");
        assert!(window.shows("Curves: Change in expected agreement: held-out folds"));
        assert!(window.shows("votes − baseline") && window.shows("points of expected agreement"));
        window.click("Confusions");
        assert!(window.shows("Confusions of the annotators"));
    }
}

#[test]
fn teach_opens_on_a_discounted_error_and_a_right_answer_costs_nothing() {
    let mut window = Window::new();
    window.press(Key::F7);
    assert!(window.shows("cost γ = 0."));
    window.click("Start again");
    assert!(window.shows("Watch the real learner learn"));
    window.click("Edit the cost γ");
    assert!(window.shows("NOUN / NOUN: 0.00"));
}

#[test]
fn the_slider_of_a_lesson_picks_among_trained_costs() {
    let mut window = Window::new();
    window.press(Key::F7);
    window.click_on("Lessons");
    window.click("Make one error expensive");
    assert!(window.shows("at cost 1 ") && window.shows("VERB taken for NOUN"));
    window.harness.get_by_role_and_label(egui::Role::Slider, "Its cost γ").set_value_accesskit(3.0);
    window.settle();
    assert!(window.shows("at cost 2 "));
}

#[test]
fn training_ends_in_a_verdict_a_kept_run_and_a_model_that_labels_text() {
    let mut window = training("Open the tweet sample", 3);
    window.click("Start training");
    assert!(window.shows("Curves: Change in accuracy: test.tsv"));
    window.click("cost-weighted error");
    assert!(window.shows("Curves: Change in cost-weighted error: test.tsv"));
    window.click("Curves");
    assert!(
        window.shows("Curves: test.tsv")
            && window.shows("Curves: training data")
            && window.shows("95% interval")
    );
    for (tab, expected) in [
        ("Tables", "baseline"),
        ("Confusions", "Confusions of the annotators"),
        ("Differences", "With the first seed they differ"),
        ("Weights", "Sizes of the weights"),
    ] {
        window.click(tab);
        assert!(window.shows(expected), "{tab}");
    }
    window.click_on("Models");
    window.click("Save cm…");
    window.save_as("cm.model");
    window.click("Apply a model…");
    window.enter_paths(&[window.path("cm.model")]);
    window.enter_paths(&[window.write("new.txt", "the bus is late again\n")]);
    assert!(window.save_text_as("new.tsv").contains("the\tDET\nbus\tNOUN\n"));

    let mut window = window.restart();
    window.click("Open the tweet sample");
    use_sample_plan(&mut window, 3);
    window.click("Start training");
    window.click("Runs");
    window.click("Overlay Run 1");
    window.click("Curves");
    assert!(window.shows("Run 1: baseline"));
}

#[test]
fn the_parser_trains_with_las_and_uas_curves() {
    let mut window = training("Open the treebank sample", 2);
    window.click("Start training");
    window.click("Curves");
    assert!(window.shows("Curves: test.conllu, LAS") && window.shows("Curves: test.conllu, UAS"));
}

#[test]
fn curves_grow_while_one_adjudicates_and_cancel_stops_the_work() {
    let mut window = training("Open the tweet sample", 1000);
    window.app_mut().workspace.train.plan.epochs = 1000;
    window.harness.get_by_label("Start training").click();
    while !window.shows("Curves: test.tsv") {
        window.harness.step();
        assert!(window.app().services.status.is_empty());
    }
    for key in [Key::F3, Key::Num1, Key::F6] {
        window.harness.key_press(key);
        window.harness.run_steps(3);
    }
    assert_eq!(window.decisions().len(), 1);
    window.harness.key_press_modifiers(Modifiers::MAC_CMD | Modifiers::COMMAND, Key::Q);
    window.harness.run_steps(5);
    assert!(window.shows("A training is running") && !window.is_closing());
    window.harness.get_by_label("Stay").click();
    window.harness.run_steps(3);
    window.click("Cancel training");
    assert!(window.shows("Training was cancelled") && window.shows("Start training"));
}

#[test]
fn opening_another_project_asks_before_it_stops_a_training() {
    let mut window = training("Open the tweet sample", 1000);
    window.app_mut().workspace.train.plan.epochs = 1000;
    let first_project = window.project_path();
    window.harness.get_by_label("Start training").click();
    for (answer, goes_on) in [("Stay", true), ("Open it anyway", false)] {
        window.harness.run_steps(3);
        let sample = crate::app::command::Command::OpenSample(crate::sample::Sample::Trees);
        window.app_mut().run(sample);
        while !window.shows("A training is running") {
            window.harness.step();
        }
        window.harness.run_steps(3);
        window.harness.get_by_label(answer).click();
        window.harness.run_steps(3);
        assert_eq!(window.app().workspace.train.is_running(), goes_on);
        assert_eq!(window.project_path() == first_project, goes_on);
    }
}

#[test]
fn saving_never_replaces_a_plans_hierarchy_or_clusters() {
    let mut window = training("Open the tweet sample", 2);
    let [hierarchy, clusters] =
        ["hierarchy.toml", "clusters.toml"].map(|name| window.write(name, "mine"));
    let plan = &mut window.app_mut().workspace.train.plan;
    plan.hierarchy = Some(hierarchy.display().to_string());
    plan.downstream.push(crate::experiment::Downstream {
        task: crate::experiment::SpanTask::Chunking,
        train: String::new(),
        test: String::new(),
        clusters: Some(clusters.display().to_string()),
        given_tags: false,
    });
    for path in [hierarchy, clusters] {
        window.click("Plan");
        window.click("Save the plan…");
        window.enter_paths(std::slice::from_ref(&path));
        window.click("Replace");
        assert!(window.shows("one of the input files"));
        assert_eq!(std::fs::read_to_string(path).unwrap(), "mine");
        window.click("Dismiss");
    }
}

#[test]
fn a_saved_plan_loads_as_it_was() {
    let mut window = training("Open the tweet sample", 7);
    let plan = window.app().workspace.train.plan.clone();
    window.click_on("Plan");
    window.click("Save the plan…");
    window.save_as("plan.toml");
    window.click("Parser");
    window.click_on("Plan");
    window.click("Load a plan…");
    window.enter_paths(&[window.path("plan.toml")]);
    assert_eq!(window.app().workspace.train.plan, plan);
}

#[test]
fn teach_steps_both_learners_and_retrains_when_gamma_changes() {
    let mut window = Window::new();
    window.press(Key::F7);
    window.click("Next discounted error");
    assert!(window.shows("γ = 1.00") && window.shows("γ = 0."));
    window.click("Edit the cost γ");
    assert!(!window.shows("+0.00 to +0.00"));
    window.harness.get_by_role_and_label(egui::Role::Slider, "Strength").set_value_accesskit(0.0);
    window.settle();
    assert!(window.shows("+0.00 to +0.00"));
    window.click("Step through");
    window.click("Data");
    window.click("Treebank sample");
    window.click("Next error");
    assert!(window.shows("Stack, top last") && window.shows("gold arcs lost"));
}

#[test]
fn a_lesson_sets_the_view_up_page_by_page() {
    let mut window = Window::new();
    window.press(Key::F7);
    window.click_on("Lessons");
    window.click("Why one seed fools you");
    assert!(window.shows("(1 of 3)") && !window.shows("95% interval"));
    window.click("Next page");
    assert!(window.shows("95% interval"));
}

#[test]
fn a_job_that_panics_fails_alone() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    let app = window.app_mut();
    app.workspace.writing.add(app.services.jobs.start("Writing", |_| panic!("broken")));
    window.press(Key::F3);
    window.type_keys("1");
    assert!(window.shows("internal error: broken") && window.decisions().len() == 1);
}

#[test]
fn the_task_follows_the_project_and_both_of_its_layers_give_a_model() {
    let mut window = Window::on_sample("Open the entity sample");
    window.press(Key::F6);
    let text =
        window.write("tweets.jsonl", include_str!("../../../sample_data/entities/pass-a.jsonl"));
    for (tab, metric, file, expected) in [
        (None, "span F1", "new.tsv", "\tB-"),
        (Some("Classifier"), "accuracy", "new.csv", ",negative"),
    ] {
        if let Some(tab) = tab {
            window.click(tab);
        } else {
            window.click("votes");
        }
        let plan = &mut window.app_mut().workspace.train.plan;
        (plan.seeds, plan.epochs, plan.folds) = (2, 6, 2);
        window.click("Start training");
        assert!(window.shows(&format!("points of {metric}")) && window.shows("votes − baseline"));
        window.click("Confusions");
        assert!(window.shows("Confusions of the annotators"));
        window.click("Differences");
        assert!(window.shows("gold: "));
        window.click_on("Models");
        window.click("Label new text with votes…");
        window.enter_paths(std::slice::from_ref(&text));
        let labelled = window.save_text_as(file);
        assert!(labelled.contains(expected), "{labelled}");
    }
}

#[test]
fn open_spans_are_learnt_from_their_majority() {
    let mut window = Window::on_sample("Open the entity sample");
    window.press(Key::F6);
    let plan = &mut window.app_mut().workspace.train.plan;
    assert!(plan.majority && plan.first_weighted().is_none());
    (plan.seeds, plan.epochs, plan.folds) = (2, 2, 2);
    window.click("Start training");
    window.click_on("Models");
    assert!(window.shows("Label new text with baseline…"));
}

#[test]
fn adding_a_file_keeps_those_that_were_there() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    window.press(Key::F6);
    for name in ["one.tsv", "two.tsv"] {
        window.click("Add: Training data");
        window.click("Files…");
        window.enter_paths(&[window.write(name, "up\tPRT\n")]);
    }
    assert!(
        ["This project", "one.tsv", "two.tsv"]
            .iter()
            .all(|it| window.shows(&format!("Remove {it}")))
    );
}
