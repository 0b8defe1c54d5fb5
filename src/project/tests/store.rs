//! Edits on their way to the disk.

use super::*;
use crate::adjudication::guideline::{GuidelineChange, Tagset};
use crate::adjudication::kinds::features::typed_features;
use crate::project::exclusion::AnnotatorChange;
use crate::project::layers::{self, LayerChange};

/// Waits for the store without taking anything back.
fn settle(project: &mut Project) -> Vec<News> {
    let _ = project.store().flush();
    project.take_news()
}

#[test]
fn an_edit_shows_at_once_and_is_unsaved_while_another_program_holds_the_lock() {
    let (_folder, mut project) = create();
    let other = rusqlite::Connection::open(project.path()).unwrap();
    other.execute_batch("BEGIN IMMEDIATE").unwrap();
    send(&mut project, typed(up(), "PRT"));
    send(&mut project, typed(red(), "ADJ"));
    project.undo();
    project.take_news();
    assert_eq!(
        (decided(&project, up()), decided(&project, red()), project.unsaved().len()),
        ("PRT", "_", 3)
    );
    other.execute_batch("ROLLBACK").unwrap();
    settle(&mut project);
    let mut again = reopen(&project);
    assert_eq!(
        (project.unsaved().len(), decided(&again, up()), decided(&again, red())),
        (0, "PRT", "_")
    );
    assert_eq!(again.redo(), [red()]);
}

#[test]
fn a_failure_holds_up_later_edits_and_a_retry_stores_them_in_order() {
    let (_folder, mut project) = create();
    fill_the_disk(&project);
    send(&mut project, long_note(up()));
    send(&mut project, typed(up(), "PRT"));
    settle(&mut project);
    assert_eq!((project.failure(), project.unsaved().len()), (Some(&StoreError::DiskFull), 2));
    assert_eq!((decided(&project, up()), decided(&reopen(&project), up())), ("PRT", "_"));
    project.store().send(StoreRequest::Execute("PRAGMA max_page_count = 100000"));
    project.retry();
    settle(&mut project);
    assert_eq!((project.failure(), project.unsaved().len()), (None, 0));
    assert_eq!(reopen(&project).state().ruling(up()), project.state().ruling(up()));
}

#[test]
#[cfg(unix)]
fn edits_to_a_file_that_is_gone_can_be_saved_elsewhere() {
    let (folder, mut project) = create();
    decide(&mut project, up(), "PRT").unwrap();
    fs::remove_file(project.path()).unwrap();
    send(&mut project, typed(red(), "ADJ"));
    let copy = folder.path().join("copy.adjudica");
    project.store().save_copy(&copy).unwrap();
    let copy = open(&copy);
    assert_eq!((decided(&copy, up()), decided(&copy, red())), ("PRT", "ADJ"));
}

#[test]
fn edits_to_a_corpus_that_another_program_has_replaced_can_be_saved_elsewhere() {
    let (folder, mut project) = create();
    let reordered = |text: &str| text.rsplit("\n\n").collect::<Vec<_>>().join("\n\n");
    update(project.path(), &[("a.tsv", &reordered(A)), ("b.tsv", &reordered(B))]);
    send(&mut project, typed(up(), "PRT"));
    settle(&mut project);
    assert_eq!(project.failure(), Some(&StoreError::UpdatedElsewhere));
    let copy = folder.path().join("copy.adjudica");
    project.store().save_copy(&copy).unwrap();
    let copy = open(&copy);
    assert_eq!((copy.state().word_at(up()), decided(&copy, up())), ("up", "PRT"));
}

#[test]
fn a_clash_drops_only_its_own_edit_which_can_then_overrule() {
    let (_folder, mut project) = create();
    decide(&mut reopen(&project), up(), "ADP").unwrap();
    send(&mut project, typed(up(), "PRT"));
    send(&mut project, typed(red(), "ADJ"));
    let news = settle(&mut project);
    assert_eq!((decided(&project, up()), decided(&reopen(&project), red())), ("ADP", "ADJ"));
    let Some(News::Clash { edit, .. }) = news.last() else { panic!("{news:?}") };
    project.overrule(edit);
    project.wait_until_saved().unwrap();
    assert_eq!(decided(&reopen(&project), up()), "PRT");
}

#[test]
fn lemmas_half_decided_features_and_switches_are_stored() {
    let word =
        |lemma: &str, feats: &str| format!("1\tsaw\t{lemma}\tVERB\t_\t{feats}\t0\troot\t_\t_\n");
    let (_folder, mut project) = create_from(&[
        ("a.conllu", &word("see", "Mood=Ind|Tense=Past")),
        ("b.conllu", &word("saw", "Tense=Pres")),
    ]);
    let [lemma, feats] =
        [LayerId::LEMMA, LayerId::FEATS].map(|layer| Site::on_token(SentenceId(0), 0, layer));
    let features = typed_features(&Default::default(), "Mood=_").unwrap();
    send(&mut project, Intent::ChooseFeatures { sites: vec![feats], features });
    decide(&mut project, lemma, "to see").unwrap();
    let switch_off = |names: &[&str]| {
        let switch_off = names.iter().map(|&name| name.into()).collect();
        let change = LayerChange { switch_off, ..LayerChange::default() };
        layers::change(project.path(), &change, &Control::default())
    };
    switch_off(&["Lemmas"]).unwrap();
    assert!(error_of(switch_off(&["tag", "arc", "feats"])).contains("at least one"));
    let again = reopen(&project);
    assert_eq!(again.state().corpus, project.state().corpus);
    assert_eq!(again.state().ruling(feats), project.state().ruling(feats));
    assert_eq!(
        (decided(&again, lemma), again.state().cases.all.len(), again.state().open_count()),
        ("to see", 1, 1)
    );
}

fn set_tagset(layer: &str, description: String) -> GuidelineChange {
    let tagset = Tagset::new("ours", [("PRT".to_owned(), description)]);
    GuidelineChange::SetTagset { layer: layer.into(), tagset: Some(tagset) }
}

#[test]
fn two_programs_changes_to_the_guideline_both_hold() {
    let (_folder, mut project) = create();
    let mut other = reopen(&project);
    other.change_guideline(&set_tagset("xpos", "theirs".into()));
    settle(&mut other);
    project.change_guideline(&set_tagset("tag", "mine".into()));
    assert_eq!(project.state().guideline().tagsets.len(), 1);
    settle(&mut project);
    other.catch_up();
    settle(&mut other);
    for each in [&project, &other, &reopen(&project)] {
        assert_eq!(each.state().guideline().tagsets.len(), 2);
    }

    other.change_guideline(&set_tagset("tag", "better".into()));
    settle(&mut other);
    project.undo();
    assert!(matches!(settle(&mut project)[..], [News::Trouble(_)]));
    assert_eq!(project.state().guideline(), other.state().guideline());
}

#[test]
fn a_change_to_the_guideline_that_cannot_be_stored_is_taken_back_and_told() {
    let (_folder, mut project) = create();
    fill_the_disk(&project);
    project.change_guideline(&set_tagset("tag", "long ".repeat(100_000)));
    let held_up: Vec<_> = project.unsaved().map(|it| it.step.setup.describe().unwrap()).collect();
    assert_eq!(held_up, ["the tagset of the layer tag"]);
    assert!(error_of(project.wait_until_saved()).ends_with("the disk is full"));
    assert!(project.state().guideline().tagsets.is_empty());
}

#[test]
fn tagsets_and_exclusions_are_undone_and_redone_in_order_after_reopening() {
    let (_folder, mut project) = create_from(&[("a.tsv", A), ("b.tsv", B), ("c.tsv", A)]);
    let setup = |project: &Project| {
        let state = project.state();
        (state.guideline().tagsets.len(), state.corpus.annotators.len(), state.open_count())
    };
    let at_first = setup(&project);
    project.change_guideline(&set_tagset("tag", "mine".into()));
    settle(&mut project);
    let exclusion = AnnotatorChange { exclude: vec!["b".into()], include: Vec::new() };
    exclusion.apply(project.path(), &Control::default()).unwrap();
    let steps = [
        (Direction::Undo, (1, 3, at_first.2)),
        (Direction::Undo, at_first),
        (Direction::Redo, (1, 3, at_first.2)),
        (Direction::Redo, (1, 2, 0)),
    ];
    for (direction, expected) in steps {
        project = reopen(&project);
        project.reverse(direction);
        assert!(settle(&mut project).is_empty());
        assert_eq!([setup(&project), setup(&reopen(&project))], [expected; 2]);
    }
}
