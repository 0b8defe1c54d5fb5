use super::*;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &std::path::Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

fn drop_file(window: &mut Window, name: &str, text: &str) {
    let path = window.write(name, text);
    window.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
    window.settle();
}

#[test]
fn a_malformed_file_is_explained_and_what_was_open_stays_open() {
    let mut window = Window::on(&[("tweets.tsv", TWEETS)]);
    let good = "1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n";
    let paths = [
        window.write("a.conllu", good),
        window.write("b.conllu", &format!("{good}2\tb\t_\tX\t_\t_\t9\tdep\t_\t_\n")),
    ];
    window.open(&paths);
    assert!(window.shows("b.conllu, line 2"));
    window.click("Cancel");
    assert_eq!(window.state().cases.all.len(), 4);
}

#[test]
fn files_dropped_one_by_one_make_one_project() {
    let mut window = Window::new();
    drop_file(&mut window, "ann.tsv", "up\tPRT\n");
    drop_file(&mut window, "bob.tsv", "up\tADP\n");
    window.click("Open");
    assert_eq!(window.state().corpus.annotators, ["ann", "bob"]);
}

#[test]
fn the_preview_lets_a_column_and_a_name_be_corrected() {
    let mut window = Window::on(&[(
        "sheet.csv",
        "Round 2;;;\nWord;Ann;Bob;Cy\nup;PRT;ADP;ADV\nnow;ADV;ADV;ADV\n",
    )]);
    assert!(window.shows("Guessed: "));
    window.click("What column 4 holds");
    window.click("Not read");
    window.click("Name of annotator 1");
    window.write_text("ie");
    window.click("Open");
    assert_eq!(window.state().corpus.annotators, ["Annie", "Bob"]);
}

#[test]
fn the_preview_sums_up_a_table_and_lets_a_role_be_changed() {
    let rows = "it rained all day,bad,bad,bad\nwhat a fine morning,good,bad,good\n";
    let mut window = Window::on(&[("votes.csv", &format!("text,anna,ben,gpt\n{rows}"))]);
    assert!(window.shows("2 annotators, 2 texts, 1 question"));
    window.harness.get_by_label("Role of gpt").scroll_to_me();
    window.settle();
    window.click("Role of gpt");
    window.click("gold");
    window.click("Open");
    assert!(window.state().corpus.has_gold());
}

fn case_folder(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

#[test]
fn the_preview_asks_who_the_annotators_are_when_two_readings_are_close() {
    let mut window = Window::new();
    for round in ["first", "second"] {
        std::fs::create_dir_all(window.path("work").join(round)).unwrap();
        for name in ["ann", "bob"] {
            window.write(&format!("work/{round}/{name}.tsv"), "give\tVERB\nup\tPRT\n");
        }
    }
    window.open(&[window.path("work")]);
    assert!(window.shows("Choose who the annotators are"));
    window.click_on("A file is named after its annotator");
    window.click("Open");
    assert_eq!(window.state().corpus.annotators, ["ann", "bob"]);
}

#[test]
fn untouched_work_is_pointed_out_and_can_be_left_out() {
    let mut window = Window::new();
    window.open(&[case_folder("untouched-preannotation")]);
    let annotations = |window: &Window| -> usize {
        window.state().corpus.sentences.iter().map(|sentence| sentence.annotations.len()).sum()
    };
    let before = annotations(&window);
    assert!(window.shows("To leave the untouched work out"));
    window.click_on("import note");
    window.click("Leave out untouched work…");
    window.click("Update");
    assert!(annotations(&window) < before);
}

#[test]
fn spans_that_tile_the_words_can_be_taken_as_tags_after_opening() {
    let file =
        |tag: &str| format!(r#"{{"text": "give up", "label": [[0, 4, "VERB"], [5, 7, "{tag}"]]}}"#);
    let mut window = Window::on(&[("ann.jsonl", &file("PRT")), ("bob.jsonl", &file("ADP"))]);
    assert!(window.state().corpus.tag_layer().is_none());
    window.click_on("import note");
    window.click("Take the spans as tags…");
    window.click("Update");
    assert!(window.state().corpus.tag_layer().is_some());
}

#[test]
fn a_pre_annotation_can_be_named_in_the_preview() {
    let mut window = Window::new();
    let files = [("ann.tsv", "PRT"), ("bob.tsv", "ADP"), ("tagger.tsv", "ADP")]
        .map(|(name, tag)| window.write(name, &format!("give\tVERB\nup\t{tag}\n")));
    window.press_with(Modifiers::COMMAND, Key::O);
    window.click_on("Preview first");
    window.click("Path");
    window.enter_paths(&files);
    window.click("Choose the labels they corrected…");
    window.enter_paths(&files[2..]);
    assert!(window.shows("Leave out untouched work"));
    window.click("Open");
    assert_eq!(window.state().corpus.annotators, ["ann", "bob"]);
}

#[test]
fn an_export_can_have_a_file_for_each_document() {
    let file = |tag: &str| -> String {
        let document =
            |name| format!("# newdoc id = {name}\n1\t{name}\t_\t{tag}\t_\t_\t0\troot\t_\t_\n\n");
        document("first") + &document("second")
    };
    let mut window =
        Window::adjudicating(&[("ann.conllu", &file("ADJ")), ("bob.conllu", &file("NOUN"))]);
    window.type_keys("12");
    window.press_with(Modifiers::COMMAND, Key::E);
    window.click("One file for each document");
    window.enter_paths(&[window.path("out.conllu")]);
    let written = std::fs::read_to_string(window.path("out/second.conllu")).unwrap();
    assert!(written.contains("second\t_\tNOUN") && !written.contains("first"), "{written}");
}

#[test]
fn export_warns_of_undecided_tokens_and_never_replaces_an_input() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.type_keys("2");
    window.press_with(Modifiers::COMMAND, Key::E);
    let written = window.save_text_as("out.tsv");
    assert!(
        written.contains("up\tADP\n\nred\t_\n") && window.shows("3 undecided tokens"),
        "{written}"
    );
    window.press_with(Modifiers::COMMAND, Key::E);
    window.save_as("tweets.tsv");
    window.click("Replace");
    assert!(window.app().services.notice.as_ref().unwrap().is_error);
    assert_eq!(std::fs::read_to_string(window.path("tweets.tsv")).unwrap(), TWEETS);
}

#[test]
fn after_save_as_decisions_go_to_the_new_file() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.type_keys("1");
    window.press_with(Modifiers::COMMAND, Key::S);
    window.save_as("mine.adjudica");
    window.type_keys("1");
    let saved =
        crate::project::Project::open(&window.path("mine.adjudica"), &Default::default()).unwrap();
    assert_eq!(saved.state().open_count(), 2);
}

fn update_from_menu(window: &mut Window, paths: &[PathBuf]) {
    window.click_on("File");
    window.click_on("Add or correct");
    window.enter_paths(paths);
    window.click("Update");
}

#[test]
fn a_corrected_file_marks_changed_cases_for_another_look() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.type_keys("11");
    let corrected = window.write("tweets.tsv", &TWEETS.replace("ADJ\tNOUN", "ADJ\tVERB"));
    update_from_menu(&mut window, &[corrected]);
    assert!(window.shows("2 decisions kept, 1 marked for another look"));
    window.press(Key::ArrowUp);
    window.press(Key::Enter);
    assert!(window.shows("2 of 4 decided"));
}

#[test]
fn corrected_files_that_are_opened_again_lead_to_their_decisions() {
    let mut window = Window::adjudicating(&[("tweets.tsv", TWEETS)]);
    window.type_keys("1");
    let corrected = [window.write("tweets.tsv", &TWEETS.replace("ADJ\tNOUN", "ADJ\tVERB"))];
    update_from_menu(&mut window, &corrected);
    let mut window = window.restart();
    window.open(&corrected);
    assert_eq!(window.decisions(), ["PRT"]);
}
