use super::*;
use crate::corpus::testing::public_corpus;
use crate::formats::{ImportOptions, Source, read_labelled};

fn check_baseline(train: &str, test: &str, least_las: f64) {
    let [train, test] = [train, test].map(|path| {
        let source = Source::read(&public_corpus(path)).unwrap();
        read_labelled(&source, &ImportOptions::default()).unwrap().corpus
    });
    let data = Arc::new(Data::new(&[&train]).unwrap());
    let las = score(&trained(baseline(&data, 1), Settings::default().epochs), &test).las().unwrap();
    assert!(las >= least_las, "LAS {las}");
}

#[test]
#[ignore = "needs the public corpora"]
fn the_baseline_reaches_80_5_on_ud_ewt() {
    check_baseline("trees/ud-ewt/dev.conllu", "trees/ud-ewt/test.conllu", 0.805);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_baseline_reaches_84_5_on_ndt() {
    check_baseline("trees/ndt/train.conllu", "trees/ndt/test.conllu", 0.845);
}

#[test]
#[ignore = "needs the public corpora"]
fn the_baseline_reaches_77_5_on_cdt_en() {
    check_baseline("trees/cdt-en/train.conll", "trees/cdt-en/test.conll", 0.775);
}
