//! The pages for annotators.

use tempfile::TempDir;

use super::merging::Adjudicator;
use super::{A, B, create_from, red, take, typed, up};
use crate::adjudication::{Intent, Method, Portion, feedback};
use crate::control::Control;
use crate::project::stamp_now;
use crate::report::feedback::{FeedbackError, pages};

#[test]
fn a_page_counts_peoples_decisions_and_names_nobody_else() {
    let (_folder, mut project) = create_from(&[("anna.tsv", A), ("bertil.tsv", B)]);
    let control = Control::default();
    project.carry_out(&[typed(red(), "NOUN")], &stamp_now("anna", Method::Vote)).unwrap();
    assert!(matches!(pages(project.state(), None, &control), Err(FeedbackError::NoDecisions)));
    let note = Intent::SetNote { site: up(), note: "As Anna says: <b>particle</b>".into() };
    project.carry_out(&[typed(up(), "PRT"), note], &stamp_now("anna", Method::Single)).unwrap();

    let all = pages(project.state(), None, &control).unwrap();
    let [(_, hers), (name, his)] = &all[..] else { panic!() };
    assert_eq!(name, "bertil.html");
    assert!(
        hers.contains("100.0% (1 of 1)")
            && hers.contains("100.0% (3 of 3)")
            && !hers.contains("bertil")
    );
    assert!(his.contains("0.0% (0 of 1)") && his.contains("66.7% (2 of 3)"));
    assert!(
        his.contains("You chose ADP, and the decision was PRT") && his.contains("<mark>up</mark>")
    );
    assert!(
        his.contains("As [a colleague] says: &lt;b&gt;") && !his.to_lowercase().contains("anna")
    );
    assert!(matches!(
        pages(project.state(), Some("cleo"), &control),
        Err(FeedbackError::UnknownAnnotator { .. })
    ));

    let flag = Intent::SetDebatable { sites: vec![up()], debatable: true };
    project.carry_out(&[flag], &stamp_now("anna", Method::Single)).unwrap();
    let only = pages(project.state(), Some("bertil"), &control).unwrap();
    assert!(
        only.len() == 1
            && !only[0].1.contains("You chose")
            && only[0].1.contains("Decided: PRT. Yours is acceptable")
    );
}

#[test]
fn every_kind_of_layer_has_its_confusions() {
    let folder = TempDir::new().unwrap();
    let mut adjudicator = Adjudicator::of_every_kind(folder.path());
    for site in adjudicator.state().case_sites() {
        adjudicator.say(take(site, 0, Portion::Value));
    }
    let all = feedback::of_annotators(&adjudicator.state(), &Control::default()).unwrap();
    assert!(all[0].values().all(|layer| layer.decided > 0 && layer.upheld == layer.decided));
    let confusions = all[1].values().flat_map(|layer| layer.confusions());
    assert_eq!(
        confusions.map(|(it, _)| format!("{} > {}", it.own, it.decided)).collect::<Vec<_>>(),
        [
            "can | not > cannot",
            "PROPN > ADJ",
            "saw > see",
            "Case=Acc > Case=Nom",
            "Number=Plur > Number=Sing",
            "flat > obj of another head",
            "obj > amod of another head",
            "LOC > LOC on other words",
            "sad > glad"
        ]
    );
}
