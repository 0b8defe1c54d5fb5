//! Merging copies of a project, case by case.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{A, B, create, error_of, files, fixture, note, open, red, typed, up, update};
use crate::adjudication::span_edits::TypedSpan;
use crate::adjudication::team::conflicts;
use crate::adjudication::{Adjudication, Intent, Method, Site, Stamp, kinds, majority, result};
use crate::control::Control;
use crate::corpus::{LayerId, LayerKind, SentenceId, Span, SpanColumn, TokenRange};
use crate::project::merge::merge;
use crate::project::{Changed, Project, contents, file};

const FIRST: &str = "1\tAnn\tAnn\tPROPN\t_\tCase=Nom|Number=Sing\t2\tnsubj\t_\t_\n2\tsaw\tsee\tVERB\t_\t_\t0\troot\t_\t_\n\
3\tNew\tNew\tADJ\t_\t_\t4\tamod\t_\t_\n4\tYork\tYork\tPROPN\t_\t_\t2\tobj\t_\t_\n\n\
1\twe\twe\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tcannot\tcan\tAUX\t_\t_\t0\troot\t_\t_\n";
const SECOND: &str = "1\tAnn\tAnn\tPROPN\t_\tCase=Acc|Number=Plur\t2\tnsubj\t_\t_\n2\tsaw\tsaw\tVERB\t_\t_\t0\troot\t_\t_\n\
3\tNew\tNew\tPROPN\t_\t_\t2\tobj\t_\t_\n4\tYork\tYork\tPROPN\t_\t_\t3\tflat\t_\t_\n\n\
1\twe\twe\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tcan\tcan\tAUX\t_\t_\t0\troot\t_\t_\n3\tnot\tnot\tPART\t_\t_\t2\tadvmod\t_\t_\n";

/// One adjudicator's copy of a project.
pub struct Adjudicator {
    pub path: PathBuf,
    pub clock: i64,
}

impl Adjudicator {
    /// With cases on every kind of layer.
    pub fn of_every_kind(folder: &Path) -> Self {
        let (path, control) = (folder.join("original.adjudica"), Control::default());
        let files = files(&[("a.conllu", FIRST), ("b.conllu", SECOND)]);
        let project = Project::create(&path, files, &Default::default(), &control).unwrap();
        let mut corpus = (*project.state().corpus).clone();
        let entities = corpus.layers.find_or_add("entities", LayerKind::Span).unwrap();
        let mood = corpus.layers.find_or_add("mood", LayerKind::Label).unwrap();
        for (nth, (place, name)) in [(2..4, "glad"), (3..4, "sad")].into_iter().enumerate() {
            let spans = [(0..1, "PER"), (place, "LOC")].map(|(tokens, name)| Span {
                tokens: TokenRange::new(tokens),
                label: corpus.layers[entities].intern(name).unwrap(),
            });
            let labels = &mut corpus.sentences[0].annotations[nth].labels;
            labels.set_spans(entities, SpanColumn::new(spans.into()));
            labels.set_label(0, mood, corpus.layers[mood].intern(name).ok());
        }
        let state = Adjudication::new(corpus.into());
        contents::write_state(&file::connect(&path).unwrap(), &state, &control).unwrap();
        Self { path, clock: 0 }
    }

    pub fn copy(&self, name: &str) -> Self {
        let path = self.path.with_file_name(format!("{name}.adjudica"));
        fs::copy(&self.path, &path).unwrap();
        Self { path, clock: self.clock }
    }

    pub fn open(&self) -> Project {
        open(&self.path)
    }

    pub fn state(&self) -> Adjudication {
        self.open().state().clone()
    }

    pub fn stamp(&mut self, method: Method) -> Stamp {
        self.clock += 1;
        let by = self.path.file_stem().unwrap().to_str().unwrap().into();
        Stamp { by, at: self.clock, method }
    }

    fn say_by(&mut self, method: Method, intent: Intent) {
        let mut project = self.open();
        project.carry_out(&[intent], &self.stamp(method)).unwrap();
        project.wait_until_saved().unwrap();
    }

    pub fn say(&mut self, intent: Intent) {
        self.say_by(Method::Single, intent);
    }

    pub fn undo(&self) {
        let mut project = self.open();
        project.undo();
        project.wait_until_saved().unwrap();
    }

    pub fn try_merge(&self, other: &Self) -> anyhow::Result<Changed> {
        merge(&self.path, std::slice::from_ref(&other.path), &Control::default())
    }

    pub fn merge(&self, other: &Self) -> Changed {
        self.try_merge(other).unwrap()
    }

    /// What stands at `site`, or the conflict there.
    pub fn at(&self, site: Site) -> String {
        let state = self.state();
        let standing = state.standing(site).whole().map(|choice| state.describe(site, &choice));
        standing.or(conflicts::describe(&state, site)).unwrap_or("open".into())
    }
}

fn tagged() -> (TempDir, Adjudicator) {
    let (folder, project) = create();
    (folder, Adjudicator { path: project.path().to_owned(), clock: 0 })
}

fn authors_of_notes(state: &Adjudication, site: Site) -> Vec<String> {
    let notes = state.ruling(site).unwrap().notes();
    notes.iter().map(|it| format!("{}: {}", it.signature.by, it.text)).collect()
}

#[test]
fn a_conflict_is_open_until_it_is_settled_in_either_copy() {
    let (_folder, original) = tagged();
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    let agreed = up().with_token(0);
    for (site, hers, his) in [(up(), "PRT", "ADP"), (agreed, "NOUN", "X"), (red(), "ADJ", "ADJ")] {
        anna.say(typed(site, hers));
        ben.say(typed(site, his));
    }
    assert_eq!(anna.merge(&ben).conflicts, 2);
    let state = anna.state();
    assert_eq!(
        (anna.at(up()), anna.at(red())),
        ("PRT (anna) against ADP (ben)".into(), "ADJ".into())
    );
    assert_eq!((state.open_count(), state.ruling(red()).unwrap().decisions().len()), (2, 2));
    let adjudicated = result::adjudicated_corpus(&state);
    assert!(adjudicated.sentences[0].gold().labels(LayerId::TAG).all(|it| it.is_none()));
    assert!(majority::of_open_cases(&mut state.clone()).is_empty());
    anna.say_by(Method::Vote, typed(up(), "PRT"));
    assert!(anna.state().is_in_conflict(up()));

    anna.say(typed(up(), "PRT"));
    assert_eq!(anna.merge(&ben).conflicts, 1);
    assert_eq!((ben.merge(&anna).conflicts, ben.at(up())), (1, "PRT".into()));
}

#[test]
fn what_only_one_side_changed_or_took_back_is_no_conflict() {
    let (_folder, mut original) = tagged();
    original.say(typed(up(), "PRT"));
    original.say(typed(red(), "ADJ"));
    original.say(note(red(), "old"));
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    anna.say(typed(up(), "X"));
    anna.undo();
    anna.say(note(red(), "new"));
    ben.say(typed(up(), "ADP"));
    ben.say(Intent::Reopen(red()));
    anna.merge(&ben);
    assert_eq!([anna.at(up()), anna.at(red())], ["ADP", "open"]);
    assert_eq!(authors_of_notes(&anna.state(), red()), ["anna: new"]);

    // Undoing the merge says nothing against Ben's work.
    anna.undo();
    ben.merge(&anna);
    anna.merge(&ben);
    assert_eq!([anna.at(up()), ben.at(up())], ["ADP", "ADP"]);
}

#[test]
fn a_change_that_was_undone_after_it_was_passed_on_is_undone_there_too() {
    let (_folder, mut original) = tagged();
    original.say(typed(up(), "PRT"));
    let (mut anna, ben) = (original.copy("anna"), original.copy("ben"));
    anna.say(typed(up(), "ADP"));
    ben.merge(&anna);
    anna.undo();
    ben.merge(&anna);
    assert_eq!(ben.at(up()), "PRT");
}

#[test]
fn a_person_beats_a_vote_and_remarks_keep_their_authors() {
    let (_folder, original) = tagged();
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    anna.say(note(up(), "a particle?"));
    anna.say_by(Method::Vote, typed(up(), "PRT"));
    ben.say(typed(up(), "ADP"));
    ben.say(note(up(), "see rule 4\nand rule 5"));
    ben.say(Intent::SetDebatable { sites: vec![up()], debatable: true });
    assert_eq!((anna.merge(&ben).conflicts, anna.at(up())), (0, "ADP".into()));
    anna.say(typed(up(), "X"));
    anna.say(note(up(), "a particle!\nsee rule 4\nand rule 5\nagreed"));
    let state = anna.state();
    assert_eq!(
        authors_of_notes(&state, up()),
        ["anna: a particle!", "ben: see rule 4\nand rule 5", "anna: agreed"]
    );
    assert_eq!(state.ruling(up()).unwrap().flag_authors(), "ben");
}

#[test]
fn halves_of_arcs_and_single_features_are_combined() {
    let folder = TempDir::new().unwrap();
    let original = Adjudicator::of_every_kind(folder.path());
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    let arc = Site::on_token(SentenceId(0), 2, LayerId::ARC);
    let feats = Site::on_token(SentenceId(0), 0, LayerId::FEATS);
    let labels = original.state().labels(LayerId::FEATS).clone();
    let feature = |typed| Intent::ChooseFeatures {
        sites: vec![feats],
        features: kinds::features::typed_features(&labels, typed).unwrap(),
    };
    anna.say(Intent::ChooseHead { site: arc, head: 4 });
    ben.say(typed(arc, "obj"));
    anna.say(feature("Case=Nom"));
    ben.say(feature("Number=Plur"));
    anna.merge(&ben);
    assert_eq!([anna.at(arc), anna.at(feats)], ["obj of “York” (4)", "Case=Nom|Number=Plur"]);
}

#[test]
fn spans_that_overlap_are_one_conflict_which_one_decision_ends() {
    let folder = TempDir::new().unwrap();
    let original = Adjudicator::of_every_kind(folder.path());
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    let layer = original.state().layers().with_name("entities").unwrap();
    let [ann, york] =
        [0..1, 2..4].map(|tokens| Site::on_tokens(SentenceId(0), TokenRange::new(tokens), layer));
    let span = |site, tokens, label: &str| Intent::ChooseSpans {
        site,
        spans: vec![TypedSpan { tokens: TokenRange::new(tokens), label: label.into() }],
    };
    anna.say(span(ann, 0..2, "PER"));
    ben.say(span(york, 1..4, "LOC"));
    assert_eq!(anna.merge(&ben).conflicts, 2);
    assert_eq!(anna.at(ann), "PER “Ann saw” (anna) against LOC “saw New York” (ben)");
    let exported = result::labels_as_they_stand(&anna.state(), SentenceId(0));
    assert_eq!(exported.spans(layer).unwrap().spans(), []);

    anna.say(span(ann, 0..1, "PER"));
    assert_eq!([anna.at(ann), anna.at(york)], ["PER “Ann”", "LOC “saw New York”"]);
}

#[test]
fn an_older_copy_is_carried_over_and_a_newer_or_foreign_one_is_refused() {
    let (folder, mut original) = tagged();
    original.say(typed(red(), "ADJ"));
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    anna.say(typed(red(), "NOUN"));
    ben.say(typed(up(), "PRT"));
    let more = "more\tADJ\n\n";
    let (a, b) = (format!("{more}{A}"), format!("{more}{}", B.replace("ADP", "ADV")));
    update(&anna.path, &[("a.tsv", &a), ("b.tsv", &b)]);
    let [up, red] =
        [up(), red()].map(|site| Site { sentence: SentenceId(site.sentence.0 + 1), ..site });

    let before = fs::read(&ben.path).unwrap();
    assert!(error_of(ben.try_merge(&anna)).contains("updated with files that this project lacks"));
    assert!(fs::read(&ben.path).unwrap() == before);
    assert_eq!(anna.merge(&ben).conflicts, 0);
    assert_eq!([anna.at(up), anna.at(red)], ["PRT", "NOUN"]);
    assert!(anna.state().ruling(up).unwrap().stale);
    anna.say(Intent::Confirm(up));
    assert!(anna.merge(&ben).summary[0].starts_with("Nothing new"));
    update(&ben.path, &[("a.tsv", &a), ("b.tsv", &b)]);
    assert_eq!(
        (ben.merge(&anna).conflicts, ben.at(red), ben.state().open_count()),
        (0, "NOUN".into(), 0)
    );

    let foreign = Adjudicator::of_every_kind(folder.path());
    assert!(error_of(anna.try_merge(&foreign)).contains("other texts"));
    assert!(error_of(anna.try_merge(&anna)).contains("this very project"));
}

#[test]
fn a_conflict_and_the_authors_outlast_an_update() {
    let (_folder, original) = tagged();
    let (mut anna, mut ben) = (original.copy("anna"), original.copy("ben"));
    anna.say(typed(up(), "NEW"));
    ben.say(typed(up(), "ADP"));
    ben.say(note(up(), "his"));
    anna.merge(&ben);
    update(&anna.path, &[("a.tsv", &A.replace("VERB", "AUX"))]);
    assert_eq!(anna.at(up()), "NEW (anna) against ADP (ben)");
    assert_eq!(authors_of_notes(&anna.state(), up()), ["ben: his"]);
}

#[test]
fn a_copy_of_format_1_is_read_and_left_as_it_is() {
    let folder = TempDir::new().unwrap();
    for name in ["format-1", "format-1-cuts", "format-1-morphology", "format-2"] {
        let bytes = fs::read(fixture(&format!("{name}.adjudica"))).unwrap();
        let old = Adjudicator { path: folder.path().join(name), clock: 0 };
        fs::write(&old.path, &bytes).unwrap();
        let mut anna = old.copy("anna");
        let state = old.state();
        let (site, _) = state.rulings().iter().find(|(_, ruling)| ruling.choice.is_some()).unwrap();
        anna.say(Intent::Reopen(site));
        assert!(anna.merge(&old).summary[0].starts_with("Nothing new"), "{name}");
        assert!(fs::read(&old.path).unwrap() == bytes);
        assert!(old.merge(&anna).backup.is_some());
        assert_eq!(old.state().choice(site), None);
    }
}
