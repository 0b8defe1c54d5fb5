//! Formats 2 and later open whole, and every format reaches today's with nothing lost.

use super::*;
use crate::corpus::{LabelMap, Role};
use crate::formats::Format;
use crate::project::label_maps::LabelMapChange;

fn open_copy_of(name: &str) -> (TempDir, Project) {
    let (folder, path) = copy_of(name);
    (folder, open(&path))
}

fn version_of(path: &Path) -> i64 {
    number_in(path, "PRAGMA user_version")
}

#[test]
fn a_project_of_format_3_keeps_its_roles_and_maps() {
    let (_folder, project) = open_copy_of("format-3");
    let released = fs::read_to_string(fixture("format-3.jsonl")).unwrap();
    assert_eq!(exported(&project, "out.jsonl", Format::Jsonl), released);
    let corpus = &project.state().corpus;
    let roles: Vec<Role> = corpus.other_sources().iter().map(|it| it.role).collect();
    assert_eq!(roles, [Role::Model, Role::Gold, Role::Result]);
    assert_eq!(decided(&project, up()), "ADP");
    let undo = LabelMapChange::Undo(corpus.label_maps()[0].clone());
    undo.apply(project.path(), &Control::default()).unwrap();
    assert_eq!(decided(&reopen(&project), up()), "PRT");
}

#[test]
fn a_project_of_format_4_keeps_who_decided_each_span() {
    let (_folder, project) = open_copy_of("format-4");
    let released = fs::read_to_string(fixture("format-4.jsonl")).unwrap();
    // That release left the label of a decided span out of those that the flag accepts.
    let released = released.replace(r#"["LOC","MISC"]"#, r#"["LOC","MISC","ORG"]"#);
    assert_eq!(exported(&project, "out.jsonl", Format::Jsonl), released);
    let (_, ruling) = project.state().rulings().iter().next().unwrap();
    let authors: Vec<&str> = ruling.signed_spans.iter().map(|signed| &*signed.stamp.by).collect();
    assert_eq!(authors, ["first", "second"]);
}

#[test]
fn a_map_upgrades_formats_1_and_2_and_undoing_it_gives_their_exports_back() {
    for (name, version) in [("format-1", 1), ("format-2", 2), ("format-2-spans", 2)] {
        let (_folder, before) = open_copy_of(name);
        let export = exported(&before, "before.jsonl", Format::Jsonl);
        let layers = before.state().layers();
        let layer = &layers[layers.with_labels().next().unwrap()];
        let map = LabelMap {
            layer: layer.name.to_string(),
            annotator: None,
            labels: layer.single_labels().into_iter().collect(),
            into: "ANY".into(),
        };
        let apply = |change: LabelMapChange| change.apply(before.path(), &Control::default());
        let backup = apply(LabelMapChange::Add(map.clone())).unwrap().backup.unwrap();
        assert_eq!([version_of(before.path()), version_of(&backup)], [4, version], "{name}");
        assert!(exported(&reopen(&before), "mapped.jsonl", Format::Jsonl).contains("ANY"));
        assert_eq!(apply(LabelMapChange::Undo(map)).unwrap().backup, None);
        let after = reopen(&before);
        assert_eq!(exported(&after, "after.jsonl", Format::Jsonl), export, "{name}");
        assert_eq!(after.can_undo(), before.can_undo());
    }
}

/// The fixtures that have an export as JSON Lines beside them, with their formats.
const RELEASED: [(&str, i64); 3] = [("format-2-spans", 2), ("format-3", 3), ("format-4", 4)];

#[test]
fn looking_changes_nothing_and_the_first_decision_converts_with_a_backup() {
    for (name, version) in RELEASED {
        let (_folder, mut project) = open_copy_of(name);
        let (export, inputs) =
            (exported(&project, "before.jsonl", Format::Jsonl), stored_inputs(project.path()));
        assert!(
            fs::read(project.path()).unwrap()
                == fs::read(fixture(name).with_extension("adjudica")).unwrap()
        );
        let site = project.state().case_sites().next().unwrap();
        send(&mut project, note(site, "new"));
        let backup = project.wait_until_saved().unwrap();
        assert_eq!(backup.as_deref().map(version_of), (version < 4).then_some(version), "{name}");
        assert_eq!(version_of(project.path()), 4);
        undo(&mut reopen(&project)).unwrap();
        assert_eq!(exported(&reopen(&project), "after.jsonl", Format::Jsonl), export, "{name}");
        let bytes = |(_, sources): (Origin, Vec<Source>)| {
            sources.iter().map(|it| it.bytes.to_vec()).collect::<Vec<_>>()
        };
        assert_eq!(bytes(stored_inputs(project.path()).unwrap()), bytes(inputs.unwrap()));
    }
    assert_eq!(version_of(create().1.path()), 4);
}
