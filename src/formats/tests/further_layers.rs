//! Lemmas, features and extra columns, in and out.

use super::*;

/// For each annotator, the first sentence's labels on the layer called `name`; `-` is missing.
#[track_caller]
fn layer(corpus: &Corpus, name: &str) -> Vec<String> {
    let layer = corpus.layers.with_name(name).unwrap();
    let show = |labels: &TokenLabels| {
        let names = labels
            .labels(layer)
            .map(|label| label.map_or("-", |label| corpus.labels(layer).name(label)));
        names.collect::<Vec<_>>().join(" ")
    };
    corpus.sentences[0].annotations.iter().map(|own| show(&own.labels)).collect()
}

const PLUS: &str = "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC MY:MWE\n\
    # sent_id = 1\n\
    1\tgave\tgive\tVERB\t_\tTense=Past|Mood=Ind\t0\troot\t_\t_\t1:VPC\n\
    2\tup\tup\tADP\t_\t_\t1\tprt\t_\t_\t1\n\
    3\t_\t_\tSYM\t_\t_\t1\tdep\t_\t_\t*\n\n";

#[test]
fn an_underscore_is_a_value_only_for_an_annotator_who_uses_the_layer() {
    let bare = "1\tgave\t_\tVERB\t_\t_\t0\troot\t_\t_\n2\tup\t_\tADP\t_\t_\t1\tprt\t_\t_\n3\t_\t_\tSYM\t_\t_\t1\tdep\t_\t_\n";
    let corpus =
        open(&[("a.conllup", &PLUS.replace("\tup\tADP", "\t_\tADP")), ("b.conllu", bare)]).corpus;
    assert_eq!(layer(&corpus, "lemma"), ["give - _", "- - -"]);
    assert_eq!(layer(&corpus, "feats"), ["Mood=Ind|Tense=Past _ _", "- - -"]);
}

#[test]
fn a_plus_column_is_a_layer_that_comes_back_as_a_column_or_in_misc() {
    let corpus =
        open(&[("a.conllup", PLUS), ("b.conllup", &PLUS.replace("1:VPC", "1:IAV"))]).corpus;
    assert_eq!(layer(&corpus, "MY:MWE"), ["1:VPC 1 *", "1:IAV 1 *"]);
    assert_eq!(corpus.layers[corpus.layers.with_typed_name("my:mwe").unwrap()].kind.name(), "tag");
    assert_eq!(written(&corpus, Format::ConlluPlus), PLUS);
    assert_says(&written(&corpus, Format::Conllu), "\troot\t_\tMY:MWE=1:VPC\n");
}

#[test]
fn differences_in_misc_and_deps_are_counted_and_are_no_layers() {
    let other = PLUS
        .replace("prt\t_\t_", "prt\t1:prt\tSpaceAfter=No")
        .replace("dep\t_\t_", "dep\t_\tGloss=x");
    let import = open(&[("a.conllup", PLUS), ("b.conllup", &other)]);
    assert_says(&warnings(&import), "differ in DEPS on 1 token;");
    assert_says(&warnings(&import), "differ in MISC on 2 tokens;");
    assert_eq!(
        (import.corpus.layers.with_name("MISC"), layer(&import.corpus, "MY:MWE").len()),
        (None, 2)
    );
}

#[test]
fn every_layer_of_an_export_is_read_back() {
    let corpus = open(&[("a.conllup", PLUS), ("b.conllup", PLUS)]).corpus;
    for format in [Format::ConlluPlus, Format::Tsv, Format::Csv, Format::Xlsx, Format::Jsonl] {
        let bytes = write(&corpus, format).unwrap();
        let files =
            ["a", "b"].map(|name| Source::new(format!("{name}.{}", format.extension()), &bytes));
        let again =
            try_import(&files[..if format == Format::Jsonl { 1 } else { 2 }]).unwrap().corpus;
        for name in ["tag", "lemma", "feats", "MY:MWE"] {
            assert_eq!(layer(&again, name), layer(&corpus, name), "{format:?}");
        }
    }
}

#[test]
fn a_second_kind_of_tag_is_a_layer_in_every_shape_of_table() {
    let per_annotator = [
        ("a.tsv", "word\tpos\tner\nOslo\tPROPN\tLOC\nwon\tVERB\tO\n"),
        ("b.tsv", "word\tpos\tner\nOslo\tPROPN\tORG\nwon\tVERB\tO\n"),
    ];
    let wide = [(
        "t.csv",
        "word,anna_pos,anna_ner,ben_pos,ben_ner\nOslo,PROPN,LOC,PROPN,ORG\nwon,VERB,O,VERB,O\n",
    )];
    let long = [(
        "t.csv",
        "sentence,position,token,annotator,tag,ner\n1,1,Oslo,a,PROPN,LOC\n1,2,won,a,VERB,O\n1,1,Oslo,b,PROPN,ORG\n1,2,won,b,VERB,O\n",
    )];
    for files in [&per_annotator[..], &wide, &long] {
        let corpus = open(files).corpus;
        assert_eq!(layer(&corpus, "ner"), ["LOC O", "ORG O"], "{files:?}");
        assert_eq!(layer(&corpus, "tag"), ["PROPN VERB"; 2], "{files:?}");
    }
}

#[test]
fn one_column_of_lemmas_is_not_taken_for_everyones_work() {
    let import = open(&[("t.tsv", "word\tlemma\tAnn\tBo\nsaw\tsee\tVERB\tNOUN\n")]);
    assert!(import.corpus.labels(LayerId::LEMMA).is_empty());
    assert_says(&warnings(&import), "not read: column lemma");
    let corpus = open(&[(
        "t.tsv",
        "word\tAnn pos\tAnn lemma\tBo pos\tBo lemma\nsaw\tVERB\tsee\tNOUN\tsaw\n",
    )])
    .corpus;
    assert_eq!(layer(&corpus, "lemma"), ["see", "saw"]);
}

#[test]
fn webanno_and_xmi_give_their_lemmas_and_features() {
    let types = "de.tudarmstadt.ukp.dkpro.core.api";
    let tsv = format!(
        "#FORMAT=WebAnno TSV 3.3\n#T_SP={types}.lexmorph.type.morph.MorphologicalFeatures|tense|value\n\
         #T_SP={types}.segmentation.type.Lemma|value\n\n\n#Text=saw\n1-1\t0-3\tsaw\t*\tTense=Past\\|Mood=Ind\tsee\t\n"
    );
    let package = "http:///de/tudarmstadt/ukp/dkpro/core/api";
    let xmi = format!(
        r#"<?xml version="1.0"?><xmi:XMI xmlns:xmi="http://www.omg.org/XMI" xmlns:cas="http:///uima/cas.ecore"
        xmlns:s="{package}/segmentation/type.ecore" xmlns:m="{package}/lexmorph/type/morph.ecore">
        <s:Token xmi:id="1" begin="0" end="3"/><s:Lemma begin="0" end="3" value="saw"/>
        <m:MorphologicalFeatures begin="0" end="3" value="Tense=Pres"/><cas:Sofa sofaString="saw"/></xmi:XMI>"#
    );
    let corpus = open(&[("a.tsv", &tsv), ("b.xmi", &xmi)]).corpus;
    assert_eq!(layer(&corpus, "lemma"), ["see", "saw"]);
    assert_eq!(layer(&corpus, "feats"), ["Mood=Ind|Tense=Past", "Tense=Pres"]);
}

#[test]
fn an_exported_text_layer_with_spaces_is_read_back() {
    let text = "token\ttag\tGLOSS\tCOMMENT\nKatzen\tNOUN\tsome cats\tnot sure\nruhen\tVERB\tare resting\t\n";
    let corpus = open(&[("a.tsv", text), ("b.tsv", &text.replace("some", "the"))]).corpus;
    assert_eq!(layer(&corpus, "GLOSS"), ["some cats are resting", "the cats are resting"]);
    assert_eq!(corpus.layers.with_name("COMMENT"), None);
}
