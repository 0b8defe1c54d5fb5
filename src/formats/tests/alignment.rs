use super::*;

fn aligned(a: &[(&str, &str)], b: &[(&str, &str)]) -> Vec<String> {
    show(&open(&[("a.conllu", &conllu(a)), ("b.conllu", &conllu(b))]).corpus)
}

#[test]
fn skipped_and_reordered_sentences_find_their_partners() {
    let a = "one/A\ntwo/A x/A\nthree/A\nfour/A\n";
    let import = open(&[("a.txt", a), ("b.txt", "four/B\none/B\nextra/B\ntwo/B x/B\n")]);
    let expected = ["one/A/B", "extra/B", "two/A/B x/A/B", "three/A", "four/A/B"];
    assert_eq!(show(&import.corpus), expected);
    assert_says(&warnings(&import), "second annotator: 2 sentences (no. 2, 4)");
}

#[test]
fn running_numbers_that_shift_are_not_trusted() {
    let a = [("1", "first/A"), ("2", "twin/A"), ("3", "twin/C"), ("4", "last/A")];
    let b = [("1", "twin/B"), ("2", "twin/D"), ("3", "last/B")];
    assert_eq!(aligned(&a, &b), ["first/A", "twin/A/B", "twin/C/D", "last/A/B"]);
}

#[test]
fn sound_ids_tell_twins_apart_and_survive_a_corrected_typo() {
    let a = [("x", "yes/A"), ("y", "yes/C"), ("z", "the/A wether/A is/A fine/A")];
    let b = [("z", "the/B weather/B is/B fine/B"), ("y", "yes/D"), ("x", "yes/B")];
    let typo = "the/A/B wether/A/_ weather/_/B is/A/B fine/A/B";
    assert_eq!(aligned(&a, &b), ["yes/A/B", "yes/C/D", typo]);
}

#[test]
fn one_id_never_pairs_unrelated_texts() {
    let a = [("1", "same/A"), ("2", "the/A dog/A barks/A")];
    let b = [("1", "same/B"), ("2", "the/B rain/B fell/B")];
    assert_eq!(aligned(&a, &b), ["same/A/B", "the/B rain/B fell/B", "the/A dog/A barks/A"]);
}

#[test]
fn a_twin_goes_with_the_one_in_its_place() {
    let a = "rt/A x/A\nmiddle/A\nrt/C x/C\n";
    let corpus = open(&[("a.txt", a), ("b.txt", "middle/B\nrt/D x/D\n")]).corpus;
    assert_eq!(show(&corpus), ["rt/A x/A", "middle/A/B", "rt/C/D x/C/D"]);
}

#[test]
fn different_tokenisations_share_their_common_tokens_and_keep_their_heads() {
    let whole = "don't\tV\t2\taux\ngo\tV\t0\troot\n";
    let split = "do\tV\t3\taux\nn't\tR\t3\tneg\ngo\tV\t0\troot\n";
    let corpus = open(&[("a.tsv", whole), ("b.tsv", split), ("c.tsv", whole)]).corpus;
    let root = "V>0:root";
    let expected =
        format!("don't/V>4:aux/_/V>4:aux do/_/V>4:aux/_ n't/_/R>4:neg/_ go/{root}/{root}/{root}");
    assert_eq!(show(&corpus), [expected]);
    let versions = &corpus.sentences[0].tokenisations;
    let versions: Vec<_> =
        versions.iter().map(|it| (it.annotators.len(), &it.tokens[..])).collect();
    assert_eq!(versions, [(2, &[0, 3][..]), (1, &[1, 2, 3])]);
}

#[test]
fn a_third_annotator_finds_a_sentence_that_two_have_split_differently() {
    let files = [("a.txt", "ab/A ./A"), ("b.txt", "a/B b/B ./B"), ("c.txt", "a/C b./C")];
    assert_eq!(show(&open(&files).corpus), ["ab/A/_/_ a/_/B/C b/_/B/_ ./A/B/_ b./_/_/C"]);
}

#[test]
fn equal_forms_at_other_characters_are_not_one_token() {
    let corpus = open(&[("a.txt", "!!/A !/A ok/A"), ("b.txt", "!/B !!/B ok/B")]).corpus;
    assert_eq!(show(&corpus), ["!!/A/_ !/A/_ !/_/B !!/_/B ok/A/B"]);
}

#[test]
fn names_and_content_say_whose_each_file_is() {
    let (one, two) = ("a/X b/X\nthanks/X c/X\n", "d/X e/X\nf/X g/X\nthanks/X c/X\n");
    let layouts: [(&[_], &[_]); 9] = [
        (&[("1_ann.txt", one), ("1_bo.txt", one), ("2_bo.txt", two)], &["ann", "bo"]),
        (&[("ann-1.txt", one), ("ann-2.txt", two), ("bo-2.txt", two)], &["ann", "bo"]),
        (&[("x.txt", one), ("x.txt", one)], &["x", "x (2)"]),
        (&[("ann/x.txt", one), ("bo/x.txt", one)], &["ann", "bo"]),
        (&[("old/ann.txt", one), ("/new/bo.txt", one)], &["ann", "bo"]),
        (&[("r/ann.txt", one), ("r/bo.txt", one), ("late/cy.txt", one)], &["ann", "bo", "cy"]),
        (&[("p/ann/1.txt", one), ("p/ann/2.txt", two), ("p/bo/2-bo.txt", two)], &["ann", "bo"]),
        (&[("1/ann.txt", one), ("1/bo.txt", one), ("2/ann.txt", two)], &["ann", "bo"]),
        (&[("ann/news/1.txt", one), ("ann/web/1.txt", two), ("bo/web/1.txt", two)], &["ann", "bo"]),
    ];
    for (files, names) in layouts {
        assert_eq!(open(files).corpus.annotators, names, "{files:?}");
    }
}

#[test]
fn sentences_of_different_documents_are_not_paired_but_a_renamed_document_is() {
    let files = [
        ("ann/1.txt", "a/A b/A\nc/A d/A\nthanks/A !/A\n"),
        ("ann/2.txt", "e/A f/A\n"),
        ("bo/2 final.txt", "e/B f/B\n"),
        ("bo/3.txt", "g/B h/B\ni/B j/B\nthanks/B !/B\n"),
    ];
    let corpus = open(&files).corpus;
    let paired: Vec<_> = show(&corpus).into_iter().filter(|it| it.contains("A/B")).collect();
    assert_eq!((paired, corpus.sentences.len()), (vec!["e/A/B f/A/B".to_owned()], 7));
}

#[test]
fn batches_with_the_same_columns_are_the_same_annotators() {
    let corpus = open(&[
        ("1.csv", "token,ann,bo\na,X,X\nb,X,ADJ\n"),
        ("2.csv", "token,bo,ann\nc,ADJ,X\nd,X,X\n"),
    ])
    .corpus;
    assert_eq!(corpus.annotators, ["ann", "bo"]);
    assert_eq!(show(&corpus), ["a/X/X b/X/ADJ", "c/X/ADJ d/X/X"]);
}

#[test]
fn plain_tags_meet_xpos_when_that_is_all_there_is() {
    let files = [("a.tsv", "go\tVB\n"), ("b.conllu", "1\tgo\t_\t_\tNN\t_\t_\t_\t_\t_\n")];
    assert_eq!(show(&open(&files).corpus), ["go/VB/NN"]);
}

#[test]
fn faulty_trees_open_with_a_warning_for_each_fault() {
    let tree = |heads: [&str; 3]| {
        (1..)
            .zip(heads)
            .map(|(id, head)| format!("{id}\tw{id}\t_\tX\t_\t_\t{head}\tr\t_\t_\n"))
            .collect::<String>()
    };
    let import = open(&[("a.conll", &tree(["0", "9", "0"])), ("b.conll", &tree(["2", "1", "0"]))]);
    for fault in
        ["a.conll, line 2: a head lies outside", "a cycle", "several roots", "without a head"]
    {
        assert_says(&warnings(&import), fault);
    }
}

#[test]
fn a_cancelled_import_stops() {
    let control = Control::default();
    control.cancel();
    let stopped = import(&sources(&[("t.tsv", "a\tX\tX\n")]), &Default::default(), &control);
    assert!(matches!(stopped, Err(ImportError::Cancelled(_))));
}
