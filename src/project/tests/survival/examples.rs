//! The ways in which an update could cost a decision, one at a time.

use itertools::Itertools;
use serde_json::json;
use tempfile::TempDir;

use super::super::{create_from, exported, note, take, update};
use super::{Adjudicator, BY_MODEL};
use crate::adjudication::span_edits::{TypedSpan, site_for_tokens};
use crate::adjudication::{Intent, Portion, Site, span_authors};
use crate::control::Control;
use crate::corpus::{LayerId, MAX_SENTENCE_TOKENS, SentenceId, TokenRange};
use crate::formats::Format;
use crate::operations::vote::Vote;
use crate::project::merge::merge;

fn anna_with(named: &[(&str, &str)]) -> (TempDir, Adjudicator) {
    let (folder, project) = create_from(named);
    (folder, Adjudicator { path: project.path().to_owned(), clock: 0 }.copy("anna"))
}

fn text(text: &str, spans: &[(usize, usize, &str)]) -> String {
    json!({"id": 1, "text": text, "label": spans}).to_string()
}

impl Adjudicator {
    fn draw(&mut self, tokens: std::ops::Range<usize>, label: &str) {
        let (state, tokens) = (self.state(), TokenRange::new(tokens));
        let layer = state.corpus.span_layers().next().unwrap();
        let site = site_for_tokens(&state, SentenceId(0), tokens, layer).unwrap();
        self.say(Intent::ChooseSpans {
            site,
            spans: vec![TypedSpan { tokens, label: label.into() }],
        });
    }

    /// What each person has decided.
    fn decided(&self) -> Vec<String> {
        let (state, mut all) = (self.state(), Vec::new());
        for (site, ruling) in state.rulings().iter() {
            let shares = span_authors::by_author(&ruling.decision());
            for share in shares.iter().filter(|it| it.stamp.method.is_by_person()) {
                let value = state.describe(site, share.choice.as_ref().unwrap());
                all.push(format!("{value} by {}", share.stamp.by));
            }
        }
        all
    }
}

#[test]
fn no_vote_takes_a_persons_span_from_a_case_that_an_update_has_joined() {
    let words = "Fen Road Tarn Mill opened";
    let [firms, places] = ["ORG", "LOC"].map(|it| text(words, &[(0, 8, it), (9, 18, it)]));
    let (_folder, mut anna) =
        anna_with(&[("a.jsonl", &firms), ("b.jsonl", &firms), ("c.jsonl", &places)]);
    anna.draw(0..2, "PER");
    anna.vote(BY_MODEL);
    update(&anna.path, &[("d.jsonl", &text(words, &[(0, 18, "ORG")]))]);
    anna.vote(BY_MODEL);
    anna.vote(Vote::Majority);
    assert_eq!(anna.decided(), ["PER “Fen Road” by anna"]);

    let (mut ben, state) = (anna.copy("ben"), anna.state());
    let (site, ruling) = state.rulings().iter().exactly_one().ok().unwrap();
    assert!(span_authors::describe(&state, site, ruling).contains("ORG “Tarn Mill”: by model"));
    ben.say(Intent::Confirm(site));
    assert_eq!(ben.decided(), ["PER “Fen Road” by anna", "ORG “Tarn Mill” by ben"]);
}

#[test]
fn a_span_keeps_an_edge_that_no_annotator_has_any_more_also_in_a_colleagues_copy() {
    let (typo, mended) = ("Tarnish wool from Fenland shepe", "Tarnish wool from Fenland sheep");
    let parts = text(typo, &[(0, 4, "LOC"), (18, 21, "LOC")]);
    let wholes = |words| text(words, &[(0, 7, "MISC"), (18, 25, "MISC")]);
    let (_folder, mut anna) = anna_with(&[("a.jsonl", &parts), ("b.jsonl", &wholes(typo))]);
    let (mut ben, idle) = (anna.copy("ben"), anna.copy("idle"));
    anna.draw(0..1, "LOC");
    ben.draw(4..5, "LOC");
    for copy in [&anna, &ben, &idle] {
        update(&copy.path, &[("a.jsonl", &wholes(mended)), ("b.jsonl", &wholes(mended))]);
    }
    assert_eq!(anna.decided(), ["LOC “Tarn” by anna"]);
    assert_eq!(idle.state().corpus.sentences[0].len(), 5);
    anna.merge(&ben);
    assert_eq!(anna.decided(), ["LOC “Tarn” by anna", "LOC “Fen” by ben"]);
    ben.merge(&anna);
    assert_eq!(ben.decided(), anna.decided());
}

#[test]
fn a_pick_and_its_note_outlast_typos_whoever_mends_them() {
    let tagged =
        |words: &str| words.split(' ').map(|word| format!("{word}\tX\n")).collect::<String>();
    let (apart, whole) = (
        "we ca n't see teh old old mill from the road",
        "we can't see teh old old mill from the road",
    );
    let (_folder, mut anna) = anna_with(&[("a.tsv", &tagged(apart)), ("b.tsv", &tagged(whole))]);
    let site = Site::on_sentence(SentenceId(0), LayerId::TOKENISATION);
    anna.say(take(site, 1, Portion::Value));
    anna.say(note(site, "one word"));
    update(&anna.path, &[("b.tsv", &tagged(&whole.replace("teh", "the")))]);
    assert_eq!(anna.decided(), ["can't | the by anna"]);
    let mended = |words: &str| tagged(&words.replace("teh old", "the"));
    update(&anna.path, &[("a.tsv", &mended(apart)), ("b.tsv", &mended(whole))]);
    assert_eq!(anna.decided(), ["can't by anna"]);
    assert_eq!(anna.state().ruling(site).unwrap().note, "one word");
}

#[test]
fn decisions_and_exports_follow_the_pieces_of_a_long_text_when_they_shift() {
    let words = (0..MAX_SENTENCE_TOKENS + 50).map(|it| format!("w{it:05}")).join(" ");
    let last = 7 * (MAX_SENTENCE_TOKENS - 1);
    let marked =
        |words: &str, label| text(words, &[(last - 7, last - 1, label), (last, last + 6, label)]);
    let (_folder, mut anna) =
        anna_with(&[("a.jsonl", &marked(&words, "PER")), ("b.jsonl", &marked(&words, "LOC"))]);
    let mut ben = anna.copy("ben");
    anna.draw(MAX_SENTENCE_TOKENS - 1..MAX_SENTENCE_TOKENS, "ORG");
    ben.draw(MAX_SENTENCE_TOKENS - 2..MAX_SENTENCE_TOKENS, "ORG");
    for copy in [&anna, &ben] {
        update(&copy.path, &[("c.jsonl", &text(&words, &[(0, 3, "PER")]))]);
    }
    assert_eq!(anna.decided(), ["ORG “w09999” by anna"]);
    assert_eq!(anna.state().rulings().iter().next().unwrap().0.sentence, SentenceId(1));
    assert_eq!(ben.decided(), ["ORG “w09998 w09999” by ben"]);

    exported(&anna.open(), "result.csv", Format::Csv);
    let merged =
        merge(&anna.path, &[anna.path.with_file_name("result.csv")], &Control::default()).unwrap();
    assert!(
        merged.summary[0].starts_with("Nothing new")
            && !merged.warnings.concat().contains("left out"),
        "{merged:?}"
    );

    let mended = words.replace("w00100", "w0 100");
    let third = text(&mended, &[(0, 3, "PER")]);
    update(
        &anna.path,
        &[
            ("a.jsonl", &marked(&mended, "PER")),
            ("b.jsonl", &marked(&mended, "LOC")),
            ("c.jsonl", &third),
        ],
    );
    assert_eq!(anna.decided(), ["ORG “w09999” by anna"]);
}
