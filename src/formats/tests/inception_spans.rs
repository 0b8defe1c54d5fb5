//! The same spans in each of INCEpTION's formats, on the text `😀 Kim's here. Go!`.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;

const TEXT: &str = "😀 Kim's here. Go!";
const TOKENS: [(usize, usize); 6] = [(0, 2), (3, 8), (9, 13), (13, 14), (15, 17), (17, 18)];
const DKPRO: &str = "de.tudarmstadt.ukp.dkpro.core.api";
/// One inside a token, two stacked around it, and one across the end of a sentence.
const SPANS: [(usize, usize, &str); 4] = [(3, 6, "PER"), (3, 13, "A"), (3, 13, "B"), (9, 17, "X")];
const SHOWN: &str = "[Kim|PER][Kim's here|A][Kim's here|B][here. Go|X]";

const TSV: &str = "#FORMAT=WebAnno TSV 3.3
#T_SP=de.tudarmstadt.ukp.dkpro.core.api.ner.type.NamedEntity|identifier|value


#Text=😀 Kim's here.
1-1\t0-2\t😀\t*\t*
1-2\t3-8\tKim's\t*[1]|*[2]\tA[1]|B[2]
1-2.1\t3-6\tKim\thttp://x.org/1\tPER
1-3\t9-13\there\t*[1]|*[2]|*[3]\tA[1]|B[2]|X[3]
1-4\t13-14\t.\t*[3]\tX[3]

#Text=Go!
2-1\t15-17\tGo\t*[3]\tX[3]
2-2\t17-18\t!\t_\t_
";

/// The type and the features of each annotation.
fn annotations(spans: &[(usize, usize, &str)]) -> Vec<(String, Value)> {
    let segment = |name: &str, (begin, end)| {
        (format!("{DKPRO}.segmentation.type.{name}"), json!({"begin": begin, "end": end}))
    };
    let entity = |&(begin, end, value): &(usize, usize, &str)| {
        (
            format!("{DKPRO}.ner.type.NamedEntity"),
            json!({"begin": begin, "end": end, "value": value}),
        )
    };
    let sentences = [(0, 14), (15, 18)].map(|offsets| segment("Sentence", offsets));
    let tokens = TOKENS.map(|offsets| segment("Token", offsets));
    sentences.into_iter().chain(tokens).chain(spans.iter().map(entity)).collect()
}

fn xmi(annotations: Vec<(String, Value)>) -> String {
    let mut xml = r#"<?xml version="1.0"?><xmi:XMI xmlns:xmi="http://www.omg.org/XMI">"#.to_owned();
    for (id, (type_name, features)) in annotations.iter().enumerate() {
        let (package, name) = type_name.rsplit_once('.').unwrap();
        xml += &format!(
            "\n<{name} xmlns=\"http:///{}.ecore\" xmi:id=\"{id}\"",
            package.replace('.', "/")
        );
        for (feature, value) in features.as_object().unwrap() {
            xml += &format!(" {feature}=\"{}\"", value.to_string().trim_matches('"'));
        }
        xml += "/>";
    }
    xml + &format!("<Sofa sofaString=\"{TEXT}\"/></xmi:XMI>")
}

fn cas_json(annotations: Vec<(String, Value)>) -> String {
    let mut structures = vec![json!({"%ID": 1, "%TYPE": "uima.cas.Sofa", "sofaString": TEXT})];
    for (id, (type_name, mut features)) in (2..).zip(annotations) {
        (features["%ID"], features["%TYPE"], features["@sofa"]) =
            (json!(id), json!(type_name), json!(1));
        structures.push(features);
    }
    json!({"%FEATURE_STRUCTURES": structures}).to_string()
}

fn legacy_json(annotations: Vec<(String, Value)>) -> String {
    let mut by_type = std::collections::BTreeMap::<String, Vec<Value>>::new();
    for (type_name, features) in annotations {
        by_type.entry(type_name.rsplit('.').next().unwrap().into()).or_default().push(features);
    }
    json!({"_views": {"_InitialView": by_type}, "_referenced_fss": {"1": {"_type": "Sofa", "sofaString": TEXT}}}).to_string()
}

#[test]
fn every_format_gives_the_same_spans_on_the_text_as_written() {
    let [a, b, c] = [xmi, cas_json, legacy_json].map(|write| write(annotations(&SPANS)));
    let corpus = open(&[("a.xmi", &a), ("b.json", &b), ("c.json", &c)]).corpus;
    assert_eq!(show_spans(&corpus, "entities"), [[SHOWN; 3].join(" / ")]);
    assert_eq!(corpus.sentences[0].written.as_ref().unwrap().text, TEXT);

    let import = open(&[("a.tsv", TSV), ("b.tsv", TSV)]);
    assert_eq!(import.corpus.sentences[0].written.as_ref().unwrap().text, "😀 Kim's here.\nGo!");
    let spans = show_spans(&import.corpus, "entities");
    assert_eq!(spans[0].len(), [SHOWN; 2].join(" / ").len());
    assert!(
        SHOWN.split_inclusive(']').all(|span| spans[0].matches(span).count() == 2),
        "{spans:?}"
    );
    assert_says(&warnings(&import), "spans without a label in NamedEntity.value (");
    assert_says(&show_spans(&import.corpus, "identifier")[0], "[Kim|http://x.org/1]");
}

#[test]
fn sentences_that_no_span_joins_stay_apart_and_no_span_at_all_is_a_vote() {
    let corpus =
        open(&[("a.xmi", &xmi(annotations(&SPANS[..1]))), ("b.xmi", &xmi(annotations(&[])))])
            .corpus;
    assert_eq!(show_spans(&corpus, "entities"), ["[Kim|PER] / ", " / "]);
}

#[test]
fn beside_tags_the_tokens_and_sentences_stay_as_they_are() {
    let tagged = |spans| {
        let tag = |(begin, end)| {
            (
                format!("{DKPRO}.lexmorph.type.pos.POS"),
                json!({"begin": begin, "end": end, "coarseValue": "X"}),
            )
        };
        cas_json([annotations(spans), TOKENS.map(tag).to_vec()].concat())
    };
    let import = open(&[("a.json", &tagged(&[SPANS[0], SPANS[3]])), ("b.json", &tagged(&[]))]);
    assert_eq!(show(&import.corpus), ["😀/X/X Kim's/X/X here/X/X ./X/X", "Go/X/X !/X/X"]);
    assert_eq!(show_spans(&import.corpus, "entities"), ["[Kim's|PER][here .|X] / ", "[Go|X] / "]);
    assert_says(&warnings(&import), "widened to whole tokens");
    assert_says(&warnings(&import), "divided at the end of a sentence");
}

#[test]
fn offsets_that_do_not_fit_are_refused_with_their_line() {
    assert_says(
        &refusal(&[("a.xmi", &xmi(annotations(&[(1, 6, "PER")])))]),
        "line 10: the offsets of a span",
    );
    assert_says(
        &refusal(&[("a.tsv", &TSV.replace("3-6", "4-7"))]),
        "line 8: the offsets of “Kim” do not",
    );
}

proptest! {
    #![proptest_config(crate::corpus::testing::seeded(400))]

    /// The digits are offsets, ids and addresses.
    #[test]
    fn damaged_numbers_give_a_sound_corpus_or_a_refusal(format in 0..5usize, changes in prop::collection::vec((0..1000usize, b'0'..=b'9'), 1..5)) {
        let tag = (format!("{DKPRO}.lexmorph.type.pos.POS"), json!({"begin": 0, "end": 2, "coarseValue": "X"}));
        let (extension, file) = match format {
            0 => ("xmi", xmi(annotations(&SPANS))),
            1 => ("json", cas_json(annotations(&SPANS))),
            2 => ("json", cas_json([annotations(&SPANS), vec![tag]].concat())),
            3 => ("tsv", TSV.to_owned()),
            _ => ("ann", "T1\tPER 2 5\nT2\tX 2 7;8 12\nT3\tY 10 16\n".to_owned()),
        };
        let mut damaged = file.clone().into_bytes();
        let digits: Vec<usize> = (0..damaged.len()).filter(|&at| damaged[at].is_ascii_digit()).collect();
        for (nth, digit) in changes {
            damaged[digits[nth % digits.len()]] = digit;
        }
        let mut files = vec![Source::new(format!("a/d.{extension}"), file), Source::new(format!("b/d.{extension}"), damaged)];
        if extension == "ann" {
            files.push(Source::new("d.txt", TEXT));
        }
        prop_assert!(try_import(&files).map_or(true, |import| import.corpus.is_sound()));
    }
}

fn project(users: &[&str], curation_state: &str, curation_as_decisions: bool) -> Import {
    let manifest = json!({"source_documents": [{"name": "d.txt", "state": curation_state}]});
    let mut files = vec![
        Source::new("p/exportedproject.json", manifest.to_string()),
        Source::new("p/curation/d.txt/CURATION_USER.json", cas_json(annotations(&[(3, 6, "ORG")]))),
    ];
    for user in users {
        files.push(Source::new(
            format!("p/annotation/d.txt/{user}.json"),
            cas_json(annotations(&SPANS[..1])),
        ));
    }
    import_with(&files, ImportOptions { curation_as_decisions, ..ImportOptions::default() })
        .unwrap()
}

#[test]
fn a_curation_is_an_annotator_only_beside_a_lone_one() {
    let lone = project(&["anna"], "CURATION_FINISHED", false);
    assert_eq!(lone.corpus.annotators, ["anna", "curation"]);
    assert_eq!(show_spans(&lone.corpus, "entities")[0], "[Kim|PER] / [Kim|ORG]");

    let two = project(&["anna", "zoe"], "CURATION_FINISHED", false);
    assert_eq!(two.corpus.annotators, ["anna", "zoe"]);
    assert!(two.warnings.iter().any(|it| it.remedies == [Setting::CurationAsDecisions]));
}

#[test]
fn an_unfinished_curation_says_nothing_where_it_has_no_span() {
    for (state, gaps) in [("CURATION_FINISHED", 0), ("CURATION_IN_PROGRESS", 4)] {
        let corpus = project(&["anna", "zoe"], state, true).corpus;
        assert_eq!(corpus.annotators, ["anna", "zoe"]);
        let curated = &corpus.sentences[0].result.as_ref().unwrap().span_columns()[0].1;
        assert_eq!((curated.spans().len(), curated.gaps.len()), (1, gaps));
    }
}
