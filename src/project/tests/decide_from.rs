//! Many decisions from a file, as one step.

use serde_json::json;

use super::*;
use crate::adjudication::candidates;
use crate::operations::decide_from::DecideFrom;
use crate::operations::list::cases::listed_case;
use crate::operations::values::text_of;
use crate::sample::Sample;

fn decide_from(project: &mut Project, bytes: impl AsRef<[u8]>) -> Result<Vec<Site>> {
    let source = &Source::new("d.jsonl", bytes);
    let request = DecideFrom { source, stamp: stamp_now("tester", Method::Single) };
    let (_, sites) = request.run(project, &Control::default())?;
    project.wait_until_saved().map(|_| sites)
}

#[test]
fn the_lines_are_one_step_in_any_encoding_and_the_last_word_counts() {
    let (_folder, mut project) = create();
    let lines = r#"{"sentence": 1, "token": 2, "value": "OLD"}

        {"sentence": 2, "token": 1, "last_token": 1, "layer": "tag", "value": "adj", "confidence": 0.6}
        {"sentence": 2, "token": 2, "layer": null, "value": "NOUN"}
        {"sentence": 1, "token": 2, "value": "NEW"}"#;
    let utf16 = "\u{FEFF}".encode_utf16().chain(lines.encode_utf16()).flat_map(u16::to_le_bytes);
    decide_from(&mut project, utf16.collect::<Vec<_>>()).unwrap();
    let mut again = reopen(&project);
    assert_eq!([up(), red(), tag(1, 1)].map(|it| decided(&again, it)), ["NEW", "ADJ", "NOUN"]);
    assert!(again.state().persons_decision(tag(1, 1)).is_some());
    assert!(undo(&mut again).unwrap() && !again.can_undo());
    assert!(again.state().rulings().iter().next().is_none());
}

#[test]
fn a_bad_line_is_named_and_nothing_is_decided() {
    let (_folder, mut project) = create();
    for (line, cause) in [
        ("{", "not JSON"),
        ("[1]", "one object on each line"),
        (r#"{"token": 1, "value": "X"}"#, "no “sentence”"),
        (r#"{"sentence": 1, "value": "X"}"#, "no “token”"),
        (r#"{"sentence": 1, "token": 1}"#, "no “value”"),
        (r#"{"sentence": 0, "token": 1, "value": "X"}"#, "from 1, not 0"),
        (r#"{"sentence": 99999999999, "token": 1, "value": "X"}"#, "has 2 sentences"),
        (r#"{"sentence": 1, "token": 3, "value": "X"}"#, "no token 3"),
        (r#"{"sentence": 1, "token": 1, "last_token": 2, "value": "X"}"#, "has no spans"),
        (r#"{"sentence": 1, "token": 1, "layer": "mood", "value": "X"}"#, "mood"),
        (r#"{"sentence": 1, "token": 1, "value": "a b"}"#, "cannot be a label"),
    ] {
        let good = r#"{"sentence": 1, "token": 2, "value": "PRT"}"#;
        let error = error_of(decide_from(&mut project, format!("{good}\n\n{line}\n")));
        assert!(error.starts_with("d.jsonl, line 3: ") && error.contains(cause), "{error}");
        assert!(!project.can_undo());
    }
}

#[test]
fn spans_may_be_none_or_several_or_reach_beyond_their_cluster() {
    let text = |spans: &str| format!(r#"{{"id":1,"text":"aa bb cc dd ee","label":[{spans}]}}"#);
    let [a, b] = [text(r#"[0,5,"X"],[9,14,"Y"]"#), text(r#"[0,2,"X"],[9,14,"Y"]"#)];
    let (_folder, mut project) = create_from(&[("a.jsonl", &a), ("b.jsonl", &b)]);
    let line = |first: u8, last: u8, value: &str| {
        json!({"sentence": 1, "token": first, "last_token": last, "value": value}).to_string()
    };
    let lines = [line(1, 2, "1-1:Y; 2-4:X"), line(4, 5, "_")].join("\n");
    let sites = decide_from(&mut project, lines).unwrap();
    let state = project.state();
    let value = |&site| text_of(state, site, &state.persons_decision(site).unwrap());
    assert_eq!(sites.iter().map(value).collect::<Vec<_>>(), ["1-1:Y; 2-4:X", "_"]);
}

#[test]
fn each_candidates_value_is_taken_back_on_every_kind_of_layer() {
    let of_sample = |sample: Sample| {
        Files::load(&["pass-a", "pass-b"].map(|it| sample.file(it).into())).unwrap()
    };
    let trees = [
        "1\tup\tUp\tADP\t_\tCase=Acc\t2\t3\t_\t_\n2\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n\n1\tcannot\t_\tAUX\t_\t_\t0\troot\t_\t_\n",
        "1\tup\tup\tADV\t_\t_\t_\t4\t_\t_\n2\tgo\tgo\tVERB\t_\t_\t0\troot:x\t_\t_\n\n1\tcan\t_\tAUX\t_\t_\t0\troot\t_\t_\n2\tnot\t_\tPART\t_\t_\t1\tadvmod\t_\t_\n",
    ];
    let span = |label: &str| format!(r#"{{"id":1,"text":"Osk tea","label":[[0,3,"{label}"]]}}"#);
    let topics = "id,text,annotator,labels\n1,Osk tea,a,\"[\"\"a|b\"\",\"\"c d\"\"]\"\n1,Osk tea,b,\"[\"\"c d\"\"]\"\n";
    let brat = |value: &str| format!("T1\tPER 0 3\tOsk\nA1\tRole T1 {value}\n");
    let inputs = Sample::ALL.map(of_sample).into_iter().chain([
        files(&[("a.conllu", trees[0]), ("b.conllu", trees[1])]),
        files(&[("a.jsonl", &span("person; real")), ("b.jsonl", &span("org: firm"))]),
        files(&[("topics.csv", topics)]),
        files(&[
            ("a/t.txt", "Osk tea"),
            ("a/t.ann", &brat("Host")),
            ("b/t.txt", "Osk tea"),
            ("b/t.ann", &brat("Guest")),
        ]),
    ]);
    let mut kinds = Vec::new();
    for input in inputs {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("p.adjudica");
        let mut project =
            Project::create(&path, input, &Default::default(), &Control::default()).unwrap();
        let fresh = project.state().clone();
        for &layer in &fresh.cases.layers {
            for site in fresh.case_sites().filter(|site| site.layer == layer).take(8) {
                kinds.push(fresh.layers()[layer].kind);
                for candidate in candidates(&fresh.corpus, site) {
                    let mut line = json!(listed_case(&fresh, site));
                    line["value"] = text_of(&fresh, site, &candidate.choice).into();
                    assert_eq!(decide_from(&mut project, line.to_string()).unwrap(), [site]);
                    assert_eq!(project.state().choice(site), Some(candidate.choice), "{line}");
                    undo(&mut project).unwrap();
                }
            }
        }
    }
    for kind in crate::corpus::LayerKind::ALL {
        assert!(kinds.contains(&kind), "{kind:?}");
    }
}
