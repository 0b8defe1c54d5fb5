//! Who the annotators are.

use super::*;

/// Three sentences that only the text of this number has.
fn text(number: usize) -> String {
    (0..3).map(|nth| format!("t{number}/X s{nth}/X\n")).collect()
}

/// From `path=text path=text`, where a text is a number and `+` is a space.
fn layout(files: &str) -> Vec<Source> {
    let file = |(path, number): (&str, &str)| {
        Source::new(path.replace('+', " "), text(number.parse().unwrap()))
    };
    files.split_whitespace().map(|it| file(it.split_once('=').unwrap())).collect()
}

fn sorted_names(import: &Import) -> String {
    import.corpus.annotators.iter().sorted().join(" ")
}

#[test]
fn five_people_stay_five_in_240_files_however_those_are_named() {
    let people = ["anna", "anna_b", "mary-anna", "per-erik", "per-olof"];
    let patterns = [
        "it/DOC-it-WHO.txt",
        "it/WHO-it-DOC.txt",
        "it/WHO/DOC-it-WHO.txt",
        "it/DOC/WHO.txt",
        "it/DOC_WHO_final.txt",
        "it/DOC.txt_WHO",
        "annotation/WHO/news/DOC.txt",
    ];
    for pattern in patterns {
        let mut files = String::new();
        for document in 0..80 {
            let name = format!("{document:04}{}", ["", "-b", "_long-title"][document % 3]);
            for nth in 0..3 {
                let who = people[(document + nth * (1 + document % 2)) % 5];
                // Every twentieth document has the text of the one before it.
                let text = document - usize::from(document % 20 == 19);
                files += &format!("{}={text} ", pattern.replace("DOC", &name).replace("WHO", who));
            }
        }
        let import = try_import(&layout(&files)).unwrap();
        assert_eq!(sorted_names(&import), people.join(" "), "{pattern}");
        assert!(warnings(&import).len() < 700, "{}", warnings(&import));
    }
}

#[test]
fn each_layout_gives_its_annotators_in_either_order() {
    let layouts = [
        ("f/a/r1.txt=1 f/a/r2.txt=1 f/a/x.txt=2 f/b/r1.txt=1 f/b/r2.txt=1 f/b/x.txt=2", "a b"),
        ("a-r1.txt=1 a-r2.txt=1 a-x.txt=2 b-r1.txt=1 b-r2.txt=1 b-x.txt=2", "a b"),
        ("a/1.txt=1 a/copy.txt=1 a/2.txt=2 b/1.txt=1 b/2.txt=2", "a b"),
        ("t1/ann.txt=1 t1/bo.txt=1 t2/cy.txt=1 t2/di.txt=1", "ann bo cy di"),
        ("t1/ann/1.txt=1 t1/bo/1.txt=1 t1/bo/2.txt=2 t2/cy/1.txt=1 t2/cy/2.txt=2", "ann bo cy"),
        ("ann-smith.txt=1 bo-smith.txt=1 cy-jones.txt=1", "ann-smith bo-smith cy-jones"),
        ("1/jo.txt=1 1/per-olof.txt=1 2/jo.txt=2 2/per-erik.txt=2", "jo per-erik per-olof"),
        ("1/li-wei.txt=1 1/p-olof.txt=1 2/li-wei.txt=2 2/p-erik.txt=2", "li-wei p-erik p-olof"),
        ("doc.txt_li.wei=1 doc.txt_bo=1", "bo li.wei"),
        ("doc.ann=1 doc.bo=1", "ann bo"),
        ("doc.txt.ann=1 doc.txt.bo=1", "ann bo"),
        ("doc-ann.txt=1 doc-bo.txt=1", "ann bo"),
        ("pass-a.txt=1 pass-b.txt=1", "pass-a pass-b"),
        ("1-ann-v1.txt=1 1-bo-v3.txt=1 2-ann-v2.txt=2 2-bo-v4.txt=2", "ann bo"),
        ("1-ann.txt=1 1-bo.txt=1 2-ann.txt=2 2-bo.txt=2 2-mary-ann.txt=2", "ann bo mary-ann"),
        ("f/ann/news/1.txt=1 f/ann/web/1.txt=2 cy/news/1.txt=1 cy/web/1.txt=2", "ann cy"),
        ("f/ann/1.txt=1 f/ann/web/2.txt=2 f/bo/1.txt=1 f/bo/web/2.txt=2", "ann bo"),
    ];
    for (files, names) in layouts {
        let mut files = layout(files);
        for _ in 0..2 {
            let import = try_import(&files).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(sorted_names(&import), names, "{}", files[0].name);
            files.reverse();
        }
    }
}

#[test]
fn one_file_may_hold_what_others_have_in_many() {
    let mut files = layout("ann/1.txt=1 ann/2.txt=2 bo/1.txt=1 bo/2.txt=2");
    files.push(Source::new("cy.txt", text(1) + &text(2)));
    let import = try_import(&files).unwrap();
    assert_eq!((sorted_names(&import), import.corpus.sentences.len()), ("ann bo cy".into(), 6));
}

#[test]
fn a_guess_is_told_and_a_plain_layout_is_not() {
    let guessed = try_import(&layout("1-ann.txt=1 1-bo.txt=1 2-ann.txt=2 2-bo.txt=2")).unwrap();
    assert_says(
        &warnings(&guessed),
        "ends with its annotator's, which gives 2 annotators (ann, bo)",
    );
    assert_eq!(guessed.warnings[0].remedies, [Setting::AnnotatorsFrom]);
    let scores: Vec<_> = guessed.readings.all.iter().map(|it| (it.name, it.score)).collect();
    assert_eq!(scores, [(AnnotatorsFrom::NameEnd, 2.0), (AnnotatorsFrom::FileNames, 4.0)]);
    for plain in ["ann/1.txt=1 ann/2.txt=2 bo/1.txt=1 bo/2.txt=2", "ann.txt=1 bo.txt=1"] {
        assert_eq!(warnings(&try_import(&layout(plain)).unwrap()), "");
    }
}

#[test]
fn rounds_and_people_look_alike_so_the_user_is_asked() {
    let mut files = String::new();
    for round in ["r1", "r2"] {
        for who in ["ann", "bo", "cy"] {
            files += &format!("{round}/{who}/1.txt=1 {round}/{who}/2.txt=2 ");
        }
    }
    let files = layout(&files);
    let Err(ImportError::UnclearAnnotators { question, readings }) = try_import(&files) else {
        panic!("it was not asked");
    };
    assert_eq!(question.remedies, [Setting::AnnotatorsFrom]);
    assert_says(&question.message, "“folders”, where a file's folder is named after its annotator");
    let expected = ["ann bo cy", "r1 r2", "r1/ann r1/bo r1/cy r2/ann r2/bo r2/cy"];
    for (name, names) in ["folders", "folders-2", "folder-paths"].into_iter().zip(expected) {
        let chosen = name.parse().ok();
        assert!(readings.iter().any(|reading| Some(reading.name) == chosen), "{name}");
        let options = ImportOptions { annotators_from: chosen, ..Default::default() };
        let import = import_with(&files, options).unwrap();
        assert_eq!((sorted_names(&import).as_str(), import.readings.taken), (names, chosen));
    }
}

#[test]
fn a_reading_is_stored_by_name_and_unset_options_add_nothing() {
    let unset = serde_json::to_string(&ImportOptions::default()).unwrap();
    assert!(unset.ends_with(r#""missing":null}"#), "{unset}");
    let options =
        ImportOptions { annotators_from: Some(AnnotatorsFrom::NamePart(2)), ..Default::default() };
    let json = serde_json::to_string(&options).unwrap();
    assert_says(&json, r#""annotators_from":"name-part-2""#);
    assert_eq!(serde_json::from_str::<ImportOptions>(&json).unwrap(), options);
    assert!("folders-0".parse::<AnnotatorsFrom>().is_err());
}

#[test]
fn named_columns_stay_their_people_when_a_text_comes_again() {
    let table = "token,ann,bo\na,X,X\nb,X,ADJ\n";
    let import = open(&[("1.csv", table), ("2.csv", table)]);
    assert_eq!((sorted_names(&import), import.corpus.token_count()), ("ann bo".into(), 4));
    assert_says(&warnings(&import), "2.csv: ann has this text in 1.csv too");
    let template = "token\tmine\na\tX\nb\tADJ\n";
    assert_eq!(sorted_names(&open(&[("ann.tsv", template), ("bo.tsv", template)])), "ann bo");
}

#[test]
fn a_name_is_found_wherever_it_recurs_in_the_paths() {
    let patterns = [
        ("textDOCAnn.txt", "textDOCBo.txt", "Ann Bo"),
        ("0DOCa.txt", "0DOCb.txt", "a b"),
        ("dDOC.txt", "dDOC_bo.txt", "bo unnamed"),
        ("2024-05-1DOC_ann-li_dDOC.txt", "2024-05-2DOC_bo_dDOC.txt", "ann-li bo"),
        ("dDOC_ann_k_1DOC.05.2024.txt", "dDOC_bo_2DOC.05.2024.txt", "ann_k bo"),
        ("ann_dDOC.txt", "dDOC_bo.txt", "ann bo"),
        ("ann_lotDOC/dDOC.txt", "bo_lotDOC/dDOC.txt", "ann bo"),
        ("lotDOC-ann/export.txt", "lotDOC-bo/export.txt", "ann bo"),
        ("ann+2024-05-0DOC/dDOC.txt", "bo+2024-05-0DOC/dDOC.txt", "ann bo"),
        ("ann_dDOC.zip/x.txt", "bo_dDOC.zip/x.txt", "ann bo"),
    ];
    for (first, second, names) in patterns {
        let pair = format!("{first}=DOC {second}=DOC ");
        let import =
            try_import(&layout(&["1", "2", "3"].map(|it| pair.replace("DOC", it)).concat()))
                .unwrap();
        assert_eq!(sorted_names(&import), names, "{first}");
        assert_says(&warnings(&import), "it was assumed that");
    }
    let mut files = layout("bo_d1.txt=1 bo_d2.txt=2 bo_d3.txt=3");
    files.push(Source::new("ann.txt", text(1) + &text(2) + &text(3)));
    assert_eq!(sorted_names(&try_import(&files).unwrap()), "ann bo");
}

#[test]
fn files_that_name_nobody_get_a_warning_and_can_be_named_by_hand() {
    let files = layout("p.txt=1 q.txt=1 r.txt=2 s.txt=2");
    assert_says(&warnings(&try_import(&files).unwrap()), "in 2 groups that share no text");
    let annotator_names = ["ann", "bo", "ann", "bo"].map(String::from).to_vec();
    let options = ImportOptions { annotator_names, ..Default::default() };
    let named = import_with(&files, options).unwrap();
    assert_eq!((sorted_names(&named), warnings(&named)), ("ann bo".into(), String::new()));
}

#[test]
fn a_chosen_reading_that_leaves_nothing_to_compare_is_named_as_the_cause() {
    let files = layout("ann/1.txt=1 ann/2.txt=2 bo/1.txt=1 bo/2.txt=2");
    let options =
        ImportOptions { annotators_from: Some(AnnotatorsFrom::FileNames), ..Default::default() };
    let message = import_with(&files, options).unwrap_err().to_string();
    assert_says(&message, "the cause is the reading “file-names”");
    assert_says(&message, "“folders” would give 2 annotators (ann, bo)");
}

#[test]
fn a_copy_or_a_version_is_no_further_person() {
    let layouts = [
        ("ann/1.txt=1 ann/2.txt=2 ann/old/1.txt=1 bo/1.txt=1 bo/2.txt=2", true),
        (
            "1_ann+-+Copy.txt=1 1_ann.txt=1 1_bo.txt=1 2_ann.txt=2 2_bo.txt=2 3_ann.txt=3 3_bo.txt=3",
            true,
        ),
        ("1/ann.txt=1 1/bo.txt=1 2/ann+(1).txt=2 2/bo.txt=2", false),
        ("1_ann.txt=1 1_bo.txt=1 2_ann_final.txt=2 2_bo.txt=2", false),
    ];
    for (files, has_text_twice) in layouts {
        let import = try_import(&layout(files)).unwrap();
        assert_eq!(sorted_names(&import), "ann bo", "{files}");
        assert_eq!(warnings(&import).contains("counts twice"), has_text_twice, "{files}");
    }
    let whole_copy = try_import(&layout("ann.txt=1 ann_v2.txt=1 bo.txt=1")).unwrap();
    assert_says(&warnings(&whole_copy), "“ann” and “ann_v2” count as two annotators");
    assert_eq!(warnings(&try_import(&layout("ann.txt=1 ann_v2.txt=1")).unwrap()), "");
}

#[test]
fn raw_texts_and_metadata_are_skipped_unless_they_are_named() {
    let (labels, prose) = (
        "a\tX\nb\tADJ\n",
        "Rain fell on the quiet town.\nNobody went out that day, or the next.\n",
    );
    let files = [
        ("ann/1.tsv", labels),
        ("bo/1.tsv", labels),
        ("about.csv", "file,genre,year\n1,news,1999\n"),
        ("texts/1.txt", prose),
    ];
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("work/round");
    put_files(&root, &files);
    let mut skipped = Vec::new();
    let found = load_noting_skipped(std::slice::from_ref(&root), &mut skipped).unwrap();
    let options = ImportOptions::default();
    let from_folder = import_noting_skipped(found.clone(), &skipped, &options, &Control::default());
    let mut entries = files.map(|(name, text)| (name, text.as_bytes())).to_vec();
    let from_zip = try_import(&[Source::new("all.zip", zip_of(&entries))]);
    for import in [from_folder.unwrap(), from_zip.unwrap()] {
        assert_eq!(sorted_names(&import), "ann bo");
        assert_says(&warnings(&import), "without labels, so it was skipped (likewise 1 more file)");
    }
    let named = load(&["ann", "bo", "texts/1.txt"].map(|name| root.join(name))).unwrap();
    assert_says(&try_import(&named).unwrap_err().to_string(), "texts/1.txt");
    entries.push(("cy/1.txt", b"a/X b/X c/X d/X\ne/X f/X g h/X\n"));
    let damaged = try_import(&[Source::new("all.zip", zip_of(&entries))]).unwrap_err();
    assert_says(&damaged.to_string(), "cy/1.txt, line 2");
}

/// CoNLL-U from `user:sentence`, where `-` is no user.
fn trees(items: &str) -> String {
    let tree = |(user, id): (&str, &str)| {
        let comment = if user == "-" { String::new() } else { format!("# user_id = {user}\n") };
        comment + &conllu(&[(id, &format!("{id}/{}", if user == "-" { "X" } else { "NOUN" }))])
    };
    items.split(' ').map(|item| tree(item.split_once(':').unwrap())).collect()
}

#[test]
fn samples_that_only_some_users_have_begun_are_no_annotators() {
    let import = open(&[
        ("p/one.conllu", &trees("ann:a bo:a -:b ann:c bo:c")),
        ("p/two.conllu", &trees("ann:d -:e")),
        ("p/three.conllu", &trees("-:f -:g")),
        ("p/four.conllu", &trees("-:h ann:h bo:h")),
    ]);
    assert_eq!(import.corpus.annotators, ["ann", "bo"]);
    let sentences = show(&import.corpus).into_iter().sorted().collect_vec();
    assert_eq!(sentences, ["a/NOUN/NOUN", "c/NOUN/NOUN", "d/NOUN", "h/NOUN/NOUN"]);
    assert_says(&warnings(&import), "for lack of a user_id: 1 tree (likewise 3 more files)");
}

#[test]
fn stray_user_ids_in_an_annotators_own_file_name_nobody() {
    let own = trees("ann:a -:b -:c cy:d -:e -:f -:g").replace("sent_id", "note");
    let with_twin = own.clone() + &trees("cy:a").replace("sent_id", "note");
    let import = open(&[("ann/1.conllu", &with_twin), ("bo/1.conllu", &own)]);
    assert_eq!((sorted_names(&import), import.corpus.sentences.len()), ("ann bo".into(), 8));

    let files = [("w", "ann:a"), ("x", "bo:a"), ("y", "ann:b"), ("z", "bo:b")];
    let files = files.map(|(name, items)| Source::new(format!("{name}.conllu"), trees(items)));
    assert_eq!(sorted_names(&try_import(&files).unwrap()), "ann bo");
}

#[test]
#[ignore = "needs the public corpora"]
fn real_exports_have_their_annotators() {
    let read = |path| try_import(&load(&[crate::corpus::testing::public_corpus(path)]).unwrap());
    assert_eq!(read("exports/arborator-grew.zip").unwrap().corpus.annotators.len(), 5);
    let crowd = read("crowd/tweets-pos/votes.tsv").unwrap();
    assert_eq!(warnings(&crowd), "");
}
