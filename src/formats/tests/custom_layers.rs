//! What INCEpTION and WebAnno write beyond their built-in layers.

use super::*;

/// The text `a b c`, whose tokens have the ids 1 to 3, with further elements.
fn xmi(elements: &str) -> String {
    let package = "http:///de/tudarmstadt/ukp/dkpro/core/api";
    format!(
        r#"<?xml version="1.1"?><xmi:XMI xmlns:xmi="http://www.omg.org/XMI" xmlns:cas="http:///uima/cas.ecore"
        xmlns:s="{package}/segmentation/type.ecore" xmlns:p="{package}/lexmorph/type/pos.ecore"
        xmlns:c="http:///webanno/custom.ecore"><s:Token xmi:id="1" begin="0" end="1"/>
        <s:Token xmi:id="2" begin="2" end="3"/><s:Token xmi:id="3" begin="4" end="5"/>
        {elements}<cas:Sofa sofaString="a&#x1b;b&#12;c"/></xmi:XMI>"#
    )
}

#[test]
fn the_feature_most_used_in_all_files_is_everyones_tag() {
    let anna = xmi(r#"<c:W begin="0" end="1" kind="X"/><c:W begin="2" end="3" kind="Y"/>"#);
    let ben =
        xmi(r#"<c:W begin="0" end="1" aspect="P" kind="Z"/><c:W begin="2" end="3" aspect="P"/>"#);
    let cleo = webanno_tsv(
        "#T_SP=webanno.custom.W|Notes|aspect|kind",
        ["hm\t*\tX", "so\t*\tX", "eh\t*\t*"],
    );
    let import = open(&[("anna.xmi", &anna), ("ben.xmi", &ben), ("cleo.tsv", &cleo)]);
    assert_eq!(show(&import.corpus), ["a/X/Z/X b/Y/_/X c/_/_/_"]);
    assert_says(&warnings(&import), "W.kind was read as the tag");
    assert_says(&warnings(&import), "not read: values of W.aspect (2)");
}

#[test]
fn a_custom_layer_never_meets_the_projects_parts_of_speech() {
    let tagged = xmi(r#"<p:POS begin="0" end="1" coarseValue="X"/>"#);
    let untagged = xmi(r#"<c:W begin="0" end="1" kind="Z"/>"#);
    let import = open(&[("anna.xmi", &tagged), ("ben.xmi", &tagged), ("cleo.xmi", &untagged)]);
    assert_eq!(show(&import.corpus), ["a/X/X/_ b/_/_/_ c/_/_/_"]);
    assert_eq!(show_spans(&import.corpus, "W"), [" /  / [a|Z]"]);
}

#[test]
fn a_custom_layer_of_spans_is_not_taken_for_tags() {
    let anna = xmi(r#"<c:Quote begin="0" end="3" kind="X"/>"#);
    let ben = webanno_tsv("#T_SP=custom.Quote|kind", ["X[1]", "X[1]", "_"]);
    for (name, text) in [("xmi", anna), ("tsv", ben)] {
        let corpus = open(&[(&format!("a.{name}"), &text), (&format!("b.{name}"), &text)]).corpus;
        assert_eq!(corpus.tag_layer(), None);
        assert_eq!(show_spans(&corpus, "Quote"), ["[a b|X] / [a b|X]"]);
    }
}

#[test]
fn custom_relations_between_tags_are_arcs_with_their_labels() {
    let anna = xmi(
        r#"<p:POS xmi:id="4" begin="0" end="1" coarseValue="X"/><p:POS xmi:id="5" begin="2" end="3" coarseValue="Y"/>
        <c:Link Governor="5" Dependent="4" comment="hm" role="subj"/>"#,
    );
    let layers = "#T_SP=a.dkpro.pos.POS|coarseValue\n#T_RL=webanno.custom.Link|comment|role|BT_a.dkpro.pos.POS";
    let ben = webanno_tsv(layers, ["X\thm\tobj\t1-2", "Y\t_\t_\t_", "_\t_\t_\t_"]);
    let corpus = open(&[("anna.xmi", &anna), ("ben.tsv", &ben)]).corpus;
    assert_eq!(show(&corpus), ["a/X>2:subj/X>2:obj b/Y/Y c/_/_"]);
}

#[test]
fn the_offsets_tell_whether_a_token_is_escaped() {
    let file = "#FORMAT=WebAnno TSV 3.3\n#T_SP=a.dkpro.pos.POS|coarseValue\n\n\
        1-1\t0-7\tC:\\temp\tX\n1-2\t8-15\tC:\\\\temp\tX\n1-3\t16-20\t🔥\\_\tX\n1-4\t21-24\t🔥\\_\tX\n";
    let corpus = open(&[("a.tsv", file), ("b.tsv", file)]).corpus;
    assert_eq!(corpus.sentences[0].forms, ["C:\\temp", "C:\\temp", "🔥\\_", "🔥_"]);
}
