//! Attributes of spans, and what is counted as unread beside them.

use serde_json::{Value, json};

use super::*;

const TEXT: &str = "No fever but a rash in Oslo.\n";
const SPANS: &str = "T1\tSign 3 8\tfever\nT2\tSign 15 19\trash\nT3\tLOC 23 27\tOslo\n";

fn brat(anna: &str, ben: &str) -> Import {
    let [anna, ben] = [anna, ben].map(|lines| format!("{SPANS}{lines}"));
    open(&[("anna/a.ann", &anna), ("anna/a.txt", TEXT), ("ben/a.ann", &ben), ("ben/a.txt", TEXT)])
}

fn unread(import: &Import) -> Vec<(&str, usize)> {
    import.unread.iter().map(|it| (it.what.as_str(), it.count)).sorted().collect()
}

#[test]
fn a_tick_is_unset_on_the_other_spans_of_its_kind_for_everyone() {
    let corpus = brat("A1\tNegated T1\n", "").corpus;
    assert_eq!(
        show_spans(&corpus, "Negated"),
        ["[fever|yes][rash|unset] / [fever|unset][rash|unset]"]
    );
    let layer = corpus.layers.with_name("Negated").unwrap();
    assert_eq!(corpus.layers.span_layer_of(layer), corpus.layers.with_name("entities"));
}

#[test]
fn someone_who_never_gave_a_value_has_not_done_the_attribute() {
    let corpus = brat("A1\tGrade T1 high\nA2\tGrade T2 low\n", "").corpus;
    assert_eq!(show_spans(&corpus, "Grade"), ["[fever|high][rash|low]"]);
}

#[test]
fn an_events_attribute_goes_to_its_trigger_and_the_rest_is_counted() {
    let lines = "E1\tSign:T2 Site:T3\nM1\tNegated E1\nR1\tIn Arg1:T1 Arg2:T3\nA1\tSure R1\n";
    let import = brat(lines, "*\tEquiv T1 T2\n");
    assert_says(&show_spans(&import.corpus, "Negated")[0], "[fever|unset][rash|yes] / ");
    assert_eq!(
        unread(&import),
        [("arguments of events", 1), ("attributes of what is no span", 1), ("relations", 2)]
    );
}

#[test]
fn further_features_are_attributes_with_or_without_tags_beside_them() {
    let aspects = "#T_SP=webanno.custom.Aspect|kind|mood";
    let cells = ["X[1]|Y[2]\tup[1]|down[2]", "X[1]|Y[2]\tup[1]|down[2]", "X\t*"];
    let with_tags = cells.map(|cell| format!("{cell}\tN"));
    let tagged = format!("{aspects}\n#T_SP=a.dkpro.pos.POS|coarseValue");
    for file in [
        webanno_tsv(aspects, cells),
        webanno_tsv(&tagged, with_tags.each_ref().map(String::as_str)),
    ] {
        let import = open(&[("a.tsv", &file), ("b.tsv", &file)]);
        assert_eq!(show_spans(&import.corpus, "mood"), [["[a b|down|up][c|unset]"; 2].join(" / ")]);
        assert_eq!(unread(&import), []);
    }
}

#[test]
fn links_chains_and_relations_in_tsv_are_counted_once_each() {
    let layers = "#T_SP=webanno.custom.Event|ROLE_webanno.custom.Event:args_Link|webanno.custom.Event|kind\n\
        #T_SP=a.dkpro.semantics.SemArg|\n\
        #T_CH=a.dkpro.coref.CoreferenceLink|referenceRelation|referenceType\n\
        #T_RL=webanno.custom.Cause|BT_webanno.custom.Event";
    let file = webanno_tsv(
        layers,
        [
            "x[1];y[1]\t1-3;1-3\tgo[1]\t*[2]\t*->1-1\t*[1]\t_",
            "x[1];y[1]\t1-3;1-3\tgo[1]\t*[2]\t_\t_\t_",
            "*\t*\tstop\t*\t*->1-2\t*[1]\t1-1[1_0]",
        ],
    );
    let import = open(&[("a.tsv", &file), ("b.tsv", &file)]);
    assert_eq!(show_spans(&import.corpus, "Event"), [["[a b|go][c|stop]"; 2].join(" / ")]);
    assert_eq!(
        unread(&import),
        [
            ("coreference chains of CoreferenceLink", 2),
            ("links of Event", 4),
            ("relations of Cause", 2),
            ("spans of SemArg", 4)
        ]
    );
}

#[test]
fn in_a_cas_a_list_of_links_is_no_attribute_and_a_number_is() {
    let file = json!({"%FEATURE_STRUCTURES": [
        {"%ID": 1, "%TYPE": "uima.cas.Sofa", "sofaString": "a b c"},
        {"%ID": 2, "%TYPE": "custom.Event", "@sofa": 1, "begin": 0, "end": 3, "kind": "go", "rank": 2, "@args": 3},
        {"%ID": 3, "%TYPE": "uima.cas.FSArray", "%ELEMENTS": [4]},
        {"%ID": 4, "%TYPE": "custom.EventArgsLink", "role": "x", "@target": 2},
        {"%ID": 5, "%TYPE": "a.dkpro.coref.type.CoreferenceChain", "@sofa": 1, "@first": 6},
        {"%ID": 7, "%TYPE": "custom.Cause", "@sofa": 1, "@Governor": 2, "@Dependent": 2},
    ]})
    .to_string();
    let import = open(&[("a.json", &file), ("b.json", &file)]);
    assert_eq!(show_spans(&import.corpus, "rank"), ["[a b|2] / [a b|2]"]);
    assert_eq!(import.corpus.layers.with_name("args"), None);
    assert_eq!(
        unread(&import),
        [
            ("coreference chains of CoreferenceChain", 2),
            ("links of EventArgsLink", 2),
            ("relations of Cause", 2)
        ]
    );
}

#[test]
fn label_studios_choices_about_a_region_are_attributes_and_are_written_back() {
    let result = |from_name: &str, kind: &str, label: &str| {
        let value = json!({"start": 3, "end": 8, "text": "fever", kind: [label]});
        json!({"id": "r", "from_name": from_name, "to_name": "text", "type": kind, "value": value})
    };
    let work = |user: &str, grade: &str| {
        let results = [result("grade", "choices", grade), result("sign", "labels", "Sign")];
        json!({"completed_by": user, "result": results})
    };
    let annotations = [work("anna", "high"), work("ben", "low")];
    let file = json!([{"id": 1, "data": {"text": TEXT}, "annotations": annotations}]).to_string();
    let corpus = open(&[("all.json", &file)]).corpus;
    assert_eq!(show_spans(&corpus, "grade"), ["[fever|high] / [fever|low]"]);

    let tasks: Value =
        serde_json::from_slice(&write(&corpus, Format::LabelStudio).unwrap()).unwrap();
    let results = &tasks[0]["annotations"][0]["result"];
    assert_eq!(results[1]["value"]["choices"], json!(["high"]));
    assert_eq!(results[1]["id"], results[0]["id"]);
}

#[test]
fn brat_gets_its_attributes_back() {
    let lines = "A1\tNegated T2\nA2\tGradé T1 very high\n";
    let corpus = brat(lines, "A1\tGradé T1 low\n").corpus;
    let files = brat_files(&corpus).unwrap();
    let file = |name: &str| {
        String::from_utf8_lossy(&files.iter().find(|(own, _)| own == name).unwrap().1).into_owned()
    };
    assert_eq!(file("a.ann"), format!("{SPANS}A4\tGrade T1 very_high\nA7\tNegated T2\n"));
    assert_says(&file("annotation.conf"), "Grade\tArg:<ENTITY>, Value:very_high|low\n");
    assert_says(&file("annotation.conf"), "Negated\tArg:<ENTITY>\n");
    assert_says(&notes_on_export(&corpus, Format::Brat).concat(), "with _ in “very high”");
}

#[test]
fn an_attribute_is_one_again_in_an_export_as_json_lines() {
    let corpus = brat("A1\tGrade T1 high\n", "A1\tGrade T1 low\nA2\tGrade T2 low\n").corpus;
    for format in [Format::Jsonl, Format::Doccano] {
        let export = Source::new("e.jsonl", write(&corpus, format).unwrap());
        let to_review = ImportOptions { review: true, ..ImportOptions::default() };
        let again = import_with(&[export], to_review).unwrap().corpus;
        let layer = again.layers.with_name("Grade").unwrap();
        assert_eq!(again.layers.span_layer_of(layer), again.layers.with_name("entities"));
        assert_says(&show_spans(&again, "Grade")[0], "[fever|high][rash|unset]");
    }
}

#[test]
fn enhanced_arcs_are_counted() {
    let layers = "#T_SP=a.dkpro.pos.POS|coarseValue\n\
        #T_RL=de.tudarmstadt.ukp.dkpro.core.api.syntax.type.dependency.Dependency|DependencyType|flavor|BT_a.dkpro.pos.POS";
    let file = webanno_tsv(
        layers,
        ["V\troot\tbasic\t1-1", "N\tobj\tbasic\t1-1", "N\tconj|obj\tbasic|enhanced\t1-2|1-1"],
    );
    assert_eq!(unread(&open(&[("a.tsv", &file), ("b.tsv", &file)])), [("enhanced arcs", 2)]);
}
