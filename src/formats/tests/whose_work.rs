//! What counts as someone's work, and what is said of the rest.

use super::*;

/// A sentence for each letter: `.` is as the tagger left it, and `c` has one of two tags corrected.
fn document(name: &str, sentences: &str) -> String {
    let sentence = |(nth, state): (usize, char)| {
        let tag = if state == 'c' { "VERB" } else { "NOUN" };
        conllu(&[(&format!("{name}{nth}"), &format!("{name}{nth}/{tag} now/ADV"))])
    };
    sentences.chars().enumerate().map(sentence).collect()
}

fn compared(import: &Import) -> usize {
    import.corpus.sentences.iter().filter(|it| it.annotations.len() > 1).count()
}

#[test]
fn untouched_work_is_measured_and_left_out_wherever_the_pre_annotation_comes_from() {
    let work = [
        ("ann", "a", "cccc.cccc."),
        ("ann", "b", "..."),
        ("bo", "a", "cccccc...."),
        ("bo", "b", "c.c"),
        ("BASE", "a", ".........."),
        ("BASE", "b", "..."),
    ];
    let files = |pattern: &str, base: &str| -> Vec<Source> {
        let file = |(who, name, states): (&str, &str, &str)| {
            let who = who.replace("BASE", base);
            let mut text = document(name, states);
            if !pattern.contains("WHO") {
                text = text.replace("# sent_id", &format!("# user_id = {who}\n# sent_id"));
            }
            Source::new(pattern.replace("WHO", &who).replace("DOC", name), text)
        };
        work.map(file).into()
    };
    let by_user_id = files("DOC.conllu", "base_tree");
    let sample = |name: &str| {
        let own = by_user_id.iter().filter(|it| it.name == name);
        Source::new(name, own.flat_map(|it| it.bytes.to_vec()).collect::<Vec<_>>())
    };
    let cases = [
        (files("annotation/DOC/WHO.conllu", "INITIAL_CAS"), vec![]),
        (files("WHO/DOC.conllu", "base_tree"), vec![]),
        (files("WHO/DOC.conllu", "tagger"), vec!["tagger/".to_owned()]),
        (vec![sample("a.conllu"), sample("b.conllu")], vec![]),
    ];
    for (files, pre_annotation) in cases {
        let options = ImportOptions { pre_annotation, ..Default::default() };
        let kept = import_with(&files, options.clone()).unwrap();
        let counts: Vec<_> =
            kept.untouched.iter().map(|it| (it.untouched_tokens, it.tokens)).collect();
        assert_eq!(kept.corpus.annotators, ["ann", "bo"]);
        assert_eq!((counts, compared(&kept)), (vec![(18, 26), (18, 26)], 13));
        assert_says(&warnings(&kept), "left untouched: ann 69.2% of 26, bo 69.2% of 26");
        assert_says(&warnings(&kept), "still count as work: b of ann\n");
        assert_says(&warnings(&kept), "still count as work: the last 4 sentences in a of bo\n");
        let left_out =
            import_with(&files, ImportOptions { leave_out_untouched: true, ..options }).unwrap();
        assert_eq!(compared(&left_out), 6);
    }
}

#[test]
fn a_good_tagger_makes_short_runs_unremarkable_and_adding_labels_is_work() {
    let options =
        ImportOptions { pre_annotation: vec!["auto.conllu".into()], ..Default::default() };
    let plain = document("a", "............");
    let with_lemmas = plain.replace("now\t_", "now\tnow");
    let careful = document("a", "....c...c...");
    let files = [("ann.conllu", &*careful), ("bo.conllu", &with_lemmas), ("auto.conllu", &plain)];
    let import = import_with(&sources(&files), options).unwrap();
    assert!(import.untouched.iter().all(|it| it.stretches.is_empty()));
    assert_eq!(import.untouched[1].untouched_tokens, 24);
}

#[test]
fn an_initial_version_without_labels_is_no_pre_annotation() {
    let labelled = document("a", "cc");
    let bare = labelled.replace("VERB", "_").replace("ADV", "_");
    let bare_tsv = "#FORMAT=WebAnno TSV 3.3\n\n\n#Text=a0\n1-1\t0-2\ta0\t\n";
    for (name, initial) in [("INITIAL_CAS.conllu", &*bare), ("INITIAL_CAS.tsv", bare_tsv)] {
        let import = open(&[
            (&format!("annotation/a/{name}"), initial),
            ("annotation/a/ann.conllu", &labelled),
            ("annotation/a/bo.conllu", &labelled),
        ]);
        assert_eq!(warnings(&import), "");
    }
}

#[test]
fn all_that_an_inception_export_holds_and_is_not_read_gets_a_word() {
    let (one, two) = (document("a", "cc"), document("b", "cc"));
    let manifest =
        r#"{"annotation_documents": [{"name": "b.pdf", "user": "cy", "state": "IGNORE"}]}"#;
    let import = open(&[
        ("p/exportedproject1.json", manifest),
        ("p/annotation/a.txt/ann.conllu", &one),
        ("p/annotation/a.txt/bo.conllu", &one),
        ("p/annotation/again.txt/ann.conllu", &one),
        ("p/annotation/b.pdf/cy.conllu", &two),
        ("p/annotation_ser/a.txt/ann.ser", ""),
        ("p/annotation_ser/a.txt/di.ser", ""),
        ("p/curation/a.txt/CURATION_USER.conllu", &one),
        ("p/late/ed.conllu", &one),
        ("p/source/a.txt", &document("a", ".c")),
    ]);
    assert_eq!(import.corpus.annotators, ["ann", "bo"]);
    let told = ["IGNORE: b.pdf of cy", ".ser files: a.txt of di", "curation of 1 document"];
    for words in told.into_iter().chain(["folder: p/late/ed.conllu", "bo 75.0% of 4"]) {
        assert_says(&warnings(&import), words);
    }
}

#[test]
fn skipped_files_with_labels_are_named_in_a_folder_as_in_a_zip() {
    let labels = document("a", "cc");
    let entries = [
        (".old/cy.conllu", &*labels),
        ("README.md", "Tag every word, please.\n\nAsk if unsure, or guess.\n"),
        ("ann/license.conllu", &labels),
        ("bo/license.conllu", &labels),
        ("di.bak", &labels),
        ("ed.csv~", "a,X\n"),
        ("tags.map", "NN\tNOUN\nVB\tVERB\n"),
    ];
    let folder = tempfile::tempdir().unwrap();
    put_files(folder.path(), &entries);
    let mut skipped = Vec::new();
    let loaded = load_noting_skipped(&[folder.path().to_owned()], &mut skipped).unwrap();
    let from_folder = |files: &[Source]| {
        import_noting_skipped(files.to_vec(), &skipped, &Default::default(), &Control::default())
    };
    let zip = Source::new("p.zip", zip_of(&entries.map(|(name, text)| (name, text.as_bytes()))));
    for import in [from_folder(&loaded).unwrap(), try_import(&[zip]).unwrap()] {
        assert_eq!(import.corpus.annotators, ["ann", "bo"]);
        assert_says(&warnings(&import), ".old/cy.conllu: it may hold labels");
        assert_says(&warnings(&import), "(likewise 2 more files)");
    }
    assert_says(&from_folder(&loaded[..1]).unwrap_err().to_string(), "it may hold labels");
}

#[test]
fn a_text_comment_that_runs_on_is_mended_and_a_bad_row_is_still_an_error() {
    let rows = "1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n";
    let broken = format!("# sent_id = s\n# text = a\n\n1 more line\n#tag\nlast\n{rows}");
    let import = open(&[("ann.txt", &broken), ("bo.txt", &broken)]);
    assert_says(&warnings(&import), "ann.txt, line 4: the text of a comment runs on");
    let written = written(&import.corpus, Format::Conllu);
    assert_says(&written, "# sent_id = s\n# text = a 1 more line\n#tag last\n1\ta");

    let spaced = format!("# text = a\n{rows}\n# text = a\n{}", rows.replace('\t', " "));
    assert_says(&refusal(&[("ann.conllu", &spaced)]), "line 5: 10 columns are expected");
}

#[test]
fn different_texts_beside_an_annotators_folder_are_not_taken_for_annotators_in_silence() {
    let (one, two) = ("the\tDET\ndog\tNOUN\n", "it\tPRON\nruns\tVERB\n");
    let files = [
        ("all/one.tsv", one),
        ("all/two.tsv", two),
        ("all/ben/one.tsv", one),
        ("all/ben/two.tsv", two),
    ];
    assert_says(&warnings(&open(&files)), "in no annotator's folder (one, two)");
}
