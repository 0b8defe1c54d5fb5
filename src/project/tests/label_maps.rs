use super::*;
use crate::corpus::LabelMap;
use crate::formats::Format;
use crate::project::label_maps::LabelMapChange;

fn map(layer: &str, labels: &[&str], into: &str) -> LabelMap {
    let labels = labels.iter().map(|&label| label.to_owned()).collect();
    LabelMap { layer: layer.into(), annotator: None, labels, into: into.into() }
}

fn changed(project: &Project, change: LabelMapChange) -> Result<Project> {
    change.apply(project.path(), &Control::default())?;
    Ok(reopen(project))
}

fn with_map(project: &Project, map: LabelMap) -> Project {
    changed(project, LabelMapChange::Add(map)).unwrap()
}

#[test]
fn a_map_reaches_cases_and_decisions_outlasts_an_update_and_is_undone() {
    let (_folder, mut project) = create();
    decide(&mut project, up(), "PRT").unwrap();
    let particles = map("tag", &["PRT", "ADP"], "P");
    let mapped = with_map(&project, particles.clone());
    assert_eq!((mapped.state().case_count(), decided(&mapped, up())), (1, "P"));
    assert!(mapped.can_undo());
    assert!(!exported(&mapped, "out.tsv", Format::Tsv).contains("PRT"));

    update(project.path(), &[("c.tsv", B)]);
    assert_eq!(reopen(&project).state().case_count(), 1);
    let undone = changed(&project, LabelMapChange::Undo(particles)).unwrap();
    assert_eq!((undone.state().case_count(), decided(&undone, up())), (2, "PRT"));
}

#[test]
fn a_map_for_one_source_leaves_the_others_and_the_decisions_alone() {
    let (_folder, mut project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("gold.tsv", B)]);
    decide(&mut project, red(), "NOUN").unwrap();
    let of = |name: &str| LabelMap { annotator: Some(name.into()), ..map("tag", &["NOUN"], "ADJ") };
    let mapped = with_map(&with_map(&project, of("b")), of("gold"));
    let everyone = mapped.state().everyone();
    let given = everyone.sentence(SentenceId(1)).labels_given(1, LayerId::TAG).flatten();
    let names: Vec<_> = given.map(|label| everyone.labels(LayerId::TAG).name(label)).collect();
    assert_eq!((names, decided(&mapped, red())), (vec!["NOUN", "ADJ", "ADJ"], "NOUN"));
}

#[test]
fn spans_several_labels_and_features_are_mapped_part_by_part() {
    let spans = |label: &str| format!(r#"{{"id":1,"text":"Osk tea","label":[[0,3,"{label}"]]}}"#);
    let moods = |label: &str| {
        format!(r#"{{"id":1,"text":"Osk tea, alas","label":["joy","{label}"],"Comments":[]}}"#)
    };
    let cases = |case: &str| format!("1\tOsk\tOsk\tX\t_\tCase={case}|Number=Sing\t0\troot\t_\t_\n");
    for (extension, [one, other], labels, left) in [
        ("jsonl", [spans("LOC"), spans("GPE")], ["LOC", "GPE"], "LOC"),
        ("jsonl", [moods("fear"), moods("dread")], ["fear", "dread"], "fear|joy"),
        ("conllu", [cases("Nom"), cases("Acc")], ["Case=Nom", "Case=Acc"], "Case=Nom|Number=Sing"),
    ] {
        let names = ["a", "b"].map(|name| format!("{name}.{extension}"));
        let (_folder, project) = create_from(&[(&names[0], &one), (&names[1], &other)]);
        let layer = project.state().cases.all[0].site.layer;
        let mapped =
            with_map(&project, map(&project.state().layers()[layer].name, &labels, labels[0]));
        assert_eq!(mapped.state().case_count(), 0);
        assert_eq!(mapped.state().labels(layer).names(), [left]);
    }
}

#[test]
fn a_map_that_names_what_is_not_there_is_refused() {
    let (_folder, project) = create();
    let refusal = |map| error_of(changed(&project, LabelMapChange::Add(map)));
    assert!(refusal(map("tag", &["PRT", "ADV"], "P")).contains("nobody gave the label “ADV”"));
    assert!(refusal(map("tag", &["PRT"], "PRT")).contains("would change no label"));
    assert!(refusal(map("tag", &["PRT"], "a b")).contains("cannot be a label"));
    assert!(refusal(map("mood", &["PRT"], "P")).contains("no layer mood"));
    let of_cleo = LabelMap { annotator: Some("cleo".into()), ..map("tag", &["PRT"], "P") };
    assert!(refusal(of_cleo).contains("come from a, b, and not from cleo"));
}

#[test]
fn a_copy_without_the_map_is_merged_and_its_decisions_follow_the_map() {
    let ((_folder, project), (_other_folder, mut copy)) = (create(), create());
    decide(&mut copy, red(), "ADJ").unwrap();
    with_map(&project, map("tag", &["ADJ"], "A"));
    let merged = merge::merge(project.path(), &[copy.path().to_owned()], &Control::default());
    assert!(merged.unwrap().warnings.concat().contains("other label maps"));
    assert_eq!(decided(&reopen(&project), red()), "A");
}
