//! Columns of tags that mark spans.

use super::*;
use crate::corpus::bio::BioScheme;
use crate::corpus::with_spans_as_tags;

/// A table from `word/TAG word/TAG`.
fn table(words: &str) -> String {
    words.split(' ').map(|word| word.replace('/', "\t") + "\n").collect()
}

fn pair(anna: &str, ben: &str) -> Import {
    open(&[("anna.tsv", &table(anna)), ("ben.tsv", &table(ben))])
}

#[test]
fn every_scheme_becomes_spans_and_is_remembered() {
    for (scheme, words) in [
        (BioScheme::Bio, "Kim/B-PER Lee/I-PER saw/O Oslo/B-LOC"),
        (BioScheme::Iob1, "Kim/I-PER Lee/I-PER saw/O Oslo/I-LOC"),
        (BioScheme::Bilou, "Kim/B-PER Lee/L-PER saw/O Oslo/U-LOC"),
        (BioScheme::Bioes, "Kim/B-PER Lee/E-PER saw/O Oslo/S-LOC"),
    ] {
        let corpus = pair(words, "Kim/O Lee/O saw/O Oslo/O").corpus;
        assert_eq!(show_spans(&corpus, "entities"), ["[Kim Lee|PER][Oslo|LOC] / "]);
        let layer = corpus.spans_in_place_of_tags().unwrap();
        assert_eq!(corpus.layers[layer].bio_scheme, Some(scheme));
        let tags = show(&with_spans_as_tags(&corpus, layer).unwrap());
        assert_eq!(tags, [words.replace(' ', "/O ") + "/O"]);
    }
}

#[test]
fn a_missing_tag_is_a_gap_and_a_stray_inside_starts_a_span() {
    let corpus = pair("Kim/B-PER saw/O Oslo/I-LOC", "Kim/B-PER saw/O Oslo/_").corpus;
    assert_eq!(show_spans(&corpus, "entities"), ["[Kim|PER][Oslo|LOC] / [Kim|PER]?"]);
    let tags = with_spans_as_tags(&corpus, corpus.spans_in_place_of_tags().unwrap()).unwrap();
    assert_eq!(show(&tags), ["Kim/B-PER/B-PER saw/O/O Oslo/I-LOC/_"]);
}

#[test]
fn tags_that_only_look_like_bio_stay_tags() {
    for words in
        ["dog/S-NOM ran/E-PAST home/B-LOC", "it/O ran/V home/N fast/I-ADV", "a/S-NOM b/E-ACC c/O"]
    {
        assert_eq!(pair(words, words).corpus.tag_layer(), Some(LayerId::TAG), "{words}");
    }
    let import = pair("Kim/B-PER Lee/I-PER saw/O Oslo/LOC", "Kim/B-PER Lee/I-PER saw/O Oslo/O");
    assert_says(&warnings(&import), "but “LOC” do not, so all were read as plain tags");
}

#[test]
fn tags_stay_tags_on_request_and_for_training() {
    let file = table("Kim/B-PER saw/O");
    let files = sources(&[("anna.tsv", &file), ("ben.tsv", &file)]);
    let options = ImportOptions { bio_as_tags: true, ..ImportOptions::default() };
    assert_eq!(show(&import_with(&files, options).unwrap().corpus), ["Kim/B-PER/B-PER saw/O/O"]);
    assert_eq!(show(&read_alone("anna.tsv", &file)), ["Kim/B-PER saw/O"]);
}

#[test]
fn the_layer_is_named_after_its_column() {
    let file = table("token/chunk Kim/B-NP saw/O");
    let corpus = open(&[("anna.tsv", &file), ("ben.tsv", &file)]).corpus;
    assert_eq!(show_spans(&corpus, "chunk"), ["[Kim|NP] / [Kim|NP]"]);

    let file = "# global.columns = ID FORM UPOS NER\n1\tKim\tPROPN\tB-PER\n2\tLee\tPROPN\tI-PER\n3\tleft\tVERB\t_\n";
    let corpus = open(&[("anna.conllup", file), ("ben.conllup", file)]).corpus;
    assert_eq!(show_spans(&corpus, "NER"), ["[Kim Lee|PER] / [Kim Lee|PER]"]);
    assert_eq!(corpus.tag_layer(), Some(LayerId::TAG));
}

#[test]
fn equal_stretches_are_equal_ranges_however_they_are_split() {
    let anna = "we/O all/O saw/O the/O NewYork/B-LOC again/O today/O ./O";
    let ben = "we/O all/O saw/O The/O New/B-LOC York/I-LOC again/O today/O ./O";
    let corpus = pair(anna, ben).corpus;
    assert_eq!(
        show_spans(&corpus, "entities"),
        ["[NewYork New York|LOC] / [NewYork New York|LOC]"]
    );
    let tags = with_spans_as_tags(&corpus, corpus.spans_in_place_of_tags().unwrap()).unwrap();
    assert_says(&show(&tags)[0], "the/O/_ The/_/O NewYork/B-LOC/_ New/_/B-LOC York/_/I-LOC");
}
