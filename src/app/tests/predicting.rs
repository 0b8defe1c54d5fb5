//! Labelling plain text, and filling in a file.

use super::*;
use crate::app::file_purpose::FilePurpose;
use crate::operations::predict::read_model;

#[test]
fn plain_text_keeps_its_spaces_and_a_filled_file_its_labels() {
    let mut window = Window::new();
    let (train, model) = (
        window.write("train.tsv", &"Hello\tINTJ\nworld\tNOUN\n\n".repeat(4)),
        window.path("m.model"),
    );
    let (train, saved) = (train.display(), model.display());
    crate::cli::run_line(&format!(
        "train tagger --train {train} --test {train} --loss baseline --seeds 1 --epochs 2 --save {saved}"
    ));
    let model = read_model(&model).unwrap();
    let label = |window: &mut Window, name, text| {
        window.app_mut().workspace.choose_files(FilePurpose::TextFor(model.clone()));
        window.settle();
        window.enter_paths(&[window.write(name, text)]);
    };

    label(&mut window, "raw.txt", "Hello, world.\n\nHello (again) to the world\n");
    let text = window.save_text_as("raw.conllu");
    assert!(
        text.contains("# text = Hello, world.\n") && text.contains("# text = Hello (again) to"),
        "{text}"
    );
    let joined = text.lines().filter(|line| line.ends_with("SpaceAfter=No"));
    assert_eq!(
        joined.map(|line| line.split('\t').nth(1).unwrap()).join(" "),
        "Hello world ( again"
    );

    label(
        &mut window,
        "half.conllu",
        "1\tHello\t_\tX\t_\t_\t_\t_\t_\t_\n2\tworld\t_\t_\t_\t_\t_\t_\t_\t_\n\n",
    );
    window.click("Keep the file's labels, and fill in the rest");
    let text = window.save_text_as("filled.conllu");
    assert!(text.contains("Hello\t_\tX") && text.contains("world\t_\tNOUN"), "{text}");
}
