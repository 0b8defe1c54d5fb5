//! Exports that are opened or merged, case by case.

use std::fs;
use std::path::PathBuf;

use super::{create_from, exported, files, note, open, send, take, typed};
use crate::adjudication::span_edits::TypedSpan;
use crate::adjudication::{Intent, Portion, Site};
use crate::control::Control;
use crate::corpus::{LayerId, SentenceId, TokenRange};
use crate::formats::Format;
use crate::project::merge::merge;
use crate::project::{Changed, Project};

const HERS: &str =
    r#"{"id": 1, "text": "New York has Apple", "label": [[0, 8, "LOC"], [13, 18, "ORG"]]}"#;
const HIS: &str =
    r#"{"id": 1, "text": "New York has Apple", "label": [[4, 8, "LOC"], [13, 18, "ORG"]]}"#;

fn merged(project: &Project, name: &str, content: &str) -> Changed {
    let path: PathBuf = project.path().with_file_name(name);
    fs::write(&path, content).unwrap();
    merge(project.path(), &[path], &Control::default()).unwrap()
}

#[test]
fn a_span_over_tokens_of_both_versions_is_no_news_to_its_own_project() {
    let hers = "to\tO\nOsk\tB-LOC\n-based\tO\nfirms\tO\n\nMira\tB-PER\nleft\tO\n";
    let his = "to\tO\nOsk-based\tB-LOC\nfirms\tO\n\nMira\tB-PER\nleft\tO\n";
    let (_folder, mut project) = create_from(&[("anna.tsv", hers), ("ben.tsv", his)]);
    let (state, first) = (project.state(), SentenceId(0));
    let site =
        state.site_for_token(first, 1, state.layers().with_name("entities").unwrap()).unwrap();
    let spans = vec![TypedSpan { tokens: TokenRange::new(1..3), label: "LOC".into() }];
    send(&mut project, Intent::ChooseSpans { site, spans });
    send(&mut project, take(Site::on_sentence(first, LayerId::TOKENISATION), 0, Portion::Value));
    project.wait_until_saved().unwrap();
    let changed = merged(&project, "e.tsv", &exported(&project, "out.tsv", Format::Tsv));
    assert_eq!(changed.conflicts, 0);
    assert!(open(project.path()).state().rulings().iter().eq(project.state().rulings().iter()));
}

#[test]
fn a_merge_says_what_it_cannot_take() {
    let (_folder, project) = create_from(&[("anna.jsonl", HERS), ("ben.jsonl", HIS)]);
    // Earlier releases did not say which words the note in a row without a span is about.
    let table = "id,text,layer,start,end,span,label,note\n\
        1,New York has Apple,entities,13,18,Apple,ORG,a firm\n\
        1,New York has Apple,entities,,,,,no city\n\
        1,New York has Apple,verbs,9,12,has,STATE,\n";
    let said = merged(&project, "old.csv", table).warnings.join("\n");
    assert!(
        said.contains("flags and notes in 1 place") && said.contains("the layer verbs"),
        "{said}"
    );
    let state = open(project.path()).state().clone();
    assert!(
        state.rulings().iter().any(|(site, it)| site.first_token() == 3 && it.note == "a firm")
    );
}

#[test]
fn exports_with_remarks_open_without_being_declared_and_are_written_as_they_then_are() {
    let conllu = "# sent_id = 1\n# text = Fine\n# mood = glad\n1\tFine\t_\t_\t_\t_\t_\t_\t_\tMoodNote=irony?\n\n";
    let (folder, mut project) = create_from(&[("out.conllu", conllu)]);
    let mood =
        Site::on_sentence(SentenceId(0), project.state().layers().with_name("mood").unwrap());
    assert_eq!(exported(&project, "same.conllu", Format::Conllu), conllu);
    send(&mut project, typed(mood, "sad"));
    send(&mut project, note(mood, "irony"));
    let expected = conllu.replace("glad", "sad").replace('?', "");
    assert_eq!(exported(&project, "again.conllu", Format::Conllu), expected);

    let brat = files(&[
        (
            "out/1.ann",
            "T1\tLOC 0 4\tOslo\nA1\tDebatable T1\n#1\tAnnotatorNotes T1\twhy Acceptable: a%2Cb, ORG\n",
        ),
        ("out/1.txt", "Oslo won"),
        ("out/2.ann", ""),
        ("out/2.txt", "Nothing here"),
    ]);
    let path = folder.path().join("brat.adjudica");
    let project = Project::create(&path, brat, &Default::default(), &Control::default()).unwrap();
    let (state, (site, ruling)) =
        (project.state(), project.state().rulings().iter().next().unwrap());
    let acceptable: Vec<_> =
        ruling.acceptable.iter().map(|&it| state.labels(site.layer).name(it)).collect();
    assert_eq!(
        (state.corpus.sentences.len(), &*ruling.note, acceptable),
        (2, "why", vec!["a,b", "ORG"])
    );
}
