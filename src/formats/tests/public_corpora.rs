use super::*;
use crate::corpus::testing::public_corpus;

fn loaded(paths: &[&str]) -> Vec<Source> {
    load(&paths.iter().map(|path| public_corpus(path)).collect::<Vec<_>>()).unwrap()
}

#[test]
#[ignore = "needs the public corpora"]
fn built_in_maps_agree_with_the_published_ones() {
    for (name, published) in [("penn", "maps/en-ptb.map"), ("twitter", "maps/en-tweet.map")] {
        let (ours, theirs) = (TagMap::built_in(name).unwrap(), &loaded(&[published])[0]);
        let text = String::from_utf8_lossy(&theirs.bytes);
        let pairs = text.lines().filter_map(|line| line.split_once('\t'));
        let shared: Vec<_> = pairs.filter_map(|(tag, to)| Some((ours.get(tag)?, to))).collect();
        assert!(shared.len() >= 25 && shared.iter().all(|(a, b)| a == b), "{shared:?}");
        assert!(TagMap::read(theirs).is_ok());
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn annotated_corpora_give_their_published_counts() {
    // Annotators, tokens with two or more tags, and those of them with different tags.
    let cases: [(&[&str], _); 3] = [
        (&["tweets/lowlands500.double.tsv"], (2, 7_875, 930)),
        (&["as-published/inception-pos-project.zip"], (3, 127, 29)),
        (&["as-published/webanno"], (2, 2, 1)),
    ];
    for (paths, expected) in cases {
        let corpus = try_import(&loaded(paths)).unwrap().corpus;
        let layer = corpus.tag_layer().unwrap();
        let tags = corpus.sentences.iter().flat_map(|it| {
            (0..it.len())
                .map(|at| it.annotations.iter().filter_map(|a| a.labels.label(at, layer)).collect())
        });
        let tags: Vec<Vec<_>> = tags.filter(|tags: &Vec<_>| tags.len() > 1).collect();
        let disputed = tags.iter().filter(|tags| !tags.iter().all_equal()).count();
        assert_eq!((corpus.annotators.len(), tags.len(), disputed), expected, "{paths:?}");
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn treebanks_align_whole() {
    let cases = [
        (["trees/ndt/odin.conll", "trees/ndt/thor.conll"], (400, 5_380)),
        (["trees/cdt-en/lotte.conll", "trees/cdt-en/morten.conll"], (264, 5_528)),
    ];
    for (paths, expected) in cases {
        let corpus = try_import(&loaded(&paths)).unwrap().corpus;
        assert_eq!((corpus.sentences.len(), corpus.token_count()), expected);
    }
    let corpus = try_import(&loaded(&["trees/cdt-es-folders"])).unwrap().corpus;
    assert_eq!(corpus.annotators, ["henrik", "jonas", "lotte", "soren"]);
    assert!(corpus.sentences.iter().all(|sentence| sentence.annotations.len() > 1));
}

#[test]
#[ignore = "needs the public corpora"]
fn conllu_comes_back_byte_for_byte() {
    for path in ["trees/ud-ewt/dev.conllu", "trees/ud-ewt/test.conllu", "trees/ndt/test.conllu"] {
        let twice = loaded(&[path, path]);
        let corpus = try_import(&twice).unwrap().corpus;
        assert!(write(&corpus, Format::Conllu).unwrap() == *twice[0].bytes, "{path}");
    }
}

#[test]
#[ignore = "needs the public corpora"]
fn every_line_of_a_training_file_is_a_token_and_nothing_is_assumed() {
    let published = ["as-published/oct27.train", "as-published/ritter-pos.txt"];
    for source in loaded(&[&["tweets", "downstream"][..], &published].concat()) {
        let import = read_labelled(&source, &ImportOptions::default()).unwrap();
        let text = String::from_utf8_lossy(&source.bytes);
        let lines = text.lines().filter(|line| !line.trim().is_empty()).count();
        assert_eq!(
            (import.corpus.token_count(), warnings(&import)),
            (lines, String::new()),
            "{}",
            source.name
        );
    }
}
