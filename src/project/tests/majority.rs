//! A majority vote on several labels.

use super::*;
use crate::operations::vote::Vote;

fn moods(of_texts: [&str; 2]) -> String {
    let line = |(id, labels)| format!(r#"{{"id":{id},"text":"Osk tea {id}","label":[{labels}]}}"#);
    of_texts.into_iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_combination_that_nobody_gave_is_decided_stored_and_kept_by_an_update() {
    let a = moods([r#""anger","fear""#, r#""anger""#]);
    let b = moods([r#""anger","joy""#, r#""fear""#]);
    let c = moods([r#""fear","joy""#, r#""joy""#]);
    let (_folder, mut project) = create_from(&[("a.jsonl", &a), ("b.jsonl", &b), ("c.jsonl", &c)]);
    let sites: Vec<Site> = project.state().case_sites().collect();
    let preview = Vote::Majority.preview(project.state().clone(), None, &Control::default());
    // A label that is typed meanwhile takes the number that the preview gave its first new one.
    decide(&mut project, sites[1], "calm").unwrap();
    undo(&mut project).unwrap();
    preview.unwrap().apply(&mut project, &stamp_now("tester", Method::Vote)).unwrap();
    update(project.path(), &[("a.jsonl", &a)]);
    let again = reopen(&project);
    assert_eq!([0, 1].map(|at| decided(&again, sites[at])), ["anger|fear|joy", "_"]);
    assert_eq!(again.state().open_count(), 0);
}
